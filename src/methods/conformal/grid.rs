//! The lengths of all sides by the trapezoidal rule, with a side in each lane.
//!
//! A Möbius map takes a side's prevertices to 0 and ∞, and the point E = e^σ runs between them. The arc length is
//! d^(α₀ + α₁ − 1) E^α₀ ∏ (a + bE)^(α − 1) dσ, where d is the gap of the side, and a and b are the distances of another
//! prevertex from its ends. It is analytic for |Im σ| < π, so a step h errs by exp(−2π²/h). Beyond the core, where the
//! other prevertices lie, it is nearly an exponential, and the tails are geometric series.

use pulp::Simd;

use super::prevertices::Prevertices;
use crate::numerics::{
    linalg::{LANES, Matrix, padded},
    simd::{Lanes, exponentials, kernel, logarithms},
    trapezoidal::{GROUP, step},
};

/// The most nodes on a side.
pub(super) const MAX_NODES: usize = 400;

/// The error of a tail is exp(−extent) times a constant of about exp(−this): for lengths, and for a full grid. Observed.
const TAIL_SLACK: [f64; 2] = [3.0, 4.0];
/// What the N of logarithms and exponentials may fall short of the rule's by, since their errors average out.
const FUNCTION_SLACK: f64 = 2.0;

/// What the rule must be accurate for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The derivatives then have at least half the digits.
    Lengths,
    /// The derivatives too, and the means of the logarithms.
    Full,
}

/// Each matrix has a row for each side. Where it has a column r for each corner, that is the corner r places on from
/// the side's start.
#[derive(Default)]
pub(super) struct Grid {
    pub step: f64,
    /// The number of nodes on every side.
    pub count: usize,
    /// The greatest length in σ of a core.
    pub core: f64,
    /// σ at the first node and at the last.
    pub ends: Matrix,
    /// For a constant factor of one in the map.
    pub log_lengths: Matrix,
    /// The derivatives of the logarithm of the length by the a of each corner, and by its b.
    pub pulls: [Matrix; 2],
    /// The mean of ln(a + bE) along the side.
    pub potentials: Matrix,
    /// The share of the length before the first node, and after the last.
    pub tails: Matrix,
    /// The share of the length at each node: a register for each node, for one register of sides after another.
    pub weights: Matrix,
    scratch: Matrix,
}

impl Grid {
    /// Takes a rule that errs by about exp(−`log_accuracy`). Returns false if it would pass its limits.
    pub fn rebuild(&mut self, prevertices: &Prevertices, log_accuracy: f64, purpose: Purpose) -> bool {
        let n = prevertices.count;
        self.step = step(log_accuracy);
        self.ends.reshape(padded(n), 2);
        let extent = log_accuracy - TAIL_SLACK[usize::from(purpose == Purpose::Full)];
        self.core = find_ends(prevertices, extent, purpose, &mut self.ends);
        let ends = self.ends.col(0).iter().zip(self.ends.col(1)).take(n);
        let span = ends.map(|(first, last)| last - first).fold(0.0, f64::max);
        self.count = ((span / self.step) as usize).saturating_add(2).max(3);
        if self.count > MAX_NODES {
            return false;
        }
        if purpose == Purpose::Full {
            self.count = self.count.next_multiple_of(GROUP);
        }
        self.log_lengths.reshape(padded(n), 1);
        self.tails.reshape(padded(n), 2);
        self.pulls.iter_mut().chain([&mut self.potentials]).for_each(|matrix| matrix.reshape(padded(n), n));
        self.weights.reshape(padded(n), self.count);
        integrate(self, prevertices, log_accuracy - FUNCTION_SLACK, purpose);
        self.log_lengths.as_slice()[..n].iter().all(|log_length| log_length.is_finite())
    }
}

kernel! {
    /// Goes past the core until the error of a tail is exp(−`extent`). Returns the greatest length of a core.
    fn find_ends<S>(simd, prevertices: &Prevertices, extent: f64, purpose: Purpose, ends: &mut Matrix) -> f64 {
        let (n, ahead, one) = (prevertices.count, &prevertices.ahead, Lanes::splat(simd, 1.0));
        let (mut longest, mut lanes) = (one, [0.0; LANES]);
        for at in Lanes::<S>::steps(n) {
            let mut length = one.constant(0.0);
            for (end, r, outward) in [(0, n - 1, -extent), (1, 2, extent)] {
                let core = (Lanes::load(simd, ahead.col(r), at) / Lanes::load(simd, ahead.col(r - 1), at + 1)).ln();
                let alpha = Lanes::load(simd, &prevertices.alphas, at + end);
                let rate = if purpose == Purpose::Full { alpha.min(one) + 1.0 } else { alpha + 2.0 };
                (core + one.constant(outward) / rate).store(ends.col_mut(end), at);
                length = core - length;
            }
            longest = longest.max(length);
        }
        longest.store(&mut lanes, 0);
        lanes.into_iter().fold(0.0, f64::max)
    }
}

