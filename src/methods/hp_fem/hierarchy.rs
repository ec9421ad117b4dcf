//! Refines until the answers of two successive levels agree.
//!
//! The constants here are heuristics that set the work, and when to give up; never what is certified.

use super::{
    level::{Level, SymbolicLevel},
    mesh::CoarseMesh,
    planning::{first_plan, next_plan},
};
use crate::{methods::Problem, runtime::error::Result};

/// The most levels that one question may add.
const MAX_STEPS: usize = 7;
/// About the number of elements that make up the error of one function.
const CONTRIBUTING_ELEMENTS: f64 = 100.0;
/// The coefficients of an element are rounding noise below this squared size.
const LEAST_THRESHOLD: f64 = 1e-27;
/// The factors on the threshold that are tried in turn, until a plan fits the bounds.
const RELAXATIONS: [f64; 3] = [1.0, 1e3, f64::INFINITY];
/// The steps before the threshold follows the estimate: the first distance may be that of a level that was never meant
/// to pass.
const UNTIGHTENED_STEPS: usize = 2;
/// The least factor on the threshold in one step.
const LEAST_TIGHTENING: f64 = 1e-3;
/// A step stalls unless it brings the estimate down by this factor.
const PROGRESS: f64 = 0.5;
const MAX_STALLS: usize = 2;

/// The accuracy that a question needs.
#[derive(Clone, Copy)]
pub enum Goal {
    /// For integrals, whose error is the square of that of the solutions.
    Integral(f64),
    Pointwise(f64),
}

/// Two levels, the upper finer than the lower on every element and at every corner.
pub struct Hierarchy {
    coarse: CoarseMesh,
    lower: Option<Level>,
    upper: Level,
    /// The squared error that an element may have.
    threshold: f64,
}

impl Hierarchy {
    /// Gives nothing if the cell cannot be meshed and solved within the bounds.
    pub fn new(problem: &Problem<'_>) -> Result<Option<Self>> {
        let Some(coarse) = CoarseMesh::new(problem)? else { return Ok(None) };
        let first = SymbolicLevel::new(problem, &coarse, first_plan(problem, &coarse))?
            .and_then(|symbolic| symbolic.solve(problem));
        let Some(upper) = first else { return Ok(None) };
        let mut hierarchy = Self { coarse, lower: None, upper, threshold: problem.tolerance / CONTRIBUTING_ELEMENTS };
        hierarchy.step(problem)?;
        Ok(Some(hierarchy))
    }

    /// Adds a level, unless none fits the bounds. A plan that is too large gives way to a more modest one.
    fn step(&mut self, problem: &Problem<'_>) -> Result<bool> {
        for relaxation in RELAXATIONS {
            let Some(plan) = next_plan(problem, &self.coarse, &self.upper, self.threshold * relaxation) else { break };
            if let Some(symbolic) = SymbolicLevel::new(problem, &self.coarse, plan)? {
                self.lower = None;
                let Some(level) = symbolic.solve(problem) else { break };
                self.lower = Some(std::mem::replace(&mut self.upper, level));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The answer of the finest level, and its distance from that of the level before.
    pub fn converge<Answer>(
        &mut self,
        problem: &Problem<'_>,
        goal: Goal,
        ask: impl Fn(&Level) -> Result<Answer>,
        distance: impl Fn(&Level, &Answer, &Answer) -> f64,
    ) -> Result<(Answer, f64)> {
        let (target, power) = match goal {
            Goal::Integral(target) => (target, 1),
            Goal::Pointwise(target) => (target, 2),
        };
        let floor = self.upper.rounding;
        let mut answer = ask(&self.upper)?;
        let mut estimate = match &self.lower {
            Some(lower) => distance(&self.upper, &answer, &ask(lower)?),
            None => f64::INFINITY,
        };
        let mut stalls = 0;
        for step in 0..MAX_STEPS {
            if estimate <= target.max(floor) || stalls == MAX_STALLS {
                break;
            }
            let tightening =
                if step < UNTIGHTENED_STEPS { 1.0 } else { (target / estimate).powi(power).max(LEAST_TIGHTENING) };
            self.threshold =
                (self.threshold.min(target.powi(power) / CONTRIBUTING_ELEMENTS) * tightening).max(LEAST_THRESHOLD);
            if !self.step(problem)? {
                break;
            }
            let previous = std::mem::replace(&mut answer, ask(&self.upper)?);
            let change = distance(&self.upper, &answer, &previous);
            stalls += usize::from(change > PROGRESS * estimate);
            estimate = change;
        }
        Ok((answer, if estimate.is_nan() { f64::INFINITY } else { estimate.max(floor) }))
    }
}
