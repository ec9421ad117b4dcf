//! Values and gradients at points of the cell.

use num_complex::Complex64;

use super::{
    element::FiniteElement,
    level::{Level, selection},
    mesh::{Element, between},
};
use crate::{
    geometry::{Anchored, ExtendedPoint, plane::cross},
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

/// A point, as an element and reference coordinates in it.
#[derive(Clone, Copy)]
pub struct Site {
    pub element: usize,
    pub point: [f64; 2],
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
        points.iter().map(site).collect()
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
