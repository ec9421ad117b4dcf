//! Point values, each from the part that holds the point.

use num_complex::Complex64;

use super::{
    band::Span,
    element::Element,
    estimate::{Errors, PEAK},
    modes::{modes, modes_across},
    parts::Parts,
};
use crate::{
    geometry::{
        Anchored, Domain, Param,
        plane::{dot, length},
    },
    methods::{
        PointValues,
        Refusal::{self, Declined},
    },
};

/// A point this many thicknesses outside a band is in it. Chosen far above rounding, and far below the gap to any other part.
const SLACK: f64 = 1e-6;
/// The gradient at a tip is taken this share of the band away from it. Chosen far below rounding.
const OFF_TIP: f64 = 1e-30;

/// The coordinates of a point in a band, if it is there.
fn locate(domain: &Domain, span: &Span, point: Anchored) -> Option<[Param; 2]> {
    let foot = span.walls.foot_of(domain, point);
    let [after, before] = [span.ends[0].params[0].step_to(foot), foot.step_to(span.ends[1].params[0])];
    let from_end = before < after;
    let (share, cut) = (after.min(before) / span.width(), span.ends[usize::from(from_end)].cut);
    let s = Param { distance: if cut.is_some() { share } else { share.max(OFF_TIP) }, from_end };
    if share.is_nan() || s.distance < -4.0 * f64::EPSILON / span.width() {
        return None;
    }
    let section = span.section(domain, s);
    let offset = domain.between(section.points[0], point);
    let t = (dot(offset, section.across) / section.across.norm_sqr()).clamp(0.0, 1.0);
    (length(offset - section.across * t) <= SLACK * section.thickness + 4.0 * f64::EPSILON).then(|| [s, Param::new(t)])
}

fn evaluate_band(
    domain: &Domain,
    span: &Span,
    element: &Element,
    [s, t]: [Param; 2],
    row: usize,
    out: &mut PointValues,
) {
    let [of_s, of_t] = span.metric(&span.section(domain, s), t.t()).gradients;
    let along: Vec<_> = modes(s).take(element.degrees[0] + 1).collect();
    let across = element.degrees[1] + 1;
    for j in 0..out.value.cols() {
        let (mut value, mut gradient) = (0.0, Complex64::ZERO);
        for (k, [mode, slope]) in modes_across(t).take(across).enumerate() {
            let terms = element.coefficients.col(j * across + k).iter().zip(&along);
            let [profile, rate] = terms.fold([0.0; 2], |sum, (c, mode)| [sum[0] + c * mode[0], sum[1] + c * mode[1]]);
            value += profile * mode;
            gradient += of_s * (rate * mode) + of_t * (profile * slope);
        }
        out.set((row, j), value, gradient);
    }
}

/// Returns the estimate.
pub(super) fn evaluate(
    domain: &Domain,
    (parts, errors): (&mut Parts, &Errors),
    points: &[Anchored],
    accuracy: f64,
    out: &mut PointValues,
) -> Result<f64, Refusal> {
    let mut left = Vec::new();
    for (row, &point) in points.iter().enumerate() {
        let mut bands = parts.spans.iter().zip(&parts.elements);
        match bands.find_map(|(span, element)| Some((span, element, locate(domain, span, point)?))) {
            Some((span, element, at)) => evaluate_band(domain, span, element, at, row, out),
            None => left.push(row),
        }
    }
    let (of_functions, mut of_caps) = (errors.of_functions(PEAK), 0.0_f64);
    for (index, cap) in parts.caps_mut().iter_mut().enumerate() {
        let (own, mut rows, mut inside) = (&cap.space.domain, Vec::new(), Vec::new());
        left.retain(|&row| {
            let local = (domain.extended(points[row]) - own.placement.origin).times(own.placement.factor);
            own.locate(local).map(|point| (rows.push(row), inside.push(point))).is_none()
        });
        if !rows.is_empty() {
            let share = errors.share(index, PEAK);
            let wanted = (accuracy - of_functions).max(0.5 * accuracy) / share.max(1.0);
            of_caps = of_caps.max(share * cap.evaluate(&rows, &inside, wanted, out)?);
        }
    }
    let is_finite = [&out.value, &out.dx, &out.dy].into_iter().all(|matrix| matrix.is_finite());
    if left.is_empty() && is_finite {
        Ok(of_functions + of_caps)
    } else {
        Err(Declined("finds a point in none of its parts"))
    }
}
