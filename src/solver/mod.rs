//! The ordered list of methods, and the cache in front of it.

mod cache;
mod choice;
mod list;
mod queries;

pub(crate) use cache::ShapeTable;
pub(crate) use choice::Choice;
pub(crate) use list::Report;
pub(crate) use queries::Solver;
