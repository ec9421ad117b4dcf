//! The constants that decide what the fallback certifies.
//!
//! The estimate of an integral is the distance between two levels. That bounds the error of the finer one as long as
//! each level at least halves the error (the saturation assumption), and misses only the rounding that both share. So
//! the constants here make a level finer than the last, keep the convergence geometric, or estimate that rounding.
//!
//! None is a proved bound. The evidence for them is in `docs/reference/accuracy.md`: the campaign on random cells, and
//! the reference matrices of an outside code. Run both after changing anything here.

/// The error of a point value, over its change from the level before: a bound if a level leaves at most 4/5 of it. It
/// falls at half the rate of an integral's, and was observed to be 1.4 times the change at the mouth of a needle.
pub(super) const POINTWISE: f64 = 4.0;

/// Every level adds a layer at each corner whose exponent λ is below this. At a milder one a higher degree serves as
/// well, since the squared error of degree p falls as p^(−4λ). Where the line is drawn is a choice.
pub(super) const MILD_EXPONENT: f64 = 4.0;
/// The least (|c − a| + |c − b|)/|b − a| for an edge ab and a singular point c. By Bernstein's theorem the error of
/// degree p on the edge falls like ρ⁻ᵖ, where (ρ + 1/ρ)/2 is this ratio: by 2.6 for each degree.
pub(super) const SEPARATION: f64 = 1.5;
/// The remainder at which a curved element counts as holding the problem's polynomials. It enters the matrices
/// squared, so far below rounding.
pub(super) const POLYNOMIAL_REMAINDER: f64 = 1e-10;

/// Gauss points in each direction beyond an element's degree. One is exact on a straight element. The second, for the
/// rational integrands of a curved one, is a choice: the rule grows with each level, so their distance shows its error.
pub(super) fn extra_rule_order(is_curved: bool) -> usize {
    if is_curved { 2 } else { 1 }
}

/// Gauss points beyond the degree, for projecting on an edge. A choice, whose error shows in the same way.
pub(super) const EXTRA_PROJECTION_POINTS: usize = 3;

/// Samples of a general trace on one span. The last third of their Legendre coefficients must be negligible, so that
/// two levels do not agree by both missing a feature. A choice: no number of samples is a guarantee.
pub(super) const TRACE_SAMPLES: usize = 15;

/// A negligible coefficient of a trace with this range. Errors of traces count squared, so it is a tenth of the root of
/// the tolerance, or of 1e-8 if that is less. The floor on the range is for traces that are nearly constant.
pub(super) fn negligible_coefficient(tolerance: f64, [low, high]: [f64; 2]) -> f64 {
    0.1 * tolerance.min(1e-8).sqrt() * (high - low).max(1e-3 * high.abs())
}

/// The factor by which an energy may cancel in the elimination before it is summed again from gradients. Between its
/// limits it keeps ε times that factor at a fiftieth of the tolerance. The limits are empirical, from needles.
pub(super) fn tolerable_cancellation(tolerance: f64) -> f64 {
    (1e14 * tolerance).clamp(300.0, 1e4)
}

/// The factor by which curved elements of this aspect ratio magnify the rounding of the traces. An observed margin,
/// from thin lenses (`tests/hard_cells.rs`).
pub(super) fn curved_amplification(aspect: f64, degree: usize) -> f64 {
    1.25 * (aspect * (degree as f64).powi(2).min(4.0 * degree as f64))
}

/// The factor on the cancellation in an energy, where a curve has rounded the traces on each wall in its own way. An
/// observed margin, from thin lenses at degree 1 (`tests/thin_cells.rs`).
pub(super) const CURVED_CANCELLATION: f64 = 3.0;

/// A corner of less than this angle is the tip of a horn. Chosen.
pub(super) const HORN_ANGLE: f64 = 1e-3;

/// The most of a function's energy that lies within this share of a horn from its tip. Derived: the density along it
/// is bounded there, and a trace of degree m has its features within 1/m² of an end. The 8 is a margin.
pub(super) fn share_of_energy(share_of_horn: f64, degree: usize) -> f64 {
    (8.0 * (degree * degree) as f64 * share_of_horn).min(1.0)
}

/// The error that all levels share, over the largest magnification of rounding. An observed margin.
pub(super) const ROUNDING: f64 = 0.25 * f64::EPSILON;
/// The least magnification for values, moments and masses. By the maximum principle the rounding of a trace does not
/// grow inside, however thin the cell. Chosen, for the sums over the shapes and the elements.
pub(super) const VALUE_ROUNDING: f64 = 16.0;
