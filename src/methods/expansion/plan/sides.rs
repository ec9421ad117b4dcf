//! The poles that a side needs for its own shape and traces.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Plan;
use crate::{
    geometry::{Domain, Param, plane::length},
    methods::Problem,
};

impl Plan {
    /// A trace that swings many times dies out close to its side, which polynomials can follow only by cancelling. A
    /// general curve has singular points of its own too, the nearer the more it bends.
    pub(super) fn add_side(&mut self, problem: &Problem<'_>, index: usize, digits: f64) {
        let (domain, side) = (problem.domain, &problem.domain.sides[index]);
        let swings =
            problem.traces.support(side.edge).len().min(3 * problem.degree + 1) as f64 * side.edge_rate().abs();
        let mut order = 0.23 * digits * (swings - 3.9).max(0.0);
        if side.circular_sweep().is_none() {
            let bend: f64 =
                [Param::START, Param::END].iter().map(|&at| length(side.acceleration(at)) / side.length).sum();
            order += 0.27 * digits * bend.powf(0.3).min(1.3);
        }
        if order >= 1.0 {
            let (middle, tangent) = domain.point_and_tangent(index, Param::new(0.5));
            self.add_pole(domain, middle, tangent * -Complex64::I * 0.55, order as usize);
        }
    }

    /// Reflection in a hollow arc takes all that is far away to its centre.
    pub(super) fn add_centre(&mut self, domain: &Domain, side: usize, digits: f64) {
        if let Some(sweep) = domain.sides[side].circular_sweep().filter(|&sweep| sweep < -1.0) {
            let (middle, tangent) = domain.point_and_tangent(side, Param::new(0.5));
            let (share, to_centre) = (-sweep / TAU, tangent * Complex64::I / sweep);
            // The nearer the arc comes to closing, the more of the singularities are seen through its mouth.
            let excess = if side < domain.loops[0].end { (2.0 * share - 1.0).max(0.0) } else { 0.0 };
            let order = digits * (0.25 * share + 0.4 * excess);
            self.add_pole(domain, middle, to_centre, order.ceil() as usize);
            let mouth = middle.shifted(to_centre * (1.0 - 1.34 * (0.5 * sweep).cos()));
            let order = (0.8 * digits * excess) as usize;
            self.add_exact_pole(domain, mouth, 0.3 * length(domain.sides[side].chord), order);
        }
    }
}
