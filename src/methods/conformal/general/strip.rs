//! The trapezoidal rule on one segment.
//!
//! A Möbius map takes the segment's prevertices to 0 and ∞, and that of the opposite corner to −1. The point e = exp σ
//! runs between them. All other prevertices are negative, so every integrand is analytic for |Im σ| < π, and a step h
//! errs by exp(−2π²/h). Beyond the core, where those prevertices lie, the integrands die out and the steps grow.

use crate::{
    methods::conformal::{
        certification::DRIFT,
        tuning::{
            MAX_STRIP_NODES,
            nodes::{EXTENT, KNEE},
        },
    },
    numerics::{
        linalg::{LANES, padded},
        simd::{Lanes, kernel},
        trapezoidal::corrections,
    },
};

/// The largest |σ|. With the bound on the gaps, it keeps the distance of any two nodes in range.
const MAX_SIGMA: f64 = 520.0;
/// The nodes beyond a strip are summed until their terms have fallen by exp(−this).
const NEGLIGIBLE_TAIL: f64 = 20.0;
const RAMP: [f64; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// What decides the nodes of a strip. Each pair is for its start and its end.
pub(super) struct Layout {
    /// The σ of the two neighbouring prevertices.
    pub core: [f64; 2],
    /// The length in σ over which the steps grow by a factor of e.
    pub scales: [f64; 2],
    /// The angles over π: arc length dies out as exp(−α|σ|).
    pub alphas: [f64; 2],
}

/// The number of nodes is a whole number of registers.
#[derive(Default)]
pub(super) struct Strip {
    pub sigmas: Vec<f64>,
    /// e.
    pub points: Vec<f64>,
    /// dσ. The two outermost nodes also stand for the arc length beyond them.
    pub spacings: Vec<f64>,
    /// e dσ/(1 + e), where the outermost nodes stand for what dies out as e does.
    pub measures: Vec<f64>,
    /// At a re-entrant corner, (df)²/dz dies out as exp(−β|σ|) with β = 2 − α. For each outermost node: the factor from
    /// its term to that density, and what the rule's sum of the density from the node on exceeds the integral 1/β by.
    pub gradient_tails: [[f64; 2]; 2],
    /// dt, t and 1 − t. The last two each keep their digits where they are small.
    pub weights: Vec<f64>,
    pub places: Vec<f64>,
    pub rests: Vec<f64>,
    /// Nodes to a unit of σ in the core.
    pub density: f64,
    /// The σ between which it resolves other prevertices.
    resolved: [f64; 2],
}

/// σ(u) = centre + u + Σ ±scale exp(±(u − knee)/scale), with a term for each end.
#[derive(Clone, Copy)]
struct Stretch {
    centre: f64,
    knees: [f64; 2],
    scales: [f64; 2],
}

impl Stretch {
    /// σ and dσ/du.
    #[inline(always)]
    fn at<S: pulp::Simd>(&self, u: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let start = ((u - self.knees[0]) * -self.scales[0].recip()).exp();
        let end = ((u - self.knees[1]) * self.scales[1].recip()).exp();
        (end * self.scales[1] - start * self.scales[0] + u + self.centre, start + end + 1.0)
    }
}

/// Σ g(k) − ∫ g from 0 on, for g = σ′ exp(−βσ), by Euler and Maclaurin. Each of `parts` adds a exp(bk) to σ′.
fn excess_of_tail(mut parts: [[f64; 2]; 3], beta: f64) -> f64 {
    /// B₂ₖ/2k.
    const BERNOULLI: [f64; 6] = [1.0 / 12.0, -1.0 / 120.0, 1.0 / 252.0, -1.0 / 240.0, 1.0 / 132.0, -691.0 / 32760.0];
    const TERMS: usize = 2 * BERNOULLI.len();
    // The Taylor series of σ′, of the exponential, and of their product.
    let [mut slope, mut fall, mut product] = [[1.0; TERMS + 1]; 3];
    for j in 0..TERMS {
        slope[j] = parts.iter().map(|[term, _]| term).sum();
        product[j] = (0..=j).map(|i| slope[i] * fall[j - i]).sum();
        fall[j + 1] = -beta * product[j] / (j + 1) as f64;
        parts = parts.map(|[term, rate]| [term * rate / (j + 1) as f64, rate]);
    }
    0.5 * product[0] - BERNOULLI.iter().zip(product[1..].iter().step_by(2)).map(|(b, term)| b * term).sum::<f64>()
}

fn tail_length(scale: f64) -> f64 {
    (EXTENT + (EXTENT - KNEE).exp()) * scale
}

/// Whether any core leaves room for a tail of this scale.
pub(super) fn allows_tail(scale: f64) -> bool {
    tail_length(scale) + scale < MAX_SIGMA
}

impl Strip {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The largest |σ|.
    pub fn reach(&self) -> f64 {
        self.sigmas[self.len() - 1].max(-self.sigmas[0])
    }

    /// dt/dσ at about σ = 0.
    pub fn middle_speed(&self) -> f64 {
        let node = self.sigmas.partition_point(|&sigma| sigma < 0.0).min(self.len() - 1);
        self.weights[node] / self.spacings[node]
    }

    pub fn resolves(&self, core: [f64; 2]) -> bool {
        self.resolved[0] <= core[0] && core[1] <= self.resolved[1]
    }

    /// Takes at least `density` nodes to a unit of σ in the core. Returns false if that would pass its limits.
    pub fn lay_out(&mut self, &Layout { core, scales, alphas }: &Layout, density: f64) -> bool {
        let half = 0.5 * (core[1] - core[0]);
        let knees = [-half - KNEE * scales[0], half + KNEE * scales[1]];
        let ends = [-half - EXTENT * scales[0], half + EXTENT * scales[1]];
        let steps = (ends[1] - ends[0]) * density;
        let farthest = (tail_length(scales[0]) - core[0]).max(core[1] + tail_length(scales[1])) + scales[0] + scales[1];
        if !(steps < (MAX_STRIP_NODES - 1) as f64 && farthest < MAX_SIGMA) {
            return false;
        }
        let count = padded(steps as usize + 1);
        let shift = scales[1] * (-knees[1] / scales[1]).exp() - scales[0] * (knees[0] / scales[0]).exp();
        let Self { sigmas, points, spacings, measures, weights, places, rests, .. } = self;
        [sigmas, points, spacings, measures, weights, places, rests]
            .into_iter()
            .for_each(|array| array.resize(count, 0.0));
        place_nodes(self, &Stretch { centre: core[0] + half - shift, knees, scales }, ends, alphas);
        self.density = count as f64 / (ends[1] - ends[0]);
        self.resolved = [core[0] - DRIFT * scales[0], core[1] + DRIFT * scales[1]];
        true
    }

    /// Sets the places from the weights, whose sum is one.
    pub fn integrate(&mut self, taps: &[f64], scratch: &mut Vec<f64>) {
        corrections(taps, &self.weights, scratch, &mut self.places);
        self.rests.copy_from_slice(&self.places);
        let (mut before, mut after) = (0.0, 0.0);
        let rising = self.places.iter_mut().zip(&self.weights);
        for ((place, early), (rest, late)) in rising.zip(self.rests.iter_mut().zip(&self.weights).rev()) {
            (*place, *rest) = (before + (0.5 * early + *place), after + (0.5 * late - *rest));
            (before, after) = (before + early, after + late);
        }
    }
}

kernel! {
    fn place_nodes<S>(simd, strip: &mut Strip, stretch: &Stretch, ends: [f64; 2], alphas: [f64; 2]) {
        let count = strip.len();
        let (sigmas, points) = (&mut strip.sigmas[..count], &mut strip.points[..count]);
        let (spacings, measures) = (&mut strip.spacings[..count], &mut strip.measures[..count]);
        let step = (ends[1] - ends[0]) / (count - 1) as f64;
        for at in Lanes::<S>::steps(count) {
            let (sigma, slope) = stretch.at((Lanes::load(simd, &RAMP, 0) + at as f64) * step + ends[0]);
            sigma.store(sigmas, at);
            (slope * step).store(spacings, at);
        }
        for at in Lanes::<S>::steps(count) {
            let point = Lanes::load(simd, sigmas, at).exp();
            point.store(points, at);
            (Lanes::load(simd, spacings, at) * point / (point + 1.0)).store(measures, at);
        }
        for (end, (node, outward)) in [(0, -1.0), (count - 1, 1.0)].into_iter().enumerate() {
            // Of arc length, and of e.
            let rates = [alphas[end], 1.0];
            let (mut lumps, mut group) = ([spacings[node]; 2], 0);
            // In whole lines of nodes, so that every instruction set takes the same.
            loop {
                for at in Lanes::<S>::steps(LANES) {
                    let beyond = (Lanes::load(simd, &RAMP, at) + (group + 1) as f64) * (outward * step);
                    let (sigma, slope) = stretch.at(beyond + ends[end]);
                    let fall = (sigma - sigmas[node]) * -outward;
                    for k in 0..2 {
                        lumps[k] += ((fall * rates[k]).exp() * slope).sum() * step;
                    }
                }
                group += LANES;
                let last = stretch.at(Lanes::splat(simd, ends[end] + group as f64 * outward * step)).0.largest();
                if (last - sigmas[node]).abs() * rates[0].min(1.0) > NEGLIGIBLE_TAIL {
                    break;
                }
            }
            if alphas[end] > 1.0 {
                let part = |side: usize| {
                    let rate = [-1.0, 1.0][side] / stretch.scales[side];
                    [step * (rate * (ends[end] - stretch.knees[side])).exp(), rate * outward * step]
                };
                let excess = excess_of_tail([[step, 0.0], part(0), part(1)], 2.0 - alphas[end]);
                strip.gradient_tails[end] = [lumps[0] / (lumps[1] * lumps[1]), excess];
            }
            measures[node] *= lumps[1] / spacings[node];
            spacings[node] = lumps[0];
        }
    }
}

kernel! {
    /// The norm of the rule's errors on the Chebyshev polynomials in t up to `degree`.
    pub(super) fn defect<S>(simd, strip: &Strip, degree: usize, scratch: &mut Vec<f64>) -> f64 {
        scratch.resize(2 * strip.len(), 0.0);
        let ((previous, current), mut squares) = (scratch.split_at_mut(strip.len()), 0.0);
        for k in 1..=degree {
            let mut sum = Lanes::splat(simd, 0.0);
            for at in Lanes::<S>::steps(strip.len()) {
                let x = Lanes::load(simd, &strip.places, at) * 2.0 - 1.0;
                let last = Lanes::load(simd, if k == 1 { &strip.weights } else { &*current }, at);
                let next = if k == 1 { x * last } else { (x + x).mul_add(last, -Lanes::load(simd, previous, at)) };
                last.store(previous, at);
                next.store(current, at);
                sum = sum + next;
            }
            squares += (sum.sum() - if k % 2 == 0 { 1.0 / (1.0 - (k * k) as f64) } else { 0.0 }).powi(2);
        }
        squares.sqrt()
    }
}

kernel! {
    /// Lowers the rule's errors on polynomials in t, given the `slopes` dP_k/dt of the Legendre polynomials. Those are
    /// orthogonal under t (1 − t), so the weights near the corners keep their relative accuracy. Returns the largest error.
    pub(super) fn correct_weights<S>(simd, strip: &mut Strip, slopes: &[f64], scratch: &mut Vec<f64>) -> f64 {
        let (len, mut largest) = (strip.len(), 0.0_f64);
        scratch.clear();
        scratch.resize(len, 0.0);
        for (k, slopes) in slopes.chunks_exact(len).enumerate().skip(1) {
            let mut sum = Lanes::splat(simd, 0.0);
            for at in Lanes::<S>::steps(len) {
                sum = Lanes::load(simd, slopes, at).mul_add(Lanes::load(simd, &strip.weights, at), sum);
            }
            let share = (sum.sum() - 2.0 * (k % 2) as f64) * (2 * k + 1) as f64 / (k * (k + 1)) as f64;
            scratch.iter_mut().zip(slopes).for_each(|(change, slope)| *change += share * slope);
            largest = largest.max(share.abs());
        }
        let nodes = strip.weights.iter_mut().zip(&strip.places).zip(&strip.rests).zip(&*scratch);
        nodes.for_each(|(((weight, t), rest), change)| *weight -= *weight * t * rest * change);
        largest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_excess_of_a_tail_is_that_of_its_sum() {
        let (even, growing, rate) = (0.3, 1.5, 0.09);
        for beta in [0.003, 0.04, 0.3] {
            let sigma = |k: f64| even * k + growing * (rate * k).exp_m1() / rate;
            let term = |k: f64| (even + growing * (rate * k).exp()) * (-beta * sigma(k)).exp();
            let error = (0..200).map(f64::from).map(term).sum::<f64>()
                - 1.0 / beta
                - excess_of_tail([[even, 0.0], [growing, rate], [0.0; 2]], beta);
            assert!(error.abs() < 1e-11, "{error:e} at {beta}");
        }
    }
}
