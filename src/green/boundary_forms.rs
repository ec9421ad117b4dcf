//! Stiffness, mass and moments by Green's identities.
//!
//! Each function is u = P + U, with P a polynomial (zero unless u is a bubble) and U harmonic with the trace γ. A
//! method gives U_h ≈ U, and with it u_h = P + U_h and the residual r = γ − U_h.

use std::ops::Range;

use num_complex::Complex64;

use super::{
    Boundary, Bubbles, CauchyData, Forms, Harmonics, Holes, Moments, MonomialIntegrals, Potentials, Term,
    hole_series::Kind,
    holes::complex_column_mut,
    primitive::{Primitive, analytic_potential},
};
use crate::{
    geometry::Domain,
    green::{Nodes, RunningIntegral},
    numerics::{
        linalg::{Matrix, add_inner_products, add_product, inner_products},
        poly::Poly,
    },
    runtime::error::Result,
    space::{FunctionSet, Matrices},
};

/// From this many functions on, it pays to skip the zeros of the traces. Chosen; it sets only the speed.
const SPARSE_FUNCTIONS: usize = 64;

/// The steps, in order: `set_functions`, `set_nodes`, the method's solve for `traces`, `set_harmonics`, then any forms.
#[derive(Default)]
pub(crate) struct BoundaryForms {
    potentials: Potentials,
    /// For each function, the point about which its anti-Laplacian is taken.
    pub origins: Vec<Complex64>,
    /// Each function with a run of nodes. Its trace is zero outside its runs.
    supports: Vec<(usize, Range<usize>)>,
    pub bubbles: Bubbles,
    /// For each bubble, P* with ΔP* = P. The list never shrinks, so that it keeps its memory.
    second_potentials: Vec<Poly>,
    integrals: MonomialIntegrals,
    /// The P and the P* at the nodes.
    pub particular: [CauchyData; 2],
    holes: Holes,
    integral: Primitive,
    forms: Forms,
    moments: Moments,
    /// γ: a row for each node and a column for each function.
    pub traces: Matrix,
    /// U_h.
    pub harmonic: CauchyData,
    /// r.
    pub residual: Matrix,
    /// Φ with ΔΦ = u_h.
    pub potential: CauchyData,
    primitive: [Matrix; 2],
    block: Matrix,
    polynomial: Poly,
}

impl BoundaryForms {
    pub fn set_functions(&mut self, functions: &FunctionSet<'_>, potentials: Potentials) {
        self.potentials = potentials;
        self.origins.clear();
        self.origins.resize(functions.count(), Complex64::ZERO);
        // A function of a small hole has a small mass, so its anti-Laplacian must be small there too.
        let domain = functions.domain;
        for (sides, &point) in
            domain.loops[1..].iter().zip(&domain.hole_points).filter(|_| potentials == Potentials::Thin)
        {
            let members = domain.sides[sides.clone()].iter().flat_map(|side| functions.traces.support(side.edge));
            members.for_each(|&function| self.origins[function] = domain.position(point));
        }
        self.bubbles.rebuild(functions, potentials);
        self.second_potentials.resize_with(functions.sources.len().max(self.second_potentials.len()), Poly::default);
        for (p, potential) in self.bubbles.polynomials().iter().zip(&mut self.second_potentials) {
            potentials.solve(p, potential);
        }
        self.integrals.clear();
        if let Some(degree) = functions.sources.iter().map(Poly::degree).max() {
            self.integrals.rebuild(functions.domain, 2 * degree + 4);
        }
    }

    /// The polynomial part of a function: none unless it is a bubble.
    pub fn particular(&self, function: usize) -> Option<&Poly> {
        self.bubbles.polynomial(function)
    }

    /// Samples the polynomials alone, for a method that integrates the harmonic parts by itself.
    pub fn sample_particular(&mut self, nodes: &Nodes) {
        let bubbles = self.bubbles.polynomials().len();
        for (data, polys) in
            self.particular.iter_mut().zip([self.bubbles.polynomials(), &self.second_potentials[..bubbles]])
        {
            data.reset(nodes.rows(), bubbles);
            polys.iter().enumerate().for_each(|(bubble, poly)| data.add_polynomial(bubble, 1.0, poly, nodes));
        }
    }

    /// Such a method needs this before a weighted form.
    pub fn sample_holes(&mut self, domain: &Domain, nodes: &Nodes) {
        self.holes.rebuild(domain, nodes);
    }

    /// Samples all of these, and the traces.
    pub fn set_nodes(&mut self, functions: &FunctionSet<'_>, nodes: &Nodes) -> Result<()> {
        self.traces.reset(nodes.rows(), functions.count());
        self.supports.clear();
        self.supports.extend((self.bubbles.first..functions.count()).map(|bubble| (bubble, 0..nodes.count())));
        for (side, run) in nodes.sides.iter().enumerate() {
            for (member, &function) in functions.traces.support(functions.domain.sides[side].edge).iter().enumerate() {
                let out = &mut self.traces.col_mut(function)[run.clone()];
                functions.traces.sample(functions.domain, side, member, &nodes.params[run.clone()], out)?;
                self.supports.push((function, run.clone()));
            }
        }
        self.sample_particular(nodes);
        let bubble_traces = self.traces.columns_mut(self.bubbles.first..functions.count());
        bubble_traces.iter_mut().zip(self.particular[0].value.as_slice()).for_each(|(trace, p)| *trace = -p);
        nodes.pad_columns(&mut self.traces);
        self.sample_holes(functions.domain, nodes);
        Ok(())
    }

