//! What lies far from a segment is smooth along it, so it is found at a few points and interpolated to the nodes.

use super::{frames::Frames, strip::Strip};
use crate::{
    methods::conformal::tuning::proxies::{COUNT, LEAST_FAR, reach},
    numerics::{
        gauss::gauss_legendre,
        legendre::{tabulate, transform},
        linalg::{Matrix, multiply},
        simd::{Lanes, kernel},
    },
};

#[derive(Default)]
pub(super) struct Proxies {
    /// The e of Gauss's points in e/(1 + e).
    pub points: Vec<f64>,
    /// For each corner, from the segment at hand. Empty if too few are far.
    is_far: Vec<bool>,
    /// The Legendre polynomials at the nodes of each strip. Spare ones at the end keep their memory.
    tables: Vec<Matrix>,
    places: Vec<f64>,
    scratch: Matrix,
}

impl Proxies {
    /// Finds the corners that are far from segment `k`. Returns whether they are enough.
    pub fn sort(&mut self, frames: &Frames, (k, opposite): (usize, usize), log_accuracy: f64) -> bool {
        self.is_far.clear();
        if frames.scales.len() < LEAST_FAR + 3 {
            return false;
        }
        let ([a, b], reach) = (frames.distances.each_ref().map(|part| part.col(k)), reach(log_accuracy));
        self.is_far.extend(a.iter().zip(b).map(|(a, b)| (a - b).abs() < reach * (a + b)));
        self.is_far[opposite] = true;
        if self.is_far.iter().filter(|&&is_far| is_far).count() < LEAST_FAR {
            self.is_far.clear();
        } else if self.points.is_empty() {
            self.points.extend(gauss_legendre(COUNT).nodes.iter().map(|t| t / (1.0 - t)));
        }
        !self.is_far.is_empty()
    }

    pub fn is_far(&self, corner: usize) -> bool {
        self.is_far.get(corner).is_some_and(|&is_far| is_far)
    }

    /// Follows a change in the nodes.
    pub fn forget(&mut self) {
        self.tables.iter_mut().for_each(|table| table.reshape(0, 0));
    }

    /// Adds the interpolant of `values` at the points to the nodes of a strip. One with a number keeps its table.
    pub fn interpolate(&mut self, values: &Matrix, (number, strip): (Option<usize>, &Strip), out: &mut [f64]) {
        let k = number.unwrap_or(0);
        self.tables.resize_with(self.tables.len().max(k + 1), Matrix::default);
        if number.is_none() || self.tables[k].rows() == 0 {
            self.places.clear();
            self.places.extend(strip.points.iter().map(|point| point / (1.0 + point)));
            tabulate(&self.places, COUNT, &mut self.tables[k], &mut self.scratch);
        }
        multiply(&mut self.scratch, transform(COUNT), values);
        add_series(&self.tables[k], self.scratch.as_slice(), out);
    }
}

kernel! {
    fn add_series<S>(simd, table: &Matrix, coefficients: &[f64], out: &mut [f64]) {
        let (len, table) = (out.len(), table.as_slice());
        for at in Lanes::<S>::steps(len) {
            let mut sum = Lanes::splat(simd, 0.0);
            for k in (0..COUNT).rev() {
                sum = Lanes::load(simd, table, k * len + at).mul_add(sum.constant(coefficients[k]), sum);
            }
            (sum + Lanes::load(simd, out, at)).store(out, at);
        }
    }
}
