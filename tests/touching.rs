//! Cells whose boundary touches itself: cracks, keyholes, pinches and cusps.

#[path = "../benches/shapes/mod.rs"]
mod shapes;

use std::{f64::consts::PI, ops::ControlFlow};

use curvquad::{BatchOutput, Cell, ErrorKind, Fallback, Field, Matrix, Mesh, Method, Operand, Trace};
use num_complex::Complex64;
use shapes::{Shape, distance, handle, largest, matrices};

const TOLERANCE: f64 = 1e-8;
const SQUARE: [[f64; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];

/// The square, with a path that leaves (−1, 0) and leads back to it.
fn cracked(path: &[[f64; 3]]) -> Shape {
    Shape::with_arcs(&[&[&[[-1.0, 0.0, 0.0]], &SQUARE[..], path].concat()])
}

fn straight_crack() -> Shape {
    cracked(&[[-1.0, 0.0, 0.0], [0.0, 0.0, 0.0]])
}

fn cusp() -> Shape {
    Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, -0.5 * PI]]])
}

fn loaded(shape: &Shape, degree: usize, tolerance: f64, fallback: Fallback) -> Cell {
    let mut cell = handle(degree, tolerance);
    cell.set_fallback(fallback);
    shape.load(&mut cell);
    cell
}

#[track_caller]
fn certified(cell: &mut Cell) -> [Matrix; 2] {
    assert!(cell.stiffness().unwrap().is_certified());
    matrices(cell)
}

fn largest_difference(a: &Matrix, b: &Matrix) -> f64 {
    largest(a.as_slice().iter().zip(b.as_slice()).map(|(a, b)| (a - b).abs()))
}

#[test]
fn the_matrices_are_the_limits_of_opened_cells() {
    let cases: Vec<_> = include_str!("data/touching.txt").split("\ncell ").skip(1).collect();
    assert_eq!(cases.len(), 8);
    for case in cases {
        let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<f64>>();
        let lines: Vec<_> = case.lines().map(numbers).collect();
        let shape = Shape::with_arcs(&[lines[0][1..].as_chunks().0]);
        let choices = [1e-4, 1e-7, 1e-10].map(|tolerance| (tolerance, Fallback::Never));
        for (tolerance, fallback) in choices.into_iter().chain([(1e-10, Fallback::Always)]) {
            let found = certified(&mut loaded(&shape, lines[1][0] as usize, tolerance, fallback));
            for (found, line) in found.iter().zip(&lines[2..]) {
                let (n, trust, exact) = (found.rows(), line[0], &line[1..]);
                assert_eq!(n * n, exact.len());
                let norm = |i: usize| exact[i * (n + 1)].sqrt();
                let error = |k: usize| (found[(k % n, k / n)] - exact[k]).abs() / (norm(k % n) * norm(k / n));
                let error = largest((0..n * n).map(error));
                assert!(error <= tolerance + 3.0 * trust, "{error:e} at {tolerance:e}, {fallback:?}: {shape:?}");
            }
        }
    }
}

