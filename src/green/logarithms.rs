//! What the logarithm L = ln|z − q| of a hole adds to a weighted form, where a value is taken.

use num_complex::Complex64;

use super::{Boundary, complex_poly::ComplexPoly};
use crate::numerics::linalg::Matrix;

/// At each node, Ψ with ΔΨ = w L, and G = 4∂Ψ. Then ∂̄G = w L, and ∂Ψ/∂n ds = Im(G dz)/2 for a real w.
///
/// About the hole point, zᵃz̄ᵇ ln|z| is the Laplacian of (ln|z| − 1/2(a+1) − 1/2(b+1)) zᵃ⁺¹z̄ᵇ⁺¹/4(a+1)(b+1).
pub(super) fn potentials(boundary: &Boundary<'_>, weight: &ComplexPoly, hole: usize) -> Vec<[Complex64; 2]> {
    let Boundary { domain, holes, .. } = *boundary;
    let local = weight.about(domain.position(domain.hole_points[hole]));
    let psi_log = local.mapped((1, 1), |a, b| 0.25 / ((a + 1.0) * (b + 1.0)));
    let psi_rest = psi_log.mapped((0, 0), |a, b| -0.5 * (a + b) / (a * b).max(1.0));
    let g_log = local.mapped((0, 1), |_, b| 1.0 / (b + 1.0));
    let g_rest = g_log.mapped((0, 0), |_, b| -0.5 / b.max(1.0));
    let at = |(&w, log): (&Complex64, &f64)| {
        [psi_log.eval(w) * log + psi_rest.eval(w), g_log.eval(w) * log + g_rest.eval(w)]
    };
    holes.offsets(hole).iter().zip(holes.logarithms.value.col(hole)).map(at).collect()
}

/// Adds to the transposed form the terms with the logarithms of the test functions: 2 ∫ L Re(w B), where B is the trial function's f for the
/// first of `weights` and its whole gradient for the second. `steps` has those gradients times dz.
pub(super) fn add_test_terms(
    boundary: &Boundary<'_>,
    weights: &[ComplexPoly; 2],
    steps: &[Matrix; 2],
    out: &mut Matrix,
) {
    let Boundary { nodes, harmonics, holes, .. } = *boundary;
    for hole in 0..holes.count() {
        let [of_values, of_slopes] = weights.each_ref().map(|weight| potentials(boundary, weight, hole));
        let with_logarithm = |other: usize| {
            let term = |(node, [psi, g]): (usize, &[Complex64; 2])| {
                (g * nodes.dz(node)).im * holes.logarithms.value[(node, other)]
                    - 2.0 * psi.re * holes.logarithms.flux[(node, other)]
            };
            of_values.iter().enumerate().map(term).sum::<f64>()
        };
        let with_logarithms: Vec<_> = (0..holes.count()).map(with_logarithm).collect();
        for j in 0..out.cols() {
            let at = |[re, im]: &[Matrix; 2], node: usize| Complex64::new(re[(node, j)], im[(node, j)]);
            let term = |node: usize| {
                (of_values[node][1] * nodes.dz(node) * at(&harmonics.f, node) + of_slopes[node][1] * at(steps, node)).im
            };
            let of_logarithms =
                with_logarithms.iter().zip(harmonics.logarithms.col(j)).map(|(integral, a)| integral * a);
            let integral = (0..nodes.rows()).map(term).chain(of_logarithms).sum::<f64>();
            (0..out.rows()).for_each(|i| out[(j, i)] += harmonics.logarithms[(hole, i)] * integral);
        }
    }
}
