//! One edge, in the caller's coordinates and direction.

use std::{f64::consts::TAU, sync::Arc};

use num_complex::Complex64;

use super::{
    ExtendedPoint, Param, Piecewise,
    limits::COORDINATE_ROUNDING,
    plane::{length, magnitude},
    side::Shape,
};
use crate::runtime::error::{Result, fail, require_finite};

/// A flatter arc is taken as this flat: nothing tells them apart, and its radius stays finite.
const MIN_SWEEP: f64 = 1e-100;

#[derive(Clone, Debug)]
pub(crate) enum Curve {
    Line,
    /// A circular arc whose tangent turns by `sweep`, which is not zero.
    Arc {
        sweep: f64,
    },
    /// A whole circle: `diameter` leads from the vertex to the opposite point, and `sweep` is ±2π.
    Circle {
        diameter: Complex64,
        sweep: f64,
    },
    General(Arc<Piecewise>),
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub start: Complex64,
    pub end: Complex64,
    pub curve: Curve,
    /// The size of the numbers from which the ends were computed, which sets their rounding.
    pub(super) magnitude: f64,
    /// How a repair has turned and scaled a general curve.
    pub(super) factor: Complex64,
    /// Whether the two ends are one vertex. Such an edge has no side, and no function lives on it.
    pub is_collapsed: bool,
    /// Whether its inner unknowns keep their places if it collapses. The rows of a mesh alone give their number.
    pub keeps_unknowns: bool,
}

impl Edge {
    pub fn line(start: Complex64, end: Complex64) -> Self {
        Self {
            start,
            end,
            curve: Curve::Line,
            magnitude: magnitude(start).max(magnitude(end)),
            factor: Complex64::ONE,
            is_collapsed: false,
            keeps_unknowns: false,
        }
    }

    pub fn arc(start: Complex64, end: Complex64, sweep: f64) -> Result<Self> {
        require_finite("the sweep", &[sweep])?;
        if sweep.abs() >= TAU {
            fail!(InvalidArgument, "the sweep is {sweep}; it must be in radians, and below 2 pi in size");
        }
        let curve =
            if sweep == 0.0 { Curve::Line } else { Curve::Arc { sweep: sweep.abs().max(MIN_SWEEP).copysign(sweep) } };
        Ok(Self { curve, ..Self::line(start, end) })
    }

    /// The same edge in a mesh, where its ends are one index or two.
    pub fn in_mesh(self, is_one_index: bool) -> Self {
        Self { is_collapsed: is_one_index, keeps_unknowns: !is_one_index, ..self }
    }

    pub fn is_straight(&self) -> bool {
        matches!(self.curve, Curve::Line)
    }

    /// Whether the edge is a loop by itself.
    pub fn is_closed(&self) -> bool {
        match &self.curve {
            Curve::Line | Curve::Arc { .. } => false,
            Curve::Circle { .. } => true,
            Curve::General(curve) => curve.closed,
        }
    }

    /// As given, before any repair.
    pub(super) fn length(&self) -> f64 {
        match &self.curve {
            Curve::Line => length(self.end - self.start),
            &Curve::Arc { sweep } => length(self.end - self.start) * Shape::Arc { sweep }.length(),
            Curve::Circle { diameter, .. } => 0.5 * TAU * length(*diameter),
            Curve::General(curve) => curve.length(),
        }
    }

    /// The point at 0 ≤ t ≤ 1, and dz/dt.
    pub fn point_and_tangent(&self, t: f64) -> (Complex64, Complex64) {
        let at = Param::new(t);
        let (offset, tangent) = match &self.curve {
            Curve::Line => Shape::Line.offset_and_tangent(self.end - self.start, at),
            &Curve::Arc { sweep } => Shape::Arc { sweep }.offset_and_tangent(self.end - self.start, at),
            &Curve::Circle { diameter, sweep } => {
                let radius = -0.5 * diameter * Complex64::cis(sweep * at.minus(f64::from(at.from_end)));
                (radius + 0.5 * diameter, radius * Complex64::new(0.0, sweep))
            }
            Curve::General(curve) => {
                let (offset, tangent) = curve.offset_and_tangent(t);
                let offset = if at.from_end { offset - curve.offset_and_tangent(1.0).0 } else { offset };
                (offset * self.factor, tangent * self.factor)
            }
        };
        (if at.from_end { self.end } else { self.start } + offset, tangent)
    }
}

/// The sweep of the circular arc from `start` through `middle` to `end`; zero if they are in line to rounding.
pub(crate) fn sweep_through(start: Complex64, middle: Complex64, end: Complex64) -> Result<f64> {
    if start == middle || middle == end || start == end {
        fail!(RepeatedVertex, "two of the three points of the arc coincide; pass distinct points");
    }
    // A power of two brings the products into range without rounding.
    let scale = Complex64::from((-magnitude(end - start).log2().round().max(-1000.0)).exp2());
    let step = |from: Complex64, to: Complex64| (ExtendedPoint::from(to) - from.into()).times(scale);
    let (first, second) = (step(start, middle), step(middle, end));
    let (across, along) = (first.cross(second), (first.rounded().conj() * second.rounded()).re);
    let rounding = COORDINATE_ROUNDING * magnitude(start).max(magnitude(end)) * scale.re;
    if across.abs() > rounding * length(step(start, end).rounded()) {
        return Ok(2.0 * across.atan2(along));
    }
    if along <= 0.0 {
        fail!(InvalidArgument, "the three points of the arc are in line, and the second is not between the others");
    }
    Ok(0.0)
}
