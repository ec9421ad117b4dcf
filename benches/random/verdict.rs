//! Judges the answers of a case against the fallback at a tighter tolerance.

use std::fmt::{self, Display, Formatter};

use curvquad::{Fallback, Method, Result};

use super::{
    Case,
    queries::{QUERIES, Query, Questions},
};
use crate::shapes::{largest, matrices};

/// How much tighter the reference is.
pub const TIGHTENING: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// The distance from the reference, over the error that is allowed.
    Checked(f64),
    /// The fallback gave the answer, and is not its own reference.
    ByFallback,
    NotCertified,
    /// The reference is not certified, and does not confirm the answer either.
    Undecided,
    NotAsked,
}

/// A verdict for each of [`QUERIES`].
pub type Verdicts = [Verdict; QUERIES.len()];

const WORDS: [(Verdict, &str); 4] = [
    (Verdict::ByFallback, "fallback"),
    (Verdict::NotCertified, "uncertified"),
    (Verdict::Undecided, "undecided"),
    (Verdict::NotAsked, "-"),
];

impl Verdict {
    pub fn error(self) -> Option<f64> {
        if let Self::Checked(error) = self { Some(error) } else { None }
    }

    pub fn is_wrong(self) -> bool {
        self.error().is_some_and(|error| error > 1.0)
    }

    pub fn parse(word: &str) -> Option<Self> {
        WORDS.iter().find(|entry| entry.1 == word).map(|entry| entry.0).or(word.parse().ok().map(Self::Checked))
    }
}

impl Display for Verdict {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Checked(error) => write!(out, "{error:.3e}"),
            _ => WORDS.iter().filter(|entry| entry.0 == *self).try_for_each(|entry| out.write_str(entry.1)),
        }
    }
}

impl Case {
    pub fn verdicts(&self, queries: &[Query]) -> Verdicts {
        let mut verdicts =
            QUERIES.map(|query| if queries.contains(&query) { Verdict::NotCertified } else { Verdict::NotAsked });
        // An error leaves the answers as not certified.
        _ = self.judge(queries, &mut verdicts);
        verdicts
    }

    fn judge(&self, queries: &[Query], verdicts: &mut Verdicts) -> Result<()> {
        let [mut cell, mut alone] = [Fallback::Automatic, Fallback::Never].map(|mode| self.cell(1.0, mode));
        let mut reference = self.cell(TIGHTENING, Fallback::Always);
        let edges = self.sketch.edges();
        let questions = Questions::new(&mut cell, self.degree, edges)?;
        // Queries share their work, so each must sometimes come first.
        let mut order = queries.to_vec();
        order.rotate_left((edges + self.degree) % queries.len());
        let answers: Vec<_> = order.into_iter().map(|query| (query, questions.ask(query, &mut cell))).collect();
        let (method, matrices) = (cell.method()?, matrices(&mut cell));

        for (query, answer) in answers {
            let Some(answer) = answer.ok().filter(|answer| answer.is_certified) else { continue };
            // A cell tells the method of its matrices alone. Any other answer is asked for again without the fallback.
            let is_by_fallback = match (query, questions.ask(query, &mut alone)) {
                (Query::Matrices, _) => method == Method::Fallback,
                (_, Ok(other)) => !other.is_certified || (method == Method::Fallback && other != answer),
                (_, Err(_)) => true,
            };
            verdicts[query as usize] = if is_by_fallback {
                Verdict::ByFallback
            } else if let Ok(exact) = questions.ask(query, &mut reference) {
                let bounds = questions.bounds(query, self.tolerance, &matrices, &exact.entries);
                assert_eq!([answer.entries.len(), exact.entries.len()], [bounds.len(); 2]);
                let error =
                    largest((0..bounds.len()).map(|k| (answer.entries[k] - exact.entries[k]).abs() / bounds[k]));
                if exact.is_certified || error <= 1.0 { Verdict::Checked(error) } else { Verdict::Undecided }
            } else {
                Verdict::Undecided
            };
        }
        Ok(())
    }
}
