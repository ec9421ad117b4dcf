//! A function on half a side, interpolated so that it may behave like any power of the distance from the corner.
//!
//! The variable is the depth s = −log₂(distance), in which a power is an exponential. Chebyshev panels from 1 to 2,
//! 2 to 4, … 128 to 256 resolve every decaying exponential to rounding, whatever its rate.

use std::array;

use once_cell::race::OnceBox;

use super::certification::{DEGREE, LEVELS, SAMPLING_EXPONENT, TAIL_TERMS};
use crate::{
    numerics::chebyshev::{self, Extrema},
    runtime::error::Result,
};

pub(super) const POINTS: usize = DEGREE + 1;
/// The depth that stands for the corner itself.
pub(super) const DEEPEST: f64 = (1 << LEVELS) as f64;
/// Limits on refinement, which noise in the values would never let end. Chosen; what is left joins the estimate.
const MOST_PANELS: usize = 128;
const NARROWEST: f64 = 1e-11;
/// Halving divides the error of a smooth function by far more than this does. Chosen.
const STALL: f64 = 0.1;

fn extrema() -> &'static Extrema {
    static EXTREMA: OnceBox<Extrema> = OnceBox::new();
    EXTREMA.get_or_init(|| Box::new(Extrema::symmetric(DEGREE)))
}

/// A range of depths.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub top: f64,
    pub bottom: f64,
}

impl Span {
    /// The panels from the middle of a side to a corner, each cut into `refinement` equal ones.
    pub fn ladder(refinement: usize) -> impl Iterator<Item = Self> {
        let depth =
            move |k: usize| f64::from(1 << (k / refinement)) * (1.0 + (k % refinement) as f64 / refinement as f64);
        (0..LEVELS * refinement).map(move |k| Self { top: depth(k), bottom: depth(k + 1) })
    }

    /// The distances of the Chebyshev points, from the top down.
    pub fn distances(self) -> [f64; POINTS] {
        let extrema = extrema();
        array::from_fn(|k| (-self.top - 0.5 * (self.bottom - self.top) * (1.0 - extrema.point(k))).exp2())
    }
}

/// The least and the greatest of some values.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub fn around(ranges: impl Iterator<Item = Self>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        ranges.fold(empty, |all, next| Self { low: all.low.min(next.low), high: all.high.max(next.high) })
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn largest(self) -> f64 {
        self.high.max(-self.low)
    }
}

pub(super) struct Panel {
    pub span: Span,
    /// The value at the bottom. The series is of the difference from it, which keeps its digits.
    base: f64,
    coefficients: [f64; POINTS],
    /// The estimated error of the interpolant.
    pub error: f64,
    range: Range,
    /// Whether its error is noise, which halving does not lessen.
    is_noisy: bool,
}

impl Panel {
    /// Interpolates `values` at the span's `distances`.
    pub fn new(span: Span, values: &[f64]) -> Self {
        let (base, mut coefficients) = (values[DEGREE], [0.0; POINTS]);
        extrema().interpolate(|k| [values[k] - base], array::from_mut(&mut coefficients));
        let error = coefficients[POINTS - TAIL_TERMS..].iter().map(|c| c.abs()).sum();
        let range = Range::around(values.iter().map(|&value| Range { low: value, high: value }));
        Self { span, base, coefficients, error, range, is_noisy: false }
    }

    fn sample(span: Span, function: &mut dyn FnMut(f64) -> Result<f64>) -> Result<Self> {
        let mut values = span.distances();
        for value in &mut values {
            *value = function(*value)?;
        }
        Ok(Self::new(span, &values))
    }

    fn value(&self, depth: f64) -> f64 {
        let x = 1.0 - 2.0 * (depth - self.span.top) / (self.span.bottom - self.span.top);
        self.base + chebyshev::sum(&self.coefficients, x)
    }

    /// What the error adds to a product with a function that starts with this power of the distance.
    fn weighted_error(&self, exponent: f64) -> f64 {
        self.error * (exponent * (1.0 - self.span.top)).exp2()
    }
}

pub(super) struct Graded {
    /// From the middle of the side to the corner.
    pub panels: Vec<Panel>,
}

impl Graded {
    /// Samples a function of the distance on the coarsest ladder.
    pub fn sample(function: &mut dyn FnMut(f64) -> Result<f64>) -> Result<Self> {
        Ok(Self { panels: Span::ladder(1).map(|span| Panel::sample(span, function)).collect::<Result<_>>()? })
    }

    /// Halves the worst panel until all are within `target`, or the limits are reached. An error below `noise` that
    /// stays in both halves is left as it is.
    pub fn refine(&mut self, target: f64, noise: f64, function: &mut dyn FnMut(f64) -> Result<f64>) -> Result<()> {
        let urgency = |panel: &Panel| {
            let is_divisible = !panel.is_noisy && panel.span.bottom - panel.span.top > NARROWEST;
            if is_divisible { panel.weighted_error(SAMPLING_EXPONENT) } else { 0.0 }
        };
        while self.panels.len() < MOST_PANELS {
            let worst = self.panels.iter().map(urgency).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((index, _)) = worst.filter(|&(_, urgency)| urgency > target) else { break };
            let Span { top, bottom } = self.panels[index].span;
            let middle = 0.5 * (top + bottom);
            let upper = Panel::sample(Span { top, bottom: middle }, function)?;
            let lower = Panel::sample(Span { top: middle, bottom }, function)?;
            let whole = &mut self.panels[index];
            whole.is_noisy = whole.error < noise && upper.error.min(lower.error) > STALL * whole.error;
            if !whole.is_noisy {
                self.panels.splice(index..=index, [upper, lower]);
            }
        }
        Ok(())
    }

    /// The value at a depth, and the error that it may have.
    pub fn at_depth(&self, depth: f64) -> (f64, f64) {
        let index = self.panels.partition_point(|panel| panel.span.bottom <= depth).min(self.panels.len() - 1);
        let panel = &self.panels[index];
        (panel.value(depth.min(DEEPEST)), panel.error + 2.0 * f64::EPSILON * panel.range.largest())
    }

    /// Exact, for a constant within a factor of two of the values.
    pub fn subtract(&mut self, constant: f64) {
        self.panels.iter_mut().for_each(|panel| panel.base -= constant);
    }

    pub fn at_corner(&self) -> f64 {
        self.panels[self.panels.len() - 1].base
    }

    /// Of the values as they were sampled.
    pub fn range(&self) -> Range {
        Range::around(self.panels.iter().map(|panel| panel.range))
    }

    /// See [`Panel::weighted_error`].
    pub fn weighted_error(&self, exponent: f64) -> f64 {
        self.panels.iter().map(|panel| panel.weighted_error(exponent)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_power_is_resolved_without_refinement() {
        for exponent in [0.1, 2.0 / 7.0, 0.5, 1.0, 3.7, 20.0] {
            let graded = Graded::sample(&mut |distance| Ok(distance.powf(exponent))).unwrap();
            for depth in (0..400).map(|k| 1.013_f64.powi(k)) {
                assert!((graded.at_depth(depth).0 - (-exponent * depth).exp2()).abs() < 1e-15, "{exponent} at {depth}");
            }
        }
    }
}
