//! Normal derivatives on the boundary, and harmonic conjugates as their running integrals.

use std::{collections::VecDeque, f64::consts::TAU};

use num_complex::Complex64;

use super::{
    integrals::relative_distance,
    level::Level,
    mesh::between,
    points::{Site, reference_vertex},
    shapes::EDGE_ENDS,
};
use crate::{
    geometry::Param,
    methods::{BoundaryValues, Problem},
    numerics::{
        gauss::{gauss_legendre, legendre_values},
        linalg::Matrix,
    },
    runtime::{error::Result, memory},
};

/// A generous count of the doubles that a boundary edge holds for each function, and of the functions' worth that its
/// geometry takes.
const DOUBLES_PER_FUNCTION: usize = 64;
const GEOMETRY_COLUMNS: usize = 8;

/// A directed edge of the mesh, with the flux of each function through it.
struct PathEdge {
    element: usize,
    /// The vertices of the mesh, and their reference coordinates.
    ends: [usize; 2],
    corners: [[f64; 2]; 2],
    /// At Gauss points, the derivative of each conjugate along the edge: a row for each point.
    rates: Matrix,
}

impl PathEdge {
    fn new(level: &Level, edge: usize, ends: [usize; 2]) -> Self {
        let element = level.mesh.edges[edge].elements[0];
        let own = &level.mesh.elements[element];
        let corners = ends.map(|end| reference_vertex(own, end));
        Self { element, ends, corners, rates: Matrix::zeros(level.mesh.top_degree(own) + 2, level.function_count()) }
    }

    fn site(&self, fraction: f64) -> Site {
        let [start, end] = self.corners;
        Site { element: self.element, point: [0, 1].map(|k| start[k] + fraction * (end[k] - start[k])) }
    }

    /// The point relative to the element's anchor, and its derivative by the fraction.
    fn place(&self, level: &Level, fraction: f64) -> (Complex64, Complex64) {
        let (fe, [start, end]) = (level.finite_element(self.element), self.corners);
        let chart = fe.chart(self.site(fraction).point);
        (fe.element.offset + chart.offset, chart.axes[0] * (end[0] - start[0]) + chart.axes[1] * (end[1] - start[1]))
    }

    /// The growth of each function's conjugate from the start up to `fraction`.
    fn growth(&self, fraction: f64) -> Vec<f64> {
        let (count, x) = (self.rates.rows(), 2.0 * fraction - 1.0);
        let integrals = || legendre_values(x).skip(2).zip(legendre_values(x)).map(|(upper, lower)| upper - lower);
        let weight = |(node, weight): (f64, f64)| {
            let series = legendre_values(2.0 * node - 1.0).skip(1).zip(integrals()).take(count - 1);
            weight * (fraction + 0.5 * series.map(|(value, integral)| value * integral).sum::<f64>())
        };
        let weights: Vec<_> = gauss_legendre(count).iter().map(weight).collect();
        (0..self.rates.cols()).map(|col| self.rates.col(col).iter().zip(&weights).map(|(r, w)| r * w).sum()).collect()
    }
}

/// The boundary in its order, then a path from each hole to the outer loop.
fn path(problem: &Problem<'_>, level: &Level) -> Vec<PathEdge> {
    let mesh = &level.mesh;
    let mut path: Vec<_> = mesh.boundary.iter().map(|edge| PathEdge::new(level, edge.edge, edge.ends)).collect();
    let mut neighbours = vec![Vec::new(); mesh.vertex_count];
    for element in &mesh.elements {
        for (edge, [a, b]) in element.edges.into_iter().zip(EDGE_ENDS.map(|ends| ends.map(|k| element.vertices[k]))) {
            neighbours[a].push((edge, b));
            neighbours[b].push((edge, a));
        }
    }
    // A search from the first vertex of the boundary, which notes how it reached each vertex.
    let origin = mesh.boundary[0].ends[0];
    let (mut routes, mut queue) = (vec![None; mesh.vertex_count], VecDeque::from([origin]));
    while let Some(vertex) = queue.pop_front() {
        for &(edge, next) in &neighbours[vertex] {
            if next != origin && routes[next].is_none() {
                routes[next] = Some((edge, vertex));
                queue.push_back(next);
            }
        }
    }
    for hole in &problem.domain.loops[1..] {
        let mut vertex = mesh.boundary[mesh.boundary.partition_point(|edge| edge.span.side < hole.start)].ends[0];
        let first = path.len();
        while let Some((edge, previous)) = routes[vertex].take() {
            path.push(PathEdge::new(level, edge, [previous, vertex]));
            vertex = previous;
        }
        path[first..].reverse();
    }
    path
}

/// The conjugates along the path edges, less those of the logarithms.
struct Conjugates<'a> {
    problem: &'a Problem<'a>,
    level: &'a Level,
    path: Vec<PathEdge>,
    logarithms: Matrix,
}

