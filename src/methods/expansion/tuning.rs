//! The constants that steer the rounds. They set the speed, and when the fallback takes over; never what is certified.
//!
//! They are empirical: no bound or committed program gives them. Those of the first plan are in `plan/tuning.rs`.

use crate::geometry::Domain;

/// When the rounds end.
pub(super) mod stopping {
    /// The factor on the budget for questions that the fallback answers slowly, and where there is no fallback.
    pub const EXTENDED_BUDGET: f64 = 10.0;
    pub const MAX_ROUNDS: usize = 12;
    /// A round stalls unless it brings the least estimate so far down by this factor.
    pub const PROGRESS: f64 = 0.3;
    pub const MAX_STALLS: usize = 1;
    /// No round will cure rounding errors of this many targets, times the factor on the budget.
    pub const INCURABLE_ROUNDING: f64 = 100.0;
    /// The error that cancellation leaves in the mass, over the square of the aspect ratio.
    pub const CANCELLATION: f64 = 20.0 * f64::EPSILON;
    /// How often the matrices are tightened for the sake of the moments, and the least factor on their target.
    pub const MOMENT_ATTEMPTS: usize = 3;
    pub const LEAST_TIGHTENING: f64 = 1e-2;
    /// How often the rule is refined for the products of two gradients.
    pub const GRADIENT_REFINEMENTS: usize = 3;

    /// The multiplications that take about as long as the fallback does for the matrices, times `factor`.
    pub fn budget(factor: f64, sides: usize, degree: usize) -> f64 {
        factor * 1.5e8 * sides as f64 * (degree as f64).sqrt()
    }
}

/// Shares of the target, which choose between more functions, a finer rule and another ridge.
pub(super) mod share {
    /// More functions are needed once the approximation or the rounding is above the first, and the sum of all parts
    /// above the second.
    pub const PART: f64 = 0.5;
    pub const SUM: f64 = 0.82;
    /// What the next round aims at.
    pub const AIM: f64 = 0.3;
    /// A larger quadrature error brings more digits along with the functions.
    pub const QUADRATURE: f64 = 0.2;
}

/// How the ridge changes between rounds.
pub(super) mod ridge {
    use std::f64::consts::PI;

    use super::CHOLESKY_RIDGE;
    use crate::geometry::Domain;

    /// Where the rounding is at fault, and where the ridge itself is.
    pub const RAISE: f64 = 4.0;
    pub const LOWER: f64 = 0.12;
    /// The first ridge is lowered only if the error must fall by more than this factor.
    pub const LEAST_EXCESS: f64 = 350.0;
    /// The ridge limits a fit whose penalty is above this share of its squared residual.
    pub const BINDING_PENALTY: f64 = 0.6;

    /// A few round holes among long sides bear ten times the first ridge, if that spares QR.
    pub fn suits_cholesky(ridge: f64, domain: &Domain, log_side_ratio: f64) -> bool {
        10.0 * ridge >= CHOLESKY_RIDGE
            && (1..=4).contains(&domain.hole_points.len())
            && log_side_ratio < 1.0
            && domain.sides.iter().all(|side| side.angle < 1.01 * PI)
    }
}

/// The most nodes times functions in one factorisation, which bounds the memory.
pub(super) const MAX_SAMPLES: usize = 2_500_000;

/// About the least ridge that the normal equations bear: they square it, so it must exceed √ε.
pub(super) const CHOLESKY_RIDGE: f64 = 2e-8;

/// Whether the loops are fitted apart: from where that measured faster.
pub(super) fn splits(holes: usize, functions: usize) -> bool {
    holes > 1 && functions > 200
}

/// Among dozens of holes the smallest often ask for a second round, which would double the time. So the first aims higher.
pub(super) fn digits_for_unequal_holes(domain: &Domain) -> f64 {
    let holes = domain.loops[1..].iter();
    let perimeters = holes.map(|sides| domain.sides[sides.clone()].iter().map(|side| side.length).sum::<f64>());
    let ratio = perimeters.clone().fold(0.0, f64::max) / perimeters.fold(f64::INFINITY, f64::min);
    let many = ((domain.hole_points.len() as f64).log10() - 1.0).clamp(0.0, 1.0);
    many * (1.5 * ratio.log10()).clamp(0.0, 0.6)
}

/// The relative residual that loops fitted apart leave: a little below the error of the functions. Bubbles cancel, and need more.
pub(super) fn iteration_residual(digits: f64, degree: usize) -> f64 {
    10_f64.powf(-0.5 * digits - 0.7 - ((degree - 1) as f64).sqrt())
}

/// The factor on that residual in each further round.
pub(super) const LOWER_RESIDUAL: f64 = 0.1;

/// No plan aims lower. A form may err by more than its size at the loosest tolerances, and the orders need a positive aim.
pub(super) const LEAST_DIGITS: f64 = 1.0;
/// A plan serves questions that ask for up to this many more digits.
pub(super) const SPARE_DIGITS: f64 = 1.0;
/// The digits that a rule gains when it is at fault along with the functions.
pub(super) const ADDED_RULE_DIGITS: f64 = 1.5;

/// What one round adds to the plan.
pub(super) struct Enrichment {
    digits: f64,
}

impl Enrichment {
    /// For a squared error that must fall by the factor `excess`.
    pub fn new(excess: f64) -> Self {
        Self { digits: excess.log10().clamp(1.0, 2.1) }
    }

    /// The maximum strategy: a panel is marked if its indicator is at least this share of the largest.
    pub fn marking_share(&self) -> f64 {
        10_f64.powf(-0.42 * self.digits - 0.26)
    }

    pub fn corner_order(&self) -> f64 {
        0.27 * self.digits + 0.41
    }

    /// How far out a marked panel gets a pole; none where polynomials do as well.
    pub fn pole_distance(nearest_corner: f64, panel_length: f64) -> Option<f64> {
        Some(nearest_corner.min(2.7 * panel_length)).filter(|&distance| distance < 0.8)
    }

    pub fn pole_order(&self) -> usize {
        (0.24 * self.digits).ceil() as usize
    }

    pub fn degree(&self, longest_panel: f64) -> usize {
        (1.6 * self.digits * longest_panel.sqrt().min(1.0)).round() as usize
    }
}

/// What a power's exponent counts more against the order of its corner, where the solution has little of it.
pub(super) mod exponent_penalty {
    /// For one that serves only the anti-Laplacian.
    pub const ANTI_LAPLACIAN: f64 = 2.25;
    /// For each integer power that a curved side brings.
    pub const CURVATURE: f64 = 0.7;
    /// For each further power of the logarithm.
    pub const LOGARITHM: f64 = 0.5;
}

/// The multiplications in a round for each node: the factorisation, the products with each trace, and the sampling.
pub(super) fn work_per_node(functions: usize, traces: usize, takes_qr: bool) -> f64 {
    let factorisation = if takes_qr { 6 } else { 2 };
    (functions * (factorisation * functions + 18 * traces + 100)) as f64
}
