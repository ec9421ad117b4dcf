//! The weights that extend the trapezoidal rule to running integrals and to a logarithmic kernel.
//!
//! They integrate the sinc interpolant. Its error has half the digits of the rule's, but alternates from node to node,
//! so any later sum against a smooth function has them all again.

use std::{f64::consts::PI, sync::OnceLock};

use crate::numerics::gauss::gauss_legendre;

/// The most nodes of a rule.
pub(crate) const MAX_NODES: usize = 640;
const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// Each table has the entry for nodes i and j at `MAX_NODES` + i − j.
pub(crate) struct SincWeights {
    /// The share of weight j in the integral up to node i, less a half: Si(π(i − j))/π.
    running: Vec<f64>,
    /// The factor on the distance inside its logarithm, exp(−Ci(π|i − j|)); for i = j, that on the spacing.
    logarithmic: Vec<f64>,
}

impl SincWeights {
    pub fn get() -> &'static Self {
        static WEIGHTS: OnceLock<SincWeights> = OnceLock::new();
        WEIGHTS.get_or_init(Self::new)
    }

    fn new() -> Self {
        let (mut running, mut logarithmic) = (vec![0.0; 2 * MAX_NODES], vec![0.0; 2 * MAX_NODES]);
        // Ci(x) = γ + ln x + ∫ (cos t − 1)/t dt.
        let (mut sine, mut cosine) = (0.0, EULER_GAMMA + PI.ln());
        logarithmic[MAX_NODES] = (-cosine).exp();
        for k in 0..MAX_NODES - 1 {
            let (sign, pole) = (if k % 2 == 0 { 1.0 } else { -1.0 }, f64::from(k == 0));
            for (t, weight) in gauss_legendre(16).iter() {
                let (sin, cos) = (PI * t).sin_cos();
                sine += weight * sign * sin / (k as f64 + t);
                cosine += weight * (sign * cos - pole) / (k as f64 + t);
            }
            (running[MAX_NODES + k + 1], running[MAX_NODES - k - 1]) = (sine / PI, -sine / PI);
            (logarithmic[MAX_NODES + k + 1], logarithmic[MAX_NODES - k - 1]) = ((-cosine).exp(), (-cosine).exp());
        }
        Self { running, logarithmic }
    }

    /// For node j, at the nodes i from 0 on.
    #[inline(always)]
    pub fn running(&self, j: usize) -> &[f64] {
        &self.running[MAX_NODES - j..]
    }

    #[inline(always)]
    pub fn logarithmic(&self, j: usize) -> &[f64] {
        &self.logarithmic[MAX_NODES - j..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaussian_has_its_running_integral_and_its_potential() {
        let (weights, step, middle) = (SincWeights::get(), 0.2, 40);
        let mass = |j: usize| step * (-((j as f64 - middle as f64) * step).powi(2)).exp() / PI.sqrt();
        // erf(1)/2, and ∫ ln|x| exp(−x²) dx/√π = −γ/2 − ln 2.
        let running: f64 = (0..2 * middle).map(|j| mass(j) * weights.running(j)[middle + 5]).sum();
        assert!((running - 0.421_350_396_474_857_4).abs() < 1e-15);
        let kernel = |j: usize| (step * j.abs_diff(middle).max(1) as f64 * weights.logarithmic(j)[middle]).ln();
        let potential: f64 = (0..2 * middle).map(|j| mass(j) * kernel(j)).sum();
        assert!((potential + 0.5 * EULER_GAMMA + 2.0_f64.ln()).abs() < 1e-15);
    }
}
