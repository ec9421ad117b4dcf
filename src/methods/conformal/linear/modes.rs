//! The n − 3 shapes that a conjugate can take along the sides, between its values at the corners.
//!
//! If the trace of f = u + iû is linear on each side, then f″ dz² is imaginary on the whole boundary, and so is i times
//! a real rational function times dx², with simple poles at the prevertices. Such are spanned by the differences of the
//! d ln(x − x_j) d ln(x − x_{j+1}) = B dσ². Mode g is zero at the corners, and has d²h/dt² = (B_g − B_0) (dσ/dt)². So
//!
//! h = −(1 − t) ∫ t B/t′ dσ up to the point − t ∫ (1 − t) B/t′ dσ from it on.

use pulp::Simd;

use crate::{
    geometry::Domain,
    methods::conformal::map::Map,
    numerics::{
        linalg::{LANES, Matrix, add_inner_products, padded},
        simd::{Lanes, kernel},
        trapezoidal::{correct, taps},
    },
};

#[derive(Default)]
pub(super) struct Modes {
    /// The integrals of each mode times (1 − t)², t (1 − t) and t², with a row for each side.
    pub moments: [Matrix; 3],
    /// ∮ y h_g h_k dx.
    pub products: Matrix,
    /// y dx/dt at the start of each side, and at its end.
    heights: Matrix,
    /// The modes on one register of sides, and those times y dx.
    values: Matrix,
    weighted: Matrix,
    scratch: Matrix,
}

impl Modes {
    pub fn rebuild(&mut self, domain: &Domain, map: &Map) {
        let n = domain.sides.len();
        self.heights.reset(padded(n), 2);
        for (index, side) in domain.sides.iter().enumerate() {
            let y = side.start.rounded().im;
            (self.heights[(index, 0)], self.heights[(index, 1)]) =
                (side.chord.re * y, side.chord.re * (y + side.chord.im));
        }
        self.moments.iter_mut().for_each(|moments| moments.reshape(padded(n), n - 3));
        self.products.reset(n - 3, n - 3);
        integrate(self, map, taps(map.log_accuracy));
    }
}

