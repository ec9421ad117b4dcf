//! The functions of far holes, as Taylor series about one hole.
//!
//! With s = (z − c)/R and w = z − q = d + R s, ln w is Σ ℓ_p sᵖ, where ℓ_p = −(−R/d)ᵖ/p. Its derivative is 1/w, and
//! every anti-Laplacian is the real part of Σ (α_p + β_p s̄) sᵖ.

use std::ops::Range;

use num_complex::Complex64;

use super::Nodes;
use crate::{
    geometry::{Anchored, Domain, plane::length},
    numerics::linalg::{Matrix, View},
};

/// The flops for each node and function: of a hole that is summed directly, and what a run of its own adds to that;
/// of a term; and of a term's coefficient for each hole, over the nodes. Counted, but the second is chosen.
const WORK: [f64; 4] = [40.0, 20.0, 48.0, 44.0];

/// Functions of w = z − q, for a hole point q. Each comes in two parts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// ln|w| and its flux.
    Logarithms,
    /// The real and imaginary parts of 1/w, and their differentials.
    Poles,
    /// |w|²(ln|w| − 1)/4 and the two parts of w ln|w|/2, and their fluxes. Their Laplacians are ln|w| and those of 1/w̄.
    Potentials,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Logarithms, Self::Poles, Self::Potentials];

    /// The columns for each hole.
    pub fn width(self) -> usize {
        self as usize + 1
    }
}

#[derive(Default)]
pub(super) struct HoleSeries {
    /// The holes that it leaves out, in runs.
    pub near: Vec<Range<usize>>,
    pub terms: usize,
    /// The values, fluxes and differentials of sᵖ, and the first two of s̄ sᵖ. Each has a real and an imaginary column.
    samples: [Matrix; 3],
    /// For each [`Kind`], from the amounts of the holes' functions to those of the terms.
    translations: [Matrix; 3],
    /// Those of the hole points, in order.
    distances: Vec<f64>,
}

/// For a hole point so many `radii` away. An anti-Laplacian has one term more than a logarithm.
fn needed_terms(digits: f64, radii: f64) -> f64 {
    (digits / radii.log10()).ceil() + 1.0
}

impl HoleSeries {
    /// Takes none of the `count` holes.
    pub fn leave_out(&mut self, count: usize) {
        self.terms = 0;
        self.near.clear();
        self.near.extend((count > 0).then_some(0..count));
    }

    /// Takes the holes for which a series with so many `digits` saves work at the nodes of `hole`, if any.
    pub fn take_far(&mut self, domain: &Domain, nodes: &Nodes, hole: usize, digits: f64) {
        let (centre, count) = (domain.hole_points[hole], domain.hole_points.len());
        let radius = nodes.offsets_from(domain, centre).map(length).fold(0.0, f64::max);
        self.sort_distances(domain, hole);
        let distances = &self.distances;
        let terms = |near: usize| needed_terms(digits, distances[near] / radius);
        let of_term = WORK[2] + WORK[3] * count as f64 / nodes.count() as f64;
        let work = |near: usize| (WORK[0] + WORK[1]) * near as f64 + of_term * terms(near);
        let best = (1..count).filter(|&near| distances[near] > radius).min_by(|&a, &b| work(a).total_cmp(&work(b)));
        match best.filter(|&near| work(near) < WORK[0] * count as f64).map(|near| (terms(near), distances[near])) {
            Some((terms, reach)) => self.take(domain, nodes, hole, (radius, terms as usize), reach),
            None => self.leave_out(count),
        }
    }

    /// Takes all the other holes, with so many `digits` and no fewer than `least` terms.
    pub fn take_all(
        &mut self,
        domain: &Domain,
        nodes: &Nodes,
        hole: usize,
        (radius, least): (f64, usize),
        digits: f64,
    ) {
        self.sort_distances(domain, hole);
        let terms = self.distances.get(1).map_or(0.0, |distance| needed_terms(digits, distance / radius));
        self.take(domain, nodes, hole, (radius, least.max(terms as usize + 1)), 0.0);
    }

