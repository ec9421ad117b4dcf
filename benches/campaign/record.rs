//! What became of one case, as a line of the log.

use std::fmt::{self, Display, Formatter};

use crate::random::{
    kind_of,
    queries::QUERIES,
    verdict::{Verdict, Verdicts},
};

pub struct Record {
    pub seed: u64,
    pub verdicts: Verdicts,
    pub seconds: f64,
}

impl Record {
    pub const HEADING: &str = "   seed    matrices        load  elasticity   transport      points  seconds  kind";

    /// Gives none for a line that was cut short, or whose seed now has another kind.
    pub fn parse(line: &str) -> Option<Self> {
        let mut words = line.split_whitespace();
        let seed = words.next()?.parse().ok()?;
        let verdicts: Vec<_> = words.by_ref().take(QUERIES.len()).map_while(Verdict::parse).collect();
        let record = Self { seed, verdicts: verdicts.try_into().ok()?, seconds: words.next()?.parse().ok()? };
        words.eq(kind_of(seed).0.split(' ')).then_some(record)
    }
}

impl Display for Record {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{:7}", self.seed)?;
        self.verdicts.iter().try_for_each(|verdict| write!(out, " {:>11}", verdict.to_string()))?;
        write!(out, " {:8.2}  {}", self.seconds, kind_of(self.seed).0)
    }
}
