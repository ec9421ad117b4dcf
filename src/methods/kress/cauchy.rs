//! Values anywhere in the closed cell, by Cauchy's formula in barycentric form.
//!
//! f(z) = Σ f_j w_j / Σ w_j with w_j = dz_j/(z_j − z). The errors of the two sums cancel, right up to the boundary.

use num_complex::Complex64;

use super::{certification::DISTANCE_FLOOR, grid::Grid};
use crate::{
    geometry::{Anchored, Domain},
    green::Harmonics,
};

/// The weights of the nodes for one point.
#[derive(Default)]
pub(super) struct CauchyWeights {
    /// Of f.
    values: Vec<Complex64>,
    /// Of f′ dz.
    slopes: Vec<Complex64>,
    /// z − q_k.
    from_holes: Vec<Complex64>,
}

/// A harmonic function U = Re f + Σ a_k ln|z − q_k| at a point.
pub(super) struct HarmonicValue {
    pub value: f64,
    /// Im f.
    pub conjugate: f64,
    /// ∂U/∂x + i ∂U/∂y.
    pub gradient: Complex64,
}

impl CauchyWeights {
    pub fn move_to(&mut self, domain: &Domain, grid: &Grid, point: Anchored) {
        grid.seen_from(domain, point, &mut self.slopes);
        self.values.clear();
        for (node, slope) in self.slopes.iter_mut().enumerate() {
            let dz = grid.nodes.dz(node);
            *slope = if dz == Complex64::ZERO { dz } else { (*slope + DISTANCE_FLOOR).inv() };
            self.values.push(dz * *slope);
        }
        let scale = self.values.iter().sum::<Complex64>().inv();
        self.values.iter_mut().chain(&mut self.slopes).for_each(|weight| *weight *= scale);
        self.from_holes.clear();
        self.from_holes.extend(domain.hole_points.iter().map(|&hole| domain.between(hole, point)));
    }

    pub fn apply(&self, harmonics: &Harmonics, function: usize) -> HarmonicValue {
        let [f, slope] = [(&self.values, &harmonics.f), (&self.slopes, &harmonics.df)].map(|(weights, [re, im])| {
            let values = re.col(function).iter().zip(im.col(function));
            weights.iter().zip(values).map(|(weight, (&re, &im))| weight * Complex64::new(re, im)).sum::<Complex64>()
        });
        let mut result = HarmonicValue { value: f.re, conjugate: f.im, gradient: slope.conj() };
        for (hole, offset) in self.from_holes.iter().enumerate() {
            let coefficient = harmonics.logarithms[(hole, function)];
            result.value += 0.5 * coefficient * offset.norm_sqr().ln();
            result.gradient += coefficient * offset / offset.norm_sqr();
        }
        result
    }
}
