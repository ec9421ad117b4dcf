//! Curves given by points: Bézier curves, NURBS, and polynomials through nodes.

use num_complex::Complex64;

use super::{
    Chart, Family, PROBES,
    arguments::{check_range, checked_knots, checked_points, checked_sites, checked_weights},
    chart::{Probes, runs_backward},
    fit::Fitter,
};
use crate::{
    geometry::{
        Edge,
        limits::{COORDINATE_ROUNDING, GAP_ROUNDING, MAX_CONTROL_POINTS, MAX_SPLINE_DEGREE, checked_point},
        plane::{length, magnitude},
        series::Series,
    },
    numerics::gauss::lobatto_points,
    runtime::error::{Result, fail},
};

/// De Boor's derivative is a difference of points over a knot span, and the points are off by this. Chosen.
const POINT_NOISE: f64 = 16.0 * f64::EPSILON;
/// A term of a series is dropped below this many roundings of the points. Chosen.
const TERM_ROUNDINGS: f64 = 4.0;

pub(crate) struct ControlCurve {
    degree: usize,
    points: Vec<Complex64>,
    /// Empty if the curve is not rational.
    weights: Vec<f64>,
    /// Empty if the curve passes through the points.
    knots: Vec<f64>,
    /// It then does so at these rising parameters, which stand for the whole range.
    sites: Vec<f64>,
    /// The part of the curve that is the edge.
    range: [f64; 2],
}

impl ControlCurve {
    pub fn through(nodes: &[[f64; 2]]) -> Result<Self> {
        let points = checked_points(nodes, MAX_SPLINE_DEGREE + 1)?;
        let (degree, sites) = (points.len() - 1, (0..points.len()).map(|k| k as f64).collect());
        Ok(Self { degree, points, weights: Vec::new(), knots: Vec::new(), sites, range: [0.0, 1.0] })
    }

    pub fn through_lobatto(nodes: &[[f64; 2]]) -> Result<Self> {
        let curve = Self::through(nodes)?;
        // Symmetric to the last bit, so that the nodes in reverse order give the same numbers.
        let points = lobatto_points(nodes.len());
        Ok(Self { sites: points.iter().zip(points.iter().rev()).map(|(t, mirror)| t - mirror).collect(), ..curve })
    }

    pub fn through_at(nodes: &[[f64; 2]], t: &[f64]) -> Result<Self> {
        let curve = Self::through(nodes)?;
        let curve = Self { sites: checked_sites(t, nodes.len())?, ..curve };
        curve.probes().iter().try_for_each(|z| checked_point("a point of the curve", [z.re, z.im]).map(drop))?;
        Ok(curve)
    }

    pub fn bezier(points: &[[f64; 2]]) -> Result<Self> {
        let curve = Self::through(points)?;
        Ok(Self { knots: [0.0, 1.0].iter().flat_map(|&knot| vec![knot; points.len()]).collect(), ..curve })
    }

    pub fn nurbs(
        degree: usize,
        points: &[[f64; 2]],
        weights: Option<&[f64]>,
        knots: &[f64],
        range: [f64; 2],
    ) -> Result<Self> {
        if !(1..=MAX_SPLINE_DEGREE).contains(&degree) {
            fail!(LimitExceeded, "the degree of the curve is {degree}; it must be from 1 to {MAX_SPLINE_DEGREE}");
        }
        let points = checked_points(points, MAX_CONTROL_POINTS)?;
        if points.len() <= degree {
            fail!(InvalidArgument, "the curve has {} points; degree {degree} needs {}", points.len(), degree + 1);
        }
        let weights = weights.map_or(Ok(Vec::new()), |weights| checked_weights(weights, points.len()))?;
        let knots = checked_knots(knots, degree, points.len())?;
        check_range(&knots, degree, points.len(), range)?;
        let range = range.map(|end| end.clamp(knots[degree], knots[points.len()]));
        Ok(Self { degree, points, weights, knots, sites: Vec::new(), range })
    }

