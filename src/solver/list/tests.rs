use super::*;
use crate::{
    geometry::Domain,
    numerics::{linalg::Matrix, poly::Poly},
    runtime::error::ErrorKind,
    space::{Basis, FunctionSet},
};

/// Has these estimates for its matrices and its moments, and writes the second as its result.
struct Scripted(MethodKind, [f64; 2]);

impl Method for Scripted {
    fn kind(&self) -> MethodKind {
        self.0
    }

    fn solve(&mut self, _: &Problem<'_>, _: &mut Matrices) -> Answer {
        ErrorEstimate::or_decline(self.1[0], "has no matrices")
    }

    fn moments(&mut self, _: &Problem<'_>, _: &[Poly], out: &mut Matrix) -> Answer {
        out[(0, 0)] = self.1[1];
        ErrorEstimate::or_decline(self.1[1], "lost its moments")
    }
}

/// The method whose moments were taken at a tolerance of 1e-10.
fn winner(first: [f64; 2], second: [f64; 2]) -> Result<MethodKind> {
    let (domain, traces, mut out) = (Domain::default(), Basis::default(), Matrix::zeros(1, 1));
    let functions = FunctionSet { domain: &domain, traces: &traces, sources: &[], degree: 1 };
    let problem = Problem { functions, tolerance: 1e-10 };
    let mut list = MethodList::new(vec![
        Box::new(Scripted(MethodKind::Expansion, first)),
        Box::new(Scripted(MethodKind::Fallback, second)),
    ]);
    let (estimate, kind) =
        list.ask(&problem, 1e-10, Query::Other(&mut |method| method.moments(&problem, &[], &mut out)))?;
    assert_eq!(estimate, ErrorEstimate::Value(out[(0, 0)]), "the output is that of another method");
    Ok(kind)
}

#[test]
fn the_first_answer_that_meets_the_target_is_taken() {
    assert_eq!(winner([1e-11, 1e-11], [1e-13, 1e-13]).unwrap(), MethodKind::Expansion);
    assert_eq!(winner([1e-11, 1e-9], [1e-11, 1e-11]).unwrap(), MethodKind::Fallback);
    assert_eq!(winner([f64::NAN, 0.0], [1e-11, 1e-11]).unwrap(), MethodKind::Fallback);
}

#[test]
fn a_method_that_missed_the_matrices_by_far_goes_last() {
    assert_eq!(winner([1e-3, 1e-11], [1e-11, 1e-11]).unwrap(), MethodKind::Fallback);
    assert_eq!(winner([1e-3, 1e-11], [1e-11, 1e-9]).unwrap(), MethodKind::Expansion);
}

#[test]
fn otherwise_the_best_answer_is_left_in_the_output() {
    assert_eq!(winner([1e-11, 1e-9], [1e-11, 1e-8]).unwrap(), MethodKind::Expansion);
    assert_eq!(winner([1e-11, 1e-9], [1e-11, f64::INFINITY]).unwrap(), MethodKind::Expansion);
    assert_eq!(winner([1e-11, 1e-8], [1e-11, 1e-9]).unwrap(), MethodKind::Fallback);
}

#[test]
fn where_all_decline_the_message_has_the_last_reason() {
    let error = winner([f64::NAN; 2], [1e-11, f64::NAN]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoResult);
    assert!(error.to_string().contains("the fallback lost its moments"), "{error}");
}
