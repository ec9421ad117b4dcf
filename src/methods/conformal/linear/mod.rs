//! Degree 1, where the map's own derivatives give the conjugates, and no sum over pairs of nodes is needed.
//!
//! A function is described by its coordinates: the values of its conjugate at the n corners, the amounts of the n − 3
//! modes, and its own values at the corners. The first two are linear in the rises Δu_k of the trace along the sides:
//! û(x_j) = Σ Δu_k (the mean of ln|x_j − x| on side k)/π, and the amount of mode g is −Σ Δu_k (∂ ln length_k/∂ ln
//! gap_g)/π.

mod estimate;
mod modes;
mod primitives;

use std::f64::consts::FRAC_1_PI;

use modes::Modes;
use num_complex::Complex64;

use self::{
    estimate::{Evidence, Gauge, Sensitivity},
    primitives::Primitives,
};
use super::{certification::modes::*, map::Map, rounds::Round};
use crate::{
    geometry::{Domain, Param},
    green::MonomialIntegrals,
    methods::{
        Problem,
        Refusal::{self, Declined},
    },
    numerics::{
        linalg::{Matrix, add_inner_products, inner_products, multiply, norm, padded},
        poly::Poly,
    },
    runtime::error::Result,
    space::{FunctionSet, Matrices},
};

/// The integrals of 1 − t, and of t, times (1 − t)², t (1 − t) and t².
const MOMENTS_OF_ENDS: [[f64; 3]; 2] = [[0.25, 1.0 / 12.0, 1.0 / 12.0], [1.0 / 12.0, 1.0 / 12.0, 0.25]];

#[derive(Default)]
pub(super) struct Linear {
    modes: Modes,
    /// The traces at the corners.
    values: Matrix,
    /// The mean gradient of each function, which is that of the linear function nearest in energy.
    gradients: Vec<Complex64>,
    /// The rises of what those linear functions leave. So they are integrated to rounding, whatever the rule.
    rises: Matrix,
    /// From rises to the coordinates of the conjugate, transposed.
    responses: Matrix,
    coordinates: Matrix,
    /// From coordinates to the mean of the conjugate on each side.
    averaging: Matrix,
    means: [Matrix; 2],
    form: Matrix,
    block: Matrix,
    primitives: Primitives,
    gauges: Vec<Gauge>,
    sensitivity: Sensitivity,
    monomials: MonomialIntegrals,
    potential: Poly,
}

impl Linear {
    pub fn matrices(
        &mut self,
        problem: &Problem<'_>,
        map: &mut Map,
        log_accuracy: f64,
        out: &mut Matrices,
    ) -> std::result::Result<Round, Refusal> {
        if !map.solve(log_accuracy) {
            return Err(Declined("does not converge on it"));
        }
        let domain = problem.domain;
        self.sample_traces(problem)?;
        self.modes.rebuild(domain, map);
        self.conjugate_rests(domain, map);
        // ∫ ∇u·∇v = −∮ v̂ du.
        out.stiffness.reshape(problem.count(), problem.count());
        for (column, a) in out.stiffness.as_mut_slice().chunks_exact_mut(problem.count()).zip(&self.gradients) {
            column.iter_mut().zip(&self.gradients).for_each(|(entry, b)| *entry = domain.area * (a.conj() * b).re);
        }
        add_inner_products(&mut out.stiffness, -1.0, &self.rises, &self.means[1]);
        self.add_linear_parts(domain);
        self.set_mass_form(domain);
        multiply(&mut self.block, &self.form, &self.coordinates);
        inner_products(&mut out.mass, &self.coordinates, &self.block);
        self.gauges.clear();
        self.gauges.extend((0..problem.count()).map(|function| {
            let (charge, size) = (norm(self.rises.col(function)), norm(self.coordinates.col(function)));
            Gauge { charge: charge + CHARGE_OF_MODES * size, size, levers: [charge, 0.0], closure: 0.0 }
        }));
        self.primitives.rebuild(domain, self.means.each_ref(), &mut self.gauges);
        self.primitives.add_to(&mut out.mass);
        out.mass.scale(0.5);
        out.mass.symmetrise();
        let rule_error = modelled_error(map) + ASYMMETRY * asymmetry(&out.stiffness);
        let core = map.grid.core;
        out.stiffness.symmetrise();
        let evidence = Evidence {
            gauges: &self.gauges,
            rule_error,
            rounding: f64::EPSILON * (ROUNDING + core * (core / UNBIASED_CORE).max(1.0)),
        };
        self.sensitivity = Sensitivity::new(&evidence, map, out, domain.area);
        // The few modes can err alike under two rules, so no change is reported.
        Round::new(self.sensitivity.of_matrices(), None, [&out.stiffness, &out.mass])
    }

