//! The functions of a problem at the nodes of one rule.

use super::{
    conjugates::Conjugates, correspondence::Correspondence, nodal::Nodal, resolution::Resolution,
    series_rule::SeriesRule, traces::TraceSeries,
};
use crate::{
    geometry::Domain,
    green::{Boundary, Harmonics, Holes},
    methods::{
        Refusal::{self, Declined},
        conformal::{map::Map, segments::Segments, tuning::MAX_VALUES},
    },
    runtime::memory::Workspace,
    space::FunctionSet,
};

/// The matrices with a row for each node and a column for each function that a solution holds at once.
const NODAL_MATRICES: usize = 5;

#[derive(Default)]
pub(super) struct Solution {
    pub traces: TraceSeries,
    has_traces: bool,
    /// That of the current rule: zero if there is none.
    pub resolution: Resolution,
    pub rules: Correspondence,
    pub nodal: Nodal,
    /// The probes come after the functions.
    pub harmonics: Harmonics,
    has_differentials: bool,
    conjugates: Conjugates,
    degrees: Vec<usize>,
    no_holes: Holes,
    workspace: Workspace,
}

impl Solution {
    pub fn reset(&mut self) {
        (self.has_traces, self.resolution) = (false, Resolution::default());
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
        if !self.has_traces {
            self.traces.rebuild(functions, segments)?;
            self.has_traces = true;
        }
        let series = &self.traces.series[..segments.all.len()];
        self.degrees.clear();
        self.degrees.extend(series.iter().map(|series| 2 * series.degree + resolution.extra_degree));
        let growth = if is_finer { resolution.log_accuracy / last } else { 0.0 };
        self.rules.rebuild(map, segments, &resolution, (&self.degrees, growth))?;
        let count = functions.count() + self.traces.probes().len();
        self.reserve(self.rules.nodes() * count * NODAL_MATRICES, count)?;
        let series = &self.traces.series[..segments.all.len()];
        self.nodal.rebuild(
            functions.domain,
            segments,
            series,
            &self.degrees,
            (&mut self.rules, resolution.log_accuracy),
        );
        self.conjugates.set_values(&mut self.rules, &self.nodal, series, count, &mut self.harmonics);
        (self.resolution, self.has_differentials) =
            (Resolution { of_gradients: self.rules.of_gradients, ..resolution }, false);
        Ok(())
    }

    /// Fails unless there is the memory for this many more matrices of nodal values.
    pub fn ensure_room(&mut self, matrices: usize) -> Result<(), Refusal> {
        let (nodes, count) = (self.rules.nodes(), self.harmonics.f[0].cols());
        self.reserve(nodes * count * (NODAL_MATRICES + matrices), count)
    }

    fn reserve(&mut self, values: usize, count: usize) -> Result<(), Refusal> {
        if values > MAX_VALUES {
            return Err(Declined("would need too much memory"));
        }
        Ok(self.workspace.ensure(size_of::<f64>() * (values + 8 * count * count))?)
    }

    /// Sets df.
    pub fn differentiate(&mut self, segments: &Segments) {
        if !std::mem::replace(&mut self.has_differentials, true) {
            let series = &self.traces.series[..self.rules.strips().len()];
            self.conjugates.set_differentials(&mut self.rules, &self.nodal, series, &mut self.harmonics);
            let first = self.harmonics.f[0].cols() - self.traces.probes().len() + 1;
            self.conjugates.correct_tails(&self.rules, &segments.all, &self.nodal.nodes, first, &mut self.harmonics.df);
        }
    }

    pub fn rule(&self) -> SeriesRule<'_> {
        SeriesRule { nodal: &self.nodal, series: &self.traces.series[..self.rules.strips().len()] }
    }

    pub fn boundary<'a>(&'a self, domain: &'a Domain) -> Boundary<'a> {
        let Self { nodal, harmonics, no_holes, traces, .. } = self;
        Boundary {
            domain,
            nodes: &nodal.nodes,
            running: nodal,
            harmonics,
            holes: no_holes,
            origins: &traces.origins[0],
            gradient_lumps: &nodal.gradient_lumps,
        }
    }
}
