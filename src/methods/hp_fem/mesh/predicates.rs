//! Differences, areas and angles that keep their digits on tiny and on flat triangles.

use num_complex::Complex64;

use crate::geometry::{
    ExtendedPoint,
    plane::{cross, dot},
};

/// Heights below this are the rounding of extended coordinates.
const COLLINEAR: f64 = 1e-29;
/// An area that cancels to this share of its terms has only seven digits left, and is taken in extended precision.
const CANCELLATION: f64 = 1e-9;
/// Covers the rounding of extended coordinates to doubles, on a cell of radius 1.
const COORDINATE_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// `to − from`.
#[inline]
pub fn between(from: ExtendedPoint, to: ExtendedPoint) -> Complex64 {
    (to.rounded() - from.rounded()) + Complex64::new(to.x.low - from.x.low, to.y.low - from.y.low)
}

/// Positive if the points run counter-clockwise, zero if they are collinear. Good to seven digits.
#[inline]
pub fn twice_area(a: ExtendedPoint, b: ExtendedPoint, c: ExtendedPoint) -> f64 {
    let (u, v) = (between(a, b), between(a, c));
    let mut area = cross(u, v);
    if area.abs() < CANCELLATION * (u.re * v.im).abs() {
        area = (b - a).cross(c - a);
    }
    if area.abs() <= COLLINEAR * (u.l1_norm() + v.l1_norm()) { 0.0 } else { area }
}

/// The cotangent of the angle under which `apex` sees the edge from `a` to `b`, if it lies on the left of that edge.
#[inline]
pub fn cotangent(a: ExtendedPoint, b: ExtendedPoint, apex: ExtendedPoint) -> Option<f64> {
    let area = twice_area(a, b, apex);
    (area > 0.0).then(|| dot(between(apex, a), between(apex, b)) / area)
}

/// A rectangle in rounded coordinates, to rule out most pairs before an accurate test.
#[derive(Clone, Copy)]
pub struct Bounds {
    low: Complex64,
    high: Complex64,
}

impl Bounds {
    #[inline]
    pub fn around(points: &[ExtendedPoint], margin: f64) -> Self {
        let (mut low, mut high) = (points[0].rounded(), points[0].rounded());
        for point in points[1..].iter().map(|point| point.rounded()) {
            low = Complex64::new(low.re.min(point.re), low.im.min(point.im));
            high = Complex64::new(high.re.max(point.re), high.im.max(point.im));
        }
        let margin = Complex64::new(1.0, 1.0) * (margin + COORDINATE_ROUNDING);
        Self { low: low - margin, high: high + margin }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.low.re <= other.high.re
            && other.low.re <= self.high.re
            && self.low.im <= other.high.im
            && other.low.im <= self.high.im
    }
}
