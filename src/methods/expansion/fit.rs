//! One round: nodes for a plan, and the least-squares fit of its functions to the traces.
//!
//! The nodes are graded as the functions are, so the plain sum of squares over them is close to the energy norm.

use std::ops::Range;

use super::{
    certification::resolution::series_digits,
    functions::{Family, Functions},
    plan::Plan,
    precision::Precision,
    scattering::Scattering,
    system::{Dense, System, conjugate_coefficients},
    tuning::{self, CHOLESKY_RIDGE, MAX_SAMPLES},
};
use crate::{
    geometry::Domain,
    green::{BoundaryForms, CauchyData, Harmonics, Nodes},
    methods::{
        Problem,
        expansion::quadrature::{Panels, Resolution},
    },
    numerics::linalg::{LANES, Matrix, add_inner_products, inner_products, norm},
    runtime::{
        error::Result,
        memory::{self, Workspace},
    },
    space::Matrices,
};

/// The most nodes times functions of the problem where the loops are fitted apart, which bounds the memory.
const MAX_VALUES: usize = 50_000_000;
/// A plan whose budget allows fewer nodes than this for each function is not tried: that is two for each real unknown.
const LEAST_NODES_PER_FUNCTION: usize = 4;
/// The matrices with a column for each function that a round holds, and those for a batch alone; generously counted.
const MATRICES_PER_ROUND: usize = 8;
const MATRICES_PER_BATCH: usize = 20;
/// The most functions of the problem whose f and f′ are held at once, unless a question needs them all.
const BATCH: usize = 84;

/// The two forms of the system, of which a round uses one.
#[derive(Default)]
pub(super) struct Systems {
    dense: Dense,
    scattering: Scattering,
    is_split: bool,
}

impl Systems {
    pub fn get(&self) -> &dyn System {
        if self.is_split { &self.scattering } else { &self.dense }
    }

    pub fn get_mut(&mut self) -> &mut dyn System {
        if self.is_split { &mut self.scattering } else { &mut self.dense }
    }
}

#[derive(Default)]
pub(super) struct Fit {
    pub functions: Functions,
    pub panels: Panels,
    pub nodes: Nodes,
    pub system: Systems,
    /// A column for each trace.
    pub coefficients: Matrix,
    /// Of the last batch, until [`complete`](Self::complete) is called.
    pub harmonics: Harmonics,
    pub forms: BoundaryForms,
    /// The harmonic polynomials up to the degree of the anti-Laplacians.
    polynomials: Dense,
    /// The nearest of those to each trace.
    polynomial_parts: Matrix,
    /// The rule's value of ∮ (p ∂U_h/∂n − U_h ∂p/∂n), which should be zero: a row for each harmonic polynomial p.
    pub defects: Matrix,
    /// The norm over the nodes of each anti-Laplacian, as it entered the mass.
    pub potential_sizes: Vec<f64>,
    /// The fits to the traces of the anti-Laplacians: by harmonic polynomials, and of the rest by all the functions.
    dual_coefficients: [Matrix; 2],
    /// Whether the coefficients are kept from a coarser rule, for which the system was factorised too.
    is_kept: bool,
    ridge: f64,
    workspace: Workspace,
    scratch: Matrix,
}

