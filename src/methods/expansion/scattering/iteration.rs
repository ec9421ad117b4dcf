//! A two-level iteration for the fits of all the loops.
//!
//! A sweep solves directly for the first few Taylor terms on all the holes, lets each hole fit the rest of its residual, and
//! then lets the outer loop answer. Only the higher terms, which hardly reach the next hole, are left to the next sweep.

use super::{
    field::{Field, views},
    layout::Layout,
    scatterer::{Scatterer, Source},
    tuning::{BEST_RATE, COARSE_DIGITS, DROPPED_RESPONSE, MAX_SWEEPS, PROGRESS, SPARE_DIGITS, SPARED_SWEEP},
};
use crate::{
    green::{Factors, Nodes, Products},
    methods::{
        Problem,
        expansion::{certification::resolution::series_digits, functions::Functions, precision::Precision},
    },
    numerics::linalg::{Block, Factorisation, Lu, Matrix, add_product, dot, inner_products, norm},
};

/// The values that each loop fits. Only the first sweep has them.
type Data<'a, 'b> = Option<&'b dyn Fn(usize) -> Factors<'a>>;

/// What a solve keeps for one hole.
#[derive(Default)]
struct Progress {
    /// If it is apart, the fits to the columns of its data. If not, its next source, while others still need its last.
    fits: Matrix,
    /// If it is apart, the amounts of its responses so far, transposed.
    responses: Matrix,
}

#[derive(Default)]
pub(super) struct Scattering {
    pub layout: Layout,
    pub field: Field,
    /// The relative residual at which a solve ends.
    pub target: f64,
    coarse_system: Lu,
    /// The coarse terms of the residuals on all the holes, and what the coarse system adds to them.
    coarse: Matrix,
    correction: Matrix,
    progress: Vec<Progress>,
    /// At the nodes of one loop.
    residual: Matrix,
    scratch: Matrix,
    products: Products,
    /// For each sum, the squared norms of its data: all, and on the holes that are apart. Then that of its residual.
    squares: Matrix,
}

impl Scattering {
    /// Returns the numbers that it will hold, unless those are too many.
    pub fn lay_out(
        &mut self,
        problem: &Problem<'_>,
        functions: &Functions,
        nodes: &Nodes,
        precision: Precision,
    ) -> Option<usize> {
        let (count, sums) = (problem.domain.loops.len(), problem.count());
        self.target = precision.residual;
        self.field.sources.resize_with(self.field.sources.len().max(count), Source::default);
        self.progress.resize_with(self.progress.len().max(count), Progress::default);
        let entries = self.layout.rebuild(problem, functions, nodes, series_digits(precision.digits))?;
        let (outer, order) = (&self.layout.scatterers[0], self.layout.coarse);
        Some(entries + (order + sums) * (order + 3 * (outer.rows.len() + outer.columns.len()) + nodes.rows() / 2))
    }

    /// Starts the residual on a loop, from the data if there is any.
    fn start(&mut self, index: usize, data: Option<Factors<'_>>, sums: usize) {
        let own = &self.layout.scatterers[index];
        self.residual.reset(own.nodes.rows(), sums);
        if let Some(data) = data {
            data.add_to(1.0, self.residual.view_mut());
            own.nodes.pad_columns(&mut self.residual);
        }
    }

    /// Takes from the residual on a loop the field that was sent to it.
    fn subtract_incoming(&mut self, index: usize) {
        self.field.add_incoming(&self.layout, index, -1.0, &mut views([Some(&mut self.residual), None, None, None]));
        self.layout.scatterers[index].nodes.pad_columns(&mut self.residual);
    }

    /// The outer loop fits its data, or else the field of the holes.
    fn answer(&mut self, data: Option<Factors<'_>>, sums: usize, digits: f64) {
        self.start(0, data, sums);
        if data.is_none() {
            self.field.send(&self.layout, [1..self.layout.count, 0..1], sums, digits);
            self.subtract_incoming(0);
        }
        let Source { coefficients, laurent, .. } = &mut self.field.sources[0];
        laurent.reshape(0, sums);
        self.layout.scatterers[0].own.solve(&self.residual, coefficients);
    }

    /// Fits the coarse terms to the data on a hole less the field that was sent to it. Unless the hole is apart, that
    /// residual is then at the nodes; if it is, the columns of the data are.
    fn restrict(&mut self, index: usize, data: Option<Factors<'_>>) {
        let is_apart = self.layout.scatterers[index].apart_terms.is_some();
        if !is_apart {
            self.start(index, data, self.coarse.cols());
            self.subtract_incoming(index);
        } else if let Some(Factors { columns, .. }) = data {
            self.start(index, Some(Factors::plain(columns)), columns.ncols());
        }
        let own = &mut self.layout.scatterers[index];
        let mut out = self.coarse.view_mut().get_mut(own.coarse.clone(), ..);
        out.fill(0.0);
        if is_apart {
            of_series(&own.restrictions, &self.field.taylor[own.patches.start]).add_to(-1.0, out.as_mut());
        }
        if !is_apart || data.is_some() {
            let terms = Block::leading(&self.layout.patches[own.patches.start].taylor.values, own.coarse.len());
            own.coarse_solver.solve(terms, &self.residual, &mut self.scratch);
            let amounts = data.filter(|_| is_apart).and_then(|data| data.amounts);
            Factors { columns: self.scratch.view(), amounts }.add_to(1.0, out);
        }
    }

