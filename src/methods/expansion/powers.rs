//! The exponents at a corner, and how each power is kept apart from its neighbours.
//!
//! At an angle α the solution is a sum of powers w^(kπ/α), times integer powers of w next to a curve. Where two
//! exponents meet, their difference quotient passes smoothly into the logarithm that the solution then has.

use std::f64::consts::PI;

use super::{
    plan::{Branch, CornerSeries, Cut},
    tuning::exponent_penalty,
};
use crate::{
    geometry::{
        Param, Side,
        plane::{cross, length},
    },
    methods::Problem,
};

/// The largest k, and the largest integer power.
pub(super) const MAX_MULTIPLE: usize = 23;
/// Exponents that are closer than this are differenced by a series.
const CLOSE: f64 = 0.02;
/// In a wedge, where they bring no logarithm, exponents that are closer than this give one function.
const COINCIDENT: f64 = 1e-7;
/// An exponent within this of an integer, or of a multiple of π/α, counts as that: well above the rounding of angles.
pub(super) const EXPONENT_ROUNDING: f64 = 1e-9;
/// A smaller gap between exponents is rounding alone.
const ZERO_GAP: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(super) enum Formula {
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
    pub formula: Formula,
}

/// A gap of zero needs no series.
fn without_rounding(gap: f64) -> f64 {
    if gap.abs() < ZERO_GAP { 0.0 } else { gap }
}

/// Whether a side starts with the direction and the curvature with which the one before it ends.
fn continues(previous: &Side, side: &Side) -> bool {
    let [before, after] = [(previous, Param::END), (side, Param::START)].map(|(side, at)| {
        let tangent = side.offset_and_tangent(at).1;
        cross(tangent, side.acceleration(at)) / length(tangent).powi(3)
    });
    (side.angle - PI).abs() < EXPONENT_ROUNDING && (before - after).abs() <= COINCIDENT * after.abs()
}

/// Appends the powers of a corner's series, by increasing exponent.
pub(super) fn list_powers(problem: &Problem<'_>, series: &CornerSeries, powers: &mut Vec<Power>) {
    let side = &problem.domain.sides[series.corner];
    let previous = &problem.domain.sides[side.previous];
    let is_straight = side.is_straight() && previous.is_straight();
    // Two parts of one smooth curve are the conformal image of a line.
    let is_wedge = is_straight || continues(previous, side);
    let is_plain = is_straight && matches!(series.cut, Cut::Ray(_));
    let (first, order) = (powers.len(), series.order.min(MAX_MULTIPLE as f64 / 2.0));
    let mut add_family = |base: f64, trace_exponent: Option<f64>, k: usize| {
        for j in 0..order as usize + 1 {
            let exponent = k as f64 * base + j as f64;
            let n = (exponent.round() as usize).max(1);
            // In a plain wedge j > 0 serves only the anti-Laplacian, and so does a logarithm above the traces' degree.
            let is_logarithm = (exponent - n as f64).abs() < EXPONENT_ROUNDING;
            let is_minor = is_plain && trace_exponent.is_none() && problem.traces.are_polynomial();
            let penalty = if is_minor && (j > 0 || (is_logarithm && n > problem.degree)) {
                exponent_penalty::ANTI_LAPLACIAN
            } else if !is_wedge && trace_exponent.is_none() {
                exponent_penalty::CURVATURE * j as f64
            } else {
                0.0
            };
            let is_absent = is_minor && (j > 2 || (is_logarithm && n > problem.degree + 2));
            if exponent + penalty <= order && !is_absent {
                powers.push(Power { exponent, formula: Formula::Power { trace_exponent, k, j, n } });
            }
        }
    };
    let base = PI / side.angle;
    (1..=(order / base) as usize).for_each(|k| add_family(base, None, k));
    problem
        .traces
        .singular_exponents(series.corner)
        .iter()
        .for_each(|&exponent| add_family(exponent, Some(exponent), 1));
    powers[first..].sort_unstable_by(|a, b| a.exponent.total_cmp(&b.exponent));

    let (mut kept, mut repeats) = (first, 0);
    for index in first..powers.len() {
        let mut power = powers[index];
        let gap = if kept > first { power.exponent - powers[kept - 1].exponent } else { f64::INFINITY };
        repeats = if gap < CLOSE { repeats + 1 } else { 0 };
        if repeats > 0 {
            // Higher powers of the logarithm come from curvature, or from a trace in resonance.
            let has_logarithms = !is_wedge || !problem.traces.singular_exponents(series.corner).is_empty();
            if (gap < COINCIDENT && !has_logarithms)
                || power.exponent + exponent_penalty::LOGARITHM * f64::from(repeats) > order
            {
                continue;
            }
            power.formula = Formula::NearPrevious { gap: without_rounding(gap) };
        } else if let Formula::Power { n, .. } = power.formula
            && (power.exponent - n as f64).abs() < CLOSE
        {
            power.formula = Formula::NearInteger { n, gap: without_rounding(power.exponent - n as f64) };
        }
        powers[kept] = power;
        kept += 1;
    }
    powers.truncate(kept);
}

/// Appends the functions of a branch point, by increasing exponent.
pub(super) fn list_branch(branch: &Branch, powers: &mut Vec<Power>) {
    let first = powers.len();
    let logarithm = |n: usize| Power { exponent: n as f64, formula: Formula::NearInteger { n, gap: 0.0 } };
    powers.extend((0..branch.logarithms).map(logarithm));
    let (base, order) = (PI / branch.angle, branch.order.min(MAX_MULTIPLE as f64 / 2.0));
    for k in 1..=(order / base) as usize {
        // Where the branch point has logarithms it stands for a corner, whose anti-Laplacian needs j > 0.
        let most = if branch.logarithms > 1 { (order - 1.0 - k as f64 * base) as usize } else { 0 };
        for j in 0..=most.min(2) {
            let exponent = k as f64 * base + j as f64;
            let n = (exponent.round() as usize).max(1);
            let formula = match exponent - n as f64 {
                gap if gap.abs() < CLOSE => Formula::NearInteger { n, gap: without_rounding(gap) },
                _ => Formula::Power { trace_exponent: None, k, j, n },
            };
            powers.push(Power { exponent, formula });
        }
    }
    powers[first..].sort_unstable_by(|a, b| a.exponent.total_cmp(&b.exponent));
}
