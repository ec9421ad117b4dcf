//! A bubble is P + U, where the polynomial P has its Laplacian and the harmonic function U has the trace −P.
//!
//! The methods integrate the harmonic parts alone. This file adds all that comes from the polynomials.

use super::{Contour, Moments, MonomialIntegrals, Role, Term};
use crate::{
    numerics::{linalg::Matrix, poly::Poly},
    space::FunctionSet,
};

/// The choice among anti-Laplacians, which differ by harmonic functions.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Potentials {
    /// Integrated across the short axis, which keeps them small on thin cells.
    #[default]
    Thin,
    /// Those of Ovall and Reynolds, which treat all directions alike.
    Radial,
}

impl Potentials {
    pub(super) fn solve(self, source: &Poly, out: &mut Poly) {
        match self {
            Self::Thin => out.set_thin_anti_laplacian(source),
            Self::Radial => out.set_radial_anti_laplacian(source),
        }
    }
}

#[derive(Default)]
pub(crate) struct Bubbles {
    /// The number of the first bubble among the functions.
    pub first: usize,
    count: usize,
    /// Spare ones at the end keep their memory.
    polynomials: Vec<Poly>,
}

impl Bubbles {
    pub fn rebuild(&mut self, functions: &FunctionSet<'_>, potentials: Potentials) {
        (self.first, self.count) = (functions.traces.count(), functions.sources.len());
        self.polynomials.resize_with(self.polynomials.len().max(self.count), Poly::default);
        for (source, polynomial) in functions.sources.iter().zip(&mut self.polynomials) {
            potentials.solve(source, polynomial);
            polynomial.coefficients_mut().iter_mut().for_each(|c| *c = -*c);
        }
    }

    /// The P of each bubble.
    pub fn polynomials(&self) -> &[Poly] {
        &self.polynomials[..self.count]
    }

    /// The polynomial part of a function: none unless it is a bubble.
    pub fn polynomial(&self, function: usize) -> Option<&Poly> {
        self.polynomials().get(function.checked_sub(self.first)?)
    }

    /// From the moments of the harmonic parts to those of the functions.
    pub fn complete_moments(&self, integrals: &MonomialIntegrals, polys: &[Poly], out: &mut Matrix) {
        for (function, p) in (self.first..).zip(self.polynomials()) {
            out.col_mut(function).iter_mut().zip(polys).for_each(|(moment, q)| *moment += integrals.of_product(q, p));
        }
    }

    /// From the energies of the harmonic parts to those of the functions. `fluxes[a, b]` is ∮ P_a ∂P_b/∂n ds.
    ///
    /// A bubble is orthogonal in energy to every harmonic function, so ∫∇u·∇v = ∫∇P_u·∇P_v − ∫∇U·∇V for two of them.
    pub fn complete_stiffness(
        &self,
        integrals: &MonomialIntegrals,
        sources: &[Poly],
        fluxes: &Matrix,
        out: &mut Matrix,
    ) {
        let first = self.first;
        for (b, source) in sources.iter().enumerate() {
            for i in 0..first {
                (out[(i, first + b)], out[(first + b, i)]) = (0.0, 0.0);
            }
            for (a, p) in self.polynomials().iter().enumerate() {
                let entry = &mut out[(first + a, first + b)];
                *entry = fluxes[(a, b)] + integrals.of_product(p, source) - *entry;
            }
        }
    }

    /// From a form of the harmonic parts to that of the functions.
    pub fn complete_form(
        &self,
        contour: &impl Contour,
        integrals: &MonomialIntegrals,
        terms: &[Term],
        (moments, block): (&mut Moments, &mut Matrix),
        out: &mut Matrix,
    ) {
        if self.count == 0 {
            return;
        }
        let is_symmetric = terms.iter().all(|term| term.test == term.trial);
        for role in [Role::Test, Role::Trial] {
            if role == Role::Test || !is_symmetric {
                moments.of_form(contour, terms, role, self.polynomials(), block);
            }
            for (bubble, j) in (0..self.first + self.count).flat_map(|j| (0..self.count).map(move |k| (k, j))) {
                let own = self.first + bubble;
                out[if role == Role::Test { (own, j) } else { (j, own) }] += block[(bubble, j)];
            }
        }
        moments.add_polynomial_form(integrals, terms, self.polynomials(), self.first, out);
    }
}
