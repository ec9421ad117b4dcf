//! The caller's functions as one problem: each is a harmonic function with its trace, plus a bubble with its Laplacian.

use super::{certification::LOWEST_CORNER_EXPONENT, exponents::Exponent, trace::Interpolant};
use crate::{
    cell::settings::Settings,
    geometry::{Domain, Param},
    methods::{ErrorEstimate, Problem},
    numerics::{linalg::prepare_thread, poly::Poly},
    runtime::error::{Result, fail},
    solver::Solver,
    space::{FunctionSet, Matrices, Traces},
};

/// The most functions that a cell may hold.
pub const MAX_FUNCTIONS: usize = 256;

/// The parts of a function that are not zero: each an index, and the size that was divided out of it.
#[derive(Clone, Copy)]
struct Parts {
    trace: Option<(usize, f64)>,
    source: Option<(usize, f64)>,
}

#[derive(Default)]
struct TraceSet {
    traces: Vec<Interpolant>,
    /// 0, 1, …: every trace may be non-zero on every edge.
    support: Vec<usize>,
    /// For each corner.
    exponents: Vec<Vec<f64>>,
}

impl Traces for TraceSet {
    fn count(&self) -> usize {
        self.traces.len()
    }

    fn support(&self, _: usize) -> &[usize] {
        &self.support
    }

    fn sample(&self, _: &Domain, side: usize, member: usize, params: &[Param], out: &mut [f64]) -> Result<()> {
        out.iter_mut().zip(params).for_each(|(value, &at)| *value = self.traces[member].value(side, at));
        Ok(())
    }

    fn singular_exponents(&self, corner: usize) -> &[f64] {
        &self.exponents[corner]
    }

    fn are_polynomial(&self) -> bool {
        self.traces.is_empty()
    }
}

#[derive(Default)]
pub(in crate::cell) struct FunctionStore {
    functions: Vec<Parts>,
    set: TraceSet,
    /// −Δ of each bubble, in local coordinates.
    sources: Vec<Poly>,
    /// With their corners.
    hints: Vec<(usize, Exponent)>,
    solver: Option<Box<Solver>>,
    /// In local units; current while `estimate` is set.
    matrices: Matrices,
    estimate: Option<ErrorEstimate>,
}

/// The solved problem of all the functions.
pub(super) struct Solution<'a> {
    pub problem: Problem<'a>,
    pub solver: &'a mut Solver,
    pub matrices: &'a Matrices,
    pub estimate: ErrorEstimate,
}

/// A function in the columns of the problem.
pub(super) struct Combination {
    /// A column and its factor, unless that part is zero.
    harmonic: Option<(usize, f64)>,
    bubble: Option<(usize, f64)>,
}

impl Combination {
    pub fn is_zero(&self) -> bool {
        self.harmonic.is_none() && self.bubble.is_none()
    }

    pub fn harmonic_part(self) -> Self {
        Self { bubble: None, ..self }
    }

    pub fn sum(&self, column: impl Fn(usize) -> f64) -> f64 {
        self.harmonic.iter().chain(&self.bubble).fold(0.0, |sum, &(index, factor)| sum + factor * column(index))
    }
}

impl FunctionStore {
    /// The geometry has changed: the functions go.
    pub fn clear(&mut self) {
        self.functions.clear();
        self.set.traces.clear();
        self.sources.clear();
        self.hints.clear();
        self.forget_results();
    }

    /// A setting has changed: the functions stay, and what was computed from them goes.
    pub fn forget_results(&mut self) {
        self.estimate = None;
    }

    /// Drops the solver, whose work a panic may have left half done.
    pub fn recover(&mut self) {
        self.solver = None;
        self.forget_results();
    }

    pub(super) fn require_room(&self) -> Result<()> {
        if self.functions.len() == MAX_FUNCTIONS {
            fail!(LimitExceeded, "a cell may hold at most {MAX_FUNCTIONS} functions; clear them first");
        }
        Ok(())
    }

    /// `source` is −Δ in local coordinates, but for the `factor`. Returns the number of the function.
    pub(super) fn push(&mut self, trace: Option<Interpolant>, source: Poly, factor: f64) -> usize {
        let size = source.terms().map(|(_, _, c)| c.abs()).fold(0.0, f64::max);
        let parts = Parts {
            trace: trace.as_ref().map(|trace| (self.set.traces.len(), trace.size)),
            source: (size >= f64::MIN_POSITIVE).then_some((self.sources.len(), size * factor)),
        };
        self.set.traces.extend(trace);
        self.sources.extend(parts.source.map(|_| source.scaled(1.0 / size)));
        self.functions.push(parts);
        self.forget_results();
        self.functions.len() - 1
    }

    pub(super) fn hint(&mut self, corner: usize, exponent: f64) {
        self.hints.push((corner, Exponent::exact(exponent)));
        self.forget_results();
    }

    pub(super) fn count(&self) -> usize {
        self.functions.len()
    }

    /// Whether there is anything to solve for.
    pub(super) fn is_trivial(&self) -> bool {
        self.set.traces.is_empty() && self.sources.is_empty()
    }

    /// Checks the argument called `name`.
    pub(super) fn combination(&self, name: &str, function: usize) -> Result<Combination> {
        let Some(parts) = self.functions.get(function) else {
            fail!(
                InvalidArgument,
                "{name} is {function}, and the cell holds {} functions; a change of geometry removes them",
                self.functions.len()
            );
        };
        let bubble = parts.source.map(|(index, factor)| (self.set.traces.len() + index, factor));
        Ok(Combination { harmonic: parts.trace, bubble })
    }

    /// The relative error that the interpolation of its trace adds to the integrals of a function.
    pub(super) fn uncertainty(&self, function: usize) -> f64 {
        let lowest = self.set.exponents.iter().flatten().copied().fold(LOWEST_CORNER_EXPONENT, f64::min);
        self.functions[function].trace.map_or(0.0, |(index, _)| self.set.traces[index].uncertainty(lowest))
    }

    fn gather_exponents(&mut self, corners: usize) {
        let mut lists = vec![Vec::new(); corners];
        for (corner, exponent) in self.hints.iter().chain(self.set.traces.iter().flat_map(|trace| &trace.exponents)) {
            exponent.merge_into(&mut lists[*corner]);
        }
        self.set.exponents = lists.iter().map(|list| list.iter().map(|exponent| exponent.value).collect()).collect();
    }

    pub(super) fn solve<'a>(&'a mut self, domain: &'a Domain, settings: &Settings) -> Result<Solution<'a>> {
        prepare_thread()?;
        if self.estimate.is_none() {
            self.gather_exponents(domain.sides.len());
            self.set.support = (0..self.set.traces.len()).collect();
        }
        let degree = self.sources.iter().map(|source| source.degree() + 2).max().unwrap_or(1);
        let problem = Problem {
            functions: FunctionSet { domain, traces: &self.set, sources: &self.sources, degree },
            tolerance: settings.tolerance,
        };
        let solver = self.solver.get_or_insert_default();
        let estimate = match self.estimate {
            Some(estimate) => estimate,
            None => {
                solver.reset(settings.choice);
                *self.estimate.insert(solver.matrices(&problem, &mut self.matrices)?.0)
            }
        };
        Ok(Solution { problem, solver, matrices: &self.matrices, estimate })
    }
}