    /// Takes the method's answer for the functions from number `first` on, and builds their anti-Laplacians.
    pub fn set_harmonics(
        &mut self,
        functions: &FunctionSet<'_>,
        nodes: &Nodes,
        running: &dyn RunningIntegral,
        harmonics: &Harmonics,
        first: usize,
    ) {
        let Self { harmonic, potential, residual, holes, primitive, .. } = self;
        let batch = first..first + harmonics.f[0].cols();
        for matrix in
            [&mut harmonic.value, &mut harmonic.flux, &mut potential.value, &mut potential.flux, &mut *residual]
        {
            matrix.reshape(nodes.rows(), functions.count());
        }
        harmonic.value.columns_mut(batch.clone()).copy_from_slice(harmonics.f[0].as_slice());
        harmonic.flux.columns_mut(batch.clone()).copy_from_slice(harmonics.df[1].as_slice());
        if holes.count() > 0 {
            let out = [&mut harmonic.value, &mut harmonic.flux].map(|part| part.view_mut().get_mut(.., batch.clone()));
            holes.add_sums(Kind::Logarithms, nodes, &harmonics.logarithms, out, primitive);
        }
        let pairs = self.traces.columns(batch.clone()).iter().zip(harmonic.value.columns(batch.clone()));
        residual.columns_mut(batch.clone()).iter_mut().zip(pairs).for_each(|(r, (trace, value))| *r = trace - value);

        primitive.iter_mut().for_each(|part| part.reshape(nodes.rows(), batch.len()));
        let whole = [&harmonics.f, &harmonics.df].map(|parts| parts.each_ref().map(Matrix::as_slice));
        let out = primitive.each_mut().map(Matrix::as_mut_slice);
        self.integral.integrate(holes, functions.domain, nodes, running, whole, out);
        for (j, function) in batch.enumerate() {
            let [f, primitive] = [&harmonics.f, &*primitive].map(|parts| parts.each_ref().map(|part| part.col(j)));
            let slope = if holes.count() == 0 { f } else { self.integral.regular_part(j) };
            let out = [potential.value.col_mut(function), potential.flux.col_mut(function)];
            analytic_potential(self.potentials, self.origins[function], nodes, primitive, slope, out);
            if let Some(bubble) = function.checked_sub(self.bubbles.first) {
                potential.add_polynomial(function, 1.0, &self.second_potentials[bubble], nodes);
            }
        }
        if holes.count() > 0 {
            self.integral.add_potentials(holes, nodes, &harmonics.logarithms, potential, first);
        }
    }

    /// Both matrices, before [`finish`](Self::finish). The first is still ∫∇U_i·∇U_j; its error is the energy product
    /// of the errors of U_i and U_j. The second is ∫ u_h v_h. They are symmetric but for quadrature and rounding.
    pub fn raw_matrices(&mut self, out: &mut Matrices) {
        let count = self.traces.cols();
        // ∫∇U·∇V ≈ ∮ (U_h + r_u) ∂V_h/∂n + ∮ r_v ∂U_h/∂n.
        if count < SPARSE_FUNCTIONS {
            inner_products(&mut out.stiffness, &self.traces, &self.harmonic.flux);
        } else {
            out.stiffness.reset(count, count);
            for (function, run) in self.supports.iter().map(|(j, run)| (*j..j + 1, run.clone())) {
                let trace = self.traces.view().get(run.clone(), function.clone()).transpose();
                add_product(
                    out.stiffness.view_mut().get_mut(function, ..),
                    1.0,
                    trace,
                    self.harmonic.flux.view().get(run, ..),
                );
            }
        }
        add_inner_products(&mut out.stiffness, 1.0, &self.harmonic.flux, &self.residual);

        // ∫ u_h v_h = ∫ ΔΦ_u V_h + ∫ U_h ΔP*_v + ∫ P_u P_v.
        out.mass.reset(count, count);
        self.potential.add_green(&self.harmonic, &mut out.mass);
        self.block.reset(count - self.bubbles.first, count);
        self.particular[1].add_green(&self.harmonic, &mut self.block);
        self.complete_mass(&self.block, &mut out.mass);
    }

    /// From ∫ u_h V_h to ∫ u_h v_h. `moments[b, j]` is the integral of the P of bubble b with U_h of function j.
    pub fn complete_mass(&self, moments: &Matrix, out: &mut Matrix) {
        for (bubble, p) in self.bubbles.polynomials().iter().enumerate() {
            for i in 0..out.rows() {
                let polynomial_part = self.particular(i).map_or(0.0, |q| self.integrals.of_product(p, q));
                out[(i, self.bubbles.first + bubble)] += moments[(bubble, i)] + polynomial_part;
            }
        }
    }

