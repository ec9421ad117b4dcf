//! A sparse complex matrix from the terms of some loops to the Taylor terms of all the patches.
//!
//! Each pair of its rows lists its entries from the largest down, so a product with fewer digits takes a leading part.

use std::f64::consts::LOG10_2;

use num_complex::Complex64;
use pulp::Simd;

use super::tuning::STEPS_PER_DIGIT;
use crate::numerics::{
    linalg::{LANES, Matrix},
    simd::kernel,
};

/// The registers in a row of a tile. With three, AVX2 spills.
const REGISTERS: usize = 2;
/// The sums that a product takes at once.
pub(super) const STRIP: usize = 2 * REGISTERS * LANES;

/// The real and imaginary parts of a pair of rows, for some of the sums.
type Tile<S> = [[<S as Simd>::f64s; REGISTERS]; 4];

/// One column of a pair of rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub term: u32,
    /// As [`smallness`] gives it.
    pub smallness: i32,
    amounts: [Complex64; 2],
}

#[derive(Default)]
pub(super) struct Translations {
    entries: Vec<Entry>,
    /// The entries of a pair fall into this many grades by their size.
    grades: usize,
    /// Where each grade of each pair starts, and where the last ends.
    starts: Vec<usize>,
    /// The same for the patch that is being built. Spare ones at the end keep their memory.
    pending: Vec<Vec<Entry>>,
}

fn grade(digits: f64) -> usize {
    (STEPS_PER_DIGIT * digits) as usize
}

/// The bits by which a number of this square is below one, rounded down. It takes the exponent, for speed.
pub(super) fn smallness(square: f64) -> i32 {
    const BIAS: i32 = f64::MAX_EXP - 1;
    (BIAS - 1 - (square.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32) >> 1
}

impl Translations {
    pub fn clear(&mut self, digits: f64) {
        self.grades = grade(digits) + 1;
        self.entries.clear();
        self.starts.clear();
        self.starts.push(0);
    }

    /// The pairs of rows in the finished patches.
    pub fn pairs(&self) -> usize {
        (self.starts.len() - 1) / self.grades
    }

    /// Adds a matrix of [`series`](super::series) to the current patch, at the columns from `first` on. `digits` says from
    /// how many digits on an entry counts, given its row, its column and the digits by which it is below one.
    pub fn add(&mut self, link: &Matrix, first: usize, digits: impl Fn([usize; 2], f64) -> f64) {
        self.pending.resize_with(self.pending.len().max(link.rows().div_ceil(4) * self.grades), Vec::new);
        for col in 0..link.cols() / 2 {
            for (pair, parts) in link.col(2 * col).chunks(4).enumerate() {
                let amounts =
                    [0, 2].map(|k| parts.get(k..k + 2).map_or(Complex64::ZERO, |a| Complex64::new(a[0], a[1])));
                let smallness = smallness(amounts[0].norm_sqr() + amounts[1].norm_sqr());
                let grade = grade(digits([2 * pair, col], LOG10_2 * f64::from(smallness)));
                if grade < self.grades {
                    self.pending[pair * self.grades + grade].push(Entry {
                        term: (first + col) as u32,
                        smallness,
                        amounts,
                    });
                }
            }
        }
    }

    /// Ends the current patch, which has so many pairs of rows.
    pub fn finish_patch(&mut self, pairs: usize) {
        self.pending.resize_with(self.pending.len().max(pairs * self.grades), Vec::new);
        for entries in &mut self.pending[..pairs * self.grades] {
            self.entries.append(entries);
            self.starts.push(self.entries.len());
        }
    }

    pub fn of_pair(&self, pair: usize, digits: f64) -> &[Entry] {
        let first = pair * self.grades;
        &self.entries[self.starts[first]..self.starts[first + self.grades.min(grade(digits) + 1)]]
    }

    pub fn counts(&self, pair: usize, digits: f64) -> bool {
        !self.of_pair(pair, digits).is_empty()
    }
}

kernel! {
    /// Writes a tile of `out` from its `corner` on. `strip` has a row for each sum, and two columns for each term.
    pub(super) fn multiply_pair<S>(simd, entries: &[Entry], strip: &Matrix, out: &mut Matrix, corner: (usize, usize)) {
        let ((top, first), width) = (corner, REGISTERS * S::F64_LANES);
        for start in (0..STRIP.min(out.cols() - first)).step_by(width) {
            let mut rows = [[0.0; REGISTERS * LANES]; 4];
            let sums = tile(simd, entries, &strip.as_slice()[start..]);
            for (row, sums) in rows.iter_mut().zip(sums) {
                S::as_mut_simd_f64s(row).0[..REGISTERS].copy_from_slice(&sums);
            }
            for (j, col) in (first + start..out.cols()).take(width).enumerate() {
                out.col_mut(col)[top..top + 4].copy_from_slice(&[rows[0][j], rows[1][j], rows[2][j], rows[3][j]]);
            }
        }
    }
}

#[inline(always)]
fn tile<S: Simd>(simd: S, entries: &[Entry], strip: &[f64]) -> Tile<S> {
    let mut sums = [[simd.splat_f64s(0.0); REGISTERS]; 4];
    let (all, len) = (S::as_simd_f64s(strip).0, STRIP / S::F64_LANES);
    for Entry { term, amounts: [a, b], .. } in entries {
        let parts = &all[2 * len * *term as usize..][..len + REGISTERS];
        for (row, factor) in [a.re, a.im, b.re, b.im].into_iter().enumerate() {
            for k in 0..REGISTERS {
                sums[row][k] = simd.mul_add_e_f64s(simd.splat_f64s(factor), parts[k], sums[row][k]);
            }
        }
        for (row, factor) in [a.im, a.re, b.im, b.re].into_iter().enumerate() {
            for k in 0..REGISTERS {
                let (factor, part, sum) = (simd.splat_f64s(factor), parts[len + k], sums[row][k]);
                sums[row][k] = match row % 2 {
                    0 => simd.negate_mul_add_e_f64s(factor, part, sum),
                    _ => simd.mul_add_e_f64s(factor, part, sum),
                };
            }
        }
    }
    sums
}
