//! The checks that closed loops must pass to bound a cell.

use std::{
    f64::consts::{PI, TAU},
    ops::Range,
};

use num_complex::Complex64;

use super::{
    Domain, Outline, Side,
    contact::Contact,
    faults::Fault,
    limits::{MIN_CHORD, MIN_SIZE},
    loops::magnitude_of,
    plane::length,
};
use crate::runtime::error::{Result, fail};

/// The quick test for a star-shaped polygon needs this margin. Chosen far above rounding; it sets only the speed.
const STAR_MARGIN: f64 = 1e-9;
/// Different loops that come within this many roundings of the coordinates meet. Chosen.
const LOOP_ROUNDINGS: f64 = 2.0;
/// Bounds the work: each point at which two edges touch in their middles costs a search.
const MAX_MIDDLE_TOUCHES: usize = 64;

impl Domain {
    /// Checks the loops, turns each to have the cell on its left, and sets the angles and the area.
    pub(super) fn validate(&mut self, outline: &Outline) -> Result<()> {
        self.check_sizes()?;
        (self.area, self.touching.distance, self.touching.has_two_faces) = (0.0, 0.0, false);
        self.touching.splices.clear();
        let (mut empty_loop, mut has_tangents) = (None, false);
        for (index, edges) in outline.loops().enumerate() {
            let sides = self.loops[index].clone();
            let rounding = f64::EPSILON * magnitude_of(&outline.edges()[edges.clone()]);
            let least_area = rounding * self.sides[sides.clone()].iter().map(|side| side.length).sum::<f64>();
            let (area, gross_area) = self.areas(sides.clone());
            let is_empty = area.abs() <= least_area;
            if is_empty {
                // A figure of eight has no area either, but its crossing is the better thing to report.
                if index == 0 && gross_area <= least_area && self.sides[sides.clone()].iter().all(Side::is_straight) {
                    return refuse_empty(edges);
                }
                empty_loop = empty_loop.or(Some(edges));
            }
            let is_crack = is_empty && index > 0;
            if if is_crack { self.sides[0].edge_rate() < 0.0 } else { (area > 0.0) != (index == 0) } {
                self.reverse_loop(sides.clone());
            }
            self.area += if index == 0 { area.abs() } else { -area.abs() };
            has_tangents |= self.measure_angles(sides.clone(), rounding);
            // A crack without branches may run either way. One with branches must turn clockwise, as a hole does.
            if is_crack && self.sides[sides.clone()].iter().map(|side| PI - side.angle).sum::<f64>() < -3.0 * PI {
                self.reverse_loop(sides.clone());
                self.measure_angles(sides, rounding);
            }
        }
        if has_tangents || !(self.is_star_shaped_polygon() || self.is_simple(outline)) {
            // Here a hole with no area is a crack.
            empty_loop = empty_loop.filter(|edges| edges.start == 0);
            self.admit_touching(outline, empty_loop.is_some())?;
        }
        empty_loop.map_or_else(|| self.check_holes(), refuse_empty)
    }

    fn check_sizes(&self) -> Result<()> {
        let reach = |side: &Side| side.start.rounded().norm_sqr().max(0.25 * side.length * side.length);
        let size = self.sides[self.loops[0].clone()].iter().map(reach).fold(0.0, f64::max).sqrt();
        if size < MIN_SIZE {
            fail!(LimitExceeded, "the cell is smaller than {MIN_SIZE:e}; change the unit of length");
        }
        if let Some(side) = self.sides.iter().find(|side| side.chord.norm_sqr() < (MIN_CHORD * size).powi(2)) {
            let edge = side.edge;
            fail!(LimitExceeded, "edge {edge} is shorter than {MIN_CHORD:e} of the cell's size; merge its ends");
        }
        Ok(())
    }

