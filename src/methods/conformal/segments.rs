//! The boundary as the map takes it: the sides, cut until each part is nearly its chord.

use std::{f64::consts::TAU, ops::Range};

use num_complex::Complex64;

use super::certification::NOTCH;
use super::tuning::{FLATNESS, Flatness, MAX_CUTS, MAX_SAGITTA, MAX_SEGMENTS};
use crate::{
    geometry::{Anchored, Domain, Param, plane::length},
    methods::Refusal::{self, Declined},
    numerics::{
        gauss::gauss_legendre,
        legendre::{significant_terms, transform},
        linalg::{Matrix, multiply},
    },
};

/// The numbers of points at which a curve is sampled, until two terms of its series are left over.
const SAMPLES: [usize; 3] = [8, 16, 32];

/// The most by which dz/dt over the chord may fall below one. Nearer to zero, its logarithm would be hard to resolve.
const MAX_SLOWING: f64 = 0.55;

/// A part of a side, with a parameter t of its own from 0 to 1. Segment k starts at corner k of the map.
#[derive(Clone)]
pub(super) struct Segment {
    pub side: usize,
    /// The parameter of the side at the two ends.
    span: [f64; 2],
    pub ends: [Anchored; 2],
    pub start: Complex64,
    pub chord: Complex64,
    /// Of the chord.
    pub length: f64,
    /// The interior angle at the start, and that between the chords.
    pub angle: f64,
    pub chord_angle: f64,
    /// From the chord to the tangent, at the two ends.
    pub tilts: [f64; 2],
    /// The corner whose distances from the two ends have the largest product.
    pub opposite: usize,
    terms: Range<usize>,
}

impl Segment {
    pub fn is_straight(&self) -> bool {
        self.terms.is_empty()
    }

    /// At a notch, a product of gradients falls so slowly towards the corner that the outermost nodes count, and its
    /// leading term is all of it there.
    pub fn starts_at_notch(&self) -> bool {
        self.angle > NOTCH
    }

    /// How far it reaches into the cell from its chord, about.
    fn sagitta(&self) -> f64 {
        -0.125 * self.turn() * self.length
    }

    /// The angle through which the tangent turns.
    pub fn turn(&self) -> f64 {
        self.tilts[1] - self.tilts[0]
    }

    /// The parameter of the side.
    pub fn param(&self, t: f64) -> Param {
        Param::new(self.span[0] + t * (self.span[1] - self.span[0]))
    }
}

/// The smaller of the two angles at a corner. The tip of a crack has none to keep open: its chords may cross.
fn opening(angle: f64) -> f64 {
    if angle == TAU { 0.25 * TAU } else { angle.min(TAU - angle) }
}

#[derive(Default)]
pub(super) struct Segments {
    pub all: Vec<Segment>,
    terms: Vec<Complex64>,
    samples: Matrix,
    series: Matrix,
}

impl Segments {
    /// Takes long segments if their chords make a polygon like the cell, and otherwise short ones, which always do.
    pub fn rebuild(&mut self, domain: &Domain) -> Result<(), Refusal> {
        for flatness in FLATNESS {
            self.cut(domain, flatness)?;
            // The side that faces such a segment is cut too, or their chords could cross.
            let sagitta = MAX_SAGITTA * domain.variances[1].sqrt();
            if self.all.iter().any(|segment| segment.sagitta() > sagitta) {
                self.cut(domain, Flatness { sagitta, ..flatness })?;
            }
            let keeps_angle = |segment: &Segment| {
                (segment.chord_angle - segment.angle).abs() <= 2.0 * FLATNESS[1].share_of_angle * opening(segment.angle)
            };
            if self.all.len() >= 3 && self.all.iter().all(keeps_angle) {
                return Ok(());
            }
        }
        Err(Declined("finds no polygon of chords"))
    }

    fn cut(&mut self, domain: &Domain, flatness: Flatness) -> Result<(), Refusal> {
        self.all.clear();
        self.terms.clear();
        (0..domain.sides.len()).try_for_each(|side| self.push(domain, flatness, (side, [0.0, 1.0]), 0))?;
        let n = self.all.len();
        for k in 0..n {
            let (own, before) = (&self.all[k], &self.all[(k + n - 1) % n]);
            let distance = |corner: &usize| {
                let offset = self.all[*corner].start - own.start;
                offset.norm_sqr() * (offset - own.chord).norm_sqr()
            };
            let others = (k + 2..n).chain(usize::from(k == n - 1)..k);
            let opposite =
                others.map(|corner| (distance(&corner), corner)).fold((-1.0, 0), |a, b| if b.0 > a.0 { b } else { a });
            let tilt = own.tilts[0] - before.tilts[1];
            // A joint may count as smooth though its tangents differ a little. The map needs the turns to add up.
            let is_joint = own.angle == 0.5 * TAU && own.span[0] == 0.0 && !(own.is_straight() && before.is_straight());
            let angle = if is_joint { 0.5 * TAU - ((own.chord / before.chord).arg() + tilt) } else { own.angle };
            (self.all[k].angle, self.all[k].chord_angle, self.all[k].opposite) = (angle, angle + tilt, opposite.1);
        }
        Ok(())
    }

