//! Each question takes the rule at hand if that is fine enough, and finer ones until its estimate passes.

use super::{integrals::Integrals, resolution::Resolution, solution::Solution};
use crate::{
    geometry::Anchored,
    green::{CauchyFormula, Operand, Term},
    methods::{
        FORM_SLACK, PointValues, Problem, Refusal,
        conformal::{
            certification::{POINT_RISE, POINTS},
            map::Map,
            rounds::{Estimate, Round, converge},
            segments::Segments,
            tuning::{self, MAX_POINT_LOG_ACCURACY},
        },
    },
    numerics::{
        linalg::{Factorisation, LeastSquares, Matrix, inner_products, padded},
        poly::{Poly, dimension},
    },
    space::Matrices,
};

/// The polygon's prevertices, and the segments that they belong to.
type Shape<'a> = (&'a mut Map, &'a Segments);

#[derive(Default)]
pub(in crate::methods::conformal) struct General {
    solution: Solution,
    integrals: Integrals,
    /// Those that go with the stiffness that was handed out. Empty if there is none.
    source_moments: Matrix,
    /// The results of the round before.
    coarser: Matrices,
    coarser_results: Vec<Matrix>,
    formula: CauchyFormula,
    solver: LeastSquares,
    scratch: [Matrix; 4],
}

/// The largest difference of two matrices, each entry over its scale.
fn distance(a: &Matrix, b: &Matrix, scale: impl Fn(usize, usize) -> f64) -> f64 {
    let column = |j: usize| (0..a.rows()).map(|i| (a[(i, j)] - b[(i, j)]).abs() / scale(i, j)).fold(0.0, f64::max);
    (0..a.cols()).map(column).fold(0.0, f64::max)
}

impl General {
    pub fn reset(&mut self) {
        self.solution.reset();
        self.source_moments.reshape(0, 0);
    }

    pub fn has_rule(&self) -> bool {
        self.solution.resolution.log_accuracy > 0.0
    }

    /// Makes the rule at least as fine as `wanted`; after the first round of a question, finer than the last.
    fn resolve(
        &mut self,
        problem: &Problem<'_>,
        (map, segments): &mut Shape<'_>,
        wanted: Resolution,
        is_first: bool,
    ) -> Result<(), Refusal> {
        if is_first && self.solution.resolution.covers(&wanted) {
            return Ok(());
        }
        self.solution.rebuild(problem, (map, segments), wanted.max(&self.solution.resolution), !is_first)?;
        self.integrals.rebuild(problem, &mut self.solution);
        Ok(())
    }

    fn first_log_accuracy(&self, problem: &Problem<'_>, segments: &Segments) -> f64 {
        match self.has_rule() {
            true => self.solution.resolution.log_accuracy,
            false => tuning::first_for_matrices(problem, segments.counts()),
        }
    }

    pub fn matrices(
        &mut self,
        problem: &Problem<'_>,
        mut shape: Shape<'_>,
        out: &mut Matrices,
    ) -> Result<f64, Refusal> {
        let estimate =
            converge(problem.tolerance, self.first_log_accuracy(problem, shape.1), |log_accuracy, is_first| {
                if !is_first {
                    self.coarser.copy_from(&self.integrals.matrices);
                }
                self.resolve(problem, &mut shape, Resolution::of_values(log_accuracy, 2), is_first)?;
                let Integrals { matrices, estimate, .. } = &self.integrals;
                let change = (!is_first).then(|| matrices.distance(&self.coarser, problem.domain.area));
                Round::new(*estimate, change, [&matrices.stiffness, &matrices.mass])
            })?;
        out.copy_from(&self.integrals.matrices);
        if !problem.sources.is_empty() {
            self.source_moments.copy_from(&self.integrals.source_moments);
        }
        Ok(estimate)
    }

