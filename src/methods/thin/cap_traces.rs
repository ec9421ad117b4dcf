//! The harmonic functions of a cap, as series of modes on its sides.

use std::ops::Range;

use super::{modes::modes, tuning::NOMINAL_MODE};
use crate::{
    geometry::{Domain, Param},
    numerics::linalg::Matrix,
    runtime::error::Result,
    space::Traces,
};

#[derive(Default)]
pub(super) struct CapTraces {
    /// For each side, a row for each mode and a column for each candidate. Spare ones at the end keep their memory.
    pub series: Vec<Matrix>,
    /// Its functions are the candidates that are not zero, each over its largest coefficient.
    pub kept: Vec<(usize, f64)>,
    /// The support of each side in turn.
    functions: Vec<usize>,
    sides: Vec<(Range<usize>, usize)>,
}

impl CapTraces {
    /// Takes the first `sides` of the series.
    pub fn select(&mut self, sides: usize) {
        let series = &self.series[..sides];
        let size = |j: usize| series.iter().flat_map(|side| side.col(j)).fold(0.0, |size, c| c.abs().max(size));
        self.kept.clear();
        self.kept.extend((0..series[0].cols()).map(|j| (j, size(j))).filter(|&(_, size)| size > 0.0));
        self.functions.clear();
        self.sides.clear();
        for side in series {
            let (first, mut nominal) = (self.functions.len(), 1);
            for (own, &(j, size)) in self.kept.iter().enumerate() {
                self.functions.extend(side.col(j).iter().any(|&c| c != 0.0).then_some(own));
                nominal = nominal.max(side.col(j).iter().rposition(|c| c.abs() > NOMINAL_MODE * size).unwrap_or(0));
            }
            self.sides.push((first..self.functions.len(), nominal));
        }
    }
}

impl Traces for CapTraces {
    fn count(&self) -> usize {
        self.kept.len()
    }

    fn support(&self, edge: usize) -> &[usize] {
        &self.functions[self.sides[edge].0.clone()]
    }

    fn sample(&self, _: &Domain, side: usize, member: usize, params: &[Param], out: &mut [f64]) -> Result<()> {
        let (j, size) = self.kept[self.support(side)[member]];
        for (value, &at) in out.iter_mut().zip(params) {
            *value = self.series[side].col(j).iter().zip(modes(at)).map(|(c, [mode, _])| c * mode).sum::<f64>() / size;
        }
        Ok(())
    }

    fn are_polynomial(&self) -> bool {
        false
    }

    fn are_analytic(&self) -> bool {
        true
    }

    fn degrees(&self, edge: usize) -> [usize; 2] {
        [self.series[edge].rows() - 1, self.sides[edge].1]
    }
}
