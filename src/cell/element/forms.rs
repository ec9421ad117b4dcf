//! Bilinear forms with polynomial coefficients.

use num_complex::Complex64;

use super::field::{Field, magnitude, refuse_overflow};
use crate::{
    cell::{Cell, Estimated, basis_problem},
    green::{self, Term},
    methods::{ErrorEstimate, FORM_SLACK},
    numerics::{linalg::Matrix, poly::Poly},
    runtime::{error::Result, memory},
};

/// What is taken of a basis function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// The function itself.
    Value,
    /// Its derivative by x.
    Dx,
    /// Its derivative by y.
    Dy,
}

use Operand::{Dx, Dy, Value};

impl Operand {
    /// The direction of the derivative, in the caller's coordinates.
    pub(super) fn direction(self) -> Option<Complex64> {
        match self {
            Value => None,
            Dx => Some(Complex64::ONE),
            Dy => Some(Complex64::I),
        }
    }
}

/// A sum of terms (test, trial, weight in local coordinates), and of multiples of stiffness and mass.
#[derive(Default)]
struct Form {
    terms: Vec<(Operand, Operand, Poly)>,
    /// Whether the symmetric part of the terms is meant.
    symmetric: bool,
    stiffness: f64,
    mass: f64,
}

fn as_constant(poly: &Poly) -> Option<f64> {
    poly.terms().all(|(a, b, _)| a + b == 0).then(|| poly.coefficients()[0])
}

impl Form {
    fn of(terms: impl IntoIterator<Item = (Operand, Operand, Poly)>) -> Self {
        terms.into_iter().fold(Self::default(), Self::plus)
    }

    fn plus(mut self, (test, trial, weight): (Operand, Operand, Poly)) -> Self {
        match as_constant(&weight) {
            Some(0.0) => {}
            Some(constant) if (test, trial) == (Value, Value) => self.mass += constant,
            _ => self.terms.push((test, trial, weight)),
        }
        self
    }

    fn diffusion([xx, xy, yy]: [Poly; 3]) -> Self {
        let form = match as_constant(&xx) {
            Some(stiffness) if as_constant(&yy) == Some(stiffness) => Self { stiffness, ..Self::default() },
            _ => Self::of([(Dx, Dx, xx), (Dy, Dy, yy)]),
        };
        Self { symmetric: true, ..form }.plus((Dx, Dy, xy.scaled(2.0)))
    }

    fn advection([x, y]: [Poly; 2]) -> Self {
        Self::of([(Value, Dx, x), (Value, Dy, y)])
    }
}

impl Cell {
    /// The matrix of ∫ c (test φ_i)(trial φ_j).
    ///
    /// Forms are certified to 100 times the tolerance, relative to max|c| ‖test φ_i‖ ‖trial φ_j‖, where the norm of a
    /// derivative stands for that of the gradient.
    pub fn form(&mut self, test: Operand, trial: Operand, c: Field<'_, 1>) -> Result<Estimated<Matrix>> {
        let [weight] = self.local_polynomials(c)?;
        self.single_form(Form { symmetric: test == trial, ..Form::of([(test, trial, weight)]) })
    }

    /// The matrix of ∫ ∇φ_i·A∇φ_j. The components are A_xx, A_xy and A_yy.
    pub fn diffusion(&mut self, a: Field<'_, 3>) -> Result<Estimated<Matrix>> {
        let form = Form::diffusion(self.local_polynomials(a)?);
        self.single_form(form)
    }

    /// The matrix of ∫ φ_i b·∇φ_j.
    pub fn advection(&mut self, b: Field<'_, 2>) -> Result<Estimated<Matrix>> {
        let form = Form::advection(self.local_polynomials(b)?);
        self.single_form(form)
    }

    /// The matrix of −div(A∇u) + b·∇u + cu. The components are A_xx, A_xy, A_yy, b_x, b_y and c.
    pub fn operator(&mut self, coefficients: Field<'_, 6>) -> Result<Estimated<Matrix>> {
        let [xx, xy, yy, x, y, c] = self.local_polynomials(coefficients)?;
        let forms = [Form::diffusion([xx, xy, yy]).plus((Value, Value, c)), Form::advection([x, y])];
        self.integrate(forms)?.try_map(|[mut sum, advection]| {
            sum.add_scaled(1.0, &advection);
            refuse_overflow(sum.as_slice()).map(|()| sum)
        })
    }

