//! What the logarithms L = ln|z − q| of the holes add to a weighted form.
//!
//! Each is sampled once, in a column for its hole, and then meets the functions in a matrix product.

use num_complex::Complex64;

use super::{
    Boundary, Nodes,
    complex_poly::ComplexPoly,
    form_group::{Group, multiply_by_dz},
    holes::Holes,
    primitives::Primitives,
};
use crate::numerics::{
    linalg::{Matrix, add_inner_products, add_multiply, inner_products},
    simd::{ComplexLanes, Lanes, kernel},
};

#[derive(Default)]
pub(super) struct Logarithms {
    weight: ComplexPoly,
    /// The weight about a hole point. Then the factor of L and the rest: in G, and in Ψ.
    local: ComplexPoly,
    factors: [[ComplexPoly; 2]; 2],
    /// G and Ψ, as real and imaginary parts with a column for each hole.
    samples: [[Matrix; 2]; 2],
    /// A row for each function and a column for each hole.
    integrals: Matrix,
    /// The same with a row for each hole's logarithm.
    with_logarithms: Matrix,
}

impl Logarithms {
    /// f′ dz, with the gradients of the logarithms.
    pub fn set_gradients(&mut self, &Boundary { nodes, harmonics, holes, .. }: &Boundary<'_>, out: &mut [Matrix; 2]) {
        let steps = &mut self.samples[0];
        steps.iter_mut().for_each(|part| part.reshape(nodes.rows(), holes.count()));
        for hole in 0..holes.count() {
            steps.iter_mut().zip(holes.pole(hole)[0]).for_each(|(out, part)| out.col_mut(hole).copy_from_slice(part));
        }
        multiply_by_dz(nodes, steps);
        for ((out, analytic), steps) in out.iter_mut().zip(&harmonics.df).zip(&*steps) {
            out.copy_from(analytic);
            add_multiply(out, 1.0, steps, &harmonics.logarithms);
        }
    }

    /// Samples G with ∂̄G = w L, for the `weight` w, and with a `count` of two also the Ψ with G = 4∂Ψ. Then ΔΨ = w L, and
    /// ∂Ψ/∂n ds = Im(G dz)/2 for a real w.
    ///
    /// About the hole point, zᵃz̄ᵇ ln|z| is the Laplacian of (ln|z| − 1/2(a+1) − 1/2(b+1)) zᵃ⁺¹z̄ᵇ⁺¹/4(a+1)(b+1).
    fn sample(&mut self, &Boundary { domain, nodes, holes, .. }: &Boundary<'_>, count: usize) {
        for (hole, &point) in domain.hole_points.iter().enumerate() {
            self.local.set_about(&self.weight, domain.position(point));
            let [[g_log, g_rest], [psi_log, psi_rest]] = &mut self.factors;
            g_log.set_mapped(&self.local, (0, 1), |_, b| 1.0 / (b + 1.0));
            g_rest.set_mapped(g_log, (0, 0), |_, b| -0.5 / b.max(1.0));
            psi_log.set_mapped(&self.local, (1, 1), |a, b| 0.25 / ((a + 1.0) * (b + 1.0)));
            psi_rest.set_mapped(psi_log, (0, 0), |a, b| -0.5 * (a + b) / (a * b).max(1.0));
            for (factors, out) in self.factors.iter().zip(&mut self.samples).take(count) {
                out.iter_mut().for_each(|part| part.reshape(nodes.rows(), holes.count()));
                sample_with_logarithm(factors, holes, hole, out);
            }
        }
    }

    /// Adds to each Y of a group what comes from the logarithms: their values, and the conjugates of their gradients.
    pub fn add_trial_terms(&mut self, boundary: &Boundary<'_>, primitives: &mut Primitives, group: &mut Group) {
        self.weight.clear();
        [&group.plain[0], &group.conjugate[0]]
            .into_iter()
            .for_each(|part| self.weight.add_scaled(Complex64::ONE, part));
        self.sample(boundary, 1);
        for hole in (0..boundary.holes.count()).filter(|_| group.conjugate[1].rows() > 0) {
            primitives.rebuild(boundary, boundary.holes.pole(hole), group.conjugate[1].rows());
            add_conjugates(&group.conjugate[1], boundary.nodes, &primitives.parts, hole, &mut self.samples[0]);
        }
        for (partners, samples) in group.partners.iter_mut().zip(&self.samples[0]) {
            add_multiply(partners, 1.0, samples, &boundary.harmonics.logarithms);
        }
    }

    /// Adds to the transposed form the terms with the logarithms of the test functions: 2 ∫ L Re(w B), where B is the trial
    /// function's f for the first of `weights` and its whole gradient for the second. `steps` has those gradients times dz.
    pub fn add_test_terms(
        &mut self,
        boundary: &Boundary<'_>,
        weights: &[ComplexPoly; 2],
        steps: &[Matrix; 2],
        out: &mut Matrix,
    ) {
        let Boundary { nodes, harmonics, holes, .. } = *boundary;
        self.integrals.reset(boundary.count(), holes.count());
        for (order, (weight, trials)) in weights.iter().zip([&harmonics.f, steps]).enumerate() {
            self.weight.clear();
            self.weight.add_scaled(Complex64::ONE, weight);
            self.sample(boundary, 2 - order);
            let [g, [psi, _]] = &mut self.samples;
            if order == 0 {
                multiply_by_dz(nodes, g);
                inner_products(&mut self.with_logarithms, &holes.logarithms.value, &g[1]);
                add_inner_products(&mut self.with_logarithms, -2.0, &holes.logarithms.flux, &*psi);
                add_inner_products(&mut self.integrals, 1.0, &harmonics.logarithms, &self.with_logarithms);
            }
            (0..2).for_each(|part| add_inner_products(&mut self.integrals, 1.0, &trials[part], &g[1 - part]));
        }
        add_multiply(out, 1.0, &self.integrals, &harmonics.logarithms);
    }
}

kernel! {
    /// The first polynomial times L, plus the second. Both are in z − q.
    fn sample_with_logarithm<S>(simd, factors: &[ComplexPoly; 2], holes: &Holes, hole: usize, out: &mut [Matrix; 2]) {
        let ([[re, im], _], [out_re, out_im]) = (holes.pole(hole), out.each_mut().map(|part| part.col_mut(hole)));
        for at in Lanes::<S>::steps(re.len()) {
            let (w, log) = (ComplexLanes::load(simd, re, im, at).inv(), Lanes::load(simd, holes.logarithms.value.col(hole), at));
            (factors[0].at(w).scale(log) + factors[1].at(w)).store(out_re, out_im, at);
        }
    }
}

kernel! {
    /// Adds to one column each row of `factor` times the conjugate of its primitive.
    fn add_conjugates<S>(simd, factor: &ComplexPoly, nodes: &Nodes, primitives: &[Matrix; 2], col: usize, out: &mut [Matrix; 2]) {
        let [re, im] = out.each_mut().map(|part| part.col_mut(col));
        for b in 0..factor.rows() {
            for at in Lanes::<S>::steps(nodes.rows()) {
                let primitive = ComplexLanes::load(simd, primitives[0].col(b), primitives[1].col(b), at);
                let conjugate = ComplexLanes { im: -primitive.im, ..primitive };
                factor.row_at(b, nodes.z_at(simd, at)).mul_add(conjugate, ComplexLanes::load(simd, re, im, at)).store(re, im, at);
            }
        }
    }
}
