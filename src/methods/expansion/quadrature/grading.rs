//! Cutting half a side into panels that resolve a given set of singular points.

use std::f64::consts::LN_10;

use num_complex::Complex64;

use super::rule::{MAX_PANEL_POINTS, PanelRule};
use crate::{
    geometry::{Anchored, Domain, Param, plane::length},
    methods::expansion::certification::resolution,
};

/// A point off the boundary, or a corner, where the integrands are not analytic.
#[derive(Clone, Copy)]
pub(crate) struct Singularity {
    pub at: Anchored,
    /// The number of functions that are singular there; panels close by must sample them all.
    pub functions: f64,
    /// At a corner, the integrands behave like t^(ν − 1) with ν at least this.
    pub corner_exponent: Option<f64>,
    /// How far from it the points lie that it stands for.
    pub spread: f64,
}

impl Singularity {
    pub fn new(at: Anchored, functions: f64) -> Self {
        Self { at, functions, corner_exponent: None, spread: 0.0 }
    }
}

/// A singularity as half a side sees it, from its corner.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub offset: Complex64,
    pub functions: f64,
    pub spread: f64,
}

/// What a rule along the boundary must integrate.
pub(crate) struct Resolution<'a> {
    pub digits: f64,
    /// A factor on the points that sample the functions.
    pub oversampling: f64,
    /// The number of times that the corner panels shrink beyond need. Their rules come in few sizes, so more digits
    /// alone may leave them as they are.
    pub refinements: i32,
    /// The degree of the polynomials that must be sampled well.
    pub sampled_degree: usize,
    /// Products of polynomials of this degree are integrated to rounding, whatever `digits` is.
    pub exact_degree: usize,
    pub singularities: &'a [Singularity],
}

/// A panel, as distances in the parameter from the end of the side that it is nearer to.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub near: f64,
    pub far: f64,
    pub rule: &'static PanelRule,
}

/// No panel is narrower in the parameter, nor than the second share of its distance from the corner, where its nodes
/// would have only three digits to tell them apart.
const SHORTEST: f64 = 1e-40;
const SHORTEST_SHARE: f64 = 1e-13;
/// The search for the widest panel that will do starts a corner's at this many times the distance to the nearest
/// singular point, and shrinks each by the second factor. All pass the same tests, so these set only the speed.
const FIRST_CORNER_WIDTH: f64 = 2.0;
const SHRINK: f64 = 0.75;
/// A panel stretches by up to this factor to reach the middle of the side, so that rounding leaves no sliver.
const STRETCH: f64 = 1.01;

/// (ρ + 1/ρ)/2 for the Bernstein ellipse of [0, 1] through t.
fn ellipse(t: Complex64) -> f64 {
    length(t) + length(t - 1.0)
}

/// The half of a side that starts at one corner.
pub(super) struct Half<'a> {
    pub domain: &'a Domain,
    pub side: usize,
    pub from_end: bool,
    pub resolution: &'a Resolution<'a>,
    /// The singular points but for the corner's own.
    pub points: &'a [Seen],
    pub own: Option<&'a Singularity>,
}

