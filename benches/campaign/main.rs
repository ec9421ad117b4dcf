//! Checks random cells against the fallback. It prints a line for each as it comes, and then the tables.

mod options;
#[path = "../random/mod.rs"]
mod random;
mod record;
#[path = "../shapes/mod.rs"]
mod shapes;
mod tables;

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, Write},
    panic,
    process::ExitCode,
    sync::{Arc, Mutex, mpsc},
    thread,
    time::{Duration, Instant},
};

use options::{Options, USAGE};
use random::{Case, queries::QUERIES, verdict::Verdict};
use record::Record;

/// A case with an error above this share of its bound is printed in full.
const NOTABLE_ERROR: f64 = 0.7;

fn check(seed: u64, options: &Options) -> Record {
    let (case, start) = (Case::new(seed), Instant::now());
    // A panic counts as wrong.
    let verdicts = panic::catch_unwind(|| case.verdicts(&options.queries(&case)))
        .unwrap_or([Verdict::Checked(f64::INFINITY); QUERIES.len()]);
    if verdicts.iter().any(|verdict| verdict.error().is_some_and(|error| error > NOTABLE_ERROR)) {
        // As tests/data/hard_random_cells.txt stores it.
        eprintln!("# seed {seed}: {verdicts:?}\n{case}");
    }
    Record { seed, verdicts, seconds: start.elapsed().as_secs_f64() }
}

/// The threads are not joined, so that no slow case outlasts the time limit.
fn start_workers(seeds: Vec<u64>, options: &Options) -> mpsc::Receiver<Record> {
    let (queue, (sender, receiver)) = (Arc::new(Mutex::new(seeds.into_iter())), mpsc::channel());
    for _ in 0..options.threads {
        let (queue, sender, options) = (Arc::clone(&queue), sender.clone(), options.clone());
        let seeds = std::iter::from_fn(move || queue.lock().unwrap().next());
        thread::spawn(move || seeds.map(|seed| check(seed, &options)).try_for_each(|record| sender.send(record)));
    }
    receiver
}

fn run(options: &Options) -> io::Result<Vec<Record>> {
    let (start, limit) = (Instant::now(), Duration::from_secs(options.seconds));
    let mut log = options.log.as_ref().map(|path| File::options().create(true).append(true).open(path)).transpose()?;
    let earlier = options.log.as_ref().map(fs::read_to_string).transpose()?.unwrap_or_default();
    let mut pending: BTreeSet<u64> = options.seeds().collect();
    let is_complete = |record: &Record| {
        let queries = options.queries(&Case::new(record.seed));
        queries.into_iter().all(|query| record.verdicts[query as usize] != Verdict::NotAsked)
    };
    let mut records: Vec<_> = earlier
        .lines()
        .filter_map(Record::parse)
        .filter(is_complete)
        .filter(|record| pending.remove(&record.seed))
        .collect();

    println!("{}", Record::HEADING);
    let receiver = start_workers(pending.iter().copied().collect(), options);
    while let Some(record) = limit.checked_sub(start.elapsed()).and_then(|left| receiver.recv_timeout(left).ok()) {
        println!("{record}");
        log.iter_mut().try_for_each(|log| log.write_all(format!("{record}\n").as_bytes()))?;
        pending.remove(&record.seed);
        records.push(record);
    }
    if let Some(seed) = pending.first() {
        println!("The time ran out with {} cells left, from seed {seed}.", pending.len());
    }
    Ok(records)
}

fn main() -> io::Result<ExitCode> {
    let Some(options) = Options::parse(std::env::args().skip(1)) else {
        eprintln!("{USAGE}");
        return Ok(ExitCode::FAILURE);
    };
    let records = run(&options)?;
    tables::print(&records);
    Ok(ExitCode::from(u8::from(records.iter().flat_map(|record| record.verdicts).any(Verdict::is_wrong))))
}
