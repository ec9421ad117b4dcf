//! The fit and the integrals of a cell with many holes, as sums over its loops.
//!
//! On a hole that is apart from the others, all the functions of the problem are sums of a few columns: the fits to its
//! own traces, and Taylor terms with their responses. So no matrix has a row for each node and a column for each function.

use std::ops::Range;

use super::{
    field::views,
    iteration::Scattering,
    part::Part,
    sampler::Sampler,
    scatterer::Scatterer,
    tuning::{FUNCTIONS_PER_TERM, NUMBERS_PER_COLUMN},
};
use crate::{
    green::{CauchyData, Factors, Products, Sums},
    methods::{
        Problem,
        expansion::{
            certification::resolution::dual_digits,
            fit::{BATCH, Fit, Fitter, MATRICES_PER_BATCH, MATRICES_PER_ROUND, Sizes},
            functions::Family,
            gauge::{Errors, Gauge},
            precision::Precision,
            system::{Dense, take_logarithms, zeros},
            tuning::CHOLESKY_RIDGE,
        },
    },
    numerics::linalg::{Factorisation, LeastSquares, Matrix, View, norm},
    runtime::error::Result,
    space::Matrices,
};

/// The columns that the constant of a primitive adds to an anti-Laplacian.
const CONSTANTS: usize = 2;

#[derive(Default)]
pub(crate) struct Loopwise {
    scattering: Scattering,
    /// One for each loop. Spare ones at the end keep their memory.
    parts: Vec<Part>,
    sampler: Sampler,
    /// The harmonic polynomials up to the degree of the anti-Laplacians: at all the nodes, and fitted on the outer loop.
    polynomials: CauchyData,
    polynomial_fit: Dense,
    /// Their fit at all the nodes.
    whole_polynomial_fit: LeastSquares,
    /// The fits to the traces of the anti-Laplacians: by harmonic polynomials, and of the rest by all the functions.
    dual_coefficients: [Matrix; 2],
    /// On one loop.
    potential: Sums<2>,
    residuals: Sums<1>,
    products: Products,
    scratch: Matrix,
}

/// The values and the fluxes on one loop.
fn on_loop<'a>(data: &'a CauchyData, own: &Scatterer) -> [View<'a>; 2] {
    [&data.value, &data.flux].map(|part| part.view().get(own.rows.clone(), ..))
}

/// Writes functions at the padded nodes of their loop.
fn expand(functions: Factors<'_>, own: &Scatterer, out: &mut Matrix) {
    out.reset(own.nodes.rows(), functions.count());
    functions.add_to(1.0, out.view_mut());
    own.nodes.pad_columns(out);
}

impl Loopwise {
    fn fit_traces(&mut self, fit: &mut Fit, count: usize, keep: bool) {
        self.parts[0].set_traces(count, &mut self.residuals);
        self.polynomial_fit.solve(&self.residuals.columns[0], &mut fit.polynomial_parts);
        if keep {
            self.parts.iter_mut().for_each(|part| part.is_factored &= part.coefficients.is_factored());
            return;
        }
        // The polynomial parts stay out of the iteration, so that polynomials are exact wherever it ends.
        for (part, own) in self.parts.iter_mut().zip(self.scattering.layout.loops()) {
            let mut data = std::mem::take(&mut part.data);
            part.set_traces(count, &mut data);
            data.add(-1.0, [Factors::new(on_loop(&self.polynomials, own)[0], fit.polynomial_parts.view())]);
            part.data = data;
        }
        self.scattering.solve(&|index| self.parts[index].data.part(0), &mut fit.coefficients);
        let parts = self.parts[..self.scattering.layout.count].iter_mut();
        parts.enumerate().for_each(|(index, part)| part.set_coefficients(&self.scattering, index));
        Factors::plain(fit.polynomial_parts.view()).add_to(1.0, fit.coefficients.view_mut());

        // The constant in Im f is free, and large ones would cost digits in the anti-Laplacians.
        let samples = &self.scattering.layout.scatterers[0].own.samples.values;
        for col in 0..samples.cols() {
            let mean = samples.col(col).iter().sum::<f64>() / samples.rows() as f64;
            let (partner, share) = if col % 2 == 0 { (col + 1, -mean) } else { (col - 1, mean) };
            for function in 0..count {
                fit.coefficients[(1, function)] += share * fit.coefficients[(partner, function)];
            }
        }
    }

