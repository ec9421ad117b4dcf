//! When a shape's weighted integrals are worth building. These constants set only the speed.

use super::integrals::Degrees;

/// The forms with monomial weights that take about as long as a solve with one ordinary form. Chosen.
const FORMS_PER_SOLVE: usize = 8;
/// A shape that has come this often will come again. Chosen.
pub(super) const MOST_MEETINGS: usize = 8;
/// Shapes that nearly match, but never serve each other, get no more than this many sets of integrals. Chosen.
pub(super) const MOST_NEAR_MISSES: usize = 16;
/// The cache has room for at least this many sets of integrals of any size that it takes. Chosen.
pub(super) const FEWEST_SETS: usize = 4;

/// Whether they cost so little more than the question that a shape gets them when it is first met.
pub(super) fn are_cheap(degrees: Degrees, degree_of_space: usize) -> bool {
    match degrees {
        Degrees::Forms(_) => degrees.highest() == 0,
        Degrees::Moments(degree) => degree <= degree_of_space,
    }
}

/// How often a shape is solved before it gets them: until that has cost about as much as they will.
pub(super) fn meetings_needed(degrees: Degrees) -> usize {
    (degrees.form_count() / FORMS_PER_SOLVE).clamp(1, MOST_MEETINGS)
}
