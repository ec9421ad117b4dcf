//! Refines a rule until the estimate of a result passes.

use super::{
    certification::{CHANGE, LEAST_RISE, MOST_RELIEF},
    tuning::{LOG_ACCURACY, MAX_ROUNDS},
};
use crate::{
    methods::Refusal::{self, Declined},
    numerics::linalg::Matrix,
};

/// A finer rule takes this factor on the rise in N that would just pass, and then this much more. Chosen.
const OVERSHOOT: [f64; 2] = [1.2, 1.0];
const UNCERTIFIED: &str = "cannot certify it";

/// In the measure of the question.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    /// The part that a finer rule lowers.
    pub rule: f64,
    /// The part that a comparison of two rules may not show.
    pub floor: f64,
}

/// The estimate on one rule, and how far that moved the result of the rule before.
pub(super) struct Round {
    estimate: Estimate,
    change: Option<f64>,
    /// The part of the rule's error that the rule before may have had too.
    shared: f64,
}

impl Round {
    pub fn new<'a>(
        estimate: Estimate,
        change: Option<f64>,
        results: impl IntoIterator<Item = &'a Matrix>,
    ) -> Result<Self, Refusal> {
        let is_finite = (estimate.rule + estimate.floor).is_finite() && results.into_iter().all(Matrix::is_finite);
        is_finite.then_some(Self { estimate, change, shared: 0.0 }).ok_or(Declined(UNCERTIFIED))
    }

    pub fn with_shared(self, shared: f64) -> Self {
        Self { shared, ..self }
    }
}

/// `round` gets the N of a rule that errs by exp(−N), and whether it is the first. Its estimate is cautious, so the
/// change from the round before may lower it.
pub(super) fn converge(
    target: f64,
    first: f64,
    mut round: impl FnMut(f64, bool) -> Result<Round, Refusal>,
) -> Result<f64, Refusal> {
    let mut log_accuracy = first.clamp(LOG_ACCURACY[0], LOG_ACCURACY[1] - LEAST_RISE);
    for index in 0..MAX_ROUNDS {
        let Round { estimate: Estimate { rule, floor }, change, shared } = round(log_accuracy, index == 0)?;
        let rule = change.map_or(rule, |change| rule.min(CHANGE * change + shared.max(rule / MOST_RELIEF)));
        if rule + floor <= target {
            return Ok(rule + floor);
        }
        if !(floor < target && log_accuracy + LEAST_RISE <= LOG_ACCURACY[1]) {
            break;
        }
        // It leaves room for one more round.
        let wanted = log_accuracy + OVERSHOOT[0] * (rule / (target - floor)).ln() + OVERSHOOT[1];
        log_accuracy = wanted.min(LOG_ACCURACY[1] - LEAST_RISE).max(log_accuracy + LEAST_RISE);
    }
    Err(Declined(UNCERTIFIED))
}
