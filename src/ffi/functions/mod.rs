//! Functions that the caller defines by a trace and a Laplacian.

pub(super) mod definition;
pub(super) mod integrals;
pub(super) mod kress;
mod values;

use super::arguments::{count, input};
use crate::{
    cell::MAX_POLYNOMIAL_DEGREE,
    numerics::poly::dimension,
    runtime::error::{Result, fail},
};

/// The coefficients of the polynomial called `name`.
unsafe fn coefficients<'a>(name: &str, degree: i32, pointer: *const f64) -> Result<&'a [f64]> {
    let degree = count("degree", degree)?;
    if degree > MAX_POLYNOMIAL_DEGREE {
        fail!(LimitExceeded, "the degree of {name} is {degree}; it must be from 0 to {MAX_POLYNOMIAL_DEGREE}");
    }
    unsafe { input(name, pointer, dimension(degree)) }
}

/// Writes to an array that the caller may have left out.
unsafe fn write_optional<T>(pointer: *mut T, values: impl Iterator<Item = T>) {
    if !pointer.is_null() {
        // SAFETY: the contract of this module.
        values.enumerate().for_each(|(index, value)| unsafe { pointer.add(index).write(value) });
    }
}
