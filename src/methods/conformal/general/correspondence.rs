//! The boundary correspondence: a rule on each segment, and where on the segment the map puts each node.
//!
//! On a polygon that follows from the prevertices. On curves the speed depends on the places, and the places on the
//! speed: each sweep takes new places from the old, and moves the gaps by the Jacobian of the polygon of chords.

use std::f64::consts::FRAC_1_PI;

use super::{
    chords::Chords,
    frames::Frames,
    potentials::Summation,
    resolution::Resolution,
    speed::Speed,
    strip::{Layout, Strip, allows_tail, defect},
};
use crate::{
    methods::{
        Refusal::{self, Declined},
        conformal::{
            certification::{STEP_OF_MISFIT, USUAL_DEFECT},
            map::Map,
            segments::Segments,
            tuning::*,
        },
    },
    numerics::{anderson::Anderson, trapezoidal::taps},
};

/// The square of the exponential of this is in range.
const MAX_MODERATE_LOG: f64 = 340.0;
const NO_CONVERGENCE: &str = "does not converge on its curves";
const TOO_SHARP: &str = "needs too many nodes for a corner so sharp, or a part so thin";

fn with_defect([largest, excess]: [f64; 2], defect: f64, goal: f64) -> [f64; 2] {
    [largest.max(defect), excess.max(defect - USUAL_DEFECT * goal)]
}

#[derive(Default)]
pub(super) struct Correspondence {
    /// Spare ones at the end keep their memory.
    strips: Vec<Strip>,
    count: usize,
    frames: Frames,
    summation: Summation,
    /// The largest error of a rule on the polynomials in t that it was made for.
    /// The second figure is its excess over what was aimed at.
    pub defect: [f64; 2],
    /// The most that a further step would move a place, or the logarithm of a gap.
    pub error: f64,
    /// What the tails give, which may be more than was asked.
    pub of_gradients: f64,
    pub taps: &'static [f64],
    speed: Speed,
    chords: Chords,
    anderson: Anderson,
    /// The places on the curved segments, then the logarithms of the gaps; and what a sweep adds to those.
    unknowns: Vec<f64>,
    residual: Vec<f64>,
    log_lengths: Vec<f64>,
    scratch: Vec<f64>,
}

impl Correspondence {
    pub fn strips(&self) -> &[Strip] {
        &self.strips[..self.count]
    }

    /// All that a sum over the nodes needs.
    pub fn parts(&mut self) -> (&[Strip], &Frames, &mut Summation) {
        (&self.strips[..self.count], &self.frames, &mut self.summation)
    }

    pub fn strips_mut(&mut self) -> &mut [Strip] {
        &mut self.strips[..self.count]
    }

    pub fn frames(&self) -> &Frames {
        &self.frames
    }

    /// `degrees` are those of the polynomials in t that each rule must integrate. `growth` is a least factor on the
    /// density of the last rules, or zero.
    pub fn rebuild(
        &mut self,
        map: &mut Map,
        segments: &Segments,
        resolution: &Resolution,
        (degrees, growth): (&[usize], f64),
    ) -> Result<(), Refusal> {
        let Resolution { log_accuracy, .. } = *resolution;
        let sharpest = (0..degrees.len()).min_by(|&a, &b| segments.all[a].angle.total_cmp(&segments.all[b].angle));
        if sharpest.is_some_and(|k| !allows_tail(resolution.tail(segments.all[k].angle * FRAC_1_PI, degrees[k])[0])) {
            return Err(Declined(TOO_SHARP));
        }
        let wanted = if segments.are_straight() { log_accuracy } else { sweeps::ROUGH_MAP };
        if map.log_accuracy < wanted && !map.solve(wanted) {
            return Err(Declined("does not converge on it"));
        }
        self.count = segments.all.len();
        self.strips.resize_with(self.strips.len().max(self.count), Strip::default);
        self.taps = taps(log_accuracy * nodes::FILTERS[0]);
        self.speed.reset(&segments.all);
        self.frames.rebuild(&map.prevertices, &segments.all);
        self.lay_out(segments, resolution, degrees, growth)?;
        self.error = map.last_step.min(STEP_OF_MISFIT * map.misfit);
        if !segments.are_straight() {
            self.iterate(map, segments, log_accuracy)?;
            // The nodes were laid out for other gaps, and beside a tiny side the logarithm of one can move far.
            for layouts in 1.. {
                if (0..self.count).all(|k| self.strips[k].resolves(self.core(k))) {
                    break;
                } else if layouts == MAX_LAYOUTS {
                    return Err(Declined(NO_CONVERGENCE));
                }
                self.lay_out(segments, resolution, degrees, growth.min(1.0))?;
                self.iterate(map, segments, log_accuracy)?;
            }
            for (strip, _) in self.strips.iter_mut().zip(&segments.all).filter(|(_, segment)| segment.is_straight()) {
                strip.integrate(self.taps, &mut self.scratch);
            }
            self.measure_defects(degrees, resolution);
        }
        Ok(())
    }

    /// The σ of the prevertices on either side of a segment.
    fn core(&self, k: usize) -> [f64; 2] {
        [k + self.count - 1, k + 2].map(|corner| self.frames.sigma(corner % self.count, k))
    }

    /// The sweeps have moved the nodes that the rules were chosen on.
    fn measure_defects(&mut self, degrees: &[usize], resolution: &Resolution) {
        self.defect = [0.0; 2];
        for (strip, &degree) in self.strips.iter().zip(degrees) {
            self.defect =
                with_defect(self.defect, defect(strip, degree, &mut self.scratch), resolution.defect_goal(degree));
        }
    }

