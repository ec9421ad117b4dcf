//! Forms and loads.

use std::ffi::c_void;

use super::fields::{MatrixArgument, callback, cq_field, operand_named, polynomial, require_room};
use crate::{
    cell::{Cell, Estimated},
    ffi::{
        arguments::{MatrixOutput, require_pointer, write},
        handle::{cq_cell, with_cell},
        status::cq_status,
    },
    numerics::linalg::Matrix,
    runtime::error::Result,
};

/// Copies out a matrix with `components` rows and columns for each unknown. The array is checked before any work.
unsafe fn lent_call(
    cell: *mut cq_cell,
    (a, lda, ncols): MatrixArgument,
    components: usize,
    compute: impl FnOnce(&mut Cell) -> Result<Estimated<&Matrix>>,
) -> cq_status {
    let work = |cell: &mut Cell| {
        let size = components * cell.num_dofs()?;
        let output = unsafe { MatrixOutput::new("a", a, lda, ncols, (size, size)) }?;
        compute(cell)?.map(|matrix| output.write(matrix)).certified()
    };
    unsafe { with_cell(cell, work) }
}

/// The same for a load.
unsafe fn load_call(
    cell: *mut cq_cell,
    b: *mut f64,
    nb: i32,
    compute: impl FnOnce(&mut Cell) -> Result<Estimated<&[f64]>>,
) -> cq_status {
    let work = |cell: &mut Cell| {
        require_pointer("b", b)?;
        require_room("nb", nb, cell.num_dofs()?)?;
        compute(cell)?.try_map(|load| unsafe { write("b", b, load) })?.certified()
    };
    unsafe { with_cell(cell, work) }
}

/// Writes a(i,j) = the integral of c (D_test phi_i)(D_trial phi_j), where `test` and `trial` are `CQ_VALUE`,
/// `CQ_DX` or `CQ_DY`. `c[(degree+1)(degree+2)/2]` holds the coefficients of the frame's monomials 1, x, y, x^2,
/// xy, y^2, ..., and `degree` is at most 8. Forms are certified to 100 times the tolerance. `a` is `lda` by
/// `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_form(
    cell: *mut cq_cell,
    test: i32,
    trial: i32,
    degree: i32,
    c: *const f64,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe {
        lent_call(cell, (a, lda, ncols), 1, |cell| {
            cell.lend_form(operand_named("test", test)?, operand_named("trial", trial)?, polynomial(degree, c)?)
        })
    }
}

/// `cq_local_form` for the L2 projection of a callback with one component onto the polynomials of `degree`, at most
/// 8. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_form_fn(
    cell: *mut cq_cell,
    test: i32,
    trial: i32,
    degree: i32,
    f: cq_field,
    context: *mut c_void,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe {
        lent_call(cell, (a, lda, ncols), 1, |cell| {
            cell.lend_form(operand_named("test", test)?, operand_named("trial", trial)?, callback(degree, f, context)?)
        })
    }
}

/// Writes a(i,j) = the integral of grad phi_i . A grad phi_j. `c[3 (degree+1)(degree+2)/2]` holds the polynomials
/// Axx, Axy and Ayy, one after another. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_diffusion(
    cell: *mut cq_cell,
    degree: i32,
    c: *const f64,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 1, |cell| cell.lend_diffusion(polynomial(degree, c)?)) }
}

/// `cq_local_diffusion` for the L2 projection of a callback with 3 components onto the polynomials of `degree`, at
/// most 8. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_diffusion_fn(
    cell: *mut cq_cell,
    degree: i32,
    f: cq_field,
    context: *mut c_void,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 1, |cell| cell.lend_diffusion(callback(degree, f, context)?)) }
}

/// Writes a(i,j) = the integral of phi_i b . grad phi_j. `c[2 (degree+1)(degree+2)/2]` holds the polynomials bx and
/// by, one after another. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_advection(
    cell: *mut cq_cell,
    degree: i32,
    c: *const f64,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 1, |cell| cell.lend_advection(polynomial(degree, c)?)) }
}

/// `cq_local_advection` for the L2 projection of a callback with 2 components onto the polynomials of `degree`, at
/// most 8. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_advection_fn(
    cell: *mut cq_cell,
    degree: i32,
    f: cq_field,
    context: *mut c_void,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 1, |cell| cell.lend_advection(callback(degree, f, context)?)) }
}

/// Writes the matrix of -div(A grad u) + b . grad u + c u, with a row for each test function. `c[6
/// (degree+1)(degree+2)/2]` holds the polynomials Axx, Axy, Ayy, bx, by and c, one after another. Those that are
/// zero cost nothing. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_operator(
    cell: *mut cq_cell,
    degree: i32,
    c: *const f64,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 1, |cell| cell.lend_operator(polynomial(degree, c)?)) }
}

/// `cq_local_operator` for the L2 projection of a callback with 6 components onto the polynomials of `degree`, at
/// most 8. `a` is `lda` by `ncols`, column-major, and at least N by N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_operator_fn(
    cell: *mut cq_cell,
    degree: i32,
    f: cq_field,
    context: *mut c_void,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 1, |cell| cell.lend_operator(callback(degree, f, context)?)) }
}

/// Writes the stiffness of plane elasticity; unknowns 2i and 2i+1 are the x and y displacements of phi_i. `c[6
/// (degree+1)(degree+2)/2]` holds the polynomials D11, D12, D13, D22, D23 and D33 of the symmetric D in (sxx, syy,
/// sxy) = D (exx, eyy, 2 exy), one after another. `a` is `lda` by `ncols`, column-major, and at least 2N by 2N, for
/// N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_elasticity(
    cell: *mut cq_cell,
    degree: i32,
    c: *const f64,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 2, |cell| cell.lend_elasticity(polynomial(degree, c)?)) }
}

/// `cq_local_elasticity` for the L2 projection of a callback with 6 components onto the polynomials of `degree`, at
/// most 8. `a` is `lda` by `ncols`, column-major, and at least 2N by 2N, for N unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_elasticity_fn(
    cell: *mut cq_cell,
    degree: i32,
    f: cq_field,
    context: *mut c_void,
    a: *mut f64,
    lda: i32,
    ncols: i32,
) -> cq_status {
    unsafe { lent_call(cell, (a, lda, ncols), 2, |cell| cell.lend_elasticity(callback(degree, f, context)?)) }
}

/// Writes b(i) = the integral of c phi_i, for the polynomial `c[(degree+1)(degree+2)/2]`. `b[nb]` has room for
/// every unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_load(
    cell: *mut cq_cell,
    degree: i32,
    c: *const f64,
    b: *mut f64,
    nb: i32,
) -> cq_status {
    unsafe { load_call(cell, b, nb, |cell| cell.lend_load(polynomial(degree, c)?)) }
}

/// `cq_local_load` for the L2 projection of a callback with one component onto the polynomials of `degree`, at most
/// 8. `b[nb]` has room for every unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_local_load_fn(
    cell: *mut cq_cell,
    degree: i32,
    f: cq_field,
    context: *mut c_void,
    b: *mut f64,
    nb: i32,
) -> cq_status {
    unsafe { load_call(cell, b, nb, |cell| cell.lend_load(callback(degree, f, context)?)) }
}
