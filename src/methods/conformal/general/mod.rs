//! Any degree, any curve and every question, from the conjugates at nodes of the boundary.

mod assembly;
mod chords;
mod conjugates;
mod correspondence;
mod frames;
mod integrals;
mod nodal;
mod patch;
mod potentials;
mod probes;
mod proxies;
mod queries;
mod resolution;
mod series_rule;
mod solution;
mod speed;
mod strip;
mod traces;

pub(super) use queries::General;
