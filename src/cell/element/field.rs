//! Coefficients and data: polynomials in the monomials of the frame, or functions that can be sampled.

use std::array;

use num_complex::Complex64;

use crate::{
    cell::{Cell, Estimated, rounding::Loss},
    geometry::Domain,
    methods::ErrorEstimate,
    numerics::poly::{Poly, dimension},
    runtime::error::{Result, fail, require_finite},
};

/// The highest degree of a [`Field`], and of moments and projectors.
pub const MAX_FIELD_DEGREE: usize = 8;

/// Where a field is sampled.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub local: Complex64,
    /// In the caller's coordinates, as is the outward normal, which only edges have.
    pub point: Complex64,
    pub normal: Complex64,
}

impl Site {
    pub fn inside(domain: &Domain, local: Complex64) -> Self {
        Self { local, point: domain.placement.global(local), normal: Complex64::ZERO }
    }
}

type Function<'a, const N: usize> = Box<dyn FnMut(Site) -> Result<[f64; N]> + 'a>;

enum Source<'a, const N: usize> {
    Coefficients(&'a [f64]),
    Function(Function<'a, N>),
}

/// A coefficient or load with `N` components.
pub struct Field<'a, const N: usize> {
    degree: usize,
    source: Source<'a, N>,
}

/// Data on an edge: any scalar [`Field`], or a function that also gets the normal.
pub struct EdgeField<'a>(pub(super) Field<'a, 1>);

fn pair(z: Complex64) -> [f64; 2] {
    [z.re, z.im]
}

pub(super) fn check_degree(degree: usize) -> Result<()> {
    if degree > MAX_FIELD_DEGREE {
        fail!(LimitExceeded, "the degree argument is {degree}; it must be from 0 to {MAX_FIELD_DEGREE}");
    }
    Ok(())
}

impl<'a, const N: usize> Field<'a, N> {
    /// The same value everywhere.
    pub fn constant(components: &'a [f64; N]) -> Self {
        Self::polynomial(0, components)
    }

    /// One component after another, each as (degree + 1)(degree + 2)/2 coefficients of the monomials of the
    /// [frame](Cell::frame), in the order 1, x, y, x², xy, y², …
    pub fn polynomial(degree: usize, coefficients: &'a [f64]) -> Self {
        Self { degree, source: Source::Coefficients(coefficients) }
    }

    /// A function of the point. It is sampled in the closed cell, and stands for its L² projection onto the
    /// polynomials of `degree`. Error estimates cover the integrals of that projection, not the projection itself.
    pub fn function(degree: usize, mut function: impl FnMut([f64; 2]) -> [f64; N] + 'a) -> Self {
        Self::fallible(degree, move |point| Ok(function(point)))
    }

    pub(crate) fn fallible(degree: usize, mut function: impl FnMut([f64; 2]) -> Result<[f64; N]> + 'a) -> Self {
        Self { degree, source: Source::Function(Box::new(move |site| function(pair(site.point)))) }
    }

    /// How many coefficients a polynomial field of this degree has.
    pub(crate) fn coefficient_count(degree: usize) -> Result<usize> {
        check_degree(degree)?;
        Ok(N * dimension(degree))
    }

    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    /// The components in the monomials of the frame, unless the field is a function.
    pub(super) fn polynomials(&self) -> Result<Option<[Poly; N]>> {
        match self.source {
            Source::Coefficients(coefficients) => components(self.degree, coefficients).map(Some),
            Source::Function(_) => Ok(None),
        }
    }
}

/// The degree and the coefficients of each component, without leading zeros.
fn split<const N: usize>(degree: usize, coefficients: &[f64]) -> Result<[(usize, &[f64]); N]> {
    let count = Field::<N>::coefficient_count(degree)?;
    if coefficients.len() != count {
        fail!(InvalidArgument, "there are {} coefficients; degree {degree} needs {count}", coefficients.len());
    }
    require_finite("c", coefficients)?;
    Ok(array::from_fn(|component| {
        let whole = &coefficients[component * dimension(degree)..][..dimension(degree)];
        let length = whole.iter().rposition(|&c| c != 0.0).map_or(0, |last| last + 1);
        ((0..degree).find(|&lower| dimension(lower) >= length).unwrap_or(degree), whole)
    }))
}

/// The components, in the monomials of the frame.
fn components<const N: usize>(degree: usize, coefficients: &[f64]) -> Result<[Poly; N]> {
    Ok(split(degree, coefficients)?.map(|(degree, coefficients)| Poly::new(degree, coefficients)))
}

