//! Values and gradients at points of the cell.

use num_complex::Complex64;

use super::{
    element::FiniteElement,
    level::{Level, selection},
    mesh::{Element, between},
};
use crate::{
    geometry::{Anchored, ExtendedPoint, Param, plane::cross},
    methods::{PointValues, Problem},
    numerics::linalg::{Matrix, multiply},
};

/// A point with a lower barycentric coordinate in the straight triangle is outside the curved element too.
const LEAST_DEPTH: f64 = -0.5;
const MAX_NEWTON_STEPS: usize = 12;
/// About √ε: Newton's method squares the error, so a step of this size leaves only rounding.
const LAST_NEWTON_STEP: f64 = 1e-8;
/// Covers the rounding of a point and of an element's centre, on a cell of radius 1.
const POSITION_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A point this far outside the element on its face counts as in it. Chosen above the error of a curved edge.
const FACE_DEPTH: f64 = -1e-6;
/// The gradient at a cusp is unbounded, and is taken this share of an edge away from it.
const OFF_TIP: f64 = 1e-12;

/// A point, as an element and reference coordinates in it.
#[derive(Clone, Copy)]
pub struct Site {
    pub element: usize,
    pub point: [f64; 2],
}

/// The reference coordinates of a vertex of an element.
pub fn reference_vertex(element: &Element, vertex: usize) -> [f64; 2] {
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]][element.vertices.partition_point(|&own| own < vertex)]
}

/// The least barycentric coordinate: negative outside the element.
fn depth([u, v]: [f64; 2]) -> f64 {
    u.min(v).min(1.0 - u - v)
}

/// The reference coordinates of a point, if it is in or near the element.
fn invert(fe: FiniteElement<'_>, target: ExtendedPoint) -> Option<[f64; 2]> {
    let element = fe.element;
    let offset = between(element.anchor, target) - element.offset;
    let solve =
        |[a, b]: [Complex64; 2], determinant: f64, z: Complex64| [cross(z, b), cross(a, z)].map(|c| c / determinant);
    let mut point = solve(element.axes, element.determinant, offset);
    if let Some(tip) = &element.tip {
        // Its chords say little of where it lies across.
        let along = tip.coordinates(offset - element.axes[1]).re;
        point = [0.5 * along, 1.0 - along];
    }
    if depth(point) < LEAST_DEPTH {
        return None;
    }
    for _ in 0..if fe.mesh.is_curved(element) { MAX_NEWTON_STEPS } else { 0 } {
        let chart = fe.chart(point);
        let [du, dv] = solve(chart.axes, chart.determinant, offset - chart.offset);
        point = [point[0] + du, point[1] + dv];
        if du.abs() + dv.abs() < LAST_NEWTON_STEP {
            return Some(point);
        }
    }
    (!fe.mesh.is_curved(element)).then_some(point)
}

impl Level {
    /// The boundary edge that holds a point, and how far along it the point is.
    pub fn locate_on_boundary(&self, (side, at): (usize, Param)) -> (usize, f64) {
        let at = at.measured_from_nearer_end();
        let index = self.mesh.boundary.partition_point(|edge| {
            let (half, wanted) = ((edge.span.side, edge.span.from_end), (side, at.from_end));
            half < wanted || (half == wanted && edge.span.fraction(at.distance) > 1.0)
        });
        (index, self.mesh.boundary[index].span.fraction(at.distance))
    }

    /// Elements meet across a crack too, so a point that is on or next to a face takes the element of that face.
    fn locate_by_face(&self, problem: &Problem<'_>, point: Anchored) -> Option<Site> {
        let (side, at, distance) = problem.domain.nearest_face(point);
        let (index, fraction) = self.locate_on_boundary((side, at));
        let edge = &self.mesh.boundary[index];
        let element = self.mesh.edges[edge.edge].elements[0];
        let fe = self.finite_element(element);
        let point = if distance <= problem.domain.touching_distance() {
            let fraction = if fe.element.tip.is_some() { fraction.clamp(OFF_TIP, 1.0 - OFF_TIP) } else { fraction };
            let [start, end] = edge.ends.map(|end| reference_vertex(fe.element, end));
            [0, 1].map(|k| start[k] + fraction * (end[k] - start[k]))
        } else {
            invert(fe, problem.domain.extended(point)).filter(|&point| depth(point) > FACE_DEPTH)?
        };
        Some(Site { element, point })
    }