    pub fn into_edge(mut self) -> Result<Edge> {
        if self.range[0] > self.range[1] {
            self.negate_parameter();
        }
        self.trim();
        if self.points.iter().all(|&point| point == self.points[0]) {
            return Ok(Edge::line(self.points[0], self.points[0]));
        }
        let reversed = runs_backward(&self.probes());
        if reversed {
            self.negate_parameter();
            self.range.reverse();
        }
        self.drop_still_spans();
        let (knots, parameter_size) = self.normalise_parameter();
        let mut chart = Chart::new(&self.probes())?;
        self.move_into(&mut chart);
        let is_polynomial = self.weights.is_empty();
        let whole = if is_polynomial && knots.len() == 2 { Some(self.lowest_degree(&chart)?) } else { None };
        let degree = whole.as_ref().map(|series| series.terms.len()).or(is_polynomial.then_some(self.degree));
        let family = match degree {
            Some(2) if whole.is_some() => Family::Parabola,
            Some(3) if whole.is_some() => Family::Cubic,
            _ => Family::Other,
        };
        let derivative = &mut |t| Ok(whole.as_ref().map_or_else(|| self.derivative(t), |series| series.tangent(t)));
        let mut fit = |point_noise| {
            let mut fitter = Fitter { derivative, chart: chart.clone(), degree, parameter_size, point_noise, fits: 0 };
            let draft = fitter.draft(&knots, family, reversed)?;
            fitter.finish(draft, &knots)
        };
        // The pieces decide where the nodes of an edge lie, so the allowance is made only where it is needed.
        fit(0.0).or_else(|error| if is_polynomial { Err(error) } else { fit(POINT_NOISE) })
    }

    /// A polynomial curve, less the leading terms that move it by no more than the rounding of its points.
    fn lowest_degree(&self, chart: &Chart) -> Result<Series> {
        let mut series = Series::interpolate(self.degree, |t| Ok(self.derivative(t)))?;
        let rounding = TERM_ROUNDINGS * COORDINATE_ROUNDING * chart.magnitude / magnitude(chart.axis);
        let last = series.terms.iter().rposition(|&term| magnitude(chart.flattened(term)) > rounding);
        series.terms.truncate(last.unwrap_or(0) + 1);
        Ok(series)
    }

    /// Describes the same edge by −u. This is exact, so that both neighbours arrive at the same numbers.
    fn negate_parameter(&mut self) {
        self.points.reverse();
        self.weights.reverse();
        self.knots.reverse();
        self.sites.reverse();
        self.knots.iter_mut().chain(&mut self.sites).chain(&mut self.range).for_each(|u| *u = -*u);
    }

    /// Drops the points that have no effect on the range.
    fn trim(&mut self) {
        if !self.knots.is_empty() {
            let first = self.knots.partition_point(|&knot| knot <= self.range[0]) - 1 - self.degree;
            let end = self.knots.partition_point(|&knot| knot < self.range[1]);
            self.points = self.points[first..end].to_vec();
            self.weights = self.weights.get(first..end).unwrap_or_default().to_vec();
            self.knots = self.knots[first..=end + self.degree].to_vec();
        }
    }

    /// Cuts out of the parameter each span whose control points all coincide. The curve stands still there.
    fn drop_still_spans(&mut self) {
        let degree = self.degree;
        while let Some(span) = (degree..self.points.len()).find(|&span| self.can_drop(span)) {
            let (low, high) = (self.knots[span], self.knots[span + 1]);
            let later = self.knots.iter_mut().chain(&mut self.range).filter(|u| **u > low);
            later.for_each(|u| *u = low + (*u - high).max(0.0));
            self.knots.remove(span);
            self.points.remove(span);
            if !self.weights.is_empty() {
                self.weights.remove(span);
            }
            self.trim();
        }
    }

    /// The other control points reach just one side of such a span, so the shape stays unless weights differ on it.
    fn can_drop(&self, span: usize) -> bool {
        let is_same = |k: usize| {
            self.points[k] == self.points[span] && (self.degree == 1 || self.weights.get(k) == self.weights.get(span))
        };
        let has_width = self.knots.get(span + 1) > self.knots.get(span);
        has_width && self.points.len() > self.degree + 1 && (span - self.degree..span).all(is_same)
    }

    /// Makes the range [0, 1]. Returns its ends and the knots between them, and the size of the old parameter.
    fn normalise_parameter(&mut self) -> (Vec<f64>, f64) {
        let [low, high] = std::mem::replace(&mut self.range, [0.0, 1.0]);
        self.knots.iter_mut().for_each(|knot| *knot = (*knot - low) / (high - low));
        let size = (low.abs().max(high.abs()) / (high - low)).max(1.0);
        // An end that misses a knot by rounding must not leave a sliver.
        let apart = GAP_ROUNDING * size;
        let mut distinct = vec![0.0];
        for &knot in &self.knots {
            if knot > distinct[distinct.len() - 1] + apart && knot < 1.0 - apart {
                distinct.push(knot);
            }
        }
        distinct.push(1.0);
        (distinct, size)
    }