/// One register of sides, from row `at` on. Each array has a register for each node.
struct Sides<'a, S: Simd> {
    simd: S,
    prevertices: &'a Prevertices,
    at: usize,
    step: f64,
    /// E.
    points: &'a mut [f64],
    /// ln(a + bE), for one corner after another.
    logs: &'a mut [f64],
    weights: &'a mut [f64],
}

impl<S: Simd> Sides<'_, S> {
    #[inline(always)]
    fn load(&self, array: &[f64], at: usize) -> Lanes<S> {
        Lanes::load(self.simd, array, at)
    }

    /// Of the corner r places on.
    #[inline(always)]
    fn alpha(&self, r: usize) -> Lanes<S> {
        self.load(&self.prevertices.alphas, self.at + r)
    }

    /// The a and b of the corner r places on.
    #[inline(always)]
    fn distances(&self, r: usize) -> [Lanes<S>; 2] {
        let ahead = &self.prevertices.ahead;
        [self.load(ahead.col(r), self.at), self.load(ahead.col(r - 1), self.at + 1)]
    }

    #[inline(always)]
    fn outermost(&self, array: &[f64]) -> [Lanes<S>; 2] {
        [self.load(array, 0), self.load(array, array.len() - S::F64_LANES)]
    }

    /// Sets the points from σ = `first` on, and `logs`, and leaves the logarithms of the weights in `weights`.
    #[inline(always)]
    fn sample(&mut self, first: Lanes<S>, growth: Lanes<S>, log_accuracy: f64) {
        let (simd, n, len, width) = (self.simd, self.prevertices.count, self.points.len(), S::F64_LANES);
        let (mut point, alpha) = (first.exp(), self.alpha(0));
        for (node, at) in Lanes::<S>::steps(len).enumerate() {
            point.store(self.points, at);
            ((first + self.step * node as f64) * alpha).store(self.weights, at);
            point = point * growth;
        }
        for r in 2..n {
            let ([a, b], logs) = (self.distances(r), &mut self.logs[(r - 2) * len..][..len]);
            for (point, out) in self.points.chunks_exact(width).zip(logs.chunks_exact_mut(width)) {
                Lanes::load(simd, point, 0).mul_add(b, a).store(out, 0);
            }
        }
        logarithms(self.logs, log_accuracy);
        for (r, logs) in (2..n).zip(self.logs.chunks_exact(len)) {
            let power = self.alpha(r) - 1.0;
            for (log, weight) in logs.chunks_exact(width).zip(self.weights.chunks_exact_mut(width)) {
                Lanes::load(simd, log, 0).mul_add(power, Lanes::load(simd, weight, 0)).store(weight, 0);
            }
        }
    }

    /// The weight of a tail and its moment about the outermost node, in multiples of that node's weight.
    ///
    /// k steps out, the weight falls by ratioᵏ (1 + κ (growth⁻ᵏ − 1)), with κ from the logarithms at the last two
    /// nodes.
    #[inline(always)]
    fn tail(&self, end: usize, growth: Lanes<S>) -> [Lanes<S>; 2] {
        let (len, width, one) = (self.points.len(), S::F64_LANES, growth.constant(1.0));
        let ((last, inner), fall) = ([(0, width), (len - width, len - 2 * width)][end], self.alpha(end) * self.step);
        let kappa = (self.load(self.weights, inner) - self.load(self.weights, last) - fall) / (growth - 1.0);
        let inverse_ratio = fall.exp();
        let sum = one / (inverse_ratio - 1.0);
        [sum + kappa * (one / (inverse_ratio * growth - 1.0) - sum), sum * (sum + 1.0) * self.step]
    }

    /// Turns the logarithms into weights of at most one. Returns the logarithm taken out, and the sum.
    #[inline(always)]
    fn exponentiate(&mut self, log_accuracy: f64) -> [Lanes<S>; 2] {
        let (simd, width) = (self.simd, S::F64_LANES);
        let (mut peak, mut total) = (self.load(self.weights, 0), Lanes::splat(simd, 0.0));
        for weight in self.weights.chunks_exact(width) {
            peak = peak.max(Lanes::load(simd, weight, 0));
        }
        for weight in self.weights.chunks_exact_mut(width) {
            (Lanes::load(simd, weight, 0) - peak).store(weight, 0);
        }
        exponentials(self.weights, log_accuracy);
        for weight in self.weights.chunks_exact(width) {
            total = total + Lanes::load(simd, weight, 0);
        }
        [peak, total]
    }

    /// `tail` is the weight before the first node, and `inverse` one over the whole weight.
    #[inline(always)]
    fn set_pulls(&self, tail: Lanes<S>, inverse: Lanes<S>, pulls: &mut [Matrix; 2]) {
        for r in 2..self.prevertices.count {
            let [a, b] = self.distances(r);
            let mut sum = tail / self.load(self.points, 0).mul_add(b, a);
            for (point, weight) in self.points.chunks_exact(S::F64_LANES).zip(self.weights.chunks_exact(S::F64_LANES)) {
                sum = sum + self.load(weight, 0) / self.load(point, 0).mul_add(b, a);
            }
            let (mean, power) = (sum * inverse, self.alpha(r) - 1.0);
            (power * mean).store(pulls[0].col_mut(r), self.at);
            ((power - power * mean * a) / b).store(pulls[1].col_mut(r), self.at);
        }
    }

    /// Multiplies the weights by `inverse`. Returns their moment about the middle node.
    #[inline(always)]
    fn normalise(&mut self, inverse: Lanes<S>) -> Lanes<S> {
        let (middle, mut moment) = (0.5 * (self.points.len() / S::F64_LANES - 1) as f64, inverse.constant(0.0));
        for (node, weight) in self.weights.chunks_exact_mut(S::F64_LANES).enumerate() {
            let value = Lanes::load(self.simd, weight, 0) * inverse;
            value.store(weight, 0);
            moment = value.mul_add(value.constant(self.step * (node as f64 - middle)), moment);
        }
        moment
    }

    /// Along the first tail a logarithm is constant, and along the last it rises as σ does, which adds `rise` to its
    /// mean.
    #[inline(always)]
    fn set_potentials(&self, tails: [Lanes<S>; 2], rise: Lanes<S>, potentials: &mut Matrix) {
        for (r, logs) in (2..).zip(self.logs.chunks_exact(self.points.len())) {
            let [first, last] = self.outermost(logs);
            let mut sum = tails[0] * first + tails[1] * last;
            for (log, weight) in logs.chunks_exact(S::F64_LANES).zip(self.weights.chunks_exact(S::F64_LANES)) {
                sum = self.load(log, 0).mul_add(self.load(weight, 0), sum);
            }
            (sum + rise).store(potentials.col_mut(r), self.at);
        }
    }
}