impl<'a> Conjugates<'a> {
    fn new(problem: &'a Problem<'a>, level: &'a Level) -> Result<Self> {
        let per_edge = (level.function_count() + GEOMETRY_COLUMNS) * DOUBLES_PER_FUNCTION;
        memory::ensure(level.mesh.boundary.len() * per_edge * size_of::<f64>())?;
        let mut path = path(problem, level);
        let (mut sites, mut stations) = (Vec::new(), Vec::new());
        for (index, leg) in path.iter().enumerate() {
            for (row, &node) in gauss_legendre(leg.rates.rows()).nodes.iter().enumerate() {
                sites.push(leg.site(node));
                stations.push((index, row, leg.place(level, node).1));
            }
        }
        level.visit_sites(&sites, |site, functions| {
            let (index, row, tangent) = stations[site];
            for col in 0..problem.traces.count() {
                path[index].rates[(row, col)] = functions[(1, col)] * tangent.im - functions[(2, col)] * tangent.re;
            }
        });
        let holes = &problem.domain.loops[1..];
        let mut logarithms = Matrix::zeros(holes.len(), level.function_count());
        for (edge, leg) in level.mesh.boundary.iter().zip(&path) {
            if let Some(hole) = holes.iter().position(|sides| sides.contains(&edge.span.side)) {
                leg.growth(1.0).iter().enumerate().for_each(|(col, flux)| logarithms[(hole, col)] -= flux / TAU);
            }
        }
        Ok(Self { problem, level, path, logarithms })
    }

    /// The values at a point of an edge, from those at its start.
    fn advance(&self, leg: &PathEdge, start: &[f64], fraction: f64) -> Vec<f64> {
        let (domain, mut values) = (self.problem.domain, leg.growth(fraction));
        values.iter_mut().zip(start).for_each(|(value, start)| *value += start);
        for (hole, &point) in domain.hole_points.iter().enumerate() {
            let centre = between(self.level.mesh.elements[leg.element].anchor, domain.extended(point));
            let [from, to] = [0.0, fraction].map(|fraction| leg.place(self.level, fraction).0 - centre);
            let angle = (to * from.conj()).arg();
            values.iter_mut().enumerate().for_each(|(col, value)| *value -= angle * self.logarithms[(hole, col)]);
        }
        values
    }

    /// The values at the start of each boundary edge, such that the mean over the boundary is zero.
    fn starts(&self) -> Vec<Vec<f64>> {
        let (boundary, bridges) = self.path.split_at(self.level.mesh.boundary.len());
        let (mut at_vertices, count) = (vec![Vec::new(); self.level.mesh.vertex_count], self.level.function_count());
        at_vertices[boundary[0].ends[0]] = vec![0.0; count];
        for leg in bridges {
            at_vertices[leg.ends[1]] = self.advance(leg, &at_vertices[leg.ends[0]], 1.0);
        }
        let (mut starts, mut sums, mut length) = (Vec::new(), vec![0.0; count], 0.0);
        for leg in boundary {
            let start = std::mem::take(&mut at_vertices[leg.ends[0]]);
            at_vertices[leg.ends[1]] = self.advance(leg, &start, 1.0);
            for (node, weight) in gauss_legendre(leg.rates.rows()).iter() {
                let step = weight * leg.place(self.level, node).1.norm();
                sums.iter_mut().zip(self.advance(leg, &start, node)).for_each(|(sum, value)| *sum += step * value);
                length += step;
            }
            starts.push(start);
        }
        for start in &mut starts {
            start.iter_mut().zip(&sums).for_each(|(value, sum)| *value -= sum / length);
        }
        starts
    }
}

impl Level {
    pub fn on_boundary(&self, problem: &Problem<'_>, points: &[(usize, Param)]) -> Result<BoundaryValues> {
        let conjugates = Conjugates::new(problem, self)?;
        let (starts, path) = (conjugates.starts(), &conjugates.path);
        let located: Vec<_> = points.iter().map(|&point| self.locate_on_boundary(point)).collect();
        let sites: Vec<_> = located.iter().map(|&(edge, fraction)| path[edge].site(fraction)).collect();
        let [mut normal_derivative, mut conjugate] =
            [(); 2].map(|()| Matrix::zeros(points.len(), self.function_count()));
        self.visit_sites(&sites, |row, functions| {
            let (edge, fraction) = located[row];
            let tangent = path[edge].place(self, fraction).1;
            let normal = -Complex64::I * tangent / tangent.norm();
            for (col, value) in conjugates.advance(&path[edge], &starts[edge], fraction).into_iter().enumerate() {
                normal_derivative[(row, col)] = functions[(1, col)] * normal.re + functions[(2, col)] * normal.im;
                conjugate[(row, col)] = value;
            }
        });
        Ok(BoundaryValues { normal_derivative, conjugate, logarithms: conjugates.logarithms })
    }

    /// A normal derivative counts by what it adds up to across its element.
    pub fn boundary_distance(
        &self,
        problem: &Problem<'_>,
        points: &[(usize, Param)],
        [a, b]: [&BoundaryValues; 2],
    ) -> f64 {
        let sizes = self.sizes(problem);
        let thickness = |&point: &(usize, Param)| {
            let edge = self.mesh.boundary[self.locate_on_boundary(point).0].edge;
            self.mesh.elements[self.mesh.edges[edge].elements[0]].thickness()
        };
        let thicknesses: Vec<_> = points.iter().map(thickness).collect();
        // On a thin cell the conjugate is larger than the function by the aspect ratio, as is the energy.
        let reach = |col: usize| sizes[col].max(self.matrices.stiffness[(col, col)] / sizes[col]);
        relative_distance(&a.normal_derivative, &b.normal_derivative, |row, col| sizes[col] / thicknesses[row])
            .max(relative_distance(&a.conjugate, &b.conjugate, |_, col| reach(col)))
            .max(relative_distance(&a.logarithms, &b.logarithms, |_, col| reach(col)))
    }
}
