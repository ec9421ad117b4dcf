//! The answers of the conformal map. It gives one only where it can certify it, and leaves the rest to other methods.

use super::{
    general::General,
    linear::Linear,
    map::Map,
    rounds::converge,
    segments::Segments,
    tuning::{MAX_SIDES_FOR_MODES, first_for_modes},
};
use crate::{
    geometry::Anchored,
    green::Term,
    methods::{
        Answer, ErrorEstimate, Method, MethodKind, PointValues, Problem,
        Refusal::{self, Declined},
    },
    numerics::{linalg::Matrix, poly::Poly},
    runtime::limits::MAX_DEGREE,
    space::Matrices,
};

#[derive(Default)]
pub(crate) struct Conformal {
    segments: Segments,
    map: Map,
    /// Whether those two belong to the current problem.
    has_map: bool,
    linear: Linear,
    general: General,
    matrices: Matrices,
    /// That of the matrices, or why there are none. Unset until they are needed.
    estimate: Option<Result<f64, &'static str>>,
    /// Whether the modes of `linear` gave them.
    has_modes: bool,
}

impl Method for Conformal {
    fn kind(&self) -> MethodKind {
        MethodKind::Conformal
    }

    fn needs_matrices(&self) -> bool {
        false
    }

    fn reset(&mut self) {
        (self.has_map, self.estimate, self.has_modes) = (false, None, false);
        self.general.reset();
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        let estimate = self.ensure_matrices(problem)?;
        out.copy_from(&self.matrices);
        Ok(ErrorEstimate::Value(estimate))
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        self.ensure_map(problem)?;
        self.general.forms(problem, (&mut self.map, &self.segments), forms, out).map(ErrorEstimate::Value)
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        if !self.general.has_rule() {
            self.ensure_matrices(problem)?;
        }
        if self.has_modes
            && let Some(estimate) =
                self.linear.moments(problem, polys, out).filter(|&estimate| estimate <= problem.tolerance)
        {
            return Ok(ErrorEstimate::Value(estimate));
        }
        self.general.moments(problem, (&mut self.map, &self.segments), polys, out).map(ErrorEstimate::Value)
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], accuracy: f64, out: &mut PointValues) -> Answer {
        self.ensure_map(problem)?;
        self.general.evaluate(problem, (&mut self.map, &self.segments), points, accuracy, out).map(ErrorEstimate::Value)
    }
}

impl Conformal {
    fn ensure_map(&mut self, problem: &Problem<'_>) -> Result<(), Refusal> {
        if problem.domain.loops.len() > 1 {
            return Err(Declined("takes no holes"));
        }
        if !problem.traces.are_analytic() || problem.degree > MAX_DEGREE {
            return Err(Declined("takes only the traces and the sources of V_m(K)"));
        }
        if !self.has_map {
            self.segments.rebuild(problem.domain)?;
            self.map.guess(&self.segments.all)?;
            self.has_map = true;
        }
        Ok(())
    }

    /// Starts afresh, so that the matrices do not depend on what was asked before them.
    fn ensure_matrices(&mut self, problem: &Problem<'_>) -> Result<f64, Refusal> {
        let outcome = match self.estimate {
            Some(outcome) => outcome,
            None => {
                self.reset();
                match self.find_matrices(problem) {
                    Ok(estimate) => Ok(estimate),
                    Err(Declined(reason)) => Err(reason),
                    Err(failure) => return Err(failure),
                }
            }
        };
        self.estimate.insert(outcome).map_err(Declined)
    }

    fn find_matrices(&mut self, problem: &Problem<'_>) -> Result<f64, Refusal> {
        self.ensure_map(problem)?;
        let Self { segments, map, linear, general, matrices, .. } = self;
        let has_modes = segments.are_straight() && (4..=MAX_SIDES_FOR_MODES).contains(&segments.all.len());
        if problem.degree == 1 && problem.traces.are_polynomial() && has_modes {
            let round = |log_accuracy: f64, _| linear.matrices(problem, map, log_accuracy, matrices);
            match converge(problem.tolerance, first_for_modes(problem), round) {
                // The modes reach over the whole boundary, so they lose a function between two short sides to rounding.
                Err(Declined(_)) if map.log_accuracy > 0.0 => {}
                outcome => {
                    self.has_modes = outcome.is_ok();
                    return outcome;
                }
            }
        }
        general.matrices(problem, (map, segments), matrices)
    }
}