    /// Puts the points in the coordinates of the chart, and makes the chart as flat as they are.
    fn move_into(&mut self, chart: &mut Chart) {
        let (mut along, mut across) = (1.0_f64, 0.0_f64);
        for point in &mut self.points {
            chart.magnitude = chart.magnitude.max(magnitude(*point));
            *point = chart.point(*point);
            (along, across) = (along.max(point.re.abs()), across.max(point.im.abs()));
        }
        chart.flatness = (across / along).clamp(f64::EPSILON, 1.0);
        // Between nodes, a polynomial of high degree would magnify their rounding into a curve.
        let collinear = across * length(chart.axis) <= COORDINATE_ROUNDING * chart.magnitude;
        self.points.iter_mut().for_each(|point| point.im = if collinear { 0.0 } else { point.im / chart.flatness });
    }

    fn probes(&self) -> Probes {
        let mut probes = PROBES.map(|t| self.evaluate(self.range[0] * (1.0 - t) + self.range[1] * t, false).0);
        if self.knots.is_empty() {
            (probes[0], probes[4]) = (self.points[0], self.points[self.degree]);
        }
        probes
    }

    fn derivative(&self, u: f64) -> Complex64 {
        self.evaluate(u, true).1
    }

    /// The point and the derivative. A `relative` point is measured from a control point nearby, which saves the
    /// digits of the derivative.
    fn evaluate(&self, u: f64, relative: bool) -> (Complex64, Complex64) {
        if self.knots.is_empty() { self.neville(u) } else { self.de_boor(u, relative) }
    }

    fn neville(&self, u: f64) -> (Complex64, Complex64) {
        let site = |k: usize| self.sites[k] - self.sites[0];
        let rate = site(self.degree) / (self.range[1] - self.range[0]);
        let steps = (u - self.range[0]) * rate;
        let mut table = [(Complex64::ZERO, Complex64::ZERO); MAX_SPLINE_DEGREE + 1];
        table.iter_mut().zip(&self.points).for_each(|(entry, &point)| entry.0 = point);
        for level in 1..=self.degree {
            for k in 0..=self.degree - level {
                let ((left, left_slope), (right, right_slope)) = (table[k], table[k + 1]);
                let width = site(k + level) - site(k);
                let share = (steps - site(k)) / width;
                let slope = left_slope + (right_slope - left_slope) * share + (right - left) / width;
                table[k] = (left + (right - left) * share, slope);
            }
        }
        (table[0].0, table[0].1 * rate)
    }

    /// In convex combinations of the points themselves, so that a clamped end is its control point exactly.
    fn de_boor(&self, u: f64, relative: bool) -> (Complex64, Complex64) {
        let (degree, knots) = (self.degree, &self.knots);
        let first = knots[degree + 1..self.points.len()].partition_point(|&knot| knot <= u);
        let origin = if relative { self.points[first] } else { Complex64::ZERO };
        let mut table = [(Complex64::ZERO, 1.0); MAX_SPLINE_DEGREE + 1];
        for (entry, k) in table.iter_mut().zip(first..=first + degree) {
            *entry = (self.points[k] - origin, self.weights.get(k).copied().unwrap_or(1.0));
        }
        let mut derivative = Complex64::ZERO;
        for level in 1..=degree {
            for k in 0..=degree - level {
                let ((left, left_weight), (right, right_weight)) = (table[k], table[k + 1]);
                let (low, high) = (knots[first + k + level], knots[first + k + degree + 1]);
                let shares = [left_weight * ((high - u) / (high - low)), right_weight * ((u - low) / (high - low))];
                let weight = shares[0] + shares[1];
                table[k] = (left * (shares[0] / weight) + right * (shares[1] / weight), weight);
                if level == degree {
                    let rate = degree as f64 * left_weight * right_weight / (weight * weight * (high - low));
                    derivative = (right - left) * rate;
                }
            }
        }
        (table[0].0, derivative)
    }
}
