//! The speed of the map along the boundary, from the direction θ of the tangent.
//!
//! ln|dz/dσ| = −(1/π) ∮ ln|p − q| dθ(q), but for a factor from the frame. The jumps of θ at the corners give Schwarz and
//! Christoffel's product. On a curved segment θ is a ramp that rises with e/(1 + e), whose part is known in closed form,
//! plus a rest ψ that vanishes at both ends, whose part is (1/π) ∫ K ψ dσ.

use std::f64::consts::FRAC_1_PI;

use num_complex::Complex64;

use super::{
    frames::Frames,
    potentials::{Source, Summation},
    proxies::Proxies,
    strip::Strip,
};
use crate::{
    methods::conformal::{
        segments::{Segment, Segments},
        tuning::FUNCTION_MARGIN,
    },
    numerics::{
        linalg::{Matrix, dot, padded},
        simd::{ComplexLanes, Lanes, exponentials, kernel, logarithms},
    },
};

/// What a curved segment adds to the speed, at the places that were last taken for its nodes.
#[derive(Default)]
struct Bend {
    /// The density is ψ/π. The series has the ramp too.
    source: Source,
    /// ln|dz/dt|, less that of the chord.
    log_speeds: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Speed {
    /// Of the distance from each prevertex.
    powers: Vec<f64>,
    /// For each segment. Spare ones at the end keep their memory.
    bends: Vec<Bend>,
    curved: Vec<usize>,
    proxies: Proxies,
    /// The distances a + be from some corners, each over its value at e = 1, with their powers: near, and far.
    factors: [Vec<[f64; 3]>; 2],
    /// The far part of the logarithm of the speed, at the proxies.
    far: Matrix,
    logs: Vec<f64>,
    potential: Matrix,
}

impl Speed {
    pub fn reset(&mut self, segments: &[Segment]) {
        let before = segments.iter().cycle().skip(segments.len() - 1);
        self.powers.clear();
        self.powers
            .extend(segments.iter().zip(before).map(|(own, before)| (own.angle - before.turn()) * FRAC_1_PI - 1.0));
        self.curved.clear();
        self.curved.extend((0..segments.len()).filter(|&k| !segments[k].is_straight()));
        self.bends.resize_with(self.bends.len().max(segments.len()), Bend::default);
    }

    pub fn curved(&self) -> &[usize] {
        &self.curved
    }

    pub fn set_strips(&mut self, strips: &[Strip], summation: &Summation) {
        self.proxies.forget();
        self.curved.iter().for_each(|&k| self.bends[k].source.set_strip(&strips[k], summation));
    }

    /// Takes the tangents at `places`, which has the t of the nodes of one curved segment after another.
    pub fn set_bends(&mut self, segments: &Segments, strips: &[Strip], mut places: &[f64], summation: &Summation) {
        for &k in &self.curved {
            let (segment, own) = (&segments.all[k], places.split_off(..strips[k].len()).unwrap_or_default());
            sample_bend(segment, segments.shape(segment), &strips[k], own, &mut self.bends[k]);
            let source = &mut self.bends[k].source;
            source.expand(summation);
            // ξ ln ξ/(ξ − 1) = (1 − u) artanh(u)/u = 1 − u + u²/3 − u³/3 + u⁴/5 − …
            let factor = -FRAC_1_PI * segment.turn();
            for (pair, odd) in source.moments.as_mut_slice().chunks_exact_mut(2).zip((1..).step_by(2)) {
                (pair[0], pair[1]) = (pair[0] - factor / f64::from(odd), pair[1] + factor / f64::from(odd + 2));
            }
        }
    }

