//! Each kind of function and its step along the boundary, on SIMD registers of nodes.

use std::ops::Range;

use num_complex::Complex64;
use pulp::Simd;

use super::{
    plan::Pole,
    powers::{EXPONENT_ROUNDING, Formula, MAX_MULTIPLE, Power},
};
use crate::{
    geometry::{Anchored, Domain},
    green::Nodes,
    numerics::{
        linalg::Matrix,
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// Writes the functions of one kind, from function `first` on.
pub(super) struct Columns<'a> {
    values: &'a mut [f64],
    steps: &'a mut [f64],
    rows: usize,
}

impl<'a> Columns<'a> {
    pub fn new(values: &'a mut Matrix, steps: &'a mut Matrix, functions: Range<usize>) -> Self {
        let (rows, cols) = (values.rows(), 2 * functions.start..2 * functions.end);
        Self { values: values.columns_mut(cols.clone()), steps: steps.columns_mut(cols), rows }
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, function: usize, at: usize, value: ComplexLanes<S>, step: ComplexLanes<S>) {
        let at = 2 * function * self.rows + at;
        value.re.store(self.values, at);
        value.im.store(self.values, at + self.rows);
        step.re.store(self.steps, at);
        step.im.store(self.steps, at + self.rows);
    }
}

kernel! {
    pub(super) fn offsets_from<S>(_, domain: &Domain, nodes: &Nodes, origin: Anchored, out: &mut [Vec<f64>; 2]) {
        let [out_x, out_y] = out;
        out_x.resize(nodes.rows(), 0.0);
        out_y.resize(nodes.rows(), 0.0);
        for (run, corner) in &nodes.anchors {
            let base = domain.between(origin, Anchored::corner(*corner));
            let offsets = nodes.offset_x[run.clone()].iter().zip(&nodes.offset_y[run.clone()]);
            for ((x, y), (offset_x, offset_y)) in out_x[run.clone()].iter_mut().zip(&mut out_y[run.clone()]).zip(offsets) {
                (*x, *y) = (base.re + offset_x, base.im + offset_y);
            }
        }
    }
}

kernel! {
    /// The Faber polynomials of an ellipse, p_{k+1} = z p_k − c p_{k−1}, which are nearly orthogonal along it. Their
    /// z is `scale` times the `offsets`.
    pub(super) fn polynomials<S>(simd, nodes: &Nodes, offsets: [&[f64]; 2], scale: f64, c: f64, degree: usize, columns: Columns<'_>) {
        let mut columns = columns;
        let (zero, one) = (ComplexLanes::splat(simd, Complex64::ZERO), ComplexLanes::splat(simd, Complex64::ONE));
        // Past ¼ the foci would leave the cell.
        let c = c.min(0.25);
        for at in Lanes::<S>::steps(nodes.rows()) {
            let (z, dz) = (ComplexLanes::load(simd, offsets[0], offsets[1], at) * scale, nodes.dz_at(simd, at) * scale);
            columns.store(0, at, one, zero);
            let (mut previous, mut previous_step, mut value, mut step) = (one * 2.0, zero, z, dz);
            for k in 1..degree + 1 {
                columns.store(k, at, value, step);
                let next_step = z.mul_add(step, dz.mul_add(value, previous_step * -c));
                (previous, previous_step, value, step) = (value, step, z.mul_add(value, previous * -c), next_step);
            }
        }
    }
}

kernel! {
    pub(super) fn pole_powers<S>(simd, nodes: &Nodes, offsets: &[Vec<f64>; 2], pole: &Pole, columns: Columns<'_>) {
        let mut columns = columns;
        for at in Lanes::<S>::steps(nodes.rows()) {
            let inverse = ComplexLanes::load(simd, &offsets[0], &offsets[1], at).inv();
            let (ratio, log_step) = (inverse * pole.clearance, inverse * ComplexLanes::load(simd, &nodes.dx, &nodes.dy, at));
            let mut value = ratio;
            for k in 0..pole.order {
                columns.store(k, at, value, value * log_step * -((k + 1) as f64));
                value = value * ratio;
            }
        }
    }
}

kernel! {
    pub(super) fn logarithm<S>(simd, nodes: &Nodes, offsets: &[Vec<f64>; 2], columns: Columns<'_>) {
        let mut columns = columns;
        for at in Lanes::<S>::steps(nodes.rows()) {
            let w = ComplexLanes::load(simd, &offsets[0], &offsets[1], at);
            let value = ComplexLanes { re: w.norm_sqr().ln() * 0.5, im: w.re.constant(0.0) };
            columns.store(0, at, value, w.inv() * ComplexLanes::load(simd, &nodes.dx, &nodes.dy, at));
        }
    }
}

/// The variable w of a series of powers, which is negative on its cut.
#[derive(Clone, Copy)]
pub(super) enum Variable<'a> {
    /// This factor times z − c.
    Plain(Complex64),
    /// (z − c)/(z − q), from z − q and c − q.
    Local(&'a [Vec<f64>; 2], Complex64),
}

kernel! {
    /// One logarithm and one exponential for each node. Short loops let the processor overlap their long chains.
    pub(super) fn take_logarithms<S>(
        simd,
        nodes: &Nodes,
        offsets: &[Vec<f64>; 2],
        variable: Variable<'_>,
        base: Option<f64>,
        out: &mut [[Vec<f64>; 2]; 4],
    ) {
        out.iter_mut().flatten().for_each(|part| part.resize(nodes.rows(), 0.0));
        let [[w_re, w_im], [log_re, log_im], [step_re, step_im], [power_re, power_im]] = out;
        for at in Lanes::<S>::steps(nodes.rows()) {
            let offset = ComplexLanes::load(simd, &offsets[0], &offsets[1], at);
            let mut log_step = ComplexLanes::load(simd, &nodes.dx, &nodes.dy, at) * offset.inv();
            let w = match variable {
                Variable::Plain(factor) => offset * ComplexLanes::splat(simd, factor),
                Variable::Local(far, reach) => {
                    let inverse = ComplexLanes::load(simd, &far[0], &far[1], at).inv();
                    log_step = log_step * inverse * ComplexLanes::splat(simd, reach);
                    offset * inverse
                }
            };
            w.store(w_re, w_im, at);
            log_step.store(step_re, step_im, at);
        }
        for at in Lanes::<S>::steps(nodes.rows()) {
            ComplexLanes::load(simd, w_re, w_im, at).ln().store(log_re, log_im, at);
        }
        if let Some(base) = base {
            for at in Lanes::<S>::steps(nodes.rows()) {
                (ComplexLanes::load(simd, log_re, log_im, at) * base).exp().store(power_re, power_im, at);
            }
        }
    }
}

kernel! {
    /// The powers, by multiplication.
    pub(super) fn corner_powers<S>(simd, variable: &[[Vec<f64>; 2]; 4], base: f64, powers: &[Power], columns: Columns<'_>) {
        let [w, log, log_step, power] = variable;
        let (mut columns, one) = (columns, ComplexLanes::splat(simd, Complex64::ONE));
        let highest = powers[powers.len() - 1].exponent;
        let (most_integer, most_multiple) = ((highest.round() as usize).max(1), (highest / base + EXPONENT_ROUNDING) as usize);
        let (mut integers, mut multiples) = ([one; MAX_MULTIPLE + 1], [one; MAX_MULTIPLE + 1]);
        for at in Lanes::<S>::steps(columns.rows) {
            let (w, log) = (ComplexLanes::load(simd, &w[0], &w[1], at), ComplexLanes::load(simd, &log[0], &log[1], at));
            let log_step = ComplexLanes::load(simd, &log_step[0], &log_step[1], at);
            for n in 1..most_integer + 1 {
                integers[n] = integers[n - 1] * w;
            }
            multiples[1] = ComplexLanes::load(simd, &power[0], &power[1], at);
            for k in 2..most_multiple + 1 {
                multiples[k] = multiples[k - 1] * multiples[1];
            }
            // The function, and its derivative by ln w.
            let (mut value, mut slope) = (one, one);
            for (index, power) in powers.iter().enumerate() {
                let gap = match power.formula {
                    Formula::Power { trace_exponent, k, j, n } => {
                        let leading = match trace_exponent {
                            Some(exponent) => (log * exponent).exp(),
                            None => multiples[k],
                        };
                        let whole = leading * integers[j];
                        (value, slope) = (whole - integers[n], whole * power.exponent - integers[n] * n as f64);
                        None
                    }
                    Formula::NearInteger { n, gap } => {
                        (value, slope) = (integers[n], integers[n] * n as f64);
                        Some(gap)
                    }
                    Formula::NearPrevious { gap } => Some(gap),
                };
                if let Some(gap) = gap {
                    let quotient = if gap == 0.0 { log } else { log * (log * gap).exp_slope() };
                    (value, slope) = (value * quotient, slope.mul_add(quotient, value * (quotient * gap + one)));
                }
                columns.store(index, at, value, slope * log_step);
            }
        }
    }
}
