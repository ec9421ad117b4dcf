//! Our own products and factorisations against faer's, as ratios within one run: `cargo bench --bench linalg`.
//!
//! The sizes are those that take most of the work on the cell named. The two sides take turns, and each gets its least
//! time on the thread's CPU clock. Both work in kept memory, and must agree.

// The library's private sources are compiled in whole, and little of them is used.
#![allow(dead_code, unused_imports, unused_macros, missing_docs, clippy::duplicate_mod)]

mod clock;
#[path = "../src/numerics/linalg/gram_schmidt.rs"]
mod gram_schmidt;
#[path = "../src/numerics/mod.rs"]
mod numerics;
#[path = "../src/numerics/linalg/product.rs"]
mod product;
#[path = "../src/runtime/mod.rs"]
mod runtime;
#[path = "../src/numerics/linalg/small_cholesky.rs"]
mod small_cholesky;

use std::hint::black_box;

use clock::thread_seconds;
use faer::{
    Accum, Mat, Par,
    dyn_stack::{MemBuffer, MemStack},
    linalg::{
        matmul::triangular::{self, BlockStructure},
        qr::no_pivoting::{factor, solve},
    },
};
use numerics::linalg::*;

const TURNS: usize = 60;
const SECONDS_PER_TURN: f64 = 5e-4;

