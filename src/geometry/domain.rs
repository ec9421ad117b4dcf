//! The validated cell, in local coordinates.

use std::ops::Range;

use num_complex::Complex64;

use super::{Anchored, Frame, Outline, Param, Placement, Side, stretch::Stretch};

#[derive(Clone, Default)]
pub(crate) struct Domain {
    pub sides: Vec<Side>,
    /// The sides of the outer loop, counter-clockwise, then those of each hole, clockwise.
    pub loops: Vec<Range<usize>>,
    /// A point deep inside each hole.
    pub hole_points: Vec<Anchored>,
    pub placement: Placement,
    /// In local units.
    pub area: f64,
    /// The mean of x² and of y² over the cell; the first is the larger.
    pub variances: [f64; 2],
    pub(super) touching: Touching,
    /// Memory for the search for crossings.
    pub(super) stretches: Vec<Stretch>,
}

/// An edge of the caller, and 0 for its start or 1 for its end.
pub(super) type EdgeEnd = (usize, usize);

/// What is known of a boundary that touches itself.
#[derive(Clone, Default)]
pub(super) struct Touching {
    /// Points this close are one, in the caller's units. It is zero if the boundary does not touch itself.
    pub distance: f64,
    /// Whether a point of the boundary is visited twice, or two sides have an angle of 2π.
    pub has_two_faces: bool,
    /// Where loops are spliced: an end, and the end whose vertex it takes.
    pub splices: Vec<[EdgeEnd; 2]>,
}

impl Domain {
    /// Whether the boundary has a crack, a pinch or a cusp.
    pub fn touches_itself(&self) -> bool {
        self.touching.distance > 0.0
    }

    /// Whether the cell lies on both sides of some point of its boundary, so that a function has two values there.
    pub fn has_two_faces(&self) -> bool {
        self.touching.has_two_faces
    }

    /// The distance within which parts of the boundary touch, or zero if none do.
    pub fn touching_distance(&self) -> f64 {
        self.touching.distance / self.placement.unit()
    }

    /// The vertices at the start and the end of an edge. Where two loops are spliced, one belongs to the other loop.
    pub fn vertices_of(&self, outline: &Outline, edge: usize) -> [usize; 2] {
        [(edge, 0), (edge, 1)].map(|own| {
            let splice = self.touching.splices.iter().find(|splice| splice[0] == own);
            let (edge, end) = splice.map_or(own, |splice| splice[1]);
            if end == 0 { edge } else { outline.next_edge(edge) }
        })
    }

    /// A point of a side, and dz/dt there.
    #[inline]
    pub fn point_and_tangent(&self, side: usize, at: Param) -> (Anchored, Complex64) {
        let (offset, tangent) = self.sides[side].offset_and_tangent(at);
        (Anchored { corner: if at.from_end { self.sides[side].next } else { side }, offset }, tangent)
    }

    #[inline]
    pub fn point(&self, side: usize, at: Param) -> Anchored {
        self.point_and_tangent(side, at).0
    }

    #[inline]
    pub fn position(&self, point: Anchored) -> Complex64 {
        self.sides[point.corner].start.rounded() + point.offset
    }

    /// `to − from`, accurate even where the two are very close.
    #[inline]
    pub fn between(&self, from: Anchored, to: Anchored) -> Complex64 {
        let (a, b) = (self.sides[from.corner].start, self.sides[to.corner].start);
        let low = Complex64::new(b.x.low - a.x.low, b.y.low - a.y.low);
        ((b.rounded() - a.rounded()) + low) + (to.offset - from.offset)
    }

    /// The centroid and the square root of the area.
    pub fn natural_frame(&self) -> Frame {
        Frame { centre: self.placement.origin.rounded(), scale: self.area.sqrt() * self.placement.unit() }
    }
}
