//! The form of the tabulated corner rules.

/// A generalised Gaussian rule on [0, 1], exact for t^(ν − 1) with ν in `exponents`.
pub(crate) struct PowerRule {
    pub exponents: &'static [f64],
    pub nodes: &'static [f64],
    pub weights: &'static [f64],
}
