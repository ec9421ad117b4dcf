//! Checks random cells against independent references. It prints a line for each as it comes, and then the tables.

#[path = "../clock/mod.rs"]
mod clock;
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
use random::{
    queries::QUERIES,
    verdict::{Judgement, Verdict},
};
use record::Record;

/// A case with an error above this share of its bound is printed in full.
const NOTABLE_ERROR: f64 = 0.7;

fn check(seed: u64, options: &Options) -> Record {
    let (case, start) = (options.case(seed), clock::thread_seconds());
    let Judgement { verdicts, method, remarks } = panic::catch_unwind(|| case.judge()).unwrap_or(Judgement {
        // A panic counts as wrong.
        verdicts: case.for_each_query(Verdict::Alone(f64::INFINITY)),
        method: None,
        remarks: Vec::new(),
    });
    let is_notable = |verdict: &Verdict| *verdict == Verdict::Refused || verdict.error() > Some(NOTABLE_ERROR);
    if options.shows_all || verdicts.iter().any(is_notable) {
        // As tests/data/hard_random_cells.txt stores it.
        eprintln!("# seed {seed}: {}\n{case}", remarks.join("; "));
    }
    let method = method.map_or("none".to_owned(), |method| format!("{method:?}"));
    Record {
        seed,
        degree: case.degree,
        tolerance: case.tolerance,
        method,
        verdicts,
        seconds: clock::thread_seconds() - start,
    }
}

/// The threads are not joined, so that no slow case outlasts the time limit.
fn start_workers(seeds: Vec<u64>, options: &Options) -> mpsc::Receiver<Record> {
    let (queue, (sender, receiver)) = (Arc::new(Mutex::new(seeds.into_iter())), mpsc::channel());
    for _ in 0..options.threads {
        let (queue, sender, options) = (Arc::clone(&queue), sender.clone(), options.clone());
        let seeds = std::iter::from_fn(move || queue.lock().unwrap().next());
        thread::spawn(move || seeds.map(|seed| check(seed, &options)).all(|record| sender.send(record).is_ok()));
    }
    receiver
}

fn run(options: &Options) -> io::Result<Vec<Record>> {
    let (start, limit) = (Instant::now(), Duration::from_secs(options.seconds));
    let mut log = options.log.as_ref().map(|path| File::options().create(true).append(true).open(path)).transpose()?;
    let earlier = options.log.as_ref().map(fs::read_to_string).transpose()?.unwrap_or_default();
    let mut pending: BTreeSet<u64> = options.seeds().collect();
    let has_same_queries = |record: &Record| {
        let queries = options.case(record.seed).queries;
        QUERIES
            .iter()
            .zip(record.verdicts)
            .all(|(query, verdict)| queries.contains(query) == (verdict != Verdict::NotAsked))
    };
    let mut records: Vec<_> = earlier
        .lines()
        .filter_map(Record::parse)
        .filter(has_same_queries)
        .filter(|record| pending.remove(&record.seed))
        .collect();

    println!("{}", Record::heading());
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
