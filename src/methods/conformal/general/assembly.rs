//! Bilinear forms of the functions, from those of each patch's columns.
//!
//! A running integral starts afresh on each patch. What it had reached before is a constant there, whose term is the
//! product of one sum for the test function and one for the trial function.

use num_complex::Complex64;

use super::{patch::Patch, solution::Solution};
use crate::{
    geometry::Domain,
    green::{ComplexSums, Contour, Forms, Laplace, Term, TermSizes},
    numerics::linalg::{Block, Matrix, add_inner_products, add_product, inner_products, padded_sum},
    space::Matrices,
};

#[derive(Default)]
pub(super) struct Assembly {
    pub laplace: Laplace,
    pub forms: Forms,
    /// For each function, of the last matrices.
    pub sizes: Vec<TermSizes>,
    local: Matrices,
    local_forms: Vec<Matrix>,
    local_norms: Vec<[f64; 2]>,
    sums: ComplexSums,
    /// ∫ zᵇ f dz before the patch, and the terms of a unit of each, in pairs of rows.
    constants: Matrix,
    responses: Matrix,
    /// The height of the patch's corner above each function's origin.
    heights: Vec<f64>,
    half: Matrix,
    scratch: [Matrix; 2],
}

impl Assembly {
    /// Stiffness and mass of the harmonic functions.
    pub fn matrices(&mut self, domain: &Domain, solution: &Solution, out: &mut Matrices) {
        let (contour, count) = (solution.contour(domain, 0), solution.count());
        if let [patch] = solution.patches() {
            self.laplace.matrices(&contour.part(patch), &patch.rule(solution.series()), out);
            return self.sizes.clone_from(&self.laplace.sizes);
        }
        out.stiffness.reset(count, count);
        out.mass.reset(count, count);
        self.constants.reset(2, count);
        self.sizes.clear();
        self.sizes.resize(count, TermSizes::default());
        for patch in solution.patches() {
            self.laplace.matrices(&contour.part(patch), &patch.rule(solution.series()), &mut self.local);
            self.set_heights(domain, patch, &solution.traces.origins[0]);
            self.add_sizes(patch);
            for (is_mass, out) in [(false, &mut out.stiffness), (true, &mut out.mass)] {
                let local = if is_mass { &mut self.local.mass } else { &mut self.local.stiffness };
                local.transpose();
                self.half.reset(patch.count(), count);
                patch.add_functionals(local, &mut self.half);
                if is_mass {
                    self.add_far_heights(patch);
                    self.add_primitives(patch);
                }
                patch.add_form(&self.half, &mut self.scratch[0], out);
            }
        }
        for (j, sizes) in self.sizes.iter_mut().enumerate() {
            sizes.closure = self.constants[(0, j)].abs() + self.constants[(1, j)].abs();
        }
    }

    fn set_heights(&mut self, domain: &Domain, patch: &Patch, origins: &[Option<usize>]) {
        let corner = domain.sides[patch.nodal.nodes.anchors[0].1].start;
        let height = |j: usize| match origins.get(j).copied().flatten() {
            Some(origin) => (corner - domain.sides[origin].start).rounded().im,
            None => corner.rounded().im,
        };
        self.heights.clear();
        self.heights.extend((0..patch.columns.len()).map(height));
    }

    /// The terms of the series are at most one.
    fn add_sizes(&mut self, patch: &Patch) {
        let (local, length) = (&self.laplace.sizes, padded_sum(&patch.nodal.lengths));
        for (j, sizes) in self.sizes.iter_mut().enumerate() {
            let own = patch.columns[j].map_or_else(
                || {
                    let peak = patch.far.col(j).iter().map(|term| term.abs()).sum::<f64>();
                    let sums = [0.0, peak * local[patch.near.len()].sums[1]];
                    TermSizes {
                        sums,
                        peaks: [peak, peak * (0.5 * self.heights[j].abs() + length)],
                        ..Default::default()
                    }
                },
                |column| local[column],
            );
            let peaks = [own.peaks[0], own.peaks[1] + 0.5 * self.constants[(1, j)].abs()];
            sizes.sums = [0, 1].map(|k| sizes.sums[k] + own.sums[k]);
            sizes.peaks = [0, 1].map(|k| sizes.peaks[k].max(peaks[k]));
            sizes.aliasing += own.aliasing;
        }
    }

