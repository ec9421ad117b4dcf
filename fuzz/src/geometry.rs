//! Cells that are mostly valid: star-shaped loops with edges of every kind, placed anywhere, with some numbers spoilt.

use std::f64::consts::{PI, TAU};

use crate::{
    abi::*,
    callbacks::{CURVE, Script, or_null},
    caller::{Caller, call},
    holes, settings, touching,
};

const MOST_EDGES_SOLVED: usize = 300;

pub type Point = [f64; 2];

/// Maps the unit disc, in which cells are drawn, to where they are.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    centre: Point,
    scale: Point,
}

impl Default for Placement {
    fn default() -> Self {
        Self { centre: [0.0; 2], scale: [1.0; 2] }
    }
}

impl Placement {
    fn choose(s: &mut Caller) -> Self {
        let size = if s.rarely(4) { s.one_of(&[1e-12, 1e-3, 1e3, 1e12, 1e-45, 1e40]) } else { 1.0 };
        let height = if s.rarely(16) { s.one_of(&[0.1, 1e-2, 1e-5]) } else { 1.0 };
        let distance = if s.rarely(8) { s.one_of(&[3.0, 1e4, 1e9, 1e15]) } else { 0.0 };
        Self { centre: [size * distance, -size * distance], scale: [size, size * height] }
    }

    pub fn size(&self) -> f64 {
        self.scale[0]
    }

    pub fn apply(&self, point: Point) -> Point {
        [0, 1].map(|k| self.centre[k] + self.scale[k] * point[k])
    }

    pub fn undo(&self, point: Point) -> Point {
        [0, 1].map(|k| (point[k] - self.centre[k]) / self.scale[k])
    }
}

pub fn point(s: &mut Caller, reach: f64) -> Point {
    let point = [s.real(-reach, reach), s.real(-reach, reach)];
    s.placement.apply(point)
}

fn vertices(s: &mut Caller, size: f64) -> Vec<Point> {
    let (n, turn) = (3 + s.below(5), s.one_of(&[TAU, -TAU]));
    let (roughness, is_on_grid) = (s.one_of(&[0.0, 0.1, 0.1, 0.5]), s.rarely(8));
    let mut points = Vec::new();
    for k in 0..n {
        let angle = turn * (k as f64 + s.between(-roughness, roughness)) / n as f64;
        let radius = 1.0 + s.real(-roughness, roughness);
        let snap = |value: f64| if is_on_grid { (2.0 * value).round() / 2.0 } else { value };
        points.push([angle.cos(), angle.sin()].map(|value| size * snap(radius * value)));
    }
    if s.rarely(8) {
        let (a, b, t) = (points[0], points[1], 0.5f64.powi(s.below(56) as i32));
        points.insert(1, [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]) * s.one_of(&[1.0, 0.5])]);
    }
    if s.rarely(16) {
        let place = s.below(points.len() + 1);
        points.insert(place, points[place % points.len()]);
    }
    points.into_iter().map(|point| s.placement.apply(point)).collect()
}

/// Points from `a` to `b`, of which the inner ones stray from the chord. One may repeat its neighbour.
fn control_points(s: &mut Caller, n: usize, [a, b]: [Point; 2]) -> (i32, *const f64) {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let mut xy = a.to_vec();
    for k in 1..n - 1 {
        let (t, height) = (k as f64 / (n - 1) as f64, s.real(-0.1, 0.15));
        xy.extend([a[0] + t * dx + height * dy, a[1] + t * dy - height * dx]);
    }
    xy.extend(b);
    if n > 2 && s.rarely(4) {
        let (inner, side) = (1 + s.below(n - 2), s.below(2));
        let neighbour = inner + 2 * side - 1;
        xy.copy_within(2 * neighbour..2 * neighbour + 2, 2 * inner);
    }
    (s.declared(n), s.input(xy))
}

fn add_nurbs(s: &mut Caller, ends: [Point; 2]) {
    let (degree, spans) = (1 + s.below(3), 1 + s.below(2));
    let n = degree + spans;
    let (count, xy) = control_points(s, n, ends);
    let weights = (0..n).map(|_| s.real(0.5, 1.5)).collect();
    // Some programs leave out the first and the last knot.
    let omitted = usize::from(s.rarely(4));
    let knots = (omitted..=n + degree - omitted)
        .map(|k| s.spoil(k.saturating_sub(degree).min(spans) as f64 / spans as f64))
        .collect();
    let (weights, knots, nknots) = (s.input(weights), s.input(knots), s.declared(n + degree + 1 - 2 * omitted));
    let degree = s.integer(degree as i32..=degree as i32);
    call!(s, cq_add_nurbs(degree, count, xy, weights, nknots, knots, s.spoil(0.0), s.spoil(1.0)));
}

fn add_curve_through(s: &mut Caller, order: usize, ends: [Point; 2]) {
    let (n, xy) = control_points(s, order, ends);
    match s.below(3) {
        0 => call!(s, cq_add_curve_through(n, xy)),
        1 => call!(s, cq_add_curve_through_lobatto(n, xy)),
        _ => {
            let step = s.one_of(&[1.0, -0.25, 1e-200, 1e200]);
            let t = (0..order).map(|k| step * (k as f64 + s.real(-0.3, 0.3))).collect();
            call!(s, cq_add_curve_through_at(n, xy, s.input(t)));
        }
    }
}

