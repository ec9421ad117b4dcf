//! The forms and moments of a shape with monomial weights. Those of a copy, with any weights, are sums of them.

use num_complex::Complex64;

use super::{
    certification::{ROUNDING, STRAIN_OF_FORMS},
    weights::{Monomials, Weight},
};
use crate::{
    geometry::plane::length,
    green::{Operand, Term},
    methods::{ErrorEstimate, FORM_SLACK, Problem},
    numerics::{
        linalg::{LANES, Matrix},
        poly::{Poly, dimension, exponents},
    },
    runtime::error::Result,
    space::Matrices,
};

/// The value, and the derivatives along the two local axes.
const OPERANDS: [Operand; 3] = [Operand::Value, Operand::Derivative(Complex64::ONE), Operand::Derivative(Complex64::I)];
/// The test and trial operands of the forms that are kept. The other three are their transposes.
const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];

/// A question that the kept integrals can answer.
#[derive(Clone, Copy)]
pub(in crate::solver) enum Question<'a> {
    Forms(&'a [&'a [Term]]),
    Moments(&'a [Poly]),
}

/// The degrees of weights up to which integrals are kept.
#[derive(Clone, Copy)]
pub(super) enum Degrees {
    /// By the number of derivatives in a term. Stiffness and mass are always among them.
    Forms([Option<usize>; 3]),
    Moments(usize),
}

impl Question<'_> {
    pub(super) fn degrees(self) -> Degrees {
        match self {
            Self::Moments(polys) => Degrees::Moments(polys.iter().map(Poly::degree).max().unwrap_or(0)),
            Self::Forms(forms) => {
                let mut degrees = [Some(0), None, Some(0)];
                for term in forms.iter().copied().flatten() {
                    let degree = &mut degrees[term.test.order() + term.trial.order()];
                    *degree = (*degree).max(Some(term.weight.degree()));
                }
                Degrees::Forms(degrees)
            }
        }
    }

    /// What its estimate aims at.
    pub fn target(self, tolerance: f64) -> f64 {
        if matches!(self, Self::Forms(_)) { FORM_SLACK * tolerance } else { tolerance }
    }
}

impl Degrees {
    pub fn highest(self) -> usize {
        match self {
            Self::Forms(degrees) => degrees.into_iter().flatten().max().unwrap_or(0),
            Self::Moments(degree) => degree,
        }
    }

    /// How many monomials each pair of operands has.
    fn monomials(self) -> [usize; 6] {
        let Self::Forms(degrees) = self else { return [0; 6] };
        PAIRS.map(|(test, trial)| degrees[test.min(1) + trial.min(1)].map_or(0, dimension))
    }

    pub fn form_count(self) -> usize {
        self.monomials().iter().sum()
    }

    pub fn cover(self, other: Self) -> bool {
        match (self, other) {
            (Self::Forms(own), Self::Forms(other)) => own.iter().zip(&other).all(|(own, other)| own >= other),
            (Self::Moments(own), Self::Moments(other)) => own >= other,
            _ => false,
        }
    }

    /// An upper bound on the memory of these integrals.
    pub fn bytes(self, problem: &Problem<'_>) -> usize {
        let of_form = size_of::<Matrix>() + (problem.count().pow(2) + 2 * LANES) * size_of::<f64>();
        let of_moments = dimension(self.highest()) * problem.count() * size_of::<f64>();
        self.form_count() * of_form + of_moments + Monomials::bytes_for(problem.domain, self.highest())
    }
}

/// Gives the methods' answer to a question.
pub(in crate::solver) type Ask<'a> = dyn FnMut(Question<'_>, &mut [Matrix]) -> Result<ErrorEstimate> + 'a;

pub(super) struct Integrals {
    pub degrees: Degrees,
    monomials: Monomials,
    /// For each pair of operands, a form for each monomial.
    forms: [Vec<Matrix>; 6],
    /// A row for each monomial.
    moments: Matrix,
}

/// How far a copy and its entry are from the truth, before the weights are counted.
#[derive(Clone, Copy)]
pub(super) struct Errors {
    /// Of each kept integral.
    pub kept: f64,
    /// Of the copy's matrices, through the difference of the shapes.
    pub added: f64,
    pub displacement: f64,
}

/// The multiples of the three operands, for a cell whose point z is the entry's `factor` z.
fn components(operand: Operand, factor: Complex64) -> [f64; 3] {
    match operand {
        Operand::Value => [1.0, 0.0, 0.0],
        Operand::Derivative(direction) => [0.0, (direction * factor).re, (direction * factor).im],
    }
}

