//! How finely a round works, beside its choice of functions.

use super::{
    certification::resolution,
    plan::{curved_degree, log_side_ratio},
};
use crate::methods::Problem;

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
        let curved_degree = curved_degree(problem);
        let rule_digits =
            resolution::first_digits(digits, problem.degree, curved_degree, log_side_ratio(problem.domain));
        self.digits = self.digits.max(rule_digits);
        self.oversampling = resolution::first_oversampling(rule_digits);
        self.ridge = resolution::first_ridge(digits, problem.degree, curved_degree);
    }

    pub fn add_digits(&mut self, digits: f64) {
        self.digits = (self.digits + digits).min(resolution::MAX_DIGITS);
    }

    /// A finer rule, which shares no panel at a corner with this one.
    pub fn refine(&mut self) {
        self.add_digits(resolution::SECOND_RULE_DIGITS);
        self.oversampling *= resolution::SECOND_RULE_OVERSAMPLING;
        self.refinements += 1;
    }
}
