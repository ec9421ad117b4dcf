//! A cap: a part of the cell round some corners, which the conformal map answers in coordinates of its own.

use num_complex::Complex64;

use super::{
    cap_space::Space,
    channels::{Cut, CutModes},
    modes::{TraceFit, places},
};
use crate::{
    geometry::{Anchored, Border},
    green::{Operand, Term},
    methods::{
        Answer, Conformal, Method, PointValues, Problem,
        Refusal::{self, Declined},
    },
    numerics::{
        legendre::MAX_TERMS,
        linalg::{Matrix, add_inner_products, add_multiply, multiply},
        poly::{Poly, dimension, exponents},
    },
    space::{Matrices, Traces},
};

/// The points beyond the number of its traces with which a curved border is first sampled. Chosen.
const CURVE_POINTS: usize = 11;

/// A border that is a cut. The modes of a cut run from the lower wall to the upper one.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub border: usize,
    pub cut: Cut,
    pub is_reversed: bool,
}

#[derive(Default)]
pub(super) struct Cap {
    pub borders: Vec<Border>,
    pub openings: Vec<Opening>,
    pub space: Space,
    /// For each border that is not a cut. Spare ones at the end keep their memory.
    pub fits: Vec<TraceFit>,
    /// Of its own functions, in its own units, and their estimate.
    pub matrices: Matrices,
    pub estimate: f64,
    /// A column for each function of the cell, in terms of its own.
    pub combinations: Matrix,
    /// ∫ source_k ψ_a, of its own sources and functions.
    source_moments: Matrix,
    modes: CutModes,
    map: Conformal,
    polys: Vec<Poly>,
    forms: Vec<Vec<Term>>,
    results: Vec<Matrix>,
    product: Matrix,
    values: PointValues,
    scratch: [Poly; 4],
}

fn value_of(answer: Answer) -> Result<f64, Refusal> {
    answer?.value().ok_or(Declined("has no estimate for a cap"))
}

impl Cap {
    /// Takes its shape and its traces from the borders.
    pub fn rebuild(&mut self, problem: &Problem<'_>) -> Result<(), Refusal> {
        self.space.domain.rebuild_as_part(problem.domain, &self.borders)?;
        self.fits.resize_with(self.fits.len().max(self.borders.len()), TraceFit::default);
        for (&Border { side, start, end }, fit) in self.borders.iter().zip(&mut self.fits) {
            let (Some(end), own) = (end, &problem.domain.sides[side]) else { continue };
            let members = problem.traces.support(own.edge).len().max(problem.degree + 1);
            let mut count = (members + if own.is_straight() { 2 } else { CURVE_POINTS }).min(MAX_TERMS);
            while !fit.rebuild(problem, side, places(count).map(|share| start.towards(end, share)))? {
                if count == MAX_TERMS {
                    return Err(Declined("cannot resolve the traces on a cap"));
                }
                count = (2 * count).min(MAX_TERMS);
            }
        }
        let Space { sources, source_count, degree, .. } = &mut self.space;
        *degree = problem.degree;
        *source_count = if problem.sources.is_empty() { 0 } else { dimension(problem.degree - 2) };
        let missing = exponents(problem.degree).take(*source_count).skip(sources.len());
        sources.extend(missing.map(|(a, b)| Poly::monomial(a, b)));
        Ok(())
    }

    /// The traces are those of the cell's functions, with the predicted modes on the cuts, and then the free modes.
    fn set_traces(&mut self, problem: &Problem<'_>, predicted: &Matrix, modes: CutModes) {
        let (count, sides, series) = (problem.count(), self.borders.len(), &mut self.space.traces.series);
        let candidates = count + modes.free * self.openings.len();
        series.resize_with(series.len().max(sides), Matrix::default);
        for ((border, fit), series) in self.borders.iter().zip(&self.fits).zip(&mut *series) {
            series.reset(border.end.map_or(modes.all + 2, |_| fit.coefficients.rows()), candidates);
            let support = problem.traces.support(problem.domain.sides[border.side].edge);
            for (member, &j) in support.iter().enumerate().filter(|_| border.end.is_some()) {
                series.col_mut(j).copy_from_slice(fit.coefficients.col(member));
            }
        }
        for (index, opening) in self.openings.iter().enumerate() {
            let side = opening.border;
            let sign = |k: usize| if opening.is_reversed && k % 2 == 1 { -1.0 } else { 1.0 };
            for j in 0..count {
                (series[side][(0, j)], series[side][(1, j)]) =
                    (series[side - 1][(1, j)], series[(side + 1) % sides][(0, j)]);
                (0..modes.all).for_each(|k| {
                    series[side][(k + 2, j)] = sign(k) * predicted[(opening.cut.number * modes.all + k, j)]
                });
            }
            (0..modes.free).for_each(|k| series[side][(k + 2, count + index * modes.free + k)] = sign(k));
        }
        self.space.traces.select(sides);
        self.modes = modes;
    }

    /// Finds its own matrices.
    pub fn solve(
        &mut self,
        problem: &Problem<'_>,
        predicted: &Matrix,
        modes: CutModes,
        tolerance: f64,
    ) -> Result<(), Refusal> {
        self.set_traces(problem, predicted, modes);
        self.space.tolerance = tolerance;
        self.map.reset();
        let own = self.space.problem();
        self.estimate = value_of(self.map.solve(&own, &mut self.matrices))?;
        if !own.sources.is_empty() {
            self.estimate = self.estimate.max(value_of(self.map.moments(&own, own.sources, &mut self.source_moments))?);
        }
        Ok(())
    }

