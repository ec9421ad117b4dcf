//! Numerical tools that know nothing of a cell.

pub(crate) mod anderson;
pub(crate) mod cauchy;
pub(crate) mod chebyshev;
pub(crate) mod gauss;
pub(crate) mod legendre;
pub(crate) mod linalg;
pub(crate) mod poly;
pub(crate) mod simd;
pub(crate) mod trapezoidal;
