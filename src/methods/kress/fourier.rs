//! Derivatives and running integrals round each loop, by FFT. The unit of length is the step between nodes.

use std::{cell::RefCell, f64::consts::TAU, ops::Range, sync::Arc};

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::{
    green::{Nodes, RunningIntegral},
    numerics::linalg::Matrix,
};

struct Loop {
    nodes: Range<usize>,
    /// Forward and inverse.
    plans: [Arc<dyn Fft<f64>>; 2],
}

#[derive(Default)]
pub(super) struct Fourier {
    loops: Vec<Loop>,
    /// The spectrum, and the transforms' own scratch.
    work: RefCell<[Vec<Complex64>; 2]>,
}

impl Fourier {
    /// Keeps the plans of the last cell, where they fit.
    pub fn rebuild(&mut self, loops: &[Range<usize>]) {
        let (mut planner, old) = (None, std::mem::take(&mut self.loops));
        for nodes in loops {
            let known = old.iter().find(|other| other.nodes.len() == nodes.len()).map(|other| other.plans.clone());
            let plans = known.unwrap_or_else(|| {
                let planner = planner.get_or_insert_with(FftPlanner::new);
                [planner.plan_fft_forward(nodes.len()), planner.plan_fft_inverse(nodes.len())]
            });
            self.loops.push(Loop { nodes: nodes.clone(), plans });
        }
    }

    /// Multiplies the mode of frequency ω by i `symbol`(ω), which is odd. The mean and the highest mode are dropped.
    fn filter(&self, input: impl Fn(usize) -> Complex64, symbol: impl Fn(f64) -> f64, [re, im]: [&mut [f64]; 2]) {
        let [spectrum, scratch] = &mut *self.work.borrow_mut();
        for Loop { nodes, plans: [forward, inverse] } in &self.loops {
            let len = nodes.len();
            spectrum.clear();
            spectrum.extend(nodes.clone().map(&input));
            scratch.resize(forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len()), Complex64::ZERO);
            forward.process_with_scratch(spectrum, scratch);
            (spectrum[0], spectrum[len / 2]) = (Complex64::ZERO, Complex64::ZERO);
            for k in 1..len / 2 {
                let factor = Complex64::new(0.0, symbol(TAU * k as f64 / len as f64) / len as f64);
                spectrum[k] *= factor;
                spectrum[len - k] *= -factor;
            }
            inverse.process_with_scratch(spectrum, scratch);
            nodes.clone().zip(spectrum.iter()).for_each(|(node, value)| (re[node], im[node]) = (value.re, value.im));
        }
    }

    /// Differentiates each column.
    pub fn differentiate(&self, values: &Matrix, out: &mut Matrix) {
        out.reset(values.rows(), values.cols());
        let mut unused = vec![0.0; values.rows()];
        for col in 0..values.cols() {
            let column = values.col(col);
            self.filter(|node| column[node].into(), |frequency| frequency, [out.col_mut(col), &mut unused]);
        }
    }
}

impl RunningIntegral for Fourier {
    fn primitive(&self, nodes: &Nodes, [re, im]: [&[f64]; 2], _: [&[f64]; 2], mut out: [&mut [f64]; 2]) {
        out.iter_mut().for_each(|part| part[nodes.count()..].fill(0.0));
        self.filter(|node| Complex64::new(re[node], im[node]) * nodes.dz(node), |frequency| -1.0 / frequency, out);
    }
}
