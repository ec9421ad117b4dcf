//! The size of a weight in the cell, which the error of its form is relative to.

use super::{Contour, MonomialIntegrals, Nodes};
use crate::numerics::{
    poly::Poly,
    simd::{Lanes, kernel},
};

/// A weight whose terms exceed its values on the boundary by this factor may be larger inside. It sets only the speed.
const SUSPECT: f64 = 8.0;
/// The rounding in a mean square, over the square of the size of the terms. Chosen: it is some thousand operations.
const ROUNDING: f64 = 256.0 * f64::EPSILON;

#[derive(Default)]
pub(super) struct WeightSize {
    integrals: MonomialIntegrals,
}

impl WeightSize {
    /// Follows a change of the cell.
    pub fn reset(&mut self) {
        self.integrals.clear();
    }

    /// A lower bound on max |weight|: its values on the boundary, where it may vanish, and its root mean square.
    pub fn of(&mut self, contour: &impl Contour, weight: &Poly, size_of_terms: f64) -> f64 {
        if let [constant] = weight.coefficients() {
            return constant.abs();
        }
        let on_boundary = contour.parts().map(|part| largest_value(weight, part.nodes)).fold(0.0, f64::max);
        if size_of_terms <= SUSPECT * on_boundary {
            return on_boundary;
        }
        let domain = contour.domain();
        self.integrals.cover(domain, 2 * weight.degree());
        let mean_square = self.integrals.of_product(weight, weight) / domain.area;
        on_boundary.max((mean_square - ROUNDING * size_of_terms.powi(2)).max(0.0).sqrt())
    }
}

kernel! {
    fn largest_value<S>(simd, poly: &Poly, nodes: &Nodes) -> f64 {
        let mut largest = Lanes::splat(simd, 0.0);
        for at in Lanes::<S>::steps(nodes.rows()) {
            largest = largest.max(poly.at(nodes.z_at(simd, at)).abs());
        }
        largest.largest()
    }
}
