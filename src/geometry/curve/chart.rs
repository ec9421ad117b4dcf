//! A curve's own direction and coordinates.

use num_complex::Complex64;

use crate::{
    geometry::{
        ExtendedPoint,
        limits::{GAP_ROUNDING, MIN_CHORD, MIN_SIZE},
        plane::{length, magnitude},
    },
    runtime::error::{Result, fail},
};

/// Positions at [`super::PROBES`].
pub(super) type Probes = [Complex64; 5];

/// No mesh is aligned with this direction, so rounding does not decide which end of a curve is further along it.
const FORWARD: Complex64 = Complex64::new(1.0, 0.577_215_664_901_532_9);
/// A later probe must be farther by this factor in the square, so that rounding breaks no tie. Chosen.
const TIE_FACTOR: f64 = 1.001;
/// A curve is not closed if its ends are this share of its extent apart, however large its coordinates. Chosen.
const WIDEST_GAP: f64 = 1e-3;

fn extent(probes: &Probes) -> Complex64 {
    let farther = |a: Complex64, b: Complex64| if b.norm_sqr() > TIE_FACTOR * a.norm_sqr() { b } else { a };
    probes.iter().rev().map(|probe| probe - probes[0]).fold(Complex64::ZERO, farther)
}

fn largest_coordinate(probes: &Probes) -> f64 {
    probes.iter().map(|&probe| magnitude(probe)).fold(0.0, f64::max)
}

fn is_closed(probes: &Probes) -> bool {
    let gap = magnitude(probes[4] - probes[0]);
    gap <= GAP_ROUNDING * largest_coordinate(probes) && gap <= WIDEST_GAP * magnitude(extent(probes))
}

/// Of a curve and its reverse, this holds for just one.
pub(super) fn runs_backward(probes: &Probes) -> bool {
    let progress = if is_closed(probes) { probes[3] - probes[1] } else { probes[4] - probes[0] };
    (progress * FORWARD.conj()).re < 0.0
}

/// The point (x, y) of the chart is origin + axis (x + i flatness y).
#[derive(Clone, Debug)]
pub(super) struct Chart {
    /// The ends of the curve; the first is the origin.
    pub ends: [Complex64; 2],
    pub axis: Complex64,
    pub flatness: f64,
    /// The size of the numbers from which the curve was computed.
    pub magnitude: f64,
}

impl Chart {
    pub fn new(probes: &Probes) -> Result<Self> {
        if probes.iter().all(|&probe| probe == probes[0]) {
            fail!(RepeatedVertex, "the curve is a single point; leave it out");
        }
        let axis = extent(probes);
        if magnitude(axis) < MIN_SIZE * MIN_CHORD {
            fail!(LimitExceeded, "the curve is shorter than {:.0e}; change the unit of length", MIN_SIZE * MIN_CHORD);
        }
        let end = if is_closed(probes) { probes[0] } else { probes[4] };
        Ok(Self { ends: [probes[0], end], axis, flatness: 1.0, magnitude: largest_coordinate(probes) })
    }

    pub fn is_closed(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// The second coordinate keeps its digits however close the point is to the axis.
    pub fn point(&self, z: Complex64) -> Complex64 {
        let offset = ExtendedPoint::from(z) - self.ends[0].into();
        let across = ExtendedPoint::from(self.axis).cross(offset) / self.flatness;
        Complex64::new((offset.rounded() * self.axis.conj()).re, across) / self.axis.norm_sqr()
    }

    /// A vector of the chart, in multiples of the axis.
    pub fn flattened(&self, vector: Complex64) -> Complex64 {
        Complex64::new(vector.re, vector.im * self.flatness)
    }

    /// The caller's length of a unit step across the axis.
    pub fn unit_across(&self) -> f64 {
        length(self.axis) * self.flatness
    }
}
