//! Cells as meshers and drawings write them, each of about unit size. Every one is valid, so a refusal counts.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{
    dice::Dice,
    sketch::{Curve, Loop, Sketch, polygon},
};

/// The inner Gauss–Lobatto points of the orders 3 to 5, on [−1, 1].
const LOBATTO: [&[f64]; 3] = [
    &[-0.4472135954999579, 0.4472135954999579],
    &[-0.6546536707079771, 0.0, 0.6546536707079771],
    &[-0.7650553239294647, -0.2852315164806451, 0.2852315164806451, 0.7650553239294647],
];

/// A convex polygon that holds the disc of radius 0.55. Its first vertex may be a hanging node.
fn outline(dice: &mut Dice) -> Vec<Complex64> {
    let count = dice.count(4, 7);
    let vertex = |k: usize| Complex64::cis(TAU * k as f64 / count as f64) + dice.in_square(0.08);
    let mut vertices: Vec<_> = (0..count).map(vertex).collect();
    if dice.chance(0.4) {
        vertices.insert(0, vertices[0] + dice.between(0.3, 0.7) * (vertices[count - 1] - vertices[0]));
    }
    vertices
}

/// The loop of `vertices`, which on its return to the first makes a detour that starts and ends there.
fn with_detour(vertices: Vec<Complex64>, detour: impl IntoIterator<Item = (Complex64, Curve)>) -> Sketch {
    Sketch(vec![polygon(vertices).into_iter().chain(detour).collect()])
}

/// Straight, bent or kinked, and from 1e-4 of the cell to half of it. Some lie inside, as a hole of no area.
pub fn crack(dice: &mut Dice) -> Sketch {
    let vertices = outline(dice);
    let depth = if dice.chance(0.3) { dice.scale(1e-4, 0.1) } else { dice.between(0.1, 1.0) };
    let (mouth, step) = (vertices[0], -vertices[0] * Complex64::from_polar(depth, dice.between(-0.25, 0.25)));
    let sweep = if dice.chance(0.3) { dice.between(-0.3, 0.3) } else { 0.0 };
    if dice.chance(0.2) {
        let tip = 0.5 * step / mouth.norm();
        return Sketch(vec![polygon(vertices), vec![(tip, Curve::Arc(sweep)), (-tip, Curve::Arc(-sweep))]]);
    }
    let mut detour = vec![(mouth, Curve::Arc(sweep))];
    if dice.chance(0.3) {
        detour
            .extend(polygon([mouth + step, mouth + step + step * Complex64::from_polar(0.3, dice.between(-1.2, 1.2))]));
    }
    detour.push((mouth + step, Curve::Arc(-sweep)));
    with_detour(vertices, detour)
}

/// A hole that a cut joins to the outside.
pub fn keyhole(dice: &mut Dice) -> Sketch {
    let (vertices, radius, is_round) = (outline(dice), dice.scale(0.01, 0.5), dice.chance(0.4));
    let (mouth, count) = (vertices[0], dice.count(if is_round { 2 } else { 3 }, 5));
    let (first, turn) = (radius * mouth / mouth.norm(), -TAU / count as f64);
    let rim =
        (0..count).map(|k| (first * Complex64::cis(turn * k as f64), Curve::Arc(if is_round { turn } else { 0.0 })));
    with_detour(vertices, polygon([mouth]).into_iter().chain(rim).chain(polygon([first])))
}

/// A hole with a vertex on one of the outer loop: as a part of that loop, or as a loop of its own.
pub fn pinch(dice: &mut Dice) -> Sketch {
    let vertices = outline(dice);
    let (mouth, depth) = (vertices[0], dice.scale(0.01, 1.0));
    let mut hole = polygon([mouth]);
    for side in [1.0, -1.0] {
        let step = Complex64::from_polar(depth * dice.between(0.7, 1.0), side * dice.between(0.03, 0.35));
        hole.push((mouth - mouth * step, Curve::Arc(0.0)));
    }
    if dice.chance(0.3) {
        hole[1].1 = Curve::Arc(dice.between(-0.5, 0.0));
    }
    if dice.chance(0.5) { with_detour(vertices, hole) } else { Sketch(vec![polygon(vertices), hole]) }
}

/// The gap between three discs that touch.
fn interstice(dice: &mut Dice) -> Loop {
    let radii = [(); 3].map(|()| dice.scale(0.3, 3.0));
    let angle = |k: usize| {
        let [a, b, c] = [0, 1, 2].map(|step| radii[(k + step) % 3]);
        2.0 * (b * c / (a * (a + b + c))).sqrt().atan()
    };
    let centres = [Complex64::ZERO, (radii[0] + radii[1]).into(), Complex64::from_polar(radii[0] + radii[2], angle(0))];
    let edge = |k: usize| {
        let next = (k + 1) % 3;
        (centres[k] + (centres[next] - centres[k]) * (radii[k] / (radii[k] + radii[next])), Curve::Arc(-angle(next)))
    };
    (0..3).map(edge).collect()
}

