//! Where the nodes of one segment lie in the frame of another.
//!
//! In the frame of a segment, a point p of the boundary lies at −ξ(p), and the opposite corner at −1. For a node q of
//! the segment, the derivative of ln(|p − q|/|opposite − q|) along it is the kernel of the conjugate,
//!
//! K(p, q) dσ = (1 − ξ) μ/(ξ + e),    μ = e dσ/(1 + e).
//!
//! ξ and 1 − ξ are ratios of sums of positive terms, so the far field of a tiny segment keeps its relative accuracy.

use std::ops::Range;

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

/// A run of segments, with a point E that goes from 0 to ∞ along it as e does along one.
#[derive(Clone, Copy)]
pub(super) struct Span {
    start: usize,
    end: usize,
    scale: f64,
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

    /// The nearness u, and du/μ for the [`rate`](Frames::rate) of the two segments.
    #[inline(always)]
    pub fn nearness_and_slope<S: Simd>(&self, point: Lanes<S>, rate: f64) -> [Lanes<S>; 2] {
        let [start, opposite, end] = self.0;
        let inverse = point.constant(1.0) / (point * (start[1] + end[1]) + (start[0] + end[0]));
        [(point * opposite[1] + opposite[0]) * inverse, (inverse * (2.0 * rate)) * ((point + 1.0) * inverse)]
    }

    /// ξ and 1 − ξ at the middle of the segment, where e is one.
    pub fn middle(&self) -> [f64; 2] {
        let [start, opposite, end] = self.0.map(|[a, b]| a + b);
        [start / end, opposite / end]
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
        let (a, b) = (self.distances[0].col(segment), self.distances[1].col(segment));
        self.view_from(frame, segment, |corner| [a[corner], b[corner]])
    }

    /// The same for a run that `frame` is not in.
    pub fn view_of_span(&self, frame: usize, Span { start, end, scale }: Span) -> View {
        let (n, distances) = (self.scales.len(), &self.distances[0]);
        // The distance from a corner inside the run changes its sign there.
        let is_inside = |corner: usize| corner != start && (corner + n - start) % n < (end + n - start) % n;
        let signed = |corner: usize| if is_inside(corner) { -scale } else { scale };
        self.view_from(frame, start, |corner| [distances[(corner, start)], signed(corner) * distances[(corner, end)]])
    }

    /// For points that lie at a + be from each corner, and at the corner `start` where e is zero.
    #[inline]
    fn view_from(&self, frame: usize, start: usize, distance: impl Fn(usize) -> [f64; 2]) -> View {
        let (n, (opposite, inverse_scale, ratio)) = (self.scales.len(), self.frames[frame]);
        let end = if frame + 1 == n { 0 } else { frame + 1 };
        let ahead = |corner: usize| if corner >= end { corner - end } else { corner + n - end };
        // By Plücker's identity. ξ falls from ∞ at the end of the frame's segment to 0 at its start.
        let signed = if ahead(start) < ahead(opposite) { -ratio } else { ratio };
        let from = |corner: usize, factor: f64| distance(corner).map(|part| factor * part);
        View([from(frame, inverse_scale), from(opposite, signed), from(end, 1.0)])
    }

    /// The determinant of a view's ξ, by Ptolemy's identity, which keeps its digits.
    pub fn rate(&self, frame: usize, segment: usize) -> f64 {
        self.frames[frame].1
            * self.distances[0][((frame + 1) % self.scales.len(), frame)]
            * self.distances[1][(segment, segment)]
    }

    /// The distance in the half plane between two points e of a segment. The second may be its end, at infinity.
    pub fn gap(&self, segment: usize, [first, last]: [f64; 2]) -> f64 {
        let [a, b] = &self.distances;
        let weight = |point: f64| a[(0, segment)] + b[(0, segment)] * point;
        match last.is_finite() {
            true => b[(segment, segment)] * (last - first) / weight(last) / weight(first),
            false => a[((segment + 1) % self.scales.len(), segment)] / weight(first),
        }
    }

    /// The corner that is halfway round the other segments lies at −1.
    pub fn span(&self, segments: &Range<usize>) -> Span {
        let (n, distances) = (self.scales.len(), &self.distances[0]);
        let (start, end, opposite) = (segments.start, segments.end % n, (segments.start + segments.end + n) / 2 % n);
        Span { start, end, scale: distances[(opposite, start)] / distances[(opposite, end)] }
    }

    /// That of a corner outside the run.
    pub fn nearness(&self, corner: usize, Span { start, end, scale }: Span) -> f64 {
        let (a, b) = (self.distances[0][(corner, start)], scale * self.distances[0][(corner, end)]);
        (b - a) / (b + a)
    }

    /// E/(1 + E) at a point of a segment in the run, and its differential over μ.
    pub fn place_in(&self, Span { start, end, scale }: Span, segment: usize, point: f64) -> [f64; 2] {
        let [a, b] = &self.distances;
        let [before, after] = [start, end].map(|corner| a[(corner, segment)] + b[(corner, segment)] * point);
        let inverse = (before + scale * after).recip();
        [before * inverse, (scale * a[(start, end)] * inverse) * (b[(segment, segment)] * ((1.0 + point) * inverse))]
    }
}
