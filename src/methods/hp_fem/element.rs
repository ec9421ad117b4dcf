//! The map of one element, and integrals of its shape functions.

use num_complex::Complex64;

use super::{
    certification::extra_rule_order,
    mesh::{Element, Mesh},
    shapes::{edge_shape, shapes_at},
    tables::{Integrals, Rule, weighted_products},
};
use crate::{
    geometry::plane::{cross, dot},
    numerics::{
        linalg::{Matrix, inner_products, multiply},
        poly::Poly,
    },
};

/// An element with a list of its shape functions, which is the order of all its matrices.
#[derive(Clone, Copy)]
pub struct FiniteElement<'a> {
    pub mesh: &'a Mesh,
    pub element: &'a Element,
    pub shapes: &'a [usize],
}

/// The map of an element at one point.
#[derive(Clone, Copy)]
pub struct Chart {
    /// From the element's first vertex.
    pub offset: Complex64,
    /// The derivatives by the reference coordinates.
    pub axes: [Complex64; 2],
    pub determinant: f64,
}

impl Chart {
    /// The gradient of a function with these derivatives by the reference coordinates.
    #[inline]
    pub fn gradient(&self, du: f64, dv: f64) -> Complex64 {
        let turned = (self.axes[0] * dv - self.axes[1] * du) * self.determinant.recip();
        Complex64::new(-turned.im, turned.re)
    }
}

/// Functions at the quadrature points of an element: a row for each point.
pub struct Samples {
    pub positions: Vec<Complex64>,
    pub weights: Vec<f64>,
    pub value: Matrix,
    pub dx: Matrix,
    pub dy: Matrix,
}

impl Samples {
    /// The same for combinations of the functions, one in each column of `coefficients`.
    pub fn combined(mut self, coefficients: &Matrix) -> Self {
        for table in [&mut self.value, &mut self.dx, &mut self.dy] {
            let functions = std::mem::take(table);
            multiply(table, &functions, coefficients);
        }
        self
    }

    pub fn stiffness(&self) -> Matrix {
        let [mut sum, other] = [&self.dx, &self.dy].map(|table| weighted_products(table, &self.weights, table));
        sum.add_scaled(1.0, &other);
        sum
    }
}

