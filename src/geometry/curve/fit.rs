//! Cutting a curve into pieces that are analytic, turn little, and are resolved to rounding by a short series.
//!
//! The constants here are chosen, unless a reason is given.

use std::sync::Arc;

use num_complex::Complex64;

use super::{Chart, Family, Piece, Piecewise, TIP_LENGTH};
use crate::{
    geometry::{
        Curve, Edge,
        limits::{COORDINATE_ROUNDING, MAX_PIECES, MIN_CHORD},
        plane::{length, magnitude},
        series::{MAX_TERMS, Series},
    },
    runtime::error::{Result, fail},
};

/// Terms from this one on must be rounding noise. For a decay of 4⁻ⁿ they are.
const RESOLVED_TERMS: usize = 24;
/// The noise that is put up with in the derivative, relative to its size.
const NOISE: f64 = 3e-14;
/// The rounding of the parameter adds noise too, up to the next.
const PARAMETER_ROUNDING: f64 = 8.0 * f64::EPSILON;
const MOST_PARAMETER_NOISE: f64 = 1e-10;
/// From term `FREE_TERMS` on, a side's series is below `DECAY_FACTOR` `DECAY`ⁿ times its speed, or is `SIDE_NOISE`.
const FREE_TERMS: usize = 4;
const DECAY: f64 = 0.25;
const DECAY_FACTOR: f64 = 8.0;
const SIDE_NOISE: f64 = 10.0 * NOISE;
/// A side's derivative stays within this share of its chord. A quarter of a circle passes.
const MOST_TURNING: f64 = 0.9;
/// The least ratio of its slowest speed to its fastest, which keeps the complex zeros of the derivative away.
const LEAST_SPEED_RATIO: f64 = 0.45;
/// A piece is checked at the ends of this many equal intervals.
const CHECKED_INTERVALS: u32 = 12;
/// A straight curve turns back if its speed is below minus this, less the next times the rounding of its points.
const BACKWARD_SPEED: f64 = 1e-12;
const BACKWARD_ROUNDINGS: f64 = 16.0;
/// A series across a knot reaches this share of the wider piece each way, and at least the next share of that.
const KNOT_REACH: f64 = 0.25;
const SHORTEST_REACH: f64 = 0.1;
/// No piece is shorter than this in the parameter, unless knots make it so.
pub(super) const MIN_WIDTH: f64 = 1e-12;
/// The halving towards a point of zero speed ends at this share of the extent. No cell takes a side so short.
const STALL_LENGTH: f64 = 0.4 * MIN_CHORD;
/// Bounds the time spent on one curve.
const MAX_FITS: usize = 50_000;

/// A curve over 0 ≤ t ≤ 1, known by its derivative in the coordinates of its chart.
pub(super) struct Fitter<'a> {
    pub derivative: &'a mut dyn FnMut(f64) -> Result<Complex64>,
    pub chart: Chart,
    /// The degree, if the curve is a polynomial between its knots.
    pub degree: Option<usize>,
    /// The size of the parameter that the derivative is computed from, relative to its range. Its rounding is noise.
    pub parameter_size: f64,
    /// The noise in the points that the derivative is computed from. It grows as an interval shrinks.
    pub point_noise: f64,
    pub fits: usize,
}

/// The series of the derivative by t, and the noise in it.
pub(super) struct Fit {
    pub series: Series,
    pub noise: f64,
}

