//! Corners at which two sides leave in one direction.

use super::{
    Domain, Param, Side,
    plane::{cross, length},
};

/// An angle this close to 0 or 2π is that. Chosen.
const TANGENT_ANGLE: f64 = 1e-12;
/// So is a wider one that this many roundings of the coordinates could close, up to the next. Both are chosen.
const TANGENT_ROUNDINGS: f64 = 4.0;
const WIDEST_TANGENT_ANGLE: f64 = 1e-7;

impl Side {
    /// The angle at the start, if `previous` ends there, within ±π.
    pub(super) fn angle_from(&self, previous: &Self) -> f64 {
        (-previous.offset_and_tangent(Param::END).1 * self.offset_and_tangent(Param::START).1.conj()).arg()
    }

    /// The least such angle that is more than the rounding of the coordinates.
    pub(super) fn least_angle_from(&self, previous: &Self, rounding: f64) -> f64 {
        (TANGENT_ROUNDINGS * rounding / self.length.min(previous.length)).clamp(TANGENT_ANGLE, WIDEST_TANGENT_ANGLE)
    }

    /// What the curvatures at a cusp add to its angle, as seen from the tip, over the length of the shorter side.
    pub(super) fn flare_from(&self, previous: &Self) -> f64 {
        let curvature = |side: &Self, at: Param| {
            let tangent = side.offset_and_tangent(at).1;
            cross(tangent, side.acceleration(at)) / length(tangent).powi(3)
        };
        -0.5 * (curvature(self, Param::START) + curvature(previous, Param::END)) * self.length.min(previous.length)
    }

    /// Whether the cell ends at its start, between two tangent curves.
    pub fn starts_at_cusp(&self) -> bool {
        self.angle == 0.0
    }
}

impl Domain {
    /// The relative change of the energies by the angle α that rounding leaves at each cusp.
    ///
    /// Derived: the sides are αx + βx² apart and a function differs by cx between them, so its energy is
    /// c² ∫ x dx/(α + βx). One of degree m has that within 1/m² of a side.
    pub fn error_of_cusps(&self, degree: usize) -> f64 {
        let of_cusp = |side: &Side| {
            let previous = &self.sides[side.previous];
            let share = (side.angle_from(previous).abs() + f64::EPSILON) / side.flare_from(previous);
            -share * share.ln() * (degree * degree) as f64
        };
        self.sides.iter().filter(|side| side.starts_at_cusp()).map(of_cusp).fold(0.0, f64::max)
    }
}
