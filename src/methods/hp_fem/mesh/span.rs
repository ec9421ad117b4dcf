//! A piece of one half of a side.

use num_complex::Complex64;

use crate::{
    geometry::{Domain, ExtendedPoint, Param},
    numerics::gauss::gauss_legendre,
};

/// Nearer to a corner than this in the parameter, spans are no narrower than they may be here, so halving ends.
const LEAST_DISTANCE: f64 = 1e-12;
/// The Gauss points at which a span's tangent is sampled, beside its ends.
const BEND_SAMPLES: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub side: usize,
    pub from_end: bool,
    /// The parameter's distance from the nearer corner, at the start and at the end of the span.
    pub distances: [f64; 2],
}

impl Span {
    pub fn halves_of_side(side: usize) -> [Self; 2] {
        [Self { side, from_end: false, distances: [0.0, 0.5] }, Self { side, from_end: true, distances: [0.5, 0.0] }]
    }

    pub fn halves(self) -> [Self; 2] {
        let ([start, end], middle) = (self.distances, self.at(0.5).distance);
        [Self { distances: [start, middle], ..self }, Self { distances: [middle, end], ..self }]
    }

    /// Whether the parameter has digits left to tell the halves apart.
    pub fn is_divisible(self) -> bool {
        self.rate().abs() > 2.0 * f64::EPSILON * self.distances[0].max(LEAST_DISTANCE)
    }

    pub fn reversed(self) -> Self {
        Self { distances: [self.distances[1], self.distances[0]], ..self }
    }

    pub fn at(self, fraction: f64) -> Param {
        let [start, end] = self.distances;
        Param { distance: start * (1.0 - fraction) + end * fraction, from_end: self.from_end }
    }

    /// The inverse of [`at`](Self::at), for a parameter that is measured from the same corner.
    pub fn fraction(self, distance: f64) -> f64 {
        (distance - self.distances[0]) / (self.distances[1] - self.distances[0])
    }

    /// The derivative of the side's parameter by the fraction.
    pub fn rate(self) -> f64 {
        (self.distances[1] - self.distances[0]) * if self.from_end { -1.0 } else { 1.0 }
    }

    /// The corner from which the span is measured.
    pub fn corner(self, domain: &Domain) -> usize {
        if self.from_end { domain.sides[self.side].next } else { self.side }
    }

    pub fn touches_corner(self) -> bool {
        self.distances.contains(&0.0)
    }

    /// Whether it is an edge of the triangle at a cusp.
    pub fn is_tip(self, domain: &Domain) -> bool {
        self.touches_corner() && domain.sides[self.corner(domain)].starts_at_cusp()
    }

    /// A point relative to the span's corner. On a line it is exact, or thin cells would change their thickness.
    pub fn offset(self, domain: &Domain, fraction: f64) -> ExtendedPoint {
        let (side, at) = (&domain.sides[self.side], self.at(fraction));
        if !side.is_straight() {
            return side.offset_and_tangent(at).0.into();
        }
        let signed = if self.from_end { -at.distance } else { at.distance };
        (domain.sides[side.next].start - side.start).times(signed.into())
    }

    pub fn point(self, domain: &Domain, fraction: f64) -> ExtendedPoint {
        domain.sides[self.corner(domain)].start + self.offset(domain, fraction)
    }

    /// The derivative of the point by the fraction.
    pub fn tangent(self, domain: &Domain, fraction: f64) -> Complex64 {
        domain.sides[self.side].offset_and_tangent(self.at(fraction)).1 * self.rate()
    }

    /// The largest departure of the tangent from the chord, relative to the chord: along it (real part) and across it.
    pub fn bend(self, domain: &Domain) -> Complex64 {
        if domain.sides[self.side].is_straight() {
            return Complex64::ZERO;
        }
        let rule = gauss_legendre(BEND_SAMPLES);
        let tangents: [Complex64; BEND_SAMPLES] = std::array::from_fn(|k| self.tangent(domain, rule.nodes[k]));
        let chord: Complex64 = tangents.iter().zip(&rule.weights).map(|(tangent, weight)| tangent * weight).sum();
        let ends = [self.tangent(domain, 0.0), self.tangent(domain, 1.0)];
        tangents.iter().chain(&ends).map(|tangent| tangent / chord - 1.0).fold(Complex64::ZERO, |largest, departure| {
            Complex64::new(largest.re.max(departure.re.abs()), largest.im.max(departure.im.abs()))
        })
    }
}
