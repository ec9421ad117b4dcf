//! The choice between the two ways to fit, and the limits of a round.

use super::{
    fit::{BATCH, Fit, Fitter},
    plan::Plan,
    precision::Precision,
    quadrature::Resolution,
    scattering::Loopwise,
    tuning::{self, CHOLESKY_RIDGE, MAX_SAMPLES},
    whole::Whole,
};
use crate::{
    methods::Problem,
    runtime::{error::Result, memory},
    space::Matrices,
};

/// The most nodes times functions of the problem where the loops are fitted apart, which bounds the memory.
const MAX_VALUES: usize = 50_000_000;
/// A plan whose budget allows fewer nodes than this for each function is not tried: that is two for each real unknown.
const LEAST_NODES_PER_FUNCTION: usize = 4;

#[derive(Default)]
pub(super) struct Fitters {
    whole: Whole,
    loopwise: Loopwise,
    is_split: bool,
    /// Whether the system at the current nodes has been factorised.
    is_factorised: bool,
    ridge: f64,
}

impl Fitters {
    pub fn current(&mut self) -> &mut dyn Fitter {
        if self.is_split { &mut self.loopwise } else { &mut self.whole }
    }

    /// Lays out a rule and samples the functions and the traces. Returns false if that is more work than `most`.
    pub fn sample(
        &mut self,
        problem: &Problem<'_>,
        (plan, precision): (&Plan, Precision),
        most: f64,
        fit: &mut Fit,
    ) -> Result<bool> {
        let (domain, traces) = (problem.domain, problem.count());
        fit.functions.rebuild(problem, plan, precision);
        let resolution = Resolution {
            digits: precision.digits,
            oversampling: precision.oversampling,
            refinements: precision.refinements,
            sampled_degree: plan.degree,
            exact_degree: problem.degree,
            singularities: &fit.functions.singularities,
        };
        let count = fit.functions.count;
        (self.ridge, self.is_factorised) = (precision.ridge, false);
        self.is_split = tuning::splits(domain.hole_points.len(), count);
        let room = if self.is_split { MAX_VALUES / traces } else { MAX_SAMPLES / (count + 2 * traces) };
        let most_nodes = room.min((most / self.work_per_node(problem, fit)) as usize);
        if most_nodes < LEAST_NODES_PER_FUNCTION * count
            || !fit.panels.lay_out(domain, &resolution, most_nodes, &mut fit.nodes)
        {
            return Ok(false);
        }
        fit.gauge.rebuild(domain, &plan.polyline, &fit.nodes, &fit.panels);
        self.current().sample(problem, fit, precision)
    }

    fn work_per_node(&self, problem: &Problem<'_>, fit: &Fit) -> f64 {
        let blocks = if self.is_split { problem.domain.loops.len() } else { 1 };
        tuning::work_per_node(fit.functions.count / blocks, problem.count(), self.ridge < CHOLESKY_RIDGE)
    }

    /// The work of the last round, in multiplications.
    pub fn work(&self, problem: &Problem<'_>, fit: &Fit) -> f64 {
        fit.nodes.count() as f64 * self.work_per_node(problem, fit)
    }

    /// Makes the system ready to solve. Returns false on a breakdown.
    pub fn factorise(&mut self, problem: &Problem<'_>) -> bool {
        let (free, ridge) = (2 * (problem.degree + 1), self.ridge);
        self.is_factorised = self.is_factorised || self.current().factorise(free, ridge);
        self.is_factorised
    }

    /// As [`Fitter::solve`]. Returns false on a breakdown.
    pub fn solve(&mut self, problem: &Problem<'_>, fit: &mut Fit, keep: bool, matrices: [&mut Matrices; 2]) -> bool {
        let is_ready = keep || self.factorise(problem);
        if is_ready {
            self.current().solve(problem, fit, keep, matrices);
        }
        is_ready
    }

    /// As [`Fitter::combine`], unless that is done.
    pub fn complete(&mut self, problem: &Problem<'_>, fit: &mut Fit) -> Result<()> {
        if fit.harmonics.f[0].cols() < problem.count() {
            if problem.count() > BATCH {
                memory::ensure(size_of::<f64>() * fit.combined_numbers(problem))?;
            }
            self.current().combine(problem, fit);
        }
        Ok(())
    }
}
