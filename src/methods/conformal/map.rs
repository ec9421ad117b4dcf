//! The Schwarz–Christoffel map from the half plane: the prevertices x_j that give the sides their lengths.
//!
//! The arc length is C ∏ |x − x_j|^(α_j − 1) dx. Gauss–Newton fits the logarithms of the lengths by those of C and of
//! the gaps. The first gap stays fixed, and ln C takes its place as an unknown.

use super::{
    grid::{Grid, MAX_NODES, Purpose},
    prevertices::Prevertices,
};
use crate::{
    geometry::Domain,
    numerics::{
        linalg::{Factorisation, LeastSquares, Matrix, padded},
        simd::{ALL_DIGITS, logarithms},
    },
    runtime::{error::Result, memory::Workspace},
};

const MAX_EVALUATIONS: usize = 40;
/// Newton's method leaves about this times the square of its step.
const CONTRACTION: f64 = 0.05;
/// A rule of N log_accuracy moves the logarithms of the gaps by about this times exp(−N).
const RULE_SHIFT: f64 = 5.0;
const ROUGHEST_RULE: f64 = 4.0;
const BYTES_PER_ENTRY: usize = 48 * size_of::<f64>();

#[derive(Default)]
pub(super) struct Map {
    pub prevertices: Prevertices,
    pub grid: Grid,
    /// The derivatives of the logarithms of the lengths by the unknowns.
    pub jacobian: Matrix,
    /// The root mean square of the relative errors in the lengths.
    pub misfit: f64,
    /// The most that Newton's method would still move the logarithm of a gap.
    pub last_step: f64,
    /// The rule that `solve` last met.
    pub log_accuracy: f64,
    /// The likely error in the logarithms of the gaps.
    error: f64,
    log_lengths: Vec<f64>,
    residual: Matrix,
    step: Matrix,
    solver: LeastSquares,
    workspace: Workspace,
}

impl Map {
    pub fn guess(&mut self, domain: &Domain) -> Result<()> {
        // The grid, and the modes that are formed on it.
        self.workspace.ensure(domain.sides.len() * (domain.sides.len() + MAX_NODES) * BYTES_PER_ENTRY)?;
        self.prevertices.guess(domain);
        self.log_lengths.clear();
        self.log_lengths.extend(domain.sides.iter().map(|side| side.length));
        self.log_lengths.resize(padded(domain.sides.len()), 1.0);
        logarithms(&mut self.log_lengths, ALL_DIGITS);
        (self.error, self.log_accuracy) = (1.0, 0.0);
        Ok(())
    }

    /// Improves the prevertices until the lengths are right to about exp(−`log_accuracy`), and leaves a full grid of that
    /// accuracy. Returns false if it fails to.
    pub fn solve(&mut self, log_accuracy: f64) -> bool {
        self.log_accuracy = 0.0;
        let goal = (3.5 - log_accuracy).exp();
        let (mut error, mut accuracy, mut damping) = (self.error, 0.0_f64, 1.0);
        // The misfit that a step must not exceed, and whether its grid was full.
        let mut before = None;
        for _ in 0..MAX_EVALUATIONS {
            let is_full = error <= goal;
            accuracy = accuracy.max(rule_for(error, goal, log_accuracy));
            let is_evaluated = self.evaluate(accuracy, if is_full { Purpose::Full } else { Purpose::Lengths });
            if !is_evaluated || before.is_some_and(|(misfit, _)| self.misfit > misfit) {
                damping *= 0.5;
                if before.is_none() || damping < 0.01 {
                    return false;
                }
                self.advance(-damping);
                continue;
            }
            let jacobian = (&self.jacobian).into();
            if !self.solver.factorise(Factorisation::Cholesky, jacobian, self.jacobian.cols(), 0.0) {
                return false;
            }
            self.solver.solve(jacobian, &self.residual, &mut self.step);
            let step =
                self.step.as_slice()[1..].iter().fold(f64::MIN_POSITIVE, |largest, step| step.abs().max(largest));
            let has_stalled = step > 0.3 * self.last_step && before.is_some_and(|(_, was_full)| was_full);
            self.last_step = step;
            if is_full && (step <= 3.0 * goal || has_stalled) {
                (self.error, self.log_accuracy) = (step.max(goal), log_accuracy);
                // Least squares could also come to rest where the lengths are wrong.
                return self.misfit <= 10.0 * goal + 1e-12;
            }
            let rule_error = (-accuracy).exp();
            error = CONTRACTION * step * step + RULE_SHIFT * rule_error;
            // Another rule has another error, which may be all that is left of the misfit.
            (before, damping) = (Some((1.1 * self.misfit + rule_error.sqrt(), is_full)), 1.0);
            self.advance(1.0);
        }
        false
    }

