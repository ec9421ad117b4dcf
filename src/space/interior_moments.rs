//! The change from bubbles to interior moments, and what it does to errors.
//!
//! The methods solve for harmonic functions h_i and for bubbles b_k whose sources q_k are orthonormal. The caller's
//! functions are φ_i = h_i + Σ W_ki b_k, with all moments zero, and φ_α = Σ W_kα b_k, with moment α one.

use super::{Orthonormal, Rule, in_frame};
use crate::{
    geometry::{Domain, Frame},
    numerics::{
        linalg::{Lu, Matrix, ViewMut, add_product, inner_products, multiply, symmetric_eigenvectors},
        poly::Poly,
    },
    runtime::error::Result,
    space::Matrices,
};

// These set only the speed. What is certified is the estimate times `amplification_of`, which has no fitted constant.

/// Observed: the amplification stays below this times m − 1 on most cells. A cell that exceeds it is solved again.
const USUAL_AMPLIFICATION: f64 = 10.0;
/// The margin of that second solve, over the amplification of the first. Chosen.
const SECOND_MARGIN: f64 = 2.0;
/// For the rough solve that only serves to decouple the bubbles. Chosen.
const ROUGH_TOLERANCE: f64 = 1e-3;
/// The methods are not asked for more than this on account of the amplification. Chosen as their rounding level.
const TIGHTEST_TOLERANCE: f64 = 1e-13;

pub(crate) struct InteriorMoments {
    sources: Vec<Poly>,
    /// Column α holds the ∫ q_k φ_α.
    wanted_moments: Matrix,
    /// W: a row for each bubble and a column for each of the caller's functions.
    weights: Matrix,
    /// The error in the caller's functions for a unit error in the method's, both in the measure of the tolerance.
    pub amplification: f64,
    /// The factor by which the methods are asked to beat the tolerance.
    margin: f64,
    /// Whether the bubbles are far from orthogonal, so that [`decouple`](Self::decouple) must come first.
    pub coupled: bool,
}

fn root_sum_of_squares(terms: impl Iterator<Item = f64>) -> f64 {
    terms.map(|term| term * term).sum::<f64>().sqrt()
}

impl InteriorMoments {
    /// For the moments against the monomials of `frame` up to `degree`.
    pub(super) fn new(domain: &Domain, frame: Frame, degree: usize) -> Result<Self> {
        let sources = Orthonormal::in_l2(&Rule::economical(domain, 2 * degree)?, degree).complete()?.polys;
        let mut wanted_moments = Matrix::zeros(sources.len(), sources.len());
        for (k, source) in sources.iter().enumerate() {
            for (alpha, coefficient) in in_frame(source, frame, &domain.placement).coefficients().iter().enumerate() {
                wanted_moments[(k, alpha)] = domain.area * coefficient;
            }
        }
        let margin = USUAL_AMPLIFICATION * (degree + 1) as f64;
        Ok(Self {
            sources,
            wanted_moments,
            weights: Matrix::default(),
            amplification: 1.0,
            margin,
            coupled: degree >= 2,
        })
    }

    pub fn sources(&self) -> &[Poly] {
        &self.sources
    }

    /// What to ask of the methods, so that the caller's functions meet `tolerance`.
    pub fn method_tolerance(&self, tolerance: f64) -> f64 {
        if self.coupled {
            return tolerance.max(ROUGH_TOLERANCE);
        }
        (tolerance / self.margin).max(TIGHTEST_TOLERANCE).min(tolerance)
    }

    /// Turns the sources into the eigenvectors of their bubbles' stiffness. Otherwise every bubble holds much of the
    /// smoothest one, which must cancel in the caller's functions: at degree 8 that amplifies errors 30 times more.
    pub fn decouple(&mut self, stiffness: &Matrix) {
        self.coupled = false;
        let (bubbles, first) = (self.sources.len(), stiffness.rows() - self.sources.len());
        let block = stiffness.view().submatrix(first, first, bubbles, bubbles);
        let Some(rotation) = symmetric_eigenvectors(block) else { return };
        let rotated = |k: usize| {
            let mut sum = Poly::default();
            rotation.col(k).iter().zip(&self.sources).for_each(|(&share, source)| sum.add_scaled(share, source));
            sum
        };
        self.sources = (0..bubbles).map(rotated).collect();
        let wanted_moments = self.wanted_moments.clone();
        inner_products(&mut self.wanted_moments, &rotation, &wanted_moments);
    }