impl Fitter<'_> {
    /// The series on an interval, if it reaches rounding level. On a closed curve the interval may start below zero.
    pub fn resolve(&mut self, [a, b]: [f64; 2]) -> Result<Option<Fit>> {
        self.fits += 1;
        if self.fits > MAX_FITS {
            fail!(LimitExceeded, "the curve has too much detail; split it into several edges");
        }
        let wrap = |t: f64| if t < 0.0 { t + 1.0 } else { t };
        let mut series = Series::interpolate(MAX_TERMS, |s| (self.derivative)(wrap(a + s * (b - a))))?;
        let (size, tail) = (series.largest_from(0), series.largest_from(RESOLVED_TERMS));
        let from_parameter = PARAMETER_ROUNDING * self.parameter_size * series.largest_from(1) / (b - a);
        let from_points = self.point_noise / (b - a);
        let noise = NOISE * size.max(1.0) + from_parameter.min(MOST_PARAMETER_NOISE * size) + from_points;
        series.chop((2.0 * tail).max(2.0 * f64::EPSILON * size));
        Ok((tail <= noise).then_some(Fit { series, noise }))
    }

    /// The piece on an interval without knots.
    fn piece(&mut self, [a, b]: [f64; 2]) -> Result<Option<Piece>> {
        let series = match self.degree {
            Some(degree) => Some(Series::interpolate(degree, |s| (self.derivative)(a + s * (b - a)))?),
            None => self.resolve([a, b])?.map(|fit| fit.series),
        };
        let series = series.map(|series| series.map(|term| term * (b - a)));
        Ok(series.map(|series| Piece { span: [a, b], smooth_start: true, start: Complex64::ZERO, series }))
    }

    /// Halves a span until each piece is resolved and passes `accept`.
    fn cover(&mut self, [a, b]: [f64; 2], accept: &dyn Fn(&Piece) -> bool, out: &mut Vec<Piece>) -> Result<()> {
        if out.len() == MAX_PIECES {
            fail!(LimitExceeded, "the curve needs more than {MAX_PIECES} analytic pieces; split it into several edges");
        }
        match self.piece([a, b])? {
            Some(piece) if accept(&piece) => out.push(piece),
            _ if b - a > MIN_WIDTH => {
                self.cover([a, 0.5 * (a + b)], accept, out)?;
                self.cover([0.5 * (a + b), b], accept, out)?;
            }
            Some(_) => {
                fail!(
                    Cusp,
                    "the curve has a cusp, or a derivative of zero, away from its ends and knots; split it there"
                )
            }
            None => fail!(LimitExceeded, "the curve is not smooth to rounding; split it at its singular points"),
        }
        Ok(())
    }

    /// `knots` run from 0 to 1, and the curve is analytic between them.
    fn pieces(&mut self, knots: &[f64], accept: &dyn Fn(&Piece) -> bool) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for span in knots.windows(2) {
            self.cover([span[0], span[1]], accept, &mut pieces)?;
        }
        let mut start = Complex64::ZERO;
        for piece in &mut pieces {
            piece.start = start;
            start += piece.series.chord();
        }
        Ok(pieces)
    }

    /// The curve in as few pieces as resolve it, whatever their shape.
    pub fn draft(&mut self, knots: &[f64], family: Family, reversed: bool) -> Result<Piecewise> {
        let pieces = self.pieces(knots, &|_| true)?;
        let (closed, chart) = (self.chart.is_closed(), self.chart.clone());
        Ok(Piecewise { pieces, family, reversed, closed, stalls: false, chart })
    }

    /// The edge of a draft: a line if it is straight to rounding, else the curve in pieces fit to be sides.
    pub fn finish(&mut self, mut curve: Piecewise, knots: &[f64]) -> Result<Edge> {
        let [start, end] = self.chart.ends;
        let (start, end) = if curve.reversed { (end, start) } else { (start, end) };
        let line = Edge { magnitude: self.chart.magnitude, ..Edge::line(start, end) };
        if is_straight(&curve)? {
            return Ok(line);
        }
        let speeds = curve.pieces.iter().map(|piece| piece.series.tangent_bounds() / piece.width());
        let speeds = speeds.fold(Complex64::ZERO, |a, b| Complex64::new(a.re.max(b.re), a.im.max(b.im)));
        let is_side = |piece: &Piece| decays_quickly(piece, speeds) && turns_little(&curve.true_shape(piece));
        let is_stall = |piece: &Piece| {
            let shortest = if piece.width() > MIN_WIDTH { STALL_LENGTH } else { TIP_LENGTH };
            curve.reach(piece) < shortest && piece.span.iter().any(|t| knots.contains(t))
        };
        if !curve.pieces.iter().all(is_side) {
            let pieces = self.pieces(knots, &|piece| is_side(piece) || is_stall(piece))?;
            (curve.stalls, curve.pieces) = (pieces.iter().any(is_stall), pieces);
        }
        if curve.stalls {
            // The powers of t that stand in on a cubic would be roots of the distance.
            curve.family = Family::Other;
        }
        self.mark_knots(&mut curve, knots)?;
        Ok(Edge { curve: Curve::General(Arc::new(curve)), ..line })
    }

    /// A knot is removable if one series reaches across it.
    fn mark_knots(&mut self, curve: &mut Piecewise, knots: &[f64]) -> Result<()> {
        let count = curve.pieces.len();
        for index in 0..count {
            let beside = [(index + count - 1) % count, index].map(|k| &curve.pieces[k]);
            let (t, reach) = (beside[1].span[0], KNOT_REACH * beside[0].width().max(beside[1].width()));
            // Where the speed is below the noise, any series would pass.
            let stalls = curve.stalls && beside.iter().any(|piece| curve.reach(piece) < TIP_LENGTH);
            let (is_knot, piece) = (knots.contains(&t), &mut curve.pieces[index]);
            if (t == 0.0 && !curve.closed) || (is_knot && stalls) {
                piece.smooth_start = false;
            } else if is_knot {
                let from = if t == 0.0 { -reach } else { (t - reach).max(0.0) };
                let to = (t + reach).min(1.0);
                // A knot much nearer to one end than to the other might fall outside the samples.
                let balanced = (t - from).min(to - t) > SHORTEST_REACH * reach;
                piece.smooth_start = balanced && self.resolve([from, to])?.is_some();
            }
        }
        Ok(())
    }
}

