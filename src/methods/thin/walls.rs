//! Two sides that face each other, and the straight lines from one to the nearest point of the other.

use num_complex::Complex64;

use crate::geometry::{
    Anchored, Domain, Param,
    plane::{cross, dot, length},
};

/// Newton's method starts within a thickness of its root, where the walls are nearly straight. Chosen with two to spare.
const NEWTON_STEPS: usize = 6;

/// In touching distances. Chosen above the gap at which validation tells two sides apart.
const CRACK_WIDTH: f64 = 16.0;

/// Along a channel the parameter of the lower side rises, and that of the upper one falls.
#[derive(Clone, Copy, Default)]
pub(super) struct Walls {
    pub lower: usize,
    pub upper: usize,
}

/// A line across. Pairs hold the lower wall and then the upper one.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub params: [Param; 2],
    pub points: [Anchored; 2],
    /// By the parameter of the lower wall.
    pub velocities: [Complex64; 2],
    pub across: Complex64,
    pub thickness: f64,
}

impl Walls {
    pub fn section(self, domain: &Domain, at: Param) -> Section {
        let (foot, velocity) = domain.point_and_tangent(self.lower, at);
        let opposite = domain.foot_on(self.upper, foot).at;
        let (head, tangent) = domain.point_and_tangent(self.upper, opposite);
        let across = domain.between(foot, head);
        // The derivative of across · tangent = 0.
        let bend = dot(across, domain.sides[self.upper].acceleration(opposite));
        let rate = dot(velocity, tangent) / (tangent.norm_sqr() + bend);
        Section {
            params: [at, opposite],
            points: [foot, head],
            velocities: [velocity, tangent * rate],
            across,
            thickness: length(across),
        }
    }

    /// The parameter of the lower wall whose section passes through a point between the walls.
    pub fn foot_of(self, domain: &Domain, point: Anchored) -> Param {
        let tangent = domain.point_and_tangent(self.upper, domain.foot_on(self.upper, point).at).1;
        (0..NEWTON_STEPS).fold(domain.foot_on(self.lower, point).at, |at, _| {
            let (foot, velocity) = domain.point_and_tangent(self.lower, at);
            at.advanced(dot(domain.between(foot, point), tangent) / dot(velocity, tangent))
        })
    }
}

impl Section {
    /// The sine of the angle between the walls.
    pub fn slope(&self) -> f64 {
        let [lower, upper] = self.velocities;
        cross(lower, upper).abs() / (length(lower) * length(upper))
    }

    /// Whether it meets the upper wall inside that side, with the cell between the walls.
    pub fn is_channel(&self, domain: &Domain, walls: Walls, most_slope: f64) -> bool {
        self.params[1].distance > 0.0
            // The faces of a crack are no walls, whichever way rounding has parted them.
            && self.thickness > CRACK_WIDTH * domain.touching_distance()
            && self.velocities.iter().all(|&velocity| cross(velocity, self.across) > 0.0)
            && self.slope() <= most_slope
            && cross(self.across, domain.point_and_tangent(walls.upper, self.params[1]).1) > 0.0
    }

    /// The sum of the sizes of the terms of the thickness, over the thickness.
    pub fn cancellation(&self) -> f64 {
        let normal = self.across / self.thickness;
        let terms = |point: &Anchored| (point.offset.re * normal.re).abs() + (point.offset.im * normal.im).abs();
        self.points.iter().map(terms).sum::<f64>() / self.thickness
    }
}