/// A cell and its degree, then the rows and columns of the tall matrix, and the columns of the other one.
type Case = (&'static str, [usize; 3]);

const INNER_PRODUCTS: [Case; 6] = [
    ("hexagon, 2", [48, 13, 13]),
    ("L shape, 1", [328, 3, 3]),
    ("L shape, 4", [80, 30, 30]),
    ("star of 24, 1", [312, 21, 21]),
    ("star of 24, 4", [88, 102, 102]),
    ("one arc, 2", [296, 12, 12]),
];
const PRODUCTS: [Case; 6] = [
    ("hexagon, 2", [48, 48, 2]),
    ("L shape, 1", [16, 16, 6]),
    ("L shape, 4", [80, 24, 30]),
    ("star of 24, 4", [88, 96, 102]),
    ("one arc, 1", [176, 78, 7]),
    ("one hole, 2", [520, 12, 12]),
];
const NORMAL_EQUATIONS: [Case; 7] = [
    ("hexagon, 1", [8, 4, 1]),
    ("hexagon, 2", [24, 6, 13]),
    ("hexagon, 4", [40, 10, 30]),
    ("star of 24, 1", [24, 22, 1]),
    ("one arc, 2", [432, 10, 15]),
    ("as QR: arc, 1", [176, 78, 7]),
    ("as QR: hole, 2", [360, 158, 18]),
];
const QR: [Case; 5] = [
    ("one arc, 1", [176, 78, 7]),
    ("one arc, 2", [200, 90, 15]),
    ("one arc, 4", [296, 214, 34]),
    ("one hole, 1", [328, 148, 9]),
    ("one hole, 4", [568, 294, 39]),
];

fn filled(rows: usize, cols: usize, phase: f64) -> Matrix {
    let mut matrix = Matrix::zeros(rows, cols);
    matrix.as_mut_slice().iter_mut().enumerate().for_each(|(k, entry)| *entry = (phase * (k * k * k + 1) as f64).sin());
    matrix
}

/// Times two ways to write one matrix, and prints a row. They are compared on and below the diagonal.
fn compare(kernel: &str, (cell, sizes): Case, mut ways: [&mut dyn FnMut(&mut Matrix); 2]) {
    let (mut results, mut least, mut repeats) = (<[Matrix; 2]>::default(), [f64::INFINITY; 2], 1);
    for _ in 0..TURNS {
        for ((way, result), least) in ways.iter_mut().zip(&mut results).zip(&mut least) {
            let start = thread_seconds();
            (0..repeats).for_each(|_| way(black_box(&mut *result)));
            *least = least.min((thread_seconds() - start) / f64::from(repeats));
        }
        repeats = (SECONDS_PER_TURN / least[0]).clamp(1.0, 1e5) as u32;
    }
    let [ours, faers] = &results;
    let agrees = |entry| (ours[entry] - faers[entry]).abs() < 1e-9 * (1.0 + faers[entry].abs());
    assert!((0..faers.cols()).all(|j| (j..faers.rows()).all(|i| agrees((i, j)))), "{kernel} on {sizes:?}");
    let ([ours, faers], [m, n, k]) = (least.map(|seconds| 1e6 * seconds), sizes);
    println!("| {kernel} | {cell} | {m} × {n}, {k} | {ours:.2} | {faers:.2} | {:.2} |", faers / ours);
}

fn compare_inner_products(case @ (_, [m, n, k]): Case) {
    let (a, b) = (filled(m, n, 0.7), filled(m, k, 1.3));
    let faers = &mut |out: &mut Matrix| {
        out.reset(n, k);
        add_product(out.view_mut(), 1.0, a.view().transpose(), b.view());
    };
    compare("AᵀB", case, [&mut |out| inner_products(out, &a, &b), faers]);
}

fn compare_products(case @ (_, [m, n, k]): Case) {
    let (a, b) = (filled(m, n, 0.7), filled(n, k, 1.3));
    let faers = &mut |out: &mut Matrix| {
        out.reset(m, k);
        add_product(out.view_mut(), 1.0, a.view(), b.view());
    };
    compare("AB", case, [&mut |out| multiply(out, &a, &b), faers]);
}

fn compare_gram(case @ (_, [m, n, _]): Case) {
    let a = filled(m, n, 0.7);
    let faers = &mut |out: &mut Matrix| {
        let (lower, full, a) = (BlockStructure::TriangularLower, BlockStructure::Rectangular, a.view());
        out.reset(n, n);
        triangular::matmul(out.view_mut(), lower, Accum::Add, a.transpose(), full, a, full, 1.0, Par::Seq);
    };
    compare("AᵀA", case, [&mut |out| lower_gram(out, (&a).into()), faers]);
}

/// One factorisation and one solve.
fn compare_cholesky(case @ (_, [m, n, k]): Case) {
    let (mut gram, right) = (Matrix::default(), filled(n, k, 1.3));
    lower_gram(&mut gram, (&filled(m, n, 0.7)).into());
    (0..gram.cols()).for_each(|col| gram[(col, col)] += 1.0);
    let ([mut own_factor, mut factor, mut lanes], mut cholesky) = (<[Matrix; 3]>::default(), Cholesky::default());
    let ours = &mut |out: &mut Matrix| {
        own_factor.copy_from(&gram);
        out.copy_from(&right);
        assert!(small_cholesky::factorise(&mut own_factor));
        small_cholesky::solve(&own_factor, out, &mut lanes);
    };
    let faers = &mut |out: &mut Matrix| {
        factor.copy_from(&gram);
        out.copy_from(&right);
        assert!(cholesky.factorise(factor.view_mut().get_mut(..n, ..n)));
        solve_lower(factor.view().get(..n, ..n), out.view_mut());
        solve_lower_transposed(factor.view().get(..n, ..n), out.view_mut());
    };
    compare("Cholesky", case, [ours, faers]);
}

/// One factorisation of the matrix above a diagonal one, and one solve.
fn compare_qr(case @ (_, [m, n, k]): Case) {
    let (a, b, ridge) = (filled(m, n, 0.7), filled(m, k, 1.3), vec![1e-3; n]);
    let mut qr = gram_schmidt::GramSchmidt::default();
    let ours = &mut |out: &mut Matrix| {
        assert!(qr.factorise((&a).into(), &ridge));
        qr.solve(&b, out);
    };
    let (rows, block) = (m + n, factor::recommended_block_size::<f64>(m + n, n));
    let (mut stacked, mut right, mut reflectors) = (Mat::zeros(rows, n), Mat::zeros(rows, k), Mat::zeros(block, n));
    let need = factor::qr_in_place_scratch::<f64>(rows, n, block, Par::Seq, Default::default());
    let mut buffer = MemBuffer::new(need.or(solve::solve_lstsq_in_place_scratch::<f64>(rows, n, block, k, Par::Seq)));
    let faers = &mut |out: &mut Matrix| {
        for (whole, top) in [(&mut stacked, &a), (&mut right, &b)] {
            whole.get_mut(..m, ..).copy_from(top.view());
            whole.get_mut(m.., ..).fill(0.0);
        }
        (0..n).for_each(|col| stacked[(m + col, col)] = ridge[col]);
        let stack = MemStack::new(&mut buffer);
        factor::qr_in_place(stacked.as_mut(), reflectors.as_mut(), Par::Seq, stack, Default::default());
        let triangle = stacked.get(..n, ..);
        solve::solve_lstsq_in_place(stacked.as_ref(), reflectors.as_ref(), triangle, right.as_mut(), Par::Seq, stack);
        out.reshape(n, k);
        out.view_mut().copy_from(right.get(..n, ..));
    };
    compare("QR", case, [ours, faers]);
}

fn main() {
    println!("Our kernels use {}.\n", numerics::simd::simd_path());
    println!("| kernel | cell, degree | sizes | ours, µs | faer, µs | faer/ours |\n|---|---|---|---|---|---|");
    INNER_PRODUCTS.into_iter().for_each(compare_inner_products);
    PRODUCTS.into_iter().for_each(compare_products);
    NORMAL_EQUATIONS.into_iter().for_each(compare_gram);
    NORMAL_EQUATIONS.into_iter().for_each(compare_cholesky);
    QR.into_iter().for_each(compare_qr);
}
