//! The eigenvectors of a symmetric matrix.

use faer::{
    Mat, Par,
    diag::Diag,
    linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch},
};

use super::{Matrix, View, scratch::Scratch};

/// Orthonormal columns, by increasing eigenvalue. Reads the lower triangle; gives none if the iteration fails.
pub(crate) fn symmetric_eigenvectors(matrix: View<'_>) -> Option<Matrix> {
    let order = matrix.nrows();
    let (mut values, mut vectors, mut scratch) = (Diag::zeros(order), Mat::zeros(order, order), Scratch::default());
    let need = self_adjoint_evd_scratch::<f64>(order, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    self_adjoint_evd(
        matrix,
        values.as_mut(),
        Some(vectors.as_mut()),
        Par::Seq,
        scratch.stack(need),
        Default::default(),
    )
    .ok()?;
    let mut columns = Matrix::zeros(order, order);
    columns.view_mut().copy_from(&vectors);
    Some(columns)
}
