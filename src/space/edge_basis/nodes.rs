//! Nodes for the traces on a general curve, at which the Lagrange functions stay small.
//!
//! Gauss–Lobatto points serve where they can. They do not always: on a symmetric wave the middle one lies on the chord.
//! Then nodes are picked from a fine grid, and exchanged while that raises the determinant (approximate Fekete points).

use std::f64::consts::PI;

use super::{
    panel::{Panel, evaluate},
    span::{add_multiple, largest},
};
use crate::{geometry::Piecewise, numerics::gauss::lobatto_points};

// These are chosen. They decide where the unknowns of an edge lie, so a host sees any change.

/// The regular nodes are kept if no Lagrange function exceeds this.
const REGULAR_BOUND: f64 = 2.0;
/// Exchanges stop when no inner function exceeds this.
const FEKETE_BOUND: f64 = 1.05;
/// Or else after this many for each function.
const MOST_EXCHANGES: usize = 10;
/// The grid has this many candidates for each function, and at least the next on each piece.
const CANDIDATES_PER_NODE: usize = 8;
const CANDIDATES_PER_PIECE: usize = 4;

/// Equal steps round a closed edge.
pub(super) fn even(count: usize) -> Vec<f64> {
    (0..count).map(|k| k as f64 / count as f64).collect()
}

/// Functions that become Lagrange functions one by one.
#[derive(Clone)]
struct Elimination {
    /// For each function, its values at the candidates, then its coefficients.
    columns: Vec<Vec<f64>>,
    candidates: usize,
    /// The candidate that is the node of each of the first functions.
    chosen: Vec<usize>,
}

impl Elimination {
    /// Makes a function one at a candidate, and all others zero.
    fn pivot(&mut self, function: usize, candidate: usize) {
        let mut column = std::mem::take(&mut self.columns[function]);
        let value = column[candidate];
        column.iter_mut().for_each(|entry| *entry /= value);
        for other in self.columns.iter_mut().filter(|other| !other.is_empty()) {
            let value = other[candidate];
            add_multiple(other, -value, &column);
        }
        self.columns[function] = column;
    }

    fn choose(&mut self, candidate: usize) {
        let next = self.chosen.len();
        let (best, _) = largest(self.columns[next..].iter().map(|column| column[candidate]));
        self.columns.swap(next, next + best);
        self.pivot(next, candidate);
        self.chosen.push(candidate);
    }

    /// The function from `first` on and the candidate with the largest value, and its size.
    fn peak(&self, first: usize) -> (usize, usize, f64) {
        let peak_of = |column: &Vec<f64>| largest(column[..self.candidates].iter().copied());
        let (function, size) = largest(self.columns[first..].iter().map(|column| peak_of(column).1));
        (first + function, self.columns.get(first + function).map_or(0, |column| peak_of(column).0), size)
    }

    fn is_bounded(&self, bound: f64) -> bool {
        self.columns.iter().all(|column| column[..self.candidates].iter().all(|value| value.abs() <= bound))
    }

    fn complete_with_fekete_points(&mut self) {
        let vertices = self.chosen.len();
        while self.chosen.len() < self.columns.len() {
            self.choose(self.peak(self.chosen.len()).1);
        }
        for _ in 0..MOST_EXCHANGES * self.columns.len() {
            let (function, candidate, size) = self.peak(vertices);
            if size <= FEKETE_BOUND {
                break;
            }
            self.pivot(function, candidate);
            self.chosen[function] = candidate;
        }
    }
}

/// Each node, with the coefficients of its Lagrange function in the span of `basis`.
pub(super) fn lagrange_functions(curve: &Piecewise, panels: &[Panel], basis: Vec<Vec<f64>>) -> Vec<(f64, Vec<f64>)> {
    let count = basis.len();
    let mut candidates = if curve.closed { even(count) } else { lobatto_points(count).to_vec() };
    let steps = (CANDIDATES_PER_NODE * count).div_ceil(curve.pieces.len()).max(CANDIDATES_PER_PIECE);
    for piece in &curve.pieces {
        let at = |k: usize| piece.span[0] + piece.width() * 0.5 * (1.0 - (PI * k as f64 / steps as f64).cos());
        candidates.extend((0..steps).map(at).filter(|&t| t > 0.0));
    }
    let column = |terms: Vec<f64>| {
        candidates.iter().map(|&t| evaluate(panels, &terms, t)).chain(terms.iter().copied()).collect()
    };
    let mut with_vertices =
        Elimination { columns: basis.into_iter().map(column).collect(), candidates: candidates.len(), chosen: vec![] };
    with_vertices.choose(0);
    if !curve.closed {
        with_vertices.choose(count - 1);
    }
    let mut result = with_vertices.clone();
    (1..count - usize::from(!curve.closed)).for_each(|candidate| result.choose(candidate));
    if !result.is_bounded(REGULAR_BOUND) {
        result = with_vertices;
        result.complete_with_fekete_points();
    }
    let nodes = result.chosen.iter().map(|&candidate| candidates[candidate]);
    nodes.zip(result.columns).map(|(node, mut column)| (node, column.split_off(candidates.len()))).collect()
}
