//! How finely a round works, beside its choice of functions.

use super::plan::{curved_degree, unevenness};
use crate::methods::Problem;

/// The quadrature digits past which a rule gains nothing.
const MAX_DIGITS: f64 = 17.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Precision {
    /// Of the quadrature.
    pub digits: f64,
    pub oversampling: f64,
    pub refinements: i32,
    /// The price of large coefficients, which bring rounding errors, against that of the residual.
    pub ridge: f64,
    /// Whether the rule must integrate the product of two gradients.
    pub squared_gradients: bool,
}

impl Precision {
    /// Suits a first fit for integrals with `digits` correct digits.
    pub fn aim_at(&mut self, problem: &Problem<'_>, digits: f64) {
        // Coefficients, and the cancellation in the bubbles, grow with the degree and beside short sides.
        let growth = |weight: f64| ((problem.degree - 1) as f64 + weight * curved_degree(problem)).sqrt();
        let margin = 1.12 + (0.35 * unevenness(problem.domain)).min(1.0) + 2.0 * growth(0.33);
        let rule_digits = (digits.min(13.0) + margin).min(MAX_DIGITS);
        self.digits = self.digits.max(rule_digits);
        self.oversampling = 0.77 + 0.038 * rule_digits;
        self.ridge = 10_f64.powf(-0.5 * digits - 2.6 - 1.4 * growth(0.49)).min(1e-6);
    }

    pub fn add_digits(&mut self, digits: f64) {
        self.digits = (self.digits + digits).min(MAX_DIGITS);
    }

    /// A finer rule, which shares no panel at a corner with this one.
    pub fn refine(&mut self) {
        self.add_digits(1.0);
        self.oversampling *= 1.25;
        self.refinements += 1;
    }
}