    /// Gives the parts the functions and their anti-Laplacians.
    fn sample_functions(&mut self, problem: &Problem<'_>, fit: &mut Fit) {
        let Self { scattering, sampler, potential, .. } = self;
        let domain = problem.domain;
        sampler.start(domain, fit, scattering);
        for (index, part) in self.parts[..domain.loops.len()].iter_mut().enumerate() {
            sampler.sample((domain, fit), scattering, (index, part), potential);
            let own = &scattering.layout.scatterers[index];
            potential.add_to_members(on_loop(&fit.forms.particular[1], own), problem.traces.count()..problem.count());
            part.potential.copy_from(potential, CONSTANTS + self.polynomials.value.cols());
        }
        sampler.finish(fit);
        for (hole, (part, own)) in self.parts[1..].iter_mut().zip(&scattering.layout.loops()[1..]).enumerate() {
            part.potential.add(1.0, sampler.potentials.constants(domain, hole, &own.nodes));
        }
    }

    /// Any harmonic polynomial may be taken from Φ. The less is left, the less cancels.
    fn reduce_potentials(&mut self, count: usize, keep: bool) {
        let (loops, [amounts, _]) = (self.scattering.layout.loops(), &mut self.dual_coefficients);
        if !keep {
            amounts.reset(self.polynomials.value.cols(), count);
            for (part, own) in self.parts.iter().zip(loops) {
                let polynomials = Factors::plain(on_loop(&self.polynomials, own)[0]);
                self.products.add(amounts.view_mut(), &[(1.0, polynomials, part.potential.part(0))]);
            }
            self.whole_polynomial_fit.solve_normal(amounts);
        }
        for (part, own) in self.parts.iter_mut().zip(loops) {
            part.potential.add(-1.0, on_loop(&self.polynomials, own).map(|part| Factors::new(part, amounts.view())));
        }
    }

    /// ∫ u_h V_h. Then it measures the sizes, and leaves of each Φ what its dual solution needs.
    fn set_masses(&mut self, fit: &mut Fit, count: usize, out: &mut Matrix) {
        let (negligible, squares) = (10_f64.powf(-2.0 * dual_digits(self.scattering.target)), &mut self.scratch);
        out.reset(count, count);
        squares.reset(count, 4);
        for (part, own) in self.parts.iter_mut().zip(self.scattering.layout.loops()) {
            self.products.add_green(out, part.potential.parts(), part.harmonic.parts());
            (0..part.members.len()).for_each(|k| squares[(part.members[k], 0)] += norm(part.traces.col(k)).powi(2));
            squares.col_mut(3).fill(0.0);
            for (kind, functions) in (1..).zip([part.harmonic.part(1), part.potential.part(0), part.potential.part(1)])
            {
                self.products.add_squares(functions, own.rows.len(), squares.col_mut(kind));
            }
            squares.col_mut(3).iter_mut().for_each(|limit| *limit *= negligible);
            part.potential.prune(squares.col(3));
        }
        fit.sizes.clear();
        fit.sizes.extend((0..count).map(|j| {
            let [value, flux, potential] = [0, 1, 2].map(|kind| squares[(j, kind)].sqrt());
            Sizes {
                value,
                flux,
                potential,
                noise_and_penalty: self.scattering.noise_and_penalty(fit.coefficients.col(j)),
            }
        }));
    }

    /// ∮ γ_u ∂V_h/∂n + ∮ r_v ∂U_h/∂n. Measures the residuals.
    fn set_energies(&mut self, fit: &mut Fit, count: usize, out: &mut Matrix) {
        out.reset(count, count);
        fit.gauge.start(count, &mut fit.errors);
        for (part, own) in self.parts.iter().zip(self.scattering.layout.loops()) {
            let flux = part.harmonic.part(1);
            self.scratch.reset(part.members.len(), count);
            self.products.add(self.scratch.view_mut(), &[(1.0, Factors::plain(part.traces.view()), flux)]);
            for j in 0..count {
                part.members.iter().zip(self.scratch.col(j)).for_each(|(&i, energy)| out[(i, j)] += energy);
            }
            part.set_residuals(&mut self.residuals);
            self.products.add(out.view_mut(), &[(1.0, flux, self.residuals.part(0))]);
            expand(self.residuals.part(0), own, &mut self.scratch);
            fit.gauge.add(own.rows.clone(), &self.scratch, &mut fit.errors);
        }
    }