kernel! {
    fn integrate<S>(simd, grid: &mut Grid, prevertices: &Prevertices, log_accuracy: f64, purpose: Purpose) {
        let Grid { step, count, ends, log_lengths, pulls, potentials, tails, weights, scratch, .. } = grid;
        let (n, step, len) = (prevertices.count, *step, *count * S::F64_LANES);
        let (half, growth) = (0.5 * step * (*count - 1) as f64, Lanes::splat(simd, step).exp());
        scratch.reshape(len, n - 1);
        let (points, logs) = scratch.as_mut_slice().split_at_mut(len);
        for (at, weights) in Lanes::<S>::steps(n).zip(weights.as_mut_slice().chunks_exact_mut(len)) {
            let mut sides = Sides { simd, prevertices, at, step, points, logs, weights };
            let middle = (sides.load(ends.col(0), at) + sides.load(ends.col(1), at)) * 0.5;
            (middle - half).store(ends.col_mut(0), at);
            (middle + half).store(ends.col_mut(1), at);
            sides.sample(middle - half, growth, log_accuracy);
            let [before, after] = [sides.tail(0, growth), sides.tail(1, growth)];
            let ([peak, sum], [first, last]) = (sides.exponentiate(log_accuracy), sides.outermost(sides.weights));
            let total = sum + before[0] * first + after[0] * last;
            let (inverse, log_gap) = (total.constant(1.0) / total, sides.load(prevertices.ahead.col(1), at).ln());
            let log_length = log_gap * (sides.alpha(0) + sides.alpha(1) - 1.0) + peak + (total * step).ln();
            log_length.store(log_lengths.col_mut(0), at);
            sides.set_pulls(before[0] * first, inverse, pulls);
            if purpose == Purpose::Lengths {
                continue;
            }
            let (first, last) = (first * inverse, last * inverse);
            let (shares, rise) = ([before[0] * first, after[0] * last], after[1] * last);
            let sigma = middle + sides.normalise(inverse) + (shares[1] - shares[0]) * half + (rise - before[1] * first);
            shares[0].store(tails.col_mut(0), at);
            shares[1].store(tails.col_mut(1), at);
            (log_gap + sigma).store(potentials.col_mut(0), at);
            log_gap.store(potentials.col_mut(1), at);
            sides.set_potentials(shares, rise, potentials);
        }
    }
}
