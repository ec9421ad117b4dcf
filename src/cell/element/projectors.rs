//! The projectors Π⁰ and Π∇ of the virtual element method.

use num_complex::Complex64;

use super::{Operand, field::check_degree};
use crate::{
    cell::{Cell, Estimated},
    methods::ErrorEstimate,
    numerics::{
        linalg::{Matrix, multiply},
        poly::{Poly, dimension},
    },
    runtime::error::Result,
    space::{EdgeRule, Orthonormal, Rule, in_frame},
};

/// The mean that Π∇ keeps, which fixes its constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mean {
    /// Over the vertices: the usual choice at degree 1.
    Vertices,
    /// Over the boundary, by arc length.
    Boundary,
    /// Over the cell: the usual choice from degree 2.
    Cell,
}

impl Cell {
    /// Π⁰: column j holds the L² projection of (operand φ_j), in the monomials of the frame up to `degree`.
    pub fn l2_projector(&mut self, operand: Operand, degree: usize) -> Result<Estimated<Matrix>> {
        let basis = Orthonormal::in_l2(&self.projector_rule(degree)?, degree).complete()?;
        let (components, estimate) = self.operand_moments(operand, &basis.polys)?;
        self.projector(&basis.polys, &components, estimate.max(ErrorEstimate::Value(basis.rounding)))
    }

    /// Π∇: column j holds the polynomial nearest to φ_j in energy, in the monomials of the frame up to `degree`.
    pub fn energy_projector(&mut self, mean: Mean, degree: usize) -> Result<Estimated<Matrix>> {
        let rule = self.projector_rule(degree)?;
        let Orthonormal { mut polys, rounding, .. } = Orthonormal::in_energy(&rule, degree).complete()?;
        let (mut components, estimate) = self.gradient_moments(&polys)?;
        let (samples, function_means, mean_estimate) = self.means(mean, rule, degree)?;
        // With the mean taken from the others, the first polynomial alone carries that of the function.
        for poly in &mut polys {
            poly.coefficients_mut()[0] -= samples.iter().map(|(z, weight)| weight * poly.eval(z)).sum::<f64>();
        }
        polys[0] = Poly::constant(1.0);
        (0..components.cols()).for_each(|function| components[(0, function)] = function_means[(0, function)]);
        self.projector(&polys, &components, estimate.max(mean_estimate).max(ErrorEstimate::Value(rounding)))
    }

    fn projector_rule(&mut self, degree: usize) -> Result<Rule> {
        check_degree(degree)?;
        self.ensure_domain()?;
        Rule::economical(&self.domain, 2 * degree)
    }

    /// A rule for the mean of polynomials of `degree`; the means of the methods' functions, as a row; their estimate.
    fn means(&mut self, mean: Mean, inside: Rule, degree: usize) -> Result<(Rule, Matrix, ErrorEstimate)> {
        let edges = 0..self.outline.edges().len();
        let (mut sums, mut estimate) = (Matrix::zeros(1, self.basis.dimension()), ErrorEstimate::EXACT);
        let (nodes, weights): (Vec<Complex64>, Vec<f64>) = match mean {
            Mean::Vertices => {
                let vertices = self.basis.distinct_vertices().iter().map(|&vertex| self.outline.edges()[vertex].start);
                sums.columns_mut(0..vertices.len()).fill(1.0);
                vertices.map(|vertex| (self.domain.placement.local(vertex).rounded(), 1.0)).unzip()
            }
            Mean::Boundary => {
                self.add_boundary_moments(&mut sums, 0, |_, _, _| 1.0);
                let nodes = edges.flat_map(|edge| EdgeRule::new(&self.domain, edge, degree).nodes);
                nodes.map(|node| (node.position, node.ds)).unzip()
            }
            Mean::Cell => {
                (sums, estimate) = self.value_moments(&[Poly::constant(1.0)])?;
                (inside.nodes, inside.weights)
            }
        };
        let total: f64 = weights.iter().sum();
        sums.scale(1.0 / total);
        Ok((Rule { nodes, weights: weights.iter().map(|weight| weight / total).collect() }, sums, estimate))
    }

    /// Rewrites `components`, which have a row for each of `polys`, in the monomials of the frame.
    fn projector(&mut self, polys: &[Poly], components: &Matrix, estimate: ErrorEstimate) -> Result<Estimated<Matrix>> {
        let frame = self.current_frame()?;
        let mut coefficients = Matrix::zeros(polys.len(), polys.len());
        for (k, poly) in polys.iter().enumerate() {
            let rewritten = in_frame(poly, frame, &self.domain.placement);
            coefficients.col_mut(k)[..dimension(poly.degree())].copy_from_slice(rewritten.coefficients());
        }
        let mut projector = Matrix::default();
        multiply(&mut projector, &coefficients, components);
        self.moments_for_caller((projector, estimate), 1.0)
    }
}