/// The copies touch only to rounding. They pass through one handle, and so through its cache.
#[test]
fn the_map_and_the_bands_agree_with_the_fallback() {
    // The vertex that leaves `rest` of an arc's sweep, and that rest.
    let on_arc = |from: [f64; 2], to: [f64; 2], sweep: f64, rest: f64| {
        let [from, to] = [from, to].map(|[x, y]| Complex64::new(x, y));
        let point =
            from + (to - from) * Complex64::from_polar((0.5 * (sweep - rest)).sin() / (0.5 * sweep).sin(), -0.5 * rest);
        [point.re, point.im, rest]
    };
    let beside = on_arc([-0.994, 0.003], [-0.912, -0.159], 0.95, 0.09);
    let shapes = [
        // Faces with different vertices, straight and curved.
        cracked(&[[-1.0, 0.0, 0.0], [-0.7, 0.0, 0.0], [0.0, 0.0, 0.0], [-0.2, 0.0, 0.0]]),
        cracked(&[[-1.0, 0.0, 0.3], on_arc([-1.0, 0.0], [0.0, 0.0], 1.2, 0.9), [0.0, 0.0, -1.2]]),
        // The same, close beside an edge.
        cracked(&[[-1.0, 0.0, -0.37], [-0.994, 0.003, 0.86], beside, [-0.912, -0.159, -0.95], [-0.994, 0.003, 0.37]]),
        // A crack with a kink and two tips.
        cracked(&[
            [-1.0, 0.0, 0.0],
            [-0.3, 0.0, 0.0],
            [0.2, 0.4, 0.0],
            [-0.3, 0.0, 0.0],
            [0.3, -0.3, 0.0],
            [-0.3, 0.0, 0.0],
        ]),
        // A round keyhole, and a hole that touches an edge from behind.
        cracked(&[[-1.0, 0.0, 0.0], [-0.4, 0.0, -PI], [0.4, 0.0, -PI], [-0.4, 0.0, 0.0]]),
        cracked(&[[-1.0, 0.5, 0.0], [-0.7, 0.0, 0.0], [-0.5, 0.5, 0.0], [0.3, 0.4, 0.0], [0.3, 0.0, 0.0]]),
        // Two circles that are tangent behind the cell, and two that are tangent across it.
        Shape::with_arcs(&[&[[0.0, 0.0, PI], [-1.0, 0.0, 0.0], [0.0, -1.5, 0.0], [1.0, 0.0, PI]]]),
        Shape::with_arcs(&[&[[0.0, 0.0, -0.5], [1.0, -(0.25_f64.tan()), 0.0], [0.8, 0.8 * 0.4_f64.tan(), -0.8]]]),
        cusp(),
    ];
    for (index, shape) in shapes.iter().enumerate() {
        let degree = 1 + index % 2;
        let mut cell = loaded(shape, degree, TOLERANCE, Fallback::Never);
        let copy = shape.copies().nth(index).unwrap();
        let mut reference = loaded(&copy, degree, 0.1 * TOLERANCE, Fallback::Always);
        certified(&mut cell);
        copy.load(&mut cell);
        let exact = certified(&mut reference);
        let error = distance(&certified(&mut cell), &exact);
        assert!(error <= 1.1 * TOLERANCE, "{error:e}: {copy:?}");
        assert_eq!(cell.method().unwrap(), Method::Conformal);

        // A product of gradients has a pole at the tip of a crack.
        let [found, wanted] = [&mut cell, &mut reference].map(|cell| {
            let weight = Field::polynomial(1, &[1.0, 0.3, -0.2]);
            cell.form(Operand::Dx, Operand::Dy, weight).unwrap().certified().unwrap()
        });
        let scale = largest(exact[0].as_slice().iter().copied());
        assert!(largest_difference(&found, &wanted) <= 100.0 * TOLERANCE * scale, "{copy:?}");
    }
}

/// Σ u_i A_ij u_j.
fn product(matrix: &Matrix, u: &[f64]) -> f64 {
    (0..u.len()).map(|j| u[j] * matrix.col(j).iter().zip(u).map(|(a, u)| a * u).sum::<f64>()).sum()
}

/// The energy of x is the area, and its mass is known from the cubature rule.
#[track_caller]
fn assert_patch_test(cell: &mut Cell, area: f64) {
    let ([stiffness, mass], (_, scale)) = (certified(cell), cell.frame().unwrap());
    let u = cell.interpolate(Field::polynomial(1, &[0.0, 1.0, 0.0])).unwrap();
    let moment = cell.integrate_polynomial(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0]).unwrap();
    let errors = [
        product(&stiffness, &u) * scale * scale / area,
        product(&mass, &u) / moment,
        cell.cubature(3).unwrap().weights.iter().sum::<f64>() / area,
    ];
    assert!(largest(errors.map(|ratio| (ratio - 1.0).abs())) < 1e-9, "{errors:?}");
}

