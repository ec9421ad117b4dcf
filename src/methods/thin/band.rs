//! A band: a length of a channel on which the traces and the metric are polynomials of moderate degree.
//!
//! Its coordinates are s along the lower wall and t across, both from 0 to 1.

use num_complex::Complex64;

use super::{
    certification::{METRIC_POWER, TAIL_MODES},
    channels::End,
    modes::{TraceFit, places},
    tuning::{MOST_SLOPE, band_samples},
    walls::{Section, Walls},
};
use crate::{
    geometry::{
        Domain, Param,
        plane::{cross, length},
    },
    methods::{
        Problem,
        Refusal::{self, Declined},
    },
    numerics::{
        legendre::transform,
        linalg::{Matrix, multiply},
    },
};

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub walls: Walls,
    pub ends: [End; 2],
}

/// The Jacobian of (s, t), and the gradients of s and of t.
pub(super) struct Metric {
    pub jacobian: f64,
    pub gradients: [Complex64; 2],
}

impl Span {
    /// In the parameter of the lower wall.
    pub fn width(&self) -> f64 {
        self.ends[0].params[0].step_to(self.ends[1].params[0])
    }

    pub fn section(&self, domain: &Domain, s: Param) -> Section {
        self.walls.section(domain, self.ends[0].params[0].towards(self.ends[1].params[0], s))
    }

    pub fn metric(&self, section: &Section, t: f64) -> Metric {
        let along = (section.velocities[0] * (1.0 - t) + section.velocities[1] * t) * self.width();
        let jacobian = cross(along, section.across);
        let turn = Complex64::I / jacobian;
        Metric { jacobian, gradients: [-turn * section.across, turn * along] }
    }
}

#[derive(Default)]
pub(super) struct Band {
    /// On the lower and the upper wall.
    pub traces: [TraceFit; 2],
    /// The first degree to try along it.
    pub degree: usize,
    /// The largest thickness.
    pub thickness: f64,
    /// The largest thickness over a length on which the walls or the traces change.
    pub steepness: f64,
    /// The largest [`Section::cancellation`].
    pub cancellation: f64,
    sections: Vec<Section>,
    samples: Matrix,
    series: Matrix,
}

impl Band {
    /// Returns false if the span must be halved.
    pub fn rebuild(&mut self, problem: &Problem<'_>, span: &Span) -> Result<bool, Refusal> {
        let (domain, count, walls) = (problem.domain, band_samples(problem.degree), span.walls);
        self.sections.clear();
        self.samples.reshape(count, 4);
        (self.thickness, self.steepness, self.cancellation) = (0.0, 0.0, 0.0);
        let shorter = domain.sides[walls.lower].length.min(domain.sides[walls.upper].length);
        for (point, s) in places(count).take(count).enumerate() {
            let section = span.section(domain, s);
            if !section.is_channel(domain, walls, MOST_SLOPE[1]) {
                return Err(Declined("finds no channel between two close sides"));
            }
            // The Jacobian vanishes at a tip, and twice at a cusp, as do the integrands over it.
            let corners = [walls.lower, walls.upper].map(|corner| &domain.sides[corner]);
            let order = |end: usize| if corners[end].starts_at_cusp() { 2 } else { 1 };
            let tips = (0..2).filter(|&end| span.ends[end].cut.is_none());
            let factor: f64 = tips.map(|end| [s.t(), 1.0 - s.t()][end].powi(order(end))).product();
            for wall in 0..2 {
                self.samples[(point, wall)] = factor / span.metric(&section, wall as f64).jacobian;
            }
            let [lower, upper] = section.velocities;
            (self.samples[(point, 2)], self.samples[(point, 3)]) = (lower.re, lower.im);
            let of_traces = problem.degree as f64 * section.thickness / shorter;
            self.steepness = self.steepness.max(length(upper / lower - 1.0)).max(of_traces);
            self.thickness = self.thickness.max(section.thickness);
            self.cancellation = self.cancellation.max(section.cancellation());
            self.sections.push(section);
        }
        multiply(&mut self.series, transform(count), &self.samples);
        let (series, level) = (&self.series, problem.tolerance.powf(METRIC_POWER));
        let sizes = |k: usize| [series[(k, 0)].abs(), series[(k, 1)].abs(), series[(k, 2)].hypot(series[(k, 3)])];
        let means = sizes(0);
        let is_significant = |&k: &usize| sizes(k).iter().zip(means).any(|(&size, mean)| size > level * mean);
        let mut terms = (0..count).rfind(is_significant).map_or(count, |last| last + 1);
        if terms + 2 * TAIL_MODES > count {
            return Ok(false);
        }
        for (wall, side) in [walls.lower, walls.upper].into_iter().enumerate() {
            let inner = self.sections.iter().map(|section| section.params[wall]);
            if !self.traces[wall].rebuild(problem, side, inner.chain(span.ends.map(|end| end.params[wall])))? {
                return Ok(false);
            }
            terms = terms.max(self.traces[wall].coefficients.rows());
        }
        self.degree = terms.max(problem.degree + 1) - 1 + TAIL_MODES;
        Ok(true)
    }
}
