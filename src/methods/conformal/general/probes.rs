//! The harmonic polynomials as probes: they measure the error of a form, and then take it out for themselves.
//!
//! A probe p goes through the map like any other function, so the raw form a(p, v) has every error of the chain. But it
//! is also a moment of v, which needs no conjugate of p, and for the patch test no conjugate at all. Each function has a
//! nearest combination of probes, and takes the differences of those. So polynomials are integrated to rounding,
//! whatever the rule.

use super::{patch::Patch, traces::Series};
use crate::{
    green::TraceRule,
    numerics::linalg::{Block, Lu, Matrix, add_inner_products, add_multiply},
};

#[derive(Default)]
pub(super) struct Probes {
    /// The amount of each probe in each function.
    shares: Matrix,
    gram: Lu,
    /// Of the probes, in the arc length.
    means: Vec<f64>,
    /// A column for each probe, at the nodes.
    nodal: Matrix,
    local: Matrix,
    block: Matrix,
}

impl Probes {
    /// Fits the traces of the last `count` functions to those of all, in the arc length.
    pub fn fit(&mut self, patches: &[Patch], series: &[Series], count: usize) {
        self.shares.reset(count, patches[0].columns.len());
        for patch in patches {
            let (traces, first) = (&patch.harmonics.f[0], patch.near.len() - count);
            self.nodal.reshape(traces.rows(), count);
            for probe in 0..count {
                let products = self.nodal.col_mut(probe).iter_mut().zip(traces.col(first + probe));
                products.zip(&patch.nodal.lengths).for_each(|((product, trace), length)| *product = trace * length);
            }
            self.local.reset(count, patch.count());
            patch.rule(series).add_sums(0, 1.0, &self.nodal, &mut self.block, &mut self.local);
            patch.add_functionals(&self.local, &mut self.shares);
        }
        // The first probe is one.
        let first = self.shares.cols() - count;
        self.means.clear();
        self.means.extend(self.shares.col(first).iter().map(|sum| sum / self.shares[(0, first)]));
        self.gram.factorise(self.shares.view().subcols(first, count));
        self.gram.solve(self.shares.view_mut());
    }

    /// Gives the probes their true conjugates, and every function its share of that change. Writes the energies of the
    /// probes with every function, ∫ ∇p·∇v = −∮ p̂ dv.
    pub fn correct_conjugates(&mut self, (patches, series): (&mut [Patch], &[Series]), energies: &mut Matrix) {
        let count = self.shares.rows();
        energies.reset(count, self.shares.cols());
        for patch in patches {
            let ([traces, conjugates], first) = (&patch.harmonics.f, patch.near.len() - count);
            self.nodal.reshape(traces.rows(), count);
            // The conjugate of each probe is its neighbour.
            self.nodal.col_mut(0).fill(0.0);
            for probe in 1..count {
                let (partner, sign) = if probe % 2 == 1 { (probe + 1, 1.0) } else { (probe - 1, -1.0) };
                let (exact, mean) = (traces.col(first + partner), self.means[partner]);
                self.nodal.col_mut(probe).iter_mut().zip(exact).for_each(|(out, exact)| *out = sign * (exact - mean));
            }
            self.local.reset(count, patch.count());
            patch.rule(series).add_sums(1, -1.0, &self.nodal, &mut self.block, &mut self.local);
            patch.add_functionals(&self.local, energies);
            let found = conjugates.columns(first..first + count);
            self.nodal.as_mut_slice().iter_mut().zip(found).for_each(|(exact, found)| *exact -= found);
            patch.add_to_conjugates(&self.nodal, &self.shares, &mut self.block);
        }
    }

    /// `known` holds the forms of the probes with every column: as test functions, and as trial functions. They become
    /// the errors of `raw`. Writes the corrected form of the functions before the probes.
    pub fn correct(&mut self, raw: &Matrix, known: &mut [Matrix; 2], out: &mut Matrix) {
        let (count, total) = (self.shares.rows(), raw.cols());
        let (first, [as_test, as_trial]) = (total - count, known);
        for (probe, j) in (0..total).flat_map(|j| (0..count).map(move |probe| (probe, j))) {
            as_test[(probe, j)] = raw[(first + probe, j)] - as_test[(probe, j)];
            as_trial[(probe, j)] = raw[(j, first + probe)] - as_trial[(probe, j)];
        }
        out.reshape(first, first);
        (0..first).for_each(|j| out.col_mut(j).copy_from_slice(&raw.col(j)[..first]));
        // The errors between two probes would otherwise be taken out twice.
        let shares = Block::leading(&self.shares, first);
        self.block.reshape(count, first);
        self.block.as_mut_slice().copy_from_slice(as_test.columns(0..first));
        add_multiply(
            &mut self.block,
            -1.0,
            Block { data: as_test.columns(first..total), rows: count, cols: count },
            shares,
        );
        add_inner_products(out, -1.0, shares, &self.block);
        add_inner_products(out, -1.0, Block::leading(as_trial, first), shares);
    }
}
