//! Harmonic conjugates at the nodes, which need no solve: they are the same in the half plane as in any image of it.
//!
//! With the kernel K of [`frames`](super::frames), and ∮ K(p, q) dσ = Λ for every p,
//!
//! π û(p) = −∮ K(p, q) (u(q) − u(p)) dσ − Λ u(p),        π dû(p) = ∮ K(q, p) du(q) dσ.

use std::f64::consts::{FRAC_1_PI, PI};

use super::{
    correspondence::Correspondence,
    nodal::Table,
    patch::{Patch, append},
    potentials::{Source, scale_rows},
    strip::Strip,
    traces::Series,
};
use crate::{
    green::Nodes,
    methods::conformal::{segments::Segment, tuning::patches::FAR_TERMS},
    numerics::{
        gauss::gauss_legendre,
        legendre::transform,
        linalg::{Matrix, add_multiply, multiply, padded_sum},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

#[derive(Default)]
pub(super) struct Conjugates {
    source: Source,
    /// Of the terms of one segment's traces, at the nodes of a patch.
    potentials: Matrix,
    /// The E of Gauss's points on a patch, where far segments are summed.
    proxies: Vec<f64>,
    /// ∮ û ds for each function.
    sums: Matrix,
    /// The terms of a patch's series at its nodes, and their differentials.
    basis: [Matrix; 2],
    arrays: [Vec<f64>; 2],
    scratch: Matrix,
}

fn table(patches: &[Patch], segment: usize) -> &Table {
    let patch = &patches[patches.partition_point(|patch| patch.segments.end <= segment)];
    &patch.nodal.tables[segment - patch.segments.start]
}

impl Conjugates {
    /// Sets f, with room for `spare` more far columns.
    pub fn set_values(&mut self, rules: &mut Correspondence, series: &[Series], patches: &mut [Patch], spare: usize) {
        let ((strips, frames, summation), count) = (rules.parts(), patches[0].columns.len());
        let whole = frames.scales.iter().map(|scale| scale.ln()).sum::<f64>();
        if self.proxies.is_empty() && patches.len() > 1 {
            self.proxies.extend(gauss_legendre(FAR_TERMS).nodes.iter().map(|t| t / (1.0 - t)));
        }
        for patch in patches.iter_mut() {
            let (nodes, columns) = (patch.nodal.nodes.rows(), patch.near.len() + patch.far_terms());
            patch
                .harmonics
                .f
                .iter_mut()
                .for_each(|part| part.reshape(nodes, columns + patch.span.map_or(0, |_| spare)));
            let mut traces = std::mem::take(&mut patch.harmonics.f[0]);
            patch.rule(series).sample(0, columns, &mut traces);
            patch.harmonics.f[0] = traces;
            patch.harmonics.f[1].reset(nodes, patch.near.len());
            // The last column is for the excess.
            patch.far.reset(patch.far_terms(), count + 1);
            patch.excess.clear();
            patch.excess.resize(nodes, -whole);
        }
        for (source, (own, series)) in strips.iter().zip(series).enumerate() {
            scale_rows(table(patches, source).columns[0].as_slice(), &own.measures, &mut self.source.charges);
            self.source.set_strip(own, summation);
            self.source.expand(summation);
            let (terms, out) = (self.source.charges.cols(), &mut self.potentials);
            for patch in patches.iter_mut() {
                if let Some(span) = patch.span.filter(|_| !patch.is_near[source]) {
                    out.reshape(FAR_TERMS, terms);
                    summation.write(
                        (&self.source, own),
                        (Some(frames.view_of_span(source, span)), &self.proxies),
                        0,
                        out,
                    );
                    patch.far.col_mut(count).iter_mut().zip(out.col(0)).for_each(|(sum, potential)| *sum += potential);
                    scatter(out, series, None, 0, -FRAC_1_PI, &mut patch.far);
                    continue;
                }
                out.reshape(patch.excess.len(), terms);
                for (target, Table { first, .. }) in patch.segments.clone().zip(&patch.nodal.tables) {
                    let view = (source != target).then(|| frames.view(source, target));
                    summation.write((&self.source, own), (view, &strips[target].points), *first, out);
                }
                patch.excess.iter_mut().zip(out.col(0)).for_each(|(sum, potential)| *sum += potential);
                scatter(out, series, Some(&patch.columns), 0, -FRAC_1_PI, &mut patch.harmonics.f[1]);
            }
        }
        self.sums.reset(1, count);
        for patch in patches.iter_mut() {
            patch.tabulate(frames, strips, &mut self.arrays, &mut self.basis);
            self.add_far_segments(patch);
            self.scratch.reshape(1, patch.count());
            add_excess(&patch.excess, &patch.nodal.lengths, &mut patch.harmonics.f, self.scratch.as_mut_slice());
            patch.add_functionals(&self.scratch, &mut self.sums);
        }
        self.take_out_means(patches);
    }

    /// From the sums at the proxies to their series. Those of the near functions go to their own columns.
    fn add_far_segments(&mut self, patch: &mut Patch) {
        let (Patch { far, near, harmonics, excess, .. }, shares, basis) = (patch, &mut self.scratch, &self.basis);
        let count = far.cols() - 1;
        if far.rows() > 0 {
            multiply(shares, transform(FAR_TERMS), far);
            far.copy_from(shares);
            for (term, share) in far.col(count).iter().enumerate() {
                excess.iter_mut().zip(basis[0].col(term)).for_each(|(sum, value)| *sum += share * value);
            }
            shares.reshape(FAR_TERMS, near.len());
            for (column, &function) in near.iter().enumerate() {
                shares.col_mut(column).copy_from_slice(far.col(function));
                far.col_mut(function).fill(0.0);
            }
            add_multiply(&mut harmonics.f[1], 1.0, &basis[0], &*shares);
            append(&mut harmonics.f[1], basis[0].as_slice(), FAR_TERMS);
        }
        far.reshape(far.rows(), count);
    }

    /// The constant is free, and a large one would cost digits.
    fn take_out_means(&self, patches: &mut [Patch]) {
        let perimeter: f64 = patches.iter().map(|patch| padded_sum(&patch.nodal.lengths)).sum();
        for patch in patches {
            for (function, sum) in self.sums.as_slice().iter().enumerate() {
                match patch.columns[function] {
                    Some(column) => add_constant(-sum / perimeter, patch.harmonics.f[1].col_mut(column)),
                    None => patch.far[(0, function)] -= sum / perimeter,
                }
            }
        }
    }

    /// Sets df. A near function takes every segment at the nodes, since only its whole conjugate is free of end terms.
    pub fn set_differentials(
        &mut self,
        rules: &mut Correspondence,
        (segments, series): (&[Segment], &[Series]),
        patches: &mut [Patch],
    ) {
        let (strips, frames, summation) = rules.parts();
        for patch in patches.iter_mut() {
            let (count, [mut rises, mut fluxes]) = (patch.count(), std::mem::take(&mut patch.harmonics.df));
            patch.rule(series).sample(1, count, &mut rises);
            patch.tabulate(frames, strips, &mut self.arrays, &mut self.basis);
            fluxes.reshape(rises.rows(), count);
            fluxes.reset(rises.rows(), patch.near.len());
            append(&mut fluxes, self.basis[1].as_slice(), count - patch.near.len());
            patch.harmonics.df = [rises, fluxes];
        }
        for (source, (own, series)) in strips.iter().zip(series).enumerate() {
            let steps = &table(patches, source).columns[1];
            self.source.set_steps(own, steps.columns(1..steps.cols()), summation);
            for patch in patches.iter_mut() {
                self.potentials.reshape(patch.excess.len(), self.source.charges.cols());
                for (target, Table { first, .. }) in patch.segments.clone().zip(&patch.nodal.tables) {
                    summation.write_transposed(
                        (&self.source, source),
                        (frames, strips, target),
                        *first,
                        &mut self.potentials,
                    );
                }
                let notches = [source, source + 1].map(|corner| segments[corner % segments.len()].starts_at_notch());
                if patch.segments.contains(&source) && notches.contains(&true) {
                    let first = patch.nodal.tables[source - patch.segments.start].first;
                    remove_ripple(own, &self.source.charges, notches, first, &mut self.potentials);
                }
                scatter(&self.potentials, series, Some(&patch.columns), 1, FRAC_1_PI, &mut patch.harmonics.df[1]);
            }
        }
    }

    /// In the tail at a convex corner the steps are too long for the kernel, but a function is nearly linear there, and
    /// errs as that linear function does. Those errors are known from the probes x and y, which are the columns from
    /// `first` on. This takes them out, so that gradients need no longer tails than values.
    pub fn correct_tails(&mut self, rules: &Correspondence, segments: &[Segment], first: usize, patch: &mut Patch) {
        let (is_convex, shares) =
            (|corner: usize| f64::from(segments[corner % segments.len()].angle < PI), &mut self.arrays[0]);
        shares.clear();
        for k in patch.segments.clone() {
            let [start, end] = [k, k + 1].map(is_convex);
            shares.extend(rules.strips()[k].points.iter().map(|point| (start + end * point) / (1.0 + point)));
        }
        correct_tails(&patch.nodal.nodes, shares, first, &mut self.potentials, &mut patch.harmonics.df);
    }
}

/// A principal value errs by a ripple from node to node, with half the digits, which any further sum takes out. But at a
/// notch a sum ends before its terms have died out. The ripple there is the alternating sum of the kernel's limit.
fn remove_ripple(strip: &Strip, steps: &Matrix, notches: [bool; 2], first: usize, out: &mut Matrix) {
    let signs = || [1.0, -1.0].into_iter().cycle();
    for col in 0..steps.cols() {
        let terms = || steps.col(col).iter().zip(&strip.points).zip(signs());
        let start = if notches[0] {
            -terms().map(|((step, e), sign)| sign * step * (1.0 + e.recip())).sum::<f64>()
        } else {
            0.0
        };
        let end = if notches[1] { terms().map(|((step, e), sign)| sign * step * (1.0 + e)).sum::<f64>() } else { 0.0 };
        let nodes = strip.points.iter().zip(&strip.measures).zip(signs());
        for (out, ((e, measure), sign)) in out.col_mut(col)[first..].iter_mut().zip(nodes) {
            *out += sign * measure / (1.0 + e) * ((start + end * e) / (1.0 + e));
        }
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
    /// Adds the potentials of a segment's terms from `first` on to the functions that are not zero there: to their
    /// `columns`, if the output does not have one for each.
    fn scatter<S>(simd, potentials: &Matrix, series: &Series, columns: Option<&[Option<usize>]>, first: usize, factor: f64, out: &mut Matrix) {
        for (col, &function) in series.functions.iter().enumerate() {
            let Some(column) = columns.map_or(Some(function), |columns| columns[function]) else { continue };
            let (out, coefficients) = (out.col_mut(column), &series.coefficients.col(col)[first..]);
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
    /// Adds the terms with u(p), and writes Σ û ds for each column.
    fn add_excess<S>(simd, excess: &[f64], lengths: &[f64], f: &mut [Matrix; 2], sums: &mut [f64]) {
        let [traces, conjugates] = f;
        for (column, out) in sums.iter_mut().enumerate() {
            let (trace, conjugate, mut sum) = (traces.col(column), conjugates.col_mut(column), Lanes::splat(simd, 0.0));
            for at in Lanes::<S>::steps(lengths.len()) {
                let share = Lanes::load(simd, excess, at) * FRAC_1_PI;
                let value = Lanes::load(simd, trace, at).mul_add(share, Lanes::load(simd, conjugate, at));
                value.store(conjugate, at);
                sum = value.mul_add(Lanes::load(simd, lengths, at), sum);
            }
            *out = sum.sum();
        }
    }
}

kernel! {
    fn add_constant<S>(_, constant: f64, out: &mut [f64]) {
        out.iter_mut().for_each(|value| *value += constant);
    }
}
