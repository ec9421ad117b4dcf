//! A set of functions that Poisson problems define. Everything here is in local coordinates.

use crate::{
    geometry::{Domain, Param},
    numerics::poly::Poly,
    runtime::error::Result,
};

/// The boundary values of a set of harmonic functions: continuous, and smooth inside each side.
pub(crate) trait Traces {
    fn count(&self) -> usize;

    /// The functions that may be non-zero on an edge of the caller.
    fn support(&self, edge: usize) -> &[usize];

    /// Writes function `support(edge)[member]` at `params` of a side of that edge.
    fn sample(&self, domain: &Domain, side: usize, member: usize, params: &[Param], out: &mut [f64]) -> Result<()>;

    /// The non-integer powers of the distance from a corner with which the traces themselves start there.
    fn singular_exponents(&self, _corner: usize) -> &[f64] {
        &[]
    }

    /// Whether the traces are restrictions of polynomials of the problem's degree. Others must be resolved adaptively.
    fn are_polynomial(&self) -> bool {
        true
    }

    /// Whether they are analytic on each closed side. On a line they must then be polynomials, of the problem's degree
    /// or of the first of `degrees`.
    fn are_analytic(&self) -> bool {
        self.are_polynomial()
    }

    /// Of analytic traces in the parameter of an edge: their degree if it is a line, and the degree that they nearly have.
    fn degrees(&self, edge: usize) -> [usize; 2] {
        [self.support(edge).len().saturating_sub(1); 2]
    }
}

/// Harmonic functions with the given traces, then bubbles that vanish on the boundary.
#[derive(Clone, Copy)]
pub(crate) struct FunctionSet<'a> {
    pub domain: &'a Domain,
    pub traces: &'a dyn Traces,
    /// −Δ of each bubble.
    pub sources: &'a [Poly],
    /// Polynomials up to this degree are integrated exactly. It is at least two above the degree of each source.
    pub degree: usize,
}

impl FunctionSet<'_> {
    pub fn count(&self) -> usize {
        self.traces.count() + self.sources.len()
    }
}
