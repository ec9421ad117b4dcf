//! Primitives along a boundary with holes, where they need not close up.

use std::{f64::consts::TAU, ops::Range};

use num_complex::Complex64;

use super::{
    CauchyData, Nodes, Potentials, RunningIntegral,
    hole_series::Kind,
    holes::{Holes, complex_column, complex_column_mut},
    times_steps,
};
use crate::{
    geometry::Domain,
    numerics::{
        linalg::Matrix,
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// Of f in the hole whose nodes have these `rows`. Holes run clockwise.
pub(crate) fn residue(nodes: &Nodes, rows: Range<usize>, [re, im]: [&[f64]; 2]) -> Complex64 {
    rows.map(|node| Complex64::new(re[node], im[node]) * nodes.dz(node)).sum::<Complex64>() * Complex64::I / TAU
}

/// The primitives of functions that are analytic in the cell, but for what their periods round the holes add.
#[derive(Default)]
pub(super) struct Primitive {
    /// Those of the first function, then of the next.
    pub residues: Vec<Complex64>,
    /// F′ and its differential, with real and imaginary parts in columns 2j and 2j + 1.
    regular_parts: [Matrix; 2],
    coefficients: Matrix,
    scratch: [Matrix; 2],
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
        holes.sum_against_poles(steps, &mut self.coefficients, &mut self.scratch[0]);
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
                let residue = residue(nodes, nodes.of_sides(sides), [re, im]);
                self.residues.push(residue);
                self.coefficients.col_mut(2 * j)[2 * hole..][..2].copy_from_slice(&[-residue.re, residue.im]);
                self.coefficients.col_mut(2 * j + 1)[2 * hole..][..2].copy_from_slice(&[-residue.im, -residue.re]);
            }
        }
        for (regular, parts) in self.regular_parts.iter_mut().zip(functions) {
            regular.reshape(rows, self.coefficients.cols());
            for col in 0..regular.cols() {
                regular.col_mut(col).copy_from_slice(&parts[col % 2][col / 2 * rows..][..rows]);
            }
        }
        let out = self.regular_parts.each_mut().map(Matrix::view_mut);
        holes.add_sums(Kind::Poles, nodes, &self.coefficients, out, &mut self.scratch);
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
        let out = [&mut out.value, &mut out.flux].map(|part| part.view_mut().subcols_mut(first, logarithms.cols()));
        holes.add_sums(Kind::Potentials, nodes, &self.coefficients, out, &mut self.scratch);
    }
}

kernel! {
    /// Φ = Re(ω F) has ΔΦ = Re F′ for any ω = z̄/4 + βz, with z from any origin: β = 0 is radial, and β = −1/4 gives y Im F/2.
    pub(super) fn analytic_potential<S>(
        simd,
        potentials: Potentials,
        origin: Complex64,
        nodes: &Nodes,
        primitive: [&[f64]; 2],
        slope: [&[f64]; 2],
        out: [&mut [f64]; 2],
    ) {
        let [value, flux] = out;
        // ω = a x − i b y.
        let (a, b) = if potentials == Potentials::Thin { (0.0, 0.5) } else { (0.25, 0.25) };
        for at in Lanes::<S>::steps(nodes.rows()) {
            let (z, dz) = (ComplexLanes::load(simd, &nodes.x, &nodes.y, at), ComplexLanes::load(simd, &nodes.dx, &nodes.dy, at));
            let big = ComplexLanes::load(simd, primitive[0], primitive[1], at);
            let omega = ComplexLanes { re: (z.re - origin.re) * a, im: (z.im - origin.im) * -b };
            let step = ComplexLanes::load(simd, slope[0], slope[1], at) * dz;
            (omega * big).re.store(value, at);
            ((omega * step).im + big.re * dz.im * a - big.im * dz.re * b).store(flux, at);
        }
    }
}
