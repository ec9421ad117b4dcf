//! The constants that decide what the conformal map certifies.
//!
//! None is a bound. An *observed margin* is about twice the least factor with which the estimate covered the error on
//! some thousands of random cells, symmetric ones among them, each on rules from N = 13 to 33 against one of N = 39.
//! Run the campaign on new seeds after any change here.

/// What is known of the error δ of a term, relative to its size.
#[derive(Clone, Copy, Default)]
pub(super) struct Indicators {
    /// exp(−N). It is needed because a symmetric cell can keep the identities exactly.
    pub model: f64,
    /// The rule's largest error on polynomials, and what that exceeds [`USUAL_DEFECT`] by.
    pub defect: f64,
    pub excess: f64,
    /// The last step of the iteration for the map.
    pub map: f64,
    /// ∮ f dz, which should be zero.
    pub closure: f64,
    /// The square of the shortest wave in f dz.
    pub aliasing: f64,
}

impl Indicators {
    pub fn weighted(&self, by: &Self) -> f64 {
        let of_rule = by.model * self.model + by.defect * self.defect + by.excess * self.excess;
        of_rule + by.map * self.map + by.closure * self.closure + by.aliasing * self.aliasing
    }
}

/// The weights of the indicators in δ, for each kind of question. Observed margins.
pub(super) const MATRICES: Indicators =
    Indicators { model: 5.0, defect: 0.07, excess: 0.3, map: 0.05, closure: 2.0, aliasing: 16.0 };
pub(super) const MOMENTS: Indicators =
    Indicators { model: 3.0, defect: 0.003, excess: 0.3, map: 0.05, closure: 2.5, aliasing: 4.0 };
pub(super) const FORMS: Indicators =
    Indicators { model: 5.0, defect: 0.1, excess: 0.3, map: 0.05, closure: 2.0, aliasing: 36.0 };
/// A defect of more than this times its goal shows a rule that does not resolve a curve. Chosen.
pub(super) const USUAL_DEFECT: f64 = 3.0;
/// How far a prevertex may come to lie beyond the core that a rule was laid out for, in scales of the tail. Derived:
/// the steps there are a quarter longer than in the core, and the density has a third to spare.
pub(super) const DRIFT: f64 = 0.75;
/// The δ of a form with a gradient, over the size of the tails that are left out. Observed margin.
pub(super) const TAILS: f64 = 2.4;
/// The angle πα past which a corner is a notch. Taking it as one errs by exp(−2(α − 1)|σ|), and not doing so by
/// exp(−N/2 − (2 − α)|σ|), at the outermost σ. Both are below the tails from α = 1.5 to 1.65 or so; beside a short side
/// the first has a large factor, which was observed to exceed the estimate at 1.5.
pub(super) const NOTCH: f64 = 1.62 * std::f64::consts::PI;
/// The δ of a form, over its error on the probes. Observed margin.
pub(super) const AMPLIFIED_PROBES: f64 = 0.7;
/// The share of that which stays, however little two rules differ: they may share what the probes show. About twice what
/// was observed beside an edge as short as rounding.
pub(super) const SHARED_PROBES: f64 = 0.35;
/// The error of a form with a gradient, over exp(−N), if a segment has this dt/dσ at σ = 0. That is small where its
/// opposite corner lies close to one of its ends: the ripple of a principal value does not fall on the way there,
/// though dz does. About ten times what was observed on wedges with cut tips.
pub(super) fn of_ripple(speed: f64) -> f64 {
    (10.0 + 1e-3 / speed) / speed
}
/// The δ of rounding. Chosen: the terms' errors have random signs, and the amplification sums their sizes. Those of
/// different patches average out further, to an observed ε/2 on polyominoes of 900 edges.
pub(super) fn rounding(patches: usize) -> f64 {
    (4.0 / (patches as f64).sqrt()).max(1.0) * f64::EPSILON
}
/// A polygon's map is exact for lengths that are off by the misfit, though the gaps deep in an inlet move far more. So
/// its step counts for at most this times the misfit, which makes δ the misfit. Chosen.
pub(super) const STEP_OF_MISFIT: f64 = 20.0;
/// The error of a point value, over its change from a rule that is coarser by [`POINT_RISE`]. A bound, if that rise at
/// least halves the error; it should divide it by 90.
pub(super) const POINTS: f64 = 2.0;
pub(super) const POINT_RISE: f64 = 9.0;

/// The N of two rules that are compared differ by at least this, so that their errors differ about twentyfold.
pub(super) const LEAST_RISE: f64 = 3.0;
/// The error of the finer, over their difference. Chosen: a bound if it has at most 4/5 of the error of the coarser.
pub(super) const CHANGE: f64 = 4.0;
/// The most by which their agreement may lower an estimate. Chosen.
pub(super) const MOST_RELIEF: f64 = 100.0;

/// The constants of degree 1 on a polygon, where modes take the place of sums over pairs. All are observed margins, on
/// the campaign's polygons and on polygons with cut corners, notches and hanging nodes, each at many N.
pub(super) mod modes {
    /// δ over exp(−N).
    pub const MODEL: f64 = 9.0;
    /// The filter's bias grows with the core past this length, and with the square of the number of sides up to
    /// `MOST_BIASED_SIDES`, over `BIAS_DIVISOR`.
    pub const UNBIASED_CORE: f64 = 6.0;
    pub const MOST_BIASED_SIDES: usize = 30;
    pub const BIAS_DIVISOR: f64 = 60.0;
    /// δ over the asymmetry of the stiffness.
    pub const ASYMMETRY: f64 = 4.0;
    /// The modes err in proportion to their amounts, which are large beside a short side: the charge that a unit of
    /// them stands for.
    pub const CHARGE_OF_MODES: f64 = 0.2;
    /// The rounding on a short core, in units of ε.
    pub const ROUNDING: f64 = 4.0;
    /// The error of an entry, over the last step in the logarithm of a gap.
    pub const MAP: f64 = 2.0;
}
