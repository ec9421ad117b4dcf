//! The edges of a cell as the caller has added them, not yet validated.

use std::ops::Range;

use super::{Edge, MAX_EDGES, repair::Repair};
use crate::runtime::error::{Result, fail};

#[derive(Clone, Default)]
pub(crate) struct Outline {
    given: Vec<Edge>,
    /// The same edges with their gaps closed. Empty unless a repair is current.
    repaired: Vec<Edge>,
    /// The first edge of each hole.
    hole_starts: Vec<usize>,
}

impl Outline {
    pub fn clear(&mut self) {
        self.given.clear();
        self.hole_starts.clear();
        self.undo_repair();
    }

    /// Refuses one more edge, before any work is spent on it.
    pub fn require_room(&self) -> Result<()> {
        if self.given.len() == MAX_EDGES {
            fail!(LimitExceeded, "a cell may have at most {MAX_EDGES} edges; split it");
        }
        Ok(())
    }

    pub fn push(&mut self, edge: Edge) -> Result<()> {
        self.require_room()?;
        self.given.push(edge);
        self.undo_repair();
        Ok(())
    }

    pub fn begin_hole(&mut self) -> Result<()> {
        if self.given.len() == self.hole_starts.last().copied().unwrap_or(0) {
            fail!(InvalidArgument, "a hole begins after a loop with no edges; add that loop's edges first");
        }
        self.hole_starts.push(self.given.len());
        Ok(())
    }

    /// Closes gaps and edges up to `distance`, unless that is zero. A failure leaves the edges as given.
    pub fn repair(&mut self, distance: f64) -> Result<()> {
        self.undo_repair();
        for index in (0..self.given.len()).take_while(|_| distance > 0.0) {
            let edge = self.repaired_edge(index, distance).inspect_err(|_| self.undo_repair())?;
            self.repaired.push(edge);
        }
        Ok(())
    }

    pub fn undo_repair(&mut self) {
        self.repaired.clear();
    }

    fn repaired_edge(&self, index: usize, distance: f64) -> Result<Edge> {
        let ring = self.loop_of(index);
        Repair { first: ring.start, edges: &self.given[ring.clone()], distance }.edge(index - ring.start)
    }

    /// An edge as it will be after a repair, as far as the edges so far can tell.
    pub fn preview(&self, index: usize, distance: f64) -> Edge {
        let repaired = (distance > 0.0 && self.repaired.is_empty()).then(|| self.repaired_edge(index, distance).ok());
        repaired.flatten().unwrap_or_else(|| self.edges()[index].clone())
    }

    pub fn edges(&self) -> &[Edge] {
        if self.repaired.is_empty() { &self.given } else { &self.repaired }
    }

    /// The edges of the outer loop, then those of each hole.
    pub fn loops(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        (0..=self.hole_starts.len()).map(|index| self.loop_at(index))
    }

    fn loop_at(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |hole| self.hole_starts[hole]);
        start..self.hole_starts.get(index).copied().unwrap_or(self.given.len())
    }

    fn loop_of(&self, edge: usize) -> Range<usize> {
        self.loop_at(self.hole_starts.partition_point(|&start| start <= edge))
    }

    /// The edge that follows `edge` round its loop.
    pub fn next_edge(&self, edge: usize) -> usize {
        let ring = self.loop_of(edge);
        if edge + 1 < ring.end { edge + 1 } else { ring.start }
    }

    /// The edge by which the boundary leaves a vertex: its own, unless that is collapsed.
    pub fn next_with_length(&self, vertex: usize) -> usize {
        let ring = self.loop_of(vertex);
        (vertex..ring.end).chain(ring.start..vertex).find(|&edge| !self.edges()[edge].is_collapsed).unwrap_or(vertex)
    }

    /// The lowest of the vertices that collapsed edges join to `vertex`.
    pub fn first_of_repeats(&self, vertex: usize) -> usize {
        let (ring, edges) = (self.loop_of(vertex), self.edges());
        if edges[vertex..ring.end].iter().all(|edge| edge.is_collapsed) {
            return ring.start;
        }
        vertex - edges[ring.start..vertex].iter().rev().take_while(|edge| edge.is_collapsed).count()
    }
}
