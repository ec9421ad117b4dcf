//! Laurent and Taylor series of a loop's functions, as real matrices that act on pairs of coefficients.

use std::f64::consts::{LN_10, TAU};

use num_complex::Complex64;

use super::{scatterer::Disc, tuning::LAURENT_CIRCLE};
use crate::{
    geometry::{Domain, plane::length},
    green::Nodes,
    methods::expansion::functions::{Functions, Samples},
    numerics::linalg::{Matrix, dot, inner_products, padded},
};

/// The functions of the loop with this number.
pub(super) type Loop<'a> = (&'a Domain, &'a Functions, usize);

/// Says that function `col` has `amount` times term `row`.
fn set_amount(out: &mut Matrix, row: usize, col: usize, amount: Complex64) {
    out.col_mut(2 * col)[2 * row..][..2].copy_from_slice(&[amount.re, -amount.im]);
    out.col_mut(2 * col + 1)[2 * row..][..2].copy_from_slice(&[amount.im, amount.re]);
}

/// The Taylor series, on a disc of radius `radii[0]`, of the Laurent terms of one of radius `radii[1]`. `step` leads from
/// the centre of the second to that of the first. `out` has its shape.
pub(super) fn translate(step: Complex64, radii: [f64; 2], out: &mut Matrix) {
    let ([near, far], mut leading) = (radii.map(|radius| radius / step), Complex64::ONE);
    for p in 0..out.cols() / 2 {
        let mut amount = leading;
        for q in 0..out.rows() / 2 {
            set_amount(out, q, p, if p + q == 0 { length(step).ln().into() } else { amount });
            amount *= near * if p + q == 0 { 1.0 } else { -((p + q) as f64) / (q + 1) as f64 };
        }
        leading *= far;
    }
}

/// Finds series by the trapezoidal rule on a circle. It takes the derivatives, which a logarithm has too.
#[derive(Default)]
pub(super) struct Circle {
    nodes: Nodes,
    roots: Vec<Complex64>,
    pub samples: Samples,
    weights: Matrix,
    sums: Matrix,
}

impl Circle {
    fn sample(&mut self, (domain, functions, source): Loop<'_>, (centre, radius): Disc, points: usize) {
        let points = padded(points);
        if self.roots.len() != points {
            self.roots.clear();
            self.roots.extend((0..points).map(|k| Complex64::cis(TAU * k as f64 / points as f64)));
        }
        self.nodes.set_points(domain, self.roots.iter().map(|root| centre.shifted(root * radius)));
        functions.sample(domain, functions.of_loop(source), &self.nodes, &mut self.samples);
    }

    /// Term k has the mean of `factor` ψ′ exp(i `frequency` θ), for the two numbers that `term` gives.
    fn analyse(&mut self, terms: usize, term: impl Fn(usize) -> (f64, usize), out: &mut Matrix) {
        let points = self.roots.len();
        self.weights.reshape(points, 2 * terms);
        for k in 0..terms {
            let ((factor, frequency), mut place) = (term(k), 0);
            let (re, im) = self.weights.columns_mut(2 * k..2 * k + 2).split_at_mut(points);
            for (re, im) in re.iter_mut().zip(im) {
                let weight = self.roots[place] * (factor / points as f64);
                (*re, *im, place) = (weight.re, weight.im, place + frequency);
                place -= if place >= points { points } else { 0 };
            }
        }
        inner_products(&mut self.sums, &self.weights, &self.samples.steps);
        out.reshape(2 * terms, self.sums.cols());
        for (k, j) in (0..out.cols() / 2).flat_map(|j| (0..terms).map(move |k| (k, j))) {
            let sum = |a: usize, b: usize| self.sums[(2 * k + a, 2 * j + b)];
            set_amount(out, k, j, Complex64::new(sum(0, 0) - sum(1, 1), sum(0, 1) + sum(1, 0)));
        }
    }

    /// Of the functions of a loop, on a disc where the first term that is left out is negligible.
    pub fn taylor(&mut self, source: Loop<'_>, disc: Disc, terms: usize, out: &mut Matrix) {
        self.sample(source, disc, terms + 1);
        let points = self.roots.len();
        self.analyse(terms, |k| (disc.1 / k.max(1) as f64, (points + 1 - k) % points), out);
        let (values, weights) = (&self.samples.values, self.weights.col_mut(0));
        weights.fill(1.0 / points as f64);
        for j in 0..out.cols() / 2 {
            set_amount(out, 0, j, Complex64::new(dot(weights, values.col(2 * j)), dot(weights, values.col(2 * j + 1))));
        }
    }

    /// Of the functions of a hole, outside its own disc.
    pub fn laurent(&mut self, source: Loop<'_>, disc: Disc, terms: usize, digits: f64, out: &mut Matrix) {
        let radius = LAURENT_CIRCLE * disc.1;
        self.sample(source, (disc.0, radius), terms.max((digits * LN_10 / LAURENT_CIRCLE.ln()) as usize) + 2);
        let factor = |p: usize| if p == 0 { radius } else { -radius * LAURENT_CIRCLE.powi(p as i32) / p as f64 };
        self.analyse(terms, |p| (factor(p), p + 1), out);
        // The last function is the only one with a logarithm. Rounding must not give one to the others.
        let last = out.cols() / 2 - 1;
        (0..=last).for_each(|j| set_amount(out, 0, j, f64::from(j == last).into()));
    }
}
