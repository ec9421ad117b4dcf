//! From the caller's edges to closed loops of sides.

use std::{f64::consts::PI, ops::Range};

use num_complex::Complex64;

use super::{
    Curve, Domain, Edge, ExtendedPoint, Outline, Piecewise, Side,
    limits::{GAP_ROUNDING, MAX_SIDES},
    plane::{length, magnitude},
    side::Shape,
};
use crate::runtime::{
    error::{Result, fail},
    memory,
};

/// About the most that the traces on one piece of a general curve will take, while they are being built.
const TRACE_BYTES: usize = 64 << 10;

/// The size of the numbers that describe some edges.
pub(super) fn magnitude_of(edges: &[Edge]) -> f64 {
    edges.iter().map(|edge| edge.magnitude).fold(0.0, f64::max)
}

/// Refuses an edge that does not lead to the start of the following one.
fn check_gap(edges: &[Edge], index: usize, following: usize, largest_gap: f64) -> Result<()> {
    let gap = edges[index].end - edges[following].start;
    if magnitude(gap) > largest_gap {
        let (Complex64 { re: x, im: y }, gap) = (edges[index].end, gap.norm());
        fail!(
            OpenLoop,
            "edge {index} ends at ({x}, {y}), {gap:.1e} from the start of edge {following}; close the loop, or allow \
             such a gap with cq_set_repair"
        );
    }
    Ok(())
}

/// The vertex at which an edge ends. That is the start of a following edge, so a gap closes.
fn checked_end(outline: &Outline, index: usize, largest_gap: f64) -> Result<Complex64> {
    let (edges, next) = (outline.edges(), outline.next_edge(index));
    let (edge, following) = (&edges[index], outline.next_with_length(next));
    if edge.is_collapsed {
        return check_gap(edges, index, next, largest_gap).map(|()| edge.start);
    }
    if let Some(closed) = [index, following].into_iter().find(|&k| edges[k].is_closed() && following != index) {
        fail!(OpenLoop, "edge {closed} is closed, so it must be a loop by itself; begin a hole before each new loop");
    }
    check_gap(edges, index, next, largest_gap)?;
    let vertex = edges[following].start;
    if edge.start == vertex && !edge.is_closed() {
        let Complex64 { re: x, im: y } = vertex;
        fail!(
            RepeatedVertex,
            "edge {index} starts and ends at ({x}, {y}); give each vertex once, or let cq_set_repair close the edge"
        );
    }
    Ok(vertex)
}

impl Domain {
    /// Appends the sides of a loop, in the caller's direction.
    pub(super) fn push_loop(&mut self, outline: &Outline, indices: Range<usize>) -> Result<()> {
        if indices.is_empty() {
            fail!(InvalidArgument, "hole {} has no edges; add them", self.loops.len() - 1);
        }
        let (edges, first) = (outline.edges(), self.sides.len());
        if edges[indices.clone()].iter().all(|edge| edge.is_collapsed) {
            fail!(ZeroArea, "edges {} to {} are a single point; leave this loop out", indices.start, indices.end - 1);
        }
        let largest_gap = GAP_ROUNDING * magnitude_of(&edges[indices.clone()]);
        for index in indices {
            let end = checked_end(outline, index, largest_gap)?;
            if !edges[index].is_collapsed {
                self.push_edge(index, &edges[index], end);
            }
            if self.sides.len() > MAX_SIDES {
                fail!(LimitExceeded, "with edge {index} the cell has over {MAX_SIDES} analytic pieces; split it");
            }
        }
        self.loops.push(first..self.sides.len());
        self.link(first..self.sides.len());
        Ok(())
    }

    pub(super) fn ensure_room_for_traces(&self) -> Result<()> {
        memory::ensure(self.sides.iter().filter(|side| side.circular_sweep().is_none()).count() * TRACE_BYTES)
    }

