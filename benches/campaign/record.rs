//! What became of one case, as a line of the log.

use std::fmt::{self, Display, Formatter};

use crate::random::{
    kind_of,
    queries::QUERIES,
    verdict::{Verdict, Verdicts},
};

pub struct Record {
    pub seed: u64,
    pub degree: usize,
    pub tolerance: f64,
    /// Of the matrices.
    pub method: String,
    pub verdicts: Verdicts,
    /// Of the processor, with the references.
    pub seconds: f64,
}

impl Record {
    pub fn heading() -> String {
        let queries = QUERIES.map(|query| format!(" {:>11}", query.name())).concat();
        format!("      seed m   tol method    {queries}  seconds  kind")
    }

    /// Gives none for a line that was cut short, or whose seed now has another kind.
    pub fn parse(line: &str) -> Option<Self> {
        let mut words = line.split_whitespace();
        let record = Self {
            seed: words.next()?.parse().ok()?,
            degree: words.next()?.parse().ok()?,
            tolerance: words.next()?.parse().ok()?,
            method: words.next()?.to_owned(),
            verdicts: words
                .by_ref()
                .take(QUERIES.len())
                .map_while(Verdict::parse)
                .collect::<Vec<_>>()
                .try_into()
                .ok()?,
            seconds: words.next()?.parse().ok()?,
        };
        words.eq(kind_of(record.seed).0.split(' ')).then_some(record)
    }
}

impl Display for Record {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{:10} {} {:5e} {:10}", self.seed, self.degree, self.tolerance, self.method)?;
        self.verdicts.iter().try_for_each(|verdict| write!(out, " {:>11}", verdict.to_string()))?;
        write!(out, " {:8.2}  {}", self.seconds, kind_of(self.seed).0)
    }
}
