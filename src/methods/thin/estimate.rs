//! The errors of the glued functions, by their origin, and what they make of each question.
//!
//! Triples hold the norm of the value, the norm of the gradient and the largest value.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{
    cap::Cap,
    certification::{LAYER, ROUNDING, TAIL_MODES, TERM_ROUNDING, UNCORRECTED},
    modes::TraceFit,
    parts::Parts,
};
use crate::{
    methods::Problem,
    numerics::{linalg::Matrix, poly::Poly},
    space::{Matrices, Traces},
};

pub(super) const VALUE: usize = 0;
pub(super) const GRADIENT: usize = 1;
pub(super) const PEAK: usize = 2;
/// The size of a polynomial is taken from one node of a band in this many. Chosen prime to the sizes of the rules.
const NODE_STRIDE: usize = 13;
/// A bound on an inner mode: |P_k − P_{k−2}| ≤ 3/2.
const MODE_PEAK: f64 = 1.5;

type Triple = [f64; 3];

/// The modes that the bands lack come first, by their direction.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Along,
    Across,
    /// The errors of the caps, through the solution on the cuts.
    Gluing,
    /// The modes of the cuts that were predicted and not corrected.
    Prediction,
    Layers,
    Traces,
}

#[derive(Default)]
pub(super) struct Errors {
    /// For each origin, the largest error of a function over its norm.
    relative: [Triple; 6],
    rounding: f64,
    norms: Vec<Triple>,
    absolute: Vec<[Triple; 6]>,
    /// Σ |coefficient| × norm over a cap's own functions, with a row for each function and a column for each cap.
    sizes: [Matrix; 3],
}

/// The larger of two numbers, or NaN if either is.
fn worse(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

fn add(sum: &mut Triple, factor: f64, other: Triple) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// Of one of a cap's own functions, in the units of the cell.
fn own_norms(cap: &Cap, own: usize) -> Triple {
    let area = cap.space.domain.area;
    let [energy, size] = cap.matrices.norms(own, area);
    // A bubble's peak is about three times its root mean square.
    let peak = if own < cap.space.traces.count() { MODE_PEAK } else { 3.0 * size / area.sqrt() };
    [size * cap.space.unit_area().sqrt(), energy, peak]
}

/// The relative rounding in the values of some polynomials on the cell.
pub(super) fn rounding_of<'a>(problem: &Problem<'_>, parts: &Parts, polys: impl Iterator<Item = &'a Poly>) -> f64 {
    let of_one = |poly: &Poly| {
        let nodes = parts.elements[..parts.spans.len()].iter().flat_map(|element| &element.rule.positions);
        let points =
            nodes.step_by(NODE_STRIDE).copied().chain(problem.domain.sides.iter().map(|side| side.start.rounded()));
        let (reach, peak) = points.fold((Complex64::ZERO, f64::MIN_POSITIVE), |(reach, peak), z| {
            (Complex64::new(reach.re.max(z.re.abs()), reach.im.max(z.im.abs())), poly.eval(z).abs().max(peak))
        });
        poly.terms().map(|(a, b, c)| c.abs() * reach.re.powi(a as i32) * reach.im.powi(b as i32)).sum::<f64>() / peak
    };
    TERM_ROUNDING * polys.filter(|poly| poly.degree() > 0).map(of_one).fold(0.0, worse)
}

impl Errors {
    pub fn rebuild(&mut self, problem: &Problem<'_>, parts: &Parts, matrices: &Matrices) {
        let (count, area) = (problem.count(), problem.domain.area);
        self.norms.clear();
        self.norms.extend(
            (0..count).map(|j| matrices.norms(j, area)).map(|[energy, size]| [size, energy, size / area.sqrt()]),
        );
        self.absolute.clear();
        self.absolute.resize(count, Default::default());
        self.sizes.iter_mut().for_each(|sizes| sizes.reset(count, parts.caps().len()));
        let mut cancellation = 0.0;
        for ((span, band), element) in parts.spans.iter().zip(&parts.bands).zip(&parts.elements) {
            cancellation = worse(cancellation, band.cancellation);
            for (j, errors) in self.absolute.iter_mut().enumerate() {
                for (direction, error) in errors.iter_mut().enumerate().take(2) {
                    // Poincaré's inequality across the band. Mode k has about the constant of sin((k − 1)πt).
                    let waves = if direction == 0 { 1 } else { (element.degrees[1] - TAIL_MODES).max(2) / 2 };
                    let [energy, peak] = element.tail(j, direction);
                    let size = energy * band.thickness / (PI * waves as f64);
                    add(error, 1.0, [size, energy, MODE_PEAK * peak]);
                }
            }
            let of_unit = [element.rule.weights.iter().sum::<f64>().sqrt(), element.norm_of_rise(), 1.0];
            for (side, fit) in [span.walls.lower, span.walls.upper].into_iter().zip(&band.traces) {
                self.add_fit(problem, side, fit, of_unit);
            }
        }
        parts.caps().iter().enumerate().for_each(|(index, cap)| self.add_cap(problem, parts, index, cap));
        self.rounding = ROUNDING + TERM_ROUNDING * cancellation + rounding_of(problem, parts, problem.sources.iter());
        // The stiffness counts this twice.
        self.rounding += 0.5 * problem.domain.error_of_cusps(problem.degree);
        for (origin, relative) in self.relative.iter_mut().enumerate() {
            let functions = || self.absolute.iter().zip(&self.norms);
            *relative = [0, 1, 2]
                .map(|kind| functions().map(|(errors, norms)| errors[origin][kind] / norms[kind]).fold(0.0, worse));
        }
    }

