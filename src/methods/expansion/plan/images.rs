//! Reflection in a side takes each singular point across the cell to one that is about as far outside.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{Branch, Cut, Plan, tuning::image};
use crate::{
    geometry::{
        Anchored, Domain,
        plane::{cross, dot, length},
    },
    methods::expansion::polyline::Polyline,
};

/// The mirror image of a point in a side that faces it.
struct Image {
    foot: Anchored,
    normal: Complex64,
    /// From the side to the point, and to its image.
    depth: f64,
    distance: f64,
    /// From the image to the centre of a concave side, which is the image of infinity.
    to_centre: f64,
}

impl Image {
    fn new(domain: &Domain, side: usize, source: Anchored) -> Option<Self> {
        let mirror = &domain.sides[side];
        let from_ends = [side, mirror.next].map(|end| domain.between(Anchored::corner(end), source));
        let [past_start, past_end] = from_ends.map(|offset| dot(offset, mirror.chord));
        if mirror.is_straight() && past_start * past_end > image::BESIDE * mirror.length.powi(4) {
            return None;
        }
        let (at, depth) = mirror.nearest(from_ends);
        let (foot, tangent) = domain.point_and_tangent(side, at);
        let normal = tangent * -Complex64::I / length(tangent);
        let is_opposite = depth > 0.0 && dot(domain.between(source, foot), normal) > image::FACING_COSINE * depth;
        // Inversion in the circle of curvature.
        let curvature = cross(tangent, mirror.acceleration(at)) / length(tangent).powi(3);
        let distance = depth / (1.0 - curvature * depth);
        let to_centre = if curvature < 0.0 { -curvature.recip() - distance } else { f64::INFINITY };
        (is_opposite && (0.0..image::FAR).contains(&distance)).then_some(Self {
            foot,
            normal,
            depth,
            distance,
            to_centre,
        })
    }

    fn point(&self) -> Anchored {
        self.foot.shifted(self.normal * self.distance)
    }

    /// A branch cut that leads away from the mirror; none if the image is too near the cell to have one.
    fn cut(&self, domain: &Domain, polyline: &Polyline) -> Option<Cut> {
        if polyline.is_convex {
            return Some(Cut::Ray(self.normal));
        }
        if polyline.clearance(domain, self.point()) < image::CLEARANCE * self.distance {
            return None;
        }
        let room = polyline.room_outside(domain, self.point(), self.normal);
        if room.is_infinite() && self.to_centre > image::FAR {
            return Some(Cut::Ray(self.normal));
        }
        let end = self.point().shifted(self.normal * self.to_centre.min(0.5 * room));
        (polyline.clearance(domain, end) >= image::END_CLEARANCE * self.distance).then_some(Cut::Segment(end))
    }
}

impl Plan {
    /// Those of the outer loop's corners in its sides.
    pub(super) fn add_images(&mut self, domain: &Domain, digits: f64) {
        for side in domain.loops[0].clone() {
            for corner in domain.loops[0].clone().filter(|&corner| corner != side && corner != domain.sides[side].next)
            {
                self.branches.extend(self.image_of_corner(domain, side, corner, digits));
            }
        }
    }

    /// The logarithms of the holes that are about the nearest to some point of a side.
    pub(super) fn add_images_of_holes(&mut self, domain: &Domain, side: usize) {
        for image in domain.hole_points.iter().filter_map(|&point| Image::new(domain, side, point)) {
            let hides =
                |other: &Anchored| length(domain.between(image.foot, *other)) < image::VISIBLE_DEPTH * image.depth;
            if !domain.hole_points.iter().any(hides)
                && let Some(cut) = image.cut(domain, &self.polyline)
            {
                self.branches.push(Branch { at: image.point(), cut, angle: 0.0, order: 0.0, logarithms: 1 });
            }
        }
    }

    fn image_of_corner(&self, domain: &Domain, side: usize, corner: usize, digits: f64) -> Option<Branch> {
        let (angle, is_convex) = (domain.sides[corner].angle, self.polyline.is_convex);
        let image =
            Image::new(domain, side, Anchored::corner(corner)).filter(|_| !domain.sides[corner].smooth_start)?;
        let order = image::corner_order(angle, image.distance, digits);
        let is_hidden = || {
            !is_convex
                && self.polyline.thickness(domain, image.foot, -image.normal) < image::VISIBLE_DEPTH * image.depth
        };
        if order * angle < PI || is_hidden() {
            return None;
        }
        Some(Branch { at: image.point(), cut: image.cut(domain, &self.polyline)?, angle, order, logarithms: 0 })
    }
}
