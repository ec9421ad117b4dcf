//! The anti-Laplacian of Karachik and Antropova, which Ovall and Reynolds tabulate.

use super::{Poly, index};

impl Poly {
    /// Becomes the P with ΔP = `source` that is divisible by x² + y².
    ///
    /// A homogeneous part p of degree d gives Σ_k (−1)ᵏ (d − k)!/((d + 1)! (k + 1)!) (r²/4)ᵏ⁺¹ Δᵏp.
    pub fn set_radial_anti_laplacian(&mut self, source: &Self) {
        self.reset(source.degree() + 2);
        for degree in 0..=source.degree() {
            let part = &source.coefficients()[index(degree, 0)..=index(0, degree)];
            if part.iter().any(|&c| c != 0.0) {
                let potential = homogeneous_series(part, degree + 1, 1);
                self.coefficients_mut()[index(degree + 2, 0)..=index(0, degree + 2)].copy_from_slice(&potential);
            }
        }
    }
}

/// The series in Horner's form: r² (p − the series of Δp)/(4 `falling` `rising`). Coefficients go by the power of y.
fn homogeneous_series(p: &[f64], falling: usize, rising: usize) -> Vec<f64> {
    let degree = p.len() - 1;
    let mut inner = p.to_vec();
    if degree >= 2 {
        let term = |b: usize| ((degree - b) * (degree - b - 1)) as f64 * p[b] + ((b + 1) * (b + 2)) as f64 * p[b + 2];
        let laplacian: Vec<_> = (0..=degree - 2).map(term).collect();
        inner.iter_mut().zip(homogeneous_series(&laplacian, falling - 1, rising + 1)).for_each(|(c, d)| *c -= d);
    }
    let mut series = vec![0.0; degree + 3];
    for (b, c) in inner.into_iter().enumerate() {
        let c = c / (4 * falling * rising) as f64;
        series[b] += c;
        series[b + 2] += c;
    }
    series
}

#[cfg(test)]
mod tests {
    use crate::numerics::poly::{Poly, dimension, exponents};

    fn anti_laplacian(source: &Poly) -> Poly {
        let mut potential = Poly::default();
        potential.set_radial_anti_laplacian(source);
        potential
    }

    #[test]
    fn the_laplacian_returns_the_source_to_degree_20() {
        let dense: Vec<_> = (0..dimension(20)).map(|k| (k as f64).sin()).collect();
        for source in exponents(20).map(|(a, b)| Poly::monomial(a, b)).chain([Poly::new(20, &dense)]) {
            let mut residual = anti_laplacian(&source).laplacian();
            residual.add_scaled(-1.0, &source);
            assert!(residual.terms().all(|(_, _, c)| c.abs() < 1e-12), "{source:?}");
        }
    }

    /// The preprint prints the third coefficient of (5, 1) as −1.
    #[test]
    fn rows_of_the_published_table() {
        for ((a, b), numerators, denominator) in
            [((2, 3), [-11.0, 55.0, 63.0, -3.0], 1920.0), ((5, 1), [15.0, 7.0, -7.0, 1.0], 672.0)]
        {
            let potential = anti_laplacian(&Poly::monomial(a, b));
            assert_eq!(potential.terms().count(), 4);
            assert!(potential.terms().zip(numerators).all(|((_, _, c), n)| (c * denominator - n).abs() < 1e-12));
        }
    }
}
