//! Functions along the boundary. Each matrix has a row for each padded node and a column for each function.

use crate::{
    green::Nodes,
    numerics::{
        linalg::{Matrix, add_inner_products},
        poly::{MAX_ROWS, Poly},
        simd::{Lanes, kernel},
    },
};

/// What a method hands to the forms: harmonic functions U = Re f + Σ_k a_k ln|z − q_k|, with f analytic in the cell
/// and q_k the hole points.
///
/// A bubble is P + U, where P is its particular solution and U has the trace −P.
#[derive(Default)]
pub(crate) struct Harmonics {
    /// Re f and Im f.
    pub f: [Matrix; 2],
    /// The real and imaginary parts of f′ dz. The second is the flux ∂(Re f)/∂n ds.
    pub df: [Matrix; 2],
    /// The a_k: a row for each hole.
    pub logarithms: Matrix,
}

/// Values u and fluxes ∂u/∂n ds: what Green's identities need.
#[derive(Default)]
pub(crate) struct CauchyData {
    pub value: Matrix,
    pub flux: Matrix,
}

impl CauchyData {
    pub fn reset(&mut self, rows: usize, cols: usize) {
        self.value.reset(rows, cols);
        self.flux.reset(rows, cols);
    }

    /// Adds `factor` times a polynomial to one column.
    pub fn add_polynomial(&mut self, col: usize, factor: f64, poly: &Poly, nodes: &Nodes) {
        add_polynomial(factor, poly, nodes, self.value.col_mut(col), self.flux.col_mut(col));
    }

    /// out[i, j] += ∮ (v_j ∂u_i/∂n − u_i ∂v_j/∂n) ds = ∫ (v_j Δu_i − u_i Δv_j), for u in `self` and v in `other`.
    pub fn add_green(&self, other: &Self, out: &mut Matrix) {
        add_inner_products(out, 1.0, &self.flux, &other.value);
        add_inner_products(out, -1.0, &self.value, &other.flux);
    }
}

kernel! {
    fn add_polynomial<S>(simd, factor: f64, poly: &Poly, nodes: &Nodes, value: &mut [f64], flux: &mut [f64]) {
        let mut room = [0; MAX_ROWS];
        let lengths = poly.row_lengths(&mut room);
        for at in Lanes::<S>::steps(nodes.rows()) {
            let ([(p, gradient)], dz) = (poly.with_gradient_at(lengths, [nodes.z_at(simd, at)]), nodes.dz_at(simd, at));
            (p * factor + Lanes::load(simd, value, at)).store(value, at);
            ((gradient.re * dz.im - gradient.im * dz.re) * factor + Lanes::load(simd, flux, at)).store(flux, at);
        }
    }
}