/// The nodes of one register of sides. Each array has a register for each node; the factors also for the ghosts, which
/// continue the grid for the filter.
struct Nodes<'a> {
    /// t h/t′ and (1 − t) h/t′. At a ghost they include the fall of B from the nearest node.
    factors: [&'a mut [f64]; 2],
    /// t and 1 − t, with a last node for each tail.
    places: [&'a mut [f64]; 2],
    weights: &'a mut [f64],
}

/// Writes the running sums of `forward` from `sums[0]` on and those of `backward` from `sums[1]` back, plus and less
/// the corrections that `out` holds.
#[inline(always)]
fn accumulate<S: Simd>(simd: S, [forward, backward]: [&[f64]; 2], mut sums: [Lanes<S>; 2], out: [&mut [f64]; 2]) {
    let (width, half, [before, after]) = (S::F64_LANES, Lanes::splat(simd, 0.5), out);
    let rising = forward.chunks_exact(width).zip(before.chunks_exact_mut(width));
    let falling = backward.chunks_exact(width).rev().zip(after.chunks_exact_mut(width).rev());
    for ((first, before), (second, after)) in rising.zip(falling) {
        let terms = [Lanes::load(simd, first, 0), Lanes::load(simd, second, 0)];
        (terms[0].mul_add(half, sums[0]) + Lanes::load(simd, before, 0)).store(before, 0);
        (terms[1].mul_add(half, sums[1]) - Lanes::load(simd, after, 0)).store(after, 0);
        sums = [sums[0] + terms[0], sums[1] + terms[1]];
    }
}

impl Nodes<'_> {
    /// Returns, for each tail, what its node has of the t or 1 − t of the nearest node, and so of a mode.
    #[inline(always)]
    fn lay_out<S: Simd>(&mut self, simd: S, map: &Map, at: usize, taps: &[f64]) -> [Lanes<S>; 2] {
        let (grid, width, one) = (&map.grid, S::F64_LANES, Lanes::splat(simd, 1.0));
        let (len, margin) = (grid.count * width, taps.len() * width);
        let (outermost, fall) = ([0, len - width], (-one * grid.step).exp());
        let weights = &grid.weights.as_slice()[at * grid.count..][..len];
        let mut ratios = [one; 2];
        let extended = &mut *self.factors[0];
        extended[margin..][..len].copy_from_slice(weights);
        self.weights[..len].copy_from_slice(weights);
        for end in 0..2 {
            ratios[end] = (Lanes::load(simd, &map.prevertices.alphas, at + end) * -grid.step).exp();
            let mut weight = Lanes::load(simd, weights, outermost[end]);
            for k in 0..taps.len() {
                weight = weight * ratios[end];
                weight.store(extended, ghost(end, k, width, margin, len));
            }
        }
        let [before, after] = &mut self.places;
        correct(simd, taps, extended, &mut before[..len]);
        after[..len].copy_from_slice(&before[..len]);
        let tails = [Lanes::load(simd, grid.tails.col(0), at), Lanes::load(simd, grid.tails.col(1), at)];
        accumulate(simd, [weights, weights], tails, [&mut before[..len], &mut after[..len]]);
        let square = one * (grid.step * grid.step);
        for node in Lanes::<S>::steps(len) {
            let inverse = square / Lanes::load(simd, weights, node);
            (Lanes::load(simd, before, node) * inverse).store(self.factors[0], margin + node);
            (Lanes::load(simd, after, node) * inverse).store(self.factors[1], margin + node);
        }
        let mut shares = [one; 2];
        for end in 0..2 {
            let (ratio, weight) = (ratios[end], Lanes::load(simd, weights, outermost[end]));
            let place = Lanes::load(simd, self.places[end], outermost[end]);
            let (mut near, mut whole, rise) = (place * square / weight, square / weight, fall / ratio);
            for k in 0..taps.len() {
                (near, whole) = (near * fall, whole * rise);
                near.store(self.factors[end], ghost(end, k, width, margin, len));
                (whole - near).store(self.factors[1 - end], ghost(end, k, width, margin, len));
            }
            // Along a tail a mode is proportional to t, so Radau's rule for the sum over k of ratio²ᵏ p(ratioᵏ) serves.
            let (squared, cubed) = (ratio * ratio, ratio * ratio * ratio);
            shares[end] = ratio / (squared + 1.0);
            let outer = squared / ((ratio + 1.0) * (one - cubed) * (one - shares[end]));
            (weight * (one / (one - squared) - outer)).store(self.weights, outermost[end]);
            (weight * outer / shares[end]).store(self.weights, len + end * width);
            (place * shares[end]).store(self.places[end], len + end * width);
            (one - place * shares[end]).store(self.places[1 - end], len + end * width);
        }
        shares
    }
}

/// Where an array with ghosts keeps the one that is k + 1 steps past an end.
#[inline(always)]
fn ghost(end: usize, k: usize, width: usize, margin: usize, len: usize) -> usize {
    if end == 0 { margin - (k + 1) * width } else { margin + len + k * width }
}

/// The distances of a corner from the start of each side of a register, and from its end.
#[inline(always)]
fn distances_from<S: Simd>(simd: S, map: &Map, corner: usize, at: usize) -> [Lanes<S>; 2] {
    let (column, mut around) = (map.prevertices.distances.col(corner), [0.0; LANES + 1]);
    for (out, distance) in around[..=S::F64_LANES].iter_mut().zip(column[at..].iter().chain(column.iter().cycle())) {
        *out = *distance;
    }
    [Lanes::load(simd, &around, 0), Lanes::load(simd, &around, 1)]
}

