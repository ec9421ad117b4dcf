//! A solved shape, and how strongly its matrices depend on it.

use std::f64::consts::PI;

use super::{
    certification::{FIRST_BESSEL_ZERO, LARGEST_STEEPNESS, ROUNDING},
    feature_size::feature_size,
    integrals::Integrals,
    samples::ShapeSamples,
};
use crate::{
    geometry::Domain,
    methods::{COPY_ERROR_LIMIT, Problem},
    numerics::{
        linalg::{Lu, Matrix},
        poly::exponents,
    },
    space::Matrices,
};

/// A generous size of the nodes of the table that hold an entry, and of the headers of its allocations.
const OVERHEAD_BYTES: usize = 768;

pub(super) struct Entry {
    pub samples: ShapeSamples,
    pub matrices: Matrices,
    pub moments: Option<Matrix>,
    /// With these, the estimate is theirs, and the matrices serve only for their norms.
    pub integrals: Option<Integrals>,
    pub estimate: f64,
    /// What the methods were asked for.
    pub tolerance: f64,
    /// The norms of the bubbles, as [`Matrices::norms`] gives them.
    pub bubble_norms: Vec<[f64; 2]>,
    /// About the size of each monomial on the cell.
    pub monomial_sizes: Vec<f64>,
    /// The factors of the matrix whose columns are the sources, in monomials of size one.
    pub sources: Lu,
    /// Bounds the error in a copy whose boundary is displaced by one local unit.
    pub error_per_displacement: f64,
    /// Bounds the error in a copy whose traces differ by their own size.
    pub error_per_trace_difference: f64,
    pub bytes: usize,
}

impl Entry {
    /// An upper bound on the memory of an entry, with its place in a table.
    pub fn bytes_for(problem: &Problem<'_>, samples: &ShapeSamples) -> usize {
        let (count, bubbles) = (problem.count(), problem.sources.len());
        let numbers = (2 * count + bubbles) * count + 2 * bubbles * (bubbles + 8);
        size_of::<Self>() + OVERHEAD_BYTES + numbers * size_of::<f64>() + samples.bytes()
    }

    /// Gives none for a shape so delicate that the rounding in a copy would count.
    pub fn new(
        problem: &Problem<'_>,
        samples: &ShapeSamples,
        matrices: &Matrices,
        moments: Option<&Matrix>,
        estimate: f64,
    ) -> Option<Self> {
        let domain = problem.domain;
        let (error_per_strain, feature) = (error_per_strain(problem, matrices), feature_size(domain));
        // Two points of the boundary move apart by at most twice the displacement.
        let error_per_displacement = 2.0 * error_per_strain / feature;
        if ROUNDING * error_per_displacement > COPY_ERROR_LIMIT {
            return None;
        }
        let bubbles = problem.sources.len();
        let [length, width] = domain.variances.map(|variance| (3.0 * variance).sqrt());
        let size = |(a, b): (usize, usize)| length.powi(a as i32) * width.powi(b as i32);
        let monomial_sizes: Vec<_> = exponents(problem.degree).take(bubbles).map(size).collect();
        let mut sources = Matrix::zeros(bubbles, bubbles);
        for (k, source) in problem.sources.iter().enumerate() {
            let sized = source.coefficients().iter().zip(&monomial_sizes).map(|(c, size)| c * size);
            sources.col_mut(k).iter_mut().zip(sized).for_each(|(entry, c)| *entry = c);
        }
        let bubble_numbers = problem.traces.count()..problem.count();
        Some(Self {
            samples: samples.clone(),
            matrices: matrices.clone(),
            moments: moments.cloned(),
            integrals: None,
            estimate,
            tolerance: problem.tolerance,
            bubble_norms: bubble_numbers.map(|bubble| matrices.norms(bubble, domain.area)).collect(),
            monomial_sizes,
            sources: Lu::of(sources.view()),
            error_per_displacement,
            // The difference, which may oscillate, has to fall off across the narrowest gap.
            error_per_trace_difference: samples.largest_support() as f64 * error_per_strain / feature.sqrt(),
            bytes: Self::bytes_for(problem, samples),
        })
    }
}

/// The error in the matrices when the boundary is displaced by a function with Lipschitz constant one.
///
/// By Kirszbraun's theorem, a displacement with constant L extends over the cell with the same constant. Lengths then
/// change by a share L, so energies and areas by 2L, and each function by 2L in the energy norm. Poincaré's inequality
/// takes that to L². The sources stay where they are, which by Markov's inequality changes them by m²L at most.
fn error_per_strain(problem: &Problem<'_>, matrices: &Matrices) -> f64 {
    let ratio = |function: usize| matrices.stiffness[(function, function)] / matrices.mass[(function, function)];
    let steepness = poincare_constant(problem.domain) * (0..problem.count()).map(ratio).fold(0.0, f64::max).sqrt();
    let of_sources = 2.0 * problem.degree.saturating_sub(2).pow(2) as f64;
    2.0 + 4.0 * steepness.min(LARGEST_STEEPNESS) + of_sources + if problem.sources.is_empty() { 0.0 } else { 4.0 }
}

/// The better of the bounds from the disc of the same area (Faber and Krahn) and from a strip that holds the cell.
fn poincare_constant(domain: &Domain) -> f64 {
    let reach = domain.sides.iter().map(|side| if side.is_straight() { side.start.rounded().im.abs() } else { 1.0 });
    ((domain.area / PI).sqrt() / FIRST_BESSEL_ZERO).min(2.0 * reach.fold(0.0, f64::max) / PI)
}
