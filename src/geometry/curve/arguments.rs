//! The checks on the points, weights, knots and parameters that describe a curve.

use num_complex::Complex64;

use crate::{
    geometry::limits::{GAP_ROUNDING, checked_point},
    runtime::error::{Result, fail, require_finite},
};

/// The largest ratio of two weights. Chosen.
const MAX_WEIGHT_RATIO: f64 = 1e12;
/// The largest ratio of the extent of the knots to the range. Chosen well short of overflow.
const MAX_KNOT_RATIO: f64 = 1e100;
/// The least step between the parameters of two nodes, relative to their range. Chosen well short of overflow.
const MIN_NODE_STEP: f64 = 1e-4;

pub(super) fn checked_points(points: &[[f64; 2]], most: usize) -> Result<Vec<Complex64>> {
    if points.len() < 2 {
        fail!(InvalidArgument, "the curve has {} points; it needs at least 2", points.len());
    }
    if points.len() > most {
        fail!(LimitExceeded, "the curve has {} points; the limit is {most}, so split it", points.len());
    }
    require_finite("xy", points.as_flattened())?;
    points.iter().map(|&point| checked_point("a point of the curve", point)).collect()
}

pub(super) fn checked_weights(weights: &[f64], count: usize) -> Result<Vec<f64>> {
    if weights.len() != count {
        fail!(InvalidArgument, "there are {} weights for {count} points; pass one for each", weights.len());
    }
    require_finite("weights", weights)?;
    if let Some(index) = weights.iter().position(|&weight| weight <= 0.0) {
        fail!(InvalidArgument, "weights[{index}] is {}; weights must be positive", weights[index]);
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if weights.iter().any(|weight| weight / largest < 1.0 / MAX_WEIGHT_RATIO) {
        fail!(LimitExceeded, "the weights differ by more than a factor of {MAX_WEIGHT_RATIO:e}; split the curve");
    }
    let rational = weights.iter().any(|&weight| weight != largest);
    Ok(if rational { weights.iter().map(|weight| weight / largest).collect() } else { Vec::new() })
}

/// The whole knot vector. Its first and last knot have no effect on the curve, and Rhino leaves them out.
pub(super) fn checked_knots(knots: &[f64], degree: usize, count: usize) -> Result<Vec<f64>> {
    let (given, needed) = (knots.len(), count + degree + 1);
    if given != needed && given != needed - 2 {
        fail!(
            InvalidArgument,
            "there are {given} knots; {count} points of degree {degree} need {needed}, or {} without the outer two",
            needed - 2
        );
    }
    require_finite("knots", knots)?;
    if let Some(index) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
        fail!(InvalidArgument, "knots[{}] is below the knot before it; knots must not decrease", index + 1);
    }
    Ok(if given == needed { knots.to_vec() } else { [&knots[..1], knots, &knots[given - 1..]].concat() })
}

pub(super) fn check_range(knots: &[f64], degree: usize, count: usize, range: [f64; 2]) -> Result<()> {
    require_finite("the range", &range)?;
    let (low, high) = (range[0].min(range[1]), range[0].max(range[1]));
    let (first, last) = (knots[degree], knots[count]);
    let slack = GAP_ROUNDING * first.abs().max(last.abs());
    if low.max(first) >= high.min(last) || low < first - slack || high > last + slack {
        fail!(InvalidArgument, "the range is {range:?}; its ends must differ, and lie in [{first}, {last}]");
    }
    if (knots[count + degree] - knots[0]) / (high - low) > MAX_KNOT_RATIO || !(high - low).is_finite() {
        fail!(LimitExceeded, "the range {range:?} is out of scale with the knots; rescale them");
    }
    if let Some(run) = knots.windows(degree + 1).find(|run| run[0] == run[degree] && low < run[0] && run[0] < high) {
        fail!(InvalidArgument, "the knot {} comes more than {degree} times, which breaks the curve; split it", run[0]);
    }
    Ok(())
}

/// The parameters of `count` nodes, scaled to rise by one.
pub(super) fn checked_sites(t: &[f64], count: usize) -> Result<Vec<f64>> {
    if t.len() != count {
        fail!(InvalidArgument, "there are {} parameters for {count} nodes; pass one for each", t.len());
    }
    require_finite("t", t)?;
    let sites: Vec<_> = t.iter().map(|site| site / (t[count - 1] - t[0])).collect();
    let is_step = |pair: &[f64]| pair[1] - pair[0] >= MIN_NODE_STEP;
    if let Some(index) = sites.windows(2).position(|pair| !is_step(pair)) {
        fail!(
            InvalidArgument,
            "t goes from {} to {} after node {index}; give the nodes in order along the edge, with parameters \
             that rise or fall by at least {MIN_NODE_STEP:e} of their range",
            t[index],
            t[index + 1]
        );
    }
    Ok(sites)
}
