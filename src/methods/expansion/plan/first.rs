//! The first plan, chosen from the geometry alone.

use super::{Plan, Pole, tuning::Orders};
use crate::{
    geometry::{Domain, Side},
    methods::Problem,
};

/// The logarithm of the cell's radius over its shortest side, or zero.
pub(crate) fn log_side_ratio(domain: &Domain) -> f64 {
    -domain.sides.iter().map(|side| side.length).fold(1.0, f64::min).ln()
}

/// By how much the traces on the curved edges exceed the problem's degree, as polynomials in the parameter.
pub(crate) fn curved_degree(problem: &Problem<'_>) -> f64 {
    let excess = |side: &Side| {
        if side.is_straight() { 0 } else { problem.traces.support(side.edge).len().saturating_sub(problem.degree + 1) }
    };
    problem.domain.sides.iter().map(excess).max().unwrap_or(0).min(2 * problem.degree) as f64
}

impl Plan {
    /// Aims at integrals with `digits` correct digits, which takes functions with half as many.
    pub fn choose(&mut self, problem: &Problem<'_>, digits: f64) {
        let domain = problem.domain;
        self.polyline.rebuild(domain);
        self.corner_series.clear();
        self.poles.clear();
        self.branches.clear();
        let orders = Orders::new(digits, problem.degree, curved_degree(problem));
        let digits = orders.digits;
        let has_holes = !domain.hole_points.is_empty();
        self.degree = orders.polynomial_degree(log_side_ratio(domain), has_holes).max(problem.degree + 2);
        for &at in &domain.hole_points {
            self.poles.push(Pole { at, clearance: self.polyline.clearance(domain, at), order: 0 });
        }
        for side in 0..domain.sides.len() {
            self.add_centre(domain, side, digits);
        }
        for corner in 0..domain.sides.len() {
            if !domain.sides[corner].smooth_start || !problem.traces.singular_exponents(corner).is_empty() {
                self.add_corner(domain, corner, &orders);
            }
        }
        self.add_images(domain, digits);
        for side in 0..domain.sides.len() {
            self.add_side(problem, side, digits);
        }
        if has_holes {
            self.add_reflections(domain, digits);
        }
    }
}
