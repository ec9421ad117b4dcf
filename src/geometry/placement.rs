//! The maps between the caller's coordinates, the cell's own, and the frame of the monomials.

use num_complex::Complex64;

use super::ExtendedPoint;
use crate::numerics::poly::Poly;

/// The similarity local = `factor` (z − `origin`). It puts the centroid at zero, the long principal axis along x and
/// the farthest point at a distance of about one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Placement {
    pub origin: ExtendedPoint,
    pub factor: Complex64,
}

impl Placement {
    pub fn local(&self, z: Complex64) -> ExtendedPoint {
        (ExtendedPoint::from(z) - self.origin).times(self.factor)
    }

    pub fn global(&self, local: Complex64) -> Complex64 {
        (self.origin + ExtendedPoint::from(local / self.factor)).rounded()
    }

    /// The caller's length of one local unit.
    pub fn unit(&self) -> f64 {
        1.0 / self.factor.norm()
    }
}

/// The centre and scale of the monomials m_α = ((x − centre)/scale)^α, in the caller's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub centre: Complex64,
    pub scale: f64,
}

impl Frame {
    /// Rewrites a polynomial in the m_α as one in local coordinates.
    pub fn localise(&self, poly: &Poly, placement: &Placement) -> Poly {
        let (factor, shift) = self.similarity(placement);
        poly.substituted(factor, shift)
    }

    /// The factor and the shift that take local coordinates to those of the frame.
    pub fn similarity(&self, placement: &Placement) -> (Complex64, Complex64) {
        let factor = (placement.factor * self.scale).inv();
        (factor, -factor * placement.local(self.centre).rounded())
    }
}
