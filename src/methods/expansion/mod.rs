//! The expansion: each harmonic function as the real part of a sum of polynomials, corner powers and poles.
//!
//! The sum is fitted to the trace, and the forms are corrected by the residual, so their error is the square of the
//! fit's. The residual also gives the estimate, and shows where to add functions.

mod between;
mod certification;
mod enrich;
mod estimate;
mod fit;
mod fitters;
mod functions;
mod gauge;
mod kernels;
mod plan;
mod points;
mod polyline;
mod powers;
mod precision;
mod quadrature;
mod queries;
mod scattering;
mod system;
#[cfg(test)]
mod tests;
mod tuning;
mod whole;

use certification::{margin, safety};
use estimate::{Estimate, Estimator, worse};
use fit::Fit;
use fitters::Fitters;
use plan::Plan;
use precision::Precision;
use tuning::{ADDED_RULE_DIGITS, LEAST_DIGITS, LOWER_RESIDUAL, SPARE_DIGITS, ridge, share, stopping};

use crate::{
    green::{CauchyData, Potentials},
    methods::{FORM_SLACK, Problem, Refusal},
    runtime::error::Result,
    space::Matrices,
};

type Outcome<T> = std::result::Result<T, Refusal>;

const NO_FIT: &str = "found no fit within its limits; split the cell, or lower the degree";

/// How far the work on a problem has come.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    New,
    /// There is a fit for some question, but the matrices are still to solve.
    Fitted,
    Solved,
    /// The matrices missed by far, so other questions take the fit as it is.
    Missed,
    Failed,
}

/// What the rounds aim at.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Matrices,
    /// The relative error of each function, in energy and in L².
    Norms,
    /// The largest relative error of any value.
    Values,
}

#[derive(Default)]
pub(crate) struct Expansion {
    stage: Stage,
    plan: Plan,
    /// Zero until a plan has been chosen for the problem.
    planned_digits: f64,
    precision: Precision,
    fit: Fit,
    fitters: Fitters,
    estimator: Estimator,
    /// The matrices of the current fit, before and after their corrections.
    raw: Matrices,
    current: Matrices,
    /// The estimate of `current`; none if the fit is not that of the plan and the precision.
    estimate: Option<Estimate>,
    /// The matrices of the round before, if that had the same functions on a coarser rule.
    coarser: Matrices,
    has_coarser: bool,
    /// Whether the fit is the first for its plan, whose nodes are known to suit it.
    is_first: bool,
    /// The matrices with the smallest estimate so far.
    best: (Matrices, f64),
    /// The dual solutions of a question, and the norms of its polynomials.
    duals: CauchyData,
    sizes: Vec<f64>,
    /// The multiplications that are left for the current question.
    budget: f64,
    /// Whether there is no fallback to turn to.
    is_last_resort: bool,
}

impl Expansion {
    /// It then tries for longer.
    pub fn as_last_resort() -> Self {
        Self { is_last_resort: true, ..Self::default() }
    }

    /// Chooses functions afresh, unless they were chosen for about as many digits.
    fn plan_for(&mut self, problem: &Problem<'_>, digits: f64) {
        let digits = digits.max(LEAST_DIGITS);
        if digits > self.planned_digits + SPARE_DIGITS || self.planned_digits == 0.0 {
            self.planned_digits = digits;
            let digits = digits + tuning::digits_for_unequal_holes(problem.domain);
            self.plan.choose(problem, digits);
            self.plan_changed();
            self.is_first = problem.traces.are_polynomial();
            self.precision.aim_at(problem, digits);
        }
    }

    fn plan_changed(&mut self) {
        (self.estimate, self.has_coarser, self.is_first) = (None, false, false);
        self.precision.refinements = 0;
    }

    /// Keeps the functions and takes a finer rule.
    fn refine_rule(&mut self) {
        self.coarser.copy_from(&self.current);
        (self.estimate, self.has_coarser, self.is_first) = (None, true, false);
        self.precision.refine();
    }

