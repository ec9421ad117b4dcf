//! Which cells are accepted, with what area, and how the others are refused.

use std::f64::consts::{PI, TAU};

use curvquad::{Cell, ErrorKind, Result, arc_sweep};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};

type Point = [f64; 2];

const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// Adds a loop of vertices, each with the sweep of the edge that leaves it.
fn add_loop(cell: &mut Cell, corners: &[(Point, f64)]) {
    for (k, &(start, sweep)) in corners.iter().enumerate() {
        cell.add_arc(start, corners[(k + 1) % corners.len()].0, sweep).unwrap();
    }
}

fn arcs(corners: &[(Point, f64)]) -> Cell {
    let mut cell = Cell::new();
    add_loop(&mut cell, corners);
    cell
}

fn polygon(vertices: &[Point]) -> Cell {
    let mut cell = Cell::new();
    cell.set_polygon(vertices).unwrap();
    cell
}

fn with_hole(mut cell: Cell, vertices: &[Point]) -> Cell {
    cell.begin_hole().unwrap();
    add_loop(&mut cell, &vertices.iter().map(|&vertex| (vertex, 0.0)).collect::<Vec<_>>());
    cell
}

fn with_disc(mut cell: Cell, centre: Point, radius: f64) -> Cell {
    cell.begin_hole().unwrap();
    cell.add_circle(centre, radius).unwrap();
    cell
}

fn disc(radius: f64) -> Cell {
    let mut cell = Cell::new();
    cell.add_circle([0.0, 0.0], radius).unwrap();
    cell
}

#[track_caller]
fn assert_area(mut cell: Cell, expected: f64) {
    let area = cell.frame().unwrap().1.powi(2);
    assert!((area / expected - 1.0).abs() < 1e-13, "the area is {area:e}, not {expected:e}");
}

#[track_caller]
fn assert_fails<T>(result: Result<T>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("the call must fail");
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[track_caller]
fn assert_refused(mut cell: Cell, kind: ErrorKind, words: &str) {
    assert_fails(cell.num_dofs(), kind, words);
}

/// The area between an arc and its chord of length one.
fn segment_area(sweep: f64) -> f64 {
    if sweep.abs() < 1e-7 { sweep / 12.0 } else { (sweep - sweep.sin()) / (8.0 * (0.5 * sweep).sin().powi(2)) }
}

#[test]
fn extreme_polygons_are_accepted() {
    for size in [1e-49, 1e-12, 1e12, 1e49] {
        assert_area(polygon(&SQUARE.map(|p| p.map(|x| x * size))), size * size);
    }
    assert_area(polygon(&SQUARE.map(|p| p.map(|x| x + 1e9))), 1.0);
    for short in [1e-13, 1e-17] {
        assert_area(polygon(&[[short, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, short]]), 1.0);
        assert_area(polygon(&[[short, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, short], [short, short]]), 1.0);
    }
    for thin in [0.5_f64.powi(17), 0.5_f64.powi(40)] {
        assert_area(polygon(&[[0.0, 0.0], [1.0, 1.0], [1.0, 1.0 + thin], [0.0, thin]]), thin);
    }
    let needle = 0.001_f64.to_radians();
    assert_area(polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, needle]]), 0.5 * needle);
    let notch = [[0.0, 0.0], [1.0, needle], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 0.0]];
    assert_area(polygon(&notch), 4.0 - 0.5 * needle);
    assert_area(polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.5, 1e-12], [0.0, 1.0]]), 0.5 + 0.5e-12);
}

#[test]
fn extreme_arcs_are_accepted() {
    for sweep in [1e-9, 1.0, PI, 359_f64.to_radians()] {
        assert_area(arcs(&[([0.0, 0.0], sweep), ([0.6, 0.8], 0.0)]), segment_area(sweep));
        assert_area(arcs(&[([0.0, 0.0], -sweep), ([0.6, 0.8], -sweep)]), 2.0 * segment_area(sweep));
    }
    let crescent = arcs(&[([0.0, 0.0], 3.0), ([1.0, 0.0], -2.99)]);
    assert_area(crescent, segment_area(3.0) - segment_area(2.99));
    let stadium = arcs(&[([0.0, 0.0], 0.0), ([2.0, 0.0], PI), ([2.0, 1.0], 0.0), ([0.0, 1.0], PI)]);
    assert_area(stadium, 2.0 + PI / 4.0);
    assert_area(arcs(&[([0.0, 0.0], 1e-320), ([1.0, 0.0], 0.0), ([0.0, 1.0], 0.0)]), 0.5);
}

