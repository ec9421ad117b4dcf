//! Defining functions, and the polynomials that go with them.

use super::trace::{Reading, Trace};
use crate::{
    cell::{
        Cell,
        rounding::{self, Loss},
    },
    numerics::poly::{Poly, dimension},
    runtime::error::{Result, fail, require_finite},
};

/// The highest degree of a Laplacian, and of a polynomial that is integrated.
pub const MAX_POLYNOMIAL_DEGREE: usize = 20;
/// The documented range of a hint.
const MIN_EXPONENT: f64 = 0.1;
const MAX_EXPONENT: f64 = 10.0;

impl Cell {
    /// Defines a function by its trace and its Laplacian, and returns its number: 0, 1, … in the order added.
    ///
    /// `laplacian` holds the coefficients of the monomials of the current [frame](Self::frame), in the order 1, x, y,
    /// x², xy, y², … up to some degree; it is empty for a harmonic function. Functions last until the geometry
    /// changes. They are solved for together, on first need, so add them all before asking for any.
    ///
    /// ```
    /// use curvquad::{Cell, Trace};
    ///
    /// let mut cell = Cell::new();
    /// cell.set_polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    /// let v = cell.add_function(Trace::function(|at| at.position[0].powi(2)), &[2.0])?;
    /// assert!((cell.l2_product(v, v)?.certified()? - 0.2).abs() < 1e-10);
    /// # Ok::<(), curvquad::Error>(())
    /// ```
    pub fn add_function(&mut self, trace: Trace<'_>, laplacian: &[f64]) -> Result<usize> {
        self.functions.require_room()?;
        let (laplacian, loss) = self.local_polynomial("laplacian", laplacian)?;
        for (refinement, count) in trace.sample_counts() {
            let needed = self.num_trace_nodes(refinement)?;
            if count != needed {
                fail!(
                    InvalidArgument,
                    "there are {count} samples; refinement {refinement} has {needed} nodes on this cell"
                );
            }
        }
        let factor = -self.domain.placement.unit().powi(2);
        // A bubble is about as large as its source times the square of the cell's width.
        let bubble = rounding::size(&laplacian, &self.domain) * factor.abs() * self.domain.variances[1];
        let trace = Reading::new(trace, self.boundary(), bubble)?;
        Ok(self.functions.push(trace, (laplacian, loss), factor))
    }

    /// Says that some trace starts with the power `exponent`, from 0.1 to 10, of the distance from a vertex.
    /// Vertex k is the start of edge k. Without a hint, exponents are found from the values.
    pub fn hint_exponent(&mut self, vertex: usize, exponent: f64) -> Result<()> {
        require_finite("the exponent", &[exponent])?;
        if !(MIN_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            fail!(LimitExceeded, "the exponent is {exponent}; it must be from {MIN_EXPONENT} to {MAX_EXPONENT}");
        }
        self.require_edge_number("vertex", vertex)?;
        self.functions.hint(self.boundary().corner(vertex), exponent);
        Ok(())
    }

    /// Removes all functions and hints; keeps the geometry.
    pub fn clear_functions(&mut self) {
        self.functions.clear();
    }

    /// Validates the geometry too.
    pub(super) fn require_edge_number(&mut self, name: &str, number: usize) -> Result<()> {
        self.ensure_domain()?;
        if number >= self.outline.edges().len() {
            fail!(InvalidArgument, "{name} is {number}; it must be from 0 to {}", self.outline.edges().len() - 1);
        }
        Ok(())
    }

    /// A polynomial in the monomials of the frame, in local coordinates and without leading zeros; and what
    /// it has lost on the way.
    pub(super) fn local_polynomial(&mut self, name: &str, coefficients: &[f64]) -> Result<(Poly, Loss)> {
        let (frame, count) = (self.current_frame()?, coefficients.len());
        let Some(degree) = (0..=MAX_POLYNOMIAL_DEGREE).find(|&degree| dimension(degree) >= count) else {
            fail!(LimitExceeded, "{name} has {count} coefficients; its degree must be at most {MAX_POLYNOMIAL_DEGREE}");
        };
        if count == 0 {
            return Ok(Default::default());
        }
        if count != dimension(degree) {
            fail!(InvalidArgument, "{name} has {count} coefficients; degree {degree} needs {}", dimension(degree));
        }
        require_finite(name, coefficients)?;
        let degree = Poly::new(degree, coefficients).terms().map(|(a, b, _)| a + b).max().unwrap_or(0);
        let local = frame.localise(&Poly::new(degree, coefficients), &self.domain.placement);
        if !local.coefficients().iter().all(|c| c.is_finite()) {
            fail!(NotFinite, "{name} overflows on this cell; scale it down, or set a frame nearer the cell");
        }
        let loss = Loss::of_coefficients(coefficients, frame.similarity(&self.domain.placement), &local, &self.domain);
        Ok((local, loss))
    }
}
