//! One round: nodes for a plan, and the least-squares fit of its functions to the traces.
//!
//! The nodes are graded as the functions are, so the plain sum of squares over them is close to the energy norm.

use super::{
    functions::{Functions, Samples},
    plan::Plan,
    precision::Precision,
    tuning,
};
use crate::{
    green::{BoundaryForms, CauchyData, Harmonics, Nodes},
    methods::{
        Problem,
        expansion::quadrature::{Panels, Resolution},
    },
    numerics::{
        linalg::{
            Block, Factorisation, LANES, LeastSquares, Matrix, add_inner_products, add_multiply, inner_products,
            multiply, norm,
        },
        poly::Poly,
    },
    runtime::{error::Result, memory::Workspace},
    space::Matrices,
};

/// The most nodes times functions, which bounds the memory.
const MAX_SAMPLES: usize = 2_500_000;
/// A plan whose budget allows fewer nodes than this for each function is not tried: that is two for each real unknown.
const LEAST_NODES_PER_FUNCTION: usize = 4;
/// The matrices with a column for each function of the problem that a round holds, generously counted.
const MATRICES_PER_ROUND: usize = 24;
/// About the least ridge that the normal equations bear: they square it, so it must exceed √ε.
const CHOLESKY_RIDGE: f64 = 2e-8;

#[derive(Default)]
pub(super) struct Fit {
    pub functions: Functions,
    pub panels: Panels,
    pub nodes: Nodes,
    pub samples: Samples,
    pub solver: LeastSquares,
    /// U_h = Σ_j c[2j] Re ψ_j + c[2j + 1] Im ψ_j, in a column for each trace.
    pub coefficients: Matrix,
    pub harmonics: Harmonics,
    pub forms: BoundaryForms,
    polynomial_solver: LeastSquares,
    /// The rule's value of ∮ (p ∂U_h/∂n − U_h ∂p/∂n), which should be zero: a row for each harmonic polynomial p.
    pub defects: Matrix,
    /// The norm over the nodes of each anti-Laplacian, as it entered the mass.
    pub potential_sizes: Vec<f64>,
    /// The fits to the traces of the anti-Laplacians: by harmonic polynomials, and of the rest by all the functions.
    dual_coefficients: [Matrix; 2],
    /// Whether the coefficients are kept from a coarser rule, for which `solver` was factorised too.
    is_kept: bool,
    ridge: f64,
    workspace: Workspace,
    scratch: [Matrix; 2],
}

impl Fit {
    /// Lays out a rule and samples the functions and the traces. Returns false if that is more work than `most`.
    pub fn sample(&mut self, problem: &Problem<'_>, plan: &Plan, precision: Precision, most: f64) -> Result<bool> {
        self.functions.rebuild(problem, plan, precision.squared_gradients);
        let resolution = Resolution {
            digits: precision.digits,
            oversampling: precision.oversampling,
            refinements: precision.refinements,
            sampled_degree: plan.degree,
            exact_degree: problem.degree,
            singularities: &self.functions.singularities,
        };
        let count = self.functions.count;
        let most_nodes = (MAX_SAMPLES / (count + 2 * problem.count()))
            .min((most / work_per_node(problem, count, precision.ridge)) as usize);
        if most_nodes < LEAST_NODES_PER_FUNCTION * count
            || !self.panels.lay_out(problem.domain, &resolution, most_nodes, &mut self.nodes)
        {
            return Ok(false);
        }
        let (rows, columns) = (self.nodes.rows(), 2 * self.functions.count);
        self.workspace
            .ensure(size_of::<f64>() * (rows + columns) * (3 * columns + MATRICES_PER_ROUND * problem.count()))?;
        self.functions.sample(problem.domain, plan, &self.nodes, &mut self.samples);
        self.forms.set_nodes(&problem.functions, &self.nodes)?;
        self.ridge = precision.ridge;
        let [polynomials, _] = self.samples.leading(polynomial_columns(problem));
        Ok(self.polynomial_solver.factorise(Factorisation::Cholesky, polynomials, polynomials.cols, 0.0))
    }

