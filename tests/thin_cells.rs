//! Thin cells and sharp corners, against the fallback and against polynomials.

#[path = "../benches/shapes/mod.rs"]
mod shapes;

use curvquad::{Cell, Fallback, Field, Matrix, Method, Operand};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use shapes::{Shape, distance, handle, largest, matrices};

const TOLERANCE: f64 = 1e-8;
const REFERENCE_TOLERANCE: f64 = 1e-10;

/// A layer, a tapered strip, a strip with a hanging node, a needle, a flat triangle, a lens and a wedge. Each has the
/// points (x, 0.002 h) for 0.03 ≤ x ≤ 0.97, and comes with its thickness h.
fn thin_cells(seed: u64) -> Vec<(Shape, f64)> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let (h, x) = (10_f64.powf(-rng.random_range(2.0..3.3)), rng.random_range(0.3..0.7));
    let shapes = [
        Shape::with_arcs(&[&[[0.0, 0.0, 2.0 * h], [1.0, 0.0, 0.0], [1.0 + h, 1.1 * h, -2.0 * h], [0.0, h, 0.0]]]),
        Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.02 * h], [0.5 * h, h]]),
        Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, h], [x, h], [0.0, h]]),
        Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0 - 0.3 * h, h]]),
        Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [x, h]]),
        Shape::with_arcs(&[&[[0.0, 0.0, 3.0 * h], [1.0, 0.0, 5.0 * h]]]),
        Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.6], [0.7, 0.6], [0.6, 3.0 * h]]),
    ];
    shapes.into_iter().map(|shape| (shape, h)).collect()
}

fn loaded(shape: &Shape, degree: usize, tolerance: f64, fallback: Fallback) -> Cell {
    let mut cell = handle(degree, tolerance);
    cell.set_fallback(fallback);
    shape.load(&mut cell);
    cell
}

fn largest_error(found: &Matrix, exact: &Matrix, scale: impl Fn(usize, usize) -> f64) -> f64 {
    let entries = (0..exact.rows()).flat_map(|i| (0..exact.cols()).map(move |j| (i, j)));
    largest(entries.map(|(i, j)| (found[(i, j)] - exact[(i, j)]).abs() / scale(i, j)))
}

#[test]
fn every_answer_agrees_with_the_fallback() {
    for (degree, (shape, h)) in (1..=3).flat_map(|m| thin_cells(m as u64).into_iter().map(move |cell| (m, cell))) {
        let case = format!("degree {degree}: {shape:?}");
        let mut cell = loaded(&shape, degree, TOLERANCE, Fallback::Never);
        let mut reference = loaded(&shape, degree, REFERENCE_TOLERANCE, Fallback::Always);
        let exact = matrices(&mut reference);
        let (error, estimate) = (distance(&matrices(&mut cell), &exact), cell.error_estimate().unwrap());
        assert!(matches!(cell.method().unwrap(), Method::Conformal | Method::ClosedForm), "{case}");
        assert!(error <= estimate + REFERENCE_TOLERANCE && estimate <= TOLERANCE, "{error:e}, {estimate:e}, {case}");

        let [energy, size] = exact.each_ref().map(|matrix| move |j: usize| matrix[(j, j)].sqrt());
        let [found, wanted] = [&mut cell, &mut reference].map(|cell| {
            let one = || Field::polynomial(0, &[1.0]);
            let points = [0.03, 0.3, 0.5, 0.97].map(|x| [x, 0.002 * h]);
            [
                cell.form(Operand::Dx, Operand::Dy, one()).unwrap().certified().unwrap(),
                cell.form(Operand::Value, Operand::Dy, one()).unwrap().certified().unwrap(),
                cell.moments(Operand::Value, 0).unwrap().certified().unwrap(),
                cell.evaluate(&points).unwrap().certified().unwrap().values,
            ]
        });
        let area = cell.integrate_polynomial(&[1.0]).unwrap();
        assert!(largest_error(&found[0], &wanted[0], |i, j| energy(i) * energy(j)) <= 100.0 * TOLERANCE, "{case}");
        assert!(largest_error(&found[1], &wanted[1], |i, j| size(i) * energy(j)) <= 100.0 * TOLERANCE, "{case}");
        assert!(largest_error(&found[2], &wanted[2], |_, j| area.sqrt() * size(j)) <= TOLERANCE, "{case}");
        assert!(largest_error(&found[3], &wanted[3], |_, _| 1.0) <= 2e-6, "{case}");
    }
}

