//! Where a point lies: its nearest point of the boundary, and whether it is inside.

use std::{f64::consts::PI, ops::Range};

use num_complex::Complex64;

use super::{Anchored, Domain, ExtendedPoint, Param, limits::COORDINATE_ROUNDING, plane::dot, stretch::Stretch};

impl Domain {
    /// A point of the closed cell, anchored at its nearest corner. One that is outside by no more than the rounding
    /// of the caller's coordinates is moved onto the boundary.
    pub fn locate(&self, local: ExtendedPoint) -> Option<Anchored> {
        let all = 0..self.sides.len();
        let (side, at, distance) = self.nearest_on_boundary(local);
        let foot = self.point(side, at);
        // Closer than this, the winding number is noise.
        let on_boundary = distance <= COORDINATE_ROUNDING * (foot.offset.norm() + f64::EPSILON);
        if !on_boundary && self.encloses(all.clone(), local) {
            return Some(self.anchor(all, local));
        }
        let magnitude = 2.0 + (self.placement.origin.rounded() * self.placement.factor).norm();
        (distance <= COORDINATE_ROUNDING * magnitude).then(|| self.anchor(all, self.extended(foot)))
    }

    /// Whether a point is inside. On the boundary, rounding decides.
    pub fn contains(&self, local: Complex64) -> bool {
        self.encloses(0..self.sides.len(), local.into())
    }

    /// The point of the cell that lies farthest in a `direction`.
    pub fn farthest_along(&self, direction: Complex64) -> Complex64 {
        let on_side = |side: usize| {
            let params = self.sides[side].turning_points(direction).into_iter().chain([0.0]);
            params.map(move |t| self.position(self.point(side, Param::new(t))))
        };
        let farther = |a: Complex64, b: Complex64| if dot(b - a, direction) > 0.0 { b } else { a };
        self.loops[0].clone().flat_map(on_side).reduce(farther).unwrap_or_default()
    }

    /// The side and parameter of the nearest point of the boundary, and its distance.
    pub fn nearest_on_boundary(&self, local: ExtendedPoint) -> (usize, Param, f64) {
        self.nearest_on(0..self.sides.len(), local)
    }

    /// The same where the nearest point may be on two faces: that of the face which has the point on its left, or
    /// else that of the lowest edge.
    pub fn nearest_face(&self, point: Anchored) -> (usize, Param, f64) {
        let (nearest, slack) = (self.nearest_on_boundary(self.extended(point)), self.touching_distance());
        let feet = (0..self.sides.len()).map(|side| (side, self.foot_on(side, point)));
        let near = feet.filter(|(_, foot)| foot.distance <= nearest.2 + 2.0 * slack);
        let face = near.min_by_key(|(side, foot)| (foot.height < -slack, self.sides[*side].edge));
        face.map_or(nearest, |(side, foot)| (side, foot.at, foot.distance))
    }

    /// The side that holds a parameter of the caller's edge, and the side's own parameter there.
    pub fn side_at(&self, edge: usize, at: Param) -> (usize, Param) {
        let mut best = (0, Param::START, f64::NEG_INFINITY);
        for (index, side) in self.sides.iter().enumerate().filter(|(_, side)| side.edge == edge) {
            let after_start = at.minus(side.edge_span[0]) / side.edge_rate();
            let before_end = -at.minus(side.edge_span[1]) / side.edge_rate();
            let depth = after_start.min(before_end);
            if depth > best.2 {
                best = (index, Param { distance: depth.max(0.0), from_end: before_end < after_start }, depth);
            }
        }
        (best.0, best.1)
    }

    pub fn extended(&self, point: Anchored) -> ExtendedPoint {
        self.sides[point.corner].start + point.offset.into()
    }

    pub fn nearest_on(&self, sides: Range<usize>, point: ExtendedPoint) -> (usize, Param, f64) {
        let mut best = (sides.start, Param::START, f64::INFINITY);
        for index in sides {
            let (side, from_ends) = (&self.sides[index], self.seen_from_ends(index, point));
            if from_ends[0].norm_sqr() < (best.2 + 2.0 * side.length).powi(2) {
                let (at, distance) = side.nearest(from_ends);
                if distance < best.2 {
                    best = (index, at, distance);
                }
            }
        }
        best
    }

    /// Whether the loops that these sides form wind round `point`.
    pub(super) fn encloses(&self, sides: Range<usize>, point: ExtendedPoint) -> bool {
        let point = self.anchor(sides.clone(), point);
        let angle = |side: usize| self.subtended_angle(side, point);
        sides.map(angle).sum::<f64>().abs() > PI
    }

    /// The change of arg(z − point) along a side.
    fn subtended_angle(&self, side: usize, point: Anchored) -> f64 {
        let Some(sweep) = self.sides[side].circular_sweep() else {
            return self.angle_along(&self.stretch_of(side), point);
        };
        // On an arc, the change is within π of half the sweep.
        let [from, to] = [side, self.sides[side].next].map(|corner| self.between(point, Anchored::corner(corner)));
        0.5 * sweep + (to * from.conj() * Complex64::cis(-0.5 * sweep)).arg()
    }

    fn angle_along(&self, stretch: &Stretch, point: Anchored) -> f64 {
        if stretch.is_flat() || self.distance_from_chord(stretch, point).distance > stretch.width {
            let [from, to] = stretch.ends.map(|end| self.between(point, end));
            return (to * from.conj()).arg();
        }
        self.halves(stretch).iter().map(|half| self.angle_along(half, point)).sum()
    }

    /// Anchors `point` at the nearest of `corners`.
    pub(super) fn anchor(&self, corners: Range<usize>, point: ExtendedPoint) -> Anchored {
        let from = |corner: usize| Anchored { corner, offset: (point - self.sides[corner].start).rounded() };
        let nearer = |a: Anchored, b: Anchored| if b.offset.norm_sqr() < a.offset.norm_sqr() { b } else { a };
        corners.clone().map(from).fold(from(corners.start), nearer)
    }

    fn seen_from_ends(&self, side: usize, point: ExtendedPoint) -> [Complex64; 2] {
        [side, self.sides[side].next].map(|corner| (point - self.sides[corner].start).rounded())
    }
}
