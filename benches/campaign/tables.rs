//! The verdicts, counted by kind of cell, query, degree, tolerance and method.

use std::collections::BTreeSet;

use crate::{
    random::{kind_of, kinds::kinds, queries::QUERIES, verdict::Verdict},
    record::Record,
    shapes::largest,
};

const TOLERANCES: [(&str, [f64; 2]); 4] =
    [("1e-4 to 1e-9", [1e-9, 1e-4]), ("1e-10", [1e-10; 2]), ("1e-11", [1e-11; 2]), ("1e-12", [1e-12; 2])];

fn print_heading(subject: &str) {
    let counts = "answers | compared | alone | not certified | refused | wrong";
    println!("\n| {subject} | {counts} | largest error / bound |\n|{}", "---|".repeat(8));
}

fn print_row(name: &str, verdicts: impl Iterator<Item = Verdict>) {
    let verdicts: Vec<_> = verdicts.filter(|&verdict| verdict != Verdict::NotAsked).collect();
    let columns: [fn(Verdict) -> bool; 6] = [
        |_| true,
        |verdict| matches!(verdict, Verdict::Compared(_)),
        |verdict| matches!(verdict, Verdict::Alone(_)),
        |verdict| verdict == Verdict::NotCertified,
        |verdict| verdict == Verdict::Refused,
        Verdict::is_wrong,
    ];
    let counts = columns.map(|belongs| verdicts.iter().filter(|&&verdict| belongs(verdict)).count().to_string());
    if !verdicts.is_empty() {
        let worst = largest(verdicts.iter().filter_map(|verdict| verdict.error()));
        println!("| {name} | {} | {worst:.2} |", counts.join(" | "));
    }
}

pub fn print(records: &[Record]) {
    let print_where = |name: &str, belongs: &dyn Fn(&Record) -> bool| {
        print_row(name, records.iter().filter(|record| belongs(record)).flat_map(|record| record.verdicts));
    };
    print_heading("tolerance");
    for (name, [least, most]) in TOLERANCES {
        print_where(name, &|record| (least..=most).contains(&record.tolerance));
    }
    print_where(&format!("**all {} cells**", records.len()), &|_| true);
    print_heading("query");
    for query in QUERIES {
        print_row(&query.name(), records.iter().map(|record| record.verdicts[query as usize]));
    }
    print_heading("degree");
    for degree in 1..=curvquad::MAX_DEGREE {
        print_where(&degree.to_string(), &|record| record.degree == degree);
    }
    print_heading("method of the matrices");
    for method in records.iter().map(|record| &record.method).collect::<BTreeSet<_>>() {
        print_where(method, &|record| record.method == *method);
    }
    print_heading("kind");
    for (name, ..) in kinds() {
        print_where(name, &|record| kind_of(record.seed).0 == name);
    }
}
