//! Stiffness, mass and moments from the traces and their conjugates along straight sides.

mod conjugates;
mod kernel;
mod series;
mod splitter;
mod strip;
mod traces;

use conjugates::Conjugates;
use series::{MAX_TERMS, point};
use strip::Strips;
use traces::SplitTraces;

use super::{
    estimate::{Evidence, Gauge},
    map::Map,
    primitives::Primitives,
};
use crate::{
    geometry::{Domain, Side},
    green::MonomialIntegrals,
    methods::Problem,
    numerics::{
        linalg::{Matrix, add_inner_products, inner_products, norm},
        poly::Poly,
    },
    runtime::{error::Result, memory::Workspace},
    space::Matrices,
};

/// Past this many values at the nodes, the fallback needs less memory.
const MAX_VALUES: usize = 1 << 25;

#[derive(Default)]
pub(super) struct General {
    /// Whether `traces` are those of the current problem.
    has_traces: bool,
    /// The rule of `conjugates`, or zero if they are not those of `traces`.
    log_accuracy: f64,
    strips: Strips,
    traces: SplitTraces,
    /// Of the rests of the traces.
    rests: Conjugates,
    /// The series of the whole conjugates Û.
    conjugates: Matrix,
    monomials: MonomialIntegrals,
    primitives: Primitives,
    gauges: Vec<Gauge>,
    /// For the last polynomials whose moments were taken, the norms of the weights that met the conjugates.
    levers: Vec<f64>,
    scratch: [Matrix; 4],
    potential: Poly,
    block: Matrix,
    series_space: Workspace,
    node_space: Workspace,
}

/// `factor` y along a side, as its mean and its slope in x = 2t − 1.
fn height(side: &Side, factor: f64) -> [f64; 2] {
    [factor * point(side, 0.5).im, factor * 0.5 * side.chord.im]
}

impl General {
    pub fn reset(&mut self) {
        (self.has_traces, self.log_accuracy) = (false, 0.0);
        self.strips.reset();
    }

    /// Prepares for the matrices, and for moments up to `degree`. Returns false if that is past the limits.
    pub fn set_problem(&mut self, problem: &Problem<'_>, degree: usize) -> Result<bool> {
        let degree = degree.max(problem.degree);
        if self.has_traces && degree + 2 <= self.traces.legendre.terms {
            return Ok(true);
        }
        self.reset();
        if degree + 2 > MAX_TERMS {
            return Ok(false);
        }
        let (rows, count) = (problem.domain.sides.len() * (degree + 2), problem.count());
        self.series_space.ensure(size_of::<f64>() * count * (12 * rows + 8 * count))?;
        self.monomials.rebuild(problem.domain, 2 * degree);
        self.has_traces = self.traces.rebuild(problem, degree + 2)?;
        Ok(self.has_traces)
    }

    pub fn log_accuracy(&self) -> f64 {
        self.log_accuracy
    }

    /// Finds the conjugates. Returns false if the rule would pass its limits.
    pub fn conjugate(&mut self, problem: &Problem<'_>, map: &Map, log_accuracy: f64) -> Result<bool> {
        if log_accuracy == self.log_accuracy {
            return Ok(true);
        }
        self.log_accuracy = 0.0;
        let SplitTraces { legendre, whole, known_conjugates, rest_slopes, .. } = &self.traces;
        if !self.strips.rebuild(&map.prevertices, log_accuracy, problem.degree + legendre.terms) {
            return Ok(false);
        }
        let values = self.strips.nodes() * (2 * problem.count() + legendre.terms) + 2 * self.strips.most_nodes().pow(2);
        if values > MAX_VALUES {
            return Ok(false);
        }
        self.node_space.ensure(size_of::<f64>() * values)?;
        self.rests.rebuild(&map.prevertices, &self.strips, legendre, rest_slopes, problem.degree);
        self.rests.centre(problem.domain, legendre.terms);
        self.conjugates.copy_from(known_conjugates);
        self.conjugates.add_scaled(1.0, &self.rests.series);
        self.gauges.clear();
        self.gauges.extend((0..problem.count()).map(|function| {
            let [charge, trace, conjugate] =
                [rest_slopes, whole, &self.conjugates].map(|series| norm(series.col(function)));
            let along = |(index, side): (usize, &Side)| {
                let values = [whole, &self.conjugates].map(|series| legendre.on_side(series, index, function));
                side.length * values.into_iter().flatten().map(|term| term * term).sum::<f64>().sqrt()
            };
            let size = trace + conjugate;
            let extent = (6.0 * problem.domain.sides.iter().enumerate().map(along).sum::<f64>() / size).min(1.0);
            Gauge { charge, size, extent, levers: [charge, 0.0], closure: 0.0 }
        }));
        self.primitives.rebuild(problem.domain, [whole, &self.conjugates], legendre.terms, &mut self.gauges);
        self.log_accuracy = log_accuracy;
        Ok(true)
    }

