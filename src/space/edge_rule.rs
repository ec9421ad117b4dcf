//! Quadrature along one edge of the caller.

use num_complex::Complex64;

use super::adaptive::adaptive_gauss;
use crate::{
    geometry::{Domain, Param},
    numerics::gauss::gauss_legendre,
};

/// The error allowed on a panel of a curved side, relative to the length of the side. Chosen near rounding.
const ACCURACY: f64 = 1e-13;
/// The points on such a panel beyond the degree. Chosen; they set only the speed.
const EXTRA_POINTS: usize = 8;

/// In local coordinates.
#[derive(Clone, Copy)]
pub(crate) struct EdgeNode {
    /// The parameter of the edge.
    pub at: Param,
    pub position: Complex64,
    /// The outward unit normal.
    pub normal: Complex64,
    /// The weights for the parameter and for arc length.
    pub dt: f64,
    pub ds: f64,
}

pub(crate) struct EdgeRule {
    pub nodes: Vec<EdgeNode>,
}

impl EdgeRule {
    /// Integrates polynomials of `degree` in x, y and the parameter: exactly on a line, to rounding level on a curve.
    pub fn new(domain: &Domain, edge: usize, degree: usize) -> Self {
        let mut nodes = Vec::new();
        for (index, side) in domain.sides.iter().enumerate().filter(|(_, side)| side.edge == edge) {
            let node = |t: f64, weight: f64| {
                let (point, tangent) = domain.point_and_tangent(index, Param::new(t));
                let speed = tangent.norm();
                let node = EdgeNode {
                    at: side.edge_param(Param::new(t)),
                    position: domain.position(point),
                    normal: -Complex64::I * tangent / speed,
                    dt: weight * side.edge_rate().abs(),
                    ds: weight * speed,
                };
                (node, point.offset + if point.corner == index { Complex64::ZERO } else { side.chord })
            };
            if side.is_straight() {
                nodes.extend(gauss_legendre(degree / 2 + 1).iter().map(|(t, weight)| node(t, weight).0));
                continue;
            }
            let frequency = 2.0 * degree as f64 / side.length;
            nodes.extend(adaptive_gauss(degree + EXTRA_POINTS, ACCURACY * side.length, |t, weight| {
                let (node, offset) = node(t, weight);
                let waves = [offset.re, offset.im].map(|x| Complex64::cis(frequency * x));
                (node, [Complex64::ONE, node.normal, waves[0], waves[1]].map(|probe| probe * node.ds))
            }));
        }
        Self { nodes }
    }

    pub fn params(&self) -> impl Iterator<Item = Param> + Clone + '_ {
        self.nodes.iter().map(|node| node.at)
    }
}
