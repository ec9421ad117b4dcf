//! The mesh of a cell: a graded triangulation, whose corner triangles are then cut into layers.

mod front;
mod grading;
mod layers;
mod predicates;
mod span;
mod subdivision;
#[cfg(test)]
mod tests;
mod triangulation;

pub(super) use grading::CoarseMesh;
pub(super) use layers::{BoundaryEdge, Element, LAYER_RATIO, Mesh, Plan};
pub(super) use predicates::between;
pub(super) use span::Span;
