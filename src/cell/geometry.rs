//! Describing a cell: its edges, its holes and its frame.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Cell, Stage};
use crate::{
    geometry::{ControlCurve, Edge, Frame, MAX_EDGES, Sampler, checked_point, repaired_angles, sweep_through},
    runtime::error::{Error, Result, fail, require_finite},
};

/// The sweep of the circular arc from `start` through `middle` to `end`, for [`Cell::add_arc`]. It is zero if the
/// points are in line to rounding.
pub fn arc_sweep(start: [f64; 2], middle: [f64; 2], end: [f64; 2]) -> Result<f64> {
    let (start, end) = (checked_point("the start", start)?, checked_point("the end", end)?);
    sweep_through(start, checked_point("the middle", middle)?, end)
}

pub(super) fn checked_arc(start: [f64; 2], end: [f64; 2], sweep: f64) -> Result<Edge> {
    Edge::arc(checked_point("the start", start)?, checked_point("the end", end)?, sweep)
}

/// Each edge has a parameter t that runs from 0 at its start to 1 at its end. A curve that is straight to rounding
/// becomes a line, and one that ends where it starts is a loop by itself. A call that fails leaves the cell as it was.
impl Cell {
    /// Adds a straight edge.
    pub fn add_line(&mut self, start: [f64; 2], end: [f64; 2]) -> Result<()> {
        self.add_arc(start, end, 0.0)
    }

    /// Adds a circular arc whose tangent turns by `sweep`, counter-clockwise positive. Zero gives a line.
    pub fn add_arc(&mut self, start: [f64; 2], end: [f64; 2], sweep: f64) -> Result<()> {
        self.add_edge(|| checked_arc(start, end, sweep))
    }

    /// Adds a whole circle as one closed edge. It runs counter-clockwise from its vertex, `centre` + (`radius`, 0).
    pub fn add_circle(&mut self, centre: [f64; 2], radius: f64) -> Result<()> {
        self.add_ellipse(centre, [radius; 2], 0.0)
    }

    /// Adds a whole ellipse as one closed edge: the elliptic arc from angle 0 to 2π.
    pub fn add_ellipse(&mut self, centre: [f64; 2], semi_axes: [f64; 2], rotation: f64) -> Result<()> {
        self.add_elliptic_arc(centre, semi_axes, rotation, [0.0, TAU])
    }

    /// Adds the curve (a cos θ, b sin θ), turned by `rotation` and moved to `centre`, for θ from the first of `angles`
    /// to the second. The neighbour passes the angles swapped.
    pub fn add_elliptic_arc(
        &mut self,
        centre: [f64; 2],
        semi_axes: [f64; 2],
        rotation: f64,
        angles: [f64; 2],
    ) -> Result<()> {
        let angles = repaired_angles(angles, semi_axes[0].max(semi_axes[1]), self.settings.repair);
        self.add_edge(|| Edge::elliptic(checked_point("the centre", centre)?, semi_axes, rotation, angles))
    }

    /// Adds the Bézier curve with these 2 to 16 control points.
    pub fn add_bezier(&mut self, points: &[[f64; 2]]) -> Result<()> {
        self.add_fitted_edge(|| ControlCurve::bezier(points)?.into_edge())
    }

    /// Adds the polynomial curve through 2 to 16 `nodes` at equal steps of its parameter: the edge of an
    /// isoparametric element. The nodes come in order from start to end.
    pub fn add_curve_through(&mut self, nodes: &[[f64; 2]]) -> Result<()> {
        self.add_fitted_edge(|| ControlCurve::through(nodes)?.into_edge())
    }

    /// The same for nodes at the Gauss–Lobatto points of the parameter, as in MFEM and in spectral elements.
    pub fn add_curve_through_lobatto(&mut self, nodes: &[[f64; 2]]) -> Result<()> {
        self.add_fitted_edge(|| ControlCurve::through_lobatto(nodes)?.into_edge())
    }

    /// The same for nodes at the parameters `t`, which rise or fall over any range. The neighbour passes both slices
    /// in reverse order.
    pub fn add_curve_through_at(&mut self, nodes: &[[f64; 2]], t: &[f64]) -> Result<()> {
        self.add_fitted_edge(|| ControlCurve::through_at(nodes, t)?.into_edge())
    }

    /// Adds the part of a NURBS curve from the first parameter of `range` to the second; the neighbour passes them
    /// swapped. There are `points.len() + degree + 1` knots, or two fewer without the first and the last, as Rhino
    /// writes them. Without `weights` the curve is a B-spline.
    pub fn add_nurbs(
        &mut self,
        degree: usize,
        points: &[[f64; 2]],
        weights: Option<&[f64]>,
        knots: &[f64],
        range: [f64; 2],
    ) -> Result<()> {
        self.add_fitted_edge(|| ControlCurve::nurbs(degree, points, weights, knots, range)?.into_edge())
    }

