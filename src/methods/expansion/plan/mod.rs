//! Which analytic functions to use, as first chosen from the geometry.
//!
//! The constants here and in the submodules were fitted to lower the mean work on random cells. They set the speed
//! alone: the estimate decides what is certified.

mod corners;
mod images;
mod sides;

use num_complex::Complex64;

use super::polyline::Polyline;
use crate::{
    geometry::{Anchored, Domain, Side, plane::length},
    methods::Problem,
};

/// Where the branch cut of a corner's powers runs.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// To infinity in this direction: the powers are those of z − c.
    Ray(Complex64),
    /// To this point q outside: the powers are those of (z − c)/(z − q), which stay bounded far away.
    Segment(Anchored),
}

/// The singular powers at one corner c, with exponents up to about `order`.
#[derive(Clone, Copy)]
pub(super) struct Fan {
    pub corner: usize,
    pub cut: Cut,
    pub order: f64,
}

/// The powers of clearance/(z − q) from 1 to `order`.
#[derive(Clone, Copy)]
pub(super) struct Pole {
    pub at: Anchored,
    pub clearance: f64,
    pub order: usize,
}

/// A branch point q outside the cell, with the powers of z − q up to `order` that a corner of `angle` has.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub at: Anchored,
    pub cut: Cut,
    pub angle: f64,
    pub order: f64,
    /// The number of functions (z − q)ⁿ log(z − q), from n = 0.
    pub logarithms: usize,
}

#[derive(Default)]
pub(super) struct Plan {
    pub polyline: Polyline,
    /// Of the polynomials.
    pub degree: usize,
    pub fans: Vec<Fan>,
    pub poles: Vec<Pole>,
    pub branches: Vec<Branch>,
}

/// The logarithm of the cell's radius over its shortest side, or zero.
pub(super) fn unevenness(domain: &Domain) -> f64 {
    -domain.sides.iter().map(|side| side.length).fold(1.0, f64::min).ln()
}

/// By how much the traces on the curved edges exceed the problem's degree, as polynomials in the parameter.
pub(super) fn curved_degree(problem: &Problem<'_>) -> f64 {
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
        self.fans.clear();
        self.poles.clear();
        self.branches.clear();
        // Traces of higher degree have larger derivatives, which cost digits.
        let extra = (problem.degree - 1) as f64 + 0.35 * curved_degree(problem);
        let order = 0.33 * digits + 1.25 + 0.65 * extra;
        let crowding = 2.5 * (-(10.0 - 1.1 * extra).max(0.0) / order.max(4.8)).exp();
        let digits = digits + 0.13 * extra;
        let degree_per_digit = 1.0 + (0.3 * unevenness(domain)).min(0.18);
        self.degree = ((degree_per_digit * digits) as usize + 1).max(problem.degree + 2);
        for &at in &domain.hole_points {
            let order = (0.8 * digits) as usize + 1;
            self.poles.push(Pole { at, clearance: self.polyline.clearance(domain, at), order });
        }
        for side in 0..domain.sides.len() {
            self.add_centre(domain, side, digits);
        }
        let centres = self.poles.len();
        for corner in 0..domain.sides.len() {
            if !domain.sides[corner].smooth_start || !problem.traces.singular_exponents(corner).is_empty() {
                self.add_corner(domain, corner, order, crowding, digits);
            }
        }
        self.add_images(domain, centres, digits);
        for side in 0..domain.sides.len() {
            self.add_side(problem, side, digits);
        }
    }

    /// Adds a pole exactly at `at`, if that is farther than `least` from the cell.
    fn add_exact_pole(&mut self, domain: &Domain, at: Anchored, least: f64, order: usize) -> Option<Anchored> {
        let clearance = self.polyline.clearance(domain, at);
        (clearance > least && order > 0).then(|| {
            self.poles.push(Pole { at, clearance, order });
            at
        })
    }

    /// Adds `order` functions at `origin + step`, or nearer to `origin` if the outside is narrow, or at a pole that is
    /// there already. Returns the pole.
    pub fn add_pole(&mut self, domain: &Domain, origin: Anchored, mut step: Complex64, order: usize) -> Option<usize> {
        for _ in 0..8 {
            let at = origin.shifted(step);
            let clearance = self.polyline.clearance(domain, at);
            if clearance > 1e-9 * length(step)
                && clearance >= 0.8 * self.polyline.clearance(domain, origin.shifted(0.7 * step))
            {
                let is_near = |pole: &Pole| length(domain.between(pole.at, at)) < 0.49 * clearance.min(pole.clearance);
                let index = self.poles.iter().position(is_near).unwrap_or_else(|| {
                    self.poles.push(Pole { at, clearance, order: 0 });
                    self.poles.len() - 1
                });
                self.poles[index].order += order;
                return Some(index);
            }
            step *= 0.6;
        }
        None
    }
}
