//! The terms of a bilinear form.

use num_complex::Complex64;

use crate::numerics::poly::Poly;

/// What is taken of a function in a form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand {
    Value,
    /// The derivative along this vector, which need not have length one.
    Derivative(Complex64),
}

/// a[i, j] = ∫ weight (test φ_i)(trial φ_j).
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub test: Operand,
    pub trial: Operand,
    pub weight: Poly,
}
