//! The constants that decide what is certified on a thin cell. The random campaign tests them.

/// A corner's layer is at most this times exp(−π depth) times the function's norm on the cap. Derived: √2 for its
/// reflection at the cut, and exp(0.35 π) for a side that reaches into the channel as far as `CLEARANCE` lets it.
pub(super) const LAYER: f64 = 4.5;
/// No other side may be within this many thicknesses of the middle of a channel. Chosen just above one half.
pub(super) const CLEARANCE: f64 = 0.55;
/// The depth, in thicknesses, at which that is first tested. Chosen so that a square end passes.
pub(super) const FIRST_STEP: f64 = 0.6;
/// The modes that a band lacks count as this many of its last ones. Two, since symmetry may remove every other one.
pub(super) const TAIL_MODES: usize = 2;
/// The error of a predicted cut that is left, over its correction. Derived: a wrong prediction is a sum of layers,
/// and the first two modes leave 12% of the energy norm of sin πt and 37% of that of sin 2πt.
pub(super) const UNCORRECTED: f64 = 0.5;
/// The modes of a cut that correct its prediction.
pub(super) const FREE_MODES: usize = 2;
/// The metric of a band is resolved to this power of the tolerance. A Gauss rule doubles the power. Chosen.
pub(super) const METRIC_POWER: f64 = 0.7;
/// The Gauss points that a band has beyond its degree, in each direction. Chosen: one for products, one for the metric.
pub(super) const SPARE_POINTS: usize = 2;
/// The relative rounding of the sums over a band. Chosen.
pub(super) const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The rounding of a polynomial or a thickness, over the sum of the sizes of its terms. Chosen.
pub(super) const TERM_ROUNDING: f64 = 2.0 * f64::EPSILON;
/// The parts must add up to the area of the cell within this share. Chosen: it finds a wrong slicing, not a small error.
pub(super) const AREA_MISMATCH: f64 = 1e-6;
