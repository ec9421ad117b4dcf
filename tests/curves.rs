//! Each kind of curved edge: its area, the patch test, its neighbour, and its refusals.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use curvquad::{Cell, CurvedTraces, DofKind, ErrorKind, Result};

type Point = [f64; 2];
/// Adds a curve, forwards or in reverse.
type AddCurve = Box<dyn Fn(&mut Cell, bool) -> Result<()>>;

fn directed<T: Copy>(items: &[T], reversed: bool) -> Vec<T> {
    if reversed { items.iter().rev().copied().collect() } else { items.to_vec() }
}

fn swapped([from, to]: [f64; 2], reversed: bool) -> [f64; 2] {
    if reversed { [to, from] } else { [from, to] }
}

fn bezier(points: Vec<Point>) -> AddCurve {
    Box::new(move |cell, reversed| cell.add_bezier(&directed(&points, reversed)))
}

fn through(nodes: Vec<Point>) -> AddCurve {
    Box::new(move |cell, reversed| cell.add_curve_through(&directed(&nodes, reversed)))
}

fn nurbs(degree: usize, points: Vec<Point>, weights: Option<Vec<f64>>, knots: Vec<f64>, range: [f64; 2]) -> AddCurve {
    Box::new(move |cell, reversed| {
        cell.add_nurbs(degree, &points, weights.as_deref(), &knots, swapped(range, reversed))
    })
}

fn callback(range: [f64; 2], curve: impl Fn(f64) -> (Point, Point) + 'static) -> AddCurve {
    Box::new(move |cell, reversed| cell.add_curve(swapped(range, reversed), &curve))
}

/// Curves from (0, 0) to (1, 0) with heights in proportion to `h`, each with the integral of y dx.
fn open_curves(h: f64) -> Vec<(&'static str, AddCurve, f64)> {
    let graph = |steps: u32, f: fn(f64) -> f64| {
        (0..=steps).map(|k| f64::from(k) / f64::from(steps)).map(|x| [x, h * f(x)]).collect::<Vec<_>>()
    };
    let elliptic: AddCurve = Box::new(move |cell, reversed| {
        let angles = swapped([0.75 * PI, 0.25 * PI], reversed);
        cell.add_elliptic_arc([0.5, -h * FRAC_1_SQRT_2], [FRAC_1_SQRT_2, h], 0.0, angles)
    });
    let (tent, weights) = (vec![[0.0, 0.0], [0.5, h], [1.0, 0.0]], Some(vec![1.0, FRAC_1_SQRT_2, 1.0]));
    let spline = vec![[0.0, 0.0], [0.25, h], [0.75, -0.5 * h], [1.0, 0.0]];
    let long_parabola = vec![[-1.0, -2.0 * h], [0.5, 2.5 * h], [2.0, -2.0 * h]];
    let one_span = vec![0.0, 0.0, 0.0, 3.0, 3.0, 3.0];
    let kinked = move |t: f64| {
        if t < 0.3 { ([t, h * t / 0.3], [1.0, h / 0.3]) } else { ([t, h * (1.0 - t) / 0.7], [1.0, -h / 0.7]) }
    };
    vec![
        ("elliptic arc", elliptic, h * FRAC_1_SQRT_2 * (PI / 4.0 - 0.5)),
        ("parabola", bezier(vec![[0.0, 0.0], [0.3, h], [1.0, 0.0]]), h / 3.0),
        ("odd cubic", bezier(vec![[0.0, 0.0], [0.25, h], [0.75, -h], [1.0, 0.0]]), 0.0),
        ("second order", through(graph(2, |x| x * (1.0 - x))), h / 6.0),
        ("third order", through(graph(3, |x| x * x * (1.0 - x))), h / 12.0),
        ("fifth order", through(graph(5, |x| x - x.powi(5))), h / 3.0),
        ("rational quadratic", nurbs(2, tent, weights, one_span.clone(), [0.0, 3.0]), h * (PI / 4.0 - 0.5)),
        ("part of a parabola", nurbs(2, long_parabola, None, one_span, [1.0, 2.0]), h / 6.0),
        ("spline", nurbs(2, spline, None, vec![0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0], [0.0, 1.0]), h / 6.0),
        ("sine", callback([0.0, PI], move |t| ([t / PI, h * t.sin()], [1.0 / PI, h * t.cos()])), 2.0 * h / PI),
        ("kink", callback([0.0, 1.0], kinked), h / 2.0),
    ]
}