    /// The stiffness of plane elasticity. Unknowns 2i and 2i + 1 are the x and y displacements of φ_i.
    ///
    /// The components are D₁₁, D₁₂, D₁₃, D₂₂, D₂₃ and D₃₃ of the symmetric D in (σ_xx, σ_yy, σ_xy) = D (ε_xx, ε_yy, 2ε_xy).
    pub fn elasticity(&mut self, d: Field<'_, 6>) -> Result<Estimated<Matrix>> {
        let [d11, d12, d13, d22, d23, d33] = self.local_polynomials(d)?;
        let xx = Form::diffusion([d11, d13.clone(), d33.clone()]);
        let yy = Form::diffusion([d33.clone(), d23.clone(), d22]);
        let xy = Form::of([(Dx, Dx, d13), (Dx, Dy, d12), (Dy, Dx, d33), (Dy, Dy, d23)]);
        self.integrate([xx, xy, yy])?.try_map(|[xx, xy, yy]| {
            let count = xx.rows();
            memory::ensure(4 * count * count * size_of::<f64>())?;
            let mut matrix = Matrix::zeros(2 * count, 2 * count);
            for (i, j) in (0..count).flat_map(|j| (0..count).map(move |i| (i, j))) {
                matrix[(2 * i, 2 * j)] = xx[(i, j)];
                matrix[(2 * i + 1, 2 * j)] = xy[(j, i)];
                matrix[(2 * i, 2 * j + 1)] = xy[(i, j)];
                matrix[(2 * i + 1, 2 * j + 1)] = yy[(i, j)];
            }
            Ok(matrix)
        })
    }

    fn single_form(&mut self, form: Form) -> Result<Estimated<Matrix>> {
        Ok(self.integrate([form])?.map(|[matrix]| matrix))
    }

    /// The terms of a form for the engines, with weights of about one, and the factor that their sum needs.
    fn local_terms(&self, form: &Form) -> Result<(Vec<Term>, f64)> {
        let (factor, unit) = (self.domain.placement.factor, self.domain.placement.unit());
        let size = magnitude(form.terms.iter().map(|(.., weight)| weight))?;
        let term = |(test, trial, weight): &(Operand, Operand, Poly)| {
            // The area brings the unit of length twice, and each derivative takes it away once.
            let [(test, test_scale), (trial, trial_scale)] = [test, trial].map(|operand| match operand.direction() {
                Some(direction) => (green::Operand::Derivative(direction * factor * unit), 1.0),
                None => (green::Operand::Value, unit),
            });
            Term { test, trial, weight: weight.clone().scaled(1.0 / size).scaled(test_scale * trial_scale) }
        };
        Ok((form.terms.iter().map(term).collect(), size))
    }

    /// All the forms in one question to the solver, which shares its work among them.
    fn integrate<const N: usize>(&mut self, forms: [Form; N]) -> Result<Estimated<[Matrix; N]>> {
        let count = self.ensure_functions()?;
        memory::ensure((N + 1) * count * count * size_of::<f64>())?;
        let mut matrices = forms.each_ref().map(|_| Matrix::zeros(count, count));
        let mut estimate = ErrorEstimate::EXACT;
        if forms.iter().any(|form| !form.terms.is_empty()) {
            let local = forms.iter().map(|form| self.local_terms(form)).collect::<Result<Vec<_>>>()?;
            let terms: Vec<&[Term]> = local.iter().map(|(terms, _)| terms.as_slice()).collect();
            let problem = basis_problem(&self.domain, &self.basis, &self.settings);
            estimate = self.solver.forms(&problem, &terms, &mut matrices)?;
            matrices.iter_mut().zip(&local).for_each(|(matrix, (_, size))| matrix.scale(*size));
            estimate = estimate * self.amplification();
        }
        for (form, matrix) in forms.iter().zip(&mut matrices) {
            if !form.terms.is_empty() {
                self.form_for_caller(matrix, form.symmetric);
            }
            if form.stiffness != 0.0 || form.mass != 0.0 {
                estimate = estimate.max(self.ensure_matrices()?.0);
                matrix.add_scaled(form.stiffness, &self.matrices.stiffness);
                matrix.add_scaled(form.mass, &self.matrices.mass);
            }
            refuse_overflow(matrix.as_slice())?;
        }
        Ok(Estimated::new(matrices, estimate, FORM_SLACK * self.settings.tolerance))
    }
}
