//! The caller's functions at points: inside the cell, and along its boundary.

use num_complex::Complex64;

use crate::{
    cell::{Cell, Estimated},
    geometry::Param,
    methods::{BoundaryValues, ErrorEstimate, PointValues},
    runtime::{
        error::{Result, fail, require_finite},
        memory,
    },
};

/// A generous count of the bytes that a point costs for each function, here and in a method.
const BYTES_PER_VALUE: usize = 256;

/// A function at a point of the cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FunctionValue {
    /// The value.
    pub value: f64,
    /// The derivatives by x and y.
    pub gradient: [f64; 2],
}

/// A function at a point of the boundary.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BoundaryValue {
    /// The derivative along the outward unit normal. It has no meaning at a vertex where the gradient is unbounded.
    pub normal_derivative: f64,
    /// The conjugate of the harmonic function with the same trace, less its [`Logarithm`]s. Its mean over the whole
    /// boundary is zero.
    pub conjugate: f64,
}

/// A term `coefficient` ln|x − `centre`| of a harmonic function on a cell with holes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Logarithm {
    /// A point inside the hole.
    pub centre: [f64; 2],
    /// The flux out of the hole, over 2π. It does not depend on the centre.
    pub coefficient: f64,
}

impl Cell {
    /// The value and gradient of function `v` at points of the closed cell. The estimate is that of the values, and
    /// aims at [`set_point_accuracy`](Self::set_point_accuracy).
    pub fn function_values(&mut self, v: usize, points: &[[f64; 2]]) -> Result<Estimated<Vec<FunctionValue>>> {
        self.ensure_domain()?;
        let (combination, accuracy) = (self.functions.combination("v", v)?, self.settings.point_accuracy);
        require_finite("xy", points.as_flattened())?;
        self.ensure_room_for(points.len())?;
        let locate = |(index, &[x, y]): (usize, &[f64; 2])| match self
            .domain
            .locate(self.domain.placement.local(Complex64::new(x, y)))
        {
            Some(point) => Ok(point),
            None => fail!(InvalidArgument, "point {index} is ({x}, {y}); it must lie in the cell"),
        };
        let located = points.iter().enumerate().map(locate).collect::<Result<Vec<_>>>()?;
        if points.is_empty() {
            return Ok(Estimated::exact(Vec::new()));
        }
        if combination.is_constant() {
            let values = vec![FunctionValue { value: combination.constant, gradient: [0.0; 2] }; points.len()];
            return self.pointwise_verdict(values, ErrorEstimate::EXACT, v);
        }
        let (solution, mut local) = (self.functions.solve(&self.domain, &self.settings)?, PointValues::default());
        let estimate = solution.solver.evaluate(&solution.problem, &located, accuracy, &mut local)?;
        let at_point = |row: usize| {
            let [value, dx, dy] =
                [&local.value, &local.dx, &local.dy].map(|matrix| combination.sum(|j| matrix[(row, j)]));
            let gradient = Complex64::new(dx, dy) * self.domain.placement.factor.conj();
            FunctionValue { value: combination.constant + value, gradient: [gradient.re, gradient.im] }
        };
        self.pointwise_verdict((0..points.len()).map(at_point).collect(), estimate, v)
    }

    /// The normal derivative and harmonic conjugate of function `v` at parameters `t`, from 0 to 1, of an edge.
    /// The estimate is as for [`function_values`](Self::function_values).
    pub fn function_on_edge(&mut self, v: usize, edge: usize, t: &[f64]) -> Result<Estimated<Vec<BoundaryValue>>> {
        self.require_edge_number("edge", edge)?;
        if self.outline.edges()[edge].is_collapsed {
            fail!(InvalidArgument, "edge {edge} has no length, and so no normal; ask on an edge beside it");
        }
        let combination = self.functions.combination("v", v)?;
        require_finite("t", t)?;
        if let Some(index) = t.iter().position(|t| !(0.0..=1.0).contains(t)) {
            fail!(InvalidArgument, "t[{index}] is {}; it must be from 0 to 1", t[index]);
        }
        self.ensure_room_for(t.len())?;
        let points: Vec<_> = t.iter().map(|&t| self.domain.side_at(edge, Param::new(t))).collect();
        let unit = self.domain.placement.unit();
        let at_point = |local: &BoundaryValues, row: usize| BoundaryValue {
            normal_derivative: combination.sum(|j| local.normal_derivative[(row, j)]) / unit,
            conjugate: combination.sum(|j| local.conjugate[(row, j)]),
        };
        Ok(self.boundary_values(v, &points)?.map(|local| (0..t.len()).map(|row| at_point(&local, row)).collect()))
    }

    /// For each hole, the logarithm in the harmonic function with the trace of `v`.
    pub fn function_logarithms(&mut self, v: usize) -> Result<Estimated<Vec<Logarithm>>> {
        self.ensure_domain()?;
        let combination = self.functions.combination("v", v)?.harmonic_part();
        let local = self.boundary_values(v, &[(0, Param::new(0.5))])?;
        let of_hole = |local: &BoundaryValues, hole: usize| {
            let centre = self.domain.placement.global(self.domain.position(self.domain.hole_points[hole]));
            Logarithm { centre: [centre.re, centre.im], coefficient: combination.sum(|j| local.logarithms[(hole, j)]) }
        };
        Ok(local.map(|local| (0..self.domain.hole_points.len()).map(|hole| of_hole(&local, hole)).collect()))
    }

    pub(crate) fn count_holes(&mut self) -> Result<usize> {
        self.ensure_domain()?;
        Ok(self.domain.hole_points.len())
    }

    /// The values are empty if there are no points, or if the function is constant.
    fn boundary_values(&mut self, v: usize, points: &[(usize, Param)]) -> Result<Estimated<BoundaryValues>> {
        let (accuracy, mut local) = (self.settings.point_accuracy, BoundaryValues::default());
        if points.is_empty() {
            return Ok(Estimated::exact(local));
        }
        if self.functions.combination("v", v)?.is_constant() {
            return self.pointwise_verdict(local, ErrorEstimate::EXACT, v);
        }
        let solution = self.functions.solve(&self.domain, &self.settings)?;
        let estimate = solution.solver.on_boundary(&solution.problem, points, accuracy, &mut local)?;
        self.pointwise_verdict(local, estimate, v)
    }

    /// Derivatives and conjugates do not see the constant, so errors are relative to the rest.
    fn pointwise_verdict<T>(&self, values: T, estimate: ErrorEstimate, v: usize) -> Result<Estimated<T>> {
        let loss = self.functions.loss(v, self.variation(self.functions.combination("v", v)?));
        Ok(Estimated::new(values, estimate, self.settings.point_accuracy).with_loss(loss))
    }

    fn ensure_room_for(&self, points: usize) -> Result<()> {
        memory::ensure(points.saturating_mul(self.functions.count() * BYTES_PER_VALUE))
    }
}
