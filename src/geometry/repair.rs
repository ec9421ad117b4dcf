//! Closing the gaps and the short edges of a loop.
//!
//! An edge reaches its new ends by a similarity. That keeps the traces of polynomials, as functions of the parameter,
//! so a neighbour that moves the edge otherwise still has the same unknowns on it. No choice here depends on the
//! direction of the loop or on its first edge.

use std::{f64::consts::TAU, sync::Arc};

use num_complex::Complex64;

use super::{
    Curve, Edge, Family, Piecewise, Sampler,
    limits::{COORDINATE_ROUNDING, GAP_ROUNDING},
    plane::length,
};
use crate::runtime::error::{Result, fail};

/// No end moves by more than this many distances, however many short edges follow each other. Chosen.
const FARTHEST_MOVE: f64 = 16.0;
/// A curve this many times longer than its chord would swing far if an end moved. Chosen: an arc of 284 degrees.
const LONG_LEVER: f64 = 4.0;
/// An arc that lacks less than this of a whole turn has under half its digits in its chord: √ε.
const LEAST_OPENING: f64 = 1.5e-8;

/// Whose end a gap is closed at, in order of preference.
#[derive(PartialEq, PartialOrd)]
enum Priority {
    Lever,
    /// The ends of lines are usually the vertices of the mesh, where those of curves are computed.
    Line,
    Curve,
}

/// The edges of one loop.
pub(super) struct Repair<'a> {
    pub edges: &'a [Edge],
    /// The caller's number of the first.
    pub first: usize,
    pub distance: f64,
}

impl Repair<'_> {
    /// Edge `k` of the loop, moved to its vertices. A gap that is too wide stays, for validation to report.
    pub fn edge(&self, k: usize) -> Result<Edge> {
        let edge = &self.edges[k];
        let (start, end) = (self.vertex(k)?.unwrap_or(edge.start), self.vertex(self.after(k))?.unwrap_or(edge.end));
        if self.is_short(k) {
            return Ok(Edge { start, end, factor: Complex64::ZERO, is_collapsed: true, ..edge.clone() });
        }
        if edge.is_closed() || (start, end) == (edge.start, edge.end) {
            return Ok(edge.clone());
        }
        if start == end && (0..self.edges.len()).all(|other| other == k || self.is_short(other)) {
            return Ok(Edge { start, end, curve: self.closed_curve(k)?, ..edge.clone() });
        }
        Ok(Edge { start, end, factor: (end - start) / (edge.end - edge.start), ..edge.clone() })
    }

    fn after(&self, k: usize) -> usize {
        (k + 1) % self.edges.len()
    }

    /// By the edge alone, so that both neighbours say the same.
    fn is_short(&self, k: usize) -> bool {
        let edge = &self.edges[k];
        let most = self.distance + COORDINATE_ROUNDING * edge.magnitude;
        length(edge.end - edge.start) <= most && !edge.is_closed() && edge.length() <= most
    }

    /// Where vertex `k` goes: to one of the ends that gaps and short edges join it to. None if a gap is too wide.
    fn vertex(&self, k: usize) -> Result<Option<Complex64>> {
        let (edges, count) = (self.edges, self.edges.len());
        let Some(arriving) = (1..=count).map(|back| (k + count - back) % count).find(|&j| !self.is_short(j)) else {
            let (first, last, distance) = (self.first, self.first + count - 1, self.distance);
            fail!(ZeroArea, "edges {first} to {last} are all within {distance:e}; lower the distance of cq_set_repair");
        };
        let leaving = (0..count).map(|ahead| (k + ahead) % count).find(|&j| !self.is_short(j)).unwrap_or(arriving);
        let joints = (0..=(leaving + count - arriving - 1) % count)
            .map(|step| (arriving + step) % count)
            .map(|j| (&edges[j], &edges[self.after(j)]));
        let slack = |a: &Edge, b: &Edge| GAP_ROUNDING * a.magnitude.max(b.magnitude);
        if joints.clone().any(|(a, b)| length(a.end - b.start) > self.distance + slack(a, b)) {
            return Ok(None);
        }
        let ends = joints.flat_map(|(a, b)| [(a, a.end), (b, b.start)]);
        let ranked = ends.clone().map(|(edge, end)| (self.priority(edge), end.re, end.im));
        let best = ranked.reduce(|best, next| if next < best { next } else { best });
        let vertex = best.map_or(edges[k].start, |(_, x, y)| Complex64::new(x, y));
        let farthest = ends.map(|(_, end)| length(end - vertex)).fold(0.0, f64::max);
        if farthest > FARTHEST_MOVE * (self.distance + slack(&edges[arriving], &edges[leaving])) {
            let (arriving, leaving) = (self.first + arriving, self.first + leaving);
            fail!(
                LimitExceeded,
                "the short edges between edges {arriving} and {leaving} span {farthest:.1e}, over {FARTHEST_MOVE} \
                 times the distance of cq_set_repair; lower it"
            );
        }
        Ok(Some(vertex))
    }

    fn priority(&self, edge: &Edge) -> Priority {
        if edge.is_straight() {
            Priority::Line
        } else if edge.length() > self.distance.max(LONG_LEVER * length(edge.end - edge.start)) {
            Priority::Lever
        } else {
            Priority::Curve
        }
    }

    /// The curve of an edge that is a loop by itself, but for a gap.
    fn closed_curve(&self, k: usize) -> Result<Curve> {
        let edge = &self.edges[k];
        let radius_error = COORDINATE_ROUNDING * edge.magnitude * edge.length() / (TAU * length(edge.end - edge.start));
        match &edge.curve {
            // A circle has one unknown more than the rows of a mesh give an arc.
            Curve::Arc { sweep } if !edge.keeps_unknowns && radius_error <= self.distance => {
                let diameter = edge.point_and_tangent(0.5).0 - 0.5 * (edge.start + edge.end);
                Ok(Curve::Circle { diameter, sweep: TAU.copysign(*sweep) })
            }
            Curve::General(curve) => match curve.family {
                Family::Ellipse { sweep } if sweep.abs() > 0.5 * TAU => whole_ellipse(edge, curve, sweep),
                _ => Ok(Curve::General(Arc::new(curve.sheared_shut()))),
            },
            _ => fail!(
                OpenLoop,
                "edge {} is all that cq_set_repair leaves of its loop; split it, or add it as a whole circle",
                self.first + k
            ),
        }
    }
}

/// The ellipse of an arc, from its tangents a quarter of a turn apart.
fn whole_ellipse(edge: &Edge, curve: &Piecewise, sweep: f64) -> Result<Curve> {
    let (quarter, sweep) = (0.25 * TAU / sweep.abs(), sweep.abs());
    let [first, second] = [0.0, quarter].map(|t| curve.tangent(t) / sweep);
    let (start, angles) = if curve.reversed { (edge.end, [TAU, 0.0]) } else { (edge.start, [0.0, TAU]) };
    Ok(Sampler::elliptic_edge(start + second, [-second, first], angles, angles[1] - angles[0])?.curve)
}

/// The angles of a whole turn, if these overshoot one, or all but reach it, by no more than `distance` along the curve.
/// Such an arc cannot wait for its loop.
pub(crate) fn repaired_angles(angles: [f64; 2], radius: f64, distance: f64) -> [f64; 2] {
    let excess = (angles[1] - angles[0]).abs() - TAU;
    if distance > 0.0 && excess > -LEAST_OPENING && excess.abs() * radius <= distance {
        let least = angles[0].min(angles[1]);
        return angles.map(|angle| if angle == least { least } else { least + TAU });
    }
    angles
}
