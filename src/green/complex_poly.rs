//! Polynomials in z and z̄, in which ∂̄ and Δ = 4∂∂̄ are inverted term by term.

use num_complex::Complex64;
use pulp::Simd;

use crate::numerics::{
    poly::{Poly, dimension, exponents, index},
    simd::ComplexLanes,
};

/// Σ c_ab zᵃ z̄ᵇ. Row b is the polynomial in z that multiplies z̄ᵇ. Zero has no rows.
#[derive(Clone, Default)]
pub(super) struct ComplexPoly {
    rows: usize,
    coefficients: Vec<Complex64>,
}

fn binomials(n: usize) -> impl Iterator<Item = (usize, f64)> {
    (0..=n).scan(1.0, move |next, k| {
        let current = std::mem::replace(next, *next * (n - k) as f64 / (k + 1) as f64);
        Some((k, current))
    })
}

impl ComplexPoly {
    pub fn clear(&mut self) {
        self.rows = 0;
        self.coefficients.clear();
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    fn make_room(&mut self, rows: usize) {
        if rows > self.rows {
            self.rows = rows;
            self.coefficients.resize(dimension(rows - 1), Complex64::ZERO);
        }
    }

    fn terms(&self) -> impl Iterator<Item = ((usize, usize), Complex64)> + '_ {
        exponents(self.rows).zip(self.coefficients.iter().copied())
    }

    /// Substitutes x = (z + z̄)/2 and y = (z − z̄)/2i.
    pub fn set(&mut self, poly: &Poly) {
        self.clear();
        for (a, b, c) in poly.terms() {
            self.make_room(a + b + 1);
            let scale = (-Complex64::I).powu(b as u32) * c * 0.5_f64.powi((a + b) as i32);
            for (k, from_y) in binomials(b) {
                let scale = scale * if k % 2 == 0 { from_y } else { -from_y };
                binomials(a).for_each(|(j, from_x)| self.coefficients[index(a + b - j - k, j + k)] += scale * from_x);
            }
        }
    }

    pub fn add_scaled(&mut self, factor: Complex64, other: &Self) {
        self.make_room(other.rows);
        self.coefficients.iter_mut().zip(&other.coefficients).for_each(|(c, d)| *c += factor * d);
    }

    /// Subtracts the derivative of another by z̄.
    pub fn subtract_derivative(&mut self, other: &Self) {
        self.make_room(other.rows.saturating_sub(1));
        for ((a, b), c) in other.terms().filter(|((_, b), _)| *b > 0) {
            self.coefficients[index(a, b - 1)] -= c * b as f64;
        }
    }

    /// Takes for each term c zᵃz̄ᵇ of another factor(a, b) c zᵃ⁺ᵖz̄ᵇ⁺ᵠ, for `raise` = (p, q).
    pub fn set_mapped(&mut self, other: &Self, raise: (usize, usize), factor: impl Fn(f64, f64) -> f64) {
        self.clear();
        for ((a, b), c) in other.terms() {
            self.make_room(other.rows + raise.0 + raise.1);
            self.coefficients[index(a + raise.0, b + raise.1)] = c * factor(a as f64, b as f64);
        }
    }

    /// Becomes another, as a polynomial in z − `centre`.
    pub fn set_about(&mut self, other: &Self, centre: Complex64) {
        self.clear();
        self.make_room(other.rows);
        for ((a, b), c) in other.terms() {
            for ((j, from_z), (k, from_conjugate)) in binomials(a).flat_map(|j| binomials(b).map(move |k| (j, k))) {
                let shift = centre.powu(j as u32) * centre.conj().powu(k as u32);
                self.coefficients[index(a - j, b - k)] += c * shift * (from_z * from_conjugate);
            }
        }
    }

    #[inline(always)]
    pub fn row_at<S: Simd>(&self, row: usize, z: ComplexLanes<S>) -> ComplexLanes<S> {
        let (simd, degree) = (z.re.simd, self.rows - 1 - row);
        let mut sum = ComplexLanes::splat(simd, self.coefficients[index(degree, row)]);
        for a in (0..degree).rev() {
            sum = sum.mul_add(z, ComplexLanes::splat(simd, self.coefficients[index(a, row)]));
        }
        sum
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, z: ComplexLanes<S>) -> ComplexLanes<S> {
        let (mut sum, conjugate) = (ComplexLanes::splat(z.re.simd, Complex64::ZERO), ComplexLanes { im: -z.im, ..z });
        for row in (0..self.rows).rev() {
            sum = sum.mul_add(conjugate, self.row_at(row, z));
        }
        sum
    }

    pub fn at_origin(&self) -> Complex64 {
        self.coefficients.first().copied().unwrap_or_default()
    }

    /// Σ |c_ab|: the size of the terms on the unit disc.
    pub fn size(&self) -> f64 {
        self.coefficients.iter().map(|c| c.l1_norm()).sum()
    }
}