fn samples() -> impl Iterator<Item = f64> {
    (0..=CHECKED_INTERVALS).map(|k| f64::from(k) / f64::from(CHECKED_INTERVALS))
}

/// Whether the curve keeps to its axis within the rounding of its coordinates. One that turns back on it is refused.
fn is_straight(curve: &Piecewise) -> Result<bool> {
    let chart = &curve.chart;
    let rounding = COORDINATE_ROUNDING * chart.magnitude;
    let on_axis = |piece: &Piece| {
        samples().skip(1).all(|s| (piece.start + piece.series.offset(s)).im.abs() * chart.unit_across() <= rounding)
    };
    if !curve.pieces.iter().all(on_axis) {
        return Ok(false);
    }
    let slack = BACKWARD_SPEED + BACKWARD_ROUNDINGS * rounding / magnitude(chart.axis);
    if curve.pieces.iter().any(|piece| samples().any(|s| piece.series.tangent(s).re < -slack)) {
        fail!(Cusp, "the curve is straight and turns back on itself, which makes a slit; put its points in order");
    }
    Ok(true)
}

/// Each coordinate is judged by its own largest speed, since the traces see a flat wave as a full one.
fn decays_quickly(piece: &Piece, speeds: Complex64) -> bool {
    let noise = SIDE_NOISE * magnitude(speeds);
    piece.series.terms.iter().enumerate().skip(FREE_TERMS).all(|(n, term)| {
        let allowed = (speeds * (DECAY_FACTOR * DECAY.powi(n as i32)) + Complex64::new(noise, noise)) * piece.width();
        term.re.abs() <= allowed.re && term.im.abs() <= allowed.im
    })
}

fn turns_little(series: &Series) -> bool {
    let (mut slowest, mut fastest, mut farthest) = (f64::INFINITY, 0.0_f64, 0.0_f64);
    for tangent in samples().map(|s| series.tangent(s)) {
        slowest = slowest.min(length(tangent));
        fastest = fastest.max(length(tangent));
        farthest = farthest.max(length(tangent - series.chord()));
    }
    farthest < MOST_TURNING * length(series.chord()) && slowest > LEAST_SPEED_RATIO * fastest
}
