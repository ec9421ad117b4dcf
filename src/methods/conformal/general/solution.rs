//! The functions of a problem at the nodes of one rule.

use std::cell::RefCell;

use super::{
    conjugates::Conjugates,
    correspondence::Correspondence,
    patch::Patch,
    resolution::Resolution,
    traces::{Series, TraceSeries},
};
use crate::{
    geometry::Domain,
    green::{Boundary, Contour, Holes},
    methods::{
        Refusal::{self, Declined},
        conformal::{
            map::Map,
            segments::Segments,
            tuning::{MAX_VALUES, patches},
        },
    },
    numerics::linalg::Matrix,
    runtime::memory::Workspace,
    space::FunctionSet,
};

/// The matrices with a row for each node and a column for each function that a patch keeps, and those that only the
/// patch at work needs.
const NODAL_MATRICES: [usize; 2] = [3, 4];
/// Those with a row and a column for each function.
const SQUARE_MATRICES: usize = 8;

#[derive(Default)]
pub(super) struct Solution {
    pub traces: TraceSeries,
    /// How often they have been built for this problem.
    revisions: usize,
    /// That of the current rule: zero if there is none.
    pub resolution: Resolution,
    pub rules: Correspondence,
    /// Spare ones at the end keep their memory.
    patches: Vec<Patch>,
    patch_count: usize,
    has_differentials: bool,
    conjugates: Conjugates,
    degrees: Vec<usize>,
    no_holes: Holes,
    local: RefCell<Matrix>,
    workspace: Workspace,
}

impl Solution {
    pub fn reset(&mut self) {
        (self.revisions, self.resolution) = (0, Resolution::default());
    }

    pub fn patches(&self) -> &[Patch] {
        &self.patches[..self.patch_count]
    }

    pub fn series(&self) -> &[Series] {
        &self.traces.series[..self.rules.strips().len()]
    }

    pub fn parts_mut(&mut self) -> (&mut [Patch], &[Series]) {
        (&mut self.patches[..self.patch_count], &self.traces.series[..self.rules.strips().len()])
    }

    /// Of the functions and the probes, which come after them.
    pub fn count(&self) -> usize {
        self.patches[0].columns.len()
    }

    /// With `is_finer`, every segment takes more nodes than it had, though padding made its last rule finer than was
    /// asked: two rules that are compared must differ.
    pub fn rebuild(
        &mut self,
        functions: &FunctionSet<'_>,
        (map, segments): (&mut Map, &Segments),
        resolution: Resolution,
        is_finer: bool,
    ) -> Result<(), Refusal> {
        let last = std::mem::take(&mut self.resolution).log_accuracy;
        if self.revisions == 0 || (is_finer && !segments.are_straight()) {
            let revision = std::mem::take(&mut self.revisions);
            self.traces.rebuild(functions, segments, revision)?;
            self.revisions = revision + 1;
        }
        let series = &self.traces.series[..segments.all.len()];
        self.degrees.clear();
        self.degrees.extend(series.iter().map(|series| 2 * series.degree + resolution.extra_degree));
        let growth = if is_finer { resolution.log_accuracy / last } else { 0.0 };
        self.rules.rebuild(map, segments, &resolution, (&self.degrees, growth))?;
        self.lay_out_patches(functions.count() + self.traces.probes().len(), &resolution);
        self.ensure_room([0, 0])?;
        let (series, patches) = (&self.traces.series[..segments.all.len()], &mut self.patches[..self.patch_count]);
        for patch in patches.iter_mut() {
            let strips = (self.rules.strips_mut(), resolution.log_accuracy);
            patch.nodal.rebuild(functions.domain, (segments, patch.segments.clone()), series, &self.degrees, strips);
            let (corner, is_whole) = (patch.nodal.nodes.anchors[0].1, patch.span.is_none());
            // In a form, the terms that another origin would add to a far function are not known.
            for (kind, (own, all)) in patch.origins.iter_mut().zip(&self.traces.origins).enumerate() {
                own.clear();
                own.extend(patch.near.iter().map(|&j| all.get(j).copied().flatten().filter(|_| is_whole || kind == 0)));
            }
            let columns = patch.near.len() + patch.far_terms();
            patch.origins[0].resize(columns, Some(corner));
        }
        self.conjugates.set_values(&mut self.rules, series, patches, self.traces.probes().len());
        (self.resolution, self.has_differentials) =
            (Resolution { of_gradients: self.rules.of_gradients, ..resolution }, false);
        Ok(())
    }

