//! Samples with a given Gram matrix and given moments.
//!
//! All samples here carry the root of their weight, so that sums over the points are plain products. With Φ the
//! samples of the orthonormal polynomials and A the moments, they are ΦA + URᵀ. RRᵀ = G − AᵀA is what the polynomials
//! leave of the Gram matrix, and U has orthonormal columns that are orthogonal to Φ.

use crate::{
    numerics::linalg::{
        Matrix, PivotedCholesky, View, add_product, orthogonalise, quick_dot, subtract_columns, symmetric_eigenvectors,
    },
    runtime::error::{Result, fail},
};

/// The share of a fixed pattern in the guess. It settles the directions that the guess cannot tell apart, which would
/// otherwise follow the noise of the solve. Chosen.
const TIE_BREAK: f64 = 0.02;
/// A vector that keeps less than this share of its length in Gram–Schmidt gets a second pass (Kahan's rule).
const KEPT_SHARE: f64 = 0.7;
/// The rounding of a polynomial's unknowns, relative to their norm. Chosen.
const UNKNOWNS_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The fit leaves out what is below the error of the integrals, kept between rounding and the default tolerance.
const NOISE_RANGE: [f64; 2] = [1e-14, 1e-10];
/// The same for the rounding that a polynomial may bring into the moments. Chosen.
const ROUNDING_RANGE: [f64; 2] = [1e-12, 1e-3];

/// What is known of some functions. Each matrix has a column for each of them, but for the last two.
pub(crate) struct Integrals {
    pub gram: Matrix,
    /// Against each orthonormal polynomial.
    pub moments: Matrix,
    /// Rough samples.
    pub guess: Matrix,
    /// A column for each combination of the functions that is a polynomial: its coefficients, and its exact moments.
    pub combinations: Matrix,
    pub their_moments: Matrix,
}

fn product(a: View<'_>, b: View<'_>) -> Matrix {
    let mut product = Matrix::zeros(a.nrows(), b.ncols());
    add_product(product.view_mut(), 1.0, a, b);
    product
}

/// Takes from the columns of `matrix` their part in the span of the orthonormal columns of `basis`.
fn remove_span(matrix: &mut Matrix, basis: &Matrix) {
    let shares = product(basis.view().transpose(), matrix.view());
    add_product(matrix.view_mut(), -1.0, basis.view(), shares.view());
}

fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

fn inverse_or_zero(value: f64) -> f64 {
    if value > 0.0 { 1.0 / value } else { 0.0 }
}

/// In [−1, 1), from the finaliser of Steele, Lea and Flood's SplitMix64.
fn pattern(row: usize, col: usize) -> f64 {
    let mix = |bits: u64, (shift, factor): (u32, u64)| (bits ^ (bits >> shift)).wrapping_mul(factor);
    let seed = ((row as u64) << 32 | (col as u64 + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)].into_iter().fold(seed, mix);
    bits as i64 as f64 / -(i64::MIN as f64)
}

impl Integrals {
    /// The samples, and by how much their Gram matrix misses the given one relative to the `norms` of the functions.
    /// `polys` holds Φ, and `error` is that of the integrals. `labels` name the functions, whatever their order.
    pub fn fit(mut self, polys: &Matrix, norms: &[f64], labels: &[usize], error: f64) -> Result<(Matrix, f64)> {
        self.normalise(norms);
        self.make_polynomials_exact(error.clamp(ROUNDING_RANGE[0], ROUNDING_RANGE[1]));
        let mut remainder = self.gram.clone();
        add_product(remainder.view_mut(), -1.0, self.moments.view().transpose(), self.moments.view());
        for _ in 0..2 {
            remove_span(&mut remainder, &self.combinations);
            remainder.transpose();
        }
        let noise = error.clamp(NOISE_RANGE[0], NOISE_RANGE[1]);
        let mut root = PivotedCholesky::of(&remainder, noise, polys.rows() - polys.cols()).factor;
        remove_span(&mut root, &self.combinations);

        let mut samples = product(polys.view(), self.moments.view());
        if root.cols() > 0 {
            self.shape_guess(polys, &remainder, labels);
            self.add_nearest_remainder(&mut samples, polys, &root)?;
        }
        add_product(self.gram.view_mut(), -1.0, samples.view().transpose(), samples.view());
        if !self.gram.is_finite() {
            fail!(NoResult, "the values at the integration points overflow; set a frame near the size of the cell");
        }
        norms.iter().enumerate().for_each(|(col, &norm)| scale(samples.col_mut(col), norm));
        Ok((samples, self.gram.as_slice().iter().fold(0.0, |misfit, entry| entry.abs().max(misfit))))
    }