    pub fn moments(
        &mut self,
        problem: &Problem<'_>,
        mut shape: Shape<'_>,
        polys: &[Poly],
        out: &mut Matrix,
    ) -> Result<f64, Refusal> {
        let degree = polys.iter().map(Poly::degree).max().unwrap_or(0);
        let extra_degree = 2 + degree.saturating_sub(problem.degree);
        self.coarser_results.resize_with(self.coarser_results.len().max(1), Matrix::default);
        let estimate =
            converge(problem.tolerance, self.first_log_accuracy(problem, shape.1), |log_accuracy, is_first| {
                if !is_first {
                    self.coarser_results[0].copy_from(out);
                }
                self.resolve(problem, &mut shape, Resolution::of_values(log_accuracy, extra_degree), is_first)?;
                let estimate = self.integrals.moments(problem, &self.solution, polys, out);
                let Integrals { sizes, norms, .. } = &self.integrals;
                let change =
                    (!is_first).then(|| distance(out, &self.coarser_results[0], |k, j| sizes[k] * norms[j][0]));
                Round::new(estimate, change, [&*out])
            })?;
        Ok(estimate + self.take_from_stiffness(problem, polys, problem.tolerance - estimate, out))
    }

    /// The patch test with a load holds to rounding if the moments of the sources are those that the stiffness implies.
    /// Takes those, unless they differ by more than `room`. Returns the difference.
    fn take_from_stiffness(&mut self, problem: &Problem<'_>, polys: &[Poly], room: f64, out: &mut Matrix) -> f64 {
        let count = self.source_moments.rows();
        let is_source = |poly: &Poly| poly.degree() + 2 <= problem.degree;
        if count == 0 || count != dimension(problem.degree - 2) || !polys.iter().any(is_source) {
            return 0.0;
        }
        let [sources, wanted, shares, implied] = &mut self.scratch;
        for (matrix, polys) in [(&mut *sources, problem.sources), (&mut *wanted, polys)] {
            matrix.reset(padded(count), polys.len());
            for (k, poly) in polys.iter().enumerate().filter(|(_, poly)| is_source(poly)) {
                matrix.col_mut(k)[..poly.coefficients().len()].copy_from_slice(poly.coefficients());
            }
        }
        if !self.solver.factorise(Factorisation::Qr, (&*sources).into(), count, 0.0) {
            return 0.0;
        }
        self.solver.solve((&*sources).into(), wanted, shares);
        inner_products(implied, &*shares, &self.source_moments);
        let (Integrals { sizes, norms, .. }, mut largest) = (&self.integrals, 0.0_f64);
        for k in (0..polys.len()).filter(|&k| is_source(&polys[k])) {
            let difference = |j: usize| (implied[(k, j)] - out[(k, j)]).abs() / (sizes[k] * norms[j][0]);
            if (0..out.cols()).all(|j| difference(j) <= room) {
                largest = (0..out.cols()).map(difference).fold(largest, f64::max);
                (0..out.cols()).for_each(|j| out[(k, j)] = implied[(k, j)]);
            }
        }
        largest
    }

    /// In patches a function has no origin of its own, which one beside a tiny side needs.
    pub fn forms(
        &mut self,
        problem: &Problem<'_>,
        mut shape: Shape<'_>,
        forms: &[&[Term]],
        out: &mut [Matrix],
    ) -> Result<f64, Refusal> {
        // Every rule comes with its mass matrix.
        let Estimate { rule, floor } = self.integrals.estimate;
        if let [[Term { test: Operand::Value, trial: Operand::Value, weight }]] = forms
            && weight.degree() == 0
            && self.has_rule()
            && rule + floor <= FORM_SLACK * problem.tolerance
        {
            out[0].copy_from(&self.integrals.matrices.mass);
            out[0].scale(weight.coefficients()[0]);
            return Ok(rule + floor);
        }
        let is_whole = problem.count() < tuning::patches::LEAST_FOR_FORMS;
        match self.find_forms(problem, (&mut shape, is_whole), forms, out) {
            Err(Refusal::Declined(_)) if self.has_rule() && self.solution.patches().len() > 1 => {
                self.solution.reset();
                self.find_forms(problem, (&mut shape, true), forms, out)
            }
            outcome => outcome,
        }
    }

