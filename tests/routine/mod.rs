//! A whole element routine, and the measure of its tolerance.

use curvquad::{Cell, Field, Matrix, Operand};

/// A material without any symmetry, and the coefficients of an operator.
pub const COMPONENTS: [f64; 6] = [3.5, 1.5, 0.4, 2.5, -0.3, 1.0];

/// Coefficients of `degree` for each component, all different.
pub fn coefficients(degree: usize) -> Vec<f64> {
    let count = (degree + 1) * (degree + 2) / 2;
    let one = |component: usize, k: usize| match k {
        0 => COMPONENTS[component],
        _ => 0.3 * ((component + 3 * k) as f64).sin() / k as f64,
    };
    (0..6).flat_map(|component| (0..count).map(move |k| one(component, k))).collect()
}

/// Certified results, each with the orders of derivative in its terms.
pub struct Routine {
    pub forms: Vec<(Matrix, &'static [[usize; 2]])>,
    pub load: Vec<f64>,
}

impl Routine {
    pub fn new(cell: &mut Cell, degree: usize) -> Self {
        let c = coefficients(degree);
        let leading = |components: usize| &c[..components * c.len() / 6];
        let forms: [(_, &[[usize; 2]]); 5] = [
            (cell.elasticity(Field::polynomial(degree, &c)), &[[1, 1]]),
            (cell.operator(Field::polynomial(degree, &c)), &[[1, 1], [0, 1], [0, 0]]),
            (cell.diffusion(Field::polynomial(degree, leading(3))), &[[1, 1]]),
            (cell.advection(Field::polynomial(degree, leading(2))), &[[0, 1]]),
            (cell.form(Operand::Dy, Operand::Value, Field::polynomial(degree, leading(1))), &[[1, 0]]),
        ];
        Self {
            forms: forms.into_iter().map(|(form, orders)| (form.unwrap().certified().unwrap(), orders)).collect(),
            load: cell.load(Field::polynomial(degree, leading(1))).unwrap().certified().unwrap(),
        }
    }

    /// The largest differences in the forms and in the load, relative to the norms of the functions of `cell` and to
    /// the first component, which is less than the sum that the tolerance counts.
    pub fn distance(&self, other: &Self, cell: &mut Cell) -> [f64; 2] {
        let squares = [cell.mass().unwrap().best_effort().clone(), cell.stiffness().unwrap().best_effort().clone()];
        let norm = |order: usize, i: usize| squares[order][(i, i)].sqrt();
        let worse = |worst: f64, error: f64| if error.is_nan() { f64::INFINITY } else { worst.max(error) };
        let mut of_forms = 0.0;
        for ((a, orders), (b, _)) in self.forms.iter().zip(&other.forms) {
            let block = a.rows() / self.load.len();
            for (i, j) in (0..a.rows()).flat_map(|i| (0..a.rows()).map(move |j| (i, j))) {
                let scale: f64 = orders.iter().map(|&[p, q]| norm(p, i / block) * norm(q, j / block)).sum();
                of_forms = worse(of_forms, (a[(i, j)] - b[(i, j)]).abs() / scale);
            }
        }
        let root_of_area = cell.frame().unwrap().1;
        let errors = self.load.iter().zip(&other.load).enumerate().map(|(i, (a, b))| (a - b).abs() / norm(0, i));
        [of_forms, errors.fold(0.0, worse) / root_of_area].map(|error| error / COMPONENTS[0])
    }
}
