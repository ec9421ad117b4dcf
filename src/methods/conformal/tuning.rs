//! The constants that set the speed and the reach of the conformal map. An estimate judges whatever they give.
//!
//! *Fitted* means: for the least work at a tolerance of 1e-10, on Voronoi, cut and isoparametric cells of degrees 1 to 3.

use crate::methods::{FORM_SLACK, Problem};

/// The N of the coarsest rule, and of the finest that rounding lets count.
pub(super) const LOG_ACCURACY: [f64; 2] = [10.0, 42.0];
/// Point values have half the digits, so finer rules still help them.
pub(super) const MAX_POINT_LOG_ACCURACY: f64 = 66.0;
pub(super) const MAX_ROUNDS: usize = 3;

/// How far a segment may be from its chord.
#[derive(Clone, Copy)]
pub(super) struct Flatness {
    /// The largest |dz/dt − chord|, over the chord.
    pub stray: f64,
    /// The largest angle between tangent and chord at an end, over the smaller angle of the corner there.
    pub share_of_angle: f64,
    /// The largest distance from the chord.
    pub sagitta: f64,
}

/// The first was fastest on puzzle pieces. With the second, the two tilts at a corner cannot close its angle.
pub(super) const FLATNESS: [Flatness; 2] = [
    Flatness { stray: 0.9, share_of_angle: 0.7, sagitta: f64::INFINITY },
    Flatness { stray: 0.6, share_of_angle: 0.45, sagitta: f64::INFINITY },
];
/// How far a segment may reach into the cell from its chord, over the standard deviation across the cell. Past it, the
/// polygon of chords is no start for a sliver. Fitted on cut cells.
pub(super) const MAX_SAGITTA: f64 = 1.0;
/// A function with a side below this length is summed from an origin of its own: in the mass, where that is free, and in
/// other forms, which have digits to spare. Chosen.
pub(super) const SHORT_SIDES: [f64; 2] = [0.4, 0.05];

// Past these limits the other methods are faster, or need less memory. Chosen.
pub(super) const MAX_CUTS: usize = 10;
pub(super) const MAX_SEGMENTS: usize = 2560;
pub(super) const MAX_STRIP_NODES: usize = 1280;
pub(super) const MAX_NODES: usize = 1 << 20;
pub(super) const MAX_VALUES: usize = 1 << 27;
pub(super) const MAX_SWEEPS: usize = 60;
pub(super) const MAX_ATTEMPTS: usize = 4;
pub(super) const MAX_LAYOUTS: usize = 3;

/// The layout of the nodes on a segment. All are fitted.
pub(super) mod nodes {
    /// In scales of the tail past the core: where the steps have doubled, and where the nodes end.
    pub const KNEE: f64 = 1.9;
    pub const EXTENT: f64 = 3.53;
    /// The scale of a tail, over the length in σ in which it falls by exp(−N): for values, and for gradients.
    pub const TAIL_SCALES: [f64; 2] = [0.107, 0.128];
    /// What each adds to N for the logarithm of the degree of the rule over `USUAL_DEGREE`.
    pub const TAIL_STEEPNESS: [f64; 2] = [0.9, 3.5];
    pub const USUAL_DEGREE: f64 = 6.0;
    /// The rate at which a tail of values falls is 2 min(α, `FLATTEST`) to the power `RATE_POWER`.
    pub const FLATTEST: f64 = 1.1;
    pub const RATE_POWER: f64 = 1.1;
    /// That of gradients is min(1, this α).
    pub const GRADIENT_RATE: f64 = 1.8;
    /// 2π² over the step is this times N on a line and on a curve, plus `DENSITY_OF_DEGREE` (α₀ + α₁) times the degree.
    pub const DENSITIES: [f64; 2] = [1.33, 1.38];
    pub const DENSITY_OF_DEGREE: f64 = 0.75;
    /// A rule is refined until it errs by exp(this − N) on polynomials.
    pub const DEFECT_GOAL: f64 = 6.6;
    /// The N of the filters for the places and for other running integrals, over that of the rule.
    pub const FILTERS: [f64; 2] = [1.2, 0.8];
}

