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
    fn compress(&mut self, size: impl Fn(usize) -> f64, amounts: &mut Matrix) {
        let (length, count, terms) = (self.coefficients.rows(), self.coefficients.cols(), &mut self.terms);
        terms.reset(length, count + 2);
        amounts.reset(count + 1, count);
        terms[(0, 0)] = 1.0;
        let mut rank = 1;
        for col in 0..count {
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

    pub fn rebuild(&mut self, functions: &FunctionSet<'_>, segments: &Segments) -> Result<(), Refusal> {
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
            let mut count = degree.max(highest) + 1;
            let mut terms = count;
            if !segment.is_straight() {
                // Exact for polynomial curves, and enough for most others.
                let order = segments.shape(segment).len();
                count = (order * degree + 3).min(order + 3 * degree + 4).max(count + 2).min(MAX_TERMS);
            }
            loop {
                self.sample(functions, segment, count)?;
                multiply(&mut self.transformed, transform(count), &self.samples);
                if segment.is_straight() {
                    break;
                }
                self.set_sizes(support.len(), segment.length);
                let significant = |(col, &size): (usize, &f64)| significant_terms(self.transformed.col(col), size);
                terms = self.sizes.iter().enumerate().map(significant).fold(2, usize::max);
                if terms + 2 <= count {
                    break;
                } else if count == MAX_TERMS {
                    return Err(Declined("cannot resolve the traces on a curve"));
                }
                count = (2 * count).min(MAX_TERMS);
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
            for (col, (sign, poly)) in
                (support.len()..).zip(polynomials(&self.bubbles, &self.probes[..self.probe_count]))
            {
                series.coefficients[(0, col)] += sign * poly.eval(segment.start);
            }
            // The variation of P_k is about 2√k.
            let variation =
                |terms: &[f64]| terms.iter().zip(0..).map(|(c, k)| 2.0 * c.abs() * f64::from(k).sqrt()).sum::<f64>();
            series.variations.clear();
            series.variations.extend(series.coefficients.as_slice().chunks_exact(terms).map(variation));
            series.terms.reshape(0, 0);
            if !segment.is_straight() && terms > support.len() + 1 {
                series.compress(|col| self.sizes[col], &mut self.transformed);
            }
        }
        Ok(())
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
    fn sample(&mut self, functions: &FunctionSet<'_>, segment: &Segment, count: usize) -> Result<(), Refusal> {
        let FunctionSet { domain, traces, .. } = *functions;
        let members = traces.support(domain.sides[segment.side].edge).len();
        self.params.clear();
        self.params.extend(gauss_legendre(count).nodes.iter().map(|&t| segment.param(t)));
        self.samples.reshape(count, members + functions.sources.len() + self.probe_count);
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
