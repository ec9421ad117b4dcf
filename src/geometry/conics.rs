//! Edges on circles and ellipses, from their centre, axes and angles.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{
    Curve, Edge, Sampler,
    limits::{GAP_ROUNDING, checked_point},
    plane::magnitude,
};
use crate::runtime::error::{Result, fail, require_finite};

impl Edge {
    /// The curve centre + e^(i rotation) (a cos θ + i b sin θ) between two angles. A whole turn gives a closed edge.
    pub fn elliptic(centre: Complex64, [a, b]: [f64; 2], rotation: f64, angles: [f64; 2]) -> Result<Self> {
        checked_point("the radius or pair of semi-axes", [a, b])?;
        if a <= 0.0 || b <= 0.0 {
            fail!(InvalidArgument, "a radius or semi-axis is {}; it must be positive", a.min(b));
        }
        require_finite("the rotation", &[rotation])?;
        require_finite("the angles", &angles)?;
        let mut sweep = angles[1] - angles[0];
        if (sweep.abs() - TAU).abs() <= GAP_ROUNDING * TAU {
            sweep = TAU.copysign(sweep);
        }
        if sweep == 0.0 || sweep.abs() > TAU {
            fail!(InvalidArgument, "the angles are {angles:?}; they must be in radians, and differ by at most 2 pi");
        }
        let turn = Complex64::cis(rotation);
        if a != b {
            return Sampler::elliptic_edge(centre, [turn * a, turn * Complex64::new(0.0, b)], angles, sweep);
        }
        let [start, end] = angles.map(|angle| turn * Complex64::from_polar(a, angle));
        let magnitude = magnitude(centre) + a;
        if sweep.abs() < TAU {
            return Ok(Self { magnitude, ..Self::arc(centre + start, centre + end, sweep)? });
        }
        let curve = Curve::Circle { diameter: -2.0 * start, sweep };
        Ok(Self { curve, magnitude, ..Self::line(centre + start, centre + start) })
    }
}