pub(super) fn as_constant(poly: &Poly) -> Option<f64> {
    poly.coefficients()[1..].iter().all(|&c| c == 0.0).then(|| poly.coefficients()[0])
}

impl<'a> EdgeField<'a> {
    /// A function of the point and the outward unit normal. Its Gauss rule is exact for data of `degree`.
    pub fn function(degree: usize, mut function: impl FnMut([f64; 2], [f64; 2]) -> f64 + 'a) -> Self {
        Self::fallible(degree, move |point, normal| Ok(function(point, normal)))
    }

    pub(crate) fn fallible(degree: usize, mut function: impl FnMut([f64; 2], [f64; 2]) -> Result<f64> + 'a) -> Self {
        let function = move |site: Site| Ok([function(pair(site.point), pair(site.normal))?]);
        Self(Field { degree, source: Source::Function(Box::new(function)) })
    }
}

impl<'a> From<Field<'a, 1>> for EdgeField<'a> {
    fn from(field: Field<'a, 1>) -> Self {
        Self(field)
    }
}

/// A field that has been checked and fitted to a cell.
pub(super) enum LocalField<'a, const N: usize> {
    /// In local coordinates.
    Polynomial([Poly; N]),
    Function(Function<'a, N>),
}

impl<const N: usize> LocalField<'_, N> {
    pub fn at(&mut self, site: Site) -> Result<[f64; N]> {
        let values = match self {
            Self::Polynomial(polys) => polys.each_ref().map(|poly| poly.eval(site.local)),
            Self::Function(function) => function(site)?,
        };
        if let Some(component) = values.iter().position(|value| !value.is_finite()) {
            let (value, [x, y]) = (values[component], pair(site.point));
            fail!(NotFinite, "component {component} of the data is {value} at ({x}, {y}); it must be finite");
        }
        Ok(values)
    }
}

impl Cell {
    pub(super) fn local_field<'a, const N: usize>(&mut self, field: Field<'a, N>) -> Result<LocalField<'a, N>> {
        check_degree(field.degree)?;
        self.ensure_domain()?;
        if let Source::Function(function) = field.source {
            self.scratch.loss = Loss::default();
            return Ok(LocalField::Function(function));
        }
        self.set_components(field)?;
        Ok(LocalField::Polynomial(array::from_fn(|component| self.scratch.components[component].clone())))
    }

    /// A result that needs no solve, so that its error is what the current field has lost.
    pub(super) fn exact_but_for_data<T>(&self, value: T) -> Estimated<T> {
        Estimated::new(value, ErrorEstimate::EXACT, self.settings.tolerance).with_loss(self.scratch.loss)
    }

    /// Leaves the components of a field in the scratch, as polynomials in local coordinates.
    pub(super) fn set_components<const N: usize>(&mut self, field: Field<'_, N>) -> Result<()> {
        check_degree(field.degree)?;
        let similarity = self.current_frame()?.similarity(&self.domain.placement);
        let mut loss = Loss::default();
        match field.source {
            Source::Coefficients(coefficients) => {
                for (out, component) in self.scratch.components.iter_mut().zip(split::<N>(field.degree, coefficients)?)
                {
                    out.set_substituted(component, similarity, &mut self.scratch.horner_row);
                    loss = loss.max(Loss::of_coefficients(component.1, similarity, out, &self.domain));
                }
            }
            Source::Function(function) => {
                let projections = self.project(&mut LocalField::Function(function), field.degree)?;
                for (out, projection) in self.scratch.components.iter_mut().zip(&projections) {
                    out.reset(0);
                    out.add_scaled(1.0, projection);
                    loss = loss.max(Loss::of_samples(projection, &self.domain));
                }
            }
        }
        self.scratch.loss = loss;
        Ok(())
    }
}

/// Finite data can still overflow in a product.
pub(super) fn refuse_overflow(results: &[f64]) -> Result<()> {
    if !results.iter().all(|result| result.is_finite()) {
        fail!(NotFinite, "the result overflows; scale the data down, or set a frame near the size of the cell");
    }
    Ok(())
}

/// A power of two near the largest coefficient. The methods square what they are given, so they get data divided by it.
pub(super) fn magnitude<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Result<f64> {
    let mut largest = f64::MIN_POSITIVE;
    for poly in polys {
        refuse_overflow(poly.coefficients())?;
        largest = poly.coefficients().iter().fold(largest, |largest, c| largest.max(c.abs()));
    }
    Ok(f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits()))
}
