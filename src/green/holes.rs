//! What holes add to the forms: logarithms, and primitives that do not close up.
//!
//! Each sum over the holes is a matrix product, since a cell may have hundreds of holes and of functions.

use std::{f64::consts::TAU, ops::Range};

use num_complex::Complex64;

use super::CauchyData;
use crate::{
    geometry::{Anchored, Domain},
    green::{Nodes, RunningIntegral, times_steps},
    numerics::{
        linalg::{Matrix, add_product, inner_products, multiply},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// The anti-Laplacians of the holes' own functions are sampled at this many nodes at a time, which bounds the memory.
const NODES_AT_ONCE: usize = 512;

/// Functions of w = z − q_k at the nodes, for each hole point q_k.
#[derive(Default)]
pub(crate) struct Holes {
    /// 1/w and its differential, with real and imaginary parts in columns 2k and 2k + 1.
    poles: [Matrix; 2],
    /// ln|w|.
    pub logarithms: CauchyData,
}

/// The primitives of functions that are analytic in the cell, but for what their periods round the holes add.
#[derive(Default)]
pub(super) struct Primitive {
    /// Those of the first function, then of the next.
    pub residues: Vec<Complex64>,
    /// F′ and its differential, with real and imaginary parts in columns 2j and 2j + 1.
    regular_parts: [Matrix; 2],
    coefficients: Matrix,
    samples: [Matrix; 2],
}

impl Holes {
    pub fn rebuild(&mut self, domain: &Domain, nodes: &Nodes) {
        let count = domain.hole_points.len();
        self.poles.iter_mut().for_each(|part| part.reshape(nodes.rows(), 2 * count));
        self.logarithms.value.reshape(nodes.rows(), count);
        self.logarithms.flux.reshape(nodes.rows(), count);
        for (hole, &centre) in domain.hole_points.iter().enumerate() {
            for (run, corner) in &nodes.anchors {
                let base = domain.between(centre, Anchored::corner(*corner));
                for (part, (offsets, base)) in
                    [(&nodes.offset_x, base.re), (&nodes.offset_y, base.im)].into_iter().enumerate()
                {
                    let out = &mut self.poles[0].col_mut(2 * hole + part)[run.clone()];
                    out.iter_mut().zip(&offsets[run.clone()]).for_each(|(out, offset)| *out = base + offset);
                }
            }
            invert_offsets(nodes, hole, self);
        }
    }

    pub fn count(&self) -> usize {
        self.logarithms.value.cols()
    }

    /// 1/w and its differential, as real and imaginary parts.
    pub(super) fn pole(&self, hole: usize) -> [[&[f64]; 2]; 2] {
        self.poles.each_ref().map(|parts| complex_column(parts, hole))
    }
}

fn complex_column(parts: &Matrix, col: usize) -> [&[f64]; 2] {
    [parts.col(2 * col), parts.col(2 * col + 1)]
}

fn complex_column_mut(parts: &mut Matrix, col: usize) -> [&mut [f64]; 2] {
    let rows = parts.rows();
    parts.columns_mut(2 * col..2 * col + 2).split_at_mut(rows).into()
}

impl Primitive {
    /// Splits f = F′ + Σ_k ρ_k/w_k with F analytic in the cell; writes F and keeps the `residues` ρ_k. Each slice may
    /// hold the columns of several functions.
    pub fn integrate(
        &mut self,
        holes: &Holes,
        domain: &Domain,
        nodes: &Nodes,
        running: &dyn RunningIntegral,
        [f, df]: [[&[f64]; 2]; 2],
        [out_re, out_im]: [&mut [f64]; 2],
    ) {
        let (rows, count) = (nodes.rows(), f[0].len() / nodes.rows());
        let column = |j: usize| j * rows..(j + 1) * rows;
        self.residues.clear();
        if holes.count() > 0 {
            self.take_out_poles(holes, domain, nodes, [f, df]);
        }
        for j in 0..count {
            let [f, df] = match holes.count() {
                0 => [f, df].map(|parts| parts.map(|part| part.get(column(j)).unwrap_or(part))),
                _ => self.regular_parts.each_ref().map(|parts| complex_column(parts, j)),
            };
            running.primitive(nodes, f, df, [&mut out_re[column(j)], &mut out_im[column(j)]]);
        }
        if holes.count() == 0 {
            return;
        }

        // The constants on the loops belong to one analytic F if ∮ F dz/w_k = 0 for each k. A constant c on the outer
        // loop adds 2πi c to each of these integrals, and one on hole k takes 2πi c from the k-th alone.
        let steps = &mut self.regular_parts[1];
        for j in 0..count {
            times_steps(nodes, [&out_re[column(j)], &out_im[column(j)]], complex_column_mut(steps, j));
        }
        inner_products(&mut self.coefficients, &holes.poles[0], &*steps);
        for j in 0..count {
            let (re, im) = (&mut out_re[column(j)], &mut out_im[column(j)]);
            for (hole, sides) in domain.loops[1..].iter().enumerate() {
                let sum = |a: usize, b: usize| self.coefficients[(2 * hole + a, 2 * j + b)];
                let constant = Complex64::new(sum(0, 1) + sum(1, 0), sum(1, 1) - sum(0, 0)) / TAU;
                re[nodes.of_sides(sides)].iter_mut().for_each(|value| *value += constant.re);
                im[nodes.of_sides(sides)].iter_mut().for_each(|value| *value += constant.im);
            }
            nodes.pad(re);
            nodes.pad(im);
        }
    }

    fn take_out_poles(&mut self, holes: &Holes, domain: &Domain, nodes: &Nodes, functions: [[&[f64]; 2]; 2]) {
        let (rows, [re, im]) = (nodes.rows(), functions[0]);
        self.coefficients.reshape(2 * holes.count(), 2 * re.len() / rows);
        for (j, (re, im)) in re.chunks_exact(rows).zip(im.chunks_exact(rows)).enumerate() {
            for (hole, sides) in domain.loops[1..].iter().enumerate() {
                let term = |node: usize| Complex64::new(re[node], im[node]) * nodes.dz(node);
                // Holes run clockwise.
                let residue = nodes.of_sides(sides).map(term).sum::<Complex64>() * Complex64::I / TAU;
                self.residues.push(residue);
                self.coefficients.col_mut(2 * j)[2 * hole..][..2].copy_from_slice(&[-residue.re, residue.im]);
                self.coefficients.col_mut(2 * j + 1)[2 * hole..][..2].copy_from_slice(&[-residue.im, -residue.re]);
            }
        }
        for ((regular, poles), parts) in self.regular_parts.iter_mut().zip(&holes.poles).zip(functions) {
            multiply(regular, poles, &self.coefficients);
            for col in 0..regular.cols() {
                let whole = &parts[col % 2][col / 2 * rows..];
                regular.col_mut(col).iter_mut().zip(whole).for_each(|(value, whole)| *value += whole);
            }
        }
    }

    /// The F′ of one of the functions that were integrated last.
    pub fn regular_part(&self, function: usize) -> [&[f64]; 2] {
        complex_column(&self.regular_parts[0], function)
    }

    /// Adds anti-Laplacians of Σ_k a_k ln|w_k| + Re(ρ_k/w_k), with the kept residues, to the columns from `first` on.
    pub fn add_potentials(
        &mut self,
        holes: &Holes,
        nodes: &Nodes,
        logarithms: &Matrix,
        out: &mut CauchyData,
        first: usize,
    ) {
        self.coefficients.reshape(3 * holes.count(), logarithms.cols());
        let amounts = logarithms.as_slice().iter().zip(&self.residues);
        for (out, (&a, residue)) in self.coefficients.as_mut_slice().chunks_exact_mut(3).zip(amounts) {
            out.copy_from_slice(&[a, residue.re, residue.im]);
        }
        for start in (0..nodes.rows()).step_by(NODES_AT_ONCE) {
            let run = start..nodes.rows().min(start + NODES_AT_ONCE);
            sample_potentials(holes, nodes, run.clone(), &mut self.samples);
            for (out, samples) in [&mut out.value, &mut out.flux].into_iter().zip(&self.samples) {
                let out = out.view_mut().get_mut(run.clone(), first..first + logarithms.cols());
                add_product(out, 1.0, samples.view(), self.coefficients.view());
            }
        }
    }
}

kernel! {
    /// From w in the place of 1/w.
    fn invert_offsets<S>(simd, nodes: &Nodes, hole: usize, holes: &mut Holes) {
        let [[re, im], [step_re, step_im]] = holes.poles.each_mut().map(|parts| complex_column_mut(parts, hole));
        let (logarithm, flux) = (holes.logarithms.value.col_mut(hole), holes.logarithms.flux.col_mut(hole));
        for at in Lanes::<S>::steps(nodes.rows()) {
            let w = ComplexLanes::load(simd, re, im, at);
            let inverse = w.inv();
            let log_step = inverse * nodes.dz_at(simd, at);
            inverse.store(re, im, at);
            (inverse * log_step * -1.0).store(step_re, step_im, at);
            (w.norm_sqr().ln() * 0.5).store(logarithm, at);
            log_step.im.store(flux, at);
        }
    }
}

kernel! {
    /// Values and fluxes of |w|²(ln|w| − 1)/4 and of the two parts of w ln|w|/2, for each hole. Their Laplacians are
    /// ln|w| and the two parts of 1/w̄.
    fn sample_potentials<S>(simd, holes: &Holes, nodes: &Nodes, run: Range<usize>, out: &mut [Matrix; 2]) {
        let rows = run.len();
        out.iter_mut().for_each(|part| part.reshape(rows, 3 * holes.count()));
        for hole in 0..holes.count() {
            let [values, fluxes] = out.each_mut().map(|part| part.columns_mut(3 * hole..3 * hole + 3));
            let ([[re, im], _], logarithms) = (holes.pole(hole), &holes.logarithms);
            for row in Lanes::<S>::steps(rows) {
                let at = run.start + row;
                let (w, dz) = (ComplexLanes::load(simd, re, im, at).inv(), nodes.dz_at(simd, at));
                let log = Lanes::load(simd, logarithms.value.col(hole), at) * 0.5;
                let log_flux = Lanes::load(simd, logarithms.flux.col(hole), at) * 0.5;
                let square = w.norm_sqr();
                (square * (log * 0.5 - 0.25)).store(values, row);
                (square * log_flux * (log * 2.0 - 0.5)).store(fluxes, row);
                (w.re * log).store(values, rows + row);
                dz.im.mul_add(log, w.re * log_flux).store(fluxes, rows + row);
                (w.im * log).store(values, 2 * rows + row);
                (w.im * log_flux - dz.re * log).store(fluxes, 2 * rows + row);
            }
        }
    }
}
