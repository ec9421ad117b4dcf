//! Polynomials in the monomials of a frame, with no code of the library.

use std::ops::Add;

use num_complex::Complex64;

use super::dice::Dice;

#[derive(Clone)]
pub struct Polynomial {
    pub degree: usize,
    /// Of 1, x, y, x², xy, y², …
    pub coefficients: Vec<f64>,
}

pub fn exponents(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|total| (0..=total).map(move |of_y| (total - of_y, of_y)))
}

impl Polynomial {
    fn from_terms(degree: usize, terms: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut coefficients = vec![0.0; exponents(degree).count()];
        terms.for_each(|(a, b, c)| coefficients[(a + b) * (a + b + 1) / 2 + b] += c);
        Self { degree, coefficients }
    }

    pub fn monomial(a: usize, b: usize, coefficient: f64) -> Self {
        Self::from_terms(a + b, [(a, b, coefficient)].into_iter())
    }

    /// Every term reaches about one at this radius.
    pub fn random(dice: &mut Dice, degree: usize, radius: f64) -> Self {
        let term = |(a, b): (usize, usize)| (a, b, dice.between(-1.0, 1.0) / radius.powi((a + b) as i32));
        Self::from_terms(degree, exponents(degree).map(term))
    }

    fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        exponents(self.degree).zip(&self.coefficients).map(|((a, b), &c)| (a, b, c))
    }

    pub fn at(&self, z: Complex64) -> f64 {
        self.terms().map(|(a, b, c)| c * z.re.powi(a as i32) * z.im.powi(b as i32)).sum()
    }

    /// By the coordinates of the cell, in a frame of this scale.
    pub fn gradient(&self, scale: f64) -> [Self; 2] {
        let by_x = self.terms().filter(|term| term.0 > 0).map(|(a, b, c)| (a - 1, b, a as f64 * c / scale));
        let by_y = self.terms().filter(|term| term.1 > 0).map(|(a, b, c)| (a, b - 1, b as f64 * c / scale));
        [Self::from_terms(self.degree.saturating_sub(1), by_x), Self::from_terms(self.degree.saturating_sub(1), by_y)]
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.times(&Self::monomial(0, 0, factor))
    }

    pub fn times(&self, other: &Self) -> Self {
        let terms = self.terms().flat_map(|(a, b, c)| other.terms().map(move |(p, q, d)| (a + p, b + q, c * d)));
        Self::from_terms(self.degree + other.degree, terms)
    }
}

impl Add for Polynomial {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::from_terms(self.degree.max(other.degree), self.terms().chain(other.terms()))
    }
}
