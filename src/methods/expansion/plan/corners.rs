//! The functions for a corner, alone or close to others.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{
    Branch, CornerSeries, Cut, Plan,
    tuning::{self, Orders, graded_poles, merged_corner},
};
use crate::{
    geometry::{
        Anchored, Domain, Param,
        plane::{dot, length},
    },
    methods::expansion::polyline::outward_bisector,
};

impl Plan {
    pub(super) fn add_corner(&mut self, domain: &Domain, corner: usize, orders: &Orders) {
        let &Orders { digits, corner: order, cluster_radius } = orders;
        let origin = Anchored::corner(corner);
        let index = domain.loops.partition_point(|sides| sides.end <= corner);
        let others = domain.loops[index].clone().filter(|&other| other != corner && !domain.sides[other].smooth_start);
        // At most the cell's diameter, 2.
        let gap =
            others.map(|other| domain.between(origin, Anchored::corner(other)).norm_sqr()).fold(4.0, f64::min).sqrt();
        if let Some(hole) = index.checked_sub(1) {
            return self.add_corner_of_hole(domain, hole, corner, gap, orders);
        }
        let angle = domain.sides[corner].angle;
        let is_clustered = tuning::corner::is_clustered(angle, gap, cluster_radius);
        let ray = self.polyline.free_ray(domain, corner).filter(|_| !is_clustered || angle > PI);
        if let Some(direction) = ray {
            let order = tuning::corner::ray_order(order, angle, gap);
            self.corner_series.push(CornerSeries { corner, cut: Cut::Ray(direction), order });
        }
        if (is_clustered || ray.is_none())
            && let Some(end) = self.add_cut(domain, corner, tuning::corner::segment_length(gap, cluster_radius), digits)
        {
            self.corner_series.push(CornerSeries {
                corner,
                cut: Cut::Segment(end),
                order: tuning::corner::segment_order(order),
            });
        }
        if graded_poles::are_needed(gap, digits) {
            self.add_graded_poles(domain, corner, gap, digits);
        }
    }

    /// The cut ends at the hole point, if that is near and in plain view.
    fn add_corner_of_hole(&mut self, domain: &Domain, hole: usize, corner: usize, gap: f64, orders: &Orders) {
        let (origin, centre) = (Anchored::corner(corner), domain.hole_points[hole]);
        let step = domain.between(origin, centre);
        let is_near = length(step) < tuning::corner::NEAR_HOLE_POINT * gap;
        let end = if is_near && self.is_in_view(domain, corner, step) {
            Some(centre)
        } else {
            self.add_cut(domain, corner, gap, orders.digits)
        };
        let order = tuning::corner::hole_order(orders.corner, domain.sides[corner].angle);
        self.corner_series.extend(end.map(|end| CornerSeries { corner, cut: Cut::Segment(end), order }));
        if !is_near {
            self.add_graded_poles(domain, corner, gap, orders.digits);
        }
    }

    /// Whether a step from a corner keeps well away from its sides, and stays outside the cell.
    fn is_in_view(&self, domain: &Domain, corner: usize, step: Complex64) -> bool {
        let least_cosine = tuning::corner::least_segment_cosine(domain.sides[corner].angle);
        dot(step, outward_bisector(domain, corner)) > least_cosine * length(step)
            && self.polyline.room_outside(domain, Anchored::corner(corner), step) > 1.0
    }

    /// Adds a pole at most `reach` from a corner, and in plain view of it, for a branch cut to end at.
    fn add_cut(&mut self, domain: &Domain, corner: usize, reach: f64, digits: f64) -> Option<Anchored> {
        let (origin, bisector) = (Anchored::corner(corner), outward_bisector(domain, corner));
        let reach = reach.min(0.5 * self.polyline.room_outside(domain, origin, bisector));
        let least_cosine = tuning::corner::least_segment_cosine(domain.sides[corner].angle);
        let is_outward = |step: &Complex64| dot(*step, bisector) > least_cosine * length(*step);
        let wide = self.polyline.open_direction(domain, corner, reach).map(|(direction, _)| direction);
        let order = tuning::corner::end_order(digits);
        // The pole may be a neighbour's, or behind a bend.
        if let Some(pole) = self.add_pole(domain, origin, wide.filter(is_outward).unwrap_or(bisector) * reach, 0) {
            let step = domain.between(origin, self.poles[pole].at);
            if self.is_in_view(domain, corner, step) {
                self.poles[pole].order = self.poles[pole].order.max(order);
                return Some(self.poles[pole].at);
            }
        }
        // The bisector may graze another corner.
        let least = tuning::corner::least_end_clearance(reach, domain.sides[corner].angle);
        self.add_exact_pole(domain, origin.shifted(bisector * reach), least, order)
    }

    /// From afar a cluster of corners is one branch point, whose cut is mimicked by poles at growing distances.
    fn add_graded_poles(&mut self, domain: &Domain, corner: usize, gap: f64, digits: f64) {
        let [mut radius, farthest] = graded_poles::range(gap, digits);
        let reach = self.add_merged_corner(domain, corner, gap, digits).unwrap_or(f64::INFINITY);
        while radius < reach.min(farthest) {
            let Some((direction, cosine)) = self.polyline.open_direction(domain, corner, radius) else { break };
            if let Some(pole) = self.add_pole(domain, Anchored::corner(corner), direction * radius, 0) {
                self.poles[pole].order = self.poles[pole].order.max(graded_poles::order(gap, radius, digits));
            }
            radius *= graded_poles::ratio(cosine.acos());
        }
    }

    /// From afar a short edge and its ends are one corner, where the traces jump. Returns the distance beyond which
    /// that corner's functions do the work of the graded poles.
    fn add_merged_corner(&mut self, domain: &Domain, corner: usize, gap: f64, digits: f64) -> Option<f64> {
        let side = if domain.sides[corner].length < merged_corner::SPAN * gap {
            corner
        } else {
            domain.sides[corner].previous
        };
        let (edge, next) = (&domain.sides[side], &domain.sides[domain.sides[side].next]);
        let room = next.length.min(domain.sides[edge.previous].length);
        if edge.length > merged_corner::SPAN * gap || gap > merged_corner::SHORTNESS * room {
            return None;
        }
        let angle = (edge.angle + next.angle - PI).clamp(0.0, TAU);
        let (cut, _) = self.polyline.open_direction(domain, side, (gap * room).sqrt())?;
        let at = domain.point(side, Param::new(0.5)).shifted(cut * gap);
        if self.polyline.clearance(domain, at) < merged_corner::CLEARANCE * gap
            || self.polyline.room_outside(domain, at, cut).is_finite()
        {
            return None;
        }
        if side == corner {
            let (order, logarithms) = merged_corner::orders(gap, room, digits);
            self.branches.push(Branch { at, cut: Cut::Ray(cut), angle, order, logarithms });
        }
        Some(merged_corner::far_field(gap, angle, digits))
    }
}