#[test]
fn the_patch_test_holds_with_a_load_at_a_loose_tolerance() {
    for (shape, _) in thin_cells(4) {
        let mut cell = loaded(&shape, 2, 1e-4, Fallback::Never);
        let ([stiffness, _], exact) = (matrices(&mut cell), cell.energy_moments(2).unwrap().certified().unwrap());
        assert_eq!(cell.method().unwrap(), Method::Conformal);
        for k in 0..exact.rows() {
            let monomial: Vec<_> = (0..exact.rows()).map(|other| f64::from(other == k)).collect();
            let u = cell.interpolate(Field::polynomial(2, &monomial)).unwrap();
            let norm: f64 = u.iter().enumerate().map(|(i, u)| u.abs() * stiffness[(i, i)].sqrt()).sum();
            for j in 0..u.len() {
                let energy: f64 = stiffness.col(j).iter().zip(&u).map(|(entry, u)| entry * u).sum();
                let error = (energy - exact[(k, j)]).abs() / (norm * stiffness[(j, j)].sqrt());
                assert!(error < 1e-11, "{error:e} for monomial {k}: {shape:?}");
            }
        }
    }
}

#[test]
fn a_result_does_not_depend_on_the_cells_before_it() {
    let mut used = handle(2, TOLERANCE);
    for (shape, _) in thin_cells(5) {
        let shape = shape.moved(Complex64::new(0.6, -1.1), Complex64::ONE).reversed();
        shape.load(&mut used);
        assert!(used.load(Field::polynomial(3, &[1.0; 10])).unwrap().is_certified());
        assert_eq!(matrices(&mut used), matrices(&mut loaded(&shape, 2, TOLERANCE, Fallback::Automatic)));
    }
}

/// Relative to its diagonal, the stiffness of a lens is analytic in the sweep. So thicker lenses give that of a thin one,
/// whose function at a tip has so little energy that the rounding of its traces counts.
#[test]
fn a_thin_lens_has_the_limit_of_thicker_ones() {
    (1..=2).for_each(assert_limit_of_lenses);
}

fn assert_limit_of_lenses(degree: usize) {
    let scaled = |sweep: f64, tolerance: f64| {
        let mut cell = shapes::handle(degree, tolerance);
        shapes::Shape::with_arcs(&[&[[0.1, 0.2, sweep], [0.7, 0.9, 0.5 * sweep]]]).load(&mut cell);
        let (estimate, matrix) = (cell.error_estimate().unwrap(), cell.stiffness().unwrap().best_effort());
        let (n, diagonal) = (matrix.rows(), |i: usize| matrix[(i, i)].sqrt());
        (estimate, (0..n * n).map(|k| matrix[(k % n, k / n)] / (diagonal(k % n) * diagonal(k / n))).collect::<Vec<_>>())
    };
    let sweeps = [1e-3, 2e-3, 3e-3, 4e-3, 5e-3];
    let thicker = sweeps.map(|sweep| scaled(sweep, 1e-11).1);
    for sweep in [1e-6, 3e-7, 2e-7, 1e-7, 7e-8, 5e-8, 4e-8, 3e-8] {
        let weight = |own: f64| {
            sweeps.iter().filter(|&&other| other != own).map(|other| (sweep - other) / (own - other)).product::<f64>()
        };
        let (estimate, found) = scaled(sweep, 1e-6);
        for (k, entry) in found.into_iter().enumerate() {
            let limit: f64 = sweeps.iter().zip(&thicker).map(|(&own, matrix)| weight(own) * matrix[k]).sum();
            assert!(
                (entry - limit).abs() <= estimate + 1e-9,
                "sweep {sweep:e}: {:e} against {estimate:e}",
                entry - limit
            );
        }
    }
}
