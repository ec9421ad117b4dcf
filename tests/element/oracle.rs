//! Polynomials, which lie in every V_m(K), and plain linear algebra.

use curvquad::{Cell, Field, Matrix, Operand};

pub fn exponents(degree: usize) -> impl Iterator<Item = (i32, i32)> {
    (0..=degree as i32).flat_map(|total| (0..=total).map(move |b| (total - b, b)))
}

/// A polynomial in the monomials of a cell's frame.
pub struct Polynomial {
    pub degree: usize,
    pub coefficients: Vec<f64>,
    frame: ([f64; 2], f64),
}

impl Polynomial {
    /// No coefficient is zero, and each `seed` gives others.
    pub fn new(cell: &mut Cell, degree: usize, seed: u32) -> Self {
        let coefficients =
            exponents(degree).map(|(a, b)| f64::from(seed as i32 * (a + 2) + 5 * b + a * b).sin()).collect();
        Self { degree, coefficients, frame: cell.frame().unwrap() }
    }

    pub fn field(&self) -> Field<'_, 1> {
        Field::polynomial(self.degree, &self.coefficients)
    }

    pub fn unknowns(&self, cell: &mut Cell) -> Vec<f64> {
        cell.interpolate(self.field()).unwrap()
    }

    pub fn value(&self, point: [f64; 2]) -> f64 {
        self.take(Operand::Value, point)
    }

    pub fn take(&self, operand: Operand, [x, y]: [f64; 2]) -> f64 {
        let ([xc, yc], h) = self.frame;
        let (x, y) = ((x - xc) / h, (y - yc) / h);
        let monomial = |(a, b): (i32, i32)| match operand {
            Operand::Dx => f64::from(a) * x.powi((a - 1).max(0)) * y.powi(b) / h,
            Operand::Dy => f64::from(b) * x.powi(a) * y.powi((b - 1).max(0)) / h,
            _ => x.powi(a) * y.powi(b),
        };
        exponents(self.degree).zip(&self.coefficients).map(|(exponents, c)| c * monomial(exponents)).sum()
    }
}

/// By the cubature rule, which the tests in `cubature` check on its own.
pub fn integral(cell: &mut Cell, degree: usize, integrand: impl Fn([f64; 2]) -> f64) -> f64 {
    let rule = cell.cubature(degree).unwrap();
    rule.points.iter().zip(&rule.weights).map(|(&point, weight)| weight * integrand(point)).sum()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn times(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    assert_eq!(matrix.cols(), vector.len());
    (0..matrix.rows()).map(|i| vector.iter().enumerate().map(|(j, entry)| matrix[(i, j)] * entry).sum()).collect()
}

pub fn is_symmetric(matrix: &Matrix) -> bool {
    (0..matrix.rows()).all(|i| (0..i).all(|j| matrix[(i, j)] == matrix[(j, i)]))
}

/// The tolerance is relative to the largest expected entry, or to one if that is larger.
#[track_caller]
pub fn assert_close(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len());
    assert!(expected.iter().all(|entry| entry.is_finite()), "an infinite scale would let anything pass");
    let scale = expected.iter().fold(1.0_f64, |largest, entry| largest.max(entry.abs()));
    for (index, (got, expected)) in got.iter().zip(expected).enumerate() {
        assert!((got - expected).abs() <= tolerance * scale, "entry {index} is {got:e}, not {expected:e}");
    }
}
