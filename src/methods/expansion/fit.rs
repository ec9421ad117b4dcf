//! One round: nodes for a plan, and the least-squares fit of its functions to the traces.
//!
//! The nodes are graded as the functions are, so the plain sum of squares over them is close to the energy norm.
//!
//! The dual solution of u is the anti-Laplacian Φ of u_h that is zero on the boundary. Then ∫ u_h (v − v_h) is
//! ∮ r_v ∂Φ/∂n, and what remains is the energy product of the errors of the fits to v and to Φ.

use std::ops::Range;

use super::{
    functions::Functions,
    gauge::{Errors, Gauge},
    precision::Precision,
    quadrature::Panels,
};
use crate::{
    green::{BoundaryForms, CauchyData, Harmonics, Nodes},
    methods::Problem,
    numerics::linalg::{Matrix, add_inner_products},
    runtime::{error::Result, memory::Workspace},
    space::Matrices,
};

/// The matrices with a column for each function that a round holds, and those while f and f′ are at hand; generously
/// counted.
pub(super) const MATRICES_PER_ROUND: usize = 8;
pub(super) const MATRICES_PER_BATCH: usize = 20;

/// The most functions of the problem whose f and f′ a round has room for at all the nodes.
pub(super) const BATCH: usize = 84;

/// What sets the rounding errors of one function.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// The norms over the nodes: of U_h, of its flux, and of the anti-Laplacian as it entered the mass.
    pub value: f64,
    pub flux: f64,
    pub potential: f64,
    /// As in [`LeastSquares::noise_and_penalty`](crate::numerics::linalg::LeastSquares::noise_and_penalty).
    pub noise_and_penalty: [f64; 2],
}

#[derive(Default)]
pub(super) struct Fit {
    pub functions: Functions,
    pub panels: Panels,
    pub nodes: Nodes,
    pub gauge: Gauge,
    pub forms: BoundaryForms,
    pub workspace: Workspace,
    /// A column for each trace.
    pub coefficients: Matrix,
    /// They lack some functions until [`Fitter::combine`] is called.
    pub harmonics: Harmonics,
    /// To each trace, the nearest harmonic polynomial up to the degree of the anti-Laplacians.
    pub polynomial_parts: Matrix,
    /// The rule's value of ∮ (p ∂U_h/∂n − U_h ∂p/∂n), which should be zero: a row for each harmonic polynomial p.
    pub defects: Matrix,
    pub sizes: Vec<Sizes>,
    /// Of the functions, of their dual solutions, and of the dual solutions of the last moments.
    pub errors: Errors,
    pub dual_errors: Errors,
    pub moment_errors: Errors,
}

impl Fit {
    /// The numbers that [`Fitter::combine`] and a form add.
    pub fn combined_numbers(&self, problem: &Problem<'_>) -> usize {
        self.nodes.rows() * (MATRICES_PER_BATCH * problem.count() + MATRICES_PER_ROUND * problem.domain.loops.len())
    }

    /// Makes the energy of a harmonic polynomial p with any function v exact, whatever the rule's error on v_h. Then
    /// adds the bubbles' polynomials.
    ///
    /// The symmetrised energy is ∮ v ∂p/∂n + ½ ∮ (p ∂v_h/∂n − v_h ∂p/∂n), and the second sum should be zero.
    pub fn finish(&mut self, problem: &Problem<'_>, out: &mut Matrices) {
        add_inner_products(&mut out.stiffness, -1.0, &self.polynomial_parts, &self.defects);
        self.forms.finish(&problem.functions, out);
    }
}

/// A way to fit the functions and to integrate them. The steps come in this order.
pub(super) trait Fitter {
    /// Samples the functions and the traces at the nodes of `fit`. Returns false if that takes too much memory.
    fn sample(&mut self, problem: &Problem<'_>, fit: &mut Fit, precision: Precision) -> Result<bool>;

    /// The first `free` columns have no ridge. Returns false on a breakdown.
    fn factorise(&mut self, free: usize, ridge: f64) -> bool;

    /// Fits the traces and the anti-Laplacians, or with `keep` takes the last fits to the new nodes, which needs no
    /// factorisation. Writes both matrices, before and after their corrections, and the rest of `fit` but the moments'
    /// errors.
    fn solve(&mut self, problem: &Problem<'_>, fit: &mut Fit, keep: bool, matrices: [&mut Matrices; 2]);

    /// Adds the moments of the harmonic parts, corrected as the mass is, from anti-Laplacians that it may spoil.
    fn add_moments(&mut self, fit: &mut Fit, potentials: &mut CauchyData, out: &mut Matrix);

    /// Gives the `harmonics` of `fit` all the functions, and makes its forms ready for them.
    fn combine(&mut self, problem: &Problem<'_>, fit: &mut Fit);

    /// Passes on the residuals of all the functions, on one run of nodes after the other.
    fn visit_residuals(&mut self, fit: &Fit, visit: &mut dyn FnMut(Range<usize>, &Matrix));

    /// The largest size of a function's trace at the nodes.
    fn largest_trace(&self, fit: &Fit, function: usize) -> f64;
}
