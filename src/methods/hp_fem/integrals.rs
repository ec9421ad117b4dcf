//! Weighted forms and moments on one level, and the distance between those of two.

use super::{
    element::{FiniteElement, Samples},
    level::Level,
    tables::weighted_products,
};
use crate::{
    geometry::plane::length,
    green::{Operand, Term},
    methods::Problem,
    numerics::{linalg::Matrix, poly::Poly},
};

fn operand(samples: &Samples, operand: Operand) -> Matrix {
    let Operand::Derivative(direction) = operand else { return samples.value.clone() };
    let mut derivative = samples.dx.clone();
    for (x, y) in derivative.as_mut_slice().iter_mut().zip(samples.dy.as_slice()) {
        *x = direction.re * *x + direction.im * y;
    }
    derivative
}

fn integrate(terms: &[Term], samples: &Samples) -> Matrix {
    let mut sum = Matrix::zeros(samples.value.cols(), samples.value.cols());
    for term in terms {
        let weights: Vec<_> =
            samples.positions.iter().zip(&samples.weights).map(|(&z, w)| w * term.weight.eval(z)).collect();
        sum.add_scaled(1.0, &weighted_products(&operand(samples, term.test), &weights, &operand(samples, term.trial)));
    }
    sum
}

/// The largest |a − b| / scale(row, column); infinite if an entry is not finite.
pub fn relative_distance(a: &Matrix, b: &Matrix, scale: impl Fn(usize, usize) -> f64) -> f64 {
    if !(a.is_finite() && b.is_finite()) {
        return f64::INFINITY;
    }
    let entries = (0..a.cols()).flat_map(|col| (0..a.rows()).map(move |row| (row, col)));
    entries.map(|at| (a[at] - b[at]).abs() / scale(at.0, at.1).max(f64::MIN_POSITIVE)).fold(0.0, f64::max)
}

impl Level {
    pub fn form(&self, terms: &[Term]) -> Matrix {
        let degree = terms.iter().map(|term| term.weight.degree()).max().unwrap_or(0);
        let mut form = self.bilinear(|fe| integrate(terms, &fe.samples(degree)));
        self.recompute_ill_conditioned(&mut form, degree, |samples| integrate(terms, samples));
        form
    }

    pub fn form_distance(&self, problem: &Problem<'_>, terms: &[Term], a: &Matrix, b: &Matrix) -> f64 {
        let norms: Vec<_> = (0..problem.count()).map(|k| self.matrices.norms(k, problem.domain.area)).collect();
        let norm = |operand: Operand, function: usize| match operand {
            Operand::Value => norms[function][1],
            Operand::Derivative(direction) => length(direction) * norms[function][0],
        };
        let largest = |weight: &Poly| {
            let at_vertices = self.mesh.elements.iter().map(|own| weight.eval(own.anchor.rounded() + own.offset).abs());
            at_vertices.fold(0.0, f64::max)
        };
        let weights: Vec<_> = terms.iter().map(|term| largest(&term.weight)).collect();
        relative_distance(a, b, |test, trial| {
            terms.iter().zip(&weights).map(|(term, w)| w * norm(term.test, test) * norm(term.trial, trial)).sum()
        })
    }

    pub fn moments(&self, polys: &[Poly]) -> Matrix {
        self.elimination.linear(polys.len(), |k| self.unknowns[k].on_columns(&self.finite_element(k).moments(polys)))
    }

    pub fn moment_distance(&self, problem: &Problem<'_>, polys: &[Poly], a: &Matrix, b: &Matrix) -> f64 {
        let mut squares = vec![0.0; polys.len()];
        for element in 0..self.mesh.elements.len() {
            let Samples { positions, weights, .. } =
                FiniteElement { shapes: &[], ..self.finite_element(element) }.samples(0);
            for (square, poly) in squares.iter_mut().zip(polys) {
                *square +=
                    positions.iter().zip(&weights).map(|(&z, weight)| weight * poly.eval(z).powi(2)).sum::<f64>();
            }
        }
        relative_distance(a, b, |poly, k| squares[poly].sqrt() * self.matrices.norms(k, problem.domain.area)[1])
    }
}
