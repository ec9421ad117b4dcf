//! Polynomials in two variables, and their anti-Laplacians.

mod polynomial;
mod radial_anti_laplacian;
mod registers;
mod substitution;
mod thin_anti_laplacian;

pub(crate) use polynomial::{Poly, dimension, exponents, index};
pub(crate) use registers::MAX_ROWS;
