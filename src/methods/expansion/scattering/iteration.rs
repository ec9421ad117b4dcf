//! A two-level iteration for the fits of all the loops.
//!
//! A sweep solves directly for the first few Taylor terms on all the holes, lets each hole fit the rest of its residual, and
//! then lets the outer loop answer. Only the higher terms, which hardly reach the next hole, are left to the next sweep.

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
    numerics::linalg::{Block, Factorisation, Lu, Matrix, add_product, norm},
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
    /// The fits to the holes' residuals, which are the next sources.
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
        Some(entries + (order + sums) * (order + 3 * (outer.rows.len() + outer.columns.len())))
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
        }
    }

    /// Takes from the residual on a loop the field of the first `sources` loops, but for its own.
    fn subtract_field(&mut self, index: usize, sources: usize, digits: f64) {
        let own = &self.layout.scatterers[index];
        let mut out = [Some(self.residual.view_mut().get_mut(..own.rows.len(), ..)), None, None, None];
        let share = digits / self.layout.digits;
        self.field.add_incoming(&self.layout, (index, sources), -1.0, share, &mut out);
        own.nodes.pad_columns(&mut self.residual);
    }

    /// The outer loop fits its data, or else the field of the holes.
    fn answer(&mut self, data: Option<&Matrix>, sums: usize, digits: f64) {
        self.start(0, data, sums);
        self.subtract_field(0, if data.is_some() { 0 } else { self.layout.count }, digits);
        let Scatterer { own, nodes, .. } = &mut self.layout.scatterers[0];
        own.solve(nodes, &self.residual, &mut self.field.sources[0].coefficients);
    }

    /// Fits the coarse terms to the residual on a hole.
    fn restrict(&mut self, index: usize) {
        let own = &mut self.layout.scatterers[index];
        let terms = Block::leading(&self.layout.patches[own.patches.start].taylor.values, own.coarse.len());
        own.coarse_solver.solve(terms, &self.residual, &mut self.scratch);
        self.coarse.view_mut().get_mut(own.coarse.clone(), ..).copy_from(self.scratch.view());
    }

    /// Finds and fits the residual on each hole: of the data, or of the last sweep. Returns its largest relative size.
    fn fit_holes(&mut self, data: Option<&Matrix>, digits: f64) -> f64 {
        self.squares.iter_mut().for_each(|[_, square]| *square = 0.0);
        for index in 1..self.layout.count {
            self.start(index, data, self.squares.len());
            if data.is_none() {
                let own = &self.layout.scatterers[index];
                let terms = self.layout.patches[own.patches.start].taylor.values.view().get(.., ..own.coarse.len());
                let added = self.correction.view().get(own.coarse.clone(), ..);
                add_product(self.residual.view_mut(), -1.0, terms, added);
            }
            self.subtract_field(index, if data.is_some() { 1 } else { self.layout.count }, digits);
            self.restrict(index);
            let Scatterer { own, nodes, .. } = &mut self.layout.scatterers[index];
            own.solve(nodes, &self.residual, &mut self.fits[index]);
            for (sum, [_, square]) in self.squares.iter_mut().enumerate() {
                *square += norm(self.residual.col(sum)).powi(2);
            }
        }
        self.squares.iter().map(|[data, residual]| residual / data).fold(0.0, f64::max).sqrt()
    }

    /// Makes the fits the holes' sources, with their answers to the coarse terms that they will cause.
    fn correct(&mut self) {
        self.correction.copy_from(&self.coarse);
        self.coarse_system.solve(self.correction.view_mut());
        self.correction.add_scaled(-1.0, &self.coarse);
        for index in 1..self.layout.count {
            let (own, source) = (&self.layout.scatterers[index], &mut self.field.sources[index].coefficients);
            source.copy_from(&self.fits[index]);
            add_product(
                source.view_mut(),
                1.0,
                own.responses.view(),
                self.correction.view().get(own.coarse.clone(), ..),
            );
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
        for (index, own) in self.layout.scatterers[..count].iter().enumerate() {
            let mut views = out.each_mut().map(|part| Some(part.as_mut()?.view_mut().get_mut(own.rows.clone(), ..)));
            self.field.add_own(&self.layout, index, factor, &mut views);
            self.field.add_incoming(&self.layout, (index, count), factor, digits / self.layout.digits, &mut views);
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

impl System for Scattering {
    fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        let (count, order) = (self.layout.count, self.layout.coarse);
        if !self.layout.scatterers[0].own.factorise(free, ridge) {
            return false;
        }
        for index in 1..count {
            let Scatterer { own, nodes, patches, coarse, coarse_solver, responses, .. } =
                &mut self.layout.scatterers[index];
            let (terms, first) =
                (Block::leading(&self.layout.patches[patches.start].taylor.values, coarse.len()), coarse.start);
            if !(own.factorise(0, ridge) && coarse_solver.factorise(Factorisation::Cholesky, terms, 0, 0.0)) {
                return false;
            }
            self.residual.reshape(nodes.rows(), terms.cols);
            self.residual.as_mut_slice().copy_from_slice(terms.data);
            own.solve(nodes, &self.residual, responses);
            self.field.sources[index].coefficients.copy_from(responses);
            self.field.update(&self.layout, index, first);
        }
        // Each column is one coarse term on one hole, with the coarse terms of its field on all the holes.
        self.coarse.reshape(order, order);
        self.answer(None, order, COARSE_DIGITS);
        for index in 1..count {
            self.start(index, None, order);
            self.subtract_field(index, count, COARSE_DIGITS);
            self.restrict(index);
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
            self.correct();
            self.answer(None, sums, digits);
            self.accumulate(count, out);
            // The residual passes between the coarse terms and the others, so the rates alternate.
            if rates[0].max(rates[1]).max(BEST_RATE) * residual <= self.target
                || (sweep > 2 && rates[0] * rates[1] > PROGRESS)
            {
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