    /// Sets the weights of strip `k`, to a relative error of exp(−`log_accuracy`). Returns the logarithm of the length
    /// that the map gives its chord, but for a constant. Without bends, θ is taken to be its ramps.
    pub fn weigh(
        &mut self,
        (frames, summation): (&Frames, &mut Summation),
        segments: &[Segment],
        (strips, k): (&mut [Strip], usize),
        has_bends: bool,
        log_accuracy: f64,
    ) -> f64 {
        let (mut weights, strip) = (std::mem::take(&mut strips[k].weights), &strips[k]);
        let has_far = self.proxies.sort(frames, (k, segments[k].opposite), log_accuracy - FUNCTION_MARGIN);
        let constant = self.set_factors(frames, (k, segments[k].opposite), log_accuracy);
        // The distance from the segment's own start is also the factor from the frame.
        weights.iter_mut().zip(&strip.sigmas).for_each(|(out, sigma)| *out = (1.0 + self.powers[k]) * sigma);
        add_product(&self.factors[0], &strip.points, log_accuracy, &mut self.logs, &mut weights);
        if has_far {
            self.far.reset(self.proxies.points.len(), 1);
            add_product(&self.factors[1], &self.proxies.points, log_accuracy, &mut self.logs, self.far.as_mut_slice());
        }
        for &other in &self.curved {
            let (view, factor) = ((other != k).then(|| frames.view(other, k)), -FRAC_1_PI * segments[other].turn());
            let next = if other + 1 == segments.len() { 0 } else { other + 1 };
            let (points, out) = match self.proxies.is_far(other) && self.proxies.is_far(next) {
                true => (&self.proxies.points, self.far.as_mut_slice()),
                false => (&strip.points, &mut weights[..]),
            };
            let mut near = 0..points.len();
            if has_bends {
                self.potential.reshape(points.len(), 1);
                near = summation.write(
                    (&self.bends[other].source, &strips[other]),
                    (view, points),
                    0,
                    &mut self.potential,
                );
                add(1.0, self.potential.as_slice(), out);
            } else {
                summation.locate(view, points);
            }
            if !near.is_empty() {
                add_ramp(&summation.positions, factor, log_accuracy, &mut self.logs, &mut out[near]);
            }
        }
        if has_far {
            self.proxies.interpolate(&self.far, (has_bends.then_some(k), strip), &mut weights);
        }
        if has_bends && !segments[k].is_straight() {
            add(-1.0, &self.bends[k].log_speeds, &mut weights);
        }
        let log_length = exponentiate(&strip.spacings, log_accuracy, &mut weights);
        strips[k].weights = weights;
        constant + log_length
    }