#[test]
fn holes_may_be_tiny_or_nearly_touch() {
    let radius = 0.5 - 1e-9;
    assert_area(with_disc(polygon(&SQUARE), [0.5, 0.5], radius), 1.0 - PI * radius * radius);
    assert_area(with_disc(polygon(&SQUARE), [0.3, 0.3], 1e-12), 1.0);
    assert_area(with_disc(disc(1.0), [0.3, 0.4], radius), PI * (1.0 - radius * radius));
    let two = with_disc(with_disc(disc(1.0), [-0.25, 0.0], 0.25), [0.25 + 1e-9, 0.0], 0.25);
    assert_area(two, 0.875 * PI);
    assert_area(with_hole(polygon(&SQUARE), &[[0.5, 1e-9], [0.25, 0.5], [0.75, 0.5]]), 0.875 + 0.25e-9);
    assert!(with_disc(disc(1.0), [0.0, 0.0], 1.0 - 1e-9).num_dofs().is_ok());
}

#[test]
fn the_frame_is_at_the_centroid() {
    let (centre, _) = arcs(&[([1.0, 0.0], PI), ([-1.0, 0.0], 0.0)]).frame().unwrap();
    assert!(centre[0].abs() < 1e-15 && (centre[1] - 4.0 / (3.0 * PI)).abs() < 1e-15, "{centre:?}");
    let (centre, _) = with_disc(disc(1.0), [0.25, 0.0], 0.5).frame().unwrap();
    assert!((centre[0] + 1.0 / 12.0).abs() < 1e-15 && centre[1].abs() < 1e-15, "{centre:?}");
}

#[test]
fn only_a_gap_at_rounding_level_is_closed() {
    let with_gap = |gap: f64| {
        let mut cell = Cell::new();
        cell.add_line([0.0, 0.0], [1.0, 0.0]).unwrap();
        cell.add_line([1.0, 0.0], [0.0, 1.0]).unwrap();
        cell.add_line([0.0, 1.0], [gap, 0.0]).unwrap();
        cell
    };
    assert_area(with_gap(1e-15), 0.5);
    assert_refused(with_gap(1e-13), ErrorKind::OpenLoop, "edge 2 ends");
    let mut no_hole_begun = polygon(&SQUARE);
    no_hole_begun.add_circle([0.5, 0.5], 0.1).unwrap();
    assert_refused(no_hole_begun, ErrorKind::OpenLoop, "edge 4 is closed");
}

#[test]
fn repeated_vertices_are_refused() {
    assert_refused(polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [0.0, 1.0]]), ErrorKind::RepeatedVertex, "edge 1");
    let pinched = [[0.0, 0.0], [2.0, 0.0], [1.0, 1.0], [2.0, 2.0], [0.0, 2.0], [1.0, 1.0]];
    assert_refused(polygon(&pinched), ErrorKind::RepeatedVertex, "edges 2 and 5");
}

#[test]
fn crossings_are_refused() {
    let refused = |cell, words| assert_refused(cell, ErrorKind::CrossingEdges, words);
    refused(polygon(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]), "(5.000000e-1, 5.000000e-1), on edges 0 and 2");
    refused(polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.3, 0.0], [0.0, 1.0]]), "edges 0 and");
    refused(polygon(&[0.0, 2.0, 4.0, 1.0, 3.0].map(|k| [(k * TAU / 5.0).cos(), (k * TAU / 5.0).sin()])), "edges");
    refused(polygon(&[[1e-13, 0.0], [-1.0, 1e-13], [-1.0, -1.0], [0.0, -1.0], [0.0, 1e-13]]), "edges 0 and 3");
    let dented = |sweep: f64, height| {
        arcs(&[([0.0, 0.0], -sweep), ([1.0, 0.0], 0.0), ([1.0, height], 0.0), ([0.0, height], 0.0)])
    };
    refused(dented(2.0, 0.2), "edges 0 and 2");
    refused(dented(2.0, 0.5 * 0.5_f64.tan()), "edges 0 and 2");
    refused(dented(3.2, 2.0), "edges 0 and");
    assert!(dented(2.0, 0.5 * 0.5_f64.tan() + 1e-12).num_dofs().is_ok());

    let mut looped = Cell::new();
    looped.add_bezier(&[[0.0, 0.0], [2.0, 1.0], [-1.0, 1.0], [1.0, 0.0]]).unwrap();
    looped.add_line([1.0, 0.0], [0.0, 0.0]).unwrap();
    refused(looped, "on edge 0;");
}

