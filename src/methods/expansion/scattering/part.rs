//! The functions of the problem at the nodes of one loop.

use super::{iteration::Scattering, scatterer::Scatterer};
use crate::{
    green::{Factors, Sums},
    methods::{Problem, expansion::fit::Fit},
    numerics::linalg::Matrix,
    runtime::error::Result,
};

#[derive(Default)]
pub(super) struct Part {
    /// Whether it keeps the functions as sums of a few columns.
    pub is_factored: bool,
    /// The functions whose traces are not zero here, and a column for each.
    pub members: Vec<usize>,
    pub traces: Matrix,
    /// What the loop fits: the traces less their polynomial parts.
    pub data: Sums<1>,
    /// Of its own functions but the logarithm, if it was factored in the last fit. Their sums cancel, so it is those that
    /// must be sampled and integrated, and not the functions one by one.
    pub coefficients: Sums<1>,
    /// The values and the fluxes of the U_h, and of anti-Laplacians.
    pub harmonic: Sums<2>,
    pub potential: Sums<2>,
}

impl Part {
    pub fn set_members(&mut self, problem: &Problem<'_>, index: usize) {
        let (sides, traces) = (&problem.domain.sides[problem.domain.loops[index].clone()], problem.traces);
        self.members.clear();
        self.members.extend(sides.iter().flat_map(|side| traces.support(side.edge)));
        self.members.sort_unstable();
        self.members.dedup();
        self.members.extend(traces.count()..problem.count());
    }

    pub fn sample_traces(&mut self, problem: &Problem<'_>, fit: &Fit, index: usize, own: &Scatterer) -> Result<()> {
        let (domain, traces) = (problem.domain, problem.traces);
        self.traces.reset(own.nodes.rows(), self.members.len());
        for side in domain.loops[index].clone() {
            let run = fit.nodes.sides[side].clone();
            for (member, function) in traces.support(domain.sides[side].edge).iter().enumerate() {
                let out = self.traces.col_mut(self.members.partition_point(|other| other < function));
                let out = &mut out[run.start - own.rows.start..][..run.len()];
                traces.sample(domain, side, member, &fit.nodes.params[run.clone()], out)?;
            }
        }
        let polynomials = fit.forms.particular[0].value.view().get(own.rows.clone(), ..);
        let first_bubble = self.members.len() - polynomials.ncols();
        Factors::plain(polynomials).add_to(-1.0, self.traces.view_mut().get_mut(.., first_bubble..));
        own.nodes.pad_columns(&mut self.traces);
        Ok(())
    }

    /// The traces of all `count` functions.
    pub fn set_traces(&self, count: usize, out: &mut Sums<1>) {
        out.reset(self.traces.rows(), count, self.is_factored);
        out.add_to_members([self.traces.view()], self.members.iter().copied());
    }

    /// Takes the terms of a new fit, if it is factored.
    pub fn set_coefficients(&mut self, scattering: &Scattering, index: usize) {
        let rows = scattering.layout.scatterers[index].columns.len();
        self.coefficients.reset(if self.is_factored { rows } else { 0 }, self.data.part(0).count(), self.is_factored);
        if self.is_factored {
            scattering
                .solution(index, self.data.part(0))
                .into_iter()
                .for_each(|term| self.coefficients.add(1.0, [term]));
            self.coefficients.columns[0].view_mut().row_mut(rows - 2).fill(0.0);
        }
    }

    pub fn set_residuals(&self, out: &mut Sums<1>) {
        let values = self.harmonic.part(0);
        self.set_traces(values.count(), out);
        out.add(-1.0, [values]);
    }

    pub fn largest_trace(&self, function: usize) -> f64 {
        let trace = self.members.binary_search(&function).map_or(&[][..], |col| self.traces.col(col));
        trace.iter().fold(0.0, |largest, value| value.abs().max(largest))
    }
}