impl Fit {
    /// Lays out a rule and samples the functions and the traces. Returns false if that is more work than `most`.
    pub fn sample(&mut self, problem: &Problem<'_>, plan: &Plan, precision: Precision, most: f64) -> Result<bool> {
        let (domain, traces) = (problem.domain, problem.count());
        self.functions.rebuild(problem, plan, precision);
        let resolution = Resolution {
            digits: precision.digits,
            oversampling: precision.oversampling,
            refinements: precision.refinements,
            sampled_degree: plan.degree,
            exact_degree: problem.degree,
            singularities: &self.functions.singularities,
        };
        let count = self.functions.count;
        (self.ridge, self.system.is_split) = (precision.ridge, tuning::splits(domain.hole_points.len(), count));
        let room = if self.system.is_split { MAX_VALUES / traces } else { MAX_SAMPLES / (count + 2 * traces) };
        let most_nodes = room.min((most / self.work_per_node(problem)) as usize);
        if most_nodes < LEAST_NODES_PER_FUNCTION * count
            || !self.panels.lay_out(domain, &resolution, most_nodes, &mut self.nodes)
        {
            return Ok(false);
        }
        let Self { functions, nodes, system: Systems { dense, scattering, is_split }, .. } = self;
        let of_system = match is_split {
            false => Some((nodes.rows() + 2 * count) * 8 * count),
            true => scattering.lay_out(domain, functions, nodes, precision, traces),
        };
        let Some(of_system) = of_system else { return Ok(false) };
        let columns = MATRICES_PER_ROUND * (traces + domain.loops.len()) + MATRICES_PER_BATCH * traces.min(BATCH);
        self.workspace.ensure(size_of::<f64>() * (of_system + (nodes.rows() + 2 * count) * columns))?;
        if *is_split {
            scattering.sample(domain, functions);
        } else {
            functions.sample(domain, functions.all(), nodes, &mut dense.samples);
        }
        self.forms.set_nodes(&problem.functions, nodes, series_digits(precision.digits))?;
        functions.sample(domain, &[Family::Polynomials(problem.degree + 2)], nodes, &mut self.polynomials.samples);
        Ok(self.polynomials.factorise(usize::MAX, CHOLESKY_RIDGE))
    }

    fn work_per_node(&self, problem: &Problem<'_>) -> f64 {
        let blocks = if self.system.is_split { problem.domain.loops.len() } else { 1 };
        tuning::work_per_node(self.functions.count / blocks, problem.count(), self.ridge < CHOLESKY_RIDGE)
    }

    /// The work of the last round, in multiplications.
    pub fn work(&self, problem: &Problem<'_>) -> f64 {
        self.nodes.count() as f64 * self.work_per_node(problem)
    }

    /// Makes the system ready to solve. Returns false on a breakdown.
    pub fn factorise(&mut self, problem: &Problem<'_>) -> bool {
        self.is_kept = self.is_kept && !self.system.get_mut().factorise(2 * (problem.degree + 1), self.ridge);
        !self.is_kept
    }

    /// Fits the sampled functions, or with `keep` takes the last fit to the new nodes. Returns false on a breakdown.
    pub fn solve(&mut self, problem: &Problem<'_>, keep: bool) -> bool {
        self.is_kept = true;
        self.polynomials.solve(&self.nodes, &self.forms.traces, &mut self.polynomial_parts);
        if !keep {
            if !self.factorise(problem) {
                return false;
            }
            self.fit_traces();
        }
        let width = problem.count().div_ceil(problem.count().div_ceil(BATCH));
        for first in (0..problem.count()).step_by(width) {
            self.combine(first..problem.count().min(first + width));
            if !keep {
                self.centre_conjugates(first);
            }
            self.forms.set_batch(&problem.functions, &self.nodes, &self.panels, &self.harmonics, first);
        }
        true
    }

    fn fit_traces(&mut self) {
        if !self.system.is_split {
            return self.system.dense.solve(&self.nodes, &self.forms.traces, &mut self.coefficients);
        }
        // The polynomial parts stay out of the iteration, so that polynomials are exact wherever it ends.
        let rest = &mut self.forms.residual;
        rest.copy_from(&self.forms.traces);
        self.polynomials.add(&self.nodes, -1.0, &self.polynomial_parts, [Some(rest), None, None, None]);
        self.system.get_mut().solve(&self.nodes, rest, &mut self.coefficients);
        for function in 0..rest.cols() {
            let pairs = self.coefficients.col_mut(function).iter_mut().zip(self.polynomial_parts.col(function));
            pairs.for_each(|(coefficient, part)| *coefficient += part);
        }
    }

