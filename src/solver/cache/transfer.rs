//! The match between a cell and an entry, and the way from the entry's functions to the cell's.

use num_complex::Complex64;

use super::{
    certification::{DISPLACEMENT_PER_TANGENT, ROUNDING, SAME_TRACE},
    entry::Entry,
    integrals::{Degrees, Errors, Integrals, Question},
    samples::{ShapeSamples, Similarity},
    weights::Weight,
};
use crate::{
    methods::Problem,
    numerics::{
        linalg::{Matrix, add_product, multiply},
        poly::{exponents, index},
    },
    space::Matrices,
};

/// The steps are taken in order: shape, sources, and then a result is written.
#[derive(Default)]
pub(super) struct Transfer {
    /// Takes the cell's local coordinates to the entry's.
    factor: Complex64,
    /// The cell's side for each of the entry's.
    sides: Vec<usize>,
    /// The entry's function and a sign, for each function of the cell. A bubble has its own number until it is mixed.
    functions: Vec<(usize, f64)>,
    taken: Vec<bool>,
    /// Column k gives the cell's bubble k in those of the entry.
    mixture: Matrix,
    scratch: [Matrix; 2],
    weight: Weight,
    /// A result for the entry's functions.
    sum: Matrix,
}

fn largest_difference(a: &[f64], b: &[f64], sign: f64) -> f64 {
    a.iter().zip(b).fold(0.0, |largest, (a, b)| largest.max((a - sign * b).abs()))
}

impl Transfer {
    /// The displacement of the boundary, and the error that it and the traces add, unless that is more than `room`.
    pub fn match_shape(
        &mut self,
        cell: &ShapeSamples,
        entry: &Entry,
        similarity: Similarity,
        room: f64,
    ) -> Option<(f64, f64)> {
        let displacement = self.match_sides(cell, &entry.samples, similarity, room / entry.error_per_displacement)?;
        let trace_difference = self.match_traces(cell, &entry.samples)?;
        let added = displacement * entry.error_per_displacement + trace_difference * entry.error_per_trace_difference;
        (added <= room).then_some((displacement, added))
    }

    /// A bound on how far the boundary is from the entry's under this similarity, unless that is more than `limit`.
    fn match_sides(
        &mut self,
        cell: &ShapeSamples,
        entry: &ShapeSamples,
        similarity: Similarity,
        limit: f64,
    ) -> Option<f64> {
        self.factor = similarity.factor;
        self.sides.clear();
        let miss = |own: usize, other: usize| {
            (cell.sides[own].corner * similarity.factor - entry.sides[other].corner).norm_sqr()
        };
        let (mut of_corners, mut of_tangents) = (0.0_f64, 0.0_f64);
        for sides in &entry.loops {
            let first = match sides.start {
                0 => similarity.shift,
                start => sides.clone().min_by(|&a, &b| miss(a, start).total_cmp(&miss(b, start)))?,
            };
            for (own, other) in (first..sides.end).chain(sides.start..first).zip(sides.clone()) {
                let is_near = miss(own, other) <= limit * limit;
                if !is_near || cell.tangents(own).len() != entry.tangents(other).len() {
                    return None;
                }
                of_corners = of_corners.max(miss(own, other));
                for (own, other) in cell.tangents(own).iter().zip(entry.tangents(other)) {
                    of_tangents = of_tangents.max((own * similarity.factor - other).norm_sqr());
                }
                self.sides.push(own);
            }
        }
        let displacement = ROUNDING + of_corners.sqrt() + DISPLACEMENT_PER_TANGENT * of_tangents.sqrt();
        (displacement <= limit).then_some(displacement)
    }

