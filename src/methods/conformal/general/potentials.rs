//! ∫ K(p, q) φ(q) dσ over one segment, for a few densities φ and the nodes p of any segment.
//!
//! With u = (1 − ξ)/(1 + ξ) and v = (1 − e)/(1 + e), the kernel is K dσ = 2u μ/(1 + e)(1 − uv). Where |u| is small its
//! power series serves, whose moments are the same for all p. So only the nodes near the segment meet each of its own.

use std::ops::Range;

use super::{frames::View, strip::Strip};
use crate::{
    methods::conformal::tuning::{LOG_ACCURACY, SERIES_SLACK, SERIES_TERMS},
    numerics::{
        cauchy::CauchySum,
        linalg::{Block, LANES, Matrix, inner_products, padded},
        simd::{Lanes, exponentials, kernel},
    },
};

/// The series is taken this many terms at a time.
const GROUP: usize = 4;

/// How the sums are taken on one rule.
#[derive(Default)]
pub(super) struct Summation {
    /// The largest |u| that each number of groups serves.
    reaches: Vec<f64>,
    /// As for [`CauchySum`].
    pub is_moderate: bool,
    /// ξ and 1 − ξ at the nodes that were last near.
    pub positions: Vec<f64>,
    pub factors: Vec<f64>,
    nearness: Vec<f64>,
    pub lines: Matrix,
}

/// The densities on one segment.
#[derive(Default)]
pub(super) struct Source {
    /// φ μ, with a column for each density.
    pub charges: Matrix,
    /// The coefficients of u, u², …
    pub moments: Matrix,
    /// 2 vᵏ/(1 + e).
    powers: Matrix,
}

impl Source {
    pub fn set_strip(&mut self, strip: &Strip, summation: &Summation) {
        set_powers(&strip.points, GROUP * summation.reaches.len(), &mut self.powers);
    }

    /// Follows a change in the charges.
    pub fn expand(&mut self, summation: &Summation) {
        inner_products(&mut self.moments, Block::leading(&self.powers, GROUP * summation.reaches.len()), &self.charges);
    }
}

impl Summation {
    /// For a rule that errs by exp(−`log_accuracy`).
    pub fn set_log_accuracy(&mut self, log_accuracy: f64) {
        let log_accuracy = log_accuracy - SERIES_SLACK;
        let groups = (log_accuracy * SERIES_TERMS) as usize / GROUP;
        self.reaches.clear();
        self.reaches.extend((1..=padded(groups)).map(|groups| -log_accuracy / (GROUP * groups) as f64));
        exponentials(&mut self.reaches, LOG_ACCURACY[0]);
        self.reaches.truncate(groups);
    }

    /// Writes the potentials of a source, whose strip is `own`, at the nodes of `strip`, from row `first` on. There is
    /// no view of the source's own strip. Returns the nodes that did not take the series.
    pub fn write(
        &mut self,
        (source, own): (&Source, &Strip),
        (view, strip): (Option<View>, &Strip),
        first: usize,
        out: &mut Matrix,
    ) -> Range<usize> {
        let near = match view {
            Some(view) => sum_series(self, &source.moments, view, &strip.points, first, out),
            None => 0..strip.len(),
        };
        if !near.is_empty() {
            self.locate(view, &strip.points[near.clone()]);
            let Self { positions, factors, is_moderate, lines, .. } = self;
            let (poles, charges, first) = (&own.points[..], &source.charges, first + near.start);
            let sum = CauchySum { targets: positions, factors, poles, charges, first, is_moderate: *is_moderate };
            if view.is_some() { sum.write(out) } else { sum.write_principal_values(lines, out) }
        }
        near
    }

    /// Sets the positions and the factors.
    pub fn locate(&mut self, view: Option<View>, points: &[f64]) {
        [&mut self.positions, &mut self.factors].into_iter().for_each(|array| array.resize(points.len(), 0.0));
        locate(view, points, &mut self.positions, &mut self.factors);
    }
}

