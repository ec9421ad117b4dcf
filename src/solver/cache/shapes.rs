//! The cache itself, and the search for a shape's stiffness and mass.

use std::sync::Arc;

use super::{
    certification::UNCERTIFIED_GROWTH,
    entry::Entry,
    margin,
    samples::ShapeSamples,
    table::{Content, ShapeTable, Signature},
    transfer::Transfer,
};
use crate::{
    methods::{COPY_ERROR_LIMIT, Problem},
    numerics::{linalg::Matrix, poly::dimension},
    runtime::{error::Result, memory},
    solver::Choice,
    space::Matrices,
};

#[derive(Default)]
pub(crate) struct ShapeCache {
    pub(super) own: ShapeTable,
    /// What the threads of a batch have in common. It is searched first, and never changed.
    pub(super) shared: Option<Arc<ShapeTable>>,
    /// The cell last looked for.
    pub(super) samples: ShapeSamples,
    is_sampled: bool,
    /// How often its shape had been met before, once that is known.
    pub(super) meetings: Option<usize>,
    pub(super) transfer: Transfer,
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

    pub(in crate::solver) fn serves(&self, problem: &Problem<'_>, choice: Choice) -> bool {
        let complete_sources = problem.degree.checked_sub(2).map_or(0, dimension);
        self.capacity() > 0 && choice.allows_cache() && problem.sources.len() == complete_sources
    }

    /// Forgets the current problem.
    pub(in crate::solver) fn reset(&mut self) {
        (self.is_sampled, self.meetings) = (false, None);
    }

    pub(super) fn sample(&mut self, problem: &Problem<'_>) -> Result<()> {
        if !self.is_sampled {
            self.samples.resample(problem)?;
            self.is_sampled = true;
        }
        Ok(())
    }

    /// The tolerance that leaves room for the error of a copy.
    pub(in crate::solver) fn aim(problem: &Problem<'_>) -> f64 {
        margin::tolerance_of_kept_shape(problem.degree, problem.tolerance)
    }

    /// The matrices and their estimate, if an entry serves.
    pub(in crate::solver) fn matrices(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        out: &mut Matrices,
    ) -> Result<Option<f64>> {
        self.find(problem, choice, Content::Matrices, |transfer, entry| transfer.write_matrices(entry, out))
    }

    /// The moments against the sources and their estimate, if an entry serves.
    pub(in crate::solver) fn moments(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        out: &mut Matrix,
    ) -> Result<Option<f64>> {
        self.find(problem, choice, Content::SourceMoments, |transfer, entry| transfer.write_moments(entry, out))
    }

    fn find(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        content: Content,
        write: impl FnOnce(&mut Transfer, &Entry),
    ) -> Result<Option<f64>> {
        self.sample(problem)?;
        let signature = Signature::new(problem, choice, content);
        for entry in self.shared.as_deref().into_iter().chain([&self.own]).flat_map(|table| table.near(signature)) {
            // A shape that no method could certify is the dearest to solve again.
            let is_uncertified = entry.estimate > problem.tolerance && entry.tolerance <= problem.tolerance;
            let allowed = if is_uncertified { UNCERTIFIED_GROWTH * entry.estimate } else { problem.tolerance };
            let room = (allowed - entry.estimate).min(COPY_ERROR_LIMIT);
            for similarity in self.samples.similarities(&entry.samples) {
                let Some((_, added)) = self.transfer.match_shape(&self.samples, entry, similarity, room) else {
                    continue;
                };
                let estimate = added + self.transfer.match_sources(problem, entry);
                if estimate <= allowed {
                    write(&mut self.transfer, entry);
                    return Ok(Some(estimate));
                }
            }
        }
        Ok(None)
    }

    /// Keeps the results of the problem last looked for. The estimate is that of the moments, if there are any.
    pub(in crate::solver) fn keep(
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
            self.own.push(Signature::new(problem, choice, content), Some(Box::new(entry)));
        }
    }
}
