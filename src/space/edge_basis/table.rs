//! Traces on a general curve, as Chebyshev series on a few panels of its parameter.

use super::{
    nodes,
    panel::{Panel, evaluate},
    span,
};
use crate::geometry::Piecewise;

pub(super) struct Table {
    /// In the caller's direction, like the order of the functions.
    pub nodes: Vec<f64>,
    panels: Vec<Panel>,
    /// The coefficients of each Lagrange function, in the curve's own direction.
    functions: Vec<Vec<f64>>,
    reversed: bool,
}

impl Table {
    pub fn new(curve: &Piecewise, degree: usize) -> Self {
        let (panels, spanning) = span::traces_of_polynomials(curve, degree);
        let mut lagrange = nodes::lagrange_functions(curve, &panels, spanning);
        if curve.reversed {
            lagrange.iter_mut().filter(|(t, _)| !curve.closed || *t > 0.0).for_each(|(t, _)| *t = 1.0 - *t);
        }
        lagrange.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (nodes, functions) = lagrange.into_iter().unzip();
        Self { nodes, panels, functions, reversed: curve.reversed }
    }

    pub fn value(&self, index: usize, t: f64) -> f64 {
        // The traces of two edges must agree exactly at their vertex.
        if t == 0.0 || t == 1.0 {
            let end = if self.nodes[self.nodes.len() - 1] == t { self.nodes.len() - 1 } else { 0 };
            return f64::from(index == end);
        }
        evaluate(&self.panels, &self.functions[index], if self.reversed { 1.0 - t } else { t })
    }
}
