//! Matrix products.
//!
//! An ordinary cell multiplies a few hundred rows by a few dozen columns, where packing the operands costs as much as
//! the product. Those go to register tiles that read the columns in place; all else goes to faer.
//! `benches/linalg.rs` compares the two.

use faer::{
    Accum,
    linalg::matmul::{
        matmul,
        triangular::{self, BlockStructure},
    },
};
use pulp::Simd;

use super::{Block, LANES, Matrix, View, ViewMut, faer_access, padded, unblocked};
use crate::numerics::simd::{Lanes, kernel};

/// Operands of up to this many entries stay in the second-level cache. Chosen; it sets only the speed.
const TILED_ENTRIES: usize = 100_000;

pub(super) fn suits_tiles(tall: Block<'_>) -> bool {
    tall.rows > 0 && tall.rows.is_multiple_of(LANES) && tall.data.len() <= TILED_ENTRIES
}

/// `out += factor * a * b`, on any views.
pub(crate) fn add_product(out: ViewMut<'_>, factor: f64, a: View<'_>, b: View<'_>) {
    let Some(par) = faer_access() else { return unblocked::add_product(out, factor, a, b) };
    matmul(out, Accum::Add, a, b, factor, par);
}

/// `out += factor * a`.
pub(crate) fn add_scaled_view(out: ViewMut<'_>, factor: f64, a: View<'_>) {
    faer::zip!(out, a).for_each(|faer::unzip!(out, a)| *out += factor * a);
}

/// `out = a * b`.
pub(crate) fn multiply(out: &mut Matrix, a: &Matrix, b: &Matrix) {
    out.reset(a.rows(), b.cols());
    add_multiply(out, 1.0, a, b);
}

/// `out += factor * a * b`.
pub(crate) fn add_multiply<'a>(out: &mut Matrix, factor: f64, a: impl Into<Block<'a>>, b: impl Into<Block<'a>>) {
    let (a, b) = (a.into(), b.into());
    assert_eq!((out.rows(), out.cols(), a.cols), (a.rows, b.cols, b.rows));
    if suits_tiles(a) {
        tiled_multiply(out, factor, a, b);
    } else {
        add_product(out.view_mut(), factor, a.view(), b.view());
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The Euclidean norm of any vector, safe from overflow and underflow.
pub(crate) fn scaled_norm(values: &[f64]) -> f64 {
    faer::ColRef::from_slice(values).norm_l2()
}

kernel! {
    /// The Euclidean norm of a column whose length is padded.
    pub(crate) fn norm<S>(simd, values: &[f64]) -> f64 {
        let mut sum = Lanes::splat(simd, 0.0);
        for at in Lanes::<S>::steps(values.len()) {
            let value = Lanes::load(simd, values, at);
            sum = value.mul_add(value, sum);
        }
        sum.sum().sqrt()
    }
}

kernel! {
    pub(crate) fn padded_sum<S>(simd, values: &[f64]) -> f64 {
        let mut sum = Lanes::splat(simd, 0.0);
        for values in values.chunks_exact(S::F64_LANES) {
            sum = sum + Lanes::load(simd, values, 0);
        }
        sum.sum()
    }
}

/// `out = aᵀ b`.
pub(crate) fn inner_products<'a>(out: &mut Matrix, a: impl Into<Block<'a>>, b: impl Into<Block<'a>>) {
    let (a, b) = (a.into(), b.into());
    out.reset(a.cols, b.cols);
    add_inner_products(out, 1.0, a, b);
}

/// `out += factor * aᵀ b`.
pub(crate) fn add_inner_products<'a>(out: &mut Matrix, factor: f64, a: impl Into<Block<'a>>, b: impl Into<Block<'a>>) {
    let (a, b) = (a.into(), b.into());
    assert_eq!((out.rows(), out.cols(), a.rows), (a.cols, b.cols, b.rows));
    if suits_tiles(a) && suits_tiles(b) {
        tiled_inner_products(out, factor, a, b, false);
    } else {
        add_product(out.view_mut(), factor, a.view().transpose(), b.view());
    }
}

/// The lower triangle of `out` becomes that of aᵀa, padded to whole registers with rows and columns of zeros.
pub(crate) fn lower_gram(out: &mut Matrix, a: Block<'_>) {
    let n = a.cols;
    out.reset(padded(n), padded(n));
    add_lower_inner_products(out, 1.0, a, a);
    (0..n).for_each(|col| out.col_mut(col)[n..].fill(0.0));
}

/// Adds `factor` aᵀb to the lower triangle of `out`, and to some entries beside it.
pub(crate) fn add_lower_inner_products<'a>(
    out: &mut Matrix,
    factor: f64,
    a: impl Into<Block<'a>>,
    b: impl Into<Block<'a>>,
) {
    let (a, b) = (a.into(), b.into());
    if suits_tiles(a) {
        return tiled_inner_products(out, factor, a, b, true);
    }
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let out = out.view_mut().get_mut(..a.cols, ..a.cols);
    let Some(par) = faer_access() else {
        return unblocked::add_lower_product(out, factor, a.view().transpose(), b.view());
    };
    triangular::matmul(out, lower, Accum::Add, a.view().transpose(), full, b.view(), full, factor, par);
}

/// Calls `$tile::<S, J>(first column, …)` on strips of J columns, as wide as the registers allow.
macro_rules! for_strips {
    ($cols:expr, $tile:ident($($arg:expr),*)) => {{
        let widest = if S::REGISTER_COUNT >= 32 { 6 } else { 3 };
        let mut first = 0;
        while first < $cols {
            let width = ($cols - first).div_ceil(($cols - first).div_ceil(widest));
            match width {
                1 => $tile::<S, 1>(first, $($arg),*),
                2 => $tile::<S, 2>(first, $($arg),*),
                3 => $tile::<S, 3>(first, $($arg),*),
                4 => $tile::<S, 4>(first, $($arg),*),
                5 => $tile::<S, 5>(first, $($arg),*),
                _ => $tile::<S, 6>(first, $($arg),*),
            }
            first += width;
        }
    }};
}

