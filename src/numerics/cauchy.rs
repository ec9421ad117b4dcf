//! Sums Σ_j charges_j/(target + pole_j), for several columns of charges at once.
//!
//! The numbers of targets and of poles are padded.

use std::ops::Range;

use pulp::Simd;

use super::{
    linalg::{LANES, Matrix},
    simd::{Lanes, kernel},
};

/// The columns whose sums fit into the registers.
const MAX_COLUMNS: usize = 5;
const ODD: [f64; LANES] = [0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0];

pub(crate) struct CauchySum<'a> {
    pub targets: &'a [f64],
    /// On the sum of each target.
    pub factors: &'a [f64],
    pub poles: &'a [f64],
    pub charges: &'a Matrix,
    /// The row of the output that the first target takes.
    pub first: usize,
    /// Whether the product of any two denominators is in range, so that they can share one division.
    pub is_moderate: bool,
}

impl CauchySum<'_> {
    pub fn write(&self, out: &mut Matrix) {
        self.for_groups(|columns| sum_columns(self, None, columns, out));
    }

    /// For poles that are the negatives of the targets: the principal value by the trapezoidal rule of twice the step,
    /// in which each target meets the poles at odd distances.
    pub fn write_principal_values(&self, scratch: &mut Matrix, out: &mut Matrix) {
        interleave(self, scratch);
        self.for_groups(|columns| sum_columns(self, Some(scratch), columns, out));
    }

    fn for_groups(&self, mut sum: impl FnMut(Range<usize>)) {
        let (groups, mut first) = (self.charges.cols().div_ceil(MAX_COLUMNS), 0);
        for group in 0..groups {
            let width = (self.charges.cols() - first).div_ceil(groups - group);
            sum(first..first + width);
            first += width;
        }
    }
}

kernel! {
    /// For each pair of poles, a whole cache line whose even lanes have the odd one and whose odd lanes have the even
    /// one. Then the same for twice each column of charges.
    fn interleave<S>(_, sum: &CauchySum<'_>, out: &mut Matrix) {
        out.reshape(sum.poles.len() / 2 * LANES, 1 + sum.charges.cols());
        for col in 0..out.cols() {
            let (values, factor) = if col == 0 { (sum.poles, 1.0) } else { (sum.charges.col(col - 1), 2.0) };
            for (line, &[even, odd]) in out.col_mut(col).as_chunks_mut::<LANES>().0.iter_mut().zip(values.as_chunks().0) {
                *line = ODD.map(|is_odd| factor * if is_odd > 0.0 { even } else { odd });
            }
        }
    }
}

kernel! {
    fn sum_columns<S>(simd, sum: &CauchySum<'_>, lines: Option<&Matrix>, columns: Range<usize>, out: &mut Matrix) {
        match columns.len() {
            1 => sum_group::<S, 1>(simd, sum, lines, columns.start, out),
            2 => sum_group::<S, 2>(simd, sum, lines, columns.start, out),
            3 => sum_group::<S, 3>(simd, sum, lines, columns.start, out),
            4 => sum_group::<S, 4>(simd, sum, lines, columns.start, out),
            _ => sum_group::<S, MAX_COLUMNS>(simd, sum, lines, columns.start, out),
        }
    }
}

#[inline(always)]
fn sum_group<S: Simd, const C: usize>(
    simd: S,
    sum: &CauchySum<'_>,
    lines: Option<&Matrix>,
    first: usize,
    out: &mut Matrix,
) {
    // A scalar has no lanes to alternate, so it takes two targets, one of each parity.
    match (lines, S::F64_LANES == LANES) {
        (None, true) => sum_tiles::<S, 1, C, 1, 2>(simd, sum, (sum.poles, sum.charges, first), first, out),
        (None, false) => sum_tiles::<S, 2, C, 1, 2>(simd, sum, (sum.poles, sum.charges, first), first, out),
        (Some(lines), true) => {
            sum_tiles::<S, 1, C, LANES, { 2 * LANES }>(simd, sum, (lines.col(0), lines, first + 1), first, out)
        }
        (Some(lines), false) => {
            sum_tiles::<S, 2, C, LANES, { 2 * LANES }>(simd, sum, (lines.col(0), lines, first + 1), first, out)
        }
    }
}

