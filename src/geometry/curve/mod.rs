//! Curves other than lines and circular arcs, turned into short analytic pieces when they are added.

mod arguments;
mod chart;
mod control;
mod fit;
mod sampled;

use num_complex::Complex64;

use self::chart::Chart;
pub(crate) use self::{control::ControlCurve, sampled::Sampler};
use super::{plane::length, series::Series, side::Shape};

/// The parameters at which a curve is probed for its direction and extent.
const PROBES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

/// Towards a point where a curve stalls, pieces shorter than this share of its extent become one straight side.
/// Chosen: a parabola that stalls then has the matrices of a plain one to 1e-12, up to degree 8 and in a sharp notch.
const TIP_LENGTH: f64 = 1e-13;

/// What is known in advance of the polynomials on a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Family {
    Parabola,
    Cubic,
    /// The parameter is proportional to the angle, which changes by `sweep`.
    Ellipse {
        sweep: f64,
    },
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// The parameters of the curve at the two ends.
    pub span: [f64; 2],
    /// Whether the curve is analytic across the start.
    pub smooth_start: bool,
    /// In the coordinates of the chart, like the series.
    start: Complex64,
    pub(super) series: Series,
}

impl Piece {
    pub fn width(&self) -> f64 {
        self.span[1] - self.span[0]
    }
}

/// A curve over 0 ≤ t ≤ 1, in an affine chart of its own in which it is not flat.
///
/// It runs in a direction that depends on the curve alone, so that two neighbours compute the same numbers.
#[derive(Clone, Debug)]
pub(crate) struct Piecewise {
    pub pieces: Vec<Piece>,
    pub family: Family,
    /// Whether the caller's edge runs the other way.
    pub reversed: bool,
    pub closed: bool,
    /// Whether the derivative is zero at an end or a knot, as at a doubled control point. The curve is then like
    /// y = x^(3/2) there, and its pieces are graded into that point.
    pub stalls: bool,
    chart: Chart,
}

impl Piecewise {
    fn piece_at(&self, t: f64) -> (&Piece, f64) {
        let index = self.pieces.partition_point(|piece| piece.span[0] <= t).saturating_sub(1);
        let piece = &self.pieces[index];
        (piece, (t - piece.span[0]) / piece.width())
    }

    /// The point in the coordinates of the chart.
    pub fn charted(&self, t: f64) -> Complex64 {
        let (piece, s) = self.piece_at(t);
        piece.start + piece.series.offset(s)
    }

    /// The rounding of the caller's coordinates, across the chart.
    pub fn rounding_across(&self) -> f64 {
        f64::EPSILON * self.chart.magnitude / self.chart.unit_across()
    }

    /// The direction and length of the chart's first axis.
    pub(super) fn axis(&self) -> Complex64 {
        self.chart.axis
    }

    /// The series of a piece, in multiples of the axis.
    fn true_shape(&self, piece: &Piece) -> Series {
        piece.series.map(|term| self.chart.flattened(term))
    }

    /// A bound on the length of a piece, in multiples of the axis.
    fn reach(&self, piece: &Piece) -> f64 {
        length(self.chart.flattened(piece.series.tangent_bounds()))
    }

    /// The pieces with their true shapes, and with the smallest ones joined into straight tips.
    pub(super) fn pieces_for_sides(&self) -> Vec<Piece> {
        let in_one_tip = |a: &Piece, b: &Piece| b.smooth_start && self.reach(a).max(self.reach(b)) < TIP_LENGTH;
        let (mut sides, mut follows_tip) = (Vec::with_capacity(self.pieces.len()), false);
        for run in self.pieces.chunk_by(in_one_tip) {
            let (first, last, is_tip) = (&run[0], &run[run.len() - 1], run.len() > 1);
            let chord = || self.chart.flattened(run.iter().map(|piece| piece.series.chord()).sum());
            sides.push(Piece {
                span: [first.span[0], last.span[1]],
                smooth_start: first.smooth_start && !is_tip && !follows_tip,
                start: first.start,
                series: if is_tip { Series { terms: vec![chord()] } } else { self.true_shape(first) },
            });
            follows_tip = is_tip;
        }
        sides
    }

    pub(super) fn length(&self) -> f64 {
        self.pieces.iter().map(|piece| Shape::General(self.true_shape(piece)).length()).sum::<f64>()
            * length(self.axis())
    }

    /// The closed curve that is left when the gap between the ends is taken out, evenly in the parameter. A curve that
    /// stalls gives it up by length instead, which spares its tips but leaves kinks.
    pub(super) fn sheared_shut(&self) -> Self {
        let (mut curve, gap, mut start) = (self.clone(), self.charted(1.0), Complex64::ZERO);
        let weight = |piece: &Piece| if self.stalls { self.reach(piece) } else { piece.width() };
        let total: f64 = self.pieces.iter().map(weight).sum();
        for piece in &mut curve.pieces {
            let share = gap * (weight(piece) / total);
            piece.series.terms[0] -= share;
            piece.smooth_start &= !self.stalls || self.reach(piece) < TIP_LENGTH;
            piece.start = start;
            start += piece.series.chord();
        }
        Self { closed: true, ..curve }
    }

    /// The derivative, in the curve's own direction.
    pub(super) fn tangent(&self, t: f64) -> Complex64 {
        let (piece, s) = self.piece_at(t);
        self.chart.flattened(piece.series.tangent(s)) * self.chart.axis * (1.0 / piece.width())
    }

    /// The point relative to the start of the caller's edge, and the derivative, at a parameter of that edge.
    pub(super) fn offset_and_tangent(&self, t: f64) -> (Complex64, Complex64) {
        let (t, start, sign) = if self.reversed { (1.0 - t, 1.0, -1.0) } else { (t, 0.0, 1.0) };
        (self.chart.flattened(self.charted(t) - self.charted(start)) * self.chart.axis, self.tangent(t) * sign)
    }
}
