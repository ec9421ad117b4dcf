//! Functions along the sides as series in the Legendre polynomials, orthonormal for t from 0 to 1.
//!
//! A column holds the coefficients of one function, side after side. So the inner product of two columns is Σ ∫ u v dt.

use num_complex::Complex64;

use crate::{
    geometry::Side,
    numerics::{
        gauss::{GaussRule, gauss_legendre, legendre_values},
        linalg::{Matrix, padded},
    },
};

/// The most terms on a side.
pub(super) const MAX_TERMS: usize = 24;

/// The point of a side at a parameter.
pub(super) fn point(side: &Side, t: f64) -> Complex64 {
    side.start.rounded() + side.chord * t
}

/// The operations on series of one length.
#[derive(Default)]
pub(super) struct Legendre {
    pub terms: usize,
    /// √(2j + 1).
    roots: [f64; MAX_TERMS + 1],
    /// x P_j = b_{j+1} P_{j+1} + b_j P_{j−1}, for x = 2t − 1.
    pub recurrence: [f64; MAX_TERMS + 1],
    /// ∫ P_j dt = c_{j+1} P_{j+1} − c_j P_{j−1}.
    integration: [f64; MAX_TERMS + 1],
    /// Column j holds P_j times the weights, at the Gauss points.
    projection: Matrix,
}

impl Legendre {
    pub fn set_terms(&mut self, terms: usize) {
        if terms == self.terms {
            return;
        }
        self.terms = terms;
        self.roots = std::array::from_fn(|j| ((2 * j + 1) as f64).sqrt());
        for j in 1..=terms {
            let product = self.roots[j - 1] * self.roots[j];
            (self.recurrence[j], self.integration[j]) = (j as f64 / product, 0.5 / product);
        }
        self.projection.reshape(terms, terms);
        for (point, (t, weight)) in self.rule().iter().enumerate() {
            for (j, value) in legendre_values(2.0 * t - 1.0).take(terms).enumerate() {
                self.projection[(point, j)] = weight * value * self.roots[j];
            }
        }
    }

    /// The points at which `project` takes its values.
    pub fn rule(&self) -> &'static GaussRule {
        gauss_legendre(self.terms)
    }

    /// Makes `out` zero, with a column for each function.
    pub fn reset(&self, out: &mut Matrix, sides: usize, functions: usize) {
        out.reset(padded(sides * self.terms), functions);
    }

    #[inline]
    pub fn on_side<'a>(&self, series: &'a Matrix, side: usize, function: usize) -> &'a [f64] {
        &series.col(function)[side * self.terms..][..self.terms]
    }

    #[inline]
    pub fn on_side_mut<'a>(&self, series: &'a mut Matrix, side: usize, function: usize) -> &'a mut [f64] {
        &mut series.col_mut(function)[side * self.terms..][..self.terms]
    }

    /// The series of a polynomial of at most `degree`, from its values.
    #[inline]
    pub fn project(&self, values: &[f64], degree: usize, out: &mut [f64]) {
        for (coefficient, weights) in out[..=degree].iter_mut().zip(self.projection.as_slice().chunks_exact(self.terms))
        {
            *coefficient = weights.iter().zip(values).map(|(weight, value)| weight * value).sum();
        }
    }

    /// d/dt of each column.
    pub fn differentiate(&self, series: &Matrix, out: &mut Matrix) {
        out.reset(series.rows(), series.cols());
        for col in 0..series.cols() {
            for (side, out) in
                series.col(col).chunks_exact(self.terms).zip(out.col_mut(col).chunks_exact_mut(self.terms))
            {
                // The sums of the later terms of the other parity, and of the same.
                let (mut other, mut same) = (0.0, 0.0);
                for ((slope, coefficient), root) in out.iter_mut().zip(side).zip(&self.roots).rev() {
                    *slope = 2.0 * root * other;
                    (other, same) = (same + root * coefficient, other);
                }
            }
        }
    }

    /// (mean + slope·x) u + `of_primitive` U, where U′ = u and U has opposite values at the two ends.
    #[inline]
    pub fn combine(&self, u: &[f64], [mean, slope]: [f64; 2], of_primitive: f64, out: &mut [f64]) {
        out[0] = mean * u[0];
        for j in 1..u.len() {
            let (by_x, by_primitive) = (slope * self.recurrence[j], of_primitive * self.integration[j]);
            out[j - 1] += (by_x - by_primitive) * u[j];
            out[j] = mean * u[j] + (by_x + by_primitive) * u[j - 1];
        }
    }
}
