//! A closed polyline that follows the boundary, for asking how much room there is outside the cell, and inside.

use num_complex::Complex64;

use super::certification::thinness::{
    CONVEX_ANGLE, GENERAL_CURVE_TURN, LEAST_SHARE_OF_SAGITTA, MAX_CHORD_TURN, relative_sagitta,
};
use crate::geometry::{
    Anchored, Domain, Param, Side,
    plane::{cross, dot, length},
};

/// The rays that are tried from a corner, as shares of the angle from the outward bisector to a side.
const RAY_TURNS: [f64; 9] = [0.0, 0.5, -0.5, 0.8, -0.8, 0.95, -0.95, 0.99, -0.99];
/// The least angle from a ray to a curved side: a little more than the half turn by which its chord departs from it.
const RAY_MARGIN: f64 = 0.6 * MAX_CHORD_TURN;

struct Chord {
    start: Anchored,
    next: usize,
    previous: usize,
    /// A bound on the distance of the curve from the chord, as a fraction of its length.
    sagitta: f64,
}

#[derive(Default)]
pub(super) struct Polyline {
    chords: Vec<Chord>,
    /// The chord that starts at each corner, and then the number of chords.
    corner_chords: Vec<usize>,
    pub is_convex: bool,
}

/// The direction that halves the angle from `from` counter-clockwise to `to`, and the cosine of that half.
fn bisect(from: Complex64, to: Complex64) -> (Complex64, f64) {
    let (from, to) = (from / length(from), to / length(to));
    let turn = to * from.conj();
    let sum = if turn.re > 0.0 { (from + to) * turn.im.signum() } else { (from - to) * Complex64::I };
    let direction = sum / length(sum);
    (direction, dot(direction, from))
}

impl Polyline {
    pub fn rebuild(&mut self, domain: &Domain) {
        self.chords.clear();
        self.corner_chords.clear();
        for sides in &domain.loops {
            let first = self.chords.len();
            for side in sides.clone() {
                let turn = domain.sides[side].circular_sweep().map_or(GENERAL_CURVE_TURN, f64::abs);
                let pieces = (turn / MAX_CHORD_TURN).ceil().max(1.0);
                self.corner_chords.push(self.chords.len());
                for piece in 0..pieces as usize {
                    let (index, start) = (self.chords.len(), domain.point(side, Param::new(piece as f64 / pieces)));
                    self.chords.push(Chord {
                        start,
                        next: index + 1,
                        previous: index.wrapping_sub(1),
                        sagitta: relative_sagitta(turn / pieces),
                    });
                }
            }
            let last = self.chords.len() - 1;
            (self.chords[last].next, self.chords[first].previous) = (first, last);
        }
        self.corner_chords.push(self.chords.len());
        let is_convex =
            |side: &Side| side.angle < CONVEX_ANGLE && side.circular_sweep().is_some_and(|sweep| sweep >= 0.0);
        self.is_convex = domain.loops.len() == 1 && domain.sides.iter().all(is_convex);
    }

    /// The chords of the loop that has this corner.
    fn loop_at(&self, domain: &Domain, corner: usize) -> &[Chord] {
        let sides = &domain.loops[domain.loops.partition_point(|sides| sides.end <= corner)];
        &self.chords[self.corner_chords[sides.start]..self.corner_chords[sides.end]]
    }

