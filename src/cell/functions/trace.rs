//! A Dirichlet trace as the caller gives it, and the interpolant that stands for it from then on.

use super::{
    certification::{
        COORDINATE_NOISE, DOMINANT_CONSTANT, LARGEST_ERROR, LARGEST_JUMP, LOWEST_CORNER_EXPONENT, MERE_NOISE,
        ROUNDED_DEPTH, SAMPLING_TARGET,
    },
    exponents::{self, Exponent},
    graded::{DEEPEST, Graded, POINTS, Panel, Range, Span},
    points::{Boundary, BoundaryPoint, Half},
};
use crate::{
    geometry::Param,
    runtime::{
        error::{Result, fail},
        memory,
    },
};

/// Keeps differences and sums of values finite.
const LARGEST_VALUE: f64 = 1e150;
/// A generous size of the interpolant of half a side.
const BYTES_PER_HALF: usize = 256 * size_of::<Panel>();

type Callback<'a> = Box<dyn FnMut(&BoundaryPoint) -> Result<f64> + 'a>;

enum Source<'a> {
    Callback(Callback<'a>),
    Samples { refinement: usize, values: &'a [f64] },
}

/// The boundary values of a function. They must be continuous, and smooth inside each edge; at a vertex they may be
/// singular like r^a, for a ≥ 0.1.
///
/// [`Cell::add_function`](crate::Cell::add_function) reads them once, and keeps no reference to their source.
pub struct Trace<'a> {
    values: Option<Source<'a>>,
    derivative: Option<Source<'a>>,
}

impl<'a> Trace<'a> {
    /// Zero on the whole boundary.
    pub fn zero() -> Self {
        Self { values: None, derivative: None }
    }

    /// A function that is sampled adaptively, until it is resolved to rounding.
    pub fn function(mut values: impl FnMut(&BoundaryPoint) -> f64 + 'a) -> Self {
        Self::fallible(move |point| Ok(values(point)))
    }

    /// The values at [`Cell::trace_nodes`](crate::Cell::trace_nodes) of the same `refinement`.
    pub fn samples(refinement: usize, values: &'a [f64]) -> Self {
        Self { values: Some(Source::Samples { refinement, values }), derivative: None }
    }

    /// Adds the derivative by arc length, in the direction of each edge. It is never needed: it reveals the exponents
    /// at the vertices where a large constant hides them in the values.
    pub fn with_derivative(self, derivative: Self) -> Self {
        Self { derivative: derivative.values, ..self }
    }

    pub(crate) fn fallible(values: impl FnMut(&BoundaryPoint) -> Result<f64> + 'a) -> Self {
        Self { values: Some(Source::Callback(Box::new(values))), derivative: None }
    }

    /// The refinement and the length of each array of samples.
    pub(super) fn sample_counts(&self) -> impl Iterator<Item = (usize, usize)> {
        [&self.values, &self.derivative].into_iter().filter_map(|source| match source {
            Some(Source::Samples { refinement, values }) => Some((*refinement, values.len())),
            _ => None,
        })
    }
}

/// Reads one source, and refuses what is not a number.
struct Reader<'a, 'b> {
    name: &'static str,
    source: Source<'a>,
    boundary: Boundary<'b>,
    /// Each value is multiplied by this power of its distance from the corner.
    power: i32,
}

impl Reader<'_, '_> {
    fn accept(name: &str, value: f64, point: impl FnOnce() -> BoundaryPoint) -> Result<f64> {
        if value.abs() <= LARGEST_VALUE {
            return Ok(value);
        }
        let BoundaryPoint { edge, t, vertex, .. } = point();
        if value.is_finite() {
            fail!(LimitExceeded, "the {name} is {value:e} on edge {edge}; scale it to below {LARGEST_VALUE:e}");
        }
        fail!(
            NotFinite,
            "the {name} is {value} on edge {edge} at t = {t:.3e}; it must be finite, and if it is singular at vertex \
             {vertex}, computed from the offset"
        )
    }

    /// The interpolant on every half side. A callback is refined only if the size of the function's bubble is given.
    fn read(mut self, bubble: Option<f64>) -> Result<Vec<Graded>> {
        let (name, boundary, power) = (self.name, self.boundary, self.power);
        let halves = || Half::all(boundary.domain);
        match &mut self.source {
            Source::Callback(callback) => {
                let mut sample = |half: Half, distance: f64| {
                    let point = boundary.point(half, distance);
                    Self::accept(name, callback(&point)? * distance.powi(power), || point)
                };
                let coarse = halves().map(|half| Graded::sample(&mut |distance| sample(half, distance)));
                let mut parts = coarse.collect::<Result<Vec<_>>>()?;
                let Some(bubble) = bubble else { return Ok(parts) };
                let (range, placement) = (range_of(&parts), boundary.domain.placement);
                let target = SAMPLING_TARGET * range.largest().max(bubble);
                let distance = (placement.origin.rounded() * placement.factor).norm();
                let noise = COORDINATE_NOISE * range.width().max(bubble) * distance;
                for (half, part) in halves().zip(&mut parts) {
                    part.refine(target, noise, &mut |distance| sample(half, distance))?;
                }
                Ok(parts)
            }
            Source::Samples { refinement, values } => {
                let mut chunks = values.chunks(POINTS);
                let mut panel = |half: Half, span: Span| {
                    let mut values = span.distances();
                    for (slot, value) in values.iter_mut().zip(chunks.next().unwrap_or_default()) {
                        let distance = *slot;
                        *slot = Self::accept(name, value * distance.powi(power), || boundary.point(half, distance))?;
                    }
                    Ok(Panel::new(span, &values))
                };
                let part = |half| Span::ladder(*refinement).map(|span| panel(half, span)).collect::<Result<_>>();
                halves().map(part).map(|panels| Ok(Graded { panels: panels? })).collect()
            }
        }
    }
}

