//! The edges of a cell as the caller has added them, not yet validated.

use std::ops::Range;

use super::{Edge, MAX_EDGES};
use crate::runtime::error::{Result, fail};

#[derive(Clone, Default)]
pub(crate) struct Outline {
    edges: Vec<Edge>,
    /// The first edge of each hole.
    hole_starts: Vec<usize>,
}

impl Outline {
    pub fn clear(&mut self) {
        self.edges.clear();
        self.hole_starts.clear();
    }

    pub fn push(&mut self, edge: Edge) -> Result<()> {
        if self.edges.len() == MAX_EDGES {
            fail!(LimitExceeded, "a cell may have at most {MAX_EDGES} edges; split it");
        }
        self.edges.push(edge);
        Ok(())
    }

    pub fn begin_hole(&mut self) -> Result<()> {
        if self.edges.len() == self.hole_starts.last().copied().unwrap_or(0) {
            fail!(InvalidArgument, "a hole begins after a loop with no edges; add that loop's edges first");
        }
        self.hole_starts.push(self.edges.len());
        Ok(())
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges of the outer loop, then those of each hole.
    pub fn loops(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let holes = self.hole_starts.iter().copied();
        [0].into_iter().chain(holes.clone()).zip(holes.chain([self.edges.len()])).map(|(start, end)| start..end)
    }

    /// The edge that follows `edge` round its loop.
    pub fn next_edge(&self, edge: usize) -> usize {
        self.loops().find(|edges| edges.end == edge + 1).map_or(edge + 1, |edges| edges.start)
    }
}