    /// `of_unit` holds the norms of a function that is about one on the fitted piece.
    fn add_fit(&mut self, problem: &Problem<'_>, side: usize, fit: &TraceFit, of_unit: Triple) {
        for (member, &j) in problem.traces.support(problem.domain.sides[side].edge).iter().enumerate() {
            add(&mut self.absolute[j][Origin::Traces as usize], fit.errors[member], of_unit);
            self.norms[j][PEAK] = self.norms[j][PEAK].max(fit.peaks[member]);
        }
    }

    fn add_cap(&mut self, problem: &Problem<'_>, parts: &Parts, index: usize, cap: &Cap) {
        for own in 0..cap.combinations.rows() {
            for (sizes, norm) in self.sizes.iter_mut().zip(own_norms(cap, own)) {
                let sums = sizes.col_mut(index).iter_mut().enumerate();
                sums.for_each(|(j, sum)| *sum += norm * cap.combinations[(own, j)].abs());
            }
        }
        let (width, unit) = (cap.space.domain.area.sqrt(), cap.space.unit_area().sqrt());
        for ((border, fit), side) in cap.borders.iter().zip(&cap.fits).zip(&cap.space.domain.sides) {
            if border.end.is_some() {
                self.add_fit(
                    problem,
                    border.side,
                    fit,
                    [unit * width.min(side.length), 2.0 + side.length / width, 1.0],
                );
            }
        }
        // An error in the flux of a mode moves it by that over its energy, to which the band adds.
        let softness =
            cap.cut_unknowns().map(|(own, row)| cap.matrices.stiffness[(own, own)] / parts.cut_energies[row]);
        let gluing = cap.estimate * softness.sum::<f64>().sqrt();
        let thickness = cap.openings.iter().map(|opening| opening.cut.thickness).fold(0.0, worse);
        for (j, errors) in self.absolute.iter_mut().enumerate() {
            let sizes = [0, 1, 2].map(|kind| self.sizes[kind][(j, index)]);
            add(&mut errors[Origin::Gluing as usize], gluing * sizes[GRADIENT], [thickness / PI, 1.0, 1.0]);
            for opening in &cap.openings {
                add(&mut errors[Origin::Layers as usize], LAYER * opening.cut.decay, sizes);
            }
            for (own, _) in cap.cut_unknowns().filter(|_| parts.modes.free < parts.modes.all) {
                add(
                    &mut errors[Origin::Prediction as usize],
                    UNCORRECTED * cap.combinations[(own, j)].abs(),
                    own_norms(cap, own),
                );
            }
        }
    }

    pub fn of_origin(&self, origin: Origin, kind: usize) -> f64 {
        self.relative[origin as usize][kind]
    }

    /// The largest relative error of a function.
    pub fn of_functions(&self, kind: usize) -> f64 {
        self.relative.iter().map(|errors| errors[kind]).sum::<f64>() + self.rounding
    }

    /// The largest size of a function on a cap, over its norm.
    pub fn share(&self, cap: usize, kind: usize) -> f64 {
        self.sizes[kind].col(cap).iter().zip(&self.norms).map(|(size, norms)| size / norms[kind]).fold(0.0, worse)
    }

    /// What the caps' own estimates add to the matrices. By Cauchy and Schwarz, a diagonal entry is the worst.
    pub fn of_caps(&self, parts: &Parts) -> f64 {
        let of_entry = |j: usize, kind: usize| {
            let share = |index: usize| self.sizes[kind][(j, index)] / self.norms[j][kind];
            parts.caps().iter().enumerate().map(|(index, cap)| cap.estimate * share(index).powi(2)).sum::<f64>()
        };
        (0..self.norms.len()).flat_map(|j| [of_entry(j, VALUE), of_entry(j, GRADIENT)]).fold(0.0, worse)
    }

    /// The stiffness is quadratic in every error that vanishes on the boundary.
    pub fn of_matrices(&self, parts: &Parts) -> f64 {
        let linear = self.of_origin(Origin::Traces, GRADIENT) + self.rounding;
        let stiffness = self.of_functions(GRADIENT).powi(2) + 2.0 * linear;
        worse(stiffness, 2.0 * self.of_functions(VALUE)) + self.of_caps(parts)
    }
}
