//! Stiffness, mass and moments by Green's identities.
//!
//! Each function is u = P + U, with P a polynomial (zero unless u is a bubble) and U harmonic with the trace γ. An
//! engine gives U_h ≈ U, and with it u_h = P + U_h and the residual r = γ − U_h.

use super::{CauchyData, Harmonics, MonomialIntegrals, holes::Holes};
use crate::{
    green::{Nodes, RunningIntegral},
    numerics::{
        linalg::{Matrix, add_inner_products, add_multiply, inner_products},
        poly::Poly,
        simd::{ComplexLanes, Lanes, kernel},
    },
    runtime::error::Result,
    space::FunctionSet,
    space::Matrices,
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
    fn solve(self, source: &Poly, out: &mut Poly) {
        match self {
            Self::Thin => out.set_thin_anti_laplacian(source),
            Self::Radial => out.set_radial_anti_laplacian(source),
        }
    }
}

/// The steps, in order: `set_functions`, `set_nodes`, the engine's solve for `traces`, `set_harmonics`, then any forms.
#[derive(Default)]
pub(crate) struct BoundaryForms {
    potentials: Potentials,
    first_bubble: usize,
    /// For each bubble: P, and P* with ΔP* = P. The list never shrinks, so that it keeps its memory.
    polynomials: Vec<[Poly; 2]>,
    integrals: MonomialIntegrals,
    /// The P and the P* at the nodes.
    particular: [CauchyData; 2],
    pub(super) holes: Holes,
    /// γ: a row for each node and a column for each function.
    pub traces: Matrix,
    /// U_h.
    pub harmonic: CauchyData,
    /// r.
    pub residual: Matrix,
    /// Φ with ΔΦ = u_h.
    pub potential: CauchyData,
    primitive: [Vec<f64>; 2],
    block: Matrix,
}

impl BoundaryForms {
    pub fn set_functions(&mut self, functions: &FunctionSet<'_>, potentials: Potentials) {
        self.potentials = potentials;
        self.first_bubble = functions.traces.count();
        self.polynomials.resize_with(functions.sources.len().max(self.polynomials.len()), Default::default);
        for (source, [particular, potential]) in functions.sources.iter().zip(&mut self.polynomials) {
            potentials.solve(source, particular);
            particular.coefficients_mut().iter_mut().for_each(|c| *c = -*c);
            potentials.solve(particular, potential);
        }
        if let Some(degree) = functions.sources.iter().map(Poly::degree).max() {
            self.integrals.rebuild(functions.domain, 2 * degree + 4);
        }
    }

    /// The polynomial part of a function: none unless it is a bubble.
    pub fn particular(&self, function: usize) -> Option<&Poly> {
        function.checked_sub(self.first_bubble).map(|bubble| &self.polynomials[bubble][0])
    }

    /// Samples the traces.
    pub fn set_nodes(&mut self, functions: &FunctionSet<'_>, nodes: &Nodes) -> Result<()> {
        self.traces.reset(nodes.rows(), functions.count());
        for (side, run) in nodes.sides.iter().enumerate() {
            for (member, &function) in functions.traces.support(functions.domain.sides[side].edge).iter().enumerate() {
                let out = &mut self.traces.col_mut(function)[run.clone()];
                functions.traces.sample(functions.domain, side, member, &nodes.params[run.clone()], out)?;
            }
        }
        let bubbles = functions.sources.len();
        for (level, data) in self.particular.iter_mut().enumerate() {
            data.reset(nodes.rows(), bubbles);
            for (bubble, polynomials) in self.polynomials[..bubbles].iter().enumerate() {
                data.add_polynomial(bubble, 1.0, &polynomials[level], nodes);
            }
        }
        let bubble_traces = self.traces.columns_mut(self.first_bubble..functions.count());
        bubble_traces.iter_mut().zip(self.particular[0].value.as_slice()).for_each(|(trace, p)| *trace = -p);
        nodes.pad_columns(&mut self.traces);
        self.holes.rebuild(functions.domain, nodes);
        Ok(())
    }

    /// Takes the engine's answer, and builds the anti-Laplacians.
    pub fn set_harmonics(
        &mut self,
        functions: &FunctionSet<'_>,
        nodes: &Nodes,
        running: &dyn RunningIntegral,
        harmonics: &Harmonics,
    ) {
        self.harmonic.value.copy_from(&harmonics.f[0]);
        self.harmonic.flux.copy_from(&harmonics.df[1]);
        if self.holes.count() > 0 {
            add_multiply(&mut self.harmonic.value, 1.0, &self.holes.logarithms.value, &harmonics.logarithms);
            add_multiply(&mut self.harmonic.flux, 1.0, &self.holes.logarithms.flux, &harmonics.logarithms);
        }
        self.residual.copy_from(&self.traces);
        self.residual.add_scaled(-1.0, &self.harmonic.value);

        self.potential.value.reshape(nodes.rows(), functions.count());
        self.potential.flux.reshape(nodes.rows(), functions.count());
        self.primitive.iter_mut().for_each(|part| part.resize(nodes.rows(), 0.0));
        for function in 0..functions.count() {
            let [f, df] = [&harmonics.f, &harmonics.df].map(|parts| parts.each_ref().map(|part| part.col(function)));
            let [re, im] = &mut self.primitive;
            self.holes.primitive(functions.domain, nodes, running, [f, df], [re, im]);
            let slope = if self.holes.count() == 0 { f } else { self.holes.regular_part() };
            let out = [self.potential.value.col_mut(function), self.potential.flux.col_mut(function)];
            analytic_potential(self.potentials, nodes, [re, im], slope, out);
            if self.holes.count() > 0 {
                self.holes.add_potential(nodes, harmonics.logarithms.col(function), &mut self.potential, function);
            }
            if let Some(bubble) = function.checked_sub(self.first_bubble) {
                self.potential.add_polynomial(function, 1.0, &self.polynomials[bubble][1], nodes);
            }
        }
    }

