//! The QR factorisation of a tall matrix with a diagonal one below it, by blocked modified Gram–Schmidt.
//!
//! With each block orthonormal to rounding, this solves least squares as stably as Householder's method does. Its products
//! run in register tiles. `benches/linalg.rs` compares it with faer's QR.

use super::{
    Block, Matrix, add_product, lower_gram, norm, padded,
    product::{suits_tiles, tiled_inner_products, tiled_multiply},
    solve_lower, solve_upper,
};
use crate::numerics::simd::{Lanes, kernel};

/// Columns in a block: whole register tiles, both ways.
const WIDTH: usize = 12;
/// From this many right-hand sides on, one product with all of Q is faster than a pass through the blocks. Chosen.
const MANY_SIDES: usize = 48;

#[derive(Default)]
pub(super) struct GramSchmidt {
    /// The columns of Q, down to their last row of the diagonal matrix. Spare blocks at the end keep their memory.
    blocks: Vec<Matrix>,
    triangle: Matrix,
    /// Q as one matrix, or no columns until that is needed; and the lower triangle of QᵀQ.
    whole: Matrix,
    overlaps: Matrix,
    right: Matrix,
    shares: Matrix,
}

impl GramSchmidt {
    /// Factorises `a` above diag(`diagonal`). Returns false if a column depends on the others.
    pub fn factorise(&mut self, a: Block<'_>, diagonal: &[f64]) -> bool {
        let count = a.cols.div_ceil(WIDTH);
        self.blocks.resize_with(self.blocks.len().max(count), Matrix::default);
        self.triangle.reset(a.cols, a.cols);
        self.whole.reshape(0, 0);
        for index in 0..count {
            let (first, (done, rest)) = (index * WIDTH, self.blocks.split_at_mut(index));
            let block = &mut rest[0];
            let width = WIDTH.min(a.cols - first);
            block.reshape(padded(a.rows + first + width), width);
            for col in 0..block.cols() {
                extend(a.col(first + col), block.col_mut(col));
                block[(a.rows + first + col, col)] = diagonal[first + col];
            }
            project(done, block, &mut self.shares, (&mut self.triangle, first));
            if !orthonormalise(block, &mut self.triangle, first) {
                return false;
            }
        }
        true
    }

    /// The least-squares solution for `b` above zeros.
    pub fn solve(&mut self, b: &Matrix, out: &mut Matrix) {
        let blocks = &self.blocks[..self.triangle.cols().div_ceil(WIDTH)];
        let rows = blocks[blocks.len() - 1].rows();
        // For a small Q, making it whole costs as much as a solve for each of its columns.
        if b.cols() < MANY_SIDES || (suits_tiles(b.into()) && b.cols() < 2 * self.triangle.cols()) {
            self.right.reshape(rows, b.cols());
            (0..b.cols()).for_each(|col| extend(b.col(col), self.right.col_mut(col)));
            out.reshape(self.triangle.cols(), b.cols());
            project(blocks, &mut self.right, &mut self.shares, (out, 0));
        } else {
            if self.whole.cols() == 0 {
                self.whole.reshape(rows, self.triangle.cols());
                (0..self.whole.cols())
                    .for_each(|col| extend(blocks[col / WIDTH].col(col % WIDTH), self.whole.col_mut(col)));
                lower_gram(&mut self.overlaps, (&self.whole).into());
            }
            // Each share loses those of the earlier columns times their overlap, just as if they were taken in turn.
            out.reset(self.whole.cols(), b.cols());
            add_product(out.view_mut(), 1.0, self.whole.view().get(..b.rows(), ..).transpose(), b.view());
            solve_lower(self.overlaps.view().get(..out.rows(), ..out.rows()), out.view_mut());
        }
        solve_upper(self.triangle.view(), out.view_mut());
    }
}

fn extend(column: &[f64], out: &mut [f64]) {
    let (head, tail) = out.split_at_mut(column.len());
    head.copy_from_slice(column);
    tail.fill(0.0);
}

/// Takes from `target` its share in each block in turn, and writes the shares to `out` from column `first` on.
fn project(blocks: &[Matrix], target: &mut Matrix, shares: &mut Matrix, (out, first): (&mut Matrix, usize)) {
    for (index, block) in blocks.iter().enumerate() {
        // The target may have more rows than the block, which the tiles leave alone.
        shares.reset(block.cols(), target.cols());
        if suits_tiles((&*target).into()) {
            tiled_inner_products(shares, 1.0, block.into(), (&*target).into(), false);
            tiled_multiply(target, -1.0, block.into(), (&*shares).into());
        } else {
            add_product(shares.view_mut(), 1.0, block.view().transpose(), target.view().get(..block.rows(), ..));
            add_product(target.view_mut().get_mut(..block.rows(), ..), -1.0, block.view(), shares.view());
        }
        for col in 0..target.cols() {
            out.col_mut(first + col)[index * WIDTH..][..block.cols()].copy_from_slice(shares.col(col));
        }
    }
}

kernel! {
    /// Classical Gram–Schmidt twice. The block's triangle starts at (`first`, `first`).
    fn orthonormalise<S>(simd, block: &mut Matrix, triangle: &mut Matrix, first: usize) -> bool {
        let rows = block.rows();
        for col in 0..block.cols() {
            let (done, rest) = block.as_mut_slice().split_at_mut(col * rows);
            let (column, entries) = (&mut rest[..rows], &mut triangle.col_mut(first + col)[first..]);
            for _ in 0..2 {
                for (group, entries) in done.chunks(4 * rows).zip(entries.chunks_mut(4)) {
                    // A short group repeats its last column, with no share.
                    let count = group.len() / rows;
                    let others = [0, 1, 2, 3].map(|k: usize| &group[k.min(count - 1) * rows..][..rows]);
                    let mut sums = [Lanes::splat(simd, 0.0); 4];
                    for at in Lanes::<S>::steps(rows) {
                        let value = Lanes::load(simd, column, at);
                        for k in 0..4 {
                            sums[k] = Lanes::load(simd, others[k], at).mul_add(value, sums[k]);
                        }
                    }
                    for k in 0..4 {
                        let share = if k < count { sums[k].sum() } else { 0.0 };
                        entries[k.min(count - 1)] += share;
                        sums[k] = Lanes::splat(simd, -share);
                    }
                    for at in Lanes::<S>::steps(rows) {
                        let mut value = Lanes::load(simd, column, at);
                        for k in 0..4 {
                            value = Lanes::load(simd, others[k], at).mul_add(sums[k], value);
                        }
                        value.store(column, at);
                    }
                }
            }
            entries[col] = norm(column);
            if !entries[col].is_normal() {
                return false;
            }
            let inverse = entries[col].recip();
            column.iter_mut().for_each(|value| *value *= inverse);
        }
        true
    }
}