    /// Adds the curve whose position and derivative `curve` returns, from the first parameter of `range` to the
    /// second; the neighbour passes them swapped. The function is sampled during this call only.
    ///
    /// ```
    /// let mut cell = curvquad::Cell::new();
    /// cell.add_curve([0.0, std::f64::consts::PI], |t| ([t, t.sin()], [1.0, t.cos()]))?;
    /// cell.add_line([std::f64::consts::PI, 0.0], [0.0, 0.0])?;
    /// let (_, root_of_area) = cell.frame()?;
    /// assert!((root_of_area.powi(2) - 2.0).abs() < 1e-14);
    /// # Ok::<(), curvquad::Error>(())
    /// ```
    pub fn add_curve(&mut self, range: [f64; 2], mut curve: impl FnMut(f64) -> ([f64; 2], [f64; 2])) -> Result<()> {
        self.add_fallible_curve(range, |t| Ok(curve(t)))
    }

    pub(crate) fn add_fallible_curve(
        &mut self,
        range: [f64; 2],
        curve: impl FnMut(f64) -> Result<([f64; 2], [f64; 2])>,
    ) -> Result<()> {
        self.add_fitted_edge(|| Sampler::callback_edge(range, curve))
    }

    fn add_fitted_edge(&mut self, make: impl FnOnce() -> Result<Edge>) -> Result<()> {
        let repairs = self.settings.repair > 0.0;
        self.add_edge(|| {
            let edge = make()?;
            if !repairs && edge.is_straight() && edge.start == edge.end {
                fail!(RepeatedVertex, "the curve is a single point; leave it out, or call cq_set_repair first");
            }
            Ok(edge)
        })
    }

    pub(super) fn add_edge(&mut self, make: impl FnOnce() -> Result<Edge>) -> Result<()> {
        self.outline.require_room()?;
        let index = self.outline.edges().len();
        let named = |error: Error| Error::new(error.kind(), format!("edge {index}: {error}"));
        self.outline.push(make().map_err(named)?)?;
        self.geometry_changed();
        Ok(())
    }

    /// Ends the current loop: the edges that follow bound a hole.
    pub fn begin_hole(&mut self) -> Result<()> {
        self.outline.begin_hole()?;
        self.geometry_changed();
        Ok(())
    }

    /// Clears the cell, then joins `vertices` by lines.
    pub fn set_polygon(&mut self, vertices: &[[f64; 2]]) -> Result<()> {
        if vertices.len() > MAX_EDGES {
            fail!(LimitExceeded, "the polygon has {} vertices; the limit is {MAX_EDGES}, so split it", vertices.len());
        }
        if vertices.len() < 3 {
            fail!(InvalidArgument, "the polygon has {} vertices; it needs at least 3", vertices.len());
        }
        for (index, &vertex) in vertices.iter().enumerate() {
            checked_point(format_args!("vertex {index} of xy"), vertex)?;
        }
        self.clear();
        let point = |index: usize| Complex64::new(vertices[index][0], vertices[index][1]);
        let mut ends = (1..vertices.len()).chain([0]).enumerate();
        ends.try_for_each(|(start, end)| self.outline.push(Edge::line(point(start), point(end))))
    }

    /// The point of an edge at the parameter 0 ≤ `t` ≤ 1, and its derivative by `t`.
    pub fn edge_point(&self, edge: usize, t: f64) -> Result<([f64; 2], [f64; 2])> {
        let edges = self.outline.edges();
        if edge >= edges.len() {
            fail!(InvalidArgument, "there is no edge {edge}; the cell has {}, numbered from 0", edges.len());
        }
        require_finite("t", &[t])?;
        if !(0.0..=1.0).contains(&t) {
            fail!(InvalidArgument, "t is {t}; it must be from 0 to 1");
        }
        let (point, tangent) = self.outline.preview(edge, self.settings.repair).point_and_tangent(t);
        Ok(([point.re, point.im], [tangent.re, tangent.im]))
    }

    /// The centre and scale of the monomials m_α = ((x − centre)/scale)^α: the centroid and √area, unless set.
    pub fn frame(&mut self) -> Result<([f64; 2], f64)> {
        let frame = self.current_frame()?;
        Ok(([frame.centre.re, frame.centre.im], frame.scale))
    }

    /// Sets the centre and scale of the monomials, until the next [`clear`](Self::clear).
    pub fn set_frame(&mut self, centre: [f64; 2], scale: f64) -> Result<()> {
        require_finite("the scale", &[scale])?;
        if scale <= 0.0 {
            fail!(InvalidArgument, "the scale is {scale}; it must be positive");
        }
        self.chosen_frame = Some(Frame { centre: checked_point("the centre", centre)?, scale });
        self.rewind(Stage::Domain);
        Ok(())
    }
}