    /// Turns the energies of the harmonic parts into those of the functions, and symmetrises both matrices.
    pub fn finish(&mut self, functions: &FunctionSet<'_>, out: &mut Matrices) {
        inner_products(&mut self.block, &self.particular[0].value, &self.particular[0].flux);
        self.bubbles.complete_stiffness(&self.integrals, functions.sources, &self.block, &mut out.stiffness);
        out.stiffness.symmetrise();
        out.mass.symmetrise();
    }

    /// Those of the monomials up to `degree`, at least.
    pub fn integrals(&mut self, domain: &Domain, degree: usize) -> &MonomialIntegrals {
        self.integrals.cover(domain, degree);
        &self.integrals
    }

    /// out[k, j] = ∫ polys[k] u_h,j. Writes the anti-Laplacians of `polys` that it used to `data`.
    pub fn moments(
        &mut self,
        functions: &FunctionSet<'_>,
        nodes: &Nodes,
        polys: &[Poly],
        data: &mut CauchyData,
        out: &mut Matrix,
    ) {
        self.start_moments(functions, nodes, polys, data, out);
        data.add_green(&self.harmonic, out);
    }

    /// The same, but that `out` lacks the harmonic parts.
    pub fn start_moments(
        &mut self,
        functions: &FunctionSet<'_>,
        nodes: &Nodes,
        polys: &[Poly],
        data: &mut CauchyData,
        out: &mut Matrix,
    ) {
        data.reset(nodes.rows(), polys.len());
        for (k, poly) in polys.iter().enumerate() {
            self.potentials.solve(poly, &mut self.polynomial);
            data.add_polynomial(k, 1.0, &self.polynomial, nodes);
        }
        out.reset(polys.len(), functions.count());
        if let Some(source_degree) = functions.sources.iter().map(Poly::degree).max() {
            self.integrals(functions.domain, polys.iter().map(Poly::degree).max().unwrap_or(0) + source_degree + 2);
            self.bubbles.complete_moments(&self.integrals, polys, out);
        }
    }

    /// The functions as [`set_harmonics`](Self::set_harmonics) took them.
    pub fn boundary<'a>(
        &'a self,
        domain: &'a Domain,
        nodes: &'a Nodes,
        running: &'a dyn RunningIntegral,
        harmonics: &'a Harmonics,
    ) -> Boundary<'a> {
        Boundary { domain, nodes, running, harmonics, holes: &self.holes, origins: &[], gradient_lumps: &[] }
    }

    /// The rule's value of ∮ f′² dz, which should be zero. Here f′ has the holes' logarithms too.
    pub fn squared_gradient_defect(&mut self, nodes: &Nodes, harmonics: &Harmonics, function: usize) -> Complex64 {
        self.block.reshape(nodes.rows(), 2);
        let [along, across] = complex_column_mut(&mut self.block, 0);
        along.copy_from_slice(harmonics.df[0].col(function));
        across.copy_from_slice(harmonics.df[1].col(function));
        for hole in 0..self.holes.count() {
            let (amount, [[re, im], _]) = (harmonics.logarithms[(hole, function)], self.holes.pole(hole));
            let steps = re.iter().zip(im).zip(nodes.dx.iter().zip(&nodes.dy));
            along.iter_mut().zip(steps).for_each(|(sum, ((re, im), (dx, dy)))| *sum += amount * (re * dx - im * dy));
            across.iter_mut().zip(self.holes.logarithms.flux.col(hole)).for_each(|(sum, flux)| *sum += amount * flux);
        }
        (0..nodes.count()).map(|node| Complex64::new(along[node], across[node]).powu(2) / nodes.dz(node)).sum()
    }

    /// One matrix for each sum of terms, taken of the u_h. Returns the cancellation in the weights.
    pub fn weighted(
        &mut self,
        functions: &FunctionSet<'_>,
        (nodes, running, harmonics): (&Nodes, &dyn RunningIntegral, &Harmonics),
        forms: &[&[Term]],
        out: &mut [Matrix],
    ) -> f64 {
        let boundary = Boundary {
            domain: functions.domain,
            nodes,
            running,
            harmonics,
            holes: &self.holes,
            origins: &[],
            gradient_lumps: &[],
        };
        self.forms.of_harmonics(&boundary, None, forms, out);
        if let Some(degree) = self.bubbles.polynomials().iter().map(Poly::degree).max() {
            let degree = 2 * degree + Term::highest_degree(forms);
            self.integrals.cover(functions.domain, degree);
            for (terms, matrix) in forms.iter().zip(out) {
                self.bubbles.complete_form(
                    &boundary,
                    &self.integrals,
                    terms,
                    (&mut self.moments, &mut self.block),
                    matrix,
                );
            }
        }
        self.forms.cancellation
    }
}
