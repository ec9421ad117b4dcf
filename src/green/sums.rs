//! Functions at the nodes of one loop. Where a few columns span them all, only those are kept, with their amounts.

use crate::numerics::linalg::{Matrix, View, ViewMut, add_product, add_scaled_view, norm};

/// A norm that only sets a scale is taken from one node in so many. Chosen: a panel has more than this.
const NORM_STRIDE: usize = 7;

/// One part of some functions, such as their values: the columns times the amounts.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a> {
    pub columns: View<'a>,
    /// A row for each column; none if the columns are the functions.
    pub amounts: Option<View<'a>>,
}

impl<'a> Factors<'a> {
    pub fn plain(columns: View<'a>) -> Self {
        Self { columns, amounts: None }
    }

    pub fn new(columns: View<'a>, amounts: View<'a>) -> Self {
        Self { columns, amounts: Some(amounts) }
    }

    /// The functions after a linear map, given what it makes of the columns.
    pub fn mapped(self, columns: &'a Matrix) -> Self {
        Self { columns: columns.view(), ..self }
    }

    pub fn count(self) -> usize {
        self.amounts.unwrap_or(self.columns).ncols()
    }

    /// Adds `factor` times the functions to the leading rows of `out`.
    pub fn add_to(self, factor: f64, out: ViewMut<'_>) {
        let out = out.get_mut(..self.columns.nrows(), ..);
        match self.amounts {
            Some(amounts) => add_product(out, factor, self.columns, amounts),
            None => add_scaled_view(out, factor, self.columns),
        }
    }
}

/// Functions in several parts that share their amounts, such as values and fluxes.
pub(crate) struct Sums<const PARTS: usize> {
    pub columns: [Matrix; PARTS],
    /// Transposed, so that it grows as the columns do.
    amounts: Matrix,
    is_factored: bool,
}

impl<const PARTS: usize> Default for Sums<PARTS> {
    fn default() -> Self {
        Self { columns: std::array::from_fn(|_| Matrix::default()), amounts: Matrix::default(), is_factored: false }
    }
}

impl<const PARTS: usize> Sums<PARTS> {
    /// Becomes `count` zeros. Unless it `is_factored`, each function has a column.
    pub fn reset(&mut self, rows: usize, count: usize, is_factored: bool) {
        self.is_factored = is_factored;
        self.amounts.reshape(count, 0);
        self.columns.iter_mut().for_each(|part| part.reset(rows, if is_factored { 0 } else { count }));
    }

    pub fn is_factored(&self) -> bool {
        self.is_factored
    }

