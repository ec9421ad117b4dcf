//! The Kress engine against the default engine, on random cells with lines, arcs and holes.

#[path = "../benches/shapes/mod.rs"]
mod shapes;

use std::f64::consts::{PI, TAU};

use curvquad::{Cell, Field, Matrix, Operand};
use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{Config, RngSeed},
};
use shapes::{distance, largest};

/// A vertex of a star-shaped cell and the edge that starts there: a shift of its angle, its radius, and the sweep.
type Spoke = (f64, f64, f64);

#[derive(Clone, Debug)]
struct Shape {
    spokes: Vec<Spoke>,
    /// For each hole, its number of edges and their sweep.
    holes: Vec<(usize, f64)>,
    degree: usize,
}

fn random_shapes() -> impl Strategy<Value = Shape> {
    let spoke = (-0.2..0.2, 0.55..1.0, prop_oneof![Just(0.0), -0.5..1.2]);
    let hole = prop_oneof![Just((2, PI)), (3..5_usize, Just(0.0))];
    (vec(spoke, 5..9), vec(hole, 0..3), 1..4_usize).prop_map(|(spokes, holes, degree)| Shape { spokes, holes, degree })
}

fn add_loop(cell: &mut Cell, centre: f64, spokes: &[Spoke]) {
    let vertex = |k: usize| {
        let (shift, radius, _) = spokes[k];
        let angle = TAU * (k as f64 + shift) / spokes.len() as f64;
        [centre + radius * angle.cos(), radius * angle.sin()]
    };
    (0..spokes.len()).for_each(|k| cell.add_arc(vertex(k), vertex((k + 1) % spokes.len()), spokes[k].2).unwrap());
}

fn cell_of(shape: &Shape) -> Cell {
    let mut cell = Cell::new();
    cell.set_degree(shape.degree).unwrap();
    add_loop(&mut cell, 0.0, &shape.spokes);
    for (&(edges, sweep), centre) in shape.holes.iter().zip([-0.15, 0.15]) {
        cell.begin_hole().unwrap();
        add_loop(&mut cell, centre, &vec![(0.1, 0.08, sweep); edges]);
    }
    cell
}

fn matrices(cell: &mut Cell) -> [Matrix; 2] {
    [cell.stiffness().unwrap().certified().unwrap().clone(), cell.mass().unwrap().certified().unwrap().clone()]
}

/// Relative to the largest entry.
fn entrywise_distance(a: &Matrix, b: &Matrix) -> f64 {
    assert_eq!([a.rows(), a.cols()], [b.rows(), b.cols()]);
    let differences = a.as_slice().iter().zip(b.as_slice()).map(|(a, b)| (a - b).abs());
    largest(differences) / largest(b.as_slice().iter().map(|entry| entry.abs()))
}

#[test]
fn one_entry_that_is_not_a_number_fails_a_comparison() {
    let sound = matrices(&mut cell_of(&Shape { spokes: vec![(0.0, 1.0, 0.0); 3], holes: vec![], degree: 1 }));
    let mut spoilt = sound.clone();
    spoilt[0][(1, 0)] = f64::NAN;
    assert_eq!([distance(&spoilt, &sound), distance(&sound, &spoilt)], [f64::INFINITY; 2]);
    assert_eq!(entrywise_distance(&spoilt[0], &sound[0]), f64::INFINITY);
}

proptest! {
    #![proptest_config(Config {
        cases: 16,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(2021),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_matrices_agree_and_the_kress_estimate_bounds_its_error(shape in random_shapes()) {
        let mut cell = cell_of(&shape);
        let reference = matrices(&mut cell);
        cell.use_kress(64, 7).unwrap();
        let error = distance(&matrices(&mut cell), &reference);
        prop_assert!(error < 1e-9, "{error:e}");
        for (n, sigma) in [(8, 4), (16, 7), (25, 2)] {
            cell.use_kress(n, sigma).unwrap();
            let (error, estimate) = (distance(&matrices(&mut cell), &reference), cell.error_estimate().unwrap());
            prop_assert!(error <= estimate + 1e-10 && estimate <= 4.0 * error + 1e-9, "n = {n}: {error:e} against {estimate:e}");
        }
    }
}

#[test]
fn weighted_forms_and_point_values_agree() {
    let spokes = vec![(0.0, 1.0, 0.0), (0.1, 0.9, 0.6), (0.0, 0.8, -0.3), (-0.1, 1.0, 0.0), (0.0, 0.7, 0.0)];
    let mut cell = cell_of(&Shape { spokes, holes: vec![(2, PI)], degree: 2 });
    let results = |cell: &mut Cell| {
        let mut form =
            |test, trial| cell.form(test, trial, Field::polynomial(1, &[1.0, 0.5, -0.3])).unwrap().certified().unwrap();
        let (advection, diffusion) = (form(Operand::Value, Operand::Dx), form(Operand::Dy, Operand::Dx));
        let points = cell.evaluate(&[[0.3, 0.2], [0.99, 0.0], [-0.15, 0.0801]]).unwrap().certified().unwrap();
        [advection, diffusion, points.values, points.dx]
    };
    let reference = results(&mut cell);
    cell.use_kress(64, 7).unwrap();
    for ((got, wanted), tolerance) in results(&mut cell).iter().zip(&reference).zip([1e-8, 1e-8, 1e-6, 1e-4]) {
        assert!(entrywise_distance(got, wanted) < tolerance, "{:e}", entrywise_distance(got, wanted));
    }
}

#[test]
fn a_kress_result_without_a_digit_has_no_estimate() {
    let mut cell = Cell::new();
    let [wide, narrow] = [8.66e-6, 2e-6];
    let outer = [[1.0, 0.0], [1.0 - 2e-9, 3e-14], [0.5, wide], [-0.5, wide], [-1.0, 0.0], [-0.5, -wide], [0.5, -wide]];
    let hole = [[0.2, 0.0], [0.2 - 4e-10, 7e-15], [0.1, narrow], [-0.2, 1e-6], [-0.2, -1e-6], [0.1, -narrow]];
    cell.set_polygon(&outer).unwrap();
    cell.begin_hole().unwrap();
    (0..6).for_each(|k| cell.add_line(hole[k], hole[(k + 1) % 6]).unwrap());
    cell.use_kress(18, 7).unwrap();
    match cell.error_estimate() {
        Ok(estimate) => assert!(estimate.is_finite() && estimate > 1.0, "{estimate:e}"),
        Err(error) => assert_eq!(error.kind(), curvquad::ErrorKind::NoResult),
    }
}
