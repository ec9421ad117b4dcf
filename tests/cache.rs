//! The cache of shapes: copies are found, and near misses never break the tolerance.

mod routine;
#[path = "../benches/shapes/mod.rs"]
mod shapes;

use curvquad::{Cell, CurvedTraces, EdgeDofs, Fallback, InteriorDofs, Method};
use num_complex::Complex64;
use routine::Routine;
use shapes::{Shape, distance, handle, matrices};

fn caching(degree: usize, tolerance: f64) -> Cell {
    let mut cell = handle(degree, tolerance);
    cell.set_cache_size(8 << 20);
    cell
}

fn pentagon() -> Shape {
    Shape::polygon(&[[0.0, 0.0], [1.0, 0.1], [1.3, 0.8], [0.6, 1.2], [-0.2, 0.7]])
}

fn bulged() -> Shape {
    Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 1.2], [1.1, 0.9, -0.7], [0.0, 1.0, 0.0]]])
}

fn is_cached(cell: &mut Cell, shape: &Shape) -> bool {
    shape.load(cell);
    cell.method().unwrap() == Method::Cached
}

/// Checks a cell against one that is solved afresh, and says whether it came from the cache.
fn check(cell: &mut Cell, fresh: &mut Cell) -> bool {
    assert!(cell.stiffness().unwrap().is_certified());
    let found = matrices(cell);
    let error = distance(&found, &matrices(fresh));
    let allowed = cell.error_estimate().unwrap() + fresh.error_estimate().unwrap();
    assert!(error <= allowed, "error {error:e}, estimates {allowed:e}, by {:?}", cell.method().unwrap());
    assert!(found.iter().all(|a| (0..a.rows()).all(|i| (0..i).all(|j| a[(i, j)] == a[(j, i)]))));
    cell.method().unwrap() == Method::Cached
}

/// How many of six copies come from the cache, under options that `configure` sets once each has its edges.
fn hits(shape: &Shape, degree: usize, tolerance: f64, configure: impl Fn(&mut Cell, usize)) -> usize {
    let (mut cell, mut fresh) = (caching(degree, tolerance), handle(degree, tolerance));
    let is_hit = |(k, copy): &(usize, Shape)| {
        let copy = if k % 3 == 2 { copy.reversed() } else { copy.clone() }.renumbered(k / 2);
        for cell in [&mut cell, &mut fresh] {
            copy.load(cell);
            configure(cell, *k);
        }
        check(&mut cell, &mut fresh)
    };
    shape.copies().take(7).enumerate().filter(is_hit).count()
}

#[test]
fn the_cache_is_off_until_asked_for() {
    let mut cell = Cell::new();
    assert!(!is_cached(&mut cell, &pentagon()) && !is_cached(&mut cell, &pentagon()));
    cell.set_cache_size(1 << 20);
    assert!(!is_cached(&mut cell, &pentagon()) && is_cached(&mut cell, &pentagon()));
    cell.set_cache_size(0);
    assert!(!is_cached(&mut cell, &pentagon()));
}

#[test]
fn copies_are_found_in_any_position_and_order() {
    let triangular_hole = Shape::with_arcs(&[
        &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]],
        &[[0.4, 0.4, 0.0], [0.6, 0.4, 0.0], [0.5, 0.6, 0.0]],
    ]);
    let disc = Shape::with_arcs(&[&[[1.0, 0.0, std::f64::consts::PI], [-1.0, 0.0, std::f64::consts::PI]]]);
    for (k, shape) in [pentagon(), Shape::hexagon(), Shape::ell(), bulged(), disc, triangular_hole].iter().enumerate() {
        for degree in [1, 2] {
            assert_eq!(hits(shape, degree, 1e-10, |_, _| ()), 6, "shape {k}, degree {degree}");
        }
    }
}

#[test]
fn bubbles_turn_with_the_frame() {
    for (k, shape) in [pentagon(), Shape::hexagon(), Shape::square()].iter().enumerate() {
        for degree in [3, 4, 6, 8] {
            assert_eq!(hits(shape, degree, 1e-9, |_, _| ()), 6, "shape {k}, degree {degree}");
        }
    }
}

