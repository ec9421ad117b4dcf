//! One loop, with what it keeps of the others.

use std::ops::Range;

use crate::{
    geometry::Anchored,
    green::Nodes,
    methods::expansion::{functions::Samples, system::Dense},
    numerics::linalg::{LeastSquares, Matrix, View},
};

/// A centre and a radius.
pub(super) type Disc = (Anchored, f64);

/// How the field of a loop reaches a patch of another.
#[derive(Default)]
pub(super) struct Link {
    /// The terms of the source's Laurent series that stand for its functions, if any do.
    pub laurent: Option<usize>,
    /// The terms of the target's Taylor series that stand for its nodes, if any do.
    pub taylor: Option<usize>,
    /// The source's terms or functions at the target's nodes, unless a Taylor series stands for those.
    pub samples: [Matrix; 2],
}

/// A run of nodes on which the field of the other loops is summed at once.
#[derive(Default)]
pub(super) struct Patch {
    /// Its places among the nodes of its loop.
    pub rows: Range<usize>,
    pub nodes: Nodes,
    /// One that holds it.
    pub disc: Option<Disc>,
    /// From each loop. Spare ones at the end keep their memory.
    pub links: Vec<Link>,
    /// The terms (w/radius)ᵏ of its Taylor series, at its nodes.
    pub taylor: Samples,
    /// The first pair of those among the rows of the translations.
    pub pair: usize,
}

/// The coefficients of a loop's functions in some sums.
#[derive(Default)]
pub(super) struct Source {
    /// No rows unless the loop sends its functions.
    pub coefficients: Matrix,
    pub laurent: Matrix,
    /// The number of its first sum among all.
    pub first: usize,
}

impl Source {
    /// Of a sum, if it has a share in that.
    pub fn column(&self, sum: usize) -> Option<usize> {
        sum.checked_sub(self.first).filter(|&col| col < self.coefficients.cols())
    }
}

#[derive(Default)]
pub(super) struct Scatterer {
    /// Its places among all the nodes, and among all the columns.
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// One that holds a hole.
    pub disc: Option<Disc>,
    pub nodes: Nodes,
    pub own: Dense,
    /// The places of its patches. A hole has one.
    pub patches: Range<usize>,
    /// From its functions to the terms ln|w|, radius/w, (radius/w)², … of their Laurent series.
    pub to_laurent: Matrix,
    /// The places of those terms, and of its functions, among the columns of the translations.
    pub terms: [Range<usize>; 2],
    /// Whether some link takes its functions, and not that series.
    pub sends_functions: bool,
    /// A hole is apart if every other loop reaches it by a Taylor series. These are the terms of the longest.
    pub apart_terms: Option<usize>,
    /// The places of a hole's first few Taylor terms among the coarse unknowns.
    pub coarse: Range<usize>,
    /// The fit by those.
    pub coarse_solver: LeastSquares,
    /// The fits to a hole's Taylor terms, by its functions and by the coarse terms, and their inner products.
    pub responses: Matrix,
    pub restrictions: Matrix,
    pub overlaps: Matrix,
}

impl Scatterer {
    /// The coefficients of its own functions.
    pub fn rows_of<'a>(&self, coefficients: &'a Matrix) -> View<'a> {
        coefficients.view().get(self.columns.clone(), ..)
    }
}
