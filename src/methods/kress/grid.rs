//! The nodes of Kress's rule: the trapezoid rule, after a change of variable that crowds them into the corners.

use std::ops::Range;

use num_complex::Complex64;

use super::certification::REENTRANT_EXCESS;
use crate::{
    geometry::{Anchored, Domain, Param, plane::length},
    green::Nodes,
};

/// The n and σ of Kress's rule.
#[derive(Clone, Copy, Default)]
pub(super) struct Resolution {
    /// Each stretch carries 2n nodes.
    pub n: usize,
    /// The nodes approach a corner like k^σ.
    pub sigma: u32,
}

impl Resolution {
    /// The distance from the nearer end, and the weight, of the node that is k ≤ n steps from that end.
    fn graded(self, k: usize) -> (f64, f64) {
        let (sigma, power, s) = (f64::from(self.sigma), self.sigma as i32, k as f64 / self.n as f64);
        // c = (1/2 − 1/σ) θ³ + θ/σ + 1/2 at θ = s − 1, expanded so that it keeps its digits near zero.
        let cubic = 0.5 - 1.0 / sigma;
        let c = s * (cubic * (3.0 + s * (s - 3.0)) + 1.0 / sigma);
        let slope = 3.0 * cubic * (1.0 - s).powi(2) + 1.0 / sigma;
        let sum = c.powi(power) + (1.0 - c).powi(power);
        (c.powi(power) / sum, sigma * (c * (1.0 - c)).powi(power - 1) * slope / (sum * sum * self.n as f64))
    }

    fn uniform(self, k: usize) -> (f64, f64) {
        (0.5 * k as f64 / self.n as f64, 0.5 / self.n as f64)
    }
}

/// The runs of sides of one loop along which an edge is analytic: one for each edge, unless it has knots.
fn stretches(domain: &Domain, sides: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let runs = domain.sides[sides.clone()].chunk_by(|before, after| after.smooth_start && after.edge == before.edge);
    runs.scan(sides.start, |first, run| {
        *first += run.len();
        Some(*first - run.len()..*first)
    })
}

pub(super) fn count_stretches(domain: &Domain) -> usize {
    domain.loops.iter().map(|sides| stretches(domain, sides.clone()).count()).sum()
}

/// A corner with an interior angle above π, where the functions have unbounded gradients.
pub(super) struct ReentrantCorner {
    pub corner: usize,
    /// The nodes of the stretch that ends at the corner and of the one that starts there, with their far corners.
    pub arriving: (Range<usize>, usize),
    pub leaving: (Range<usize>, usize),
}

#[derive(Default)]
pub(super) struct Grid {
    pub nodes: Nodes,
    /// The nodes of each loop, which are evenly spaced in one periodic variable.
    pub loops: Vec<Range<usize>>,
    pub reentrant_corners: Vec<ReentrantCorner>,
    /// The share of the boundary's length that each node stands for.
    pub shares: Vec<f64>,
}

impl Grid {
    /// A closed analytic edge gets the plain trapezoid rule, if the traces are `periodic` on it.
    pub fn rebuild(&mut self, domain: &Domain, resolution: Resolution, periodic: bool) {
        self.nodes.clear();
        self.loops.clear();
        self.reentrant_corners.clear();
        let [graded, uniform] = [Resolution::graded, Resolution::uniform]
            .map(|rule| (0..=resolution.n).map(|k| rule(resolution, k)).collect::<Vec<_>>());
        for sides in &domain.loops {
            let (first, runs) = (self.nodes.count(), stretches(domain, sides.clone()).collect::<Vec<_>>());
            let closed = runs.len() == 1 && periodic && domain.sides[sides.start].smooth_start;
            runs.iter().for_each(|run| self.push_stretch(domain, run, if closed { &uniform } else { &graded }));
            self.loops.push(first..self.nodes.count());

            let nodes_of = |run: usize| first + 2 * resolution.n * run..first + 2 * resolution.n * (run + 1);
            for (after, run) in runs.iter().enumerate() {
                let before = (after + runs.len() - 1) % runs.len();
                if before != after && domain.sides[run.start].angle > std::f64::consts::PI + REENTRANT_EXCESS {
                    let arriving = (nodes_of(before), runs[before].start);
                    let leaving = (nodes_of(after), domain.sides[run.end - 1].next);
                    self.reentrant_corners.push(ReentrantCorner { corner: run.start, arriving, leaving });
                }
            }
        }
        // A coarse rule may step over the last sides.
        self.nodes.sides.resize(domain.sides.len(), self.nodes.count()..self.nodes.count());
        self.nodes.finish();
        self.shares.clear();
        self.shares.extend((0..self.nodes.count()).map(|node| length(self.nodes.dz(node))));
        let length: f64 = self.shares.iter().sum();
        self.shares.iter_mut().for_each(|share| *share /= length);
    }

    /// Spreads a rule over a stretch, by the parameter of its edge. `half` runs from one end to the middle.
    fn push_stretch(&mut self, domain: &Domain, run: &Range<usize>, half: &[(f64, f64)]) {
        let span = |side: usize| domain.sides[side].edge_rate().abs();
        let (total, n) = (run.clone().map(span).sum::<f64>(), half.len() - 1);
        for k in 0..2 * n {
            let (from_end, (distance, weight)) = (k > n, half[k.min(2 * n - k)]);
            let (mut side, last) = if from_end { (run.end - 1, run.start) } else { (run.start, run.end - 1) };
            let mut rest = distance * total;
            while side != last && rest > span(side) {
                rest -= span(side);
                side = if from_end { side - 1 } else { side + 1 };
            }
            let at = Param::new(rest / span(side));
            self.nodes.extend(domain, side, [(if from_end { at.reversed() } else { at }, weight * total / span(side))]);
        }
    }

    /// Writes z − `origin` at every padded node, with all its digits however close the two are.
    pub fn seen_from(&self, domain: &Domain, origin: Anchored, out: &mut Vec<Complex64>) {
        out.clear();
        for (run, corner) in &self.nodes.anchors {
            let base = domain.between(Anchored::corner(origin.corner), Anchored::corner(*corner));
            let offset = |node: usize| Complex64::new(self.nodes.offset_x[node], self.nodes.offset_y[node]);
            out.extend(run.clone().map(|node| base + (offset(node) - origin.offset)));
        }
    }

    /// The mean over the boundary.
    pub fn mean(&self, values: &[f64]) -> f64 {
        self.shares.iter().zip(values).map(|(share, value)| share * value).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With the square that the preprint prints for the cube, the sum would be 0.002.
    #[test]
    fn the_weights_sum_to_one() {
        let resolution = Resolution { n: 32, sigma: 7 };
        let sum: f64 = (0..64_usize).map(|k| resolution.graded(k.min(64 - k)).1).sum();
        assert!((sum - 1.0).abs() < 1e-12);
        assert!((resolution.graded(32).0 - 0.5).abs() < 1e-15);
    }
}
