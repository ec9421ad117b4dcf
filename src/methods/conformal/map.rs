//! The Schwarz–Christoffel map from the half plane: the prevertices x_j that give the sides their lengths.
//!
//! The arc length is C ∏ |x − x_j|^(α_j − 1) dx. Gauss–Newton fits the logarithms of the lengths by those of C and of
//! the gaps. The first gap stays fixed, and ln C takes its place as an unknown.

use super::{
    grid::{Grid, MAX_NODES, Purpose},
    prevertices::Prevertices,
    segments::Segment,
    tuning::{MAX_SIDES_FOR_MODES, sweeps::RULE_OF_CHORDS},
};
use crate::{
    numerics::{
        linalg::{Factorisation, LeastSquares, Matrix, padded},
        simd::{ALL_DIGITS, logarithms},
    },
    runtime::{error::Result, memory::Workspace},
};

const MAX_EVALUATIONS: usize = 40;
/// Newton's method leaves about this times the square of its step.
const CONTRACTION: f64 = 0.05;
/// A rule that errs by exp(−N) moves the logarithms of the gaps by about this times exp(−N).
const RULE_SHIFT: f64 = 5.0;
// The rest were chosen for the fewest steps. The last step and the misfit enter the estimates.
/// The gaps are sought to exp(this − N), and a step of `LAST_STEP` times that is the last.
const GOAL: f64 = 3.5;
const LAST_STEP: f64 = 3.0;
/// A step that is not below this share of the one before is rounding.
const STALL: f64 = 0.3;
/// The misfit that is accepted: this times the goal, plus rounding.
const MISFIT: [f64; 2] = [10.0, 1e-12];
const ALLOWED_RISE: f64 = 1.1;
const LEAST_DAMPING: f64 = 0.01;
/// The longest step of a second attempt.
const CAUTIOUS_STEP: f64 = 3.0;
/// The N of a step's rule exceeds −ln of the error that the step will leave by this.
const RULE_LEAD: f64 = 2.5;
const ROUGHEST_RULE: f64 = 4.0;
/// For each side and each corner or node: of the grid, the Jacobian and the frames, and of the modes.
const VALUES_PER_ENTRY: [usize; 2] = [12, 36];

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
    /// The logarithms of the gaps before an attempt.
    start: Vec<f64>,
    residual: Matrix,
    step: Matrix,
    solver: LeastSquares,
    workspace: Workspace,
}

impl Map {
    pub fn guess(&mut self, segments: &[Segment]) -> Result<()> {
        self.reserve(segments.len())?;
        self.prevertices.guess(segments);
        self.log_lengths.clear();
        self.log_lengths.extend(segments.iter().map(|segment| segment.length));
        self.log_lengths.resize(padded(segments.len()), 1.0);
        logarithms(&mut self.log_lengths, ALL_DIGITS);
        (self.error, self.log_accuracy) = (1.0, 0.0);
        Ok(())
    }

    pub fn reserve(&mut self, n: usize) -> Result<()> {
        let values = VALUES_PER_ENTRY[0] + VALUES_PER_ENTRY[1] * usize::from(n <= MAX_SIDES_FOR_MODES);
        self.workspace.ensure(n * (n + MAX_NODES) * values * size_of::<f64>())
    }

    /// Takes a rough Jacobian at given prevertices, for steps from errors in the logarithms of the lengths. Returns
    /// false if there is none.
    pub fn linearise(&mut self, alphas: &[f64], gaps: &[f64]) -> bool {
        self.prevertices.set(alphas, gaps);
        self.log_lengths.clear();
        self.log_lengths.resize(alphas.len(), 0.0);
        self.evaluate(RULE_OF_CHORDS, Purpose::Lengths) && self.factorise()
    }

    fn factorise(&mut self) -> bool {
        self.solver.factorise(Factorisation::Cholesky, (&self.jacobian).into(), self.jacobian.cols(), 0.0)
    }

