//! The cells and meshes that the benchmarks share with the tests of the cache and the batch.

// Each program uses its own part.
#![allow(dead_code)]

mod plates;
pub mod voronoi;

use std::f64::consts::{PI, TAU};

use curvquad::{Cell, Matrix, Mesh};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// Loops of vertices, each with the sweep of the edge that leaves it. A loop of one vertex is a whole circle: its
/// centre and its radius.
#[derive(Clone, Debug)]
pub struct Shape {
    pub loops: Vec<Vec<(Complex64, f64)>>,
}

impl Shape {
    pub fn polygon(vertices: &[[f64; 2]]) -> Self {
        Self { loops: vec![vertices.iter().map(|&[x, y]| (Complex64::new(x, y), 0.0)).collect()] }
    }

    /// From rows of x, y and sweep.
    pub fn with_arcs(loops: &[&[[f64; 3]]]) -> Self {
        let corners = |rows: &&[[f64; 3]]| rows.iter().map(|&[x, y, sweep]| (Complex64::new(x, y), sweep)).collect();
        Self { loops: loops.iter().map(corners).collect() }
    }

    pub fn square() -> Self {
        Self::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
    }

    /// Every second vertex is at the radius `inner`, and the others at one.
    pub fn star(edges: usize, inner: f64) -> Self {
        let vertex = |k: usize| Complex64::from_polar([1.0, inner][k % 2], TAU * k as f64 / edges as f64);
        Self { loops: vec![(0..edges).map(|k| (vertex(k), 0.0)).collect()] }
    }

    pub fn hexagon() -> Self {
        Self::star(6, 1.0)
    }

    pub fn ell() -> Self {
        Self::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 1.0], [0.0, 1.0]])
    }

    /// The puzzle piece of Ovall and Reynolds.
    pub fn puzzle() -> Self {
        let (radius, offset) = (0.22_f64, 0.17_f64);
        let (neck, sweep) = ((radius * radius - offset * offset).sqrt(), PI + 2.0 * (offset / radius).asin());
        let side = |k: i32| {
            let knob = if k % 2 == 0 { -sweep } else { sweep };
            [(-0.5, 0.0), (-neck, knob), (neck, 0.0)]
                .map(|(x, sweep)| (Complex64::new(x, -0.5) * Complex64::I.powi(k), sweep))
        };
        Self { loops: vec![(0..4).flat_map(side).collect()] }
    }

    pub fn square_with_hole() -> Self {
        Self::square().with_circular_hole(Complex64::new(0.5, 0.5), 0.25)
    }

    pub fn with_circular_hole(mut self, centre: Complex64, radius: f64) -> Self {
        self.loops.push(vec![(centre, radius)]);
        self
    }

    /// The Voronoi cells of `count` seeded random points in the unit square.
    pub fn voronoi(count: usize) -> impl Iterator<Item = Self> {
        voronoi::cells(count).map(|cell| Self { loops: vec![cell.into_iter().map(|vertex| (vertex, 0.0)).collect()] })
    }

    /// The image under z ↦ `factor` z + `shift`.
    pub fn moved(&self, factor: Complex64, shift: Complex64) -> Self {
        let mut moved = self.clone();
        for corners in &mut moved.loops {
            corners.iter_mut().for_each(|(vertex, _)| *vertex = factor * *vertex + shift);
            if let [(_, radius)] = &mut corners[..] {
                *radius *= factor.norm();
            }
        }
        moved
    }

    /// Seeded copies, each turned, scaled by up to ten either way, and moved by up to ten times its scale.
    pub fn copies(&self) -> impl Iterator<Item = Self> {
        let mut random = Pcg64::seed_from_u64(1);
        let size = (self.loops[0][1].0 - self.loops[0][0].0).norm();
        std::iter::repeat_with(move || {
            let factor =
                Complex64::from_polar(10.0_f64.powf(random.random_range(-1.0..1.0)), random.random_range(0.0..TAU));
            let shift = Complex64::from_polar(random.random_range(0.0..10.0), random.random_range(0.0..TAU));
            self.moved(factor, factor * shift * size)
        })
    }

    /// The same cell, with each loop starting `steps` vertices later.
    pub fn renumbered(&self, steps: usize) -> Self {
        let mut shape = self.clone();
        for corners in &mut shape.loops {
            let steps = steps % corners.len();
            corners.rotate_left(steps);
        }
        shape
    }

    /// The same cell, with each loop in the other direction.
    pub fn reversed(&self) -> Self {
        let backwards = |corners: &Vec<(Complex64, f64)>| match corners.len() {
            1 => corners.clone(),
            n => (0..n).rev().map(|k| (corners[(k + 1) % n].0, -corners[k].1)).collect(),
        };
        Self { loops: self.loops.iter().map(backwards).collect() }
    }

    pub fn load(&self, cell: &mut Cell) {
        cell.clear();
        for (index, corners) in self.loops.iter().enumerate() {
            if index > 0 {
                cell.begin_hole().unwrap();
            }
            if let [(centre, radius)] = corners[..] {
                cell.add_circle([centre.re, centre.im], radius).unwrap();
                continue;
            }
            for (&(start, sweep), (end, _)) in corners.iter().zip(corners[1..].iter().chain(corners)) {
                cell.add_arc([start.re, start.im], [end.re, end.im], sweep).unwrap();
            }
        }
    }

    /// All that a solver does for one element. Gives an entry of each matrix, so that neither can be skipped.
    pub fn solve(&self, cell: &mut Cell) -> f64 {
        self.load(cell);
        cell.stiffness().unwrap().best_effort()[(0, 0)] + cell.mass().unwrap().best_effort()[(0, 0)]
    }
}

