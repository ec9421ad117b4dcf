//! The points x_j of the real line that the map takes to the corners.
//!
//! Prevertex 0 is at infinity, and the others are kept as their gaps, so that crowded ones keep their digits.

use std::f64::consts::{FRAC_1_PI, PI};

use super::segments::Segment;
use crate::numerics::{
    linalg::{LANES, Matrix, padded},
    simd::{ALL_DIGITS, exponentials, logarithms},
};

/// The largest |ln gap|.
const MAX_LOG_GAP: f64 = 160.0;
/// Newton's method was observed to end this near to it, on combs and stars whose gaps lie beyond.
const LIMIT_WIDTH: f64 = 15.0;
/// A guess takes logarithms to an error of exp(−this).
const ROUGH: f64 = 5.0;
/// In a guess, the powers of a side's length, of its squared distance plus `GUESS_CORE`, and of the product of its
/// angles. Fitted on Voronoi cells.
const GUESS_POWERS: [f64; 3] = [1.3, -0.5, 0.5];
const GUESS_CORE: f64 = 0.05;

#[derive(Default)]
pub(super) struct Prevertices {
    /// The number of corners.
    pub count: usize,
    /// The angle at each corner over π. The list goes on round the polygon, so that a register can be loaded anywhere.
    pub alphas: Vec<f64>,
    /// Entry g is for the gap between corners g + 1 and g + 2.
    pub log_gaps: Vec<f64>,
    pub gaps: Vec<f64>,
    /// |x_i − x_j|, and 1 from infinity.
    pub distances: Matrix,
    /// Entry (k, r) is the distance of corner k from corner k + r. The rows go on round the polygon.
    pub ahead: Matrix,
    scratch: Matrix,
}

impl Prevertices {
    /// Guesses each side's arc of the unit circle from its length, its distance from the centroid and the angles at its
    /// ends.
    pub fn guess(&mut self, segments: &[Segment]) {
        let n = segments.len();
        self.count = n;
        self.alphas.clear();
        self.alphas.extend(segments.iter().cycle().take(n + padded(n)).map(|side| side.chord_angle * FRAC_1_PI));
        self.scratch.reshape(padded(n), 3);
        let (stride, scratch) = (padded(n), self.scratch.as_mut_slice());
        scratch.fill(1.0);
        for (k, side) in segments.iter().enumerate() {
            scratch[k] = side.length;
            scratch[stride + k] = (side.start + 0.5 * side.chord).norm_sqr() + GUESS_CORE;
            scratch[2 * stride + k] = self.alphas[k] * self.alphas[k + 1];
        }
        logarithms(scratch, ROUGH);
        let (arcs, rest) = scratch.split_at_mut(stride);
        let (distances, angles) = rest.split_at_mut(stride);
        for k in 0..n {
            arcs[k] = GUESS_POWERS[0] * arcs[k] + GUESS_POWERS[1] * distances[k] + GUESS_POWERS[2] * angles[k];
        }
        exponentials(arcs, ROUGH);
        // With half angles θ_j on the circle, x_j = −cot θ_j.
        let (scale, sines) = (PI / arcs[..n].iter().sum::<f64>(), distances);
        let (mut before, mut after) = (0.0, 0.0);
        for j in 1..n {
            before += arcs[j - 1];
            sines[j] = before;
        }
        for j in (1..n).rev() {
            after += arcs[j];
            sines[j] = rough_sine(scale * after.min(sines[j]));
        }
        self.log_gaps.clear();
        self.log_gaps.extend((1..n - 1).map(|j| rough_sine(scale * arcs[j]) / (sines[j] * sines[j + 1])));
        self.log_gaps.resize(padded(n - 2), 1.0);
        logarithms(&mut self.log_gaps, ROUGH);
    }

    pub fn set(&mut self, alphas: &[f64], gaps: &[f64]) {
        self.count = alphas.len();
        self.alphas.clear();
        self.alphas.extend(alphas.iter().cycle().take(self.count + padded(self.count)));
        self.log_gaps.clear();
        self.log_gaps.extend(gaps.iter().map(|gap| gap.ln()));
        self.log_gaps.resize(padded(gaps.len()), 0.0);
    }

    pub fn are_at_limit(&self) -> bool {
        let largest = self.log_gaps.iter().fold(0.0_f64, |largest, log_gap| largest.max(log_gap.abs()));
        (largest - MAX_LOG_GAP).abs() < LIMIT_WIDTH
    }

    /// Follows a change in `log_gaps`. Returns false if they are past the limits.
    pub fn update(&mut self) -> bool {
        if !self.log_gaps.iter().all(|log_gap| log_gap.abs() < MAX_LOG_GAP) {
            return false;
        }
        self.gaps.clone_from(&self.log_gaps);
        exponentials(&mut self.gaps, ALL_DIGITS);
        let (n, rows) = (self.count, padded(self.count) + LANES);
        self.distances.reshape(n, n);
        self.ahead.reshape(rows, n);
        let (distances, ahead) = (self.distances.as_mut_slice(), self.ahead.as_mut_slice());
        for i in 0..n {
            let mut distance = f64::from(i == 0);
            distances[i * n + i] = 0.0;
            for j in i + 1..n {
                distance += if i > 0 { self.gaps[j - 2] } else { 0.0 };
                (distances[j * n + i], distances[i * n + j]) = (distance, distance);
                (ahead[(j - i) * rows + i], ahead[(n + i - j) * rows + j]) = (distance, distance);
            }
        }
        for column in ahead.chunks_exact_mut(rows).skip(1) {
            (n..=padded(n)).for_each(|row| column[row] = column[row - n]);
        }
        true
    }
}

/// Bhāskara's formula, good to 2% of the value from 0 to π.
fn rough_sine(angle: f64) -> f64 {
    let product = angle * (PI - angle).max(1e-9);
    16.0 * product / (5.0 * PI * PI - 4.0 * product)
}
