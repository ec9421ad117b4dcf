//! The stiffness and mass matrices.

use super::{
    arguments::{MatrixOutput, write},
    handle::{cq_cell, with_cell},
    status::cq_status,
};
use crate::{
    cell::{Cell, Estimated, Method},
    numerics::linalg::Matrix,
    runtime::error::Result,
};

/// A formula, for triangles and rectangles at degree 1.
pub const CQ_METHOD_CLOSED_FORM: i32 = 0;
/// The expansion in analytic functions, with sums over the boundary.
pub const CQ_METHOD_EXPANSION: i32 = 1;
/// The Nystrom method of Ovall and Reynolds.
pub const CQ_METHOD_KRESS: i32 = 2;
/// The fallback for cells that sums over the boundary cannot certify.
pub const CQ_METHOD_FALLBACK: i32 = 3;
/// A copy of an earlier cell of the same shape.
pub const CQ_METHOD_CACHED: i32 = 4;
/// The conformal map of a cell without holes, or of the ends of a thin cell.
pub const CQ_METHOD_CONFORMAL: i32 = 5;

/// Writes a matrix with a row and a column for each unknown.
unsafe fn element_matrix(
    cell: *mut cq_cell,
    a: *mut f64,
    lda: i32,
    ncols: i32,
    compute: impl FnOnce(&mut Cell) -> Result<Estimated<&Matrix>>,
) -> cq_status {
    let work = |cell: &mut Cell| {
        let n = cell.num_dofs()?;
        let output = unsafe { MatrixOutput::new("a", a, lda, ncols, (n, n)) }?;
        compute(cell)?.map(|matrix| output.write(matrix)).certified()
    };
    unsafe { with_cell(cell, work) }
}

/// Validates the cell and writes its number of unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_num_dofs(cell: *mut cq_cell, n: *mut i32) -> cq_status {
    unsafe { with_cell(cell, |cell| write("n", n, &[cell.num_dofs()? as i32])) }
}

/// Writes the integrals of grad phi_i . grad phi_j to the leading block of the column-major `lda` by `ncols` array `a`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_stiffness(cell: *mut cq_cell, a: *mut f64, lda: i32, ncols: i32) -> cq_status {
    unsafe { element_matrix(cell, a, lda, ncols, Cell::stiffness) }
}

/// Writes the integrals of phi_i phi_j to the leading block of the column-major `lda` by `ncols` array `a`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_mass(cell: *mut cq_cell, a: *mut f64, lda: i32, ncols: i32) -> cq_status {
    unsafe { element_matrix(cell, a, lda, ncols, Cell::mass) }
}

/// Writes the estimated error of stiffness and mass, in the measure of the tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_error_estimate(cell: *mut cq_cell, estimate: *mut f64) -> cq_status {
    unsafe { with_cell(cell, |cell| write("estimate", estimate, &[cell.error_estimate()?])) }
}

/// Writes the `CQ_METHOD_` constant of the method that gives this cell's stiffness and mass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_get_method(cell: *mut cq_cell, method: *mut i32) -> cq_status {
    let work = |cell: &mut Cell| {
        let code = match cell.method()? {
            Method::ClosedForm => CQ_METHOD_CLOSED_FORM,
            Method::Expansion => CQ_METHOD_EXPANSION,
            Method::Kress => CQ_METHOD_KRESS,
            Method::Fallback => CQ_METHOD_FALLBACK,
            Method::Cached => CQ_METHOD_CACHED,
            Method::Conformal => CQ_METHOD_CONFORMAL,
        };
        unsafe { write("method", method, &[code]) }
    };
    unsafe { with_cell(cell, work) }
}