    /// Widens the margin if the amplification has exceeded it. Says whether the methods must solve again.
    pub fn tighten(&mut self, tolerance: f64) -> bool {
        let before = self.method_tolerance(tolerance);
        if self.amplification > self.margin {
            self.margin = SECOND_MARGIN * self.amplification;
        }
        self.method_tolerance(tolerance) < before
    }

    /// Finds W from the method's matrices and its `moments` ∫ q_k ψ_j, then takes the matrices to the caller's functions.
    pub fn fit(&mut self, matrices: &mut Matrices, moments: &Matrix, area: f64) {
        let (bubbles, count) = (moments.rows(), moments.cols());
        let first = count - bubbles;
        // ∫ q_k b_l = ∫ ∇b_k·∇b_l, so the inverse of that block gives the functions dual to the q_k.
        let mut duals = Matrix::zeros(bubbles, bubbles);
        (0..bubbles).for_each(|k| duals[(k, k)] = 1.0);
        let block = matrices.stiffness.view().submatrix(first, first, bubbles, bubbles);
        Lu::of(block).solve(duals.view_mut());
        let mut missing = moments.clone();
        missing.scale(-1.0);
        missing.columns_mut(first..count).copy_from_slice(self.wanted_moments.as_slice());
        multiply(&mut self.weights, &duals, &missing);

        let before: Vec<_> = (0..count).map(|function| matrices.norms(function, area)).collect();
        for matrix in [&mut matrices.stiffness, &mut matrices.mass] {
            self.apply_to_form(matrix);
            matrix.symmetrise();
        }
        let amplifications =
            (0..count).map(|function| self.amplification_of(function, &before, matrices.norms(function, area), &duals));
        self.amplification = amplifications.fold(1.0, f64::max);
    }

    /// Errors grow with the size of the parts that cancel in a function, and W itself has the errors of the moments.
    /// Independent parts add in squares. Observed against tighter runs: their plain sum overstates the error.
    fn amplification_of(&self, function: usize, before: &[[f64; 2]], after: [f64; 2], duals: &Matrix) -> f64 {
        let first = before.len() - self.sources.len();
        let (harmonic, bubbles) = (if function < first { before[function] } else { [0.0; 2] }, &before[first..]);
        let size = |weights: &[f64], norm: usize| {
            root_sum_of_squares(weights.iter().zip(bubbles).map(|(weight, bubble)| weight * bubble[norm]))
        };
        let bubble_part = [0, 1].map(|norm| size(self.weights.col(function), norm));
        let moment_error = |k: usize| harmonic[1].hypot(bubbles[k][0] * bubble_part[0]);
        let in_norm = |norm: usize| {
            let parts = harmonic[norm].hypot(bubble_part[norm]) / after[norm];
            let drift = root_sum_of_squares((0..bubbles.len()).map(|k| moment_error(k) * size(duals.col(k), norm)));
            parts * parts + 2.0 * drift / after[norm]
        };
        in_norm(0).max(in_norm(1))
    }

    /// Takes a matrix with a column for each of the method's functions to one for each of the caller's.
    pub fn apply_to_columns(&self, mut matrix: ViewMut<'_>) {
        let mut bubble_columns =
            matrix.as_mut().subcols_mut(self.weights.cols() - self.sources.len(), self.sources.len());
        let bubbles = bubble_columns.to_owned();
        bubble_columns.fill(0.0);
        add_product(matrix, 1.0, bubbles.as_ref(), self.weights.view());
    }

    /// The same for both the rows and the columns.
    pub fn apply_to_form(&self, matrix: &mut Matrix) {
        self.apply_to_columns(matrix.view_mut());
        self.apply_to_columns(matrix.view_mut().transpose_mut());
    }
}
