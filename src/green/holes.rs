//! The functions that holes bring: logarithms, poles, and the anti-Laplacians of both.
//!
//! Each sum over the holes is a matrix product, since a cell may have hundreds of holes and of functions.

use std::ops::Range;

use num_complex::Complex64;

use super::{
    CauchyData, Nodes,
    hole_series::{HoleSeries, Kind},
    sums::Factors,
};
use crate::{
    geometry::Domain,
    numerics::{
        linalg::{Matrix, ViewMut, add_product},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// The functions of the holes at some nodes: of the near ones in columns, and of the others by a series.
#[derive(Default)]
pub(crate) struct Holes {
    poles: [Matrix; 2],
    pub logarithms: CauchyData,
    pub(super) series: HoleSeries,
}

impl Holes {
    /// All are near.
    pub fn rebuild(&mut self, domain: &Domain, nodes: &Nodes) {
        self.series.leave_out(domain.hole_points.len());
        self.sample_near(domain, nodes);
    }

    /// At the nodes of one hole, with a series of so many `digits` as far as that saves work.
    pub(super) fn rebuild_about(&mut self, domain: &Domain, nodes: &Nodes, hole: usize, digits: f64) {
        self.series.take_far(domain, nodes, hole, digits);
        self.sample_near(domain, nodes);
    }

    /// The same with a series for all the others, of this radius and at least this length.
    pub(super) fn rebuild_apart(
        &mut self,
        domain: &Domain,
        nodes: &Nodes,
        hole: usize,
        series: (f64, usize),
        digits: f64,
    ) {
        self.series.take_all(domain, nodes, hole, series, digits);
        self.sample_near(domain, nodes);
    }

    fn sample_near(&mut self, domain: &Domain, nodes: &Nodes) {
        let count = domain.hole_points.len();
        self.poles.iter_mut().for_each(|part| part.reshape(nodes.rows(), 2 * count));
        self.logarithms.value.reshape(nodes.rows(), count);
        self.logarithms.flux.reshape(nodes.rows(), count);
        for hole in self.series.near.iter().cloned().flatten() {
            sample(domain, nodes, hole, &mut self.poles, &mut self.logarithms);
        }
    }

    pub fn count(&self) -> usize {
        self.logarithms.value.cols()
    }

    /// 1/w and its differential, as real and imaginary parts.
    pub(super) fn pole(&self, hole: usize) -> [[&[f64]; 2]; 2] {
        self.poles.each_ref().map(|parts| complex_column(parts, hole))
    }

    /// Passes on both parts of the near holes' share in a sum for each column of `amounts`, for each run of holes.
    pub(super) fn visit_near(
        &self,
        kind: Kind,
        nodes: &Nodes,
        amounts: &Matrix,
        scratch: &mut [Matrix; 2],
        mut visit: impl FnMut([Factors<'_>; 2]),
    ) {
        for run in self.series.near.iter().cloned() {
            let own = kind.width() * run.start..kind.width() * run.end;
            let (parts, first) = match kind {
                Kind::Logarithms => ([&self.logarithms.value, &self.logarithms.flux], own.start),
                Kind::Poles => (self.poles.each_ref(), own.start),
                Kind::Potentials => {
                    sample_potentials(self, nodes, run, scratch);
                    (scratch.each_ref(), 0)
                }
            };
            let amounts = amounts.view().get(own.clone(), ..);
            visit(parts.map(|part| Factors::new(part.view().subcols(first, own.len()), amounts)));
        }
    }

    /// The same for all the holes.
    pub(super) fn visit(
        &self,
        kind: Kind,
        nodes: &Nodes,
        amounts: &Matrix,
        scratch: &mut [Matrix; 2],
        mut visit: impl FnMut([Factors<'_>; 2]),
    ) {
        self.visit_near(kind, nodes, amounts, scratch, &mut visit);
        if let Some((samples, translation)) = self.series.factors(kind) {
            scratch[0].reset(translation.nrows(), amounts.cols());
            add_product(scratch[0].view_mut(), 1.0, translation, amounts.view());
            visit(samples.map(|samples| Factors::new(samples, scratch[0].view())));
        }
    }

    /// Adds those sums.
    pub(super) fn add_sums(
        &self,
        kind: Kind,
        nodes: &Nodes,
        amounts: &Matrix,
        mut out: [ViewMut<'_>; 2],
        scratch: &mut [Matrix; 2],
    ) {
        self.visit(kind, nodes, amounts, scratch, |parts| {
            parts.into_iter().zip(&mut out).for_each(|(part, out)| part.add_to(1.0, out.as_mut()));
        });
    }

    /// The sums over the nodes of both parts of each 1/w times each column of `terms`.
    pub(super) fn sum_against_poles(&self, terms: &Matrix, out: &mut Matrix, scratch: &mut Matrix) {
        out.reset(2 * self.count(), terms.cols());
        for own in self.series.near.iter().map(|run| 2 * run.start..2 * run.end) {
            let poles = self.poles[0].view().get(.., own.clone());
            add_product(out.view_mut().get_mut(own, ..), 1.0, poles.transpose(), terms.view());
        }
        if let Some(([values, _], translation)) = self.series.factors(Kind::Poles) {
            scratch.reset(values.ncols(), terms.cols());
            add_product(scratch.view_mut(), 1.0, values.transpose(), terms.view());
            add_product(out.view_mut(), 1.0, translation.transpose(), scratch.view());
        }
    }
}

pub(super) fn complex_column(parts: &Matrix, col: usize) -> [&[f64]; 2] {
    [parts.col(2 * col), parts.col(2 * col + 1)]
}

pub(super) fn complex_column_mut(parts: &mut Matrix, col: usize) -> [&mut [f64]; 2] {
    let rows = parts.rows();
    parts.columns_mut(2 * col..2 * col + 2).split_at_mut(rows).into()
}

kernel! {
    /// The pole and the logarithm of one hole.
    fn sample<S>(simd, domain: &Domain, nodes: &Nodes, hole: usize, poles: &mut [Matrix; 2], logarithms: &mut CauchyData) {
        let [[re, im], [step_re, step_im]] = poles.each_mut().map(|parts| complex_column_mut(parts, hole));
        let (logarithm, flux) = (logarithms.value.col_mut(hole), logarithms.flux.col_mut(hole));
        let offsets = nodes.offsets_from(domain, domain.hole_points[hole]).enumerate();
        offsets.for_each(|(node, offset)| Complex64 { re: re[node], im: im[node] } = offset);
        for at in Lanes::<S>::steps(nodes.rows()) {
            let w = ComplexLanes::load(simd, re, im, at);
            let inverse = w.inv();
            let log_step = inverse * nodes.dz_at(simd, at);
            inverse.store(re, im, at);
            (inverse * log_step * -1.0).store(step_re, step_im, at);
            (w.norm_sqr().ln() * 0.5).store(logarithm, at);
            log_step.im.store(flux, at);
        }
    }
}

kernel! {
    /// For a run of holes.
    fn sample_potentials<S>(simd, holes: &Holes, nodes: &Nodes, own: Range<usize>, out: &mut [Matrix; 2]) {
        let rows = nodes.rows();
        out.iter_mut().for_each(|part| part.reshape(rows, 3 * own.len()));
        for (index, hole) in own.enumerate() {
            let [values, fluxes] = out.each_mut().map(|part| part.columns_mut(3 * index..3 * index + 3));
            let ([[re, im], _], logarithms) = (holes.pole(hole), &holes.logarithms);
            for at in Lanes::<S>::steps(rows) {
                let (w, dz) = (ComplexLanes::load(simd, re, im, at).inv(), nodes.dz_at(simd, at));
                let log = Lanes::load(simd, logarithms.value.col(hole), at) * 0.5;
                let log_flux = Lanes::load(simd, logarithms.flux.col(hole), at) * 0.5;
                let square = w.norm_sqr();
                (square * (log * 0.5 - 0.25)).store(values, at);
                (square * log_flux * (log * 2.0 - 0.5)).store(fluxes, at);
                (w.re * log).store(values, rows + at);
                dz.im.mul_add(log, w.re * log_flux).store(fluxes, rows + at);
                (w.im * log).store(values, 2 * rows + at);
                (w.im * log_flux - dz.re * log).store(fluxes, 2 * rows + at);
            }
        }
    }
}
