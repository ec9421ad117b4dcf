//! The functions that holes bring: logarithms, poles, and the anti-Laplacians of both.
//!
//! Each sum over the holes is a matrix product, since a cell may have hundreds of holes and of functions.

use std::ops::Range;

use num_complex::Complex64;

use super::{
    CauchyData, Nodes,
    hole_series::{HoleSeries, Kind},
};
use crate::{
    geometry::Domain,
    numerics::{
        linalg::{LANES, Matrix, View, ViewMut, add_product, padded},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// The most nodes in a site without a series, which bounds the memory of the anti-Laplacians.
const NODES_AT_ONCE: usize = 512;
/// With fewer holes a series saves no work, unless they are tiny.
const LEAST_FOR_SERIES: usize = 20;

/// The functions of all the holes at the nodes.
#[derive(Default)]
pub(crate) struct Holes {
    poles: [Matrix; 2],
    pub logarithms: CauchyData,
    is_complete: bool,
    /// Runs of nodes, each with its series. Spare ones at the end keep their memory.
    sites: Vec<(Range<usize>, HoleSeries)>,
    site_count: usize,
}

impl Holes {
    /// Sums over far holes will have so many `digits`.
    pub fn rebuild(&mut self, domain: &Domain, nodes: &Nodes, digits: f64) {
        let count = domain.hole_points.len();
        self.poles.iter_mut().for_each(|part| part.reshape(nodes.rows(), 2 * count));
        self.logarithms.value.reshape(nodes.rows(), count);
        self.logarithms.flux.reshape(nodes.rows(), count);
        self.site_count = 0;
        if count < LEAST_FOR_SERIES {
            self.add_direct_sites(0..nodes.rows());
        } else {
            self.add_direct_sites(nodes.of_sides(&domain.loops[0]));
            for (hole, sides) in domain.loops[1..].iter().enumerate() {
                let own = nodes.of_sides(sides);
                let rows = own.start..if hole + 1 == count { nodes.rows() } else { own.end };
                if !self.add_site(rows.clone()).rebuild(domain, (nodes, rows.clone()), hole, digits) {
                    self.site_count -= 1;
                    self.add_direct_sites(rows);
                }
            }
        }
        self.is_complete = count < LEAST_FOR_SERIES;
        for (rows, series) in &self.sites[..self.site_count] {
            for hole in series.near.iter().cloned().flatten() {
                sample(domain, nodes, (aligned(rows), hole), &mut self.poles, &mut self.logarithms);
            }
        }
    }

    /// Samples the holes where a series stands for them too. Whoever reads their columns needs that.
    pub fn complete(&mut self, domain: &Domain, nodes: &Nodes) {
        for hole in (0..self.count()).filter(|_| !self.is_complete) {
            sample(domain, nodes, (0..nodes.rows(), hole), &mut self.poles, &mut self.logarithms);
        }
        self.is_complete = true;
    }

    fn add_site(&mut self, rows: Range<usize>) -> &mut HoleSeries {
        self.site_count += 1;
        self.sites.resize_with(self.sites.len().max(self.site_count), Default::default);
        let site = &mut self.sites[self.site_count - 1];
        site.0 = rows;
        &mut site.1
    }

    fn add_direct_sites(&mut self, rows: Range<usize>) {
        let count = self.count();
        for start in rows.clone().step_by(NODES_AT_ONCE) {
            self.add_site(start..rows.end.min(start + NODES_AT_ONCE)).leave_out(count);
        }
    }

    pub fn count(&self) -> usize {
        self.logarithms.value.cols()
    }

    /// 1/w and its differential, as real and imaginary parts.
    pub(super) fn pole(&self, hole: usize) -> [[&[f64]; 2]; 2] {
        self.poles.each_ref().map(|parts| complex_column(parts, hole))
    }

    /// Adds both parts of a sum for each column of `amounts`.
    pub(super) fn add_sums(
        &self,
        kind: Kind,
        nodes: &Nodes,
        amounts: &Matrix,
        mut out: [ViewMut<'_>; 2],
        scratch: &mut [Matrix; 2],
    ) {
        let width = kind.width();
        for (rows, series) in &self.sites[..self.site_count] {
            let mut add = |samples: [View<'_>; 2], amounts: View<'_>| {
                for (out, samples) in out.iter_mut().zip(samples) {
                    add_product(out.as_mut().get_mut(rows.clone(), ..), 1.0, samples, amounts);
                }
            };
            for run in series.near.iter().cloned() {
                let own = width * run.start..width * run.end;
                let (parts, top, left) = match kind {
                    Kind::Logarithms => ([&self.logarithms.value, &self.logarithms.flux], rows.start, own.start),
                    Kind::Poles => (self.poles.each_ref(), rows.start, own.start),
                    Kind::Potentials => {
                        sample_potentials(self, nodes, [aligned(rows), run], scratch);
                        (scratch.each_ref(), rows.start % LANES, 0)
                    }
                };
                add(
                    parts.map(|part| part.view().submatrix(top, left, rows.len(), own.len())),
                    amounts.view().get(own, ..),
                );
            }
            if let Some((samples, translation)) = series.factors(kind) {
                scratch[0].reset(translation.nrows(), amounts.cols());
                add_product(scratch[0].view_mut(), 1.0, translation, amounts.view());
                add(samples, scratch[0].view());
            }
        }
    }

    /// The sums over the nodes of both parts of each 1/w times each column of `terms`.
    pub(super) fn sum_against_poles(&self, terms: &Matrix, out: &mut Matrix, scratch: &mut Matrix) {
        out.reset(2 * self.count(), terms.cols());
        for (rows, series) in &self.sites[..self.site_count] {
            let terms = terms.view().get(rows.clone(), ..);
            for own in series.near.iter().map(|run| 2 * run.start..2 * run.end) {
                let poles = self.poles[0].view().get(rows.clone(), own.clone());
                add_product(out.view_mut().get_mut(own, ..), 1.0, poles.transpose(), terms);
            }
            if let Some(([values, _], translation)) = series.factors(Kind::Poles) {
                scratch.reset(values.ncols(), terms.ncols());
                add_product(scratch.view_mut(), 1.0, values.transpose(), terms);
                add_product(out.view_mut(), 1.0, translation.transpose(), scratch.view());
            }
        }
    }
}

/// The whole registers that hold some rows.
fn aligned(rows: &Range<usize>) -> Range<usize> {
    rows.start - rows.start % LANES..padded(rows.end)
}

pub(super) fn complex_column(parts: &Matrix, col: usize) -> [&[f64]; 2] {
    [parts.col(2 * col), parts.col(2 * col + 1)]
}

pub(super) fn complex_column_mut(parts: &mut Matrix, col: usize) -> [&mut [f64]; 2] {
    let rows = parts.rows();
    parts.columns_mut(2 * col..2 * col + 2).split_at_mut(rows).into()
}

kernel! {
    /// The pole and the logarithm of one hole, on some rows.
    fn sample<S>(
        simd,
        domain: &Domain,
        nodes: &Nodes,
        block: (Range<usize>, usize),
        poles: &mut [Matrix; 2],
        logarithms: &mut CauchyData,
    ) {
        let (rows, hole) = block;
        let [[re, im], [step_re, step_im]] = poles.each_mut().map(|parts| complex_column_mut(parts, hole));
        let (logarithm, flux) = (logarithms.value.col_mut(hole), logarithms.flux.col_mut(hole));
        let offsets = nodes.offsets_from(domain, domain.hole_points[hole], rows.clone()).enumerate();
        offsets.for_each(|(k, offset)| Complex64 { re: re[rows.start + k], im: im[rows.start + k] } = offset);
        for at in rows.step_by(S::F64_LANES) {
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
    /// For a block of nodes and holes.
    fn sample_potentials<S>(simd, holes: &Holes, nodes: &Nodes, block: [Range<usize>; 2], out: &mut [Matrix; 2]) {
        let [run, own] = block;
        let rows = run.len();
        out.iter_mut().for_each(|part| part.reshape(rows, 3 * own.len()));
        for (index, hole) in own.enumerate() {
            let [values, fluxes] = out.each_mut().map(|part| part.columns_mut(3 * index..3 * index + 3));
            let ([[re, im], _], logarithms) = (holes.pole(hole), &holes.logarithms);
            for row in Lanes::<S>::steps(rows) {
                let at = run.start + row;
                let (w, dz) = (ComplexLanes::load(simd, re, im, at).inv(), nodes.dz_at(simd, at));
                let log = Lanes::load(simd, logarithms.value.col(hole), at) * 0.5;
                let log_flux = Lanes::load(simd, logarithms.flux.col(hole), at) * 0.5;
                let square = w.norm_sqr();
                (square * (log * 0.5 - 0.25)).store(values, row);
                (square * log_flux * (log * 2.0 - 0.5)).store(fluxes, row);
                (w.re * log).store(values, rows + row);
                dz.im.mul_add(log, w.re * log_flux).store(fluxes, rows + row);
                (w.im * log).store(values, 2 * rows + row);
                (w.im * log_flux - dz.re * log).store(fluxes, 2 * rows + row);
            }
        }
    }
}
