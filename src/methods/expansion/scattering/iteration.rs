//! A two-level iteration for the fits of all the loops.
//!
//! A sweep solves directly for the first few Taylor terms on all the holes, lets each hole fit the rest of its residual, and
//! then lets the outer loop answer. Only the higher terms, which hardly reach the next hole, are left to the next sweep.

use std::ops::SubAssign;

use super::{
    field::Field,
    layout::Layout,
    scatterer::{Scatterer, Source},
    tuning::{BEST_RATE, COARSE_DIGITS, MAX_SWEEPS, PROGRESS, SPARE_DIGITS},
};
use crate::{
    geometry::Domain,
    green::{CauchyData, Nodes},
    methods::expansion::{
        certification::resolution::{dual_digits, series_digits},
        functions::Functions,
        precision::Precision,
        system::{Parts, System},
    },
    numerics::linalg::{Block, Factorisation, Lu, Matrix, add_product, dot, inner_products, norm},
};

#[derive(Default)]
pub(crate) struct Scattering {
    layout: Layout,
    field: Field,
    /// The relative residual at which a solve ends.
    target: f64,
    coarse_system: Lu,
    /// The coarse terms of the residuals on all the holes, and what the coarse system adds to them.
    coarse: Matrix,
    correction: Matrix,
    /// The next source of each hole that is not apart, while others still need its last.
    fits: Vec<Matrix>,
    /// At the nodes of one loop.
    residual: Matrix,
    scratch: Matrix,
    /// For each sum, the squared norms of its data and of its residual.
    squares: Vec<[f64; 2]>,
}

impl Scattering {
    /// Returns the numbers that it will hold to fit so many `sums`, unless those are too many.
    pub(in super::super) fn lay_out(
        &mut self,
        domain: &Domain,
        functions: &Functions,
        nodes: &Nodes,
        precision: Precision,
        sums: usize,
    ) -> Option<usize> {
        let count = domain.loops.len();
        self.target = precision.residual;
        self.field.sources.resize_with(self.field.sources.len().max(count), Source::default);
        self.fits.resize_with(self.fits.len().max(count), Matrix::default);
        let entries = self.layout.rebuild(domain, functions, nodes, series_digits(precision.digits))?;
        let (outer, order) = (&self.layout.scatterers[0], self.layout.coarse);
        Some(entries + (order + sums) * (order + 3 * (outer.rows.len() + outer.columns.len()) + nodes.rows() / 2))
    }

    pub(in super::super) fn sample(&mut self, domain: &Domain, functions: &Functions) {
        self.layout.sample(domain, functions);
    }

    /// Starts the residual on a loop, from the data if there is any.
    fn start(&mut self, index: usize, data: Option<&Matrix>, sums: usize) {
        let own = &self.layout.scatterers[index];
        self.residual.reset(own.nodes.rows(), sums);
        if let Some(data) = data {
            self.residual.view_mut().get_mut(..own.rows.len(), ..).copy_from(data.view().get(own.rows.clone(), ..));
            own.nodes.pad_columns(&mut self.residual);
        }
    }

    /// Takes from the residual on a loop the field that was sent to it.
    fn subtract_field(&mut self, index: usize) {
        let own = &self.layout.scatterers[index];
        let mut out = [Some(self.residual.view_mut().get_mut(..own.rows.len(), ..)), None, None, None];
        self.field.add_incoming(&self.layout, index, -1.0, &mut out);
        own.nodes.pad_columns(&mut self.residual);
    }

    /// The outer loop fits its data, or else the field of the holes.
    fn answer(&mut self, data: Option<&Matrix>, sums: usize, digits: f64) {
        self.start(0, data, sums);
        if data.is_none() {
            self.field.send(&self.layout, [1..self.layout.count, 0..1], sums, digits);
            self.subtract_field(0);
        }
        let Scatterer { own, nodes, .. } = &mut self.layout.scatterers[0];
        own.solve(nodes, &self.residual, &mut self.field.sources[0].coefficients);
    }

    /// Fits the coarse terms to the data on a hole less the field that was sent to it. Returns whether that residual is
    /// its Taylor series alone; if not, it is now at the nodes.
    fn restrict(&mut self, index: usize, data: Option<&Matrix>) -> bool {
        let is_series = data.is_none() && self.layout.scatterers[index].is_apart;
        if !is_series {
            self.start(index, data, self.coarse.cols());
            self.subtract_field(index);
        }
        let own = &mut self.layout.scatterers[index];
        if is_series {
            apply(&own.restrictions, own.coarse.len(), &self.field.taylor[own.patches.start], &mut self.scratch);
        } else {
            let terms = Block::leading(&self.layout.patches[own.patches.start].taylor.values, own.coarse.len());
            own.coarse_solver.solve(terms, &self.residual, &mut self.scratch);
        }
        self.coarse.view_mut().get_mut(own.coarse.clone(), ..).copy_from(self.scratch.view());
        is_series
    }

