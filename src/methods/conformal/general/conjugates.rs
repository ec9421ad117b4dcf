//! Harmonic conjugates at the nodes, which need no solve: they are the same in the half plane as in any image of it.
//!
//! With the kernel K of [`frames`](super::frames), and ∮ K(p, q) dσ = Λ for every p,
//!
//! π û(p) = −∮ K(p, q) (u(q) − u(p)) dσ − Λ u(p),        π dû(p) = ∮ K(q, p) du(q) dσ.

use std::f64::consts::{FRAC_1_PI, PI};

use super::{correspondence::Correspondence, nodal::Nodal, potentials::Source, traces::Series};
use crate::{
    green::{Harmonics, Nodes},
    methods::conformal::segments::Segment,
    numerics::{
        cauchy::CauchySum,
        linalg::Matrix,
        simd::{ComplexLanes, Lanes, kernel},
    },
};

#[derive(Default)]
pub(super) struct Conjugates {
    source: Source,
    /// Of one segment's Legendre polynomials, at all the nodes.
    potentials: Matrix,
    /// The rule's value of ∮ K dσ, less Λ.
    excess: Vec<f64>,
}

impl Conjugates {
    /// Sets f for `count` functions.
    pub fn set_values(
        &mut self,
        rules: &mut Correspondence,
        nodal: &Nodal,
        series: &[Series],
        count: usize,
        out: &mut Harmonics,
    ) {
        let (nodes, (strips, frames, summation), [traces, conjugates]) = (rules.nodes(), rules.parts(), &mut out.f);
        nodal.sample(series, 0, count, traces);
        conjugates.reset(nodes, count);
        self.excess.clear();
        self.excess.resize(nodes, -frames.scales.iter().map(|scale| scale.ln()).sum::<f64>());
        for (source, ((own, table), series)) in strips.iter().zip(&nodal.tables).zip(series).enumerate() {
            scale_rows(table.columns[0].as_slice(), &own.measures, &mut self.source.charges);
            self.source.set_strip(own, summation);
            self.source.expand(summation);
            self.potentials.reshape(nodes, self.source.charges.cols());
            for (target, strip) in strips.iter().enumerate() {
                let view = (source != target).then(|| frames.view(source, target));
                summation.write((&self.source, own), (view, strip), strip.first, &mut self.potentials);
            }
            self.excess.iter_mut().zip(self.potentials.col(0)).for_each(|(sum, potential)| *sum += potential);
            scatter(&self.potentials, series, 0, -FRAC_1_PI, conjugates);
        }
        finish(traces, &self.excess, &nodal.lengths, conjugates);
    }

    /// Sets df.
    pub fn set_differentials(
        &mut self,
        rules: &mut Correspondence,
        nodal: &Nodal,
        series: &[Series],
        out: &mut Harmonics,
    ) {
        let (nodes, (strips, frames, summation), [rises, fluxes]) = (rules.nodes(), rules.parts(), &mut out.df);
        nodal.sample(series, 1, out.f[0].cols(), rises);
        fluxes.reset(nodes, rises.cols());
        for (source, ((own, table), series)) in strips.iter().zip(&nodal.tables).zip(series).enumerate() {
            let (steps, charges) = (&table.columns[1], &mut self.source.charges);
            self.potentials.reshape(nodes, steps.cols() - 1);
            for (target, strip) in strips.iter().enumerate() {
                summation.locate((source != target).then(|| frames.view(target, source)), &own.points);
                scale_rows(steps.columns(1..steps.cols()), &summation.factors, charges);
                let (poles, first, is_moderate) = (&summation.positions[..], strip.first, summation.is_moderate);
                let sum =
                    CauchySum { targets: &strip.points, factors: &strip.measures, poles, charges, first, is_moderate };
                if source == target {
                    sum.write_principal_values(&mut summation.lines, &mut self.potentials);
                } else {
                    sum.write(&mut self.potentials);
                }
            }
            scatter(&self.potentials, series, 1, FRAC_1_PI, fluxes);
        }
    }

    /// In the tail at a convex corner the steps are too long for the kernel, but a function is nearly linear there, and
    /// errs as that linear function does. Those errors are known from the probes x and y, which are the columns from
    /// `first` on. This takes them out, so that gradients need no longer tails than values.
    pub fn correct_tails(
        &mut self,
        rules: &Correspondence,
        segments: &[Segment],
        nodes: &Nodes,
        first: usize,
        df: &mut [Matrix; 2],
    ) {
        let is_convex = |corner: usize| f64::from(segments[corner % segments.len()].angle < PI);
        self.excess.clear();
        for (k, strip) in rules.strips().iter().enumerate() {
            let [start, end] = [k, k + 1].map(is_convex);
            self.excess.extend(strip.points.iter().map(|point| (start + end * point) / (1.0 + point)));
        }
        correct_tails(nodes, &self.excess, first, &mut self.potentials, df);
    }
}

