//! Block Cholesky elimination along the tree, and the passes up and down that reuse it.
//!
//! A node carries only the functions that touch its elements. No pass up the tree ever holds all the solutions, so the
//! cost of a matrix hardly grows with the number of functions. A large tree stores only its trunk, and a pass
//! eliminates each other branch again when it comes to it.

use std::ops::Range;

use super::tree::{Node, Places, Source, Tree};
use crate::numerics::linalg::{Cholesky, Matrix, View, add_product, solve_lower, solve_lower_transposed};

pub struct Elimination {
    tree: Tree,
    function_count: usize,
    /// Those of forgotten nodes are empty.
    extensions: Extensions,
}

/// One pass along the tree.
pub struct Pass<'a, Energy> {
    elimination: &'a Elimination,
    /// The elements' matrices that were eliminated.
    energy: Energy,
    /// The forgotten branch that it met last, with its extensions.
    branch: Range<usize>,
    extensions: Extensions,
}

/// For one node after another, the matrix E by which the eliminated unknowns are −Eᵀ times the kept ones. They share
/// one block of memory, since so many small ones would slow the allocator for all else.
#[derive(Default)]
struct Extensions {
    entries: Vec<f64>,
    starts: Vec<usize>,
}

impl Extensions {
    /// Appends that of a front which has been eliminated, or else an empty one.
    fn push(&mut self, front: &Matrix, eliminated: usize) {
        self.starts.push(self.entries.len());
        (0..eliminated).for_each(|col| self.entries.extend_from_slice(&front.col(col)[eliminated..]));
    }

    fn get(&self, index: usize, node: &Node) -> View<'_> {
        let entries = &self.entries[self.starts[index]..][..node.extension_size()];
        View::from_column_major_slice(entries, node.kept, node.eliminated)
    }
}

fn each(places: &Places) -> impl Iterator<Item = usize> {
    places.iter().cloned().flatten()
}

/// The sum of some fronts' kept unknowns, which are their last, each at its places. It is square, or else has `rows` rows.
fn assembled<'a>(
    rows: Option<usize>,
    size: usize,
    parts: impl IntoIterator<Item = (&'a Matrix, &'a Places)>,
) -> Matrix {
    if rows == Some(0) {
        return Matrix::default();
    }
    let mut sum = Matrix::zeros(rows.unwrap_or(size), size);
    let all_rows = [Range { start: 0, end: sum.rows() }];
    for (part, places) in parts {
        let first = part.cols() - places.iter().map(Range::len).sum::<usize>();
        let (top, runs) = if rows.is_some() { (0, &all_rows[..]) } else { (first, &places[..]) };
        for (col, place) in (first..).zip(each(places)) {
            let (column, mut rest) = (sum.col_mut(place), &part.col(col)[top..]);
            for run in runs {
                column[run.clone()].iter_mut().zip(rest).for_each(|(entry, addend)| *entry += addend);
                rest = &rest[run.len()..];
            }
        }
    }
    sum
}

/// Sums the elements' matrices up some `nodes` of the tree, with `condense` at each. Gives the fronts of the last.
fn climb<const N: usize>(
    (tree, nodes): (&Tree, Range<usize>),
    rows: [Option<usize>; N],
    mut of_element: impl FnMut(usize) -> [Matrix; N],
    mut condense: impl FnMut(usize, &mut [Matrix; N]) -> Option<()>,
) -> Option<[Matrix; N]> {
    let mut waiting = Vec::<[Matrix; N]>::new();
    for index in nodes {
        let node = &tree.nodes[index];
        let mut fronts = match &node.source {
            Source::Element(element) => of_element(*element),
            Source::Merge([first, second]) => {
                let (b, a) = (waiting.pop()?, waiting.pop()?);
                let size = node.eliminated + node.kept;
                std::array::from_fn(|k| assembled(rows[k], size, [(&b[k], &second.1), (&a[k], &first.1)]))
            }
        };
        condense(index, &mut fronts)?;
        waiting.push(fronts);
    }
    waiting.pop()
}

/// Leaves the Schur complement on the kept unknowns of a front, and gives the extension. Fails if the front is not
/// positive on the others.
fn eliminate<'a>(node: &Node, front: &'a mut Matrix, cholesky: &mut Cholesky) -> Option<View<'a>> {
    let (mut factor, _, mut coupling, remainder) = front.view_mut().split_at_mut(node.eliminated, node.eliminated);
    cholesky.factorise(factor.as_mut()).then_some(())?;
    // The solves are faster with the right-hand sides along the rows of the front.
    solve_lower(factor.as_ref(), coupling.as_mut().transpose_mut());
    add_product(remainder, -1.0, coupling.as_ref(), coupling.as_ref().transpose());
    solve_lower_transposed(factor.as_ref(), coupling.as_mut().transpose_mut());
    Some(front.view().get(node.eliminated.., ..node.eliminated))
}

/// Condenses the columns of a front onto the kept unknowns, and its rows too if it is square.
fn condense(rows: Option<usize>, extension: View<'_>, front: &mut Matrix) {
    if rows != Some(0) {
        let (eliminated, kept) = front.view_mut().split_at_col_mut(extension.ncols());
        add_product(kept, -1.0, eliminated.as_ref(), extension.transpose());
    }
    if rows.is_none() {
        let (_, eliminated, _, kept) = front.view_mut().split_at_mut(extension.ncols(), extension.ncols());
        add_product(kept, -1.0, extension, eliminated.as_ref());
    }
}

