use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

use super::*;
use crate::{
    geometry::{ControlCurve, Sampler},
    numerics::poly::exponents,
};

/// A name, an edge and its reverse, and the dimension at each degree where that is known.
type Case = (String, [Edge; 2], Option<fn(usize) -> usize>);

const CONIC: Option<fn(usize) -> usize> = Some(|m| 2 * m + 1);
const CUBIC: Option<fn(usize) -> usize> = Some(|m| 3 * m);

fn bezier(points: &[[f64; 2]]) -> [Edge; 2] {
    let reversed: Vec<_> = points.iter().rev().copied().collect();
    [points, &reversed].map(|points| ControlCurve::bezier(points).unwrap().into_edge().unwrap())
}

fn nurbs(degree: usize, points: &[[f64; 2]], weights: Option<&[f64]>, knots: &[f64]) -> [Edge; 2] {
    let edge = |range| ControlCurve::nurbs(degree, points, weights, knots, range).unwrap().into_edge().unwrap();
    [[0.0, 1.0], [1.0, 0.0]].map(edge)
}

fn callback([from, to]: [f64; 2], curve: impl Fn(f64) -> ([f64; 2], [f64; 2])) -> [Edge; 2] {
    [[from, to], [to, from]].map(|range| Sampler::callback_edge(range, |t| Ok(curve(t))).unwrap())
}

fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut add = |name: &str, edges, dimension| cases.push((format!("{} {name}", cases.len()), edges, dimension));
    let ellipse = |axes, [from, to]: [f64; 2]| {
        [[from, to], [to, from]].map(|angles| Edge::elliptic(Complex64::ONE, axes, 0.3, angles).unwrap())
    };
    add("arc", ellipse([1.0, 1.0], [0.0, 4.0]), CONIC);
    add("circle", ellipse([1.0, 1.0], [0.0, TAU]), CONIC);
    add("elliptic arc", ellipse([2.0, 1.0], [0.5, 3.0]), CONIC);
    add("ellipse", ellipse([2.0, 1.0], [0.0, TAU]), CONIC);
    for h in [1.0, 1e-4, 1e-12] {
        add("parabola", bezier(&[[0.0, 0.0], [0.3, h], [1.0, 0.0]]), CONIC);
        add("cubic", bezier(&[[0.0, 0.0], [0.2, h], [0.7, 0.4 * h], [1.0, 0.0]]), CUBIC);
        add("even cubic", bezier(&[[0.0, 0.0], [0.1, h], [0.9, h], [1.0, 0.0]]), CUBIC);
        add("odd cubic", bezier(&[[0.0, 0.0], [0.25, h], [0.75, -h], [1.0, 0.0]]), CUBIC);
        let (points, knots) = ([[0.0, 0.0], [0.5, h], [1.0, 0.0]], [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
        add("hyperbola", nurbs(2, &points, Some(&[1.0, 3.0, 1.0]), &knots), CONIC);
        let points = [[0.0, 0.0], [0.2, h], [0.5, -h], [0.7, 0.5 * h], [1.0, 0.0]];
        add("quintic", bezier(&[&points[..], &[[1.2, 0.0]]].concat()), None);
        add("spline", nurbs(3, &points, None, &[0.0, 0.0, 0.0, 0.0, 0.4, 1.0, 1.0, 1.0, 1.0]), None);
        add(
            "wave",
            callback([0.0, 1.0], |t| ([t, 0.1 * h * (6.0 * PI * t).sin()], [1.0, 0.6 * PI * h * (6.0 * PI * t).cos()])),
            None,
        );
    }
    let square =
        [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]].map(|p| p.map(f64::from));
    let weights: Vec<_> = (0..9).map(|k| if k % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }).collect();
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|k| f64::from(k) / 4.0);
    add("NURBS circle", nurbs(2, &square, Some(&weights), &knots), CONIC);
    add("nearly a parabola", bezier(&[[0.0, 0.0], [0.2, 0.2], [0.533_333_4, 0.2], [1.0, 0.0]]), CUBIC);
    add("raised parabola", bezier(&[[0.0, 0.0], [0.2, 0.2], [1.6 / 3.0, 0.2], [1.0, 0.0]]), CONIC);
    for sweep in [1e-3, 0.1, 2.0, TAU] {
        add("callback circle", callback([0.0, sweep], |t| ([t.cos(), t.sin()], [-t.sin(), t.cos()])), CONIC);
    }
    for width in [1e-3, 0.05, 1.0] {
        add("exponential", callback([0.0, width], |t| ([t, t.exp()], [1.0, t.exp()])), None);
    }
    let star = |t: f64| {
        let (radius, turn) = (1.0 + 0.2 * (5.0 * t).cos(), Complex64::cis(t));
        let (z, dz) = (turn * radius, turn * Complex64::new(-(5.0 * t).sin(), radius));
        ([z.re, z.im], [dz.re, dz.im])
    };
    add("star", callback([0.0, TAU], star), None);
    cases
}