/// Whether a turned copy is served is the cache's choice. If it is, `check` holds it to its estimate.
#[test]
fn cancellation_among_bubbles_is_counted() {
    let long = Shape::polygon(&[[0.0, 0.0], [8.0, 0.0], [8.3, 0.6], [8.0, 1.0], [0.0, 1.1]]);
    for first_angle in [0.8, 0.3, 0.05] {
        let (mut cell, mut fresh) = (caching(5, 1e-8), handle(5, 1e-10));
        let [first, _, repeated, ..] = [first_angle, 0.0, 0.0, 1.1, 1.5].map(|angle| {
            let copy = long.moved(Complex64::cis(angle), Complex64::ZERO);
            [&mut cell, &mut fresh].into_iter().for_each(|cell| copy.load(cell));
            check(&mut cell, &mut fresh)
        });
        assert!(!first && repeated, "from the angle {first_angle}");
    }
}

#[test]
fn options_keep_their_meaning() {
    let reverse_an_edge = |cell: &mut Cell, k: usize| cell.set_edge_reversed(k % 4, true).unwrap();
    assert_eq!(hits(&bulged(), 3, 1e-8, reverse_an_edge), 6);
    let edge_moments = |cell: &mut Cell, k: usize| {
        cell.set_edge_dofs(EdgeDofs::Moments);
        reverse_an_edge(cell, k);
    };
    assert_eq!(hits(&bulged(), 3, 1e-8, edge_moments), 6);
    assert_eq!(hits(&bulged(), 2, 1e-8, |cell, _| cell.set_curved_traces(CurvedTraces::Parameter)), 6);
    for degree in [2, 3] {
        assert_eq!(hits(&pentagon(), degree, 1e-8, |cell, _| cell.set_interior_dofs(InteriorDofs::Moments)), 6);
    }
    let own_frame = |cell: &mut Cell, k: usize| {
        let ([x, y], scale) = cell.frame().unwrap();
        cell.set_frame([x + 0.02 * k as f64 * scale, y], scale * (1 + k) as f64).unwrap();
    };
    assert_eq!(hits(&pentagon(), 3, 1e-8, own_frame), 6);
}

#[test]
fn other_unknowns_on_the_same_shape_are_another_entry() {
    let kinds = [EdgeDofs::Values, EdgeDofs::Moments];
    assert_eq!(hits(&pentagon(), 2, 1e-10, |cell, k| cell.set_edge_dofs(kinds[k % 2])), 5);
}

#[test]
fn general_curves_are_compared_along_their_length() {
    let (mut cell, mut fresh) = (caching(1, 1e-8), Cell::new());
    let found = [(1.0, 0.3), (2.0, 0.3), (2.0, 0.3 + 1e-7)].map(|(scale, height)| {
        for cell in [&mut cell, &mut fresh] {
            let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.5, 1.0 + height], [0.0, 1.0]];
            let points = points.map(|[x, y]| [scale * x + scale, scale * y]);
            cell.clear();
            [&points[..2], &points[1..3], &points[2..], &[points[4], points[0]]]
                .into_iter()
                .for_each(|control| cell.add_bezier(control).unwrap());
        }
        check(&mut cell, &mut fresh)
    });
    assert_eq!(found, [false, true, false]);
}

#[test]
fn near_misses_keep_the_tolerance() {
    let short_edge = Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.999], [0.999, 1.0], [0.0, 1.0]]);
    let thin = Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.01], [0.5, 0.012], [0.0, 0.01]]);
    let neck = Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.5, 0.003], [0.0, 1.0]]);
    let sagging = Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.21, -1.5], [0.0, 0.21, 0.0]]]);
    // Each has its most delicate number changed: a vertex moves up, or a sweep grows.
    let cases =
        [(pentagon(), 3, false), (short_edge, 2, false), (thin, 3, false), (neck, 3, false), (sagging, 2, true)];
    for (case, (shape, corner, in_sweep)) in cases.into_iter().enumerate() {
        for degree in [1, 2] {
            let (mut cell, mut fresh) = (caching(degree, 1e-10), handle(degree, 1e-11));
            let found = [0.0, 1e-16, 1e-15, 1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9].map(|change| {
                let mut copy = shape.clone();
                match &mut copy.loops[0][corner] {
                    (_, sweep) if in_sweep => *sweep += change,
                    (vertex, _) => vertex.im += change,
                }
                let is_hit = is_cached(&mut cell, &copy);
                if is_hit {
                    copy.load(&mut fresh);
                    check(&mut cell, &mut fresh);
                }
                is_hit
            });
            assert!(found[1] && !found[7] && !found[8], "case {case}, degree {degree}: {found:?}");
        }
    }
}