    pub fn part(&self, part: usize) -> Factors<'_> {
        let amounts = self.is_factored.then(|| self.amounts.view().transpose());
        Factors { columns: self.columns[part].view(), amounts }
    }

    pub fn parts(&self) -> [Factors<'_>; PARTS] {
        std::array::from_fn(|part| self.part(part))
    }

    /// Adds `factor` times other functions, whose parts share their amounts. Factored sums take only factored ones.
    pub fn add(&mut self, factor: f64, other: [Factors<'_>; PARTS]) {
        if self.is_factored {
            let amounts = other[0].amounts.expect("factored functions");
            self.append(factor, other.map(|part| part.columns)).copy_from(amounts.transpose());
        } else {
            self.columns.iter_mut().zip(other).for_each(|(own, other)| other.add_to(factor, own.view_mut()));
        }
    }

    /// Adds each of some columns to one function.
    pub fn add_to_members(&mut self, columns: [View<'_>; PARTS], members: impl Iterator<Item = usize>) {
        if self.is_factored {
            let mut amounts = self.append(1.0, columns);
            members.enumerate().for_each(|(col, function)| amounts[(function, col)] = 1.0);
            return;
        }
        for (col, function) in members.enumerate() {
            for (own, columns) in self.columns.iter_mut().zip(columns) {
                Factors::plain(columns.subcols(col, 1)).add_to(1.0, own.view_mut().subcols_mut(function, 1));
            }
        }
    }

    /// Returns the amounts of the new columns, which are zero.
    fn append(&mut self, factor: f64, columns: [View<'_>; PARTS]) -> ViewMut<'_> {
        for (own, columns) in self.columns.iter_mut().zip(columns) {
            Factors::plain(columns).add_to(factor, own.append_zeros(columns.ncols()));
        }
        self.amounts.append_zeros(columns[0].ncols())
    }

    /// Leaves room for `spare` more columns.
    pub fn copy_from(&mut self, other: &Self, spare: usize) {
        self.is_factored = other.is_factored;
        for (own, matrix) in self.matrices_mut().zip(other.matrices()) {
            own.reshape(matrix.rows(), 0);
            own.reshape(matrix.rows(), matrix.cols() + if other.is_factored { spare } else { 0 });
            own.copy_from(matrix);
        }
    }

    /// Drops the columns whose squared norm in each function is within that function's limit.
    pub fn prune(&mut self, limits: &[f64]) {
        if !self.is_factored {
            return;
        }
        let mut kept = 0;
        for col in 0..self.amounts.cols() {
            let square = self.columns.iter().map(|part| norm(part.col(col)).powi(2)).sum::<f64>();
            if self.amounts.col(col).iter().zip(limits).all(|(amount, limit)| square * amount * amount <= *limit) {
                continue;
            }
            for own in self.matrices_mut() {
                let rows = own.rows();
                own.as_mut_slice().copy_within(col * rows..(col + 1) * rows, kept * rows);
            }
            kept += 1;
        }
        self.matrices_mut().for_each(|own| own.reshape(own.rows(), kept));
    }

    fn matrices(&self) -> impl Iterator<Item = &Matrix> {
        self.columns.iter().chain([&self.amounts])
    }

    fn matrices_mut(&mut self) -> impl Iterator<Item = &mut Matrix> {
        self.columns.iter_mut().chain([&mut self.amounts])
    }
}

/// Room for the inner products of such functions.
#[derive(Default)]
pub(crate) struct Products {
    of_columns: Matrix,
    half: Matrix,
}

impl Products {
    /// out[i, j] += Σ factor u_i·v_j over the terms (factor, u, v). All u share their amounts, and so do all v. Either
    /// may lack the rows that pad the other.
    pub fn add(&mut self, out: ViewMut<'_>, terms: &[(f64, Factors<'_>, Factors<'_>)]) {
        let add_pairs = |mut out: ViewMut<'_>| {
            for &(factor, left, right) in terms {
                let rows = left.columns.nrows().min(right.columns.nrows());
                let [left, right] = [left, right].map(|part| part.columns.subrows(0, rows));
                add_product(out.as_mut(), factor, left.transpose(), right);
            }
        };
        let (_, left, right) = terms[0];
        if left.amounts.is_none() && right.amounts.is_none() {
            return add_pairs(out);
        }
        self.of_columns.reset(left.columns.ncols(), right.columns.ncols());
        add_pairs(self.of_columns.view_mut());
        // The last product is the largest, so it runs over the side with fewer columns.
        let (pairs, is_left_last) = (self.of_columns.view(), left.columns.ncols() <= right.columns.ncols());
        let (pairs, first, last, out) = match is_left_last {
            true => (pairs, right, left, out.transpose_mut()),
            false => (pairs.transpose(), left, right, out),
        };
        self.half.reset(first.count(), pairs.nrows());
        Factors { columns: pairs, ..first }.add_to(1.0, self.half.view_mut().transpose_mut());
        last.mapped(&self.half).add_to(1.0, out);
    }

    /// Adds the squared norm of each function on the first `rows` to `out`. A factored one's is estimated from some.
    pub fn add_squares(&mut self, functions: Factors<'_>, rows: usize, out: &mut [f64]) {
        let (mut values, mut weight) = (functions.columns.subrows(0, rows), 1.0);
        if functions.amounts.is_some() {
            self.of_columns.reshape(values.nrows().div_ceil(NORM_STRIDE), values.ncols());
            for row in 0..self.of_columns.rows() {
                self.of_columns.view_mut().row_mut(row).copy_from(values.row(NORM_STRIDE * row));
            }
            self.half.reset(self.of_columns.rows(), functions.count());
            functions.mapped(&self.of_columns).add_to(1.0, self.half.view_mut());
            (values, weight) = (self.half.view(), NORM_STRIDE as f64);
        }
        out.iter_mut().zip(values.col_iter()).for_each(|(sum, column)| *sum += weight * column.squared_norm_l2());
    }

    /// As [`CauchyData::add_green`](super::CauchyData::add_green), of values and fluxes.
    pub fn add_green(&mut self, out: &mut Matrix, [u, u_flux]: [Factors<'_>; 2], [v, v_flux]: [Factors<'_>; 2]) {
        self.add(out.view_mut(), &[(1.0, u_flux, v), (-1.0, u, v_flux)]);
    }
}