#[test]
fn the_patch_test_holds_on_inner_cracks_and_between_fibres() {
    let branches = [[0.0; 3], [0.5, 0.0, 0.0], [0.0; 3], [-0.3, 0.4, 0.0], [0.0; 3], [-0.3, -0.4, 0.0]];
    let cases = [
        // Cracks that reach no edge. The one with branches is given in both directions.
        (Shape::with_arcs(&[&SQUARE, &[[-0.4, 0.0, 1.0], [0.4, 0.1, -1.0]]]), 4.0),
        (Shape::with_arcs(&[&SQUARE, &branches]), 4.0),
        (Shape::with_arcs(&[&SQUARE, &branches]).reversed(), 4.0),
        // A horn between two circles that curve the same way.
        (Shape::with_arcs(&[&[[0.0, 0.0, PI], [0.0, 2.0, 0.0], [0.0, 1.8, -PI]]]), 0.095 * PI),
        // Two fibres that touch, and the gap between four.
        (
            Shape::with_arcs(&[&SQUARE, &[[0.0, 0.0, PI], [0.8, 0.0, PI]], &[[0.0, 0.0, PI], [-0.6, 0.0, PI]]]),
            4.0 - 0.25 * PI,
        ),
        (
            Shape::with_arcs(&[&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(|[x, y]| [x, y, -0.5 * PI])]),
            4.0 - PI,
        ),
    ];
    for (shape, area) in cases {
        let shape = shape.moved(Complex64::cis(0.7), Complex64::new(3.0, -2.0));
        assert_patch_test(&mut loaded(&shape, 1, 1e-6, Fallback::Automatic), area);
    }
}

#[test]
fn cracks_and_cusps_may_be_general_curves() {
    let curve = [[-1.0, 0.0], [-0.6, 0.2], [-0.2, 0.0], [0.3, 0.1]];
    let crack = |cell: &mut Cell| {
        let corners = [[-1.0, 0.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, 0.0]];
        corners.windows(2).for_each(|ends| cell.add_line(ends[0], ends[1]).unwrap());
        cell.add_bezier(&curve).unwrap();
        cell.add_bezier(&[3, 2, 1, 0].map(|k| curve[k])).unwrap();
    };
    let parabola = |cell: &mut Cell| {
        cell.add_line([0.0, 0.0], [1.0, 0.0]).unwrap();
        cell.add_line([1.0, 0.0], [1.0, 1.0]).unwrap();
        cell.add_bezier(&[[1.0, 1.0], [0.5, 0.0], [0.0, 0.0]]).unwrap();
    };
    for (add_edges, area) in [(&crack as &dyn Fn(&mut Cell), 4.0), (&parabola, 1.0 / 3.0)] {
        let [found, wanted] = [Fallback::Never, Fallback::Always].map(|fallback| {
            let mut cell = handle(1, TOLERANCE);
            cell.set_fallback(fallback);
            add_edges(&mut cell);
            assert_patch_test(&mut cell, area);
            matrices(&mut cell)
        });
        assert!(distance(&found, &wanted) <= 2.0 * TOLERANCE);
    }
}

/// A knob rests on an edge, and neither has a vertex there. Rounding parts the two, or makes them overlap.
#[test]
fn edges_may_touch_in_their_middles_from_behind() {
    let shape = cracked(&[[-0.8, 0.5, PI], [0.2, 0.5, 0.0], [0.5, 0.5, 0.0], [0.5, 0.0, 0.0]]);
    let mut cell = Cell::new();
    for (k, copy) in shape.copies().take(200).enumerate() {
        let size = (copy.loops[0][0].0 - copy.loops[0][1].0).norm();
        copy.moved(Complex64::from(1.0 / size), Complex64::new(1.0, 0.7) * 10_f64.powi(k as i32 % 7)).load(&mut cell);
        let area = cell.frame().unwrap().1.powi(2);
        assert!((area / (3.2 + PI / 8.0) - 1.0).abs() < 1e-8, "{area}: {copy:?}");
    }
    assert_patch_test(&mut loaded(&shape, 1, 1e-6, Fallback::Always), 3.2 + PI / 8.0);
}

