//! The points that the boundary visits more than once, and the stretches between them.

use std::iter::successors;

use num_complex::Complex64;

use super::{
    Anchored, Domain, Param, Side,
    limits::COORDINATE_ROUNDING,
    plane::{length, magnitude},
};

/// Two fits of one curve differ by up to this share of a side. Chosen at the noise that a fit accepts.
const FIT_ERROR: f64 = 1e-13;

/// A point of two sides that is a corner of neither: each side with its parameter.
pub(super) type Crossing = [(usize, Param); 2];

impl Domain {
    pub(super) fn set_touching_distance(&mut self, rounding: f64) {
        let error = |side: &Side| match side.circular_sweep() {
            Some(_) => COORDINATE_ROUNDING * side.length,
            None => FIT_ERROR * side.length,
        };
        self.touching.distance =
            self.sides.iter().map(error).fold(COORDINATE_ROUNDING / f64::EPSILON * rounding, f64::max);
    }

    pub(super) fn crossing_at(&self, sides: [usize; 2], place: Complex64) -> Crossing {
        let point = Anchored { corner: sides[0], offset: place - self.sides[sides[0]].start.rounded() };
        sides.map(|side| (side, self.foot_on(side, point).at))
    }

    /// Whether the sides run against each other there, and it is no junction yet.
    pub(super) fn may_be_touch(&self, crossing: Crossing) -> bool {
        let [(point, first), (_, second)] = crossing.map(|(side, at)| self.point_and_tangent(side, at));
        let is_near = |&end: &Anchored| length(self.between(end, point)) <= 2.0 * self.touching.distance;
        (-first * second.conj()).arg().abs() < self.tangent_spread()
            && !self.stretches.iter().flat_map(|stretch| &stretch.ends).any(is_near)
    }

    /// Fills `stretches` with the sides, cut at the crossings and wherever a corner lies on them.
    pub(super) fn cut_at_junctions(&mut self, crossings: &[Crossing]) {
        let (count, distance) = (self.sides.len(), self.touching.distance);
        // A forest, whose roots are the junctions.
        let mut parents: Vec<_> = (0..count + crossings.len()).collect();
        let root = |parents: &[usize], start: usize| {
            successors(Some(start), |&k| Some(parents[k]).filter(|&parent| parent != k)).last().unwrap_or(start)
        };
        let mut cuts: Vec<_> =
            (count..).zip(crossings).flat_map(|(k, crossing)| crossing.map(|(side, at)| (side, at, k))).collect();
        for (index, side) in self.sides.iter().enumerate() {
            let (middle, reach) = (side.start.rounded() + 0.5 * side.chord, 0.5 * side.length + 2.0 * distance);
            for corner in (0..count).filter(|&k| magnitude(self.sides[k].start.rounded() - middle) <= reach) {
                let foot = self.foot_on(index, Anchored::corner(corner));
                if foot.distance > distance || self.adjoins(corner, index) {
                    continue;
                }
                let on_side = self.point(index, foot.at);
                if length(on_side.offset) <= distance {
                    let roots = [corner, on_side.corner].map(|k| root(&parents, k));
                    parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
                } else {
                    cuts.push((index, foot.at, corner));
                }
            }
        }
        for (index, side) in self.sides.iter().enumerate() {
            cuts.extend([(index, Param::START, index), (index, Param::END, side.next)]);
        }
        cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.t().total_cmp(&b.1.t())));
        cuts.iter_mut().for_each(|cut| cut.2 = root(&parents, cut.2));
        // Of the cuts of a side at one junction, its own corner is the one to keep.
        cuts.dedup_by(|later, kept| {
            let is_same = (later.0, later.2) == (kept.0, kept.2) && (kept.1, later.1) != (Param::START, Param::END);
            if is_same && later.1 == Param::END {
                *kept = *later;
            }
            is_same
        });
        self.stretches.clear();
        for pair in cuts.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (side, params) = (pair[0].0, [pair[0].1, pair[1].1]);
            let ends = params.map(|at| self.point(side, at));
            self.stretches.push(self.stretch(side, params, ends, [Some(pair[0].2), Some(pair[1].2)]));
        }
    }

    /// Whether the boundary leads from a corner to a side within about the touching distance.
    fn adjoins(&self, corner: usize, side: usize) -> bool {
        let reaches = |first: usize, step: fn(&Side) -> usize| {
            let mut way = 0.0;
            let mut sides = successors(Some(first), |&k| {
                way += self.sides[k].length;
                (way <= 2.0 * self.touching.distance).then(|| step(&self.sides[k]))
            })
            .take(self.sides.len());
            sides.any(|k| k == side)
        };
        reaches(corner, |side| side.next) || reaches(self.sides[corner].previous, |side| side.previous)
    }
}
