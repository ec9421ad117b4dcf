//! The amounts of the loops' terms in a few sums, and the entries of the translations that count for those.

use std::{f64::consts::LOG2_10, ops::Range};

use super::{
    layout::Layout,
    scatterer::{Scatterer, Source},
    translations::{Entry, STRIP, Translations, multiply_pair, smallness},
    tuning::DROPPED_PRODUCT_DIGITS,
};
use crate::numerics::{linalg::Matrix, simd::kernel};

/// Loops with their sources.
pub(super) type Senders<'a> = (&'a [Scatterer], &'a [Source]);

#[derive(Default)]
pub(super) struct Strip {
    /// A row for each sum, and two columns for each term.
    amounts: Matrix,
    /// For each such column, the largest amount in some sums, relative to the size of its sum.
    peaks: Vec<f64>,
    /// For each term, the greatest [`smallness`] of an entry that counts.
    limits: Vec<i32>,
    entries: Vec<Entry>,
}

impl Strip {
    /// The size of a sum is that of its largest Laurent term.
    pub fn set_peaks(&mut self, layout: &Layout, (loops, sources): Senders<'_>, sums: Range<usize>) {
        self.peaks.clear();
        self.peaks.resize(2 * layout.scatterers[layout.count - 1].terms[1].end, 0.0);
        for sum in sums {
            let senders =
                loops.iter().zip(sources).filter_map(|(own, source)| Some((own, source, source.column(sum)?)));
            let size = senders.clone().map(|(_, source, col)| largest(source.laurent.col(col))).fold(0.0, f64::max);
            for (own, source, col) in senders {
                for (terms, amounts) in own.terms.iter().zip([&source.laurent, &source.coefficients]) {
                    let peaks = &mut self.peaks[2 * terms.start..2 * terms.end];
                    raise(peaks, amounts.col(col), size.max(f64::MIN_POSITIVE).recip());
                }
            }
        }
    }

    /// Takes the sums from `first` on, for products with so many `digits`. The peaks must cover them.
    pub fn set_sums(&mut self, layout: &Layout, (loops, sources): Senders<'_>, first: usize, digits: f64) {
        self.amounts.reset(STRIP, self.peaks.len());
        for (own, source) in loops.iter().zip(sources) {
            for (terms, amounts) in own.terms.iter().zip([&source.laurent, &source.coefficients]) {
                let rows = self.amounts.columns_mut(2 * terms.start..2 * terms.end);
                for (row, col) in (0..STRIP).filter_map(|row| Some((row, source.column(first + row)?))) {
                    rows.chunks_exact_mut(STRIP).zip(amounts.col(col)).for_each(|(out, amount)| out[row] = *amount);
                }
            }
        }
        let bits = (LOG2_10 * (digits + DROPPED_PRODUCT_DIGITS)) as i32;
        let limit = |(term, (peaks, amounts)): (usize, (&[f64], &[f64]))| {
            if amounts.iter().all(|&amount| amount == 0.0) {
                i32::MIN
            } else if term < layout.exact_terms {
                i32::MAX
            } else {
                bits - smallness(peaks[0] * peaks[0] + peaks[1] * peaks[1])
            }
        };
        let terms = self.peaks.chunks_exact(2).zip(self.amounts.as_slice().chunks_exact(2 * STRIP));
        self.limits.clear();
        self.limits.extend(terms.enumerate().map(limit));
    }

    /// Writes the columns of `out` from `first` on, as far as the strip goes, with the product by the sum of some
    /// `matrices`. The rows of `out` start with those of `pair`.
    pub fn multiply(&mut self, matrices: &[Translations], pair: usize, digits: f64, out: &mut Matrix, first: usize) {
        for k in 0..out.rows() / 4 {
            let mut count = 0;
            for entries in matrices.iter().map(|own| own.of_pair(pair + k, digits)) {
                self.entries.resize(self.entries.len().max(count + entries.len()), Entry::default());
                count += screen(entries, &self.limits, &mut self.entries[count..]);
            }
            multiply_pair(&self.entries[..count], &self.amounts, out, (4 * k, first));
        }
    }
}

/// Copies the entries that count, and returns their number.
fn screen(entries: &[Entry], limits: &[i32], out: &mut [Entry]) -> usize {
    entries.iter().fold(0, |count, entry| {
        out[count] = *entry;
        count + usize::from(entry.smallness <= limits[entry.term as usize])
    })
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