#[test]
fn empty_loops_and_spikes_are_refused() {
    assert_refused(Cell::new(), ErrorKind::NoGeometry, "no edges");
    assert_refused(polygon(&[[0.1, 0.3], [0.2, 0.6], [0.7, 2.1]]), ErrorKind::ZeroArea, "edges 0 to 2");
    assert_refused(arcs(&[([0.0, 0.0], 0.0), ([1.0, 0.0], 0.0)]), ErrorKind::ZeroArea, "edges 0 to 1");
    let spiked = |tip| polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [tip, 0.5], [1.0, 0.5], [1.0, 1.0], [0.0, 1.0]]);
    assert_refused(spiked(1.5), ErrorKind::Cusp, "no width at (1.000000e0, 5.000000e-1), on edges 2 and 3");
    assert_area(spiked(0.5), 1.0);
    assert_area(arcs(&[([0.0, 0.0], 0.0), ([1.0, 0.0], 0.0), ([1.0, 1.0], -PI / 2.0)]), 1.0 - PI / 4.0);
}

#[test]
fn misplaced_holes_are_refused() {
    let refused = |cell, words| assert_refused(cell, ErrorKind::MisplacedHole, words);
    let holed = || with_disc(polygon(&SQUARE), [0.5, 0.5], 0.2);
    refused(with_disc(polygon(&SQUARE), [2.0, 0.5], 0.2), "edge 4 is outside");
    refused(with_disc(polygon(&SQUARE), [0.5, 0.5], 2.0), "edge 4 is outside");
    refused(with_disc(polygon(&SQUARE), [0.9, 0.5], 0.2), "edges 1 and 4");
    refused(with_disc(polygon(&SQUARE), [0.5, 0.7], 0.3), "edges 2 and 4");
    refused(with_disc(disc(1.0), [0.7, 0.0], 0.3), "edges 0 and 1");
    refused(with_disc(disc(1.0), [0.0, 0.0], 1.0), "edges 0 and 1");
    assert_area(with_hole(polygon(&SQUARE), &[[0.0, 0.0], [0.5, 0.2], [0.2, 0.5]]), 0.895);
    refused(with_hole(polygon(&SQUARE), &[[0.0, 0.0], [-0.5, -0.2], [-0.2, -0.5]]), "outer loop");
    refused(with_hole(polygon(&SQUARE), &[[0.2, 0.0], [0.5, 0.0], [0.2, 0.5]]), "runs along");
    refused(with_hole(polygon(&SQUARE), &[[0.0, 0.0], [0.6, 0.4], [1.0, 1.0], [0.4, 0.6]]), "falls apart");
    refused(with_disc(holed(), [0.7, 0.5], 0.1), "another hole");
    refused(with_disc(holed(), [0.5, 0.5], 0.1), "edge 5 is inside");
    refused(with_disc(holed(), [0.5, 0.5], 0.3), "edge 4 is inside");
    let mut unfinished = polygon(&SQUARE);
    unfinished.begin_hole().unwrap();
    assert_refused(unfinished, ErrorKind::InvalidArgument, "hole 0 has no edges");
}

#[test]
fn limits_are_enforced() {
    let refused = |cell, words| assert_refused(cell, ErrorKind::LimitExceeded, words);
    refused(polygon(&SQUARE.map(|p| p.map(|x| x * 1e-51))), "smaller than");
    refused(polygon(&SQUARE.map(|p| p.map(|x| x * 1e-310))), "smaller than");
    refused(polygon(&[[1e-19, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 1e-19]]), "edge 3");
    let round =
        |n: u32| (0..n).map(|k| TAU * f64::from(k) / f64::from(n)).map(|a| [a.cos(), a.sin()]).collect::<Vec<_>>();
    let mut cell = polygon(&round(1024));
    assert_fails(cell.add_line([0.0, 0.0], [1.0, 0.0]), ErrorKind::LimitExceeded, "1024");
    assert_fails(cell.set_polygon(&round(1025)), ErrorKind::LimitExceeded, "1025");
    assert_eq!(cell.num_dofs().unwrap(), 1024);
}

#[test]
fn a_failed_call_leaves_the_cell_as_it_was() {
    let mut cell = polygon(&SQUARE);
    assert_fails(cell.set_polygon(&[[0.0, 0.0], [1.0, f64::NAN], [0.0, 1.0]]), ErrorKind::NotFinite, "vertex 1");
    assert_fails(cell.set_polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1e51]]), ErrorKind::LimitExceeded, "vertex 2");
    assert_fails(cell.set_polygon(&SQUARE[..2]), ErrorKind::InvalidArgument, "at least 3");
    assert_fails(cell.add_line([0.0, f64::INFINITY], [0.0, 0.0]), ErrorKind::NotFinite, "edge 4: the start");
    assert_fails(cell.add_arc([0.0, 0.0], [1.0, 0.0], 90.0), ErrorKind::InvalidArgument, "radians");
    assert_fails(cell.add_circle([0.0, 0.0], -1.0), ErrorKind::InvalidArgument, "positive");
    assert_fails(cell.edge_point(4, 0.5), ErrorKind::InvalidArgument, "edge 4");
    assert_fails(cell.edge_point(0, 1.5), ErrorKind::InvalidArgument, "t is 1.5");
    assert_area(cell, 1.0);
}

