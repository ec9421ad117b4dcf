//! The caller's order of the unknowns.

use crate::numerics::linalg::Matrix;

/// The choices that belong to one cell.
#[derive(Default)]
pub(in crate::cell) struct Numbering {
    pub(super) reversed_edges: Vec<bool>,
    /// The caller's number for each standard one; empty where they are the same.
    pub(super) positions: Vec<usize>,
}

impl Numbering {
    pub fn clear(&mut self) {
        self.reversed_edges.clear();
        self.positions.clear();
    }

    pub fn reversed_edges(&self) -> &[bool] {
        &self.reversed_edges
    }

    pub fn position(&self, standard: usize) -> usize {
        self.positions.get(standard).copied().unwrap_or(standard)
    }

    pub fn permuted<T: Copy>(&self, standard: Vec<T>) -> Vec<T> {
        let mut permuted = standard.clone();
        self.positions.iter().zip(standard).for_each(|(&position, item)| permuted[position] = item);
        permuted
    }

    pub(super) fn permute_columns(&self, matrix: &mut Matrix) {
        if !self.positions.is_empty() {
            let standard = matrix.clone();
            for (col, &position) in self.positions.iter().enumerate() {
                matrix.col_mut(position).copy_from_slice(standard.col(col));
            }
        }
    }

    /// Permutes rows and columns.
    pub fn permute_form(&self, matrix: &mut Matrix) {
        if !self.positions.is_empty() {
            let standard = matrix.clone();
            for (j, &col) in self.positions.iter().enumerate() {
                self.positions.iter().zip(standard.col(j)).for_each(|(&row, &entry)| matrix[(row, col)] = entry);
            }
        }
    }
}
