//! The whole boundary cut into panels, and running integrals over them.

use std::ops::Range;

use num_complex::Complex64;

use super::{
    Resolution,
    grading::{Half, Seen, Span},
    rule::MAX_PANEL_POINTS,
};
use crate::{
    geometry::{Anchored, Domain, Param},
    green::{Nodes, RunningIntegral},
    methods::expansion::certification::resolution,
    numerics::{
        linalg::{LANES, Matrix, padded},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// A low count for a panel, which turns the bound on the nodes into one on the panels of half a side.
const NODES_PER_PANEL: usize = 8;

pub(crate) struct Panel {
    pub side: usize,
    pub middle: Param,
    pub length: f64,
    pub nodes: Range<usize>,
    /// The corner that the panel touches.
    pub corner: Option<usize>,
    running: &'static Matrix,
}

impl Panel {
    /// The mean distance between its nodes.
    pub fn spacing(&self) -> f64 {
        self.length / self.nodes.len() as f64
    }
}

#[derive(Default)]
pub(crate) struct Panels {
    panels: Vec<Panel>,
    /// d²z/dt² times the square of the weight, at each node.
    bends: [Vec<f64>; 2],
    /// For each loop, the end of its nodes and its seam: the node at which a running integral jumps by its error.
    loops: Vec<(usize, usize)>,
    spans: Vec<Span>,
    points: Vec<Seen>,
}

impl Panels {
    pub fn iter(&self) -> std::slice::Iter<'_, Panel> {
        self.panels.iter()
    }

    /// Cuts the boundary and fills `nodes`. Returns false if that takes more than `most_nodes`.
    pub fn lay_out(
        &mut self,
        domain: &Domain,
        resolution: &Resolution<'_>,
        most_nodes: usize,
        nodes: &mut Nodes,
    ) -> bool {
        self.panels.clear();
        self.bends.iter_mut().for_each(Vec::clear);
        nodes.clear();
        for (own_loop, side) in domain.loops.iter().flat_map(|sides| sides.clone().map(move |side| (sides, side))) {
            for (from_end, corner) in [(false, side), (true, domain.sides[side].next)] {
                let corner_point = Anchored::corner(corner);
                let others = resolution.singularities.iter().filter(|point| point.at != corner_point);
                self.points.clear();
                // The functions of other loops need no sampling here, and from afar they ask for nothing.
                let horizon = (resolution::HORIZON * domain.sides[side].length).powi(2);
                self.points.extend(others.filter_map(|point| {
                    let (offset, is_own) =
                        (domain.between(corner_point, point.at), own_loop.contains(&point.at.corner));
                    let functions = if is_own { point.functions } else { 0.0 };
                    (is_own || offset.norm_sqr() < horizon).then_some(Seen { offset, functions, spread: point.spread })
                }));
                let own = resolution.singularities.iter().find(|point| point.at == corner_point);
                self.spans.clear();
                let half = Half { domain, side, from_end, resolution, points: &self.points, own };
                if !half.cut(most_nodes / NODES_PER_PANEL, &mut self.spans) || nodes.count() > most_nodes {
                    return false;
                }
                for k in 0..self.spans.len() {
                    let span = self.spans[if from_end { self.spans.len() - 1 - k } else { k }];
                    self.push(domain, side, (from_end, corner), span, nodes);
                }
            }
        }
        // The seam keeps away from the corners, where a function of tiny mass may have a large flux.
        self.loops.clear();
        for sides in &domain.loops {
            let longest = sides.clone().max_by(|&a, &b| domain.sides[a].length.total_cmp(&domain.sides[b].length));
            let run = &nodes.sides[longest.unwrap_or(sides.start)];
            let seam = run.start + nodes.params[run.clone()].partition_point(|at| !at.from_end);
            self.loops.push((nodes.of_sides(sides).end, seam));
        }
        nodes.finish();
        self.bends.iter_mut().for_each(|part| part.resize(nodes.rows(), 0.0));
        true
    }

    /// Becomes one loop of `all`, with its nodes counted from zero.
    pub fn copy_loop(&mut self, all: &Self, index: usize) {
        let (start, (end, seam)) = (index.checked_sub(1).map_or(0, |before| all.loops[before].0), all.loops[index]);
        let [first, last] = [start, end].map(|node| all.panels.partition_point(|panel| panel.nodes.start < node));
        let shifted = |panel: &Panel| Panel { nodes: panel.nodes.start - start..panel.nodes.end - start, ..*panel };
        self.panels.clear();
        self.panels.extend(all.panels[first..last].iter().map(shifted));
        self.loops.clear();
        self.loops.push((end - start, seam - start));
        for (own, all) in self.bends.iter_mut().zip(&all.bends) {
            own.clear();
            own.extend_from_slice(&all[start..end]);
            own.resize(padded(end - start), 0.0);
        }
    }

    fn push(&mut self, domain: &Domain, side: usize, (from_end, corner): (bool, usize), span: Span, nodes: &mut Nodes) {
        let (width, first, count) = (span.far - span.near, nodes.count(), span.rule.nodes.len());
        let points = (0..count).map(|k| {
            let k = if from_end { count - 1 - k } else { k };
            (Param { distance: span.near + width * span.rule.nodes[k], from_end }, width * span.rule.weights[k])
        });
        nodes.extend(domain, side, points.clone());
        if domain.sides[side].is_straight() {
            self.bends.iter_mut().for_each(|part| part.resize(first + count, 0.0));
        } else {
            for (at, weight) in points {
                let bend = domain.sides[side].acceleration(at) * (weight * weight);
                self.bends[0].push(bend.re);
                self.bends[1].push(bend.im);
            }
        }
        let touches_corner = span.near == 0.0;
        self.panels.push(Panel {
            side,
            middle: Param { distance: span.near + 0.5 * width, from_end },
            length: width * domain.sides[side].length,
            nodes: first..first + count,
            corner: touches_corner.then_some(corner),
            running: &span.rule.running[usize::from(from_end)],
        });
    }
}

impl RunningIntegral for Panels {
    fn primitive(&self, nodes: &Nodes, f: [&[f64]; 2], df: [&[f64]; 2], out: [&mut [f64]; 2]) {
        integrate_panels(self, nodes, [f, df], out);
    }
}

kernel! {
    fn integrate_panels<S>(simd, panels: &Panels, nodes: &Nodes, data: [[&[f64]; 2]; 2], out: [&mut [f64]; 2]) {
        const ROOM: usize = MAX_PANEL_POINTS + LANES;
        let ([f, df], [out_re, out_im]) = (data, out);
        // For g = f z′: w g, then w² g′, as real and imaginary parts; then the integrals.
        let [mut value_re, mut value_im, mut slope_re, mut slope_im, mut sum_re, mut sum_im] = [[0.0; ROOM]; 6];
        let (mut start, mut loops) = (Complex64::ZERO, panels.loops.iter().peekable());
        for panel in &panels.panels {
            let (count, skip) = (panel.nodes.len(), panel.nodes.start % S::F64_LANES);
            for k in Lanes::<S>::steps(skip + count) {
                let at = panel.nodes.start - skip + k;
                let (f, dz) = (ComplexLanes::load(simd, f[0], f[1], at), ComplexLanes::load(simd, &nodes.dx, &nodes.dy, at));
                let bend = f * ComplexLanes::load(simd, &panels.bends[0], &panels.bends[1], at);
                (f * dz).store(&mut value_re, &mut value_im, k);
                ComplexLanes::load(simd, df[0], df[1], at).mul_add(dz, bend).store(&mut slope_re, &mut slope_im, k);
            }
            let (weights, stride) = (panel.running.as_slice(), panel.running.rows());
            let run = skip..skip + count;
            let (value_re, value_im) = (&value_re[run.clone()], &value_im[run.clone()]);
            let (slope_re, slope_im) = (&slope_re[run.clone()], &slope_im[run]);
            for i in Lanes::<S>::steps(count) {
                let (mut of_values, mut of_slopes) = (ComplexLanes::splat(simd, start), ComplexLanes::splat(simd, Complex64::ZERO));
                for j in 0..count {
                    let (a, b) = (Lanes::load(simd, weights, j * stride + i), Lanes::load(simd, weights, (count + j) * stride + i));
                    of_values.re = a.mul_add(a.constant(value_re[j]), of_values.re);
                    of_values.im = a.mul_add(a.constant(value_im[j]), of_values.im);
                    of_slopes.re = b.mul_add(b.constant(slope_re[j]), of_slopes.re);
                    of_slopes.im = b.mul_add(b.constant(slope_im[j]), of_slopes.im);
                }
                (of_values + of_slopes).store(&mut sum_re, &mut sum_im, i);
            }
            out_re[panel.nodes.clone()].copy_from_slice(&sum_re[..count]);
            out_im[panel.nodes.clone()].copy_from_slice(&sum_im[..count]);
            start += value_re.iter().zip(value_im).map(|(&re, &im)| Complex64::new(re, im)).sum::<Complex64>();
            if let Some(&(end, seam)) = loops.next_if(|(end, _)| *end == panel.nodes.end) {
                out_re[seam..end].iter_mut().for_each(|value| *value -= start.re);
                out_im[seam..end].iter_mut().for_each(|value| *value -= start.im);
                start = Complex64::ZERO;
            }
        }
        nodes.pad(out_re);
        nodes.pad(out_im);
    }
}