    fn sort_distances(&mut self, domain: &Domain, hole: usize) {
        self.distances.clear();
        self.distances
            .extend(domain.hole_points.iter().map(|&other| length(domain.between(other, domain.hole_points[hole]))));
        self.distances.sort_unstable_by(f64::total_cmp);
    }

    /// Takes the other holes from the distance `reach` on.
    fn take(&mut self, domain: &Domain, nodes: &Nodes, hole: usize, (radius, terms): (f64, usize), reach: f64) {
        let (centre, count) = (domain.hole_points[hole], domain.hole_points.len());
        self.terms = terms;
        self.near.clear();
        for (kind, translation) in Kind::ALL.into_iter().zip(&mut self.translations) {
            translation.reset(if kind == Kind::Potentials { 4 } else { 2 } * terms, kind.width() * count);
        }
        for (other, &point) in domain.hole_points.iter().enumerate() {
            let step = domain.between(point, centre);
            match self.near.last_mut() {
                _ if other != hole && length(step) >= reach => self.translate(other, step, radius),
                Some(run) if run.end == other => run.end += 1,
                _ => self.near.push(other..other + 1),
            }
        }
        self.sample(domain, nodes, centre, radius);
    }

    fn translate(&mut self, hole: usize, d: Complex64, radius: f64) {
        let (terms, ratio, [logarithms, poles, potentials]) = (self.terms, -radius / d, &mut self.translations);
        // Re(γψ) has these amounts of Re ψ and Im ψ.
        let set = |out: &mut Matrix, term: usize, col: usize, amount: Complex64| {
            out.col_mut(col)[2 * term..][..2].copy_from_slice(&[amount.re, -amount.im]);
        };
        let (mut power, mut log, mut before) = (Complex64::ONE, Complex64::from(length(d).ln()), Complex64::ZERO);
        for p in 0..terms {
            // The terms of w (ln w − 1), and of w ln w.
            let primitive = if p == 0 { d * (log - 1.0) } else { before * (radius / p as f64) };
            let product = d * log + before * radius;
            set(logarithms, p, hole, log);
            set(potentials, p, 3 * hole, 0.25 * d.conj() * primitive);
            set(potentials, terms + p, 3 * hole, 0.25 * radius * primitive);
            // Re(αw) ln|w|/2 is Re((αw + ᾱw̄) ln w)/4.
            for (part, alpha) in [Complex64::ONE, -Complex64::I].into_iter().enumerate() {
                set(poles, p, 2 * hole + part, alpha * power / d);
                set(potentials, p, 3 * hole + 1 + part, 0.25 * (alpha * product + (alpha * d).conj() * log));
                set(potentials, terms + p, 3 * hole + 1 + part, 0.25 * radius * alpha.conj() * log);
            }
            power *= ratio;
            (before, log) = (log, -power / (p + 1) as f64);
        }
    }

    fn sample(&mut self, domain: &Domain, nodes: &Nodes, centre: Anchored, radius: f64) {
        let terms = self.terms;
        for (samples, parts) in self.samples.iter_mut().zip([4, 4, 2]) {
            samples.reshape(nodes.rows(), parts * terms);
        }
        for (row, offset) in nodes.offsets_from(domain, centre).enumerate() {
            let (s, ds) = (offset / radius, nodes.dz(row) / radius);
            let (mut power, mut step) = (Complex64::ONE, Complex64::ZERO);
            for p in 0..terms {
                // The flux of ψ is −i (∂ψ dz − ∂̄ψ dz̄).
                let mixed_flux = -Complex64::I * (s.conj() * step - power * ds.conj());
                let entries = [(0, p, power), (1, p, -Complex64::I * step), (2, p, step)];
                for (part, term, value) in
                    entries.into_iter().chain([(0, terms + p, s.conj() * power), (1, terms + p, mixed_flux)])
                {
                    (self.samples[part][(row, 2 * term)], self.samples[part][(row, 2 * term + 1)]) =
                        (value.re, value.im);
                }
                (power, step) = (power * s, step * s + power * ds);
            }
        }
    }

