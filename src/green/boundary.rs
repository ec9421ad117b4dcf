//! All that the sums over the boundary are taken from.

use num_complex::Complex64;

use super::{Harmonics, Nodes, RunningIntegral, holes::Holes};
use crate::{geometry::Domain, numerics::linalg::Matrix};

/// Harmonic functions at the nodes of a method.
#[derive(Clone, Copy)]
pub(crate) struct Boundary<'a> {
    pub domain: &'a Domain,
    pub nodes: &'a Nodes,
    pub running: &'a dyn RunningIntegral,
    pub harmonics: &'a Harmonics,
    pub holes: &'a Holes,
    /// For each function that lives at a short side, a corner there. Heights are measured from it, so that the terms
    /// are as small as the function. Functions past the end of the list have none.
    pub origins: &'a [Option<usize>],
    /// Nodes that stand for a tail, each with a factor on its weight in a product of two gradients.
    pub gradient_lumps: &'a [(usize, Complex64)],
}

/// A whole boundary, which a method may keep in parts. Each part has columns of its own, that span the functions on it.
pub(crate) trait Contour {
    fn domain(&self) -> &Domain;

    fn parts(&self) -> impl Iterator<Item = Boundary<'_>>;

    /// `functionals` writes rows that are linear in the columns of a part. `out` gets their sums for the functions.
    fn sum(&self, out: &mut Matrix, functionals: impl FnMut(&Boundary<'_>, &mut Matrix));
}

impl Contour for Boundary<'_> {
    fn domain(&self) -> &Domain {
        self.domain
    }

    fn parts(&self) -> impl Iterator<Item = Boundary<'_>> {
        std::iter::once(*self)
    }

    fn sum(&self, out: &mut Matrix, mut functionals: impl FnMut(&Boundary<'_>, &mut Matrix)) {
        functionals(self, out);
    }
}

impl Boundary<'_> {
    pub fn count(&self) -> usize {
        self.harmonics.f[0].cols()
    }

    /// Applies those to the real and the imaginary parts of a factor at the nodes.
    pub(super) fn lump(&self, [re, im]: [&mut [f64]; 2]) {
        for &(node, lump) in self.gradient_lumps {
            Complex64 { re: re[node], im: im[node] } = lump * Complex64::new(re[node], im[node]);
        }
    }

    pub(super) fn origin(&self, function: usize) -> Option<usize> {
        self.origins.get(function).copied().flatten()
    }

    /// Writes the heights of the nodes above a corner, or else above the centroid. Returns the y of that origin.
    pub(super) fn heights(&self, origin: Option<usize>, out: &mut Vec<f64>) -> f64 {
        let Some(origin) = origin else {
            out.clone_from(&self.nodes.y);
            return 0.0;
        };
        out.clear();
        for (run, corner) in &self.nodes.anchors {
            let base = (self.domain.sides[*corner].start - self.domain.sides[origin].start).rounded().im;
            out.extend(self.nodes.offset_y[run.clone()].iter().map(|offset| base + offset));
        }
        self.domain.sides[origin].start.rounded().im
    }
}
