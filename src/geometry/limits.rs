//! The limits on a cell's geometry, and the level of rounding in it. They are chosen, unless a reason is given.

use std::fmt::Display;

use num_complex::Complex64;

use crate::runtime::error::{Result, fail};

/// The most edges that a cell may have, those of its holes included.
pub(crate) const MAX_EDGES: usize = 1024;
/// The most sides that one curve may be cut into.
pub(super) const MAX_PIECES: usize = 1024;
/// The most sides of a cell.
pub(super) const MAX_SIDES: usize = 4096;
pub(super) const MAX_SPLINE_DEGREE: usize = 15;
pub(super) const MAX_CONTROL_POINTS: usize = 4096;

/// Between these sizes, fourth powers of lengths neither overflow nor underflow.
const MAX_COORDINATE: f64 = 1e50;
pub(super) const MIN_SIZE: f64 = 1e-50;
/// The least distance between the ends of a side, relative to the size of the cell.
pub(super) const MIN_CHORD: f64 = 1e-18;

/// A gap between edges is closed if it is below this share of the coordinates.
pub(super) const GAP_ROUNDING: f64 = 64.0 * f64::EPSILON;
/// Points that the caller has computed may be off by this share of their coordinates.
pub(super) const COORDINATE_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Refuses NaN, infinity and coordinates past the limit.
#[inline]
pub(crate) fn checked_point(name: impl Display, [x, y]: [f64; 2]) -> Result<Complex64> {
    if x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE {
        return Ok(Complex64::new(x, y));
    }
    if x.is_finite() && y.is_finite() {
        fail!(
            LimitExceeded,
            "{name} is ({x:e}, {y:e}), past the limit of {MAX_COORDINATE:e}; change the unit of length"
        );
    }
    fail!(NotFinite, "{name} is ({x}, {y}); pass finite numbers")
}
