//! Asks a list of methods in turn, until one meets the target.

use crate::{
    methods::{Answer, ErrorEstimate, FORM_SLACK, Method, MethodKind, Problem, Refusal},
    runtime::error::{Result, fail},
    space::Matrices,
};

/// The estimate of an answer, and the method that gave it.
pub(crate) type Report = (ErrorEstimate, MethodKind);

/// A question for a method. It writes its own output.
pub(super) enum Query<'a> {
    /// About the method's matrices, which come with their estimate.
    OfMatrices(&'a mut dyn FnMut(&mut dyn Method, &Matrices, ErrorEstimate) -> Answer),
    Other(&'a mut dyn FnMut(&mut dyn Method) -> Answer),
}

/// A method, and what it has made of the current problem.
struct Slot {
    method: Box<dyn Method>,
    matrices: Matrices,
    /// The estimate of the matrices, or the reason why there are none. Unset until the method has met the problem.
    outcome: Option<std::result::Result<ErrorEstimate, &'static str>>,
}

impl Slot {
    fn solve(&mut self, problem: &Problem<'_>) -> Answer {
        let outcome = match self.outcome {
            Some(outcome) => outcome,
            None => match self.method.solve(problem, &mut self.matrices) {
                Ok(estimate) => Ok(estimate),
                Err(Refusal::Declined(reason)) => Err(reason),
                Err(failure) => return Err(failure),
            },
        };
        self.outcome.insert(outcome).map_err(Refusal::Declined)
    }

    /// Whether the method's matrices, if the question needs them, are near enough for it to do well.
    fn is_promising(&mut self, problem: &Problem<'_>, query: &Query<'_>) -> std::result::Result<bool, Refusal> {
        let is_free = matches!(query, Query::Other(_)) && !self.method.needs_matrices();
        Ok(is_free || self.solve(problem)?.meets(FORM_SLACK * problem.tolerance))
    }

    fn ask(&mut self, problem: &Problem<'_>, query: &mut Query<'_>) -> Answer {
        match query {
            Query::OfMatrices(query) => {
                self.solve(problem).and_then(|estimate| query(&mut *self.method, &self.matrices, estimate))
            }
            Query::Other(query) => query(&mut *self.method),
        }
    }
}

pub(super) struct MethodList {
    slots: Vec<Slot>,
}

impl MethodList {
    pub fn new(methods: Vec<Box<dyn Method>>) -> Self {
        let slot = |method| Slot { method, matrices: Matrices::default(), outcome: None };
        Self { slots: methods.into_iter().map(slot).collect() }
    }

    /// Forgets the current problem. Until the next reset, every call must pass the same problem.
    pub fn reset(&mut self) {
        for slot in &mut self.slots {
            slot.outcome = None;
            slot.method.reset();
        }
    }

    /// The matrices of a method that is cheaper than the cache, if one meets the tolerance.
    pub fn cheap_matrices(&mut self, problem: &Problem<'_>) -> Result<Option<(&Matrices, Report)>> {
        for slot in self.slots.iter_mut().filter(|slot| slot.method.is_cheaper_than_cache()) {
            match slot.solve(problem) {
                Ok(estimate) if estimate.meets(problem.tolerance) => {
                    return Ok(Some((&slot.matrices, (estimate, slot.method.kind()))));
                }
                Err(Refusal::Failed(error)) => return Err(error),
                _ => {}
            }
        }
        Ok(None)
    }

    /// Leaves in the query's output the first answer that meets `target`, or else the best one.
    ///
    /// A method that missed the matrices by far is unlikely to do better on anything else, so it waits for a second pass.
    pub fn ask(&mut self, problem: &Problem<'_>, target: f64, mut query: Query<'_>) -> Result<Report> {
        let (mut best, mut last_asked, mut last_refusal) =
            (None::<(usize, f64)>, 0, ("the list of methods", "is empty"));
        for is_first_pass in [true, false] {
            for (index, slot) in self.slots.iter_mut().enumerate() {
                let answer = match slot.is_promising(problem, &query) {
                    Ok(is_promising) if is_promising != is_first_pass => continue,
                    Ok(_) => {
                        last_asked = index;
                        slot.ask(problem, &mut query)
                    }
                    Err(Refusal::Declined(_)) if !is_first_pass => continue,
                    Err(refusal) => Err(refusal),
                };
                match answer {
                    Ok(ErrorEstimate::Value(error)) if error > target => {
                        best = best.filter(|&(_, least)| least < error).or(Some((index, error)));
                    }
                    Ok(estimate) => return Ok((estimate, slot.method.kind())),
                    Err(Refusal::Declined(reason)) => last_refusal = (slot.method.kind().name(), reason),
                    Err(Refusal::Failed(error)) => return Err(error),
                }
            }
        }
        if let Some((index, error)) = best {
            // A later method may have written over the output.
            let slot = &mut self.slots[index];
            match if index == last_asked { Ok(ErrorEstimate::Value(error)) } else { slot.ask(problem, &mut query) } {
                Ok(estimate) => return Ok((estimate, slot.method.kind())),
                Err(Refusal::Declined(reason)) => last_refusal = (slot.method.kind().name(), reason),
                Err(Refusal::Failed(error)) => return Err(error),
            }
        }
        let (method, reason) = last_refusal;
        fail!(NoResult, "no result for this cell: {method} {reason}");
    }
}

#[cfg(test)]
mod tests;
