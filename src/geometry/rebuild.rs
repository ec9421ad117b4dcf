//! The steps from an outline to a validated domain.

use num_complex::Complex64;

use super::{Domain, Outline, Placement};
use crate::runtime::error::{Result, fail};

impl Domain {
    /// Validates `outline` and takes its shape, in the memory at hand.
    pub fn rebuild(&mut self, outline: &Outline) -> Result<()> {
        let Some(first) = outline.edges().first() else {
            fail!(NoGeometry, "the cell has no edges; add them first");
        };
        self.sides.clear();
        self.loops.clear();
        self.hole_points.clear();
        // Validation sees the caller's coordinates, moved without rounding.
        self.placement = Placement { origin: first.start.into(), factor: Complex64::ONE };
        for edges in outline.loops() {
            self.push_loop(outline, edges)?;
        }
        self.ensure_room_for_traces()?;
        self.validate(outline)?;
        self.place();
        for hole in 1..self.loops.len() {
            self.hole_points.push(self.deep_point(self.loops[hole].clone()));
        }
        Ok(())
    }
}
