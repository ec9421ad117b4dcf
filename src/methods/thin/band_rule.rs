//! A Gauss rule over the area of a band, the functions at its nodes, and their integrals.

use num_complex::Complex64;

use super::{
    band::Span,
    certification::SPARE_POINTS,
    modes::{modes, modes_across},
};
use crate::{
    geometry::{Domain, Param},
    green::{Operand, Term},
    numerics::{
        gauss::{MAX_POINTS, gauss_legendre},
        linalg::{Matrix, add_inner_products, multiply, padded},
        poly::Poly,
    },
    space::Matrices,
};

/// The nodes run along the band first.
#[derive(Default)]
pub(super) struct BandRule {
    /// That of the weights for which it has points to spare.
    pub weight_degree: usize,
    pub positions: Vec<Complex64>,
    pub weights: Vec<f64>,
    /// Of s and of t.
    pub gradients: Vec<[Complex64; 2]>,
    /// Values and slopes, with a row for each point and a column for each mode.
    pub along: [Matrix; 2],
    pub across: [Matrix; 2],
    /// The value, ∂/∂x and ∂/∂y, with a row for each node and a column for each function.
    pub fields: [Matrix; 3],
    profiles: [Matrix; 2],
    weighted: Matrix,
    coefficients: Matrix,
}

fn tabulate<I: Iterator<Item = [f64; 2]>>(points: usize, degree: usize, modes: fn(Param) -> I, out: &mut [Matrix; 2]) {
    out.iter_mut().for_each(|table| table.reshape(points, degree + 1));
    for (point, &t) in gauss_legendre(points).nodes.iter().enumerate() {
        for (k, [value, slope]) in modes(Param::new(t)).take(degree + 1).enumerate() {
            (out[0][(point, k)], out[1][(point, k)]) = (value, slope);
        }
    }
}

/// The shares of the three fields in an operand.
fn shares(operand: Operand) -> [f64; 3] {
    match operand {
        Operand::Value => [1.0, 0.0, 0.0],
        Operand::Derivative(direction) => [0.0, direction.re, direction.im],
    }
}

/// `out[node, j] += factors[node] * field[node, j]`.
fn add_weighted(out: &mut Matrix, factors: &[f64], field: &Matrix) {
    for j in 0..field.cols() {
        out.col_mut(j)
            .iter_mut()
            .zip(factors)
            .zip(field.col(j))
            .for_each(|((sum, factor), value)| *sum += factor * value);
    }
}

impl BandRule {
    /// For modes of these degrees along and across. Returns false if there is no such rule.
    pub fn rebuild(&mut self, domain: &Domain, span: &Span, degrees: [usize; 2], weight_degree: usize) -> bool {
        // Across, a weight is a polynomial of its own degree. Along a curve it is not, so it gets twice the points.
        let along = padded(degrees[0] + SPARE_POINTS + weight_degree);
        let across = degrees[1] + SPARE_POINTS + weight_degree / 2;
        if along.max(across) > MAX_POINTS {
            return false;
        }
        self.weight_degree = weight_degree;
        tabulate(along, degrees[0], modes, &mut self.along);
        tabulate(across, degrees[1], modes_across, &mut self.across);
        self.positions.resize(along * across, Complex64::ZERO);
        self.weights.resize(along * across, 0.0);
        self.gradients.resize(along * across, [Complex64::ZERO; 2]);
        for (i, (s, of_s)) in gauss_legendre(along).iter().enumerate() {
            let section = span.section(domain, Param::new(s));
            for (node, (t, of_t)) in (i..).step_by(along).zip(gauss_legendre(across).iter()) {
                let metric = span.metric(&section, t);
                self.positions[node] = domain.position(section.points[0]) + section.across * t;
                (self.weights[node], self.gradients[node]) = (of_s * of_t * metric.jacobian, metric.gradients);
            }
        }
        true
    }

    /// From a row for each mode along, and a column for each mode across of each function in turn.
    pub fn set_fields(&mut self, coefficients: &Matrix) {
        let (along, modes) = (self.along[0].rows(), self.across[0].cols());
        let count = coefficients.cols() / modes;
        (0..2).for_each(|order| multiply(&mut self.profiles[order], &self.along[order], coefficients));
        self.fields.iter_mut().for_each(|field| field.reset(self.weights.len(), count));
        for j in 0..count {
            for (field, [of_s, of_t]) in self.fields.iter_mut().zip([[0, 0], [1, 0], [0, 1]]) {
                for (point, line) in field.col_mut(j).chunks_exact_mut(along).enumerate() {
                    for (k, profile) in
                        self.profiles[of_s].columns(j * modes..(j + 1) * modes).chunks_exact(along).enumerate()
                    {
                        let mode = self.across[of_t][(point, k)];
                        line.iter_mut().zip(profile).for_each(|(sum, value)| *sum += mode * value);
                    }
                }
            }
            let [_, dx, dy] = &mut self.fields;
            for ((dx, dy), [of_s, of_t]) in dx.col_mut(j).iter_mut().zip(dy.col_mut(j)).zip(&self.gradients) {
                Complex64 { re: *dx, im: *dy } = of_s * *dx + of_t * *dy;
            }
        }
    }

    pub fn add_matrices(&mut self, out: &mut Matrices) {
        for (index, field) in self.fields.iter().enumerate() {
            self.weighted.reset(field.rows(), field.cols());
            add_weighted(&mut self.weighted, &self.weights, field);
            add_inner_products(if index == 0 { &mut out.mass } else { &mut out.stiffness }, 1.0, field, &self.weighted);
        }
    }

    /// A column for each polynomial, of its values times the weights.
    pub fn weigh(&self, polys: &[Poly], out: &mut Matrix) {
        out.reshape(self.weights.len(), polys.len());
        for (k, poly) in polys.iter().enumerate() {
            let nodes = self.positions.iter().zip(&self.weights);
            out.col_mut(k).iter_mut().zip(nodes).for_each(|(entry, (&z, weight))| *entry = weight * poly.eval(z));
        }
    }

    pub fn add_moments(&mut self, polys: &[Poly], out: &mut Matrix) {
        let mut weighted = std::mem::take(&mut self.weighted);
        self.weigh(polys, &mut weighted);
        add_inner_products(out, 1.0, &weighted, &self.fields[0]);
        self.weighted = weighted;
    }

    pub fn add_form(&mut self, terms: &[Term], out: &mut Matrix) {
        let (nodes, mut is_used) = (self.weights.len(), [[false; 3]; 3]);
        let mut weight = std::mem::take(&mut self.weighted);
        self.coefficients.reset(nodes, 9);
        for term in terms {
            self.weigh(std::slice::from_ref(&term.weight), &mut weight);
            for (test, trial) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                let share = shares(term.test)[test] * shares(term.trial)[trial];
                if share != 0.0 {
                    is_used[test][trial] = true;
                    let sums = self.coefficients.col_mut(3 * test + trial);
                    sums.iter_mut().zip(weight.col(0)).for_each(|(sum, value)| *sum += share * value);
                }
            }
        }
        self.weighted = weight;
        for test in (0..3).filter(|&test| is_used[test].contains(&true)) {
            self.weighted.reset(nodes, out.cols());
            for trial in (0..3).filter(|&trial| is_used[test][trial]) {
                add_weighted(&mut self.weighted, self.coefficients.col(3 * test + trial), &self.fields[trial]);
            }
            add_inner_products(out, 1.0, &self.fields[test], &self.weighted);
        }
    }
}
