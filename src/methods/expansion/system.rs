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

pub(super) trait System {
    /// The first `free` columns have no ridge. Returns false on a breakdown.
    fn factorise(&mut self, free: usize, ridge: f64) -> bool;

    /// Fits each column of `right`.
    fn solve(&mut self, nodes: &Nodes, right: &Matrix, out: &mut Matrix);

    /// Adds `factor` times the sum for each column of `coefficients`.
    fn add(&mut self, nodes: &Nodes, factor: f64, coefficients: &Matrix, out: Parts<'_>);

    /// Of one sum, as in [`LeastSquares::noise_and_penalty`].
    fn noise_and_penalty(&self, coefficients: &[f64]) -> [f64; 2];

    fn subtract(&mut self, nodes: &Nodes, coefficients: &Matrix, from: &mut CauchyData) {
        self.add(nodes, -1.0, coefficients, [Some(&mut from.value), None, None, Some(&mut from.flux)]);
    }

    /// The sums, but for the holes' logarithms, which it moves from the `coefficients` to their own place.
    fn combine(&mut self, functions: &Functions, nodes: &Nodes, coefficients: &mut Matrix, out: &mut Harmonics) {
        out.logarithms.reshape(functions.logarithms().len(), coefficients.cols());
        for function in 0..coefficients.cols() {
            for (hole, column) in functions.logarithms().enumerate() {
                out.logarithms[(hole, function)] = std::mem::take(&mut coefficients[(column, function)]);
            }
        }
        let Harmonics { f: [re, im], df: [step_re, step_im], .. } = out;
        let mut parts = [re, im, step_re, step_im];
        parts.iter_mut().for_each(|part| part.reset(nodes.rows(), coefficients.cols()));
        self.add(nodes, 1.0, coefficients, parts.map(Some));
    }
}

/// Every function at every node.
#[derive(Default)]
pub(super) struct Dense {
    pub samples: Samples,
    pub solver: LeastSquares,
    conjugates: Matrix,
}

impl System for Dense {
    fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        let mut factorise = |kind| self.solver.factorise(kind, (&self.samples.values).into(), free, ridge);
        (ridge >= CHOLESKY_RIDGE && factorise(Factorisation::Cholesky)) || factorise(Factorisation::Qr)
    }

    fn solve(&mut self, _: &Nodes, right: &Matrix, out: &mut Matrix) {
        self.solver.solve((&self.samples.values).into(), right, out);
    }

    fn add(&mut self, _: &Nodes, factor: f64, coefficients: &Matrix, out: Parts<'_>) {
        conjugate_coefficients(coefficients.into(), coefficients.rows(), &mut self.conjugates);
        for (part, out) in out.into_iter().enumerate() {
            let Some(out) = out else { continue };
            let samples = [&self.samples.values, &self.samples.steps][part / 2];
            add_multiply(out, factor, samples, [coefficients, &self.conjugates][part % 2]);
        }
    }

    fn noise_and_penalty(&self, coefficients: &[f64]) -> [f64; 2] {
        self.solver.noise_and_penalty(coefficients)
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
