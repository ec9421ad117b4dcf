//! The search for two sides that cross or touch, by halving them until they are clearly apart.

use num_complex::Complex64;

use super::{Domain, plane::magnitude, stretch::Stretch};
use crate::runtime::error::{Result, fail};

/// Bounds the time spent on curves that run side by side. Chosen.
const MAX_HALVINGS: usize = 4_000_000;
/// The quick test widens its boxes by these shares of position and chord. Chosen far above rounding; they set only the
/// speed.
const BOX_MARGIN: f64 = 1e-9;
const BOX_HALF_WIDTH: f64 = 0.501;

struct Search<'a> {
    domain: &'a Domain,
    /// Sides that come this close are taken to touch.
    clearance: f64,
    halvings: usize,
}

/// Two sides that meet elsewhere than at a corner of both, and about where.
pub(super) struct Contact {
    pub sides: [usize; 2],
    pub place: Complex64,
}

impl Domain {
    /// No side crosses itself. Different loops must keep `loop_clearance` apart. Needs `stretches`, one for each side.
    pub(super) fn find_contact(&self, loop_clearance: f64) -> Result<Option<Contact>> {
        let mut search = Search { domain: self, clearance: 0.0, halvings: 0 };
        // Each loop alone comes first, so that a fault of its own is not blamed on a hole's place.
        let own = self.loops.iter().map(|sides| (sides.clone(), sides.start..sides.end, 0.0));
        let others = self.loops.iter().map(|sides| (sides.clone(), 0..sides.start, loop_clearance));
        for (sides, earlier, clearance) in own.chain(others) {
            search.clearance = clearance;
            for second in sides {
                for first in earlier.start..earlier.end.min(second) {
                    if let Some(place) = search.contact(&self.stretches[first], &self.stretches[second])? {
                        return Ok(Some(Contact { sides: [first, second], place }));
                    }
                }
            }
        }
        Ok(None)
    }
}

impl Search<'_> {
    fn contact(&mut self, a: &Stretch, b: &Stretch) -> Result<Option<Complex64>> {
        if self.boxes_are_apart(a, b) {
            return Ok(None);
        }
        let halve_a = match (self.follows(a, b), self.follows(b, a)) {
            (true, true) => a.is_whole_side(),
            (false, false) if self.are_apart(a, b) => return Ok(None),
            (false, false) if a.is_flat() && b.is_flat() => return Ok(Some(self.meeting_point(a, b))),
            (false, false) => b.is_flat() || (!a.is_flat() && a.width > b.width),
            // Validation has refused cusps, so near enough to their corner the two are in separate cones.
            _ if (a.cone == 0.0 && b.cone == 0.0) || (-a.chord * b.chord.conj()).arg().abs() > a.cone + b.cone => {
                return Ok(None);
            }
            _ => a.cone > b.cone,
        };
        self.halvings += 1;
        if self.halvings > MAX_HALVINGS {
            let [a, b] = [a, b].map(|stretch| self.domain.sides[stretch.side].edge);
            fail!(LimitExceeded, "edges {a} and {b} run too close together to tell whether they cross; part them");
        }
        let (halved, other) = if halve_a { (a, b) } else { (b, a) };
        for half in &self.domain.halves(halved) {
            if let Some(place) = self.contact(half, other)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// Whether `second` starts at the corner where `first` ends.
    fn follows(&self, first: &Stretch, second: &Stretch) -> bool {
        first.ends_at_corner(1) && second.ends_at_corner(0) && self.domain.sides[first.side].next == second.side
    }

    /// A quick test, in plain coordinates.
    #[inline]
    fn boxes_are_apart(&self, a: &Stretch, b: &Stretch) -> bool {
        let [first, second] = [a, b].map(|stretch| self.domain.position(stretch.ends[0]) + 0.5 * stretch.chord);
        let margin = a.width + b.width + self.clearance + BOX_MARGIN * (magnitude(first) + magnitude(second));
        let gap = |step: f64, a: f64, b: f64| step.abs() - BOX_HALF_WIDTH * (a.abs() + b.abs());
        let step = second - first;
        gap(step.re, a.chord.re, b.chord.re).max(gap(step.im, a.chord.im, b.chord.im)) > margin
    }

    fn are_apart(&self, a: &Stretch, b: &Stretch) -> bool {
        let distances =
            [(a, b), (b, a)].map(|(from, to)| to.ends.map(|end| self.domain.distance_from_chord(from, end)));
        let margin = a.width + b.width + self.clearance;
        let chords_cross = distances.iter().all(|ends| {
            (ends[0].height > 0.0) != (ends[1].height > 0.0) && ends.iter().all(|end| end.height.abs() > end.rounding)
        });
        !chords_cross && distances.as_flattened().iter().all(|end| end.distance > margin + end.rounding)
    }

    /// Where two flat stretches meet: at an end that is on the other, or else where their lines cross.
    fn meeting_point(&self, a: &Stretch, b: &Stretch) -> Complex64 {
        for (from, end) in [(a, b.ends[0]), (a, b.ends[1]), (b, a.ends[0]), (b, a.ends[1])] {
            let from_chord = self.domain.distance_from_chord(from, end);
            if from_chord.distance <= a.width + b.width + self.clearance + from_chord.rounding {
                return self.domain.position(end);
            }
        }
        let [start, end] = b.ends.map(|end| self.domain.distance_from_chord(a, end).height);
        self.domain.position(b.ends[0]) + b.chord * (start / (start - end))
    }
}