    /// Finds the residual on each hole, of the data or of the last sweep, and fits it unless it is a series. Returns its
    /// largest relative size.
    fn fit_holes(&mut self, data: Option<&Matrix>, digits: f64) -> f64 {
        let count = self.layout.count;
        self.field.send(
            &self.layout,
            [0..if data.is_some() { 1 } else { count }, 1..count],
            self.squares.len(),
            digits,
        );
        self.squares.iter_mut().for_each(|[_, square]| *square = 0.0);
        for index in 1..count {
            let own = &self.layout.scatterers[index];
            for sum in (0..self.squares.len()).filter(|_| data.is_none()) {
                let series = self.field.taylor[own.patches.start].col_mut(sum);
                series.iter_mut().zip(&self.correction.col(sum)[own.coarse.clone()]).for_each(|(a, added)| *a += added);
            }
            let is_series = self.restrict(index, data);
            let (own, squares) = (&mut self.layout.scatterers[index], self.squares.iter_mut().enumerate());
            if is_series {
                let series = &self.field.taylor[own.patches.start];
                apply(&own.overlaps, series.rows(), series, &mut self.scratch);
                squares.for_each(|(sum, [_, square])| *square -= dot(series.col(sum), self.scratch.col(sum)));
            } else {
                let source = &mut self.field.sources[index].coefficients;
                own.own.solve(&own.nodes, &self.residual, if own.is_apart { source } else { &mut self.fits[index] });
                squares.for_each(|(sum, [_, square])| *square += norm(self.residual.col(sum)).powi(2));
            }
        }
        self.squares.iter().map(|[data, residual]| residual / data).fold(0.0, f64::max).sqrt()
    }

    /// Makes the fits the holes' sources, with their answers to the coarse terms that they will cause.
    fn correct(&mut self, is_first: bool) {
        self.correction.copy_from(&self.coarse);
        self.coarse_system.solve(self.correction.view_mut());
        self.correction.add_scaled(-1.0, &self.coarse);
        for index in 1..self.layout.count {
            let (own, source) = (&self.layout.scatterers[index], &mut self.field.sources[index].coefficients);
            let added = self.correction.view().get(own.coarse.clone(), ..);
            if own.is_apart && !is_first {
                // Its residual is a series, and has not been fitted yet.
                let series = &mut self.field.taylor[own.patches.start];
                series.view_mut().get_mut(..own.coarse.len(), ..).sub_assign(added);
                apply(&own.responses, own.columns.len(), series, source);
            } else {
                if !own.is_apart {
                    std::mem::swap(source, &mut self.fits[index]);
                }
                add_product(source.view_mut(), 1.0, own.responses.view().get(.., ..own.coarse.len()), added);
            }
            self.field.update(&self.layout, index, 0);
        }
    }

    /// [`System::add`], with series of so many digits.
    fn add_to(&mut self, digits: f64, nodes: &Nodes, factor: f64, coefficients: &Matrix, mut out: Parts<'_>) {
        let count = self.layout.count;
        for (index, own) in self.layout.scatterers[..count].iter().enumerate() {
            let source = &mut self.field.sources[index].coefficients;
            source.reshape(own.columns.len(), coefficients.cols());
            source.view_mut().copy_from(coefficients.view().get(own.columns.clone(), ..));
            self.field.update(&self.layout, index, 0);
        }
        self.field.send(&self.layout, [0..count, 0..count], coefficients.cols(), digits);
        for (index, own) in self.layout.scatterers[..count].iter().enumerate() {
            let mut views = out.each_mut().map(|part| Some(part.as_mut()?.view_mut().get_mut(own.rows.clone(), ..)));
            self.field.add_own(&self.layout, index, factor, &mut views);
            self.field.add_incoming(&self.layout, index, factor, &mut views);
        }
        out[..2].iter_mut().flatten().for_each(|values| nodes.pad_columns(values));
    }

