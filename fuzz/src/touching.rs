//! Cells whose boundary touches itself, and their near misses.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::{
    abi::*,
    caller::{Caller, call},
    geometry::{Point, add_edge},
};

/// Each vertex, with the sweep of the edge that leaves it.
type Loop = Vec<(Point, f64)>;

const MOUTH: Point = [-0.8, 0.0];
const SQUARE: [Point; 5] = [MOUTH, [-0.8, -0.8], [0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];

fn lines(points: &[Point]) -> Loop {
    points.iter().map(|&point| (point, 0.0)).collect()
}

fn loops(s: &mut Caller) -> Vec<Loop> {
    let ([x, y], sweep) = ([s.real(-0.6, 0.6), s.real(-0.3, 0.3)], s.one_of(&[0.0, 0.0, 0.4, -1e-9]));
    let (square, [above, below]) = (lines(&SQUARE), [[x, y + 0.2], [x, y - 0.2]]);
    let with_detour = |detour: Loop| vec![[square.clone(), detour].concat()];
    match s.below(9) {
        0 => with_detour(vec![(MOUTH, sweep), ([x, y], -sweep)]),
        1 => with_detour(lines(&[MOUTH, [x, y], above, [x, y], below, [x, y]])),
        2 => with_detour(lines(&[MOUTH, [x - 0.1, y], above, below, [x - 0.1, y]])),
        3 => with_detour(lines(&[MOUTH, above, below])),
        4 => vec![square, lines(&[s.one_of(&[MOUTH, [-0.8, 0.3], [0.8, 0.8]]), above, below])],
        5 => vec![square, vec![(MOUTH, PI), ([x, 0.0], PI)]],
        6 => vec![square, vec![(above, sweep), (below, -sweep)]],
        7 => vec![vec![([-0.5, -0.5], 0.0), ([0.5, -0.5], sweep), ([0.5, 0.5], -FRAC_PI_2)]],
        _ => vec![[[0.8, 0.0], [0.0, 0.8], [-0.8, 0.0], [0.0, -0.8]].map(|point| (point, -FRAC_PI_2)).to_vec()],
    }
}

pub fn describe(s: &mut Caller) {
    call!(s, cq_cell_clear());
    let turn = if s.rarely(2) { s.between(-PI, PI) } else { 0.0 };
    for (index, mut edges) in loops(s).into_iter().enumerate() {
        if index > 0 {
            call!(s, cq_begin_hole());
        }
        if s.rarely(4) {
            let (place, miss) = (s.below(edges.len()), s.one_of(&[1.0, -1.0]) * 0.5f64.powi(s.below(56) as i32));
            edges[place].0[1] += miss;
        }
        let (sin, cos) = turn.sin_cos();
        edges
            .iter_mut()
            .for_each(|([x, y], _)| [*x, *y] = s.placement.apply([cos * *x - sin * *y, sin * *x + cos * *y]));
        for (k, &([x0, y0], sweep)) in edges.iter().enumerate() {
            let [x1, y1] = edges[(k + 1) % edges.len()].0;
            if s.rarely(16) {
                add_edge(s, [[x0, y0], [x1, y1]]);
            } else {
                call!(s, cq_add_arc(x0, y0, x1, y1, s.spoil(sweep)));
            }
        }
    }
}
