//! A slice of the campaign in benches/campaign, and the hard cells that it has found.

#[path = "../benches/random/mod.rs"]
mod random;
#[path = "../benches/shapes/mod.rs"]
mod shapes;

use curvquad::Fallback;
use random::{
    Case,
    queries::QUERIES,
    verdict::{TIGHTENING, Verdict},
};
use shapes::{distance, matrices};

const HARD_CELLS: &str = include_str!("data/hard_random_cells.txt");

/// The matrices, also where the fallback gave them: its estimate must hold against its own finer result.
fn check(case: Case) {
    let (mut cell, mut reference) = (case.cell(1.0, Fallback::Automatic), case.cell(TIGHTENING, Fallback::Always));
    let error = distance(&matrices(&mut cell), &matrices(&mut reference));
    let (is_certified, doubt) = (cell.stiffness().unwrap().is_certified(), reference.error_estimate().unwrap());
    assert!(is_certified && error.max(doubt) <= case.tolerance, "error {error:e}, doubt {doubt:e} on\n{case}");
}

#[test]
fn the_first_fifty_meet_their_tolerance() {
    (0..50).map(Case::new).for_each(check);
}

#[test]
fn the_second_fifty_meet_their_tolerance() {
    (50..100).map(Case::new).for_each(check);
}

#[test]
fn loads_forms_and_point_values_meet_their_bounds() {
    let (cases, mut checked) = (11, [0; QUERIES.len()]);
    for case in (0..cases).map(Case::new) {
        for (query, verdict) in QUERIES.into_iter().zip(case.verdicts(&QUERIES)) {
            assert!(!verdict.is_wrong() && verdict != Verdict::NotCertified, "{query:?}: {verdict} on\n{case}");
            checked[query as usize] += u64::from(verdict.error().is_some());
        }
    }
    assert!(checked.iter().all(|&count| 2 * count >= cases), "too few answers had a reference: {checked:?}");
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
