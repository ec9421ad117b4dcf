//! Carathéodory's reduction: of a positive rule, dim P_d nodes are enough to keep all its moments up to degree d.

use num_complex::Complex64;

use super::Rule;
use crate::{
    numerics::{
        chebyshev,
        linalg::Matrix,
        poly::{dimension, exponents},
    },
    runtime::{error::Result, memory},
};

/// A node with a smaller share of the area is what rounding leaves of a weight that has gone to zero. Chosen.
const NEGLIGIBLE_SHARE: f64 = 1e-17;

impl Rule {
    /// Keeps at most dim P_degree of the nodes, with new positive weights.
    ///
    /// Each round gathers the nodes into twice that many groups and removes half of the groups, so the cost is linear
    /// in the number of nodes.
    pub fn compress(&mut self, degree: usize) -> Result<()> {
        let target = dimension(degree);
        memory::ensure(8 * target * target * size_of::<f64>())?;
        let area: f64 = self.weights.iter().sum();
        while self.len() > target {
            let (count, groups) = (self.len(), self.len().min(2 * target));
            let group_of = |node: usize| node * groups / count;
            let means = self.group_means(degree, groups, group_of);
            let masses = thin_out(&means.moments, means.masses.clone());
            let mut kept = 0;
            for node in 0..count {
                let weight = self.weights[node] / means.masses[group_of(node)] * masses[group_of(node)];
                if weight > NEGLIGIBLE_SHARE * area {
                    (self.nodes[kept], self.weights[kept]) = (self.nodes[node], weight);
                    kept += 1;
                }
            }
            self.nodes.truncate(kept);
            self.weights.truncate(kept);
        }
        Ok(())
    }

    /// The polynomials are products of Chebyshev polynomials on the bounding box, so a thin cell loses nothing.
    fn group_means(&self, degree: usize, groups: usize, group_of: impl Fn(usize) -> usize) -> GroupMeans {
        let [x_range, y_range] = [|z: &Complex64| z.re, |z: &Complex64| z.im].map(|coordinate| {
            self.nodes.iter().map(coordinate).fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)])
        });
        let mut masses = vec![0.0; groups];
        self.weights.iter().enumerate().for_each(|(node, weight)| masses[group_of(node)] += weight);
        let mut moments = Matrix::zeros(groups, dimension(degree));
        let (mut in_x, mut in_y) = (vec![0.0; degree + 1], vec![0.0; degree + 1]);
        for (node, (z, weight)) in self.iter().enumerate() {
            chebyshev_on(z.re, x_range, &mut in_x);
            chebyshev_on(z.im, y_range, &mut in_y);
            let group = group_of(node);
            let share = weight / masses[group];
            exponents(degree).enumerate().for_each(|(k, (a, b))| moments[(group, k)] += share * in_x[a] * in_y[b]);
        }
        GroupMeans { masses, moments }
    }
}

struct GroupMeans {
    masses: Vec<f64>,
    /// A row for each group and a column for each polynomial: its mean over the group.
    moments: Matrix,
}

fn chebyshev_on(x: f64, range: [f64; 2], out: &mut [f64]) {
    chebyshev::polynomials(if range[1] > range[0] { chebyshev::to_unit_interval(x, range) } else { 0.0 }, out);
}

/// Moves `masses` along the directions that change no moment, until a mass has reached zero for each direction.
fn thin_out(moments: &Matrix, mut masses: Vec<f64>) -> Vec<f64> {
    let groups = masses.len();
    let mut directions = Matrix::zeros(groups, groups);
    (0..groups).for_each(|group| directions[(group, group)] = 1.0);
    for k in 0..moments.cols() {
        restrict(&mut directions, |direction| direction.iter().zip(moments.col(k)).map(|(d, m)| d * m).sum());
    }
    while directions.cols() > 0 {
        let direction = directions.col(0);
        // Forwards or backwards, whichever empties a group sooner.
        let steps = (0..groups).filter(|&g| direction[g] != 0.0).map(|g| (g, masses[g] / direction[g]));
        let Some((emptied, step)) = steps.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else { break };
        masses.iter_mut().zip(direction).for_each(|(mass, d)| *mass = (*mass - step * d).max(0.0));
        masses[emptied] = 0.0;
        restrict(&mut directions, |direction| direction[emptied]);
        (0..directions.cols()).for_each(|col| directions[(emptied, col)] = 0.0);
    }
    masses
}

/// Keeps, of the span of the columns, the part on which `functional` is zero: one step of pivoted elimination.
fn restrict(directions: &mut Matrix, functional: impl Fn(&[f64]) -> f64) {
    let (rows, cols) = (directions.rows(), directions.cols());
    let mut values: Vec<f64> = (0..cols).map(|col| functional(directions.col(col))).collect();
    let largest = (0..cols).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()));
    let Some(pivot) = largest.filter(|&pivot| values[pivot] != 0.0) else { return };
    let (kept, last) = directions.as_mut_slice().split_at_mut((cols - 1) * rows);
    if pivot != cols - 1 {
        kept[pivot * rows..][..rows].swap_with_slice(last);
        values.swap(pivot, cols - 1);
    }
    for (column, value) in kept.chunks_exact_mut(rows).zip(&values) {
        let multiple = value / values[cols - 1];
        column.iter_mut().zip(&*last).for_each(|(entry, p)| *entry -= multiple * p);
    }
    directions.reshape(rows, cols - 1);
}
