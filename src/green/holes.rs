//! What holes add to the forms: logarithms, and primitives that do not close up.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::CauchyData;
use crate::{
    geometry::{Anchored, Domain},
    green::{Nodes, RunningIntegral},
    numerics::linalg::Matrix,
};

/// The functions z − q_k at the nodes, for each hole point q_k.
#[derive(Default)]
pub(crate) struct Holes {
    rows: usize,
    offsets: Vec<Complex64>,
    inverses: Vec<Complex64>,
    /// ln|z − q_k|.
    pub logarithms: CauchyData,
}

/// The primitive of a function that is analytic in the cell, but for what its periods round the holes add.
#[derive(Default)]
pub(super) struct Primitive {
    pub residues: Vec<Complex64>,
    regular_part: Matrix,
}

impl Holes {
    pub fn rebuild(&mut self, domain: &Domain, nodes: &Nodes) {
        self.rows = nodes.rows();
        self.offsets.clear();
        self.inverses.clear();
        self.logarithms.reset(nodes.rows(), domain.hole_points.len());
        for (hole, &centre) in domain.hole_points.iter().enumerate() {
            for (run, corner) in &nodes.anchors {
                let base = domain.between(centre, Anchored::corner(*corner));
                for node in run.clone() {
                    let offset = base + Complex64::new(nodes.offset_x[node], nodes.offset_y[node]);
                    self.offsets.push(offset);
                    self.inverses.push(offset.inv());
                    self.logarithms.value[(node, hole)] = 0.5 * offset.norm_sqr().ln();
                    self.logarithms.flux[(node, hole)] = (nodes.dz(node) * offset.inv()).im;
                }
            }
        }
    }

    pub fn count(&self) -> usize {
        self.logarithms.value.cols()
    }

    /// z − q.
    pub fn offsets(&self, hole: usize) -> &[Complex64] {
        &self.offsets[hole * self.rows..][..self.rows]
    }

    /// 1/(z − q).
    pub fn inverses(&self, hole: usize) -> &[Complex64] {
        &self.inverses[hole * self.rows..][..self.rows]
    }
}

impl Primitive {
    /// Splits f = F′ + Σ_k ρ_k/(z − q_k) with F analytic in the cell; writes F and keeps the `residues` ρ_k.
    pub fn integrate(
        &mut self,
        holes: &Holes,
        domain: &Domain,
        nodes: &Nodes,
        running: &dyn RunningIntegral,
        [f, df]: [[&[f64]; 2]; 2],
        [out_re, out_im]: [&mut [f64]; 2],
    ) {
        self.residues.clear();
        if holes.count() == 0 {
            return running.primitive(nodes, f, df, [out_re, out_im]);
        }
        let at = |[re, im]: [&[f64]; 2], node: usize| Complex64::new(re[node], im[node]);
        let hole_nodes = || domain.loops[1..].iter().map(|sides| nodes.of_sides(sides));
        // Holes run clockwise.
        let period = |run: std::ops::Range<usize>| run.map(|node| at(f, node) * nodes.dz(node)).sum::<Complex64>();
        self.residues.extend(hole_nodes().map(|run| period(run) * Complex64::I / TAU));
        self.regular_part.reshape(holes.rows, 4);
        for node in 0..holes.rows {
            let (mut value, mut step) = (at(f, node), at(df, node));
            for (hole, residue) in self.residues.iter().enumerate() {
                let inverse = holes.inverses(hole)[node];
                value -= residue * inverse;
                step += residue * inverse * inverse * nodes.dz(node);
            }
            for (col, part) in [value.re, value.im, step.re, step.im].into_iter().enumerate() {
                self.regular_part[(node, col)] = part;
            }
        }
        let part = |col| self.regular_part.col(col);
        running.primitive(nodes, [part(0), part(1)], [part(2), part(3)], [out_re, out_im]);

        // The constants on the loops belong to one analytic F if ∮ F dz/(z − q_k) = 0 for each k. A constant c on the
        // outer loop adds 2πi c to each of these integrals, and one on hole k takes 2πi c from the k-th alone.
        for (hole, run) in hole_nodes().enumerate() {
            let term = |node: usize| at([out_re, out_im], node) * holes.inverses(hole)[node] * nodes.dz(node);
            let constant = (0..nodes.count()).map(term).sum::<Complex64>() / (Complex64::I * TAU);
            out_re[run.clone()].iter_mut().for_each(|value| *value += constant.re);
            out_im[run].iter_mut().for_each(|value| *value += constant.im);
        }
        nodes.pad(out_re);
        nodes.pad(out_im);
    }

    /// The F′ of the function that was integrated last.
    pub fn regular_part(&self) -> [&[f64]; 2] {
        [self.regular_part.col(0), self.regular_part.col(1)]
    }

    /// Adds to one column an anti-Laplacian of Σ_k a_k ln|z − q_k| + Re(ρ_k/(z − q_k)), with the kept residues.
    pub fn add_potential(&self, holes: &Holes, nodes: &Nodes, logarithms: &[f64], out: &mut CauchyData, col: usize) {
        for (hole, (a, residue)) in logarithms.iter().zip(&self.residues).enumerate() {
            for (node, w) in holes.offsets(hole).iter().enumerate() {
                let (log, log_flux) = (holes.logarithms.value[(node, hole)], holes.logarithms.flux[(node, hole)]);
                // Δ(|w|²(ln|w| − 1)/4) = ln|w| and Δ(Re(ρ w̄) ln|w|/2) = Re(ρ/w).
                let (square, linear) = (0.25 * a * w.norm_sqr(), 0.5 * (residue * w.conj()).re);
                let square_flux = 0.5 * a * (w.conj() * nodes.dz(node)).im;
                let linear_flux = 0.5 * (residue.conj() * nodes.dz(node)).im;
                out.value[(node, col)] += square * (log - 1.0) + linear * log;
                out.flux[(node, col)] += square_flux * (log - 1.0) + linear_flux * log + (square + linear) * log_flux;
            }
        }
    }
}
