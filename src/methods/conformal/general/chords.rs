//! Newton's step for a curved cell, from a polygon of short chords.
//!
//! The Jacobian of the segments' own chords does not know how the turn of a segment slides along it. So a segment that
//! turns far gets more corners, at some of its nodes. That polygon's step moves the gaps, and those nodes' places.

use std::f64::consts::FRAC_1_PI;

use super::{frames::Frames, strip::Strip};
use crate::methods::conformal::{
    map::Map,
    segments::Segment,
    tuning::sweeps::{MAX_CHORDS, MAX_PIECES, TURN_OF_CHORD},
};

#[derive(Default)]
pub(super) struct Chords {
    map: Map,
    /// The corner at which each segment starts, and then the number of corners.
    firsts: Vec<usize>,
    /// The node of each corner inside a segment.
    nodes: Vec<usize>,
    alphas: Vec<f64>,
    gaps: Vec<f64>,
    /// For each chord: the error in the logarithm of its length, and then the step in that of a gap.
    values: Vec<f64>,
}

fn pieces(segment: &Segment) -> usize {
    ((segment.turn().abs() / TURN_OF_CHORD).ceil() as usize).clamp(1, MAX_PIECES)
}

impl Chords {
    /// Whether the chords would be more than the segments, and not too many for the time or the memory.
    pub fn are_worthwhile(&mut self, segments: &[Segment]) -> bool {
        let count = segments.iter().map(pieces).sum();
        (segments.len() + 1..=MAX_CHORDS).contains(&count) && self.map.reserve(count).is_ok()
    }

    /// Takes the Jacobian at the current places. Returns false if there is none.
    pub fn rebuild(&mut self, frames: &Frames, segments: &[Segment], strips: &[Strip]) -> bool {
        let Self { firsts, nodes, alphas, gaps, .. } = self;
        [&mut *firsts, &mut *nodes].into_iter().for_each(Vec::clear);
        [&mut *alphas, &mut *gaps].into_iter().for_each(Vec::clear);
        // From the last chord of a segment to the tangent at its end.
        let mut last_turn = 0.0;
        for (k, (segment, strip)) in segments.iter().zip(strips).enumerate() {
            firsts.push(nodes.len());
            let (count, mut start, mut node) = (pieces(segment), (0.0, 0.0), 0);
            for piece in 1..=count {
                nodes.push(node);
                let wanted = piece as f64 / count as f64;
                node = strip.places.partition_point(|&t| t < wanted).clamp(1, strip.len() - 1);
                node -= usize::from(strip.places[node] + strip.places[node - 1] > 2.0 * wanted);
                let end = if piece == count { (1.0, f64::INFINITY) } else { (strip.places[node], strip.points[node]) };
                let half_turn = 0.5 * (end.0 - start.0) * segment.turn();
                let angle = if piece == 1 { segment.angle * FRAC_1_PI } else { 1.0 };
                alphas.push(angle - (last_turn + half_turn) * FRAC_1_PI);
                gaps.push(frames.gap(k, [start.1, end.1]));
                (start, last_turn) = (end, half_turn);
            }
        }
        firsts.push(nodes.len());
        alphas[0] -= last_turn * FRAC_1_PI;
        self.map.linearise(alphas, &gaps[1..gaps.len() - 1])
    }

    /// `residual` has what a sweep adds to the places on the curves, and `misfits` its errors in the logarithms of the
    /// segments' lengths. Corrects the first, and appends the steps in the logarithms of the free gaps.
    pub fn step(
        &mut self,
        segments: &[Segment],
        strips: &[Strip],
        misfits: impl Iterator<Item = f64>,
        residual: &mut Vec<f64>,
    ) {
        self.values.clear();
        let mut first = 0;
        for (k, misfit) in misfits.enumerate() {
            let inner = self.inner_nodes(k).iter().map(|&node| (strips[k].places[node], residual[first + node]));
            let (mut start, mut errors, mut count) = ((0.0, 0.0), [0.0; MAX_PIECES], 0);
            for end in inner.chain([(1.0, 0.0)]) {
                (errors[count], start, count) = (misfit + (end.1 - start.1) / (end.0 - start.0), end, count + 1);
            }
            self.values.extend(&errors[..count]);
            first += if segments[k].is_straight() { 0 } else { strips[k].len() };
        }
        let steps = self.map.step_for(&self.values);
        self.values.clear();
        self.values.push(0.0);
        self.values.extend(steps);
        let mut rest = &mut residual[..];
        for k in (0..segments.len()).filter(|&k| !segments[k].is_straight()) {
            self.slide(k, &segments[k], &strips[k], rest.split_off_mut(..strips[k].len()).unwrap_or_default());
        }
        let stretch = |k: usize| self.stretch(self.firsts[k], self.firsts[k + 1]);
        residual.extend((2..segments.len() - 1).map(|k| stretch(k) - stretch(1)));
    }

    fn inner_nodes(&self, segment: usize) -> &[usize] {
        &self.nodes[self.firsts[segment] + 1..self.firsts[segment + 1]]
    }

    /// The step in the logarithm of the distance between two corners. No distance from infinity changes.
    fn stretch(&self, a: usize, b: usize) -> f64 {
        let (first, last, prevertices) = (a.min(b), a.max(b), &self.map.prevertices);
        if first == 0 || last == prevertices.count {
            return 0.0;
        }
        let steps = (first - 1..last - 1).map(|gap| prevertices.gaps[gap] * self.values[gap]);
        steps.sum::<f64>() / prevertices.distances[(first, last)]
    }

    /// A corner keeps its place as its σ moves. Between the corners the correction is t (1 − t) times a polynomial.
    fn slide(&self, k: usize, segment: &Segment, strip: &Strip, residual: &mut [f64]) {
        let (start, end, opposite) = (self.firsts[k], self.firsts[k + 1], self.firsts[segment.opposite]);
        let (nodes, frame) = (self.inner_nodes(k), self.stretch(opposite, end) - self.stretch(opposite, start));
        let (mut places, mut differences) = ([0.0; MAX_PIECES], [0.0; MAX_PIECES]);
        for (i, &node) in nodes.iter().enumerate() {
            let sigma = self.stretch(start + 1 + i, start) - self.stretch(start + 1 + i, end) + frame;
            let correction = -sigma * strip.weights[node] / strip.spacings[node] - residual[node];
            (places[i], differences[i]) = (strip.places[node], correction / (strip.places[node] * strip.rests[node]));
            for j in 0..i {
                differences[i] = (differences[i] - differences[j]) / (places[i] - places[j]);
            }
        }
        for ((residual, t), rest) in residual.iter_mut().zip(&strip.places).zip(&strip.rests) {
            *residual += t * rest * (0..MAX_PIECES - 1).rfold(0.0, |sum, j| sum * (t - places[j]) + differences[j]);
        }
    }
}
