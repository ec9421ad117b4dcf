//! The one trait that answers a [`Problem`].

use super::{Answer, BoundaryValues, PointValues, Problem, Refusal::Declined};
use crate::{
    geometry::{Anchored, Param},
    green::Term,
    numerics::{linalg::Matrix, poly::Poly},
    space::Matrices,
};

/// The method that gave a cell's matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MethodKind {
    /// A formula, for triangles and rectangles at degree 1.
    ClosedForm,
    /// The expansion in analytic functions, with sums over the boundary.
    Expansion,
    /// The Nyström method of Ovall and Reynolds.
    Kress,
    /// The fallback for cells that sums over the boundary cannot certify: hp finite elements inside the cell.
    Fallback,
    /// A copy of an earlier cell of the same shape.
    Cached,
    /// The conformal map of a cell without holes, or of the ends of a thin cell.
    Conformal,
}

impl MethodKind {
    /// As the subject of a sentence.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::ClosedForm => "the closed form",
            Self::Expansion => "the expansion",
            Self::Kress => "the Kress engine",
            Self::Fallback => "the fallback",
            Self::Cached => "the cache",
            Self::Conformal => "the conformal map",
        }
    }
}

/// A way of solving a [`Problem`], which keeps its memory from one to the next.
///
/// All calls between two resets get the same problem, and may reuse or refine each other's work. A method declines whatever it does not implement.
pub(crate) trait Method: Send {
    fn kind(&self) -> MethodKind;

    /// Whether `solve` takes less time than a search of the cache.
    fn is_cheaper_than_cache(&self) -> bool {
        false
    }

    /// Whether `solve` must succeed before any other question.
    fn needs_matrices(&self) -> bool {
        true
    }

    /// Forgets the current problem. A method that needs its matrices may leave that to `solve`.
    fn reset(&mut self) {}

    /// The estimate is in the measure of [`Matrices::distance`], and aims at the tolerance.
    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer;

    /// The error of the matrices, for a method that gives it only on request.
    fn measure_error(&mut self, _problem: &Problem<'_>, _matrices: &Matrices) -> Answer {
        Err(Declined("gives its estimate with its result"))
    }

    /// One matrix for each sum of terms. The estimate aims at `FORM_SLACK` times the tolerance, relative to
    /// Σ max|weight| ‖test φ_i‖ ‖trial φ_j‖, where ‖derivative‖ stands for the norm of the whole gradient.
    fn forms(&mut self, _problem: &Problem<'_>, _forms: &[&[Term]], _out: &mut [Matrix]) -> Answer {
        Err(Declined("has no weighted forms"))
    }

    /// out[k, j] = ∫ polys[k] φ_j. The estimate is relative to ‖polys[k]‖ ‖φ_j‖, and aims at the tolerance.
    fn moments(&mut self, _problem: &Problem<'_>, _polys: &[Poly], _out: &mut Matrix) -> Answer {
        Err(Declined("has no moments"))
    }

    /// Values and gradients at points of the closed cell. The estimate is that of the values, relative to the largest
    /// value of each function, and aims at `accuracy`.
    fn evaluate(
        &mut self,
        _problem: &Problem<'_>,
        _points: &[Anchored],
        _accuracy: f64,
        _out: &mut PointValues,
    ) -> Answer {
        Err(Declined("has no point values"))
    }

    /// Values at points (side, parameter) of the boundary. The estimate is as for `evaluate`.
    fn on_boundary(
        &mut self,
        _problem: &Problem<'_>,
        _points: &[(usize, Param)],
        _accuracy: f64,
        _out: &mut BoundaryValues,
    ) -> Answer {
        Err(Declined("has no values along the boundary"))
    }
}
