//! Forms with a polynomial weight w and derivatives, by ∫ ∂̄G = (1/2i) ∮ G dz.
//!
//! A value or derivative of u_h is Re A + κ, with A analytic and κ known in closed form: a polynomial, plus logarithms
//! for values on a cell with holes. Then Re A Re B = Re(AB + AB̄)/2, and each product has a ∂̄-primitive.

use num_complex::Complex64;

use super::{BoundaryForms, Harmonics, MonomialIntegrals, complex_poly::ComplexPoly};
use crate::{
    green::{Nodes, Operand, RunningIntegral, Term},
    numerics::{
        linalg::{Matrix, add_inner_products},
        poly::Poly,
    },
    space::FunctionSet,
};

/// Complex nodal values, as real and imaginary parts.
type Parts = [Matrix; 2];

fn tabulate(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> Complex64) -> Parts {
    let [mut re, mut im] = [Matrix::zeros(rows, cols), Matrix::zeros(rows, cols)];
    for col in 0..cols {
        for (row, (re, im)) in re.col_mut(col).iter_mut().zip(im.col_mut(col)).enumerate() {
            Complex64 { re: *re, im: *im } = entry(row, col);
        }
    }
    [re, im]
}

#[inline]
fn at([re, im]: &Parts, row: usize, col: usize) -> Complex64 {
    Complex64::new(re[(row, col)], im[(row, col)])
}

/// out[i, j] += Re (1/2i) Σ a_i b_j over the nodes; one of the two carries dz.
fn add_contour_integrals(out: &mut Matrix, a: &Parts, b: &Parts) {
    add_inner_products(out, 0.5, &a[0], &b[1]);
    add_inner_products(out, 0.5, &a[1], &b[0]);
}

/// An operand of every function.
struct Field {
    operand: Operand,
    analytic: Parts,
    /// The polynomial parts of the bubbles, with their columns.
    polynomials: Vec<(usize, Poly)>,
    /// A row for each hole.
    logarithms: Matrix,
}

struct Context<'a> {
    forms: &'a mut BoundaryForms,
    functions: &'a FunctionSet<'a>,
    nodes: &'a Nodes,
    running: &'a dyn RunningIntegral,
    harmonics: &'a Harmonics,
}

impl BoundaryForms {
    /// Adds one term, taken of the u_h, to `out`. Returns the size of the weight's terms, which scales the rounding.
    pub fn add_term(
        &mut self,
        functions: &FunctionSet<'_>,
        nodes: &Nodes,
        running: &dyn RunningIntegral,
        harmonics: &Harmonics,
        term: &Term,
        out: &mut Matrix,
    ) -> f64 {
        let mut context = Context { forms: self, functions, nodes, running, harmonics };
        let (test, trial) = (context.field(term.test), context.field(term.trial));
        let weight = ComplexPoly::new(&term.weight);
        context.add_analytic_products(&weight, &test, &trial, out);
        if !functions.sources.is_empty() || !functions.domain.hole_points.is_empty() {
            context.add_known_products(&term.weight, &test, &trial, out);
        }
        weight.size()
    }
}

