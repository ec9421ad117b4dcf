use std::f64::consts::PI;

use num_complex::Complex64;

use super::{
    HpFem,
    element::FiniteElement,
    elimination::Elimination,
    mesh::{CoarseMesh, Mesh},
    planning::first_plan,
    shapes::{
        EDGE_ENDS, MAX_DEGREE, edge_shape, modes_from_slopes, modes_from_values, orthonormal_at, projection_rule,
        shapes_at,
    },
    tables::Rule,
    tree::Tree,
    unknowns::Unknowns,
};
use crate::{
    geometry::Anchored,
    methods::{Method, PointValues, testing::TestCell},
    numerics::{linalg::Matrix, poly::dimension},
};

fn entries(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |i| (0..count).map(move |j| (i, j)))
}

#[test]
fn on_an_edge_only_its_own_shapes_are_not_zero() {
    for (edge, point) in [[0.3, 0.0], [0.0, 0.3], [0.7, 0.3]].into_iter().enumerate() {
        let (shapes, on_first) = (shapes_at(MAX_DEGREE, point), shapes_at(MAX_DEGREE, [0.3, 0.0]));
        // Every edge has the same traces, so neighbours are continuous.
        let mut expected = vec![0.0; shapes.len()];
        (expected[EDGE_ENDS[edge][0]], expected[EDGE_ENDS[edge][1]]) = (0.7, 0.3);
        (2..=MAX_DEGREE).for_each(|k| expected[edge_shape(edge, k)] = on_first[edge_shape(0, k)].0[0]);
        assert!(shapes.iter().zip(expected).all(|(jet, value)| (jet.0[0] - value).abs() < 1e-13), "edge {edge}");
    }
}

#[test]
fn the_derivatives_of_the_shapes_match_their_differences() {
    let ([u, v], step) = ([0.2, 0.35], 1e-6);
    for (part, [du, dv]) in [(1, [step, 0.0]), (2, [0.0, step])] {
        let [behind, here, ahead] = [-1.0, 0.0, 1.0].map(|sign| shapes_at(8, [u + sign * du, v + sign * dv]));
        for shape in 0..dimension(8) {
            let difference = (ahead[shape].0[0] - behind[shape].0[0]) / (2.0 * step);
            assert!((difference - here[shape].0[part]).abs() < 1e-8, "shape {shape}");
        }
    }
}

#[test]
fn the_orthonormal_basis_is_orthonormal() {
    let rule = Rule::of_order(7);
    let values: Vec<_> = rule.points.iter().map(|&point| orthonormal_at(6, point)).collect();
    for (i, j) in entries(dimension(6)) {
        let product: f64 = values.iter().zip(&rule.weights).map(|(at, weight)| weight * at[i] * at[j]).sum();
        assert!((product - f64::from(i == j)).abs() < 1e-13, "{i}, {j}: {product}");
    }
}

#[test]
fn both_projections_recover_the_modes_of_a_polynomial() {
    let modes = [0.5, -1.0, 0.25, 2.0];
    let trace = |t: f64, part: usize| {
        let shapes = shapes_at(5, [t, 0.0]);
        let of_modes: f64 = (2..).zip(modes).map(|(k, mode)| mode * shapes[edge_shape(0, k)].0[part]).sum();
        3.0 * shapes[0].0[part] - shapes[1].0[part] + of_modes
    };
    let values: Vec<_> = projection_rule(5).nodes.iter().map(|&t| trace(t, 0)).collect();
    let (from_slopes, mut from_values) = (modes_from_slopes(5, |t| trace(t, 1).into()), [0.0; 4]);
    modes_from_values([3.0, -1.0], &values, &mut from_values);
    for (k, mode) in modes.into_iter().enumerate() {
        assert!((from_values[k] - mode).abs() < 1e-13 && (from_slopes[k] - mode).norm() < 1e-13, "mode {k}");
    }
}

/// Assembles the elements' matrices densely, and leaves the Schur complement on the functions by Gaussian elimination.
fn dense_complement(mesh: &Mesh, unknowns: &[Unknowns], count: usize, of_element: impl Fn(usize) -> Matrix) -> Matrix {
    let mut size = count;
    let mut numbers = std::collections::BTreeMap::new();
    let mut places = Vec::new();
    for (element, own) in unknowns.iter().enumerate() {
        let inner = (0..own.inner_count).map(|k| ("element", element, k));
        let vertices = own.vertices.iter().map(|&vertex| ("vertex", vertex, 0));
        let edges = own.edges.iter().flat_map(|&edge| (1..mesh.edges[edge].degree).map(move |k| ("edge", edge, k)));
        let free = inner.chain(vertices).chain(edges).map(|key| {
            let number = *numbers.entry(key).or_insert(size);
            size = size.max(number + 1);
            number
        });
        places.push(free.chain(own.functions.iter().copied()).collect::<Vec<_>>());
    }
    let mut dense = Matrix::zeros(size, size);
    for (element, places) in places.iter().enumerate() {
        let part = of_element(element);
        entries(places.len()).for_each(|(i, j)| dense[(places[i], places[j])] += part[(i, j)]);
    }
    for pivot in (count..size).rev() {
        for (j, i) in entries(pivot) {
            dense[(i, j)] -= dense[(i, pivot)] * dense[(pivot, j)] / dense[(pivot, pivot)];
        }
    }
    dense
}