    fn advance(&mut self, share: f64) {
        let log_gaps = self.prevertices.log_gaps.iter_mut();
        log_gaps.zip(self.step.as_slice()).skip(1).for_each(|(log_gap, step)| *log_gap += share * step);
    }

    /// The grid, the residual and its Jacobian. Returns false if they are past the limits.
    fn evaluate(&mut self, log_accuracy: f64, purpose: Purpose) -> bool {
        if !(self.prevertices.update() && self.grid.rebuild(&self.prevertices, log_accuracy, purpose)) {
            return false;
        }
        let n = self.prevertices.count;
        self.residual.reset(padded(n), 1);
        let residual = &mut self.residual.as_mut_slice()[..n];
        for ((entry, wanted), found) in residual.iter_mut().zip(&self.log_lengths).zip(self.grid.log_lengths.as_slice())
        {
            *entry = wanted - found;
        }
        let log_constant = residual.iter().sum::<f64>() / n as f64;
        residual.iter_mut().for_each(|entry| *entry -= log_constant);
        self.misfit = (residual.iter().map(|entry| entry * entry).sum::<f64>() / n as f64).sqrt();
        self.set_jacobian();
        true
    }

    /// A gap is part of the distance from an end of a side to each corner beyond that gap. No distance from infinity
    /// changes.
    fn set_jacobian(&mut self) {
        let Prevertices { count: n, alphas, gaps, .. } = &self.prevertices;
        let (n, rows) = (*n, padded(*n));
        self.jacobian.reset(rows, n - 2);
        let (jacobian, [by_start, by_end]) =
            (self.jacobian.as_mut_slice(), self.grid.pulls.each_ref().map(Matrix::as_slice));
        for side in 0..n {
            let (mut from_start, mut from_end, mut own) = (0.0, 0.0, 0.0);
            for corner in (side + 2..n).rev() {
                let at = (corner - side) * rows + side;
                from_start += if side > 0 { by_start[at] } else { 0.0 };
                from_end += by_end[at];
                jacobian[(corner - 2) * rows + side] = gaps[corner - 2] * (from_start + from_end);
            }
            (own, from_start, from_end) = (own + from_start, 0.0, 0.0);
            for corner in 1..side {
                let at = (corner + n - side) * rows + side;
                from_start += by_start[at];
                from_end += if side < n - 1 { by_end[at] } else { 0.0 };
                jacobian[(corner - 1) * rows + side] = gaps[corner - 1] * (from_start + from_end);
            }
            if 0 < side && side < n - 1 {
                own = gaps[side - 1] * (own + from_end);
                jacobian[(side - 1) * rows + side] = own + alphas[side] + alphas[side + 1] - 1.0;
            }
            jacobian[side] = 1.0;
        }
    }
}

/// The log_accuracy for a step from gaps with this error. The rule need not be better than the step, nor need any step but
/// the last be better than the root of the goal.
fn rule_for(error: f64, goal: f64, log_accuracy: f64) -> f64 {
    match CONTRACTION * error * error {
        left if left <= goal => log_accuracy,
        left => (2.5 - left.ln()).min(0.5 * log_accuracy + 1.0).max(ROUGHEST_RULE),
    }
}
