//! Times of single cells.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use curvquad::{Cell, Matrix, Method};
use num_complex::Complex64;

use crate::shapes::{Shape, distance, handle, matrices};

const TOLERANCE: f64 = 1e-10;
const COPIES: usize = 16;

/// The mean time of a call, in the best of three rounds that follow one call to warm up.
fn seconds(mut call: impl FnMut()) -> f64 {
    call();
    let round = |_| {
        let (start, mut calls) = (Instant::now(), 0_u32);
        while calls == 0 || start.elapsed() < Duration::from_millis(2) {
            // Reading the clock must not count against the fastest calls.
            let burst = calls.clamp(1, COPIES as u32);
            (0..burst).for_each(|_| call());
            calls += burst;
        }
        start.elapsed().as_secs_f64() / f64::from(calls)
    };
    (0..3).map(round).fold(f64::INFINITY, f64::min)
}

/// The time from the coordinates to both matrices, with other coordinates on each call.
fn seconds_per_copy(cell: &mut Cell, shape: &Shape, count: usize) -> f64 {
    let copies: Vec<_> = shape.copies().take(count).collect();
    seconds(|| copies.iter().for_each(|copy| _ = black_box(copy.solve(cell)))) / count as f64
}

fn reference(shape: &Shape, degree: usize) -> ([Matrix; 2], Cell) {
    let mut cell = handle(degree, 1e-12);
    shape.load(&mut cell);
    (matrices(&mut cell), cell)
}

pub fn describe(shape: &Shape, degree: usize) -> String {
    let ([stiffness, mass], mut cell) = reference(shape, degree);
    let row = |&(vertex, sweep): &(Complex64, f64)| [vertex.re, vertex.im, sweep];
    let loops: Vec<Vec<_>> = shape.loops.iter().map(|corners| corners.iter().map(row).collect()).collect();
    let (scale, estimate) = (cell.frame().unwrap().1, cell.error_estimate().unwrap());
    format!(
        r#"{{"loops": {loops:?}, "scale": {scale:e}, "estimate": {estimate:e}, "stiffness": {stiffness:?}, "mass": {mass:?}}}"#
    )
}

pub fn solve(shape: &Shape, degree: usize, tolerance: f64) -> String {
    let mut cell = handle(degree, tolerance);
    let seconds = seconds_per_copy(&mut cell, shape, 4);
    shape.load(&mut cell);
    let error = distance(&matrices(&mut cell), &reference(shape, degree).0);
    format!(r#"{{"seconds": {seconds:e}, "error": {error:e}, "method": "{:?}"}}"#, cell.method().unwrap())
}

pub fn repeat(shapes: &[Shape], degree: usize, tolerance: f64) -> String {
    let copies: Vec<_> = shapes.iter().flat_map(|shape| shape.copies().take(COPIES)).collect();
    let (mut cell, start, mut calls) = (handle(degree, tolerance), Instant::now(), 0);
    while start.elapsed() < Duration::from_secs(3) {
        copies.iter().for_each(|copy| _ = black_box(copy.solve(&mut cell)));
        calls += copies.len();
    }
    format!(r#"{{"seconds": {:e}}}"#, start.elapsed().as_secs_f64() / calls as f64)
}

/// Where no setting reaches the tolerance, the most accurate one is timed.
pub fn kress(shape: &Shape, degree: usize) -> String {
    let (exact, mut cell) = reference(shape, degree);
    let mut best = (f64::INFINITY, 0, 0);
    for n in [8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256] {
        for sigma in 4..=8 {
            cell.use_kress(n, sigma).unwrap();
            let error = if cell.stiffness().is_ok() { distance(&matrices(&mut cell), &exact) } else { f64::INFINITY };
            if error < best.0 {
                best = (error, n, sigma);
            }
        }
        if best.0 <= TOLERANCE {
            break;
        }
    }
    let (error, n, sigma) = best;
    cell.use_kress(n, sigma).unwrap();
    let seconds = seconds_per_copy(&mut cell, shape, 2);
    let estimated = self::seconds(|| _ = black_box((shape.solve(&mut cell), cell.error_estimate())));
    let own = seconds_per_copy(&mut handle(degree, TOLERANCE), shape, 4);
    format!(r#"{{"seconds": {seconds:e}, "estimated": {estimated:e}, "own": {own:e}, "error": {error:e}, "n": {n}}}"#)
}

/// Each copy is met for the first time, by a cache that has seen the original and whichever copies it could not serve.
pub fn cache(shape: &Shape, degree: usize) -> String {
    let mut cell = handle(degree, TOLERANCE);
    let new = seconds_per_copy(&mut cell, shape, 2);
    cell.set_cache_size(64 << 20);
    shape.solve(&mut cell);
    let (mut times, mut hits) = (Vec::new(), 0);
    for copy in shape.copies().take(4 * COPIES) {
        let start = Instant::now();
        black_box(copy.solve(&mut cell));
        times.push(start.elapsed().as_secs_f64());
        hits += usize::from(cell.method().unwrap() == Method::Cached);
    }
    times.sort_by(f64::total_cmp);
    let (copy, share) = (times[times.len() / 2], hits as f64 / times.len() as f64);
    format!(r#"{{"new": {new:e}, "copy": {copy:e}, "served": {share:?}}}"#)
}
