//! The kernel ln|x − y| between the nodes of two sides.
//!
//! The distance of two points is bilinear in their E, with those of the sides' ends as coefficients. That omits a factor
//! for each point, which adds only a constant to the potential of a closed trace.

use super::strip::Strip;
use crate::numerics::{
    linalg::{Block, LANES, Matrix, add_multiply, inner_products},
    simd::{Lanes, kernel, logarithms},
    sinc::SincWeights,
};

/// A term of the series costs about as much as this many logarithms for each node.
const TERM_COST: f64 = 0.5;

/// From the start of one side and from its end, to the two ends of another.
pub(super) type Distances = [[f64; 2]; 2];

/// The nodes of a side, a column of charges at them for each function, and room for the potentials of another side's.
pub(super) struct Carrier<'a> {
    pub strip: &'a Strip,
    pub charges: Block<'a>,
    pub potentials: &'a mut [f64],
}

#[derive(Default)]
pub(super) struct Kernel {
    /// The whole kernel, or the terms of its series on each of the two sides.
    tables: [Matrix; 2],
    moments: Matrix,
    block: Matrix,
}

/// With E and E′ scaled to e and e′, and u = (1 − e)/(1 + e), the distance is C (1 + e)(1 + e′)(1 − q u u′). Sides that
/// do not touch have |q| < 1, so the last logarithm is −Σ (q u u′)ᵏ/k.
struct Separation {
    scales: [f64; 2],
    log_constant: f64,
    ratio: f64,
    terms: usize,
}

impl Separation {
    /// Gives none unless `most_terms` are enough for an error of exp(−`log_accuracy`).
    fn new([[d00, d01], [d10, d11]]: Distances, log_accuracy: f64, most_terms: f64) -> Option<Self> {
        let (from_start, from_end) = ((d01 / d00).sqrt(), (d11 / d10).sqrt());
        let root = from_start / from_end;
        let ratio = (root - 1.0) / (root + 1.0);
        let terms = log_accuracy / -ratio.abs().ln();
        (0.0..most_terms).contains(&terms).then(|| Self {
            scales: [d10 / d00 / root, from_start * from_end],
            log_constant: (0.5 * d00 * (1.0 + root)).ln(),
            ratio,
            terms: terms as usize + 1,
        })
    }

    /// From the moments of one side's terms to the amounts of the other's.
    fn couple(&self, moments: &mut Matrix) {
        for col in 0..moments.cols() {
            let (moments, mut power) = (moments.col_mut(col), -1.0);
            (moments[0], moments[1]) = (self.log_constant * moments[0] + moments[1], moments[0]);
            for (k, moment) in (1..).zip(&mut moments[2..]) {
                power *= self.ratio;
                *moment *= power / f64::from(k);
            }
        }
    }
}

impl Kernel {
    /// The potentials of a side's charges on itself. `gap` is the distance of its ends.
    pub fn apply_within(&mut self, side: Carrier<'_>, gap: f64, log_accuracy: f64) {
        let [kernel, packed] = &mut self.tables;
        own_distances(side.strip, gap, packed);
        logarithms(packed.as_mut_slice(), log_accuracy);
        unpack_symmetric(packed.as_slice(), side.strip.points.len(), kernel);
        write_product(kernel, side.charges, &mut self.block, side.potentials);
    }

