//! Area, centroid and principal axes, and the move into the coordinates that they define.

use std::ops::Range;

use num_complex::Complex64;

use super::{Domain, Extended, Param, Placement, Side, plane::length};
use crate::numerics::gauss::gauss_legendre;

/// Below this ratio of the variances, the smaller has lost digits to cancellation. Chosen.
const THIN: f64 = 1e-4;
/// The Gauss points on a curved side, and on an arc that turns by more than `WIDE_SWEEP`. Chosen to reach rounding.
const POINTS: usize = 16;
const WIDE_ARC_POINTS: usize = 24;
const WIDE_SWEEP: f64 = 2.0;

/// ∫1, ∫z, ∫x², ∫xy and ∫y² over a region.
#[derive(Default)]
pub(super) struct Inertia {
    pub area: f64,
    first: Complex64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Inertia {
    /// Adds the triangle with vertices `apex`, `apex + a` and `apex + b`.
    #[inline]
    fn add_triangle(&mut self, area: f64, apex: Complex64, a: Complex64, b: Complex64) {
        let centre = apex + (a + b) / 3.0;
        let spread = |a: [f64; 2], b: [f64; 2]| (2.0 * (a[0] * a[1] + b[0] * b[1]) - a[0] * b[1] - a[1] * b[0]) / 36.0;
        self.area += area;
        self.first += centre * area;
        self.xx += area * (centre.re * centre.re + spread([a.re; 2], [b.re; 2]));
        self.xy += area * (centre.re * centre.im + spread([a.re, a.im], [b.re, b.im]));
        self.yy += area * (centre.im * centre.im + spread([a.im; 2], [b.im; 2]));
    }

    /// Adds what lies between a side and its chord, as a fan of thin triangles from `start`.
    fn add_segment(&mut self, side: &Side, start: Complex64) {
        let points =
            if side.circular_sweep().is_some_and(|sweep| sweep.abs() > WIDE_SWEEP) { WIDE_ARC_POINTS } else { POINTS };
        for (t, weight) in gauss_legendre(points).iter() {
            // Along a unit chord, the cross product keeps its digits however flat the side is.
            let (offset, tangent) = side.shape.offset_and_tangent(Complex64::ONE, Param::from_start(t));
            let area = 0.5 * weight * side.chord.norm_sqr() * (offset.conj() * tangent).im;
            self.add_triangle(area, start, side.chord * offset, side.chord * offset);
        }
    }

    pub fn centroid(&self) -> Complex64 {
        self.first / self.area
    }

    /// The means of x², xy and y² about the centroid.
    fn covariance(&self) -> [f64; 3] {
        let Complex64 { re: x, im: y } = self.centroid();
        [self.xx / self.area - x * x, self.xy / self.area - x * y, self.yy / self.area - y * y]
    }
}

impl Domain {
    /// The signed area of a loop, and the sum of the sizes of its parts.
    pub(super) fn areas(&self, sides: Range<usize>) -> (f64, f64) {
        let origin = self.sides[sides.start].start;
        let (mut net, mut gross) = (Extended::default(), 0.0);
        for side in &self.sides[sides] {
            let (a, b) = (side.start - origin, self.sides[side.next].start - origin);
            let triangle = a.x * b.y - a.y * b.x;
            let segment = 2.0 * side.chord.norm_sqr() * side.shape.segment_area();
            net = net + triangle + segment.into();
            gross += triangle.high.abs() + segment.abs();
        }
        (0.5 * net.high, 0.5 * gross)
    }

    /// The inertia of some whole loops, about their first corner.
    pub(super) fn inertia(&self, sides: Range<usize>) -> Inertia {
        let origin = self.sides[sides.start].start;
        let mut inertia = Inertia::default();
        for side in &self.sides[sides] {
            let (a, b) = (side.start - origin, self.sides[side.next].start - origin);
            inertia.add_triangle(0.5 * a.cross(b), Complex64::ZERO, a.rounded(), b.rounded());
            if !side.is_straight() {
                inertia.add_segment(side, a.rounded());
            }
        }
        inertia
    }

    /// Moves the sides into local coordinates. The area is known already, in the caller's units.
    pub(super) fn place(&mut self) {
        let inertia = self.inertia(0..self.sides.len());
        let centroid = self.sides[0].start + inertia.centroid().into();
        let [xx, xy, yy] = inertia.covariance();
        let radius = self.farthest_from(centroid.rounded());
        let elongation = Complex64::new(xx - yy, 2.0 * xy) / (radius * radius);
        let factor = half_angle(elongation).conj() / radius;
        self.placement = Placement { origin: self.placement.origin + centroid, factor };
        self.area /= radius * radius;
        self.variances = [1.0, -1.0].map(|sign| 0.5 * ((xx + yy) / (radius * radius) + sign * length(elongation)));
        for side in &mut self.sides {
            side.start = (side.start - centroid).times(factor);
            side.length /= radius;
        }
        for k in 0..self.sides.len() {
            let end = self.sides[self.sides[k].next].start;
            self.sides[k].chord = (end - self.sides[k].start).rounded();
        }
        if self.variances[1] < THIN * self.variances[0] {
            self.variances[1] = self.inertia(0..self.sides.len()).covariance()[2].max(0.0);
        }
    }

    /// About the greatest distance of the boundary from a point.
    fn farthest_from(&self, centre: Complex64) -> f64 {
        let mut farthest = 0.0_f64;
        for side in &self.sides[self.loops[0].clone()] {
            let start = side.start.rounded() - centre;
            farthest = farthest.max(start.norm_sqr());
            for eighth in (1..8).take_while(|_| !side.is_straight()) {
                let offset = side.offset_and_tangent(Param::from_start(f64::from(eighth) / 8.0)).0;
                farthest = farthest.max((start + offset).norm_sqr());
            }
        }
        farthest.sqrt()
    }
}

/// The unit vector whose argument is half that of `z`.
fn half_angle(z: Complex64) -> Complex64 {
    let size = length(z);
    if size < f64::EPSILON * f64::EPSILON {
        return Complex64::ONE;
    }
    let bisector = if z.re >= 0.0 {
        Complex64::new(size + z.re, z.im)
    } else {
        Complex64::new(z.im.abs(), (size - z.re).copysign(z.im))
    };
    bisector / length(bisector)
}
