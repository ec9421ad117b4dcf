//! A part of a cell, between straight cuts, as a domain of its own.

use num_complex::Complex64;

use super::{Domain, Param, Placement, Side, plane::length, series::Series, side::Shape};
use crate::runtime::error::Result;

/// A side of a part, in terms of the whole cell.
#[derive(Clone, Copy)]
pub(crate) struct Border {
    /// The side of the cell on which it starts.
    pub side: usize,
    pub start: Param,
    /// Where it ends on the same side. A cut has none: it runs straight to the start of the next border.
    pub end: Option<Param>,
}

impl Param {
    /// `other − self`.
    pub fn step_to(self, other: Self) -> f64 {
        match (self.from_end, other.from_end) {
            (true, true) => self.distance - other.distance,
            (true, false) => other.minus(1.0) + self.distance,
            (false, _) => other.minus(self.distance),
        }
    }

    pub fn advanced(self, step: f64) -> Self {
        Self { distance: self.distance + if self.from_end { -step } else { step }, ..self }.measured_from_nearer_end()
    }

    /// The point that divides the way to `other` as `share` divides [0, 1].
    pub fn towards(self, other: Self, share: Self) -> Self {
        let step = self.step_to(other) * share.distance;
        if share.from_end { other.advanced(-step) } else { self.advanced(step) }
    }
}

impl Side {
    fn shape_between(&self, start: Param, end: Param) -> Result<Shape> {
        Ok(match &self.shape {
            Shape::Line => Shape::Line,
            Shape::Arc { sweep } => Shape::Arc { sweep: sweep * start.step_to(end) },
            Shape::General(whole) => {
                let tangent = |s: f64| Ok(whole.offset_and_tangent(start.towards(end, Param::new(s))).1);
                let series = Series::interpolate(whole.terms.len(), tangent)?;
                let mut series = series.map(|term| term / series.chord());
                series.terms[0] = Complex64::ONE;
                series.chop(f64::EPSILON);
                if series.terms.len() == 1 { Shape::Line } else { Shape::General(series) }
            }
        })
    }
}

impl Domain {
    /// Becomes the part of `whole` that the borders enclose counter-clockwise, without validation. Each border is an
    /// edge, and the placement starts from the local coordinates of `whole`.
    pub fn rebuild_as_part(&mut self, whole: &Self, borders: &[Border]) -> Result<()> {
        let n = borders.len();
        let corner = |k: usize| whole.extended(whole.point(borders[k % n].side, borders[k % n].start));
        let origin = corner(0);
        self.placement = Placement { origin, factor: Complex64::ONE };
        self.touching.distance = whole.touching_distance();
        self.touching.has_two_faces = whole.has_two_faces();
        self.sides.clear();
        self.hole_points.clear();
        self.loops.clear();
        self.loops.push(0..n);
        for (k, border) in borders.iter().enumerate() {
            let own = &whole.sides[border.side];
            let shape = border.end.map_or(Ok(Shape::Line), |end| own.shape_between(border.start, end))?;
            let chord = (corner(k + 1) - corner(k)).rounded();
            self.sides.push(Side {
                start: corner(k) - origin,
                chord,
                length: length(chord) * shape.length(),
                angle: own.angle,
                smooth_start: false,
                previous: (k + n - 1) % n,
                next: (k + 1) % n,
                edge: k,
                edge_span: [0.0, 1.0],
                shape,
            });
        }
        for k in (0..n).filter(|&k| borders[k].start != Param::START) {
            let arriving = self.sides[self.sides[k].previous].offset_and_tangent(Param::END).1;
            self.sides[k].angle = (-arriving / self.sides[k].offset_and_tangent(Param::START).1).arg();
        }
        self.area = self.areas(0..n).0;
        self.place();
        Ok(())
    }
}