    /// As [`CauchyData::add_green`] with the U_h.
    fn add_green(parts: &[Part], loops: &[Scatterer], data: &CauchyData, products: &mut Products, out: &mut Matrix) {
        for (part, own) in parts.iter().zip(loops) {
            products.add_green(out, on_loop(data, own).map(Factors::plain), part.harmonic.parts());
        }
    }

    /// Takes their fits from the parts' anti-Laplacians, which leaves dual solutions. Adds `factor` times the products of
    /// their fluxes with the residuals to `out`, and measures their traces.
    fn correct(&mut self, fits: &Matrix, factor: f64, out: &mut Matrix, (gauge, errors): (&mut Gauge, &mut Errors)) {
        let Self { scattering, potential: dual, .. } = self;
        scattering.field.send_all(&scattering.layout, fits, dual_digits(scattering.target));
        gauge.start(fits.cols(), errors);
        for (index, part) in self.parts[..scattering.layout.count].iter().enumerate() {
            dual.copy_from(&part.potential, 0);
            scattering.field.subtract_all(&scattering.layout, index, fits, dual);
            part.set_residuals(&mut self.residuals);
            self.products.add(out.view_mut(), &[(factor, dual.part(1), self.residuals.part(0))]);
            let own = &scattering.layout.scatterers[index];
            expand(dual.part(0), own, &mut self.scratch);
            gauge.add(own.rows.clone(), &self.scratch, errors);
        }
    }
}

impl Fitter for Loopwise {
    fn sample(&mut self, problem: &Problem<'_>, fit: &mut Fit, precision: Precision) -> Result<bool> {
        let (domain, count) = (problem.domain, problem.count());
        let Some(mut numbers) = self.scattering.lay_out(problem, &fit.functions, &fit.nodes, precision) else {
            return Ok(false);
        };
        self.parts.resize_with(self.parts.len().max(domain.loops.len()), Part::default);
        let loops = self.scattering.layout.loops();
        for (index, (part, own)) in self.parts.iter_mut().zip(loops).enumerate() {
            part.set_members(problem, index);
            let is_few = |terms: usize| count >= FUNCTIONS_PER_TERM * terms && count >= 2 * part.members.len();
            part.is_factored = own.apart_terms.is_some_and(is_few);
            numbers += match own.apart_terms.filter(|_| part.is_factored) {
                Some(terms) => NUMBERS_PER_COLUMN * (own.columns.len() + terms) * (own.nodes.rows() + count),
                None => MATRICES_PER_ROUND * own.nodes.rows() * count,
            };
        }
        let most_rows = loops.iter().map(|own| own.nodes.rows()).fold(0, usize::max);
        numbers += most_rows * MATRICES_PER_BATCH * (count + loops.len()) + 6 * fit.functions.count * count;
        numbers += 4 * fit.nodes.rows() * (count - problem.traces.count() + 2 * problem.degree + 6);
        numbers += if count <= BATCH { fit.combined_numbers(problem) } else { 0 };
        fit.workspace.ensure(size_of::<f64>() * numbers)?;

        self.scattering.layout.sample(domain, &fit.functions);
        fit.forms.sample_particular(&fit.nodes);
        for (index, own) in self.scattering.layout.loops().iter().enumerate() {
            self.parts[index].sample_traces(problem, fit, index, own)?;
        }
        let (polynomials, samples) = ([Family::Polynomials(problem.degree + 2)], &mut self.polynomial_fit.samples);
        fit.functions.sample(domain, &polynomials, &fit.nodes, samples);
        self.polynomials.value.copy_from(&samples.values);
        samples.set_fluxes(&mut self.polynomials.flux);
        fit.functions.sample(domain, &polynomials, &self.scattering.layout.scatterers[0].nodes, samples);
        let all = (&self.polynomials.value).into();
        Ok(self.polynomial_fit.factorise(usize::MAX, CHOLESKY_RIDGE)
            && self.whole_polynomial_fit.factorise(Factorisation::Cholesky, all, 0, CHOLESKY_RIDGE))
    }