impl FiniteElement<'_> {
    /// `shape` gives the value and the derivatives of a shape function at the point.
    #[inline]
    fn chart_from(&self, [u, v]: [f64; 2], shape: impl Fn(usize) -> [f64; 3]) -> Chart {
        let Element { axes: [a, b], determinant, edges, .. } = *self.element;
        let mut blend = [Complex64::ZERO; 3];
        for (local, edge) in edges.into_iter().enumerate() {
            for (k, mode) in self.mesh.edges[edge].curve_modes.iter().enumerate() {
                blend.iter_mut().zip(shape(edge_shape(local, k + 2))).for_each(|(sum, part)| *sum += mode * part);
            }
        }
        if let Some(tip) = &self.element.tip {
            let zeta = tip.first * (1.0 - v) + Complex64::I * u + blend[0];
            let (point, axes, determinant) = tip.blow_down(zeta, [Complex64::I + blend[1], blend[2] - tip.first]);
            return Chart { offset: b + point, axes, determinant };
        }
        Chart {
            offset: a * u + b * v + blend[0],
            axes: [a + blend[1], b + blend[2]],
            determinant: determinant + cross(a + blend[1], blend[2]) + cross(blend[1], b),
        }
    }

    pub fn chart(&self, point: [f64; 2]) -> Chart {
        let is_curved = self.mesh.is_curved(self.element);
        let jets = if is_curved { shapes_at(self.mesh.top_degree(self.element), point) } else { Vec::new() };
        self.chart_from(point, |shape| jets[shape].0)
    }

    /// The value and the gradient of each shape at a point.
    pub fn at(&self, point: [f64; 2]) -> impl Iterator<Item = (f64, Complex64)> {
        let jets = shapes_at(self.mesh.top_degree(self.element), point);
        let chart = self.chart_from(point, |shape| jets[shape].0);
        let physical = move |[value, du, dv]: [f64; 3]| (value, chart.gradient(du, dv));
        self.shapes.iter().map(move |&shape| physical(jets[shape].0))
    }

    /// A rule for two shapes times a polynomial of degree `extra`, with the map at its points.
    fn charts(&self, extra: usize) -> (&'static Rule, Vec<Chart>) {
        let margin = extra_rule_order(self.mesh.is_curved(self.element));
        let rule = Rule::of_order(self.mesh.top_degree(self.element) + margin + extra.div_ceil(2));
        let chart = |(row, &point)| self.chart_from(point, |shape| [0, 1, 2].map(|k| rule.shapes[k][(row, shape)]));
        (rule, rule.points.iter().enumerate().map(chart).collect())
    }

    /// The weights are NaN where the map folds, and the factorisation then fails.
    fn weights(&self, rule: &Rule, charts: &[Chart]) -> Vec<f64> {
        let area = |chart: &Chart| match chart.determinant * self.element.determinant.signum() {
            area if area > 0.0 => area,
            _ => f64::NAN,
        };
        charts.iter().zip(&rule.weights).map(|(chart, weight)| weight * area(chart)).collect()
    }

    fn position(&self, chart: &Chart) -> Complex64 {
        self.element.anchor.rounded() + (self.element.offset + chart.offset)
    }

    fn values(&self, rule: &Rule) -> Matrix {
        let mut values = Matrix::zeros(rule.points.len(), self.shapes.len());
        for (col, &shape) in self.shapes.iter().enumerate() {
            values.col_mut(col).copy_from_slice(rule.shapes[0].col(shape));
        }
        values
    }

    /// The shapes on a rule that suits a weight of degree `extra`.
    pub fn samples(&self, extra: usize) -> Samples {
        let (rule, charts) = self.charts(extra);
        let duals: Vec<_> = charts.iter().map(|chart| [chart.gradient(1.0, 0.0), chart.gradient(0.0, 1.0)]).collect();
        let [mut dx, mut dy] = [(); 2].map(|()| Matrix::zeros(charts.len(), self.shapes.len()));
        for (col, &shape) in self.shapes.iter().enumerate() {
            let slopes = rule.shapes[1].col(shape).iter().zip(rule.shapes[2].col(shape)).zip(&duals);
            for ((x, y), ((du, dv), [a, b])) in dx.col_mut(col).iter_mut().zip(dy.col_mut(col)).zip(slopes) {
                (*x, *y) = (a.re * du + b.re * dv, a.im * du + b.im * dv);
            }
        }
        let positions = charts.iter().map(|chart| self.position(chart)).collect();
        Samples { positions, weights: self.weights(rule, &charts), value: self.values(rule), dx, dy }
    }

    /// Σ factor × table, on the rows and columns of the shapes.
    fn gather<const N: usize>(&self, terms: [(f64, &Matrix); N]) -> Matrix {
        let (mut sum, len) = (Matrix::zeros(self.shapes.len(), self.shapes.len()), terms[0].1.rows());
        for (col, &shape) in self.shapes.iter().enumerate() {
            let columns = terms.map(|(factor, table)| (factor, &table.col(shape)[..len]));
            for (entry, &row) in sum.col_mut(col).iter_mut().zip(self.shapes) {
                *entry = columns[1..]
                    .iter()
                    .fold(columns[0].0 * columns[0].1[row], |sum, (factor, column)| sum + factor * column[row]);
            }
        }
        sum
    }

    pub fn stiffness(&self) -> Matrix {
        if self.mesh.is_curved(self.element) {
            return self.samples(0).stiffness();
        }
        let ([a, b], area) = (self.element.axes, self.element.determinant.abs());
        let [uu, uv, vv] = &Integrals::of_degree(self.mesh.top_degree(self.element)).stiffness;
        self.gather([(b.norm_sqr() / area, uu), (-dot(a, b) / area, uv), (a.norm_sqr() / area, vv)])
    }

    pub fn mass(&self) -> Matrix {
        if self.mesh.is_curved(self.element) {
            let (rule, charts) = self.charts(0);
            let values = self.values(rule);
            return weighted_products(&values, &self.weights(rule, &charts), &values);
        }
        self.gather([(self.element.determinant.abs(), &Integrals::of_degree(self.mesh.top_degree(self.element)).mass)])
    }

    /// ∫ poly × shape: a row for each polynomial.
    pub fn moments(&self, polys: &[Poly]) -> Matrix {
        let degree = polys.iter().map(Poly::degree).max().unwrap_or(0);
        let (rule, charts) = self.charts(degree.saturating_sub(self.element.degree));
        let (weights, mut values) = (self.weights(rule, &charts), Matrix::zeros(charts.len(), polys.len()));
        for (col, poly) in polys.iter().enumerate() {
            let points = values.col_mut(col).iter_mut().zip(&charts).zip(&weights);
            points.for_each(|((value, chart), weight)| *value = weight * poly.eval(self.position(chart)));
        }
        let (mut all, mut own) = (Matrix::default(), Matrix::zeros(polys.len(), self.shapes.len()));
        inner_products(&mut all, &values, &rule.shapes[0]);
        self.shapes.iter().enumerate().for_each(|(col, &shape)| own.col_mut(col).copy_from_slice(all.col(shape)));
        own
    }
}
