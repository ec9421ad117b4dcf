//! The smallest length that matters in a cell.

use num_complex::Complex64;

use super::certification::{FLAT_DEVIATION, NEGLIGIBLE_FEATURE, WIDEST_SPAN};
use crate::geometry::{Domain, Param, plane::length};

/// Spans are halved until their deviations are this share of their gap. Chosen; the result is a lower bound in any case.
const GAP_RESOLUTION: f64 = 0.25;

/// A part of a side, with its chord and a bound on how far it strays from that.
#[derive(Clone, Copy)]
struct Span {
    side: usize,
    params: [f64; 2],
    start: Complex64,
    chord: Complex64,
    deviation: f64,
}

impl Span {
    fn new(domain: &Domain, side: usize, params: [f64; 2]) -> Self {
        let at = |t: f64| domain.point_and_tangent(side, Param::new(t));
        let [first, middle, last] = [params[0], 0.5 * (params[0] + params[1]), params[1]].map(at);
        let chord = domain.between(first.0, last.0);
        let drift = [first, middle, last].map(|(_, tangent)| (tangent * (params[1] - params[0]) - chord).norm_sqr());
        let deviation =
            if domain.sides[side].is_straight() { 0.0 } else { drift.into_iter().fold(0.0, f64::max).sqrt() };
        Self { side, params, start: domain.position(first.0), chord, deviation: 0.5 * deviation }
    }

    fn halves(&self, domain: &Domain) -> [Self; 2] {
        let [first, last] = self.params;
        let middle = 0.5 * (first + last);
        [[first, middle], [middle, last]].map(|params| Self::new(domain, self.side, params))
    }

    fn length(&self) -> f64 {
        length(self.chord)
    }

    /// The square of the distance from this chord to the nearer end of another, and whether those ends lie on both
    /// sides of its line.
    fn against_ends_of(&self, other: &Self) -> (f64, bool) {
        let [a, b] = [other.start, other.start + other.chord].map(|end| (end - self.start) / self.chord);
        let miss = |end: Complex64| (end - end.re.clamp(0.0, 1.0)).norm_sqr();
        (miss(a).min(miss(b)) * self.chord.norm_sqr(), a.im.min(b.im) < -f64::EPSILON && a.im.max(b.im) > f64::EPSILON)
    }
}

/// A length δ such that a displacement of the boundary by at most D, whose derivative by the parameter of each side
/// is at most 2D, has a Lipschitz constant of at most 2D/δ. Short sides, sharp corners and narrow gaps make it small.
pub(super) fn feature_size(domain: &Domain) -> f64 {
    let (mut spans, mut following) = (Vec::with_capacity(domain.sides.len()), Vec::with_capacity(domain.sides.len()));
    for sides in &domain.loops {
        let first = spans.len();
        sides.clone().for_each(|side| push_flat_spans(domain, Span::new(domain, side, [0.0, 1.0]), &mut spans));
        following.extend((first + 1..spans.len()).chain([first]));
    }
    let mut size = 1.0_f64;
    for (span, &next) in spans.iter().zip(&following) {
        let next = &spans[next];
        let opening = if next.params[0] == 0.0 { (0.5 * domain.sides[next.side].angle).sin() } else { 1.0 };
        size = size.min(span.length().min(next.length()) * opening);
    }
    for second in 0..spans.len() {
        for first in (0..second).filter(|&first| following[first] != second && following[second] != first) {
            size = gap(domain, &spans[first], &spans[second], size);
        }
    }
    size
}

/// Cuts a curved side into at least four spans that are nearly straight.
fn push_flat_spans(domain: &Domain, span: Span, spans: &mut Vec<Span>) {
    let is_flat = span.params[1] - span.params[0] <= WIDEST_SPAN && span.deviation <= FLAT_DEVIATION * span.length();
    if is_flat || span.deviation < NEGLIGIBLE_FEATURE {
        spans.push(span);
    } else {
        span.halves(domain).into_iter().for_each(|half| push_flat_spans(domain, half, spans));
    }
}

/// A lower bound on the distance between two spans, or `limit` if that is less.
fn gap(domain: &Domain, a: &Span, b: &Span, limit: f64) -> f64 {
    let (from_a, from_b) = (a.against_ends_of(b), b.against_ends_of(a));
    let slack = a.deviation + b.deviation;
    // Straight sides of a valid cell do not cross.
    let chords_cross = slack > 0.0 && from_a.1 && from_b.1;
    let distance = if chords_cross { 0.0 } else { from_a.0.min(from_b.0).sqrt() };
    if distance - slack >= limit
        || slack <= (GAP_RESOLUTION * distance).max(NEGLIGIBLE_FEATURE)
        || limit < NEGLIGIBLE_FEATURE
    {
        return (distance - slack).max(0.0).min(limit);
    }
    let (bent, other) = if a.deviation >= b.deviation { (a, b) } else { (b, a) };
    bent.halves(domain).iter().fold(limit, |limit, half| gap(domain, half, other, limit))
}
