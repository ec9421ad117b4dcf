//! How finely a round works, beside its choice of functions.

use super::{
    certification::resolution,
    plan::{curved_degree, log_side_ratio},
    tuning::{CHOLESKY_RIDGE, iteration_residual, ridge},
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
    /// The relative residual that an iterative solve may leave.
    pub residual: f64,
    /// Whether the rule must integrate the product of two gradients.
    pub squared_gradients: bool,
}

impl Precision {
    /// Suits a first fit for integrals with `digits` correct digits.
    pub fn aim_at(&mut self, problem: &Problem<'_>, digits: f64) {
        let curved_degree = curved_degree(problem);
        let rule_digits =
            resolution::first_digits(digits, problem.degree, curved_degree, log_side_ratio(problem.domain));
        let holes = problem.domain.hole_points.len();
        self.digits = self.digits.max((rule_digits + resolution::digits_for_holes(holes)).min(resolution::MAX_DIGITS));
        self.oversampling = resolution::first_oversampling(rule_digits);
        // A row of poles has large coefficients, as curved traces have.
        let as_curved = if holes > 0 { curved_degree.max(1.0) } else { curved_degree };
        self.ridge = resolution::first_ridge(digits, problem.degree, as_curved);
        if ridge::suits_cholesky(self.ridge, problem.domain, log_side_ratio(problem.domain)) {
            self.ridge = self.ridge.max(CHOLESKY_RIDGE);
        }
        self.residual = iteration_residual(digits, problem.degree);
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
