//! A point deep inside each hole. Any point inside is valid, so the constants here are simply chosen.

use std::{f64::consts::PI, ops::Range};

use num_complex::Complex64;

use super::{Anchored, Domain, ExtendedPoint, Param};

/// The centroid keeps a hole's symmetry, so it is preferred while it has this share of the greatest depth.
const CENTROID_DEPTH: f64 = 0.7;
/// Discs are tried at these parameters of each side, or at the first alone on a hole with more sides than the next.
const TOUCH_POINTS: [f64; 3] = [0.5, 0.2, 0.8];
const FEW_SIDES: usize = 16;
/// A disc fits if this share of its radius is clear.
const CLEAR_SHARE: f64 = 0.98;
/// A radius that would not shrink below this share is halved.
const SLOWEST_SHRINKING: f64 = 0.99;

impl Domain {
    /// Whether a hole is a crack, with no point inside it.
    pub fn has_hole_without_area(&self) -> bool {
        self.hole_points.iter().any(|point| point.offset == Complex64::ZERO)
    }

    /// A crack gives a corner.
    pub(super) fn deep_point(&self, hole: Range<usize>) -> Anchored {
        let inertia = self.inertia(hole.clone());
        let perimeter: f64 = self.sides[hole.clone()].iter().map(|side| side.length).sum();
        if inertia.area.abs() < self.touching_distance() * perimeter {
            return Anchored::corner(hole.start);
        }
        let centroid = self.sides[hole.start].start + inertia.centroid().into();
        let depth = if self.encloses(hole.clone(), centroid) { self.nearest_on(hole.clone(), centroid).2 } else { 0.0 };
        let mut best = (centroid, depth / CENTROID_DEPTH);
        // No disc in the hole has more than its area.
        let largest = (inertia.area.abs() / PI).sqrt();
        let places = if hole.len() <= FEW_SIDES { &TOUCH_POINTS[..] } else { &TOUCH_POINTS[..1] };
        for (side, &t) in hole.clone().flat_map(|side| places.iter().map(move |t| (side, t))) {
            best = self.tangent_disc(&hole, side, Param::new(t), best.1..largest).unwrap_or(best);
        }
        self.anchor(hole, best.0)
    }

    /// The centre and radius of about the largest disc in the hole that touches it at a given point, if in `radii`.
    fn tangent_disc(
        &self,
        hole: &Range<usize>,
        side: usize,
        at: Param,
        radii: Range<f64>,
    ) -> Option<(ExtendedPoint, f64)> {
        let (touch, tangent) = self.point_and_tangent(side, at);
        let inward = -Complex64::I * tangent / tangent.norm();
        let mut radius = radii.end;
        while radius > radii.start {
            let centre = self.extended(touch.shifted(inward * radius));
            let (other, other_at, distance) = self.nearest_on(hole.clone(), centre);
            if distance > CLEAR_SHARE * radius && self.encloses(hole.clone(), centre) {
                return Some((centre, distance));
            }
            // The disc through the intruding point.
            let chord = self.between(touch, self.point(other, other_at));
            let through = 0.5 * chord.norm_sqr() / (chord * inward.conj()).re;
            radius = if through > 0.0 && through < SLOWEST_SHRINKING * radius { through } else { 0.5 * radius };
        }
        None
    }
}