    /// The far columns took y from the patch's corner. For g = iL, a unit more of y adds Σ L Im(f dz)/2.
    fn add_far_heights(&mut self, patch: &Patch) {
        let (nodes, [traces, conjugates], [steps, amounts]) =
            (&patch.nodal.nodes, &patch.harmonics.f, &mut self.scratch);
        steps.reshape(nodes.rows(), patch.count());
        for j in 0..patch.count() {
            let terms = traces.col(j).iter().zip(&nodes.dy).zip(conjugates.col(j).iter().zip(&nodes.dx));
            steps.col_mut(j).iter_mut().zip(terms).for_each(|(step, ((u, dy), (v, dx)))| *step = u * dy + v * dx);
        }
        let terms = Block {
            data: conjugates.columns(patch.near.len()..patch.count()),
            rows: nodes.rows(),
            cols: patch.far.rows(),
        };
        inner_products(&mut self.responses, &*steps, terms);
        amounts.copy_from(&patch.far);
        for (j, height) in self.heights.iter().enumerate() {
            amounts.col_mut(j).iter_mut().for_each(|amount| *amount *= height);
        }
        add_product(self.half.view_mut(), 0.5, self.responses.view(), amounts.view());
    }

    /// A unit of Im G adds −Re Σ f dz/2.
    fn add_primitives(&mut self, patch: &Patch) {
        let totals = &mut self.scratch[0];
        totals.reset(2, patch.count());
        self.sums.add(|node, _| patch.nodal.nodes.dz(node), &patch.harmonics.f, totals);
        let (steps, constants) = (totals.view().get(..1, ..).transpose(), self.constants.view().get(1.., ..));
        add_product(self.half.view_mut(), -0.5, steps, constants);
        patch.add_functionals(totals, &mut self.constants);
    }

    /// Forms of the harmonic functions. Returns their amplification, given the `norms` of the leading functions.
    pub fn forms(
        &mut self,
        domain: &Domain,
        solution: &Solution,
        (forms, norms): (&[&[Term]], &[[f64; 2]]),
        out: &mut [Matrix],
    ) -> f64 {
        let (contour, count) = (solution.contour(domain, 1), solution.count());
        self.forms.gather(&contour, forms);
        if let [patch] = solution.patches() {
            self.forms.sum(&contour.part(patch), Some(&patch.rule(solution.series())), out);
            return self.forms.amplification(&patch.harmonics, norms);
        }
        out.iter_mut().for_each(|matrix| matrix.reset(count, count));
        self.local_forms.resize_with(self.local_forms.len().max(forms.len()), Matrix::default);
        self.constants.reset(2 * self.forms.powers(), count);
        let mut amplification = 0.0;
        for (patch, boundary) in solution.patches().iter().zip(contour.parts()) {
            self.forms.sum(&boundary, Some(&patch.rule(solution.series())), &mut self.local_forms[..forms.len()]);
            for (form, out) in out.iter_mut().enumerate() {
                self.half.reset(patch.count(), count);
                patch.add_functionals(&self.local_forms[form], &mut self.half);
                if self.forms.powers() > 0 {
                    self.forms.of_constants(&boundary, form, &mut self.sums, &mut self.responses);
                    add_inner_products(&mut self.half, 1.0, &self.responses, &self.constants);
                }
                patch.add_form(&self.half, &mut self.scratch[0], out);
            }
            if self.forms.powers() > 0 {
                let (nodes, totals) = (boundary.nodes, &mut self.scratch[0]);
                totals.reset(self.constants.rows(), patch.count());
                let weight = |node: usize, b: usize| Complex64::powu(&nodes.z(node), b as u32) * nodes.dz(node);
                self.sums.add(weight, &patch.harmonics.f, totals);
                patch.add_functionals(totals, &mut self.constants);
            }
            self.set_local_norms(patch, norms);
            amplification += self.forms.amplification(&patch.harmonics, &self.local_norms);
        }
        amplification
    }

    /// A far column takes the least norm that a function has for a unit of it.
    fn set_local_norms(&mut self, patch: &Patch, norms: &[[f64; 2]]) {
        self.local_norms.clear();
        self.local_norms.extend(patch.near.iter().map(|&j| norms.get(j).copied().unwrap_or([f64::INFINITY; 2])));
        self.local_norms.resize(patch.count(), [f64::INFINITY; 2]);
        for (j, norms) in norms.iter().enumerate() {
            for (least, amount) in self.local_norms[patch.near.len()..].iter_mut().zip(patch.far.col(j)) {
                *least = [0, 1].map(|order| least[order].min(norms[order] / amount.abs()));
            }
        }
    }
}