impl Half<'_> {
    fn offset(&self, distance: f64) -> Complex64 {
        self.domain.sides[self.side].offset_and_tangent(Param { distance, from_end: self.from_end }).0
    }

    /// Each singular point in the parameter of a panel, with its number of functions.
    fn mapped_points(&self, near: f64, far: f64) -> impl Iterator<Item = (Complex64, f64)> {
        let (a, b) = (self.offset(near), self.offset(far));
        // The Möbius map that takes the ends and the middle of the panel to 0, 1 and ½.
        let bend = (!self.domain.sides[self.side].is_straight()).then(|| {
            let middle = self.offset(0.5 * (near + far));
            (b - middle) / (middle - a)
        });
        let inverse_chord = (b - a).inv();
        let own = self.own.filter(|_| near > 0.0).map(|own| (Complex64::ZERO, own.functions));
        let nearest = move |&Seen { offset, functions, spread }: &Seen| {
            if spread == 0.0 {
                return (offset, functions);
            }
            let to_chord = a + (b - a) * ((offset - a) * inverse_chord).re.clamp(0.0, 1.0) - offset;
            (offset + to_chord * (spread / length(to_chord)).min(resolution::WIDEST_SPREAD), functions)
        };
        self.points.iter().map(nearest).chain(own).map(move |(z, functions)| match bend {
            None => ((z - a) * inverse_chord, functions),
            Some(bend) => ((z - a) * bend / ((b - z) + (z - a) * bend), functions),
        })
    }

    /// The points that sample all functions on a panel but the own corner's: a multiple of how many look distinct there.
    fn sampling_points(&self, near: f64, far: f64) -> f64 {
        // A pole of order p goes through about pθ/π periods on a panel that it sees under the angle θ.
        let angle = |t: Complex64| resolution::subtended_angle(t.norm_sqr() * (t - 1.0).norm_sqr());
        let singular: f64 = self.mapped_points(near, far).map(|(t, functions)| functions * angle(t)).sum();
        let length = (far - near) * self.domain.sides[self.side].length;
        resolution::distinct_functions(singular, self.resolution.sampled_degree, length) * self.resolution.oversampling
    }

    /// The points that make polynomials exact.
    fn exact_points(&self, width: f64) -> f64 {
        let sweep = self.domain.sides[self.side].circular_sweep();
        resolution::exact_points(self.resolution.exact_degree as f64, sweep, width)
    }

    fn corner_span(&self, own: &Singularity, lowest: f64, widest: f64) -> Option<Span> {
        let (rate, worth) = resolution::corner_rule_efficiency(lowest);
        let is_straight = self.domain.sides[self.side].is_straight();
        let digits =
            self.resolution.digits.max(resolution::corner_polynomial_digits(self.resolution.exact_degree, is_straight));
        let nearest = self.points.iter().map(|point| point.offset.norm_sqr()).fold(f64::INFINITY, f64::min).sqrt();
        let mut far = widest.min(FIRST_CORNER_WIDTH * nearest / self.domain.sides[self.side].length);
        while far > SHORTEST {
            let slowest = self
                .mapped_points(0.0, far)
                .filter(|(t, _)| t.norm_sqr() < resolution::CORNER_HORIZON * resolution::CORNER_HORIZON)
                .map(|(t, _)| resolution::corner_decay(ellipse(t), t.re))
                .fold(f64::INFINITY, f64::min);
            if slowest >= resolution::LEAST_CORNER_DECAY {
                let accuracy = self.resolution.digits * LN_10 / (2.0 * slowest * worth);
                let sampling = resolution::corner_sampling(self.sampling_points(0.0, far), own.functions);
                if sampling <= MAX_PANEL_POINTS as f64 {
                    let exactness = resolution::CORNER_EXACTNESS * self.exact_points(far);
                    let points = (digits / rate).max(accuracy).max(sampling).max(exactness);
                    return Some(Span {
                        near: 0.0,
                        far: far * resolution::SECOND_RULE_CORNER_WIDTH.powi(self.resolution.refinements),
                        rule: PanelRule::corner(lowest, points.ceil() as usize),
                    });
                }
            }
            far *= SHRINK;
        }
        None
    }

    fn gauss_span(&self, near: f64, mut far: f64) -> Option<Span> {
        while far - near > SHORTEST.max(SHORTEST_SHARE * near) {
            let size = self.mapped_points(near, far).map(|(t, _)| ellipse(t)).fold(f64::INFINITY, f64::min);
            if size >= resolution::LEAST_ELLIPSE {
                // The error of n points falls as ρ⁻²ⁿ.
                let accuracy = self.resolution.digits * LN_10 / (2.0 * size.acosh());
                let sampling = self.sampling_points(near, far);
                let points = resolution::gauss_points(accuracy, sampling).max(self.exact_points(far - near));
                if points <= MAX_PANEL_POINTS as f64 {
                    return Some(Span { near, far, rule: PanelRule::gauss(points.ceil() as usize) });
                }
            }
            far = near + SHRINK * (far - near);
        }
        None
    }

    /// Appends the panels from the corner to the middle of the side. Returns false if there are more than `most`,
    /// or a singular point is too close to resolve.
    pub fn cut(&self, most: usize, spans: &mut Vec<Span>) -> bool {
        let sweep = self.domain.sides[self.side].circular_sweep().unwrap_or(0.0).abs();
        let widest = 0.5 / (0.5 * sweep / resolution::MAX_PANEL_TURN).ceil().max(1.0);
        let mut near = 0.0;
        while near < 0.5 && spans.len() < most {
            let span = match self.own.and_then(|own| Some((own, own.corner_exponent?))) {
                Some((own, lowest)) if near == 0.0 => self.corner_span(own, lowest, widest),
                _ => self.gauss_span(near, if near + STRETCH * widest > 0.5 { 0.5 } else { near + widest }),
            };
            let Some(span) = span else { return false };
            near = span.far;
            spans.push(span);
        }
        near >= 0.5
    }
}
