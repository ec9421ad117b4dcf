//! The elements: the coarse triangles, those at singular corners cut into geometric layers.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::{CoarseMesh, Span, between, tip::Tip};
use crate::{
    geometry::{Domain, ExtendedPoint},
    methods::hp_fem::shapes::{EDGE_ENDS, modes_from_slopes},
};

/// The size of a layer over that of the one before it: near the classical optimum (√2 − 1)², and exact in binary.
pub const LAYER_RATIO: f64 = 0.25;
/// A spoke with a lower slope against its chord is cut as a straight one is. A heuristic for the elements' shape.
const NEARLY_STRAIGHT: f64 = 0.02;

/// The depth of the layers and the degree of each element.
#[derive(Clone)]
pub struct Plan {
    /// For each corner of the domain.
    pub layers: Vec<usize>,
    /// For each coarse triangle: two for each layer from the outside in, then one for the tip.
    pub degrees: Vec<Vec<usize>>,
}

/// Its vertices are in increasing order, so that neighbours run along their common edge in the same direction.
pub struct Element {
    pub vertices: [usize; 3],
    pub edges: [usize; 3],
    pub degree: usize,
    /// The first vertex is at `anchor + offset`.
    pub anchor: ExtendedPoint,
    pub offset: Complex64,
    /// From the first vertex to the other two.
    pub axes: [Complex64; 2],
    /// The cross product of the axes, to full precision.
    pub determinant: f64,
    /// Set if its last vertex is a cusp.
    pub tip: Option<Tip>,
}

impl Element {
    pub fn diameter(&self) -> f64 {
        let [u, v] = self.axes;
        u.norm_sqr().max(v.norm_sqr()).max((u - v).norm_sqr()).sqrt()
    }

    /// The least height.
    pub fn thickness(&self) -> f64 {
        self.determinant.abs() / self.diameter()
    }
}

/// It runs from its lower vertex to its higher one.
pub struct Edge {
    /// The larger of its elements' degrees.
    pub degree: usize,
    /// The same element twice on the boundary.
    pub elements: [usize; 2],
    /// On a curved side, the coefficients of the edge's shape functions in the map of its element, or in ζ at a tip.
    pub curve_modes: Vec<Complex64>,
}

/// An edge on the boundary, running with the cell on its left.
pub struct BoundaryEdge {
    pub span: Span,
    pub ends: [usize; 2],
    pub edge: usize,
}

impl BoundaryEdge {
    /// The span in the direction of the mesh's edge.
    pub fn ascending_span(&self) -> Span {
        if self.ends[0] < self.ends[1] { self.span } else { self.span.reversed() }
    }
}

#[derive(Default)]
pub struct Mesh {
    /// In the order of the plan's degrees.
    pub elements: Vec<Element>,
    pub edges: Vec<Edge>,
    /// In the order of the sides.
    pub boundary: Vec<BoundaryEdge>,
    pub vertex_count: usize,
}

/// A vertex, and where it is relative to the first vertex of its coarse triangle.
type Node = (usize, ExtendedPoint);

struct Builder<'a> {
    domain: &'a Domain,
    coarse: &'a CoarseMesh,
    mesh: Mesh,
    /// For each coarse edge that leaves a corner with layers, its nodes from the far end towards the corner.
    spokes: BTreeMap<[usize; 2], Vec<Node>>,
    /// For each vertex, the higher vertices that it is joined to, and by which edges.
    links: Vec<Vec<[usize; 2]>>,
}

impl Mesh {
    pub fn new(domain: &Domain, coarse: &CoarseMesh, plan: &Plan) -> Self {
        let mesh = Self { vertex_count: coarse.vertices.len(), ..Self::default() };
        let mut builder = Builder { domain, coarse, mesh, spokes: BTreeMap::new(), links: Vec::new() };
        for (&triangle, degrees) in coarse.triangles.iter().zip(&plan.degrees) {
            builder.add_triangle(triangle, degrees);
        }
        (0..domain.sides.len()).for_each(|side| builder.add_side(side));
        builder.mesh
    }

    pub fn is_curved(&self, element: &Element) -> bool {
        element.edges.iter().any(|&edge| !self.edges[edge].curve_modes.is_empty())
    }

    /// The highest degree of an element's shape functions.
    pub fn top_degree(&self, element: &Element) -> usize {
        element.edges.iter().map(|&edge| self.edges[edge].degree).fold(element.degree, usize::max)
    }
}

