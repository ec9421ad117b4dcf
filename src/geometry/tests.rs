//! What the methods rely on, and the public interface does not show.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::*;

fn z(x: f64, y: f64) -> Complex64 {
    Complex64::new(x, y)
}

fn polygon(vertices: &[[f64; 2]]) -> Vec<Edge> {
    let vertex = |k: usize| z(vertices[k % vertices.len()][0], vertices[k % vertices.len()][1]);
    (0..vertices.len()).map(|k| Edge::line(vertex(k), vertex(k + 1))).collect()
}

fn ellipse(centre: Complex64, semi_axes: [f64; 2]) -> Vec<Edge> {
    vec![Edge::elliptic(centre, semi_axes, 0.4, [0.0, TAU]).unwrap()]
}

fn closed_by_line(edge: Edge) -> Vec<Edge> {
    vec![Edge::line(edge.end, edge.start), edge]
}

fn domain(loops: &[Vec<Edge>]) -> Domain {
    let mut outline = Outline::default();
    for edges in loops {
        if !outline.edges().is_empty() {
            outline.begin_hole().unwrap();
        }
        edges.iter().for_each(|edge| outline.push(edge.clone()).unwrap());
    }
    let mut domain = Domain::default();
    domain.rebuild(&outline).unwrap();
    domain
}

const POINTS: [[f64; 2]; 6] = [[0.0, 0.0], [0.1, 0.5], [0.4, 0.9], [0.6, 0.3], [0.9, 0.6], [1.0, 0.0]];

fn spline(degree: usize, points: &[[f64; 2]], knots: &[f64]) -> Edge {
    ControlCurve::nurbs(degree, points, None, knots, [1.0, 0.0]).unwrap().into_edge().unwrap()
}

fn curved_loops() -> Vec<Vec<Edge>> {
    vec![
        ellipse(z(1.0, 2.0), [1.0, 1.0]),
        ellipse(z(1.0, 2.0), [1.0, 0.5]),
        ellipse(z(0.0, 0.0), [1.0, 1e-3]),
        closed_by_line(Edge::arc(z(0.0, 0.0), z(1.0, 0.0), -5.0).unwrap()),
        closed_by_line(ControlCurve::bezier(&POINTS).unwrap().into_edge().unwrap()),
        closed_by_line(spline(3, &POINTS, &[0.0, 0.0, 0.0, 0.0, 0.3, 0.6, 1.0, 1.0, 1.0, 1.0])),
    ]
}

#[test]
fn sides_follow_their_edges_and_keep_their_digits_at_the_ends() {
    for edges in curved_loops() {
        let domain = domain(std::slice::from_ref(&edges));
        for (index, side) in domain.sides.iter().enumerate() {
            for (end, sign) in [(Param::START, 1.0), (Param::END, -1.0)] {
                let (offset, tangent) = side.offset_and_tangent(Param { distance: 1e-100, ..end });
                assert!((offset / tangent * 1e100 - sign).norm() < 1e-14);
            }
            let [first, second] = [Param::from_start(0.5), Param::from_end(0.5)].map(|at| domain.point(index, at));
            assert!(domain.between(first, second).norm() < 1e-15 * side.length);

            let at = Param::new(0.3);
            let (point, tangent) = edges[side.edge].point_and_tangent(side.edge_param(at).t());
            let (on_side, along_side) = domain.point_and_tangent(index, at);
            assert!((domain.placement.local(point).rounded() - domain.position(on_side)).norm() < 1e-14);
            assert!((tangent * domain.placement.factor * side.edge_rate() / along_side - 1.0).norm() < 1e-11);
            let (found, found_at) = domain.side_at(side.edge, side.edge_param(at));
            assert!(found == index && (found_at.t() - 0.3).abs() < 1e-11);

            let slope = [0.3 + 1e-5, 0.3 - 1e-5].map(|t| side.offset_and_tangent(Param::new(t)).1);
            assert!(((slope[0] - slope[1]) / 2e-5 - side.acceleration(at)).norm() < 1e-7 * side.length);
            let arriving = domain.sides[side.previous].offset_and_tangent(Param::END).1;
            assert!(!side.smooth_start || (side.offset_and_tangent(Param::START).1 / arriving).arg().abs() < 1e-12);
        }
    }
}

