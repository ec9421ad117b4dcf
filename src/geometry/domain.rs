//! The validated cell, in local coordinates.

use std::ops::Range;

use num_complex::Complex64;

use super::{Frame, Outline, Param, Placement, Side, stretch::Stretch};
use crate::runtime::error::{Result, fail};

/// A point stored as a corner plus an offset, so that nearby points differ by accurate amounts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Anchored {
    pub corner: usize,
    pub offset: Complex64,
}

impl Anchored {
    pub fn corner(corner: usize) -> Self {
        Self { corner, offset: Complex64::ZERO }
    }

    pub fn shifted(self, by: Complex64) -> Self {
        Self { offset: self.offset + by, ..self }
    }
}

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
    /// Validates `outline` and takes its shape, in the memory at hand.
    pub fn rebuild(&mut self, outline: &Outline) -> Result<()> {
        let Some(first) = outline.edges().first() else {
            fail!(NoGeometry, "the cell has no edges; add them first");
        };
        self.sides.clear();
        self.loops.clear();
        self.hole_points.clear();
        // Validation sees the caller's coordinates, moved without rounding.
        self.placement = Placement { origin: first.start.into(), factor: Complex64::ONE };
        for edges in outline.loops() {
            self.push_loop(outline, edges)?;
        }
        self.validate(outline)?;
        self.place();
        for hole in 1..self.loops.len() {
            self.hole_points.push(self.deep_point(self.loops[hole].clone()));
        }
        Ok(())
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