impl Builder<'_> {
    /// The boundary between two vertices of the coarse mesh, running from the first to the second.
    fn span(&self, from: usize, to: usize) -> Option<Span> {
        let along = |a: usize, b: usize| self.coarse.vertices[a].segment.filter(|s| s.end == b).map(|s| s.span);
        along(from, to).or_else(|| along(to, from).map(Span::reversed))
    }

    fn spoke(&mut self, corner: usize, end: usize, layers: usize) -> Vec<Node> {
        let whole = self.coarse.vertices[end].point - self.coarse.vertices[corner].point;
        if layers == 0 {
            return vec![(end, whole)];
        }
        let span = self.span(corner, end);
        let nodes = self.spokes.entry([corner, end]).or_insert_with(|| {
            let first = self.mesh.vertex_count;
            self.mesh.vertex_count += layers;
            let node = |layer: usize| {
                let fraction = LAYER_RATIO.powi(layer as i32 + 1);
                (first + layer, span.map_or(whole.times(fraction.into()), |span| span.offset(self.domain, fraction)))
            };
            [(end, whole)].into_iter().chain((0..layers).map(node)).collect()
        });
        nodes.clone()
    }

    fn add_triangle(&mut self, [corner, a, b]: [usize; 3], degrees: &[usize]) {
        let (anchor, layers) = (self.coarse.vertices[corner].point, degrees.len() / 2);
        let [mut long, mut short] = [a, b].map(|end| self.spoke(corner, end, layers));
        // The outer triangle of a layer is the less flat one. It goes to a curved spoke, or else to the longer.
        let rank = |spoke: &[Node]| {
            let bend = self.span(corner, spoke[0].0).map_or(0.0, |span| span.bend(self.domain).im);
            (bend * f64::from(bend > NEARLY_STRAIGHT), spoke[0].1.rounded().norm_sqr())
        };
        if layers > 0 && rank(&long) < rank(&short) {
            (long, short) = (short, long);
        }
        for k in 0..layers {
            self.add_element(anchor, [long[k], short[k], long[k + 1]], degrees[2 * k]);
            self.add_element(anchor, [short[k], short[k + 1], long[k + 1]], degrees[2 * k + 1]);
        }
        self.add_element(
            anchor,
            [(corner, ExtendedPoint::default()), long[layers], short[layers]],
            degrees[2 * layers],
        );
    }

    fn add_element(&mut self, anchor: ExtendedPoint, mut nodes: [Node; 3], degree: usize) {
        nodes.sort_unstable_by_key(|node| node.0);
        let (vertices, [a, b, c]) = (nodes.map(|node| node.0), nodes.map(|node| node.1));
        let element = self.mesh.elements.len();
        self.links.resize(self.mesh.vertex_count, Vec::new());
        let edges = EDGE_ENDS.map(|ends| {
            let [low, high] = ends.map(|end| vertices[end]);
            let index = self.edge(low, high).unwrap_or_else(|| {
                self.links[low].push([high, self.mesh.edges.len()]);
                self.mesh.edges.push(Edge { degree, elements: [element; 2], curve_modes: Vec::new() });
                self.mesh.edges.len() - 1
            });
            let edge = &mut self.mesh.edges[index];
            (edge.degree, edge.elements[1]) = (edge.degree.max(degree), element);
            index
        });
        let (axes, determinant) = ([between(a, b), between(a, c)], (b - a).cross(c - a));
        let leaving = self.coarse.vertices.get(vertices[2]).and_then(|vertex| vertex.segment);
        let leaving = leaving.map(|segment| segment.span).filter(|span| span.is_tip(self.domain) && !span.from_end);
        let tip = leaving.map(|span| Tip::new(axes, span.tangent(self.domain, 0.0)));
        let offset = a.rounded();
        self.mesh.elements.push(Element { vertices, edges, degree, anchor, offset, axes, determinant, tip });
    }

    fn edge(&self, a: usize, b: usize) -> Option<usize> {
        self.links[a.min(b)].iter().find(|link| link[0] == a.max(b)).map(|link| link[1])
    }

    fn add_side(&mut self, side: usize) {
        let mut start = self.coarse.corners[side];
        while let Some(segment) = self.coarse.vertices[start].segment {
            let (span, end) = (segment.span, segment.end);
            let mut stops = vec![(start, span.distances[0]), (end, span.distances[1])];
            let inner = |spoke: &[Node], far: f64| -> Vec<_> {
                (1..spoke.len()).map(|k| (spoke[k].0, far * LAYER_RATIO.powi(k as i32))).collect()
            };
            if let Some(spoke) = self.spokes.get(&[start, end]) {
                stops.splice(1..1, inner(spoke, span.distances[1]).into_iter().rev());
            } else if let Some(spoke) = self.spokes.get(&[end, start]) {
                stops.splice(1..1, inner(spoke, span.distances[0]));
            }
            for pair in stops.windows(2) {
                self.add_boundary_edge(Span { distances: [pair[0].1, pair[1].1], ..span }, [pair[0].0, pair[1].0]);
            }
            if span.distances[1] == 0.0 {
                break;
            }
            start = end;
        }
    }

    fn add_boundary_edge(&mut self, span: Span, ends: [usize; 2]) {
        let edge = self.edge(ends[0], ends[1]).expect("each span is an edge of the mesh");
        let boundary_edge = BoundaryEdge { span, ends, edge };
        if !self.domain.sides[span.side].is_straight() {
            let (span, edge) = (boundary_edge.ascending_span(), &mut self.mesh.edges[edge]);
            let tip = self.mesh.elements[edge.elements[0]].tip;
            edge.curve_modes = modes_from_slopes(edge.degree, |fraction| {
                let tangent = span.tangent(self.domain, fraction);
                tip.map_or(tangent, |tip| tip.slope(span.offset(self.domain, fraction).rounded(), tangent))
            });
        }
        self.mesh.boundary.push(boundary_edge);
    }
}
