//! Stiffness and mass of harmonic functions on a cell without holes, from their values and conjugates alone.
//!
//! With f = U + iÛ, g = V + iV̂ and G′ = g,
//!
//! ∫ ∇U·∇V = −∮ V̂ dU,        2 ∫ U V = −Re ∮ (y g + Im G) f dz.
//!
//! These are [`Forms`](super::Forms) with a weight of one, in a third of the work. Both terms are small on a thin cell.

use super::{Boundary, Nodes};
use crate::{
    numerics::{
        linalg::{Matrix, add_inner_products},
        simd::{ComplexArray, ComplexArrayMut, ComplexLanes, Lanes, kernel},
    },
    space::Matrices,
};

/// The sums that a method can take faster than from the values at its nodes.
pub(crate) trait TraceRule {
    /// From the terms of the rule for a real integral to its running integral.
    fn integrate(&self, terms: &[f64], out: &mut [f64]);

    /// out[k, j] += factor Σ values[·, k] U_j over the nodes, or the same with dU_j for an `order` of one.
    fn add_sums(&self, order: usize, factor: f64, values: &Matrix, scratch: &mut Matrix, out: &mut Matrix);

    /// What the rule would err by on the square of a function with these terms, over the sum of their sizes.
    fn aliasing(&self, terms: [&[f64]; 2]) -> f64;

    /// Adds about ∮ |dU| for each function.
    fn add_variations(&self, out: &mut [f64]);
}

/// How large one function's factors in the sums are. Each array is for the stiffness, and then for the mass.
#[derive(Clone, Copy, Default)]
pub(crate) struct TermSizes {
    /// ∮ |dU| and ∮ |f| ds.
    pub sums: [f64; 2],
    /// The largest |f| and |y f + Im F|/2.
    pub peaks: [f64; 2],
    /// |∮ f dz|, which should be zero.
    pub closure: f64,
    /// That of f dz.
    pub aliasing: f64,
}

#[derive(Default)]
pub(crate) struct Laplace {
    pub sizes: Vec<TermSizes>,
    /// The weights of U and of Û in twice the mass.
    weights: [Matrix; 2],
    heights: Vec<f64>,
    /// g dz, and the running integral of its imaginary part.
    steps: [Vec<f64>; 2],
    primitive: Vec<f64>,
    variations: Vec<f64>,
    scratch: Matrix,
}

impl Laplace {
    /// Needs f alone. The matrices are symmetric but for the errors of the rule, which they show.
    pub fn matrices(&mut self, boundary: &Boundary<'_>, rule: &dyn TraceRule, out: &mut Matrices) {
        let (Boundary { nodes, harmonics, .. }, count) = (*boundary, boundary.count());
        self.weights.iter_mut().for_each(|weights| weights.reshape(nodes.rows(), count));
        self.steps.iter_mut().chain([&mut self.primitive]).for_each(|array| array.resize(nodes.rows(), 0.0));
        self.sizes.clear();
        self.variations.clear();
        self.variations.resize(count, 0.0);
        rule.add_variations(&mut self.variations);
        for j in 0..count {
            if j == 0 || boundary.origin(j) != boundary.origin(j - 1) {
                boundary.heights(boundary.origin(j), &mut self.heights);
            }
            let g = harmonics.f.each_ref().map(|part| part.col(j));
            let mut sizes = set_steps(nodes, g, self.variations[j], &mut self.steps);
            sizes.aliasing = rule.aliasing([&self.steps[0], &self.steps[1]]);
            rule.integrate(&self.steps[1], &mut self.primitive);
            let weights = self.weights.each_mut().map(|weights| weights.col_mut(j));
            sizes.peaks[1] = set_weights(nodes, g, &self.heights, &self.primitive, weights);
            self.sizes.push(sizes);
        }
        out.stiffness.reset(count, count);
        rule.add_sums(1, -1.0, &harmonics.f[1], &mut self.scratch, &mut out.stiffness);
        out.mass.reset(count, count);
        rule.add_sums(0, 0.5, &self.weights[0], &mut self.scratch, &mut out.mass);
        add_inner_products(&mut out.mass, 0.5, &self.weights[1], &harmonics.f[1]);
    }
}

kernel! {
    fn set_steps<S>(simd, nodes: &Nodes, g: [&[f64]; 2], variation: f64, out: &mut [Vec<f64>; 2]) -> TermSizes {
        let (zero, count, [re, im]) = (Lanes::splat(simd, 0.0), nodes.rows() / S::F64_LANES, out);
        let (mut size, mut peak, mut closure) = (zero, zero, ComplexLanes { re: zero, im: zero });
        let (g, dz) = (ComplexArray::new(simd, g, count), nodes.steps(simd, count));
        let mut out = ComplexArrayMut::<S>::new([re, im], count);
        for k in 0..count {
            let step = g.at(k) * dz.at(k);
            out.set(k, step);
            (size, peak, closure) = (size + step.l1_norm(), peak.max(g.at(k).l1_norm()), closure + step);
        }
        let closure = closure.re.sum().abs() + closure.im.sum().abs();
        TermSizes { sums: [variation, size.sum()], peaks: [peak.largest(), 0.0], closure, aliasing: 0.0 }
    }
}

kernel! {
    fn set_weights<S>(simd, nodes: &Nodes, g: [&[f64]; 2], heights: &[f64], primitive: &[f64], out: [&mut [f64]; 2]) -> f64 {
        let (count, mut peak) = (nodes.rows() / S::F64_LANES, Lanes::splat(simd, 0.0));
        let (g, dz, pairs) = (ComplexArray::new(simd, g, count), nodes.steps(simd, count), ComplexArray::new(simd, [heights, primitive], count));
        let mut out = ComplexArrayMut::<S>::new(out, count);
        for k in 0..count {
            let ComplexLanes { re: height, im: primitive } = pairs.at(k);
            let factor = ComplexLanes { re: g.at(k).re.mul_add(height, primitive), im: g.at(k).im * height };
            let weight = factor * dz.at(k);
            out.set(k, ComplexLanes { re: -weight.re, ..weight });
            peak = peak.max(factor.l1_norm());
        }
        0.5 * peak.largest()
    }
}
