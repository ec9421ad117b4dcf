//! Degree, tolerances, method and the kinds of unknowns. They outlive [`Cell::clear`].

use super::{Cell, CurvedTraces, EdgeDofs, InteriorDofs, Stage};
use crate::{
    runtime::{
        error::{Result, fail, require_finite},
        limits::MAX_DEGREE,
    },
    solver::Choice,
};

/// The smallest tolerance.
pub const MIN_TOLERANCE: f64 = 1e-14;
/// The largest tolerance.
pub const MAX_TOLERANCE: f64 = 1e-1;

/// Which methods the default engine may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// Sums over the boundary, then the fallback if those cannot certify the cell.
    Automatic,
    /// Sums over the boundary alone.
    Never,
    /// The fallback alone: slow, but an independent check.
    Always,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Settings {
    pub degree: usize,
    pub tolerance: f64,
    pub choice: Choice,
    pub point_accuracy: f64,
    pub interior_dofs: InteriorDofs,
    pub edge_dofs: EdgeDofs,
    pub curved_traces: CurvedTraces,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            degree: 1,
            tolerance: 1e-10,
            choice: Choice::Automatic,
            point_accuracy: 1e-6,
            interior_dofs: InteriorDofs::Bubbles,
            edge_dofs: EdgeDofs::Values,
            curved_traces: CurvedTraces::Full,
        }
    }
}

fn check_tolerance(name: &str, value: f64) -> Result<()> {
    require_finite(name, &[value])?;
    if !(MIN_TOLERANCE..=MAX_TOLERANCE).contains(&value) {
        fail!(LimitExceeded, "{name} is {value:e}; it must be from {MIN_TOLERANCE:e} to {MAX_TOLERANCE:e}");
    }
    Ok(())
}

impl Cell {
    /// Sets the degree m, from 1 to [`MAX_DEGREE`].
    pub fn set_degree(&mut self, degree: usize) -> Result<()> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            fail!(LimitExceeded, "the degree is {degree}; it must be from 1 to {MAX_DEGREE}");
        }
        self.apply(Settings { degree, ..self.settings });
        Ok(())
    }

    /// Asks for |error of a\[i,j\]| ≤ tolerance √(a\[i,i\] a\[j,j\]) in both matrices.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        check_tolerance("the tolerance", tolerance)?;
        self.apply(Settings { tolerance, ..self.settings });
        Ok(())
    }

    /// Sets the error allowed in point values, relative to the largest value of each function. The default is 1e-6.
    pub fn set_point_accuracy(&mut self, accuracy: f64) -> Result<()> {
        check_tolerance("the point accuracy", accuracy)?;
        self.settings.point_accuracy = accuracy;
        Ok(())
    }

    /// Chooses the unknowns inside the cell.
    pub fn set_interior_dofs(&mut self, interior_dofs: InteriorDofs) {
        self.apply(Settings { interior_dofs, ..self.settings });
    }

    /// Chooses the unknowns inside the edges.
    pub fn set_edge_dofs(&mut self, edge_dofs: EdgeDofs) {
        self.apply(Settings { edge_dofs, ..self.settings });
    }

    /// Chooses the traces on curved edges.
    pub fn set_curved_traces(&mut self, curved_traces: CurvedTraces) {
        self.apply(Settings { curved_traces, ..self.settings });
    }

    /// Selects the default engine, and says whether it may fall back.
    pub fn set_fallback(&mut self, fallback: Fallback) {
        self.choose(match fallback {
            Fallback::Automatic => Choice::Automatic,
            Fallback::Never => Choice::BoundaryOnly,
            Fallback::Always => Choice::FallbackOnly,
        });
    }

    pub(super) fn choose(&mut self, choice: Choice) {
        self.apply(Settings { choice, ..self.settings });
    }

    fn apply(&mut self, settings: Settings) {
        if settings != self.settings {
            self.settings = settings;
            self.rewind(Stage::Domain);
        }
    }
}
