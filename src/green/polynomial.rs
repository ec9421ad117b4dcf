//! Integrals of polynomials over the cell, without any solve.

use super::{Contour, Nodes};
use crate::{
    geometry::{Domain, Param},
    numerics::{
        gauss::{MAX_POINTS, gauss_legendre},
        linalg::{Matrix, dot},
        poly::{Poly, dimension, index},
        simd::{Lanes, kernel},
    },
};

/// ∫ xᵃyᵇ over a cell, in local coordinates.
#[derive(Default)]
pub(crate) struct MonomialIntegrals {
    values: Vec<f64>,
    scratch: Matrix,
}

impl MonomialIntegrals {
    pub fn new(domain: &Domain, degree: usize) -> Self {
        let mut integrals = Self::default();
        integrals.rebuild(domain, degree);
        integrals
    }

    /// Uses ∫ xᵃyᵇ = −∮ xᵃyᵇ⁺¹/(b + 1) dx, which cancels least on a cell that is thin in y.
    pub fn rebuild(&mut self, domain: &Domain, degree: usize) {
        self.values.clear();
        self.values.resize(dimension(degree), 0.0);
        for (k, side) in domain.sides.iter().enumerate() {
            let points = if side.is_straight() { degree / 2 + 2 } else { (24 + 2 * degree).min(MAX_POINTS) };
            for (t, weight) in gauss_legendre(points).iter() {
                let (point, tangent) = domain.point_and_tangent(k, Param::new(t));
                let z = domain.position(point);
                let mut power_of_y = -weight * tangent.re;
                for b in 0..=degree {
                    power_of_y *= z.im;
                    let mut term = power_of_y / (b + 1) as f64;
                    for a in 0..=degree - b {
                        self.values[index(a, b)] += term;
                        term *= z.re;
                    }
                }
            }
        }
    }

    /// The same by the rule of a method, which must resolve the polynomials of `degree`.
    pub fn rebuild_on(&mut self, contour: &impl Contour, degree: usize) {
        self.values.clear();
        self.values.resize(dimension(degree), 0.0);
        contour.parts().for_each(|part| sum_monomials(part.nodes, degree, &mut self.scratch, &mut self.values));
    }

    /// Rebuilds them unless they reach `degree` already.
    pub fn cover(&mut self, domain: &Domain, degree: usize) {
        if !self.covers(degree) {
            self.rebuild(domain, degree);
        }
    }

    pub fn covers(&self, degree: usize) -> bool {
        dimension(degree) <= self.values.len()
    }

    pub fn clear(&mut self) {
        self.values.clear();
    }

    pub fn of(&self, poly: &Poly) -> f64 {
        self.with_monomial(poly, 0, 0)
    }

    /// ∫ xᵃyᵇ poly.
    pub fn with_monomial(&self, poly: &Poly, a: usize, b: usize) -> f64 {
        (0..=poly.degree())
            .map(|degree| dot(poly.homogeneous(degree), &self.values[index(a + degree, b)..][..=degree]))
            .sum()
    }

    pub fn of_product(&self, p: &Poly, q: &Poly) -> f64 {
        p.terms().map(|(a, b, c)| c * self.with_monomial(q, a, b)).sum()
    }
}

kernel! {
    fn sum_monomials<S>(simd, nodes: &Nodes, degree: usize, scratch: &mut Matrix, out: &mut [f64]) {
        scratch.reshape(nodes.rows(), 2);
        let (leading, terms) = scratch.as_mut_slice().split_at_mut(nodes.rows());
        leading.copy_from_slice(&nodes.dx);
        for b in 0..=degree {
            leading.iter_mut().zip(&nodes.y).for_each(|(term, y)| *term *= y);
            terms.copy_from_slice(leading);
            for a in 0..=degree - b {
                let mut sum = Lanes::splat(simd, 0.0);
                for (terms, x) in terms.chunks_exact_mut(S::F64_LANES).zip(nodes.x.chunks_exact(S::F64_LANES)) {
                    let term = Lanes::load(simd, terms, 0);
                    (term * Lanes::load(simd, x, 0)).store(terms, 0);
                    sum = sum + term;
                }
                out[index(a, b)] -= sum.sum() / (b + 1) as f64;
            }
        }
    }
}