impl Context<'_> {
    /// Σ_k a_k/(z − q_k)ᵖ: for p = 1, twice the ∂ of the logarithms.
    fn poles(&self, node: usize, function: usize, power: u32) -> Complex64 {
        let pole =
            |hole| self.harmonics.logarithms[(hole, function)] * self.forms.holes.inverses(hole)[node].powu(power);
        (0..self.forms.holes.count()).map(pole).sum()
    }

    fn field(&self, operand: Operand) -> Field {
        let analytic = tabulate(self.nodes.rows(), self.functions.count(), |node, function| match operand {
            Operand::Value => at(&self.harmonics.f, node, function),
            Operand::Derivative(_) if self.nodes.dz(node) == Complex64::ZERO => Complex64::ZERO,
            Operand::Derivative(direction) => {
                direction
                    * (at(&self.harmonics.df, node, function) / self.nodes.dz(node) + self.poles(node, function, 1))
            }
        });
        let polynomial = |function| {
            self.forms.particular(function).map(|p| match operand {
                Operand::Value => (function, p.clone()),
                Operand::Derivative(direction) => (function, p.derivative(direction)),
            })
        };
        let logarithms = match operand {
            Operand::Value if self.forms.holes.count() > 0 => self.harmonics.logarithms.clone(),
            _ => Matrix::zeros(self.forms.holes.count(), self.functions.count()),
        };
        Field {
            operand,
            analytic,
            logarithms,
            polynomials: (0..self.functions.count()).filter_map(polynomial).collect(),
        }
    }

    /// ∫ w Re A Re B.
    fn add_analytic_products(&mut self, weight: &ComplexPoly, test: &Field, trial: &Field, out: &mut Matrix) {
        let (nodes, count) = (self.nodes, self.functions.count());
        let primitive = weight.conjugate_primitive();
        let factors: Vec<_> = (0..nodes.rows()).map(|node| primitive.eval(nodes.z(node))).collect();
        let mut sum =
            tabulate(nodes.rows(), count, |node, function| factors[node] * at(&trial.analytic, node, function));
        for b in 0..=weight.degree() {
            let factors: Vec<_> = (0..nodes.rows()).map(|node| weight.eval_row(b, nodes.z(node))).collect();
            let primitives = self.conjugate_primitives(trial.operand, b as i32);
            sum = tabulate(nodes.rows(), count, |node, j| at(&sum, node, j) + factors[node] * at(&primitives, node, j));
        }
        let sum = tabulate(nodes.rows(), count, |node, function| 0.5 * at(&sum, node, function) * nodes.dz(node));
        add_contour_integrals(out, &test.analytic, &sum);
    }

    /// For each function, a G with ∂̄G = conj(zᵇ B), where B is the analytic part of the operand.
    fn conjugate_primitives(&mut self, operand: Operand, b: i32) -> Parts {
        let (nodes, count, harmonics) = (self.nodes, self.functions.count(), self.harmonics);
        let monomials =
            |z: Complex64| [(1, b), (b, b - 1), (b * (b - 1), b - 2)].map(|(c, n)| f64::from(c) * z.powi(n.max(0)));
        let powers: Vec<_> = (0..nodes.rows()).map(|node| monomials(nodes.z(node))).collect();
        // f′ is unbounded at re-entrant corners, so it is integrated by parts: ∫ zᵇ f′ = zᵇ f − ∫ b zᵇ⁻¹ f.
        let integrand = |node: usize, function: usize| {
            let ([power, slope, bend], dz) = (powers[node], nodes.dz(node));
            let (f, df) = (at(&harmonics.f, node, function), at(&harmonics.df, node, function));
            if operand == Operand::Value {
                return [power * f, power * df + slope * f * dz];
            }
            let (simple, double) = (self.poles(node, function, 1), self.poles(node, function, 2));
            [power * simple - slope * f, (slope * simple - power * double - bend * f) * dz - slope * df]
        };
        let [values, steps] =
            [0, 1].map(|k| tabulate(nodes.rows(), count, |node, function| integrand(node, function)[k]));
        let mut result = [Matrix::zeros(nodes.rows(), count), Matrix::zeros(nodes.rows(), count)];
        for function in 0..count {
            let data = [&values, &steps].map(|parts| parts.each_ref().map(|part| part.col(function)));
            let [re, im] = result.each_mut().map(|part| part.col_mut(function));
            let holes = &mut self.forms.holes;
            holes.primitive(self.functions.domain, nodes, self.running, data, [re, im]);
            for node in 0..nodes.rows() {
                // 2 ln|z − q| has the ∂̄ of conj(ln(z − q)), and one value.
                let logarithm =
                    |(hole, residue): (usize, &Complex64)| residue * (2.0 * holes.logarithms.value[(node, hole)]);
                let logarithms: Complex64 = holes.residues.iter().enumerate().map(logarithm).sum();
                let mut primitive = Complex64::new(re[node], im[node]) + logarithms;
                if let Operand::Derivative(direction) = operand {
                    primitive = direction * (primitive + powers[node][0] * at(&harmonics.f, node, function));
                }
                (re[node], im[node]) = (primitive.re, -primitive.im);
            }
        }
        result
    }

    /// For each function, Ψ with ΔΨ = w κ, and G dz with G = 4∂Ψ: then ∂̄G = w κ and ∂Ψ/∂n ds = Im(G dz)/2.
    fn known_potentials(&self, weight: &Poly, polynomials: &[(usize, Poly)], logarithms: &Matrix) -> (Matrix, Parts) {
        let (nodes, count) = (self.nodes, self.functions.count());
        let mut potential = Matrix::zeros(nodes.rows(), count);
        let mut gradient = [potential.clone(), potential.clone()];
        let mut add = |node: usize, function: usize, value: f64, derivative: Complex64| {
            let step = derivative * nodes.dz(node);
            potential[(node, function)] += value;
            gradient[0][(node, function)] += step.re;
            gradient[1][(node, function)] += step.im;
        };
        let mut psi = Poly::default();
        for (function, polynomial) in polynomials {
            psi.set_thin_anti_laplacian(&weight.times(polynomial));
            let (psi_x, psi_y) = (psi.derivative(Complex64::ONE), psi.derivative(Complex64::I));
            for node in 0..nodes.count() {
                let z = nodes.z(node);
                add(node, *function, psi.eval(z), 2.0 * Complex64::new(psi_x.eval(z), -psi_y.eval(z)));
            }
        }
        for (hole, &point) in self.functions.domain.hole_points.iter().enumerate().take(logarithms.rows()) {
            // About the hole point, zᵃz̄ᵇ ln|z| is the Laplacian of (ln|z| − 1/2(a+1) − 1/2(b+1)) zᵃ⁺¹z̄ᵇ⁺¹/4(a+1)(b+1).
            let local = ComplexPoly::new(&weight.substituted(Complex64::ONE, self.functions.domain.position(point)));
            let psi_log = local.mapped((1, 1), |a, b| 0.25 / ((a + 1.0) * (b + 1.0)));
            let psi_rest = psi_log.mapped((0, 0), |a, b| -0.5 * (a + b) / (a * b).max(1.0));
            let g_log = local.conjugate_primitive();
            let g_rest = g_log.mapped((0, 0), |_, b| -0.5 / b.max(1.0));
            for (node, &w) in self.forms.holes.offsets(hole).iter().enumerate() {
                let log = self.forms.holes.logarithms.value[(node, hole)];
                let (value, derivative) =
                    (psi_log.eval(w) * log + psi_rest.eval(w), g_log.eval(w) * log + g_rest.eval(w));
                for function in 0..count {
                    let coefficient = logarithms[(hole, function)];
                    add(node, function, coefficient * value.re, coefficient * derivative);
                }
            }
        }
        (potential, gradient)
    }

    /// ∫ w (κ_test Re B + Re A κ_trial + κ_test κ_trial).
    fn add_known_products(&self, weight: &Poly, test: &Field, trial: &Field, out: &mut Matrix) {
        let [test_known, trial_known] =
            [test, trial].map(|field| self.known_potentials(weight, &field.polynomials, &field.logarithms));
        add_contour_integrals(out, &test_known.1, &trial.analytic);
        add_contour_integrals(out, &test.analytic, &trial_known.1);

        // ∫ w κ ln|z − q| by Green's identity; the logarithms of the test side meet only the trial polynomials here.
        let logarithms = &self.forms.holes.logarithms;
        let with_logarithm = |(potential, gradient): &(Matrix, Parts), hole: usize, function: usize| {
            let term = |node: usize| {
                0.5 * gradient[1][(node, function)] * logarithms.value[(node, hole)]
                    - potential[(node, function)] * logarithms.flux[(node, hole)]
            };
            (0..self.nodes.count()).map(term).sum::<f64>()
        };
        let trial_polynomials = self.known_potentials(weight, &trial.polynomials, &Matrix::default());
        for hole in 0..self.forms.holes.count() {
            for i in 0..out.rows() {
                let of_test = with_logarithm(&test_known, hole, i);
                let of_trial = with_logarithm(&trial_polynomials, hole, i);
                for j in 0..out.cols() {
                    out[(i, j)] += of_test * trial.logarithms[(hole, j)];
                    out[(j, i)] += of_trial * test.logarithms[(hole, j)];
                }
            }
        }

        if let Some(degree) = self.functions.sources.iter().map(Poly::degree).max() {
            let integrals = MonomialIntegrals::new(self.functions.domain, weight.degree() + 2 * degree + 4);
            for (i, p) in &test.polynomials {
                let weighted = weight.times(p);
                for (j, q) in &trial.polynomials {
                    out[(*i, *j)] += integrals.of_product(&weighted, q);
                }
            }
        }
    }
}
