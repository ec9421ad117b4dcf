//! Projectors onto polynomials, and their moments.

use super::fields::{MatrixArgument, matrix_call, operand_named};
use crate::{
    cell::{Cell, Estimated, Field, Mean},
    ffi::{arguments::count, handle::cq_cell, status::cq_status},
    numerics::linalg::Matrix,
    runtime::error::{Result, fail},
};

/// The energy projector keeps the mean over the vertices.
pub const CQ_MEAN_VERTICES: i32 = 0;
/// It keeps the mean over the boundary.
pub const CQ_MEAN_BOUNDARY: i32 = 1;
/// It keeps the mean over the cell.
pub const CQ_MEAN_CELL: i32 = 2;

fn mean_of(code: i32) -> Result<Mean> {
    match code {
        CQ_MEAN_VERTICES => Ok(Mean::Vertices),
        CQ_MEAN_BOUNDARY => Ok(Mean::Boundary),
        CQ_MEAN_CELL => Ok(Mean::Cell),
        _ => fail!(InvalidArgument, "mean is {code}; pass a CQ_MEAN_ constant"),
    }
}

/// Writes a matrix with a row for each monomial and a column for each unknown.
unsafe fn monomial_call(
    cell: *mut cq_cell,
    degree: i32,
    a: MatrixArgument,
    compute: impl FnOnce(&mut Cell, usize) -> Result<Estimated<Matrix>>,
) -> cq_status {
    let shape = |n| Ok((Field::<1>::coefficient_count(count("degree", degree)?)?, n));
    unsafe { matrix_call(cell, a, shape, |cell| compute(cell, count("degree", degree)?)) }
}

/// Writes a(k,j) = the integral of m_k (D phi_j), for the frame's monomials m_k; `operand` is `CQ_VALUE`, `CQ_DX`
/// or `CQ_DY`. `a` is `lda` by `ncols`, column-major, and at least (degree+1)(degree+2)/2 by N, for N unknowns;
/// `degree` is at most 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_moments(
    cell: *mut cq_cell,
    operand: i32,
    degree: i32,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe {
        monomial_call(cell, degree, (a, lda, ncols), |cell, degree| {
            cell.moments(operand_named("operand", operand)?, degree)
        })
    }
}

/// Writes a(k,j) = the integral of grad m_k . grad phi_j. `a` is `lda` by `ncols`, column-major, and at least
/// (degree+1)(degree+2)/2 by N, for N unknowns; `degree` is at most 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_energy_moments(
    cell: *mut cq_cell,
    degree: i32,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { monomial_call(cell, degree, (a, lda, ncols), Cell::energy_moments) }
}

/// Writes to column j the L2 projection of D phi_j, in the frame's monomials; `operand` is `CQ_VALUE`, `CQ_DX` or
/// `CQ_DY`. `a` is `lda` by `ncols`, column-major, and at least (degree+1)(degree+2)/2 by N, for N unknowns;
/// `degree` is at most 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_l2_projector(
    cell: *mut cq_cell,
    operand: i32,
    degree: i32,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe {
        monomial_call(cell, degree, (a, lda, ncols), |cell, degree| {
            cell.l2_projector(operand_named("operand", operand)?, degree)
        })
    }
}

/// Writes to column j the polynomial nearest to phi_j in energy, in the frame's monomials; `mean`, a `CQ_MEAN_`
/// constant, fixes its constant term. `a` is `lda` by `ncols`, column-major, and at least (degree+1)(degree+2)/2 by
/// N, for N unknowns; `degree` is at most 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_energy_projector(
    cell: *mut cq_cell,
    mean: i32,
    degree: i32,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe {
        monomial_call(cell, degree, (a, lda, ncols), |cell, degree| cell.energy_projector(mean_of(mean)?, degree))
    }
}
