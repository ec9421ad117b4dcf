//! Integrals of harmonic functions against polynomials.
//!
//! With ΔQ = q, Green's identity is ∫ q U = ∮ U ∂Q/∂n ds + ∮ Û dQ. A derivative of U is first moved onto the polynomial:
//! ∫ q ∂U = ∮ q U n ds − ∫ U ∂q. So only values of U and Û are needed, and the patch test does not depend on Û at all.

use super::{Boundary, Contour, MonomialIntegrals, Nodes, Operand, Term};
use crate::numerics::{
    linalg::{Matrix, add_inner_products, dot, inner_products},
    poly::{MAX_ROWS, Poly},
    simd::{Lanes, kernel},
};

/// The argument of a form that a polynomial takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Test,
    Trial,
}

#[derive(Default)]
pub(crate) struct Moments {
    /// A column for each polynomial: the weights of U, those of Û, and Q.
    weights: [Matrix; 3],
    /// The largest |∇Q| on the boundary, for each polynomial.
    pub steepness: Vec<f64>,
    potential: Poly,
    /// One polynomial's form is ∫ q U + ∮ U (q_x, q_y)·n ds.
    parts: [Poly; 3],
    scratch: [Poly; 2],
}

impl Moments {
    /// out[k, j] = ∫ polys[k] U_j.
    pub fn of(&mut self, contour: &impl Contour, polys: &[Poly], out: &mut Matrix) {
        self.steepness.clear();
        contour.sum(out, |boundary, out| {
            self.start(boundary.nodes, polys.len());
            for (k, poly) in polys.iter().enumerate() {
                self.potential.set_thin_anti_laplacian(poly);
                self.sample_potential(boundary.nodes, k);
            }
            self.sum(boundary, out);
        });
    }

    /// out[k, j] = ∮ (∂polys[k]/∂n) Re f_j ds.
    pub fn fluxes_of(&mut self, contour: &impl Contour, polys: &[Poly], out: &mut Matrix) {
        contour.sum(out, |boundary, out| {
            self.start(boundary.nodes, polys.len());
            for (k, poly) in polys.iter().enumerate() {
                sample_polynomial(poly, boundary.nodes, self.weights.each_mut().map(|weights| weights.col_mut(k)));
            }
            inner_products(out, &self.weights[0], &boundary.harmonics.f[0]);
        });
    }

    /// out[k, j] is the sum of `terms` for polys[k] in one role and U_j in the other.
    pub fn of_form(&mut self, contour: &impl Contour, terms: &[Term], role: Role, polys: &[Poly], out: &mut Matrix) {
        self.steepness.clear();
        contour.sum(out, |boundary, out| self.of_form_on(boundary, terms, role, polys, out));
    }

    fn of_form_on(&mut self, boundary: &Boundary<'_>, terms: &[Term], role: Role, polys: &[Poly], out: &mut Matrix) {
        self.start(boundary.nodes, polys.len());
        for (k, poly) in polys.iter().enumerate() {
            let ([volume, by_x, by_y], [taken, product]) = (&mut self.parts, &mut self.scratch);
            [&mut *volume, &mut *by_x, &mut *by_y].into_iter().for_each(|part| part.reset(0));
            for term in terms {
                let (own, other) = if role == Role::Test { (term.test, term.trial) } else { (term.trial, term.test) };
                own.apply(poly, taken);
                product.set_product(&term.weight, taken);
                let Operand::Derivative(direction) = other else {
                    volume.add_scaled(1.0, product);
                    continue;
                };
                volume.add_derivative(-direction, product);
                by_x.add_scaled(direction.re, product);
                by_y.add_scaled(direction.im, product);
            }
            self.potential.set_thin_anti_laplacian(volume);
            self.sample_potential(boundary.nodes, k);
            let [_, by_x, by_y] = &self.parts;
            if !(by_x.is_zero() && by_y.is_zero()) {
                add_flux([by_x, by_y], boundary.nodes, self.weights[0].col_mut(k));
            }
        }
        self.sum(boundary, out);
    }

