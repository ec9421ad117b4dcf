//! What a method is asked, and what it writes. Everything here is in local coordinates.

use std::ops::Deref;

use num_complex::Complex64;

use crate::{numerics::linalg::Matrix, space::FunctionSet};

/// How much looser than the tolerance a weighted form may be.
pub(crate) const FORM_SLACK: f64 = 100.0;
/// The most error that taking a cell for another shape may add: the default tolerance. However loose the tolerance, a
/// cell must differ from that shape by little more than rounding.
pub(crate) const COPY_ERROR_LIMIT: f64 = 1e-10;

/// A set of functions, and the error that their integrals may have.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub functions: FunctionSet<'a>,
    pub tolerance: f64,
}

impl<'a> Deref for Problem<'a> {
    type Target = FunctionSet<'a>;

    fn deref(&self) -> &FunctionSet<'a> {
        &self.functions
    }
}

/// A row for each point and a column for each function.
#[derive(Clone, Default)]
pub(crate) struct PointValues {
    pub value: Matrix,
    pub dx: Matrix,
    pub dy: Matrix,
}

impl PointValues {
    pub fn reshape(&mut self, points: usize, functions: usize) {
        [&mut self.value, &mut self.dx, &mut self.dy].into_iter().for_each(|matrix| matrix.reshape(points, functions));
    }

    pub fn set(&mut self, entry: (usize, usize), value: f64, gradient: Complex64) {
        (self.value[entry], self.dx[entry], self.dy[entry]) = (value, gradient.re, gradient.im);
    }
}

/// A row for each point of the boundary and a column for each function.
#[derive(Clone, Default)]
pub(crate) struct BoundaryValues {
    /// Along the outward unit normal.
    pub normal_derivative: Matrix,
    /// The harmonic conjugate, with mean zero over the boundary. On a cell with holes, that of the function less its
    /// logarithms. Columns of bubbles are zero.
    pub conjugate: Matrix,
    /// A row for each hole: the coefficient of ln|z − hole point| in each harmonic function.
    pub logarithms: Matrix,
}
