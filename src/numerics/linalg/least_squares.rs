//! Least squares with nearly dependent columns, regularised by a ridge.

use super::{
    Block, Cholesky, Matrix, gram_schmidt::GramSchmidt, inner_products, lower_gram, norm, small_cholesky, solve_lower,
    solve_lower_transposed,
};

/// The least ridge that QR bears. Chosen.
const QR_RIDGE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Factorisation {
    /// Cholesky of the normal equations: fast, and good for residuals down to about 1e-7.
    #[default]
    Cholesky,
    /// QR: about three times the work, and good for residuals down to about 1e-11.
    Qr,
}

/// Minimises ‖Ac − b‖² + Σ_j (ridge ‖A_j‖ c_j)², for any number of b on one factorisation.
#[derive(Default)]
pub(crate) struct LeastSquares {
    kind: Factorisation,
    factor: Matrix,
    qr: GramSchmidt,
    /// ridge ‖A_j‖.
    penalties: Vec<f64>,
    norms: Vec<f64>,
    lanes: Matrix,
    cholesky: Cholesky,
}

impl LeastSquares {
    /// The first `free` columns have no ridge, so that their combinations are reproduced to rounding. The ridge is
    /// raised to what the factorisation needs. Returns false if it breaks down.
    pub fn factorise(&mut self, kind: Factorisation, a: Block<'_>, free: usize, ridge: f64) -> bool {
        self.kind = kind;
        self.penalties.clear();
        self.norms.clear();
        let penalty = |col: usize, norm: f64, least: f64| match norm {
            0.0 => 1.0,
            _ if col < free => 0.0,
            _ => ridge.max(least) * norm,
        };
        let cols = a.cols;
        if kind == Factorisation::Cholesky {
            lower_gram(&mut self.factor, a);
            // Rounding moves the eigenvalues of the scaled Gram matrix by about ε √cols.
            let least = (2.0 * f64::EPSILON * (cols as f64).sqrt()).sqrt();
            for col in 0..cols {
                self.norms.push(self.factor[(col, col)].sqrt());
                self.penalties.push(penalty(col, self.norms[col], least));
                self.factor[(col, col)] += self.penalties[col].powi(2);
            }
            (cols..self.factor.cols()).for_each(|col| self.factor[(col, col)] = 1.0);
            if cols <= small_cholesky::SMALL {
                return small_cholesky::factorise(&mut self.factor);
            }
            return self.cholesky.factorise(self.factor.view_mut().get_mut(..cols, ..cols));
        }
        self.norms.extend((0..cols).map(|col| norm(a.col(col))));
        self.penalties.extend(self.norms.iter().enumerate().map(|(col, &norm)| penalty(col, norm, QR_RIDGE)));
        self.qr.factorise(a, &self.penalties)
    }

    /// `a` is the matrix that was factorised.
    pub fn solve(&mut self, a: Block<'_>, b: &Matrix, out: &mut Matrix) {
        if self.kind == Factorisation::Cholesky {
            inner_products(out, a, b);
            return self.solve_normal(out);
        }
        self.qr.solve(b, out);
    }

    /// From Aᵀb to the solution, after a Cholesky factorisation.
    pub fn solve_normal(&mut self, products: &mut Matrix) {
        let cols = products.rows();
        if cols <= small_cholesky::SMALL {
            return small_cholesky::solve(&self.factor, products, &mut self.lanes);
        }
        let factor = self.factor.view().get(..cols, ..cols);
        solve_lower(factor, products.view_mut());
        solve_lower_transposed(factor, products.view_mut());
    }

    /// The square of the norm of the rounding errors in Ac, and the ridge's part of the minimised sum. Where that
    /// rivals the residual's, more columns will not help.
    pub fn noise_and_penalty(&self, solution: &[f64]) -> [f64; 2] {
        let squares = |weights: &[f64]| solution.iter().zip(weights).map(|(c, w)| (c * w).powi(2)).sum::<f64>();
        [f64::EPSILON.powi(2) * squares(&self.norms), squares(&self.penalties)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_factorisation_reproduces_a_combination_of_dependent_columns() {
        let kinds = [Factorisation::Cholesky, Factorisation::Qr];
        for (kind, (cols, sides)) in kinds
            .into_iter()
            .flat_map(|kind| [(3, 11), (8, 11), (30, 11), (170, 11), (170, 60)].map(|shape| (kind, shape)))
        {
            let (mut a, mut exact) = (Matrix::zeros(400, cols), Matrix::zeros(cols, sides));
            for matrix in [&mut a, &mut exact] {
                matrix
                    .as_mut_slice()
                    .iter_mut()
                    .enumerate()
                    .for_each(|(k, entry)| *entry = (0.7 * (k * k) as f64).sin());
            }
            a.as_mut_slice().copy_within(..400, 400 * (cols - 1));
            let (mut solver, [mut right, mut solution, mut fitted]) =
                (LeastSquares::default(), <[Matrix; 3]>::default());
            crate::numerics::linalg::multiply(&mut right, &a, &exact);
            assert!(solver.factorise(kind, (&a).into(), 2, 1e-7));
            solver.solve((&a).into(), &right, &mut solution);
            crate::numerics::linalg::multiply(&mut fitted, &a, &solution);
            assert!((fitted.view() - right.view()).norm_max() < 1e-11, "{kind:?} with {cols} columns");
        }
    }
}