    /// For each free mode of its cuts: its own function, and the unknown of the system.
    pub fn cut_unknowns(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let CutModes { all, free } = self.modes;
        let rows = self.openings.iter().flat_map(move |opening| (opening.cut.number * all..).take(free));
        (self.space.traces.count() - free * self.openings.len()..).zip(rows)
    }

    /// Adds its energy to the system of the cuts.
    pub fn condense(&mut self, problem: &Problem<'_>, [system, right]: &mut [Matrix; 2]) {
        let (first_bubble, first_own) = (problem.traces.count(), self.space.traces.count());
        self.combinations.reset(first_own + self.space.source_count, problem.count());
        for (own, &(j, size)) in self.space.traces.kept.iter().enumerate().filter(|(_, kept)| kept.0 < problem.count())
        {
            self.combinations[(own, j)] = size;
        }
        self.polys.resize_with(self.polys.len().max(1), Poly::default);
        for (j, source) in (first_bubble..).zip(problem.sources) {
            self.space.localise(source, &mut self.polys[0], &mut self.scratch);
            self.combinations.col_mut(j)[first_own..]
                .iter_mut()
                .zip(self.polys[0].coefficients())
                .for_each(|(c, d)| *c = *d);
        }
        let stiffness = &self.matrices.stiffness;
        for (own, row) in self.cut_unknowns() {
            self.cut_unknowns().for_each(|(other, col)| system[(row, col)] += stiffness[(own, other)]);
            for j in 0..problem.count() {
                let (harmonic, bubbles) = self.combinations.col(j).split_at(first_own);
                let flux: f64 = harmonic.iter().zip(stiffness.col(own)).map(|(c, entry)| c * entry).sum();
                let load: f64 = bubbles.iter().enumerate().map(|(k, c)| c * self.source_moments[(k, own)]).sum();
                right[(row, j)] += load - flux;
            }
        }
    }

    /// From the solution of the system of the cuts.
    pub fn expand(&mut self, corrections: &Matrix) {
        let mut combinations = std::mem::take(&mut self.combinations);
        for (own, row) in self.cut_unknowns() {
            (0..corrections.cols()).for_each(|j| combinations[(own, j)] = corrections[(row, j)]);
        }
        self.combinations = combinations;
    }

    pub fn add_matrices(&mut self, out: &mut Matrices) {
        let Matrices { stiffness, mass } = &self.matrices;
        for (own, factor, sum) in [(stiffness, 1.0, &mut out.stiffness), (mass, self.space.unit_area(), &mut out.mass)]
        {
            multiply(&mut self.product, own, &self.combinations);
            add_inner_products(sum, factor, &self.combinations, &self.product);
        }
    }

    /// Like the next two, it returns the map's estimate.
    pub fn add_moments(&mut self, polys: &[Poly], out: &mut Matrix) -> Result<f64, Refusal> {
        self.polys.resize_with(self.polys.len().max(polys.len()), Poly::default);
        polys.iter().zip(&mut self.polys).for_each(|(poly, own)| self.space.localise(poly, own, &mut self.scratch));
        let estimate =
            value_of(self.map.moments(&self.space.problem(), &self.polys[..polys.len()], &mut self.product))?;
        add_multiply(out, 1.0, &self.product, &self.combinations);
        Ok(estimate)
    }

    pub fn add_forms(&mut self, forms: &[&[Term]], out: &mut [Matrix]) -> Result<f64, Refusal> {
        let factor: Complex64 = self.space.domain.placement.factor;
        let turned = |operand: Operand| match operand {
            Operand::Value => operand,
            Operand::Derivative(direction) => Operand::Derivative(direction * factor),
        };
        self.forms.resize_with(self.forms.len().max(forms.len()), Vec::new);
        self.results.resize_with(self.forms.len(), Matrix::default);
        for (terms, own) in forms.iter().zip(&mut self.forms) {
            own.resize_with(terms.len(), || terms[0].clone());
            for (term, own) in terms.iter().zip(own) {
                (own.test, own.trial) = (turned(term.test), turned(term.trial));
                self.space.localise(&term.weight, &mut own.weight, &mut self.scratch);
            }
        }
        let own: Vec<_> = self.forms[..forms.len()].iter().map(Vec::as_slice).collect();
        let estimate = value_of(self.map.forms(&self.space.problem(), &own, &mut self.results[..forms.len()]))?;
        for (result, sum) in self.results.iter().zip(out) {
            multiply(&mut self.product, result, &self.combinations);
            add_inner_products(sum, 1.0, &self.combinations, &self.product);
        }
        Ok(estimate)
    }

    /// At points in its own coordinates, each with its row of `out`.
    pub fn evaluate(
        &mut self,
        rows: &[usize],
        points: &[Anchored],
        accuracy: f64,
        out: &mut PointValues,
    ) -> Result<f64, Refusal> {
        let estimate = value_of(self.map.evaluate(&self.space.problem(), points, accuracy, &mut self.values))?;
        let (PointValues { value, dx, dy }, turn) = (&self.values, self.space.domain.placement.factor.conj());
        for (point, &row) in rows.iter().enumerate() {
            for j in 0..self.combinations.cols() {
                let sum =
                    |own: &Matrix| self.combinations.col(j).iter().enumerate().map(|(a, c)| c * own[(point, a)]).sum();
                out.set((row, j), sum(value), turn * Complex64::new(sum(dx), sum(dy)));
            }
        }
        Ok(estimate)
    }
}
