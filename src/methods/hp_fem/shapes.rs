//! Hierarchical shape functions on the triangle (0, 0), (1, 0), (0, 1).
//!
//! They are ordered by degree: three for the vertices, then for each degree k ≥ 2 one for each edge and k − 2 inner
//! ones. Along its edge, with x in [−1, 1], an edge function is the integral of the Legendre polynomial Pₖ₋₁(x).

use std::ops::{Add, Mul, Range, Sub};

use num_complex::Complex64;

use super::certification::EXTRA_PROJECTION_POINTS;
use crate::numerics::{
    gauss::{GaussRule, gauss_legendre, legendre_values},
    poly::dimension,
};

/// The highest degree of an element.
pub const MAX_DEGREE: usize = 24;
/// The local vertices of an element's three edges.
pub const EDGE_ENDS: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

pub fn edge_shape(edge: usize, degree: usize) -> usize {
    dimension(degree - 1) + edge
}

pub fn inner_shapes(degree: usize) -> Range<usize> {
    dimension(degree - 1) + 3..dimension(degree)
}

/// A value, and its derivatives by the two reference coordinates.
#[derive(Clone, Copy, Default)]
pub struct Jet(pub [f64; 3]);

const ONE: Jet = Jet([1.0, 0.0, 0.0]);

impl Add for Jet {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|k| self.0[k] + other.0[k]))
    }
}

impl Sub for Jet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([0, 1, 2].map(|k| self.0[k] - other.0[k]))
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|part| part * factor))
    }
}

impl Mul for Jet {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let ([a, a_u, a_v], [b, b_u, b_v]) = (self.0, other.0);
        Self([a * b, a * b_u + a_u * b, a * b_v + a_v * b])
    }
}

fn barycentric([u, v]: [f64; 2]) -> [Jet; 3] {
    [Jet([1.0 - u - v, -1.0, -1.0]), Jet([u, 1.0, 0.0]), Jet([v, 0.0, 1.0])]
}

/// tᵏ Pₖ(x/t) for k = 0, 1, …, where x = b − a and t = b + a.
fn scaled_legendre(a: Jet, b: Jet) -> impl Iterator<Item = Jet> {
    let (x, square) = (b - a, (b + a) * (b + a));
    (0..).scan((Jet::default(), ONE), move |(previous, current), k| {
        let (value, k) = (*current, f64::from(k));
        *current = x * value * ((2.0 * k + 1.0) / (k + 1.0)) - square * *previous * (k / (k + 1.0));
        *previous = value;
        Some(value)
    })
}

/// The Jacobi polynomials of weight (1 − x)^α (1 + x)^β, with α + β > 0.
fn jacobi(alpha: f64, beta: f64, x: Jet) -> impl Iterator<Item = Jet> {
    (0..).scan((Jet::default(), ONE), move |(previous, current), k| {
        let (value, k) = (*current, f64::from(k));
        let sum = 2.0 * k + alpha + beta;
        let factor = (x * (sum * (sum + 2.0)) + ONE * (alpha * alpha - beta * beta)) * (sum + 1.0);
        *current = (factor * value - *previous * (2.0 * (k + alpha) * (k + beta) * (sum + 2.0)))
            * (0.5 / ((k + 1.0) * (k + alpha + beta + 1.0) * sum));
        *previous = value;
        Some(value)
    })
}

/// All shape functions up to `degree` at a point.
pub fn shapes_at(degree: usize, point: [f64; 2]) -> Vec<Jet> {
    let lambda = barycentric(point);
    let mut shapes = vec![Jet::default(); dimension(degree)];
    shapes[..3].copy_from_slice(&lambda);
    for (edge, ends) in EDGE_ENDS.into_iter().enumerate() {
        let [a, b] = ends.map(|end| lambda[end]);
        let pairs = scaled_legendre(a, b).zip(scaled_legendre(a, b).skip(2));
        for (k, (lower, upper)) in (2..=degree).zip(pairs) {
            shapes[edge_shape(edge, k)] = (upper - (a + b) * (a + b) * lower) * (1.0 / (2 * k - 1) as f64);
        }
    }
    for i in 2..degree {
        let base = shapes[edge_shape(0, i)] * lambda[2];
        for (k, factor) in (i + 1..=degree).zip(jacobi((2 * i - 1) as f64, 1.0, lambda[2] * 2.0 - ONE)) {
            shapes[inner_shapes(k).start + i - 2] = base * factor;
        }
    }
    shapes
}

/// An orthonormal basis of the polynomials up to `degree` at a point, ordered by degree.
pub fn orthonormal_at(degree: usize, point: [f64; 2]) -> Vec<f64> {
    let lambda = barycentric(point);
    let mut values = vec![0.0; dimension(degree)];
    for (i, base) in (0..=degree).zip(scaled_legendre(lambda[0], lambda[1])) {
        for (k, factor) in (i..=degree).zip(jacobi((2 * i + 1) as f64, 0.0, lambda[2] * 2.0 - ONE)) {
            values[k * (k + 1) / 2 + i] = base.0[0] * factor.0[0] * (((2 * i + 1) * (2 * k + 2)) as f64).sqrt();
        }
    }
    values
}

/// The rule with which a function on an edge is projected on the degrees up to `degree`.
pub fn projection_rule(degree: usize) -> &'static GaussRule {
    gauss_legendre(degree + EXTRA_PROJECTION_POINTS)
}

/// The coefficients of the edge functions of degrees 2 to `degree` that fit a curve best in H¹, given its derivative
/// on [0, 1].
pub fn modes_from_slopes(degree: usize, slope: impl Fn(f64) -> Complex64) -> Vec<Complex64> {
    let mut modes = vec![Complex64::ZERO; degree - 1];
    let middle = slope(0.5);
    for (node, weight) in projection_rule(degree).iter() {
        let weighted = (slope(node) - middle) * weight;
        for ((k, mode), legendre) in modes.iter_mut().enumerate().zip(legendre_values(2.0 * node - 1.0).skip(1)) {
            *mode += weighted * ((k as f64 + 1.5) * legendre);
        }
    }
    modes
}

/// The same projection, by parts, from the values at the ends and at the nodes of the [`projection_rule`].
pub fn modes_from_values([start, end]: [f64; 2], values: &[f64], modes: &mut [f64]) {
    modes.fill(0.0);
    for ((node, weight), value) in projection_rule(modes.len() + 1).iter().zip(values) {
        let weighted = weight * ((value - start) - node * (end - start));
        let mut slopes = [0.0, 0.0];
        for ((k, mode), legendre) in modes.iter_mut().enumerate().zip(legendre_values(2.0 * node - 1.0)) {
            // P′ₖ₊₁ = P′ₖ₋₁ + (2k + 1) Pₖ.
            slopes = [slopes[1], slopes[0] + (2 * k + 1) as f64 * legendre];
            *mode -= (2 * k + 3) as f64 * weighted * slopes[1];
        }
    }
}
