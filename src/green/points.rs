//! Values anywhere in the closed cell, by Cauchy's formula in barycentric form.
//!
//! f(z) = Σ f_j w_j / Σ w_j with w_j = dz_j/(z_j − z). The errors of the two sums cancel, right up to the boundary.

use num_complex::Complex64;

use super::{Boundary, Bubbles, Contour};
use crate::{
    geometry::Anchored,
    numerics::{
        linalg::{Matrix, inner_products},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// Keeps the weights finite at a node. It is far below the distance between any two nodes.
const NUDGE: f64 = 1e-120;

/// A function U + P at a point, where U = Re f + Σ a_k ln|z − q_k|.
pub(crate) struct PointValue {
    pub value: f64,
    /// Im f.
    pub conjugate: f64,
    /// ∂/∂x + i ∂/∂y.
    pub gradient: Complex64,
}

#[derive(Default)]
pub(crate) struct CauchyFormula {
    /// The weights of f and of f′ dz, each with a column of real and one of imaginary parts.
    weights: [Matrix; 2],
    /// Their products with the real and the imaginary parts.
    products: [Matrix; 2],
    /// For each function, the real and the imaginary part of the sum for f, and then for f′.
    sums: Matrix,
}

impl CauchyFormula {
    /// The leading `count` functions at a point.
    pub fn at<'a>(
        &'a mut self,
        contour: &'a impl Contour,
        bubbles: &'a Bubbles,
        count: usize,
        point: Anchored,
    ) -> impl Iterator<Item = PointValue> + 'a {
        let (domain, mut sums, mut total) = (contour.domain(), std::mem::take(&mut self.sums), Complex64::ZERO);
        contour.sum(&mut sums, |boundary, out| total += self.sum(boundary, point, out));
        self.sums = sums;
        let (sums, scale, z) = (&self.sums, total.inv(), domain.position(point));
        let logarithms = contour.parts().next().map(|part| &part.harmonics.logarithms);
        (0..count).map(move |j| {
            let [f, slope] = [0, 2].map(|row| scale * Complex64::new(sums[(row, j)], sums[(row + 1, j)]));
            let mut result = PointValue { value: f.re, conjugate: f.im, gradient: slope.conj() };
            for (hole, &centre) in domain.hole_points.iter().enumerate() {
                let (offset, coefficient) = (domain.between(centre, point), logarithms.map_or(0.0, |of| of[(hole, j)]));
                result.value += 0.5 * coefficient * offset.norm_sqr().ln();
                result.gradient += coefficient * offset / offset.norm_sqr();
            }
            if let Some(polynomial) = bubbles.polynomial(j) {
                result.value += polynomial.eval(z);
                result.gradient += polynomial.gradient(z);
            }
            result
        })
    }

    /// Writes the sums of the columns, and returns that of the weights.
    fn sum(&mut self, boundary: &Boundary<'_>, point: Anchored, out: &mut Matrix) -> Complex64 {
        let Boundary { domain, nodes, harmonics, .. } = *boundary;
        self.weights.iter_mut().for_each(|weights| weights.reshape(nodes.rows(), 2));
        let (x, y) = self.weights[1].as_mut_slice().split_at_mut(nodes.rows());
        for (run, corner) in &nodes.anchors {
            let base = domain.between(point, Anchored::corner(*corner));
            for (out, offsets, base) in [(&mut *x, &nodes.offset_x, base.re), (&mut *y, &nodes.offset_y, base.im)] {
                out[run.clone()].iter_mut().zip(&offsets[run.clone()]).for_each(|(out, offset)| *out = base + offset);
            }
        }
        let total = set_weights(boundary, &mut self.weights);
        out.reshape(4, boundary.count());
        for ((row, weights), parts) in [0, 2].into_iter().zip(&self.weights).zip([&harmonics.f, &harmonics.df]) {
            self.products.iter_mut().zip(parts).for_each(|(products, part)| inner_products(products, part, weights));
            let [re, im] = &self.products;
            for j in 0..boundary.count() {
                (out[(row, j)], out[(row + 1, j)]) = (re[(j, 0)] - im[(j, 1)], re[(j, 1)] + im[(j, 0)]);
            }
        }
        total
    }
}

kernel! {
    /// From z_j − z in the second matrix. Returns Σ w_j.
    fn set_weights<S>(simd, boundary: &Boundary<'_>, weights: &mut [Matrix; 2]) -> Complex64 {
        let (nodes, zero) = (boundary.nodes, Lanes::splat(simd, 0.0));
        let [(re, im), (x, y)] = weights.each_mut().map(|weights| weights.as_mut_slice().split_at_mut(nodes.rows()));
        let mut sum = ComplexLanes { re: zero, im: zero };
        for at in Lanes::<S>::steps(nodes.rows()) {
            let (offset, dz) = (ComplexLanes::load(simd, x, y, at), nodes.dz_at(simd, at));
            // A node without weight counts for nothing, however near it is.
            let counts = dz.l1_norm().if_above(zero, zero.constant(1.0), zero);
            let inverse = ComplexLanes { re: offset.re + NUDGE, ..offset }.inv().scale(counts);
            inverse.store(x, y, at);
            (inverse * dz).store(re, im, at);
            sum = inverse.mul_add(dz, sum);
        }
        Complex64::new(sum.re.sum(), sum.im.sum())
    }
}
