//! The constants that decide which traces are accepted, and the error that their interpolants add to an estimate.
//! Sizes are relative to the largest value of the function.
//!
//! "Chosen" marks a value for which no bound or measurement is on record.

/// The degree on each panel. Observed: it resolves the powers from 0.1 to 20 to 1e-15, in the test of `graded.rs`.
pub(super) const DEGREE: usize = 24;
/// The panels reach the distance 2^−(2^`LEVELS`). Bound: r^0.1 is there below `LARGEST_JUMP`.
pub(super) const LEVELS: usize = 8;
/// The error of a panel is the sum of this many last coefficients. Chosen, as two of each parity.
pub(super) const TAIL_TERMS: usize = 4;

/// The error that sampling aims at. Chosen a little above the rounding of a callback.
pub(super) const SAMPLING_TARGET: f64 = 4e-15;
/// Sampling weighs an error by this power of the distance from the corner. Chosen; the estimate takes the true one.
pub(super) const SAMPLING_EXPONENT: f64 = 0.25;
/// Bound: a corner of angle α ≤ 2π gives the functions no exponent below π/α.
pub(super) const LOWEST_CORNER_EXPONENT: f64 = 0.5;

/// An error below this, times the range of the trace and the cell's distance from the origin, may be the rounding of
/// the coordinates. Chosen; it only spares refinement, and the error joins the estimate.
pub(super) const COORDINATE_NOISE: f64 = 16.0 * f64::EPSILON;

/// A trace loses its constant if that is this many times its range. Bound: the rest is then at most a quarter of the
/// function, so the errors of its square and of its mean add up to less than one tolerance.
pub(super) const DOMINANT_CONSTANT: f64 = 4.0;
/// A trace whose error is above this share of its range is taken for a constant, with its range as the error. Chosen.
pub(super) const MERE_NOISE: f64 = 1e-2;
/// The energy of the noise in a trace, over the square of its size. No method can do better than that, so none is
/// asked to. Chosen, as about the number of samples that differ.
pub(super) const NOISE_ENERGY: f64 = 1e3;

/// The most by which two edges may disagree at their vertex. Chosen; a smaller jump joins the estimate.
pub(super) const LARGEST_JUMP: f64 = 1e-7;
/// An error of the interpolant above this is taken for a jump inside the edge. Chosen; a smaller one joins the estimate.
pub(super) const LARGEST_ERROR: f64 = 1e-3;
/// Deeper than this, a trace that is computed from rounded coordinates may be a staircase, and is not refused. Chosen.
pub(super) const ROUNDED_DEPTH: f64 = 20.0;
