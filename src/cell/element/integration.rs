//! From sums of terms in the caller's axes to one question for the solver, and back.

use std::{array, mem};

use num_complex::Complex64;

use super::field::magnitude;
use crate::{
    cell::{Cell, basis_problem},
    green::{self, Term},
    methods::ErrorEstimate,
    numerics::poly::Poly,
    runtime::{error::Result, memory},
};

/// What is taken of a basis function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// The function itself.
    Value,
    /// Its derivative by x.
    Dx,
    /// Its derivative by y.
    Dy,
}

impl Operand {
    /// The direction of the derivative, in the caller's coordinates.
    pub(super) fn direction(self) -> Option<Complex64> {
        match self {
            Self::Value => None,
            Self::Dx => Some(Complex64::ONE),
            Self::Dy => Some(Complex64::I),
        }
    }
}

/// Test, trial, and the component of the current field that is the weight.
pub(super) type Part = (Operand, Operand, usize);

/// A sum of parts.
#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub parts: &'a [Part],
    /// A symmetric form lists (Dx, Dy) alone, which stands for (Dy, Dx) too.
    pub is_symmetric: bool,
}

impl Cell {
    /// Leaves the forms in the leading blocks of the scratch. They are one question to the solver, which shares its
    /// work among them. Components that are zero cost nothing.
    pub(super) fn integrate<const N: usize>(&mut self, forms: [Form<'_>; N]) -> Result<ErrorEstimate> {
        let (functions, count) = (self.ensure_functions()?, self.num_dofs()?);
        memory::ensure((N + 1) * count * count * size_of::<f64>())?;
        let (mut lengths, mut sizes) = ([0; N], [0.0; N]);
        for (k, form) in forms.iter().enumerate() {
            (lengths[k], sizes[k]) = self.set_local_terms(k, form)?;
            self.scratch.blocks[k].reset(functions, functions);
        }
        let mut estimate = ErrorEstimate::EXACT;
        if lengths != [0; N] {
            let terms: [&[Term]; N] = array::from_fn(|k| &self.scratch.terms[k][..lengths[k]]);
            let problem = basis_problem(&self.domain, &self.basis, &self.settings);
            let of_methods = self.solver.forms(&problem, &terms, &mut self.scratch.blocks[..N])?;
            estimate = self.estimate_for_caller(of_methods);
        }
        for k in 0..N {
            let mut block = mem::take(&mut self.scratch.blocks[k]);
            if lengths[k] == 0 {
                block.reset(count, count);
            } else {
                block.scale(sizes[k]);
                self.form_for_caller(&mut block, forms[k].is_symmetric);
            }
            self.scratch.blocks[k] = block;
        }
        Ok(estimate)
    }

    /// Writes the terms of form `k` for the methods, with weights of about one. Gives their number, and the factor
    /// that their sum needs.
    fn set_local_terms(&mut self, k: usize, form: &Form<'_>) -> Result<(usize, f64)> {
        let (factor, unit) = (self.domain.placement.factor, self.domain.placement.unit());
        let (components, terms) = (&self.scratch.components, &mut self.scratch.terms[k]);
        let parts = form.parts.iter().filter(|part| !components[part.2].is_zero());
        let size = magnitude(parts.clone().map(|part| &components[part.2]))?;
        let mut length = 0;
        for &(test, trial, component) in parts {
            let copies = if form.is_symmetric && test != trial { 2.0 } else { 1.0 };
            // The area brings the unit of length twice, and each derivative takes it away once.
            let [(test, test_scale), (trial, trial_scale)] = [test, trial].map(|operand| match operand.direction() {
                Some(direction) => (green::Operand::Derivative(direction * factor * unit), 1.0),
                None => (green::Operand::Value, unit),
            });
            if length == terms.len() {
                terms.push(Term { test, trial, weight: Poly::default() });
            }
            let term = &mut terms[length];
            (term.test, term.trial) = (test, trial);
            term.weight.reset(0);
            term.weight.add_scaled(1.0 / size, &components[component]);
            term.weight.coefficients_mut().iter_mut().for_each(|c| *c *= copies * test_scale * trial_scale);
            length += 1;
        }
        Ok((length, size))
    }
}
