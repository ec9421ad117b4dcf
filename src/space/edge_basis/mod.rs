//! The traces on one edge: Lagrange functions at nodes that depend on the edge alone.

mod nodes;
mod panel;
mod span;
mod table;
#[cfg(test)]
mod tests;

use std::{
    f64::consts::{PI, TAU},
    sync::Arc,
};

use once_cell::race::OnceBox;

use self::table::Table;
use crate::{
    geometry::{Curve, Edge, Family, Param},
    numerics::gauss::lobatto_points,
    runtime::limits::MAX_DEGREE,
};

/// The most nodes on a conic.
const CONIC_NODES: usize = 2 * MAX_DEGREE + 1;

/// The functions run from the start of the edge to its end; the first and the last belong to its vertices.
#[derive(Clone)]
pub(crate) struct EdgeBasis(Kind);

#[derive(Clone)]
enum Kind {
    /// Polynomials in the parameter: lines and parabolas.
    Polynomial {
        nodes: &'static [f64],
    },
    /// Trigonometric polynomials in the angle: circles and ellipses.
    Trigonometric {
        nodes: &'static [f64],
        half_sweep: f64,
    },
    Tabulated(Arc<Table>),
}

impl EdgeBasis {
    /// The traces of the polynomials of this degree in x and y.
    pub fn new(edge: &Edge, degree: usize) -> Self {
        match &edge.curve {
            Curve::Line => Self::in_parameter(degree),
            &Curve::Arc { sweep } | &Curve::Circle { sweep, .. } => Self::in_angle(degree, sweep),
            Curve::General(curve) => match curve.family {
                Family::Parabola => Self::in_parameter(2 * degree),
                Family::Ellipse { sweep } => Self::in_angle(degree, if curve.closed { TAU } else { sweep }),
                Family::Cubic | Family::Other => Self(Kind::Tabulated(Arc::new(Table::new(curve, degree)))),
            },
        }
    }

    /// Polynomials of this degree in the parameter.
    pub fn in_parameter(degree: usize) -> Self {
        Self(Kind::Polynomial { nodes: lobatto_points(degree + 1) })
    }

    fn in_angle(degree: usize, sweep: f64) -> Self {
        static EVEN: [OnceBox<Vec<f64>>; MAX_DEGREE + 1] = [const { OnceBox::new() }; MAX_DEGREE + 1];
        let count = 2 * degree + 1;
        let nodes = if sweep.abs() == TAU {
            EVEN[degree].get_or_init(|| Box::new(nodes::even(count)))
        } else {
            lobatto_points(count)
        };
        Self(Kind::Trigonometric { nodes, half_sweep: (0.5 * sweep).abs().min(PI) })
    }

    /// The parameters at which the functions are one.
    pub fn nodes(&self) -> &[f64] {
        match &self.0 {
            Kind::Polynomial { nodes } | Kind::Trigonometric { nodes, .. } => nodes,
            Kind::Tabulated(table) => &table.nodes,
        }
    }

    /// Whether the last function belongs to the end vertex. A closed edge has one vertex, and no such function.
    pub fn has_end_node(&self) -> bool {
        self.nodes().last() == Some(&1.0)
    }

    /// Writes function `index` at `params`.
    pub fn values(&self, index: usize, params: impl Iterator<Item = Param>, out: &mut [f64]) {
        let pairs = out.iter_mut().zip(params);
        match &self.0 {
            Kind::Polynomial { nodes } => {
                let product = |at: Param| without(nodes, index).map(|&node| at.minus(node)).product::<f64>();
                let scale = 1.0 / product(Param::from_start(nodes[index]));
                pairs.for_each(|(value, at)| *value = scale * product(at));
            }
            &Kind::Trigonometric { nodes, half_sweep } => {
                let sines = NodeSines::new(nodes, half_sweep);
                let scale = 1.0 / sines.product(index, Param::new(nodes[index]));
                pairs.for_each(|(value, at)| *value = scale * sines.product(index, at));
            }
            Kind::Tabulated(table) => pairs.for_each(|(value, at)| *value = table.value(index, at.t())),
        }
    }
}

fn without<T>(items: &[T], index: usize) -> impl Iterator<Item = &T> {
    items[..index].iter().chain(&items[index + 1..])
}

/// With the sine and cosine of each node at hand, a product of sines of differences costs one more pair.
struct NodeSines {
    /// sin(h t)/h and cos(h t) at the nodes, for the half sweep h.
    table: [(f64, f64); CONIC_NODES],
    count: usize,
    half_sweep: f64,
    closed: bool,
}

impl NodeSines {
    fn new(nodes: &[f64], half_sweep: f64) -> Self {
        let mut table = [(0.0, 1.0); CONIC_NODES];
        table.iter_mut().zip(nodes).skip(1).for_each(|(entry, &node)| *entry = scaled_sin_cos(half_sweep, node));
        Self { table, count: nodes.len(), half_sweep, closed: nodes[nodes.len() - 1] < 1.0 }
    }

    /// ∏ sin(h (t − tⱼ))/h over j ≠ `index`. The factors are even in number, and the nodes are symmetric, so from the
    /// end it is the product of the mirrored function.
    #[inline]
    fn product(&self, index: usize, at: Param) -> f64 {
        let (index, sign) = match (at.from_end, self.closed) {
            (false, _) => (index, 1.0),
            (true, false) => (self.count - 1 - index, 1.0),
            // The vertex is its own mirror image, a whole turn away, so its factor keeps its sign.
            (true, true) => ((self.count - index) % self.count, if index == 0 { 1.0 } else { -1.0 }),
        };
        let (sin, cos) = scaled_sin_cos(self.half_sweep, at.distance);
        without(&self.table[..self.count], index).fold(sign, |product, node| product * (sin * node.1 - cos * node.0))
    }
}

#[inline]
fn scaled_sin_cos(half_sweep: f64, t: f64) -> (f64, f64) {
    let (sin, cos) = (half_sweep * t).sin_cos();
    (sin / half_sweep, cos)
}
