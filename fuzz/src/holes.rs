//! Plates with holes that come near a curved wall and near each other.

use std::f64::consts::{PI, TAU};

use crate::{
    abi::*,
    caller::{Caller, call},
    geometry::{self, Point},
    queries,
};

/// Of the plate.
const RADIUS: f64 = 0.9;

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

/// A loop with its vertices on a circle: a polygon, or with `share` 1 the circle itself.
fn add_loop(s: &mut Caller, (centre, radius): (Point, f64), edges: usize, share: f64) {
    let first = s.between(-PI, PI);
    let vertex = |k: usize| {
        let [x, y] = polar(radius, first + TAU * (k % edges) as f64 / edges as f64);
        [centre[0] + x, centre[1] + y]
    };
    for k in 0..edges {
        let [[x0, y0], [x1, y1]] = [k, k + 1].map(|k| s.placement.apply(vertex(k)));
        call!(s, cq_add_arc(x0, y0, x1, y1, share * TAU / edges as f64));
    }
}

/// A disc with a ring of holes. Each leaves a share of its room free, down to rounding and below zero.
fn plate(s: &mut Caller, holes: usize, least_gap: i32) {
    call!(s, cq_cell_clear());
    let edges = 2 + s.below(3);
    add_loop(s, ([0.0; 2], RADIUS), edges, 1.0);
    let sine = (PI / holes.max(3) as f64).sin();
    let room = RADIUS * sine / (1.0 + sine);
    for hole in 0..holes {
        let gap = if s.rarely(holes + 1) { 0.5f64.powi(s.below(least_gap as usize) as i32) } else { 0.7 };
        let gap = gap * if s.rarely(64) { -1.0 } else { 1.0 };
        let (centre, (edges, share)) = (
            polar(RADIUS - room, TAU * hole as f64 / holes as f64),
            s.one_of(&[(2, 1.0), (2, 1.0), (3, 0.0), (4, 0.5)]),
        );
        call!(s, cq_begin_hole());
        add_loop(s, (centre, room * (1.0 - gap).max(1e-6)), edges, share);
    }
}

pub fn describe(s: &mut Caller) {
    let holes = 1 + s.below(2);
    plate(s, holes, 56);
}

/// Enough for the loops to be fitted apart. They get a few cheap questions, and then give way to another cell.
pub fn many(s: &mut Caller) {
    let (holes, degree, tolerance) = (s.one_of(&[9, 16, 30]), s.one_of(&[1, 2, 3]), s.one_of(&[1e-2, 1e-4]));
    plate(s, holes, 6);
    // These keep their values even where the input is hostile, since the cell would take minutes without them.
    unsafe {
        cq_set_degree(s.cell(), degree);
        cq_set_tolerance(s.cell(), tolerance);
        cq_set_point_accuracy(s.cell(), 1e-2);
        cq_use_kress(s.cell(), 0, 0);
        cq_set_fallback(s.cell(), CQ_FALLBACK_NEVER);
    }
    queries::matrices(s);
    s.one_of(&[queries::matrices, queries::points, queries::forms])(s);
    unsafe { (cq_cell_clear(s.cell()), cq_set_fallback(s.cell(), CQ_FALLBACK_AUTOMATIC)) };
    geometry::describe(s);
}
