//! A run of segments, and the functions at its nodes.
//!
//! A function whose trace lies far from the run is analytic round it, and has no trace on it. So its conjugate there is
//! a short Legendre series in the run's own Möbius coordinate. The sums over the nodes are taken of the near functions
//! and of the terms of that series: their number does not grow with the edges of the cell.

use std::ops::Range;

use super::{
    frames::{Frames, Span},
    nodal::Nodal,
    series_rule::SeriesRule,
    strip::Strip,
    traces::Series,
};
use crate::{
    green::Harmonics,
    methods::conformal::tuning::patches::FAR_TERMS,
    numerics::{
        legendre::tabulate,
        linalg::{Matrix, add_inner_products, add_multiply, add_product},
    },
};

#[derive(Default)]
pub(super) struct Patch {
    pub segments: Range<usize>,
    /// None if the patch is the whole boundary.
    pub span: Option<Span>,
    /// For each segment of the cell.
    pub is_near: Vec<bool>,
    /// The functions that have a trace on those, in order. They are the leading columns.
    pub near: Vec<usize>,
    /// For each function of the cell, its column if it is near.
    pub columns: Vec<Option<usize>>,
    /// The amount of each later column in each function. It is zero for the near ones.
    pub far: Matrix,
    pub nodal: Nodal,
    pub harmonics: Harmonics,
    /// For each column: for the mass, and for other forms.
    pub origins: [Vec<Option<usize>>; 2],
    /// The rule's value of ∮ K dσ at each node, less Λ.
    pub excess: Vec<f64>,
}

impl Patch {
    /// A segment is far if the nearness of both its ends is at most `reach`.
    pub fn lay_out(&mut self, segments: Range<usize>, frames: &Frames, reach: f64, series: &[Series], count: usize) {
        let n = series.len();
        self.span = (segments.len() < n).then(|| frames.span(&segments));
        let is_near = |corner: usize| self.span.is_none_or(|span| frames.nearness(corner % n, span).abs() > reach);
        self.is_near.clear();
        self.is_near.extend((0..n).map(|k| segments.contains(&k) || is_near(k) || is_near(k + 1)));
        self.segments = segments;
        self.columns.clear();
        self.columns.resize(count, self.span.is_none().then_some(0));
        for (series, _) in series.iter().zip(&self.is_near).filter(|(_, is_near)| **is_near) {
            series.functions.iter().for_each(|&function| self.columns[function] = Some(0));
        }
        self.near.clear();
        self.near.extend((0..count).filter(|&function| self.columns[function].is_some()));
        self.near.iter().enumerate().for_each(|(column, &function)| self.columns[function] = Some(column));
    }

    pub fn far_terms(&self) -> usize {
        if self.span.is_some() { FAR_TERMS } else { 0 }
    }

    /// The number of columns.
    pub fn count(&self) -> usize {
        self.harmonics.f[0].cols()
    }

    /// `series` are those of the whole boundary.
    pub fn rule<'a>(&'a self, series: &'a [Series]) -> SeriesRule<'a> {
        SeriesRule { nodal: &self.nodal, series: &series[self.segments.clone()], columns: &self.columns }
    }

    /// Writes the terms of the series at the nodes, and their differentials.
    pub fn tabulate(
        &self,
        frames: &Frames,
        strips: &[Strip],
        [places, steps]: &mut [Vec<f64>; 2],
        [values, slopes]: &mut [Matrix; 2],
    ) {
        let Some(span) = self.span else { return slopes.reshape(0, 0) };
        places.clear();
        steps.clear();
        for k in self.segments.clone() {
            for (&point, measure) in strips[k].points.iter().zip(&strips[k].measures) {
                let [place, rate] = frames.place_in(span, k, point);
                places.push(place);
                steps.push(rate * measure);
            }
        }
        tabulate(places, FAR_TERMS, values, slopes);
        for column in slopes.as_mut_slice().chunks_exact_mut(steps.len()) {
            column.iter_mut().zip(&*steps).for_each(|(slope, step)| *slope *= step);
        }
    }

    /// Adds to the conjugate of each function its `shares` of some `values` at the nodes.
    pub fn add_to_conjugates(&mut self, values: &Matrix, shares: &Matrix, scratch: &mut Matrix) {
        let [traces, conjugates] = &mut self.harmonics.f;
        if self.span.is_none() {
            return add_multiply(conjugates, 1.0, values, shares);
        }
        scratch.reset(shares.rows(), conjugates.cols());
        self.near.iter().enumerate().for_each(|(col, &j)| scratch.col_mut(col).copy_from_slice(shares.col(j)));
        add_multiply(conjugates, 1.0, values, &*scratch);
        append(traces, &[], values.cols());
        append(conjugates, values.as_slice(), values.cols());
        scratch.copy_from(&self.far);
        self.far.reset(scratch.rows() + shares.rows(), scratch.cols());
        for j in (0..scratch.cols()).filter(|&j| self.columns[j].is_none()) {
            let (old, new) = self.far.col_mut(j).split_at_mut(scratch.rows());
            old.copy_from_slice(scratch.col(j));
            new.copy_from_slice(shares.col(j));
        }
    }

    /// Each row of `local` is a linear functional of the columns. Adds those of the functions to `out`.
    pub fn add_functionals(&self, local: &Matrix, out: &mut Matrix) {
        for (column, &function) in self.near.iter().enumerate() {
            out.col_mut(function).iter_mut().zip(local.col(column)).for_each(|(sum, term)| *sum += term);
        }
        if self.span.is_some() {
            add_product(out.view_mut(), 1.0, local.view().get(.., self.near.len()..), self.far.view());
        }
    }

    /// `half` is a form of the columns with the functions. Adds that of the functions with the functions to `out`.
    pub fn add_form(&self, half: &Matrix, scratch: &mut Matrix, out: &mut Matrix) {
        scratch.reshape(self.far.rows(), half.cols());
        for j in 0..half.cols() {
            let ((near, far), out) = (half.col(j).split_at(self.near.len()), out.col_mut(j));
            self.near.iter().zip(near).for_each(|(&function, term)| out[function] += term);
            scratch.col_mut(j).copy_from_slice(far);
        }
        if scratch.as_slice().iter().any(|&term| term != 0.0) {
            add_inner_products(out, 1.0, &self.far, &*scratch);
        }
    }
}

/// Appends `count` columns: those `given`, and then zeros.
pub(super) fn append(matrix: &mut Matrix, given: &[f64], count: usize) {
    let first = matrix.cols();
    matrix.reshape(matrix.rows(), first + count);
    let (copies, zeros) = matrix.columns_mut(first..first + count).split_at_mut(given.len());
    copies.copy_from_slice(given);
    zeros.fill(0.0);
}
