//! The constants that set only the speed and the reach on thin cells.

use std::f64::consts::PI;

use super::certification::{LAYER, TAIL_MODES};
use crate::methods::Problem;

/// Without a sharp corner, no channel is sought below this perimeter²/area. A rectangle of aspect 10 has 48.
pub(super) const LEAST_SLENDERNESS: f64 = 50.0;
/// The widest angle of a tip. Chosen: the map alone slows down below about 10 degrees.
pub(super) const WIDEST_TIP: f64 = 0.2;
/// The sine of the widest angle between the walls at a cut, and anywhere in a band. Chosen.
pub(super) const MOST_SLOPE: [f64; 2] = [0.25, 0.5];
/// The least length of a channel between its cuts, in thicknesses. Chosen.
pub(super) const SHORTEST_CHANNEL: f64 = 2.0;
/// Where the walls form no channel, the search for a cut advances by at least this share of their overlap. Chosen.
pub(super) const SEARCH_STEP: f64 = 1.0 / 32.0;
/// Bounds on the work. Chosen.
pub(super) const MAX_STEPS: usize = 200;
pub(super) const MAX_BANDS: usize = 96;
pub(super) const MAX_ROUNDS: usize = 5;
pub(super) const MAX_DEGREE_ACROSS: usize = 20;
/// What a round adds to the degree along and across, where that falls short. Chosen.
pub(super) const RISE: [usize; 2] = [4, 2];
/// The share of the tolerance for each of the layers, the modes along and the modes across. Chosen.
pub(super) const SHARE: f64 = 0.2;

/// That for the caps. Chosen.
pub(super) const SHARE_OF_CAPS: f64 = 0.35;
/// A cap that the map cannot certify is tried once more at this times its tolerance. Chosen to leave the sum a chance.
pub(super) const CAP_RELIEF: f64 = 2.0;
/// A mode below this share of its function does not count for the degree that a cap's traces nearly have. Chosen.
pub(super) const NOMINAL_MODE: f64 = 1e-3;

/// The depth of a cut, in thicknesses.
pub(super) fn depth(tolerance: f64) -> f64 {
    (2.0 * LAYER / (SHARE * tolerance)).ln() / PI
}

/// The Gauss points at which a band is tested. It is halved unless they resolve its traces and its metric. Chosen.
pub(super) fn band_samples(degree: usize) -> usize {
    (16 + 2 * degree).max(20)
}

/// About the share of a cap in the squares of the norms. A function that is on no wall may lie wholly in it, and the
/// others gather near the ends of a wall as the degree rises. Fitted to layers.
pub(super) fn share_of_cap(problem: &Problem<'_>, has_own_function: bool, share_of_perimeter: f64) -> f64 {
    if has_own_function { 1.0 } else { (4.0 * (problem.degree as f64).powi(2) * share_of_perimeter).clamp(1e-2, 1.0) }
}

/// The modes across a band fall by about a fifth of `steepness` each, from the last that is of order one. Fitted to
/// layers and needles.
pub(super) fn first_degree_across(problem: &Problem<'_>, steepness: f64) -> usize {
    let falls = (0.5 * SHARE * problem.tolerance).ln() / (0.2 * steepness).min(0.2).ln();
    let last_large = if problem.sources.is_empty() { 1 } else { 2 };
    (last_large + (falls + 0.2) as usize + TAIL_MODES).max(problem.degree).min(MAX_DEGREE_ACROSS)
}
