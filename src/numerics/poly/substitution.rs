//! A polynomial in moved, turned and scaled coordinates.

use num_complex::Complex64;

use super::polynomial::{Poly, index};

/// Multiplies coefficients of a degree below `degree` by a linear polynomial, in place.
fn multiply_by_linear(c: &mut [f64], degree: usize, [constant, by_x, by_y]: [f64; 3]) {
    for total in (0..=degree).rev() {
        for b in 0..=total {
            let of_x = if b < total { by_x * c[index(total - 1 - b, b)] } else { 0.0 };
            let of_y = if b > 0 { by_y * c[index(total - b, b - 1)] } else { 0.0 };
            c[index(total - b, b)] = constant * c[index(total - b, b)] + of_x + of_y;
        }
    }
}

impl Poly {
    /// The polynomial z ↦ self(factor z + shift).
    pub fn substituted(&self, factor: Complex64, shift: Complex64) -> Self {
        let mut result = Self::default();
        result.set_substituted((self.degree(), self.coefficients()), (factor, shift), &mut Vec::new());
        result
    }

    /// The same for a polynomial with this degree and these coefficients, by Horner's rule in the memory at hand.
    pub fn set_substituted(
        &mut self,
        (degree, coefficients): (usize, &[f64]),
        (factor, shift): (Complex64, Complex64),
        row: &mut Vec<f64>,
    ) {
        self.reset(degree);
        let sum = self.coefficients_mut();
        sum[0] = coefficients[index(0, degree)];
        let (x, y) = ([shift.re, factor.re, -factor.im], [shift.im, factor.im, factor.re]);
        for b in (0..degree).rev() {
            row.clear();
            row.resize(sum.len(), 0.0);
            row[0] = coefficients[index(degree - b, b)];
            for a in (0..degree - b).rev() {
                multiply_by_linear(row, degree - b - a, x);
                row[0] += coefficients[index(a, b)];
            }
            multiply_by_linear(sum, degree - b, y);
            sum.iter_mut().zip(&*row).for_each(|(sum, c)| *sum += c);
        }
    }
}