    fn find_forms(
        &mut self,
        problem: &Problem<'_>,
        (shape, is_whole): (&mut Shape<'_>, bool),
        forms: &[&[Term]],
        out: &mut [Matrix],
    ) -> Result<f64, Refusal> {
        let target = FORM_SLACK * problem.tolerance;
        let has_gradients = Term::any_has_gradient(forms);
        let extra_degree = 2 + Term::highest_degree(forms).saturating_sub(problem.degree);
        self.coarser_results.resize_with(self.coarser_results.len().max(forms.len()), Matrix::default);
        let margin = if is_whole { 0.0 } else { tuning::patches::margin_of_forms(shape.1.all.len()) };
        let [first, of_gradients] = tuning::first_for_forms(problem, shape.1.counts()).map(|first| first + margin);
        let first = first.max(self.solution.resolution.log_accuracy);
        converge(target, first, |log_accuracy, is_first| {
            if !is_first {
                self.coarser_results.iter_mut().zip(&*out).for_each(|(coarser, matrix)| coarser.copy_from(matrix));
            }
            let of_gradients = if has_gradients { of_gradients + (log_accuracy - first).max(0.0) } else { 0.0 };
            self.resolve(problem, shape, Resolution { log_accuracy, of_gradients, extra_degree, is_whole }, is_first)?;
            // df, and Y for two orders of each form.
            self.solution.ensure_room([2, 4 * forms.len()])?;
            self.solution.differentiate(shape.1);
            let (estimate, shared) = self.integrals.forms(problem, &self.solution, forms, out);
            let change =
                |form: usize| distance(&out[form], &self.coarser_results[form], self.integrals.scale_of_form(form));
            let change = (!is_first).then(|| (0..forms.len()).map(change).fold(0.0, f64::max));
            Ok(Round::new(estimate, change, &*out)?.with_shared(shared))
        })
    }

    /// Near the boundary a point value has half the digits of an integral. No model covers it, so two rules are compared.
    pub fn evaluate(
        &mut self,
        problem: &Problem<'_>,
        mut shape: Shape<'_>,
        points: &[Anchored],
        accuracy: f64,
        out: &mut PointValues,
    ) -> Result<f64, Refusal> {
        let mut log_accuracy = tuning::first_for_points(accuracy).max(self.solution.resolution.log_accuracy);
        let mut is_first = true;
        self.coarser_results.resize_with(self.coarser_results.len().max(1), Matrix::default);
        while log_accuracy <= MAX_POINT_LOG_ACCURACY {
            self.coarser_results[0].copy_from(&out.value);
            self.resolve(problem, &mut shape, Resolution::of_values(log_accuracy, 2), is_first)?;
            self.solution.differentiate(shape.1);
            let boundary = self.solution.contour(problem.domain, 0);
            out.reshape(points.len(), problem.count());
            for (row, &point) in points.iter().enumerate() {
                for (j, at) in
                    self.formula.at(&boundary, &self.solution.traces.bubbles, problem.count(), point).enumerate()
                {
                    out.set((row, j), at.value, at.gradient);
                }
            }
            if !is_first {
                let Estimate { rule, floor } = self.integrals.estimate;
                let peaks = &mut self.scratch[0];
                peaks.reshape(problem.count(), 1);
                for (j, peak) in peaks.as_mut_slice().iter_mut().enumerate() {
                    let patches = self.solution.patches().iter().filter(|_| j < problem.traces.count());
                    let trace = patches.filter_map(|patch| Some(patch.harmonics.f[0].col(patch.columns[j]?))).flatten();
                    *peak = trace.fold(self.integrals.norms[j][0] / problem.domain.area.sqrt(), |peak, value| {
                        value.abs().max(peak)
                    });
                }
                let estimate =
                    POINTS * distance(&out.value, &self.coarser_results[0], |_, j| peaks[(j, 0)]) + rule + floor;
                if estimate <= accuracy && [&out.value, &out.dx, &out.dy].into_iter().all(Matrix::is_finite) {
                    return Ok(estimate);
                }
            }
            (log_accuracy, is_first) = (log_accuracy + POINT_RISE, false);
        }
        Err(Refusal::Declined("cannot certify its point values"))
    }
}
