//! The constants in the bound on the error of a copy. The most that it may add is `COPY_ERROR_LIMIT`.
//!
//! "Chosen" marks a value for which no bound or measurement is on record.

/// The rounding in local coordinates, which a measured displacement may hide. Bound: ε for each of the two cells.
pub(super) const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// The samples of the tangent on a side that is neither a line nor a circular arc. Bound: its series has 32 terms.
pub(super) const TANGENTS_OF_A_SERIES: usize = 33;

/// The displacement of a side for a unit difference in its sampled tangents. Bound: no point is more than half a side
/// from a corner, and between the Lobatto points a polynomial is at most about three times larger than at them.
pub(super) const DISPLACEMENT_PER_TANGENT: f64 = 1.5;

/// Two traces that differ by more than this share of their size are different functions. Chosen; a smaller difference
/// joins the estimate.
pub(super) const SAME_TRACE: f64 = 1e-9;

/// Caps the steepness: Poincaré's constant times the largest ‖∇φ‖/‖φ‖. A function at a tiny edge has a large gradient
/// for its size, but its perturbation is confined likewise, and their ratio grows as the logarithm of the edge. Chosen.
pub(super) const LARGEST_STEEPNESS: f64 = 25.0;

/// j₀,₁ of the Faber–Krahn inequality, rounded down so that it stays a bound.
pub(super) const FIRST_BESSEL_ZERO: f64 = 2.4048;

/// A smaller feature is as good as zero. Bound: `ROUNDING` over it exceeds `COPY_ERROR_LIMIT`.
pub(super) const NEGLIGIBLE_FEATURE: f64 = 1e-6;

/// A span of a curved side counts as straight when it covers at most this share of the parameter. Chosen.
pub(super) const WIDEST_SPAN: f64 = 0.25;
/// It must also stay within this share of its length from its chord. Chosen.
pub(super) const FLAT_DEVIATION: f64 = 0.125;

/// A shape that missed the tolerance serves copies up to this multiple of its estimate, with the warning. Chosen.
pub(super) const UNCERTIFIED_GROWTH: f64 = 2.0;

/// The error of a weighted form over that of the matrices, for the same displacement. Bound: a strain L changes the
/// area by 2L, each derivative by L and each function by 2L, which is 8L where the matrices count at least 6L.
pub(super) const STRAIN_OF_FORMS: f64 = 4.0 / 3.0;

/// The samples of a curved side that find the box around a shape, and so the largest value of each monomial. Chosen.
pub(super) const SAMPLES_OF_EXTENT: usize = 32;
