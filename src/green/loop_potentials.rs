//! Harmonic functions and their anti-Laplacians on a boundary with many holes, one loop at a time.
//!
//! U = Re f + Σ_k a_k ln|w_k| with f = F′ + Σ_k ρ_k/w_k has the anti-Laplacian (y − y₀) Im F/2, plus those of the holes'
//! functions. The loops meet only in the constants of F, which come last.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{
    Harmonics, Holes, Nodes, Potentials, RunningIntegral,
    hole_series::Kind,
    primitive::{analytic_potential, residue},
    sums::{Factors, Sums},
    times_steps,
};
use crate::{
    geometry::Domain,
    numerics::linalg::{Matrix, View, add_product},
};

/// The f on one loop.
pub(crate) struct LoopField<'a> {
    /// Its place among the domain's loops.
    pub index: usize,
    pub nodes: &'a Nodes,
    pub running: &'a dyn RunningIntegral,
    /// A column for each function, unless there is a `series`. They are spoilt.
    pub columns: &'a mut Harmonics,
    pub series: Option<Series<'a>>,
}

/// On a hole that is apart from the other loops, each f is a sum of the columns and of Taylor terms in s = w/`radius`.
#[derive(Clone, Copy)]
pub(crate) struct Series<'a> {
    pub amounts: View<'a>,
    /// Two rows for each term: the amounts of its real and imaginary parts in Re f.
    pub taylor: View<'a>,
    pub radius: f64,
}

#[derive(Default)]
pub(crate) struct LoopPotentials {
    /// The y₀ of each function.
    heights: Vec<f64>,
    digits: f64,
    /// For each [`Kind`], the amounts of the holes' functions in U; and those of the poles in Im f.
    amounts: [Matrix; 3],
    conjugate_poles: Matrix,
    /// What Im F lacks on each hole.
    constants: Matrix,
    holes: Holes,
    primitive: [Matrix; 2],
    samples: [Matrix; 2],
    terms: [Matrix; 2],
}

impl LoopPotentials {
    /// Takes the origin of each function's anti-Laplacian, and the digits of the sums over far holes.
    pub fn start(&mut self, domain: &Domain, origins: &[Complex64], digits: f64) {
        let (holes, count) = (domain.hole_points.len(), origins.len());
        self.heights.clear();
        self.heights.extend(origins.iter().map(|origin| origin.im));
        self.digits = digits;
        Kind::ALL.into_iter().for_each(|kind| self.amounts[kind as usize].reshape(kind.width() * holes, count));
        self.conjugate_poles.reshape(2 * holes, count);
        self.constants.reset(holes, count);
    }

    /// Sets one a_k and one ρ_k. All are needed before the first loop.
    pub fn set_hole(&mut self, hole: usize, function: usize, logarithm: f64, Complex64 { re, im }: Complex64) {
        let [logarithms, poles, potentials] = &mut self.amounts;
        logarithms[(hole, function)] = logarithm;
        poles.col_mut(function)[2 * hole..][..2].copy_from_slice(&[re, -im]);
        potentials.col_mut(function)[3 * hole..][..3].copy_from_slice(&[logarithm, re, im]);
        self.conjugate_poles.col_mut(function)[2 * hole..][..2].copy_from_slice(&[im, re]);
    }

    /// Writes the values and the fluxes on one loop: of the U, and of the anti-Laplacians but for their constants.
    pub fn sample(&mut self, domain: &Domain, mut field: LoopField<'_>, [harmonic, potential]: [&mut Sums<2>; 2]) {
        let (nodes, count) = (field.nodes, self.heights.len());
        match (field.index.checked_sub(1), field.series) {
            (None, _) => self.holes.rebuild(domain, nodes),
            (Some(hole), None) => self.holes.rebuild_about(domain, nodes, hole, self.digits),
            // Each of the two integrations adds a term.
            (Some(hole), Some(Series { taylor, radius, .. })) => {
                self.holes.rebuild_apart(domain, nodes, hole, (radius, taylor.nrows() / 2 + 2), self.digits);
            }
        }
        let amounts = field.series.map(|series| series.amounts);
        harmonic.reset(nodes.rows(), count, amounts.is_some());
        potential.reset(nodes.rows(), count, amounts.is_some());
        let Harmonics { f, df, .. } = &*field.columns;
        harmonic.add(1.0, [&f[0], &df[1]].map(|part| Factors { columns: part.view(), amounts }));
        if let Some(series) = field.series {
            self.terms[0].reset(2 * self.holes.series.terms, count);
            Factors::plain(series.taylor).add_to(1.0, self.terms[0].view_mut());
        }
        self.add_holes(Kind::Logarithms, &field, harmonic);

        self.take_out_poles(&mut field);
        self.integrate(&field);
        match field.series {
            None => self.set_potentials(&field, |function| self.heights[function], &mut potential.columns),
            Some(series) => self.add_factored_potentials(domain, &field, series, potential),
        }
        self.add_holes(Kind::Potentials, &field, potential);
    }

