//! The map of the triangle at a cusp.
//!
//! Let x run from 0 at the cusp to 1 at the far edge, along the tangent, and y along that edge. In x and w = y/x the
//! cusp is an ordinary corner, at which the solutions are smooth. So the element is an ordinary curved triangle in
//! ζ = x + iw, and needs no layers.

use num_complex::Complex64;

use crate::geometry::plane::cross;

#[derive(Clone, Copy)]
pub struct Tip {
    /// The steps of x and of y.
    along: Complex64,
    across: Complex64,
    /// The ζ of the element's first vertex. That of the second is i more, and the third is the cusp.
    pub first: Complex64,
}

impl Tip {
    /// From the vectors that lead from the first vertex to the other two.
    pub fn new([across, to_cusp]: [Complex64; 2], tangent: Complex64) -> Self {
        let w = cross(to_cusp, tangent) / cross(tangent, across);
        Self { along: -to_cusp - across * w, across, first: Complex64::new(1.0, w) }
    }

    fn area(&self) -> f64 {
        cross(self.along, self.across)
    }

    /// x + iy of a vector.
    pub fn coordinates(&self, vector: Complex64) -> Complex64 {
        Complex64::new(cross(vector, self.across), cross(self.along, vector)) / self.area()
    }

    /// The derivative of ζ along a curve, from its point relative to the cusp and its tangent.
    pub fn slope(&self, point: Complex64, tangent: Complex64) -> Complex64 {
        let (point, tangent) = (self.coordinates(point), self.coordinates(tangent));
        Complex64::new(tangent.re, cross(point, tangent) / point.re.powi(2))
    }

    /// The point of a ζ relative to the cusp, the images of two steps in ζ there, and their cross product.
    pub fn blow_down(&self, zeta: Complex64, steps: [Complex64; 2]) -> (Complex64, [Complex64; 2], f64) {
        let ray = self.along + self.across * zeta.im;
        let images = steps.map(|step| ray * step.re + self.across * (zeta.re * step.im));
        (ray * zeta.re, images, self.area() * zeta.re * cross(steps[0], steps[1]))
    }
}