    /// Returns the logarithm of the product at σ = 0. Each distance is divided by its value there, so that crowded
    /// prevertices cost no digits. A far one is smooth once it is divided by that from the opposite corner.
    fn set_factors(&mut self, frames: &Frames, (k, opposite): (usize, usize), log_accuracy: f64) -> f64 {
        let (n, [from_start, from_end]) = (self.powers.len(), frames.distances.each_ref().map(|part| part.col(k)));
        self.logs.clear();
        self.logs.extend(from_start.iter().zip(from_end).map(|(a, b)| a + b));
        self.factors.iter_mut().for_each(Vec::clear);
        let (end, mut far_power) = ((k + 1) % n, 0.0);
        for corner in (0..n).filter(|&corner| corner != k && corner != end && corner != opposite) {
            let (is_far, inverse) = (self.proxies.is_far(corner), self.logs[corner].recip());
            self.factors[usize::from(is_far)].push([
                from_start[corner] * inverse,
                from_end[corner] * inverse,
                self.powers[corner],
            ]);
            far_power += if is_far { self.powers[corner] } else { 0.0 };
        }
        self.factors[0].push([0.5, 0.5, self.powers[opposite] + far_power]);
        self.factors[1].push([0.5, 0.5, -far_power]);
        self.logs.resize(padded(n), 1.0);
        logarithms(&mut self.logs, log_accuracy);
        self.logs[k] + dot(&self.powers, &self.logs[..n])
    }
}

kernel! {
    fn add<S>(_, factor: f64, values: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
    }
}

kernel! {
    /// Adds the logarithm of the product of the (a + be)^power.
    fn add_product<S>(simd, factors: &[[f64; 3]], points: &[f64], log_accuracy: f64, logs: &mut Vec<f64>, out: &mut [f64]) {
        logs.resize(factors.len() * points.len(), 1.0);
        for (&[a, b, _], column) in factors.iter().zip(logs.chunks_exact_mut(points.len())) {
            for (point, out) in points.chunks_exact(S::F64_LANES).zip(column.chunks_exact_mut(S::F64_LANES)) {
                Lanes::load(simd, point, 0).mul_add(Lanes::splat(simd, b), Lanes::splat(simd, a)).store(out, 0);
            }
        }
        logarithms(logs, log_accuracy);
        for (&[_, _, power], column) in factors.iter().zip(logs.chunks_exact(points.len())) {
            for (log, out) in column.chunks_exact(S::F64_LANES).zip(out.chunks_exact_mut(S::F64_LANES)) {
                Lanes::load(simd, log, 0).mul_add(Lanes::splat(simd, power), Lanes::load(simd, out, 0)).store(out, 0);
            }
        }
    }
}

kernel! {
    /// Adds `factor` (ξ ln|ξ|/(ξ − 1) − 1): the mean of ln|p − q| over the ramp, less its value at the ramp's end.
    fn add_ramp<S>(simd, positions: &[f64], factor: f64, log_accuracy: f64, logs: &mut Vec<f64>, out: &mut [f64]) {
        logs.clear();
        logs.extend(positions.iter().map(|position| position.abs()));
        logarithms(logs, log_accuracy);
        for at in Lanes::<S>::steps(positions.len()) {
            let position = Lanes::load(simd, positions, at);
            let (excess, zero) = (position - 1.0, position.constant(0.0));
            let mean = excess.abs().if_above(zero, position / excess * Lanes::load(simd, logs, at) - 1.0, zero);
            (Lanes::load(simd, out, at) + mean * factor).store(out, at);
        }
    }
}

kernel! {
    /// From logarithms to weights whose sum is one. Returns the logarithm of the sum that they had.
    fn exponentiate<S>(simd, spacings: &[f64], log_accuracy: f64, weights: &mut [f64]) -> f64 {
        let (mut peak, mut total) = (Lanes::load(simd, weights, 0), Lanes::splat(simd, 0.0));
        for weight in weights.chunks_exact(S::F64_LANES) {
            peak = peak.max(Lanes::load(simd, weight, 0));
        }
        let peak = peak.largest();
        weights.iter_mut().for_each(|weight| *weight -= peak);
        exponentials(weights, log_accuracy);
        for (weight, spacing) in weights.chunks_exact_mut(S::F64_LANES).zip(spacings.chunks_exact(S::F64_LANES)) {
            let product = Lanes::load(simd, weight, 0) * Lanes::load(simd, spacing, 0);
            product.store(weight, 0);
            total = total + product;
        }
        let (total, inverse) = (total.sum(), total.sum().recip());
        weights.iter_mut().for_each(|weight| *weight *= inverse);
        peak + total.ln()
    }
}

kernel! {
    fn sample_bend<S>(simd, segment: &Segment, shape: &[Complex64], strip: &Strip, places: &[f64], out: &mut Bend) {
        out.source.charges.reshape(strip.len(), 1);
        out.log_speeds.resize(strip.len(), 0.0);
        let (charges, log_speeds) = (out.source.charges.as_mut_slice(), &mut out.log_speeds[..]);
        for at in Lanes::<S>::steps(strip.len()) {
            // An early guess may stray from the segment.
            let (x, one) = (Lanes::load(simd, places, at) * 2.0 - 1.0, Lanes::splat(simd, 1.0));
            let x = x.min(one * 1.1).max(one * -1.1);
            let (mut velocity, mut previous, mut value) = (ComplexLanes { re: one, im: one * 0.0 }, one, x);
            for (k, term) in shape.iter().enumerate().skip(1) {
                velocity = ComplexLanes { re: value.mul_add(one * term.re, velocity.re), im: value.mul_add(one * term.im, velocity.im) };
                let share = k as f64 / (k + 1) as f64;
                (previous, value) = (value, (x * (1.0 + share)).mul_add(value, previous * -share));
            }
            velocity.store(log_speeds, charges, at);
        }
        for at in Lanes::<S>::steps(strip.len()) {
            let (logarithm, point) = (ComplexLanes::load(simd, log_speeds, charges, at).ln(), Lanes::load(simd, &strip.points, at));
            let rest = logarithm.im - point / (point + 1.0) * segment.turn() - segment.tilts[0];
            (rest * Lanes::load(simd, &strip.measures, at) * FRAC_1_PI).store(charges, at);
            logarithm.re.store(log_speeds, at);
        }
    }
}
