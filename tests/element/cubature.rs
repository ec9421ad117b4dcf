//! The cubature rule: exact, positive, inside and small.

use std::f64::consts::PI;

use curvquad::{Cell, MAX_CUBATURE_DEGREE};

use crate::{cells::*, oracle::*};

fn check_rule(cell: &mut Cell, degree: usize, inside: impl Fn([f64; 2]) -> bool, exact: impl Fn(i32, i32) -> f64) {
    let rule = cell.cubature(degree).unwrap().clone();
    assert!(rule.points.len() <= exponents(degree).count());
    assert!(rule.weights.iter().all(|&weight| weight > 0.0));
    assert!(rule.points.iter().all(|&point| inside(point)), "degree {degree}");
    for (a, b) in exponents(degree) {
        let monomial = |[x, y]: [f64; 2]| x.powi(a) * y.powi(b);
        let (sum, size) = (integral(cell, degree, monomial), integral(cell, degree, |point| monomial(point).abs()));
        let floor = 1e-14 * exact(0, 0);
        assert!((sum - exact(a, b)).abs() <= 1e-12 * size + floor, "x^{a} y^{b}: {sum:e}, not {:e}", exact(a, b));
    }
}

fn over_box([left, right]: [f64; 2], [bottom, top]: [f64; 2], a: i32, b: i32) -> f64 {
    (right.powi(a + 1) - left.powi(a + 1)) * (top.powi(b + 1) - bottom.powi(b + 1)) / f64::from((a + 1) * (b + 1))
}

/// Over a disc about the origin.
fn over_disc(radius: f64, a: i32, b: i32) -> f64 {
    let double_factorial = |n: i32| (1..=n).rev().step_by(2).map(f64::from).product::<f64>();
    let around = 2.0 * PI * double_factorial(a - 1) * double_factorial(b - 1) / double_factorial(a + b);
    if a % 2 == 0 && b % 2 == 0 { around * radius.powi(a + b + 2) / f64::from(a + b + 2) } else { 0.0 }
}

fn circle(radius: f64, sweeps: &[f64]) -> Vec<[f64; 3]> {
    let vertex = |angle: &mut f64, &sweep: &f64| {
        let vertex = [radius * angle.cos(), radius * angle.sin(), sweep];
        *angle += sweep;
        Some(vertex)
    };
    sweeps.iter().scan(0.3, vertex).collect()
}

#[test]
fn on_an_l_shape_at_every_degree() {
    let mut cell = cell(&l_shape(), 1);
    let inside = |[x, y]: [f64; 2]| x.min(y) > 0.0 && x.min(y) < 1.0 && x.max(y) < 2.0;
    let exact = |a, b| over_box([0.0, 2.0], [0.0, 1.0], a, b) + over_box([0.0, 1.0], [1.0, 2.0], a, b);
    (0..=12).chain([MAX_CUBATURE_DEGREE]).for_each(|degree| check_rule(&mut cell, degree, inside, exact));
}

#[test]
fn on_discs_and_rings() {
    for degree in [0, 1, 4, 11] {
        for sweeps in [[PI, PI], [6.2, 2.0 * PI - 6.2]] {
            let mut disc = cell(&vec![circle(1.0, &sweeps)], 1);
            check_rule(&mut disc, degree, |[x, y]| x.hypot(y) < 1.0, |a, b| over_disc(1.0, a, b));
        }
        for radius in [1e-6, 0.5, 0.99] {
            let mut ring = cell(&vec![circle(1.0, &[PI, PI]), circle(radius, &[1.0, 2.0, 2.0 * PI - 3.0])], 1);
            let inside = |[x, y]: [f64; 2]| (radius..1.0).contains(&x.hypot(y));
            check_rule(&mut ring, degree, inside, |a, b| over_disc(1.0, a, b) - over_disc(radius, a, b));
        }
    }
}

#[test]
fn on_a_square_whose_hole_nearly_touches_it() {
    let square = vec![[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
    let radius = 1.0 - 1e-6;
    let inside = |[x, y]: [f64; 2]| x.abs().max(y.abs()) < 1.0 && x.hypot(y) > radius;
    let exact = |a, b| over_box([-1.0, 1.0], [-1.0, 1.0], a, b) - over_disc(radius, a, b);
    check_rule(&mut cell(&vec![square, circle(radius, &[PI, PI])], 1), 8, inside, exact);
}

#[test]
fn on_a_comb() {
    let teeth = 30;
    let inside = |[x, y]: [f64; 2]| x > 0.0 && (x < 1.0 || (y % 2.0 < 1.0 && x < 40.0 + (y / 2.0).floor()));
    let tooth = |k: f64, a, b| over_box([1.0, 40.0 + k], [2.0 * k, 2.0 * k + 1.0], a, b);
    let exact = |a, b| over_box([0.0, 1.0], [0.0, 60.0], a, b) + (0..teeth).map(|k| tooth(k as f64, a, b)).sum::<f64>();
    check_rule(&mut cell(&comb(teeth), 1), 6, inside, exact);
}

#[test]
fn across_a_thin_cell_that_lies_askew() {
    let (thickness, angle) = (1e-5, 0.7_f64);
    let mut cell = cell(&rotated(rectangle(1.0, thickness), angle), 1);
    let (sin, cos) = angle.sin_cos();
    for (a, b) in exponents(8) {
        let monomial = |[x, y]: [f64; 2]| (cos * x + sin * y).powi(a) * ((cos * y - sin * x) / thickness).powi(b);
        assert_close(&[integral(&mut cell, 8, monomial) / thickness], &[1.0 / f64::from((a + 1) * (b + 1))], 1e-10);
    }
}

#[test]
fn a_side_that_is_vertical_but_for_rounding_gets_no_nodes() {
    let (left, right) = (100.0_f64, 102.0_f64);
    let loops =
        vec![vec![[left, 0.0, 0.0], [right, 0.0, 0.0], [right.next_up(), 1.0, 0.0], [left.next_up(), 1.0, 0.0]]];
    for degree in 0..8 {
        let rule = cell(&loops, 1).cubature(degree).unwrap().clone();
        assert!(rule.points.iter().all(|&[x, _]| left + 1e-3 < x && x < right - 1e-3));
    }
}
