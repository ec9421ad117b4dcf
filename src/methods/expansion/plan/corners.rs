//! The functions for a corner, alone or close to others.

use std::f64::consts::{LN_10, PI, TAU};

use num_complex::Complex64;

use super::{Branch, Cut, Fan, Plan};
use crate::{
    geometry::{Anchored, Domain, Param, plane::length},
    methods::expansion::polyline::outward_bisector,
};

impl Plan {
    /// The corner is crowded if another is closer than about `crowding`.
    pub(super) fn add_corner(&mut self, domain: &Domain, corner: usize, order: f64, crowding: f64, digits: f64) {
        let origin = Anchored::corner(corner);
        let others = (0..domain.sides.len()).filter(|&other| other != corner && !domain.sides[other].smooth_start);
        let gap =
            others.map(|other| domain.between(origin, Anchored::corner(other)).norm_sqr()).fold(4.0, f64::min).sqrt();
        let angle = domain.sides[corner].angle;
        // Plain powers are fitted at the scale of the gap, and grow out of hand beyond it; less so at a flat corner.
        let sharpness = ((angle - PI).abs() / 0.4).min(1.0) * if angle > PI { 0.6 } else { 1.0 };
        let crowded = gap < crowding * sharpness;
        let escape = self.polyline.escape(domain, corner).filter(|_| !crowded || angle > PI);
        if let Some(direction) = escape {
            let order = if (angle - PI).abs() < 1e-3 { order } else { order.min(2.6 * order / (2.5 / gap).ln()) };
            self.fans.push(Fan { corner, cut: Cut::Ray(direction), order });
        }
        if (crowded || escape.is_none())
            && let Some(end) = self.add_cut(domain, corner, (1.3 * gap / crowding).min(2.1), digits)
        {
            self.fans.push(Fan { corner, cut: Cut::Segment(end), order: 0.8 * order });
        }
        if gap < 0.056 * digits {
            self.add_ladder(domain, corner, gap, digits);
        }
    }

    /// Adds a pole at most `reach` from a corner, and in plain view of it, for a branch cut to end at.
    fn add_cut(&mut self, domain: &Domain, corner: usize, reach: f64, digits: f64) -> Option<Anchored> {
        let (origin, bisector) = (Anchored::corner(corner), outward_bisector(domain, corner));
        let reach = reach.min(0.5 * self.polyline.room_outside(domain, origin, bisector));
        let least_cosine = (0.6 * (PI - 0.5 * domain.sides[corner].angle)).cos();
        let is_outward = |step: &Complex64| (step * bisector.conj()).re > least_cosine * length(*step);
        let wide = self.polyline.open_direction(domain, corner, reach).map(|(direction, _)| direction);
        let order = (0.17 * digits) as usize + 1;
        // The pole may be a neighbour's, or behind a bend.
        if let Some(pole) = self.add_pole(domain, origin, wide.filter(is_outward).unwrap_or(bisector) * reach, 0) {
            let step = domain.between(origin, self.poles[pole].at);
            if is_outward(&step) && self.polyline.room_outside(domain, origin, step) > 1.0 {
                self.poles[pole].order = self.poles[pole].order.max(order);
                return Some(self.poles[pole].at);
            }
        }
        // The bisector may graze another corner.
        let least = 0.1 * reach * (0.5 * domain.sides[corner].angle).max(0.5 * PI).sin();
        self.add_exact_pole(domain, origin.shifted(bisector * reach), least, order)
    }

    /// From afar a cluster of corners is one branch point, whose cut is mimicked by poles at growing distances.
    fn add_ladder(&mut self, domain: &Domain, corner: usize, gap: f64, digits: f64) {
        let mut radius = 1.35 * gap;
        let reach = self.add_merged_corner(domain, corner, gap, digits).unwrap_or(f64::INFINITY);
        while radius < reach.min(0.076 * digits) {
            let Some((direction, cosine)) = self.polyline.open_direction(domain, corner, radius) else { break };
            if let Some(pole) = self.add_pole(domain, Anchored::corner(corner), direction * radius, 0) {
                let nearness = (1.5 * gap / radius).min(1.0) * (1.0 / gap).ln().clamp(0.0, 3.0);
                let order = (0.2 * digits + 0.36 * nearness).max(1.0) as usize;
                self.poles[pole].order = self.poles[pole].order.max(order);
            }
            // The trapezoidal rule in ln r, with step h and the boundary an angle θ away, errs by exp(−2πθ/h).
            let step = 1.1 * TAU * cosine.acos() / (5.0 * LN_10);
            radius *= step.clamp(0.5, 2.0).exp();
        }
    }

    /// From afar a short edge and its ends are one corner, where the traces jump. Returns the distance beyond which
    /// that corner's functions do the work of a ladder.
    fn add_merged_corner(&mut self, domain: &Domain, corner: usize, gap: f64, digits: f64) -> Option<f64> {
        let side = if domain.sides[corner].length < 1.01 * gap { corner } else { domain.sides[corner].previous };
        let (edge, next) = (&domain.sides[side], &domain.sides[domain.sides[side].next]);
        let room = next.length.min(domain.sides[edge.previous].length);
        if edge.length > 1.01 * gap || gap > 0.11 * room {
            return None;
        }
        let angle = (edge.angle + next.angle - PI).clamp(0.0, TAU);
        let (cut, _) = self.polyline.open_direction(domain, side, (gap * room).sqrt())?;
        let at = domain.point(side, Param::new(0.5)).shifted(cut * gap);
        if self.polyline.clearance(domain, at) < 0.3 * gap || self.polyline.room_outside(domain, at, cut).is_finite() {
            return None;
        }
        if side == corner {
            // The shorter the edge, the more its surroundings look like that corner.
            let order = digits * (0.13 + 0.034 * (room / gap).ln()).min(0.4);
            let logarithms = 1 + ((0.55 * order) as usize).min(3);
            self.branches.push(Branch { at, cut: Cut::Ray(cut), angle, order, logarithms });
        }
        // What is left falls as the distance to the power −π/angle.
        Some(1.1 * gap * (0.41 * digits * (angle / PI).max(0.5)).exp())
    }
}
