//! The modes on [0, 1], which are 1 − t, t and then P_k − P_{k−2}, and the traces in terms of them.

use crate::{
    geometry::Param,
    methods::Problem,
    numerics::{
        gauss::gauss_legendre,
        legendre::{significant_terms, transform},
        linalg::{Matrix, multiply},
    },
    runtime::error::Result,
};

/// The size of a trace is taken from this many points of its whole side. Chosen.
const SIZE_POINTS: usize = 5;
/// A trace has about this many times the rounding of one operation. Chosen.
const TRACE_ROUNDINGS: f64 = 4.0;
/// The usual rounding in a term of its series. Chosen.
const NOISE: f64 = 8.0 * f64::EPSILON;

/// The value and the slope of each mode. The values keep their digits near both ends.
pub(super) fn modes(at: Param) -> impl Iterator<Item = [f64; 2]> {
    let (t, rest, x) = (at.t(), at.reversed().t(), 2.0 * at.minus(0.5));
    let inner = (2..).scan((1.0, x, 1.0), move |(before, legendre, slope), k: i32| {
        let k = f64::from(k);
        let mode = [-4.0 * t * rest * *slope * (2.0 * k - 1.0) / (k * (k - 1.0)), (4.0 * k - 2.0) * *legendre];
        *slope = x * *slope + k * *legendre;
        (*before, *legendre) = (*legendre, ((2.0 * k - 1.0) * x * *legendre - (k - 1.0) * *before) / k);
        Some(mode)
    });
    [[rest, -1.0], [t, 1.0]].into_iter().chain(inner)
}

/// Across a band the first mode is 1, so that equal traces have no slope at all.
pub(super) fn modes_across(at: Param) -> impl Iterator<Item = [f64; 2]> {
    [[1.0, 0.0]].into_iter().chain(modes(at).skip(1))
}

/// The `count` Gauss points, and then both ends.
pub(super) fn places(count: usize) -> impl Iterator<Item = Param> {
    gauss_legendre(count).nodes.iter().map(|&t| Param::new(t)).chain([Param::START, Param::END])
}

/// The traces on a piece of a side.
#[derive(Default)]
pub(super) struct TraceFit {
    /// A row for each mode and a column for each member of the edge's support.
    pub coefficients: Matrix,
    /// For each member, the error of the fit and the largest value seen on the side.
    pub errors: Vec<f64>,
    pub peaks: Vec<f64>,
    params: Vec<Param>,
    values: Matrix,
    samples: Matrix,
    series: Matrix,
}

impl TraceFit {
    /// From the side's parameters at [`places`]. Returns whether those resolve the traces.
    pub fn rebuild(&mut self, problem: &Problem<'_>, side: usize, params: impl Iterator<Item = Param>) -> Result<bool> {
        self.params.clear();
        self.params.extend(params);
        let count = self.params.len() - 2;
        self.params.extend(places(SIZE_POINTS));
        let members = problem.traces.support(problem.domain.sides[side].edge).len();
        self.values.reshape(self.params.len(), members);
        self.samples.reshape(count, members);
        self.peaks.clear();
        for member in 0..members {
            problem.traces.sample(problem.domain, side, member, &self.params, self.values.col_mut(member))?;
            let values = self.values.col(member);
            // Only the variation meets the rounding of the transform.
            self.samples.col_mut(member).iter_mut().zip(values).for_each(|(out, value)| *out = value - values[count]);
            self.peaks.push(values.iter().fold(0.0, |peak, value| value.abs().max(peak)));
        }
        multiply(&mut self.series, transform(count), &self.samples);
        let terms_of = |member: usize| significant_terms(self.series.col(member), TRACE_ROUNDINGS * self.peaks[member]);
        let terms = (0..members).map(terms_of).fold(2, usize::max);
        if terms + 2 > count {
            return Ok(false);
        }
        // The next two terms may still be more than noise.
        let is_more =
            |&k: &usize| (0..members).any(|member| self.series[(k, member)].abs() > NOISE * self.peaks[member]);
        let terms = (terms..(terms + 2).min(count - 2)).rfind(is_more).map_or(terms, |last| last + 1);
        self.coefficients.reshape(terms, members);
        self.errors.clear();
        for member in 0..members {
            let (series, out) = (self.series.col(member), self.coefficients.col_mut(member));
            out[..2].copy_from_slice(&self.values.col(member)[count..count + 2]);
            for k in (2..terms).rev() {
                out[k] = series[k] + out.get(k + 2).unwrap_or(&0.0);
            }
            let size: f64 = out.iter().map(|c| c.abs()).sum();
            // A trace is a product with a factor for each other member, and each wall rounds those in its own way.
            let rounding = members.saturating_sub(1).max(1) as f64 * f64::EPSILON * size;
            self.errors.push(series[terms].abs() + series[terms + 1].abs() + rounding);
        }
        Ok(true)
    }
}