pub fn add_edge(s: &mut Caller, ends: [Point; 2]) {
    let [[x0, y0], [x1, y1]] = ends;
    let order = 2 + s.below(3);
    match s.below(16) {
        0..=8 => call!(s, cq_add_line(x0, y0, s.spoil(x1), y1)),
        9 => call!(s, cq_add_arc(x0, y0, x1, y1, s.real(-1.0, 1.0))),
        10 => call!(s, cq_add_arc(x0, y0, x1, y1, s.one_of(&[0.5, 1e-9, -1e-17, PI, -PI, PI / 2.0, 6.2]))),
        11 => {
            let (a, rotation) = ((x1 - x0).hypot(y1 - y0) / 2.0, (y0 - y1).atan2(x0 - x1));
            let (xc, yc, b) = ((x0 + x1) / 2.0, (y0 + y1) / 2.0, a * s.real(0.2, 1.0));
            call!(s, cq_add_elliptic_arc(xc, yc, a, b, rotation, s.spoil(0.0), s.spoil(PI)));
        }
        12 => {
            let (n, xy) = control_points(s, order, ends);
            call!(s, cq_add_bezier(n, xy));
        }
        13 => add_curve_through(s, order, ends),
        14 => add_nurbs(s, ends),
        _ => {
            let mut script = Script::new(s);
            script.ends = ends;
            call!(s, cq_add_curve(or_null(s, CURVE), script.context(), s.spoil(0.0), s.spoil(1.0)));
        }
    }
}

fn add_loop(s: &mut Caller, size: f64) {
    let ([xc, yc], [a, b]) = (point(s, 0.2), s.placement.scale.map(|scale| scale * size));
    match s.below(8) {
        6 => call!(s, cq_add_circle(xc, yc, s.spoil(b))),
        7 => call!(s, cq_add_ellipse(xc, yc, s.spoil(a), b * s.real(0.3, 1.0), s.real(-1.0, 1.0))),
        _ => {
            let points = vertices(s, size);
            let gap = if s.rarely(8) { a * s.one_of(&[1e-6, 1e-13, 1e-3]) } else { 0.0 };
            for (k, &start) in points.iter().enumerate() {
                add_edge(s, [start, points[(k + 1) % points.len()].map(|coordinate| coordinate + gap)]);
            }
        }
    }
}

pub fn describe(s: &mut Caller) {
    s.placement = Placement::choose(s);
    if s.rarely(4) {
        settings::repair(s);
    }
    if s.rarely(4) {
        touching::describe(s);
    } else if s.rarely(16) {
        holes::describe(s);
    } else if s.below(2) == 0 {
        let points = vertices(s, 1.0);
        call!(s, cq_set_polygon(s.declared(points.len()), s.input(points.concat())));
    } else {
        call!(s, cq_cell_clear());
        add_loop(s, 1.0);
    }
    if s.rarely(8) {
        call!(s, cq_begin_hole());
        let size = s.one_of(&[0.2, 0.2, 0.45, 1e-6]);
        add_loop(s, size);
    }
}

/// A rough disc, up to the limit on edges and far past it. It gets one cheap question, and then gives way to another cell.
pub fn many_edges(s: &mut Caller) {
    let (n, roughness) = (s.one_of(&[40, 70, 130, 300, 1024, 1025, 200_000]), s.one_of(&[0.0, 0.5, 3.0]));
    let vertex = |k: usize| {
        let (angle, radius) = (TAU * k as f64 / n as f64, 1.0 + roughness * (k as f64).powi(2).sin() / n as f64);
        s.placement.apply([radius * angle.cos(), radius * angle.sin()])
    };
    let mut xy: Vec<_> = (0..n).flat_map(vertex).collect();
    xy[0] = s.spoil(xy[0]);
    call!(s, cq_set_polygon(s.declared(n), s.lend(xy)));
    // These keep their values even where the input is hostile, since the cell would take minutes without them.
    unsafe { (cq_set_degree(s.cell(), 1), cq_set_tolerance(s.cell(), 1e-2), cq_use_kress(s.cell(), 0, 0)) };
    if n <= MOST_EDGES_SOLVED {
        call!(s, cq_error_estimate(s.reals(1)));
    } else {
        call!(s, cq_num_dofs(s.integers(1)));
    }
    unsafe { cq_cell_clear(s.cell()) };
    describe(s);
}

/// A call out of order, or a question about the geometry.
pub fn disturb(s: &mut Caller) {
    let points = [point(s, 1.0), point(s, 1.0), point(s, 1.0)];
    match s.below(7) {
        0 => call!(s, cq_get_frame(s.reals(3))),
        1 => call!(s, cq_set_frame(points[0][0], points[0][1], s.placement.scale[0] * s.real(0.0, 3.0))),
        2 => call!(s, cq_arc_sweep(s.input(points.concat()), s.reals(1))),
        3 => {
            let (t, n) = (vec![0.0, s.real(0.0, 1.0), 1.0], s.declared(3));
            call!(s, cq_edge_points(s.integer(0..=3), n, s.input(t), s.pairs(n), s.pairs(n)));
        }
        4 => add_edge(s, [points[0], points[1]]),
        5 => call!(s, cq_begin_hole()),
        _ => call!(s, cq_cell_clear()),
    }
}
