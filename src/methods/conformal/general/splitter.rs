//! Takes from a function on the boundary the harmonic polynomial that is nearest to it.
//!
//! That polynomial's conjugate is known, so polynomials are integrated to rounding whatever the rule.

use num_complex::Complex64;

use super::series::{Legendre, MAX_TERMS, point};
use crate::{
    geometry::Domain,
    numerics::linalg::{Factorisation, LeastSquares, Matrix, add_multiply, multiply},
};

#[derive(Default)]
pub(super) struct Splitter {
    /// The real and imaginary parts of complex polynomials, in turn, and their slopes.
    polynomials: Matrix,
    slopes: Matrix,
    /// For each row, the root of the length of its side: the fit is in the arc length.
    roots: Vec<f64>,
    weighted_polynomials: Matrix,
    weighted_functions: Matrix,
    solver: LeastSquares,
    coefficients: Matrix,
}

fn weigh(series: &Matrix, roots: &[f64], out: &mut Matrix) {
    out.copy_from(series);
    for column in out.as_mut_slice().chunks_exact_mut(series.rows()) {
        column.iter_mut().zip(roots).for_each(|(entry, root)| *entry *= root);
    }
}

impl Splitter {
    /// Returns false on a breakdown.
    pub fn rebuild(&mut self, domain: &Domain, legendre: &Legendre, degree: usize) -> bool {
        self.sample_polynomials(domain, legendre, degree);
        legendre.differentiate(&self.polynomials, &mut self.slopes);
        self.roots.clear();
        self.roots.extend(domain.sides.iter().flat_map(|side| std::iter::repeat_n(side.length.sqrt(), legendre.terms)));
        weigh(&self.polynomials, &self.roots, &mut self.weighted_polynomials);
        self.solver.factorise(Factorisation::Cholesky, (&self.weighted_polynomials).into(), self.slopes.cols(), 0.0)
    }

    /// Subtracts the slopes of the polynomials from those of `functions`, and writes their conjugates.
    pub fn split(&mut self, functions: &Matrix, slopes: &mut Matrix, conjugates: &mut Matrix) {
        weigh(functions, &self.roots, &mut self.weighted_functions);
        self.solver.solve((&self.weighted_polynomials).into(), &self.weighted_functions, &mut self.coefficients);
        add_multiply(slopes, -1.0, &self.slopes, &self.coefficients);
        for pair in self.coefficients.as_mut_slice().chunks_exact_mut(2) {
            (pair[0], pair[1]) = (-pair[1], pair[0]);
        }
        multiply(conjugates, &self.polynomials, &self.coefficients);
    }

    /// The Faber polynomials of the cell's ellipse of inertia, p_{k+1} = z p_k − c p_{k−1}.
    fn sample_polynomials(&mut self, domain: &Domain, legendre: &Legendre, degree: usize) {
        let c = (domain.variances[0] - domain.variances[1]).min(0.25);
        legendre.reset(&mut self.polynomials, domain.sides.len(), 2 * (degree + 1));
        let [mut re, mut im] = [[0.0; MAX_TERMS]; 2];
        let mut pairs = [(Complex64::ZERO, Complex64::ZERO); MAX_TERMS];
        for (index, side) in domain.sides.iter().enumerate() {
            legendre.on_side_mut(&mut self.polynomials, index, 0)[0] = 1.0;
            for k in 1..=degree {
                for (node, &t) in legendre.rule().nodes.iter().enumerate() {
                    let (z, (previous, current)) = (point(side, t), pairs[node]);
                    pairs[node] = if k == 1 { (2.0.into(), z) } else { (current, z * current - c * previous) };
                    (re[node], im[node]) = (pairs[node].1.re, pairs[node].1.im);
                }
                legendre.project(&re, k, legendre.on_side_mut(&mut self.polynomials, index, 2 * k));
                legendre.project(&im, k, legendre.on_side_mut(&mut self.polynomials, index, 2 * k + 1));
            }
        }
    }
}
