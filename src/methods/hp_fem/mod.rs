//! The fallback: hp finite elements inside the cell. `docs/theory/methods.md` explains the method.

mod certification;
mod element;
mod elimination;
mod flux;
mod hierarchy;
mod integrals;
mod level;
mod mesh;
mod planning;
mod points;
mod shapes;
mod tables;
#[cfg(test)]
mod tests;
mod tree;
mod unknowns;

use certification::POINTWISE;
use hierarchy::{Goal, Hierarchy};
use integrals::relative_distance;
use level::Level;

use crate::{
    geometry::{Anchored, Param},
    green::Term,
    methods::{
        Answer, BoundaryValues, ErrorEstimate, FORM_SLACK, Method, MethodKind, PointValues, Problem, Refusal::Declined,
    },
    numerics::{linalg::Matrix, poly::Poly},
    runtime::error::Result,
    space::Matrices,
};

#[derive(Default)]
pub(crate) struct HpFem {
    hierarchy: Option<Hierarchy>,
}

impl HpFem {
    /// Passes the converged answer to `store`, and gives its estimate.
    fn answer<T>(
        &mut self,
        problem: &Problem<'_>,
        goal: Goal,
        ask: impl Fn(&Level) -> Result<T>,
        distance: impl Fn(&Level, &T, &T) -> f64,
        store: impl FnOnce(T),
    ) -> Answer {
        let Some(hierarchy) = &mut self.hierarchy else { return Err(Declined("cannot mesh it; split the cell")) };
        let (answer, estimate) = hierarchy.converge(problem, goal, ask, distance)?;
        store(answer);
        ErrorEstimate::or_decline(estimate, "does not converge on it; split the cell, or lower the degree")
    }
}

impl Method for HpFem {
    fn kind(&self) -> MethodKind {
        MethodKind::Fallback
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        // The last cell's memory goes before the new one's is asked for.
        self.hierarchy = None;
        self.hierarchy = Hierarchy::new(problem)?;
        self.answer(
            problem,
            Goal::integral(problem.tolerance).with_gradients(true),
            |level| Ok(level.matrices.clone()),
            |_, a, b| a.distance(b, problem.domain.area),
            |matrices| *out = matrices,
        )
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        self.answer(
            problem,
            Goal::integral(FORM_SLACK * problem.tolerance).with_gradients(Term::any_has_gradient(forms)),
            |level| Ok(forms.iter().map(|terms| level.form(terms)).collect::<Vec<_>>()),
            |level, a, b| {
                (0..forms.len()).map(|k| level.form_distance(problem, forms[k], &a[k], &b[k])).fold(0.0, f64::max)
            },
            |matrices| out.iter_mut().zip(matrices).for_each(|(out, matrix)| *out = matrix),
        )
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        self.answer(
            problem,
            Goal::integral(problem.tolerance),
            |level| Ok(level.moments(polys)),
            |level, a, b| level.moment_distance(problem, polys, a, b),
            |moments| *out = moments,
        )
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], accuracy: f64, out: &mut PointValues) -> Answer {
        let distance = |level: &Level, a: &PointValues, b: &PointValues| {
            let sizes = level.sizes(problem);
            POINTWISE * relative_distance(&a.value, &b.value, |_, function| sizes[function])
        };
        let ask = |level: &Level| Ok(level.evaluate(problem, points));
        self.answer(problem, Goal::pointwise(accuracy), ask, distance, |values| *out = values)
    }

    fn on_boundary(
        &mut self,
        problem: &Problem<'_>,
        points: &[(usize, Param)],
        accuracy: f64,
        out: &mut BoundaryValues,
    ) -> Answer {
        if problem.domain.has_hole_without_area() {
            return Err(Declined(
                "has no centre for the logarithm of a hole that is a crack; join it to the outer loop",
            ));
        }
        self.answer(
            problem,
            Goal::pointwise(accuracy).with_gradients(true),
            |level| level.on_boundary(problem, points),
            |level, a, b| POINTWISE * level.boundary_distance(problem, points, [a, b]),
            |values| *out = values,
        )
    }
}