    /// Adds the holes' functions. The field's own series, which is in the first `terms`, joins theirs.
    fn add_holes(&mut self, kind: Kind, field: &LoopField<'_>, out: &mut Sums<2>) {
        let (amounts, [terms, _]) = (&self.amounts[kind as usize], &mut self.terms);
        self.holes.visit_near(kind, field.nodes, amounts, &mut self.samples, |parts| out.add(1.0, parts));
        if let Some((samples, translation)) = self.holes.series.factors(kind) {
            if field.series.is_none() {
                terms.reset(translation.nrows(), amounts.cols());
            }
            add_product(terms.view_mut(), 1.0, translation, amounts.view());
            out.add(1.0, samples.map(|samples| Factors::new(samples, terms.view())));
        }
    }

    /// Leaves F′ in the columns. Beside a series they have no pole but that of their own hole.
    fn take_out_poles(&mut self, field: &mut LoopField<'_>) {
        let (nodes, Harmonics { f, df, .. }) = (field.nodes, &mut *field.columns);
        let mut amounts = [&self.amounts[Kind::Poles as usize], &self.conjugate_poles];
        if field.series.is_some() {
            let [of_real, of_imaginary] = &mut self.terms;
            of_real.reshape(amounts[0].rows(), f[0].cols());
            of_imaginary.reshape(amounts[0].rows(), f[0].cols());
            for col in 0..f[0].cols() {
                let Complex64 { re, im } = residue(nodes, 0..nodes.count(), [f[0].col(col), f[1].col(col)]);
                of_real.col_mut(col)[2 * (field.index - 1)..][..2].copy_from_slice(&[re, -im]);
                of_imaginary.col_mut(col)[2 * (field.index - 1)..][..2].copy_from_slice(&[im, re]);
            }
            amounts = [of_real, of_imaginary];
        }
        for ((f, df), amounts) in f.iter_mut().zip(df).zip(amounts) {
            let subtract = |[value, step]: [Factors<'_>; 2]| {
                value.add_to(-1.0, f.view_mut());
                step.add_to(-1.0, df.view_mut());
            };
            match field.series {
                Some(_) => self.holes.visit_near(Kind::Poles, nodes, amounts, &mut self.samples, subtract),
                None => self.holes.visit(Kind::Poles, nodes, amounts, &mut self.samples, subtract),
            }
        }
    }

    /// Finds the F of the columns, and their share in the constants: see `Primitive::integrate`. Taylor terms have none.
    fn integrate(&mut self, field: &LoopField<'_>) {
        let (nodes, Harmonics { f, df, .. }) = (field.nodes, &*field.columns);
        let cols = f[0].cols();
        self.primitive.iter_mut().chain(&mut self.samples).for_each(|part| part.reshape(nodes.rows(), cols));
        for col in 0..cols {
            let [f, df] = [f, df].map(|parts| parts.each_ref().map(|part| part.col(col)));
            field.running.primitive(nodes, f, df, self.primitive.each_mut().map(|part| part.col_mut(col)));
            let primitive = self.primitive.each_ref().map(|part| part.col(col));
            times_steps(nodes, primitive, self.samples.each_mut().map(|part| part.col_mut(col)));
        }
        let [sums, scratch] = &mut self.terms;
        for (part, sign) in [-1.0, 1.0].into_iter().enumerate() {
            self.holes.sum_against_poles(&self.samples[part], sums, scratch);
            scratch.reshape(self.constants.rows(), cols);
            let own = sums.as_slice().iter().skip(part).step_by(2);
            scratch.as_mut_slice().iter_mut().zip(own).for_each(|(out, sum)| *out = *sum);
            let shares = Factors { columns: scratch.view(), amounts: field.series.map(|series| series.amounts) };
            shares.add_to(sign / TAU, self.constants.view_mut());
        }
    }

