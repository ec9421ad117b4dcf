//! Which analytic functions to use.

mod corners;
mod first;
mod holes;
mod images;
mod sides;
mod terms;
mod tuning;

pub(super) use first::{curved_degree, log_side_ratio};
pub(super) use terms::{Branch, CornerSeries, Cut, Plan, Pole};
