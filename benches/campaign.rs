//! `cargo bench --bench campaign -- COUNT [FIRST]`: checks random cells on all cores, and prints the shares by kind.

mod random;
mod shapes;

use std::{
    process::ExitCode,
    sync::atomic::{AtomicU64, Ordering},
    thread,
};

use curvquad::Method;
use random::{Case, Outcome, kinds::KINDS};

fn run(seed: u64) -> (String, Outcome) {
    let case = Case::new(seed);
    let outcome = case.run();
    if !outcome.is_certified || outcome.error > 0.7 || outcome.doubt > 1.0 {
        // As tests/data/hard_random_cells.txt stores it.
        eprintln!("# seed {seed}: {outcome:?}\n{case}");
    }
    if seed % 1000 == 999 {
        eprintln!("reached seed {seed}");
    }
    (case.kind, outcome)
}

fn print_row<'a>(name: &str, outcomes: impl Iterator<Item = &'a Outcome>) {
    let (certified, others): (Vec<_>, Vec<_>) = outcomes.partition(|outcome| outcome.is_certified);
    let count = certified.len() + others.len();
    let by_fallback = certified.iter().filter(|outcome| outcome.method == Method::Fallback).count();
    let [direct, fallback] =
        [certified.len() - by_fallback, by_fallback].map(|part| 100.0 * part as f64 / count as f64);
    let worst = shapes::largest(certified.iter().map(|outcome| outcome.error));
    let wrong = certified.iter().filter(|outcome| outcome.is_wrong()).count();
    println!("| {name} | {count} | {direct:.0}% | {fallback:.0}% | {} | {wrong} | {worst:.2} |", others.len());
}

fn main() -> ExitCode {
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let (count, first) = (numbers.first().copied().unwrap_or(100), numbers.get(1).copied().unwrap_or(0));
    let next = AtomicU64::new(first);
    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        seeds.take_while(|&seed| seed < first + count).map(run).collect::<Vec<_>>()
    };
    let results: Vec<_> = thread::scope(|scope| {
        let threads = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    println!(
        "| kind | cells | on the boundary | by the fallback | not certified | wrong | largest error / tolerance |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (name, ..) in KINDS {
        print_row(name, results.iter().filter(|result| result.0 == name).map(|result| &result.1));
    }
    print_row("**all**", results.iter().map(|result| &result.1));
    ExitCode::from(u8::from(results.iter().any(|result| result.1.is_wrong())))
}
