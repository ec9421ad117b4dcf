//! The traces as Legendre series on each segment.
//!
//! The columns are the harmonic functions, the harmonic parts of the bubbles, and then the probes: the harmonic
//! polynomials, whose conjugates are known.

use num_complex::Complex64;

use crate::{
    geometry::Param,
    green::{Bubbles, Potentials},
    methods::{
        Refusal::{self, Declined},
        conformal::{
            segments::{Segment, Segments},
            tuning::SHORT_SIDES,
        },
    },
    numerics::{
        gauss::gauss_legendre,
        legendre::{MAX_TERMS, significant_terms, transform},
        linalg::{Matrix, dot, multiply},
        poly::{Poly, index},
    },
    space::FunctionSet,
};

/// To a revised series: one of each parity.
const ADDED_TERMS: usize = 2;

/// The functions that are not zero on a segment.
#[derive(Default)]
pub(super) struct Series {
    pub functions: Vec<usize>,
    /// A row for each term and a column for each of `functions`.
    pub coefficients: Matrix,
    /// The Legendre series of each term, of which the first is one. It has no columns if the terms are the polynomials.
    pub terms: Matrix,
    /// About ∮ |du| on the segment, for each of `functions`.
    pub variations: Vec<f64>,
    /// The degree in t that the traces nearly have.
    pub degree: usize,
}

impl Series {
    /// The number of Legendre polynomials in the traces.
    pub fn length(&self) -> usize {
        if self.terms.cols() > 0 { self.terms.rows() } else { self.coefficients.rows() }
    }

    /// On an arc the series are long, but span few dimensions. Takes an orthonormal basis of those as the terms, by
    /// Gram and Schmidt, if it is shorter. What is left of column `col` is rounding in values of `size(col)`.
    /// The columns of x and y go first, so that they lose nothing.
    fn compress(&mut self, x: usize, size: impl Fn(usize) -> f64, amounts: &mut Matrix) {
        let (length, count, terms) = (self.coefficients.rows(), self.coefficients.cols(), &mut self.terms);
        terms.reset(length, count + 2);
        amounts.reset(count + 1, count);
        terms[(0, 0)] = 1.0;
        let mut rank = 1;
        for col in (x..x + 2).chain(0..x).chain(x + 2..count) {
            let (basis, rest) = terms.as_mut_slice().split_at_mut(rank * length);
            let rest = &mut rest[..length];
            rest.copy_from_slice(self.coefficients.col(col));
            for (term, vector) in basis.chunks_exact(length).enumerate().chain(basis.chunks_exact(length).enumerate()) {
                let amount = dot(vector, rest);
                rest.iter_mut().zip(vector).for_each(|(entry, vector)| *entry -= amount * vector);
                amounts[(term, col)] += amount;
            }
            if significant_terms(rest, size(col)) > 1 {
                let norm = dot(rest, rest).sqrt();
                rest.iter_mut().for_each(|entry| *entry /= norm);
                (amounts[(rank, col)], rank) = (norm, rank + 1);
            }
        }
        terms.reshape(length, if rank < length { rank } else { 0 });
        if rank < length {
            self.coefficients.reshape(rank, count);
            (0..count).for_each(|col| self.coefficients.col_mut(col).copy_from_slice(&amounts.col(col)[..rank]));
        }
    }

    /// Makes column `x` and the next those of x and y, less their values at the start, as the map has them. Their
    /// errors correct all gradients, so they must have none of the noise of a long series.
    fn set_coordinates(&mut self, x: usize, chord: Complex64, shape: &[Complex64]) {
        // ∫ P_k dt = (P_{k+1} − P_{k−1})/2(2k + 1), with P_{−1} = −1.
        let part = |k: usize| shape.get(k).map_or(Complex64::ZERO, |term| chord * term / (4 * k + 2) as f64);
        for k in 0..self.coefficients.rows() {
            let term = part(k.saturating_sub(1)) - part(k + 1);
            (self.coefficients[(k, x)], self.coefficients[(k, x + 1)]) = (term.re, term.im);
        }
    }

    /// Gives each series its true values at the two `ends`, by the least change of its terms. What truncation leaves is
    /// harmless only while the trace stays continuous: a form of two gradients magnifies a jump, on every rule alike.
    fn pin_ends(&mut self, ends: &Matrix, scratch: &mut Matrix) {
        let count = self.coefficients.rows();
        scratch.reshape(count, 2);
        for term in 0..count {
            // P_k is (−1)ᵏ at the start, and 1 at the end.
            let sum = |parity: usize| match self.terms.cols() {
                0 => f64::from(term % 2 == parity),
                _ => self.terms.col(term).iter().skip(parity).step_by(2).sum(),
            };
            (scratch[(term, 0)], scratch[(term, 1)]) = (sum(0), sum(1));
        }
        let (even, odd) = (scratch.col(0), scratch.col(1));
        for col in 0..ends.cols() {
            let (series, [start, end]) = (self.coefficients.col_mut(col), [0, 1].map(|end| ends[(end, col)]));
            let share = (0.5 * (end - start) - dot(odd, series)) / dot(odd, odd);
            series.iter_mut().zip(odd).for_each(|(coefficient, odd)| *coefficient += share * odd);
            series[0] += 0.5 * (start + end) - dot(even, series);
        }
    }