/// Closed curves round the origin, each with its area.
fn closed_curves() -> Vec<(&'static str, AddCurve, f64)> {
    let square =
        [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]].map(|p| p.map(f64::from));
    let weights = (0..9).map(|k| if k % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }).collect();
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec();
    let egg = |t: f64| {
        let (radius, rate, (sin, cos)) = (1.0 + 0.2 * t.sin(), 0.2 * t.cos(), t.sin_cos());
        ([radius * cos, radius * sin], [rate * cos - radius * sin, rate * sin + radius * cos])
    };
    let ellipse = |semi_axes| -> AddCurve {
        Box::new(move |cell, reversed| cell.add_elliptic_arc([0.0, 0.0], semi_axes, 0.3, swapped([0.0, TAU], reversed)))
    };
    vec![
        ("circle", ellipse([1.0, 1.0]), PI),
        ("ellipse", ellipse([1.0, 0.6]), 0.6 * PI),
        ("NURBS circle", nurbs(2, square.to_vec(), Some(weights), knots, [0.0, 4.0]), PI),
        ("egg", callback([0.0, TAU], egg), 1.02 * PI),
        ("drop", bezier(vec![[-1.0, 0.0], [1.0, -2.0], [1.0, 2.0], [-1.0, 0.0]]), 1.2),
    ]
}

/// The cell above a curve or, with the curve reversed, its neighbour below. Edge 0 is the curve.
fn beside(curve: &AddCurve, below: bool) -> Cell {
    let mut cell = Cell::new();
    curve(&mut cell, below).unwrap();
    let path = if below { [[0, 0], [0, -1], [1, -1], [1, 0]] } else { [[1, 0], [1, 1], [0, 1], [0, 0]] };
    path.windows(2).for_each(|ends| cell.add_line(ends[0].map(f64::from), ends[1].map(f64::from)).unwrap());
    cell
}

fn inside(curve: &AddCurve, reversed: bool) -> Cell {
    let mut cell = Cell::new();
    curve(&mut cell, reversed).unwrap();
    cell
}

fn area_of(cell: &mut Cell) -> f64 {
    cell.frame().unwrap().1.powi(2)
}