    /// The errors in these logarithms of the lengths.
    pub fn misfits<'a>(&'a self, log_lengths: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        log_lengths.iter().zip(&self.log_lengths).map(|(found, wanted)| found - wanted)
    }

    /// Improves the prevertices until the lengths are right to about exp(−`log_accuracy`), and leaves a full grid of that
    /// accuracy. Returns false if it fails to.
    pub fn solve(&mut self, log_accuracy: f64) -> bool {
        let is_first = self.log_accuracy == 0.0;
        self.start.clone_from(&self.prevertices.log_gaps);
        if self.iterate(log_accuracy, f64::INFINITY, MAX_EVALUATIONS) {
            return true;
        }
        // From a poor guess, as in a winding cell, whole steps can lead to where the Jacobian is singular. But if they
        // have come to rest at the limit of the gaps, as in a long comb, short ones end there too.
        let may_help = is_first && !self.prevertices.are_at_limit();
        self.prevertices.log_gaps.clone_from(&self.start);
        may_help && self.iterate(log_accuracy, CAUTIOUS_STEP, 2 * MAX_EVALUATIONS)
    }

    /// No step moves the logarithm of a gap by more than `longest`.
    fn iterate(&mut self, log_accuracy: f64, longest: f64, evaluations: usize) -> bool {
        self.log_accuracy = 0.0;
        let goal = (GOAL - log_accuracy).exp();
        let (mut error, mut accuracy, mut damping) = (self.error, 0.0_f64, 1.0);
        // The misfit that a step must not exceed, and whether its grid was full.
        let mut before = None;
        for _ in 0..evaluations {
            let is_full = error <= goal;
            accuracy = accuracy.max(rule_for(error, goal, log_accuracy));
            let is_evaluated = self.evaluate(accuracy, if is_full { Purpose::Full } else { Purpose::Lengths });
            if !is_evaluated || before.is_some_and(|(misfit, _)| self.misfit > misfit) {
                damping *= 0.5;
                if before.is_none() || damping < LEAST_DAMPING {
                    return false;
                }
                self.advance(-damping);
                continue;
            }
            if !self.factorise() {
                return false;
            }
            self.solver.solve((&self.jacobian).into(), &self.residual, &mut self.step);
            let step =
                self.step.as_slice()[1..].iter().fold(f64::MIN_POSITIVE, |largest, step| step.abs().max(largest));
            let has_stalled = step > STALL * self.last_step && before.is_some_and(|(_, was_full)| was_full);
            self.last_step = step;
            if is_full && (step <= LAST_STEP * goal || has_stalled) {
                (self.error, self.log_accuracy) = (step.max(goal), log_accuracy);
                // Least squares could also come to rest where the lengths are wrong.
                return self.misfit <= MISFIT[0] * goal + MISFIT[1];
            }
            let rule_error = (-accuracy).exp();
            error = CONTRACTION * step * step + RULE_SHIFT * rule_error;
            // Another rule has another error, which may be all that is left of the misfit.
            before = Some((ALLOWED_RISE * self.misfit + rule_error.sqrt(), is_full));
            damping = (longest / step).min(1.0);
            self.advance(damping);
        }
        false
    }

    /// The logarithms of the gaps that the lengths decide.
    pub fn free_log_gaps(&self) -> &[f64] {
        &self.prevertices.log_gaps[1..self.prevertices.count - 2]
    }

    /// Returns false if they are past the limits.
    pub fn set_free_log_gaps(&mut self, log_gaps: &[f64]) -> bool {
        self.prevertices.log_gaps[1..=log_gaps.len()].copy_from_slice(log_gaps);
        self.prevertices.update()
    }

    /// The step in those that the last Jacobian takes, for sides whose lengths have these logarithms.
    pub fn step_for(&mut self, log_lengths: &[f64]) -> &[f64] {
        set_residual(&self.log_lengths, log_lengths, &mut self.residual);
        self.solver.solve((&self.jacobian).into(), &self.residual, &mut self.step);
        &self.step.as_slice()[1..]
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
        self.misfit = set_residual(&self.log_lengths, &self.grid.log_lengths.as_slice()[..n], &mut self.residual);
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

/// Writes the errors in the logarithms of the lengths, less their mean. Returns their root mean square.
fn set_residual(wanted: &[f64], found: &[f64], out: &mut Matrix) -> f64 {
    let n = found.len();
    out.reset(padded(n), 1);
    let residual = &mut out.as_mut_slice()[..n];
    residual.iter_mut().zip(wanted).zip(found).for_each(|((entry, wanted), found)| *entry = wanted - found);
    let log_constant = residual.iter().sum::<f64>() / n as f64;
    residual.iter_mut().for_each(|entry| *entry -= log_constant);
    (residual.iter().map(|entry| entry * entry).sum::<f64>() / n as f64).sqrt()
}

/// The N for a step from gaps with this error. The rule need not be better than the step, nor need any step but
/// the last be better than the root of the goal.
fn rule_for(error: f64, goal: f64, log_accuracy: f64) -> f64 {
    match CONTRACTION * error * error {
        left if left <= goal => log_accuracy,
        left => (RULE_LEAD - left.ln()).min(0.5 * log_accuracy + 1.0).max(ROUGHEST_RULE),
    }
}
