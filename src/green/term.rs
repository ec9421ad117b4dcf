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

impl Operand {
    pub(super) fn apply(self, poly: &Poly, out: &mut Poly) {
        out.reset(0);
        match self {
            Self::Value => out.add_scaled(1.0, poly),
            Self::Derivative(direction) => out.add_derivative(direction, poly),
        }
    }

    /// The operand of Re f is the real part of this times f or f′.
    pub(super) fn factor(self) -> Complex64 {
        match self {
            Self::Value => Complex64::ONE,
            Self::Derivative(direction) => direction,
        }
    }

    /// The order of the derivative.
    pub(crate) fn order(self) -> usize {
        usize::from(self != Self::Value)
    }
}

/// a[i, j] = ∫ weight (test φ_i)(trial φ_j).
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub test: Operand,
    pub trial: Operand,
    pub weight: Poly,
}

impl Term {
    pub fn any_has_gradient(forms: &[&[Self]]) -> bool {
        forms.iter().copied().flatten().any(|term| term.test.order() + term.trial.order() > 0)
    }

    /// That of the weights of some forms.
    pub fn highest_degree(forms: &[&[Self]]) -> usize {
        forms.iter().copied().flatten().map(|term| term.weight.degree()).max().unwrap_or(0)
    }
}
