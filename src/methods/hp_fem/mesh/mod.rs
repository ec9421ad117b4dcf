//! The mesh of a cell: a graded triangulation, whose corner triangles are then cut into layers.

mod cusps;
mod front;
mod grading;
mod layers;
mod polygon;
mod predicates;
mod span;
mod subdivision;
#[cfg(test)]
mod tests;
mod tip;
mod triangulation;

pub(super) use grading::CoarseMesh;
pub(super) use layers::{BoundaryEdge, Element, LAYER_RATIO, Mesh, Plan};
pub(super) use predicates::between;
pub(super) use span::Span;
