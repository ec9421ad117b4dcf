//! Chebyshev series on [−1, 1]: the polynomials, interpolation at their extrema, and summation.

use std::f64::consts::PI;

/// The highest degree of an interpolant.
pub(crate) const MAX_DEGREE: usize = 128;

/// The image of x when [`low`, `high`] is mapped onto [−1, 1]. It is exact at the ends.
#[inline]
pub(crate) fn to_unit_interval(x: f64, [low, high]: [f64; 2]) -> f64 {
    ((x - low) - (high - x)) / (high - low)
}

/// Writes T₀(x), T₁(x), ….
#[inline]
pub(crate) fn polynomials(x: f64, out: &mut [f64]) {
    let (mut previous, mut current) = (x, 1.0);
    for value in out {
        *value = current;
        (previous, current) = (current, 2.0 * x * current - previous);
    }
}

/// Σ cₖ Tₖ(x), by Clenshaw's recurrence.
#[inline]
pub(crate) fn sum(coefficients: &[f64], x: f64) -> f64 {
    let step = |(next, after): (f64, f64), c: &f64| (2.0 * x * next + (c - after), next);
    let (first, second) = coefficients[1..].iter().rfold((0.0, 0.0), step);
    x * first + (coefficients[0] - second)
}

/// The n + 1 extrema cos(πk/n) of Tₙ, from 1 down to −1.
pub(crate) struct Extrema {
    /// Over a whole period, 0 ≤ k < 2n.
    cosines: Vec<f64>,
}

impl Extrema {
    pub fn new(n: usize) -> Self {
        Self { cosines: (0..2 * n).map(|k| (PI * k as f64 / n as f64).cos()).collect() }
    }

    /// The same as sines, which are symmetric about zero to the last bit.
    pub fn symmetric(n: usize) -> Self {
        let degree = n as f64;
        Self { cosines: (0..2 * n).map(|k| (PI * (0.5 * degree - k.min(2 * n - k) as f64) / degree).sin()).collect() }
    }

    #[inline]
    pub fn point(&self, k: usize) -> f64 {
        self.cosines[k]
    }

    /// Writes the n + 1 coefficients of the interpolant of each function. `values_at(k)` gives them all at point k.
    #[inline]
    pub fn interpolate<V: IntoIterator<Item = f64>>(
        &self,
        mut values_at: impl FnMut(usize) -> V,
        series: &mut [impl AsMut<[f64]>],
    ) {
        let (period, n) = (self.cosines.len(), self.cosines.len() / 2);
        let halved_at_ends = |k: usize| if k == 0 || k == n { 0.5 } else { 1.0 };
        let at_point = &mut [0.0; MAX_DEGREE + 1][..=n];
        series.iter_mut().for_each(|terms| terms.as_mut().fill(0.0));
        for point in 0..=n {
            // Tₖ at this point is cos(πk·point/n).
            let mut phase = 0;
            for polynomial in at_point.iter_mut() {
                *polynomial = self.cosines[phase];
                phase += point;
                phase -= if phase >= period { period } else { 0 };
            }
            for (terms, value) in series.iter_mut().zip(values_at(point)) {
                let value = halved_at_ends(point) * value;
                terms.as_mut().iter_mut().zip(&*at_point).for_each(|(term, polynomial)| *term += value * polynomial);
            }
        }
        for terms in series {
            terms.as_mut().iter_mut().enumerate().for_each(|(k, term)| *term *= halved_at_ends(k) * (2.0 / n as f64));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomials_are_cosines_of_multiples() {
        let mut values = [0.0; 12];
        polynomials(0.8_f64.cos(), &mut values);
        assert!(values.iter().enumerate().all(|(k, value)| (value - (0.8 * k as f64).cos()).abs() < 1e-14));
    }

    #[test]
    fn interpolation_returns_the_coefficients_of_a_series() {
        let exact = [0.3, -1.0, 0.5, 2.0, -0.7, 0.1, 0.9];
        for extrema in [Extrema::new(6), Extrema::symmetric(6)] {
            let mut series = [[f64::NAN; 7]];
            extrema.interpolate(|k| [sum(&exact, extrema.point(k))], &mut series);
            assert!(series[0].iter().zip(exact).all(|(found, exact)| (found - exact).abs() < 1e-14), "{series:?}");
        }
    }
}
