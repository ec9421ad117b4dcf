//! Forms of two gradients with constant weights, such as all of linear elasticity. Each combines
//!
//! ∫ f′ g′ = −∮ y f′ g′ dz,        ∫ f′ conj(g′) = (1/2i) ∮ ḡ df.
//!
//! The first is symmetric, and the second needs only the traces of f. So any number of forms cost one dense product.

use num_complex::Complex64;

use super::{Boundary, TraceRule};
use crate::numerics::{
    linalg::{Matrix, add_lower_inner_products},
    simd::{ComplexArray, ComplexArrayMut, Lanes, kernel},
};

#[derive(Default)]
pub(super) struct GradientProducts {
    /// y g′, with a column for each function.
    pub partners: [Matrix; 2],
    /// −Σ y g′ df, as its real and imaginary parts. Only the lower triangles are complete.
    plain: [Matrix; 2],
    /// Σ V dU and Σ V̂ dU, with a row for each g.
    conjugate: [Matrix; 2],
    heights: Vec<f64>,
    factors: [Vec<f64>; 2],
    scratch: Matrix,
}

impl GradientProducts {
    /// For a boundary without holes. `inverses` has 1/dz.
    pub fn rebuild(&mut self, boundary: &Boundary<'_>, rule: &dyn TraceRule, inverses: &[Vec<f64>; 2]) {
        let (Boundary { nodes, harmonics, .. }, count) = (*boundary, boundary.count());
        self.partners.iter_mut().for_each(|part| part.reshape(nodes.rows(), count));
        for j in 0..count {
            if j == 0 || boundary.origin(j) != boundary.origin(j - 1) {
                boundary.heights(boundary.origin(j), &mut self.heights);
                scale(inverses, &self.heights, &mut self.factors);
                boundary.lump(self.factors.each_mut().map(Vec::as_mut_slice));
            }
            let out = self.partners.each_mut().map(|part| part.col_mut(j));
            multiply(&self.factors, harmonics.df.each_ref().map(|part| part.col(j)), out);
        }
        self.plain.iter_mut().chain(&mut self.conjugate).for_each(|sums| sums.reset(count, count));
        for (part, (plain, conjugate)) in self.plain.iter_mut().zip(&mut self.conjugate).enumerate() {
            rule.add_sums(1, -1.0, &self.partners[part], &mut self.scratch, plain);
            add_lower_inner_products(plain, [1.0, -1.0][part], &self.partners[1 - part], &harmonics.df[1]);
            rule.add_sums(1, 1.0, &harmonics.f[part], &mut self.scratch, conjugate);
        }
    }

    /// Re ∫ f′ (S g′ + C conj(g′)), with a row for each f.
    pub fn combine(&self, [plain, conjugate]: [Complex64; 2], out: &mut Matrix) {
        let (count, [re, im], [skew, energy]) = (self.plain[0].rows(), &self.plain, &self.conjugate);
        out.reshape(count, count);
        for (i, j) in (0..count).flat_map(|j| (j..count).map(move |i| (i, j))) {
            let both = plain.re * re[(i, j)] - plain.im * im[(i, j)];
            // ∫ f′ conj(g′) = ∫ ∇U·∇V + i ∮ U dV.
            let own = |i: usize, j: usize| both - conjugate.re * energy[(j, i)] + conjugate.im * skew[(j, i)];
            (out[(i, j)], out[(j, i)]) = (own(i, j), own(j, i));
        }
    }
}

kernel! {
    fn scale<S>(simd, parts: &[Vec<f64>; 2], factors: &[f64], out: &mut [Vec<f64>; 2]) {
        for (part, out) in parts.iter().zip(out) {
            out.resize(factors.len(), 0.0);
            for at in Lanes::<S>::steps(factors.len()) {
                (Lanes::load(simd, part, at) * Lanes::load(simd, factors, at)).store(out, at);
            }
        }
    }
}

kernel! {
    fn multiply<S>(simd, a: &[Vec<f64>; 2], b: [&[f64]; 2], out: [&mut [f64]; 2]) {
        let count = a[0].len() / S::F64_LANES;
        let (a, b) = (ComplexArray::new(simd, [&a[0], &a[1]], count), ComplexArray::new(simd, b, count));
        let mut out = ComplexArrayMut::<S>::new(out, count);
        for k in 0..count {
            out.set(k, a.at(k) * b.at(k));
        }
    }
}
