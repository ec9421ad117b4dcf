//! The problem that a cap puts to the conformal map, in the cap's own coordinates.

use super::cap_traces::CapTraces;
use crate::{
    geometry::Domain,
    methods::Problem,
    numerics::poly::{Poly, index},
    space::FunctionSet,
};

#[derive(Default)]
pub(super) struct Space {
    pub domain: Domain,
    pub traces: CapTraces,
    /// The monomials. Spare ones at the end keep their memory.
    pub sources: Vec<Poly>,
    pub source_count: usize,
    pub degree: usize,
    pub tolerance: f64,
}

impl Space {
    pub fn problem(&self) -> Problem<'_> {
        let Self { domain, traces, degree, tolerance, .. } = self;
        let sources = &self.sources[..self.source_count];
        Problem { functions: FunctionSet { domain, traces, sources, degree: *degree }, tolerance: *tolerance }
    }

    /// The cell's area of a unit square of the cap.
    pub fn unit_area(&self) -> f64 {
        self.domain.placement.factor.norm_sqr().recip()
    }

    /// A density of the cell, per area of the cap and in its coordinates. It allocates nothing, once warm.
    pub fn localise(&self, poly: &Poly, out: &mut Poly, [x, y, row, product]: &mut [Poly; 4]) {
        let (factor, shift) = (self.domain.placement.factor.inv(), self.domain.placement.origin.rounded());
        for (line, terms) in [(&mut *x, [shift.re, factor.re, -factor.im]), (&mut *y, [shift.im, factor.im, factor.re])]
        {
            line.reset(1);
            line.coefficients_mut().copy_from_slice(&terms);
        }
        out.reset(0);
        for b in (0..=poly.degree()).rev() {
            row.reset(0);
            for a in (0..=poly.degree() - b).rev() {
                row.coefficients_mut()[0] += poly.coefficients()[index(a, b)];
                if a > 0 {
                    product.set_product(row, x);
                    row.reset(0);
                    row.add_scaled(1.0, product);
                }
            }
            out.add_scaled(self.unit_area(), row);
            if b > 0 {
                product.set_product(out, y);
                out.reset(0);
                out.add_scaled(1.0, product);
            }
        }
    }
}
