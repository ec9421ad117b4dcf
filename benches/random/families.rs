//! The families of cells that ordinary meshes hold, each of about unit size.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{
    dice::Dice,
    sketch::{Curve, Sketch, polygon},
};
use crate::shapes::voronoi::clip;

const SQUARE: [Complex64; 4] = [Complex64::ZERO, Complex64::ONE, Complex64::new(1.0, 1.0), Complex64::I];

fn shaken(dice: &mut Dice, corners: &[Complex64]) -> Sketch {
    Sketch(vec![polygon(corners.iter().map(|corner| corner + dice.in_square(0.2)))])
}

pub fn triangle(dice: &mut Dice) -> Sketch {
    shaken(dice, &[Complex64::ZERO, Complex64::ONE, Complex64::I])
}

pub fn quadrilateral(dice: &mut Dice) -> Sketch {
    shaken(dice, &SQUARE)
}

/// Neighbours of unit density arrive in order of distance, until they are too far to cut the cell of the origin.
fn voronoi_vertices(dice: &mut Dice) -> Vec<Complex64> {
    let mut vertices: Vec<_> = (0..4).map(|k| 20.0 * Complex64::I.powi(k)).collect();
    let mut searched_area = 0.0;
    loop {
        searched_area -= (1.0 - dice.between(0.0, 1.0)).ln();
        let distance = (searched_area / PI).sqrt();
        if vertices.iter().all(|vertex| 2.0 * vertex.norm() < distance) {
            return vertices;
        }
        clip(&mut vertices, Complex64::ZERO, distance * dice.direction());
    }
}

pub fn voronoi(dice: &mut Dice) -> Sketch {
    Sketch(vec![polygon(voronoi_vertices(dice))])
}

/// A Voronoi cell whose longest edge lies on a round wall.
pub fn one_arc(dice: &mut Dice) -> Sketch {
    let mut edges = polygon(voronoi_vertices(dice));
    let length = |k: usize| (edges[(k + 1) % edges.len()].0 - edges[k].0).norm();
    let longest = (0..edges.len()).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap();
    edges[longest].1 = Curve::Arc(dice.sign() * dice.between(0.03, 0.4));
    Sketch(vec![edges])
}

/// A Voronoi cell with a corner cut off, at 1e-10 to 1e-3 of its edges.
pub fn short_edge(dice: &mut Dice) -> Sketch {
    let mut vertices = voronoi_vertices(dice);
    let (corner, share) = (vertices.pop().unwrap(), dice.scale(1e-10, 1e-3));
    let [before, after] = [vertices[vertices.len() - 1], vertices[0]].map(|neighbour| share * (neighbour - corner));
    vertices.extend([corner + before, corner + dice.scale(0.5, 2.0) * after]);
    Sketch(vec![polygon(vertices)])
}

/// A square less a disc that covers one to three of its corners. The circle meets two edges at these shares of them.
pub fn cut_square(dice: &mut Dice, [leaves, returns]: [f64; 2], radius: f64) -> Sketch {
    let kept = dice.count(1, 3);
    let (start, end) = (SQUARE[kept - 1] + leaves * (SQUARE[kept] - SQUARE[kept - 1]), returns * Complex64::I);
    let sweep = -2.0 * ((end - start).norm() / (2.0 * radius)).asin();
    let mut edges = polygon(SQUARE[..kept].iter().copied());
    edges.extend([(start, Curve::Arc(sweep)), (end, Curve::Arc(0.0))]);
    Sketch(vec![edges])
}

pub fn cut_cell(dice: &mut Dice) -> Sketch {
    let (shares, radius) = ([(); 2].map(|()| dice.between(0.0, 1.0)), dice.between(1.5, 8.0));
    cut_square(dice, shares, radius)
}

/// A square under two plane waves of displacement, with edges of this order through its displaced nodes.
pub fn isoparametric(dice: &mut Dice, order: usize, amplitude: f64) -> Sketch {
    let waves = [(); 2].map(|()| (dice.in_square(amplitude), 2.2 * dice.direction(), dice.between(0.0, TAU)));
    let displaced =
        |z: Complex64| waves.iter().fold(z, |sum, (height, rate, phase)| sum + height * ((rate * z).re + phase).sin());
    let edge = |k: usize| {
        let node = |j: usize| displaced(SQUARE[k] + (SQUARE[(k + 1) % 4] - SQUARE[k]) * (j as f64 / order as f64));
        (node(0), Curve::Through((1..order).map(|j| (node(j) - node(0)) / (node(order) - node(0))).collect()))
    };
    Sketch(vec![(0..4).map(edge).collect()])
}

/// A cell on a wall that turns by `sweep`, `aspect` times as long as it is thick, and `taper` times as thick at its end.
pub fn wall_layer(sweep: f64, aspect: f64, taper: f64) -> Sketch {
    let (normal, thickness) = (Complex64::I * Complex64::cis(0.5 * sweep), aspect.recip());
    Sketch(vec![vec![
        (Complex64::ZERO, Curve::Arc(sweep)),
        (Complex64::ONE, Curve::Arc(0.0)),
        (1.0 + taper * thickness * normal, Curve::Arc(-sweep)),
        (-thickness * normal.conj(), Curve::Arc(0.0)),
    ]])
}

pub fn boundary_layer(dice: &mut Dice) -> Sketch {
    wall_layer(-dice.between(0.02, 0.3), dice.scale(30.0, 3000.0), dice.between(0.9, 1.1))
}

/// A square with a round hole near its middle.
pub fn inclusion(dice: &mut Dice) -> Sketch {
    let (centre, radius) = (0.5 * SQUARE[2] + dice.in_square(0.08), dice.between(0.1, 0.35));
    Sketch(vec![polygon(SQUARE), [radius, -radius].map(|offset| (centre + offset, Curve::Arc(-PI))).to_vec()])
}

/// A disc whose outline is rough at the scale of its edges.
pub fn rough_disc(dice: &mut Dice, edges: usize) -> Sketch {
    let step = TAU / edges as f64;
    let vertex = |k: usize| Complex64::new(dice.between(-0.5, 0.5), k as f64 + dice.between(-0.3, 0.3)).scale(step);
    Sketch(vec![polygon((0..edges).map(vertex).map(Complex64::exp))])
}

pub fn agglomerate(dice: &mut Dice) -> Sketch {
    let edges = dice.count(20, 40);
    rough_disc(dice, edges)
}

/// A square with two round tabs and two round blanks, each of its own size.
pub fn puzzle_piece(dice: &mut Dice) -> Sketch {
    let side = |k: usize| {
        let (radius, sweep) = (dice.between(0.2, 0.22), dice.between(4.65, 5.1));
        let (half_neck, along) = (radius * (0.5 * sweep).sin(), SQUARE[(k + 1) % 4] - SQUARE[k]);
        [(0.0, 0.0), (0.5 - half_neck, [-sweep, sweep][k % 2]), (0.5 + half_neck, 0.0)]
            .map(|(share, sweep)| (SQUARE[k] + share * along, Curve::Arc(sweep)))
    };
    Sketch(vec![(0..4).flat_map(side).collect()])
}
