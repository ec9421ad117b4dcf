//! Every integral on one rule, with the estimate of its error.
//!
//! A term of a sum errs by δ times its size, and δ is part model and part measurement. The amplification is the sum of
//! the sizes of the terms over the norms of the two functions. Identities measure errors directly: symmetry, and the
//! forms of the probes.

use super::{assembly::Assembly, probes::Probes, solution::Solution, strip::Strip};
use crate::{
    green::{Contour, Moments, MonomialIntegrals, Operand, Role, Term, TermSizes},
    methods::{
        Problem,
        conformal::{certification::*, rounds::Estimate},
    },
    numerics::{linalg::Matrix, poly::Poly},
    space::Matrices,
};

#[derive(Default)]
pub(super) struct Integrals {
    pub matrices: Matrices,
    /// Of the matrices.
    pub estimate: Estimate,
    /// ∫ source_k φ_j as the stiffness implies it.
    pub source_moments: Matrix,
    /// Of the value and of the gradient, for the functions and then the probes.
    pub norms: Vec<[f64; 2]>,
    /// The norms of the polynomials whose moments were last taken.
    pub sizes: Vec<f64>,
    indicators: Indicators,
    /// The largest ∮ |f| ds over the norm.
    spread: f64,
    probes: Probes,
    monomials: MonomialIntegrals,
    assembly: Assembly,
    moments: Moments,
    raw: Matrices,
    raw_forms: Vec<Matrix>,
    /// For the stiffness and the mass: the probes' forms as test and as trial functions, and then their errors.
    known: [[Matrix; 2]; 2],
    mass_term: Vec<Term>,
    block: Matrix,
    fluxes: Matrix,
}

