//! Logarithms and exponentials of whole arrays, in place, and only to the digits that are needed.
//!
//! An array is a whole number of registers. Several go through a series together, since each step waits for the one
//! before.

use std::f64::consts::LN_2;

use pulp::Simd;

use super::{
    Lanes,
    elementary::{EXP_TERMS, LN_TERMS},
    kernel,
};

const TOGETHER: usize = 4;
/// An error of exp(−`ALL_DIGITS`) is below rounding.
pub(crate) const ALL_DIGITS: f64 = 40.0;
/// An error of exp(−a) takes a/gain + extra terms, rounded down. Fitted; the test below checks a from 2 to 40.
const LN_GAIN: f64 = 3.7;
const LN_EXTRA_TERMS: f64 = 0.5;
const EXP_GAIN: f64 = 3.0;
const EXP_EXTRA_TERMS: f64 = 2.85;

#[inline(always)]
fn series<S: Simd, const N: usize>(arguments: [Lanes<S>; N], terms: &[f64]) -> [Lanes<S>; N] {
    let (last, terms) = (terms[terms.len() - 1], &terms[..terms.len() - 1]);
    let mut sums = [arguments[0].constant(last); N];
    for &term in terms.iter().rev() {
        for k in 0..N {
            sums[k] = sums[k].mul_add(arguments[k], arguments[k].constant(term));
        }
    }
    sums
}

#[inline(always)]
fn ln<S: Simd, const N: usize>(simd: S, values: &mut [f64], terms: &[f64]) {
    let [mut ratios, mut squares, mut exponents] = [[Lanes::splat(simd, 0.0); N]; 3];
    for k in 0..N {
        [ratios[k], exponents[k]] = Lanes::load(simd, values, k * S::F64_LANES).reduce_for_ln();
        squares[k] = ratios[k] * ratios[k];
    }
    let sums = series(squares, terms);
    for k in 0..N {
        (ratios[k] + ratios[k]).mul_add(sums[k], exponents[k] * LN_2).store(values, k * S::F64_LANES);
    }
}

#[inline(always)]
fn exp<S: Simd, const N: usize>(simd: S, values: &mut [f64], terms: &[f64]) {
    let [mut rests, mut powers] = [[Lanes::splat(simd, 0.0); N]; 2];
    for k in 0..N {
        [rests[k], powers[k]] = Lanes::load(simd, values, k * S::F64_LANES).reduce_for_exp();
    }
    let sums = series(rests, terms);
    for k in 0..N {
        (sums[k] * powers[k]).store(values, k * S::F64_LANES);
    }
}

kernel! {
    /// To an absolute error of exp(−`log_accuracy`).
    pub(crate) fn logarithms<S>(simd, values: &mut [f64], log_accuracy: f64) {
        let terms = &LN_TERMS[..((log_accuracy / LN_GAIN + LN_EXTRA_TERMS) as usize).clamp(1, LN_TERMS.len())];
        let mut groups = values.chunks_exact_mut(TOGETHER * S::F64_LANES);
        for group in &mut groups {
            ln::<S, TOGETHER>(simd, group, terms);
        }
        for register in groups.into_remainder().chunks_exact_mut(S::F64_LANES) {
            ln::<S, 1>(simd, register, terms);
        }
    }
}

kernel! {
    /// To a relative error of exp(−`log_accuracy`).
    pub(crate) fn exponentials<S>(simd, values: &mut [f64], log_accuracy: f64) {
        let terms = &EXP_TERMS[..((log_accuracy / EXP_GAIN + EXP_EXTRA_TERMS) as usize).min(EXP_TERMS.len())];
        let mut groups = values.chunks_exact_mut(TOGETHER * S::F64_LANES);
        for group in &mut groups {
            exp::<S, TOGETHER>(simd, group, terms);
        }
        for register in groups.into_remainder().chunks_exact_mut(S::F64_LANES) {
            exp::<S, 1>(simd, register, terms);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_has_the_digits_that_are_asked_for() {
        let arguments: Vec<f64> = (0..1000).map(|k| 0.25 + 0.004 * f64::from(k)).collect();
        for log_accuracy in (8..=160).map(|k| 0.25 * f64::from(k)) {
            let (mut logs, mut powers) = (arguments.clone(), arguments.clone());
            logarithms(&mut logs, log_accuracy);
            exponentials(&mut powers, log_accuracy);
            let allowed = (-log_accuracy).exp() + 2.0 * f64::EPSILON;
            for ((x, log), power) in arguments.iter().zip(logs).zip(powers) {
                assert!((log - x.ln()).abs() <= allowed, "ln {x} to {log_accuracy}");
                assert!((power / x.exp() - 1.0).abs() <= allowed, "exp {x} to {log_accuracy}");
            }
        }
    }
}