fn grid() -> impl Iterator<Item = f64> + Clone {
    (0..=200).map(|k| f64::from(k) / 200.0)
}

fn tabulate(basis: &EdgeBasis, params: impl Iterator<Item = f64> + Clone) -> Vec<Vec<f64>> {
    let function = |index| {
        let mut values = vec![0.0; params.clone().count()];
        basis.values(index, params.clone().map(Param::new), &mut values);
        values
    };
    (0..basis.nodes().len()).map(function).collect()
}

fn for_each_case(check: impl Fn(&str, &Case, usize)) {
    for case in cases() {
        (1..=MAX_DEGREE).for_each(|degree| check(&format!("{}, degree {degree}", case.0), &case, degree));
    }
}

#[test]
fn functions_are_small_and_one_at_their_own_node_only() {
    for_each_case(|name, (_, [edge, _], dimension), degree| {
        let basis = EdgeBasis::new(edge, degree);
        assert!(
            dimension.is_none_or(|dimension| dimension(degree) == basis.nodes().len()),
            "{name}: {:?}",
            basis.nodes()
        );
        assert_eq!(basis.has_end_node(), !edge.is_closed(), "{name}");
        for (index, values) in tabulate(&basis, basis.nodes().iter().copied()).iter().enumerate() {
            assert!(values.iter().enumerate().all(|(k, v)| (v - f64::from(k == index)).abs() < 1e-12), "{name}");
        }
        let largest = tabulate(&basis, grid()).concat().into_iter().fold(0.0, |most, value| value.abs().max(most));
        assert!(largest < 2.5, "{name}: {largest}");
    });
}

#[test]
fn polynomials_are_reproduced() {
    for_each_case(|name, (_, [edge, _], _), degree| {
        let basis = EdgeBasis::new(edge, degree);
        let point = |t: f64| edge.point_and_tangent(t).0 - edge.start;
        let size = grid().map(|t| point(t).norm()).fold(0.0, f64::max);
        let (functions, nodes) =
            (tabulate(&basis, grid()), basis.nodes().iter().map(|&t| point(t)).collect::<Vec<_>>());
        for (k, z) in grid().map(point).enumerate().step_by(3) {
            for (a, b) in exponents(degree) {
                let monomial = |z: Complex64| (z.re / size).powi(a as i32) * (z.im / size).powi(b as i32);
                let sum: f64 = functions.iter().zip(&nodes).map(|(values, &node)| values[k] * monomial(node)).sum();
                assert!((sum - monomial(z)).abs() < 5e-12, "{name}: x^{a} y^{b} is off by {:e}", sum - monomial(z));
            }
        }
    });
}

#[test]
fn the_reversed_edge_has_the_same_functions() {
    for_each_case(|name, (_, edges, _), degree| {
        let [forward, backward] = edges.each_ref().map(|edge| EdgeBasis::new(edge, degree));
        let mut mirrored = tabulate(&backward, grid().map(|t| 1.0 - t));
        mirrored[usize::from(edges[0].is_closed())..].reverse();
        assert_eq!(forward.nodes().len(), mirrored.len(), "{name}");
        let gaps = tabulate(&forward, grid()).concat().into_iter().zip(mirrored.concat()).map(|(a, b)| (a - b).abs());
        assert!(gaps.fold(0.0, f64::max) < 1e-12, "{name}");
    });
}