    /// Divides each function by its norm.
    fn normalise(&mut self, norms: &[f64]) {
        let inverses: Vec<f64> = norms.iter().map(|&norm| inverse_or_zero(norm)).collect();
        for (col, &inverse) in inverses.iter().enumerate() {
            self.gram
                .col_mut(col)
                .iter_mut()
                .zip(&inverses)
                .for_each(|(entry, other)| *entry = *entry * inverse * other);
            scale(self.moments.col_mut(col), inverse);
        }
        for combination in self.combinations.as_mut_slice().chunks_exact_mut(norms.len()) {
            combination.iter_mut().zip(norms).for_each(|(coefficient, norm)| *coefficient *= norm);
        }
    }

    /// Makes the combinations orthonormal, and gives them their exact moments by the least change of all moments.
    ///
    /// Nearly dependent functions make nearly dependent combinations. What one adds to the others is left out if its
    /// rounding exceeds `error`: the moments then have it as well as its own unknowns do.
    fn make_polynomials_exact(&mut self, error: f64) {
        let Self { combinations, their_moments, moments, .. } = self;
        let (rows, mut shares) = (their_moments.rows(), vec![0.0; combinations.cols()]);
        let mut roundings = Vec::<f64>::new();
        for col in 0..combinations.cols() {
            let length = quick_dot(combinations.col(col), combinations.col(col)).sqrt();
            let (earlier, own) = their_moments.columns_mut(0..col + 1).split_at_mut(col * rows);
            let (mut left, mut rounding) = (length, UNKNOWNS_ROUNDING * length);
            for _ in 0..2 {
                left = orthogonalise(combinations, col, &mut shares);
                subtract_columns(own, earlier, &shares);
                rounding =
                    roundings.iter().zip(&shares).fold(rounding, |most, (own, share)| most.max(own * share.abs()));
            }
            let factor = if rounding < error * left { 1.0 / left } else { 0.0 };
            roundings.push(factor * rounding);
            scale(combinations.col_mut(col), factor);
            scale(own, factor);
        }
        add_product(their_moments.view_mut(), -1.0, moments.view(), combinations.view());
        add_product(moments.view_mut(), 1.0, their_moments.view(), combinations.view().transpose());
    }

    /// Leaves of the guess what polynomials cannot show, at the size that the `remainder` of the Gram matrix gives it.
    fn shape_guess(&mut self, polys: &Matrix, remainder: &Matrix, labels: &[usize]) {
        remove_span(&mut self.guess, polys);
        let tie_break = TIE_BREAK / (polys.rows() as f64).sqrt();
        for (col, &label) in labels.iter().enumerate() {
            let (column, size) = (self.guess.col_mut(col), remainder[(col, col)].max(0.0).sqrt());
            let factor = inverse_or_zero(quick_dot(column, column).sqrt());
            for (row, entry) in column.iter_mut().enumerate() {
                *entry = size * (factor * *entry + tie_break * pattern(row, label));
            }
        }
        remove_span(&mut self.guess, polys);
    }

    /// Adds the URᵀ that is nearest to the guess T. By Procrustes' rule, U is the polar factor of TR.
    fn add_nearest_remainder(&self, samples: &mut Matrix, polys: &Matrix, root: &Matrix) -> Result<()> {
        let overlap = product(self.guess.view(), root.view());
        let Some(rotation) = symmetric_eigenvectors(product(overlap.view().transpose(), overlap.view()).view()) else {
            fail!(NoResult, "the values at the integration points cannot be fitted; split the cell");
        };
        // The largest singular values come first, since rounding spoils the vectors of the smallest.
        let (rotation, first) = (rotation.view().reverse_cols(), polys.cols());
        let mut frame = polys.clone();
        frame.reshape(polys.rows(), first + root.cols());
        frame.columns_mut(first..first + root.cols()).copy_from_slice(product(overlap.view(), rotation).as_slice());
        let mut shares = vec![0.0; frame.cols()];
        for col in first..frame.cols() {
            let mut length = quick_dot(frame.col(col), frame.col(col)).sqrt();
            loop {
                let before = std::mem::replace(&mut length, orthogonalise(&mut frame, col, &mut shares));
                if length.is_nan() || length >= KEPT_SHARE * before {
                    break;
                }
            }
            scale(frame.col_mut(col), inverse_or_zero(length));
        }
        let turned = product(root.view(), rotation);
        add_product(samples.view_mut(), 1.0, frame.view().get(.., first..), turned.view().transpose());
        Ok(())
    }
}
