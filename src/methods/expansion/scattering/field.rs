//! Sums of the loops' functions at the nodes of one loop.

use std::{mem::take, ops::Range};

use super::{layout::Layout, scatterer::Source, strip::Strip, translations::STRIP};
use crate::{
    green::{Factors, Sums},
    methods::expansion::system::{Parts, conjugate_coefficients},
    numerics::linalg::{Matrix, View, ViewMut, add_product},
};

/// Re f, Im f, Re df and Im df at a loop's nodes.
pub(super) type Views<'a> = [Option<ViewMut<'a>>; 4];

pub(super) fn views(parts: Parts<'_>) -> Views<'_> {
    parts.map(|part| part.map(Matrix::view_mut))
}

#[derive(Default)]
pub(super) struct Field {
    /// One for each loop.
    pub sources: Vec<Source>,
    /// For each patch, the Taylor series of the field that was last sent there.
    pub taylor: Vec<Matrix>,
    /// The loops that sent it, and its digits.
    senders: Range<usize>,
    digits: f64,
    /// Whether all sums are treated alike. Then a combination of them that is zero stays zero.
    pub is_linear: bool,
    strip: Strip,
    amounts: Matrix,
    scratch: Matrix,
}

impl Field {
    /// The coefficients of a loop are the sum of some `terms`, and belong to the sums from `first` on.
    pub fn set_source(&mut self, layout: &Layout, index: usize, terms: &[Factors<'_>], first: usize) {
        let (source, own) = (&mut self.sources[index], &layout.scatterers[index]);
        source.first = first;
        source.laurent.reset(own.to_laurent.rows(), terms[0].count());
        source.coefficients.reset(if own.sends_functions { own.columns.len() } else { 0 }, terms[0].count());
        for term in terms {
            self.scratch.reset(own.to_laurent.rows(), term.columns.ncols());
            add_product(self.scratch.view_mut(), 1.0, own.to_laurent.view(), term.columns);
            term.mapped(&self.scratch).add_to(1.0, source.laurent.view_mut());
            if own.sends_functions {
                term.add_to(1.0, source.coefficients.view_mut());
            }
        }
    }

    /// Adds `factor` times some sums of a loop's functions, at its own nodes.
    pub fn add_own(&mut self, layout: &Layout, index: usize, factor: f64, amounts: &Matrix, out: &mut Views<'_>) {
        let samples = &layout.scatterers[index].own.samples;
        add_sums([&samples.values, &samples.steps], (amounts, amounts.rows(), 0), factor, &mut self.scratch, out);
    }

    /// Finds the Taylor series on the loops `targets` of the field of the `senders`, but for each loop's own.
    pub fn send(&mut self, layout: &Layout, [senders, targets]: [Range<usize>; 2], sums: usize, digits: f64) {
        let loops = layout.loops();
        let translations = &layout.translations[senders.start.min(1)..senders.end.min(2)];
        (self.senders, self.digits) = (senders, digits);
        self.taylor.resize_with(self.taylor.len().max(layout.patches.len()), Matrix::default);
        for own in &loops[targets.clone()] {
            for (patch, series) in
                layout.patches.iter().zip(&mut self.taylor).take(own.patches.end).skip(own.patches.start)
            {
                let last = (0..patch.taylor.values.cols() / 4)
                    .rfind(|k| translations.iter().any(|own| own.counts(patch.pair + k, digits)));
                series.reshape(4 * last.map_or(0, |k| k + 1).max(own.coarse.len().div_ceil(4)), sums);
            }
        }
        let senders = (&loops[self.senders.clone()], &self.sources[self.senders.clone()]);
        for first in (0..sums).step_by(STRIP) {
            if first == 0 || !self.is_linear {
                self.strip.set_peaks(layout, senders, if self.is_linear { 0..sums } else { first..first + STRIP });
            }
            self.strip.set_sums(layout, senders, first, digits);
            for index in loops[targets.start].patches.start..loops[targets.end - 1].patches.end {
                self.strip.multiply(translations, layout.patches[index].pair, digits, &mut self.taylor[index], first);
            }
        }
    }

    /// Sends the field of each loop, in the sums with these `coefficients`, to all the others.
    pub fn send_all(&mut self, layout: &Layout, coefficients: &Matrix, digits: f64) {
        for (index, own) in layout.loops().iter().enumerate() {
            self.set_source(layout, index, &[Factors::plain(own.rows_of(coefficients))], 0);
        }
        self.send(layout, [0..layout.count, 0..layout.count], coefficients.cols(), digits);
    }

    /// Adds `factor` times the sums that were sent so, at the nodes of one loop.
    pub fn add_all(&mut self, layout: &Layout, index: usize, factor: f64, coefficients: &Matrix, mut out: Views<'_>) {
        let (own, mut amounts) = (layout.scatterers[index].rows_of(coefficients), take(&mut self.amounts));
        amounts.reshape(own.nrows(), own.ncols());
        amounts.view_mut().copy_from(own);
        self.add_own(layout, index, factor, &amounts, &mut out);
        self.add_incoming(layout, index, factor, &mut out);
        self.amounts = amounts;
    }

    /// Takes those sums from some values and fluxes.
    pub fn subtract_all(&mut self, layout: &Layout, index: usize, coefficients: &Matrix, out: &mut Sums<2>) {
        if !out.is_factored() {
            let [value, flux] = out.columns.each_mut().map(Some);
            return self.add_all(layout, index, -1.0, coefficients, views([value, None, None, flux]));
        }
        let (own, mut fluxes) = (&layout.scatterers[index], take(&mut self.scratch));
        let incoming = (&layout.patches[own.patches.start].taylor, self.series(own.patches.start));
        for (samples, amounts) in [(&own.own.samples, own.rows_of(coefficients)), incoming] {
            samples.set_fluxes(&mut fluxes);
            let parts = [&samples.values, &fluxes];
            out.add(-1.0, parts.map(|part| Factors::new(part.view().subcols(0, amounts.nrows()), amounts)));
        }
        self.scratch = fluxes;
    }

    /// The series that was sent to a patch, without the last terms if they are zero in all sums.
    pub fn series(&self, patch: usize) -> View<'_> {
        let series = &self.taylor[patch];
        let last = (0..series.rows()).rfind(|&row| (0..series.cols()).any(|sum| series[(row, sum)] != 0.0));
        series.view().subrows(0, last.map_or(0, |row| (row + 1).next_multiple_of(2)))
    }

    /// Adds `factor` times the field that was sent to a loop: its series, and the senders that are too near for those.
    pub fn add_incoming(&mut self, layout: &Layout, target: usize, factor: f64, out: &mut Views<'_>) {
        let share = self.digits / layout.digits;
        for index in layout.scatterers[target].patches.clone() {
            let (patch, series) = (&layout.patches[index], &self.taylor[index]);
            let mut out = out.each_mut().map(|part| Some(part.as_mut()?.as_mut().get_mut(patch.rows.clone(), ..)));
            for sender in
                self.senders.clone().filter(|&sender| sender != target && patch.links[sender].taylor.is_none())
            {
                let (source, link) = (&self.sources[sender], &patch.links[sender]);
                let (amounts, used) = match link.laurent {
                    Some(terms) => (&source.laurent, 2 * terms.min((share * terms as f64) as usize + 1)),
                    None => (&source.coefficients, source.coefficients.rows()),
                };
                add_sums(link.samples.each_ref(), (amounts, used, source.first), factor, &mut self.scratch, &mut out);
            }
            if series.rows() > 0 {
                let samples = [&patch.taylor.values, &patch.taylor.steps];
                add_sums(samples, (series, series.rows(), 0), factor, &mut self.scratch, &mut out);
            }
        }
    }
}

/// Of the first `used` samples, to the columns from `first` on.
fn add_sums(
    samples: [&Matrix; 2],
    (amounts, used, first): (&Matrix, usize, usize),
    factor: f64,
    conjugates: &mut Matrix,
    out: &mut Views<'_>,
) {
    if out[1].is_some() || out[3].is_some() {
        conjugate_coefficients(amounts.into(), used, conjugates);
    }
    for (part, out) in out.iter_mut().enumerate() {
        let Some(out) = out else { continue };
        let (samples, amounts) =
            (samples[part / 2].view().get(..out.nrows(), ..used), [amounts, &*conjugates][part % 2]);
        add_product(
            out.as_mut().get_mut(.., first..first + amounts.cols()),
            factor,
            samples,
            amounts.view().get(..used, ..),
        );
    }
}
