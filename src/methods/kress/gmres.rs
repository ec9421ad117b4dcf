//! GMRES for several right-hand sides in step, so that each step reads the matrix once.

use super::certification::GMRES_RESIDUAL;
use crate::numerics::linalg::{Matrix, View, ViewMut, add_product, scaled_norm};

/// The least-squares problem of one right-hand side, kept triangular by Givens rotations.
struct Projection {
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    /// The rotated right-hand side; its last entry is the residual.
    right: Vec<f64>,
    target: f64,
}

impl Projection {
    fn new(norm: f64) -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), right: vec![norm], target: GMRES_RESIDUAL * norm }
    }

    fn has_converged(&self) -> bool {
        self.right[self.columns.len()].abs() <= self.target
    }

    /// Takes a column of the Hessenberg matrix, and the entry `below` its diagonal.
    fn push(&mut self, mut column: Vec<f64>, below: f64) {
        for (k, &(cos, sin)) in self.rotations.iter().enumerate() {
            (column[k], column[k + 1]) = (cos * column[k] + sin * column[k + 1], cos * column[k + 1] - sin * column[k]);
        }
        let last = self.columns.len();
        let diagonal = column[last].hypot(below);
        let (cos, sin) = (column[last] / diagonal, below / diagonal);
        column[last] = diagonal;
        self.right.push(-sin * self.right[last]);
        self.right[last] *= cos;
        self.rotations.push((cos, sin));
        self.columns.push(column);
    }

    fn coefficients(mut self) -> Vec<f64> {
        self.right.pop();
        for (k, column) in self.columns.iter().enumerate().rev() {
            let coefficient = self.right[k] / column[k];
            self.right.iter_mut().zip(column).for_each(|(entry, above)| *entry -= coefficient * above);
            self.right[k] = coefficient;
        }
        self.right
    }
}

#[derive(Default)]
pub(super) struct Gmres {
    /// The Krylov bases, one after another.
    bases: Matrix,
    /// The newest vector of each basis, and its image.
    newest: Matrix,
    images: Matrix,
}

impl Gmres {
    /// Replaces `right` by the solutions, if they all converge within `steps`. Otherwise it is left alone.
    pub fn solve(&mut self, matrix: View<'_>, mut right: ViewMut<'_>, steps: usize) -> bool {
        let (size, count) = right.shape();
        self.bases.reshape(size, count * steps);
        self.newest.reshape(size, count);
        self.newest.view_mut().copy_from(&right);
        let mut projections: Vec<_> =
            (0..count).map(|col| Projection::new(normalise(self.newest.col_mut(col)))).collect();
        for step in 0..steps {
            if projections.iter().all(Projection::has_converged) {
                break;
            }
            self.images.reset(size, count);
            add_product(self.images.view_mut(), 1.0, matrix, self.newest.view());
            for (col, projection) in projections.iter_mut().enumerate().filter(|(_, p)| !p.has_converged()) {
                self.bases.col_mut(col * steps + step).copy_from_slice(self.newest.col(col));
                let image = self.images.col_mut(col);
                let column = orthogonalise(self.bases.view().subcols(col * steps, step + 1), image);
                projection.push(column, normalise(image));
            }
            std::mem::swap(&mut self.newest, &mut self.images);
        }
        if !projections.iter().all(Projection::has_converged) {
            return false;
        }
        right.fill(0.0);
        for (col, coefficients) in projections.into_iter().map(Projection::coefficients).enumerate() {
            let basis = self.bases.view().subcols(col * steps, coefficients.len());
            let coefficients = View::from_column_major_slice(&coefficients, coefficients.len(), 1);
            add_product(right.as_mut().subcols_mut(col, 1), 1.0, basis, coefficients);
        }
        true
    }
}

/// Returns the norm that the vector had.
fn normalise(vector: &mut [f64]) -> f64 {
    let norm = scaled_norm(vector);
    let factor = 1.0 / norm.max(f64::MIN_POSITIVE);
    vector.iter_mut().for_each(|entry| *entry *= factor);
    norm
}

/// Classical Gram–Schmidt, twice. Returns the components along `basis` that it removed.
fn orthogonalise(basis: View<'_>, vector: &mut [f64]) -> Vec<f64> {
    let mut vector = ViewMut::from_column_major_slice_mut(vector, basis.nrows(), 1);
    let mut passes = vec![0.0; 2 * basis.ncols()];
    for pass in passes.chunks_mut(basis.ncols()) {
        let mut components = ViewMut::from_column_major_slice_mut(pass, basis.ncols(), 1);
        add_product(components.as_mut(), 1.0, basis.transpose(), vector.as_ref());
        add_product(vector.as_mut(), -1.0, basis, components.as_ref());
    }
    (0..basis.ncols()).map(|k| passes[k] + passes[basis.ncols() + k]).collect()
}

#[cfg(test)]
mod tests {
    use faer::Mat;

    use super::*;

    #[test]
    fn solves_or_leaves_the_right_hand_sides_alone() {
        let matrix = Mat::from_fn(50, 50, |i, j| f64::from(i == j) + 0.03 * ((i * j + 3 * i) as f64).sin());
        let solution = Mat::from_fn(50, 3, |i, j| (i * j) as f64 / 50.0);
        let (mut gmres, mut right) = (Gmres::default(), &matrix * &solution);
        assert!(!gmres.solve(matrix.as_ref(), right.as_mut(), 3));
        assert!(gmres.solve(matrix.as_ref(), right.as_mut(), 40));
        assert!((right - solution).norm_max() < 1e-13);
    }
}
