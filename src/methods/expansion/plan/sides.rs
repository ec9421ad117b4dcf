//! The poles that a side needs for its own shape and traces.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{
    Plan,
    tuning::{self, concave_arc},
};
use crate::{
    geometry::{Domain, Param, plane::length},
    methods::Problem,
};

impl Plan {
    /// A trace that oscillates many times dies out close to its side, which polynomials can follow only by cancelling. A
    /// general curve has singular points of its own too, the nearer the more it bends.
    pub(super) fn add_side(&mut self, problem: &Problem<'_>, index: usize, digits: f64) {
        let (domain, side) = (problem.domain, &problem.domain.sides[index]);
        let dimension = problem.traces.support(side.edge).len();
        let mut order = tuning::side::order_for_traces(dimension, problem.degree, side.edge_rate().abs(), digits);
        if side.circular_sweep().is_none() {
            let bend: f64 =
                [Param::START, Param::END].iter().map(|&at| length(side.acceleration(at)) / side.length).sum();
            order += tuning::side::order_for_curve(bend, digits);
        }
        if order >= 1.0 {
            let (middle, tangent) = domain.point_and_tangent(index, Param::new(0.5));
            self.add_pole(domain, middle, tangent * -Complex64::I * tuning::side::DISTANCE, order as usize);
        }
    }

    /// Reflection in a concave arc takes all that is far away to its centre.
    pub(super) fn add_centre(&mut self, domain: &Domain, side: usize, digits: f64) {
        if let Some(sweep) = domain.sides[side].circular_sweep().filter(|&sweep| sweep < -concave_arc::LEAST_SWEEP) {
            let (middle, tangent) = domain.point_and_tangent(side, Param::new(0.5));
            let (share, to_centre) = (-sweep / TAU, tangent * Complex64::I / sweep);
            // The nearer the arc comes to closing, the more of the singularities are seen through its mouth.
            let excess = if side < domain.loops[0].end { (2.0 * share - 1.0).max(0.0) } else { 0.0 };
            self.add_pole(domain, middle, to_centre, concave_arc::centre_order(share, excess, digits));
            let mouth = middle.shifted(to_centre * (1.0 - concave_arc::MOUTH_DISTANCE * (0.5 * sweep).cos()));
            let order = concave_arc::mouth_order(excess, digits);
            self.add_exact_pole(domain, mouth, concave_arc::MOUTH_CLEARANCE * length(domain.sides[side].chord), order);
        }
    }
}
