//! Points, weights, values and gradients for a host's own loop over the element.

use super::{point_store::IntegrationPoints, rules::Cubature};
use crate::{
    cell::{Cell, Estimated},
    methods::{ErrorEstimate, FORM_SLACK},
    numerics::{linalg::Matrix, poly::dimension},
    runtime::{error::Result, memory},
    space::{Orthonormal, Rule, Traces},
};

/// No cell gets more points than this for each function.
const POINTS_PER_FUNCTION: usize = 4;
/// A generous count of the matrices of the fit, each with a row for each point and a column for each function.
const FIT_MATRICES: usize = 24;

impl Cell {
    /// The number of [integration points](Self::integration_points): at most four for each unknown. It needs no solve.
    pub fn num_integration_points(&mut self) -> Result<usize> {
        Ok(self.point_rule()?.len())
    }

    /// Points at which a plain loop gives the true mass, and the true stiffness for any constant tensor, both to 100
    /// times the tolerance. The points and their order depend only on the edges, the degree and the curved traces.
    ///
    /// ```
    /// let mut cell = curvquad::Cell::new();
    /// cell.set_polygon(&[[0.0, 0.0], [2.0, 0.0], [3.0, 1.0], [1.0, 2.0], [0.0, 1.0]])?;
    /// let stiffness = cell.stiffness()?.certified()?[(0, 1)];
    /// let at = cell.integration_points()?.certified()?;
    /// let term = |k: usize| at.weights[k] * (at.dx[(0, k)] * at.dx[(1, k)] + at.dy[(0, k)] * at.dy[(1, k)]);
    /// assert!(((0..at.weights.len()).map(term).sum::<f64>() - stiffness).abs() < 1e-9);
    /// # Ok::<(), curvquad::Error>(())
    /// ```
    pub fn integration_points(&mut self) -> Result<Estimated<&IntegrationPoints>> {
        let fitted = match self.points.fitted.take() {
            Some(fitted) => fitted,
            None => self.fit_points()?,
        };
        let (points, estimate) = self.points.fitted.insert(fitted);
        Ok(Estimated::new(&*points, *estimate, FORM_SLACK * self.settings.tolerance))
    }

    /// The points and weights alone, which need no solve.
    pub(crate) fn integration_rule(&mut self) -> Result<Cubature> {
        self.check_axis()?;
        let rule = self.point_rule()?.clone();
        let mut cubature = Cubature::of(&rule, &self.domain.placement);
        for (weight, &[x, _]) in cubature.weights.iter_mut().zip(&cubature.points) {
            *weight *= self.settings.depth_at(x);
        }
        Ok(cubature)
    }

    /// The points in local coordinates, with the weights that the caller gets.
    pub(super) fn weighted_point_rule(&mut self) -> Result<Rule> {
        Ok(Rule { weights: self.integration_rule()?.weights, nodes: self.point_rule()?.nodes.clone() })
    }

    /// In local coordinates. Each gradient component that is no polynomial needs a point beyond those of P_m.
    fn point_rule(&mut self) -> Result<&Rule> {
        self.ensure_basis()?;
        let (degree, functions) = (self.settings.degree, self.basis.dimension());
        let fewest = dimension(degree) + 2 * functions.saturating_sub(self.polynomial_count());
        let rule = match self.points.rule.take() {
            Some(rule) => rule,
            None => Rule::sparse(&self.domain, 2 * degree, [fewest, POINTS_PER_FUNCTION * functions])?,
        };
        Ok(self.points.rule.insert(rule))
    }

    /// How many polynomials the space is known to hold.
    fn polynomial_count(&self) -> usize {
        if self.basis.are_polynomial() { dimension(self.settings.degree) } else { 1 }
    }

    /// Integrals are taken over the local area, and derivatives along the caller's axes in local units of length.
    fn fit_points(&mut self) -> Result<(IntegrationPoints, ErrorEstimate)> {
        let (Cubature { points, weights }, rule) = (self.integration_rule()?, self.point_rule()?.clone());
        let count = self.ensure_numbering()?;
        memory::ensure(FIT_MATRICES * rule.len() * count * size_of::<f64>())?;
        let polys = Orthonormal::in_l2(&rule, self.settings.degree);
        let ([of_values, of_gradients], estimate) = self.point_integrals(&rule, &polys, self.polynomial_count())?;

        let [in_x, in_y] = [0, count].map(|first| (first..first + count).map(|k| of_gradients.gram[(k, k)]));
        let gradient_norms = in_x.zip(in_y).map(|(xx, yy)| (xx + yy).max(0.0).sqrt()).collect::<Vec<_>>().repeat(2);
        let value_norms: Vec<f64> = (0..count).map(|k| of_values.gram[(k, k)].max(0.0).sqrt()).collect();
        let mut labels = self.numbering.permuted((0..count).collect());
        labels.extend_from_within(..);
        labels[count..].iter_mut().for_each(|label| *label += count);
        let error = estimate.value().unwrap_or(f64::INFINITY);
        let (values, value_misfit) = of_values.fit(polys.samples(), &value_norms, &labels[..count], error)?;
        let (gradients, gradient_misfit) = of_gradients.fit(polys.samples(), &gradient_norms, &labels, error)?;

        let unit = self.domain.placement.unit();
        let [values, dx, dy] =
            [(&values, 0, 1.0), (&gradients, 0, unit), (&gradients, count, unit)].map(|(from, first, unit)| {
                let mut out = Matrix::zeros(count, rule.len());
                for (point, weight) in rule.weights.iter().enumerate() {
                    let factor = 1.0 / (unit * weight.sqrt());
                    out.col_mut(point)
                        .iter_mut()
                        .zip(first..)
                        .for_each(|(entry, k)| *entry = factor * from[(point, k)]);
                }
                out
            });
        Ok((IntegrationPoints { points, weights, values, dx, dy }, estimate + value_misfit.max(gradient_misfit)))
    }
}