#[test]
fn a_loose_entry_does_not_serve_a_tight_tolerance() {
    let mut cell = caching(1, 1e-4);
    is_cached(&mut cell, &Shape::ell());
    cell.set_tolerance(1e-10).unwrap();
    assert!(!is_cached(&mut cell, &Shape::ell()) && is_cached(&mut cell, &Shape::ell()));
    assert!(cell.error_estimate().unwrap() <= 1e-10);
}

#[test]
fn a_chosen_method_is_never_replaced() {
    let mut cell = caching(1, 1e-6);
    is_cached(&mut cell, &pentagon());
    cell.set_fallback(Fallback::Always);
    assert!(!is_cached(&mut cell, &pentagon()) && !is_cached(&mut cell, &pentagon()));
    cell.use_kress(16, 7).unwrap();
    assert!(!is_cached(&mut cell, &pentagon()) && !is_cached(&mut cell, &pentagon()));
}

#[test]
fn the_oldest_shapes_leave_a_full_cache() {
    let mut cell = handle(1, 1e-6);
    cell.set_cache_size(32 << 10);
    let shapes: Vec<_> = Shape::voronoi(60).filter(|shape| shape.loops[0].len() > 3).collect();
    assert!(shapes.iter().all(|shape| !is_cached(&mut cell, shape)));
    assert!(is_cached(&mut cell, &shapes[shapes.len() - 2]));
    assert!(!is_cached(&mut cell, &shapes[0]));
}

/// Compares the routines of some copies with those of a handle without a cache.
fn check_routines(shape: &Shape, degrees: [usize; 2], configure: impl Fn(&mut Cell, usize)) {
    let (mut cell, mut fresh) = (caching(degrees[0], 1e-9), handle(degrees[0], 1e-11));
    for (k, copy) in shape.copies().take(9).enumerate() {
        let copy = if k % 3 == 2 { copy.reversed() } else { copy }.renumbered(k / 2);
        let [kept, solved] = [&mut cell, &mut fresh].map(|cell| {
            copy.load(cell);
            configure(cell, k);
            Routine::new(cell, degrees[1])
        });
        let [of_forms, of_load] = kept.distance(&solved, &mut fresh);
        assert!(of_forms < 1e-7 && of_load < 1e-9, "{of_forms:e}, {of_load:e}: copy {k} at {degrees:?} of {shape:?}");
        for (form, _) in [&kept.forms[0], &kept.forms[2]] {
            assert!((0..form.rows()).all(|i| (0..i).all(|j| form[(i, j)] == form[(j, i)])));
        }
    }
}

/// tests/allocations.rs checks that such copies are not solved.
#[test]
fn forms_and_loads_of_copies_keep_the_tolerance() {
    let thin = Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.05], [0.5, 0.06], [0.0, 0.05]]);
    for shape in [pentagon(), Shape::hexagon(), Shape::ell(), bulged(), thin] {
        for degrees in [[1, 0], [1, 2], [2, 0], [2, 2], [3, 1]] {
            check_routines(&shape, degrees, |_, _| ());
        }
    }
    check_routines(&Shape::square_with_hole(), [1, 1], |_, _| ());
}

#[test]
fn options_keep_their_meaning_in_forms() {
    check_routines(&pentagon(), [3, 1], |cell, k| {
        cell.set_edge_dofs(EdgeDofs::Moments);
        cell.set_edge_reversed(k % 4, true).unwrap();
    });
    check_routines(&pentagon(), [2, 1], |cell, k| {
        cell.set_interior_dofs(InteriorDofs::Moments);
        cell.set_permutation(&(0..11).map(|i| (i + k) % 11).collect::<Vec<_>>()).unwrap();
    });
}

#[test]
fn forms_of_near_misses_keep_the_tolerance() {
    let (mut cell, mut fresh) = (caching(2, 1e-10), handle(2, 1e-11));
    for change in [0.0, 0.0, 0.0, 0.0, 1e-14, 1e-12, 1e-11, 1e-10, 1e-9, 1e-7] {
        let mut copy = pentagon();
        copy.loops[0][3].0.im += change;
        let [kept, solved] = [&mut cell, &mut fresh].map(|cell| {
            copy.load(cell);
            Routine::new(cell, 1)
        });
        let [of_forms, of_load] = kept.distance(&solved, &mut fresh);
        assert!(of_forms < 1e-8 && of_load < 1e-10, "{of_forms:e}, {of_load:e} for a change of {change:e}");
    }
}
