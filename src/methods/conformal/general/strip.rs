//! The trapezoidal rule on one side.
//!
//! A Möbius map takes the side's prevertices to 0 and ∞, and the point E = e^σ runs between them. All other prevertices
//! are negative, so every integrand is analytic for |Im σ| < π, and a step h errs by exp(−2π²/h). Beyond the core,
//! where those prevertices lie, the arc length dies out as exp(−α|σ|) at a corner of angle πα, and the steps grow.

use std::f64::consts::PI;

use super::series::MAX_TERMS;
use crate::{
    methods::conformal::prevertices::Prevertices,
    numerics::{
        linalg::{LANES, padded},
        simd::{Lanes, kernel},
        sinc::{MAX_NODES, SincWeights},
    },
};

/// The largest |σ|. With the bound on the gaps, it keeps the distance of any two nodes in range.
const MAX_SIGMA: f64 = 260.0;
/// In scales past the core: where the steps have doubled, and where the nodes end. These and the other factors of a
/// rule are fitted for the fewest nodes on Voronoi cells.
const KNEE: f64 = 1.4;
const EXTENT: f64 = 3.4;
const MAX_ATTEMPTS: usize = 4;
/// A tail falls doubly exponentially, so nothing is left of it after a term this small.
const NEGLIGIBLE_TAIL: f64 = 1e-8;
const RAMP: [f64; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// A factor (a + bE)^power in the arc length, for a prevertex at E = −a/b.
#[derive(Clone, Copy)]
struct Factor {
    a: f64,
    b: f64,
    power: f64,
}

/// The number of nodes is a whole number of registers.
#[derive(Default)]
pub(super) struct Strip {
    /// E at each node.
    pub points: Vec<f64>,
    /// dσ.
    pub spacings: Vec<f64>,
    /// ds over the length of the side.
    pub weights: Vec<f64>,
    /// x = 2t − 1.
    pub places: Vec<f64>,
    /// Nodes to a unit of u.
    density: f64,
}

/// The rules of all sides.
#[derive(Default)]
pub(super) struct Strips {
    /// Spare ones at the end keep their memory.
    strips: Vec<Strip>,
    count: usize,
    pub log_accuracy: f64,
    /// The largest error of a rule on the polynomials in t that it was made for.
    pub defect: f64,
    factors: Vec<Factor>,
}

impl Strips {
    pub fn all(&self) -> &[Strip] {
        &self.strips[..self.count]
    }

    pub fn nodes(&self) -> usize {
        self.all().iter().map(|strip| strip.points.len()).sum()
    }

    pub fn most_nodes(&self) -> usize {
        self.all().iter().map(|strip| strip.points.len()).max().unwrap_or(0)
    }

    /// Forgets the rules, which are otherwise taken to be those of the same polygon.
    pub fn reset(&mut self) {
        self.log_accuracy = f64::INFINITY;
    }

    /// Each rule is refined until it integrates the polynomials in t up to `degree`. Returns false if one would pass
    /// its limits.
    pub fn rebuild(&mut self, prevertices: &Prevertices, log_accuracy: f64, degree: usize) -> bool {
        let Prevertices { count, alphas, ahead, .. } = prevertices;
        // Two rules that are compared must differ on every side, though padding has made the first finer than was
        // asked.
        let growth = log_accuracy / self.log_accuracy;
        (self.count, self.log_accuracy, self.defect) = (*count, log_accuracy, 0.0);
        self.strips.resize_with(self.strips.len().max(*count), Strip::default);
        let goal = (6.0 - log_accuracy).exp().max(f64::EPSILON * (8 + 2 * degree) as f64);
        for (side, strip) in self.strips[..*count].iter_mut().enumerate() {
            let factor = |r| Factor { a: ahead[(side, r)], b: ahead[(side + 1, r - 1)], power: alphas[side + r] - 1.0 };
            self.factors.clear();
            self.factors.extend((2..*count).map(factor));
            let ends = [alphas[side], alphas[side + 1]];
            let usual = (1.55 * log_accuracy + 0.35 * degree as f64 * (ends[0] + ends[1])) / (2.0 * PI * PI);
            let mut density = usual.max(growth * strip.density);
            for attempt in 1..=MAX_ATTEMPTS {
                if !strip.rebuild(ends, &self.factors, log_accuracy, density) {
                    return false;
                }
                let defect = place_nodes(strip, degree);
                if defect <= goal || attempt == MAX_ATTEMPTS {
                    self.defect = self.defect.max(defect);
                    break;
                }
                density = strip.density * (goal.ln() / defect.min(1e-3).ln());
            }
        }
        true
    }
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

impl Strip {
    /// Lays out a rule that errs by about exp(−`log_accuracy`), for the angles πα at the two ends and the factors of the
    /// other corners in their order. It has at least `density` nodes to a unit of u. Returns false if it would pass its
    /// limits.
    fn rebuild(&mut self, alphas: [f64; 2], factors: &[Factor], log_accuracy: f64, density: f64) -> bool {
        let core = [factors[factors.len() - 1], factors[0]].map(|factor| (factor.a / factor.b).ln());
        let half = 0.5 * (core[1] - core[0]);
        // Arc length meets itself and the conjugate, which near a re-entrant corner dies out as E does.
        let scales = alphas.map(|alpha| log_accuracy * (0.09 / (alpha + alpha.min(1.0))).max(0.03));
        let knees = [-half - KNEE * scales[0], half + KNEE * scales[1]];
        let ends = [-half - EXTENT * scales[0], half + EXTENT * scales[1]];
        let steps = (ends[1] - ends[0]) * density;
        let tail = EXTENT + (EXTENT - KNEE).exp();
        let farthest = (tail * scales[0] - core[0]).max(core[1] + tail * scales[1]) + scales[0] + scales[1];
        if !(steps < (MAX_NODES - 1) as f64 && farthest < MAX_SIGMA) {
            return false;
        }
        let count = padded(steps as usize + 1);
        let shift = scales[1] * (-knees[1] / scales[1]).exp() - scales[0] * (knees[0] / scales[0]).exp();
        let stretch = Stretch { centre: core[0] + half - shift, knees, scales };
        [&mut self.points, &mut self.spacings, &mut self.weights, &mut self.places]
            .into_iter()
            .for_each(|array| array.resize(count, 0.0));
        integrate(self, &stretch, ends, alphas, factors);
        self.density = count as f64 / (ends[1] - ends[0]);
        true
    }
}

kernel! {
    fn integrate<S>(simd, strip: &mut Strip, stretch: &Stretch, ends: [f64; 2], alphas: [f64; 2], factors: &[Factor]) {
        let count = strip.points.len();
        let Strip { points, spacings, weights, .. } = strip;
        let (points, spacings, weights) = (&mut points[..], &mut spacings[..count], &mut weights[..count]);
        let (step, zero) = ((ends[1] - ends[0]) / (count - 1) as f64, Lanes::splat(simd, 0.0));
        for at in Lanes::<S>::steps(count) {
            let (sigma, slope) = stretch.at((Lanes::load(simd, &RAMP, 0) + at as f64) * step + ends[0]);
            sigma.store(points, at);
            (slope * step).store(spacings, at);
            (sigma * alphas[0]).store(weights, at);
        }
        // An end node takes the weight of all those beyond it.
        let mut lumps = [0.0; 2];
        for (end, (node, outward)) in [(0, -1.0), (count - 1, 1.0)].into_iter().enumerate() {
            for at in Lanes::<S>::steps(count) {
                let beyond = (Lanes::load(simd, &RAMP, 0) + (at + 1) as f64) * (outward * step);
                let (sigma, slope) = stretch.at(beyond + ends[end]);
                let part = (((sigma - points[node]) * (-outward * alphas[end])).exp() * slope).sum() * step;
                lumps[end] += part;
                if part < NEGLIGIBLE_TAIL * lumps[end] {
                    break;
                }
            }
        }
        for at in Lanes::<S>::steps(count) {
            Lanes::load(simd, points, at).exp().store(points, at);
        }
        for factor in factors.iter() {
            let (a, b) = (zero.constant(factor.a), zero.constant(factor.b));
            for at in Lanes::<S>::steps(count) {
                let logarithm = Lanes::load(simd, points, at).mul_add(b, a).ln();
                logarithm.mul_add(zero.constant(factor.power), Lanes::load(simd, weights, at)).store(weights, at);
            }
        }
        let peak = weights.iter().step_by(4).fold(f64::MIN, |peak, &value| if value > peak { value } else { peak });
        let mut total = zero;
        for at in Lanes::<S>::steps(count) {
            let weight = (Lanes::load(simd, weights, at) - peak).exp() * Lanes::load(simd, spacings, at);
            weight.store(weights, at);
            total = total + weight;
        }
        let mut total = total.sum();
        for (node, lump) in [0, count - 1].into_iter().zip(lumps) {
            let extra = weights[node] * lump / spacings[node];
            weights[node] += extra;
            total += extra;
        }
        let inverse = total.recip();
        weights.iter_mut().for_each(|weight| *weight *= inverse);
    }
}

kernel! {
    /// Sets the places. Returns the norm of the rule's errors on the Chebyshev polynomials up to `degree`.
    fn place_nodes<S>(simd, strip: &mut Strip, degree: usize) -> f64 {
        let (weights, sinc, zero) = (&strip.weights[..], SincWeights::get(), Lanes::splat(simd, 0.0));
        let integrals = &mut [zero; 2 * MAX_TERMS][..degree];
        for at in Lanes::<S>::steps(weights.len()) {
            let mut sums = [zero; 4];
            for first in (0..weights.len()).step_by(4) {
                for k in 0..4 {
                    let shares = Lanes::load(simd, sinc.running(first + k), at);
                    sums[k] = shares.mul_add(zero.constant(weights[first + k]), sums[k]);
                }
            }
            let x = ((sums[0] + sums[1]) + (sums[2] + sums[3])) * 2.0;
            x.store(&mut strip.places, at);
            let (mut previous, mut current) = (Lanes::load(simd, weights, at), Lanes::load(simd, weights, at) * x);
            for integral in integrals.iter_mut() {
                *integral = *integral + current;
                (previous, current) = (current, (x + x).mul_add(current, -previous));
            }
        }
        let mut squares = 0.0;
        for (j, integral) in (1..).zip(integrals) {
            let exact = if j % 2 == 0 { 1.0 / f64::from(1 - j * j) } else { 0.0 };
            squares += (integral.sum() - exact).powi(2);
        }
        squares.sqrt()
    }
}