    fn factorise(&mut self, free: usize, ridge: f64) -> bool {
        self.scattering.factorise(free, ridge)
    }

    fn solve(&mut self, problem: &Problem<'_>, fit: &mut Fit, keep: bool, [raw, out]: [&mut Matrices; 2]) {
        let count = problem.count();
        fit.harmonics.f[0].reshape(0, 0);
        // Polynomials stay exact only if their traces' functions are all treated alike.
        self.scattering.field.is_linear = true;
        self.fit_traces(fit, count, keep);
        self.sample_functions(problem, fit);
        self.reduce_potentials(count, keep);
        self.set_masses(fit, count, &mut raw.mass);
        self.set_energies(fit, count, &mut raw.stiffness);
        let (parts, loops) = (&self.parts, self.scattering.layout.loops());
        self.scratch.reset(count - problem.traces.count(), count);
        Self::add_green(parts, loops, &fit.forms.particular[1], &mut self.products, &mut self.scratch);
        fit.forms.complete_mass(&self.scratch, &mut raw.mass);
        fit.defects.reset(self.polynomials.value.cols(), count);
        Self::add_green(parts, loops, &self.polynomials, &mut self.products, &mut fit.defects);
        fit.defects.scale(-1.0);

        self.scattering.field.is_linear = false;
        let mut by_all = std::mem::take(&mut self.dual_coefficients[1]);
        if !keep {
            self.scattering.solve(&|index| self.parts[index].potential.part(0), &mut by_all);
        }
        out.copy_from(raw);
        self.correct(&by_all, 2.0, &mut out.mass, (&mut fit.gauge, &mut fit.dual_errors));
        self.dual_coefficients[1] = by_all;
        fit.finish(problem, out);
    }

    fn add_moments(&mut self, fit: &mut Fit, potentials: &mut CauchyData, out: &mut Matrix) {
        let loops = self.scattering.layout.loops();
        Self::add_green(&self.parts, loops, potentials, &mut self.products, out);
        for (part, own) in self.parts.iter_mut().zip(loops) {
            part.potential.reset(own.nodes.rows(), out.rows(), false);
            part.potential.add(1.0, on_loop(potentials, own).map(Factors::plain));
        }
        let fits = &mut potentials.value;
        self.scattering.field.is_linear = false;
        self.scattering.solve(&|index| self.parts[index].potential.part(0), fits);
        self.correct(fits, 1.0, out, (&mut fit.gauge, &mut fit.moment_errors));
    }

    fn combine(&mut self, problem: &Problem<'_>, fit: &mut Fit) {
        fit.forms.sample_holes(problem.domain, &fit.nodes);
        let Scattering { layout, field, .. } = &mut self.scattering;
        field.is_linear = true;
        self.scratch.copy_from(&fit.coefficients);
        take_logarithms(&fit.functions, &mut self.scratch, &mut fit.harmonics.logarithms);
        field.send_all(layout, &self.scratch, layout.digits);
        let mut all = views(zeros(fit.nodes.rows(), problem.count(), &mut fit.harmonics));
        for (index, Scatterer { rows, .. }) in layout.loops().iter().enumerate() {
            let out = all.each_mut().map(|part| Some(part.as_mut()?.as_mut().get_mut(rows.clone(), ..)));
            field.add_all(layout, index, 1.0, &self.scratch, out);
        }
        fit.harmonics.f.iter_mut().for_each(|values| fit.nodes.pad_columns(values));
    }

    fn visit_residuals(&mut self, _: &Fit, visit: &mut dyn FnMut(Range<usize>, &Matrix)) {
        for (part, own) in self.parts.iter().zip(self.scattering.layout.loops()) {
            part.set_residuals(&mut self.residuals);
            expand(self.residuals.part(0), own, &mut self.scratch);
            visit(own.rows.clone(), &self.scratch);
        }
    }

    fn largest_trace(&self, _: &Fit, function: usize) -> f64 {
        self.parts[..self.scattering.layout.count].iter().map(|part| part.largest_trace(function)).fold(0.0, f64::max)
    }
}
