//! Curves given by a function: the caller's callback, or the formula of an ellipse. The constants here are chosen.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{
    Chart, Family, PROBES, Piecewise,
    chart::{Probes, runs_backward},
    fit::{Fitter, MIN_WIDTH},
};
use crate::{
    geometry::{
        Edge,
        limits::{GAP_ROUNDING, MAX_PIECES, checked_point},
        plane::length,
    },
    numerics::gauss::gauss_legendre,
    runtime::error::{Result, fail, require_finite},
};

/// Intervals are cut here rather than in the middle, where a knot is likely and would go unseen.
const OFF_CENTRE: f64 = 0.487_139_289_6;
/// Knots are looked for only in shorter intervals; most curves are resolved before that.
const SEARCH_WIDTH: f64 = 1.0 / 16.0;
/// How far position and integrated derivative may differ, relative to the extent of the curve.
const CONSISTENCY: f64 = 1e-11;
/// They are compared at this many Gauss points, and at the end.
const CHECKED_POINTS: usize = 24;
/// A series may miss the ends of an analytic interval by this times its noise, or by the next while a knot is located.
const END_SLACK: f64 = 300.0;
const LOCATING_SLACK: f64 = 30.0;
/// The interval across a knot reaches this many times less far than those beside it.
const NARROWING: f64 = 6.0;
/// The ends are checked this far inside, relative to the size of the parameter.
const END_INSET: f64 = 8.0 * f64::EPSILON;
/// This share of the derivative over the whole range must be within the limit on coordinates.
const DERIVATIVE_SHARE: f64 = 1e-6;

/// A function that gives the position and the derivative at a parameter, and the range of that parameter.
pub(crate) struct Sampler<'a> {
    function: &'a mut dyn FnMut(f64) -> Result<[Complex64; 2]>,
    range: [f64; 2],
}

impl Sampler<'_> {
    pub fn callback_edge(
        range: [f64; 2],
        mut callback: impl FnMut(f64) -> Result<([f64; 2], [f64; 2])>,
    ) -> Result<Edge> {
        require_finite("the range", &range)?;
        if !(range[1] - range[0]).is_normal() {
            fail!(InvalidArgument, "the range is {range:?}; its ends must differ");
        }
        let function = &mut |u: f64| {
            let (point, [dx, dy]) = callback(u)?;
            if ![point[0], point[1], dx, dy].iter().all(|value| value.is_finite()) {
                fail!(NotFinite, "the callback gave {point:?} and the derivative {:?} at t = {u}", [dx, dy]);
            }
            checked_point(
                "the derivative times the range",
                [dx, dy].map(|d| DERIVATIVE_SHARE * d * (range[1] - range[0])),
            )?;
            Ok([checked_point("a point of the curve", point)?, Complex64::new(dx, dy)])
        };
        Sampler { function, range }.into_edge(Family::Other, 0.0)
    }

    /// The curve centre + axes\[0\] cos θ + axes\[1\] sin θ, between two angles.
    pub fn elliptic_edge(centre: Complex64, axes: [Complex64; 2], angles: [f64; 2], sweep: f64) -> Result<Edge> {
        let function = &mut |angle: f64| {
            let (sin, cos) = angle.sin_cos();
            Ok([centre + axes[0] * cos + axes[1] * sin, axes[1] * cos - axes[0] * sin])
        };
        let magnitude = length(centre) + length(axes[0]).max(length(axes[1]));
        Sampler { function, range: angles }.into_edge(Family::Ellipse { sweep }, magnitude)
    }

    /// The position and the derivative by t, for 0 ≤ t ≤ 1.
    fn sample(&mut self, t: f64) -> Result<[Complex64; 2]> {
        let [from, to] = self.range;
        let u = if t < 1.0 { (from + t * (to - from)).clamp(from.min(to), from.max(to)) } else { to };
        (self.function)(u).map(|[point, derivative]| [point, derivative * (to - from)])
    }

    fn probes(&mut self, family: Family) -> Result<Probes> {
        let mut probes = Probes::default();
        for (probe, t) in probes.iter_mut().zip(PROBES) {
            *probe = self.sample(t)?[0];
        }
        if matches!(family, Family::Ellipse { sweep } if sweep.abs() == TAU) {
            probes[4] = probes[0];
        }
        Ok(probes)
    }

    fn into_edge(mut self, family: Family, magnitude: f64) -> Result<Edge> {
        let mut probes = self.probes(family)?;
        if probes.iter().all(|&probe| probe == probes[0]) && self.sample(OFF_CENTRE)?[1] == Complex64::ZERO {
            return Ok(Edge::line(probes[0], probes[0]));
        }
        let reversed = runs_backward(&probes);
        if reversed {
            self.range.reverse();
            probes = self.probes(family)?;
        }
        let mut chart = Chart::new(&probes)?;
        chart.magnitude = chart.magnitude.max(magnitude);
        let is_callback = family == Family::Other;
        let mut positions = Vec::new();
        for &t in gauss_legendre(CHECKED_POINTS).nodes.iter().chain(&[1.0]).filter(|_| is_callback) {
            positions.push((t, chart.point(self.sample(t)?[0])));
        }
        let [from, to] = self.range;
        let parameter_size = (from.abs().max(to.abs()) / (to - from).abs()).max(1.0);
        let scale = chart.axis.inv();
        let derivative = &mut |t| Ok(self.sample(t)?[1] * scale);
        let mut fitter = Fitter { derivative, chart, degree: None, parameter_size, point_noise: 0.0, fits: 0 };
        let knots = if is_callback { fitter.find_knots()? } else { vec![0.0, 1.0] };
        let draft = fitter.draft(&knots, family, reversed)?;
        check_positions(&draft, &positions, [from, to])?;
        fitter.finish(draft, &knots)
    }
}