/// The larger of two numbers, or NaN if either is.
fn worse(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

/// The largest entry, each over its scale.
fn largest(matrix: &Matrix, scale: impl Fn(usize, usize) -> f64) -> f64 {
    let column =
        |j: usize| matrix.col(j).iter().enumerate().map(|(i, entry)| entry.abs() / scale(i, j)).fold(0.0, worse);
    (0..matrix.cols()).map(column).fold(0.0, worse)
}

impl Integrals {
    /// Starts on a new rule: finds the matrices, which also give the norms for all other estimates.
    pub fn rebuild(&mut self, problem: &Problem<'_>, solution: &mut Solution) {
        let (count, first_bubble) = (problem.count(), problem.traces.count());
        self.probes.fit(solution.patches(), solution.series(), solution.traces.probes().len());
        self.assembly.matrices(problem.domain, solution, &mut self.raw);
        self.probes.correct_conjugates(solution.parts_mut(), &mut self.known[0][0]);
        self.correct_matrices(problem, solution);

        let (boundary, bubbles) = (solution.contour(problem.domain, 0), &solution.traces.bubbles);
        self.monomials.clear();
        if !problem.sources.is_empty() {
            self.monomials.rebuild_on(&boundary, 2 * problem.degree);
            self.moments.fluxes_of(&boundary, bubbles.polynomials(), &mut self.block);
            // With ∇P = −∇U on the bubble's own energy, ∫ source U_j = −∮ U_j ∂P/∂n ds − ∫ ∇U·∇U_j.
            self.source_moments.reshape(problem.sources.len(), count);
            self.fluxes.reshape(problem.sources.len(), problem.sources.len());
            for (k, j) in (0..count).flat_map(|j| (0..problem.sources.len()).map(move |k| (k, j))) {
                self.source_moments[(k, j)] = -self.block[(k, j)] - self.matrices.stiffness[(first_bubble + k, j)];
                if j >= first_bubble {
                    self.fluxes[(j - first_bubble, k)] = -self.block[(k, j)];
                }
            }
            bubbles.complete_moments(&self.monomials, problem.sources, &mut self.source_moments);
            bubbles.complete_stiffness(&self.monomials, problem.sources, &self.fluxes, &mut self.matrices.stiffness);
            if self.mass_term.is_empty() {
                self.mass_term.push(Term { test: Operand::Value, trial: Operand::Value, weight: Poly::constant(1.0) });
            }
            let scratch = (&mut self.moments, &mut self.block);
            bubbles.complete_form(&boundary, &self.monomials, &self.mass_term, scratch, &mut self.matrices.mass);
            self.matrices.stiffness.symmetrise();
            self.matrices.mass.symmetrise();
        }
        self.estimate_matrices(problem, solution);
    }

    fn correct_matrices(&mut self, problem: &Problem<'_>, solution: &Solution) {
        let (boundary, [of_stiffness, of_mass]) = (solution.contour(problem.domain, 0), &mut self.known);
        let probes = solution.traces.probes();
        self.moments.of(&boundary, probes, &mut of_mass[0]);
        let Matrices { stiffness, mass } = &mut self.matrices;
        for (raw, known, out) in [(&self.raw.stiffness, of_stiffness, stiffness), (&self.raw.mass, of_mass, mass)] {
            let [as_test, as_trial] = &mut *known;
            as_trial.copy_from(as_test);
            self.probes.correct(raw, known, out);
            out.symmetrise();
        }
    }

    fn estimate_matrices(&mut self, problem: &Problem<'_>, solution: &Solution) {
        let (count, area) = (problem.count(), problem.domain.area);
        let norms = |j: usize| if j < count { self.matrices.norms(j, area) } else { self.raw.norms(j, area) };
        self.norms.clear();
        self.norms.extend((0..self.raw.mass.cols()).map(norms).map(|[energy, size]| [size, energy]));
        let (norms, sizes) = (&self.norms, &self.assembly.sizes[..count]);
        let most = |size: &dyn Fn(&TermSizes) -> f64, order: usize| {
            sizes.iter().zip(norms).map(|(sizes, norms)| size(sizes) / norms[order]).fold(0.0, worse)
        };
        self.spread = most(&|sizes| sizes.sums[1], 0);
        let closure = most(&|sizes| sizes.closure, 0) / self.spread;
        let aliasing = most(&|sizes| sizes.aliasing, 0) / self.spread;
        let rules = &solution.rules;
        let model = (-solution.resolution.log_accuracy).exp();
        let [defect, excess] = rules.defect;
        self.indicators = Indicators { model, defect, excess, map: rules.error, closure, aliasing };
        let amplification = worse(
            most(&|sizes| sizes.sums[0], 1) * most(&|sizes| sizes.peaks[0], 1),
            self.spread * most(&|sizes| sizes.peaks[1], 0),
        );
        let mut measured = 0.0;
        for (order, raw, errors) in [(1, &self.raw.stiffness, &self.known[0]), (0, &self.raw.mass, &self.known[1])] {
            let of_probes = |errors: &Matrix| largest(errors, |probe, j| norms[count + probe][order] * norms[j][order]);
            let skew = |j: usize| {
                (0..j).map(|i| (raw[(i, j)] - raw[(j, i)]).abs() / norms[i][order]).fold(0.0, worse) / norms[j][order]
            };
            measured = errors.iter().map(of_probes).chain((0..count).map(skew)).fold(measured, worse);
        }
        self.estimate = Estimate {
            rule: self.indicators.weighted(&MATRICES) * amplification + measured,
            floor: rounding(solution.patches().len()) * amplification,
        };
    }

    fn cover(&mut self, contour: &impl Contour, degree: usize) {
        if !self.monomials.covers(degree) {
            self.monomials.rebuild_on(contour, degree);
        }
    }

    /// out[k, j] = ∫ polys[k] φ_j.
    pub fn moments(
        &mut self,
        problem: &Problem<'_>,
        solution: &Solution,
        polys: &[Poly],
        out: &mut Matrix,
    ) -> Estimate {
        let degree = polys.iter().map(Poly::degree).max().unwrap_or(0);
        let boundary = solution.contour(problem.domain, 0);
        self.cover(&boundary, degree + degree.max(problem.degree));
        self.moments.of(&boundary, polys, out);
        out.reshape(polys.len(), problem.count());
        solution.traces.bubbles.complete_moments(&self.monomials, polys, out);
        self.sizes.clear();
        self.sizes.extend(polys.iter().map(|poly| self.monomials.of_product(poly, poly).max(f64::MIN_POSITIVE).sqrt()));
        let steepness = self.moments.steepness.iter().zip(&self.sizes).map(|(steepness, size)| steepness / size);
        let amplification = self.spread * steepness.fold(0.0, worse);
        Estimate {
            rule: self.indicators.weighted(&MOMENTS) * amplification,
            floor: rounding(solution.patches().len()) * amplification,
        }
    }

    /// The scale of entry (i, j) of the last forms, in the measure of their tolerance.
    pub fn scale_of_form(&self, form: usize) -> impl Fn(usize, usize) -> f64 + '_ {
        let [of_values, of_gradients] = self.assembly.forms.peaks(form);
        move |i, j| {
            let ([a, b], [c, d]) = (self.norms[i], self.norms[j]);
            (a * (of_values[0] * c + of_values[1] * d) + b * (of_gradients[0] * c + of_gradients[1] * d))
                .max(f64::MIN_POSITIVE)
        }
    }

    /// Returns the estimate, and the part of it that no comparison of two rules may lower.
    pub fn forms(
        &mut self,
        problem: &Problem<'_>,
        solution: &Solution,
        forms: &[&[Term]],
        out: &mut [Matrix],
    ) -> (Estimate, f64) {
        let boundary = solution.contour(problem.domain, 1);
        let (count, probes) = (problem.count(), solution.traces.probes());
        self.raw_forms.resize_with(self.raw_forms.len().max(forms.len()), Matrix::default);
        let (norms, raw) = (&self.norms[..count], &mut self.raw_forms[..forms.len()]);
        let amplification = self.assembly.forms(problem.domain, solution, (forms, norms), raw);
        if !problem.sources.is_empty() {
            self.cover(&boundary, 2 * problem.degree + Term::highest_degree(forms));
        }
        let mut measured = 0.0;
        for (form, (terms, out)) in forms.iter().zip(out).enumerate() {
            let [as_test, as_trial] = &mut self.known[0];
            self.moments.of_form(&boundary, terms, Role::Test, probes, as_test);
            if terms.iter().all(|term| term.test == term.trial) {
                as_trial.copy_from(as_test);
            } else {
                self.moments.of_form(&boundary, terms, Role::Trial, probes, as_trial);
            }
            self.probes.correct(&self.raw_forms[form], &mut self.known[0], out);
            solution.traces.bubbles.complete_form(
                &boundary,
                &self.monomials,
                terms,
                (&mut self.moments, &mut self.block),
                out,
            );
            let (scale, [as_test, as_trial]) = (self.scale_of_form(form), &self.known[0]);
            let errors = [
                largest(as_test, |probe, j| scale(count + probe, j)),
                largest(as_trial, |probe, i| scale(i, count + probe)),
            ];
            measured = errors.into_iter().fold(measured, worse);
        }
        let has_gradients = Term::any_has_gradient(forms);
        let tails = if has_gradients { TAILS * (-solution.resolution.of_gradients).exp() } else { 0.0 };
        let speed = solution.rules.strips().iter().map(Strip::middle_speed).fold(1.0, f64::min);
        let ripple = if has_gradients { of_ripple(speed) * self.indicators.model } else { 0.0 };
        let estimate = Estimate {
            rule: (self.indicators.weighted(&FORMS) + tails + AMPLIFIED_PROBES * measured) * amplification
                + measured
                + ripple,
            floor: rounding(solution.patches().len()) * amplification * self.assembly.forms.cancellation,
        };
        (estimate, SHARED_PROBES * AMPLIFIED_PROBES * measured * amplification)
    }
}