    /// Pairs the harmonic functions, up to sign. Gives their largest difference, relative to their size.
    fn match_traces(&mut self, cell: &ShapeSamples, entry: &ShapeSamples) -> Option<f64> {
        const UNPAIRED: (usize, f64) = (usize::MAX, 0.0);
        self.functions.clear();
        self.functions.resize(cell.peaks.len(), UNPAIRED);
        self.taken.clear();
        self.taken.resize(cell.peaks.len(), false);
        let mut largest = 0.0_f64;
        for (other_side, &side) in self.sides.iter().enumerate() {
            if cell.members(side).len() != entry.members(other_side).len() {
                return None;
            }
            for (function, samples) in cell.members(side) {
                let (pair, peak) = (self.functions[function], cell.peaks[function]);
                let is_free = |other: usize| if pair == UNPAIRED { !self.taken[other] } else { other == pair.0 };
                let compare = |(other, others): (usize, &[f64])| {
                    let sign = match pair {
                        UNPAIRED => samples.iter().zip(others).map(|(a, b)| a * b).sum::<f64>().signum(),
                        (_, sign) => sign,
                    };
                    let difference = largest_difference(samples, others, sign);
                    (difference <= SAME_TRACE * peak).then_some((other, sign, difference))
                };
                let (other, sign, difference) =
                    entry.members(other_side).filter(|&(other, _)| is_free(other)).find_map(compare)?;
                self.functions[function] = (other, sign);
                self.taken[other] = true;
                largest = largest.max(difference / peak);
            }
        }
        Some(largest)
    }

    /// Finds the cell's bubbles among the entry's. Gives the entry's estimate, grown by the cancellation in them.
    pub fn match_sources(&mut self, problem: &Problem<'_>, entry: &Entry) -> f64 {
        let (first, bubbles) = (self.functions.len(), problem.sources.len());
        self.functions.extend((first..first + bubbles).map(|bubble| (bubble, 1.0)));
        self.mixture.reshape(bubbles, bubbles);
        if bubbles == 0 {
            return entry.estimate;
        }
        let [turn, sources] = &mut self.scratch;
        set_monomial_turn(turn, problem.degree - 2, self.factor.inv());
        sources.reset(bubbles, bubbles);
        for (k, source) in problem.sources.iter().enumerate() {
            sources.col_mut(k).iter_mut().zip(source.coefficients()).for_each(|(entry, c)| *entry = *c);
        }
        multiply(&mut self.mixture, turn, sources);
        for k in 0..bubbles {
            self.mixture.col_mut(k).iter_mut().zip(&entry.monomial_sizes).for_each(|(c, size)| *c *= size);
        }
        entry.sources.solve(self.mixture.view_mut());
        if !self.mixture.is_finite() {
            return f64::INFINITY;
        }
        (entry.estimate + bubbles as f64 * ROUNDING) * self.amplification(entry)
    }

    /// The largest factor by which the error of an entry of a result can grow.
    fn amplification(&mut self, entry: &Entry) -> f64 {
        let bubbles = self.mixture.rows();
        let first = self.functions.len() - bubbles;
        let (mut growth, product) = (1.0_f64, &mut self.scratch[0]);
        for (norm, matrix) in [&entry.matrices.stiffness, &entry.matrices.mass].into_iter().enumerate() {
            product.reset(bubbles, bubbles);
            let block = matrix.view().submatrix(first, first, bubbles, bubbles);
            add_product(product.view_mut(), 1.0, block, self.mixture.view());
            for k in 0..bubbles {
                let weights = self.mixture.col(k).iter();
                let parts: f64 = weights.clone().zip(&entry.bubble_norms).map(|(w, part)| w.abs() * part[norm]).sum();
                let square: f64 = weights.zip(product.col(k)).map(|(w, p)| w * p).sum();
                growth = growth.max(parts / square.max(f64::MIN_POSITIVE).sqrt());
            }
        }
        if let Some(Integrals { degrees: Degrees::Moments(_), .. }) = entry.integrals {
            return growth;
        }
        if entry.moments.is_none() {
            return growth * growth;
        }
        let of_sources = (0..bubbles).map(|k| self.mixture.col(k).iter().map(|w| w.abs()).sum());
        growth * of_sources.fold(1.0, f64::max)
    }

    pub fn write_matrices(&mut self, entry: &Entry, out: &mut Matrices) {
        self.write_form(&entry.matrices.stiffness, 1.0, &mut out.stiffness);
        self.write_form(&entry.matrices.mass, 1.0 / self.factor.norm_sqr(), &mut out.mass);
        if self.mixture.rows() > 0 {
            out.stiffness.symmetrise();
            out.mass.symmetrise();
        }
    }

