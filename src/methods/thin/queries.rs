//! The answers on a thin cell: each is a sum over the parts, with the functions that the matrices came from.

use super::{
    cap::Cap,
    certification::FREE_MODES,
    channels::{CutModes, may_be_thin},
    estimate::{Errors, GRADIENT, Origin, VALUE, rounding_of},
    parts::Parts,
    points,
    tuning::{MAX_DEGREE_ACROSS, MAX_ROUNDS, RISE, SHARE, SHARE_OF_CAPS, first_degree_across, share_of_cap},
};
use crate::{
    geometry::{Anchored, Domain},
    green::Term,
    methods::{Answer, ErrorEstimate, FORM_SLACK, Method, MethodKind, PointValues, Problem, Refusal::Declined},
    numerics::{linalg::Matrix, poly::Poly},
    runtime::limits::MAX_DEGREE,
    space::Matrices,
};

const UNCERTIFIED: &str = "cannot certify its slices";

#[derive(Default)]
pub(crate) struct Thin {
    parts: Parts,
    errors: Errors,
}

fn first_share(problem: &Problem<'_>, cap: &Cap) -> f64 {
    let perimeter = |domain: &Domain| domain.sides.iter().map(|side| side.length).sum::<f64>();
    let edge = |border: usize| problem.domain.sides[cap.borders[border % cap.borders.len()].side].edge;
    let walls = || cap.openings.iter().flat_map(|opening| [opening.border, opening.border + 1]).map(edge);
    let mut functions = (0..cap.borders.len()).flat_map(|border| problem.traces.support(edge(border)));
    let has_own_function = functions.any(|j| walls().all(|wall| !problem.traces.support(wall).contains(j)));
    let own = perimeter(&cap.space.domain) * cap.space.unit_area().sqrt();
    share_of_cap(problem, has_own_function, own / perimeter(problem.domain))
}

impl Method for Thin {
    fn kind(&self) -> MethodKind {
        MethodKind::Conformal
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        if problem.domain.loops.len() > 1 || !may_be_thin(problem.domain) {
            return Err(Declined("slices only thin cells without holes"));
        }
        if !problem.traces.are_analytic() || problem.degree > MAX_DEGREE {
            return Err(Declined("takes only the traces and the sources of V_m(K)"));
        }
        let (Self { parts, errors }, tolerance) = (self, problem.tolerance);
        parts.slice(problem)?;
        let steepness = parts.bands[..parts.spans.len()].iter().map(|band| band.steepness).fold(0.0, f64::max);
        let (mut rise, mut across) = (0, first_degree_across(problem, steepness));
        let (mut of_tolerance, mut is_predicted) = (SHARE_OF_CAPS, true);
        for round in 1..=MAX_ROUNDS {
            let all = across - 1;
            parts.predict(
                problem,
                rise,
                CutModes { all, free: if is_predicted { FREE_MODES.min(all) } else { all } },
            )?;
            parts.glue(problem, |cap| of_tolerance * tolerance / first_share(problem, cap), out)?;
            errors.rebuild(problem, parts, out);
            let estimate = errors.of_matrices(parts);
            // The forms will use the same functions, and are linear in the errors of their gradients.
            let of_forms = 2.0 * errors.of_functions(GRADIENT) / FORM_SLACK;
            let falls_short = |origin: Origin| {
                2.0 * errors.of_origin(origin, VALUE).max(errors.of_origin(origin, GRADIENT) / FORM_SLACK)
                    > SHARE * tolerance
            };
            let of_caps = errors.of_caps(parts) + 2.0 * errors.of_origin(Origin::Gluing, VALUE);
            let wants = [
                falls_short(Origin::Along),
                falls_short(Origin::Across) && across < MAX_DEGREE_ACROSS,
                of_caps > SHARE_OF_CAPS * tolerance && estimate > tolerance,
                falls_short(Origin::Prediction),
            ];
            let passes = estimate <= tolerance && of_forms <= (1.0 - SHARE) * tolerance;
            if passes || wants == [false; 4] || round == MAX_ROUNDS {
                if estimate <= tolerance && out.stiffness.is_finite() && out.mass.is_finite() {
                    return Ok(ErrorEstimate::Value(estimate));
                }
                break;
            }
            rise += if wants[0] { RISE[0] } else { 0 };
            across += if wants[1] { RISE[1] } else { 0 };
            if wants[2] {
                let reached =
                    parts.caps().iter().map(|cap| cap.estimate * first_share(problem, cap)).fold(0.0, f64::max);
                of_tolerance = SHARE_OF_CAPS * reached / of_caps;
            }
            is_predicted &= !wants[3];
        }
        Err(Declined(UNCERTIFIED))
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        let Self { parts, errors } = self;
        parts.cover(problem.domain, Term::highest_degree(forms))?;
        out.iter_mut().for_each(|matrix| matrix.reset(problem.count(), problem.count()));
        let weights = forms.iter().copied().flatten().map(|term| &term.weight);
        let mut estimate = rounding_of(problem, parts, weights);
        estimate += 2.0 * errors.of_functions(VALUE).max(errors.of_functions(GRADIENT));
        for (index, cap) in parts.caps_mut().iter_mut().enumerate() {
            estimate +=
                cap.add_forms(forms, out)? * errors.share(index, VALUE).max(errors.share(index, GRADIENT)).powi(2);
        }
        for element in &mut parts.elements[..parts.spans.len()] {
            forms.iter().zip(&mut *out).for_each(|(terms, sum)| element.rule.add_form(terms, sum));
        }
        ErrorEstimate::or_decline(if out.iter().all(Matrix::is_finite) { estimate } else { f64::NAN }, UNCERTIFIED)
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        let Self { parts, errors } = self;
        parts.cover(problem.domain, polys.iter().map(Poly::degree).max().unwrap_or(0))?;
        out.reset(polys.len(), problem.count());
        let mut squares = 0.0;
        for (index, cap) in parts.caps_mut().iter_mut().enumerate() {
            // The squares of a polynomial's norms on the caps add up to less than its own.
            squares += (cap.add_moments(polys, out)? * errors.share(index, VALUE)).powi(2);
        }
        parts.elements[..parts.spans.len()].iter_mut().for_each(|element| element.rule.add_moments(polys, out));
        let estimate = squares.sqrt() + errors.of_functions(VALUE) + rounding_of(problem, parts, polys.iter());
        ErrorEstimate::or_decline(if out.is_finite() { estimate } else { f64::NAN }, UNCERTIFIED)
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], accuracy: f64, out: &mut PointValues) -> Answer {
        if problem.domain.has_two_faces() {
            return Err(Declined("cannot tell the two faces of a crack apart"));
        }
        out.reshape(points.len(), problem.count());
        let estimate = points::evaluate(problem.domain, (&mut self.parts, &self.errors), points, accuracy, out)?;
        ErrorEstimate::or_decline(estimate, UNCERTIFIED)
    }
}
