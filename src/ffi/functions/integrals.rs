//! Integrals of functions and of polynomials.

use super::coefficients;
use crate::{
    cell::{Cell, Estimated},
    ffi::{
        arguments::{count, require_pointer, write},
        handle::{cq_cell, with_cell},
        status::cq_status,
    },
    runtime::error::Result,
};

unsafe fn integral_call(
    cell: *mut cq_cell,
    integral: *mut f64,
    compute: impl FnOnce(&mut Cell) -> Result<Estimated<f64>>,
) -> cq_status {
    let work = |cell: &mut Cell| {
        require_pointer("integral", integral)?;
        // SAFETY: the contract of this module.
        compute(cell)?.map(|value| unsafe { integral.write(value) }).certified()
    };
    unsafe { with_cell(cell, work) }
}

/// Writes the integral of a polynomial over the cell to `integral[1]`, without any solve.
/// `r[(degree+1)(degree+2)/2]` holds the coefficients of the frame's monomials 1, x, y, x^2, xy, ...; degree <= 20.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_integrate_polynomial(
    cell: *mut cq_cell,
    degree: i32,
    r: *const f64,
    integral: *mut f64,
) -> cq_status {
    unsafe { integral_call(cell, integral, |cell| cell.polynomial_integral(coefficients("r", degree, r)?)) }
}

/// Writes the integral of v w to `integral[1]`, for two numbers that `cq_add_function` gave.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_l2_product(cell: *mut cq_cell, v: i32, w: i32, integral: *mut f64) -> cq_status {
    unsafe { integral_call(cell, integral, |cell| cell.l2_product(count("v", v)?, count("w", w)?)) }
}

/// Writes the integral of grad v . grad w to `integral[1]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_h1_product(cell: *mut cq_cell, v: i32, w: i32, integral: *mut f64) -> cq_status {
    unsafe { integral_call(cell, integral, |cell| cell.h1_product(count("v", v)?, count("w", w)?)) }
}

/// Writes the integral of v r to `integral[1]`, for a polynomial `r[(degree+1)(degree+2)/2]` as in
/// `cq_integrate_polynomial`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_function_moment(
    cell: *mut cq_cell,
    v: i32,
    degree: i32,
    r: *const f64,
    integral: *mut f64,
) -> cq_status {
    unsafe { integral_call(cell, integral, |cell| cell.function_moment(count("v", v)?, coefficients("r", degree, r)?)) }
}

/// Writes to `estimate[1]` the estimated error of the products of all the functions, in the measure of the tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_function_error_estimate(cell: *mut cq_cell, estimate: *mut f64) -> cq_status {
    unsafe { with_cell(cell, |cell| write("estimate", estimate, &[cell.function_error_estimate()?])) }
}
