//! The mesh of a cell: a graded triangulation, whose corner triangles are then cut into layers.

mod front;
mod grading;
mod layers;
mod predicates;
mod span;
mod subdivision;
mod triangulation;

pub(super) use grading::Coarse;
pub(super) use layers::{BoundaryEdge, EDGE_ENDS, Element, LAYER_RATIO, Mesh, Plan};
pub(super) use predicates::between;
pub(super) use span::Span;
