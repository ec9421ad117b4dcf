//! The terms of an expansion: polynomials, poles, and powers at corners and branch points.

use num_complex::Complex64;

use super::tuning::pole;
use crate::{
    geometry::{Anchored, Domain, Param, plane::length},
    methods::expansion::polyline::Polyline,
};

/// Where the branch cut of a corner's powers runs.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    /// To infinity in this direction: the powers are those of z − c.
    Ray(Complex64),
    /// To this point q outside: the powers are those of (z − c)/(z − q), which stay bounded far away.
    Segment(Anchored),
}

/// The singular powers at one corner c, with exponents up to about `order`.
#[derive(Clone, Copy)]
pub(crate) struct CornerSeries {
    pub corner: usize,
    pub cut: Cut,
    pub order: f64,
}

/// The powers of clearance/(z − q) from 1 to `order`.
#[derive(Clone, Copy)]
pub(crate) struct Pole {
    pub at: Anchored,
    pub clearance: f64,
    pub order: usize,
}

/// A branch point q outside the cell, with the powers of z − q up to `order` that a corner of `angle` has.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub at: Anchored,
    pub cut: Cut,
    pub angle: f64,
    pub order: f64,
    /// The number of functions (z − q)ⁿ log(z − q), from n = 0.
    pub logarithms: usize,
}

/// A short stretch of a side, with the depth of the poles behind it and its share of their functions.
pub(super) struct Station {
    pub at: Param,
    pub depth: f64,
    pub functions: f64,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub polyline: Polyline,
    /// Of the polynomials.
    pub degree: usize,
    pub corner_series: Vec<CornerSeries>,
    pub poles: Vec<Pole>,
    pub branches: Vec<Branch>,
    /// Memory for the walk along a side.
    pub(super) stations: Vec<Station>,
}

impl Plan {
    /// Adds a pole exactly at `at`, if that is farther than `least` from the cell.
    pub(super) fn add_exact_pole(
        &mut self,
        domain: &Domain,
        at: Anchored,
        least: f64,
        order: usize,
    ) -> Option<Anchored> {
        let clearance = self.polyline.clearance(domain, at);
        (clearance > least && order > 0).then(|| {
            self.poles.push(Pole { at, clearance, order });
            at
        })
    }

    /// Adds `order` functions at `origin + step`, or nearer to `origin` if the outside is narrow, or at a pole that is
    /// there already. Returns the pole.
    pub fn add_pole(&mut self, domain: &Domain, origin: Anchored, mut step: Complex64, order: usize) -> Option<usize> {
        for _ in 0..pole::ATTEMPTS {
            let at = origin.shifted(step);
            let clearance = self.polyline.clearance(domain, at);
            if clearance > pole::GRAZING * length(step)
                && clearance
                    >= pole::KEPT_CLEARANCE * self.polyline.clearance(domain, origin.shifted(pole::PART_WAY * step))
            {
                let is_near = |other: &Pole| {
                    length(domain.between(other.at, at)) < pole::MERGING * clearance.min(other.clearance)
                };
                let index = self.poles.iter().position(is_near).unwrap_or_else(|| {
                    self.poles.push(Pole { at, clearance, order: 0 });
                    self.poles.len() - 1
                });
                self.poles[index].order += order;
                return Some(index);
            }
            step *= pole::SHRINK;
        }
        None
    }
}
