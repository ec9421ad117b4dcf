//! Integrals of polynomials over the cell, without any solve.

use crate::{
    geometry::{Domain, Param},
    numerics::{
        gauss::{MAX_POINTS, gauss_legendre},
        poly::{Poly, dimension, index},
    },
};

/// ∫ xᵃyᵇ over a cell, in local coordinates.
#[derive(Default)]
pub(crate) struct MonomialIntegrals {
    values: Vec<f64>,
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

    pub fn of(&self, poly: &Poly) -> f64 {
        poly.terms().map(|(a, b, c)| c * self.values[index(a, b)]).sum()
    }

    pub fn of_product(&self, p: &Poly, q: &Poly) -> f64 {
        p.terms()
            .map(|(a, b, c)| c * q.terms().map(|(i, j, d)| d * self.values[index(a + i, b + j)]).sum::<f64>())
            .sum()
    }
}