/// Each vertex stays with the edge that leaves it, when the hole runs against the outer loop.
#[test]
fn a_hole_that_shares_a_vertex_is_spliced_into_the_outer_loop() {
    let hole = [SQUARE[0], [-0.5, 0.25, 0.0], [0.25, -0.5, 0.0]];
    let exact = certified(&mut loaded(&Shape::with_arcs(&[&[&SQUARE[..], &hole].concat()]), 1, 1e-10, Fallback::Never));
    for (order, mirror) in [([4, 5, 6], 1.0), ([4, 6, 5], 1.0), ([4, 5, 6], -1.0), ([4, 6, 5], -1.0)] {
        let mirrored = |[x, y, _]: [f64; 3]| [x, mirror * y, 0.0];
        let shape = Shape::with_arcs(&[&SQUARE.map(mirrored), &order.map(|k| mirrored(hole[k - 4]))]);
        let found = certified(&mut loaded(&shape, 1, 1e-10, Fallback::Never));
        let place = |k: usize| if k < 4 { k } else { order[k - 4] };
        for (found, exact) in found.iter().zip(&exact) {
            let errors = (0..49).map(|k| (found[(k % 7, k / 7)] - exact[(place(k % 7), place(k / 7))]).abs());
            assert!(largest(errors) < 1e-9, "{order:?}, {mirror}");
        }
    }
}

/// Im √z is ±√r on the two faces. Its energy is ∫ 1/4r over the square, which is 2 asinh 1.
#[test]
fn the_singular_function_of_a_crack_has_its_energy_and_its_two_values() {
    let mut cell = loaded(&straight_crack(), 1, TOLERANCE, Fallback::Automatic);
    let trace = Trace::function(|point| {
        let [x, y] = if point.vertex == 6 { point.offset } else { point.position };
        let size = Complex64::new(x, y.abs()).sqrt().im;
        if y < 0.0 || point.edge == 6 { -size } else { size }
    });
    let v = cell.add_function(trace, &[]).unwrap();
    let energy = cell.h1_product(v, v).unwrap().certified().unwrap();
    assert!((energy / (2.0 * 1.0_f64.asinh()) - 1.0).abs() <= TOLERANCE, "{energy}");
    // A point on the crack belongs to the lower-numbered edge, which is the upper face.
    let values =
        cell.function_values(v, &[[-0.25, 1e-12], [-0.25, -1e-12], [-0.25, 0.0]]).unwrap().certified().unwrap();
    assert!(
        largest(values.iter().zip([0.5, -0.5, 0.5]).map(|(at, exact)| (at.value - exact).abs())) < 1e-6,
        "{values:?}"
    );
}

/// A drawing leaves an angle α. That adds α (a ln α + b) to an energy, so two angles give the value at a third.
#[test]
fn a_cusp_is_the_limit_of_sharp_horns() {
    let energy = |angle: f64| {
        let shape = Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 2.0 * angle - 0.5 * PI]]]);
        certified(&mut loaded(&shape, 1, 1e-10, Fallback::Automatic))[0][(1, 1)]
    };
    let limit = energy(0.0);
    let [wide, middle, sharp] = [1e-7, 1e-8, 1e-9].map(|angle| (energy(angle) - limit) / angle);
    assert!(((2.0 * middle - wide) - sharp).abs() * 1e-9 < 2e-10 * limit, "{wide}, {middle}, {sharp}");
}

