//! Every question about a problem: the cache first, where it serves, and then the methods.

use super::{
    cache::ShapeCache,
    choice::Choice,
    list::{MethodList, Query, Report},
};
use crate::{
    geometry::{Anchored, Param},
    green::Term,
    methods::{BoundaryValues, ErrorEstimate, FORM_SLACK, MethodKind, PointValues, Problem},
    numerics::{linalg::Matrix, poly::Poly},
    runtime::error::Result,
    space::Matrices,
};

/// Answers questions about one problem at a time, and keeps its memory for the next.
pub(crate) struct Solver {
    choice: Choice,
    methods: MethodList,
    pub cache: ShapeCache,
}

impl Default for Solver {
    fn default() -> Self {
        let choice = Choice::default();
        Self { choice, methods: MethodList::new(choice.methods()), cache: ShapeCache::default() }
    }
}

impl Solver {
    /// Drops the methods, whose work a panic may have left half done. The cache holds finished work alone.
    pub fn recover(&mut self) {
        self.methods = MethodList::new(self.choice.methods());
    }

    /// Forgets the current problem. Until the next reset, every call must pass the same problem.
    pub fn reset(&mut self, choice: Choice) {
        if std::mem::replace(&mut self.choice, choice) != choice {
            self.methods = MethodList::new(choice.methods());
        }
        self.methods.reset();
    }

    /// The problem with the tolerance that the methods must meet.
    fn aimed<'a>(&self, problem: &Problem<'a>) -> Problem<'a> {
        let is_kept = self.cache.serves(problem, self.choice);
        Problem { tolerance: if is_kept { ShapeCache::aim(problem) } else { problem.tolerance }, ..*problem }
    }

    pub fn matrices(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Result<Report> {
        if let Some((matrices, report)) = self.methods.cheap_matrices(problem)? {
            out.copy_from(matrices);
            return Ok(report);
        }
        if !self.cache.serves(problem, self.choice) {
            return self.solve(problem, out);
        }
        if let Some(estimate) = self.cache.matrices(problem, self.choice, out)? {
            return Ok((ErrorEstimate::Value(estimate), MethodKind::Cached));
        }
        let report = self.solve(problem, out)?;
        if let Some(estimate) = report.0.value() {
            self.cache.keep(problem, self.choice, (out, None), estimate);
        }
        Ok(report)
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Result<Report> {
        self.methods.ask(
            &self.aimed(problem),
            problem.tolerance,
            Query::OfMatrices(&mut |_, matrices, estimate| {
                out.copy_from(matrices);
                Ok(estimate)
            }),
        )
    }

    /// The error of matrices whose estimate is on request. It costs a second solve.
    pub fn measure_error(&mut self, problem: &Problem<'_>) -> Result<f64> {
        let (measured, _) = self.methods.ask(
            problem,
            f64::INFINITY,
            Query::OfMatrices(&mut |method, matrices, _| method.measure_error(problem, matrices)),
        )?;
        Ok(measured.value().unwrap_or(f64::INFINITY))
    }

    pub fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Result<ErrorEstimate> {
        let (aimed, target) = (&self.aimed(problem), FORM_SLACK * problem.tolerance);
        Ok(self.methods.ask(aimed, target, Query::Other(&mut |method| method.forms(aimed, forms, out)))?.0)
    }

    pub fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Result<ErrorEstimate> {
        let aimed = &self.aimed(problem);
        Ok(self.methods.ask(aimed, problem.tolerance, Query::Other(&mut |method| method.moments(aimed, polys, out)))?.0)
    }

    /// The moments against the problem's own sources, which must be orthonormal. Interior moments need these before
    /// there are any matrices, so the cache keeps them too.
    pub fn source_moments(&mut self, problem: &Problem<'_>, out: &mut Matrix) -> Result<ErrorEstimate> {
        let is_kept = self.cache.serves(problem, self.choice);
        if is_kept && let Some(estimate) = self.cache.moments(problem, self.choice, out)? {
            return Ok(ErrorEstimate::Value(estimate));
        }
        let estimate = self.moments(problem, problem.sources, out)?;
        if is_kept && let Some(estimate) = estimate.value() {
            let mut matrices = Matrices::default();
            self.solve(problem, &mut matrices)?;
            self.cache.keep(problem, self.choice, (&matrices, Some(out)), estimate);
        }
        Ok(estimate)
    }

    pub fn evaluate(
        &mut self,
        problem: &Problem<'_>,
        points: &[Anchored],
        accuracy: f64,
        out: &mut PointValues,
    ) -> Result<ErrorEstimate> {
        let aimed = &self.aimed(problem);
        Ok(self
            .methods
            .ask(aimed, accuracy, Query::Other(&mut |method| method.evaluate(aimed, points, accuracy, out)))?
            .0)
    }

    pub fn on_boundary(
        &mut self,
        problem: &Problem<'_>,
        points: &[(usize, Param)],
        accuracy: f64,
        out: &mut BoundaryValues,
    ) -> Result<ErrorEstimate> {
        let aimed = &self.aimed(problem);
        Ok(self
            .methods
            .ask(aimed, accuracy, Query::Other(&mut |method| method.on_boundary(aimed, points, accuracy, out)))?
            .0)
    }
}