    /// Adds the form of the polynomials with each other to the block of `out` that starts at (`first`, `first`).
    pub fn add_polynomial_form(
        &mut self,
        integrals: &MonomialIntegrals,
        terms: &[Term],
        polys: &[Poly],
        first: usize,
        out: &mut Matrix,
    ) {
        let ([volume, by_x, by_y], [taken, product]) = (&mut self.parts, &mut self.scratch);
        for (i, p) in (first..).zip(polys) {
            // The form of p is ∫ (volume + by_x ∂x + by_y ∂y) q.
            [&mut *volume, &mut *by_x, &mut *by_y].into_iter().for_each(|part| part.reset(0));
            for term in terms {
                term.test.apply(p, taken);
                product.set_product(&term.weight, taken);
                match term.trial {
                    Operand::Value => volume.add_scaled(1.0, product),
                    Operand::Derivative(direction) => {
                        by_x.add_scaled(direction.re, product);
                        by_y.add_scaled(direction.im, product);
                    }
                }
            }
            for (j, q) in (first..).zip(polys) {
                for (a, b, c) in q.terms() {
                    let of_x = if a > 0 { a as f64 * integrals.with_monomial(by_x, a - 1, b) } else { 0.0 };
                    let of_y = if b > 0 { b as f64 * integrals.with_monomial(by_y, a, b - 1) } else { 0.0 };
                    out[(i, j)] += c * (integrals.with_monomial(volume, a, b) + of_x + of_y);
                }
            }
        }
    }

    fn start(&mut self, nodes: &Nodes, count: usize) {
        self.weights.iter_mut().for_each(|weights| weights.reshape(nodes.rows(), count));
        self.steepness.resize(count, 0.0);
    }

    fn sample_potential(&mut self, nodes: &Nodes, k: usize) {
        let columns = self.weights.each_mut().map(|weights| weights.col_mut(k));
        if self.potential.is_zero() {
            return columns.into_iter().for_each(|column| column.fill(0.0));
        }
        self.steepness[k] = self.steepness[k].max(sample_polynomial(&self.potential, nodes, columns));
    }

    fn sum(&self, &Boundary { harmonics, holes, .. }: &Boundary<'_>, out: &mut Matrix) {
        let [fluxes, steps, values] = &self.weights;
        inner_products(out, fluxes, &harmonics.f[0]);
        if self.steepness.iter().any(|&steepness| steepness != 0.0) {
            add_inner_products(out, 1.0, steps, &harmonics.f[1]);
        }
        // A logarithm has no conjugate, but its flux is known.
        for (hole, k) in (0..holes.count()).flat_map(|hole| (0..values.cols()).map(move |k| (hole, k))) {
            let (logarithm, flux) = (holes.logarithms.value.col(hole), holes.logarithms.flux.col(hole));
            let moment = dot(fluxes.col(k), logarithm) - dot(values.col(k), flux);
            (0..out.cols()).for_each(|j| out[(k, j)] += moment * harmonics.logarithms[(hole, j)]);
        }
    }
}

kernel! {
    /// Writes ∂P/∂n ds, dP and P. Returns about the largest |∇P|.
    fn sample_polynomial<S>(simd, poly: &Poly, nodes: &Nodes, out: [&mut [f64]; 3]) -> f64 {
        let ([flux, step, value], mut steepness) = (out, Lanes::splat(simd, 0.0));
        let mut room = [0; MAX_ROWS];
        let lengths = poly.row_lengths(&mut room);
        for at in (0..nodes.rows()).step_by(2 * S::F64_LANES) {
            // Two registers at once, since each step of Horner's rule waits for the last.
            let places = [at, (at + S::F64_LANES).min(nodes.rows() - S::F64_LANES)];
            let points = [nodes.z_at(simd, places[0]), nodes.z_at(simd, places[1])];
            for (at, (p, gradient)) in places.into_iter().zip(poly.with_gradient_at(lengths, points)) {
                let dz = nodes.dz_at(simd, at);
                p.store(value, at);
                gradient.re.mul_add(dz.im, -(gradient.im * dz.re)).store(flux, at);
                gradient.re.mul_add(dz.re, gradient.im * dz.im).store(step, at);
                steepness = steepness.max(gradient.norm_sqr());
            }
        }
        steepness.largest().sqrt()
    }
}

kernel! {
    /// Adds the outward flux of a vector of polynomials.
    fn add_flux<S>(simd, vector: [&Poly; 2], nodes: &Nodes, out: &mut [f64]) {
        for at in Lanes::<S>::steps(nodes.rows()) {
            let (z, dz) = (nodes.z_at(simd, at), nodes.dz_at(simd, at));
            (Lanes::load(simd, out, at) + vector[0].at(z) * dz.im - vector[1].at(z) * dz.re).store(out, at);
        }
    }
}
