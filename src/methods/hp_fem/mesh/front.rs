//! The constrained Delaunay triangulation of a polygon with holes, by an advancing front.
//!
//! It works on extended coordinates: rounded ones can turn a sharp corner at a tiny edge inside out.

use super::predicates::{Bounds, cotangent, twice_area};
use crate::geometry::ExtendedPoint;

/// A directed edge with untriangulated ground on its left.
struct Open {
    ends: [usize; 2],
    bounds: Bounds,
}

/// Counter-clockwise triangles that fill the loops in which `successors[k]` follows point k; nothing if these cross.
/// Only those that are allowed are taken.
pub fn triangulate(
    points: &[ExtendedPoint],
    successors: &[usize],
    is_allowed: impl Fn([usize; 3]) -> bool,
) -> Option<Vec<[usize; 3]>> {
    let open = |a: usize, b: usize| Open { ends: [a, b], bounds: Bounds::around(&[points[a], points[b]], 0.0) };
    let mut front: Vec<_> = successors.iter().enumerate().map(|(a, &b)| open(a, b)).collect();
    let (mut triangles, mut candidates) = (Vec::new(), Vec::new());
    while let Some(Open { ends: [a, b], .. }) = front.pop() {
        candidates.clear();
        let rate = |edge: &Open| Some((cotangent(points[a], points[b], points[edge.ends[0]])?, edge.ends[0]));
        candidates.extend(front.iter().filter_map(rate));
        let is_free = |candidate: &&(f64, usize)| {
            is_allowed([a, b, candidate.1]) && is_empty(points, [a, b, candidate.1], &front)
        };
        let c = match candidates.iter().min_by(|x, y| x.0.total_cmp(&y.0)).filter(is_free) {
            Some(widest) => widest.1,
            None => {
                candidates.sort_unstable_by(|x, y| x.0.total_cmp(&y.0));
                candidates.iter().find(is_free)?.1
            }
        };
        for [from, to] in [[b, c], [c, a]] {
            match front.iter().rposition(|edge| edge.ends == [from, to]) {
                Some(closed) => drop(front.swap_remove(closed)),
                None => front.push(open(to, from)),
            }
        }
        triangles.push([a, b, c]);
        if triangles.len() > 2 * points.len() {
            return None;
        }
    }
    Some(triangles)
}

/// Whether no edge of the front enters the triangle.
fn is_empty(points: &[ExtendedPoint], [a, b, c]: [usize; 3], front: &[Open]) -> bool {
    let bounds = Bounds::around(&[points[a], points[b], points[c]], 0.0);
    let area = |u: usize, v: usize, w: usize| twice_area(points[u], points[v], points[w]);
    let enters = |[p, q]: [usize; 2]| {
        let crosses = |u: usize, v: usize| {
            ![u, v].contains(&p)
                && ![u, v].contains(&q)
                && area(u, v, p) * area(u, v, q) < 0.0
                && area(p, q, u) * area(p, q, v) < 0.0
        };
        let is_inside = ![a, b, c].contains(&p) && area(a, b, p) >= 0.0 && area(b, c, p) >= 0.0 && area(c, a, p) >= 0.0;
        is_inside || crosses(b, c) || crosses(c, a)
    };
    !front.iter().any(|edge| bounds.meets(&edge.bounds) && enters(edge.ends))
}
