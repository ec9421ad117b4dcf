//! True mass and stiffness matrices of the space V_m(K) on a polygon K with straight or curved edges.
//!
//! The functions of V_m(K) have polynomial traces on the edges and a polynomial Laplacian. They are known only as
//! solutions of Poisson problems; this crate integrates them all the same, after Ovall and Reynolds, *Quadrature for
//! implicitly-defined finite element functions on curvilinear polygons*.
//!
//! ```
//! let mut cell = curvquad::Cell::new();
//! cell.set_polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
//! let stiffness = cell.stiffness()?.certified()?;
//! assert!((stiffness[(0, 0)] - 2.0 / 3.0).abs() < 1e-10);
//! # Ok::<(), curvquad::Error>(())
//! ```

// A folder uses only those before it; tests/layout.rs holds them to that.
mod runtime;

mod numerics;

mod geometry;

mod space;

mod green;

mod methods;

mod solver;

mod cell;

mod ffi;

pub use cell::*;
pub use numerics::{linalg::Matrix, simd::simd_path};
pub use runtime::{
    error::{Error, ErrorKind, Result},
    limits::MAX_DEGREE,
};
