//! A run of segments and their traces, at the nodes of the map.

use std::{cell::RefCell, f64::consts::PI, ops::Range};

use num_complex::Complex64;

use super::{
    strip::{Strip, correct_weights},
    traces::Series,
};
use crate::{
    geometry::Domain,
    green::{Nodes, RunningIntegral, times_steps},
    methods::conformal::{
        segments::{Segment, Segments},
        tuning::nodes::FILTERS,
    },
    numerics::{
        legendre::tabulate,
        linalg::{Matrix, multiply, padded},
        simd::{ComplexLanes, Lanes, kernel},
        trapezoidal::{running_integral, taps},
    },
};

/// Each correction of the weights divides their errors by ten or more, so none follows one that is this small.
const LAST_CORRECTION: f64 = 3e-14;
const MAX_CORRECTIONS: usize = 16;

/// The terms of the traces at the nodes of a segment, and their differentials.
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
    pub gradient_lumps: Vec<(usize, Complex64)>,
    taps: &'static [f64],
    product: Matrix,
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
            let (shape, terms) = (segments.shape(segment), series[k].length());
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
            self.nodes.anchors.push((rows.start..rows.start + middle, segment.ends[0].corner));
            self.nodes.anchors.push((rows.start + middle..rows.end, segment.ends[1].corner));
            for columns in &mut table.columns {
                columns.reshape(strip.len(), terms);
                if series[k].terms.cols() > 0 {
                    multiply(&mut self.product, columns, &series[k].terms);
                    columns.copy_from(&self.product);
                }
            }
            for column in table.columns[1].as_mut_slice().chunks_exact_mut(strip.len()) {
                column.iter_mut().zip(&strip.weights).for_each(|(step, weight)| *step *= weight);
            }
            let lumps = [rows.start, rows.end - 1].into_iter().enumerate();
            self.gradient_lumps
                .extend(lumps.filter_map(|(end, row)| Some((row, gradient_lump(segments, strips, k, end)?))));
        }
    }

    /// The running integral of a real function, from the terms of its rule.
    pub fn integrate(&self, terms: &[f64], out: &mut [f64]) {
        running_integral(self.taps, terms, &mut self.scratch.borrow_mut()[0], out);
    }
}

/// The factor that makes the outermost node at an `end` of segment `k` stand for the tail of (df)²/dz, if the corner
/// there is re-entrant.
///
/// The integrals of the two tails are each 1/β times a density, and nearly cancel if β is small; at the tip of a crack
/// neither exists. The integrand is analytic, so their sum is taken round the corner instead, from one side's density.
fn gradient_lump(segments: &Segments, strips: &[Strip], k: usize, end: usize) -> Option<Complex64> {
    let n = segments.all.len();
    let (alpha, [to_density, excess]) = (segments.all[(k + end) % n].angle / PI, strips[k].gradient_tails[end]);
    let beta = (2.0 - alpha).max(f64::EPSILON);
    let integral = match end {
        _ if alpha <= 1.0 => return None,
        _ if !segments.all[(k + end) % n].starts_at_notch() => Complex64::from(beta.recip()),
        1 => Complex64::ZERO,
        _ => {
            // |dz/dσ| is proportional to the distance from the corner, which is that in the half plane to the power α.
            let speed = |k: usize, node: usize, sign: f64| {
                let terms = segments.shape(&segments.all[k]).iter().zip(0..).skip(1);
                let velocity = 1.0 + terms.map(|(term, j)| term * sign.powi(j)).sum::<Complex64>();
                segments.all[k].length * velocity.norm() * strips[k].weights[node] / strips[k].spacings[node]
            };
            let before = (k + n - 1) % n;
            let ratio = speed(before, strips[before].len() - 1, 1.0) / speed(k, 0, -1.0);
            let half = 0.5 * beta * Complex64::new(ratio.ln() / alpha, PI);
            -2.0 * half.sinh() * half.exp() / beta
        }
    };
    Some(to_density * (excess + integral))
}

impl RunningIntegral for Nodal {
    fn primitive(&self, nodes: &Nodes, f: [&[f64]; 2], _: [&[f64]; 2], out: [&mut [f64]; 2]) {
        let [scratch, re, im] = &mut *self.scratch.borrow_mut();
        [&mut *re, &mut *im].into_iter().for_each(|terms| terms.resize(padded(nodes.rows()), 0.0));
        times_steps(nodes, f, [re, im]);
        [re, im].into_iter().zip(out).for_each(|(terms, out)| running_integral(self.taps, terms, scratch, out));
    }

    fn needs_slopes(&self) -> bool {
        false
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