/// Between packed discs; or between an arc and its tangent or a flatter arc, with the cell inside or outside.
pub fn cusp(dice: &mut Dice) -> Sketch {
    if dice.chance(0.3) {
        return Sketch(vec![interstice(dice)]);
    }
    let upper = dice.between(0.2, 1.5);
    let lower = if dice.chance(0.5) { 0.0 } else { upper * dice.between(-1.0, 0.7) };
    // Both arcs leave the origin along x, and end on x = 1.
    let [top, bottom] = [upper, lower].map(|sweep| Complex64::new(1.0, (0.5 * sweep).tan()));
    if dice.chance(0.7) {
        return Sketch(vec![vec![
            (Complex64::ZERO, Curve::Arc(lower)),
            (bottom, Curve::Arc(0.0)),
            (top, Curve::Arc(-upper)),
        ]]);
    }
    let corners = [[1.0, 1.5], [-1.0, 1.5], [-1.0, -1.5], [1.0, -1.5]].map(|[x, y]| Complex64::new(x, y));
    let notch = [(bottom, Curve::Arc(-lower)), (Complex64::ZERO, Curve::Arc(upper)), (top, Curve::Arc(0.0))];
    with_detour(corners.to_vec(), notch)
}

/// A row of a mesh that names some vertices twice, or ends with its first.
pub fn repeated_vertices(dice: &mut Dice) -> Sketch {
    let mut edges = polygon(outline(dice));
    if dice.chance(0.4) {
        edges = edges.split_off(edges.len() - 3);
    } else if dice.chance(0.4) {
        edges[0].1 = Curve::Arc(dice.between(-0.4, 0.8));
    }
    for _ in 0..dice.count(1, 2) {
        let place = dice.count(0, edges.len());
        edges.insert(place, (edges[place % edges.len()].0, Curve::Arc(0.0)));
    }
    Sketch(vec![edges])
}

/// Edges that miss the next by 1e-12 to 1e-4, and sometimes one that is shorter than the gaps.
pub fn gaps(dice: &mut Dice) -> Sketch {
    let (mut edges, gap) = (polygon(outline(dice)), dice.scale(1e-12, 1e-4));
    for (_, curve) in &mut edges {
        *curve = Curve::Astray(if dice.chance(0.3) { dice.between(-0.4, 0.8) } else { 0.0 }, gap * dice.direction());
    }
    if dice.chance(0.3) {
        edges.insert(1, (edges[1].0 + 0.1 * gap * dice.direction(), Curve::Arc(0.0)));
    }
    Sketch(vec![edges])
}

fn with_curves(dice: &mut Dice, curve: fn(&mut Dice) -> Curve) -> Sketch {
    let mut edges = polygon(outline(dice));
    edges.iter_mut().take(dice.count(1, 2)).for_each(|edge| edge.1 = curve(dice));
    Sketch(vec![edges])
}

/// Curves that come to rest at an end.
pub fn doubled_control_points(dice: &mut Dice) -> Sketch {
    with_curves(dice, |dice| {
        let inner = Complex64::new(dice.between(0.35, 0.65), dice.between(-0.3, 0.15));
        match dice.count(0, 3) {
            0 => Curve::Bezier(vec![Complex64::ZERO, inner]),
            1 => Curve::Bezier(vec![inner, Complex64::ONE]),
            2 => Curve::Bezier(vec![Complex64::ZERO, inner, Complex64::ONE]),
            _ => Curve::Nurbs([Complex64::ZERO, inner], [dice.scale(0.5, 2.0), dice.scale(0.5, 2.0)]),
        }
    })
}

pub fn lobatto_nodes(dice: &mut Dice) -> Sketch {
    with_curves(dice, |dice| {
        let (height, skew) = (dice.sign() * dice.scale(1e-4, 0.1), dice.between(-0.5, 0.5));
        let node = |x: &f64| Complex64::new(0.5 + 0.5 * x, height * (0.5 * PI * x).cos() * (1.0 + skew * x));
        Curve::Lobatto(LOBATTO[dice.count(0, 2)].iter().map(node).collect())
    })
}

/// From 4 to 100 round or square holes on a shaken grid, and mostly few.
pub fn many_holes(dice: &mut Dice) -> Sketch {
    let count = (4.0 * 25.2_f64.powf(dice.between(0.0, 1.0).powi(3))) as usize;
    let columns = (count as f64).sqrt().ceil() as usize;
    let (pitch, square) = (1.0 / columns as f64, [0, 1, 2, 3].map(|k| Complex64::new(0.5, 0.5) * Complex64::I.powi(k)));
    let mut loops = vec![polygon(square.map(|corner| corner + square[0]))];
    for k in 0..count {
        let place = Complex64::new((k % columns) as f64, (k / columns) as f64) + square[0];
        let (centre, radius) = (pitch * (place + dice.in_square(0.1)), pitch * dice.between(0.1, 0.35));
        loops.push(match dice.chance(0.9) {
            true => vec![(centre, Curve::Ellipse(radius.into(), 1.0))],
            false => polygon(square.map(|corner| centre + radius * corner)),
        });
    }
    Sketch(loops)
}
