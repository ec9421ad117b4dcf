//! Cholesky's method in place, on any view.

use faer::{
    Par,
    linalg::{
        cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch},
        triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place},
    },
};

use super::{View, ViewMut, scratch::Scratch};

/// The memory that factorisations reuse.
#[derive(Default)]
pub(crate) struct Cholesky(Scratch);

impl Cholesky {
    /// Replaces the lower triangle of LLᵀ by L. Returns false if the matrix is not positive.
    pub fn factorise(&mut self, matrix: ViewMut<'_>) -> bool {
        let stack = self.0.stack(cholesky_in_place_scratch::<f64>(matrix.nrows(), Par::Seq, Default::default()));
        cholesky_in_place(matrix, Default::default(), Par::Seq, stack, Default::default()).is_ok()
    }
}

/// `right = L⁻¹ right`, for the lower triangle L of `factor`.
pub(crate) fn solve_lower(factor: View<'_>, right: ViewMut<'_>) {
    solve_lower_triangular_in_place(factor, right, Par::Seq);
}

/// `right = L⁻ᵀ right`.
pub(crate) fn solve_lower_transposed(factor: View<'_>, right: ViewMut<'_>) {
    solve_upper_triangular_in_place(factor.transpose(), right, Par::Seq);
}