impl Elimination {
    /// Takes a symmetric energy and other forms on each element: bilinear ones, or so many `rows` of linear ones.
    /// Eliminates all but the functions from the sum of the first, and gives all the forms of the functions. Fails if
    /// that sum is not positive on the eliminated unknowns.
    pub fn new<const N: usize>(
        tree: Tree,
        function_count: usize,
        rows: [Option<usize>; N],
        of_element: impl FnMut(usize) -> [Matrix; N],
    ) -> Option<(Self, [Matrix; N])> {
        let mut cholesky = Cholesky::default();
        let mut extensions = Extensions { entries: Vec::with_capacity(tree.stored_size()), starts: Vec::new() };
        let forms = climb((&tree, 0..tree.nodes.len()), rows, of_element, |index, fronts| {
            let (node, (energy, others)) = (&tree.nodes[index], fronts.split_first_mut()?);
            let extension = eliminate(node, energy, &mut cholesky)?;
            others.iter_mut().zip(&rows[1..]).for_each(|(other, &rows)| condense(rows, extension, other));
            extensions.push(energy, if tree.branch_of(index).is_none() { node.eliminated } else { 0 });
            Some(())
        })?;
        let forms = std::array::from_fn(|k| assembled(rows[k], function_count, [(&forms[k], &tree.functions)]));
        Some((Self { tree, function_count, extensions }, forms))
    }

    /// `energy` must give what it gave to [`new`](Self::new).
    pub fn pass<Energy: Fn(usize) -> Matrix>(&self, energy: Energy) -> Pass<'_, Energy> {
        Pass { elimination: self, energy, branch: 0..0, extensions: Extensions::default() }
    }
}

impl<Energy: Fn(usize) -> Matrix> Pass<'_, Energy> {
    fn extension(&mut self, node: usize) -> View<'_> {
        let tree = &self.elimination.tree;
        let Some(branch) = tree.branch_of(node) else {
            return self.elimination.extensions.get(node, &tree.nodes[node]);
        };
        if branch != self.branch {
            let mut cholesky = Cholesky::default();
            self.extensions.entries.clear();
            self.extensions.starts.clear();
            let energy = |element: usize| [(self.energy)(element)];
            climb((tree, branch.clone()), [None], energy, |index, [front]| {
                eliminate(&tree.nodes[index], front, &mut cholesky)?;
                self.extensions.push(front, tree.nodes[index].eliminated);
                Some(())
            })
            .expect("the same elimination has passed before");
            self.branch = branch;
        }
        self.extensions.get(node - self.branch.start, &tree.nodes[node])
    }

    fn sum(&mut self, rows: Option<usize>, mut of_element: impl FnMut(usize) -> Matrix) -> Matrix {
        let Elimination { tree, function_count, .. } = self.elimination;
        let whole = climb(
            (tree, 0..tree.nodes.len()),
            [rows],
            |element| [of_element(element)],
            |node, [front]| {
                condense(rows, self.extension(node), front);
                Some(())
            },
        );
        assembled(rows, *function_count, whole.iter().map(|[form]| (form, &tree.functions)))
    }

    /// A bilinear form of the functions, from its matrices on the unknowns of the elements.
    pub fn bilinear(mut self, of_element: impl FnMut(usize) -> Matrix) -> Matrix {
        self.sum(None, of_element)
    }

    /// The same for `rows` linear forms.
    pub fn linear(mut self, rows: usize, of_element: impl FnMut(usize) -> Matrix) -> Matrix {
        self.sum(Some(rows), of_element)
    }

    /// Visits the wanted elements with the values of their unknowns, for each column's combination of the functions.
    pub fn descend(
        mut self,
        combinations: &Matrix,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, &Matrix),
    ) {
        let tree = &self.elimination.tree;
        let mut is_needed = Vec::with_capacity(tree.nodes.len());
        for node in &tree.nodes {
            is_needed.push(match &node.source {
                Source::Element(element) => is_wanted(*element),
                Source::Merge(children) => children.iter().any(|child| is_needed[child.0]),
            });
        }
        let mut values_at = |node: usize, parent: &Matrix, places: &Places| {
            let extension = self.extension(node);
            let mut values = Matrix::zeros(extension.nrows() + extension.ncols(), parent.cols());
            for col in 0..parent.cols() {
                let (kept, source) = (&mut values.col_mut(col)[extension.ncols()..], parent.col(col));
                kept.iter_mut().zip(each(places)).for_each(|(value, place)| *value = source[place]);
            }
            let (eliminated, kept) = values.view_mut().split_at_row_mut(extension.ncols());
            add_product(eliminated, -1.0, extension.transpose(), kept.as_ref());
            (node, values)
        };
        let root = tree.nodes.len() - 1;
        let mut pending = Vec::from_iter(is_needed[root].then(|| values_at(root, combinations, &tree.functions)));
        while let Some((node, values)) = pending.pop() {
            match &tree.nodes[node].source {
                Source::Element(element) => visit(*element, &values),
                Source::Merge(children) => {
                    let needed = children.iter().filter(|child| is_needed[child.0]);
                    pending.extend(needed.map(|(child, places)| values_at(*child, &values, places)));
                }
            }
        }
    }
}