fn inner_nodes(cell: &mut Cell, degree: usize) -> Vec<Point> {
    cell.set_degree(degree).unwrap();
    let dofs = cell.dofs().unwrap();
    dofs.iter().filter(|dof| dof.kind == DofKind::EdgeValue && dof.edge == Some(0)).map(|dof| dof.position).collect()
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[test]
fn areas_are_right_to_rounding() {
    for (name, curve, integral) in [0.3, 1e-6, 1e-12].into_iter().flat_map(open_curves) {
        assert!((area_of(&mut beside(&curve, false)) - (1.0 - integral)).abs() < 5e-15, "{name}");
        assert!((area_of(&mut beside(&curve, true)) - (1.0 + integral)).abs() < 5e-15, "{name}");
    }
    for (name, curve, area) in closed_curves() {
        assert!((area_of(&mut inside(&curve, false)) - area).abs() < 1e-14, "{name}");
        let mut holed = Cell::new();
        holed.add_circle([0.0, 0.0], 2.0).unwrap();
        holed.begin_hole().unwrap();
        curve(&mut holed, true).unwrap();
        assert!((area_of(&mut holed) - (4.0 * PI - area)).abs() < 2e-14, "{name}");
    }
    let waves = callback([0.0, 1.0], |t| ([t, 0.1 * (32.0 * PI * t).sin()], [1.0, 3.2 * PI * (32.0 * PI * t).cos()]));
    assert!((area_of(&mut beside(&waves, false)) - 1.0).abs() < 1e-14);
    for (centre, [a, b]) in [([0.0, 0.0], [1.0, 1e-5]), ([1e9, -1e9], [1.0, 0.5]), ([0.0, 0.0], [2e-40, 1e-40])] {
        let mut cell = Cell::new();
        cell.add_ellipse(centre, [a, b], 0.0).unwrap();
        assert!((area_of(&mut cell) / (PI * a * b) - 1.0).abs() < 1e-10, "{a} by {b}");
    }
}

#[test]
fn neighbours_agree_on_the_nodes() {
    let open = [0.3, 1e-6, 1e-12].into_iter().flat_map(open_curves);
    let open = open.map(|(name, curve, _)| (name, [false, true].map(|below| beside(&curve, below))));
    let closed = closed_curves().into_iter().map(|(name, curve, _)| (name, [false, true].map(|r| inside(&curve, r))));
    for (name, [mut cell, mut neighbour]) in open.chain(closed) {
        for degree in [1, 2, 5] {
            let (nodes, others) = (inner_nodes(&mut cell, degree), inner_nodes(&mut neighbour, degree));
            assert_eq!(nodes.len(), others.len(), "{name}");
            assert!(nodes.iter().zip(others.iter().rev()).all(|(&a, &b)| distance(a, b) < 1e-14), "{name}");
        }
    }
}

#[test]
fn nodes_stay_as_an_edge_flattens() {
    for ((name, curve, _), (_, flat, _)) in open_curves(1e-3).into_iter().zip(open_curves(1e-9)) {
        let [nodes, flat] = [curve, flat].map(|curve| inner_nodes(&mut beside(&curve, false), 2));
        assert_eq!(nodes.len(), flat.len(), "{name}");
        assert!(nodes.iter().zip(&flat).all(|(a, b)| (a[0] - b[0]).abs() < 1e-12), "{name}");
    }
}

#[test]
fn the_number_of_unknowns_follows_the_curve() {
    let count = |curve: AddCurve, degree| inner_nodes(&mut beside(&curve, false), degree).len() + 2;
    for m in 1..=8 {
        assert_eq!(count(through(vec![[0.0, 0.0], [0.25, 1e-16], [1.0, 0.0]]), m), m + 1);
        let jittered = (0..=10).map(|k| [f64::from(k) / 10.0, f64::from(k % 2) * 1e-15]).collect();
        assert_eq!(count(through(jittered), m), m + 1);
        assert_eq!(count(callback([0.0, 1.0], |t| ([t * t, 0.0], [2.0 * t, 0.0])), m), m + 1);
        assert_eq!(count(through(vec![[0.0, 0.0], [0.5, 1e-12], [1.0, 0.0]]), m), 2 * m + 1);
        assert_eq!(count(through(vec![[0.0, 0.0], [0.33, 1e-3], [0.67, 1e-3], [1.0, 0.0]]), m), 3 * m);
        let mut disc = Cell::new();
        disc.add_circle([1.0, 2.0], 3.0).unwrap();
        assert_eq!(inner_nodes(&mut disc, m).len(), 2 * m);
    }
}

#[test]
fn edges_can_be_evaluated() {
    let open = open_curves(0.3).into_iter().map(|(name, curve, _)| (name, curve));
    for (name, curve) in open.chain(closed_curves().into_iter().map(|(name, curve, _)| (name, curve))) {
        let [cell, neighbour] = [false, true].map(|reversed| inside(&curve, reversed));
        for t in [0.1, 0.45, 0.8] {
            let ((point, tangent), opposite) =
                (cell.edge_point(0, t).unwrap(), neighbour.edge_point(0, 1.0 - t).unwrap());
            assert!(distance(point, opposite.0) + distance(tangent, opposite.1.map(|x| -x)) < 1e-13, "{name}");
            let [before, after] = [t - 1e-6, t + 1e-6].map(|t| cell.edge_point(0, t).unwrap().0);
            assert!(distance(tangent, [0, 1].map(|k| (after[k] - before[k]) / 2e-6)) < 1e-8, "{name}");
        }
    }
    let nodes = [[0.0, 0.0], [0.3, 0.2], [0.7, 0.1], [1.0, 0.5]];
    assert!(distance(inside(&through(nodes.to_vec()), false).edge_point(0, 2.0 / 3.0).unwrap().0, nodes[2]) < 1e-15);
}

/// With u = x + 2y + (m − 1) xy, which is harmonic, the energy is an integral of a polynomial.
fn check_patch(name: &str, cell: &mut Cell, degree: usize, area: f64) {
    cell.set_degree(degree).unwrap();
    cell.set_tolerance(1e-8).unwrap();
    let twist = (degree - 1) as f64;
    let rule = cell.cubature(2).unwrap();
    let density = |[x, y]: Point| (1.0 + twist * y).powi(2) + (2.0 + twist * x).powi(2);
    let energy: f64 = rule.points.iter().zip(&rule.weights).map(|(&point, weight)| weight * density(point)).sum();
    let dofs = cell.dofs().unwrap();
    let on_boundary = |f: &dyn Fn(Point) -> f64| -> Vec<f64> {
        dofs.iter().map(|dof| if dof.edge.is_some() { f(dof.position) } else { 0.0 }).collect()
    };
    let (u, one) = (on_boundary(&|[x, y]| x + 2.0 * y + twist * x * y), on_boundary(&|_| 1.0));
    let form = |matrix: &curvquad::Matrix, v: &[f64]| -> f64 {
        (0..v.len()).map(|j| v[j] * matrix.col(j).iter().zip(v).map(|(a, v)| a * v).sum::<f64>()).sum()
    };
    let stiffness = cell.stiffness().unwrap().certified().unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!((form(stiffness, &u) / energy - 1.0).abs() < 1e-8, "{name}, degree {degree}");
    assert!((form(cell.mass().unwrap().certified().unwrap(), &one) / area - 1.0).abs() < 1e-8, "{name}");
}

#[test]
fn the_patch_test_holds_on_open_curves() {
    for (degree, h) in [(1, 0.3), (2, 0.2), (1, 1e-9)] {
        for (name, curve, integral) in open_curves(h) {
            check_patch(name, &mut beside(&curve, false), degree, 1.0 - integral);
        }
    }
}

#[test]
fn the_patch_test_holds_on_closed_curves() {
    for (name, curve, area) in closed_curves() {
        (1..=2).for_each(|degree| check_patch(name, &mut inside(&curve, degree == 2), degree, area));
    }
}

/// Curves from (0, 0) to (1, 0) whose speed is zero somewhere, each with the integral of y dx.
fn stalling_curves() -> Vec<(&'static str, AddCurve, f64)> {
    let (start, top, end) = ([0.0, 0.0], [0.5, 0.4], [1.0, 0.0]);
    let spline = |degree, points: &[Point], knots: &[i32]| {
        let knots: Vec<_> = knots.iter().copied().map(f64::from).collect();
        let range = [knots[0], knots[knots.len() - 1]];
        nurbs(degree, points.to_vec(), None, knots, range)
    };
    // A quadrant of an ellipse by the square of its parameter.
    let weights = vec![1.0, 1.0, (4.0 + 2.0 * FRAC_1_SQRT_2) / 6.0, FRAC_1_SQRT_2, 1.0];
    let squared = vec![start, start, top.map(|x| x * FRAC_1_SQRT_2 / (3.0 * weights[2])), top, end];
    let knots = [[0.0; 5], [1.0; 5]].concat();
    vec![
        ("doubled start", bezier(vec![start, start, top, end]), 0.12),
        ("doubled end", bezier(vec![start, top, end, end]), 0.12),
        ("doubled but for rounding", bezier(vec![start, [-1e-16, 1e-16], top, end]), 0.12),
        ("tripled start", bezier(vec![start, start, start, top, end]), 0.8 / 7.0),
        ("rational", nurbs(4, squared, Some(weights), knots, [0.0, 1.0]), 0.4 * (PI / 4.0 - 0.5)),
        ("corner at a knot", spline(2, &[start, top, top, end], &[0, 0, 0, 1, 2, 2, 2]), 0.2),
        ("still spans", spline(1, &[start, start, top, top, end, end], &[0, 0, 1, 2, 3, 4, 5, 5]), 0.2),
        ("callback", callback([0.0, 1.0], |t| ([t * t, t * t * (1.0 - t)], [2.0 * t, t * (2.0 - 3.0 * t)])), 0.1),
    ]
}

#[test]
fn control_points_may_coincide() {
    for (name, curve, integral) in stalling_curves() {
        let [mut cell, mut neighbour] = [false, true].map(|below| beside(&curve, below));
        assert!((area_of(&mut neighbour) - (1.0 + integral)).abs() < 5e-15, "{name}");
        let (nodes, others) = (inner_nodes(&mut cell, 4), inner_nodes(&mut neighbour, 4));
        assert_eq!(nodes.len(), others.len(), "{name}");
        assert!(nodes.iter().zip(others.iter().rev()).all(|(&a, &b)| distance(a, b) < 1e-14), "{name}");
        (1..=2).for_each(|degree| check_patch(name, &mut cell, degree, 1.0 - integral));
    }
    // A short last span magnifies the rounding of the parameter.
    let points = vec![[0.0, 0.0], [0.3, 0.1], [0.6, 0.2], [0.8, 0.1], [1.0, 0.0], [1.0, 0.0]];
    let knots = vec![0.0, 0.0, 0.0, 0.0, 0.5, 0.999, 1.0, 1.0, 1.0, 1.0];
    let hurried = nurbs(3, points, Some(vec![1.0, 2.0, 0.5, 2.0, 1.0, 0.5]), knots, [0.0, 1.0]);
    assert!((area_of(&mut beside(&hurried, false)) + area_of(&mut beside(&hurried, true)) - 2.0).abs() < 1e-14);

    let mut cell = beside(&stalling_curves()[0].1, false);
    cell.set_curved_traces(CurvedTraces::Parameter);
    assert!(cell.num_dofs().unwrap_err().to_string().contains("edge 0 has a point of zero speed"));
}

/// The trace space of a parabola does not depend on its parameter, so the entries of the far vertices are known.
#[test]
fn a_curve_that_stalls_has_the_matrix_of_its_shape() {
    let stalling = bezier(vec![[0.0, 0.0], [0.0, 0.0], [0.1, 0.2], [0.3, 0.6], [1.0, 0.0]]);
    let [found, exact] = [stalling, bezier(vec![[0.0, 0.0], [0.3, 0.6], [1.0, 0.0]])]
        .map(|curve| beside(&curve, true).stiffness().unwrap().certified().unwrap().clone());
    for entry in [(2, 2), (2, 3), (3, 3)] {
        assert!((found[entry] - exact[entry]).abs() < 2e-10, "{entry:?}");
    }
}

/// A quadrant of a circle, with two knots inserted close together.
#[test]
fn a_rational_curve_may_have_a_short_span() {
    let blossom = |a: f64, b: f64| {
        let [first, middle, last] = [(1.0 - a) * (1.0 - b), FRAC_1_SQRT_2 * (a + b - 2.0 * a * b), a * b];
        let weight = first + middle + last;
        ([(0.5 * middle + last) / weight, 0.5 * middle / weight], weight)
    };
    for span in [1e-3, 1e-6, 1e-9] {
        let knots = vec![0.0, 0.0, 0.4, 0.4 + span, 1.0, 1.0];
        let (points, weights) = knots.windows(2).map(|pair| blossom(pair[0], pair[1])).unzip();
        let arc = nurbs(2, points, Some(weights), knots, [0.0, 1.0]);
        check_patch("short span", &mut beside(&arc, false), 1, 1.25 - PI / 8.0);
        assert!((area_of(&mut beside(&arc, true)) - (0.75 + PI / 8.0)).abs() < 5e-15, "{span}");
    }
}

#[test]
fn the_first_and_last_knot_may_be_left_out() {
    let points = vec![[0.0, 0.0], [0.25, 0.3], [0.5, 0.1], [0.75, -0.2], [1.0, 0.0]];
    for knots in [[0, 0, 0, 1, 2, 3, 3, 3], [-2, -1, 0, 1, 2, 3, 4, 5]].map(|knots| knots.map(f64::from)) {
        let [whole, short] = [&knots[..], &knots[1..7]].map(|knots| {
            let cell = inside(&nurbs(2, points.clone(), None, knots.to_vec(), [0.0, 3.0]), false);
            [0.0, 0.2, 0.5, 1.0].map(|t| cell.edge_point(0, t).unwrap())
        });
        assert_eq!(whole, short);
    }
}

#[test]
fn nodes_may_have_any_spacing() {
    let cubic = |t: f64| [t, t * t * (1.0 - t)];
    let offset = 0.5 / 5.0_f64.sqrt();
    let (lobatto, uneven) = ([0.0, 0.5 - offset, 0.5 + offset, 1.0].map(cubic), [0.0, 0.1, 0.7, 1.0]);
    let curves: [AddCurve; 2] = [
        Box::new(move |cell, reversed| cell.add_curve_through_lobatto(&directed(&lobatto, reversed))),
        Box::new(move |cell, reversed| {
            let t = uneven.map(|t| 3.0 - 5.0 * t);
            cell.add_curve_through_at(&directed(&uneven.map(cubic), reversed), &directed(&t, reversed))
        }),
    ];
    for curve in curves {
        let [mut cell, mut neighbour] = [false, true].map(|below| beside(&curve, below));
        assert!((area_of(&mut cell) - 11.0 / 12.0).abs() < 5e-15);
        assert!(distance(cell.edge_point(0, 0.4).unwrap().0, cubic(0.4)) < 1e-15);
        let (nodes, others) = (inner_nodes(&mut cell, 3), inner_nodes(&mut neighbour, 3));
        assert!(nodes.len() == 7 && nodes.iter().zip(others.iter().rev()).all(|(&a, &b)| distance(a, b) < 1e-14));
    }
}

/// As `beside`, with lines that miss the ends of the curve by `gap`.
fn beside_with_gaps(curve: &AddCurve, below: bool, gap: f64) -> Cell {
    let mut cell = Cell::new();
    cell.set_repair(1e-6).unwrap();
    curve(&mut cell, below).unwrap();
    let side = if below { -1.0 } else { 1.0 };
    let path = directed(&[[1.0 + gap, -gap], [1.0, side], [0.0, side], [gap, gap]], below);
    path.windows(2).for_each(|ends| cell.add_line(ends[0], ends[1]).unwrap());
    cell
}

#[test]
fn neighbours_agree_after_a_repair() {
    let arc: AddCurve = Box::new(|cell, reversed| {
        let ends = directed(&[[0.0, 0.0], [1.0, 0.0]], reversed);
        cell.add_arc(ends[0], ends[1], if reversed { PI / 2.0 } else { -PI / 2.0 })
    });
    let others = [("arc", arc, PI / 8.0 - 0.25), stalling_curves().remove(0)];
    for (name, curve, integral) in [0.3, 1e-9].into_iter().flat_map(open_curves).chain(others) {
        let mut cell = beside_with_gaps(&curve, false, 7e-7);
        for (gap, apart) in [(7e-7, 1e-14), (-5e-7, 2e-6)] {
            let (nodes, others) = (inner_nodes(&mut cell, 4), inner_nodes(&mut beside_with_gaps(&curve, true, gap), 4));
            assert_eq!(nodes.len(), others.len(), "{name}");
            assert!(nodes.iter().zip(others.iter().rev()).all(|(&a, &b)| distance(a, b) < apart), "{name}");
        }
        assert!(distance(cell.edge_point(0, 0.0).unwrap().0, [7e-7; 2]) < 1e-15, "{name}");
        let area = area_of(&mut cell);
        assert!((area - (1.0 - integral)).abs() < 2e-6, "{name}");
        check_patch(name, &mut cell, 1, area);
    }
}

#[test]
fn a_repair_closes_a_curve_that_misses_its_own_start() {
    let (start, end) = ([-1.0, 0.0], [-1.0, 8e-7]);
    let drop = bezier(vec![start, [1.0, -2.0], [1.0, 2.0], end]);
    let stalling = bezier(vec![start, start, [1.0, -2.0], [1.0, 2.0], end]);
    for (name, curve, area) in [("drop", drop, 1.2), ("stalling drop", stalling, 32.0 / 35.0)] {
        let [mut cell, mut neighbour] = [false, true].map(|reversed| inside(&curve, reversed));
        assert_eq!(cell.num_dofs().unwrap_err().kind(), ErrorKind::OpenLoop);
        let [nodes, others] = [&mut cell, &mut neighbour].map(|cell| {
            cell.set_repair(1e-6).unwrap();
            inner_nodes(cell, 2)
        });
        assert!(
            nodes.len() == others.len() && nodes.iter().zip(others.iter().rev()).all(|(&a, &b)| distance(a, b) < 1e-14)
        );
        let repaired = area_of(&mut cell);
        assert!((repaired - area).abs() < 2e-6, "{name}: {repaired}");
        check_patch(name, &mut cell, 1, repaired);
    }
}

#[track_caller]
fn assert_refused(curve: AddCurve, kind: ErrorKind, words: &str) {
    let mut cell = Cell::new();
    cell.set_polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap();
    let error = curve(&mut cell, false).unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().starts_with("edge 3: ") && error.to_string().contains(words), "{error}");
    assert_eq!(cell.num_dofs().unwrap(), 3);
}

