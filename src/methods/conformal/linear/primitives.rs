//! The part of the mass that couples the sides.
//!
//! With f = U + iÛ, g = V + iV̂ and G′ = g, 2 ∫ U V = −Re ∮ (y g + Im G) f dz. Both terms are small on a thin cell. On
//! a side with the chord X + iY, the part that is symmetric in U and V is the integral over t of
//!
//! X y (Û V̂ − U V) + (2 Y y U + |X + iY|² ∫U dt) V̂ − I (X U − Y Û),
//!
//! where ∫U dt has opposite values at the two ends, and I is the mean of Im G at the two ends.

use num_complex::Complex64;

use super::estimate::Gauge;
use crate::{
    geometry::Domain,
    numerics::linalg::{Matrix, add_inner_products, padded},
};

#[derive(Default)]
pub(super) struct Primitives {
    /// I, and the mean of X U − Y Û, with a row for each side.
    heights: Matrix,
    steps: Matrix,
}

impl Primitives {
    /// `means` has those of U and of Û on each side. Sets the closures and the levers in the mass.
    pub fn rebuild(&mut self, domain: &Domain, means: [&Matrix; 2], gauges: &mut [Gauge]) {
        let (n, thickness) = (domain.sides.len(), domain.variances[1].sqrt());
        let perimeter: f64 = domain.sides.iter().map(|side| side.length).sum();
        self.heights.reset(padded(n), gauges.len());
        self.steps.reset(padded(n), gauges.len());
        for (function, gauge) in gauges.iter_mut().enumerate() {
            let [trace, conjugate] = means.map(|means| means.col(function));
            let (heights, steps) = (&mut self.heights.col_mut(function)[..n], self.steps.col_mut(function));
            let (mut primitive, mut sum, mut lever) = (Complex64::ZERO, 0.0, 0.0);
            for (index, side) in domain.sides.iter().enumerate() {
                let mean = Complex64::new(trace[index], conjugate[index]);
                let step = side.chord * mean;
                (heights[index], steps[index]) = (primitive.im + 0.5 * step.im, step.re);
                sum += side.length * heights[index];
                lever += step.re.abs() + (side.chord.re * thickness * mean.im).abs();
                primitive += step;
            }
            for (height, side) in heights.iter_mut().zip(&domain.sides) {
                *height -= sum / perimeter;
                lever += (*height * side.chord.im).abs();
            }
            (gauge.closure, gauge.levers[1]) = (primitive.l1_norm(), lever + thickness * gauge.charge);
        }
    }

    /// Adds the terms with I to twice the mass.
    pub fn add_to(&self, out: &mut Matrix) {
        add_inner_products(out, -1.0, &self.heights, &self.steps);
    }
}
