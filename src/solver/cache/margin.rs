//! How much tighter a kept shape is solved, to leave room for the error of its copies.
//!
//! These constants set only how often the cache serves, and what a miss costs. They are chosen: `tests/cache.rs` checks
//! that turned copies are served.

/// The methods are not asked for more than this on account of the cache.
const TIGHTEST_TOLERANCE: f64 = 1e-13;
/// Up to degree 2 no bubbles mix.
const MARGIN_TO_DEGREE_2: f64 = 2.0;
/// Bubbles mix when they turn, and their errors add up.
const MARGIN_AT_DEGREE_3: f64 = 8.0;
/// Above degree 3, the margin is the one that reaches a tolerance, within a range.
struct Margin {
    /// A tighter one would send ordinary cells to the fallback.
    tolerance: f64,
    range: [f64; 2],
}
const MARGIN_AT_DEGREE_4: Margin = Margin { tolerance: 3e-12, range: [32.0, 256.0] };
const MARGIN_FROM_DEGREE_5: Margin = Margin { tolerance: 5e-13, range: [32.0, 4096.0] };
/// The monomials of a weight add up their errors too.
const MARGIN_OF_WEIGHTS: f64 = 4.0;

pub(super) fn tolerance_of_kept_integrals(degree: usize, tolerance: f64) -> f64 {
    (tolerance_of_kept_shape(degree, tolerance) / MARGIN_OF_WEIGHTS).max(TIGHTEST_TOLERANCE).min(tolerance)
}

pub(super) fn tolerance_of_kept_shape(degree: usize, tolerance: f64) -> f64 {
    let within = |margin: Margin| (tolerance / margin.tolerance).clamp(margin.range[0], margin.range[1]);
    let margin = match degree {
        ..=2 => MARGIN_TO_DEGREE_2,
        3 => MARGIN_AT_DEGREE_3,
        4 => within(MARGIN_AT_DEGREE_4),
        _ => within(MARGIN_FROM_DEGREE_5),
    };
    (tolerance / margin).max(TIGHTEST_TOLERANCE).min(tolerance)
}
