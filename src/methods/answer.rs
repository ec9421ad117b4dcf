//! What a method says of a question: an estimate of its error, or why it has no result.

use std::ops::{Add, Mul};

use crate::runtime::error::Error;

pub(crate) type Answer = Result<ErrorEstimate, Refusal>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ErrorEstimate {
    /// Finite, and in the measure that the question states.
    Value(f64),
    /// The caller chose the resolution, so no tolerance applies. `Method::measure_error` gives the error at a cost.
    OnRequest,
}

#[derive(Debug)]
pub(crate) enum Refusal {
    /// Another method may do. The reason follows the name of the method in a message.
    Declined(&'static str),
    /// A callback, a limit or the memory has ended the call.
    Failed(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl ErrorEstimate {
    /// That of a result which needs no solve.
    pub const EXACT: Self = Self::Value(0.0);

    /// An infinite or undefined estimate stands for no result.
    pub fn or_decline(estimate: f64, reason: &'static str) -> Answer {
        if estimate.is_finite() { Ok(Self::Value(estimate)) } else { Err(Refusal::Declined(reason)) }
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Value(estimate) => Some(estimate),
            Self::OnRequest => None,
        }
    }

    pub fn meets(self, target: f64) -> bool {
        self.value().is_none_or(|estimate| estimate <= target)
    }

    /// That of a result which has both errors.
    pub fn max(self, other: Self) -> Self {
        match (self, other) {
            (Self::Value(a), Self::Value(b)) => Self::Value(a.max(b)),
            (Self::OnRequest, known) | (known, Self::OnRequest) => known,
        }
    }
}

impl Add<f64> for ErrorEstimate {
    type Output = Self;

    fn add(self, error: f64) -> Self {
        self.value().map_or(self, |estimate| Self::Value(estimate + error))
    }
}

impl Mul<f64> for ErrorEstimate {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.value().map_or(self, |estimate| Self::Value(estimate * factor))
    }
}
