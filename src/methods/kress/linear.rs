//! Dense solves: one LU factorisation for all right-hand sides, or GMRES where there are few of them.
//!
//! The constants here set only the speed.

use super::gmres::Gmres;
use crate::numerics::linalg::{Matrix, solve_by_lu};

/// Observed: the steps that GMRES takes on a convex cell, whatever the nodes. Re-entrant corners about double them.
const USUAL_STEPS: usize = 24;
/// Bounds the memory of the Krylov bases. Chosen.
const MOST_STEPS: usize = 150;
/// Observed: the factorisation takes as long as unknowns/(`STEP_COST` (columns + `COLUMN_OVERHEAD`)) steps.
const STEP_COST: usize = 4;
const COLUMN_OVERHEAD: usize = 2;

/// The steps after which GMRES gives way to the factorisation; none where that is likely to be faster.
pub(super) fn gmres_budget(unknowns: usize, columns: usize, has_reentrant_corners: bool) -> usize {
    let break_even = unknowns / (STEP_COST * (columns + COLUMN_OVERHEAD));
    if break_even < USUAL_STEPS << usize::from(has_reentrant_corners) { 0 } else { (2 * break_even).min(MOST_STEPS) }
}

/// Replaces the columns of `right` by the solutions, and spoils `matrix`. Rows past the square part are left alone.
pub(super) fn solve(gmres: &mut Gmres, budget: usize, matrix: &mut Matrix, right: &mut Matrix) {
    let unknowns = matrix.cols();
    let (matrix, mut right) = (matrix.view_mut().subrows_mut(0, unknowns), right.view_mut().subrows_mut(0, unknowns));
    if budget == 0 || !gmres.solve(matrix.as_ref(), right.as_mut(), budget) {
        solve_by_lu(matrix, right);
    }
}
