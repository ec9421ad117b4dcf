//! Horner's rule on registers of points x + iy.

use pulp::Simd;

use super::{Poly, index};
use crate::numerics::simd::{ComplexLanes, Lanes};

/// Above the degree of any polynomial that the library forms.
pub(crate) const MAX_ROWS: usize = 64;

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

    /// For each power of y, the number of powers of x up to the last that has a coefficient. An anti-Laplacian has few.
    pub fn row_lengths<'a>(&self, room: &'a mut [u8; MAX_ROWS]) -> &'a [u8] {
        room.fill(0);
        self.terms().for_each(|(a, b, _)| room[b] = room[b].max(a as u8 + 1));
        &room[..room.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1)]
    }

    /// The value, and ∂/∂x + i ∂/∂y, given the [`row_lengths`](Self::row_lengths).
    #[inline(always)]
    pub fn with_gradient_at<S: Simd, const N: usize>(
        &self,
        lengths: &[u8],
        z: [ComplexLanes<S>; N],
    ) -> [(Lanes<S>, ComplexLanes<S>); N] {
        let (coefficients, zero) = (self.coefficients(), z[0].re.constant(0.0));
        let mut results = [(zero, ComplexLanes { re: zero, im: zero }); N];
        for (b, &length) in lengths.iter().enumerate().rev() {
            let (mut rows, mut slopes) = ([zero; N], [zero; N]);
            for a in (0..usize::from(length)).rev() {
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
