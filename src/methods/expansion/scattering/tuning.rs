//! The constants of the scattering. They are empirical, and set the speed and the memory: the residual is measured afterwards.

/// The highest Taylor term of a hole that is solved for directly. `ratio` is its radius over the distance to the next loop.
pub(super) fn coarse_order(ratio: f64) -> usize {
    (-2.0 / ratio.min(0.99).log10()).clamp(2.0, 9.0) as usize
}

/// The most nodes in a patch of the outer loop.
pub(super) const PATCH_NODES: usize = 144;
/// The most sweeps of one solve.
pub(super) const MAX_SWEEPS: usize = 40;
/// Two sweeps have stalled unless they bring the residual down by this factor.
pub(super) const PROGRESS: f64 = 0.8;
/// No sweep is expected to do better than this.
pub(super) const BEST_RATE: f64 = 0.02;
/// A residual within this share of the target gets no sweep.
pub(super) const SPARED_SWEEP: f64 = 0.5;
/// The digits of the coarse system. Its errors only slow the sweeps.
pub(super) const COARSE_DIGITS: f64 = 4.5;
/// The digits that a sweep's series have beyond those that its residual still needs. No later sweep repairs their error.
pub(super) const SPARE_DIGITS: f64 = 0.9;
/// The translations are cut off in this many steps for each digit.
pub(super) const STEPS_PER_DIGIT: f64 = 3.0;
/// The digits by which a translation's entry must be too small before it is dropped. Of a Laurent term, since many are;
/// and of a function, whose coefficient may be that much larger than its sum.
pub(super) const DROPPED_DIGITS: [f64; 2] = [1.0, 4.0];
/// The same for an entry times the largest amount of its term.
pub(super) const DROPPED_PRODUCT_DIGITS: f64 = 2.0;
/// A response is left out if its share in every residual is below this part of the target.
pub(super) const DROPPED_RESPONSE: f64 = 0.002;
/// No series is used that converges more slowly than with this ratio.
pub(super) const SLOWEST_RATIO: f64 = 0.72;
/// The circle on which a Laurent series is found, over the radius of its hole. Bound: it is below 1/`SLOWEST_RATIO`, so
/// the rounding of the high terms dies out before any other loop.
pub(super) const LAURENT_CIRCLE: f64 = 1.35;
/// The most numbers that all the loops' samples and links may hold.
pub(super) const MAX_ENTRIES: usize = 100_000_000;
/// A hole keeps the functions as sums of a few columns if there are this many for each of its Taylor terms, and most
/// have no trace on it.
pub(super) const FUNCTIONS_PER_TERM: usize = 4;
/// What such a hole holds for each of its columns and terms, and each node and function; generously counted.
pub(super) const NUMBERS_PER_COLUMN: usize = 8;
