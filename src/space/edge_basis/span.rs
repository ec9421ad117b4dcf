//! An orthonormal basis of the traces of polynomials on a curve, less those that rounding cannot tell apart.
//!
//! On a short or smooth curve many polynomials are nearly dependent. What is left of one after the others are taken out
//! is tiny, and scaling it up would scale up its rounding errors too. So the work is done on Chebyshev coefficients,
//! where the noise can be cut off first: each function stays smooth, and the span changes only at rounding level.

use num_complex::Complex64;

use super::panel::Panel;
use crate::{
    geometry::{Family, Piece, Piecewise},
    numerics::{
        chebyshev::{self, Extrema},
        linalg::dot,
        poly::exponents,
    },
    runtime::limits::MAX_DEGREE,
};

// These decide how many unknowns an edge has. All are chosen; `tests.rs` checks the spaces that they give.

/// A polynomial of degree m and size one is dependent on others if it is within m times this of their span.
const DEPENDENT: f64 = 3e-14;
/// Rounding of the caller's coordinates may raise that level, up to this.
const MOST_ROUNDING: f64 = 2e-12;
/// Coefficients below this share of the level are noise.
const NOISE: f64 = 0.03;
/// A curve that is flatter than this in its chart loses digits across it, which raises the level up to the next.
const FULL_HEIGHT: f64 = 0.1;
const HIGHEST_LEVEL: f64 = 1e-3;
/// The roundings of a coordinate that each degree of a polynomial adds.
const ROUNDINGS_PER_DEGREE: f64 = 4.0;
/// The samples of each piece that find the box round the curve.
const BOX_SAMPLES: u32 = 16;
/// A later pivot must be larger by this factor, so that rounding breaks no tie.
const TIE_FACTOR: f64 = 1.003;
/// A panel is resolved if the last of this many parts of its series is noise.
const TAIL_PARTS: usize = 8;
/// The degrees that are tried for a panel.
const PANEL_DEGREES: [usize; 5] = [8, 16, 32, 64, chebyshev::MAX_DEGREE];

/// The products T_a(x) T_b(y) on the box round the curve, each in units of its level of dependence.
struct Products<'a> {
    curve: &'a Piecewise,
    degree: usize,
    centre: Complex64,
    half_size: Complex64,
    /// For products without y, and with it.
    levels: [f64; 2],
}

impl<'a> Products<'a> {
    fn new(curve: &'a Piecewise, degree: usize) -> Self {
        let (mut low, mut high) = (Complex64::ZERO, Complex64::ZERO);
        for piece in &curve.pieces {
            for z in (1..=BOX_SAMPLES)
                .map(|k| curve.charted(piece.span[0] + piece.width() * f64::from(k) / f64::from(BOX_SAMPLES)))
            {
                low = Complex64::new(low.re.min(z.re), low.im.min(z.im));
                high = Complex64::new(high.re.max(z.re), high.im.max(z.im));
            }
        }
        let half_size = 0.5 * (high - low);
        let level = DEPENDENT * degree as f64;
        // Where the chart could not be made as flat as the curve, y has fewer digits than x.
        let across = (level * (FULL_HEIGHT / half_size.im).max(1.0)).min(HIGHEST_LEVEL);
        let rounding =
            (ROUNDINGS_PER_DEGREE * degree as f64 * curve.rounding_across() / half_size.im).min(MOST_ROUNDING);
        Self { curve, degree, centre: 0.5 * (high + low), half_size, levels: [level, across + rounding] }
    }

    fn at(&self, t: f64) -> impl Iterator<Item = f64> {
        let z = self.curve.charted(t) - self.centre;
        let [x, y] = [z.re / self.half_size.re, z.im / self.half_size.im].map(|x| {
            let mut values = [0.0; MAX_DEGREE + 1];
            chebyshev::polynomials(x, &mut values[..=self.degree]);
            values
        });
        let levels = self.levels;
        exponents(self.degree).map(move |(a, b)| x[a] * y[b] / levels[usize::from(b > 0)])
    }

    /// For each product, the coefficients of its interpolant of degree `n` at the Chebyshev points of a span.
    fn interpolate(&self, [from, to]: [f64; 2], n: usize) -> Vec<Vec<f64>> {
        let (extrema, mut series) = (Extrema::new(n), vec![vec![0.0; n + 1]; exponents(self.degree).count()]);
        extrema.interpolate(|k| self.at(from + 0.5 * (to - from) * (1.0 + extrema.point(k))), &mut series);
        series
    }