    fn lay_out_patches(&mut self, count: usize, resolution: &Resolution) {
        let (n, reach) = (self.rules.strips().len(), patches::reach(resolution.log_accuracy));
        let nodes = self.rules.strips().iter().map(|strip| strip.len()).sum();
        self.patch_count = if resolution.is_whole { 1 } else { patches::count(n, count, nodes) };
        self.patches.resize_with(self.patches.len().max(self.patch_count), Patch::default);
        for (k, patch) in self.patches[..self.patch_count].iter_mut().enumerate() {
            let segments = k * n / self.patch_count..(k + 1) * n / self.patch_count;
            patch.lay_out(segments, self.rules.frames(), reach, &self.traces.series[..n], count);
        }
    }

    /// Fails unless there is the memory for this many more matrices of nodal values: kept, and for one patch.
    pub fn ensure_room(&mut self, more: [usize; 2]) -> Result<(), Refusal> {
        let size = |patch: &Patch| {
            let nodes: usize = self.rules.strips()[patch.segments.clone()].iter().map(|strip| strip.len()).sum();
            nodes * (patch.near.len() + patch.far_terms())
        };
        let sizes = self.patches().iter().map(size).fold([0, 0], |[sum, most], size| [sum + size, most.max(size)]);
        let values: usize = (0..2).map(|k| sizes[k] * (NODAL_MATRICES[k] + more[k])).sum();
        if values > MAX_VALUES {
            return Err(Declined("would need too much memory"));
        }
        let far: usize = self.patches().iter().map(|patch| 2 * patch.far_terms()).sum();
        let count = self.count();
        Ok(self.workspace.ensure(size_of::<f64>() * (values + (far + SQUARE_MATRICES * count) * count))?)
    }

    /// Sets df.
    pub fn differentiate(&mut self, segments: &Segments) {
        if !std::mem::replace(&mut self.has_differentials, true) {
            let (series, patches) = (&self.traces.series[..segments.all.len()], &mut self.patches[..self.patch_count]);
            self.conjugates.set_differentials(&mut self.rules, (&segments.all, series), patches);
            for patch in patches {
                let first = patch.near.len() - self.traces.probes().len() + 1;
                self.conjugates.correct_tails(&self.rules, &segments.all, first, patch);
            }
        }
    }

    /// With the origins for the mass if `origins` is 0, and for other forms if it is 1.
    pub fn contour<'a>(&'a self, domain: &'a Domain, origins: usize) -> Patches<'a> {
        Patches { solution: self, domain, origins }
    }
}

/// The boundary, for the sums of [`green`](crate::green).
#[derive(Clone, Copy)]
pub(super) struct Patches<'a> {
    solution: &'a Solution,
    domain: &'a Domain,
    origins: usize,
}

impl<'a> Patches<'a> {
    pub fn part(&self, patch: &'a Patch) -> Boundary<'a> {
        let Patch { nodal, harmonics, origins, .. } = patch;
        Boundary {
            domain: self.domain,
            nodes: &nodal.nodes,
            running: nodal,
            harmonics,
            holes: &self.solution.no_holes,
            origins: &origins[self.origins],
            gradient_lumps: &nodal.gradient_lumps,
        }
    }
}

impl Contour for Patches<'_> {
    fn domain(&self) -> &Domain {
        self.domain
    }

    fn parts(&self) -> impl Iterator<Item = Boundary<'_>> {
        self.solution.patches().iter().map(|patch| self.part(patch))
    }

    fn sum(&self, out: &mut Matrix, mut functionals: impl FnMut(&Boundary<'_>, &mut Matrix)) {
        if let [patch] = self.solution.patches() {
            return functionals(&self.part(patch), out);
        }
        let local = &mut *self.solution.local.borrow_mut();
        for (k, patch) in self.solution.patches().iter().enumerate() {
            functionals(&self.part(patch), local);
            if k == 0 {
                out.reset(local.rows(), self.solution.count());
            }
            patch.add_functionals(local, out);
        }
    }
}