/// How a boundary of many segments is cut into patches.
pub(super) mod patches {
    /// The terms of the series of a far function. With them, a function is far at about half the length of the patch.
    pub const FAR_TERMS: usize = 24;
    /// What the N of that series exceeds the rule's by.
    const MARGIN: f64 = 1.0;
    /// With fewer segments or fewer functions, one patch is faster. Fitted on rough discs, as the next.
    const LEAST: [usize; 2] = [40, 56];
    /// The nodes over the square of the patches. It balances the sums at the nodes with the products after them.
    const NODES_OVER_SQUARE: f64 = 23.0;
    /// The same for forms, whose functions lose their origins in patches.
    pub const LEAST_FOR_FORMS: usize = 160;

    /// What that adds to the N of a form: its amplification grows as the segments do.
    pub fn margin_of_forms(segments: usize) -> f64 {
        if segments < LEAST[0] { 0.0 } else { (segments as f64 / LEAST[0] as f64).ln() }
    }

    pub fn count(segments: usize, functions: usize, nodes: usize) -> usize {
        let is_worthwhile = segments >= LEAST[0] && functions >= LEAST[1];
        if is_worthwhile { ((nodes as f64 / NODES_OVER_SQUARE).sqrt() as usize).min(segments / 2) } else { 1 }
    }

    pub fn reach(log_accuracy: f64) -> f64 {
        super::reach_of_series(log_accuracy + MARGIN, FAR_TERMS)
    }
}

/// The far part of the speed on a segment.
pub(super) mod proxies {
    /// The points at which it is found, and the far corners from which that is faster. Fitted on puzzle pieces.
    pub const COUNT: usize = 16;
    pub const LEAST_FAR: usize = 7;

    pub fn reach(log_accuracy: f64) -> f64 {
        super::reach_of_series(log_accuracy, COUNT)
    }
}

/// A singular point at the nearness u lies on Bernstein's ellipse with ρ + 1/ρ = 2/u, and the terms fall as ρ⁻ᵏ.
fn reach_of_series(log_accuracy: f64, terms: usize) -> f64 {
    /// The N at which a series meets rounding.
    const MOST: f64 = 40.0;
    (log_accuracy.min(MOST) / terms as f64).cosh().recip()
}

/// Past this many sides the sums in patches are faster than the modes, whose work is cubic. Fitted on rough discs.
pub(super) const MAX_SIDES_FOR_MODES: usize = 18;

/// The terms of the kernel's series, over N. They reach to |u| = 0.53, where they cost as much as a direct sum saves.
pub(super) const SERIES_TERMS: f64 = 1.6;
/// What the N of that series falls short of the rule's by, and what that of logarithms and exponentials exceeds it by.
pub(super) const SERIES_SLACK: f64 = 1.0;
pub(super) const FUNCTION_MARGIN: f64 = 3.0;

/// The iteration for the map of a curved cell.
pub(super) mod sweeps {
    /// The N of the polygon of chords, which gives only a start and a Jacobian.
    pub const ROUGH_MAP: f64 = 9.0;
    /// They end at a residual of exp(this − N). Fitted.
    pub const GOAL: f64 = 5.8;
    /// The N of a sweep exceeds −ln of the last residual by this. Fitted.
    pub const LEAD: f64 = 13.0;
    /// About the residual of the first.
    pub const FIRST_RESIDUAL: f64 = 0.1;
    /// Below this, a residual that no longer falls is rounding.
    pub const ROUNDING: f64 = 1e-12;
    /// A longer memory saved no sweep on puzzle pieces.
    pub const ANDERSON_DEPTH: usize = 6;
    /// In the polygon that gives Newton's step: the turn that a chord stands for, the most chords on a segment and in
    /// all, and the N of its rule. Fitted on puzzle pieces.
    pub const TURN_OF_CHORD: f64 = 0.45;
    pub const MAX_PIECES: usize = 6;
    pub const MAX_CHORDS: usize = 1536;
    pub const RULE_OF_CHORDS: f64 = 5.0;
    /// Its Jacobian is taken again while the residual is above this, in so many sweeps at most.
    pub const FRESH_RESIDUAL: f64 = 0.05;
    pub const FRESH_SWEEPS: usize = 3;
}

