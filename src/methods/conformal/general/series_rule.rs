//! Sums of the traces against values at the nodes. Few traces live on each segment, and their series are short, so the
//! values are first summed against their terms.

use super::{
    nodal::{Nodal, Table},
    traces::Series,
};
use crate::{
    green::TraceRule,
    numerics::{
        linalg::{LANES, Matrix},
        simd::{ComplexArray, ComplexLanes, Lanes, kernel, sum_four},
    },
};

const SIGNS: [f64; LANES] = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0];

pub(super) struct SeriesRule<'a> {
    pub nodal: &'a Nodal,
    pub series: &'a [Series],
    /// That of each function.
    pub columns: &'a [Option<usize>],
}

impl SeriesRule<'_> {
    /// The traces of `count` columns, or for an `order` of one their differentials.
    pub fn sample(&self, order: usize, count: usize, out: &mut Matrix) {
        out.reset(self.nodal.nodes.rows(), count);
        for (table, series) in self.nodal.tables.iter().zip(self.series) {
            sum_series(&table.columns[order], table.first, series, self.columns, out);
        }
    }
}

impl TraceRule for SeriesRule<'_> {
    fn integrate(&self, terms: &[f64], out: &mut [f64]) {
        self.nodal.integrate(terms, out);
    }

    fn add_sums(&self, order: usize, factor: f64, values: &Matrix, scratch: &mut Matrix, out: &mut Matrix) {
        for (table, series) in self.nodal.tables.iter().zip(self.series) {
            project(&table.columns[order], table.first, values, scratch);
            spread(scratch, series, self.columns, factor, out);
        }
    }

    /// The rule errs where the waves of two factors add up to one of the length of its step. Their spectra fall
    /// exponentially, so that is about the square of the wave of twice that length: the alternating sum.
    fn aliasing(&self, terms: [&[f64]; 2]) -> f64 {
        aliasing(&self.nodal.tables[..self.series.len()], terms)
    }

    fn add_variations(&self, out: &mut [f64]) {
        for (&function, variation) in
            self.series.iter().flat_map(|series| series.functions.iter().zip(&series.variations))
        {
            self.columns[function].into_iter().for_each(|column| out[column] += variation);
        }
    }
}

kernel! {
    fn sum_series<S>(simd, table: &Matrix, first: usize, series: &Series, columns: &[Option<usize>], out: &mut Matrix) {
        for (column, coefficients) in series.in_columns(columns) {
            let out = &mut out.col_mut(column)[first..][..table.rows()];
            for (column, &coefficient) in table.as_slice().chunks_exact(out.len()).zip(coefficients) {
                for (out, value) in out.chunks_exact_mut(S::F64_LANES).zip(column.chunks_exact(S::F64_LANES)) {
                    Lanes::load(simd, value, 0).mul_add(Lanes::splat(simd, coefficient), Lanes::load(simd, out, 0)).store(out, 0);
                }
            }
        }
    }
}

kernel! {
    /// out[j, k] is the sum of column k of the table against column j of the values, from their row `first` on.
    fn project<S>(simd, table: &Matrix, first: usize, values: &Matrix, out: &mut Matrix) {
        let (len, count, terms) = (table.rows(), values.cols(), table.cols());
        out.reshape(count.next_multiple_of(4), terms);
        for top in (0..count).step_by(4) {
            // The last column stands in for any past the end.
            let mut columns: [&[S::f64s]; 4] = [&[]; 4];
            for (j, column) in columns.iter_mut().enumerate() {
                *column = &S::as_simd_f64s(&values.col((top + j).min(count - 1))[first..]).0[..len / S::F64_LANES];
            }
            for left in (0..terms).step_by(3) {
                let mut polynomials: [&[S::f64s]; 3] = [&[]; 3];
                for (k, polynomial) in polynomials.iter_mut().enumerate() {
                    *polynomial = &S::as_simd_f64s(table.col((left + k).min(terms - 1))).0[..len / S::F64_LANES];
                }
                let mut sums = [[Lanes::splat(simd, 0.0).raw; 4]; 3];
                for at in 0..len / S::F64_LANES {
                    for j in 0..4 {
                        for k in 0..3 {
                            sums[k][j] = simd.mul_add_e_f64s(columns[j][at], polynomials[k][at], sums[k][j]);
                        }
                    }
                }
                for (k, sums) in (left..terms).zip(sums) {
                    out.col_mut(k)[top..][..4].copy_from_slice(&sum_four(simd, sums));
                }
            }
        }
    }
}

kernel! {
    fn spread<S>(_, projections: &Matrix, series: &Series, columns: &[Option<usize>], factor: f64, out: &mut Matrix) {
        for (column, coefficients) in series.in_columns(columns) {
            let out = out.col_mut(column);
            for (column, coefficient) in projections.as_slice().chunks_exact(projections.rows()).zip(coefficients) {
                out.iter_mut().zip(column).for_each(|(sum, projection)| *sum += factor * coefficient * projection);
            }
        }
    }
}

kernel! {
    fn aliasing<S>(simd, tables: &[Table], terms: [&[f64]; 2]) -> f64 {
        let (zero, mut error) = (Lanes::splat(simd, 0.0), 0.0);
        for Table { first, columns } in tables {
            let count = columns[0].rows() / S::F64_LANES;
            let (terms, mut size) = (ComplexArray::new(simd, [&terms[0][*first..], &terms[1][*first..]], count), zero);
            let mut wave = ComplexLanes { re: zero, im: zero };
            for k in 0..count {
                wave = wave + terms.at(k).scale(Lanes::load(simd, &SIGNS, k * S::F64_LANES % 2));
                size = size + terms.at(k).l1_norm();
            }
            let [re, im, size, _] = sum_four(simd, [wave.re.raw, wave.im.raw, size.raw, zero.raw]);
            error += (re * re + im * im) / size.max(f64::MIN_POSITIVE);
        }
        error
    }
}