    /// The ends of each chord as seen from `origin`, and its sagitta.
    fn seen_from<'a>(
        &'a self,
        domain: &'a Domain,
        chords: &'a [Chord],
        origin: Anchored,
    ) -> impl Iterator<Item = (Complex64, Complex64, f64)> + 'a {
        chords.iter().map(move |chord| {
            (domain.between(origin, chord.start), domain.between(origin, self.chords[chord.next].start), chord.sagitta)
        })
    }

    /// A lower bound on the distance to the cell from a point behind the loop of its corner; not positive for any other.
    pub fn clearance(&self, domain: &Domain, point: Anchored) -> f64 {
        let (mut clearance, mut inside) = (f64::INFINITY, false);
        for (a, b, sagitta) in self.seen_from(domain, self.loop_at(domain, point.corner), point) {
            inside ^= (a.im > 0.0) != (b.im > 0.0) && (cross(a, b) > 0.0) == (b.im > 0.0);
            let (chord, square) = (b - a, (b - a).norm_sqr());
            let (from_a, from_b) = (-dot(a, chord) / square, dot(b, chord) / square);
            let distance = match (from_a <= 0.0, from_b <= 0.0) {
                (true, _) => length(a),
                (_, true) => length(b),
                _ => cross(a, b).abs() / square.sqrt() - 4.0 * sagitta * square.sqrt() * from_a * from_b,
            };
            clearance = clearance.min(distance);
        }
        if inside == domain.loops[0].contains(&point.corner) { 0.0 } else { clearance }
    }

    /// How far a ray goes before it enters the cell.
    pub fn room_outside(&self, domain: &Domain, origin: Anchored, direction: Complex64) -> f64 {
        let hits = self
            .seen_from(domain, self.loop_at(domain, origin.corner), origin)
            .filter(|&(a, b, _)| cross(direction, a) >= 0.0 && cross(direction, b) <= 0.0);
        hits.map(|(a, b, _)| cross(a, b) / cross(direction, b - a)).filter(|&t| t > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// A lower bound on how far the inward normal at a point of the boundary goes before it leaves the cell.
    pub fn thickness(&self, domain: &Domain, origin: Anchored, normal: Complex64) -> f64 {
        let hits = self
            .seen_from(domain, &self.chords, origin)
            .filter(|&(a, b, _)| cross(normal, a) <= 0.0 && cross(normal, b) >= 0.0);
        let distance = |(a, b, sagitta): (Complex64, Complex64, f64)| {
            let (t, slack) = (cross(a, b) / cross(normal, b - a), sagitta * length(b - a));
            (t > -slack).then_some((t - slack).max(LEAST_SHARE_OF_SAGITTA * slack))
        };
        hits.filter_map(distance).fold(f64::INFINITY, f64::min)
    }

    /// The middle of the outside as it looks at `radius` from a corner, and the cosine of half its opening.
    pub fn open_direction(&self, domain: &Domain, corner: usize, radius: f64) -> Option<(Complex64, f64)> {
        let (origin, first) = (Anchored::corner(corner), self.corner_chords[corner]);
        let leave = |step: fn(&Chord) -> usize| {
            let (mut index, mut last) = (step(&self.chords[first]), Complex64::ZERO);
            while index != first {
                let point = domain.between(origin, self.chords[index].start);
                if point.norm_sqr() >= radius * radius {
                    // Where the chord crosses the circle.
                    let along = (point - last) / length(point - last);
                    let ahead = dot(last, along);
                    return Some(last + along * ((ahead * ahead + radius * radius - last.norm_sqr()).sqrt() - ahead));
                }
                (index, last) = (step(&self.chords[index]), point);
            }
            None
        };
        Some(bisect(leave(|chord| chord.previous)?, leave(|chord| chord.next)?))
    }

    /// The direction of a ray from a corner that never meets the cell, if one is easy to find.
    pub fn free_ray(&self, domain: &Domain, corner: usize) -> Option<Complex64> {
        let bisector = outward_bisector(domain, corner);
        if self.is_convex {
            return Some(bisector);
        }
        let half_opening = std::f64::consts::PI - 0.5 * domain.sides[corner].angle;
        let turns = RAY_TURNS.into_iter();
        let curved = !(domain.sides[corner].is_straight() && domain.sides[domain.sides[corner].previous].is_straight());
        // The chords of a curved side leave the corner at an angle to it, so a ray must keep clear of both.
        let turns = turns.filter(|turn: &f64| !curved || (1.0 - turn.abs()) * half_opening > RAY_MARGIN);
        let mut directions = turns.map(|turn| bisector * Complex64::cis(turn * half_opening));
        directions.find(|&direction| self.room_outside(domain, Anchored::corner(corner), direction).is_infinite())
    }
}

/// The unit vector that halves the outside angle at a corner.
pub(super) fn outward_bisector(domain: &Domain, corner: usize) -> Complex64 {
    let side = &domain.sides[corner];
    bisect(-domain.sides[side.previous].offset_and_tangent(Param::END).1, side.offset_and_tangent(Param::START).1).0
}