    /// Fits the plan, if that is still to do. Returns the estimate of the matrices.
    fn round(&mut self, problem: &Problem<'_>) -> Result<Option<Estimate>> {
        if self.estimate.is_none()
            && self.fitters.sample(problem, (&self.plan, self.precision), self.budget, &mut self.fit)?
            && self.fitters.solve(problem, &mut self.fit, self.has_coarser, [&mut self.raw, &mut self.current])
        {
            self.budget -= if self.has_coarser { 0.0 } else { self.fitters.work(problem, &self.fit) };
            let mut estimate = self.estimator.of_matrices(problem, &self.fit, &self.raw, &self.current);
            if self.has_coarser {
                let distance = self.current.distance(&self.coarser, problem.domain.area);
                estimate.quadrature = worse(estimate.quadrature, margin::TWO_RULES * distance);
            }
            self.estimate = Some(estimate);
        }
        Ok(self.estimate)
    }

    /// The factor on the quadrature and rounding errors of the current fit.
    fn safety_factor(&self, problem: &Problem<'_>) -> f64 {
        let [long, short] = problem.domain.variances;
        let is_well_shaped = long < safety::WELL_SHAPED_VARIANCE_RATIO * short;
        match (self.has_coarser, self.is_first && is_well_shaped, self.plan.polyline.is_convex && is_well_shaped) {
            (true, ..) => safety::TWO_RULES,
            (_, true, _) if problem.degree == 1 => safety::FIRST_LINEAR_FIT,
            (_, true, _) => safety::FIRST_FIT,
            (.., true) => safety::CONVEX,
            _ => safety::OTHERWISE,
        }
    }

    /// Enriches until the goal meets `target`, or progress or the budget ends. Returns the estimate of the last fit.
    fn refine(&mut self, problem: &Problem<'_>, goal: Goal, target: f64) -> Result<f64> {
        let (mut least, mut stalls) = (f64::INFINITY, 0);
        self.budget = self.whole_budget(problem);
        // The mass loses the square of the aspect ratio to cancellation, whatever the functions.
        let [long, short] = problem.domain.variances;
        let is_too_thin = stopping::CANCELLATION * long > target * short;
        for round in 1.. {
            let Some(mut estimate) = self.round(problem)? else { break };
            match goal {
                Goal::Matrices => {}
                Goal::Norms => estimate.approximation = margin::NORMS * self.estimator.relative_error(&self.fit),
                Goal::Values => {
                    let approximation = self.error_of_values(problem, target)?;
                    estimate = Estimate { approximation, quadrature: 0.0, rounding: 0.0 };
                }
            }
            let total = estimate.total(self.safety_factor(problem));
            if self.stage == Stage::New && total < self.best.1 {
                self.best.0.copy_from(&self.current);
                self.best.1 = total;
            }
            let needs_functions = estimate.approximation.max(estimate.rounding) > share::PART * target
                && estimate.total(1.0) > share::SUM * target;
            stalls = if estimate.total(1.0) < stopping::PROGRESS * least || !(needs_functions || self.has_coarser) {
                0
            } else {
                stalls + 1
            };
            least = least.min(estimate.total(1.0));
            let is_out_of_reach = total.is_infinite()
                || self.stage == Stage::Missed
                || (needs_functions && is_too_thin)
                || estimate.rounding > stopping::INCURABLE_ROUNDING * self.budget_factor() * target;
            if total <= target || is_out_of_reach || stalls > stopping::MAX_STALLS || round == stopping::MAX_ROUNDS {
                return Ok(total);
            }
            if needs_functions {
                self.enrich(problem, goal, estimate, target);
            } else {
                self.refine_rule();
            }
        }
        Ok(f64::INFINITY)
    }

    /// A fit that passes at its nodes is tried between them. If it fails there alone, the next one gets more nodes.
    fn error_of_values(&mut self, problem: &Problem<'_>, target: f64) -> Result<f64> {
        let at_nodes = self.estimator.pointwise_error(problem, &self.fit, self.fitters.current());
        if at_nodes > target {
            return Ok(at_nodes);
        }
        let between = self.estimator.error_between_nodes(problem, &self.fit)?;
        if between > target {
            self.precision.refine();
        }
        Ok(worse(at_nodes, between))
    }

