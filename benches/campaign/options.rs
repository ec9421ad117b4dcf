//! The command line.

use std::{num::NonZero, path::PathBuf, thread};

use crate::random::{
    Case, kind_of,
    kinds::KINDS,
    queries::{QUERIES, Query},
};

pub const USAGE: &str = "\
usage: cargo bench --bench campaign -- [COUNT [FIRST]] [OPTION]...
Checks COUNT cells (100), with seeds from FIRST (0).

  --kind TEXT    only the kinds whose names contain TEXT; may be repeated
  --query NAME   only matrices, load, elasticity, transport or points; may be repeated. The references of the two forms
                 take most of the time, so by default they are left out on cells of more than 60 edges
  --seconds N    stop after N seconds, and print the tables of what is done
  --log FILE     append each line to FILE, and take the cells that it already has as done
  --threads N    one for each core by default";

const MOST_EDGES_FOR_FORMS: usize = 60;

#[derive(Clone)]
pub struct Options {
    count: u64,
    first: u64,
    kinds: Vec<String>,
    queries: Vec<Query>,
    pub seconds: u64,
    pub log: Option<PathBuf>,
    pub threads: usize,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Option<Self> {
        let threads = thread::available_parallelism().map_or(1, usize::from);
        let mut options = Self {
            count: 100,
            first: 0,
            kinds: Vec::new(),
            queries: Vec::new(),
            seconds: u64::MAX,
            log: None,
            threads,
        };
        let mut places = [&mut options.count, &mut options.first];
        let mut numbers = places.iter_mut();
        let names_a_kind = |text: &String| KINDS.iter().any(|kind| kind.0.contains(text));
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--bench" => {}
                "--kind" => options.kinds.push(arguments.next().filter(names_a_kind)?),
                "--query" => {
                    let name = arguments.next()?;
                    options.queries.push(QUERIES.into_iter().find(|query| query.name() == name)?);
                }
                "--seconds" => options.seconds = arguments.next()?.parse().ok()?,
                "--log" => options.log = Some(arguments.next().filter(|path| !path.starts_with("--"))?.into()),
                "--threads" => options.threads = arguments.next()?.parse::<NonZero<usize>>().ok()?.get(),
                number => **numbers.next()? = number.parse().ok()?,
            }
        }
        Some(options)
    }

    pub fn queries(&self, case: &Case) -> Vec<Query> {
        match (&self.queries[..], case.sketch.edges()) {
            ([], ..=MOST_EDGES_FOR_FORMS) => QUERIES.to_vec(),
            ([], _) => vec![Query::Matrices, Query::Load, Query::Points],
            (chosen, _) => chosen.to_vec(),
        }
    }

    pub fn seeds(&self) -> impl Iterator<Item = u64> {
        let is_chosen =
            |seed: &u64| self.kinds.is_empty() || self.kinds.iter().any(|text| kind_of(*seed).0.contains(text));
        (self.first..u64::MAX).filter(is_chosen).take(self.count as usize)
    }
}
