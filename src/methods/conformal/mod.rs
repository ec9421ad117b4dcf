//! Straight polygons without holes, through their conformal map: the conjugate of a trace is then an integral, not a
//! solve.
//!
//! Accuracy is counted in log_accuracy: a rule of N log_accuracy errs by about exp(−N).

mod estimate;
mod general;
mod grid;
mod linear;
mod map;
mod prevertices;
mod primitives;

use estimate::{Estimate, Sensitivity};
use general::General;
use linear::Linear;
use map::Map;

use crate::{
    methods::{Answer, ErrorEstimate, Method, MethodKind, Problem, Refusal::Declined},
    numerics::{linalg::Matrix, poly::Poly},
    runtime::{error::Result, limits::MAX_DEGREE},
    space::{FunctionSet, Matrices},
};

/// The coarsest rule, and the finest that rounding lets count.
const LOG_ACCURACY: [f64; 2] = [10.0, 42.0];
/// Two rules that are compared differ by at least this.
const LEAST_RISE: f64 = 3.0;
/// The most by which their agreement may lower an estimate.
const MOST_RELIEF: f64 = 100.0;
const MAX_ROUNDS: usize = 3;

const UNCERTIFIED: &str = "cannot certify it";

/// It gives a result only where it can certify it, and leaves other problems to the other engines.
#[derive(Default)]
pub(crate) struct Conformal {
    map: Map,
    linear: Linear,
    general: General,
    matrices: Matrices,
    /// The results of the round before.
    coarser: Matrices,
    coarser_moments: Matrix,
}

/// The estimate of a round, and how far it moved the result of the round before.
type Round = Option<(Estimate, Option<f64>)>;

impl Method for Conformal {
    fn kind(&self) -> MethodKind {
        MethodKind::Conformal
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        self.general.reset();
        let estimate = self.find_matrices(problem)?.ok_or(Declined(UNCERTIFIED))?;
        out.copy_from(&self.matrices);
        Ok(ErrorEstimate::Value(estimate))
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        self.find_moments(problem, polys, out)?.map(ErrorEstimate::Value).ok_or(Declined(UNCERTIFIED))
    }
}

impl Conformal {
    fn find_matrices(&mut self, problem: &Problem<'_>) -> Result<Option<f64>> {
        let FunctionSet { domain, traces, degree, .. } = problem.functions;
        let is_polygon = domain.loops.len() == 1 && domain.sides.iter().all(|side| side.is_straight());
        if !(is_polygon && traces.are_polynomial() && degree <= MAX_DEGREE) {
            return Ok(None);
        }
        self.map.guess(domain)?;
        if degree == 1 && domain.sides.len() > 3 {
            // The modes reach over the whole boundary, so they lose a function between two short sides to rounding.
            let estimate = self.refine(problem, true)?;
            if estimate.is_some() || self.map.log_accuracy == 0.0 {
                return Ok(estimate);
            }
        }
        if self.general.set_problem(problem, 0)? { self.refine(problem, false) } else { Ok(None) }
    }

    fn refine(&mut self, problem: &Problem<'_>, is_linear: bool) -> Result<Option<f64>> {
        let domain = problem.domain;
        converge(problem.tolerance, first_log_accuracy(problem), |log_accuracy, is_first| {
            let Self { map, linear, general, matrices, coarser, .. } = self;
            // The few modes can err alike under two rules.
            let is_compared = !(is_first || is_linear);
            if is_compared {
                coarser.copy_from(matrices);
            }
            if !(map.solve(log_accuracy) && (is_linear || general.conjugate(problem, map, log_accuracy)?)) {
                return Ok(None);
            }
            let evidence =
                if is_linear { linear.matrices(problem, map, matrices)? } else { general.matrices(problem, matrices) };
            let estimate = Sensitivity::new(&evidence, map, matrices, domain.area).of_matrices();
            let is_finite = matrices.stiffness.is_finite() && matrices.mass.is_finite();
            Ok(is_finite.then(|| (estimate, is_compared.then(|| matrices.distance(coarser, domain.area)))))
        })
    }

    /// out[k, j] = ∫ polys[k] φ_j, and its estimate, relative to ‖polys[k]‖ ‖φ_j‖.
    fn find_moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Result<Option<f64>> {
        let degree = polys.iter().map(Poly::degree).max().unwrap_or(0);
        if !self.general.set_problem(problem, degree)? {
            return Ok(None);
        }
        let area = problem.domain.area;
        let first = first_log_accuracy(problem).max(self.general.log_accuracy());
        converge(problem.tolerance, first, |log_accuracy, is_first| {
            let Self { map, general, matrices, coarser_moments: coarser, .. } = self;
            if !is_first {
                coarser.copy_from(out);
            }
            if !((log_accuracy <= map.log_accuracy || map.solve(log_accuracy))
                && general.conjugate(problem, map, log_accuracy)?)
            {
                return Ok(None);
            }
            general.moments(problem, polys, out);
            let (sizes, lever) = general.sizes_and_lever(polys);
            let estimate = Sensitivity::new(&general.evidence(), map, matrices, area).of_moments(lever);
            let change = |j: usize| {
                let entries = out.col(j).iter().zip(coarser.col(j)).zip(&sizes);
                entries.map(|((new, old), size)| (new - old).abs() / size).fold(0.0, f64::max)
                    / matrices.norms(j, area)[1]
            };
            Ok(out
                .is_finite()
                .then(|| (estimate, (!is_first).then(|| (0..out.cols()).map(change).fold(0.0, f64::max)))))
        })
    }
}

/// A rule with which most cells pass at once. A function that lives on short sides has a small mass for errors to be
/// relative to.
fn first_log_accuracy(problem: &Problem<'_>) -> f64 {
    let sides = &problem.domain.sides;
    let shortest = -sides.iter().map(|side| side.length).fold(1.0, f64::min).ln();
    let wanted = -problem.tolerance.ln();
    if problem.degree > 1 {
        return 1.06 * wanted + 6.0 + 1.15 * problem.degree as f64 + 1.3 * shortest.max(0.7);
    }
    let shortest_pair = -sides.iter().map(|side| side.length + sides[side.next].length).fold(1.2, f64::min).ln();
    1.06 * wanted + 6.4 + shortest.max(0.7).ln_1p() + 1.5 * shortest_pair
}

/// Refines the rule until an estimate meets the tolerance. That of a round is cautious, so the change from the round
/// before may lower it.
fn converge(tolerance: f64, first: f64, mut round: impl FnMut(f64, bool) -> Result<Round>) -> Result<Option<f64>> {
    let mut log_accuracy = first.clamp(LOG_ACCURACY[0], LOG_ACCURACY[1] - LEAST_RISE);
    for index in 0..MAX_ROUNDS {
        let Some((Estimate { rule, floor }, change)) = round(log_accuracy, index == 0)? else { break };
        let rule = change.map_or(rule, |change| rule.min(4.0 * change + rule / MOST_RELIEF));
        if rule + floor <= tolerance {
            return Ok(Some(rule + floor));
        }
        if !(floor < tolerance && log_accuracy + LEAST_RISE <= LOG_ACCURACY[1]) {
            break;
        }
        let wanted = log_accuracy + 1.2 * (rule / (tolerance - floor)).ln() + 1.0;
        log_accuracy = wanted.min(LOG_ACCURACY[1] - LEAST_RISE).max(log_accuracy + LEAST_RISE);
    }
    Ok(None)
}
