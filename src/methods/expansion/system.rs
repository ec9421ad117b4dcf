//! The linear system of a fit: from values at the nodes to coefficients, and back.
//!
//! A sum has two coefficients for each function: U = Σ_j c[2j] Re ψ_j + c[2j + 1] Im ψ_j.

use super::{
    functions::{Functions, Samples},
    tuning::CHOLESKY_RIDGE,
};
use crate::{
    green::{CauchyData, Harmonics, Nodes},
    numerics::linalg::{Block, Factorisation, LeastSquares, Matrix, add_multiply},
};

/// Where sums are added: to Re f, Im f, Re df and Im df. The last is the flux of the first.
pub(super) type Parts<'a> = [Option<&'a mut Matrix>; 4];

/// Every function at every node.
#[derive(Default)]
pub(super) struct Dense {
    pub samples: Samples,
    pub solver: LeastSquares,
    conjugates: Matrix,
}

impl Dense {
    /// The first `free` columns have no ridge. Returns false on a breakdown.
    pub fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        let mut factorise = |kind| self.solver.factorise(kind, (&self.samples.values).into(), free, ridge);
        (ridge >= CHOLESKY_RIDGE && factorise(Factorisation::Cholesky)) || factorise(Factorisation::Qr)
    }

    /// Fits each column of `right`.
    pub fn solve(&mut self, right: &Matrix, out: &mut Matrix) {
        self.solver.solve((&self.samples.values).into(), right, out);
    }

    /// Adds `factor` times the sum for each column of `coefficients`.
    fn add(&mut self, factor: f64, coefficients: &Matrix, out: Parts<'_>) {
        conjugate_coefficients(coefficients.into(), coefficients.rows(), &mut self.conjugates);
        for (part, out) in out.into_iter().enumerate() {
            let Some(out) = out else { continue };
            let samples = [&self.samples.values, &self.samples.steps][part / 2];
            add_multiply(out, factor, samples, [coefficients, &self.conjugates][part % 2]);
        }
    }

    pub fn subtract(&mut self, coefficients: &Matrix, from: &mut CauchyData) {
        self.add(-1.0, coefficients, [Some(&mut from.value), None, None, Some(&mut from.flux)]);
    }

    /// The sums, but for the holes' logarithms, which it moves from the `coefficients` to their own place.
    pub fn combine(&mut self, functions: &Functions, nodes: &Nodes, coefficients: &mut Matrix, out: &mut Harmonics) {
        take_logarithms(functions, coefficients, &mut out.logarithms);
        self.add(1.0, coefficients, zeros(nodes.rows(), coefficients.cols(), out));
    }
}

/// Makes f and df zeros of this shape.
pub(super) fn zeros(rows: usize, cols: usize, out: &mut Harmonics) -> Parts<'_> {
    let Harmonics { f: [re, im], df: [step_re, step_im], .. } = out;
    [re, im, step_re, step_im].map(|part| {
        part.reset(rows, cols);
        Some(part)
    })
}

/// Moves the amounts of the holes' logarithms to `out`, and leaves zeros.
pub(super) fn take_logarithms(functions: &Functions, coefficients: &mut Matrix, out: &mut Matrix) {
    out.reset(functions.logarithms().len(), coefficients.cols());
    swap_logarithms(functions, coefficients, out);
}

pub(super) fn swap_logarithms(functions: &Functions, coefficients: &mut Matrix, logarithms: &mut Matrix) {
    for function in 0..coefficients.cols() {
        for (hole, column) in functions.logarithms().enumerate() {
            std::mem::swap(&mut logarithms[(hole, function)], &mut coefficients[(column, function)]);
        }
    }
}

/// From the leading `rows` of the coefficients of Re f, those of Im f.
pub(super) fn conjugate_coefficients(coefficients: Block<'_>, rows: usize, out: &mut Matrix) {
    out.reshape(rows, coefficients.cols);
    for col in 0..coefficients.cols {
        for (out, pair) in out.col_mut(col).chunks_exact_mut(2).zip(coefficients.col(col).chunks_exact(2)) {
            (out[0], out[1]) = (-pair[1], pair[0]);
        }
    }
}
