//! The answers of the closed form. Gauss rules on the element integrate polynomial weights exactly.

use num_complex::Complex64;

use super::{
    certification::{INTEGRAL_PER_STRAIN, ROUNDING, VALUE_PER_STRAIN},
    element::{Element, Nodal, Node, Shapes},
};
use crate::{
    geometry::{Anchored, Param, plane::dot},
    green::{Operand, Term},
    methods::{Answer, COPY_ERROR_LIMIT, ErrorEstimate, Method, MethodKind, PointValues, Problem, Refusal::Declined},
    numerics::{linalg::Matrix, poly::Poly},
    space::{FunctionSet, Matrices},
};

const NO_FORMULA: &str = "serves triangles and rectangles at degree 1 alone";
const OVERFLOW: &str = "overflows";

#[derive(Default)]
pub(crate) struct ClosedForm {
    /// Function, corner and value, wherever that is not zero.
    corner_values: Vec<(usize, usize, f64)>,
    strain: f64,
}

/// The value of a polynomial, and the sum of the sizes of its terms, which scales its rounding.
fn value_and_size(poly: &Poly, z: Complex64) -> (f64, f64) {
    let (mut value, mut size) = (0.0, 0.0);
    for b in (0..=poly.degree()).rev() {
        let row = (b..=poly.degree()).rev().map(|degree| poly.homogeneous(degree)[b]);
        let row = row.fold((0.0, 0.0), |(value, size), c| (value * z.re + c, size * z.re.abs() + c.abs()));
        (value, size) = (value * z.im + row.0, size * z.im.abs() + row.1);
    }
    (value, size)
}

fn take(operand: Operand, shapes: &Shapes) -> [f64; 4] {
    match operand {
        Operand::Value => shapes.values,
        Operand::Derivative(direction) => shapes.gradients.map(|gradient| dot(direction, gradient)),
    }
}

impl ClosedForm {
    /// From the functions of the corners to those of the problem.
    fn write(&self, nodal: &Nodal, count: usize, out: &mut Matrix) {
        out.reset(count, count);
        for &(i, a, u) in &self.corner_values {
            for &(j, b, v) in &self.corner_values {
                out[(i, j)] += u * v * nodal[a][b];
            }
        }
    }

    /// Of an integral with a weight of `degree`, whose terms exceed it by `cancellation`.
    fn estimate(&self, degree: usize, cancellation: f64) -> f64 {
        INTEGRAL_PER_STRAIN * self.strain + ROUNDING * (degree + 1) as f64 * cancellation
    }
}

impl Method for ClosedForm {
    fn kind(&self) -> MethodKind {
        MethodKind::ClosedForm
    }

    fn is_cheaper_than_cache(&self) -> bool {
        true
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        let FunctionSet { domain, traces, .. } = problem.functions;
        let is_linear = problem.degree == 1 && problem.sources.is_empty() && traces.are_polynomial();
        let has_shape = domain.loops.len() == 1 && matches!(domain.sides.len(), 3 | 4);
        if !is_linear || !has_shape || !domain.sides.iter().all(|side| side.is_straight()) {
            return Err(Declined(NO_FORMULA));
        }
        self.strain = Element(domain).strain();
        let estimate = self.estimate(0, 1.0);
        if !(0.0..=problem.tolerance.min(COPY_ERROR_LIMIT)).contains(&estimate) {
            return Err(Declined(NO_FORMULA));
        }
        self.corner_values.clear();
        for (corner, side) in domain.sides.iter().enumerate() {
            for (member, &function) in traces.support(side.edge).iter().enumerate() {
                let mut value = [0.0];
                traces.sample(domain, corner, member, &[Param::START], &mut value)?;
                self.corner_values.extend((value[0] != 0.0).then_some((function, corner, value[0])));
            }
        }
        for (nodal, out) in Element(domain).matrices().iter().zip([&mut out.stiffness, &mut out.mass]) {
            self.write(nodal, traces.count(), out);
            out.symmetrise();
        }
        Ok(ErrorEstimate::Value(estimate))
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        let (degree, mut cancellation) = (Term::highest_degree(forms), 1.0_f64);
        for (terms, out) in forms.iter().zip(out) {
            let mut nodal = Nodal::default();
            // By the number of derivatives, the largest sums of the weights and of their terms.
            let mut peaks = [[0.0_f64; 2]; 3];
            for Node { position, weight, shapes } in Element(problem.domain).rule(degree + 2) {
                let mut sums = [[0.0; 2]; 3];
                for term in *terms {
                    let (value, size) = value_and_size(&term.weight, position);
                    let sums = &mut sums[term.test.order() + term.trial.order()];
                    *sums = [sums[0] + value.abs(), sums[1] + size];
                    let trials = take(term.trial, &shapes);
                    for (row, test) in nodal.iter_mut().zip(take(term.test, &shapes)) {
                        row.iter_mut().zip(trials).for_each(|(entry, trial)| *entry += weight * value * test * trial);
                    }
                }
                let pairs = peaks.as_flattened_mut().iter_mut().zip(sums.as_flattened());
                pairs.for_each(|(peak, sum)| *peak = peak.max(*sum));
            }
            cancellation = peaks.iter().fold(cancellation, |worst, [value, size]| worst.max(size / value));
            self.write(&nodal, problem.count(), out);
        }
        ErrorEstimate::or_decline(self.estimate(degree, cancellation), OVERFLOW)
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        out.reset(polys.len(), problem.count());
        let mut estimate = self.estimate(0, 1.0);
        for (k, poly) in polys.iter().enumerate() {
            let (mut moments, mut squares) = ([0.0; 4], [0.0; 2]);
            for Node { position, weight, shapes } in Element(problem.domain).rule(2 * poly.degree() + 1) {
                let (value, size) = value_and_size(poly, position);
                moments.iter_mut().zip(shapes.values).for_each(|(moment, shape)| *moment += weight * value * shape);
                squares = [squares[0] + weight * value * value, squares[1] + weight * size * size];
            }
            self.corner_values.iter().for_each(|&(j, corner, value)| out[(k, j)] += value * moments[corner]);
            estimate = estimate.max(self.estimate(poly.degree(), (squares[1] / squares[0]).sqrt()));
        }
        ErrorEstimate::or_decline(estimate, OVERFLOW)
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], _: f64, out: &mut PointValues) -> Answer {
        for matrix in [&mut out.value, &mut out.dx, &mut out.dy] {
            matrix.reset(points.len(), problem.count());
        }
        for (row, &point) in points.iter().enumerate() {
            let Shapes { values, gradients } = Element(problem.domain).at(point);
            for &(j, corner, value) in &self.corner_values {
                out.value[(row, j)] += value * values[corner];
                out.dx[(row, j)] += value * gradients[corner].re;
                out.dy[(row, j)] += value * gradients[corner].im;
            }
        }
        Ok(ErrorEstimate::Value(VALUE_PER_STRAIN * self.strain + ROUNDING))
    }
}
