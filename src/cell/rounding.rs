//! The digits that the caller's own data have lost before any method sees them.

use num_complex::Complex64;

use crate::{
    geometry::Domain,
    numerics::poly::{Poly, exponents},
};

/// The error of a term, from the rounding of its coefficient and of Horner's rule. An observed margin, which
/// `tests/functions.rs` holds.
const TERM_ROUNDING: f64 = 2.0 * f64::EPSILON;

const CANCELLATION: &str = "the terms of the polynomial cancel on this cell, so their rounding has lost the digits; \
    write it in a frame that is centred on the cell";
const SAMPLE_POINTS: &str = "the data vary too fast for the rounding of the coordinates at which they are sampled; \
    pass polynomial coefficients, or move the origin near the cell";
const TRACE: &str = "the values of a trace are too rounded or too rough for its variation; subtract its constant \
    part, and compute it from the offset";

/// A relative error that no solve can lessen, with its cause and its cure.
#[derive(Clone, Copy, Default)]
pub(super) struct Loss {
    pub error: f64,
    pub cure: &'static str,
}

/// The half sides of the rectangle that has the inertia of the cell.
fn half_sides(domain: &Domain) -> [f64; 2] {
    domain.variances.map(|variance| (3.0 * variance).sqrt())
}

/// The sum of the sizes of the terms at a point.
fn gross(degree: usize, coefficients: &[f64], [x, y]: [f64; 2]) -> f64 {
    exponents(degree).zip(coefficients).map(|((a, b), c)| c.abs() * x.powi(a as i32) * y.powi(b as i32)).sum()
}

/// About the largest value on the cell of a polynomial in local coordinates.
pub(super) fn size(poly: &Poly, domain: &Domain) -> f64 {
    gross(poly.degree(), poly.coefficients(), half_sides(domain))
}

/// How far each coordinate of factor z + shift gets from zero on the cell.
fn reach((factor, shift): (Complex64, Complex64), domain: &Domain) -> [f64; 2] {
    let ([long, short], cos, sin) = (half_sides(domain), factor.re.abs(), factor.im.abs());
    [shift.re.abs() + cos * long + sin * short, shift.im.abs() + sin * long + cos * short]
}

impl Loss {
    /// No more than all digits can be lost.
    fn new(error: f64, size: f64, cure: &'static str) -> Self {
        Self { error: if error == 0.0 { 0.0 } else { (error / size).min(1.0) }, cure }
    }

    /// Of a polynomial that was given in the coordinates `similarity` of a frame, and has become `local`.
    pub fn of_coefficients(given: &[f64], similarity: (Complex64, Complex64), local: &Poly, domain: &Domain) -> Self {
        if local.degree() == 0 {
            return Self::default();
        }
        let terms = gross(local.degree(), given, reach(similarity, domain));
        Self::new(TERM_ROUNDING * terms, size(local, domain), CANCELLATION)
    }

    /// Of the projection of a function that was sampled at rounded coordinates.
    pub fn of_samples(projection: &Poly, domain: &Domain) -> Self {
        let factor = domain.placement.factor;
        let coordinates = reach((factor.inv(), domain.placement.origin.rounded()), domain);
        let slopes = [factor, factor * Complex64::I].map(|axis| size(&projection.derivative(axis), domain));
        let shifts = 0.5 * f64::EPSILON * (coordinates[0] * slopes[0] + coordinates[1] * slopes[1]);
        Self::new(shifts, size(projection, domain), SAMPLE_POINTS)
    }

    /// Of a function of this size whose trace has this error.
    pub fn of_trace(error: f64, size: f64) -> Self {
        Self::new(error, size, TRACE)
    }

    pub fn max(self, other: Self) -> Self {
        if other.error > self.error { other } else { self }
    }

    /// Both errors, with the cure of the larger.
    pub fn and(self, other: Self) -> Self {
        Self { error: self.error + other.error, ..self.max(other) }
    }
}
