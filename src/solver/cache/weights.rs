//! The monomials in which an entry writes a polynomial weight, and the measure of what cancels among them.

use num_complex::Complex64;

use super::certification::SAMPLES_OF_EXTENT;
use crate::{
    geometry::{Domain, Param},
    green::MonomialIntegrals,
    numerics::poly::{Poly, dimension, exponents, index},
};

/// The monomials of a shape's local coordinates, each divided by its largest value on the box around the shape.
pub(super) struct Monomials {
    /// Those largest values.
    peaks: Vec<f64>,
    /// The root mean squares of the plain monomials.
    mean_sizes: Vec<f64>,
    /// The shorter half-side of the box.
    width: f64,
    area: f64,
    integrals: MonomialIntegrals,
    corners: Vec<Complex64>,
}

/// A weight of a copy, in the monomials of an entry.
#[derive(Default)]
pub(super) struct Weight {
    /// The multiple of each monomial.
    pub shares: Vec<f64>,
    poly: Poly,
    horner_row: Vec<f64>,
}

impl Monomials {
    pub fn new(domain: &Domain, degree: usize) -> Self {
        let [mut length, mut width] = [0.0_f64; 2];
        for (index, side) in domain.sides.iter().enumerate() {
            let samples = if side.is_straight() { 1 } else { SAMPLES_OF_EXTENT };
            for k in 0..samples {
                let z = domain.position(domain.point(index, Param::new(k as f64 / samples as f64)));
                (length, width) = (length.max(z.re.abs()), width.max(z.im.abs()));
            }
        }
        let integrals = MonomialIntegrals::new(domain, 2 * degree);
        let one = Poly::constant(1.0);
        let mean_size = |(a, b): (usize, usize)| (integrals.with_monomial(&one, 2 * a, 2 * b) / domain.area).sqrt();
        Self {
            mean_sizes: exponents(degree).map(mean_size).collect(),
            peaks: exponents(degree).map(|(a, b)| length.powi(a as i32) * width.powi(b as i32)).collect(),
            width: width.min(length),
            area: domain.area,
            integrals,
            corners: domain.sides.iter().map(|side| side.start.rounded()).collect(),
        }
    }

    /// An upper bound on its memory.
    pub fn bytes_for(domain: &Domain, degree: usize) -> usize {
        (2 * dimension(degree) + dimension(2 * degree) + 2 * domain.sides.len()) * size_of::<f64>()
    }

    pub fn poly(&self, (a, b): (usize, usize)) -> Poly {
        Poly::monomial(a, b).scaled(1.0 / self.peaks[index(a, b)])
    }

    /// Rewrites the weight of a cell whose point z is the entry's `factor` z.
    pub fn expand(&self, poly: &Poly, factor: Complex64, out: &mut Weight) {
        let similarity = (factor.inv(), Complex64::ZERO);
        out.poly.set_substituted((poly.degree(), poly.coefficients()), similarity, &mut out.horner_row);
        out.shares.clear();
        out.shares.extend(out.poly.coefficients().iter().zip(&self.peaks).map(|(c, peak)| c * peak));
    }

    /// The root mean square over the shape.
    pub fn mean_size(&self, weight: &Weight) -> f64 {
        match weight.shares[..] {
            [constant] => constant.abs(),
            _ => (self.integrals.of_product(&weight.poly, &weight.poly).max(0.0) / self.area).sqrt(),
        }
    }

    /// The sum of those of its terms.
    pub fn mean_size_of_terms(&self, weight: &Weight) -> f64 {
        weight.poly.coefficients().iter().zip(&self.mean_sizes).map(|(c, size)| c.abs() * size).sum()
    }

    /// A lower bound on the largest value.
    pub fn peak(&self, weight: &Weight) -> f64 {
        self.corners.iter().map(|&z| weight.poly.eval(z).abs()).fold(self.mean_size(weight), f64::max)
    }

    /// An upper bound on the gradient: that of xᵃyᵇ is at most a + b times its peak, over the width.
    pub fn slope(&self, weight: &Weight) -> f64 {
        let terms = exponents(weight.poly.degree()).zip(&weight.shares);
        terms.map(|((a, b), share)| (a + b) as f64 * share.abs()).sum::<f64>() / self.width
    }
}
