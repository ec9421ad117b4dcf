//! A column-major matrix that keeps its memory when it changes shape.

use std::ops::{Index, IndexMut, Range};

use faer::{MatMut, MatRef};

use crate::numerics::simd::kernel;

/// Any rectangular part of a matrix, or its transpose. Multiply with `add_product`: `*` obeys faer's global parallelism.
pub(crate) type View<'a> = MatRef<'a, f64>;
pub(crate) type ViewMut<'a> = MatMut<'a, f64>;

/// Doubles in the widest SIMD register, and in a cache line.
pub(crate) const LANES: usize = 8;

/// `len` rounded up to whole SIMD registers.
pub(crate) fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

/// A dense column-major matrix, indexed by `(row, column)`.
#[derive(Default)]
pub struct Matrix {
    storage: Vec<f64>,
    /// Index of the first entry, chosen to start a cache line.
    start: usize,
    rows: usize,
    cols: usize,
}

impl Matrix {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// All entries, column after column.
    pub fn as_slice(&self) -> &[f64] {
        self.columns(0..self.cols)
    }

    /// One column. Panics if there is no such column.
    #[inline]
    pub fn col(&self, col: usize) -> &[f64] {
        assert!(col < self.cols, "matrix column out of range");
        self.columns(col..col + 1)
    }

    pub(crate) fn zeros(rows: usize, cols: usize) -> Self {
        let mut matrix = Self::default();
        matrix.reshape(rows, cols);
        matrix
    }

    /// Takes a new shape. Memory keeps its contents, so columns survive when the number of rows stays.
    pub(crate) fn reshape(&mut self, rows: usize, cols: usize) {
        if self.start + rows * cols > self.storage.len() {
            let mut storage = vec![0.0; rows * cols + LANES - 1];
            let start = storage.as_ptr().align_offset(LANES * size_of::<f64>()).min(LANES - 1);
            storage[start..][..self.rows * self.cols].copy_from_slice(self.as_slice());
            (self.storage, self.start) = (storage, start);
        }
        (self.rows, self.cols) = (rows, cols);
    }

    /// Takes a new shape, filled with zeros.
    pub(crate) fn reset(&mut self, rows: usize, cols: usize) {
        self.reshape(rows, cols);
        self.as_mut_slice().fill(0.0);
    }

    /// Returns the new columns.
    pub(crate) fn append_zeros(&mut self, cols: usize) -> ViewMut<'_> {
        let first = self.cols;
        self.reshape(self.rows, first + cols);
        self.columns_mut(first..first + cols).fill(0.0);
        self.view_mut().subcols_mut(first, cols)
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.reshape(other.rows, other.cols);
        self.as_mut_slice().copy_from_slice(other.as_slice());
    }

    pub(crate) fn as_mut_slice(&mut self) -> &mut [f64] {
        self.columns_mut(0..self.cols)
    }

    #[inline]
    pub(crate) fn col_mut(&mut self, col: usize) -> &mut [f64] {
        self.columns_mut(col..col + 1)
    }

    #[inline]
    pub(crate) fn columns(&self, cols: Range<usize>) -> &[f64] {
        debug_assert!(cols.end <= self.cols);
        &self.storage[self.start + cols.start * self.rows..self.start + cols.end * self.rows]
    }

    #[inline]
    pub(crate) fn columns_mut(&mut self, cols: Range<usize>) -> &mut [f64] {
        debug_assert!(cols.end <= self.cols);
        &mut self.storage[self.start + cols.start * self.rows..self.start + cols.end * self.rows]
    }

    pub(crate) fn view(&self) -> View<'_> {
        MatRef::from_column_major_slice(self.as_slice(), self.rows, self.cols)
    }

    pub(crate) fn view_mut(&mut self) -> ViewMut<'_> {
        let (rows, cols) = (self.rows, self.cols);
        MatMut::from_column_major_slice_mut(self.as_mut_slice(), rows, cols)
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.as_mut_slice().iter_mut().for_each(|entry| *entry *= factor);
    }

    /// `self += factor * other`.
    pub(crate) fn add_scaled(&mut self, factor: f64, other: &Self) {
        debug_assert_eq!((self.rows, self.cols), (other.rows, other.cols));
        add_scaled(self.as_mut_slice(), factor, other.as_slice());
    }

    /// Of a square matrix.
    pub(crate) fn transpose(&mut self) {
        let order = self.rows;
        (0..order)
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .for_each(|(i, j)| self.as_mut_slice().swap(j * order + i, i * order + j));
    }

    /// Replaces a square matrix by the mean of itself and its transpose.
    pub(crate) fn symmetrise(&mut self) {
        for j in 0..self.cols {
            for i in 0..j {
                let mean = 0.5 * (self[(i, j)] + self[(j, i)]);
                self[(i, j)] = mean;
                self[(j, i)] = mean;
            }
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.as_slice().iter().all(|entry| entry.is_finite())
    }
}

kernel! {
    fn add_scaled<S>(_, sum: &mut [f64], factor: f64, addend: &[f64]) {
        for (entry, other) in sum.iter_mut().zip(addend) {
            *entry += factor * other;
        }
    }
}

impl Clone for Matrix {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.copy_from(self);
        copy
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, self.cols) == (other.rows, other.cols) && self.as_slice() == other.as_slice()
    }
}

impl std::fmt::Debug for Matrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries((0..self.cols).map(|col| self.col(col))).finish()
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &f64 {
        assert!(row < self.rows && col < self.cols, "matrix index out of range");
        &self.storage[self.start + col * self.rows + row]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut f64 {
        assert!(row < self.rows && col < self.cols, "matrix index out of range");
        &mut self.storage[self.start + col * self.rows + row]
    }
}

/// Whole columns of a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub data: &'a [f64],
    pub rows: usize,
    pub cols: usize,
}

impl<'a> Block<'a> {
    pub fn leading(matrix: &'a Matrix, cols: usize) -> Self {
        Self { data: matrix.columns(0..cols), rows: matrix.rows, cols }
    }

    #[inline(always)]
    pub fn col(self, col: usize) -> &'a [f64] {
        &self.data[col * self.rows..][..self.rows]
    }

    pub fn view(self) -> View<'a> {
        MatRef::from_column_major_slice(self.data, self.rows, self.cols)
    }
}

impl<'a> From<&'a Matrix> for Block<'a> {
    fn from(matrix: &'a Matrix) -> Self {
        Self::leading(matrix, matrix.cols)
    }
}
