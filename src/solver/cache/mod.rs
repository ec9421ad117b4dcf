//! The matrices of earlier cells, for their moved, turned and scaled copies.
//!
//! A signature finds the candidates. Nothing rests on it: the difference between the cell and a candidate is measured,
//! and a bound on its effect joins the estimate.

mod certification;
mod entry;
mod feature_size;
mod margin;
mod samples;
mod table;
mod transfer;

use std::sync::Arc;

pub(crate) use self::table::ShapeTable;
use self::{
    certification::UNCERTIFIED_GROWTH,
    entry::Entry,
    samples::{ShapeSamples, Similarity},
    table::{Content, Signature},
    transfer::Transfer,
};
use super::Choice;
use crate::{
    methods::{COPY_ERROR_LIMIT, Problem},
    numerics::{linalg::Matrix, poly::dimension},
    runtime::{error::Result, memory},
    space::Matrices,
};

#[derive(Default)]
pub(crate) struct ShapeCache {
    own: ShapeTable,
    /// What the threads of a batch have in common. It is searched first, and never changed.
    shared: Option<Arc<ShapeTable>>,
    /// The cell last looked for.
    samples: ShapeSamples,
    transfer: Transfer,
}

impl ShapeCache {
    /// In bytes. Zero means that the cache is off.
    pub fn capacity(&self) -> usize {
        self.own.capacity()
    }

    /// Starts afresh, and returns what it held.
    pub fn restart(&mut self, capacity: usize, shared: Option<Arc<ShapeTable>>) -> ShapeTable {
        self.shared = shared;
        std::mem::replace(&mut self.own, ShapeTable::new(capacity))
    }

    pub(super) fn serves(&self, problem: &Problem<'_>, choice: Choice) -> bool {
        let complete_sources = problem.degree.checked_sub(2).map_or(0, dimension);
        self.capacity() > 0 && choice.allows_cache() && problem.sources.len() == complete_sources
    }

    /// The tolerance that leaves room for the error of a copy.
    pub(super) fn aim(problem: &Problem<'_>) -> f64 {
        margin::tolerance_of_kept_shape(problem.degree, problem.tolerance)
    }

    /// The matrices and their estimate, if an entry serves.
    pub(super) fn matrices(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        out: &mut Matrices,
    ) -> Result<Option<f64>> {
        self.find(problem, choice, Content::Matrices, |transfer, entry| transfer.write_matrices(entry, out))
    }

    /// The moments against the sources and their estimate, if an entry serves.
    pub(super) fn moments(&mut self, problem: &Problem<'_>, choice: Choice, out: &mut Matrix) -> Result<Option<f64>> {
        self.find(problem, choice, Content::SourceMoments, |transfer, entry| transfer.write_moments(entry, out))
    }

    fn find(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        content: Content,
        write: impl FnOnce(&mut Transfer, &Entry),
    ) -> Result<Option<f64>> {
        self.samples.resample(problem)?;
        let signature = Signature::new(problem, choice, content);
        for entry in self.shared.as_deref().into_iter().chain([&self.own]).flat_map(|table| table.near(signature)) {
            // A shape that no method could certify is the dearest to solve again.
            let is_uncertified = entry.estimate > problem.tolerance && entry.tolerance <= problem.tolerance;
            let allowed = if is_uncertified { UNCERTIFIED_GROWTH * entry.estimate } else { problem.tolerance };
            let room = (allowed - entry.estimate).min(COPY_ERROR_LIMIT);
            for similarity in self.samples.similarities(&entry.samples) {
                let Some(estimate) = estimate_for(&self.samples, &mut self.transfer, problem, entry, similarity, room)
                else {
                    continue;
                };
                if estimate <= allowed {
                    write(&mut self.transfer, entry);
                    return Ok(Some(estimate));
                }
            }
        }
        Ok(None)
    }

    /// Keeps the results of the problem last looked for. The estimate is that of the moments, if there are any.
    pub(super) fn keep(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        (matrices, moments): (&Matrices, Option<&Matrix>),
        estimate: f64,
    ) {
        let content = if moments.is_some() { Content::SourceMoments } else { Content::Matrices };
        let bytes = Entry::bytes_for(problem, &self.samples);
        // A cache that grows in small steps must stop before the memory does.
        if bytes > self.capacity() || memory::ensure(bytes.max(memory::SMALL)).is_err() {
            return;
        }
        if let Some(entry) = Entry::new(problem, &self.samples, matrices, moments, estimate) {
            self.own.push(Signature::new(problem, choice, content), entry);
        }
    }
}

/// The estimate of an entry's results for the cell in `samples`, unless their difference adds more than `room`.
fn estimate_for(
    samples: &ShapeSamples,
    transfer: &mut Transfer,
    problem: &Problem<'_>,
    entry: &Entry,
    similarity: Similarity,
    room: f64,
) -> Option<f64> {
    let displacement =
        transfer.match_sides(samples, &entry.samples, similarity, room / entry.error_per_displacement)?;
    let trace_difference = transfer.match_traces(samples, &entry.samples)?;
    let added = displacement * entry.error_per_displacement + trace_difference * entry.error_per_trace_difference;
    (added <= room).then(|| added + transfer.match_sources(problem, entry))
}