kernel! {
    /// With E = (error of x + i error of y)/dz, the rule gives w + Re((du + iw) E) for a true dû = w.
    fn correct_tails<S>(simd, nodes: &Nodes, shares: &[f64], first: usize, scratch: &mut Matrix, df: &mut [Matrix; 2]) {
        let [rises, fluxes] = df;
        scratch.reshape(nodes.rows(), 2);
        let (of_rises, factors) = scratch.as_mut_slice().split_at_mut(nodes.rows());
        for at in Lanes::<S>::steps(nodes.rows()) {
            let found = ComplexLanes::load(simd, fluxes.col(first), fluxes.col(first + 1), at);
            let dz = ComplexLanes::load(simd, rises.col(first), rises.col(first + 1), at);
            let error = (found - ComplexLanes { re: dz.im, im: -dz.re }) * nodes.dz_at(simd, at).inverse_or_zero();
            let error = error.scale(Lanes::load(simd, shares, at));
            error.re.store(of_rises, at);
            (error.im.constant(1.0) / (-error.im + 1.0)).store(factors, at);
        }
        for j in 0..rises.cols() {
            let nodes = fluxes.col_mut(j).iter_mut().zip(rises.col(j)).zip(&*of_rises).zip(&*factors);
            nodes.for_each(|(((flux, rise), of_rise), factor)| *flux = (*flux - rise * of_rise) * factor);
        }
    }
}

kernel! {
    fn scale_rows<S>(_, columns: &[f64], factors: &[f64], out: &mut Matrix) {
        out.reshape(factors.len(), columns.len() / factors.len());
        for (out, column) in out.as_mut_slice().chunks_exact_mut(factors.len()).zip(columns.chunks_exact(factors.len())) {
            out.iter_mut().zip(column).zip(factors).for_each(|((out, entry), factor)| *out = entry * factor);
        }
    }
}

kernel! {
    /// Adds the potentials of a segment's terms from `first` on to the functions that are not zero there.
    fn scatter<S>(simd, potentials: &Matrix, series: &Series, first: usize, factor: f64, out: &mut Matrix) {
        for (col, &function) in series.functions.iter().enumerate() {
            let (out, coefficients) = (out.col_mut(function), &series.coefficients.col(col)[first..]);
            for (group, coefficients) in coefficients.chunks(4).enumerate() {
                // A short group repeats its last term, with no share.
                let (mut shares, mut columns) = ([Lanes::splat(simd, 0.0); 4], [&[][..]; 4]);
                for k in 0..4 {
                    shares[k] = Lanes::splat(simd, coefficients.get(k).map_or(0.0, |c| factor * c));
                    columns[k] = &potentials.col(4 * group + k.min(coefficients.len() - 1))[..out.len()];
                }
                for at in Lanes::<S>::steps(out.len()) {
                    let mut sum = Lanes::load(simd, out, at);
                    for k in 0..4 {
                        sum = Lanes::load(simd, columns[k], at).mul_add(shares[k], sum);
                    }
                    sum.store(out, at);
                }
            }
        }
    }
}

kernel! {
    /// Adds the terms with u(p), and takes out the mean: the constant is free, and a large one would cost digits.
    fn finish<S>(simd, traces: &Matrix, excess: &[f64], lengths: &[f64], conjugates: &mut Matrix) {
        let perimeter: f64 = lengths.iter().sum();
        for function in 0..traces.cols() {
            let (trace, conjugate, mut sum) = (traces.col(function), conjugates.col_mut(function), Lanes::splat(simd, 0.0));
            for at in Lanes::<S>::steps(lengths.len()) {
                let share = Lanes::load(simd, excess, at) * FRAC_1_PI;
                let value = Lanes::load(simd, trace, at).mul_add(share, Lanes::load(simd, conjugate, at));
                value.store(conjugate, at);
                sum = value.mul_add(Lanes::load(simd, lengths, at), sum);
            }
            let mean = sum.sum() / perimeter;
            conjugate.iter_mut().for_each(|value| *value -= mean);
        }
    }
}
