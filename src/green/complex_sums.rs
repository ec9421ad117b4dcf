//! Sums of complex functions against complex weights, as real matrices.

use num_complex::Complex64;

use crate::numerics::linalg::{Matrix, add_inner_products};

#[derive(Default)]
pub(crate) struct ComplexSums {
    weights: [Matrix; 2],
}

impl ComplexSums {
    /// Adds the real and the imaginary part of Σ weight(node, k) f_j(node) to rows 2k and 2k + 1 of column j.
    pub fn add(&mut self, weight: impl Fn(usize, usize) -> Complex64, f: &[Matrix; 2], out: &mut Matrix) {
        let (nodes, [of_re, of_im]) = (f[0].rows(), &mut self.weights);
        of_re.reshape(nodes, out.rows());
        of_im.reshape(nodes, out.rows());
        for (k, node) in (0..out.rows() / 2).flat_map(|k| (0..nodes).map(move |node| (k, node))) {
            let Complex64 { re, im } = weight(node, k);
            (of_re[(node, 2 * k)], of_im[(node, 2 * k)]) = (re, -im);
            (of_re[(node, 2 * k + 1)], of_im[(node, 2 * k + 1)]) = (im, re);
        }
        self.weights.iter().zip(f).for_each(|(weights, part)| add_inner_products(out, 1.0, weights, part));
    }
}
