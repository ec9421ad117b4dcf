//! The expansion on straight polygons, which the solver gives to the conformal map first.

use std::f64::consts::PI;

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::Expansion;
use crate::{
    geometry::plane::dot,
    methods::{HpFem, testing::TestCell},
};

const TOLERANCE: f64 = 1e-10;
const REFERENCE_TOLERANCE: f64 = 3e-12;

/// The Voronoi cell of the origin among uniformly random points, so some have short edges.
fn voronoi_cell(random: &mut Pcg64) -> Vec<[f64; 2]> {
    let mut cell: Vec<_> = (0..4).map(|k| Complex64::new(9.0, 9.0) * Complex64::I.powi(k)).collect();
    for _ in 0..60 {
        let site = Complex64::new(random.random_range(-4.0..4.0), random.random_range(-4.0..4.0));
        let mut kept = Vec::new();
        for (&start, &end) in cell.iter().zip(cell.iter().cycle().skip(1)) {
            let [a, b] = [start, end].map(|vertex| dot(vertex - 0.5 * site, site));
            kept.extend((a < 0.0).then_some(start));
            kept.extend(((a < 0.0) != (b < 0.0)).then(|| start + (end - start) * (a / (a - b))));
        }
        cell = kept;
    }
    cell.iter().map(|vertex| [vertex.re, vertex.im]).collect()
}

#[test]
fn most_voronoi_cells_are_certified_and_agree_with_the_fallback() {
    for degree in [1, 2] {
        let (mut random, mut expansion, mut certified) = (Pcg64::seed_from_u64(2), Expansion::default(), 0);
        for _ in 0..100 {
            let vertices = voronoi_cell(&mut random);
            let cell = TestCell::polygon(&vertices, degree);
            let (found, estimate) = cell.solve(&mut expansion, TOLERANCE);
            if estimate <= TOLERANCE {
                certified += 1;
                let exact = cell.certified(&mut HpFem::default(), REFERENCE_TOLERANCE);
                let error = found.distance(&exact, cell.domain.area);
                assert!(error <= TOLERANCE, "{error:e} at degree {degree}: {vertices:?}");
            }
        }
        assert!(certified >= 90, "{certified} at degree {degree}");
    }
}

#[test]
fn shortening_a_tiny_edge_adds_a_logarithm_to_the_stiffness() {
    for angle in [0.4, 0.5 * PI, 2.5] {
        let (sin, cos) = f64::sin_cos(angle);
        let [long, short] = [1e-11, 1e-13].map(|size| {
            let cell = TestCell::polygon(&[[size * cos, size * sin], [size, 0.0], [1.0, 0.0], [cos, sin]], 1);
            cell.certified(&mut Expansion::default(), TOLERANCE).stiffness
        });
        for end in 0..2 {
            let error = short[(end, end)] - long[(end, end)] - 100_f64.ln() / angle;
            assert!(error.abs() < 2e-10 * short[(end, end)], "angle {angle}: {error:e}");
        }
    }
}

#[test]
fn the_estimate_bounds_the_error_at_a_reentrant_corner() {
    for cell in [1, 2].map(TestCell::ell) {
        let exact = cell.certified(&mut HpFem::default(), REFERENCE_TOLERANCE);
        for tolerance in [1e-4, 1e-7, TOLERANCE] {
            let (found, estimate) = cell.solve(&mut Expansion::default(), tolerance);
            let error = found.distance(&exact, cell.domain.area);
            assert!(estimate <= tolerance && error <= estimate + REFERENCE_TOLERANCE, "{error:e}, {estimate:e}");
        }
    }
}

/// Triangles and circles, which are apart; and three holes that are too near each other or the wall for that.
fn plate(degree: usize) -> TestCell {
    let circle = |x: f64, y: f64, radius: f64| vec![[x + radius, y, -PI], [x - radius, y, -PI]];
    let mut loops = vec![vec![[0.0, 0.0, 0.0], [5.0, 0.0, 0.0], [5.0, 3.0, 0.4], [0.0, 3.0, 0.0]]];
    for (k, [x, y]) in (0..3).flat_map(|i| (0..3).map(move |j| [i, j].map(|k| 0.5 + f64::from(k)))).enumerate() {
        let triangle = vec![[x + 0.1, y, 0.0], [x - 0.05, y - 0.1, 0.0], [x - 0.08, y + 0.07, 0.0]];
        loops.push(if k % 4 == 0 { triangle } else { circle(x, y, 0.2 / k as f64) });
    }
    loops.extend([circle(3.6, 1.0, 0.2), circle(4.05, 1.1, 0.2), circle(4.75, 2.2, 0.2)]);
    TestCell::with_arcs(&loops.iter().map(Vec::as_slice).collect::<Vec<_>>(), degree)
}

#[test]
fn loops_fitted_apart_agree_with_the_fallback_on_two_rules() {
    let (cell, mut expansion, tolerance) = (plate(3), Expansion::default(), 1e-8);
    let exact = cell.certified(&mut HpFem::default(), 0.1 * tolerance);
    let first = cell.certified(&mut expansion, tolerance);
    expansion.refine_rule();
    assert!(expansion.round(&cell.problem(tolerance)).unwrap().is_some());
    for found in [&first, &expansion.current] {
        let error = found.distance(&exact, cell.domain.area);
        assert!(error <= tolerance, "{error:e}");
    }
}
