//! The system of a cell with many holes, as a problem of multiple scattering.
//!
//! Each loop fits its own functions to its own nodes, less the field of the other loops. An iteration makes the fits agree.
//! The loops meet through Laurent and Taylor series, which are short where the loops are far apart.

mod field;
mod iteration;
mod layout;
mod loopwise;
mod part;
mod sampler;
mod scatterer;
mod series;
mod strip;
mod translations;
mod tuning;

pub(super) use loopwise::Loopwise;