/// Compressed rows. Cells do not share their vertices.
pub struct MeshArrays {
    pub vertices: Vec<[f64; 2]>,
    pub starts: Vec<i32>,
    pub indices: Vec<i32>,
    pub sweeps: Vec<f64>,
}

impl MeshArrays {
    pub fn new(shapes: impl IntoIterator<Item = Shape>) -> Self {
        let mut arrays = Self { vertices: Vec::new(), starts: vec![0], indices: Vec::new(), sweeps: Vec::new() };
        for shape in shapes {
            for (index, corners) in shape.loops.iter().enumerate() {
                if index > 0 {
                    arrays.indices.push(Mesh::HOLE);
                    arrays.sweeps.push(0.0);
                }
                for &(vertex, sweep) in corners {
                    arrays.indices.push(arrays.vertices.len() as i32);
                    arrays.vertices.push([vertex.re, vertex.im]);
                    arrays.sweeps.push(sweep);
                }
            }
            arrays.starts.push(arrays.indices.len() as i32);
        }
        arrays
    }

    pub fn mesh(&self) -> Mesh<'_> {
        Mesh::new(&self.vertices, &self.starts, &self.indices).with_sweeps(&self.sweeps)
    }
}

pub fn handle(degree: usize, tolerance: f64) -> Cell {
    let mut cell = Cell::new();
    cell.set_degree(degree).unwrap();
    cell.set_tolerance(tolerance).unwrap();
    cell
}

/// Stiffness and mass, certified or not.
pub fn matrices(cell: &mut Cell) -> [Matrix; 2] {
    [cell.stiffness().unwrap().best_effort().clone(), cell.mass().unwrap().best_effort().clone()]
}

/// A NaN counts as infinite, where `f64::max` would pass over it.
pub fn largest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().map(|size| if size.is_nan() { f64::INFINITY } else { size }).fold(0.0, f64::max)
}

/// The largest error in the measure of the tolerance.
pub fn distance(found: &[Matrix; 2], exact: &[Matrix; 2]) -> f64 {
    largest(found.iter().zip(exact).flat_map(|(a, b)| {
        assert_eq!(a.rows(), b.rows());
        let entries = (0..b.cols()).flat_map(|j| (0..b.rows()).map(move |i| (i, j)));
        entries.map(|(i, j)| (a[(i, j)] - b[(i, j)]).abs() / b[(i, i)].sqrt() / b[(j, j)].sqrt())
    }))
}
