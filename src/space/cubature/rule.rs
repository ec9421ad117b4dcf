//! Nodes with weights.

use num_complex::Complex64;

/// In local coordinates.
#[derive(Clone, Default)]
pub(crate) struct Rule {
    pub nodes: Vec<Complex64>,
    pub weights: Vec<f64>,
}

impl Rule {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Complex64, f64)> + Clone + '_ {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }
}