/// About the logarithm of the amplification in the matrices, from the counts of all segments and of the curved ones.
/// With it and the fitted margins below, nine cells of ten pass on their first rule.
fn log_amplification(problem: &Problem<'_>, [segments, curved]: [usize; 2]) -> f64 {
    const OF_DEGREES: [f64; 8] = [3.3, 3.9, 6.0, 6.9, 7.6, 8.1, 8.5, 8.9];
    /// For any curve; and for the share of the segments that are curved, at degrees 1, 2, 3 and above.
    const OF_ANY_CURVE: f64 = 0.3;
    const OF_CURVES: [f64; 4] = [0.0, 2.4, 1.3, 1.7];
    /// Past this ratio of the variances it grows as the ratio does, and past this number of segments as a power of that.
    const USUAL_ELONGATION: f64 = 5.0;
    const USUAL_SEGMENTS: f64 = 7.0;
    const POWER_OF_SEGMENTS: f64 = 1.3;
    let [long, short] = problem.domain.variances;
    let share = curved as f64 / segments as f64;
    OF_DEGREES[problem.degree - 1]
        + if curved == 0 { 0.0 } else { OF_ANY_CURVE + OF_CURVES[problem.degree.min(4) - 1] * share }
        + (long / short / USUAL_ELONGATION).max(1.0).ln()
        + POWER_OF_SEGMENTS * (segments as f64 / USUAL_SEGMENTS).max(1.0).ln()
}

/// A polynomial has no finite series on an arc, so no correction of the weights makes a coarser rule exact on it.
fn least([_, curved]: [usize; 2]) -> f64 {
    const FOR_CURVES: f64 = 24.0;
    if curved > 0 { FOR_CURVES } else { 0.0 }
}

pub(super) fn first_for_matrices(problem: &Problem<'_>, segments: [usize; 2]) -> f64 {
    const MARGIN: f64 = 4.6;
    (MARGIN + log_amplification(problem, segments) - problem.tolerance.ln()).max(least(segments))
}

/// The N of values, which is that of the load that is likely to follow, and the N of gradients.
pub(super) fn first_for_forms(problem: &Problem<'_>, segments: [usize; 2]) -> [f64; 2] {
    const MARGINS: [f64; 2] = [3.7, 2.4];
    const POWERS_OF_AMPLIFICATION: [f64; 2] = [0.65, 0.75];
    let (log_amplification, targets) =
        (log_amplification(problem, segments), [problem.tolerance, FORM_SLACK * problem.tolerance]);
    let first =
        |order: usize| MARGINS[order] + POWERS_OF_AMPLIFICATION[order] * log_amplification - targets[order].ln();
    [first(0).max(least(segments)), first(1)]
}

/// Near the boundary a point value has half the digits of an integral.
pub(super) fn first_for_points(accuracy: f64) -> f64 {
    const MARGIN: f64 = 4.0;
    (MARGIN - 2.0 * accuracy.ln()).max(LOG_ACCURACY[0])
}

/// For degree 1 on a polygon. A function that lives on short sides has a small mass for errors to be relative to.
/// Fitted on Voronoi cells.
pub(super) fn first_for_modes(problem: &Problem<'_>) -> f64 {
    const PER_LOG_TOLERANCE: f64 = 1.06;
    const MARGIN: f64 = 6.4;
    const PER_LOG_PAIR: f64 = 1.5;
    /// The −ln of the shortest side, and the length of the shortest pair of sides, on a plump cell.
    const USUAL_LOG_SIDE: f64 = 0.7;
    const USUAL_PAIR: f64 = 1.2;
    let sides = &problem.domain.sides;
    let shortest = -sides.iter().map(|side| side.length).fold(1.0, f64::min).ln();
    let shortest_pair = -sides.iter().map(|side| side.length + sides[side.next].length).fold(USUAL_PAIR, f64::min).ln();
    PER_LOG_TOLERANCE * -problem.tolerance.ln()
        + MARGIN
        + shortest.max(USUAL_LOG_SIDE).ln_1p()
        + PER_LOG_PAIR * shortest_pair
}
