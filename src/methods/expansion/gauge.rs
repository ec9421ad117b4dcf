//! From residuals on the boundary to the size of the errors that they leave in the cell.
//!
//! The error of U_h is the harmonic function with the trace r. For r = cos kx its energy is k/2 a unit length, which is
//! (π/2) Σ |r Δr| over the nodes whatever their spacing; where the cell is thinner than 1/k it is up to 2r²/thickness.

use std::{f64::consts::FRAC_PI_2, ops::Range};

use num_complex::Complex64;

use super::{
    certification::{margin, thinness},
    polyline::Polyline,
    quadrature::Panels,
};
use crate::{
    geometry::{Domain, plane::length},
    green::Nodes,
    numerics::{
        linalg::{Matrix, padded},
        simd::{Lanes, kernel},
    },
};

/// Of some fits.
#[derive(Default)]
pub(super) struct Errors {
    /// On each panel, the root of the energy of each error.
    pub amplitudes: Matrix,
    /// Of each error: the square of its energy norm, and a bound on that of its L² norm.
    pub squares: Vec<[f64; 2]>,
    /// The sum of each residual's squares.
    pub residuals: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Gauge {
    /// ds at each node, and 2 ds/thickness.
    pub lengths: Vec<f64>,
    pub thinness: Vec<f64>,
    /// The nodes of each panel.
    panels: Vec<Range<usize>>,
    /// Those two numbers and the energy, at the nodes that are being measured.
    run: Matrix,
}

impl Gauge {
    pub fn rebuild(&mut self, domain: &Domain, polyline: &Polyline, nodes: &Nodes, panels: &Panels) {
        self.panels.clear();
        self.panels.extend(panels.iter().map(|panel| panel.nodes.clone()));
        self.lengths.clear();
        self.lengths.extend(nodes.dx.iter().zip(&nodes.dy).map(|(dx, dy)| (dx * dx + dy * dy).sqrt()));
        self.thinness.clear();
        // A convex cell that is not long has no thin part but its corners.
        if !polyline.is_convex || domain.variances[0] > thinness::VARIANCE_RATIO * domain.variances[1] {
            for panel in panels.iter() {
                let (point, tangent) = domain.point_and_tangent(panel.side, panel.middle);
                let thickness = polyline.thickness(domain, point, tangent * Complex64::I / length(tangent));
                // A sharp corner thins to nothing within its panel.
                let angle = panel
                    .corner
                    .map(|corner| domain.sides[corner].angle)
                    .filter(|&angle| angle < thinness::SHARP_ANGLE);
                let at_corner = |node: usize| {
                    angle.map_or(f64::INFINITY, |angle| {
                        angle * length(Complex64::new(nodes.offset_x[node], nodes.offset_y[node]))
                    })
                };
                self.thinness
                    .extend(panel.nodes.clone().map(|node| 2.0 * self.lengths[node] / thickness.min(at_corner(node))));
            }
        }
        self.thinness.resize(nodes.rows(), 0.0);
    }

    /// Makes the errors of so many fits zero.
    pub fn start(&self, count: usize, out: &mut Errors) {
        out.amplitudes.reset(padded(self.panels.len()), count);
        out.squares.clear();
        out.squares.resize(count, [0.0; 2]);
        out.residuals.clear();
        out.residuals.resize(count, 0.0);
    }

    /// Adds what comes from some whole loops. `residuals` has their `rows`, and is padded.
    pub fn add(&mut self, rows: Range<usize>, residuals: &Matrix, out: &mut Errors) {
        self.run.reset(residuals.rows(), 3);
        for (col, weights) in [&self.lengths, &self.thinness].into_iter().enumerate() {
            self.run.col_mut(col)[..rows.len()].copy_from_slice(&weights[rows.clone()]);
        }
        let [first, end] = [rows.start, rows.end].map(|node| self.panels.partition_point(|run| run.start < node));
        for col in 0..residuals.cols() {
            let [energy, size, squares] = energies(residuals.col(col), &mut self.run);
            out.squares[col] = [out.squares[col][0] + energy, out.squares[col][1] + size];
            out.residuals[col] += squares;
            let densities = self.run.col(2);
            for (amplitude, run) in out.amplitudes.col_mut(col)[first..end].iter_mut().zip(&self.panels[first..end]) {
                *amplitude = densities[run.start - rows.start..run.end - rows.start].iter().sum::<f64>().sqrt();
            }
        }
    }

    /// Both steps, for residuals at all the `nodes`.
    pub fn measure(&mut self, nodes: &Nodes, residuals: &Matrix, out: &mut Errors) {
        self.start(residuals.cols(), out);
        self.add(0..nodes.count(), residuals, out);
    }
}

kernel! {
    /// Writes each node's energy. Returns the whole energy, a bound on the square of the L² norm, and Σ r².
    fn energies<S>(simd, residual: &[f64], run: &mut Matrix) -> [f64; 3] {
        let (weights, out) = run.as_mut_slice().split_at_mut(2 * residual.len());
        let ((lengths, thinness), last) = (weights.split_at(residual.len()), residual.len() - 1);
        out[..last].copy_from_slice(&residual[1..]);
        out[last] = residual[last];
        let [mut energy, mut size, mut squares] = [Lanes::splat(simd, 0.0); 3];
        for at in Lanes::<S>::steps(residual.len()) {
            let (r, next) = (Lanes::load(simd, residual, at), Lanes::load(simd, out, at));
            let mean_size = (r.abs() + next.abs()) * (0.5 * FRAC_PI_2);
            let density = mean_size.mul_add((next - r).abs(), r * r * Lanes::load(simd, thinness, at));
            density.store(out, at);
            let reach = r * Lanes::load(simd, lengths, at);
            (energy, size) = (energy + density, (reach * margin::SQUARED_L2).mul_add(reach, size));
            squares = r.mul_add(r, squares);
        }
        [energy.sum(), size.sum(), squares.sum()]
    }
}
