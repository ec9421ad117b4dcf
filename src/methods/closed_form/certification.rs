//! The constants in the estimates of the closed form.

/// The rounding in one entry, where nothing cancels. Chosen; `tests/closed_forms.rs` holds needles to it.
pub(super) const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The error of an integral for a unit strain ε of a near-rectangle. Bound: the harmonic functions differ from the
/// mapped bilinear ones by 2ε in energy, and by 2.3ε in L² through Poincaré's inequality; a product has twice that.
pub(super) const INTEGRAL_PER_STRAIN: f64 = 5.0;

/// The same for a value. Bound: the map moves no point by more than 2ε widths, so the mapped function is within 4ε of
/// the rectangle's own, which is harmonic. By the maximum principle, so is the true function.
pub(super) const VALUE_PER_STRAIN: f64 = 8.0;
