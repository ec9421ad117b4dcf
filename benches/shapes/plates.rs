//! The unit square with many holes.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::Shape;

/// The holes of a lattice have this radius, over its pitch.
const RADIUS: f64 = 0.25;
/// Random holes are at least this many times as far apart as they would be if they touched.
const SEPARATION: f64 = 1.3;

/// A circle of two arcs, or a regular polygon. `radius` leads to the first vertex.
fn hole(centre: Complex64, radius: Complex64, edges: usize) -> Vec<(Complex64, f64)> {
    let sweep = if edges == 2 { -PI } else { 0.0 };
    (0..edges).map(|k| (centre + radius * Complex64::cis(-TAU * k as f64 / edges as f64), sweep)).collect()
}

impl Shape {
    /// With `rows` times `rows` holes of so many edges.
    pub fn lattice(rows: usize, edges: usize) -> Self {
        let (mut plate, pitch) = (Self::square(), 1.0 / rows as f64);
        let centre = |k: usize| Complex64::new((k % rows) as f64 + 0.5, (k / rows) as f64 + 0.5) * pitch;
        plate.loops.extend((0..rows * rows).map(|k| hole(centre(k), (RADIUS * pitch).into(), edges)));
        plate
    }

    /// With holes of random places, directions and sizes, up to a little more than those of a lattice. Their numbers of
    /// edges are taken in turn.
    pub fn scattered(count: usize, edges: &[usize], seed: u64) -> Self {
        let (mut plate, mut random) = (Self::square(), Pcg64::seed_from_u64(seed));
        let mut discs = Vec::<(Complex64, f64)>::new();
        while discs.len() < count {
            let radius = RADIUS * random.random_range(0.4..1.2) / (count as f64).sqrt();
            let margin = (2.0 * SEPARATION - 1.0) * radius;
            let [x, y] = [(); 2].map(|()| random.random_range(margin..1.0 - margin));
            let centre = Complex64::new(x, y);
            if discs.iter().all(|&(other, its_radius)| (centre - other).norm() > SEPARATION * (radius + its_radius)) {
                let to_vertex = Complex64::from_polar(radius, random.random_range(0.0..TAU));
                plate.loops.push(hole(centre, to_vertex, edges[discs.len() % edges.len()]));
                discs.push((centre, radius));
            }
        }
        plate
    }
}