    /// out[k, j] = ∫ polys[k] φ_j and its estimate, unless a polynomial has a degree above one.
    ///
    /// With ΔQ = q, it is ∮ U ∂Q/∂n ds + ∮ Û dQ. Both weights are quadratic in t, as the moments of the modes are.
    pub fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Option<f64> {
        if polys.iter().any(|poly| poly.degree() > 1) {
            return None;
        }
        let (domain, n, mut lever) = (problem.domain, problem.domain.sides.len(), 0.0_f64);
        self.monomials.rebuild(domain, 2);
        self.block.reset(self.coordinates.rows(), polys.len());
        for (k, poly) in polys.iter().enumerate() {
            self.potential.set_thin_anti_laplacian(poly);
            let (weights, mut squares) = (self.block.col_mut(k), [0.0; 2]);
            for (index, side) in domain.sides.iter().enumerate() {
                let slope = |t: f64| self.potential.gradient(side.start.rounded() + side.chord * t).conj() * side.chord;
                let [first, middle, last] = [0.0, 0.5, 1.0].map(slope);
                // dQ/dt and the flux, in multiples of (1 − t)², t (1 − t) and t².
                let slopes = [first, 4.0 * middle - first - last, last];
                let (along, outward) = (slopes.map(|slope| slope.re), slopes.map(|slope| slope.im));
                for (corner, moments) in [index, side.next].into_iter().zip(MOMENTS_OF_ENDS) {
                    weights[corner] += dot(along, moments);
                    weights[2 * n - 3 + corner] += dot(outward, moments);
                }
                for mode in 0..n - 3 {
                    weights[n + mode] +=
                        dot(along, self.modes.moments.each_ref().map(|moments| moments[(index, mode)]));
                }
                let mean_square = |part: fn(Complex64) -> f64| {
                    (part(first).powi(2) + 4.0 * part(middle).powi(2) + part(last).powi(2)) / 6.0
                };
                squares = [squares[0] + mean_square(|z| z.re), squares[1] + mean_square(|z| z.im)];
            }
            let size = self.monomials.of_product(poly, poly).max(f64::MIN_POSITIVE).sqrt();
            lever = lever.max((squares[0].sqrt() + squares[1].sqrt()) / size);
        }
        inner_products(out, &self.block, &self.coordinates);
        let estimate = self.sensitivity.of_moments(lever);
        Some(estimate.rule + estimate.floor)
    }

    fn sample_traces(&mut self, problem: &Problem<'_>) -> Result<()> {
        let FunctionSet { domain, traces, .. } = problem.functions;
        let n = domain.sides.len();
        self.values.reset(n, traces.count());
        for (corner, side) in domain.sides.iter().enumerate() {
            for (member, &function) in traces.support(side.edge).iter().enumerate() {
                traces.sample(
                    domain,
                    corner,
                    member,
                    &[Param::START],
                    &mut self.values.col_mut(function)[corner..=corner],
                )?;
            }
        }
        self.rises.reset(padded(n), traces.count());
        self.gradients.clear();
        let factor = Complex64::new(0.0, -0.5 / domain.area);
        for function in 0..traces.count() {
            let (values, rises) = (self.values.col(function), self.rises.col_mut(function));
            let sides = domain.sides.iter().zip(values);
            let gradient =
                factor * sides.clone().map(|(side, value)| side.chord * (value + values[side.next])).sum::<Complex64>();
            for (rise, (side, value)) in rises.iter_mut().zip(sides) {
                *rise = values[side.next] - value - (gradient.conj() * side.chord).re;
            }
            self.gradients.push(gradient);
        }
        Ok(())
    }

    /// Sets `coordinates` and the means of the conjugates, for the rests.
    fn conjugate_rests(&mut self, domain: &Domain, map: &Map) {
        let (n, rows) = (domain.sides.len(), padded(domain.sides.len()));
        let size = padded(3 * n - 3);
        self.responses.reset(rows, size);
        self.averaging.reset(rows, size);
        let (responses, averaging) = (self.responses.as_mut_slice(), self.averaging.as_mut_slice());
        for (r, potentials) in map.grid.potentials.as_slice().chunks_exact(rows).enumerate() {
            for (side, potential) in potentials[..n].iter().enumerate() {
                let corner = if side + r < n { side + r } else { side + r - n };
                responses[corner * rows + side] = FRAC_1_PI * potential;
            }
        }
        for (index, side) in domain.sides.iter().enumerate() {
            (averaging[index * rows + index], averaging[side.next * rows + index]) = (0.5, 0.5);
        }
        for mode in 0..n - 3 {
            let (slopes, [early, middle, late]) =
                (map.jacobian.col(mode + 1), self.modes.moments.each_ref().map(|m| m.col(mode)));
            for side in 0..n {
                responses[(n + mode) * rows + side] = -FRAC_1_PI * slopes[side];
                averaging[(n + mode) * rows + side] = early[side] + 2.0 * middle[side] + late[side];
            }
        }
        inner_products(&mut self.coordinates, &self.responses, &self.rises);
        multiply(&mut self.means[1], &self.averaging, &self.coordinates);
    }

