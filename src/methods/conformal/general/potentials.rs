//! ∫ K(p, q) φ(q) dσ over one segment, for a few densities φ and the nodes p of any segment.
//!
//! With u = (1 − ξ)/(1 + ξ) and v = (1 − e)/(1 + e), the kernel is K dσ = 2u μ/(1 + e)(1 − uv). Where |u| is small its
//! power series serves, whose moments are the same for all p. So only the nodes near the segment meet each of its own.
//!
//! The transposed kernel is the differential in p of ln(1 − uv), plus its own value at the middle of the segment.

use std::ops::Range;

use super::{
    frames::{Frames, View},
    strip::Strip,
};
use crate::{
    methods::conformal::tuning::{LOG_ACCURACY, SERIES_SLACK, SERIES_TERMS},
    numerics::{
        cauchy::CauchySum,
        linalg::{Block, LANES, Matrix, inner_products, padded, padded_sum},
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
    /// u, and the factor on a power series in it.
    nearness: [Vec<f64>; 2],
    lines: Matrix,
    charges: Matrix,
}

/// The densities on one segment.
#[derive(Default)]
pub(super) struct Source {
    /// φ μ, or dφ for the transposed kernel, with a column for each density.
    pub charges: Matrix,
    /// The coefficients of u, u², …
    pub moments: Matrix,
    /// 2 vᵏ/(1 + e), or vᵏ⁺¹ for the transposed kernel.
    powers: Matrix,
    /// The sum of each column of dφ.
    rises: Vec<f64>,
}

impl Source {
    pub fn set_strip(&mut self, strip: &Strip, summation: &Summation) {
        set_powers(&strip.points, GROUP * summation.reaches.len(), false, &mut self.powers);
    }

    /// For the transposed kernel, from the columns of dφ.
    pub fn set_steps(&mut self, strip: &Strip, steps: &[f64], summation: &Summation) {
        set_powers(&strip.points, GROUP * summation.reaches.len(), true, &mut self.powers);
        self.charges.reshape(strip.len(), steps.len() / strip.len());
        self.charges.as_mut_slice().copy_from_slice(steps);
        self.rises.clear();
        self.rises.extend(steps.chunks_exact(strip.len()).map(padded_sum));
        self.expand(summation);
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

    /// Writes the potentials of a source, whose strip is `own`, at some `points`, from row `first` on. There is
    /// no view of the source's own strip. Returns the nodes that did not take the series.
    pub fn write(
        &mut self,
        (source, own): (&Source, &Strip),
        (view, points): (Option<View>, &[f64]),
        first: usize,
        out: &mut Matrix,
    ) -> Range<usize> {
        let near = match view {
            Some(view) => {
                set_nearness(view, points, &mut self.nearness[0]);
                sum_series(&self.reaches, &source.moments, [&self.nearness[0]; 2], first, out)
            }
            None => 0..points.len(),
        };
        if !near.is_empty() {
            self.locate(view, &points[near.clone()]);
            let Self { positions, factors, is_moderate, lines, .. } = self;
            let (poles, charges, first) = (&own.points[..], &source.charges, first + near.start);
            let sum = CauchySum { targets: positions, factors, poles, charges, first, is_moderate: *is_moderate };
            if view.is_some() { sum.write(out) } else { sum.write_principal_values(lines, out) }
        }
        near
    }

    /// Writes Σ K(q, p) dφ(q) dσ of the source on segment `own`, at the nodes p of segment `target`.
    pub fn write_transposed(
        &mut self,
        (source, own): (&Source, usize),
        (frames, strips, target): (&Frames, &[Strip], usize),
        first: usize,
        out: &mut Matrix,
    ) {
        let (strip, view) = (&strips[target], (own != target).then(|| frames.view(target, own)));
        let mut near = 0..strip.len();
        if let Some(view) = view {
            set_slopes(frames.view(own, target), frames.rate(own, target), strip, &mut self.nearness);
            near = sum_series(&self.reaches, &source.moments, self.nearness.each_ref().map(Vec::as_slice), first, out);
            add_middle(view.middle(), strip, &source.rises, first, out);
        }
        if near.is_empty() {
            return;
        }
        self.locate(view, &strips[own].points);
        let Self { positions, factors, is_moderate, lines, charges, .. } = self;
        scale_rows(source.charges.as_slice(), factors, charges);
        let (targets, factors, first) =
            (&strip.points[near.clone()], &strip.measures[near.clone()], first + near.start);
        let sum = CauchySum { targets, factors, poles: positions, charges, first, is_moderate: *is_moderate };
        if view.is_some() { sum.write(out) } else { sum.write_principal_values(lines, out) }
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
    fn set_powers<S>(simd, points: &[f64], terms: usize, is_transposed: bool, out: &mut Matrix) {
        out.reshape(points.len(), terms);
        let (len, out) = (points.len(), out.as_mut_slice());
        for at in Lanes::<S>::steps(len) {
            let point = Lanes::load(simd, points, at);
            let first = point.constant(2.0) / (point + 1.0);
            let ratio = first - 1.0;
            let (first, square) = (if is_transposed { ratio } else { first }, ratio * ratio);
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
    pub(super) fn scale_rows<S>(_, columns: &[f64], factors: &[f64], out: &mut Matrix) {
        out.reshape(factors.len(), columns.len() / factors.len());
        for (out, column) in out.as_mut_slice().chunks_exact_mut(factors.len()).zip(columns.chunks_exact(factors.len())) {
            out.iter_mut().zip(column).zip(factors).for_each(|((out, entry), factor)| *out = entry * factor);
        }
    }
}

kernel! {
    fn set_nearness<S>(simd, view: View, points: &[f64], out: &mut Vec<f64>) {
        out.resize(points.len(), 0.0);
        for at in Lanes::<S>::steps(points.len()) {
            view.nearness(Lanes::load(simd, points, at)).store(out, at);
        }
    }
}

kernel! {
    /// u and −du.
    fn set_slopes<S>(simd, view: View, rate: f64, strip: &Strip, out: &mut [Vec<f64>; 2]) {
        out.iter_mut().for_each(|array| array.resize(strip.len(), 0.0));
        let [nearness, steps] = out;
        for at in Lanes::<S>::steps(strip.len()) {
            let [u, slope] = view.nearness_and_slope(Lanes::load(simd, &strip.points, at), -rate);
            u.store(nearness, at);
            (slope * Lanes::load(simd, &strip.measures, at)).store(steps, at);
        }
    }
}

kernel! {
    /// Adds the kernel of a point with this ξ and 1 − ξ to each column, times its rise.
    fn add_middle<S>(simd, middle: [f64; 2], strip: &Strip, rises: &[f64], first: usize, out: &mut Matrix) {
        let (rows, out) = (out.rows(), out.as_mut_slice());
        for at in Lanes::<S>::steps(strip.len()) {
            let kernel = Lanes::load(simd, &strip.measures, at) * middle[1] / (Lanes::load(simd, &strip.points, at) + middle[0]);
            for (col, &rise) in rises.iter().enumerate() {
                let row = col * rows + first + at;
                kernel.mul_add(kernel.constant(rise), Lanes::load(simd, out, row)).store(out, row);
            }
        }
    }
}

kernel! {
    /// Takes the series in u, times a factor, for each line of nodes that it reaches. Returns a range that holds the others.
    fn sum_series<S>(simd, reaches: &[f64], moments: &Matrix, nodes: [&[f64]; 2], first: usize, out: &mut Matrix) -> Range<usize> {
        let [nearness, factors] = nodes;
        let (mut near, mut groups, width) = (nearness.len()..0, 0, S::F64_LANES);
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
                let factors = [Lanes::load(simd, factors, top + places[0]), Lanes::load(simd, factors, top + places[1])];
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
                        (d.mul_add(u[r], c).mul_add(squares[r], b.mul_add(u[r], a)) * factors[r]).store(out, places[r]);
                    }
                }
            }
        }
        near.start.min(near.end)..near.end
    }
}
