//! The first triangles: those of the polygon of chords, without the tips of cusps.
//!
//! Where the boundary touches itself that polygon is not simple. Its vertices are moved a little into the cell, and the
//! triangles found there are put back. All later steps follow the triangles' neighbours, so they never see across a crack.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{
    front::triangulate,
    predicates::twice_area,
    subdivision::{Piece, separate, successors},
};
use crate::geometry::{Domain, ExtendedPoint, plane::length};

/// How far a side is moved, in touching distances. Chosen to part any two that were taken to touch.
const OPENING: f64 = 8.0;
/// A vertex of a tiny edge moves by no more than this share of it. Chosen.
const SHARE_OF_PIECE: f64 = 0.125;
/// The most times that curved faces are halved. Each makes their chords four times as close to them.
const MAX_HALVINGS: usize = 4;

pub struct Polygon {
    /// Each starts at a vertex. Those that leave a cusp come last.
    pub pieces: Vec<Piece>,
    pub successors: Vec<usize>,
    /// The number of the others, whose starts are the vertices of the triangles.
    pub count: usize,
    pub triangles: Vec<[usize; 3]>,
}

impl Polygon {
    /// From pieces in the order of the sides. Gives nothing if the chords cannot be filled.
    pub fn new(domain: &Domain, mut pieces: Vec<Piece>) -> Option<Self> {
        // Faces that are cut alike have the same chords, and need no more than to be parted.
        if let Some(polygon) = Self::fill(domain, &pieces, false) {
            return Some(polygon);
        }
        for _ in (0..=MAX_HALVINGS).filter(|_| domain.has_two_faces()) {
            if let Some(polygon) = Self::fill(domain, &pieces, true) {
                return Some(polygon);
            }
            let parts = |piece: &Piece| match piece.is_face && piece.span.is_divisible() {
                true => piece.span.halves().map(|span| Piece { span, ..*piece }).to_vec(),
                false => vec![*piece],
            };
            // The finer chords may come near pieces that were no faces before.
            pieces = separate(domain, pieces.iter().flat_map(parts).collect())?;
        }
        None
    }

    fn fill(domain: &Domain, pieces: &[Piece], clears_curves: bool) -> Option<Self> {
        let leaves_cusp = |k: usize| pieces[k].span.is_tip(domain) && !pieces[k].span.from_end;
        let mut order: Vec<_> = (0..pieces.len()).collect();
        order.sort_by_key(|&k| leaves_cusp(k));
        let (count, mut places) = (order.partition_point(|&k| !leaves_cusp(k)), vec![0; pieces.len()]);
        order.iter().enumerate().for_each(|(place, &k)| places[k] = place);
        let following = successors(domain, pieces);
        let successors: Vec<_> = order.iter().map(|&k| places[following[k]]).collect();
        let pieces: Vec<_> = order.iter().map(|&k| pieces[k]).collect();

        let past_tips: Vec<_> =
            successors[..count].iter().map(|&k| if k < count { k } else { successors[k] }).collect();
        let points: Vec<_> = pieces[..count].iter().map(|piece| piece.span.point(domain, 0.0)).collect();
        let mut moved = points.clone();
        for (before, &k) in successors.iter().enumerate().filter(|&(_, &k)| k < count && domain.has_two_faces()) {
            moved[k] = points[k] + inwards(domain, [pieces[before], pieces[k]], clears_curves);
        }
        let triangles = triangulate(&moved, &past_tips, |[a, b, c]| twice_area(points[a], points[b], points[c]) > 0.0)?;
        // With Euler's count their angles add up to the polygon's, so none lies on another.
        let is_sound = triangles.len() + 4 == count + 2 * domain.loops.len();
        is_sound.then_some(Self { pieces, successors, count, triangles })
    }
}

/// The move of the vertex between two pieces. With `clears_curves`, the chords of a face then lie inside the cell.
fn inwards(domain: &Domain, pieces: [Piece; 2], clears_curves: bool) -> ExtendedPoint {
    let (span, tangent) = (pieces[1].span, pieces[1].span.tangent(domain, 0.0));
    let side = &domain.sides[span.side];
    let is_corner = span.distances[0] == 0.0 && !side.smooth_start;
    let angle = if is_corner { side.angle } else { PI };
    let shortest = pieces.iter().map(|piece| length(piece.span.tangent(domain, 0.5))).fold(f64::INFINITY, f64::min);
    let mut step = (OPENING * domain.touching_distance() / (0.5 * angle.min(PI)).sin()).min(SHARE_OF_PIECE * shortest);
    for face in pieces.iter().filter(|piece| piece.is_face && clears_curves && !is_corner) {
        step = step.max(face.span.bend(domain).im * length(face.span.tangent(domain, 0.5)));
    }
    (tangent * Complex64::from_polar(step / length(tangent), 0.5 * angle)).into()
}
