//! The Voronoi cells of uniformly random points. Nothing smooths them, so some have very short edges.

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub fn cells(count: usize) -> impl Iterator<Item = Vec<Complex64>> {
    let mut random = Pcg64::seed_from_u64(2);
    let side = count.isqrt().max(1) as i64;
    let place = move |point: Complex64| [point.re, point.im].map(|coordinate| (coordinate * side as f64) as i64);
    let bucket = move |[column, row]: [i64; 2]| row * side + column;
    let mut points: Vec<_> = (0..count).map(|_| Complex64::new(random.random(), random.random())).collect();
    points.sort_by_key(|&point| bucket(place(point)));
    (0..count).map(move |own| {
        let (point, [column, row]) = (points[own], place(points[own]));
        let mut cell = vec![Complex64::ZERO, Complex64::ONE, Complex64::new(1.0, 1.0), Complex64::I];
        for reach in 2.. {
            for row in (row - reach).max(0)..=(row + reach).min(side - 1) {
                let bounds =
                    [(column - reach).max(0), (column + reach + 1).min(side)].map(|column| bucket([column, row]));
                let [first, end] = bounds.map(|bound| points.partition_point(|&other| bucket(place(other)) < bound));
                (first..end).filter(|&other| other != own).for_each(|other| clip(&mut cell, point, points[other]));
            }
            // A point that is farther than twice the farthest vertex cuts nothing off.
            if cell.iter().all(|vertex| 2.0 * (vertex - point).norm() * (side as f64) < reach as f64) {
                break;
            }
        }
        cell
    })
}

/// Keeps the part of a convex polygon that is nearer to `own` than to `other`.
pub fn clip(polygon: &mut Vec<Complex64>, own: Complex64, other: Complex64) {
    let beyond = |vertex: Complex64| ((vertex - 0.5 * (own + other)) * (other - own).conj()).re;
    // A vertex that an earlier cut has put on this line must not be split by rounding.
    let rounding = 4.0 * f64::EPSILON * (other - own).l1_norm();
    if polygon.iter().all(|&vertex| beyond(vertex) <= rounding) {
        return;
    }
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&start, &end) in polygon.iter().zip(polygon[1..].iter().chain(&polygon[..])) {
        let (a, b) = (beyond(start), beyond(end));
        kept.extend((a <= 0.0).then_some(start));
        kept.extend((a * b < 0.0).then(|| {
            if a < 0.0 { start + (end - start) * (a / (a - b)) } else { end + (start - end) * (b / (b - a)) }
        }));
    }
    *polygon = kept;
}
