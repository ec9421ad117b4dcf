//! From traces to analytic functions: harmonic conjugates, the logarithms of holes, and the Dirichlet-to-Neumann map.

use num_complex::Complex64;

use super::{
    certification::{CROWDED_SHARE, DERIVATIVE_NOISE},
    equation::Equation,
    fourier::Fourier,
    gmres::Gmres,
    grid::Grid,
    linear,
};
use crate::{
    geometry::Domain,
    green::Harmonics,
    numerics::linalg::{Matrix, add_inner_products, add_product, inner_products, solve_by_lu},
};

#[derive(Default)]
pub(super) struct Conjugates {
    equation: Equation,
    gmres: Gmres,
}

impl Conjugates {
    /// The doubles that a solve holds at once.
    pub fn workspace(nodes: usize, columns: usize) -> usize {
        nodes * (nodes + columns * linear::gmres_budget(nodes, columns, false))
    }

    pub fn solve(&mut self, domain: &Domain, grid: &Grid, fourier: &Fourier, traces: &Matrix, out: &mut Harmonics) {
        let [real, conjugate] = &mut out.f;
        // The ln|z − q_k| are solved for as further traces.
        real.copy_from(traces);
        real.reshape(traces.rows(), traces.cols() + domain.hole_points.len());
        let mut offsets = Vec::new();
        for (hole, &point) in domain.hole_points.iter().enumerate() {
            grid.seen_from(domain, point, &mut offsets);
            real.col_mut(traces.cols() + hole).iter_mut().zip(&offsets).for_each(|(g, z)| *g = 0.5 * z.norm_sqr().ln());
        }

        fourier.differentiate(real, conjugate);
        self.equation.assemble(domain, grid, real, conjugate);
        let budget = linear::gmres_budget(grid.nodes.count(), real.cols(), !grid.reentrant_corners.is_empty());
        linear::solve(&mut self.gmres, budget, &mut self.equation.matrix, conjugate);
        for col in 0..conjugate.cols() {
            let mean = grid.mean(conjugate.col(col));
            conjugate.col_mut(col).iter_mut().for_each(|value| *value -= mean);
        }
        grid.nodes.pad_columns(conjugate);
        split_off_logarithms(domain, grid, out);

        // By the Cauchy–Riemann equations, the flux is the tangential derivative of the conjugate.
        out.f.iter().zip(&mut out.df).for_each(|(part, derivative)| fourier.differentiate(part, derivative));
        drop_noise(grid, out);
    }
}

/// Takes from each function the multiples of the last columns, the logarithms, that leave an analytic f.
///
/// The equation makes Re ∮ f dz/(z − q_k) zero in any case. The imaginary parts are zero only if f is analytic.
fn split_off_logarithms(domain: &Domain, grid: &Grid, out: &mut Harmonics) {
    let (rows, holes) = (grid.nodes.rows(), domain.hole_points.len());
    let functions = out.f[0].cols() - holes;
    out.logarithms.reset(holes, functions);
    if holes == 0 {
        return;
    }
    let ([mut re, mut im], mut offsets) = ([Matrix::zeros(rows, holes), Matrix::zeros(rows, holes)], Vec::new());
    for (hole, &point) in domain.hole_points.iter().enumerate() {
        grid.seen_from(domain, point, &mut offsets);
        let mut weights: Vec<_> = offsets.iter().enumerate().map(|(node, z)| grid.nodes.dz(node) / z).collect();
        // Subtracting f at the nearest node takes most of the pole out of the sum.
        let nearest = (0..rows).min_by(|&a, &b| offsets[a].norm_sqr().total_cmp(&offsets[b].norm_sqr()));
        let total: Complex64 = weights.iter().sum();
        weights[nearest.unwrap_or(0)] -= total;
        weights.iter().enumerate().for_each(|(node, w)| (re[(node, hole)], im[(node, hole)]) = (w.re, w.im));
    }
    let mut defects = Matrix::default();
    inner_products(&mut defects, &im, &out.f[0]);
    add_inner_products(&mut defects, 1.0, &re, &out.f[1]);
    let (mut of_functions, of_logarithms) = defects.view_mut().split_at_col_mut(functions);
    solve_by_lu(of_logarithms, of_functions.as_mut());
    out.logarithms.view_mut().copy_from(&of_functions);
    for part in &mut out.f {
        let (of_functions, of_logarithms) = part.view_mut().split_at_col_mut(functions);
        add_product(of_functions, -1.0, of_logarithms.as_ref(), out.logarithms.view());
        part.reshape(rows, functions);
    }
}

/// Next to a corner dz falls below the rounding of f, and a df that is only rounding would give a huge f′ = df/dz.
fn drop_noise(grid: &Grid, out: &mut Harmonics) {
    let crowded: Vec<_> = (0..grid.nodes.count()).filter(|&node| grid.shares[node] < CROWDED_SHARE).collect();
    let [re, im] = &mut out.df;
    for col in 0..re.cols() {
        let size = out.f.iter().flat_map(|part| part.col(col)).fold(0.0, |size, value| value.abs().max(size));
        for &node in &crowded {
            if re[(node, col)].abs() + im[(node, col)].abs() < DERIVATIVE_NOISE * size {
                (re[(node, col)], im[(node, col)]) = (0.0, 0.0);
            }
        }
    }
}