    /// Refines each rule until it integrates its polynomials.
    fn lay_out(
        &mut self,
        segments: &Segments,
        resolution: &Resolution,
        degrees: &[usize],
        growth: f64,
    ) -> Result<(), Refusal> {
        let (n, log_accuracy) = (self.count, resolution.log_accuracy);
        let (mut nodes, mut reach, mut longest) = (0, 0.0_f64, 0.0_f64);
        let digits = log_accuracy + FUNCTION_MARGIN;
        self.defect = [0.0; 2];
        self.of_gradients = f64::INFINITY;
        self.log_lengths.clear();
        for (k, &degree) in degrees.iter().enumerate() {
            let alphas = [k, (k + 1) % n].map(|corner| segments.all[corner].angle * FRAC_1_PI);
            let core = self.core(k);
            let tails = alphas.map(|alpha| resolution.tail(alpha, degree));
            self.of_gradients = self.of_gradients.min(tails[0][1]).min(tails[1][1]);
            let layout = Layout { core, scales: tails.map(|[scale, _]| scale), alphas };
            let goal = resolution.defect_goal(degree);
            let usual = resolution.density(segments.all[k].is_straight(), alphas, degree);
            let mut density = usual.max(growth * self.strips[k].density);
            for attempt in 1..=MAX_ATTEMPTS {
                if !self.strips[k].lay_out(&layout, density) {
                    return Err(Declined(TOO_SHARP));
                }
                let log_length = self.speed.weigh(
                    (&self.frames, &mut self.summation),
                    &segments.all,
                    (&mut self.strips, k),
                    false,
                    digits,
                );
                self.strips[k].integrate(self.taps, &mut self.scratch);
                let defect = defect(&self.strips[k], degree, &mut self.scratch);
                if defect <= goal || attempt == MAX_ATTEMPTS {
                    self.defect = with_defect(self.defect, defect, goal);
                    self.log_lengths.push(log_length);
                    break;
                }
                // The logarithm of the defect is nearly proportional to the density.
                density = self.strips[k].density * (goal.ln() / defect.min(1e-3).ln());
            }
            nodes += self.strips[k].len();
            (reach, longest) = (reach.max(self.strips[k].reach()), longest.max(core[1] - core[0]));
        }
        if nodes > MAX_NODES {
            return Err(Declined("needs too many nodes"));
        }
        // Each ξ is within about the reach and two cores of one.
        self.summation.is_moderate = reach + 2.0 * longest < MAX_MODERATE_LOG;
        self.summation.set_log_accuracy(log_accuracy);
        Ok(())
    }

    fn iterate(&mut self, map: &mut Map, segments: &Segments, log_accuracy: f64) -> Result<(), Refusal> {
        let goal = (sweeps::GOAL - log_accuracy).exp();
        self.speed.set_strips(&self.strips, &self.summation);
        self.unknowns.clear();
        self.unknowns.extend(self.speed.curved().iter().flat_map(|&k| &self.strips[k].places));
        let places = self.unknowns.len();
        self.unknowns.extend(map.free_log_gaps());
        // The ramps alone have given lengths already.
        self.unknowns[places..].iter_mut().zip(map.step_for(&self.log_lengths)).for_each(|(gap, step)| *gap += step);
        self.error = sweeps::FIRST_RESIDUAL;
        self.anderson.restart(self.unknowns.len(), sweeps::ANDERSON_DEPTH);
        let (mut least, mut stalls) = (f64::INFINITY, 0);
        let mut has_chords = self.chords.are_worthwhile(&segments.all);
        for sweep in 0..MAX_SWEEPS {
            if !self.error.is_finite() || !map.set_free_log_gaps(&self.unknowns[places..]) {
                break;
            }
            self.frames.rebuild(&map.prevertices, &segments.all);
            // A sweep need be only a little better than the residual that it will leave.
            let digits = (sweeps::LEAD - self.error.ln()).clamp(LOG_ACCURACY[0], log_accuracy);
            self.summation.set_log_accuracy(digits);
            self.sweep(segments, places, digits + FUNCTION_MARGIN);
            if has_chords && sweep < sweeps::FRESH_SWEEPS && self.error > sweeps::FRESH_RESIDUAL {
                has_chords = self.chords.rebuild(&self.frames, &segments.all, &self.strips);
                self.anderson.restart(self.unknowns.len(), sweeps::ANDERSON_DEPTH);
            }
            if has_chords {
                self.chords.step(&segments.all, &self.strips, map.misfits(&self.log_lengths), &mut self.residual);
            } else {
                self.residual.extend(map.step_for(&self.log_lengths));
            }
            self.error =
                self.residual.iter().fold(0.0, |largest, r| if r.abs() <= largest { largest } else { r.abs() });
            stalls = if self.error < 0.5 * least { 0 } else { stalls + 1 };
            least = least.min(self.error);
            if digits == log_accuracy && (self.error <= goal || (stalls > 1 && self.error < sweeps::ROUNDING)) {
                return Ok(());
            }
            self.anderson.advance(&mut self.unknowns, &self.residual);
        }
        Err(Declined(NO_CONVERGENCE))
    }

    fn sweep(&mut self, segments: &Segments, places: usize, digits: f64) {
        self.speed.set_bends(segments, &self.strips, &self.unknowns[..places], &self.summation);
        self.log_lengths.clear();
        self.residual.clear();
        for (k, segment) in segments.all.iter().enumerate() {
            let (sums, strip) = ((&self.frames, &mut self.summation), (&mut self.strips[..], k));
            self.log_lengths.push(self.speed.weigh(sums, &segments.all, strip, true, digits));
            if !segment.is_straight() {
                self.strips[k].integrate(self.taps, &mut self.scratch);
                self.residual.extend_from_slice(&self.strips[k].places);
            }
        }
        self.residual.iter_mut().zip(&self.unknowns).for_each(|(new, old)| *new -= old);
    }
}
