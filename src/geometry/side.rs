//! An analytic piece of the boundary, in local coordinates, with the cell on its left.

use num_complex::Complex64;

use super::{ExtendedPoint, Param, plane::length, series::Series};
use crate::numerics::gauss::gauss_legendre;

/// The Gauss points for the length of a general side. Chosen.
const LENGTH_POINTS: usize = 16;
/// The search for a nearest point ends at a relative step of this. Chosen near rounding.
const SETTLED_STEP: f64 = 1e-14;
/// Bound: if every step is a bisection, these are more than the bits of a double.
const MOST_NEWTON_STEPS: usize = 60;

/// The curve from the start of a side to its end, up to a similarity.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Line,
    Arc {
        sweep: f64,
    },
    /// In multiples of the chord.
    General(Series),
}

impl Shape {
    #[inline]
    pub fn offset_and_tangent(&self, chord: Complex64, at: Param) -> (Complex64, Complex64) {
        let (s, sign) = (at.distance, if at.from_end { -1.0 } else { 1.0 });
        match self {
            Self::Line => (chord * (sign * s), chord),
            Self::Arc { sweep } => {
                // Chords alone: the centre of a flat arc is too far away to be of use.
                let half = 0.5 * sign * sweep;
                let (whole, part) = (Complex64::cis(-half), Complex64::cis(half * s));
                let direction = chord * (whole * part) / -whole.im;
                (direction * (sign * part.im), direction * part * half)
            }
            Self::General(series) => {
                let (offset, tangent) = series.offset_and_tangent(at);
                (chord * offset, chord * tangent)
            }
        }
    }

    pub fn reverse(&mut self) {
        match self {
            Self::Line => {}
            Self::Arc { sweep } => *sweep = -*sweep,
            Self::General(series) => series.mirror(),
        }
    }

    /// For a chord of length one.
    pub fn length(&self) -> f64 {
        match self {
            Self::Line => 1.0,
            Self::Arc { sweep } => 0.5 * sweep / (0.5 * sweep).sin(),
            Self::General(series) => {
                gauss_legendre(LENGTH_POINTS).iter().map(|(s, w)| w * length(series.tangent(s))).sum()
            }
        }
    }

    /// The area between the curve and a chord of length one, positive to the right of the chord.
    pub fn segment_area(&self) -> f64 {
        match self {
            Self::Line => 0.0,
            Self::Arc { sweep } => sweep * sine_defect(*sweep) * self.length().powi(2) / 2.0,
            Self::General(series) => series.segment_area(),
        }
    }
}

/// (x − sin x)/x³, without cancellation.
fn sine_defect(x: f64) -> f64 {
    if x.abs() > 1.0 {
        return (x - x.sin()) / x.powi(3);
    }
    (2..10).rev().fold(1.0, |sum, k| 1.0 - sum * x * x / f64::from(2 * k * (2 * k + 1))) / 6.0
}

/// A side is a whole edge or a part of one. Side k starts at corner k, and its ends are distinct.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub start: ExtendedPoint,
    /// From the start to the end.
    pub chord: Complex64,
    pub length: f64,
    /// The interior angle at the start, in (0, 2π).
    pub angle: f64,
    /// Whether the curve and its traces are analytic across the start, so that nothing is singular there.
    pub smooth_start: bool,
    pub previous: usize,
    pub next: usize,
    /// The caller's edge, and its parameter at the two ends of the side.
    pub edge: usize,
    pub edge_span: [f64; 2],
    pub(super) shape: Shape,
}

impl Side {
    pub fn is_straight(&self) -> bool {
        matches!(self.shape, Shape::Line)
    }

    /// The angle through which the tangent turns, if the side is a line or a circular arc.
    pub fn circular_sweep(&self) -> Option<f64> {
        match self.shape {
            Shape::Line => Some(0.0),
            Shape::Arc { sweep } => Some(sweep),
            Shape::General(_) => None,
        }
    }

    /// The point relative to the end that `at` is measured from, and dz/dt.
    #[inline]
    pub fn offset_and_tangent(&self, at: Param) -> (Complex64, Complex64) {
        self.shape.offset_and_tangent(self.chord, at)
    }

    /// d²z/dt².
    #[inline]
    pub fn acceleration(&self, at: Param) -> Complex64 {
        match &self.shape {
            Shape::Line => Complex64::ZERO,
            Shape::Arc { sweep } => self.offset_and_tangent(at).1 * Complex64::new(0.0, *sweep),
            Shape::General(series) => self.chord * series.acceleration(at),
        }
    }

    /// The parameter and distance of the nearest point to one that is given relative to the start and to the end.
    pub fn nearest(&self, from_ends: [Complex64; 2]) -> (Param, f64) {
        let [first, second] = [(Param::START, from_ends[0]), (Param::END, from_ends[1])].map(|(end, target)| {
            let at = match self.circular_sweep() {
                Some(sweep) => self.nearest_on_half_circle(end, target, sweep),
                None => self.nearest_on_half_curve(end, target),
            };
            (at, length(self.offset_and_tangent(at).0 - target))
        });
        if second.1 < first.1 { second } else { first }
    }

    fn nearest_on_half_circle(&self, end: Param, target: Complex64, sweep: f64) -> Param {
        let along = target / self.offset_and_tangent(end).1;
        let step = if sweep == 0.0 { along.re } else { (sweep * along.re).atan2(1.0 - sweep * along.im) / sweep };
        Param { distance: if end.from_end { -step } else { step }.clamp(0.0, 0.5), ..end }
    }

    /// The best of a few samples, then Newton's method between its neighbours.
    fn nearest_on_half_curve(&self, end: Param, target: Complex64) -> Param {
        const STEP: f64 = 0.125;
        let at = |distance: f64| Param { distance, ..end };
        let samples = (0..=4).map(|k| STEP * f64::from(k));
        let with_miss = samples.map(|s| (s, (self.offset_and_tangent(at(s)).0 - target).norm_sqr()));
        let mut s = with_miss.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |best| best.0);
        let (mut low, mut high) = ((s - STEP).max(0.0), (s + STEP).min(0.5));
        for _ in 0..MOST_NEWTON_STEPS {
            let (offset, tangent) = self.offset_and_tangent(at(s));
            let miss = (offset - target).conj();
            let slope = if end.from_end { -(miss * tangent).re } else { (miss * tangent).re };
            *(if slope > 0.0 { &mut high } else { &mut low }) = s;
            let newton = s - slope / (tangent.norm_sqr() + (miss * self.acceleration(at(s))).re);
            let next = if (low..=high).contains(&newton) { newton } else { 0.5 * (low + high) };
            let settled = (next - s).abs() <= SETTLED_STEP * s;
            s = next;
            if settled {
                break;
            }
        }
        at(s)
    }

    /// The parameter of the caller's edge at a parameter of the side.
    #[inline]
    pub fn edge_param(&self, at: Param) -> Param {
        let [near, far] = if at.from_end { [self.edge_span[1], self.edge_span[0]] } else { self.edge_span };
        let step = at.distance * (far - near);
        if near <= 0.5 { Param::from_start(near + step) } else { Param::from_end((1.0 - near) - step) }
    }

    /// The derivative of the edge's parameter by the side's.
    pub fn edge_rate(&self) -> f64 {
        self.edge_span[1] - self.edge_span[0]
    }
}