    /// Both matrices, before [`finish`](Self::finish). The first is still ∫∇U_i·∇U_j; its error is the energy product
    /// of the errors of U_i and U_j. The second is ∫ u_h v_h. They are symmetric but for quadrature and rounding.
    pub fn raw_matrices(&mut self, out: &mut Matrices) {
        let count = self.traces.cols();
        // ∫∇U·∇V ≈ ∮ (U_h + r_u) ∂V_h/∂n + ∮ r_v ∂U_h/∂n.
        inner_products(&mut out.stiffness, &self.traces, &self.harmonic.flux);
        add_inner_products(&mut out.stiffness, 1.0, &self.harmonic.flux, &self.residual);

        // ∫ u_h v_h = ∫ ΔΦ_u V_h + ∫ U_h ΔP*_v + ∫ P_u P_v.
        out.mass.reset(count, count);
        self.potential.add_green(&self.harmonic, &mut out.mass);
        self.block.reset(count - self.first_bubble, count);
        self.particular[1].add_green(&self.harmonic, &mut self.block);
        for (bubble, [p, _]) in self.polynomials[..count - self.first_bubble].iter().enumerate() {
            for i in 0..count {
                let polynomial_part = self.particular(i).map_or(0.0, |q| self.integrals.of_product(p, q));
                out.mass[(i, self.first_bubble + bubble)] += self.block[(bubble, i)] + polynomial_part;
            }
        }
    }

    /// Turns the energies of the harmonic parts into those of the functions, and symmetrises both matrices.
    pub fn finish(&mut self, functions: &FunctionSet<'_>, out: &mut Matrices) {
        let first = self.first_bubble;
        inner_products(&mut self.block, &self.particular[0].value, &self.particular[0].flux);
        for (j, source) in functions.sources.iter().enumerate() {
            // A bubble is orthogonal in energy to every harmonic function.
            for i in 0..first {
                out.stiffness[(i, first + j)] = 0.0;
                out.stiffness[(first + j, i)] = 0.0;
            }
            // So ∫∇u·∇v = ∫∇P_u·∇P_v − ∫∇U·∇V for two of them.
            for (i, [p, _]) in self.polynomials[..functions.sources.len()].iter().enumerate() {
                let entry = &mut out.stiffness[(first + i, first + j)];
                *entry = self.block[(i, j)] + self.integrals.of_product(p, source) - *entry;
            }
        }
        out.stiffness.symmetrise();
        out.mass.symmetrise();
    }

    /// out[k, j] = ∫ polys[k] u_h,j. Returns the anti-Laplacians of `polys` that it used.
    pub fn moments(&self, functions: &FunctionSet<'_>, nodes: &Nodes, polys: &[Poly], out: &mut Matrix) -> CauchyData {
        let (mut data, mut potential) = (CauchyData::default(), Poly::default());
        data.reset(nodes.rows(), polys.len());
        for (k, poly) in polys.iter().enumerate() {
            self.potentials.solve(poly, &mut potential);
            data.add_polynomial(k, 1.0, &potential, nodes);
        }
        out.reset(polys.len(), functions.count());
        data.add_green(&self.harmonic, out);
        if let Some(source_degree) = functions.sources.iter().map(Poly::degree).max() {
            let degree = polys.iter().map(Poly::degree).max().unwrap_or(0) + source_degree + 2;
            let integrals = MonomialIntegrals::new(functions.domain, degree);
            for (bubble, [p, _]) in self.polynomials[..functions.sources.len()].iter().enumerate() {
                for (k, poly) in polys.iter().enumerate() {
                    out[(k, self.first_bubble + bubble)] += integrals.of_product(poly, p);
                }
            }
        }
        data
    }
}

kernel! {
    /// Φ = Re(ω F) has ΔΦ = Re F′ for any ω = z̄/4 + βz: β = 0 is radial, and β = −1/4 gives y Im F/2.
    fn analytic_potential<S>(
        simd,
        potentials: Potentials,
        nodes: &Nodes,
        primitive: [&[f64]; 2],
        slope: [&[f64]; 2],
        out: [&mut [f64]; 2],
    ) {
        let [value, flux] = out;
        // ω = a x − i b y.
        let (a, b) = if potentials == Potentials::Thin { (0.0, 0.5) } else { (0.25, 0.25) };
        for at in Lanes::<S>::steps(nodes.rows()) {
            let (z, dz) = (ComplexLanes::load(simd, &nodes.x, &nodes.y, at), ComplexLanes::load(simd, &nodes.dx, &nodes.dy, at));
            let big = ComplexLanes::load(simd, primitive[0], primitive[1], at);
            let omega = ComplexLanes { re: z.re * a, im: z.im * -b };
            let step = ComplexLanes::load(simd, slope[0], slope[1], at) * dz;
            (omega * big).re.store(value, at);
            ((omega * step).im + big.re * dz.im * a - big.im * dz.re * b).store(flux, at);
        }
    }
}
