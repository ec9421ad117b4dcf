//! The shape functions at quadrature points, and their integrals over the reference triangle.

use once_cell::race::OnceBox;

use super::shapes::{MAX_DEGREE, orthonormal_at, shapes_at};
use crate::numerics::{
    gauss::gauss_legendre,
    linalg::{Matrix, inner_products},
    poly::dimension,
};

/// The most points in each direction.
const MAX_ORDER: usize = MAX_DEGREE + 16;

/// A product rule on the collapsed square. With n points in each direction it is exact to degree 2n − 2.
pub struct Rule {
    pub points: Vec<[f64; 2]>,
    pub weights: Vec<f64>,
    /// The values and the two derivatives of the shapes of degree below n: a row for each point.
    pub shapes: [Matrix; 3],
}

impl Rule {
    pub fn of_order(order: usize) -> &'static Self {
        static RULES: [OnceBox<Rule>; MAX_ORDER + 1] = [const { OnceBox::new() }; MAX_ORDER + 1];
        let order = order.min(MAX_ORDER);
        RULES[order].get_or_init(|| Box::new(Self::new(order)))
    }

    fn new(order: usize) -> Self {
        let line = gauss_legendre(order);
        let row = |(v, outer): (f64, f64)| line.iter().map(move |(u, w)| ([u * (1.0 - v), v], w * outer * (1.0 - v)));
        let (points, weights): (Vec<_>, Vec<_>) = line.iter().flat_map(row).unzip();
        let degree = (order - 1).min(MAX_DEGREE);
        let mut shapes = [(); 3].map(|()| Matrix::zeros(points.len(), dimension(degree)));
        for (row, &point) in points.iter().enumerate() {
            for (col, jet) in shapes_at(degree, point).into_iter().enumerate() {
                shapes.iter_mut().zip(jet.0).for_each(|(table, part)| table[(row, col)] = part);
            }
        }
        Self { points, weights, shapes }
    }
}

/// aᵀ diag(weights) b.
pub fn weighted_products(a: &Matrix, weights: &[f64], b: &Matrix) -> Matrix {
    let (mut weighted, mut products) = (b.clone(), Matrix::default());
    for col in 0..b.cols() {
        weighted.col_mut(col).iter_mut().zip(weights).for_each(|(entry, weight)| *entry *= weight);
    }
    inner_products(&mut products, a, &weighted);
    products
}

/// Integrals of the shapes up to one degree, in the reference coordinates u and v.
pub struct Integrals {
    pub mass: Matrix,
    /// ∫ ∂ᵤφ ∂ᵤψ, ∫ (∂ᵤφ ∂ᵥψ + ∂ᵥφ ∂ᵤψ) and ∫ ∂ᵥφ ∂ᵥψ.
    pub stiffness: [Matrix; 3],
    /// The coefficients of ∂ᵤφ and of ∂ᵥφ in the orthonormal basis: a column for each shape.
    pub derivatives: [Matrix; 2],
}

impl Integrals {
    pub fn of_degree(degree: usize) -> &'static Self {
        static INTEGRALS: [OnceBox<Integrals>; MAX_DEGREE + 1] = [const { OnceBox::new() }; MAX_DEGREE + 1];
        INTEGRALS[degree].get_or_init(|| Box::new(Self::new(degree)))
    }

    fn new(degree: usize) -> Self {
        let Rule { points, weights, shapes: [value, du, dv] } = &Rule::new(degree + 1);
        let mut mixed = weighted_products(du, weights, dv);
        mixed.symmetrise();
        mixed.scale(2.0);
        let mut orthonormal = Matrix::zeros(points.len(), dimension(degree - 1));
        for (row, &point) in points.iter().enumerate() {
            for (col, value) in orthonormal_at(degree - 1, point).into_iter().enumerate() {
                orthonormal[(row, col)] = value;
            }
        }
        Self {
            mass: weighted_products(value, weights, value),
            stiffness: [weighted_products(du, weights, du), mixed, weighted_products(dv, weights, dv)],
            derivatives: [du, dv].map(|derivative| weighted_products(&orthonormal, weights, derivative)),
        }
    }
}