    /// (y − y₀) Im F/2 for each column.
    fn set_potentials(&self, field: &LoopField<'_>, height: impl Fn(usize) -> f64, out: &mut [Matrix; 2]) {
        for col in 0..self.primitive[0].cols() {
            let [primitive, slope] =
                [&self.primitive, &field.columns.f].map(|parts| parts.each_ref().map(|part| part.col(col)));
            let (origin, out) = (Complex64::new(0.0, height(col)), out.each_mut().map(|part| part.col_mut(col)));
            analytic_potential(Potentials::Thin, origin, field.nodes, primitive, slope, out);
        }
    }

    /// With y − y₀ = (y − y_hole) + rise, each column gives two. The series is left in the first `terms`.
    fn add_factored_potentials(
        &mut self,
        domain: &Domain,
        field: &LoopField<'_>,
        Series { amounts, taylor, radius }: Series<'_>,
        out: &mut Sums<2>,
    ) {
        let (nodes, count) = (field.nodes, self.heights.len());
        let height = domain.position(domain.hole_points[field.index - 1]).im;
        let mut samples = std::mem::take(&mut self.samples);
        self.set_potentials(field, |_| height, &mut samples);
        out.add(1.0, samples.each_ref().map(|part| Factors::new(part.view(), amounts)));

        // The flux of Im F is −Re(F′ dz).
        let [terms, scratch] = &mut self.terms;
        for col in 0..amounts.nrows() {
            let slope = field.columns.f.each_ref().map(|part| part.col(col));
            times_steps(nodes, slope, samples.each_mut().map(|part| part.col_mut(col)));
        }
        samples[0].scale(-1.0);
        scratch.reshape(amounts.nrows(), count);
        scratch.view_mut().copy_from(amounts);
        for (function, own) in self.heights.iter().enumerate() {
            scratch.col_mut(function).iter_mut().for_each(|amount| *amount *= height - own);
        }
        out.add(0.5, [&self.primitive[1], &samples[0]].map(|part| Factors::new(part.view(), scratch.view())));
        self.samples = samples;

        let Some((_, poles)) = self.holes.series.factors(Kind::Poles) else { return };
        scratch.reset(poles.nrows() - 4, count);
        Factors::plain(taylor).add_to(1.0, scratch.view_mut());
        let far_poles = self.amounts[Kind::Poles as usize].view();
        add_product(scratch.view_mut(), -1.0, poles.subrows(0, poles.nrows() - 4), far_poles);
        terms.reset(2 * poles.nrows(), count);
        for (function, own) in self.heights.iter().enumerate() {
            let (plain, mixed) = terms.col_mut(function).split_at_mut(poles.nrows());
            // For S = γ sᵖ, Im s Im S is Re((s̄ − s) S)/2, and Im S is Re(−iS).
            for (p, slope) in (1..).zip(scratch.col(function).chunks_exact(2)) {
                let [re, im] = [slope[0], slope[1]].map(|amount| amount * radius / p as f64);
                for (part, (amount, turned)) in [(re, -im), (im, re)].into_iter().enumerate() {
                    mixed[2 * p + part] = 0.25 * radius * amount;
                    plain[2 * p + 2 + part] -= 0.25 * radius * amount;
                    plain[2 * p + part] += 0.5 * (height - own) * turned;
                }
            }
        }
    }

    /// What the anti-Laplacians lack on a hole, once all the loops have been sampled: (y − y₀) Im c/2.
    pub fn constants(&mut self, domain: &Domain, hole: usize, nodes: &Nodes) -> [Factors<'_>; 2] {
        let (height, [amounts, _]) = (domain.position(domain.hole_points[hole]).im, &mut self.terms);
        self.samples.iter_mut().for_each(|part| part.reset(nodes.rows(), 2));
        let [values, fluxes] = &mut self.samples;
        for node in 0..nodes.rows() {
            (values[(node, 0)], values[(node, 1)], fluxes[(node, 0)]) = (nodes.y[node] - height, 1.0, -nodes.dx[node]);
        }
        amounts.reshape(2, self.heights.len());
        for (function, own) in self.heights.iter().enumerate() {
            let half = 0.5 * self.constants[(hole, function)];
            amounts.col_mut(function).copy_from_slice(&[half, half * (height - own)]);
        }
        self.samples.each_ref().map(|part| Factors::new(part.view(), amounts.view()))
    }
}
