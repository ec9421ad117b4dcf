//! Stiffness and mass, and the measure of their errors.

use crate::numerics::linalg::Matrix;

/// No ∫|∇φ|² counts as less than this times ∫φ² or the mean of φ², whichever is less. The pieces of a thin cell need
/// it, where functions are nearly constant. Chosen far below the energy of a function that is linear along the cell.
const STIFFNESS_FLOOR: f64 = 1e-2;

/// The two element matrices, symmetric to the last bit.
#[derive(Clone, Default)]
pub(crate) struct Matrices {
    pub stiffness: Matrix,
    pub mass: Matrix,
}

impl Matrices {
    pub fn copy_from(&mut self, other: &Self) {
        self.stiffness.copy_from(&other.stiffness);
        self.mass.copy_from(&other.mass);
    }

    /// The norms that errors are relative to: √∫|∇φ|² and √∫φ². The first has a floor, for constant functions.
    pub fn norms(&self, function: usize, area: f64) -> [f64; 2] {
        let (stiffness, mass) = (self.stiffness[(function, function)], self.mass[(function, function)]);
        [stiffness.max(STIFFNESS_FLOOR * mass / area.max(1.0)), mass].map(|square| square.max(f64::MIN_POSITIVE).sqrt())
    }

    /// The largest difference from `other`, relative to the norms: the measure of the tolerance.
    pub fn distance(&self, other: &Self, area: f64) -> f64 {
        let pairs = [(&self.stiffness, &other.stiffness), (&self.mass, &other.mass)];
        if !pairs.iter().all(|(a, b)| a.is_finite() && b.is_finite()) {
            return f64::INFINITY;
        }
        let mut worst = 0.0_f64;
        for j in 0..self.mass.rows() {
            let column = self.norms(j, area);
            for i in 0..=j {
                let row = self.norms(i, area);
                for (kind, (a, b)) in pairs.into_iter().enumerate() {
                    worst = worst.max((a[(i, j)] - b[(i, j)]).abs() / row[kind] / column[kind]);
                }
            }
        }
        worst
    }
}
