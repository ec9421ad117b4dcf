//! Polynomials in z and z̄, in which ∂̄ and Δ = 4∂∂̄ are inverted term by term.

use num_complex::Complex64;

use crate::numerics::poly::{Poly, dimension, exponents, index};

/// Σ c_ab zᵃ z̄ᵇ.
pub(super) struct ComplexPoly {
    degree: usize,
    coefficients: Vec<Complex64>,
}

fn binomials(n: usize) -> impl Iterator<Item = (usize, f64)> {
    (0..=n).scan(1.0, move |next, k| {
        let current = std::mem::replace(next, *next * (n - k) as f64 / (k + 1) as f64);
        Some((k, current))
    })
}

impl ComplexPoly {
    fn zero(degree: usize) -> Self {
        Self { degree, coefficients: vec![Complex64::ZERO; dimension(degree)] }
    }

    /// Substitutes x = (z + z̄)/2 and y = (z − z̄)/2i.
    pub fn new(poly: &Poly) -> Self {
        let mut result = Self::zero(poly.terms().map(|(a, b, _)| a + b).max().unwrap_or(0));
        for (a, b, c) in poly.terms() {
            let scale = (-Complex64::I).powu(b as u32) * c * 0.5_f64.powi((a + b) as i32);
            for (j, from_x) in binomials(a) {
                for (k, from_y) in binomials(b) {
                    let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
                    result.coefficients[index(a + b - j - k, j + k)] += scale * (sign * from_x * from_y);
                }
            }
        }
        result
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Replaces each term c zᵃz̄ᵇ by factor(a, b) c zᵃ⁺ᵖz̄ᵇ⁺ᵠ, for `raise` = (p, q).
    pub fn mapped(&self, raise: (usize, usize), factor: impl Fn(f64, f64) -> f64) -> Self {
        let mut result = Self::zero(self.degree + raise.0 + raise.1);
        for ((a, b), c) in exponents(self.degree).zip(&self.coefficients) {
            result.coefficients[index(a + raise.0, b + raise.1)] = c * factor(a as f64, b as f64);
        }
        result
    }

    /// A W with ∂̄W = self.
    pub fn conjugate_primitive(&self) -> Self {
        self.mapped((0, 1), |_, b| 1.0 / (b + 1.0))
    }

    /// The coefficient of z̄ᵇ, at z.
    pub fn eval_row(&self, b: usize, z: Complex64) -> Complex64 {
        (0..=self.degree - b).rev().fold(Complex64::ZERO, |sum, a| sum * z + self.coefficients[index(a, b)])
    }

    pub fn eval(&self, z: Complex64) -> Complex64 {
        (0..=self.degree).rev().fold(Complex64::ZERO, |sum, b| sum * z.conj() + self.eval_row(b, z))
    }

    /// Σ |c_ab|: the size of the terms on the unit disc.
    pub fn size(&self) -> f64 {
        self.coefficients.iter().map(|c| c.l1_norm()).sum()
    }
}
