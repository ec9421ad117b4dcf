//! A curve over 0 ≤ s ≤ 1, as the Legendre series of its derivative.

use num_complex::Complex64;

use super::{Param, plane::magnitude};
use crate::{
    numerics::gauss::{gauss_legendre, legendre_values},
    runtime::error::Result,
};

/// The number of samples in a fit, and so the most terms.
pub(super) const MAX_TERMS: usize = 32;

const RECIPROCALS: [f64; MAX_TERMS + 1] = {
    let mut table = [0.0; MAX_TERMS + 1];
    let mut n = 1;
    while n <= MAX_TERMS {
        table[n] = 1.0 / n as f64;
        n += 1;
    }
    table
};

/// dz/ds = Σ aₙ Pₙ(2s − 1). The first term is the chord, and the others move neither end.
#[derive(Clone, Debug)]
pub(super) struct Series {
    pub terms: Vec<Complex64>,
}

impl Series {
    /// Interpolates the derivative at `count` Gauss points.
    pub fn interpolate(count: usize, mut derivative: impl FnMut(f64) -> Result<Complex64>) -> Result<Self> {
        let mut terms = vec![Complex64::ZERO; count];
        let mut first = None;
        for (s, weight) in gauss_legendre(count).iter() {
            let sample = derivative(s)?;
            // Only the variation meets the rounding errors of the rule.
            let weighted = (sample - *first.get_or_insert(sample)) * weight;
            terms.iter_mut().zip(legendre_values(2.0 * s - 1.0)).for_each(|(term, p)| *term += weighted * p);
        }
        terms.iter_mut().enumerate().for_each(|(n, term)| *term *= (2 * n + 1) as f64);
        terms[0] += first.unwrap_or_default();
        Ok(Self { terms })
    }

    pub fn chord(&self) -> Complex64 {
        self.terms[0]
    }

    /// The largest term from `first` on.
    pub fn largest_from(&self, first: usize) -> f64 {
        self.terms.iter().skip(first).map(|&term| magnitude(term)).fold(0.0, f64::max)
    }

    /// Drops the last terms while they are below `level`.
    pub fn chop(&mut self, level: f64) {
        let last = self.terms.iter().rposition(|&term| magnitude(term) > level);
        self.terms.truncate(last.unwrap_or(0) + 1);
    }

    pub fn map(&self, change: impl Fn(Complex64) -> Complex64) -> Self {
        Self { terms: self.terms.iter().map(|&term| change(term)).collect() }
    }

    /// Replaces the derivative d(s) by d(1 − s).
    pub fn mirror(&mut self) {
        self.terms.iter_mut().skip(1).step_by(2).for_each(|term| *term = -*term);
    }

    /// Each term after the first, with n, Pₙ and Pₙ′ at `at`.
    #[inline]
    fn with_legendre(&self, at: Param) -> impl Iterator<Item = (Complex64, usize, f64, f64)> + '_ {
        let x = 2.0 * at.minus(0.5);
        let (mut previous, mut value, mut slope) = (0.0, 1.0, 0.0);
        self.terms.iter().enumerate().skip(1).map(move |(n, &term)| {
            slope = x * slope + n as f64 * value;
            (previous, value) = (value, x * value + (1.0 - RECIPROCALS[n]) * (x * value - previous));
            (term, n, value, slope)
        })
    }

    /// The point relative to the end that `at` is measured from, and dz/ds.
    pub fn offset_and_tangent(&self, at: Param) -> (Complex64, Complex64) {
        let (mut bulge, mut tangent) = (Complex64::ZERO, self.chord());
        for (term, n, value, slope) in self.with_legendre(at) {
            // ∫₀ˢ Pₙ = −2 s (1 − s) Pₙ′/(n (n + 1)): the factor keeps the digits near both ends.
            bulge -= term * (2.0 * slope * RECIPROCALS[n] * RECIPROCALS[n + 1]);
            tangent += term * value;
        }
        let chord = if at.from_end { -self.chord() } else { self.chord() };
        ((chord + bulge * (1.0 - at.distance)) * at.distance, tangent)
    }

    /// The point relative to the start.
    pub fn offset(&self, s: f64) -> Complex64 {
        self.offset_and_tangent(Param::from_start(s)).0
    }

    pub fn tangent(&self, s: f64) -> Complex64 {
        self.offset_and_tangent(Param::from_start(s)).1
    }

    pub fn acceleration(&self, at: Param) -> Complex64 {
        self.with_legendre(at).map(|(term, _, _, slope)| term * (2.0 * slope)).sum()
    }

    /// Bounds on the real and imaginary parts of `factor` d²z/ds².
    pub fn acceleration_bounds(&self, factor: Complex64) -> Complex64 {
        let bound = |(n, &term): (usize, &Complex64)| absolute(term * factor) * (n * (n + 1)) as f64;
        self.terms.iter().enumerate().map(bound).sum()
    }

    /// Bounds on the real and imaginary parts of dz/ds.
    pub fn tangent_bounds(&self) -> Complex64 {
        self.terms.iter().map(|&term| absolute(term)).sum()
    }

    /// The area between the curve and its chord, positive to the right of the chord.
    pub fn segment_area(&self) -> f64 {
        let part =
            |(n, pair): (usize, &[Complex64])| (pair[0].conj() * pair[1]).im / ((4 * n + 2) * (2 * n + 3)) as f64;
        self.terms.windows(2).enumerate().map(part).sum()
    }
}

fn absolute(z: Complex64) -> Complex64 {
    Complex64::new(z.re.abs(), z.im.abs())
}
