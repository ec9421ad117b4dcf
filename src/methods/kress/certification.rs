//! The constants that decide the accuracy of the Kress engine, and its estimate.
//!
//! "Chosen" marks a value for which no bound or measurement is on record.

/// The estimate is this times the distance from the result of another n. Bound: it holds if doubling n at least halves
/// the error.
pub(super) const ESTIMATE_FACTOR: f64 = 2.0;

/// The estimate doubles the nodes if that gives no more than these, and halves them otherwise. Chosen for the memory:
/// their matrix takes 0.5 GB.
pub(super) const MAX_DOUBLED_NODES: usize = 8192;

/// The residual that GMRES must reach, relative to the right-hand side. Chosen as that of a direct solve.
pub(super) const GMRES_RESIDUAL: f64 = 2e-15;

/// A corner is corrected as re-entrant once its angle exceeds π by this. Chosen; the correction vanishes at π.
pub(super) const REENTRANT_EXCESS: f64 = 1e-3;

/// At a node with a smaller share of the boundary's length, dz is near the rounding of f. Chosen.
pub(super) const CROWDED_SHARE: f64 = 1e-14;
/// There, a df below this share of the largest |f| is taken for rounding. Chosen.
pub(super) const DERIVATIVE_NOISE: f64 = 64.0 * f64::EPSILON;

/// Added to a squared distance, it turns the 0/0 on the diagonal into 0. Chosen just above underflow.
pub(super) const SQUARED_DISTANCE_FLOOR: f64 = 1e-290;
