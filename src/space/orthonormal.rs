//! Polynomials that are orthonormal on the cell.
//!
//! They come from the monomials of the local coordinates, whose axes are the cell's own. Those of the caller's frame
//! are nearly dependent on a thin cell that lies askew.

use num_complex::Complex64;

use super::Rule;
use crate::{
    geometry::{Frame, Placement},
    numerics::{
        linalg::{Matrix, dot, subtract},
        poly::{Poly, dimension, exponents},
    },
    runtime::error::{Result, fail},
};

/// A polynomial whose terms cancel by more than this has no digits to spare, and is left out. Chosen.
const MAX_CANCELLATION: f64 = 1e13;

/// Rewrites a polynomial in local coordinates as one in the monomials of `frame`.
pub(crate) fn in_frame(poly: &Poly, frame: Frame, placement: &Placement) -> Poly {
    poly.substituted(placement.factor * frame.scale, placement.local(frame.centre).rounded())
}

fn monomial(a: usize, b: usize, z: Complex64) -> f64 {
    z.re.powi(a as i32) * z.im.powi(b as i32)
}

pub(crate) struct Orthonormal {
    /// One for each monomial, in order; zero where it adds nothing to those before it.
    pub polys: Vec<Poly>,
    /// A column for each polynomial, such that inner products are plain sums.
    samples: Matrix,
    /// How far the polynomials may be from orthonormal, through the rounding of their coefficients.
    pub rounding: f64,
}

impl Orthonormal {
    /// For ∫ p q. The rule must be exact to twice the degree.
    pub fn in_l2(rule: &Rule, degree: usize) -> Self {
        Self::new(degree, rule.len(), |a, b, out| {
            out.iter_mut().zip(rule.iter()).for_each(|(sample, (z, w))| *sample = w.sqrt() * monomial(a, b, z));
        })
    }

    /// For ∫ ∇p·∇q. The first polynomial is zero.
    pub fn in_energy(rule: &Rule, degree: usize) -> Self {
        Self::new(degree, 2 * rule.len(), |a, b, out| {
            for (gradient, (z, w)) in out.chunks_exact_mut(2).zip(rule.iter()) {
                gradient[0] = w.sqrt() * a as f64 * monomial(a.saturating_sub(1), b, z);
                gradient[1] = w.sqrt() * b as f64 * monomial(a, b.saturating_sub(1), z);
            }
        })
    }

    /// Gram–Schmidt, twice over, on the samples of the monomials xᵃyᵇ.
    fn new(degree: usize, rows: usize, sample: impl Fn(usize, usize, &mut [f64])) -> Self {
        let mut basis = Self { polys: Vec::new(), samples: Matrix::zeros(rows, dimension(degree)), rounding: 0.0 };
        let (mut values, mut monomial_norms) = (vec![0.0; rows], Vec::new());
        for (k, (a, b)) in exponents(degree).enumerate() {
            let mut poly = Poly::monomial(a, b);
            sample(a, b, &mut values);
            monomial_norms.push(dot(&values, &values).sqrt());
            for earlier in (0..k).chain(0..k) {
                let overlap = dot(&values, basis.samples.col(earlier));
                values.iter_mut().zip(basis.samples.col(earlier)).for_each(|(value, q)| *value -= overlap * q);
                poly.add_scaled(-overlap, &basis.polys[earlier]);
            }
            let norm = dot(&values, &values).sqrt();
            let size: f64 = poly.coefficients().iter().zip(&monomial_norms).map(|(c, norm)| c.abs() * norm).sum();
            let scale = if size < MAX_CANCELLATION * norm { 1.0 / norm } else { 0.0 };
            if size > 0.0 {
                basis.rounding = basis.rounding.max(f64::EPSILON * size / norm);
            }
            basis.samples.col_mut(k).iter_mut().zip(&values).for_each(|(q, value)| *q = scale * value);
            basis.polys.push(poly.scaled(scale));
        }
        basis
    }

    /// Fails if a polynomial has been left out.
    pub fn complete(self) -> Result<Self> {
        if self.rounding >= f64::EPSILON * MAX_CANCELLATION {
            fail!(
                NoResult,
                "polynomials of this degree are dependent on so thin a cell; lower the degree, or split it"
            );
        }
        Ok(self)
    }

    /// A column for each polynomial: its values at the nodes, times the roots of their weights.
    pub fn samples(&self) -> &Matrix {
        &self.samples
    }

    /// Column k holds the components of the derivative of polynomial k along `direction`.
    pub fn derivative_matrix(&self, rule: &Rule, direction: Complex64) -> Matrix {
        let mut matrix = Matrix::zeros(self.polys.len(), self.polys.len());
        for (k, (a, b)) in exponents(self.polys.last().map_or(0, Poly::degree)).enumerate().skip(1) {
            let slope =
                |(z, weight): (Complex64, f64)| weight.sqrt() * (self.polys[k].gradient(z) * direction.conj()).re;
            let slopes: Vec<f64> = rule.iter().map(slope).collect();
            (0..dimension(a + b - 1)).for_each(|lower| matrix[(lower, k)] = dot(&slopes, self.samples.col(lower)));
        }
        matrix
    }

    fn components(&self, rule: &Rule, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let samples: Vec<f64> = values.zip(&rule.weights).map(|(value, weight)| value * weight.sqrt()).collect();
        (0..self.polys.len()).map(|k| dot(&samples, self.samples.col(k))).collect()
    }

    /// The values of the L² projection at the nodes, from those of the function.
    pub fn project_at_nodes(&self, rule: &Rule, values: &[f64]) -> Vec<f64> {
        let mut projection = vec![0.0; values.len()];
        for (k, component) in self.components(rule, values.iter().copied()).into_iter().enumerate() {
            subtract(&mut projection, -component, self.samples.col(k));
        }
        projection.iter_mut().zip(&rule.weights).for_each(|(value, weight)| *value /= weight.sqrt());
        projection
    }

    /// The L² projection of the function with these values at the nodes of the rule.
    ///
    /// Components below `negligible` times its norm are dropped. Across a thin cell they are rounding noise, and would
    /// give the polynomial huge coefficients.
    pub fn project(&self, rule: &Rule, values: impl Iterator<Item = f64>, negligible: f64) -> Poly {
        let components = self.components(rule, values);
        let largest = components.iter().fold(0.0_f64, |largest, component| largest.max(component.abs()));
        let mut projection = Poly::default();
        for (poly, &component) in self.polys.iter().zip(&components) {
            if component.abs() > negligible * largest || !component.is_finite() {
                projection.add_scaled(component, poly);
            }
        }
        projection
    }
}
