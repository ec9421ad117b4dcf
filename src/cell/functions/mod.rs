//! Functions that the caller defines by a trace and a Laplacian.

mod certification;
mod definition;
mod exponents;
mod graded;
mod integrals;
mod kress;
mod points;
mod store;
mod trace;
mod trace_nodes;
mod values;

pub use definition::MAX_POLYNOMIAL_DEGREE;
pub use kress::{MAX_KRESS_N, MAX_KRESS_SIGMA};
pub use points::BoundaryPoint;
pub(super) use store::FunctionStore;
pub use store::MAX_FUNCTIONS;
pub use trace::Trace;
pub use trace_nodes::MAX_TRACE_REFINEMENT;
pub use values::{BoundaryValue, FunctionValue, Logarithm};
