//! Dense polynomials with coefficients in the order 1, x, y, x², xy, y², …

use num_complex::Complex64;

/// The number of monomials of degree up to `degree`.
pub(crate) const fn dimension(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The position of xᵃyᵇ.
pub(crate) const fn index(a: usize, b: usize) -> usize {
    (a + b) * (a + b + 1) / 2 + b
}

/// The exponents (a, b) of the monomials xᵃyᵇ of degree up to `degree`, in order.
pub(crate) fn exponents(degree: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..=degree).flat_map(|total| (0..=total).map(move |b| (total - b, b)))
}

/// A real polynomial in x and y. Points are written x + iy.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Poly {
    degree: usize,
    coefficients: Vec<f64>,
}

impl Default for Poly {
    fn default() -> Self {
        Self::zero(0)
    }
}

impl Poly {
    pub fn zero(degree: usize) -> Self {
        Self { degree, coefficients: vec![0.0; dimension(degree)] }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(0, &[value])
    }

    pub fn monomial(a: usize, b: usize) -> Self {
        let mut poly = Self::zero(a + b);
        poly.coefficients[index(a, b)] = 1.0;
        poly
    }

    /// Takes the first `dimension(degree)` coefficients.
    pub fn new(degree: usize, coefficients: &[f64]) -> Self {
        Self { degree, coefficients: coefficients[..dimension(degree)].to_vec() }
    }

    /// Becomes zero, with room for `degree`, in the memory that it has.
    pub fn reset(&mut self, degree: usize) {
        self.degree = degree;
        self.coefficients.clear();
        self.coefficients.resize(dimension(degree), 0.0);
    }

    /// A bound on the degree: leading coefficients may be zero.
    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    pub fn coefficients_mut(&mut self) -> &mut [f64] {
        &mut self.coefficients
    }

    /// The non-zero terms c xᵃyᵇ, as (a, b, c).
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        exponents(self.degree).zip(&self.coefficients).filter(|(_, c)| **c != 0.0).map(|((a, b), c)| (a, b, *c))
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.iter().all(|&c| c == 0.0)
    }

    pub fn eval(&self, z: Complex64) -> f64 {
        (0..=self.degree).rev().fold(0.0, |sum, b| {
            sum * z.im + (0..=self.degree - b).rev().fold(0.0, |row, a| row * z.re + self.coefficients[index(a, b)])
        })
    }

    /// self(z + step) − self(z), which keeps its digits however small the step is.
    pub fn rise(&self, z: Complex64, step: Complex64) -> f64 {
        let (end, mut value, mut rise) = (z + step, 0.0, 0.0);
        for b in (0..=self.degree).rev() {
            let (mut row, mut of_row) = (0.0, 0.0);
            for a in (0..=self.degree - b).rev() {
                (row, of_row) = (row * z.re + self.coefficients[index(a, b)], of_row * end.re + row * step.re);
            }
            (value, rise) = (value * z.im + row, rise * end.im + value * step.im + of_row);
        }
        rise
    }

    /// ∂/∂x + i ∂/∂y at a point.
    pub fn gradient(&self, z: Complex64) -> Complex64 {
        let (mut value, mut gradient) = (0.0, Complex64::ZERO);
        for b in (0..=self.degree).rev() {
            let (mut row, mut slope) = (0.0, 0.0);
            for a in (0..=self.degree - b).rev() {
                (row, slope) = (row * z.re + self.coefficients[index(a, b)], slope * z.re + row);
            }
            (value, gradient) = (value * z.im + row, gradient * z.im + Complex64::new(slope, value));
        }
        gradient
    }

    fn make_room(&mut self, degree: usize) {
        if degree > self.degree {
            self.degree = degree;
            self.coefficients.resize(dimension(degree), 0.0);
        }
    }

    /// The terms of one degree, by the power of y.
    pub fn homogeneous(&self, degree: usize) -> &[f64] {
        &self.coefficients[index(degree, 0)..][..=degree]
    }

    /// `self += factor * other`.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        self.make_room(other.degree);
        self.coefficients.iter_mut().zip(&other.coefficients).for_each(|(c, d)| *c += factor * d);
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.coefficients.iter_mut().for_each(|c| *c *= factor);
        self
    }

    pub fn set_product(&mut self, left: &Self, right: &Self) {
        self.reset(left.degree + right.degree);
        for p in 0..=right.degree {
            for (b, &c) in right.homogeneous(p).iter().enumerate().filter(|(_, c)| **c != 0.0) {
                for q in 0..=left.degree {
                    let sums = &mut self.coefficients[index(p + q - b, b)..];
                    sums.iter_mut().zip(left.homogeneous(q)).for_each(|(sum, d)| *sum += c * d);
                }
            }
        }
    }

    /// Adds the derivative of another along `direction`, which need not have length one.
    pub fn add_derivative(&mut self, direction: Complex64, other: &Self) {
        self.make_room(other.degree.saturating_sub(1));
        for degree in 1..=other.degree {
            let sums = self.coefficients[index(degree - 1, 0)..].iter_mut();
            for (b, (sum, pair)) in sums.zip(other.homogeneous(degree).windows(2)).enumerate() {
                *sum += (degree - b) as f64 * pair[0] * direction.re + (b + 1) as f64 * pair[1] * direction.im;
            }
        }
    }

    pub fn derivative(&self, direction: Complex64) -> Self {
        let mut derivative = Self::default();
        derivative.add_derivative(direction, self);
        derivative
    }

    pub fn laplacian(&self) -> Self {
        let mut sum = self.derivative(Complex64::ONE).derivative(Complex64::ONE);
        sum.add_scaled(1.0, &self.derivative(Complex64::I).derivative(Complex64::I));
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_and_substitutions_agree_with_values() {
        let p = Poly::new(2, &[1.0, -2.0, 0.5, 3.0, 0.25, -1.0]);
        let q = Poly::new(1, &[0.5, 1.5, -2.0]);
        let (z, factor, shift) = (Complex64::new(0.3, -0.7), Complex64::new(0.6, 1.1), Complex64::new(-0.2, 0.4));
        let mut product = Poly::default();
        product.set_product(&p, &q);
        assert!((product.eval(z) - p.eval(z) * q.eval(z)).abs() < 1e-14);
        assert!((p.substituted(factor, shift).eval(z) - p.eval(factor * z + shift)).abs() < 1e-14);
        assert!((p.rise(z, shift) - (p.eval(z + shift) - p.eval(z))).abs() < 1e-14);
        assert!((1e30 * p.rise(z, shift * 1e-30) - (p.gradient(z).conj() * shift).re).abs() < 1e-14);
        assert_eq!(p.laplacian(), Poly::constant(4.0));
    }
}
