//! The search for two sides that cross or touch, by halving them until they are clearly apart.

use num_complex::Complex64;

use super::{Domain, Param, plane::magnitude, stretch::Stretch};
use crate::runtime::error::{Result, fail};

/// Bounds the time spent on curves that run side by side. Chosen.
const MAX_HALVINGS: usize = 4_000_000;
/// The quick test widens its boxes by these shares of position and chord. Chosen far above rounding; they set only the
/// speed.
const BOX_MARGIN: f64 = 1e-9;
const BOX_HALF_WIDTH: f64 = 0.501;

/// Two of the domain's stretches leave a junction in one direction, and only rounding parts them within their reach.
#[derive(Clone, Copy)]
pub(super) struct Tangency {
    /// In increasing order.
    pub stretches: [usize; 2],
    /// For each, the parameter of the junction, and the distance from that.
    pub params: [Param; 2],
    pub reaches: [f64; 2],
}

struct Search<'a> {
    domain: &'a Domain,
    /// Those of the two stretches at hand.
    tangencies: &'a [Tangency],
    /// Sides that come this close are taken to touch.
    clearance: f64,
    halvings: usize,
}

/// Two sides that meet elsewhere than at a junction of both, and about where.
pub(super) struct Contact {
    pub sides: [usize; 2],
    pub place: Complex64,
}

impl Domain {
    /// Searches `stretches`, which are in the order of the sides, as are the tangencies. No side crosses itself.
    /// Different loops must keep `loop_clearance` apart.
    pub(super) fn find_contact(&self, loop_clearance: f64, tangencies: &[Tangency]) -> Result<Option<Contact>> {
        let mut search = Search { domain: self, tangencies, clearance: 0.0, halvings: 0 };
        let first_of = |side: usize| self.stretches.partition_point(|stretch| stretch.side < side);
        let loops = self.loops.iter().map(|sides| first_of(sides.start)..first_of(sides.end));
        // Each loop alone comes first, so that a fault of its own is not blamed on a hole's place.
        let own = loops.clone().map(|own| (own.clone(), own, 0.0));
        let others = loops.map(|own| (own.clone(), 0..own.start, loop_clearance));
        for (stretches, earlier, clearance) in own.chain(others) {
            search.clearance = clearance;
            for second in stretches {
                for first in earlier.start..earlier.end.min(second) {
                    let (a, b) = (&self.stretches[first], &self.stretches[second]);
                    if search.boxes_are_apart(a, b) {
                        continue;
                    }
                    let before = |pair: [usize; 2]| tangencies.partition_point(|other| other.stretches < pair);
                    search.tangencies = &tangencies[before([first, second])..before([first, second + 1])];
                    if let Some(place) = search.contact(a, b)? {
                        return Ok(Some(Contact { sides: [a.side, b.side], place }));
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
        // The stretch that reaches from inside a tangency to well outside it.
        let mut straddling = None;
        for tangency in self.tangencies {
            let distances = [(0, a), (1, b)]
                .map(|(k, own)| own.params.map(|at| tangency.params[k].step_to(at).abs() / tangency.reaches[k]));
            if distances.as_flattened().iter().all(|&distance| distance <= 2.0) {
                return Ok(None);
            }
            straddling = straddling.or(distances.iter().position(|&[p, q]| p.min(q) < 1.0 && p.max(q) > 2.0));
        }
        let is_shared = |&[i, j]: &[usize; 2]| a.junctions[i].is_some() && a.junctions[i] == b.junctions[j];
        let mut shared = [[1, 0], [0, 1], [0, 0], [1, 1]].into_iter().filter(is_shared);
        let halve_a = match (straddling, shared.next(), shared.next()) {
            (Some(which), ..) => which == 0,
            (_, Some(_), Some(_)) => a.junctions.iter().all(Option::is_some),
            (_, Some([i, j]), None) => {
                // They are not tangent, so near enough to their junction the two are in separate cones.
                let cones = a.cone + b.cone;
                if cones == 0.0 || (a.chord_from(i) * b.chord_from(j).conj()).arg().abs() > cones {
                    return Ok(None);
                }
                a.cone > b.cone
            }
            _ if self.are_apart(a, b) => return Ok(None),
            _ if a.is_flat() && b.is_flat() => return Ok(Some(self.meeting_point(a, b))),
            _ => b.is_flat() || (!a.is_flat() && a.width > b.width),
        };
        self.halvings += 1;
        if self.halvings > MAX_HALVINGS {
            let [a, b] = [a, b].map(|stretch| self.domain.sides[stretch.side].edge);
            fail!(LimitExceeded, "edges {a} and {b} run too close together to tell whether they cross; part them");
        }
        for half in &self.domain.halves(if halve_a { a } else { b }) {
            if let Some(place) = if halve_a { self.contact(half, b)? } else { self.contact(a, half)? } {
                return Ok(Some(place));
            }
        }
        Ok(None)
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
