//! Anderson's acceleration of a fixed-point iteration x ← x + r(x).

use super::linalg::{Factorisation, LeastSquares, Matrix, add_multiply, padded};

#[derive(Default)]
pub(crate) struct Anderson {
    depth: usize,
    /// The number of steps so far.
    count: usize,
    /// The changes of r, and of x + r, from one step to the next. The newest replaces the oldest.
    changes: [Matrix; 2],
    /// r, and x + r, at the last step.
    last: [Matrix; 2],
    solver: LeastSquares,
    shares: Matrix,
    next: Matrix,
}

impl Anderson {
    /// Starts an iteration in `len` unknowns that remembers `depth` steps.
    pub fn restart(&mut self, len: usize, depth: usize) {
        (self.depth, self.count) = (depth, 0);
        self.changes.iter_mut().for_each(|changes| changes.reset(padded(len), depth));
        self.last.iter_mut().for_each(|last| last.reset(padded(len), 1));
    }

    /// Moves `x` to the combination of the images x + r so far whose residual is least.
    pub fn advance(&mut self, x: &mut [f64], residual: &[f64]) {
        x.iter_mut().zip(residual).for_each(|(x, r)| *x += r);
        let known = self.count.min(self.depth);
        for ((changes, last), new) in self.changes.iter_mut().zip(&mut self.last).zip([residual, x]) {
            if known > 0 {
                changes.reshape(changes.rows(), known);
                let column = changes.col_mut((self.count - 1) % self.depth).iter_mut();
                column.zip(last.as_slice()).zip(new).for_each(|((change, old), new)| *change = new - old);
            }
            last.as_mut_slice()[..new.len()].copy_from_slice(new);
        }
        self.count += 1;
        let [of_residuals, of_images] = &self.changes;
        if known > 0 && self.solver.factorise(Factorisation::Cholesky, of_residuals.into(), 0, 0.0) {
            self.solver.solve(of_residuals.into(), &self.last[0], &mut self.shares);
            self.next.copy_from(&self.last[1]);
            add_multiply(&mut self.next, -1.0, of_images, &self.shares);
            x.copy_from_slice(&self.next.as_slice()[..x.len()]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_iteration_that_diverges_alone_converges() {
        let (mut anderson, mut x) = (Anderson::default(), [0.3, 0.2, -0.1]);
        anderson.restart(3, 3);
        for _ in 0..20 {
            let residual = [1.0 - 3.0 * x[0] + 0.1 * x[1] * x[1], 1.0 - 2.5 * x[1], x[0] - 0.5 * x[2]];
            anderson.advance(&mut x, &residual);
        }
        let first = 1.016 / 3.0;
        assert!(x.iter().zip([first, 0.4, 2.0 * first]).all(|(x, exact)| (x - exact).abs() < 1e-13), "{x:?}");
    }
}
