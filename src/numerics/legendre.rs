//! Series in the Legendre polynomials P_k(2t − 1), for t from 0 to 1.

use once_cell::race::OnceBox;

use super::{
    gauss::{gauss_legendre, legendre_values},
    linalg::{Matrix, padded},
    simd::{Lanes, kernel},
};

/// The most terms of a series.
pub(crate) const MAX_TERMS: usize = 72;

/// Takes the values at `count` Gauss points to the coefficients of their interpolant. Its rows are padded.
pub(crate) fn transform(count: usize) -> &'static Matrix {
    static TRANSFORMS: [OnceBox<Matrix>; MAX_TERMS + 1] = [const { OnceBox::new() }; MAX_TERMS + 1];
    TRANSFORMS[count].get_or_init(|| {
        let mut matrix = Matrix::zeros(padded(count), count);
        for (point, (t, weight)) in gauss_legendre(count).iter().enumerate() {
            for (k, value) in legendre_values(2.0 * t - 1.0).take(count).enumerate() {
                matrix[(k, point)] = (2 * k + 1) as f64 * weight * value;
            }
        }
        Box::new(matrix)
    })
}

/// The number of terms up to the last that stands out from the rounding in [`transform`] of values of this size.
pub(crate) fn significant_terms(series: &[f64], size: f64) -> usize {
    let is_significant = |k: usize| series[k].abs() > f64::EPSILON * size * (6 + 2 * k) as f64;
    (1..series.len()).rfind(|&k| is_significant(k)).map_or(1, |last| last + 1)
}

kernel! {
    /// A column of P_k and one of dP_k/dt for each k below `terms`. The number of `places` t is padded.
    pub(crate) fn tabulate<S>(simd, places: &[f64], terms: usize, values: &mut Matrix, slopes: &mut Matrix) {
        let len = places.len();
        values.reshape(len, terms);
        slopes.reshape(len, terms);
        let (values, slopes) = (values.as_mut_slice(), slopes.as_mut_slice());
        values[..len].fill(1.0);
        slopes[..len].fill(0.0);
        for k in 1..terms {
            let (share, last, before) = (1.0 - 1.0 / k as f64, (k - 1) * len, k.saturating_sub(2) * len);
            for at in Lanes::<S>::steps(len) {
                let (x, value) = (Lanes::load(simd, places, at) * 2.0 - 1.0, Lanes::load(simd, values, last + at));
                let product = x * value;
                (product + (product - Lanes::load(simd, values, before + at)) * share).store(values, k * len + at);
                x.mul_add(Lanes::load(simd, slopes, last + at), value * (2 * k) as f64).store(slopes, k * len + at);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::linalg::multiply;

    #[test]
    fn a_series_gives_a_function_and_its_derivative() {
        let (mut samples, [mut series, mut values, mut slopes]) = (Matrix::zeros(24, 1), <[Matrix; 3]>::default());
        samples.as_mut_slice().iter_mut().zip(&gauss_legendre(24).nodes).for_each(|(sample, t)| *sample = t.exp());
        multiply(&mut series, transform(24), &samples);
        let terms = significant_terms(series.as_slice(), 3.0);
        assert!((10..14).contains(&terms), "{terms} terms");
        let places = [0.0, 0.1, 0.25, 0.5, 0.6, 0.8, 0.99, 1.0];
        tabulate(&places, terms, &mut values, &mut slopes);
        for (row, t) in places.into_iter().enumerate() {
            let sum = |table: &Matrix| (0..terms).map(|k| table[(row, k)] * series[(k, 0)]).sum::<f64>();
            assert!((sum(&values) - t.exp()).abs() < 3e-14 && (sum(&slopes) - t.exp()).abs() < 1e-11, "at {t}");
        }
    }
}
