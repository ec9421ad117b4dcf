//! The safe Rust interface.

mod batch;
mod cache;
mod element;
mod estimated;
mod functions;
mod geometry;
mod matrices;
mod rounding;
mod setters;
mod settings;
mod state;

pub(crate) use batch::Task;
pub use batch::{BatchOutput, MAX_THREADS, Mesh};
pub use estimated::Estimated;
pub use settings::{Fallback, MAX_TOLERANCE, MIN_TOLERANCE};
pub use state::Cell;
use state::{Stage, basis_problem};
pub use {element::*, functions::*, geometry::*};

pub use crate::{
    methods::MethodKind as Method,
    space::{CurvedTraces, EdgeDofs, InteriorDofs},
};
