//! Block Cholesky elimination along the tree, and the passes up and down that reuse it.
//!
//! A node carries only the functions that touch its elements. No pass up the tree ever holds all the solutions, so the
//! cost of a matrix hardly grows with the number of functions.

use super::tree::{Node, Source, Tree};
use crate::numerics::linalg::{Cholesky, Matrix, add_product, solve_lower, solve_lower_transposed};

pub struct Elimination {
    tree: Tree,
    function_count: usize,
    /// For each node, the values of the eliminated unknowns as a linear map of the kept ones.
    extensions: Vec<Matrix>,
}

/// `sum[places, places] += part`.
fn scatter(sum: &mut Matrix, part: &Matrix, places: &[usize]) {
    for (col, &place) in places.iter().enumerate() {
        let column = sum.col_mut(place);
        places.iter().zip(part.col(col)).for_each(|(&row, entry)| column[row] += entry);
    }
}

/// `sum[.., places] += part`.
fn scatter_columns(sum: &mut Matrix, part: &Matrix, places: &[usize]) {
    for (col, &place) in places.iter().enumerate() {
        sum.col_mut(place).iter_mut().zip(part.col(col)).for_each(|(entry, addend)| *entry += addend);
    }
}

/// `matrix[rows, first_col..]`.
fn block(matrix: &Matrix, rows: std::ops::Range<usize>, first_col: usize) -> Matrix {
    let mut block = Matrix::zeros(rows.len(), matrix.cols() - first_col);
    (0..block.cols()).for_each(|col| block.col_mut(col).copy_from_slice(&matrix.col(first_col + col)[rows.clone()]));
    block
}

/// Sums the elements' matrices up the tree, with `condense` at each node. They are square, or else have `rows` rows.
fn climb(
    tree: &Tree,
    (rows, function_count): (Option<usize>, usize),
    mut of_element: impl FnMut(usize) -> Matrix,
    mut condense: impl FnMut(usize, Matrix) -> Option<Matrix>,
) -> Option<Matrix> {
    let add = if rows.is_some() { scatter_columns } else { scatter };
    let zeros = |size: usize| Matrix::zeros(rows.unwrap_or(size), size);
    let mut waiting = Vec::new();
    for &index in &tree.order {
        let node = &tree.nodes[index];
        let front = match &node.source {
            Source::Element(element) => of_element(*element),
            Source::Merge(children) => {
                let mut front = zeros(node.eliminated + node.kept);
                for (_, places) in children.iter().rev() {
                    add(&mut front, &waiting.pop()?, places);
                }
                front
            }
        };
        waiting.push(condense(index, front)?);
    }
    let mut whole = zeros(function_count);
    add(&mut whole, &waiting.pop()?, &tree.functions);
    Some(whole)
}

impl Elimination {
    /// Eliminates all but the functions from the sum of the elements' symmetric matrices, and gives what remains.
    /// Fails if the sum is not positive on the eliminated unknowns.
    pub fn new(tree: Tree, function_count: usize, of_element: impl FnMut(usize) -> Matrix) -> Option<(Self, Matrix)> {
        let mut cholesky = Cholesky::default();
        let mut extensions = vec![Matrix::default(); tree.nodes.len()];
        let remainder = climb(&tree, (None, function_count), of_element, |index, mut front| {
            let Node { eliminated, kept, .. } = tree.nodes[index];
            let mut extension = block(&front, 0..eliminated, eliminated);
            let mut remainder = block(&front, eliminated..eliminated + kept, eliminated);
            let mut factor = front.view_mut().get_mut(..eliminated, ..eliminated);
            cholesky.factorise(factor.as_mut()).then_some(())?;
            solve_lower(factor.as_ref(), extension.view_mut());
            add_product(remainder.view_mut(), -1.0, extension.view().transpose(), extension.view());
            solve_lower_transposed(factor.as_ref(), extension.view_mut());
            extension.scale(-1.0);
            extensions[index] = extension;
            Some(remainder)
        })?;
        Some((Self { tree, function_count, extensions }, remainder))
    }

    /// The columns of the kept unknowns, when the eliminated ones follow them.
    fn condense_columns(&self, node: usize, front: &Matrix) -> Matrix {
        let extension = &self.extensions[node];
        let mut kept = block(front, 0..front.rows(), extension.rows());
        add_product(kept.view_mut(), 1.0, front.view().get(.., ..extension.rows()), extension.view());
        kept
    }

    /// A bilinear form of the functions, from its matrices on the unknowns of the elements.
    pub fn bilinear(&self, of_element: impl FnMut(usize) -> Matrix) -> Matrix {
        let condense = |node: usize, front: Matrix| {
            let (extension, half) = (&self.extensions[node], self.condense_columns(node, &front));
            let mut kept = block(&half, extension.rows()..half.rows(), 0);
            add_product(kept.view_mut(), 1.0, extension.view().transpose(), half.view().get(..extension.rows(), ..));
            Some(kept)
        };
        climb(&self.tree, (None, self.function_count), of_element, condense).unwrap_or_default()
    }

    /// The same for `rows` linear forms.
    pub fn linear(&self, rows: usize, of_element: impl FnMut(usize) -> Matrix) -> Matrix {
        let condense = |node: usize, front: Matrix| Some(self.condense_columns(node, &front));
        climb(&self.tree, (Some(rows), self.function_count), of_element, condense).unwrap_or_default()
    }

    /// Visits the wanted elements with the values of their unknowns, for each column's combination of the functions.
    pub fn descend(
        &self,
        combinations: &Matrix,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, &Matrix),
    ) {
        let mut is_needed = Vec::with_capacity(self.tree.nodes.len());
        for node in &self.tree.nodes {
            is_needed.push(match &node.source {
                Source::Element(element) => is_wanted(*element),
                Source::Merge(children) => children.iter().any(|child| is_needed[child.0]),
            });
        }
        let values_at = |node: usize, parent: &Matrix, places: &[usize]| {
            let extension = &self.extensions[node];
            let mut values = Matrix::zeros(extension.rows() + places.len(), parent.cols());
            for col in 0..parent.cols() {
                let (kept, source) = (&mut values.col_mut(col)[extension.rows()..], parent.col(col));
                kept.iter_mut().zip(places).for_each(|(value, &place)| *value = source[place]);
            }
            let (eliminated, kept) = values.view_mut().split_at_row_mut(extension.rows());
            add_product(eliminated, 1.0, extension.view(), kept.as_ref());
            (node, values)
        };
        let root = self.tree.nodes.len() - 1;
        let mut pending = Vec::from_iter(is_needed[root].then(|| values_at(root, combinations, &self.tree.functions)));
        while let Some((node, values)) = pending.pop() {
            match &self.tree.nodes[node].source {
                Source::Element(element) => visit(*element, &values),
                Source::Merge(children) => {
                    let needed = children.iter().filter(|child| is_needed[child.0]);
                    pending.extend(needed.map(|(child, places)| values_at(*child, &values, places)));
                }
            }
        }
    }
}