#[test]
fn elimination_along_the_tree_agrees_with_a_dense_one() {
    let cell = TestCell::ell(1);
    let (problem, count) = (cell.problem(1e-10), 6);
    let coarse = CoarseMesh::new(&problem, 0).unwrap().unwrap();
    let mut plan = first_plan(&problem, &coarse);
    plan.degrees.iter_mut().flatten().enumerate().for_each(|(k, degree)| *degree = 2 + k % 2);
    let mesh = Mesh::new(&cell.domain, &coarse, &plan);
    let unknowns = Unknowns::of_all_elements(&problem, &mesh).unwrap();
    let stiffness = |k: usize| {
        let element = FiniteElement { mesh: &mesh, element: &mesh.elements[k], shapes: &unknowns[k].shapes };
        unknowns[k].on_both(element.stiffness())
    };
    let exact = dense_complement(&mesh, &unknowns, count, stiffness);
    for room in [usize::MAX, 0] {
        let mut tree = Tree::new(&mesh, &unknowns);
        tree.fit_into(room);
        assert_eq!(tree.branch_of(0).is_some(), room == 0);
        let (elimination, forms) = Elimination::new(tree, count, [None; 2], |k| [stiffness(k), stiffness(k)]).unwrap();
        for found in forms.into_iter().chain([elimination.pass(stiffness).bilinear(stiffness)]) {
            assert!(entries(count).all(|at| (found[at] - exact[at]).abs() < 1e-12));
        }
        let mut energy = 0.0;
        elimination.pass(stiffness).descend(
            &super::level::selection(count, &[2]),
            |_| true,
            |k, values| {
                let own = stiffness(k);
                energy += entries(own.rows()).map(|(i, j)| values[(i, 0)] * own[(i, j)] * values[(j, 0)]).sum::<f64>();
            },
        );
        assert!((energy - exact[(2, 2)]).abs() < 1e-12);
    }
}

#[test]
fn a_square_has_the_bilinear_matrices() {
    let cell = TestCell::square(1);
    let found = cell.certified(&mut HpFem::default(), 1e-10);
    for (i, j) in entries(4) {
        let apart = i.abs_diff(j);
        assert!((6.0 * found.stiffness[(i, j)] - [4.0, -1.0, -2.0, -1.0][apart]).abs() < 1e-12);
        assert!((36.0 * found.mass[(i, j)] / cell.domain.area - [4.0, 2.0, 1.0, 2.0][apart]).abs() < 1e-12);
    }
}

/// The energy of the solution of −Δu = 1 on the unit square, from its Fourier series.
#[test]
fn the_bubble_of_a_square_has_saint_venants_torsional_rigidity() {
    let series: f64 = (1..4000).step_by(2).map(f64::from).map(|n| (0.5 * PI * n).tanh() / n.powi(5)).sum();
    let exact = 1.0 / 12.0 - 16.0 / PI.powi(5) * series;
    let found = TestCell::square(2).certified(&mut HpFem::default(), 1e-10).stiffness[(8, 8)];
    assert!((found / exact - 1.0).abs() < 1e-10, "{found} against {exact}");
}

#[test]
fn a_linear_function_is_reproduced_however_loose_the_tolerance() {
    let (cell, mut method, mut at) = (TestCell::ell(1), HpFem::default(), PointValues::default());
    let (domain, stiffness) = (&cell.domain, cell.certified(&mut method, 1e-3).stiffness);
    let linear = |point: Anchored| 1.0 + 2.0 * domain.position(point).re - domain.position(point).im;
    let u: Vec<_> = (0..6).map(|corner| linear(Anchored::corner(corner))).collect();
    let energy: f64 = entries(6).map(|(i, j)| u[i] * stiffness[(i, j)] * u[j]).sum();
    assert!((energy / (5.0 * domain.area) - 1.0).abs() < 1e-12, "{energy}");

    let to_reentrant: Complex64 = domain.between(Anchored::corner(0), Anchored::corner(3));
    let points = [0.1, 0.6, 0.99].map(|share| Anchored::corner(0).shifted(share * to_reentrant));
    method.evaluate(&cell.problem(1e-3), &points, 1e-2, &mut at).unwrap();
    for (row, &point) in points.iter().enumerate() {
        for (table, exact) in [(&at.value, linear(point)), (&at.dx, 2.0), (&at.dy, -1.0)] {
            let found: f64 = u.iter().enumerate().map(|(j, u)| u * table[(row, j)]).sum();
            assert!((found - exact).abs() < 1e-10, "{found} against {exact}");
        }
    }
}

#[test]
fn the_estimate_falls_with_the_tolerance_and_bounds_the_error() {
    for cell in [TestCell::ell(2), TestCell::curved(1)] {
        let exact = cell.certified(&mut HpFem::default(), 3e-12);
        for tolerance in [1e-3, 1e-6, 1e-9] {
            let (found, estimate) = cell.solve(&mut HpFem::default(), tolerance);
            let error = found.distance(&exact, cell.domain.area);
            assert!(estimate <= tolerance && error <= estimate + 3e-12, "{error:e}, {estimate:e}, {tolerance:e}");
        }
    }
}