#[test]
fn point_values_reach_the_tip_of_a_cusp() {
    let mut cell = loaded(&cusp(), 2, TOLERANCE, Fallback::Always);
    let points = [0.0, 1e-9, 1e-5, 1e-2, 0.3].map(|x| [x, 0.2 * x * x]);
    let (u, (centre, scale)) =
        (cell.interpolate(Field::polynomial(1, &[0.0, 1.0, 0.0])).unwrap(), cell.frame().unwrap());
    let basis = cell.evaluate(&points).unwrap().certified().unwrap();
    for (k, [x, _]) in points.into_iter().enumerate() {
        let value: f64 = basis.values.col(k).iter().zip(&u).map(|(value, u)| value * u).sum();
        assert!((value - (x - centre[0]) / scale).abs() < 1e-9 && basis.dy.col(k).iter().all(|dy| dy.is_finite()));
    }
}

/// The mouth of the crack is one index of the mesh, so the host's scatter closes it there.
#[test]
fn a_row_of_a_mesh_may_visit_an_index_twice() {
    let vertices = [[-1.0, 0.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [0.0, 0.0]];
    let mesh = Mesh::new(&vertices, &[0, 7], &[0, 1, 2, 3, 4, 0, 5]);
    let mut cell = loaded(&straight_crack(), 1, TOLERANCE, Fallback::Automatic);
    let (mut stiffness, mut status) = ([0.0; 49], [None]);
    let output = BatchOutput { stiffness: Some(&mut stiffness), mass: None, status: &mut status };
    cell.batch_matrices(&mesh, output, |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(stiffness, certified(&mut cell)[0].as_slice());
}

#[test]
fn infinite_matrices_are_refused() {
    let hourglass = [[0.0, 0.0], [2.0, 0.0], [1.0, 1.0], [2.0, 2.0], [0.0, 2.0], [1.0, 1.0]];
    let cases = [
        (Shape::polygon(&hourglass), ErrorKind::RepeatedVertex, "edges 2 and 5"),
        (cracked(&[[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]]), ErrorKind::CrossingEdges, "on edges 2 and "),
        (cracked(&[[-1.0, 0.0, 0.0], [-2.0, 0.0, 0.0]]), ErrorKind::Cusp, "edges 5 and 6"),
        (
            Shape::with_arcs(&[&SQUARE, &[[0.0, -1.0, 0.0], [0.5, 0.0, 0.0], [0.0; 3]]]),
            ErrorKind::MisplacedHole,
            "edges 0 and",
        ),
        (
            Shape::with_arcs(&[&SQUARE]).with_circular_hole(Complex64::new(0.1, -0.5), 0.5),
            ErrorKind::MisplacedHole,
            "edges 0 and 4",
        ),
    ];
    let assert_refused = |cell: &mut Cell, kind: ErrorKind, words: &str| {
        let error = cell.num_dofs().unwrap_err();
        assert!(
            error.kind() == kind && [words, "infinite"].iter().all(|&word| error.to_string().contains(word)),
            "{error}"
        );
    };
    for (shape, kind, words) in cases {
        assert_refused(&mut loaded(&shape, 1, TOLERANCE, Fallback::Automatic), kind, words);
    }
    let mut cubic = Cell::new();
    cubic.add_line([0.0, 0.0], [3.0, 0.0]).unwrap();
    cubic.add_line([3.0, 0.0], [3.0, 1.0]).unwrap();
    cubic.add_bezier(&[[3.0, 1.0], [2.0, 0.0], [1.0, 0.0], [0.0, 0.0]]).unwrap();
    assert_refused(&mut cubic, ErrorKind::Cusp, "edges 0 and 2");
}

#[test]
fn the_kress_engine_says_that_it_takes_no_crack() {
    let mut cell = loaded(&straight_crack(), 1, TOLERANCE, Fallback::Automatic);
    cell.use_kress(16, 7).unwrap();
    let error = cell.stiffness().unwrap_err();
    assert!(error.kind() == ErrorKind::NoResult && error.to_string().contains("crack"), "{error}");
}
