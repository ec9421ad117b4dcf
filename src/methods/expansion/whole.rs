//! The fit of all the functions at once, with every function at every node.

use std::ops::Range;

use super::{
    fit::{BATCH, Fit, Fitter, MATRICES_PER_BATCH, MATRICES_PER_ROUND, Sizes},
    functions::Family,
    precision::Precision,
    system::{Dense, conjugate_coefficients},
    tuning::CHOLESKY_RIDGE,
};
use crate::{
    green::CauchyData,
    methods::Problem,
    numerics::linalg::{LANES, Matrix, add_inner_products, inner_products, norm},
    runtime::error::Result,
    space::Matrices,
};

#[derive(Default)]
pub(super) struct Whole {
    system: Dense,
    /// The harmonic polynomials up to the degree of the anti-Laplacians.
    polynomials: Dense,
    /// The fits to the traces of the anti-Laplacians: by harmonic polynomials, and of the rest by all the functions.
    dual_coefficients: [Matrix; 2],
    scratch: Matrix,
}

impl Whole {
    fn combine_batch(&mut self, fit: &mut Fit, batch: Range<usize>) {
        self.scratch.reshape(fit.coefficients.rows(), batch.len());
        self.scratch.as_mut_slice().copy_from_slice(fit.coefficients.columns(batch));
        self.system.combine(&fit.functions, &fit.nodes, &mut self.scratch, &mut fit.harmonics);
    }

    fn fit_traces(&mut self, problem: &Problem<'_>, fit: &mut Fit, keep: bool) {
        self.polynomials.solve(&fit.forms.traces, &mut fit.polynomial_parts);
        if !keep {
            self.system.solve(&fit.forms.traces, &mut fit.coefficients);
        }
        let width = problem.count().div_ceil(problem.count().div_ceil(BATCH));
        for first in (0..problem.count()).step_by(width) {
            self.combine_batch(fit, first..problem.count().min(first + width));
            if !keep {
                centre_conjugates(fit, first);
            }
            fit.forms.set_harmonics(&problem.functions, &fit.nodes, &fit.panels, &fit.harmonics, first);
        }
        fit.gauge.measure(&fit.nodes, &fit.forms.residual, &mut fit.errors);
    }

    fn set_defects(&mut self, fit: &mut Fit) {
        let (samples, sums) = (&self.polynomials.samples, &mut self.scratch);
        // The flux of Re ψ is Im dψ, and that of Im ψ is −Re dψ.
        inner_products(sums, &samples.steps, &fit.forms.harmonic.value);
        conjugate_coefficients((&*sums).into(), sums.rows(), &mut fit.defects);
        add_inner_products(&mut fit.defects, 1.0, &samples.values, &fit.forms.harmonic.flux);
    }
}

/// The constant in Im f is free, and large ones would cost digits in the anti-Laplacians.
fn centre_conjugates(fit: &mut Fit, first: usize) {
    for j in 0..fit.harmonics.f[1].cols() {
        let conjugate = fit.harmonics.f[1].col_mut(j);
        let samples = conjugate.iter().step_by(LANES);
        let mean = samples.clone().sum::<f64>() / samples.len() as f64;
        conjugate.iter_mut().for_each(|value| *value -= mean);
        fit.coefficients[(1, first + j)] += mean;
    }
}

impl Fitter for Whole {
    fn sample(&mut self, problem: &Problem<'_>, fit: &mut Fit, _: Precision) -> Result<bool> {
        let (Fit { functions, nodes, forms, workspace, .. }, domain, traces) = (fit, problem.domain, problem.count());
        let columns = 8 * functions.count
            + MATRICES_PER_ROUND * (traces + domain.loops.len())
            + MATRICES_PER_BATCH * traces.min(BATCH);
        workspace.ensure(size_of::<f64>() * (nodes.rows() + 2 * functions.count) * columns)?;
        functions.sample(domain, functions.all(), nodes, &mut self.system.samples);
        forms.set_nodes(&problem.functions, nodes)?;
        functions.sample(domain, &[Family::Polynomials(problem.degree + 2)], nodes, &mut self.polynomials.samples);
        Ok(self.polynomials.factorise(usize::MAX, CHOLESKY_RIDGE))
    }

    fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        self.system.factorise(free, ridge)
    }

    fn solve(&mut self, problem: &Problem<'_>, fit: &mut Fit, keep: bool, [raw, out]: [&mut Matrices; 2]) {
        self.fit_traces(problem, fit, keep);
        // Any harmonic polynomial may be taken from Φ. The less is left, the less cancels.
        let (forms, [by_polynomials, by_all]) = (&mut fit.forms, &mut self.dual_coefficients);
        if !keep {
            self.polynomials.solve(&forms.potential.value, by_polynomials);
        }
        self.polynomials.subtract(by_polynomials, &mut forms.potential);
        forms.raw_matrices(raw);
        fit.sizes.clear();
        fit.sizes.extend((0..problem.count()).map(|j| Sizes {
            value: norm(forms.harmonic.value.col(j)),
            flux: norm(forms.harmonic.flux.col(j)),
            potential: norm(forms.potential.value.col(j)),
            noise_and_penalty: self.system.solver.noise_and_penalty(fit.coefficients.col(j)),
        }));
        if !keep {
            self.system.solve(&forms.potential.value, by_all);
        }
        self.system.subtract(by_all, &mut forms.potential);
        fit.gauge.measure(&fit.nodes, &forms.potential.value, &mut fit.dual_errors);
        out.copy_from(raw);
        add_inner_products(&mut out.mass, 2.0, &forms.potential.flux, &forms.residual);
        self.set_defects(fit);
        fit.finish(problem, out);
    }

    fn add_moments(&mut self, fit: &mut Fit, potentials: &mut CauchyData, out: &mut Matrix) {
        potentials.add_green(&fit.forms.harmonic, out);
        self.system.solve(&potentials.value, &mut self.scratch);
        self.system.subtract(&self.scratch, potentials);
        add_inner_products(out, 1.0, &potentials.flux, &fit.forms.residual);
        fit.gauge.measure(&fit.nodes, &potentials.value, &mut fit.moment_errors);
    }

    fn combine(&mut self, problem: &Problem<'_>, fit: &mut Fit) {
        self.combine_batch(fit, 0..problem.count());
    }

    fn visit_residuals(&mut self, fit: &Fit, visit: &mut dyn FnMut(Range<usize>, &Matrix)) {
        visit(0..fit.nodes.count(), &fit.forms.residual);
    }

    fn largest_trace(&self, fit: &Fit, function: usize) -> f64 {
        fit.forms.traces.col(function).iter().fold(0.0, |largest, value| value.abs().max(largest))
    }
}
