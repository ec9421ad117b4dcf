//! The size of the triangle at a cusp, and the spans that lead up to it.
//!
//! The constants here are heuristics for the size of the mesh and the shape of its curved elements.

use super::Span;
use crate::{
    geometry::{Anchored, Domain, Param, plane::length},
    runtime::error::Result,
};

/// The largest thickness of a tip over its length. Term j of a solution's series there is about j! times the jth power of this over π.
const SLENDERNESS: f64 = 0.08;
/// The largest [`Span::bend`] of its edges.
const MAX_BEND: f64 = 0.1;
/// Its edges take at most this share of their sides, and this share of the way to any other corner.
const SHARE_OF_SIDE: f64 = 0.25;
const SHARE_OF_CLEARANCE: f64 = 0.4;
const MAX_HALVINGS: i32 = 40;

/// The widths of the leaving and the arriving edge of the tip at a corner, in the parameters of their sides.
pub fn tip_widths(domain: &Domain, corner: usize, is_rough: impl Fn(Span) -> Result<bool>) -> Result<Option<[f64; 2]>> {
    let distance = |other: usize| length(domain.between(Anchored::corner(corner), Anchored::corner(other)));
    let others = (0..domain.sides.len()).map(distance).filter(|&distance| distance > 2.0 * domain.touching_distance());
    let (clearance, previous) = (others.fold(f64::INFINITY, f64::min), domain.sides[corner].previous);
    for width in (0..MAX_HALVINGS).map(|halvings| SHARE_OF_SIDE * 0.5_f64.powi(halvings)) {
        let end = domain.point(corner, Param::from_start(width));
        let (foot, reach) = (domain.foot_on(previous, end), length(end.offset));
        let spans = [
            Span { side: corner, from_end: false, distances: [0.0, width] },
            Span { side: previous, from_end: true, distances: [foot.at.distance, 0.0] },
        ];
        let slenderness = foot.height / reach;
        // What the edges have in common enters the Jacobian squared, and must not outweigh their difference.
        let is_flat = |span: &Span| {
            let bend = span.bend(domain);
            bend.re.max(bend.im) <= MAX_BEND && 2.0 * bend.im * (bend.re + bend.im) <= slenderness
        };
        let fits = foot.at.from_end && foot.at.distance <= SHARE_OF_SIDE && reach <= SHARE_OF_CLEARANCE * clearance;
        if fits
            && slenderness <= SLENDERNESS
            && spans.iter().all(is_flat)
            && !is_rough(spans[0])?
            && !is_rough(spans[1])?
        {
            return Ok(Some([width, foot.at.distance]));
        }
    }
    Ok(None)
}

/// Cuts half a side into its edge of a tip, and spans that at most double their distance from it.
pub fn graded(half: Span, width: f64) -> Vec<Span> {
    let count = (0.5 / width).log2().ceil() as i32;
    let stop = |k: i32| if k == count { 0.5 } else { width * (0.5 / width).powf(f64::from(k) / f64::from(count)) };
    let outwards = [[0.0, width]].into_iter().chain((0..count).map(|k| [stop(k), stop(k + 1)]));
    let spans = outwards.map(|distances| Span { distances, ..half });
    if half.from_end { spans.rev().map(Span::reversed).collect() } else { spans.collect() }
}
