//! The cells and the combinations of options that the tests run through.

use std::f64::consts::PI;

use curvquad::{Cell, EdgeDofs, InteriorDofs};

/// Each vertex with the sweep of the arc that leaves it. Loops after the first are holes.
pub type Loops = Vec<Vec<[f64; 3]>>;

fn polygon(vertices: &[[f64; 2]]) -> Vec<[f64; 3]> {
    vertices.iter().map(|&[x, y]| [x, y, 0.0]).collect()
}

pub fn rectangle(width: f64, height: f64) -> Loops {
    vec![polygon(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]])]
}

/// Clockwise, and away from the origin.
pub fn pentagon() -> Loops {
    vec![polygon(&[[2.0, 1.0], [1.6, 2.1], [2.7, 3.0], [4.1, 2.2], [3.5, 0.8]])]
}

pub fn l_shape() -> Loops {
    vec![polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]])]
}

/// One side bulges and one is bitten.
pub fn curved() -> Loops {
    vec![vec![[0.0, 0.0, 0.0], [1.0, 0.0, 1.2], [1.1, 0.9, -0.7], [0.0, 1.0, 0.0]]]
}

pub fn holed() -> Loops {
    vec![rectangle(1.0, 1.0).remove(0), vec![[0.65, 0.45, PI], [0.25, 0.45, PI]]]
}

/// Teeth of different lengths.
pub fn comb(teeth: usize) -> Loops {
    let mut vertices = vec![[0.0, 0.0]];
    for tooth in 0..teeth {
        let (y, tip) = (2.0 * tooth as f64, 40.0 + tooth as f64);
        vertices.extend([[tip, y], [tip, y + 1.0], [1.0, y + 1.0], [1.0, y + 2.0]]);
    }
    vertices.push([0.0, 2.0 * teeth as f64]);
    vec![polygon(&vertices)]
}

pub fn rotated(loops: Loops, angle: f64) -> Loops {
    let (sin, cos) = angle.sin_cos();
    let rotate = |[x, y, sweep]: [f64; 3]| [cos * x - sin * y, sin * x + cos * y, sweep];
    loops.into_iter().map(|vertices| vertices.into_iter().map(rotate).collect()).collect()
}

pub fn cell(loops: &Loops, degree: usize) -> Cell {
    let mut cell = Cell::new();
    cell.set_degree(degree).unwrap();
    for (index, vertices) in loops.iter().enumerate() {
        if index > 0 {
            cell.begin_hole().unwrap();
        }
        for (&[x, y, sweep], end) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
            cell.add_arc([x, y], [end[0], end[1]], sweep).unwrap();
        }
    }
    cell
}

/// With every option that keeps the space: moments, a frame, reversed edges and a permutation.
pub fn host_cell(loops: &Loops, degree: usize) -> Cell {
    let mut cell = cell(loops, degree);
    cell.set_interior_dofs(InteriorDofs::Moments);
    cell.set_edge_dofs(EdgeDofs::Moments);
    let ([x, y], scale) = cell.frame().unwrap();
    cell.set_frame([x + 0.1 * scale, y - 0.05 * scale], 1.5 * scale).unwrap();
    cell.set_edge_reversed(1, true).unwrap();
    let count = cell.num_dofs().unwrap();
    cell.set_permutation(&(0..count).map(|standard| (standard + 3) % count).collect::<Vec<_>>()).unwrap();
    cell
}

/// Straight, non-convex, curved and holed cells at low degrees, in the standard unknowns and in a host's, with their degrees.
pub fn assortment() -> impl Iterator<Item = (Cell, usize)> {
    let cases = [(pentagon(), 1), (pentagon(), 4), (l_shape(), 2), (curved(), 1), (curved(), 3), (holed(), 2)];
    cases.into_iter().flat_map(|(loops, degree)| [(cell(&loops, degree), degree), (host_cell(&loops, degree), degree)])
}
