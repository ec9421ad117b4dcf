//! The kinds of random cells, each of about unit size.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use num_complex::Complex64;

use super::{
    dice::Dice,
    families, meshers, mixtures,
    sketch::{Curve, Loop, Sketch, polygon},
};

pub type Draw = fn(&mut Dice) -> Sketch;

/// A name, a share of the cells, and the way to draw one.
pub type Kind = (&'static str, usize, Draw);

/// Their extremes may be invalid, or become so when they are moved.
pub const HARD_KINDS: [Kind; 22] = [
    ("triangles and rectangles", 5, triangle_or_rectangle),
    ("Voronoi", 4, families::voronoi),
    ("convex", 7, |dice| Sketch(vec![polygon(convex(dice))])),
    ("symmetric", 4, symmetric),
    ("not convex", 6, |dice| Sketch(vec![polygon(radial(dice, 0.25))])),
    ("isoparametric", 4, isoparametric),
    ("hanging nodes", 7, hanging_nodes),
    ("tiny edges", 8, tiny_edges),
    ("cut cells", 4, cut_cell),
    ("slivers", 8, sliver),
    ("boundary layers", 3, boundary_layer),
    ("needles and darts", 5, dart),
    ("necks", 4, neck),
    ("slots and combs", 4, comb),
    ("spirals", 2, spiral),
    ("stars", 3, star),
    ("arcs", 10, arcs),
    ("tangent arcs", 4, rounded),
    ("holes", 8, holes),
    ("general curves", 8, curves),
    ("many edges", 1, many_edges),
    ("mixtures", 10, mixtures::mixture),
];

/// These are always valid.
pub const MESHER_KINDS: [Kind; 9] = [
    ("cracks", 4, meshers::crack),
    ("keyholes", 3, meshers::keyhole),
    ("pinches", 3, meshers::pinch),
    ("cusps", 4, meshers::cusp),
    ("repeated vertices", 3, meshers::repeated_vertices),
    ("repaired gaps", 3, meshers::gaps),
    ("doubled control points", 3, meshers::doubled_control_points),
    ("Lobatto nodes", 3, meshers::lobatto_nodes),
    ("many holes", 1, meshers::many_holes),
];

pub fn kinds() -> impl Iterator<Item = Kind> {
    HARD_KINDS.into_iter().chain(MESHER_KINDS)
}

fn points<const N: usize>(coordinates: [[f64; 2]; N]) -> [Complex64; N] {
    coordinates.map(|[x, y]| Complex64::new(x, y))
}

/// Vertices at uneven steps in angle, with radii from `least` to one.
fn spokes(dice: &mut Dice, count: usize, least: f64) -> Vec<Complex64> {
    let vertex = |k: usize| {
        let angle = TAU * (k as f64 + dice.between(-0.45, 0.45)) / count as f64;
        Complex64::from_polar(least + (1.0 - least) * dice.between(0.0, 1.0), angle)
    };
    (0..count).map(vertex).collect()
}

fn radial(dice: &mut Dice, least: f64) -> Vec<Complex64> {
    let count = dice.count(4, 10);
    spokes(dice, count, least)
}

fn squeezed(vertices: Vec<Complex64>, factor: f64) -> Vec<Complex64> {
    vertices.into_iter().map(|z| Complex64::new(z.re, factor * z.im)).collect()
}

fn convex(dice: &mut Dice) -> Vec<Complex64> {
    squeezed(radial(dice, 1.0), dice.between(0.3, 1.0))
}

/// Aspect ratios up to 1e6, and rectangles that are distorted by about as much as their formula allows.
fn triangle_or_rectangle(dice: &mut Dice) -> Sketch {
    let distortion = if dice.chance(0.5) { 0.0 } else { dice.scale(1e-14, 1e-9) };
    let vertices = match dice.chance(0.5) {
        true => points([[0.0, 0.0], [1.0, 0.0], [dice.between(-0.5, 1.5), 1.0]]).to_vec(),
        false => points([[0.0, 0.0], [1.0, 0.0], [1.0 + distortion, 1.0 - distortion], [0.0, 1.0]]).to_vec(),
    };
    Sketch(vec![polygon(squeezed(
        vertices,
        if dice.chance(0.5) { dice.scale(1e-6, 0.3) } else { dice.between(0.3, 1.0) },
    ))])
}

/// Symmetry makes errors cancel in the identities that an estimate might rely on.
fn symmetric(dice: &mut Dice) -> Sketch {
    let (count, lead) = ([4, 4, 4, 3, 5, 6, 6, 8, 12][dice.count(0, 8)], 0.5 * dice.count(0, 1) as f64);
    let vertices = (0..count).map(|k| Complex64::cis(TAU * (f64::from(k) + lead) / f64::from(count))).collect();
    let factor = if dice.chance(0.5) { 1.0 } else { dice.scale(0.1, 1.0) };
    let sweep = if dice.chance(0.7) { 0.0 } else { dice.between(-0.6, 1.6) };
    Sketch(vec![squeezed(vertices, factor).into_iter().map(|vertex| (vertex, Curve::Arc(sweep))).collect()])
}

fn hanging_nodes(dice: &mut Dice) -> Sketch {
    let count = dice.count(3, 5);
    let square = points([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    let mut vertices = if dice.chance(0.4) { square.to_vec() } else { spokes(dice, count, 0.8) };
    for _ in 0..dice.count(1, 6) {
        let k = dice.count(0, vertices.len() - 1);
        let along = if dice.chance(0.5) { 0.5 } else { dice.scale(1e-3, 0.9) };
        let across = if dice.chance(0.5) { 0.0 } else { dice.sign() * along * dice.scale(1e-12, 1e-2) };
        let chord = vertices[(k + 1) % vertices.len()] - vertices[k];
        vertices.insert(k + 1, vertices[k] + chord * Complex64::new(along, across));
    }
    Sketch(vec![polygon(vertices)])
}

fn tiny_edges(dice: &mut Dice) -> Sketch {
    let count = dice.count(3, 6);
    let mut vertices = spokes(dice, count, 0.7);
    for _ in 0..dice.count(1, 3) {
        let (k, n) = (dice.count(0, vertices.len() - 1), vertices.len());
        let along = vertices[(k + 1) % n] - vertices[(k + n - 1) % n];
        let step = Complex64::from_polar(dice.scale(2e-13, 1e-1), along.arg() + dice.between(-1.2, 1.2));
        vertices.insert(k + 1, vertices[k] + step);
    }
    Sketch(vec![polygon(vertices)])
}

fn sliver(dice: &mut Dice) -> Sketch {
    let vertices = match dice.count(0, 2) {
        0 => points([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [dice.between(0.1, 0.9), 1.0], [0.0, 1.0]]).to_vec(),
        1 => radial(dice, 1.0),
        _ => radial(dice, 0.6),
    };
    Sketch(vec![polygon(squeezed(vertices, dice.scale(1e-5, 0.3)))])
}

/// Angles from 0.0001° to 359.9°.
fn dart(dice: &mut Dice) -> Sketch {
    let (depth, half) = (dice.between(0.1, 0.95), (0.5 * dice.scale(1e-4, 90.0).to_radians()).tan());
    let gap = depth * (0.5 * dice.scale(0.1, 80.0).to_radians()).tan();
    Sketch(vec![match dice.count(0, 2) {
        0 => polygon(points([[0.0, 0.0], [1.0, -half], [depth, 0.0], [1.0, half]])),
        1 => polygon(points([[-1.0, 0.0], [0.0, -half], [0.0, -1.1], [1.0, 0.0], [0.0, 1.2], [0.0, half]])),
        _ => polygon(points([
            [0.0, -1.0],
            [1.0, -1.0],
            [1.0, -gap],
            [1.0 - depth, 0.0],
            [1.0, gap],
            [1.0, 1.0],
            [0.0, 1.0],
        ])),
    }])
}

fn neck(dice: &mut Dice) -> Sketch {
    let (width, reach) = (dice.scale(1e-5, 0.3), dice.scale(1e-2, 0.5));
    let half = match dice.chance(0.5) {
        true => points([[-1.0, -0.5], [0.0, -width], [1.0, -0.6]]).to_vec(),
        false => points([[-1.0, -0.5], [-reach, -0.5], [-reach, -width], [reach, -width], [reach, -0.6], [1.0, -0.6]])
            .to_vec(),
    };
    Sketch(vec![polygon(half.iter().copied().chain(half.iter().map(|z| -z)))])
}

fn comb(dice: &mut Dice) -> Sketch {
    let slots = dice.count(1, 5);
    let mut vertices = points([[0.0, 1.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]).to_vec();
    let pitch = 1.0 / (slots + 1) as f64;
    let (half, floor) = (pitch * dice.scale(1e-3, 0.48), dice.scale(0.02, 0.9));
    for x in (1..=slots).rev().map(|k| k as f64 * pitch) {
        vertices.extend(points([[x + half, 1.0], [x + half, floor], [x - half, floor], [x - half, 1.0]]));
    }
    Sketch(vec![polygon(vertices)])
}

fn spiral(dice: &mut Dice) -> Sketch {
    let (steps, turn, fill) = (dice.count(5, 11), TAU / dice.count(4, 6) as f64, dice.between(0.1, 0.8));
    let sweep = if dice.chance(0.3) { turn } else { 0.0 };
    let vertex =
        |k: usize, lead: f64| Complex64::from_polar(0.2 + 0.3 * (k as f64 * turn / TAU + lead), k as f64 * turn);
    let outer = (0..=steps).map(|k| (vertex(k, fill), Curve::Arc(if k < steps { sweep } else { 0.0 })));
    let inner = (0..=steps).rev().map(|k| (vertex(k, 0.0), Curve::Arc(if k > 0 { -sweep } else { 0.0 })));
    Sketch(vec![outer.chain(inner).collect()])
}

fn star(dice: &mut Dice) -> Sketch {
    let (count, inner) = (2 * dice.count(3, 10), dice.scale(0.03, 0.9));
    let vertex = |k: usize| Complex64::from_polar([1.0, inner][k % 2], TAU * k as f64 / count as f64);
    Sketch(vec![polygon((0..count).map(vertex))])
}

/// Sweeps from 1e-9 to 359°.
fn arcs(dice: &mut Dice) -> Sketch {
    let count = dice.count(2, 6);
    let mut edges = polygon(spokes(dice, count, 0.6));
    for (_, curve) in &mut edges {
        *curve = Curve::Arc(match dice.count(0, 9) {
            0..=2 => 0.0,
            3..=4 => dice.sign() * dice.scale(1e-9, 0.1),
            5..=8 => dice.between(-1.5, 2.5),
            _ => TAU - dice.scale(1.0, 180.0).to_radians(),
        });
    }
    Sketch(vec![edges])
}

/// A rectangle with some corners rounded.
fn rounded(dice: &mut Dice) -> Sketch {
    let height = dice.scale(0.1, 1.0);
    let mut edges = Loop::new();
    for (k, corner) in points([[1.0, 0.0], [1.0, height], [0.0, height], [0.0, 0.0]]).into_iter().enumerate() {
        let step = Complex64::I.powi(k as i32) * height * dice.scale(1e-3, 0.49);
        match k == 0 || dice.chance(0.5) {
            true => {
                edges.extend([(corner - step, Curve::Arc(FRAC_PI_2)), (corner + step * Complex64::I, Curve::Arc(0.0))])
            }
            false => edges.extend(polygon([corner])),
        }
    }
    Sketch(vec![edges])
}

/// Holes in the square of side 2, from tiny ones to ones that nearly touch a wall.
fn holes(dice: &mut Dice) -> Sketch {
    let mut loops = vec![polygon(points([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]))];
    for _ in 0..dice.count(1, 3) {
        let radius = if dice.chance(0.25) { dice.scale(1e-8, 0.05) } else { dice.between(0.05, 0.6) };
        let x = if dice.chance(0.3) { 1.0 - radius * (1.0 + dice.scale(1e-5, 0.1)) } else { dice.between(-0.7, 0.7) };
        let (centre, count) = (Complex64::new(x, dice.between(-0.7, 0.7)), dice.count(3, 6));
        loops.push(match dice.count(0, 3) {
            0 => vec![(centre, Curve::Ellipse(radius.into(), 1.0))],
            1 => vec![(centre, Curve::Ellipse(radius * dice.direction(), dice.between(0.2, 1.0)))],
            2 => vec![(centre + radius, Curve::Arc(PI)), (centre - radius, Curve::Arc(PI))],
            _ => polygon(spokes(dice, count, 0.7).into_iter().map(|z| centre + radius * z)),
        });
    }
    Sketch(loops)
}

fn curves(dice: &mut Dice) -> Sketch {
    if dice.chance(0.08) {
        return Sketch(vec![vec![(Complex64::ZERO, Curve::Ellipse(Complex64::ONE, dice.scale(0.02, 1.0)))]]);
    }
    let count = dice.count(3, 5);
    let mut edges = polygon(spokes(dice, count, 0.7));
    for (_, curve) in edges.iter_mut().take(dice.count(1, 3)) {
        let (height, inner) = (if dice.chance(0.3) { dice.scale(1e-7, 0.03) } else { 0.25 }, dice.count(1, 3));
        let mut bend =
            |k: usize, of: usize| Complex64::new(k as f64 / (of + 1) as f64, height * dice.between(-1.0, 0.7));
        let (many, two) = ((1..=inner).map(|k| bend(k, inner)).collect(), [bend(1, 2), bend(2, 2)]);
        *curve = match dice.count(0, 4) {
            0 => Curve::Bezier(many),
            1 => Curve::Through(many),
            2 => Curve::Nurbs(two, [dice.scale(0.5, 2.0), dice.scale(0.5, 2.0)]),
            3 => Curve::HalfEllipse(dice.between(0.1, 1.0)),
            _ => Curve::Wave(0.4 * height, inner as u32),
        };
    }
    Sketch(vec![edges])
}

fn isoparametric(dice: &mut Dice) -> Sketch {
    let (order, amplitude) =
        (dice.count(2, 3), if dice.chance(0.3) { dice.scale(1e-7, 0.02) } else { dice.scale(0.02, 0.3) });
    families::isoparametric(dice, order, amplitude)
}

/// The circle may pass within 1e-8 of a corner.
fn cut_cell(dice: &mut Dice) -> Sketch {
    let shares = [(); 2].map(|()| match dice.count(0, 3) {
        0 => dice.scale(1e-8, 0.1),
        1 => 1.0 - dice.scale(1e-8, 0.1),
        _ => dice.between(0.0, 1.0),
    });
    let radius = dice.sign() * dice.scale(0.75, 100.0);
    families::cut_square(dice, shares, radius)
}

/// Aspect ratios from 3 to 1e5, on convex, concave and flat walls.
fn boundary_layer(dice: &mut Dice) -> Sketch {
    let sweep = if dice.chance(0.2) { 0.0 } else { dice.sign() * dice.scale(1e-3, 1.5) };
    let taper = if dice.chance(0.3) { 1.0 } else { dice.scale(0.5, 2.0) };
    families::wall_layer(sweep, dice.scale(3.0, 1e5), taper)
}

/// From 20 to 1,024 edges, and mostly few.
fn many_edges(dice: &mut Dice) -> Sketch {
    let (count, least) = ((20.0 * 51.2_f64.powf(dice.between(0.0, 1.0).powi(3))) as usize, 1.0 - dice.scale(1e-3, 0.3));
    Sketch(vec![polygon(spokes(dice, count, least))])
}