#[test]
fn the_sweep_comes_from_three_points() {
    let on_circle = |angle: f64, radius: f64| [radius * (2.0 + angle.cos()), radius * (angle.sin() - 1.0)];
    for (sweep, radius) in [(0.1, 1.0), (3.0, 1e-200), (-6.0, 1e40)] {
        let [start, middle, end] = [1.0, 1.0 + 0.3 * sweep, 1.0 + sweep].map(|angle| on_circle(angle, radius));
        let found = arc_sweep(start, middle, end).unwrap();
        assert!((found - sweep).abs() < 1e-13, "{found}");
        assert_eq!(arc_sweep(end, middle, start).unwrap(), -found);
    }
    assert!((arc_sweep([0.0, 0.0], [0.5, -1e-12], [1.0, 0.0]).unwrap() / 8e-12 - 1.0).abs() < 1e-15);
    assert_eq!(arc_sweep([0.1, 0.3], [0.2, 0.6], [0.7, 2.1]).unwrap(), 0.0);
    assert_fails(arc_sweep([0.0, 0.0], [2.0, 0.0], [1.0, 0.0]), ErrorKind::InvalidArgument, "not between");
    assert_fails(arc_sweep([0.0, 0.0], [0.0, 0.0], [1.0, 0.0]), ErrorKind::RepeatedVertex, "coincide");
}

/// Whether two closed segments meet, in exact arithmetic.
fn segments_meet([a, b]: [[i64; 2]; 2], [c, d]: [[i64; 2]; 2]) -> bool {
    let side = |p: [i64; 2], q: [i64; 2], r: [i64; 2]| {
        ((q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])).signum()
    };
    let overlap = |k: usize| a[k].min(b[k]) <= c[k].max(d[k]) && c[k].min(d[k]) <= a[k].max(b[k]);
    overlap(0) && overlap(1) && side(a, b, c) * side(a, b, d) <= 0 && side(c, d, a) * side(c, d, b) <= 0
}

fn is_simple(vertices: &[[i64; 2]]) -> bool {
    let count = vertices.len();
    let edge = |k: usize| [vertices[k], vertices[(k + 1) % count]];
    (0..count).all(|j| (j + 2..count - usize::from(j == 0)).all(|k| !segments_meet(edge(j), edge(k))))
}

/// Whether a polygon is simple once its vertices have moved a little inwards, each by another amount.
fn shrinks_to_simple(vertices: &[[i64; 2]]) -> bool {
    let count = vertices.len();
    let vertex = |k: usize| Complex64::new(vertices[k % count][0] as f64, vertices[k % count][1] as f64);
    let area: f64 = (0..count).map(|k| (vertex(k).conj() * vertex(k + 1)).im).sum();
    let moved = |k: usize| {
        let [leaving, arriving] = [k + 1, k + count - 1].map(|other| vertex(other) - vertex(k));
        let angle = TAU - (-area.signum() * (arriving / leaving).arg()).rem_euclid(TAU);
        let step = Complex64::from_polar((100 + k) as f64 / (0.5 * angle.min(PI)).sin(), 0.5 * angle * area.signum());
        let point = 1e6 * vertex(k) + step * leaving / leaving.norm();
        [point.re as i64, point.im as i64]
    };
    area != 0.0
        && (0..count).all(|k| vertex(k) != vertex(k + 1))
        && is_simple(&(0..count).map(moved).collect::<Vec<_>>())
}

/// On a small grid, most polygons have collinear, touching or repeated parts.
#[test]
fn polygons_on_a_grid_are_accepted_exactly_when_they_shrink_to_simple_ones() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(4);
    let (mut simple, mut touching) = (0, 0);
    for _ in 0..20_000 {
        let count = random.random_range(4..8);
        let vertices: Vec<_> = (0..count).map(|_| [random.random_range(0..5), random.random_range(0..5)]).collect();
        let outcome = polygon(&vertices.iter().map(|p| p.map(|x| x as f64)).collect::<Vec<_>>()).num_dofs();
        assert_eq!(outcome.is_ok(), shrinks_to_simple(&vertices), "{vertices:?}: {outcome:?}");
        simple += usize::from(is_simple(&vertices));
        touching += usize::from(outcome.is_ok() && !is_simple(&vertices));
        assert!(outcome.is_ok() || !is_simple(&vertices), "{vertices:?}: {outcome:?}");
    }
    assert!(simple > 1000 && touching > 20, "{simple} and {touching}");
}