fn range_of(parts: &[Graded]) -> Range {
    Range::around(parts.iter().map(Graded::range))
}

/// A trace as a constant plus what varies. The methods get the second alone, since a constant would cost them digits.
#[derive(Default)]
pub(super) struct Reading {
    pub constant: f64,
    pub interpolant: Option<Interpolant>,
    /// An error that the interpolant need not show: the rounding of the values, or all of a variation that is noise.
    pub noise: f64,
}

impl Reading {
    /// `bubble` is about the largest value of the rest of the function. The lengths of samples have been checked.
    pub fn new(trace: Trace<'_>, boundary: Boundary<'_>, bubble: f64) -> Result<Self> {
        let Some(source) = trace.values else { return Ok(Self::default()) };
        memory::ensure(4 * boundary.domain.sides.len() * BYTES_PER_HALF)?;
        let parts = Reader { name: "trace", source, boundary, power: 0 }.read(Some(bubble))?;
        // The distance times the derivative has the powers of the trace, without its constant.
        let slopes =
            trace.derivative.map(|source| Reader { name: "derivative", source, boundary, power: 1 }.read(None));
        let (slopes, range) = (slopes.transpose()?, range_of(&parts));
        if range.width() < f64::MIN_POSITIVE {
            return Ok(Self { constant: range.low, ..Self::default() });
        }
        let mut interpolant = Interpolant { size: range.largest(), parts, jump: 0.0, exponents: Vec::new() };
        for half in Half::all(boundary.domain) {
            interpolant.check_continuity(boundary, half, range.largest().max(bubble))?;
        }
        let noise = 0.5 * f64::EPSILON * range.largest();
        if interpolant.error(LOWEST_CORNER_EXPONENT).max(noise) > MERE_NOISE * range.width() {
            return Ok(Self { constant: 0.5 * (range.low + range.high), interpolant: None, noise: range.width() });
        }
        let least = 0.0_f64.clamp(range.low, range.high);
        let constant = if least.abs() > DOMINANT_CONSTANT * range.width() { least } else { 0.0 };
        interpolant.parts.iter_mut().for_each(|part| part.subtract(constant));
        interpolant.size -= constant.abs();
        for half in Half::all(boundary.domain) {
            for parts in [&interpolant.parts].into_iter().chain(&slopes) {
                let found = exponents::detect(&parts[half.index()]).into_iter();
                interpolant.exponents.extend(found.map(|exponent| (half.corner(boundary.domain), exponent)));
            }
        }
        Ok(Self { constant, interpolant: Some(interpolant), noise })
    }
}

pub(super) struct Interpolant {
    /// One for each half side.
    parts: Vec<Graded>,
    /// The largest value, which is not zero.
    pub size: f64,
    /// The largest disagreement at a corner.
    jump: f64,
    /// With their corners.
    pub exponents: Vec<(usize, Exponent)>,
}

impl Interpolant {
    fn check_continuity(&mut self, boundary: Boundary<'_>, half: Half, size: f64) -> Result<()> {
        let (part, BoundaryPoint { edge, vertex, .. }) = (&self.parts[half.index()], boundary.point(half, 0.0));
        if (part.at_depth(0.5 * DEEPEST).0 - part.at_corner()).abs() > LARGEST_ERROR * size {
            fail!(
                InvalidArgument,
                "the trace on edge {edge} has no limit at vertex {vertex}, or nears it more slowly than r^0.1; it must be continuous"
            );
        }
        let is_rough = |panel: &&Panel| panel.span.top < ROUNDED_DEPTH && panel.error > LARGEST_ERROR * size;
        if let Some(panel) = part.panels.iter().find(is_rough) {
            let t = boundary.point(half, (-0.5 * (panel.span.top + panel.span.bottom)).exp2()).t;
            fail!(
                InvalidArgument,
                "the trace on edge {edge} jumps or varies too fast near t = {t:.4}; it must be continuous, and samples may need a higher refinement"
            );
        }
        let side = &boundary.domain.sides[half.side];
        let other = Half { side: if half.from_end { side.next } else { side.previous }, from_end: !half.from_end };
        let (here, there) = (part.at_corner(), self.parts[other.index()].at_corner());
        self.jump = self.jump.max((here - there).abs());
        if self.jump > LARGEST_JUMP * size {
            let (other_edge, t) = (boundary.domain.sides[other.side].edge, boundary.point(half, 0.0).t);
            fail!(
                InvalidArgument,
                "the trace is {here:e} on edge {edge} at t = {t}, and {there:e} where edge {other_edge} meets it; it must be continuous"
            );
        }
        Ok(())
    }

    /// Relative to the size.
    pub fn value(&self, side: usize, at: Param) -> f64 {
        let at = at.measured_from_nearer_end();
        self.parts[Half { side, from_end: at.from_end }.index()].at_depth(-at.distance.max(0.0).log2()).0 / self.size
    }

    /// The error of the interpolant, as it weighs in a product with a function whose lowest exponent is given.
    pub fn error(&self, exponent: f64) -> f64 {
        self.parts.iter().map(|part| part.weighted_error(exponent)).fold(self.jump, f64::max)
    }
}