    /// Of all, and of the curved ones.
    pub fn counts(&self) -> [usize; 2] {
        [self.all.len(), self.all.iter().filter(|segment| !segment.is_straight()).count()]
    }

    pub fn are_straight(&self) -> bool {
        self.terms.is_empty()
    }

    /// The Legendre series of dz/dt over the chord. It is empty for a line.
    pub fn shape(&self, segment: &Segment) -> &[Complex64] {
        &self.terms[segment.terms.clone()]
    }

    fn push(
        &mut self,
        domain: &Domain,
        flatness: Flatness,
        (side, span): (usize, [f64; 2]),
        cuts: usize,
    ) -> Result<(), Refusal> {
        if cuts > MAX_CUTS || self.all.len() == MAX_SEGMENTS {
            return Err(Declined("would cut its curves into too many parts"));
        }
        let (own, first) = (&domain.sides[side], self.terms.len());
        let end = |t: f64| match t {
            0.0 => Anchored::corner(side),
            1.0 => Anchored::corner(own.next),
            _ => domain.point(side, Param::new(t)),
        };
        let ends = span.map(end);
        let chord = if cuts == 0 { own.chord } else { domain.between(ends[0], ends[1]) };
        let angles = [
            if span[0] == 0.0 { own.angle } else { 0.5 * TAU },
            if span[1] == 1.0 { domain.sides[own.next].angle } else { 0.5 * TAU },
        ];
        let mut segment = Segment {
            side,
            span,
            ends,
            start: domain.position(ends[0]),
            chord,
            length: if own.is_straight() { own.length } else { length(chord) },
            angle: angles[0],
            chord_angle: angles[0],
            tilts: [0.0; 2],
            opposite: 0,
            terms: first..first,
        };
        if !own.is_straight() {
            let width = span[1] - span[0];
            let velocity = |t: f64| own.offset_and_tangent(Param::new(span[0] + t * width)).1 * width / chord;
            let at_ends = [0.0, 1.0].map(velocity);
            let tilts = at_ends.map(Complex64::arg);
            let keeps_angle = |end: usize| tilts[end].abs() <= flatness.share_of_angle * opening(angles[end]);
            segment.tilts = tilts;
            let is_flat = segment.sagitta().abs() <= flatness.sagitta
                && at_ends.iter().all(|velocity| length(velocity - 1.0) <= flatness.stray)
                && (0..2).all(keeps_angle);
            if !(is_flat && self.fit(flatness, velocity)) {
                let middle = 0.5 * (span[0] + span[1]);
                return [[span[0], middle], [middle, span[1]]]
                    .into_iter()
                    .try_for_each(|half| self.push(domain, flatness, (side, half), cuts + 1));
            }
            segment.terms = first..self.terms.len();
        }
        self.all.push(segment);
        Ok(())
    }

    /// Appends the series of a function, unless that strays far from one or is not resolved.
    fn fit(&mut self, flatness: Flatness, velocity: impl Fn(f64) -> Complex64) -> bool {
        for count in SAMPLES {
            self.samples.reshape(count, 2);
            for (point, &t) in gauss_legendre(count).nodes.iter().enumerate() {
                let stray = velocity(t) - 1.0;
                if stray.is_nan() || length(stray) > flatness.stray || stray.re < -MAX_SLOWING {
                    return false;
                }
                (self.samples[(point, 0)], self.samples[(point, 1)]) = (stray.re, stray.im);
            }
            multiply(&mut self.series, transform(count), &self.samples);
            let [re, im] = [0, 1].map(|part| self.series.col(part));
            let terms = significant_terms(re, 1.0).max(significant_terms(im, 1.0));
            if terms + 2 <= count {
                self.terms.push(Complex64::ONE);
                self.terms.extend((1..terms).map(|k| Complex64::new(re[k], im[k])));
                return true;
            }
        }
        false
    }
}