    /// Finds the residual on each hole, of the data or of the last sweep, and fits what is not a series. Returns its
    /// largest relative size.
    fn fit_holes(&mut self, data: Data<'_, '_>, digits: f64) -> f64 {
        let (count, sums) = (self.layout.count, self.squares.rows());
        self.field.send(&self.layout, [0..if data.is_some() { 1 } else { count }, 1..count], sums, digits);
        for sum in 0..sums {
            self.squares[(sum, 2)] = if data.is_some() { self.squares[(sum, 1)] } else { 0.0 };
        }
        for index in 1..count {
            let own = &self.layout.scatterers[index];
            if data.is_none() {
                let added = Factors::plain(self.correction.view().get(own.coarse.clone(), ..));
                added.add_to(1.0, self.field.taylor[own.patches.start].view_mut());
            }
            self.restrict(index, data.map(|data| data(index)));
            let (own, squares) = (&mut self.layout.scatterers[index], self.squares.col_mut(2).iter_mut().enumerate());
            if own.apart_terms.is_none() || data.is_some() {
                own.own.solve(&self.residual, &mut self.progress[index].fits);
            }
            if own.apart_terms.is_some() {
                let series = &self.field.taylor[own.patches.start];
                self.scratch.reset(series.rows(), sums);
                let overlaps = own.overlaps.view().get(..series.rows(), ..series.rows());
                add_product(self.scratch.view_mut(), 1.0, overlaps, series.view());
                squares.for_each(|(sum, square)| *square += dot(series.col(sum), self.scratch.col(sum)));
            } else {
                squares.for_each(|(sum, square)| *square += norm(self.residual.col(sum)).powi(2));
            }
        }
        let shares = self.squares.col(2).iter().zip(self.squares.col(0)).map(|(residual, data)| residual / data);
        shares.fold(0.0, f64::max).sqrt()
    }

    /// Makes the fits the holes' sources, with their answers to the coarse terms that they will cause.
    fn correct(&mut self, data: Data<'_, '_>) {
        self.correction.copy_from(&self.coarse);
        self.coarse_system.solve(self.correction.view_mut());
        self.correction.add_scaled(-1.0, &self.coarse);
        for (index, own) in self.layout.loops().iter().enumerate().skip(1) {
            let (added, Progress { fits, responses }) =
                (self.correction.view().get(own.coarse.clone(), ..), &mut self.progress[index]);
            if own.apart_terms.is_none() {
                add_product(fits.view_mut(), 1.0, own.responses.view().get(.., ..own.coarse.len()), added);
                self.field.set_source(&self.layout, index, &[Factors::plain(fits.view())], 0);
                continue;
            }
            // What is left to fit is the negative of its series.
            let series = &self.field.taylor[own.patches.start];
            let counts = |&row: &usize| {
                let limit = (DROPPED_RESPONSE * self.target).powi(2) / own.overlaps[(row, row)];
                self.squares.col(0).iter().enumerate().any(|(sum, data)| series[(row, sum)].powi(2) > limit * data)
            };
            let rows = (own.coarse.len()..series.rows()).rfind(counts).map_or(own.coarse.len(), |row| row + 1);
            self.scratch.reset(rows, series.cols());
            Factors::plain(series.view().subrows(0, rows)).add_to(-1.0, self.scratch.view_mut());
            Factors::plain(added).add_to(1.0, self.scratch.view_mut());
            responses.append_zeros(rows.saturating_sub(responses.cols()));
            Factors::plain(self.scratch.view()).add_to(1.0, responses.view_mut().transpose_mut());
            let of_field = of_series(&own.responses, &self.scratch);
            match data {
                Some(data) => self.field.set_source(&self.layout, index, &[of_field, data(index).mapped(fits)], 0),
                None => self.field.set_source(&self.layout, index, &[of_field], 0),
            }
        }
    }

