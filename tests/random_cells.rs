//! A slice of the campaign in benches/campaign.rs, and the hard cells that it has found.

#[path = "../benches/random/mod.rs"]
mod random;
#[path = "../benches/shapes/mod.rs"]
mod shapes;

use random::Case;

const HARD_CELLS: &str = include_str!("data/hard_random_cells.txt");

fn check(case: Case) {
    let outcome = case.run();
    assert!(outcome.is_certified && !outcome.is_wrong() && outcome.doubt < 1.0, "{outcome:?} on\n{case}");
}

#[test]
fn the_first_fifty_meet_their_tolerance() {
    (0..50).map(Case::new).for_each(check);
}

#[test]
fn the_second_fifty_meet_their_tolerance() {
    (50..100).map(Case::new).for_each(check);
}

/// A residual in a horn or a needle, a small mass beside a tiny edge, and quadrature errors that cancel by symmetry.
#[test]
fn errors_that_are_hard_to_see_are_estimated() {
    let cases: Vec<_> = HARD_CELLS.split("\n\n").skip(1).map(Case::parse).collect();
    assert!(cases.len() >= 12, "only {} cells were read", cases.len());
    cases.into_iter().for_each(check);
}

#[test]
fn a_case_comes_back_from_its_text() {
    for case in (0..300).map(Case::new) {
        assert_eq!(Case::parse(&case.to_string()), case);
    }
}
