//! Cholesky's method for a matrix that fits the first-level cache, where faer's recursion costs more than the work.
//! `benches/linalg.rs` compares the two.
//!
//! The matrix is square and padded. The factor takes its lower triangle, with the inverses on the diagonal.

use super::Matrix;
use crate::numerics::simd::{Lanes, kernel};

/// The largest order.
pub(super) const SMALL: usize = 160;
/// Columns are taken this many at a time.
const BLOCK: usize = 4;

kernel! {
    /// Returns false if the matrix is not positive.
    pub(super) fn factorise<S>(simd, matrix: &mut Matrix) -> bool {
        let (n, width) = (matrix.rows(), S::F64_LANES);
        for first in (0..n).step_by(BLOCK) {
            let (done, rest) = matrix.as_mut_slice().split_at_mut(first * n);
            let top = first - first % width;
            for upper in (top..n).step_by(2 * width) {
                let lower = (upper + width).min(n - width);
                let mut sums = [[Lanes::splat(simd, 0.0); 2]; BLOCK];
                for column in done.chunks_exact(n) {
                    let (a, b) = (Lanes::load(simd, column, upper), Lanes::load(simd, column, lower));
                    for (sum, &entry) in sums.iter_mut().zip(&column[first..first + BLOCK]) {
                        *sum = [a.mul_add(a.constant(entry), sum[0]), b.mul_add(b.constant(entry), sum[1])];
                    }
                }
                for (j, [a, b]) in sums.into_iter().enumerate() {
                    let (a, b) = (Lanes::load(simd, rest, j * n + upper) - a, Lanes::load(simd, rest, j * n + lower) - b);
                    a.store(rest, j * n + upper);
                    b.store(rest, j * n + lower);
                }
            }
            for j in 0..BLOCK {
                let (column, later) = rest[j * n..BLOCK * n].split_at_mut(n);
                let pivot = column[first + j];
                if pivot.is_nan() || pivot <= 0.0 {
                    return false;
                }
                for (k, other) in later.chunks_exact_mut(n).enumerate() {
                    let factor = Lanes::splat(simd, -column[first + j + 1 + k] / pivot);
                    for at in (top..n).step_by(width) {
                        Lanes::load(simd, column, at).mul_add(factor, Lanes::load(simd, other, at)).store(other, at);
                    }
                }
                let inverse = pivot.sqrt().recip();
                for at in (top..n).step_by(width) {
                    (Lanes::load(simd, column, at) * inverse).store(column, at);
                }
                column[first + j] = inverse;
            }
        }
        true
    }
}

kernel! {
    /// Solves in place, with one right-hand side in each lane. `right` may lack the padded rows.
    pub(super) fn solve<S>(simd, factor: &Matrix, right: &mut Matrix, lanes: &mut Matrix) {
        let (n, width, entries) = (factor.rows(), S::F64_LANES, factor.as_slice());
        for cols in (0..right.cols()).step_by(width).map(|col| col..col + width) {
            let cols = cols.start..cols.end.min(right.cols());
            lanes.reset(width, n);
            let x = lanes.as_mut_slice();
            for (lane, col) in cols.clone().enumerate() {
                x.chunks_exact_mut(width).zip(right.col(col)).for_each(|(row, value)| row[lane] = *value);
            }
            for first in (0..n).step_by(BLOCK) {
                let mut sums = [Lanes::splat(simd, 0.0); BLOCK];
                for (column, row) in entries.chunks_exact(n).zip(x[..first * width].chunks_exact(width)) {
                    let known = Lanes::load(simd, row, 0);
                    for (sum, &entry) in sums.iter_mut().zip(&column[first..first + BLOCK]) {
                        *sum = known.mul_add(known.constant(entry), *sum);
                    }
                }
                for j in 0..BLOCK {
                    let column = &entries[(first + j) * n + first..][..BLOCK];
                    let value = (Lanes::load(simd, x, (first + j) * width) - sums[j]) * column[j];
                    value.store(x, (first + j) * width);
                    for i in j + 1..BLOCK {
                        sums[i] = value.mul_add(value.constant(column[i]), sums[i]);
                    }
                }
            }
            for first in (0..n).step_by(BLOCK).rev() {
                let columns = [factor.col(first), factor.col(first + 1), factor.col(first + 2), factor.col(first + 3)];
                let mut sums = [Lanes::splat(simd, 0.0); BLOCK];
                for k in (first + BLOCK..n).rev() {
                    let known = Lanes::load(simd, x, k * width);
                    for j in 0..BLOCK {
                        sums[j] = known.mul_add(known.constant(columns[j][k]), sums[j]);
                    }
                }
                for j in (0..BLOCK).rev() {
                    let value = (Lanes::load(simd, x, (first + j) * width) - sums[j]) * columns[j][first + j];
                    value.store(x, (first + j) * width);
                    for i in 0..j {
                        sums[i] = value.mul_add(value.constant(columns[i][first + j]), sums[i]);
                    }
                }
            }
            for (lane, col) in cols.enumerate() {
                x.chunks_exact(width).zip(right.col_mut(col)).for_each(|(row, value)| *value = row[lane]);
            }
        }
    }
}
