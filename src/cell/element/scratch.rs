//! The memory that forms and loads reuse from cell to cell.

use crate::{
    cell::rounding::Loss,
    green::Term,
    numerics::{linalg::Matrix, poly::Poly},
};

/// The most components of a field.
pub(super) const MOST_COMPONENTS: usize = 6;
/// The most forms in one question: the blocks of elasticity.
pub(super) const MOST_FORMS: usize = 3;

#[derive(Default)]
pub(in crate::cell) struct Scratch {
    /// Of the current field, in local coordinates.
    pub(super) components: [Poly; MOST_COMPONENTS],
    /// The most that any of them has lost.
    pub(super) loss: Loss,
    pub(super) horner_row: Vec<f64>,
    /// Spare ones at the end keep their memory.
    pub(super) terms: [Vec<Term>; MOST_FORMS],
    pub(super) blocks: [Matrix; MOST_FORMS],
    /// What is lent to the caller.
    pub(super) result: Matrix,
}