    /// More functions lessen the residual, and the coefficients too.
    fn enrich(&mut self, problem: &Problem<'_>, goal: Goal, estimate: Estimate, target: f64) {
        let mut excess = estimate.approximation / (share::AIM * target);
        if goal == Goal::Matrices {
            self.estimator.indicate_matrix_errors(&self.fit);
        } else {
            excess *= excess;
        }
        if estimate.quadrature > share::QUADRATURE * target {
            self.precision.add_digits(ADDED_RULE_DIGITS);
        }
        if estimate.approximation < share::PART * target {
            self.precision.ridge *= ridge::RAISE;
        } else if (excess > ridge::LEAST_EXCESS || !self.is_first)
            && estimate.rounding < target
            && self.estimator.is_ridge_bound(&self.fit)
        {
            self.precision.ridge *= ridge::LOWER;
        }
        self.precision.residual *= LOWER_RESIDUAL;
        self.plan.enrich(problem.domain, &self.fit, &self.estimator.indicators, excess);
        self.plan_changed();
    }

    /// Forgets the fit.
    fn start(&mut self, problem: &Problem<'_>) -> Outcome<()> {
        if problem.domain.touches_itself() {
            return Err(Refusal::Declined("takes no crack, pinch or cusp; allow the fallback"));
        }
        if self.stage == Stage::Failed {
            return Err(Refusal::Declined(NO_FIT));
        }
        (self.stage, self.planned_digits, self.precision) = (Stage::New, 0.0, Precision::default());
        self.fit.forms.set_functions(&problem.functions, Potentials::Thin);
        Ok(())
    }

    /// Always afresh, so that the matrices do not depend on what was asked before.
    fn solve_matrices(&mut self, problem: &Problem<'_>) -> Outcome<()> {
        self.start(problem)?;
        self.best.1 = f64::INFINITY;
        self.plan_for(problem, -problem.tolerance.log10());
        self.refine(problem, Goal::Matrices, problem.tolerance)?;
        if self.best.1.is_infinite() {
            self.stage = Stage::Failed;
            return Err(Refusal::Declined(NO_FIT));
        }
        let is_near = self.is_last_resort || self.best.1 <= FORM_SLACK * problem.tolerance;
        self.stage = if is_near { Stage::Solved } else { Stage::Missed };
        Ok(())
    }

    /// Refines for an error that is not squared, as that of the matrices is.
    fn refine_linearly(
        &mut self,
        problem: &Problem<'_>,
        goal: Goal,
        target: f64,
        squared_gradients: bool,
    ) -> Outcome<f64> {
        let digits = -2.0 * target.log10();
        // The first plan for a cell with holes mostly does, so it is tried at once. Otherwise the small fit of the
        // matrices shows whether a large one is worth its cost.
        if self.stage == Stage::New && !problem.domain.hole_points.is_empty() {
            self.start(problem)?;
            (self.precision.squared_gradients, self.budget) = (squared_gradients, self.whole_budget(problem));
            self.plan_for(problem, digits);
            if self.round(problem)?.is_some_and(|estimate| estimate.total(1.0) <= problem.tolerance) {
                self.stage = Stage::Fitted;
            }
        }
        if matches!(self.stage, Stage::New | Stage::Failed) {
            self.solve_matrices(problem)?;
        }
        if squared_gradients && !self.precision.squared_gradients {
            (self.precision.squared_gradients, self.estimate, self.has_coarser) = (true, None, false);
        }
        if self.stage != Stage::Missed {
            self.plan_for(problem, digits);
        }
        Ok(self.refine(problem, goal, target)?)
    }

    /// Questions that the fallback answers slowly get more, and so does all where there is no fallback.
    fn budget_factor(&self) -> f64 {
        if self.is_last_resort || self.stage != Stage::New { stopping::EXTENDED_BUDGET } else { 1.0 }
    }

    fn whole_budget(&self, problem: &Problem<'_>) -> f64 {
        stopping::budget(self.budget_factor(), problem.domain.sides.len(), problem.degree)
    }
}
