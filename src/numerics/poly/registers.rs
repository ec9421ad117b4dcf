//! Horner's rule on registers of points x + iy.

use pulp::Simd;

use super::{Poly, index};
use crate::numerics::simd::{ComplexLanes, Lanes};

impl Poly {
    #[inline(always)]
    pub fn at<S: Simd>(&self, z: ComplexLanes<S>) -> Lanes<S> {
        let (degree, coefficients, mut sum) = (self.degree(), self.coefficients(), z.re.constant(0.0));
        for b in (0..degree + 1).rev() {
            let mut row = z.re.constant(coefficients[index(degree - b, b)]);
            for a in (0..degree - b).rev() {
                row = row.mul_add(z.re, z.re.constant(coefficients[index(a, b)]));
            }
            sum = sum.mul_add(z.im, row);
        }
        sum
    }

    /// The value, and ∂/∂x + i ∂/∂y.
    #[inline(always)]
    pub fn with_gradient_at<S: Simd, const N: usize>(
        &self,
        z: [ComplexLanes<S>; N],
    ) -> [(Lanes<S>, ComplexLanes<S>); N] {
        let (degree, coefficients, zero) = (self.degree(), self.coefficients(), z[0].re.constant(0.0));
        let mut results = [(zero, ComplexLanes { re: zero, im: zero }); N];
        for b in (0..degree + 1).rev() {
            let (mut rows, mut slopes) = ([zero.constant(coefficients[index(degree - b, b)]); N], [zero; N]);
            for a in (0..degree - b).rev() {
                let coefficient = zero.constant(coefficients[index(a, b)]);
                for k in 0..N {
                    (rows[k], slopes[k]) = (rows[k].mul_add(z[k].re, coefficient), slopes[k].mul_add(z[k].re, rows[k]));
                }
            }
            for k in 0..N {
                let ((value, gradient), y) = (results[k], z[k].im);
                let gradient =
                    ComplexLanes { re: gradient.re.mul_add(y, slopes[k]), im: gradient.im.mul_add(y, value) };
                results[k] = (value.mul_add(y, rows[k]), gradient);
            }
        }
        results
    }
}
