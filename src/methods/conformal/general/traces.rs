//! The traces of a problem as series, each split into a harmonic polynomial and a rest.

use super::{
    series::{Legendre, MAX_TERMS, point},
    splitter::Splitter,
};
use crate::{
    geometry::Param,
    methods::Problem,
    numerics::{linalg::Matrix, poly::Poly},
    runtime::error::Result,
    space::FunctionSet,
};

/// A function is P + U, where P is zero but for a bubble, and U is harmonic.
#[derive(Default)]
pub(super) struct SplitTraces {
    pub legendre: Legendre,
    /// P for each bubble. Spare ones at the end keep their memory.
    pub particular: Vec<Poly>,
    /// U, and dU/dt.
    pub whole: Matrix,
    pub whole_slopes: Matrix,
    /// The conjugate of the harmonic polynomial that is nearest to U on the boundary.
    pub known_conjugates: Matrix,
    /// d/dt of what that polynomial leaves.
    pub rest_slopes: Matrix,
    pub splitter: Splitter,
}

impl SplitTraces {
    /// Takes series of `terms` terms. Returns false on a breakdown.
    pub fn rebuild(&mut self, problem: &Problem<'_>, terms: usize) -> Result<bool> {
        self.legendre.set_terms(terms);
        self.sample_traces(problem)?;
        if !self.splitter.rebuild(problem.domain, &self.legendre, problem.degree) {
            return Ok(false);
        }
        self.legendre.differentiate(&self.whole, &mut self.whole_slopes);
        self.rest_slopes.copy_from(&self.whole_slopes);
        self.splitter.split(&self.whole, &mut self.rest_slopes, &mut self.known_conjugates);
        Ok(true)
    }

    fn sample_traces(&mut self, problem: &Problem<'_>) -> Result<()> {
        let FunctionSet { domain, traces, sources, degree, .. } = problem.functions;
        let (legendre, nodes) = (&self.legendre, &self.legendre.rule().nodes);
        let (mut params, mut values) = ([Param::START; MAX_TERMS], [0.0; MAX_TERMS]);
        let (params, values) = (&mut params[..nodes.len()], &mut values[..nodes.len()]);
        params.iter_mut().zip(nodes).for_each(|(param, &t)| *param = Param::new(t));
        self.particular.resize_with(self.particular.len().max(sources.len()), Poly::default);
        for (source, particular) in sources.iter().zip(&mut self.particular) {
            particular.set_thin_anti_laplacian(source);
            particular.coefficients_mut().iter_mut().for_each(|c| *c = -*c);
        }
        legendre.reset(&mut self.whole, domain.sides.len(), problem.count());
        for (index, side) in domain.sides.iter().enumerate() {
            for (member, &function) in traces.support(side.edge).iter().enumerate() {
                traces.sample(domain, index, member, params, values)?;
                legendre.project(values, degree, legendre.on_side_mut(&mut self.whole, index, function));
            }
            for (bubble, particular) in self.particular[..sources.len()].iter().enumerate() {
                values.iter_mut().zip(nodes).for_each(|(value, &t)| *value = -particular.eval(point(side, t)));
                legendre.project(values, degree, legendre.on_side_mut(&mut self.whole, index, traces.count() + bubble));
            }
        }
        Ok(())
    }
}