    /// Writes the answer to a question, and gives its estimate.
    pub fn write_integrals(
        &mut self,
        integrals: &Integrals,
        question: Question<'_>,
        errors: Errors,
        out: &mut [Matrix],
    ) -> f64 {
        let (mut sum, mut estimate, copy) = (std::mem::take(&mut self.sum), 0.0_f64, (self.factor, errors));
        match question {
            Question::Forms(forms) => {
                for (terms, out) in forms.iter().zip(out) {
                    let scratch = (&mut self.weight, &mut self.scratch[0]);
                    estimate = estimate.max(integrals.form(terms, copy, scratch, &mut sum));
                    self.write_form(&sum, 1.0, out);
                }
            }
            Question::Moments(polys) => {
                estimate = integrals.moments(polys, copy, &mut self.weight, &mut sum);
                self.write_columns(&sum, &mut out[0]);
            }
        }
        self.sum = sum;
        estimate
    }

    fn write_form(&mut self, form: &Matrix, scale: f64, out: &mut Matrix) {
        out.reshape(form.rows(), form.cols());
        for (j, &(col, col_sign)) in self.functions.iter().enumerate() {
            let (column, factor) = (form.col(col), scale * col_sign);
            for (entry, &(row, sign)) in out.col_mut(j).iter_mut().zip(&self.functions) {
                *entry = factor * sign * column[row];
            }
        }
        if self.mixture.rows() > 0 {
            self.mix_columns(out);
            self.mix_rows(out);
        }
    }

    pub fn write_moments(&mut self, entry: &Entry, out: &mut Matrix) {
        let moments = entry.moments.as_ref().expect("the signature says that the entry has moments");
        self.write_columns(moments, out);
        self.mix_rows(out);
    }

    /// Takes a column for each of the entry's functions to one for each of the cell's.
    fn write_columns(&mut self, moments: &Matrix, out: &mut Matrix) {
        out.reshape(moments.rows(), moments.cols());
        for (j, &(col, sign)) in self.functions.iter().enumerate() {
            out.col_mut(j).iter_mut().zip(moments.col(col)).for_each(|(entry, moment)| *entry = sign * moment);
        }
        if self.mixture.rows() > 0 {
            self.mix_columns(out);
        }
    }

    /// Takes the last columns from the entry's bubbles to the cell's.
    fn mix_columns(&mut self, matrix: &mut Matrix) {
        let (bubbles, mixed) = (self.mixture.rows(), &mut self.scratch[0]);
        let first = matrix.cols() - bubbles;
        mixed.reset(matrix.rows(), bubbles);
        add_product(mixed.view_mut(), 1.0, matrix.view().subcols(first, bubbles), self.mixture.view());
        matrix.columns_mut(first..first + bubbles).copy_from_slice(mixed.as_slice());
    }

    /// The same for the last rows.
    fn mix_rows(&mut self, matrix: &mut Matrix) {
        let (bubbles, mixed) = (self.mixture.rows(), &mut self.scratch[0]);
        let first = matrix.rows() - bubbles;
        mixed.reset(bubbles, matrix.cols());
        add_product(mixed.view_mut(), 1.0, self.mixture.view().transpose(), matrix.view().subrows(first, bubbles));
        (0..matrix.cols()).for_each(|j| matrix.col_mut(j)[first..].copy_from_slice(mixed.col(j)));
    }
}

/// The matrix that takes the coefficients of a Laplacian q(z) to those of |factor|² q(factor w).
fn set_monomial_turn(turn: &mut Matrix, degree: usize, factor: Complex64) {
    let count = exponents(degree).count();
    turn.reset(count, count);
    turn[(0, 0)] = factor.norm_sqr();
    for (a, b) in exponents(degree).skip(1) {
        let (parent, [by_x, by_y]) = match a {
            0 => (index(a, b - 1), [factor.im, factor.re]),
            _ => (index(a - 1, b), [factor.re, -factor.im]),
        };
        for (p, q) in (0..a + b).map(|q| (a + b - 1 - q, q)) {
            let c = turn[(index(p, q), parent)];
            turn[(index(p + 1, q), index(a, b))] += c * by_x;
            turn[(index(p, q + 1), index(a, b))] += c * by_y;
        }
    }
}
