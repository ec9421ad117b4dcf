//! Integrals of the caller's functions, and of polynomials.

use crate::{
    cell::{Cell, Estimated},
    green::MonomialIntegrals,
    methods::ErrorEstimate,
    numerics::linalg::Matrix,
    runtime::error::{Result, fail},
    space::Matrices,
};

fn representable(value: f64) -> Result<f64> {
    if !value.is_finite() {
        fail!(NotFinite, "the integral overflows; scale the functions down");
    }
    Ok(value)
}

impl Cell {
    /// ∫ r, without any solve. `r` holds the coefficients of the monomials of the [frame](Self::frame), in the order
    /// 1, x, y, x², xy, y², … up to some degree.
    pub fn integrate_polynomial(&mut self, r: &[f64]) -> Result<f64> {
        let r = self.local_polynomial("r", r)?;
        representable(MonomialIntegrals::new(&self.domain, r.degree()).of(&r) * self.domain.placement.unit().powi(2))
    }

    /// ∫ v w, for two of the functions that were [added](Self::add_function).
    ///
    /// The tolerance is relative to ‖v‖ ‖w‖, where the norm of a function is that of the harmonic function with its
    /// trace plus that of the rest.
    pub fn l2_product(&mut self, v: usize, w: usize) -> Result<Estimated<f64>> {
        self.ensure_domain()?;
        self.product(v, w, self.domain.placement.unit().powi(2), |matrices| &matrices.mass)
    }

    /// ∫ ∇v·∇w. The tolerance is as for [`l2_product`](Self::l2_product), with the norms of the gradients.
    pub fn h1_product(&mut self, v: usize, w: usize) -> Result<Estimated<f64>> {
        self.ensure_domain()?;
        self.product(v, w, 1.0, |matrices| &matrices.stiffness)
    }

    fn product(&mut self, v: usize, w: usize, unit: f64, matrix: fn(&Matrices) -> &Matrix) -> Result<Estimated<f64>> {
        // In one order, so that the product is symmetric to the last bit.
        let mut pair = [(v, self.functions.combination("v", v)?), (w, self.functions.combination("w", w)?)];
        pair.sort_by_key(|(function, _)| *function);
        let [(_, left), (_, right)] = pair;
        if self.functions.is_trivial() {
            return Ok(Estimated::exact(0.0));
        }
        let solution = self.functions.solve(&self.domain, &self.settings)?;
        let value = representable(unit * left.sum(|i| right.sum(|j| matrix(solution.matrices)[(i, j)])))?;
        let estimate = solution.estimate;
        Ok(self.with_verdict(value, estimate, &[v, w], self.settings.tolerance))
    }

    /// ∫ v r for a polynomial r, given as for [`integrate_polynomial`](Self::integrate_polynomial).
    pub fn function_moment(&mut self, v: usize, r: &[f64]) -> Result<Estimated<f64>> {
        let r = self.local_polynomial("r", r)?;
        let combination = self.functions.combination("v", v)?;
        let size = r.terms().map(|(_, _, c)| c.abs()).fold(0.0, f64::max);
        if combination.is_zero() || size < f64::MIN_POSITIVE {
            return Ok(Estimated::exact(0.0));
        }
        let (solution, mut moments) = (self.functions.solve(&self.domain, &self.settings)?, Matrix::default());
        let estimate = solution.solver.moments(&solution.problem, &[r.scaled(1.0 / size)], &mut moments)?;
        let value = combination.sum(|j| moments[(0, j)]) * size * self.domain.placement.unit().powi(2);
        Ok(self.with_verdict(representable(value)?, estimate, &[v], self.settings.tolerance))
    }

    /// The estimated error of the products of all the functions, in the measure of the tolerance.
    /// On the Kress engine it costs a second solve.
    pub fn function_error_estimate(&mut self) -> Result<f64> {
        self.ensure_domain()?;
        if self.functions.is_trivial() {
            return Ok(0.0);
        }
        let solution = self.functions.solve(&self.domain, &self.settings)?;
        let estimate = match solution.estimate {
            ErrorEstimate::OnRequest => solution.solver.measure_error(&solution.problem)?,
            ErrorEstimate::Value(estimate) => estimate,
        };
        Ok(estimate + 2.0 * (0..self.functions.count()).map(|v| self.functions.uncertainty(v)).fold(0.0, f64::max))
    }

    /// Adds the error of interpolating the traces of `functions` to the method's estimate.
    pub(super) fn with_verdict<T>(
        &self,
        value: T,
        estimate: ErrorEstimate,
        functions: &[usize],
        target: f64,
    ) -> Estimated<T> {
        let of_traces: f64 = functions.iter().map(|&function| self.functions.uncertainty(function)).sum();
        Estimated::new(value, estimate + of_traces, target)
    }
}
