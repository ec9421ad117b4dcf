//! The correction that turns the running sums of the trapezoidal rule into running integrals.
//!
//! The integral up to node i is the sum before it, half its own term, and Σ γ_k (f_{i−k} − f_{i+k}). For a wave of θ
//! radians a step that is exact if 2 Σ γ_k sin kθ = 1/θ − cot(θ/2)/2. The integrals only enter further sums, where such
//! a wave counts as exp(−θN/π), so a few γ_k, fitted with that weight, give all the digits. Unlike those of a
//! sinc interpolant they are local, so the integrand may grow without bound at the far end.

use std::f64::consts::PI;

use num_complex::Complex64;
use once_cell::race::OnceBox;
use pulp::Simd;

use super::{
    linalg::{Factorisation, LANES, LeastSquares, Matrix},
    simd::{Lanes, kernel},
};

/// [`correct`] takes this many registers at a time.
pub(crate) const GROUP: usize = 4;

/// What each tap adds to N.
const LOG_ACCURACY_PER_TAP: f64 = 2.0;
const MAX_TAPS: usize = 21;
/// The fit takes this many waves, and this many exponentials.
const WAVES: usize = 48;
const EXPONENTIALS: usize = 16;

/// The step of a rule that errs by exp(−N) on functions that are analytic for |Im σ| < π. The two added to N are for
/// the constant in that error.
pub(crate) fn step(log_accuracy: f64) -> f64 {
    2.0 * PI * PI / (log_accuracy + 2.0)
}

/// The γ_k for a rule that errs by exp(−N).
pub(crate) fn taps(log_accuracy: f64) -> &'static [f64] {
    static FILTERS: [OnceBox<Vec<f64>>; MAX_TAPS] = [const { OnceBox::new() }; MAX_TAPS];
    let count = ((log_accuracy / LOG_ACCURACY_PER_TAP).round() as usize).clamp(1, MAX_TAPS);
    FILTERS[count - 1].get_or_init(|| Box::new(fit(count)))
}

fn fit(count: usize) -> Vec<f64> {
    let log_accuracy = LOG_ACCURACY_PER_TAP * count as f64;
    let waves = (0..WAVES).map(|k| PI * (k as f64 + 0.5) / WAVES as f64);
    let waves = waves.map(|theta| (Complex64::from(theta), (-theta * log_accuracy / PI).exp()));
    // Between prevertices that are far apart the integrands are exponentials, whose rates are seldom above two.
    let rates = (1..=EXPONENTIALS).map(|k| 1.5 * k as f64 / EXPONENTIALS as f64);
    let exponentials = rates.map(|rate| (Complex64::new(0.0, rate * step(log_accuracy)), 1e-2 * (-2.0 * rate).exp()));
    let (mut responses, mut wanted) =
        (Matrix::zeros(WAVES + EXPONENTIALS, count), Matrix::zeros(WAVES + EXPONENTIALS, 1));
    for (row, (theta, weight)) in waves.chain(exponentials).enumerate() {
        // Each value is either real or imaginary.
        let entry = |value: Complex64| weight * (value.re + value.im);
        (0..count).for_each(|k| responses[(row, k)] = entry(2.0 * (theta * (k + 1) as f64).sin()));
        wanted[(row, 0)] = entry(theta.inv() - 0.5 / (0.5 * theta).tan());
    }
    let (mut solver, mut taps) = (LeastSquares::default(), Matrix::default());
    solver.factorise(Factorisation::Qr, (&responses).into(), count, 0.0);
    solver.solve((&responses).into(), &wanted, &mut taps);
    taps.as_slice().to_vec()
}