    /// Returns whether two sides are tangent. Their angle is 2π, until their curves have been compared.
    fn measure_angles(&mut self, sides: Range<usize>, rounding: f64) -> bool {
        let mut has_tangents = false;
        for k in sides {
            let (side, previous) = (&self.sides[k], &self.sides[self.sides[k].previous]);
            if side.smooth_start {
                self.sides[k].angle = PI;
                continue;
            }
            let angle = side.angle_from(previous);
            let is_tangent = angle.abs() <= side.least_angle_from(previous, rounding);
            has_tangents |= is_tangent;
            self.sides[k].angle = if is_tangent { TAU } else { angle.rem_euclid(TAU) };
        }
        has_tangents
    }

    /// A polygon that goes once round the mean of its vertices, always forwards, cannot cross itself.
    fn is_star_shaped_polygon(&self) -> bool {
        let centre = self.sides.iter().map(|side| side.start.rounded()).sum::<Complex64>() / self.sides.len() as f64;
        let mut turns = 0;
        let goes_forward = |side: &Side| {
            let (from, to) = (side.start.rounded() - centre, self.sides[side.next].start.rounded() - centre);
            turns += usize::from(from.im < 0.0 && to.im >= 0.0);
            let margin = STAR_MARGIN * (length(from) + length(centre)) * side.length;
            side.is_straight() && (from.conj() * side.chord).im > margin
        };
        self.loops.len() == 1 && self.sides.iter().all(goes_forward) && turns == 1
    }

    fn is_simple(&mut self, outline: &Outline) -> bool {
        self.stretches.clear();
        for side in 0..self.sides.len() {
            self.stretches.push(self.stretch_of(side));
        }
        matches!(self.find_contact(LOOP_ROUNDINGS * f64::EPSILON * magnitude_of(outline.edges()), &[]), Ok(None))
    }

    /// Refuses a boundary that crosses itself, or touches so that the matrices are infinite. Splices the loops of any
    /// other, and sets its angles.
    fn admit_touching(&mut self, outline: &Outline, is_empty: bool) -> Result<()> {
        let rounding = f64::EPSILON * magnitude_of(outline.edges());
        self.set_touching_distance(rounding);
        let mut crossings = Vec::new();
        loop {
            self.cut_at_junctions(&crossings);
            let (fans, tangencies) = self.fans();
            let Some(Contact { sides, place }) = self.find_contact(LOOP_ROUNDINGS * rounding, &tangencies)? else {
                return if is_empty { Ok(()) } else { self.join_sectors(outline, &fans, rounding) };
            };
            let crossing = self.crossing_at(sides, place);
            if crossings.len() == MAX_MIDDLE_TOUCHES || !self.may_be_touch(crossing) {
                return self.refuse(Fault::Crossing, sides, place);
            }
            crossings.push(crossing);
        }
    }

    /// Loops do not meet, so one corner tells where a whole hole is.
    fn check_holes(&self) -> Result<()> {
        for hole in &self.loops[1..] {
            let (corner, edge) = (self.sides[hole.start].start, self.first_edge(hole));
            if !self.encloses(self.loops[0].clone(), corner) {
                fail!(
                    MisplacedHole,
                    "the hole that starts with edge {edge} is outside the cell; add the outer loop first"
                );
            }
            let perimeter: f64 = self.sides[hole.clone()].iter().map(|side| side.length).sum();
            let is_inside = |other: &&Range<usize>| {
                let point = self.sides[other.start].start;
                *other != hole && length((point - corner).rounded()) < perimeter && self.encloses(hole.clone(), point)
            };
            if let Some(inner) = self.loops[1..].iter().find(is_inside).map(|inner| self.first_edge(inner)) {
                fail!(
                    MisplacedHole,
                    "the hole that starts with edge {inner} is inside that of edge {edge}; leave it out"
                );
            }
        }
        Ok(())
    }

    fn first_edge(&self, sides: &Range<usize>) -> usize {
        self.sides[sides.start].edge.min(self.sides[sides.end - 1].edge)
    }
}

fn refuse_empty(edges: Range<usize>) -> Result<()> {
    fail!(ZeroArea, "edges {} to {} enclose no area, to rounding; leave this loop out", edges.start, edges.end - 1)
}
