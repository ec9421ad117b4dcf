//! The factors S̃, C₁ and R of [`forms`](super::forms) at the nodes, and the sum Y that they make with each function.

use num_complex::Complex64;

use super::{Nodes, complex_poly::ComplexPoly};
use crate::numerics::{
    linalg::Matrix,
    simd::{ComplexArray, ComplexArrayMut, ComplexLanes, Lanes, kernel},
};

/// The terms of one form that take the same order of derivative of the test function.
#[derive(Default)]
pub(super) struct Group {
    pub form: usize,
    pub order: usize,
    /// S and C, for each order of the trial function.
    pub plain: [ComplexPoly; 2],
    pub conjugate: [ComplexPoly; 2],
    /// C₀ − ∂̄C₁.
    pub by_parts: ComplexPoly,
    /// Σ max|weight|, for each order of the trial function.
    pub peaks: [f64; 2],
    /// Real and imaginary parts at the nodes. The columns are S̃₀, S̃₁/dz, C₁, and then the R_b.
    pub factors: [Matrix; 2],
    /// Y, with a column for each function. For an order of zero it is then multiplied by dz.
    pub partners: [Matrix; 2],
}

kernel! {
    pub(super) fn sample_conjugate_factors<S>(simd, group: &mut Group, nodes: &Nodes) {
        let Group { conjugate, by_parts, factors: [re, im], .. } = group;
        re.reshape(nodes.rows(), 3 + by_parts.rows());
        im.reshape(nodes.rows(), 3 + by_parts.rows());
        for at in Lanes::<S>::steps(nodes.rows()) {
            let z = nodes.z_at(simd, at);
            conjugate[1].at(z).store(re.col_mut(2), im.col_mut(2), at);
            for b in 0..by_parts.rows() {
                by_parts.row_at(b, z).store(re.col_mut(3 + b), im.col_mut(3 + b), at);
            }
        }
    }
}

kernel! {
    /// The S̃ that vanishes on the line y = `level`, where z̄ is w = z − 2i `level`. It is small on a thin cell, and
    /// near an origin. Each z̄ᵇ gives (z̄ − w)(z̄ᵇ + z̄ᵇ⁻¹w + … + wᵇ)/(b + 1).
    pub(super) fn sample_plain_factors<S>(simd, group: &mut Group, nodes: &Nodes, inverses: &[Vec<f64>; 2], heights: &[f64], level: f64) {
        let Group { plain, factors: [re, im], .. } = group;
        for (kind, poly) in plain.iter().enumerate() {
            let (re, im) = (re.col_mut(kind), im.col_mut(kind));
            for at in Lanes::<S>::steps(nodes.rows()) {
                let (z, one) = (nodes.z_at(simd, at), ComplexLanes::splat(simd, Complex64::ONE));
                let (conjugate, w) = (ComplexLanes { im: -z.im, ..z }, ComplexLanes { im: z.im - 2.0 * level, ..z });
                let (mut sum, mut powers, mut power) = (one * 0.0, one, one);
                for b in 0..poly.rows() {
                    sum = poly.row_at(b, z).mul_add(powers * (2.0 / (b + 1) as f64), sum);
                    power = power * w;
                    powers = powers.mul_add(conjugate, power);
                }
                let factor = ComplexLanes { re: sum.im, im: -sum.re }.scale(Lanes::load(simd, heights, at));
                if kind == 0 { factor } else { factor * ComplexLanes::load(simd, &inverses[0], &inverses[1], at) }.store(re, im, at);
            }
        }
    }
}

kernel! {
    /// Y for function `j`, from its g and g′ dz.
    pub(super) fn set_partner<S>(simd, group: &mut Group, j: usize, nodes: &Nodes, function: [[&[f64]; 2]; 2], primitives: &[Matrix; 2]) {
        let Group { plain, by_parts, factors, partners: [out_re, out_im], .. } = group;
        let ([g, dg], rows, (out_re, out_im)) = (function, nodes.rows(), (out_re.col_mut(j), out_im.col_mut(j)));
        let ([re, im], [big_re, big_im]) = (factors.each_ref().map(Matrix::as_slice), primitives.each_ref().map(Matrix::as_slice));
        let factor = |k: usize| [&re[k * rows..][..rows], &im[k * rows..][..rows]];
        out_re.fill(0.0);
        out_im.fill(0.0);
        if plain[0].rows() > 0 {
            add_products::<S, false>(simd, factor(0), g, [out_re, out_im]);
        }
        if plain[1].rows() > 0 {
            add_products::<S, false>(simd, factor(1), dg, [out_re, out_im]);
            add_products::<S, true>(simd, factor(2), g, [out_re, out_im]);
        }
        for b in 0..by_parts.rows() {
            add_products::<S, true>(simd, factor(3 + b), [&big_re[b * rows..][..rows], &big_im[b * rows..][..rows]], [out_re, out_im]);
        }
    }
}

kernel! {
    pub(super) fn multiply_by_dz<S>(simd, nodes: &Nodes, parts: &mut [Matrix; 2]) {
        let (count, [re, im]) = (nodes.rows() / S::F64_LANES, parts);
        for j in 0..re.cols() {
            let (mut values, dz) = (ComplexArrayMut::new([re.col_mut(j), im.col_mut(j)], count), nodes.steps(simd, count));
            for k in 0..count {
                values.set(k, values.at(simd, k) * dz.at(k));
            }
        }
    }
}

/// Adds `factors` times `values`, or times their conjugates.
#[inline(always)]
fn add_products<S: pulp::Simd, const CONJUGATE: bool>(
    simd: S,
    factors: [&[f64]; 2],
    values: [&[f64]; 2],
    [re, im]: [&mut [f64]; 2],
) {
    let count = re.len() / S::F64_LANES;
    let (factors, values) = (ComplexArray::new(simd, factors, count), ComplexArray::new(simd, values, count));
    let mut sums = ComplexArrayMut::new([re, im], count);
    for k in 0..count {
        let value = if CONJUGATE { ComplexLanes { im: -values.at(k).im, ..values.at(k) } } else { values.at(k) };
        sums.set(k, factors.at(k).mul_add(value, sums.at(simd, k)));
    }
}
