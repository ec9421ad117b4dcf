//! Functions of the parameter that are a Chebyshev series on each of a few panels.

use std::ops::Range;

use crate::numerics::chebyshev;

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
    chebyshev::sum(&coefficients[panel.terms.clone()], chebyshev::to_unit_interval(t, panel.span))
}