    /// The column and the coefficients of each function that has a column.
    #[inline]
    pub fn in_columns<'a>(&'a self, columns: &'a [Option<usize>]) -> impl Iterator<Item = (usize, &'a [f64])> {
        let coefficients = self.coefficients.as_slice().chunks_exact(self.coefficients.rows());
        self.functions.iter().zip(coefficients).filter_map(|(&function, terms)| Some((columns[function]?, terms)))
    }
}

#[derive(Default)]
pub(super) struct TraceSeries {
    /// Spare ones at the end keep their memory.
    pub series: Vec<Series>,
    pub bubbles: Bubbles,
    /// 1, and then the real and the imaginary part of a polynomial of each degree.
    probes: Vec<Poly>,
    probe_count: usize,
    /// For each function with a short side, a corner of it: for the mass, and for other forms.
    pub origins: [Vec<Option<usize>>; 2],
    params: Vec<Param>,
    samples: Matrix,
    transformed: Matrix,
    /// What the rounding in each column of the samples is relative to.
    sizes: Vec<f64>,
}

/// The polynomials whose traces, times a sign, are the columns after the harmonic functions.
fn polynomials<'a>(bubbles: &'a Bubbles, probes: &'a [Poly]) -> impl Iterator<Item = (f64, &'a Poly)> {
    bubbles.polynomials().iter().map(|poly| (-1.0, poly)).chain(probes.iter().map(|poly| (1.0, poly)))
}

impl TraceSeries {
    pub fn probes(&self) -> &[Poly] {
        &self.probes[..self.probe_count]
    }

    /// Two rules that are compared must not share the error of a series on a curve. So after the first `revision`
    /// those are sampled at other points, have more terms, and are not compressed.
    pub fn rebuild(
        &mut self,
        functions: &FunctionSet<'_>,
        segments: &Segments,
        revision: usize,
    ) -> Result<(), Refusal> {
        let FunctionSet { domain, traces, degree, .. } = *functions;
        self.bubbles.rebuild(functions, Potentials::Thin);
        self.set_probes(degree, (domain.variances[0] - domain.variances[1]).min(0.25));
        for (origins, limit) in self.origins.iter_mut().zip(SHORT_SIDES) {
            origins.clear();
            origins.resize(traces.count(), None::<usize>);
            for (index, side) in domain.sides.iter().enumerate().filter(|(_, side)| side.length < limit) {
                for &function in traces.support(side.edge) {
                    let shorter = origins[function].filter(|&other| domain.sides[other].length < side.length);
                    origins[function] = shorter.or(Some(index));
                }
            }
        }
        self.series.resize_with(self.series.len().max(segments.all.len()), Series::default);
        for (k, segment) in segments.all.iter().enumerate() {
            let support = traces.support(domain.sides[segment.side].edge);
            let [highest, nominal] = traces.degrees(domain.sides[segment.side].edge);
            let mut terms = degree.max(highest) + 1;
            if segment.is_straight() {
                self.interpolate(functions, segment, terms)?;
            } else {
                terms = self.resolve_curve(functions, (segment, segments.shape(segment).len()), terms, revision)?;
                self.sample(functions, segment, &[0.0, 1.0])?;
            }
            let series = &mut self.series[k];
            series.degree = nominal.max(degree).min(terms - 1);
            series.functions.clear();
            series
                .functions
                .extend(support.iter().copied().chain(traces.count()..functions.count() + self.probe_count));
            series.coefficients.reshape(terms, series.functions.len());
            for col in 0..series.functions.len() {
                series.coefficients.col_mut(col).copy_from_slice(&self.transformed.col(col)[..terms]);
            }
            let x = series.functions.len() - self.probe_count + 1;
            if !segment.is_straight() {
                series.set_coordinates(x, segment.chord, segments.shape(segment));
            }
            // The variation of P_k is about 2√k.
            let variation =
                |terms: &[f64]| terms.iter().zip(0..).map(|(c, k)| 2.0 * c.abs() * f64::from(k).sqrt()).sum::<f64>();
            series.variations.clear();
            series.variations.extend(series.coefficients.as_slice().chunks_exact(terms).map(variation));
            series.terms.reshape(0, 0);
            if !segment.is_straight() && revision == 0 && terms > support.len() + 1 {
                series.compress(x, |col| self.sizes[col], &mut self.transformed);
            }
            if !segment.is_straight() {
                series.pin_ends(&self.samples, &mut self.transformed);
            }
            for (col, (sign, poly)) in
                (support.len()..).zip(polynomials(&self.bubbles, &self.probes[..self.probe_count]))
            {
                series.coefficients[(0, col)] += sign * poly.eval(segment.start);
            }
        }
        Ok(())
    }

