//! The basis of V_m(K) that the methods solve for: vertex functions, edge functions, then bubbles.
//!
//! The caller's standard order also has places without a function, for repeated vertices and collapsed edges.

use std::ops::Range;

use num_complex::Complex64;

use super::{
    CurvedTraces, EdgeRule, InteriorDofs, Layout, edge_unknowns::EdgeUnknowns, interior_moments::InteriorMoments,
};
use crate::{
    geometry::{Domain, Frame, Outline, Param, Placement},
    numerics::{
        linalg::Matrix,
        poly::{Poly, dimension, exponents, index},
    },
    runtime::error::Result,
    space::Traces,
};

struct EdgeEntry {
    unknowns: EdgeUnknowns,
    /// Its part of the supports.
    support: Range<usize>,
    /// The place of its first inner unknown in the standard order.
    first_place: usize,
}

#[derive(Default)]
pub(crate) struct Basis {
    edges: Vec<EdgeEntry>,
    /// For each edge in turn, the numbers of the functions that are not zero on it.
    supports: Vec<usize>,
    /// The function of each vertex. Repeats share one.
    vertex_functions: Vec<usize>,
    /// The place of each harmonic function in the standard order.
    places: Vec<usize>,
    /// The places of vertices and edges.
    boundary_places: usize,
    bubble_count: usize,
    polynomial_traces: bool,
    /// −Δ of the standard bubbles, in local coordinates. Spare ones at the end keep their memory.
    monomial_sources: Vec<Poly>,
    /// Set where the interior unknowns are moments. It has sources of its own.
    pub interior_moments: Option<InteriorMoments>,
}

impl Basis {
    pub fn rebuild(&mut self, outline: &Outline, domain: &Domain, layout: &Layout<'_>) -> Result<()> {
        self.number_vertices(outline);
        self.number_edges(outline, domain, layout)?;
        self.polynomial_traces = layout.curved_traces == CurvedTraces::Full
            || outline.edges().iter().all(|edge| edge.is_straight() || edge.is_collapsed);
        self.interior_moments = None;
        self.bubble_count = 0;
        if let Some(degree) = layout.degree.checked_sub(2) {
            self.bubble_count = dimension(degree);
            match layout.interior_dofs {
                InteriorDofs::Bubbles => self.set_monomial_sources(degree, layout.frame, &domain.placement),
                InteriorDofs::Moments => {
                    self.interior_moments = Some(InteriorMoments::new(domain, layout.frame, degree)?)
                }
            }
        }
        Ok(())
    }

    fn number_vertices(&mut self, outline: &Outline) {
        self.vertex_functions.clear();
        self.places.clear();
        for vertex in 0..outline.edges().len() {
            let earlier = self.vertex_functions.get(outline.first_of_repeats(vertex)).copied();
            self.vertex_functions.push(earlier.unwrap_or(self.places.len()));
            self.places.extend(earlier.is_none().then_some(vertex));
        }
        self.boundary_places = outline.edges().len();
    }

    fn number_edges(&mut self, outline: &Outline, domain: &Domain, layout: &Layout<'_>) -> Result<()> {
        self.edges.clear();
        self.supports.clear();
        for (index, edge) in outline.edges().iter().enumerate() {
            let unknowns = EdgeUnknowns::new(outline, domain, index, layout)?;
            let (first, first_place, inner) = (self.supports.len(), self.boundary_places, 0..unknowns.inner_count());
            self.boundary_places += inner.len();
            if !edge.is_collapsed {
                let [start, end] = domain.vertices_of(outline, index).map(|vertex| self.vertex_functions[vertex]);
                self.supports.push(start);
                self.supports.extend(inner.map(|inner| self.places.len() + unknowns.rank(inner)));
                self.supports.extend(unknowns.has_end_node().then_some(end));
                self.places.extend(first_place..self.boundary_places);
            }
            self.edges.push(EdgeEntry { unknowns, support: first..self.supports.len(), first_place });
        }
        Ok(())
    }

    /// m_α/h², each as an earlier one times a coordinate of the frame, so that nothing is allocated.
    fn set_monomial_sources(&mut self, degree: usize, frame: Frame, placement: &Placement) {
        let sources = &mut self.monomial_sources;
        sources.resize_with(sources.len().max(dimension(degree)), Poly::default);
        let factor: Complex64 = (placement.factor * frame.scale).inv();
        let shift = -factor * placement.local(frame.centre).rounded();
        let (x, y) = ([shift.re, factor.re, -factor.im], [shift.im, factor.im, factor.re]);
        sources[0].coefficients_mut()[0] = factor.norm_sqr();
        for (a, b) in exponents(degree).skip(1) {
            let (parent, coordinate) = if a > 0 { (index(a - 1, b), x) } else { (index(a, b - 1), y) };
            let (earlier, later) = sources.split_at_mut(index(a, b));
            later[0].reset(a + b);
            for (p, q, c) in earlier[parent].terms() {
                for ((i, j), d) in exponents(1).zip(coordinate) {
                    later[0].coefficients_mut()[index(p + i, q + j)] += c * d;
                }
            }
        }
    }

    /// −Δ of each bubble, in local coordinates.
    pub fn sources(&self) -> &[Poly] {
        self.interior_moments.as_ref().map_or_else(|| &self.monomial_sources[..self.bubble_count], |m| m.sources())
    }

    /// The number of functions.
    pub fn dimension(&self) -> usize {
        self.places.len() + self.bubble_count
    }

    /// The places of the interior unknowns, which end the standard order.
    pub fn interior_places(&self) -> Range<usize> {
        self.boundary_places..self.boundary_places + self.bubble_count
    }

    /// The place of a function in the standard order.
    pub fn place(&self, function: usize) -> usize {
        self.places.get(function).copied().unwrap_or_else(|| self.boundary_places + function - self.places.len())
    }

    /// The vertices that are no repeats. They have the first functions.
    pub fn distinct_vertices(&self) -> &[usize] {
        &self.places[..self.places.partition_point(|&place| place < self.edges.len())]
    }

    pub fn edge(&self, edge: usize) -> &EdgeUnknowns {
        &self.edges[edge].unknowns
    }

    /// The places of the inner unknowns of an edge, in the order of its inner members.
    pub fn inner_places(&self, edge: usize) -> impl ExactSizeIterator<Item = usize> {
        let EdgeEntry { unknowns, first_place, .. } = &self.edges[edge];
        (0..unknowns.inner_count()).map(move |inner| first_place + unknowns.rank(inner))
    }

    /// A row for each node of a rule on `edge`, and a column for each function of its support.
    pub fn traces_at(&self, edge: usize, rule: &EdgeRule) -> Matrix {
        let mut traces = Matrix::zeros(rule.nodes.len(), self.support(edge).len());
        (0..traces.cols()).for_each(|member| self.edge(edge).values(member, rule.params(), traces.col_mut(member)));
        traces
    }
}

impl Traces for Basis {
    fn count(&self) -> usize {
        self.places.len()
    }

    fn support(&self, edge: usize) -> &[usize] {
        &self.supports[self.edges[edge].support.clone()]
    }

    fn sample(&self, domain: &Domain, side: usize, member: usize, params: &[Param], out: &mut [f64]) -> Result<()> {
        let side = &domain.sides[side];
        self.edge(side.edge).values(member, params.iter().map(|&at| side.edge_param(at)), out);
        Ok(())
    }

    fn are_polynomial(&self) -> bool {
        self.polynomial_traces
    }

    fn are_analytic(&self) -> bool {
        true
    }
}