    pub fn evidence(&self) -> Evidence<'_> {
        let rule_error = 25.0 * (-self.log_accuracy).exp() + 0.03 * self.strips.defect;
        Evidence { gauges: &self.gauges, rule_error, closure_weight: 3.0, rounding: 4.0 * f64::EPSILON }
    }

    pub fn matrices(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Evidence<'_> {
        let SplitTraces { whole_slopes, known_conjugates, rest_slopes, .. } = &self.traces;
        // ∫ ∇U·∇V = −∮ V̂ dU, where each polynomial gives the conjugate and not the slope.
        out.stiffness.reset(problem.count(), problem.count());
        add_inner_products(&mut out.stiffness, -1.0, rest_slopes, &self.conjugates);
        add_inner_products(&mut out.stiffness, -1.0, whole_slopes, known_conjugates);
        self.harmonic_mass(problem.domain, &mut out.mass);
        if !problem.sources.is_empty() {
            self.add_bubbles(problem, out);
        }
        out.stiffness.symmetrise();
        out.mass.symmetrise();
        self.evidence()
    }

    /// By the formula of [`Primitives`].
    fn harmonic_mass(&mut self, domain: &Domain, out: &mut Matrix) {
        let SplitTraces { legendre, whole, known_conjugates, .. } = &self.traces;
        let (n, count, [first, second, weights, _]) = (domain.sides.len(), whole.cols(), &mut self.scratch);
        out.reset(count, count);
        [&mut *first, &mut *second, &mut *weights].into_iter().for_each(|series| legendre.reset(series, n, count));
        for (index, side) in domain.sides.iter().enumerate() {
            let (along, across) = (height(side, side.chord.re), height(side, 2.0 * side.chord.im));
            self.rests.add_products(&self.strips.all()[index], index, along, out);
            for function in 0..count {
                let [trace, known] = [whole, known_conjugates].map(|series| legendre.on_side(series, index, function));
                legendre.combine(trace, along, 0.0, legendre.on_side_mut(first, index, function));
                legendre.combine(known, along, 0.0, legendre.on_side_mut(second, index, function));
                legendre.combine(trace, across, side.chord.norm_sqr(), legendre.on_side_mut(weights, index, function));
            }
        }
        weights.add_scaled(1.0, second);
        add_inner_products(out, -1.0, &*first, whole);
        add_inner_products(out, 1.0, &*second, &self.rests.series);
        add_inner_products(out, 1.0, &*weights, &self.conjugates);
        self.primitives.add_to(out);
        out.scale(0.5);
    }

    /// A bubble b has ∫ ∇b·∇v = −∫ v Δb for another bubble v, and no energy with a harmonic function.
    fn add_bubbles(&mut self, problem: &Problem<'_>, out: &mut Matrices) {
        let (first, bubbles) = (problem.traces.count(), problem.sources.len());
        let (particular, mut block) = (std::mem::take(&mut self.traces.particular), std::mem::take(&mut self.block));
        self.harmonic_moments(problem.domain, &particular[..bubbles], &mut block);
        self.add_levers(first, 1);
        for (k, p) in particular[..bubbles].iter().enumerate() {
            (0..problem.count()).for_each(|j| out.mass[(first + k, j)] += 2.0 * block[(k, j)]);
            for (j, q) in particular[..=k].iter().enumerate() {
                out.mass[(first + k, first + j)] += if j < k { 2.0 } else { 1.0 } * self.monomials.of_product(p, q);
            }
        }
        self.traces.particular = particular;
        self.moments(problem, problem.sources, &mut block);
        self.add_levers(first, 0);
        for (k, j) in (0..bubbles).flat_map(|k| (0..problem.count()).map(move |j| (k, j))) {
            out.stiffness[(first + k, j)] = if j < first { 0.0 } else { block[(k, j)] };
            if j < first {
                out.stiffness[(j, first + k)] = 0.0;
            }
        }
        self.block = block;
    }

    /// Gives the functions from `first` on the levers of the last moments, in one of the two matrices.
    fn add_levers(&mut self, first: usize, kind: usize) {
        self.gauges[first..].iter_mut().zip(&self.levers).for_each(|(gauge, lever)| gauge.levers[kind] += lever);
    }

    /// The norms of the polynomials whose moments were last taken, and the largest of their levers over those.
    pub fn sizes_and_lever(&self, polys: &[Poly]) -> (Vec<f64>, f64) {
        let size = |poly| self.monomials.of_product(poly, poly).max(f64::MIN_POSITIVE).sqrt();
        let sizes: Vec<_> = polys.iter().map(size).collect();
        let lever = self.levers.iter().zip(&sizes).map(|(lever, size)| lever / size).fold(0.0, f64::max);
        (sizes, lever)
    }

    /// out[k, j] = ∫ polys[k] φ_j.
    pub fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) {
        self.harmonic_moments(problem.domain, polys, out);
        for (bubble, particular) in self.traces.particular[..problem.sources.len()].iter().enumerate() {
            let moments = out.col_mut(problem.traces.count() + bubble);
            moments
                .iter_mut()
                .zip(polys)
                .for_each(|(moment, poly)| *moment += self.monomials.of_product(poly, particular));
        }
    }

    /// ∫ U ΔQ = ∮ U ∂Q/∂n ds + ∮ Û dQ. Q is split as a trace is, so that the patch test holds with a load too.
    fn harmonic_moments(&mut self, domain: &Domain, polys: &[Poly], out: &mut Matrix) {
        let SplitTraces { legendre, whole, whole_slopes, splitter, .. } = &mut self.traces;
        let [values, slopes, fluxes, known_conjugates] = &mut self.scratch;
        for series in [&mut *values, &mut *slopes, &mut *fluxes] {
            legendre.reset(series, domain.sides.len(), polys.len());
        }
        let [mut value, mut along, mut outward] = [[0.0; MAX_TERMS]; 3];
        for (k, poly) in polys.iter().enumerate() {
            self.potential.set_thin_anti_laplacian(poly);
            for (index, side) in domain.sides.iter().enumerate() {
                for (node, &t) in legendre.rule().nodes.iter().enumerate() {
                    let slope = self.potential.gradient(point(side, t)).conj() * side.chord;
                    (value[node], along[node], outward[node]) =
                        (self.potential.eval(point(side, t)), slope.re, slope.im);
                }
                let highest = (poly.degree() + 2).min(legendre.terms - 1);
                legendre.project(&value, highest, legendre.on_side_mut(values, index, k));
                legendre.project(&along, poly.degree() + 1, legendre.on_side_mut(slopes, index, k));
                legendre.project(&outward, poly.degree() + 1, legendre.on_side_mut(fluxes, index, k));
            }
        }
        self.levers.clear();
        self.levers.extend((0..polys.len()).map(|k| norm(slopes.col(k)) + norm(fluxes.col(k))));
        splitter.split(values, slopes, known_conjugates);
        inner_products(out, &*fluxes, &*whole);
        add_inner_products(out, 1.0, &*slopes, &self.conjugates);
        add_inner_products(out, 1.0, &*known_conjugates, &*whole_slopes);
    }
}
