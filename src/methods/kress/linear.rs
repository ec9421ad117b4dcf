//! Dense solves: one LU factorisation for all right-hand sides, or GMRES where there are few of them.

use super::gmres::Gmres;
use crate::numerics::linalg::{Matrix, solve_by_lu};

/// The steps that GMRES takes on a convex cell, whatever the nodes. Re-entrant corners about double them.
const USUAL_STEPS: usize = 24;
const MOST_STEPS: usize = 150;

/// The steps after which GMRES gives way to the factorisation; none where that is likely to be faster.
pub(super) fn gmres_budget(unknowns: usize, columns: usize, has_notches: bool) -> usize {
    // Measured: the factorisation takes as long as this many steps.
    let break_even = unknowns / (4 * (columns + 2));
    if break_even < USUAL_STEPS << usize::from(has_notches) { 0 } else { (2 * break_even).min(MOST_STEPS) }
}

/// Replaces the columns of `right` by the solutions, and spoils `matrix`. Rows past the square part are left alone.
pub(super) fn solve(gmres: &mut Gmres, budget: usize, matrix: &mut Matrix, right: &mut Matrix) {
    let unknowns = matrix.cols();
    let (matrix, mut right) = (matrix.view_mut().subrows_mut(0, unknowns), right.view_mut().subrows_mut(0, unknowns));
    if budget == 0 || !gmres.solve(matrix.as_ref(), right.as_mut(), budget) {
        solve_by_lu(matrix, right);
    }
}
