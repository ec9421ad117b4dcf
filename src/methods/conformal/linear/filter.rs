//! The correction that turns the running sums of the trapezoidal rule into running integrals.
//!
//! The integral up to node i is the sum before it, half its own term, and Σ γ_k (f_{i−k} − f_{i+k}). For a wave of θ
//! radians a step that is exact if 2 Σ γ_k sin kθ = 1/θ − cot(θ/2)/2. The integrals only enter further sums, where such
//! a wave counts as exp(−θ·log_accuracy/π), so a few γ_k, fitted with that weight, give all the digits. Unlike those of a
//! sinc interpolant they are local, so the integrand may grow without bound at the far end.

use std::{f64::consts::PI, sync::OnceLock};

use num_complex::Complex64;
use pulp::Simd;

use super::super::grid::{GROUP, step};
use crate::numerics::linalg::{Factorisation, LeastSquares, Matrix};

/// Each tap is worth this many log_accuracy.
const LOG_ACCURACY_PER_TAP: f64 = 2.0;
const MAX_TAPS: usize = 21;
/// The fit takes this many waves, and this many exponentials.
const WAVES: usize = 48;
const EXPONENTIALS: usize = 16;

/// The γ_k for a rule of so many log_accuracy.
pub(super) fn taps(log_accuracy: f64) -> &'static [f64] {
    static FILTERS: OnceLock<Vec<Vec<f64>>> = OnceLock::new();
    let count = ((log_accuracy / LOG_ACCURACY_PER_TAP).round() as usize).clamp(1, MAX_TAPS);
    &FILTERS.get_or_init(|| (1..=MAX_TAPS).map(fit).collect())[count - 1]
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
pub(super) fn correct<S: Simd>(simd: S, taps: &[f64], values: &[f64], out: &mut [f64]) {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// t = 1/(1 + exp(−σ)) has its poles where a side has its prevertices, and ∫ t² dt is a third.
    /// The poles are fourfold, so the rule itself errs by about (log_accuracy/π)³ exp(−log_accuracy).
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