    /// The potentials of each of two sides' charges on the other.
    pub fn apply_between(&mut self, [first, second]: [Carrier<'_>; 2], distances: Distances, log_accuracy: f64) {
        let Self { tables: [of_first, of_second], moments, block } = self;
        let (rows, columns) = (&first.strip.points[..], &second.strip.points[..]);
        let most_terms = (rows.len() * columns.len()) as f64 / (TERM_COST * (rows.len() + columns.len()) as f64);
        let Some(separation) = Separation::new(distances, log_accuracy, most_terms) else {
            mutual_distances(rows, columns, distances, of_first);
            logarithms(of_first.as_mut_slice(), log_accuracy);
            inner_products(block, &*of_first, first.charges);
            second.potentials.copy_from_slice(block.as_slice());
            return write_product(of_first, second.charges, block, first.potentials);
        };
        tabulate_terms(rows, separation.scales[0], separation.terms, log_accuracy, of_first);
        tabulate_terms(columns, separation.scales[1], separation.terms, log_accuracy, of_second);
        for (source, charges, target, potentials) in [
            (&*of_first, first.charges, &*of_second, second.potentials),
            (&*of_second, second.charges, &*of_first, first.potentials),
        ] {
            inner_products(moments, source, charges);
            separation.couple(moments);
            write_product(target, (&*moments).into(), block, potentials);
        }
    }
}

fn write_product(a: &Matrix, b: Block<'_>, scratch: &mut Matrix, out: &mut [f64]) {
    scratch.reset(a.rows(), b.cols);
    add_multiply(scratch, 1.0, a, b);
    out.copy_from_slice(scratch.as_slice());
}

kernel! {
    /// The columns are 1, ln(1 + e), u, u², …
    fn tabulate_terms<S>(simd, points: &[f64], scale: f64, terms: usize, log_accuracy: f64, out: &mut Matrix) {
        let (len, one) = (points.len(), Lanes::splat(simd, 1.0));
        out.reshape(len, 2 + terms);
        let (leading, powers) = out.as_mut_slice().split_at_mut(2 * len);
        for at in Lanes::<S>::steps(len) {
            let e = Lanes::load(simd, points, at) * scale;
            one.store(leading, at);
            (one + e).store(leading, len + at);
            ((one - e) / (one + e)).store(powers, at);
        }
        logarithms(&mut leading[len..], log_accuracy);
        let (first, later) = powers.split_at_mut(len);
        let mut previous = &*first;
        for column in later.chunks_exact_mut(len) {
            for ((out, power), u) in column.iter_mut().zip(previous).zip(&*first) {
                *out = power * u;
            }
            previous = column;
        }
    }
}

kernel! {
    fn mutual_distances<S>(simd, rows: &[f64], columns: &[f64], distances: Distances, out: &mut Matrix) {
        out.reshape(rows.len(), columns.len());
        let [from_start, from_end] = distances;
        for (column, point) in out.as_mut_slice().chunks_exact_mut(rows.len()).zip(columns) {
            let a = Lanes::splat(simd, from_start[0] + from_start[1] * point);
            let b = Lanes::splat(simd, from_end[0] + from_end[1] * point);
            for (row, out) in rows.chunks_exact(S::F64_LANES).zip(column.chunks_exact_mut(S::F64_LANES)) {
                Lanes::load(simd, row, 0).mul_add(b, a).store(out, 0);
            }
        }
    }
}

kernel! {
    /// With the factors that make the sum of their logarithms an integral. They are symmetric, so each column is kept
    /// only from the register that holds its diagonal on.
    fn own_distances<S>(simd, strip: &Strip, gap: f64, out: &mut Matrix) {
        let (points, sinc) = (&strip.points[..], SincWeights::get());
        out.reshape(points.len() * (points.len() + LANES) / 2, 1);
        let mut rest = out.as_mut_slice();
        for (j, &point) in points.iter().enumerate() {
            let (top, factors) = (j - j % LANES, sinc.logarithmic(j));
            let column;
            (column, rest) = rest.split_at_mut(points.len() - top);
            let inputs = points[top..].chunks_exact(S::F64_LANES).zip(factors[top..].chunks_exact(S::F64_LANES));
            for (out, (others, factors)) in column.chunks_exact_mut(S::F64_LANES).zip(inputs) {
                ((Lanes::load(simd, others, 0) - point).abs() * (Lanes::load(simd, factors, 0) * gap)).store(out, 0);
            }
            column[j - top] = point * strip.spacings[j] * (gap * factors[j]);
        }
    }
}

kernel! {
    fn unpack_symmetric<S>(_, packed: &[f64], size: usize, out: &mut Matrix) {
        out.reshape(size, size);
        let (out, mut rest) = (out.as_mut_slice(), packed);
        for top in (0..size).step_by(LANES) {
            let len = size - top;
            let columns: [&[f64]; LANES] = std::array::from_fn(|k| &rest[k * len..][..len]);
            rest = &rest[LANES * len..];
            let (own, later) = out[top * size..].split_at_mut(LANES * size);
            for (out, column) in own.chunks_exact_mut(size).zip(columns) {
                out[top..].copy_from_slice(column);
            }
            for (row, out) in (LANES..len).zip(later.chunks_exact_mut(size)) {
                out[top..][..LANES].iter_mut().zip(columns).for_each(|(entry, column)| *entry = column[row]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn side(count: usize, centre: f64) -> (Strip, Matrix) {
        let (mut strip, mut charges) = (Strip::default(), Matrix::zeros(count, 1));
        strip.points.extend((0..count).map(|k| (centre + 60.0 * (k as f64 / count as f64 - 0.5)).exp()));
        (0..count).for_each(|k| charges[(k, 0)] = (k as f64).cos().abs() / count as f64);
        (strip, charges)
    }

    #[test]
    fn the_series_gives_the_sums_over_pairs_however_far_apart_the_sides_are() {
        let mut series_count = 0;
        for (length, gap) in [1e-30, 1.0, 1e30].into_iter().flat_map(|l| [0.0, 0.01, 0.1, 1.0, 1e20].map(|g| (l, g))) {
            let from_first = [[1.0 + gap, 1.0 + gap + length], [gap, gap + length]];
            for distances in [from_first, [from_first[1], from_first[0]]] {
                series_count += usize::from(Separation::new(distances, 36.0, 50.0).is_some());
                let (sides, mut found) = ([side(48, 1.0), side(64, -2.0)], [vec![0.0; 48], vec![0.0; 64]]);
                let mut outputs = found.iter_mut();
                let pair = sides.each_ref().map(|(strip, charges)| Carrier {
                    strip,
                    charges: charges.into(),
                    potentials: outputs.next().unwrap(),
                });
                Kernel::default().apply_between(pair, distances, 36.0);
                let ([[d00, d01], [d10, d11]], [(first, first_charges), (second, second_charges)]) = (distances, sides);
                let size = 1.0 + found.concat().into_iter().fold(0.0, |most, value| value.abs().max(most));
                for (i, j) in (0..48).flat_map(|i| (0..64).map(move |j| (i, j))) {
                    let kernel = (d00 + d01 * second.points[j] + first.points[i] * (d10 + d11 * second.points[j])).ln();
                    found[0][i] -= kernel * second_charges[(j, 0)];
                    found[1][j] -= kernel * first_charges[(i, 0)];
                }
                assert!(found.concat().iter().all(|error| error.abs() < 2e-15 * size), "{distances:?}: {found:?}");
            }
        }
        assert!((15..30).contains(&series_count), "both ways must be met: {series_count}");
    }
}
