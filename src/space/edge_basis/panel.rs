//! Functions of the parameter that are a Chebyshev series on each of a few panels.

use std::ops::Range;

/// An interval of the parameter on which the traces are analytic.
#[derive(Clone)]
pub(super) struct Panel {
    pub span: [f64; 2],
    /// Where its coefficients are among those of a function.
    pub terms: Range<usize>,
}

/// The value of the function with these coefficients.
pub(super) fn evaluate(panels: &[Panel], coefficients: &[f64], t: f64) -> f64 {
    let panel = &panels[panels.partition_point(|panel| panel.span[0] <= t).saturating_sub(1)];
    let x = ((t - panel.span[0]) - (panel.span[1] - t)) / (panel.span[1] - panel.span[0]);
    let terms = &coefficients[panel.terms.clone()];
    let (last, before) = terms[1..].iter().rfold((0.0, 0.0), |(last, before), c| (2.0 * x * last + (c - before), last));
    terms[0] + x * last - before
}