    /// The work of the last round, in multiplications.
    pub fn work(&self, problem: &Problem<'_>) -> f64 {
        self.nodes.count() as f64 * work_per_node(problem, self.functions.count, self.ridge)
    }

    fn factorise(&mut self, problem: &Problem<'_>) -> bool {
        let (values, free) = (Block::from(&self.samples.values), 2 * (problem.degree + 1));
        let mut factorise = |kind| self.solver.factorise(kind, values, free, self.ridge);
        self.is_kept = false;
        (self.ridge >= CHOLESKY_RIDGE && factorise(Factorisation::Cholesky)) || factorise(Factorisation::Qr)
    }

    /// Fits the sampled functions, or with `keep` takes the last fit to the new nodes. Returns false on a breakdown.
    pub fn solve(&mut self, problem: &Problem<'_>, keep: bool) -> bool {
        self.is_kept = keep;
        if !keep {
            if !self.factorise(problem) {
                return false;
            }
            self.solver.solve((&self.samples.values).into(), &self.forms.traces, &mut self.coefficients);
        }
        combine(
            &self.samples,
            &self.coefficients,
            problem.domain.hole_points.len(),
            &mut self.scratch[0],
            &mut self.harmonics,
        );
        if !keep {
            self.centre_conjugates();
        }
        self.forms.set_harmonics(&problem.functions, &self.nodes, &self.panels, &self.harmonics);
        true
    }

    /// The constant in Im f is free, and large ones would cost digits in the anti-Laplacians.
    fn centre_conjugates(&mut self) {
        for function in 0..self.coefficients.cols() {
            let conjugate = self.harmonics.f[1].col_mut(function);
            let samples = conjugate.iter().step_by(LANES);
            let mean = samples.clone().sum::<f64>() / samples.len() as f64;
            conjugate.iter_mut().for_each(|value| *value -= mean);
            self.coefficients[(1, function)] += mean;
        }
    }

    /// Both matrices, before and after their corrections. Leaves the dual solutions in `forms.potential`.
    ///
    /// The dual solution of u is the anti-Laplacian Φ of u_h that is zero on the boundary. Then ∫ u_h (v − v_h) is
    /// ∮ r_v ∂Φ/∂n, and what remains is the energy product of the errors of the fits to v and to Φ.
    pub fn matrices(&mut self, problem: &Problem<'_>, raw: &mut Matrices, out: &mut Matrices) {
        // Any harmonic polynomial may be taken from Φ. The less is left, the less cancels.
        let Self { samples, scratch: [scratch, _], forms, dual_coefficients: [by_polynomials, by_all], .. } = self;
        if !self.is_kept {
            let [polynomials, _] = samples.leading(polynomial_columns(problem));
            self.polynomial_solver.solve(polynomials, &forms.potential.value, by_polynomials);
        }
        subtract(samples, by_polynomials, scratch, &mut forms.potential);
        forms.raw_matrices(raw);
        self.potential_sizes.clear();
        self.potential_sizes.extend((0..problem.count()).map(|function| norm(forms.potential.value.col(function))));
        if !self.is_kept {
            self.solver.solve((&samples.values).into(), &forms.potential.value, by_all);
        }
        subtract(samples, by_all, scratch, &mut forms.potential);
        out.copy_from(raw);
        add_inner_products(&mut out.mass, 2.0, &forms.potential.flux, &forms.residual);
        self.remove_polynomial_defects(problem, &mut out.stiffness);
        self.forms.finish(&problem.functions, out);
    }

