//! The command line.

use std::{num::NonZero, path::PathBuf, thread};

use crate::random::{Case, FIRST_REPORTING_SEED, kind_of, kinds::kinds, queries::Query};

pub const USAGE: &str = "\
usage: cargo bench --bench campaign -- [COUNT [FIRST]] [OPTION]...
Checks COUNT cells (100), with seeds from FIRST (0).

  --report       count FIRST from the first of the seeds that are kept for reporting; tune nothing on those
  --kind TEXT    only the kinds whose names contain TEXT; may be repeated
  --query NAME   ask this in place of each case's own queries; may be repeated. The names are those of the heading
  --seconds N    stop after N seconds, and print the tables of what is done
  --log FILE     append each line to FILE, and take the cells that it already has as done
  --threads N    one for each core by default
  --show         print every case in full, not only those that are refused, wrong or nearly so";

#[derive(Clone)]
pub struct Options {
    count: u64,
    first: u64,
    is_for_report: bool,
    kinds: Vec<String>,
    queries: Vec<Query>,
    pub seconds: u64,
    pub log: Option<PathBuf>,
    pub threads: usize,
    pub shows_all: bool,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Option<Self> {
        let mut options = Self {
            count: 100,
            first: 0,
            is_for_report: false,
            kinds: Vec::new(),
            queries: Vec::new(),
            seconds: u64::MAX,
            log: None,
            threads: thread::available_parallelism().map_or(1, usize::from),
            shows_all: false,
        };
        let mut places = [&mut options.count, &mut options.first];
        let mut numbers = places.iter_mut();
        let names_a_kind = |text: &String| kinds().any(|kind| kind.0.contains(text));
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--bench" => {}
                "--report" => options.is_for_report = true,
                "--show" => options.shows_all = true,
                "--kind" => options.kinds.push(arguments.next().filter(names_a_kind)?),
                "--query" => options.queries.push(Query::parse(&arguments.next()?)?),
                "--seconds" => options.seconds = arguments.next()?.parse().ok()?,
                "--log" => options.log = Some(arguments.next().filter(|path| !path.starts_with("--"))?.into()),
                "--threads" => options.threads = arguments.next()?.parse::<NonZero<usize>>().ok()?.get(),
                number => **numbers.next()? = number.parse().ok()?,
            }
        }
        Some(options)
    }

    pub fn case(&self, seed: u64) -> Case {
        let case = Case::new(seed);
        if self.queries.is_empty() { case } else { Case { queries: self.queries.clone(), ..case } }
    }

    pub fn seeds(&self) -> impl Iterator<Item = u64> {
        let is_chosen =
            |seed: &u64| self.kinds.is_empty() || self.kinds.iter().any(|text| kind_of(*seed).0.contains(text));
        let range = match self.is_for_report {
            true => FIRST_REPORTING_SEED.saturating_add(self.first)..u64::MAX,
            false => self.first..FIRST_REPORTING_SEED,
        };
        range.filter(is_chosen).take(self.count as usize)
    }
}