    /// Completes `coordinates` and `means`. The constant in a conjugate is free, and a large one would cost digits.
    fn add_linear_parts(&mut self, domain: &Domain) {
        let (n, [of_traces, of_conjugates]) = (domain.sides.len(), &mut self.means);
        let perimeter: f64 = domain.sides.iter().map(|side| side.length).sum();
        of_traces.reshape(padded(n), self.gradients.len());
        for (function, gradient) in self.gradients.iter().enumerate() {
            let (values, coordinates) = (self.values.col(function), self.coordinates.col_mut(function));
            let (of_trace, of_conjugate) = (of_traces.col_mut(function), of_conjugates.col_mut(function));
            let mut sum = 0.0;
            for (index, side) in domain.sides.iter().enumerate() {
                let known = (gradient.conj() * side.start.rounded()).im;
                coordinates[index] += known;
                of_conjugate[index] += known + 0.5 * (gradient.conj() * side.chord).im;
                of_trace[index] = 0.5 * (values[index] + values[side.next]);
                sum += side.length * of_conjugate[index];
            }
            coordinates[..n].iter_mut().chain(&mut of_conjugate[..n]).for_each(|value| *value -= sum / perimeter);
            coordinates[2 * n - 3..][..n].copy_from_slice(values);
        }
    }

    /// Twice the mass, but for the terms of [`Primitives`], as a form in the coordinates. Its symmetric part counts.
    fn set_mass_form(&mut self, domain: &Domain) {
        let (n, size) = (domain.sides.len(), self.coordinates.rows());
        self.form.reset(size, size);
        let (form, first_value) = (self.form.as_mut_slice(), 2 * n - 3);
        for (index, side) in domain.sides.iter().enumerate() {
            let (start, square) = (side.start.rounded().im, side.chord.norm_sqr());
            let (y, Complex64 { re: along, im: across }) = ([start, start + side.chord.im], side.chord);
            // For 1 − t and for t, in multiples of (1 − t)², t (1 − t) and t²: y times it, and its centred primitive.
            let heights = [[y[0], y[1], 0.0], [0.0, y[0], y[1]]];
            let primitives = [[-0.25, 0.5, 0.25], [-0.25, -0.5, 0.25]];
            let corners = [index, side.next];
            for ((corner, height), primitive) in corners.into_iter().zip(heights).zip(primitives) {
                let weight: [f64; 3] = std::array::from_fn(|k| 2.0 * across * height[k] + square * primitive[k]);
                let (conjugate, value) = (corner * size, (first_value + corner) * size);
                for (other, moments) in corners.into_iter().zip(MOMENTS_OF_ENDS) {
                    form[conjugate + other] += along * dot(height, moments);
                    form[value + first_value + other] -= along * dot(height, moments);
                    form[value + other] += dot(weight, moments);
                }
                for mode in 0..n - 3 {
                    let moments = self.modes.moments.each_ref().map(|moments| moments[(index, mode)]);
                    form[conjugate + n + mode] += 2.0 * along * dot(height, moments);
                    form[value + n + mode] += dot(weight, moments);
                }
            }
        }
        for mode in 0..n - 3 {
            form[(n + mode) * size + n..][..n - 3].copy_from_slice(self.modes.products.col(mode));
        }
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The filter's error has one sign along a long core, and on a symmetric cell those of all sides add up unseen.
fn modelled_error(map: &Map) -> f64 {
    let bias = map.prevertices.count.min(MOST_BIASED_SIDES).pow(2) as f64 * (map.grid.core - UNBIASED_CORE).max(0.0)
        / BIAS_DIVISOR;
    MODEL * (1.0 + bias) * (-map.log_accuracy).exp()
}

/// The charges are all of about one, so this measures the error of the rule.
fn asymmetry(stiffness: &Matrix) -> f64 {
    let pairs = (0..stiffness.cols()).flat_map(|j| (0..j).map(move |i| (i, j)));
    pairs.map(|(i, j)| (stiffness[(i, j)] - stiffness[(j, i)]).abs()).fold(0.0, f64::max)
}