#[test]
fn bad_control_points_are_refused() {
    use ErrorKind::*;
    assert_refused(bezier(vec![[0.0, 0.0]]), InvalidArgument, "at least 2");
    assert_refused(bezier(vec![[0.0, 0.0]; 17]), LimitExceeded, "17 points");
    assert_refused(bezier(vec![[0.1, 0.7]; 4]), RepeatedVertex, "single point");
    assert_refused(through(vec![[0.0, 0.0], [0.5, f64::NAN], [1.0, 0.0]]), NotFinite, "xy[3]");
    assert_refused(through(vec![[0.0, 0.0], [1.0, 0.0], [0.5, 0.0]]), Cusp, "in order");
    assert_refused(bezier(vec![[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]), Cusp, "cusp");
    let at = |t: &'static [f64]| -> AddCurve {
        Box::new(move |cell, _| cell.add_curve_through_at(&[[0.0, 0.0], [1.0, 0.0], [0.5, 0.5]], t))
    };
    assert_refused(at(&[0.0, 1.0]), InvalidArgument, "2 parameters for 3 nodes");
    assert_refused(at(&[0.0, 1.0, 0.5]), InvalidArgument, "after node 1; give the nodes in order");
    assert_refused(at(&[1.0, 1.0, 1.0]), InvalidArgument, "after node 0");
    assert_refused(at(&[0.0, f64::NAN, 1.0]), NotFinite, "t[1]");

    let tent = |weights, knots: &[f64], range| {
        nurbs(1, vec![[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]], weights, knots.to_vec(), range)
    };
    let knots = [0.0, 0.0, 0.5, 1.0, 1.0];
    assert_refused(tent(None, &knots[1..], [0.0, 1.0]), InvalidArgument, "need 5");
    assert_refused(tent(None, &[0.0, 0.0, 1.5, 1.0, 1.0], [0.0, 1.0]), InvalidArgument, "knots[3]");
    assert_refused(tent(None, &knots, [0.0, 1.1]), InvalidArgument, "range");
    assert_refused(tent(None, &knots, [0.5, 0.5]), InvalidArgument, "range");
    assert_refused(tent(Some(vec![1.0, 0.0, 1.0]), &knots, [0.0, 1.0]), InvalidArgument, "weights[1]");
    assert_refused(tent(Some(vec![1.0, 1e13, 1.0]), &knots, [0.0, 1.0]), LimitExceeded, "weights");
    let broken = nurbs(
        1,
        vec![[0.0, 0.0], [1.0, 1.0], [2.0, 0.0], [3.0, 1.0]],
        None,
        vec![0.0, 0.0, 0.5, 0.5, 1.0, 1.0],
        [0.0, 1.0],
    );
    assert_refused(broken, InvalidArgument, "knot 0.5");
    let zigzag = (0..1100).map(|k| [f64::from(k), f64::from(k % 2)]).collect();
    assert_refused(nurbs(1, zigzag, None, (0..1102).map(f64::from).collect(), [1.0, 1100.0]), LimitExceeded, "1024");
}

#[test]
fn bad_callbacks_are_refused() {
    use ErrorKind::*;
    let graph = |f: fn(f64) -> [f64; 2]| callback([0.0, 1.0], move |t| ([t, f(t)[0]], [1.0, f(t)[1]]));
    assert_refused(graph(|t| [(0.6 - t).sqrt(), 1.0]), NotFinite, "callback");
    assert_refused(graph(|t| [t * t, t]), InvalidArgument, "derivative");
    assert_refused(graph(|t| [f64::from(t > 0.4), 0.0]), InvalidArgument, "derivative");
    assert_refused(graph(|t| [t.exp(), ((t + 1e-7).exp() - t.exp()) / 1e-7]), LimitExceeded, "exact derivatives");
    assert_refused(graph(|t| [(1e5 * t).sin(), 1e5 * (1e5 * t).cos()]), LimitExceeded, "split it");
    assert_refused(callback([1.0, 1.0], |t| ([t, t], [1.0, 1.0])), InvalidArgument, "range");
    assert_refused(callback([-1.0, 2.0], |t| ([t * t, t * t * t], [2.0 * t, 3.0 * t * t])), Cusp, "cusp");
}
