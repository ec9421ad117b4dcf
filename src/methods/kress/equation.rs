//! The second-kind integral equation for the harmonic conjugate, discretised at the nodes.
//!
//! An analytic f = g + iû has ∮ (f(y) − f(x)) dy/(y − x) = 0 at each point x of the boundary. The real part is the
//! Neumann equation of Ovall and Reynolds for û, with its single layer integrated by parts. With C_ij = dz_j/(z_j − z_i)
//! and each diagonal entry minus the sum of its row, the nodes give (Im C) û = (Re C) g + dg.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{
    certification::SQUARED_DISTANCE_FLOOR,
    grid::{Grid, ReentrantCorner},
};
use crate::{
    geometry::{Anchored, Domain},
    numerics::{
        linalg::{Matrix, add_product},
        simd::{ComplexLanes, Lanes, kernel},
    },
};

/// Re C is never stored whole: this many of its columns at a time are multiplied into the right-hand sides.
/// Chosen; it sets only the speed.
const STRIP: usize = 64;

#[derive(Default)]
pub(super) struct Equation {
    /// Im C less π times the mean, which removes the constants from its null space. Padded rows have no meaning.
    pub matrix: Matrix,
    strip: Matrix,
    /// The real and imaginary parts of the nodes seen from one corner, then those of the sums of the rows of C.
    work: [Vec<f64>; 4],
    offsets: Vec<Complex64>,
}

impl Equation {
    /// Builds the matrix, and adds (Re C) g to `right` for each column g of `traces`.
    pub fn assemble(&mut self, domain: &Domain, grid: &Grid, traces: &Matrix, right: &mut Matrix) {
        let (nodes, count) = (&grid.nodes, grid.nodes.count());
        self.matrix.reshape(nodes.rows(), count);
        self.strip.reshape(nodes.rows(), STRIP);
        for array in &mut self.work {
            array.clear();
            array.resize(nodes.rows(), 0.0);
        }
        let [x, y, sum_re, sum_im] = &mut self.work;
        for (run, corner) in &nodes.anchors {
            grid.seen_from(domain, Anchored::corner(*corner), &mut self.offsets);
            self.offsets.iter().enumerate().for_each(|(node, z)| (x[node], y[node]) = (z.re, z.im));
            for j in run.start..run.end.min(count) {
                let column = [self.strip.col_mut(j % STRIP), self.matrix.col_mut(j)];
                cauchy_column(self.offsets[j], nodes.dz(j), PI * grid.shares[j], [x, y], column, [sum_re, sum_im]);
                if (j + 1) % STRIP == 0 || j + 1 == count {
                    let width = j % STRIP + 1;
                    let rows = traces.view().subrows(j + 1 - width, width);
                    add_product(right.view_mut(), 1.0, self.strip.view().subcols(0, width), rows);
                }
            }
        }
        (0..count).for_each(|node| self.matrix[(node, node)] -= sum_im[node]);
        for col in 0..traces.cols() {
            let terms = traces.col(col).iter().zip(sum_re.iter());
            right.col_mut(col).iter_mut().zip(terms).for_each(|(entry, (g, sum))| *entry -= sum * g);
        }
        grid.reentrant_corners.iter().for_each(|reentrant| self.correct_corner(domain, grid, reentrant, traces, right));
    }

    /// Seen from x near a re-entrant corner c of angle α, the other edge lies just across the outside. The integrand
    /// then has a pole at y = x, whose residue is what f gains in going round c: (e^{±2π²i/α} − 1)(f(x) − f(c)) for
    /// the leading power. The rule's error is that residue times its error for 1/(y − x), and is taken out here.
    fn correct_corner(
        &mut self,
        domain: &Domain,
        grid: &Grid,
        reentrant: &ReentrantCorner,
        traces: &Matrix,
        right: &mut Matrix,
    ) {
        let (vertex, n) = (reentrant.leaving.0.start, reentrant.leaving.0.len() / 2);
        grid.seen_from(domain, Anchored::corner(reentrant.corner), &mut self.offsets);
        for (sign, (sources, far_corner)) in [(1.0, &reentrant.arriving), (-1.0, &reentrant.leaving)] {
            let target = |k: usize| if sign > 0.0 { vertex + k } else { reentrant.arriving.0.end - k };
            let far_end = domain.between(Anchored::corner(reentrant.corner), Anchored::corner(*far_corner));
            let gain = Complex64::cis(sign * TAU * PI / domain.sides[reentrant.corner].angle) - 1.0;
            let points = &self.offsets[sources.clone()];
            let path = points.iter().copied().chain([if sign > 0.0 { Complex64::ZERO } else { far_end }]);
            let mut angle = subtended_angle(path, self.offsets[target(1)]);
            for i in (1..n).map(target) {
                let x = self.offsets[i];
                let mut exact = sign * (x / (x - far_end)).ln();
                exact.im += TAU * ((angle - exact.im) / TAU).round();
                angle = exact.im;
                let rule: Complex64 = sources.clone().zip(points).map(|(j, y)| grid.nodes.dz(j) / (y - x)).sum();
                let error = (rule - exact) * gain;
                self.matrix[(i, i)] -= error.im;
                self.matrix[(i, vertex)] += error.im;
                for col in 0..traces.cols() {
                    right[(i, col)] -= error.re * (traces[(i, col)] - traces[(vertex, col)]);
                }
            }
        }
    }
}

/// The change of arg(y − x) along a polygonal path.
fn subtended_angle(path: impl Iterator<Item = Complex64> + Clone, x: Complex64) -> f64 {
    path.clone().zip(path.skip(1)).map(|(from, to)| ((to - x) * (from - x).conj()).arg()).sum()
}

kernel! {
    /// One column of C, less `shift` in its imaginary part. The source's own entry is zero.
    fn cauchy_column<S>(
        simd,
        source: Complex64,
        dz: Complex64,
        shift: f64,
        targets: [&[f64]; 2],
        column: [&mut [f64]; 2],
        sums: [&mut [f64]; 2],
    ) {
        let ([re, im], [sum_re, sum_im]) = (column, sums);
        let (source, dz) = (ComplexLanes::splat(simd, source), ComplexLanes::splat(simd, dz));
        for at in Lanes::<S>::steps(re.len()) {
            let target = ComplexLanes::load(simd, targets[0], targets[1], at);
            let conjugate_gap = ComplexLanes { re: source.re - target.re, im: target.im - source.im };
            let inverse_square = dz.re.constant(1.0) / (conjugate_gap.norm_sqr() + SQUARED_DISTANCE_FLOOR);
            let entry = (dz * conjugate_gap).scale(inverse_square);
            (entry + ComplexLanes::load(simd, sum_re, sum_im, at)).store(sum_re, sum_im, at);
            ComplexLanes { re: entry.re, im: entry.im - shift }.store(re, im, at);
        }
    }
}
