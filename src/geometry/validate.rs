//! The checks that closed loops must pass to bound a cell.

use std::{
    f64::consts::{PI, TAU},
    ops::Range,
};

use num_complex::Complex64;

use super::{
    Domain, Outline, Param, Side,
    contact::Contact,
    limits::{MIN_CHORD, MIN_SIZE},
    loops::magnitude_of,
    plane::length,
};
use crate::runtime::error::{Result, fail};

/// An angle this close to 0 or 2π is a cusp. Chosen.
const CUSP_ANGLE: f64 = 1e-12;
/// So is a wider one that this many roundings of the coordinates could close, up to the next. Both are chosen.
const CUSP_ROUNDINGS: f64 = 4.0;
const WIDEST_CUSP: f64 = 1e-7;
/// The quick test for a star-shaped polygon needs this margin. Chosen far above rounding; it sets only the speed.
const STAR_MARGIN: f64 = 1e-9;

impl Domain {
    /// Checks the loops, turns each to have the cell on its left, and sets the angles and the area.
    pub(super) fn validate(&mut self, outline: &Outline) -> Result<()> {
        self.check_sizes()?;
        self.area = 0.0;
        let mut empty_loop = None;
        for (index, edges) in outline.loops().enumerate() {
            let sides = self.loops[index].clone();
            let rounding = f64::EPSILON * magnitude_of(&outline.edges()[edges.clone()]);
            let least_area = rounding * self.sides[sides.clone()].iter().map(|side| side.length).sum::<f64>();
            let (area, gross_area) = self.areas(sides.clone());
            if area.abs() <= least_area {
                // A figure of eight has no area either, but its crossing is the better thing to report.
                if gross_area <= least_area && self.sides[sides.clone()].iter().all(Side::is_straight) {
                    return refuse_empty(edges);
                }
                empty_loop = empty_loop.or(Some(edges));
            }
            if (area > 0.0) != (index == 0) {
                self.reverse_loop(sides.clone());
            }
            self.area += if index == 0 { area.abs() } else { -area.abs() };
            self.measure_angles(sides, rounding)?;
        }
        if !self.is_star_shaped_polygon() {
            self.check_contacts(outline)?;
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

    fn measure_angles(&mut self, sides: Range<usize>, rounding: f64) -> Result<()> {
        for k in sides {
            let (side, previous) = (&self.sides[k], &self.sides[self.sides[k].previous]);
            if side.smooth_start {
                self.sides[k].angle = PI;
                continue;
            }
            let (leaving, arriving) =
                (side.offset_and_tangent(Param::START).1, previous.offset_and_tangent(Param::END).1);
            let angle = (-arriving * leaving.conj()).arg();
            if angle.abs()
                <= (CUSP_ROUNDINGS * rounding / side.length.min(previous.length)).clamp(CUSP_ANGLE, WIDEST_CUSP)
            {
                let name = if side.is_straight() && previous.is_straight() { "slit" } else { "cusp" };
                let (edges, place) = (name_edges(previous, side), self.name_place(side.start.rounded()));
                fail!(Cusp, "there is a {name} at {place}, on {edges}; open the angle, or cut off the tip");
            }
            self.sides[k].angle = if angle > 0.0 { angle } else { angle + TAU };
        }
        Ok(())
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

    fn check_contacts(&mut self, outline: &Outline) -> Result<()> {
        self.stretches.clear();
        for side in 0..self.sides.len() {
            self.stretches.push(self.stretch_of(side));
        }
        let clearance = 2.0 * f64::EPSILON * magnitude_of(outline.edges());
        let Some(Contact { sides, place }) = self.find_contact(clearance)? else {
            return Ok(());
        };
        let (edges, place) = (name_edges(&self.sides[sides[0]], &self.sides[sides[1]]), self.name_place(place));
        let [first, second] = sides.map(|side| self.loops.partition_point(|sides| sides.end <= side));
        if first != second {
            let (hole, other) = (second - 1, if first == 0 { "the outer loop" } else { "another hole" });
            fail!(MisplacedHole, "hole {hole} meets {other} at {place}, on {edges}; move it clear");
        }
        outline.loops().nth(first).map_or(Ok(()), |edges| check_repeated_vertices(outline, edges))?;
        fail!(
            CrossingEdges,
            "the boundary crosses or touches itself at {place}, on {edges}; check the order of the points"
        )
    }

    /// Loops do not meet, so one corner tells where a whole hole is.
    fn check_holes(&self) -> Result<()> {
        for (index, hole) in self.loops.iter().enumerate().skip(1) {
            let (corner, edge) = (self.sides[hole.start].start, self.first_edge(hole));
            if !self.encloses(self.loops[0].clone(), corner) {
                fail!(
                    MisplacedHole,
                    "the hole that starts with edge {edge} is outside the cell; add the outer loop first"
                );
            }
            let mut others = self.loops.iter().enumerate().skip(1).filter(|&(other, _)| other != index);
            if let Some((_, other)) = others.find(|(_, other)| self.encloses((*other).clone(), corner)) {
                let other = self.first_edge(other);
                fail!(
                    MisplacedHole,
                    "the hole that starts with edge {edge} is inside that of edge {other}; leave it out"
                );
            }
        }
        Ok(())
    }

    fn first_edge(&self, sides: &Range<usize>) -> usize {
        self.sides[sides.start].edge.min(self.sides[sides.end - 1].edge)
    }

    fn name_place(&self, local: Complex64) -> String {
        let Complex64 { re: x, im: y } = self.placement.global(local);
        format!("({x:.6e}, {y:.6e})")
    }
}

fn name_edges(a: &Side, b: &Side) -> String {
    if a.edge == b.edge {
        format!("edge {}", a.edge)
    } else {
        format!("edges {} and {}", a.edge.min(b.edge), a.edge.max(b.edge))
    }
}

fn refuse_empty(edges: Range<usize>) -> Result<()> {
    fail!(ZeroArea, "edges {} to {} enclose no area, to rounding; leave this loop out", edges.start, edges.end - 1)
}

fn check_repeated_vertices(outline: &Outline, indices: Range<usize>) -> Result<()> {
    for second in indices.clone() {
        let vertex = outline.edges()[second].start;
        if let Some(first) = (indices.start..second).find(|&first| outline.edges()[first].start == vertex) {
            let Complex64 { re: x, im: y } = vertex;
            fail!(
                RepeatedVertex,
                "edges {first} and {second} both start at ({x}, {y}); split the cell there, or replace a slit by a hole"
            );
        }
    }
    Ok(())
}
