//! Halving sides into stretches, and the distance of a point from them and from their chords.

use std::f64::consts::PI;

use super::{
    Anchored, Domain, Param,
    plane::{cross, length, magnitude},
    side::Shape,
    stretch::Stretch,
};

/// A stretch has a cone while its derivative stays this close to the chord. Chosen; any value below 1 gives a bound.
const WIDEST_CONE: f64 = 0.9;
/// The rounding of a distance, relative to the vectors that it comes from. Chosen.
const DISTANCE_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Where a point lies relative to the chord of a stretch.
pub(super) struct ChordDistance {
    /// The signed distance from the line of the chord.
    pub height: f64,
    pub distance: f64,
    /// A bound on the error of both.
    pub rounding: f64,
}

/// The point of a side that is nearest to another point.
pub(crate) struct Foot {
    pub at: Param,
    pub distance: f64,
    /// That of the other point over the tangent: positive on the side of the cell.
    pub height: f64,
}

impl Domain {
    pub fn foot_on(&self, side: usize, point: Anchored) -> Foot {
        let own = &self.sides[side];
        let (at, distance) = own.nearest([side, own.next].map(|corner| self.between(Anchored::corner(corner), point)));
        let (foot, tangent) = self.point_and_tangent(side, at);
        Foot { at, distance, height: cross(tangent, self.between(foot, point)) / length(tangent) }
    }

    pub(super) fn stretch_of(&self, side: usize) -> Stretch {
        let corners = [side, self.sides[side].next];
        self.stretch(side, [Param::START, Param::END], corners.map(Anchored::corner), corners.map(Some))
    }

    pub(super) fn halves(&self, whole: &Stretch) -> [Stretch; 2] {
        let (side, [from, to], [start, end]) = (whole.side, whole.params, whole.ends);
        let at = from.advanced(0.5 * from.step_to(to));
        // Each half of a side is measured from its own corner.
        let params = [at, if whole.is_whole_side() { at.reversed() } else { at }];
        let first = self.point(side, at);
        let second = if whole.is_whole_side() { self.point(side, params[1]) } else { first };
        [
            self.stretch(side, [from, params[0]], [start, first], [whole.junctions[0], None]),
            self.stretch(side, [params[1], to], [second, end], [None, whole.junctions[1]]),
        ]
    }

    pub(super) fn stretch(
        &self,
        side: usize,
        params: [Param; 2],
        ends: [Anchored; 2],
        junctions: [Option<usize>; 2],
    ) -> Stretch {
        let share = params[0].step_to(params[1]);
        let chord = self.between(ends[0], ends[1]);
        let (width, cone) = match &self.sides[side].shape {
            Shape::Line => (0.0, 0.0),
            Shape::Arc { sweep } => {
                let cone = 0.5 * sweep.abs() * share;
                (0.5 * length(chord) * (0.5 * cone).tan(), cone)
            }
            Shape::General(series) => {
                // How far the derivative strays from the chord, along it and across it, in multiples of the chord.
                let deviation = series.acceleration_bounds(self.sides[side].chord / chord) * (0.5 * share * share);
                if deviation.re < WIDEST_CONE {
                    (0.25 * deviation.im * length(chord), deviation.im / (1.0 - deviation.re))
                } else {
                    (0.25 * length(deviation) * length(chord), PI)
                }
            }
        };
        Stretch { side, params, ends, junctions, chord, width, cone }
    }

    pub(super) fn distance_from_chord(&self, stretch: &Stretch, point: Anchored) -> ChordDistance {
        let [from_start, from_end] = stretch.ends.map(|end| self.between(end, point));
        let (end, seen, sign) = if from_start.norm_sqr() <= from_end.norm_sqr() {
            (stretch.ends[0], from_start, 1.0)
        } else {
            (stretch.ends[1], from_end, -1.0)
        };
        let turned = seen * stretch.chord.conj() / length(stretch.chord);
        ChordDistance {
            height: turned.im,
            distance: if sign * turned.re > 0.0 { turned.im.abs() } else { length(seen) },
            rounding: DISTANCE_ROUNDING * (magnitude(seen) + magnitude(end.offset) + magnitude(point.offset)),
        }
    }
}