/// Item `k` of a pair, for register `r` of a tile. An item is one number, or a line.
#[inline(always)]
fn item<S: Simd, const ITEM: usize, const PAIR: usize>(simd: S, pair: &[f64; PAIR], k: usize, r: usize) -> Lanes<S> {
    if ITEM == 1 { Lanes::splat(simd, pair[k]) } else { Lanes::load(simd, pair, k * ITEM + r * S::F64_LANES % 2) }
}

/// In tiles of `R` registers of targets and `C` columns, two poles at a time.
#[inline(always)]
fn sum_tiles<S: Simd, const R: usize, const C: usize, const ITEM: usize, const PAIR: usize>(
    simd: S,
    sum: &CauchySum<'_>,
    (poles, all_charges, first_charge): (&[f64], &Matrix, usize),
    first: usize,
    out: &mut Matrix,
) {
    let (poles, width, one) = (poles.as_chunks::<PAIR>().0, S::F64_LANES, Lanes::splat(simd, 1.0));
    let mut charges: [&[[f64; PAIR]]; C] = [&[]; C];
    for (c, column) in charges.iter_mut().enumerate() {
        *column = &all_charges.col(first_charge + c).as_chunks::<PAIR>().0[..poles.len()];
    }
    for top in (0..sum.targets.len()).step_by(R * width) {
        let (mut targets, mut sums) = ([one; R], [[one.constant(0.0); R]; C]);
        for (r, target) in targets.iter_mut().enumerate() {
            *target = Lanes::load(simd, sum.targets, top + r * width);
        }
        for (j, pair) in poles.iter().enumerate() {
            for r in 0..R {
                let a = targets[r] + item::<S, ITEM, PAIR>(simd, pair, 0, r);
                let b = targets[r] + item::<S, ITEM, PAIR>(simd, pair, 1, r);
                let (of_a, of_b) = if sum.is_moderate {
                    let inverse = one / (a * b);
                    (inverse * b, inverse * a)
                } else {
                    (one / a, one / b)
                };
                for c in 0..C {
                    let (p, q) = (
                        item::<S, ITEM, PAIR>(simd, &charges[c][j], 0, r),
                        item::<S, ITEM, PAIR>(simd, &charges[c][j], 1, r),
                    );
                    // Few columns would wait for their own sums.
                    sums[c][r] = if C < 3 {
                        sums[c][r] + of_a.mul_add(p, of_b * q)
                    } else {
                        of_a.mul_add(p, of_b.mul_add(q, sums[c][r]))
                    };
                }
            }
        }
        for (c, sums) in sums.into_iter().enumerate() {
            for (r, total) in sums.into_iter().enumerate() {
                let at = top + r * width;
                (total * Lanes::load(simd, sum.factors, at)).store(out.col_mut(first + c), sum.first + at);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_those_of_their_terms() {
        let targets: Vec<_> = (0..24).map(|i| (0.7 * f64::from(i) - 8.0).exp()).collect();
        let (factors, negatives): (Vec<_>, Vec<_>) = targets.iter().map(|target| (1.0 + target, -target)).unzip();
        for (cols, is_moderate, is_principal) in
            (1..12).flat_map(|cols| [0, 1, 2, 3].map(|k| (cols, k % 2 == 0, k > 1)))
        {
            let (mut charges, mut out) = (Matrix::zeros(24, cols), Matrix::zeros(32, cols));
            charges.as_mut_slice().iter_mut().zip(1..).for_each(|(charge, k)| *charge = f64::from(k).sin());
            let poles = if is_principal { &negatives } else { &targets };
            let sum =
                CauchySum { targets: &targets, factors: &factors, poles, charges: &charges, first: 8, is_moderate };
            if is_principal {
                sum.write_principal_values(&mut Matrix::default(), &mut out)
            } else {
                sum.write(&mut out)
            }
            for (i, c) in (0..24).flat_map(|i| (0..cols).map(move |c| (i, c))) {
                let weight = |j: usize| if is_principal { 2.0 } else { 1.0 } * factors[i] / (targets[i] + poles[j]);
                let terms = (0..24).filter(|j| !is_principal || (i + j) % 2 == 1).map(|j| weight(j) * charges[(j, c)]);
                let (exact, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
                assert!((out[(8 + i, c)] - exact).abs() < 1e-15 * size, "{cols} columns, row {i}");
            }
        }
    }
}