    /// The terms at the nodes, in the two parts that the `kind` has; and the matrix that gives their amounts.
    pub fn factors(&self, kind: Kind) -> Option<([View<'_>; 2], View<'_>)> {
        let translation = &self.translations[kind as usize];
        let parts = if kind == Kind::Poles { [0, 2] } else { [0, 1] };
        let samples = |part: usize| self.samples[part].view().subcols(0, translation.rows());
        (self.terms > 0).then(|| (parts.map(samples), translation.view()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        geometry::{Edge, Outline, Param},
        green::Holes,
        numerics::gauss::gauss_legendre,
    };

    /// 81 triangles of unequal sizes, down to 1e-6, in a square.
    fn plate() -> Domain {
        let (mut outline, mut domain) = (Outline::default(), Domain::default());
        let add_loop = |outline: &mut Outline, centre: Complex64, radius: f64, count: i32| {
            let vertex = |k: i32| {
                centre + Complex64::from_polar(radius, std::f64::consts::TAU * f64::from(k % count) / f64::from(count))
            };
            (0..count).for_each(|k| outline.push(Edge::arc(vertex(k), vertex(k + 1), 0.0).unwrap()).unwrap());
        };
        add_loop(&mut outline, Complex64::new(4.0, 4.0), 10.0, 4);
        for k in 0..81 {
            outline.begin_hole().unwrap();
            add_loop(&mut outline, Complex64::new(f64::from(k % 9), f64::from(k / 9)), 0.3 * 0.2_f64.powi(k % 8), 3);
        }
        domain.rebuild(&outline).unwrap();
        domain
    }

    fn nodes_on(domain: &Domain, hole: usize) -> Nodes {
        let mut nodes = Nodes::default();
        for side in domain.loops[hole + 1].clone() {
            nodes.extend(domain, side, gauss_legendre(15).iter().map(|(t, weight)| (Param::new(t), weight)));
        }
        nodes.finish();
        nodes
    }

    fn waves(rows: usize) -> Matrix {
        let mut matrix = Matrix::zeros(rows, 3);
        matrix.as_mut_slice().iter_mut().zip(1..).for_each(|(entry, k)| *entry = (0.7 * f64::from(k).powi(2)).sin());
        matrix
    }

    #[test]
    fn series_give_the_sums_over_all_holes() {
        let domain = plate();
        [0, 7, 40, 43, 80].into_iter().for_each(|hole| compare_sums(&domain, hole));
    }

    fn compare_sums(domain: &Domain, hole: usize) {
        let nodes = nodes_on(domain, hole);
        // No series has infinitely many digits.
        let [by_series, direct] = [14.0, f64::INFINITY].map(|digits| {
            let (mut holes, mut scratch, mut sums) = (Holes::default(), <[Matrix; 2]>::default(), Vec::new());
            holes.rebuild_about(domain, &nodes, hole, digits);
            assert_eq!(holes.series.terms > 0, digits.is_finite(), "hole {hole}");
            for kind in Kind::ALL {
                let mut parts = [(); 2].map(|()| Matrix::zeros(nodes.rows(), 3));
                holes.add_sums(
                    kind,
                    &nodes,
                    &waves(81 * kind.width()),
                    parts.each_mut().map(Matrix::view_mut),
                    &mut scratch,
                );
                sums.extend(parts);
            }
            holes.sum_against_poles(&waves(nodes.rows()), &mut scratch[0], &mut Matrix::default());
            sums.push(scratch[0].clone());
            sums
        });
        for (index, (found, exact)) in by_series.iter().zip(&direct).enumerate() {
            // Each row has its own scale: a flux is as small as its hole.
            for (found, exact) in found.view().row_iter().zip(exact.view().row_iter()) {
                assert!((found - exact).norm_max() <= 1e-11 * exact.norm_max(), "sum {index}: {found:?}, {exact:?}");
            }
        }
    }
}