    /// Adds the sources of the first `loops` to the solution.
    fn accumulate(&self, loops: usize, out: &mut Matrix) {
        for (own, source) in self.layout.scatterers.iter().zip(&self.field.sources).take(loops) {
            for sum in 0..out.cols() {
                let pairs = out.col_mut(sum)[own.columns.clone()].iter_mut().zip(source.coefficients.col(sum));
                pairs.for_each(|(total, step)| *total += step);
            }
        }
    }
}

/// The first `rows` of a linear map of the Taylor terms, taken of the residual that a `series` leaves: its negative.
fn apply(map: &Matrix, rows: usize, series: &Matrix, out: &mut Matrix) {
    out.reset(rows, series.cols());
    add_product(out.view_mut(), -1.0, map.view().get(..rows, ..series.rows()), series.view());
}

impl System for Scattering {
    fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        let (count, order) = (self.layout.count, self.layout.coarse);
        if !self.layout.scatterers[0].own.factorise(free, ridge) {
            return false;
        }
        for index in 1..count {
            let Scatterer { own, nodes, patches, coarse, coarse_solver, responses, restrictions, overlaps, .. } =
                &mut self.layout.scatterers[index];
            let all = &self.layout.patches[patches.start].taylor.values;
            let (terms, first) = (Block::leading(all, coarse.len()), coarse.start);
            if !(own.factorise(0, ridge) && coarse_solver.factorise(Factorisation::Cholesky, terms, 0, 0.0)) {
                return false;
            }
            own.solve(nodes, all, responses);
            coarse_solver.solve(terms, all, restrictions);
            inner_products(overlaps, all, all);
            let source = &mut self.field.sources[index].coefficients;
            source.reshape(responses.rows(), coarse.len());
            source.as_mut_slice().copy_from_slice(responses.columns(0..coarse.len()));
            self.field.update(&self.layout, index, first);
        }
        // Each column is one coarse term on one hole, with the coarse terms of its field on all the holes.
        self.coarse.reshape(order, order);
        self.answer(None, order, COARSE_DIGITS);
        self.field.send(&self.layout, [0..count, 1..count], order, COARSE_DIGITS);
        for index in 1..count {
            self.restrict(index, None);
        }
        self.coarse.scale(-1.0);
        (0..order).for_each(|k| self.coarse[(k, k)] += 1.0);
        self.coarse_system.factorise(self.coarse.view());
        true
    }

    fn solve(&mut self, _: &Nodes, right: &Matrix, out: &mut Matrix) {
        let (count, sums) = (self.layout.count, right.cols());
        out.reset(self.layout.scatterers[count - 1].columns.end, sums);
        self.coarse.reshape(self.layout.coarse, sums);
        self.squares.clear();
        self.squares.extend((0..sums).map(|sum| [norm(right.col(sum)).powi(2).max(f64::MIN_POSITIVE), 0.0]));
        let digits = |residual: f64, target: f64| (residual / target).log10().max(0.0) + SPARE_DIGITS;
        self.answer(Some(right), sums, 0.0);
        self.accumulate(1, out);
        let (mut residual, mut rates) = (self.fit_holes(Some(right), digits(1.0, self.target)), [1.0_f64; 2]);
        for sweep in 1..=MAX_SWEEPS {
            let digits = digits(residual, self.target);
            self.correct(sweep == 1);
            self.answer(None, sums, digits);
            self.accumulate(count, out);
            // The residual passes between the coarse terms and the others, so the rates alternate.
            let rate = rates[0].max((rates[0] * rates[1]).sqrt()).max(BEST_RATE);
            if rate * residual <= self.target || (sweep > 2 && rates[0] * rates[1] > PROGRESS) {
                break;
            }
            let next = self.fit_holes(None, digits);
            (residual, rates) = (next, [rates[1], next / residual]);
        }
    }

    fn add(&mut self, nodes: &Nodes, factor: f64, coefficients: &Matrix, out: Parts<'_>) {
        self.add_to(self.layout.digits, nodes, factor, coefficients, out);
    }

    /// A dual solution only multiplies a residual, so it needs about the digits of a fit.
    fn subtract(&mut self, nodes: &Nodes, coefficients: &Matrix, from: &mut CauchyData) {
        let out = [Some(&mut from.value), None, None, Some(&mut from.flux)];
        self.add_to(dual_digits(self.target), nodes, -1.0, coefficients, out);
    }

    fn noise_and_penalty(&self, coefficients: &[f64]) -> [f64; 2] {
        let of_loop = |own: &Scatterer| own.own.noise_and_penalty(&coefficients[own.columns.clone()]);
        self.layout.scatterers[..self.layout.count]
            .iter()
            .map(of_loop)
            .fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]])
    }
}
