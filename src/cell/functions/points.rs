//! The points at which traces are sampled.

use crate::geometry::{Domain, Outline, Param};

/// A point of the boundary, where a trace is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundaryPoint {
    /// The edge, numbered in the order added.
    pub edge: usize,
    /// The parameter of the edge, from 0 at its start to 1 at its end.
    pub t: f64,
    /// The coordinates.
    pub position: [f64; 2],
    /// The nearer end of the edge. Vertex k is the start of edge k.
    pub vertex: usize,
    /// The position less that of the vertex. It is never zero, and keeps its digits where `position` and `t` round
    /// to those of the vertex, so a trace that is singular there should be computed from it.
    pub offset: [f64; 2],
}

/// The half of a side that is next to one of its ends.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub side: usize,
    pub from_end: bool,
}

impl Half {
    pub fn all(domain: &Domain) -> impl Iterator<Item = Self> + use<> {
        (0..domain.sides.len()).flat_map(|side| [false, true].map(|from_end| Self { side, from_end }))
    }

    /// The position in [`all`](Self::all).
    pub fn index(self) -> usize {
        2 * self.side + usize::from(self.from_end)
    }

    pub fn corner(self, domain: &Domain) -> usize {
        if self.from_end { domain.sides[self.side].next } else { self.side }
    }
}

/// The cell as the caller knows it, and as the methods do.
#[derive(Clone, Copy)]
pub(super) struct Boundary<'a> {
    pub outline: &'a Outline,
    pub domain: &'a Domain,
}

impl Boundary<'_> {
    /// The point of a half side at a distance from its corner, in the side's parameter.
    pub fn point(self, half: Half, distance: f64) -> BoundaryPoint {
        let (at, edges) = (Param { distance, from_end: half.from_end }, self.outline.edges());
        let edge = self.domain.sides[half.side].edge;
        let on_edge = self.domain.sides[half.side].edge_param(at);
        let (next, sign) = (self.outline.next_edge(edge), if on_edge.from_end { -1.0 } else { 1.0 });
        let vertex = if on_edge.from_end { next } else { edge };
        let offset = if edges[edge].is_straight() {
            // Without a turn through local coordinates, points of an edge along an axis stay exactly on it.
            (edges[next].start - edges[edge].start) * (sign * on_edge.distance)
        } else {
            let (side, end) = self.domain.side_at(edge, Param { distance: 0.0, ..on_edge });
            self.domain.between(self.domain.point(side, end), self.domain.point(half.side, at))
                / self.domain.placement.factor
        };
        // Adding zero turns −0 into 0, which an angle by atan2 would notice.
        let [position, offset] = [edges[vertex].start + offset, offset].map(|z| [z.re + 0.0, z.im + 0.0]);
        BoundaryPoint { edge, t: on_edge.t(), position, vertex, offset }
    }

    /// The corner at a vertex of the caller.
    pub fn corner(self, vertex: usize) -> usize {
        let (side, at) = self.domain.side_at(self.outline.next_with_length(vertex), Param::START);
        self.domain.point(side, at).corner
    }
}
