//! The verdicts, counted by kind of cell and by query.

use crate::{
    random::{kind_of, kinds::KINDS, queries::QUERIES, verdict::Verdict},
    record::Record,
    shapes::largest,
};

fn print_heading(subject: &str) {
    let counts = "answers | checked | by the fallback | not certified | undecided | wrong";
    println!("\n| {subject} | {counts} | largest error / bound |\n|{}", "---|".repeat(8));
}

fn print_row(name: &str, verdicts: impl Iterator<Item = Verdict>) {
    let verdicts: Vec<_> = verdicts.filter(|&verdict| verdict != Verdict::NotAsked).collect();
    let errors: Vec<_> = verdicts.iter().filter_map(|verdict| verdict.error()).collect();
    let [fallback, uncertified, undecided] = [Verdict::ByFallback, Verdict::NotCertified, Verdict::Undecided]
        .map(|wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count());
    let (total, checked, worst) = (verdicts.len(), errors.len(), largest(errors));
    let wrong = verdicts.iter().filter(|verdict| verdict.is_wrong()).count();
    if total > 0 {
        println!("| {name} | {total} | {checked} | {fallback} | {uncertified} | {undecided} | {wrong} | {worst:.2} |");
    }
}

pub fn print(records: &[Record]) {
    print_heading("kind");
    for (name, ..) in KINDS {
        let of_kind = records.iter().filter(|record| kind_of(record.seed).0 == name);
        print_row(name, of_kind.flat_map(|record| record.verdicts));
    }
    print_row(&format!("**all {} cells**", records.len()), records.iter().flat_map(|record| record.verdicts));
    print_heading("query");
    for query in QUERIES {
        print_row(&query.name(), records.iter().map(|record| record.verdicts[query as usize]));
    }
}