kernel! {
    fn locate<S>(simd, view: Option<View>, points: &[f64], positions: &mut [f64], factors: &mut [f64]) {
        for at in Lanes::<S>::steps(points.len()) {
            let point = Lanes::load(simd, points, at);
            let [position, factor] = match view {
                Some(view) => view.position(point),
                None => [-point, point + 1.0],
            };
            position.store(positions, at);
            factor.store(factors, at);
        }
    }
}

kernel! {
    fn set_powers<S>(simd, points: &[f64], terms: usize, out: &mut Matrix) {
        out.reshape(points.len(), terms);
        let (len, out) = (points.len(), out.as_mut_slice());
        for at in Lanes::<S>::steps(len) {
            let point = Lanes::load(simd, points, at);
            let first = point.constant(2.0) / (point + 1.0);
            let ratio = first - 1.0;
            let square = ratio * ratio;
            let mut powers = [first, first * ratio, first * square, first * square * ratio];
            let (step, least, zero) = (square * square, point.constant(1e-30), point.constant(0.0));
            for group in out.chunks_exact_mut(GROUP * len) {
                for (k, power) in powers.iter_mut().enumerate() {
                    power.store(group, k * len + at);
                    *power = *power * step;
                }
                // A subnormal power would be slow.
                for power in &mut powers {
                    *power = power.abs().if_above(least, *power, zero);
                }
            }
        }
    }
}

kernel! {
    /// Takes the series for each line of nodes that it reaches. Returns a range that holds the others.
    fn sum_series<S>(simd, summation: &mut Summation, moments: &Matrix, view: View, points: &[f64], first: usize, out: &mut Matrix) -> Range<usize> {
        let Summation { reaches, nearness, .. } = summation;
        nearness.resize(points.len(), 0.0);
        for at in Lanes::<S>::steps(points.len()) {
            view.nearness(Lanes::load(simd, points, at)).store(nearness, at);
        }
        let (mut near, mut groups, width) = (points.len()..0, 0, S::F64_LANES);
        for (top, line) in (0..).step_by(LANES).zip(nearness.as_chunks::<LANES>().0) {
            // It is monotonic along the segment, and changes little from line to line.
            let largest = line[0].abs().max(line[LANES - 1].abs());
            while groups > 0 && largest <= reaches[groups - 1] {
                groups -= 1;
            }
            while groups < reaches.len() && largest > reaches[groups] {
                groups += 1;
            }
            if groups == reaches.len() {
                near = near.start.min(top)..top + LANES;
                continue;
            }
            for at in (0..LANES).step_by(2 * width) {
                // Two registers at a time; the widest takes its one twice.
                let places = [at, (at + width) % LANES];
                let u = [Lanes::load(simd, line, places[0]), Lanes::load(simd, line, places[1])];
                let squares = [u[0] * u[0], u[1] * u[1]];
                let steps = [squares[0] * squares[0], squares[1] * squares[1]];
                let registers = if width == LANES { 1 } else { 2 };
                for col in 0..moments.cols() {
                    let mut sums = [[Lanes::splat(simd, 0.0); GROUP]; 2];
                    for group in moments.col(col).as_chunks::<GROUP>().0[..=groups].iter().rev() {
                        for (k, r) in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1), (3, 0), (3, 1)] {
                            if r < registers {
                                sums[r][k] = sums[r][k].mul_add(steps[r], Lanes::splat(simd, group[k]));
                            }
                        }
                    }
                    let out = &mut out.col_mut(col)[first + top..][..LANES];
                    for r in 0..registers {
                        let [a, b, c, d] = sums[r];
                        (d.mul_add(u[r], c).mul_add(squares[r], b.mul_add(u[r], a)) * u[r]).store(out, places[r]);
                    }
                }
            }
        }
        near.start.min(near.end)..near.end
    }
}
