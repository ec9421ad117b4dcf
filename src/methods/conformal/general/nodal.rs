//! A run of segments and their traces, at the nodes of the map.

use std::{cell::RefCell, ops::Range};

use num_complex::Complex64;

use super::{
    strip::{Strip, correct_weights},
    traces::Series,
};
use crate::{
    geometry::Domain,
    green::{Nodes, RunningIntegral},
    methods::conformal::{
        segments::{Segment, Segments},
        tuning::nodes::FILTERS,
    },
    numerics::{
        legendre::tabulate,
        linalg::{Matrix, padded},
        simd::{ComplexLanes, Lanes, kernel},
        trapezoidal::{running_integral, taps},
    },
};

/// Each correction of the weights divides their errors by ten or more, so none follows one that is this small.
const LAST_CORRECTION: f64 = 3e-14;
const MAX_CORRECTIONS: usize = 16;

/// The Legendre polynomials at the nodes of a segment, and their differentials.
#[derive(Default)]
pub(super) struct Table {
    pub first: usize,
    pub columns: [Matrix; 2],
}

#[derive(Default)]
pub(super) struct Nodal {
    pub nodes: Nodes,
    /// |dz|.
    pub lengths: Vec<f64>,
    /// Spare ones at the end keep their memory.
    pub tables: Vec<Table>,
    pub gradient_lumps: Vec<(usize, f64)>,
    taps: &'static [f64],
    scratch: RefCell<[Vec<f64>; 3]>,
}

impl Nodal {
    /// Also makes the rules exact for polynomials in t up to `degrees`.
    pub fn rebuild(
        &mut self,
        domain: &Domain,
        (segments, run): (&Segments, Range<usize>),
        series: &[Series],
        degrees: &[usize],
        (strips, log_accuracy): (&mut [Strip], f64),
    ) {
        self.taps = taps(log_accuracy * FILTERS[1]);
        self.gradient_lumps.clear();
        let (nodes, mut rows) = (strips[run.clone()].iter().map(Strip::len).sum(), 0..0);
        self.nodes.resize(nodes);
        self.lengths.resize(nodes, 0.0);
        self.tables.resize_with(self.tables.len().max(run.len()), Table::default);
        for (k, table) in run.zip(&mut self.tables) {
            let (segment, strip, scratch) = (&segments.all[k], &mut strips[k], &mut self.scratch.get_mut()[0]);
            let (shape, terms) = (segments.shape(segment), series[k].coefficients.rows());
            rows = rows.end..rows.end + strip.len();
            table.first = rows.start;
            let [values, steps] = &mut table.columns;
            tabulate(&strip.places, terms.max(shape.len()).max(degrees[k] + 2), values, steps);
            for _ in 0..MAX_CORRECTIONS {
                if correct_weights(strip, table.columns[1].columns(0..degrees[k] + 2), scratch) < LAST_CORRECTION {
                    break;
                }
            }
            let middle = strip.places.partition_point(|&t| t < 0.5);
            let corners = segment.ends.map(|end| domain.sides[end.corner].start.rounded());
            place_nodes(segment, shape, (strip, table, middle), corners, &mut self.nodes, &mut self.lengths);
            self.gradient_lumps.extend([rows.start, rows.end - 1].into_iter().zip(strip.gradient_lumps));
            self.nodes.anchors.push((rows.start..rows.start + middle, segment.ends[0].corner));
            self.nodes.anchors.push((rows.start + middle..rows.end, segment.ends[1].corner));
            table.columns[0].reshape(strip.len(), terms);
            table.columns[1].reshape(strip.len(), terms);
            for column in table.columns[1].as_mut_slice().chunks_exact_mut(strip.len()) {
                column.iter_mut().zip(&strip.weights).for_each(|(step, weight)| *step *= weight);
            }
        }
    }

    /// The running integral of a real function, from the terms of its rule.
    pub fn integrate(&self, terms: &[f64], out: &mut [f64]) {
        running_integral(self.taps, terms, &mut self.scratch.borrow_mut()[0], out);
    }
}

impl RunningIntegral for Nodal {
    fn primitive(&self, nodes: &Nodes, f: [&[f64]; 2], _: [&[f64]; 2], out: [&mut [f64]; 2]) {
        let [scratch, re, im] = &mut *self.scratch.borrow_mut();
        [&mut *re, &mut *im].into_iter().for_each(|terms| terms.resize(padded(nodes.rows()), 0.0));
        multiply_by_dz(nodes, f, [re, im]);
        [re, im].into_iter().zip(out).for_each(|(terms, out)| running_integral(self.taps, terms, scratch, out));
    }

    fn needs_slopes(&self) -> bool {
        false
    }
}

kernel! {
    fn multiply_by_dz<S>(simd, nodes: &Nodes, f: [&[f64]; 2], out: [&mut [f64]; 2]) {
        let [re, im] = out;
        for at in Lanes::<S>::steps(nodes.rows()) {
            (ComplexLanes::load(simd, f[0], f[1], at) * nodes.dz_at(simd, at)).store(re, im, at);
        }
    }
}

kernel! {
    /// Nodes from `middle` on are measured from the end. ∫ P_k dt = −t (1 − t) (dP_k/dt)/k(k + 1).
    fn place_nodes<S>(
        simd,
        segment: &Segment,
        shape: &[Complex64],
        rule: (&Strip, &Table, usize),
        corners: [Complex64; 2],
        nodes: &mut Nodes,
        lengths: &mut [f64],
    ) {
        let (strip, table, middle) = rule;
        let (chord, one) = (ComplexLanes::splat(simd, segment.chord), ComplexLanes::splat(simd, Complex64::ONE));
        for at in Lanes::<S>::steps(strip.len()) {
            let (mut velocity, mut bulge) = (one, one * 0.0);
            for (k, &term) in shape.iter().enumerate().skip(1) {
                velocity = velocity + ComplexLanes::splat(simd, term).scale(Lanes::load(simd, table.columns[0].col(k), at));
                let term = ComplexLanes::splat(simd, term / (k * (k + 1)) as f64);
                bulge = bulge - term.scale(Lanes::load(simd, table.columns[1].col(k), at));
            }
            let (t, rest, row) = (Lanes::load(simd, &strip.places, at), Lanes::load(simd, &strip.rests, at), table.first + at);
            let (weight, tangent) = (Lanes::load(simd, &strip.weights, at), chord * velocity);
            tangent.scale(weight).store(&mut nodes.dx, &mut nodes.dy, row);
            (tangent.norm_sqr().sqrt() * weight).store(lengths, row);
            bulge.scale(t * rest).store(&mut nodes.offset_x, &mut nodes.offset_y, row);
        }
        for (end, run, along, sign) in [(0, 0..middle, &strip.places, 1.0), (1, middle..strip.len(), &strip.rests, -1.0)] {
            let rows = table.first + run.start..table.first + run.end;
            let offsets = nodes.offset_x[rows.clone()].iter_mut().zip(&mut nodes.offset_y[rows.clone()]);
            let points = nodes.x[rows.clone()].iter_mut().zip(&mut nodes.y[rows]);
            for (((offset_x, offset_y), (x, y)), along) in offsets.zip(points).zip(&along[run]) {
                let offset = segment.ends[end].offset + segment.chord * Complex64::new(*offset_x + sign * along, *offset_y);
                (*offset_x, *offset_y, *x, *y) = (offset.re, offset.im, corners[end].re + offset.re, corners[end].im + offset.im);
            }
        }
    }
}