kernel! {
    pub(super) fn tiled_inner_products<S>(simd, out: &mut Matrix, factor: f64, a: Block<'_>, b: Block<'_>, lower: bool) {
        for_strips!(b.cols, inner_product_strip(simd, out, factor, a, b, lower));
    }
}

kernel! {
    pub(super) fn tiled_multiply<S>(simd, out: &mut Matrix, factor: f64, a: Block<'_>, b: Block<'_>) {
        for_strips!(b.cols, multiply_strip(simd, out, factor, a, b));
    }
}

/// `N` columns from `first` on, as registers; the last column stands in for any past the end.
#[inline(always)]
fn registers<S: Simd, const N: usize>(block: Block<'_>, first: usize, len: usize) -> [&[S::f64s]; N] {
    let mut columns: [&[S::f64s]; N] = [&[]; N];
    for (k, column) in columns.iter_mut().enumerate() {
        *column = &S::as_simd_f64s(block.col((first + k).min(block.cols - 1))).0[..len];
    }
    columns
}

#[inline(always)]
fn inner_product_strip<S: Simd, const J: usize>(
    first: usize,
    simd: S,
    out: &mut Matrix,
    factor: f64,
    a: Block<'_>,
    b: Block<'_>,
    lower: bool,
) {
    const I: usize = 4;
    let len = a.rows / S::F64_LANES;
    let right = registers::<S, J>(b, first, len);
    for top in (if lower { first } else { 0 }..a.cols).step_by(I) {
        let left = registers::<S, I>(a, top, len);
        let mut sums = [[simd.splat_f64s(0.0); I]; J];
        for k in 0..len {
            for i in 0..I {
                for j in 0..J {
                    sums[j][i] = simd.mul_add_e_f64s(left[i][k], right[j][k], sums[j][i]);
                }
            }
        }
        for (j, sums) in sums.into_iter().enumerate() {
            let totals = crate::numerics::simd::sum_four(simd, sums);
            match &mut out.col_mut(first + j)[top..] {
                [p, q, r, s, ..] => {
                    [*p, *q, *r, *s] = [
                        *p + factor * totals[0],
                        *q + factor * totals[1],
                        *r + factor * totals[2],
                        *s + factor * totals[3],
                    ]
                }
                rest => rest.iter_mut().zip(totals).for_each(|(entry, total)| *entry += factor * total),
            }
        }
    }
}

#[inline(always)]
fn multiply_strip<S: Simd, const J: usize>(
    first: usize,
    simd: S,
    out: &mut Matrix,
    factor: f64,
    a: Block<'_>,
    b: Block<'_>,
) {
    let len = a.rows / S::F64_LANES;
    let mut top = 0;
    while top + 3 <= len {
        multiply_tile::<S, 3, J>(simd, out, factor, a, b, (top, first));
        top += 3;
    }
    match len - top {
        2 => multiply_tile::<S, 2, J>(simd, out, factor, a, b, (top, first)),
        1 => multiply_tile::<S, 1, J>(simd, out, factor, a, b, (top, first)),
        _ => {}
    }
}

#[inline(always)]
fn multiply_tile<S: Simd, const I: usize, const J: usize>(
    simd: S,
    out: &mut Matrix,
    factor: f64,
    a: Block<'_>,
    b: Block<'_>,
    (top, first): (usize, usize),
) {
    let mut right: [&[f64]; J] = [&[]; J];
    for (j, column) in right.iter_mut().enumerate() {
        *column = &b.col(first + j)[..a.cols];
    }
    let (all, len) = (S::as_simd_f64s(a.data).0, a.rows / S::F64_LANES);
    let mut sums = [[simd.splat_f64s(0.0); I]; J];
    for k in 0..a.cols {
        let left = &all[k * len + top..][..I];
        for j in 0..J {
            let coefficient = simd.splat_f64s(right[j][k]);
            for i in 0..I {
                sums[j][i] = simd.mul_add_e_f64s(left[i], coefficient, sums[j][i]);
            }
        }
    }
    for (j, sums) in sums.into_iter().enumerate() {
        let entries = &mut S::as_mut_simd_f64s(out.col_mut(first + j)).0[top..][..I];
        for i in 0..I {
            entries[i] = simd.mul_add_e_f64s(simd.splat_f64s(factor), sums[i], entries[i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(rows: usize, cols: usize, phase: f64) -> Matrix {
        let mut matrix = Matrix::zeros(rows, cols);
        matrix.as_mut_slice().iter_mut().enumerate().for_each(|(k, entry)| *entry = (phase * (k * k) as f64).sin());
        matrix
    }

    #[test]
    fn tiles_agree_with_faer_for_every_remainder() {
        let mut out = Matrix::default();
        for (rows, left, right) in (1..14).map(|k| (LANES * k, 15 - k, k)) {
            let (a, b, c) = (filled(rows, left, 0.7), filled(rows, right, 1.3), filled(left, right, 2.1));
            inner_products(&mut out, &a, &b);
            assert!((out.view() - a.view().transpose() * b.view()).norm_max() < 1e-13);
            multiply(&mut out, &a, &c);
            assert!((out.view() - a.view() * c.view()).norm_max() < 1e-13);
            lower_gram(&mut out, (&a).into());
            let gram = a.view().transpose() * a.view();
            assert!((0..left).all(|i| (0..=i).all(|j| (out[(i, j)] - gram[(i, j)]).abs() < 1e-13)));
        }
    }
}
