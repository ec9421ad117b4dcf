//! Panels along the boundary that resolve the expansion's functions, and running integrals over them.

mod corner_rules;
mod grading;
mod panels;
mod rule;

pub(super) use grading::{Resolution, Singularity};
pub(super) use panels::Panels;
pub(super) use rule::PanelRule;