    /// The first `free` columns have no ridge. Returns false on a breakdown.
    pub fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        let (count, order) = (self.layout.count, self.layout.coarse);
        if !self.layout.scatterers[0].own.factorise(free, ridge) {
            return false;
        }
        for index in 1..count {
            let Scatterer { own, patches, coarse, coarse_solver, responses, restrictions, overlaps, .. } =
                &mut self.layout.scatterers[index];
            let all = &self.layout.patches[patches.start].taylor.values;
            let terms = Block::leading(all, coarse.len());
            if !(own.factorise(0, ridge) && coarse_solver.factorise(Factorisation::Cholesky, terms, 0, 0.0)) {
                return false;
            }
            own.solve(all, responses);
            coarse_solver.solve(terms, all, restrictions);
            inner_products(overlaps, all, all);
            let Scatterer { coarse, responses, .. } = &self.layout.scatterers[index];
            let source = Factors::plain(responses.view().subcols(0, coarse.len()));
            self.field.set_source(&self.layout, index, &[source], coarse.start);
        }
        // Each column is one coarse term on one hole, with the coarse terms of its field on all the holes.
        self.coarse.reshape(order, order);
        self.field.is_linear = false;
        self.answer(None, order, COARSE_DIGITS);
        self.field.send(&self.layout, [0..count, 1..count], order, COARSE_DIGITS);
        (1..count).for_each(|index| self.restrict(index, None));
        self.coarse.scale(-1.0);
        (0..order).for_each(|k| self.coarse[(k, k)] += 1.0);
        self.coarse_system.factorise(self.coarse.view());
        true
    }

    /// Fits some functions, whose values are given for each loop.
    pub fn solve<'a>(&mut self, data: &dyn Fn(usize) -> Factors<'a>, out: &mut Matrix) {
        let (count, sums) = (self.layout.count, data(0).count());
        self.squares.reset(sums, 3);
        for (index, own) in self.layout.loops().iter().enumerate() {
            self.products.add_squares(
                data(index),
                own.rows.len(),
                self.squares.col_mut(usize::from(own.apart_terms.is_some())),
            );
        }
        (0..sums).for_each(|sum| self.squares[(sum, 0)] += self.squares[(sum, 1)] + f64::MIN_POSITIVE);
        out.reset(self.layout.scatterers[count - 1].columns.end, sums);
        self.coarse.reshape(self.layout.coarse, sums);
        self.progress.iter_mut().for_each(|progress| progress.responses.reshape(sums, 0));
        let digits = |residual: f64, target: f64| (residual / target).log10().max(0.0) + SPARE_DIGITS;
        self.answer(Some(data(0)), sums, 0.0);
        self.accumulate(1, out);
        let (mut residual, mut rates) = (self.fit_holes(Some(data), digits(1.0, self.target)), [1.0_f64; 2]);
        for sweep in 1..=MAX_SWEEPS {
            let digits = digits(residual, self.target);
            self.correct((sweep == 1).then_some(data));
            self.answer(None, sums, digits);
            self.accumulate(count, out);
            // The residual passes between the coarse terms and the others, so the rates alternate.
            let rate = rates[0].max((rates[0] * rates[1]).sqrt()).max(BEST_RATE);
            if rate * residual <= self.target || (sweep > 2 && rates[0] * rates[1] > PROGRESS) {
                break;
            }
            let next = self.fit_holes(None, digits);
            if next <= SPARED_SWEEP * self.target {
                break;
            }
            (residual, rates) = (next, [rates[1], next / residual]);
        }
        for (index, own) in self.layout.loops().iter().enumerate().filter(|(_, own)| own.apart_terms.is_some()) {
            for term in self.solution(index, data(index)) {
                term.add_to(1.0, out.view_mut().get_mut(own.columns.clone(), ..));
            }
        }
    }

    /// Adds the sources of the first `loops` to the solution, but for the holes that are apart.
    fn accumulate(&self, loops: usize, out: &mut Matrix) {
        for (index, own) in self.layout.loops()[..loops].iter().enumerate().filter(|(_, own)| own.apart_terms.is_none())
        {
            let step = if index == 0 { &self.field.sources[0].coefficients } else { &self.progress[index].fits };
            Factors::plain(step.view()).add_to(1.0, out.view_mut().get_mut(own.columns.clone(), ..));
        }
    }

    /// Of a hole that is apart, the coefficients from the last solve, in two terms: for its `data`, and for the others' field.
    pub fn solution<'a>(&'a self, index: usize, data: Factors<'a>) -> [Factors<'a>; 2] {
        let Progress { fits, responses } = &self.progress[index];
        let columns = self.layout.scatterers[index].responses.view().subcols(0, responses.cols());
        [data.mapped(fits), Factors::new(columns, responses.view().transpose())]
    }

    /// Of one sum, as in [`LeastSquares::noise_and_penalty`](crate::numerics::linalg::LeastSquares::noise_and_penalty).
    pub fn noise_and_penalty(&self, coefficients: &[f64]) -> [f64; 2] {
        let of_loop = |own: &Scatterer| own.own.solver.noise_and_penalty(&coefficients[own.columns.clone()]);
        self.layout.loops().iter().map(of_loop).fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]])
    }
}

/// A linear map of the Taylor terms, taken of a series.
fn of_series<'a>(map: &'a Matrix, series: &'a Matrix) -> Factors<'a> {
    Factors::new(map.view().subcols(0, series.rows()), series.view())
}
