//! What a rule must resolve, and the nodes that this takes.

use std::f64::consts::PI;

use crate::methods::conformal::tuning::nodes::*;

/// What a rule must resolve.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Resolution {
    /// Integrals of values err by about exp(−this).
    pub log_accuracy: f64,
    /// The same for integrals of gradients, whose tails are longer. Zero if there are none.
    pub of_gradients: f64,
    /// What the degree of the polynomials exceeds twice that of the traces by.
    pub extra_degree: usize,
    /// Whether the boundary must be one patch.
    pub is_whole: bool,
}

impl Resolution {
    pub fn of_values(log_accuracy: f64, extra_degree: usize) -> Self {
        Self { log_accuracy, extra_degree, ..Self::default() }
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.log_accuracy >= other.log_accuracy
            && self.of_gradients >= other.of_gradients
            && self.extra_degree >= other.extra_degree
            && self.is_whole >= other.is_whole
    }

    pub fn max(&self, other: &Self) -> Self {
        Self {
            log_accuracy: self.log_accuracy.max(other.log_accuracy),
            of_gradients: self.of_gradients.max(other.of_gradients),
            extra_degree: self.extra_degree.max(other.extra_degree),
            is_whole: self.is_whole || other.is_whole,
        }
    }

    /// At a corner of angle πα, arc length dies out as exp(−α|σ|), and a conjugate as that or as exp(−|σ|). An integral
    /// of values errs by the product of two of those, and one of gradients by that or by exp(−|σ|). The slopes of the
    /// traces at the corner add a little, as they grow with the degree.
    ///
    /// Returns the scale of the tail, and the `of_gradients` that it has.
    pub fn tail(&self, alpha: f64, degree: usize) -> [f64; 2] {
        let offsets = TAIL_STEEPNESS.map(|steepness| steepness * (degree as f64 / USUAL_DEGREE).ln());
        let rates = [2.0 * alpha.min(FLATTEST).powf(RATE_POWER), (GRADIENT_RATE * alpha).min(1.0)];
        let units = [0, 1].map(|order| TAIL_SCALES[order] / rates[order]);
        let scale = (units[0] * (self.log_accuracy + offsets[0])).max(units[1] * (self.of_gradients + offsets[1]));
        [scale, (scale / units[1] - offsets[1]).max(self.of_gradients)]
    }

    /// The nodes to a unit of σ with which most rules reach their goal.
    pub fn density(&self, is_straight: bool, alphas: [f64; 2], degree: usize) -> f64 {
        let of_degree = DENSITY_OF_DEGREE * degree as f64 * (alphas[0] + alphas[1]);
        (DENSITIES[usize::from(!is_straight)] * self.log_accuracy + of_degree) / (2.0 * PI * PI)
    }

    /// For the error on polynomials. No rule can beat the rounding in its own sums.
    pub fn defect_goal(&self, degree: usize) -> f64 {
        (DEFECT_GOAL - self.log_accuracy).exp().max(f64::EPSILON * (8 + 2 * degree) as f64)
    }
}