    fn push_edge(&mut self, index: usize, edge: &Edge, end: Complex64) {
        let origin = self.placement.origin;
        let (start, chord) = (ExtendedPoint::from(edge.start) - origin, end - edge.start);
        match &edge.curve {
            Curve::Line => self.sides.push(Side::whole(index, start, chord, Shape::Line)),
            &Curve::Arc { sweep } => self.sides.push(Side::whole(index, start, chord, Shape::Arc { sweep })),
            &Curve::Circle { diameter, sweep } => {
                let opposite = start + diameter.into();
                for (start, chord, edge_span) in [(start, diameter, [0.0, 0.5]), (opposite, -diameter, [0.5, 1.0])] {
                    let half = Side::whole(index, start, chord, Shape::Arc { sweep: 0.5 * sweep });
                    self.sides.push(Side { smooth_start: true, edge_span, ..half });
                }
            }
            Curve::General(curve) => {
                self.push_pieces(index, curve, edge.factor, [start, ExtendedPoint::from(end) - origin])
            }
        }
    }

    fn push_pieces(&mut self, index: usize, curve: &Piecewise, factor: Complex64, [start, end]: [ExtendedPoint; 2]) {
        let (mut corner, last) = if curve.reversed { (end, start) } else { (start, end) };
        let (first, pieces, mut axis) = (self.sides.len(), curve.pieces_for_sides(), curve.axis() * factor);
        if curve.stalls && !curve.closed {
            // Where the speed is zero, any misfit would turn the tangent.
            axis = (last - corner).rounded() / pieces.iter().map(|piece| piece.series.chord()).sum::<Complex64>();
        }
        // What the pieces miss the far vertex by is spread evenly in the parameter, which leaves no kink.
        let chords = pieces.iter().map(|piece| piece.series.chord() * axis);
        let misfit = chords.fold(last - corner, |rest, chord| rest - chord.into()).rounded();
        for piece in &pieces {
            let (shape, share) = (&piece.series, misfit * piece.width());
            let step = ExtendedPoint::from(shape.chord() * axis) + share.into();
            let scale = (shape.chord() + share / axis).inv();
            let mut series = shape.map(|term| term * scale);
            series.terms[0] = Complex64::ONE;
            self.sides.push(Side {
                smooth_start: piece.smooth_start,
                edge_span: piece.span.map(|t| if curve.reversed { 1.0 - t } else { t }),
                ..Side::whole(index, corner, step.rounded(), Shape::General(series))
            });
            corner = corner + step;
        }
        if curve.reversed {
            reverse(&mut self.sides[first..], last);
        }
    }

    pub(super) fn reverse_loop(&mut self, sides: Range<usize>) {
        let end = self.sides[sides.start].start;
        reverse(&mut self.sides[sides.clone()], end);
        self.link(sides);
    }

    pub(super) fn link(&mut self, sides: Range<usize>) {
        for k in sides.clone() {
            let next = if k + 1 < sides.end { k + 1 } else { sides.start };
            self.sides[k].next = next;
            self.sides[next].previous = k;
        }
    }
}

/// Turns round a loop, or the sides of one edge, that end at `end`. Their two ends are equally smooth.
fn reverse(sides: &mut [Side], end: ExtendedPoint) {
    let mut corner = (end, sides[0].smooth_start);
    sides.reverse();
    for side in sides {
        ((side.start, side.smooth_start), corner) = (corner, (side.start, side.smooth_start));
        side.chord = -side.chord;
        side.edge_span.reverse();
        side.shape.reverse();
    }
}

impl Side {
    /// A side that is a whole edge, not yet linked to its neighbours.
    #[inline]
    fn whole(edge: usize, start: ExtendedPoint, chord: Complex64, shape: Shape) -> Self {
        let length = length(chord) * shape.length();
        Self {
            start,
            chord,
            length,
            angle: PI,
            smooth_start: false,
            previous: 0,
            next: 0,
            edge,
            edge_span: [0.0, 1.0],
            shape,
        }
    }
}