/// The corrections at the nodes of `values` that have enough neighbours on both sides. Each node is a register.
#[inline(always)]
pub(crate) fn correct<S: Simd>(simd: S, taps: &[f64], values: &[f64], out: &mut [f64]) {
    let (values, out) = (S::as_simd_f64s(values).0, S::as_mut_simd_f64s(out).0);
    for (group, out) in out.chunks_exact_mut(GROUP).enumerate() {
        let around = &values[group * GROUP..][..GROUP + 2 * taps.len()];
        let mut sums = [simd.splat_f64s(0.0); GROUP];
        for ((before, after), &tap) in around.windows(GROUP).zip(around.windows(GROUP).rev()).zip(taps.iter().rev()) {
            for node in 0..GROUP {
                sums[node] =
                    simd.mul_add_e_f64s(simd.splat_f64s(tap), simd.sub_f64s(before[node], after[node]), sums[node]);
            }
        }
        out.copy_from_slice(&sums);
    }
}

kernel! {
    /// The corrections for `terms` that die out at both ends, and whose number is padded.
    pub(crate) fn corrections<S>(simd, taps: &[f64], terms: &[f64], scratch: &mut Vec<f64>, out: &mut [f64]) {
        let (len, margin, width) = (terms.len(), taps.len(), S::F64_LANES);
        scratch.clear();
        scratch.resize(margin, 0.0);
        scratch.extend_from_slice(terms);
        scratch.resize(len + 2 * margin + GROUP * LANES, 0.0);
        for first in (0..len).step_by(GROUP * width) {
            let (around, mut sums) = (&scratch[first..][..2 * margin + GROUP * width], [Lanes::splat(simd, 0.0); GROUP]);
            let pairs = around.windows(GROUP * width).zip(around.windows(GROUP * width).rev());
            for ((before, after), &tap) in pairs.zip(taps.iter().rev()) {
                for (k, sum) in sums.iter_mut().enumerate() {
                    let difference = Lanes::load(simd, before, k * width) - Lanes::load(simd, after, k * width);
                    *sum = difference.mul_add(difference.constant(tap), *sum);
                }
            }
            for (sum, out) in sums.into_iter().zip(out[first..len].chunks_exact_mut(width)) {
                sum.store(out, 0);
            }
        }
    }
}

/// The integral up to each node, from the terms of the rule as for [`corrections`].
pub(crate) fn running_integral(taps: &[f64], terms: &[f64], scratch: &mut Vec<f64>, out: &mut [f64]) {
    corrections(taps, terms, scratch, out);
    // Four at a time, so that few additions wait for the one before.
    let mut sum = 0.0;
    for (out, terms) in out.chunks_exact_mut(4).zip(terms.chunks_exact(4)) {
        let (first_two, last_two) = (terms[0] + terms[1], terms[2] + terms[3]);
        let before = [0.0, terms[0], first_two, first_two + terms[2]];
        (0..4).for_each(|k| out[k] += sum + (before[k] + 0.5 * terms[k]));
        sum += first_two + last_two;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// t = 1/(1 + exp(−σ)) has its poles where a side has its prevertices, and ∫ t² dt is a third.
    /// The poles are fourfold, so the rule itself errs by about (N/π)³ exp(−N).
    #[test]
    fn every_filter_has_the_digits_of_its_rule() {
        for log_accuracy in (10..=42).map(f64::from) {
            let (h, taps) = (step(log_accuracy), taps(log_accuracy));
            let weights: Vec<_> =
                (-140..140).map(|k| 0.25 * h / (0.5 * h * f64::from(k) + 0.1).cosh().powi(2)).collect();
            let mut corrections = vec![0.0; 200];
            correct(pulp::Scalar, taps, &weights[40 - taps.len()..], &mut corrections);
            let (mut before, mut integral) = (0.0, 0.0);
            for (weight, correction) in weights[40..].iter().zip(corrections) {
                integral += weight * (before + 0.5 * weight + correction).powi(2);
                before += weight;
            }
            let error = integral - 1.0 / 3.0;
            assert!(
                error.abs() < (log_accuracy / PI).powi(3) * (-log_accuracy).exp() + 2e-15,
                "{error:e} at {log_accuracy}"
            );
        }
    }
}