/// The curve is built from the derivative, so a wrong one would give another cell without a sign.
fn check_positions(curve: &Piecewise, positions: &[(f64, Complex64)], [from, to]: [f64; 2]) -> Result<()> {
    let unit = length(curve.chart.axis);
    let rounding = curve.chart.magnitude / unit + from.abs().max(to.abs()) / (to - from).abs();
    for &(t, position) in positions {
        let distance = length(curve.charted(t) - position);
        if distance > CONSISTENCY + GAP_ROUNDING * rounding {
            let (u, distance) = (from + t * (to - from), distance * unit);
            fail!(
                InvalidArgument,
                "at t = {u} the callback's position is {distance:.1e} from the integral of its derivative; \
                 give the exact derivative by t"
            );
        }
    }
    Ok(())
}

impl Fitter<'_> {
    /// The ends, and the parameters between them at which a callback is not analytic, such as the knots of a spline.
    fn find_knots(&mut self) -> Result<Vec<f64>> {
        let mut knots = vec![0.0];
        let mut last = 0.0;
        while let Some(knot) = self.first_knot([last, 1.0], last)? {
            if knots.len() == MAX_PIECES {
                fail!(LimitExceeded, "the curve has more than {MAX_PIECES} knots; split it into several edges");
            }
            knots.push(knot);
            last = knot;
        }
        knots.push(1.0);
        Ok(knots)
    }

    fn first_knot(&mut self, [a, b]: [f64; 2], last_knot: f64) -> Result<Option<f64>> {
        if self.is_analytic([a, b], END_SLACK)? {
            return Ok(None);
        }
        if b - a < MIN_WIDTH {
            fail!(
                LimitExceeded,
                "the callback is not smooth to rounding; give exact derivatives, and no singular points"
            );
        }
        if b - a < SEARCH_WIDTH {
            let (knot, reach) = (self.end_of_analytic([a, b])?, 0.5 * (b - a));
            let around = |before: f64, after: f64| [(knot - before).max(last_knot), (knot + after).min(1.0)];
            // Only at a knot is a short interval across a point worse than long ones on either side of it.
            if knot - last_knot > MIN_WIDTH
                && 1.0 - knot > MIN_WIDTH
                && !self.is_analytic(around(reach / NARROWING, reach / NARROWING), END_SLACK)?
                && self.is_analytic(around(reach, 0.0), END_SLACK)?
                && self.is_analytic(around(0.0, reach), END_SLACK)?
            {
                return Ok(Some(knot));
            }
        }
        let cut = a + OFF_CENTRE * (b - a);
        match self.first_knot([a, cut], last_knot)? {
            None => self.first_knot([cut, b], last_knot),
            found => Ok(found),
        }
    }

    /// How far from `a` one series reaches.
    fn end_of_analytic(&mut self, [a, b]: [f64; 2]) -> Result<f64> {
        let (mut good, mut bad) = (a, b);
        while bad - good > 2.0 * f64::EPSILON {
            let middle = 0.5 * (good + bad);
            *(if self.is_analytic([a, middle], LOCATING_SLACK)? { &mut good } else { &mut bad }) = middle;
        }
        Ok(good)
    }

    /// Whether one series resolves an interval, and holds to `slack` times its noise at the ends, past its samples.
    fn is_analytic(&mut self, [a, b]: [f64; 2], slack: f64) -> Result<bool> {
        let Some(fit) = self.resolve([a, b])? else {
            return Ok(false);
        };
        // At a kink, the derivative at the end itself may belong to the other side.
        let inset = (END_INSET * self.parameter_size).min(0.5 * (b - a));
        for t in [a + inset, b - inset] {
            if length((self.derivative)(t)? - fit.series.tangent((t - a) / (b - a))) > slack * fit.noise {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