    /// out[k, j] = ∫ polys[k] φ_j, corrected as the mass is. Returns the dual solutions of the polynomials, and the
    /// sizes of their anti-Laplacians.
    pub fn moments(
        &mut self,
        problem: &Problem<'_>,
        polys: &[Poly],
        out: &mut Matrix,
    ) -> Option<(CauchyData, Vec<f64>)> {
        if self.is_kept && !self.factorise(problem) {
            return None;
        }
        let mut duals = self.forms.moments(&problem.functions, &self.nodes, polys, out);
        let sizes = (0..polys.len()).map(|k| norm(duals.value.col(k))).collect();
        let [coefficients, scratch] = &mut self.scratch;
        self.solver.solve((&self.samples.values).into(), &duals.value, coefficients);
        subtract(&self.samples, coefficients, scratch, &mut duals);
        add_inner_products(out, 1.0, &duals.flux, &self.forms.residual);
        Some((duals, sizes))
    }

    /// Makes the energy of a harmonic polynomial p with any function v exact, whatever the rule's error on v_h.
    ///
    /// The symmetrised energy is ∮ v ∂p/∂n + ½ ∮ (p ∂v_h/∂n − v_h ∂p/∂n), and the second sum should be zero.
    fn remove_polynomial_defects(&mut self, problem: &Problem<'_>, energies: &mut Matrix) {
        let ([values, steps], [parts, sums]) = (self.samples.leading(polynomial_columns(problem)), &mut self.scratch);
        self.polynomial_solver.solve(values, &self.forms.traces, parts);
        // The flux of Re ψ is Im dψ, and that of Im ψ is −Re dψ.
        inner_products(sums, steps, &self.forms.harmonic.value);
        conjugate_coefficients(sums, &mut self.defects);
        add_inner_products(&mut self.defects, 1.0, values, &self.forms.harmonic.flux);
        add_inner_products(energies, -1.0, &*parts, &self.defects);
    }
}

fn work_per_node(problem: &Problem<'_>, functions: usize, ridge: f64) -> f64 {
    tuning::work_per_node(functions, problem.count(), ridge < CHOLESKY_RIDGE)
}

/// Takes from `functions` a sum of the leading samples.
fn subtract(samples: &Samples, coefficients: &Matrix, scratch: &mut Matrix, functions: &mut CauchyData) {
    let [values, steps] = samples.leading(coefficients.rows());
    add_multiply(&mut functions.value, -1.0, values, coefficients);
    conjugate_coefficients(coefficients, scratch);
    add_multiply(&mut functions.flux, -1.0, steps, &*scratch);
}

/// The columns of the harmonic polynomials up to the degree of the anti-Laplacians.
fn polynomial_columns(problem: &Problem<'_>) -> usize {
    2 * (problem.degree + 3)
}

/// From the coefficients of Re f, those of Im f.
fn conjugate_coefficients(coefficients: &Matrix, out: &mut Matrix) {
    out.reshape(coefficients.rows(), coefficients.cols());
    for (out, pair) in out.as_mut_slice().chunks_exact_mut(2).zip(coefficients.as_slice().chunks_exact(2)) {
        (out[0], out[1]) = (-pair[1], pair[0]);
    }
}

/// Sums the functions with their coefficients, but for the holes' logarithms, whose coefficients it sets apart.
pub(super) fn combine(
    samples: &Samples,
    coefficients: &Matrix,
    holes: usize,
    scratch: &mut Matrix,
    out: &mut Harmonics,
) {
    let first_logarithm = coefficients.rows() - 2 * holes;
    out.logarithms.reshape(holes, coefficients.cols());
    for part in 0..2 {
        if part == 0 {
            scratch.copy_from(coefficients)
        } else {
            conjugate_coefficients(coefficients, scratch)
        }
        for function in 0..coefficients.cols() {
            scratch.col_mut(function)[first_logarithm..].fill(0.0);
            for hole in 0..holes {
                out.logarithms[(hole, function)] = coefficients[(first_logarithm + 2 * hole, function)];
            }
        }
        multiply(&mut out.f[part], &samples.values, scratch);
        multiply(&mut out.df[part], &samples.steps, scratch);
    }
}
