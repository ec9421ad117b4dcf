//! Sums of the loops' functions at the nodes of one loop.

use std::{f64::consts::LOG2_10, ops::Range};

use super::{
    layout::Layout,
    scatterer::Source,
    translations::{STRIP, Strip, smallness},
    tuning::DROPPED_PRODUCT_DIGITS,
};
use crate::{
    green::Factors,
    methods::expansion::system::{Parts, conjugate_coefficients},
    numerics::{
        linalg::{Matrix, View, ViewMut, add_product},
        simd::kernel,
    },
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
    /// Of each row of the sources' terms, the largest amount in some sums, relative to the size of its sum.
    peaks: Vec<f64>,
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
        let loops = &layout.scatterers[..layout.count];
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
        for first in (0..sums).step_by(STRIP) {
            if first == 0 || !self.is_linear {
                self.set_peaks(layout, if self.is_linear { 0..sums } else { first..first + STRIP });
            }
            self.set_strip(layout, first);
            for index in loops[targets.start].patches.start..loops[targets.end - 1].patches.end {
                self.strip.multiply(translations, layout.patches[index].pair, digits, &mut self.taylor[index], first);
            }
        }
    }

    /// The size of a sum is that of its largest Laurent term.
    fn set_peaks(&mut self, layout: &Layout, sums: Range<usize>) {
        self.peaks.clear();
        self.peaks.resize(2 * layout.scatterers[layout.count - 1].terms[1].end, 0.0);
        for sum in sums {
            let senders = layout.scatterers.iter().zip(&self.sources).take(self.senders.end).skip(self.senders.start);
            let senders = senders.filter_map(|(own, source)| Some((own, source, source.column(sum)?)));
            let size = senders.clone().map(|(_, source, col)| largest(source.laurent.col(col))).fold(0.0, f64::max);
            for (own, source, col) in senders {
                for (terms, amounts) in own.terms.iter().zip([&source.laurent, &source.coefficients]) {
                    let peaks = &mut self.peaks[2 * terms.start..2 * terms.end];
                    raise(peaks, amounts.col(col), size.max(f64::MIN_POSITIVE).recip());
                }
            }
        }
    }

    /// The senders' terms in the sums from `first` on, transposed.
    fn set_strip(&mut self, layout: &Layout, first: usize) {
        self.strip.amounts.reset(STRIP, 2 * layout.scatterers[layout.count - 1].terms[1].end);
        for (own, source) in self.senders.clone().map(|index| (&layout.scatterers[index], &self.sources[index])) {
            for (terms, amounts) in own.terms.iter().zip([&source.laurent, &source.coefficients]) {
                let rows = self.strip.amounts.columns_mut(2 * terms.start..2 * terms.end);
                for sum in first.max(source.first)..(first + STRIP).min(source.first + amounts.cols()) {
                    let pairs = rows.chunks_exact_mut(STRIP).zip(amounts.col(sum - source.first));
                    pairs.for_each(|(row, amount)| row[sum - first] = *amount);
                }
            }
        }
        let bits = (LOG2_10 * (self.digits + DROPPED_PRODUCT_DIGITS)) as i32;
        let terms = self.peaks.chunks_exact(2).zip(self.strip.amounts.as_slice().chunks_exact(2 * STRIP));
        self.strip.limits.clear();
        self.strip.limits.extend(terms.enumerate().map(|(term, (peaks, amounts))| match term < layout.exact_terms {
            _ if amounts.iter().all(|&amount| amount == 0.0) => i32::MIN,
            true => i32::MAX,
            false => bits - smallness(peaks[0] * peaks[0] + peaks[1] * peaks[1]),
        }));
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

kernel! {
    fn largest<S>(_, amounts: &[f64]) -> f64 {
        // Numbers without a sign are ordered as their bits are, and integers reduce in registers.
        f64::from_bits(amounts.iter().map(|amount| amount.abs().to_bits() as i64).max().unwrap_or(0) as u64)
    }
}

kernel! {
    fn raise<S>(_, peaks: &mut [f64], amounts: &[f64], factor: f64) {
        peaks.iter_mut().zip(amounts).for_each(|(peak, amount)| *peak = peak.max(factor * amount.abs()));
    }
}
