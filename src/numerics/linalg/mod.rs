//! Dense matrices and the few products and factorisations that the engines share.

mod gram_schmidt;
mod least_squares;
mod matrix;
mod product;
mod small_cholesky;

pub(crate) use least_squares::{Factorisation, LeastSquares};
pub use matrix::Matrix;
pub(crate) use matrix::{Block, LANES, padded};
pub(crate) use product::*;
