//! The anti-Laplacian that is small on a cell that is thin in y.

use super::{Poly, index};

impl Poly {
    /// Becomes the P with ΔP = `source` and P = ∂P/∂y = 0 on the x axis.
    pub fn set_thin_anti_laplacian(&mut self, source: &Self) {
        self.reset(source.degree() + 2);
        for (mut a, mut b, mut c) in source.terms() {
            // Integrate twice in y, then cancel the second derivative in x in the same way.
            loop {
                c /= ((b + 1) * (b + 2)) as f64;
                b += 2;
                self.coefficients_mut()[index(a, b)] += c;
                if a < 2 {
                    break;
                }
                c *= -((a * (a - 1)) as f64);
                a -= 2;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::numerics::poly::{Poly, exponents};

    #[test]
    fn the_laplacian_returns_the_source() {
        for (a, b) in exponents(20) {
            let mut potential = Poly::default();
            potential.set_thin_anti_laplacian(&Poly::monomial(a, b));
            let mut residual = potential.laplacian();
            residual.add_scaled(-1.0, &Poly::monomial(a, b));
            let size = potential.terms().map(|(_, _, c)| c.abs()).fold(0.0, f64::max);
            assert!(residual.terms().all(|(_, _, c)| c.abs() < 1e-13 * size), "x^{a} y^{b}");
        }
    }
}