    fn interpolate(&mut self, functions: &FunctionSet<'_>, segment: &Segment, count: usize) -> Result<(), Refusal> {
        self.sample(functions, segment, &gauss_legendre(count).nodes)?;
        multiply(&mut self.transformed, transform(count), &self.samples);
        Ok(())
    }

    /// Interpolates on a curve whose shape has `order` terms, until two are left over. Returns the terms that count.
    fn resolve_curve(
        &mut self,
        functions: &FunctionSet<'_>,
        (segment, order): (&Segment, usize),
        least: usize,
        revision: usize,
    ) -> Result<usize, Refusal> {
        let FunctionSet { domain, traces, degree, .. } = *functions;
        // Exact for polynomial curves, and enough for most others.
        let mut count = (order * degree + 3).min(order + 3 * degree + 4).max(least + 2).min(MAX_TERMS);
        let terms = loop {
            self.interpolate(functions, segment, count)?;
            self.set_sizes(traces.support(domain.sides[segment.side].edge).len(), segment.length);
            let significant = |(col, &size): (usize, &f64)| significant_terms(self.transformed.col(col), size);
            let terms = self.sizes.iter().enumerate().map(significant).fold(order + 1, usize::max);
            if terms + 2 <= count {
                break terms;
            } else if count == MAX_TERMS {
                return Err(Declined("cannot resolve the traces on a curve"));
            }
            count = (2 * count).min(MAX_TERMS);
        };
        if revision == 0 {
            return Ok(terms);
        }
        let shift = 1 + revision % 2;
        count = if count + shift <= MAX_TERMS { count + shift } else { count - shift };
        self.interpolate(functions, segment, count)?;
        Ok((terms + ADDED_TERMS).min(count))
    }

    /// The rounding in a polynomial is that of its terms.
    fn set_sizes(&mut self, members: usize, length: f64) {
        let of_terms =
            |(_, poly): (f64, &Poly)| length.min(1.0) * poly.coefficients().iter().map(|c| c.abs()).sum::<f64>();
        let sizes = std::iter::repeat_n(1.0, members)
            .chain(polynomials(&self.bubbles, &self.probes[..self.probe_count]).map(of_terms));
        let largest = |(col, size): (usize, f64)| {
            self.samples.col(col).iter().fold(size, |largest, value| value.abs().max(largest))
        };
        self.sizes.clear();
        self.sizes.extend(sizes.enumerate().map(largest));
    }

    /// A polynomial is sampled less its value at the start, so that its slope keeps its digits on a tiny side.
    fn sample(&mut self, functions: &FunctionSet<'_>, segment: &Segment, places: &[f64]) -> Result<(), Refusal> {
        let FunctionSet { domain, traces, .. } = *functions;
        let members = traces.support(domain.sides[segment.side].edge).len();
        self.params.clear();
        self.params.extend(places.iter().map(|&t| segment.param(t)));
        self.samples.reshape(places.len(), members + functions.sources.len() + self.probe_count);
        for member in 0..members {
            traces.sample(domain, segment.side, member, &self.params, self.samples.col_mut(member))?;
        }
        for (point, &at) in self.params.iter().enumerate() {
            let step = domain.between(segment.ends[0], domain.point(segment.side, at));
            for (col, (sign, poly)) in (members..).zip(polynomials(&self.bubbles, &self.probes[..self.probe_count])) {
                self.samples[(point, col)] = sign * poly.rise(segment.start, step);
            }
        }
        Ok(())
    }

    /// The Faber polynomials of the cell's ellipse of inertia, p_{k+1} = z p_k − c p_{k−1}.
    fn set_probes(&mut self, degree: usize, c: f64) {
        self.probe_count = 2 * degree + 1;
        self.probes.resize_with(self.probes.len().max(self.probe_count), Poly::default);
        self.probes[0].reset(0);
        self.probes[0].coefficients_mut()[0] = 1.0;
        for k in 1..=degree {
            let [re, im, ..] = &mut self.probes[2 * k - 1..] else { continue };
            re.reset(k);
            im.reset(k);
            // p_k = Σ_j (−c)ʲ k/(k − j) C(k − j, j) zᵏ⁻²ʲ, less its constant, which the first probe has.
            let mut amount = 1.0;
            for j in 0..k.div_ceil(2) {
                let (power, mut term) = (k - 2 * j, Complex64::from(amount));
                for b in 0..=power {
                    (re.coefficients_mut()[index(power - b, b)], im.coefficients_mut()[index(power - b, b)]) =
                        (term.re, term.im);
                    term *= Complex64::new(0.0, (power - b) as f64 / (b + 1) as f64);
                }
                amount *= -c * (power * (power - 1)) as f64 / ((j + 1) * (k - j - 1).max(1)) as f64;
            }
        }
    }
}
