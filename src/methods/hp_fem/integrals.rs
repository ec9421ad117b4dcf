//! Weighted forms and moments on one level, and the distance between those of two.

use super::{
    element::{FiniteElement, Samples},
    level::Level,
};
use crate::{
    geometry::plane::length,
    green::{Operand, Term},
    methods::Problem,
    numerics::{
        linalg::{Matrix, add_inner_products, inner_products},
        poly::Poly,
    },
};

/// An operand as a sum of the value and the two derivatives.
fn components(operand: Operand) -> [f64; 3] {
    match operand {
        Operand::Value => [1.0, 0.0, 0.0],
        Operand::Derivative(direction) => [0.0, direction.re, direction.im],
    }
}

/// The trial functions are summed first, so that any number of terms takes at most three products.
fn integrate(terms: &[Term], samples: &Samples) -> Matrix {
    let (tables, rows, cols) = ([&samples.value, &samples.dx, &samples.dy], samples.value.rows(), samples.value.cols());
    // For each pair of tables; empty if no term joins them.
    let mut weights: [[Vec<f64>; 3]; 3] = Default::default();
    for term in terms {
        let own: Vec<_> =
            samples.positions.iter().zip(&samples.weights).map(|(&z, w)| w * term.weight.eval(z)).collect();
        for (of_test, test) in weights.iter_mut().zip(components(term.test)) {
            for (sums, trial) in of_test.iter_mut().zip(components(term.trial)).filter(|(_, trial)| test * trial != 0.0)
            {
                sums.resize(rows, 0.0);
                sums.iter_mut().zip(&own).for_each(|(sum, weight)| *sum += test * trial * weight);
            }
        }
    }
    let (mut sum, mut trials) = (Matrix::zeros(cols, cols), Matrix::default());
    for (test, of_test) in tables.into_iter().zip(&weights).filter(|(_, all)| all.iter().any(|own| !own.is_empty())) {
        trials.reset(rows, cols);
        for col in 0..cols {
            for (table, weights) in tables.into_iter().zip(of_test) {
                let terms = table.col(col).iter().zip(weights);
                trials.col_mut(col).iter_mut().zip(terms).for_each(|(trial, (value, weight))| *trial += value * weight);
            }
        }
        add_inner_products(&mut sum, 1.0, test, &trials);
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
        let known = self.low_moments.rows();
        if known > 0 && polys.iter().all(|poly| poly.coefficients().len() <= known) {
            let [mut amounts, mut moments] = [Matrix::zeros(known, polys.len()), Matrix::default()];
            for (col, poly) in polys.iter().enumerate() {
                amounts.col_mut(col)[..poly.coefficients().len()].copy_from_slice(poly.coefficients());
            }
            inner_products(&mut moments, &amounts, &self.low_moments);
            return moments;
        }
        self.pass().linear(polys.len(), |k| self.unknowns[k].on_columns(&self.finite_element(k).moments(polys)))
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
