//! Where the nodes of one segment lie in the frame of another.
//!
//! In the frame of a segment, a point p of the boundary lies at −ξ(p), and the opposite corner at −1. For a node q of
//! the segment, the derivative of ln(|p − q|/|opposite − q|) along it is the kernel of the conjugate,
//!
//! K(p, q) dσ = (1 − ξ) μ/(ξ + e),    μ = e dσ/(1 + e).
//!
//! ξ and 1 − ξ are ratios of sums of positive terms, so the far field of a tiny segment keeps its relative accuracy.

use pulp::Simd;

use crate::{
    methods::conformal::{prevertices::Prevertices, segments::Segment},
    numerics::{linalg::Matrix, simd::Lanes},
};

#[derive(Default)]
pub(super) struct Frames {
    /// Entry (c, k) is the distance of prevertex c from the start of segment k, and that from its end times the scale
    /// that puts the opposite corner at −1. A point e of the segment is then at a + be from that prevertex.
    pub distances: [Matrix; 2],
    pub scales: Vec<f64>,
    /// For each segment: its opposite corner, one over its scale, and its gap over its distance from that corner.
    frames: Vec<(usize, f64, f64)>,
}

/// Three functions a + be of the point of a segment. ξ is the first over the last, and 1 − ξ the second over the last.
#[derive(Clone, Copy)]
pub(super) struct View([[f64; 2]; 3]);

impl View {
    /// ξ and 1 − ξ.
    #[inline(always)]
    pub fn position<S: Simd>(&self, point: Lanes<S>) -> [Lanes<S>; 2] {
        let [start, opposite, end] = self.0;
        let inverse = point.constant(1.0) / (point * end[1] + end[0]);
        [(point * start[1] + start[0]) * inverse, (point * opposite[1] + opposite[0]) * inverse]
    }

    /// (1 − ξ)/(1 + ξ), which is small far from the frame's segment, and ±1 at its ends.
    #[inline(always)]
    pub fn nearness<S: Simd>(&self, point: Lanes<S>) -> Lanes<S> {
        let [start, opposite, end] = self.0;
        (point * opposite[1] + opposite[0]) / (point * (start[1] + end[1]) + (start[0] + end[0]))
    }
}

impl Frames {
    pub fn rebuild(&mut self, prevertices: &Prevertices, segments: &[Segment]) {
        let (n, [from_start, from_end]) = (segments.len(), &mut self.distances);
        from_start.copy_from(&prevertices.distances);
        from_end.reshape(n, n);
        self.scales.clear();
        self.frames.clear();
        for (k, &Segment { opposite, .. }) in segments.iter().enumerate() {
            let (own, next) = (from_start.col(k), from_start.col((k + 1) % n));
            let scale = own[opposite] / next[opposite];
            from_end.col_mut(k).iter_mut().zip(next).for_each(|(scaled, distance)| *scaled = scale * distance);
            self.scales.push(scale);
            self.frames.push((opposite, scale.recip(), next[k] / own[opposite]));
        }
    }

    /// The σ of a corner's prevertex in the frame of a segment, but for iπ.
    pub fn sigma(&self, corner: usize, segment: usize) -> f64 {
        (self.distances[0][(corner, segment)] / self.distances[1][(corner, segment)]).ln()
    }

    /// Another `segment` in the frame of `frame`.
    #[inline]
    pub fn view(&self, frame: usize, segment: usize) -> View {
        let (n, (opposite, inverse_scale, ratio)) = (self.scales.len(), self.frames[frame]);
        let end = if frame + 1 == n { 0 } else { frame + 1 };
        let ahead = |corner: usize| if corner >= end { corner - end } else { corner + n - end };
        // By Plücker's identity. ξ falls from ∞ at the end of the frame's segment to 0 at its start.
        let signed = if ahead(segment) < ahead(opposite) { -ratio } else { ratio };
        let (a, b) = (self.distances[0].col(segment), self.distances[1].col(segment));
        let from = |corner: usize, factor: f64| [factor * a[corner], factor * b[corner]];
        View([from(frame, inverse_scale), from(opposite, signed), from(end, 1.0)])
    }
}
