//! Error estimates from the residuals on the boundary, and from identities that the rule should keep.

use super::{
    between,
    certification::margin,
    fit::{Fit, Fitter, Sizes},
    tuning::ridge,
};
use crate::{
    methods::Problem,
    numerics::linalg::{Matrix, inner_products},
    runtime::error::Result,
    space::Matrices,
};

/// An estimate, split by its cure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    /// Falls with more functions.
    pub approximation: f64,
    /// Falls with more nodes.
    pub quadrature: f64,
    /// Does not fall.
    pub rounding: f64,
}

impl Estimate {
    /// The safety factor applies to the parts that are only sampled.
    pub fn total(self, safety_factor: f64) -> f64 {
        let total = self.approximation + safety_factor * (self.quadrature + self.rounding);
        if total.is_nan() { f64::INFINITY } else { total }
    }
}

/// The larger of two numbers, or NaN if either is.
pub(super) fn worse(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

#[derive(Default)]
pub(super) struct Estimator {
    /// The short semi-axis of the cell's ellipse of inertia.
    half_width: f64,
    /// One number for each node.
    densities: Vec<f64>,
    /// The largest value of each function, once a question has needed it; and two more numbers for each.
    largest_values: Vec<f64>,
    running_sums: Vec<[f64; 2]>,
    /// Of each function, as in [`Matrices::norms`].
    pub norms: Vec<[f64; 2]>,
    /// [k, j] is the estimated error of dual k's integral with function j.
    dual_errors: Matrix,
    /// The error indicators: each panel's share in the estimate.
    pub indicators: Vec<f64>,
    /// Unset until a question has needed it of this fit.
    between_nodes: Option<f64>,
}

impl Estimator {
    /// The estimate of the last moments, from the norms of their polynomials. `potential` is as for the hidden errors.
    pub fn of_moments(&mut self, fit: &Fit, sizes: &[f64], potential: f64) -> Estimate {
        inner_products(&mut self.dual_errors, &fit.moment_errors.amplitudes, &fit.errors.amplitudes);
        let column = |(j, [_, size]): (usize, &[f64; 2])| {
            self.dual_errors.col(j).iter().zip(sizes).map(|(error, other)| error / (size * other)).fold(0.0, worse)
        };
        let approximation = self.norms.iter().enumerate().map(column).fold(0.0, worse);
        Estimate { approximation: margin::MASS * approximation, ..self.hidden_errors(fit, potential) }
    }

    /// The estimate of the matrices of a new fit. It comes before any other.
    pub fn of_matrices(&mut self, problem: &Problem<'_>, fit: &Fit, raw: &Matrices, out: &Matrices) -> Estimate {
        (self.half_width, self.between_nodes) = (2.0 * problem.domain.variances[1].sqrt(), None);
        inner_products(&mut self.dual_errors, &fit.dual_errors.amplitudes, &fit.errors.amplitudes);
        self.norms.clear();
        self.norms.extend((0..problem.count()).map(|function| out.norms(function, problem.domain.area)));
        let potential = fit.sizes.iter().zip(&self.norms).map(|(own, [_, size])| own.potential / size).fold(0.0, worse);
        let mut estimate = self.hidden_errors(fit, potential);
        for (j, ([energy, size], [energy_error, size_error])) in self.norms.iter().zip(&fit.errors.squares).enumerate()
        {
            estimate.approximation =
                worse(estimate.approximation, margin::STIFFNESS * energy_error / (energy * energy));
            for (i, ([other_energy, other_size], [_, other_size_error])) in
                self.norms.iter().zip(&fit.errors.squares).enumerate().take(j + 1)
            {
                let mass_error =
                    self.dual_errors[(i, j)] + self.dual_errors[(j, i)] + (size_error * other_size_error).sqrt();
                estimate.approximation = worse(estimate.approximation, margin::MASS * mass_error / (size * other_size));
                // Green's identity makes the raw matrices symmetric; the rule's failure to do so samples its error.
                let skew = |matrix: &Matrix| (matrix[(i, j)] - matrix[(j, i)]).abs();
                let skew = worse(skew(&raw.stiffness) / (energy * other_energy), skew(&raw.mass) / (size * other_size));
                estimate.quadrature = worse(estimate.quadrature, margin::ASYMMETRY * skew);
            }
        }
        estimate
    }

    /// The quadrature and rounding errors that show in no comparison of two entries.
    ///
    /// An anti-Laplacian meets a flux, whose sum the rule gets wrong by about the defects, and which carries the noise
    /// of a sum that cancels. `potential` is the largest ratio of an anti-Laplacian's size to its Laplacian's norm.
    fn hidden_errors(&self, fit: &Fit, potential: f64) -> Estimate {
        let root_count = (fit.nodes.count() as f64).sqrt();
        let (mut defects, mut noises, mut weights) = ([0.0; 2], [0.0; 2], [0.0; 2]);
        let mut drift = 0.0;
        for (j, norms) in self.norms.iter().enumerate() {
            let defect = fit.defects.col(j).iter().map(|defect| defect.abs()).fold(0.0, worse);
            let Sizes { value: values, flux: fluxes, noise_and_penalty: [noise, _], .. } = fit.sizes[j];
            let noise = noise.sqrt() / root_count;
            // The running integral is off by about the defect too, and in the anti-Laplacian meets the own flux.
            drift = worse(drift, defect * self.half_width * fluxes / norms[1].powi(2));
            for kind in 0..2 {
                defects[kind] = worse(defects[kind], defect / norms[kind]);
                noises[kind] = worse(noises[kind], noise / norms[kind]);
            }
            weights =
                [worse(weights[0], (fluxes + values) / norms[0]), worse(weights[1], (fluxes + values) / norms[1])];
        }
        let quadrature = worse(
            drift,
            margin::DEFECTS * worse(defects[0] * weights[0], margin::DEFECTS_IN_MASS * defects[1] * potential),
        ) / root_count;
        let in_mass = noises[1] * (potential + margin::NOISE_IN_PRIMITIVE * self.half_width * weights[1]);
        let rounding = margin::NOISE * worse(noises[0] * weights[0], in_mass)
            + margin::ROUNDING * (1.0 + potential * weights[1] / root_count);
        Estimate { approximation: 0.0, quadrature, rounding }
    }

    /// Shares the estimate of the matrices out among the panels.
    pub fn indicate_matrix_errors(&mut self, fit: &Fit) {
        let (own, dual) = (&fit.errors.amplitudes, &fit.dual_errors.amplitudes);
        let largest = |amplitudes: &Matrix, panel: usize, kind: usize| {
            self.norms.iter().enumerate().map(|(j, norms)| amplitudes[(panel, j)] / norms[kind]).fold(0.0, f64::max)
        };
        self.indicators.clear();
        self.indicators.extend(fit.panels.iter().enumerate().map(|(k, panel)| {
            let size = largest(own, k, 1);
            largest(own, k, 0).powi(2) + size * (2.0 * largest(dual, k, 1) + size * panel.spacing().powi(2))
        }));
    }

    /// The largest relative error of the functions in the energy and L² norms, shared out in squares.
    pub fn relative_error(&mut self, fit: &Fit) -> f64 {
        self.indicators.clear();
        self.indicators.extend(fit.panels.iter().enumerate().map(|(k, panel)| {
            let share = |(j, [energy, size]): (usize, &[f64; 2])| {
                (fit.errors.amplitudes[(k, j)] * energy.recip().max(panel.spacing() / size)).powi(2)
            };
            self.norms.iter().enumerate().map(share).fold(0.0, f64::max)
        }));
        let relative = fit
            .errors
            .squares
            .iter()
            .zip(&self.norms)
            .flat_map(|(errors, norms)| [0, 1].map(|kind| errors[kind].sqrt() / norms[kind]));
        relative.fold(0.0, worse)
    }

    fn set_largest_values(&mut self, problem: &Problem<'_>, fit: &Fit, fitter: &dyn Fitter) {
        let largest = |(j, [_, size]): (usize, &[f64; 2])| {
            let of_trace = if j < problem.traces.count() { fitter.largest_trace(fit, j) } else { 0.0 };
            (size / problem.domain.area.sqrt()).max(of_trace)
        };
        self.largest_values.clear();
        self.largest_values.extend(self.norms.iter().enumerate().map(largest));
    }

    /// By the maximum principle, the largest residual relative to the size of its function; shared out in squares.
    pub fn pointwise_error(&mut self, problem: &Problem<'_>, fit: &Fit, fitter: &mut dyn Fitter) -> f64 {
        self.set_largest_values(problem, fit, fitter);
        self.densities.clear();
        self.densities.resize(fit.nodes.count(), 0.0);
        fitter.visit_residuals(fit, &mut |rows, residuals| {
            for (j, largest) in self.largest_values.iter().enumerate() {
                let pairs = self.densities[rows.clone()].iter_mut().zip(residuals.col(j));
                pairs.for_each(|(square, r)| *square = worse(*square, (r / largest).powi(2)));
            }
        });
        self.indicators.clear();
        self.indicators.extend(fit.panels.iter().map(|panel| self.densities[panel.nodes.clone()].iter().sum::<f64>()));
        margin::POINTWISE * self.densities.iter().copied().fold(0.0, worse).sqrt()
    }

    /// The same between the nodes, with no shares. It follows [`pointwise_error`](Self::pointwise_error).
    pub fn error_between_nodes(&mut self, problem: &Problem<'_>, fit: &Fit) -> Result<f64> {
        if let Some(error) = self.between_nodes {
            return Ok(error);
        }
        let (sizes, mut error) = (&self.largest_values, 0.0);
        between::visit_residuals(problem, fit, |j, residual| error = worse(error, residual.abs() / sizes[j]))?;
        Ok(*self.between_nodes.insert(margin::POINTWISE * error))
    }

    /// Across a thin part a residual drives the flux r/thickness, which the conjugate adds up along the wall. The
    /// error is relative to the size of the function, or to its energy over that size if the flux is larger.
    pub fn conjugate_error(&mut self, problem: &Problem<'_>, fit: &Fit, fitter: &mut dyn Fitter) -> f64 {
        self.set_largest_values(problem, fit, fitter);
        self.running_sums.clear();
        self.running_sums.resize(problem.traces.count(), [0.0; 2]);
        fitter.visit_residuals(fit, &mut |rows, residuals| {
            for (j, [sum, peak]) in self.running_sums.iter_mut().enumerate() {
                for (residual, thinness) in residuals.col(j).iter().zip(&fit.gauge.thinness[rows.clone()]) {
                    *sum += residual * thinness;
                    *peak = worse(*peak, sum.abs());
                }
            }
        });
        let sizes =
            self.norms.iter().zip(&self.largest_values).map(|([energy, _], size)| size.max(energy * energy / size));
        margin::POINTWISE * self.running_sums.iter().zip(sizes).map(|([_, peak], size)| peak / size).fold(0.0, worse)
    }

    /// The relative rounding error of a weighted form, whose terms hold the conjugates as well as the functions.
    pub fn weighted_rounding(&self, fit: &Fit) -> f64 {
        let relative = |(j, [energy, size]): (usize, &[f64; 2])| {
            let square = |[re, im]: &[Matrix; 2], node: usize| re[(node, j)].powi(2) + im[(node, j)].powi(2);
            let term = |(node, length): (usize, &f64)| {
                square(&fit.harmonics.f, node) * length / (size * size)
                    + square(&fit.harmonics.df, node) / (length * energy * energy)
            };
            fit.gauge.lengths[..fit.nodes.count()].iter().enumerate().map(term).sum::<f64>()
        };
        margin::WEIGHTED_ROUNDING * self.norms.iter().enumerate().map(relative).fold(0.0, worse)
    }

    /// The relative quadrature error of a form of two gradients. It sums z̄ f′² dz, whose terms at a tiny feature are
    /// larger than the energy by the inverse of its size, so the rule's error there is z̄ times that of ∮ f′² dz.
    pub fn squared_gradient_error(&self, fit: &mut Fit) -> f64 {
        let relative = |(j, [energy, _]): (usize, &[f64; 2])| {
            fit.forms.squared_gradient_defect(&fit.nodes, &fit.harmonics, j).norm() / (energy * energy)
        };
        margin::SQUARED_GRADIENTS * self.norms.iter().enumerate().map(relative).fold(0.0, worse)
    }

    /// Whether the ridge, not the choice of functions, limits the worst fit.
    pub fn is_ridge_bound(&self, fit: &Fit) -> bool {
        let relative = |j: usize| fit.errors.squares[j][0] / self.norms[j][0].powi(2);
        let worst = (0..self.norms.len()).max_by(|&i, &j| relative(i).total_cmp(&relative(j))).unwrap_or(0);
        fit.sizes[worst].noise_and_penalty[1] > ridge::BINDING_PENALTY * fit.errors.residuals[worst]
    }
}
