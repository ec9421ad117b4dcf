//! All that decides a cell's harmonic functions, as numbers that can be compared: corners, tangents and traces.

use std::ops::Range;

use num_complex::Complex64;

use super::certification::TANGENTS_OF_A_SERIES;
use crate::{
    geometry::Param,
    methods::Problem,
    numerics::gauss::{gauss_legendre, lobatto_points},
    runtime::error::Result,
    space::FunctionSet,
};

#[derive(Clone)]
pub(super) struct SideSamples {
    pub corner: Complex64,
    tangents: Range<usize>,
    members: Range<usize>,
    first_sample: usize,
}

/// A way to lay a cell on another: side k + `shift` of its outer loop goes to side k, and a point z to `factor` z.
#[derive(Clone, Copy)]
pub(super) struct Similarity {
    pub shift: usize,
    pub factor: Complex64,
}

#[derive(Clone, Default)]
pub(super) struct ShapeSamples {
    pub loops: Vec<Range<usize>>,
    pub sides: Vec<SideSamples>,
    /// The largest sample of each harmonic function.
    pub peaks: Vec<f64>,
    /// The outer corner that is farthest from the centroid.
    anchor: usize,
    tangents: Vec<Complex64>,
    members: Vec<usize>,
    samples: Vec<f64>,
    params: Vec<Param>,
}

impl ShapeSamples {
    /// Samples a problem, in the memory at hand.
    pub fn resample(&mut self, problem: &Problem<'_>) -> Result<()> {
        let FunctionSet { domain, traces, .. } = problem.functions;
        self.loops.clone_from(&domain.loops);
        self.sides.clear();
        self.tangents.clear();
        self.members.clear();
        self.samples.clear();
        self.peaks.clear();
        self.peaks.resize(traces.count(), 0.0);
        for (index, side) in domain.sides.iter().enumerate() {
            let (first_tangent, first_member) = (self.tangents.len(), self.members.len());
            if !side.is_straight() {
                let points = lobatto_points(if side.circular_sweep().is_some() { 3 } else { TANGENTS_OF_A_SERIES });
                self.tangents.extend(points.iter().map(|&t| side.offset_and_tangent(Param::new(t)).1));
            }
            let support = traces.support(side.edge);
            self.members.extend(support);
            self.sides.push(SideSamples {
                corner: side.start.rounded(),
                tangents: first_tangent..self.tangents.len(),
                members: first_member..self.members.len(),
                first_sample: self.samples.len(),
            });
            if self.params.len() != support.len() + 1 {
                self.params.clear();
                self.params.extend(gauss_legendre(support.len() + 1).nodes.iter().map(|&t| Param::new(t)));
            }
            for (member, &function) in support.iter().enumerate() {
                let first = self.samples.len();
                self.samples.resize(first + self.params.len(), 0.0);
                traces.sample(domain, index, member, &self.params, &mut self.samples[first..])?;
                let peak = &mut self.peaks[function];
                *peak = self.samples[first..].iter().fold(*peak, |peak, sample| peak.max(sample.abs()));
            }
        }
        let reach = |side: &usize| self.sides[*side].corner.norm_sqr();
        self.anchor = self.loops[0].clone().max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
        Ok(())
    }

    /// The similarities that put a corner of this cell on the anchor of `other`.
    pub fn similarities<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Similarity> + 'a {
        let is_alike = self.loops == other.loops && self.peaks.len() == other.peaks.len();
        let count = if is_alike { self.loops[0].len() } else { 0 };
        (0..count).map(move |shift| {
            let corner = self.sides[(other.anchor + shift) % count].corner;
            Similarity { shift, factor: other.sides[other.anchor].corner / corner }
        })
    }

    /// dz/dt along a curved side; nothing along a straight one.
    pub fn tangents(&self, side: usize) -> &[Complex64] {
        &self.tangents[self.sides[side].tangents.clone()]
    }

    /// The functions that are not zero on a side, each with its samples there.
    pub fn members(&self, side: usize) -> impl ExactSizeIterator<Item = (usize, &[f64])> {
        let SideSamples { members, first_sample, .. } = &self.sides[side];
        let samples = self.samples[*first_sample..].chunks_exact(members.len() + 1);
        self.members[members.clone()].iter().copied().zip(samples)
    }

    pub fn largest_support(&self) -> usize {
        self.sides.iter().map(|side| side.members.len()).max().unwrap_or(0)
    }

    /// The memory that a clone takes.
    pub fn bytes(&self) -> usize {
        let geometry = size_of_val(&self.loops[..]) + size_of_val(&self.sides[..]) + size_of_val(&self.tangents[..]);
        let traces = size_of_val(&self.members[..]) + size_of_val(&self.samples[..]) + size_of_val(&self.peaks[..]);
        geometry + traces + size_of_val(&self.params[..])
    }
}