    /// The element in which each point lies deepest. A point that rounding has put outside goes to the nearest.
    fn locate(&self, problem: &Problem<'_>, points: &[Anchored]) -> Vec<Site> {
        let disc = |element: &Element| {
            let centre = element.anchor.rounded() + element.offset + (element.axes[0] + element.axes[1]) / 3.0;
            (centre, (element.diameter() + POSITION_ROUNDING).powi(2))
        };
        let discs: Vec<_> = self.mesh.elements.iter().map(disc).collect();
        let site = |&point: &Anchored| {
            let target = problem.domain.extended(point);
            let near = (0..discs.len()).filter(|&k| (discs[k].0 - target.rounded()).norm_sqr() <= discs[k].1);
            let sites =
                near.filter_map(|element| Some(Site { element, point: invert(self.finite_element(element), target)? }));
            sites.max_by(|a, b| depth(a.point).total_cmp(&depth(b.point))).unwrap_or_else(|| {
                let gap = |k: usize| between(self.mesh.elements[k].anchor, target) - self.mesh.elements[k].offset;
                let nearest = (0..discs.len()).min_by(|&a, &b| gap(a).norm_sqr().total_cmp(&gap(b).norm_sqr()));
                Site { element: nearest.unwrap_or(0), point: [0.0; 2] }
            })
        };
        let by_face =
            |point: &Anchored| problem.domain.touches_itself().then(|| self.locate_by_face(problem, *point))?;
        points.iter().map(|point| by_face(point).unwrap_or_else(|| site(point))).collect()
    }

    /// Calls `record` with the number of each site and, for each function, its value and its two derivatives.
    pub fn visit_sites(&self, sites: &[Site], mut record: impl FnMut(usize, &Matrix)) {
        let mut by_element = vec![Vec::new(); self.mesh.elements.len()];
        sites.iter().enumerate().for_each(|(index, site)| by_element[site.element].push(index));
        let all: Vec<_> = (0..self.function_count()).collect();
        let mut functions = Matrix::default();
        self.visit(
            &selection(all.len(), &all),
            |element| !by_element[element].is_empty(),
            |element, coefficients| {
                let (fe, mut shapes) = (self.finite_element(element), Matrix::zeros(3, coefficients.rows()));
                for &index in &by_element[element] {
                    for (col, (value, gradient)) in fe.at(sites[index].point).enumerate() {
                        shapes.col_mut(col).copy_from_slice(&[value, gradient.re, gradient.im]);
                    }
                    multiply(&mut functions, &shapes, coefficients);
                    record(index, &functions);
                }
            },
        );
    }

    pub fn evaluate(&self, problem: &Problem<'_>, points: &[Anchored]) -> PointValues {
        let mut tables = [(); 3].map(|()| Matrix::zeros(points.len(), self.function_count()));
        self.visit_sites(&self.locate(problem, points), |row, functions| {
            for (part, table) in tables.iter_mut().enumerate() {
                (0..functions.cols()).for_each(|col| table[(row, col)] = functions[(part, col)]);
            }
        });
        let [value, dx, dy] = tables;
        PointValues { value, dx, dy }
    }

    /// For each function, a close lower bound on its largest value.
    pub fn sizes(&self, problem: &Problem<'_>) -> Vec<f64> {
        let mean = |function: usize| (self.matrices.mass[(function, function)] / problem.domain.area).sqrt();
        let mut sizes: Vec<_> = (0..self.function_count()).map(mean).collect();
        for unknowns in &self.unknowns {
            let vertex_rows = unknowns.shapes[unknowns.free_count()..].iter().take_while(|&&shape| shape < 3).count();
            for (col, &function) in unknowns.functions.iter().enumerate() {
                let values = &unknowns.lifting.col(col)[..vertex_rows];
                sizes[function] = values.iter().fold(sizes[function], |size, value| size.max(value.abs()));
            }
        }
        sizes
    }
}
