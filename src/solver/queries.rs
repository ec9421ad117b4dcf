//! Every question about a problem: the cache first, where it serves, and then the methods.

use std::slice;

use super::{
    cache::{Built, Question, Search, ShapeCache},
    choice::Choice,
    list::{MethodList, Query, Report},
};
use crate::{
    geometry::{Anchored, Param},
    green::Term,
    methods::{BoundaryValues, ErrorEstimate, Method, MethodKind, PointValues, Problem},
    numerics::{linalg::Matrix, poly::Poly},
    runtime::error::{ErrorKind, Result},
    space::Matrices,
};

/// Answers questions about one problem at a time, and keeps its memory for the next.
pub(crate) struct Solver {
    choice: Choice,
    methods: MethodList,
    pub cache: ShapeCache,
    /// Stiffness and mass from the forms that were kept of the current problem.
    rough_matrices: Option<Matrices>,
    /// Whether the methods have solved it for a form, after which its matrices may cost another solve.
    has_solved_forms: bool,
}

impl Default for Solver {
    fn default() -> Self {
        let choice = Choice::default();
        Self {
            choice,
            methods: MethodList::new(choice.methods()),
            cache: ShapeCache::default(),
            rough_matrices: None,
            has_solved_forms: false,
        }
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
        self.cache.reset();
        (self.rough_matrices, self.has_solved_forms) = (None, false);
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
        self.solve_to(&self.aimed(problem), problem.tolerance, out)
    }

    fn solve_to(&mut self, aimed: &Problem<'_>, target: f64, out: &mut Matrices) -> Result<Report> {
        self.methods.ask(
            aimed,
            target,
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
        self.integrate(problem, Question::Forms(forms), out)
    }

    pub fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Result<ErrorEstimate> {
        self.integrate(problem, Question::Moments(polys), slice::from_mut(out))
    }

    fn integrate(
        &mut self,
        problem: &Problem<'_>,
        question: Question<'_>,
        out: &mut [Matrix],
    ) -> Result<ErrorEstimate> {
        let aimed = self.aimed(problem);
        if self.cache.serves(problem, self.choice) && self.methods.cheap_matrices(problem)?.is_none() {
            let has_norms =
                matches!(question, Question::Forms(_)) || self.rough_matrices.is_some() || !self.has_solved_forms;
            let is_kept = match self.cache.search(problem, self.choice, question, out)? {
                Search::Served(estimate) => return Ok(ErrorEstimate::Value(estimate)),
                Search::KeepNow if has_norms => self.keep_integrals(&aimed, problem, question),
                Search::KeepTighter(tolerance) => {
                    // Another tolerance makes it another problem for the methods.
                    self.methods.reset();
                    let outcome = self.keep_integrals(&Problem { tolerance, ..*problem }, problem, question);
                    self.methods.reset();
                    outcome
                }
                _ => Ok(false),
            };
            let is_kept = match is_kept {
                // A method may yet answer the question itself.
                Err(error) if matches!(error.kind(), ErrorKind::NoResult | ErrorKind::OutOfMemory) => false,
                outcome => outcome?,
            };
            if is_kept && let Search::Served(estimate) = self.cache.search(problem, self.choice, question, out)? {
                return Ok(ErrorEstimate::Value(estimate));
            }
        }
        self.ask(&aimed, problem, question, out)
    }

    /// Solves for the integrals with monomial weights, and says whether the cache got them.
    fn keep_integrals(&mut self, aimed: &Problem<'_>, problem: &Problem<'_>, question: Question<'_>) -> Result<bool> {
        let built = Built::new(aimed, question, &mut |question, out| self.ask(aimed, problem, question, out))?;
        let Some(built) = built else { return Ok(false) };
        let matrices = match built.matrices().or(self.rough_matrices.take()) {
            Some(matrices) => matrices,
            None => {
                let mut matrices = Matrices::default();
                self.solve_to(aimed, problem.tolerance, &mut matrices)?;
                matrices
            }
        };
        self.cache.keep_integrals(problem, self.choice, built, self.rough_matrices.insert(matrices));
        Ok(true)
    }

    /// The methods work on `aimed`, and the first to meet the tolerance of `problem` is taken.
    fn ask(
        &mut self,
        aimed: &Problem<'_>,
        problem: &Problem<'_>,
        question: Question<'_>,
        out: &mut [Matrix],
    ) -> Result<ErrorEstimate> {
        self.has_solved_forms |= matches!(question, Question::Forms(_));
        let mut query = |method: &mut dyn Method| match question {
            Question::Forms(forms) => method.forms(aimed, forms, out),
            Question::Moments(polys) => method.moments(aimed, polys, &mut out[0]),
        };
        Ok(self.methods.ask(aimed, question.target(problem.tolerance), Query::Other(&mut query))?.0)
    }

    /// The moments against the problem's own sources, which must be orthonormal. Interior moments need these before
    /// there are any matrices, so the cache keeps them too.
    pub fn source_moments(&mut self, problem: &Problem<'_>, out: &mut Matrix) -> Result<ErrorEstimate> {
        let is_kept = self.cache.serves(problem, self.choice);
        if is_kept && let Some(estimate) = self.cache.moments(problem, self.choice, out)? {
            return Ok(ErrorEstimate::Value(estimate));
        }
        let estimate =
            self.ask(&self.aimed(problem), problem, Question::Moments(problem.sources), slice::from_mut(out))?;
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