kernel! {
    fn integrate<S>(simd, modes: &mut Modes, map: &Map, taps: &[f64]) {
        let Modes { moments, products, heights, values, weighted, scratch } = modes;
        let (n, grid, width, zero) = (map.prevertices.count, &map.grid, S::F64_LANES, Lanes::splat(simd, 0.0));
        let (len, margin, growth) = (grid.count * width, taps.len() * width, zero.constant(grid.step).exp());
        let (rows, stride) = (padded(len + 2 * width), padded(len + 2 * margin));
        values.reset(rows, n - 3);
        weighted.reset(rows, n - 3);
        scratch.reshape(stride, 13);
        let mut arrays = scratch.as_mut_slice().chunks_exact_mut(stride);
        let [f0, f1, p0, p1, weights, points, infinite, previous, first, rising, falling, before, after] =
            std::array::from_fn(|_| arrays.next().unwrap_or_default());
        let mut nodes = Nodes { factors: [f0, f1], places: [p0, p1], weights };
        let [points, infinite, previous, first, before, after] =
            [points, infinite, previous, first, before, after].map(|array| &mut array[..len]);
        for at in Lanes::<S>::steps(n) {
            let shares = nodes.lay_out(simd, map, at, taps);
            let ([a, b], mut point) = (distances_from(simd, map, 0, at), Lanes::load(simd, grid.ends.col(0), at).exp());
            for node in Lanes::<S>::steps(len) {
                point.store(points, node);
                (a / point.mul_add(b, a)).store(infinite, node);
                point = point * growth;
            }
            for corner in 1..n {
                // d ln(x − x_j)/dσ is a/(a + bE) for infinity, less that for the corner. `before` takes B.
                let [a, b] = distances_from(simd, map, corner, at);
                for node in Lanes::<S>::steps(len) {
                    let slope = Lanes::load(simd, infinite, node) - a / Lanes::load(simd, points, node).mul_add(b, a);
                    (slope * Lanes::load(simd, previous, node)).store(before, node);
                    slope.store(previous, node);
                }
                if corner == 2 {
                    first.copy_from_slice(before);
                }
                let Some(mode) = corner.checked_sub(3) else { continue };
                for (out, factors) in [&mut *rising, &mut *falling].into_iter().zip(&nodes.factors) {
                    let (inner, inner_factors) = (&mut out[margin..][..len], &factors[margin..][..len]);
                    for node in Lanes::<S>::steps(len) {
                        let source = Lanes::load(simd, first, node) - Lanes::load(simd, before, node);
                        (source * Lanes::load(simd, inner_factors, node)).store(inner, node);
                    }
                    for (node, ghosts) in [(0, 0), (len - width, margin + len)] {
                        let source = Lanes::load(simd, first, node) - Lanes::load(simd, before, node);
                        let (out, factors) = (&mut out[ghosts..][..margin], &factors[ghosts..][..margin]);
                        for ghost in Lanes::<S>::steps(margin) {
                            (source * Lanes::load(simd, factors, ghost)).store(out, ghost);
                        }
                    }
                }
                correct(simd, taps, rising, before);
                correct(simd, taps, falling, after);
                let (rising, falling) = (&rising[margin..][..len], &falling[margin..][..len]);
                let outermost = [Lanes::load(simd, rising, 0), Lanes::load(simd, falling, len - width)];
                let tails = [outermost[0] / (growth - 1.0), outermost[1] / (growth - 1.0)];
                accumulate(simd, [rising, falling], tails, [&mut *before, &mut *after]);

                let whole = len + 2 * width;
                let (values, weighted) = (&mut values.col_mut(mode)[..whole], &mut weighted.col_mut(mode)[..whole]);
                let (places, rests) = (&nodes.places[0][..whole], &nodes.places[1][..whole]);
                let weights = &nodes.weights[..whole];
                for node in Lanes::<S>::steps(len) {
                    let late = Lanes::load(simd, places, node) * Lanes::load(simd, after, node);
                    Lanes::load(simd, rests, node).mul_add(Lanes::load(simd, before, node), late).store(values, node);
                }
                (Lanes::load(simd, values, 0) * shares[0]).store(values, len);
                (Lanes::load(simd, values, len - width) * shares[1]).store(values, len + width);
                let ends = [Lanes::load(simd, heights.col(0), at), Lanes::load(simd, heights.col(1), at)];
                let mut sums = [zero; 3];
                for node in Lanes::<S>::steps(whole) {
                    let (t, rest) = (Lanes::load(simd, places, node), Lanes::load(simd, rests, node));
                    let term = Lanes::load(simd, values, node) * Lanes::load(simd, weights, node);
                    let (early, late) = (term * rest, term * t);
                    sums = [early.mul_add(rest, sums[0]), early.mul_add(t, sums[1]), late.mul_add(t, sums[2])];
                    early.mul_add(ends[0], late * ends[1]).store(weighted, node);
                }
                for (sum, moments) in sums.into_iter().zip(moments.iter_mut()) {
                    sum.store(moments.col_mut(mode), at);
                }
            }
            add_inner_products(products, 1.0, &*values, &*weighted);
        }
    }
}