impl Integrals {
    /// Gives their estimate too.
    pub fn new(problem: &Problem<'_>, degrees: Degrees, ask: &mut Ask<'_>) -> Result<(Self, ErrorEstimate)> {
        let monomials = Monomials::new(problem.domain, degrees.highest());
        let polys: Vec<_> = exponents(degrees.highest()).map(|powers| monomials.poly(powers)).collect();
        let mut integrals = Self { degrees, monomials, forms: Default::default(), moments: Matrix::default() };
        if let Degrees::Moments(_) = degrees {
            let estimate = ask(Question::Moments(&polys), std::slice::from_mut(&mut integrals.moments))?;
            return Ok((integrals, estimate));
        }
        // One monomial at a time bounds a method's memory. The highest comes first, so that one rule serves all.
        let (counts, mut estimate) = (degrees.monomials(), ErrorEstimate::EXACT);
        for (k, weight) in polys.iter().enumerate().rev() {
            let pairs = || (0..PAIRS.len()).filter(|&pair| k < counts[pair]);
            let term = |(test, trial)| [Term { test: OPERANDS[test], trial: OPERANDS[trial], weight: weight.clone() }];
            let terms: Vec<_> = pairs().map(|pair| term(PAIRS[pair])).collect();
            let forms: Vec<&[Term]> = terms.iter().map(|term| &term[..]).collect();
            let mut out = vec![Matrix::zeros(problem.count(), problem.count()); forms.len()];
            estimate = estimate.max(ask(Question::Forms(&forms), &mut out)?);
            // A clone drops the spare room that a method may have left.
            pairs().zip(&out).for_each(|(pair, form)| integrals.forms[pair].push(form.clone()));
        }
        integrals.forms.iter_mut().for_each(|forms| forms.reverse());
        Ok((integrals, estimate))
    }

    /// Stiffness and mass, to the accuracy of forms. Moments give none.
    pub fn matrices(&self) -> Option<Matrices> {
        let [mass, _, _, xx, _, yy] = self.forms.each_ref().map(|forms| forms.first());
        let mut stiffness = xx?.clone();
        stiffness.add_scaled(1.0, yy?);
        Some(Matrices { stiffness, mass: mass?.clone() })
    }

    /// Writes a form of the copy, taken of the entry's functions, and gives its estimate.
    pub fn form(
        &self,
        terms: &[Term],
        (factor, errors): (Complex64, Errors),
        (weight, transposed): (&mut Weight, &mut Matrix),
        out: &mut Matrix,
    ) -> f64 {
        let count = self.forms[0][0].rows();
        out.reset(count, count);
        transposed.reset(count, count);
        // By the orders of test and trial, since each has its own norms: the error, and the scale of the tolerance.
        let mut sums = [[0.0; 2]; 4];
        for term in terms {
            self.monomials.expand(&term.weight, factor, weight);
            let [tests, trials] = [term.test, term.trial].map(|operand| components(operand, factor));
            for (&(a, b), forms) in PAIRS.iter().zip(&self.forms) {
                let mirrored = if a == b { 0.0 } else { tests[b] * trials[a] };
                for (multiple, sum) in [(tests[a] * trials[b], &mut *out), (mirrored, &mut *transposed)] {
                    let shares = weight.shares.iter().zip(forms).filter(|_| multiple != 0.0);
                    shares.for_each(|(share, form)| sum.add_scaled(multiple * share / factor.norm_sqr(), form));
                }
            }
            let size = |[value, x, y]: [f64; 3]| value + length(Complex64::new(x, y));
            let total = |parts: &[f64]| parts.iter().map(|part| part.abs()).sum::<f64>();
            let (size, peak) = (size(tests) * size(trials), self.monomials.peak(weight));
            let kept = errors.kept + ROUNDING * weight.shares.len() as f64;
            let of_entry = kept * total(&weight.shares) * total(&tests) * total(&trials);
            let of_shape = STRAIN_OF_FORMS * errors.added * peak + errors.displacement * self.monomials.slope(weight);
            let sums = &mut sums[2 * term.test.order() + term.trial.order()];
            *sums = [sums[0] + of_entry + size * of_shape, sums[1] + size * peak];
        }
        for j in 0..count {
            out.col_mut(j).iter_mut().enumerate().for_each(|(i, entry)| *entry += transposed[(j, i)]);
        }
        sums.into_iter().map(relative).fold(0.0, f64::max)
    }

    /// The same for the moments.
    pub fn moments(
        &self,
        polys: &[Poly],
        (factor, errors): (Complex64, Errors),
        weight: &mut Weight,
        out: &mut Matrix,
    ) -> f64 {
        out.reshape(polys.len(), self.moments.cols());
        let mut estimate = 0.0_f64;
        for (k, poly) in polys.iter().enumerate() {
            self.monomials.expand(poly, factor, weight);
            for j in 0..out.cols() {
                let terms = weight.shares.iter().zip(self.moments.col(j)).map(|(share, moment)| share * moment);
                out[(k, j)] = terms.sum::<f64>() / factor.norm_sqr();
            }
            let kept = errors.kept + ROUNDING * weight.shares.len() as f64;
            let error =
                kept * self.monomials.mean_size_of_terms(weight) + errors.displacement * self.monomials.slope(weight);
            estimate = estimate.max(errors.added + relative([error, self.monomials.mean_size(weight)]));
        }
        estimate
    }
}

/// Never NaN, which a maximum would pass over.
fn relative([error, scale]: [f64; 2]) -> f64 {
    match error / scale {
        _ if error == 0.0 => 0.0,
        ratio if ratio.is_nan() || scale.is_infinite() => f64::INFINITY,
        ratio => ratio,
    }
}
