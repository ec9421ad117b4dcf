//! The method's answers: each refines the fit as far as it needs, and then reads it.

use super::{
    Expansion, Goal, NO_FIT, Stage,
    estimate::worse,
    fit::Fit,
    points,
    tuning::{SPARE_DIGITS, share, stopping},
};
use crate::{
    geometry::{Anchored, Param},
    green::{Operand, Term},
    methods::{
        Answer, BoundaryValues, ErrorEstimate, FORM_SLACK, Method, MethodKind, PointValues, Problem, Refusal::Declined,
        expansion::quadrature::PanelRule,
    },
    numerics::{
        linalg::{Matrix, norm},
        poly::Poly,
    },
    space::Matrices,
};

impl Method for Expansion {
    fn kind(&self) -> MethodKind {
        MethodKind::Expansion
    }

    fn needs_matrices(&self) -> bool {
        false
    }

    fn reset(&mut self) {
        self.stage = Stage::New;
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        if !matches!(self.stage, Stage::Solved | Stage::Missed) {
            self.solve_matrices(problem)?;
        }
        out.copy_from(&self.best.0);
        ErrorEstimate::or_decline(self.best.1, NO_FIT)
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        let has_two_gradients = |term: &Term| term.test != Operand::Value && term.trial != Operand::Value;
        let squared_gradients = forms.iter().copied().flatten().any(has_two_gradients);
        let target = FORM_SLACK * problem.tolerance;
        let mut estimate = self.refine_linearly(problem, Goal::Norms, target, squared_gradients)?;
        // The square of a gradient is barely integrable along the sides of an angle near 2π.
        let mut exponents = self.fit.functions.singularities.iter().filter_map(|point| point.corner_exponent);
        if exponents.any(|exponent| exponent < PanelRule::lowest_exponent()) {
            return Err(Declined("cannot integrate gradients at an angle so near 360°; allow the fallback"));
        }
        let mut of_rule = 0.0;
        for refinements in 0.. {
            if estimate.is_infinite() {
                return Err(Declined(NO_FIT));
            }
            self.fitters.complete(problem, &mut self.fit)?;
            if squared_gradients {
                of_rule = self.estimator.squared_gradient_error(&mut self.fit);
            }
            if estimate + of_rule <= target || estimate > target || refinements == stopping::GRADIENT_REFINEMENTS {
                break;
            }
            self.refine_rule();
            estimate = self.refine(problem, Goal::Norms, target)?;
        }
        let Fit { forms: boundary_forms, nodes, panels, harmonics, .. } = &mut self.fit;
        let growth = boundary_forms.weighted(&problem.functions, (nodes, panels, harmonics), forms, out);
        if !out.iter().all(Matrix::is_finite) {
            return Err(Declined(NO_FIT));
        }
        ErrorEstimate::or_decline(estimate + growth * (of_rule + self.estimator.weighted_rounding(&self.fit)), NO_FIT)
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        if matches!(self.stage, Stage::New | Stage::Failed) {
            self.solve_matrices(problem)?;
        }
        // The fit for a form is tried as it is, since its larger coefficients bring more rounding than that of the matrices.
        if self.planned_digits > SPARE_DIGITS - problem.tolerance.log10() {
            let answer = self.refine_moments(problem, polys, 1, out);
            match answer {
                Ok(estimate) if !estimate.meets(problem.tolerance) => self.solve_matrices(problem)?,
                Err(Declined(_)) => self.solve_matrices(problem)?,
                _ => return answer,
            }
        }
        self.refine_moments(problem, polys, stopping::MOMENT_ATTEMPTS, out)
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], accuracy: f64, out: &mut PointValues) -> Answer {
        let estimate = self.refine_linearly(problem, Goal::Values, accuracy, false)?;
        if estimate.is_finite() {
            points::evaluate(problem, &self.fit, points, out, None)?;
        }
        ErrorEstimate::or_decline(estimate, NO_FIT)
    }

    fn on_boundary(
        &mut self,
        problem: &Problem<'_>,
        points: &[(usize, Param)],
        accuracy: f64,
        out: &mut BoundaryValues,
    ) -> Answer {
        let mut estimate = self.refine_linearly(problem, Goal::Values, accuracy, false)?;
        if estimate.is_finite() {
            estimate = worse(estimate, self.estimator.conjugate_error(problem, &self.fit, self.fitters.current()));
            self.fitters.complete(problem, &mut self.fit)?;
            points::on_boundary(problem, &self.fit, points, out)?;
        }
        ErrorEstimate::or_decline(estimate, NO_FIT)
    }
}

impl Expansion {
    fn refine_moments(&mut self, problem: &Problem<'_>, polys: &[Poly], attempts: usize, out: &mut Matrix) -> Answer {
        let highest = polys.iter().map(Poly::degree).max().unwrap_or(0);
        let integrals = self.fit.forms.integrals(problem.domain, 2 * highest);
        self.sizes.clear();
        self.sizes.extend(polys.iter().map(|poly| integrals.of_product(poly, poly).max(f64::MIN_POSITIVE).sqrt()));
        let (mut estimate, mut target) = (f64::INFINITY, problem.tolerance);
        // The anti-Laplacians of the polynomials must be within the reach of the nodes and of the functions.
        if self.plan.degree < highest + 4 {
            (self.plan.degree, self.estimate, self.has_coarser) = (highest + 4, None, false);
        }
        for _ in 0..attempts {
            if self.refine(problem, Goal::Matrices, target)?.is_infinite() {
                return Err(Declined(NO_FIT));
            }
            if !self.fitters.factorise(problem) {
                return Err(Declined(NO_FIT));
            }
            let duals = &mut self.duals;
            self.fit.forms.start_moments(&problem.functions, &self.fit.nodes, polys, duals, out);
            let ratios = self.sizes.iter().enumerate().map(|(k, size)| norm(duals.value.col(k)) / size);
            let potential = ratios.fold(0.0, worse);
            self.fitters.current().add_moments(&mut self.fit, duals, out);
            let parts = self.estimator.of_moments(&self.fit, &self.sizes, potential);
            estimate = parts.total(self.safety_factor(problem));
            if estimate <= problem.tolerance || self.stage == Stage::Missed {
                break;
            }
            target = self.estimate.map_or(target, |estimate| estimate.total(1.0))
                * (share::AIM * problem.tolerance / estimate).max(stopping::LEAST_TIGHTENING);
        }
        ErrorEstimate::or_decline(estimate, NO_FIT)
    }
}
