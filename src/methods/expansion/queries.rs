//! The method's answers: each refines the fit as far as it needs, and then reads it.

use super::{
    Expansion, Goal,
    fit::Fit,
    points,
    precision::Precision,
    tuning::{share, stopping},
};
use crate::{
    geometry::{Anchored, Param},
    green::{MonomialIntegrals, Operand, Potentials, Term},
    methods::{
        Answer, BoundaryValues, ErrorEstimate, FORM_SLACK, Method, MethodKind, PointValues, Problem, Refusal::Declined,
        expansion::quadrature::PanelRule,
    },
    numerics::{linalg::Matrix, poly::Poly},
    space::Matrices,
};

const NO_FIT: &str = "found no fit within its limits; split the cell, or lower the degree";

impl Method for Expansion {
    fn kind(&self) -> MethodKind {
        MethodKind::Expansion
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        if problem.domain.touches_itself() {
            return Err(Declined("takes no crack, pinch or cusp; allow the fallback"));
        }
        (self.planned_digits, self.precision, self.best.1) = (0.0, Precision::default(), f64::INFINITY);
        self.fit.forms.set_functions(&problem.functions, Potentials::Thin);
        self.plan_for(problem, -problem.tolerance.log10());
        self.budget_factor = if self.is_last_resort { stopping::EXTENDED_BUDGET } else { 1.0 };
        self.refine(problem, Goal::Matrices, problem.tolerance)?;
        self.budget_factor = stopping::EXTENDED_BUDGET;
        out.copy_from(&self.best.0);
        ErrorEstimate::or_decline(self.best.1, NO_FIT)
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        let has_two_gradients = |term: &Term| term.test != Operand::Value && term.trial != Operand::Value;
        if forms.iter().copied().flatten().any(has_two_gradients) && !self.precision.squared_gradients {
            (self.precision.squared_gradients, self.estimate, self.has_coarser) = (true, None, false);
        }
        let estimate = self.refine_linearly(problem, Goal::Norms, FORM_SLACK * problem.tolerance)?;
        // The square of a gradient is barely integrable along the sides of an angle near 2π.
        let mut exponents = self.fit.functions.singularities.iter().filter_map(|point| point.corner_exponent);
        if exponents.any(|exponent| exponent < PanelRule::lowest_exponent()) {
            return Err(Declined("cannot integrate gradients at an angle so near 360°; allow the fallback"));
        }
        if estimate.is_infinite() {
            return Err(Declined(NO_FIT));
        }
        let Fit { forms: boundary_forms, nodes, panels, harmonics, .. } = &mut self.fit;
        let growth = boundary_forms.weighted(&problem.functions, (nodes, panels, harmonics), forms, out);
        if !out.iter().all(Matrix::is_finite) {
            return Err(Declined(NO_FIT));
        }
        ErrorEstimate::or_decline(estimate + growth * self.estimator.weighted_rounding(&self.fit), NO_FIT)
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        let integrals = MonomialIntegrals::new(problem.domain, 2 * polys.iter().map(Poly::degree).max().unwrap_or(0));
        let sizes: Vec<_> =
            polys.iter().map(|poly| integrals.of_product(poly, poly).max(f64::MIN_POSITIVE).sqrt()).collect();
        let (mut estimate, mut target) = (f64::INFINITY, problem.tolerance);
        // The anti-Laplacians of the polynomials must be within the reach of the nodes and of the functions.
        let degree = polys.iter().map(Poly::degree).max().unwrap_or(0) + 2;
        if self.plan.degree < degree + 2 {
            (self.plan.degree, self.estimate, self.has_coarser) = (degree + 2, None, false);
        }
        for _ in 0..stopping::MOMENT_ATTEMPTS {
            if self.refine(problem, Goal::Matrices, target)?.is_infinite() {
                return Err(Declined(NO_FIT));
            }
            let Some(duals) = self.fit.moments(problem, polys, out) else { return Err(Declined(NO_FIT)) };
            estimate = self.estimator.of_moments(&self.fit, &duals, &sizes).total(self.safety_factor(problem));
            if estimate <= problem.tolerance {
                break;
            }
            target = self.estimate.map_or(target, |estimate| estimate.total(1.0))
                * (share::AIM * problem.tolerance / estimate).max(stopping::LEAST_TIGHTENING);
        }
        ErrorEstimate::or_decline(estimate, NO_FIT)
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], accuracy: f64, out: &mut PointValues) -> Answer {
        let estimate = self.refine_linearly(problem, Goal::Values, accuracy)?;
        if estimate.is_finite() {
            points::evaluate(problem, &self.plan, &self.fit, points, out, None)?;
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
        let estimate = self.refine_linearly(problem, Goal::Values, accuracy)?;
        if estimate.is_finite() {
            points::on_boundary(problem, &self.plan, &self.fit, points, out)?;
        }
        ErrorEstimate::or_decline(estimate, NO_FIT)
    }
}