fn rough_corners(edge: Edge) -> Vec<f64> {
    let domain = domain(&[closed_by_line(edge)]);
    let inner = domain.sides.iter().filter(|side| side.edge == 1 && !side.smooth_start).map(|side| side.edge_span[0]);
    let mut corners: Vec<_> = inner.filter(|&t| 0.0 < t && t < 1.0).collect();
    corners.sort_by(f64::total_cmp);
    corners
}

#[test]
fn only_true_knots_are_corners() {
    let knots = [0.0, 0.0, 0.0, 0.0, 0.25, 0.5, 1.0, 1.0, 1.0, 1.0];
    let edge = spline(3, &POINTS, &knots);
    assert_eq!(rough_corners(edge.clone()), [0.5, 0.75]);

    let halved_parabola = [[0.0, 0.0], [0.25, 0.5], [0.75, 0.5], [1.0, 0.0]];
    assert_eq!(rough_corners(spline(2, &halved_parabola, &[0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0])), []);

    let sample = |t| Ok(edge.point_and_tangent(t)).map(|(z, dz)| ([z.re, z.im], [dz.re, dz.im]));
    let found = rough_corners(Sampler::callback_edge([0.0, 1.0], sample).unwrap());
    assert!(found.len() == 2 && (found[0] - 0.5).abs() < 1e-5 && (found[1] - 0.75).abs() < 1e-5, "{found:?}");
    assert!(domain(&[ellipse(z(0.0, 0.0), [2.0, 1.0])]).sides.iter().all(|side| side.smooth_start));
}

#[test]
fn points_are_located_on_either_side_of_the_boundary() {
    for edges in curved_loops() {
        let domain = domain(&[edges]);
        for (side, t) in (0..domain.sides.len()).flat_map(|side| [0.01, 0.5, 0.8].map(|t| (side, t))) {
            let (point, tangent) = domain.point_and_tangent(side, Param::new(t));
            let inwards = |depth: f64| domain.extended(point.shifted(Complex64::I * tangent / tangent.norm() * depth));
            for depth in [1e-8, 1e-12] {
                assert!(domain.locate(inwards(depth)).is_some() && domain.locate(inwards(-depth)).is_none());
                let (nearest, at, distance) = domain.nearest_on_boundary(inwards(depth));
                assert!(nearest == side && (at.t() - t).abs() < 1e-9 && (distance - depth).abs() < 2e-15);
            }
            let moved = domain.locate(inwards(-1e-15)).unwrap();
            assert!(domain.between(point, moved).norm() < 2e-15);
        }
    }
}

#[test]
fn hole_points_are_deep_inside() {
    let thin_c =
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1e-6], [1e-6, 1e-6], [1e-6, 1.0], [1.0, 1.0], [1.0, 1.000001], [0.0, 1.000001]];
    let tiny_l = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0]].map(|p| p.map(|x| x * 1e-13));
    let crescent =
        vec![Edge::arc(z(0.0, 0.0), z(1.0, 0.0), PI).unwrap(), Edge::arc(z(1.0, 0.0), z(0.0, 0.0), -3.0).unwrap()];
    let holes = [
        (ellipse(z(0.3, 0.2), [1e-9, 1e-9]), 0.999_999e-9),
        (ellipse(z(0.3, 0.2), [1.0, 1e-3]), 0.999e-3),
        (polygon(&thin_c), 0.45e-6),
        (polygon(&tiny_l), 0.45e-13),
        (crescent, 0.016),
    ];
    for (hole, least_depth) in holes {
        let domain = domain(&[ellipse(z(0.0, 0.0), [3.0, 3.0]), hole]);
        let point = domain.extended(domain.hole_points[0]);
        assert!(domain.encloses(domain.loops[1].clone(), point));
        assert!(domain.nearest_on_boundary(point).2 * domain.placement.unit() > least_depth);
    }
}

#[test]
fn a_thin_cell_has_accurate_variances() {
    let thin = 0.5_f64.powi(30);
    let domain =
        domain(&[polygon(&[[0.0, 0.0], [3.0, 4.0], [3.0 - 4.0 * thin, 4.0 + 3.0 * thin], [-4.0 * thin, 3.0 * thin]])]);
    assert!((domain.variances[0] * 3.0 - 1.0).abs() < 1e-14);
    assert!((domain.variances[1] * 3.0 / (thin * thin) - 1.0).abs() < 1e-10);
}
