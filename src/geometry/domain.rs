//! The validated cell, in local coordinates.

use std::ops::Range;

use num_complex::Complex64;

use super::{Anchored, Frame, Param, Placement, Side, stretch::Stretch};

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
    /// Memory for the search for crossings.
    pub(super) stretches: Vec<Stretch>,
}

impl Domain {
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