    fn combine(&mut self, batch: Range<usize>) {
        self.scratch.reshape(self.coefficients.rows(), batch.len());
        self.scratch.as_mut_slice().copy_from_slice(self.coefficients.columns(batch));
        self.system.get_mut().combine(&self.functions, &self.nodes, &mut self.scratch, &mut self.harmonics);
    }

    /// Gives `harmonics` all the functions, and makes the forms ready for them.
    pub fn complete(&mut self, domain: &Domain) -> Result<()> {
        self.forms.complete(domain, &self.nodes);
        let count = self.coefficients.cols();
        if self.harmonics.f[0].cols() < count {
            memory::ensure(size_of::<f64>() * self.nodes.rows() * MATRICES_PER_BATCH * count)?;
            self.combine(0..count);
        }
        Ok(())
    }

    /// The constant in Im f is free, and large ones would cost digits in the anti-Laplacians.
    fn centre_conjugates(&mut self, first: usize) {
        for j in 0..self.harmonics.f[1].cols() {
            let conjugate = self.harmonics.f[1].col_mut(j);
            let samples = conjugate.iter().step_by(LANES);
            let mean = samples.clone().sum::<f64>() / samples.len() as f64;
            conjugate.iter_mut().for_each(|value| *value -= mean);
            self.coefficients[(1, first + j)] += mean;
        }
    }

    /// Both matrices, before and after their corrections. Leaves the dual solutions in `forms.potential`.
    ///
    /// The dual solution of u is the anti-Laplacian Φ of u_h that is zero on the boundary. Then ∫ u_h (v − v_h) is
    /// ∮ r_v ∂Φ/∂n, and what remains is the energy product of the errors of the fits to v and to Φ.
    pub fn matrices(&mut self, problem: &Problem<'_>, raw: &mut Matrices, out: &mut Matrices) {
        // Any harmonic polynomial may be taken from Φ. The less is left, the less cancels.
        let Self { nodes, forms, polynomials, dual_coefficients: [by_polynomials, by_all], .. } = self;
        if !self.is_kept {
            polynomials.solve(nodes, &forms.potential.value, by_polynomials);
        }
        polynomials.subtract(nodes, by_polynomials, &mut forms.potential);
        forms.raw_matrices(raw);
        self.potential_sizes.clear();
        self.potential_sizes.extend((0..problem.count()).map(|function| norm(forms.potential.value.col(function))));
        if !self.is_kept {
            self.system.get_mut().solve(nodes, &forms.potential.value, by_all);
        }
        self.system.get_mut().subtract(nodes, by_all, &mut forms.potential);
        out.copy_from(raw);
        add_inner_products(&mut out.mass, 2.0, &forms.potential.flux, &forms.residual);
        self.remove_polynomial_defects(&mut out.stiffness);
        self.forms.finish(&problem.functions, out);
    }

    /// Takes from each function its fit, which leaves a dual solution. The system must be ready to solve.
    pub fn make_duals(&mut self, duals: &mut CauchyData) {
        self.system.get_mut().solve(&self.nodes, &duals.value, &mut self.scratch);
        self.system.get_mut().subtract(&self.nodes, &self.scratch, duals);
    }

    /// Makes the energy of a harmonic polynomial p with any function v exact, whatever the rule's error on v_h.
    ///
    /// The symmetrised energy is ∮ v ∂p/∂n + ½ ∮ (p ∂v_h/∂n − v_h ∂p/∂n), and the second sum should be zero.
    fn remove_polynomial_defects(&mut self, energies: &mut Matrix) {
        let (samples, sums) = (&self.polynomials.samples, &mut self.scratch);
        // The flux of Re ψ is Im dψ, and that of Im ψ is −Re dψ.
        inner_products(sums, &samples.steps, &self.forms.harmonic.value);
        conjugate_coefficients((&*sums).into(), sums.rows(), &mut self.defects);
        add_inner_products(&mut self.defects, 1.0, &samples.values, &self.forms.harmonic.flux);
        add_inner_products(energies, -1.0, &self.polynomial_parts, &self.defects);
    }
}
