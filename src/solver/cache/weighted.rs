//! Forms and moments from the cache: the search for a shape's integrals, and the choice to build them.

use super::{
    entry::Entry,
    integrals::{Ask, Degrees, Errors, Integrals, Question},
    margin, policy,
    shapes::ShapeCache,
    table::{Content, Signature},
};
use crate::{
    methods::{COPY_ERROR_LIMIT, Problem},
    numerics::linalg::Matrix,
    runtime::{error::Result, memory},
    solver::Choice,
    space::Matrices,
};

/// What comes of a search, and so what the solver does next.
pub(in crate::solver) enum Search {
    /// The outputs are written, with this estimate.
    Served(f64),
    /// Keep the integrals: they cost little beside the solve at hand.
    KeepNow,
    /// The shape keeps coming. Keep the integrals of a solve to this tolerance.
    KeepTighter(f64),
    Solve,
}

/// The integrals of a shape, on their way into the cache.
pub(in crate::solver) struct Built {
    integrals: Integrals,
    estimate: f64,
    tolerance: f64,
}

impl Built {
    /// Gives none if the method has no estimate.
    pub fn new(problem: &Problem<'_>, question: Question<'_>, ask: &mut Ask<'_>) -> Result<Option<Self>> {
        let (integrals, estimate) = Integrals::new(problem, question.degrees(), ask)?;
        Ok(estimate.value().map(|estimate| Self { integrals, estimate, tolerance: problem.tolerance }))
    }

    /// Stiffness and mass, if they are among the integrals.
    pub fn matrices(&self) -> Option<Matrices> {
        self.integrals.matrices()
    }
}

fn content(degrees: Degrees) -> Content {
    match degrees {
        Degrees::Forms(_) => Content::Forms,
        Degrees::Moments(_) => Content::Moments,
    }
}

impl ShapeCache {
    pub(in crate::solver) fn search(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        question: Question<'_>,
        out: &mut [Matrix],
    ) -> Result<Search> {
        self.sample(problem)?;
        let (degrees, target) = (question.degrees(), question.target(problem.tolerance));
        let tighter = margin::tolerance_of_kept_integrals(problem.degree, problem.tolerance);
        let signature = Signature::new(problem, choice, content(degrees));
        let tables = || self.shared.as_deref().into_iter().chain([&self.own]);
        // The tolerance of the best integrals that fit the shape but not the target.
        let (mut tried, mut near_misses) = (f64::INFINITY, 0);
        for entry in tables().flat_map(|table| table.near(signature)) {
            let Some(integrals) = entry.integrals.as_ref().filter(|kept| kept.degrees.cover(degrees)) else { continue };
            near_misses += 1;
            for similarity in self.samples.similarities(&entry.samples) {
                let (transfer, room) = (&mut self.transfer, target.min(COPY_ERROR_LIMIT));
                let Some((displacement, added)) = transfer.match_shape(&self.samples, entry, similarity, room) else {
                    continue;
                };
                let errors = Errors { kept: transfer.match_sources(problem, entry), added, displacement };
                if errors.kept <= target {
                    let estimate = transfer.write_integrals(integrals, question, errors, out);
                    if estimate <= target {
                        return Ok(Search::Served(estimate));
                    }
                }
                tried = tried.min(entry.tolerance);
            }
        }
        let marks = |content| tables().map(|table| table.count(signature.with(content))).sum::<usize>();
        let bytes = Entry::bytes_for(problem, &self.samples) + degrees.bytes(problem);
        let fits = bytes <= self.capacity() / policy::FEWEST_SETS && memory::ensure(bytes).is_ok();
        if tried <= tighter || near_misses >= policy::MOST_NEAR_MISSES || !fits || marks(Content::TooDelicate) > 0 {
            return Ok(Search::Solve);
        }
        // A cell that is asked several questions is met once.
        let meetings = self.meetings.unwrap_or_else(|| marks(Content::Meeting));
        if self.meetings.replace(meetings).is_none()
            && meetings < policy::MOST_MEETINGS
            && memory::ensure(memory::SMALL).is_ok()
        {
            self.own.push(signature.with(Content::Meeting), None);
        }
        Ok(if meetings >= policy::meetings_needed(degrees) {
            Search::KeepTighter(tighter)
        } else if tried.is_infinite() && policy::are_cheap(degrees, problem.degree) {
            Search::KeepNow
        } else {
            Search::Solve
        })
    }

    /// Keeps the integrals of the problem last looked for. The matrices need only give the norms of the functions.
    pub(in crate::solver) fn keep_integrals(
        &mut self,
        problem: &Problem<'_>,
        choice: Choice,
        Built { integrals, estimate, tolerance }: Built,
        matrices: &Matrices,
    ) {
        let (signature, bytes) =
            (Signature::new(problem, choice, content(integrals.degrees)), integrals.degrees.bytes(problem));
        if memory::ensure(Entry::bytes_for(problem, &self.samples).max(memory::SMALL)).is_err() {
            return;
        }
        match Entry::new(problem, &self.samples, matrices, None, estimate) {
            Some(entry) => {
                let entry = Entry { integrals: Some(integrals), tolerance, bytes: entry.bytes + bytes, ..entry };
                self.own.push(signature, Some(Box::new(entry)));
            }
            None => self.own.push(signature.with(Content::TooDelicate), None),
        }
    }
}
