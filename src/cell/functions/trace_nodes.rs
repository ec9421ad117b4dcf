//! The nodes at which a caller may sample a trace.

use super::{
    graded::{POINTS, Span},
    points::{Boundary, BoundaryPoint, Half},
};
use crate::{
    cell::Cell,
    runtime::{
        error::{Result, fail},
        memory,
    },
};

/// The highest refinement of [`Cell::trace_nodes`].
pub const MAX_TRACE_REFINEMENT: usize = 16;

impl Cell {
    /// The nodes at which [`Trace::samples`](crate::Trace::samples) wants its values. They are graded into every vertex.
    ///
    /// A `refinement` of 1 gives 400 on a line or an arc, and suits a trace of up to about four waves along it.
    /// Higher ones, up to [`MAX_TRACE_REFINEMENT`], multiply both figures.
    pub fn trace_nodes(&mut self, refinement: usize) -> Result<Vec<BoundaryPoint>> {
        let count = self.num_trace_nodes(refinement)?;
        memory::ensure(2 * count * size_of::<BoundaryPoint>())?;
        let (boundary, mut nodes) = (self.boundary(), Vec::with_capacity(count));
        for half in Half::all(&self.domain) {
            nodes.extend(
                Span::ladder(refinement).flat_map(Span::distances).map(|distance| boundary.point(half, distance)),
            );
        }
        Ok(nodes)
    }

    pub(crate) fn num_trace_nodes(&mut self, refinement: usize) -> Result<usize> {
        if !(1..=MAX_TRACE_REFINEMENT).contains(&refinement) {
            fail!(LimitExceeded, "the refinement is {refinement}; it must be from 1 to {MAX_TRACE_REFINEMENT}");
        }
        self.ensure_domain()?;
        Ok(2 * self.domain.sides.len() * Span::ladder(refinement).count() * POINTS)
    }

    pub(super) fn boundary(&self) -> Boundary<'_> {
        Boundary { outline: &self.outline, domain: &self.domain }
    }
}
