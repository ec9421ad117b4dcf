//! The exponents at a corner, and how each power is kept apart from its neighbours.
//!
//! At an angle α the solution is a sum of powers w^(kπ/α), times integer powers of w next to a curve. Where two
//! exponents meet, their difference quotient passes smoothly into the logarithm that the solution then has.

use std::f64::consts::PI;

use super::plan::{Branch, Cut, Fan};
use crate::methods::Problem;

/// The largest k, and the largest integer power.
pub(super) const MAX_MULTIPLE: usize = 23;
/// Exponents that are closer than this are differenced by a series.
const CLOSE: f64 = 0.02;

#[derive(Clone, Copy)]
pub(super) enum Recipe {
    /// w^(k·base + j) − wⁿ, with n the nearest positive integer. The base is π/α, or else the exponent of a trace.
    Power { trace_exponent: Option<f64>, k: usize, j: usize, n: usize },
    /// wⁿ (w^gap − 1)/gap.
    NearInteger { n: usize, gap: f64 },
    /// The function before this one, times (w^gap − 1)/gap.
    NearPrevious { gap: f64 },
}

#[derive(Clone, Copy)]
pub(super) struct Power {
    pub exponent: f64,
    pub recipe: Recipe,
}

/// A gap of zero needs no series.
fn without_rounding(gap: f64) -> f64 {
    if gap.abs() < 1e-13 { 0.0 } else { gap }
}

/// Appends the powers of a fan, by increasing exponent.
pub(super) fn list_powers(problem: &Problem<'_>, fan: &Fan, powers: &mut Vec<Power>) {
    let side = &problem.domain.sides[fan.corner];
    let is_wedge = side.is_straight() && problem.domain.sides[side.previous].is_straight();
    let is_plain = is_wedge && matches!(fan.cut, Cut::Ray(_));
    let (first, order) = (powers.len(), fan.order.min(MAX_MULTIPLE as f64 / 2.0));
    let mut add_family = |base: f64, trace_exponent: Option<f64>, k: usize| {
        for j in 0..order as usize + 1 {
            let exponent = k as f64 * base + j as f64;
            let n = (exponent.round() as usize).max(1);
            // In a plain wedge j > 0 serves only the anti-Laplacian, and so does a logarithm above the traces' degree.
            let is_logarithm = (exponent - n as f64).abs() < 1e-9;
            let is_minor = is_plain && trace_exponent.is_none() && problem.traces.are_polynomial();
            let handicap = if is_minor && (j > 0 || (is_logarithm && n > problem.degree)) {
                2.25
            } else if !is_wedge && trace_exponent.is_none() {
                0.7 * j as f64
            } else {
                0.0
            };
            let is_absent = is_minor && (j > 2 || (is_logarithm && n > problem.degree + 2));
            if exponent + handicap <= order && !is_absent {
                powers.push(Power { exponent, recipe: Recipe::Power { trace_exponent, k, j, n } });
            }
        }
    };
    let base = PI / side.angle;
    (1..=(order / base) as usize).for_each(|k| add_family(base, None, k));
    problem.traces.singular_exponents(fan.corner).iter().for_each(|&exponent| add_family(exponent, Some(exponent), 1));
    powers[first..].sort_unstable_by(|a, b| a.exponent.total_cmp(&b.exponent));

    let (mut kept, mut repeats) = (first, 0);
    for index in first..powers.len() {
        let mut power = powers[index];
        let gap = if kept > first { power.exponent - powers[kept - 1].exponent } else { f64::INFINITY };
        repeats = if gap < CLOSE { repeats + 1 } else { 0 };
        if repeats > 0 {
            // Higher powers of the logarithm come from curvature, or from a trace in resonance.
            let has_logarithms = !is_wedge || !problem.traces.singular_exponents(fan.corner).is_empty();
            if (gap < 1e-7 && !has_logarithms) || power.exponent + 0.5 * f64::from(repeats) > order {
                continue;
            }
            power.recipe = Recipe::NearPrevious { gap: without_rounding(gap) };
        } else if let Recipe::Power { n, .. } = power.recipe
            && (power.exponent - n as f64).abs() < CLOSE
        {
            power.recipe = Recipe::NearInteger { n, gap: without_rounding(power.exponent - n as f64) };
        }
        powers[kept] = power;
        kept += 1;
    }
    powers.truncate(kept);
}

/// Appends the functions of a branch point, by increasing exponent.
pub(super) fn list_branch(branch: &Branch, powers: &mut Vec<Power>) {
    let first = powers.len();
    let logarithm = |n: usize| Power { exponent: n as f64, recipe: Recipe::NearInteger { n, gap: 0.0 } };
    powers.extend((0..branch.logarithms).map(logarithm));
    let (base, order) = (PI / branch.angle, branch.order.min(MAX_MULTIPLE as f64 / 2.0));
    for k in 1..=(order / base) as usize {
        // Where the branch point has logarithms it stands for a corner, whose anti-Laplacian needs j > 0.
        let most = if branch.logarithms > 1 { (order - 1.0 - k as f64 * base) as usize } else { 0 };
        for j in 0..=most.min(2) {
            let exponent = k as f64 * base + j as f64;
            let n = (exponent.round() as usize).max(1);
            let recipe = match exponent - n as f64 {
                gap if gap.abs() < CLOSE => Recipe::NearInteger { n, gap: without_rounding(gap) },
                _ => Recipe::Power { trace_exponent: None, k, j, n },
            };
            powers.push(Power { exponent, recipe });
        }
    }
    powers[first..].sort_unstable_by(|a, b| a.exponent.total_cmp(&b.exponent));
}