    /// Appends panels that cover a run of pieces without knots, and the coefficients on them.
    fn cover(&self, pieces: &[Piece], panels: &mut Vec<Panel>, columns: &mut [Vec<f64>]) {
        let span = [pieces[0].span[0], pieces[pieces.len() - 1].span[1]];
        for n in PANEL_DEGREES {
            let series = self.interpolate(span, n);
            let count = series.iter().map(|terms| significant(terms)).fold(2, usize::max);
            if count + (n / TAIL_PARTS).max(2) <= n + 1 || (pieces.len() == 1 && n == PANEL_DEGREES[4]) {
                let first = columns[0].len();
                panels.push(Panel { span, terms: first..first + count });
                columns.iter_mut().zip(&series).for_each(|(column, terms)| column.extend(&terms[..count]));
                return;
            }
        }
        let (first, second) = pieces.split_at(pieces.len() / 2);
        self.cover(first, panels, columns);
        self.cover(second, panels, columns);
    }
}

/// The number of terms up to the last one that is not noise.
fn significant(terms: &[f64]) -> usize {
    terms.iter().rposition(|term| term.abs() > NOISE).map_or(0, |last| last + 1)
}

pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// The index and size of the largest value. Earlier ones are slightly favoured.
pub(super) fn largest(values: impl Iterator<Item = f64>) -> (usize, f64) {
    let larger = |best: (usize, f64), next: (usize, f64)| if next.1 > TIE_FACTOR * best.1 { next } else { best };
    values.map(f64::abs).enumerate().fold((0, 0.0), larger)
}

/// Cuts the noise off each series, and closes the jumps between panels.
fn clean(function: &mut [f64], panels: &[Panel], closed: bool) {
    for panel in panels {
        let terms = &mut function[panel.terms.clone()];
        let count = significant(terms);
        terms[count..].fill(0.0);
    }
    for (left, right) in panels.iter().zip(panels.iter().cycle().skip(1)).take(panels.len() - usize::from(!closed)) {
        let end: f64 = function[left.terms.clone()].iter().sum();
        let start = function[right.terms.clone()].iter().rfold(0.0, |rest, term| term - rest);
        // (T₀ + T₁)/2 moves the end of a panel and leaves its start.
        function[left.terms.start..][..2].iter_mut().for_each(|term| *term += 0.5 * (start - end));
    }
}

/// The panels, and the coefficients of each function of the basis.
pub(super) fn traces_of_polynomials(curve: &Piecewise, degree: usize) -> (Vec<Panel>, Vec<Vec<f64>>) {
    let products = Products::new(curve, degree);
    let (mut panels, mut columns) = (Vec::new(), vec![Vec::new(); exponents(degree).count()]);
    for run in curve.pieces.chunk_by(|_, next| next.smooth_start) {
        products.cover(run, &mut panels, &mut columns);
    }
    let mut basis = Vec::new();
    if curve.family == Family::Cubic && panels.len() == 1 {
        // The traces are a hyperplane among the polynomials of degree 3m in the parameter. Where rounding hides some of
        // them, the cubic is close to a conic, and polynomials of lower degree stand in.
        let count = 3 * degree;
        panels[0].terms.end = count + 1;
        columns.iter_mut().for_each(|terms| terms.resize(count + 1, 0.0));
        extend_basis(&mut basis, columns, count, &panels, curve.closed);
        let unit = |k: usize| (0..=count).map(|term| f64::from(term == k) / DEPENDENT).collect();
        extend_basis(&mut basis, (0..count).map(unit).collect(), count, &panels, curve.closed);
    } else {
        extend_basis(&mut basis, columns, usize::MAX, &panels, curve.closed);
    }
    (panels, basis)
}

/// Gram–Schmidt, largest remainder first, until the basis has `most` functions or all that is left is dependent.
fn extend_basis(basis: &mut Vec<Vec<f64>>, mut remainders: Vec<Vec<f64>>, most: usize, panels: &[Panel], closed: bool) {
    let take_out = |unit: &[f64], target: &mut [f64]| add_multiple(target, -dot(target, unit), unit);
    let mut taken = 0;
    while basis.len() < most {
        for unit in &basis[taken..] {
            remainders.iter_mut().for_each(|remainder| take_out(unit, remainder));
        }
        taken = basis.len();
        let (index, size) = largest(remainders.iter().map(|terms| terms.iter().fold(0.0, |most, c| c.abs().max(most))));
        if size <= 1.0 {
            return;
        }
        // The constant comes first, so that it is in the span exactly.
        let mut function = remainders.remove(if basis.is_empty() { 0 } else { index });
        clean(&mut function, panels, closed);
        basis.iter().chain(basis.iter()).for_each(|unit| take_out(unit, &mut function));
        let scale = 1.0 / dot(&function, &function).sqrt();
        function.iter_mut().for_each(|term| *term *= scale);
        basis.push(function);
    }
}
