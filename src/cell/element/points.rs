//! Values and gradients of the basis functions at points.

use num_complex::Complex64;

use crate::{
    cell::{Cell, Estimated, basis_problem},
    methods::{ErrorEstimate, PointValues},
    numerics::linalg::Matrix,
    runtime::{
        error::{Result, require_finite},
        memory,
    },
};

/// The basis at a set of points. Each matrix has a row for each function and a column for each point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BasisValues {
    /// The values.
    pub values: Matrix,
    /// The derivatives by x.
    pub dx: Matrix,
    /// The derivatives by y.
    pub dy: Matrix,
    /// Whether each point lies in the closed cell. The columns of the others are zero.
    pub inside: Vec<bool>,
}

/// A generous count of the doubles that a point costs for each function, here and in a method.
const DOUBLES_PER_VALUE: usize = 10;

impl Cell {
    /// Values and gradients of all basis functions.
    ///
    /// The estimate is that of the values, and aims at [`set_point_accuracy`](Self::set_point_accuracy). A point that
    /// is outside by no more than the rounding of its coordinates counts as on the boundary.
    pub fn evaluate(&mut self, points: &[[f64; 2]]) -> Result<Estimated<BasisValues>> {
        require_finite("xy", points.as_flattened())?;
        self.ensure_functions()?;
        let count = self.num_dofs()?;
        memory::ensure(points.len().saturating_mul(count * DOUBLES_PER_VALUE * size_of::<f64>()))?;
        let locate = |&[x, y]: &[f64; 2]| self.domain.locate(self.domain.placement.local(Complex64::new(x, y)));
        let (columns, located): (Vec<usize>, Vec<_>) =
            points.iter().enumerate().filter_map(|(column, point)| Some((column, locate(point)?))).unzip();

        // Errors of values are linear in the change of basis; those of the matrices are quadratic.
        let amplification = self.amplification().sqrt();
        let (accuracy, mut estimate) = (self.settings.point_accuracy, ErrorEstimate::EXACT);
        let mut local = PointValues::default();
        if !located.is_empty() {
            let problem = basis_problem(&self.domain, &self.basis, &self.settings);
            estimate = self.solver.evaluate(&problem, &located, accuracy / amplification, &mut local)? * amplification;
            for matrix in [&mut local.value, &mut local.dx, &mut local.dy] {
                self.columns_for_caller(matrix);
            }
        }

        let [mut values, mut dx, mut dy] = [(); 3].map(|()| Matrix::zeros(count, points.len()));
        let mut inside = vec![false; points.len()];
        for (row, &column) in columns.iter().enumerate() {
            inside[column] = true;
            for function in 0..count {
                let (from, to) = ((row, function), (function, column));
                let gradient = Complex64::new(local.dx[from], local.dy[from]) * self.domain.placement.factor.conj();
                (values[to], dx[to], dy[to]) = (local.value[from], gradient.re, gradient.im);
            }
        }
        Ok(Estimated::new(BasisValues { values, dx, dy, inside }, estimate.max(self.error_of_basis()), accuracy))
    }
}
