//! The sizes and distances of the first plan, for integrals with `digits` correct digits on a cell of radius 1.
//!
//! They were fitted to lower the mean work on random cells, though no committed program repeats that fit. They set
//! the speed alone: the estimate decides what is certified.

/// What the whole cell starts from.
pub(super) struct Orders {
    /// With those that the traces cost: higher degrees have larger derivatives.
    pub digits: f64,
    /// The highest exponent at a corner.
    pub corner: f64,
    /// Corners that are closer than about this form a cluster.
    pub cluster_radius: f64,
}

impl Orders {
    pub fn new(digits: f64, degree: usize, curved_degree: f64) -> Self {
        let extra = (degree - 1) as f64 + 0.35 * curved_degree;
        let corner = 0.33 * digits + 1.25 + 0.65 * extra;
        let cluster_radius = 2.5 * (-(10.0 - 1.1 * extra).max(0.0) / corner.max(4.8)).exp();
        Self { digits: digits + 0.13 * extra, corner, cluster_radius }
    }

    pub fn polynomial_degree(&self, log_side_ratio: f64, has_holes: bool) -> usize {
        // With holes, a row of poles surrounds the cell anyway.
        let rate = if has_holes { 0.75 } else { 1.0 + (0.3 * log_side_ratio).min(0.18) };
        (rate * self.digits) as usize + 1
    }
}

/// Finding room for a pole.
pub(super) mod pole {
    /// How often its step from the boundary shrinks, and by what factor.
    pub const ATTEMPTS: usize = 8;
    pub const SHRINK: f64 = 0.6;
    /// A clearance below this share of the step grazes the boundary.
    pub const GRAZING: f64 = 1e-9;
    /// The step is too long unless its end keeps the first share of the clearance at the second share of the way.
    pub const KEPT_CLEARANCE: f64 = 0.8;
    pub const PART_WAY: f64 = 0.7;
    /// Poles merge within this share of their clearance.
    pub const MERGING: f64 = 0.49;
}

/// A corner of `angle`, at the distance `gap` from the nearest other.
pub(super) mod corner {
    use std::f64::consts::PI;

    /// Plain powers are fitted at the scale of the gap, and grow out of hand beyond it; less so at a flat corner.
    pub fn is_clustered(angle: f64, gap: f64, cluster_radius: f64) -> bool {
        let sharpness = ((angle - PI).abs() / 0.4).min(1.0) * if angle > PI { 0.6 } else { 1.0 };
        gap < cluster_radius * sharpness
    }

    /// The order of the powers whose cut is a ray.
    pub fn ray_order(order: f64, angle: f64, gap: f64) -> f64 {
        if (angle - PI).abs() < 1e-3 { order } else { order.min(2.6 * order / (2.5 / gap).ln()) }
    }

    /// The order of those whose cut is a segment.
    pub fn segment_order(order: f64) -> f64 {
        0.8 * order
    }

    /// That at a corner of a hole. A flat one has a single power for each order, and so can afford more.
    pub fn hole_order(order: f64, angle: f64) -> f64 {
        order * if angle > 1.01 * PI { 0.9 } else { 1.15 }
    }

    /// The segment of such a corner ends at the hole point, if that is within this many gaps.
    pub const NEAR_HOLE_POINT: f64 = 1.6;

    pub fn segment_length(gap: f64, cluster_radius: f64) -> f64 {
        (1.3 * gap / cluster_radius).min(2.1)
    }

    /// Of the angle between the segment and the outward bisector.
    pub fn least_segment_cosine(angle: f64) -> f64 {
        (0.6 * (PI - 0.5 * angle)).cos()
    }

    /// Of the pole at the end of the segment.
    pub fn end_order(digits: f64) -> usize {
        (0.17 * digits) as usize + 1
    }

    /// A tenth of the clearance that the corner's own sides leave to that pole.
    pub fn least_end_clearance(length: f64, angle: f64) -> f64 {
        0.1 * length * (0.5 * angle).max(0.5 * PI).sin()
    }
}

/// Poles at geometrically growing distances from a corner.
pub(super) mod graded_poles {
    use std::f64::consts::{LN_10, TAU};

    pub fn are_needed(gap: f64, digits: f64) -> bool {
        gap < 0.056 * digits
    }

    /// The distance of the first, and that which the last stays within.
    pub fn range(gap: f64, digits: f64) -> [f64; 2] {
        [1.35 * gap, 0.076 * digits]
    }

    pub fn order(gap: f64, radius: f64, digits: f64) -> usize {
        let nearness = (1.5 * gap / radius).min(1.0) * (1.0 / gap).ln().clamp(0.0, 3.0);
        (0.2 * digits + 0.36 * nearness).max(1.0) as usize
    }

    /// The trapezoidal rule in ln r, with step h and the boundary an angle θ away, errs by exp(−2πθ/h). This aims at
    /// nearly five digits.
    pub fn ratio(half_opening: f64) -> f64 {
        (1.1 * TAU * half_opening / (5.0 * LN_10)).clamp(0.5, 2.0).exp()
    }
}

/// The one corner that a short edge of length `gap` looks like from afar. Its neighbours are at least `room` long.
pub(super) mod merged_corner {
    use std::f64::consts::PI;

    /// An edge spans the gap between two corners if it is at most this many times as long.
    pub const SPAN: f64 = 1.01;
    /// The largest gap over room.
    pub const SHORTNESS: f64 = 0.11;
    /// The least clearance of the branch point, over the gap.
    pub const CLEARANCE: f64 = 0.3;

    /// The order and the number of logarithms. The shorter the edge, the more its surroundings look like that corner.
    pub fn orders(gap: f64, room: f64, digits: f64) -> (f64, usize) {
        let order = digits * (0.13 + 0.034 * (room / gap).ln()).min(0.4);
        (order, 1 + ((0.55 * order) as usize).min(3))
    }

    /// The distance beyond which its functions suffice. What is left falls as the distance to the power −π/angle.
    pub fn far_field(gap: f64, angle: f64, digits: f64) -> f64 {
        1.1 * gap * (0.41 * digits * (angle / PI).max(0.5)).exp()
    }
}

/// Mirror images, at `distance` beyond their side.
pub(super) mod image {
    use std::f64::consts::PI;

    /// A source faces a side if it lies beside it, to this rounding, and its foot's normal is within this cosine of it.
    pub const BESIDE: f64 = 1e-9;
    pub const FACING_COSINE: f64 = 0.999;
    /// The cell's diameter: what is farther counts as at infinity.
    pub const FAR: f64 = 2.0;
    /// The least clearance over the distance: of the image, and of the end of its cut.
    pub const CLEARANCE: f64 = 0.5;
    pub const END_CLEARANCE: f64 = 0.25;
    /// The source is hidden if the cell ends within this share of the way to it.
    pub const VISIBLE_DEPTH: f64 = 0.7;

    pub fn corner_order(angle: f64, distance: f64, digits: f64) -> f64 {
        let (rate, reach) = if angle > PI { (0.067, 2.0) } else { (0.16, 1.3) };
        rate * digits * (reach / distance).ln().min(2.5)
    }
}

/// The poles for the field of the other loops, which is analytic up to the distance `reach`.
pub(super) mod reflection {
    use std::f64::consts::TAU;

    /// Of a pole in a row.
    pub const HIGHEST_ORDER: f64 = 5.0;
    /// Of the pole at a hole point, for each digit.
    const HIGHEST_CENTRE_ORDER: f64 = 2.2;
    /// Over the side's length. It ends the walk along a side that touches another.
    pub const LEAST_REACH: f64 = 1e-10;

    /// On one side. Their poles are more than any fit can take, so the plan ends there.
    pub const MAX_STATIONS: usize = 2048;

    /// From one station to the next. Both lengths are in the side's parameter.
    pub fn step(reach: f64) -> f64 {
        (0.3 * reach).min(0.25)
    }

    /// The depth of the row behind the outer loop, and its functions for each unit of length beside the polynomials.
    pub fn outer_row(reach: f64, degree: usize, digits: f64) -> [f64; 2] {
        [1.05 * reach, (1.6 * digits / reach - degree as f64) / TAU]
    }

    /// The order that a hole point would need alone, for a point of the hole at the distance `radius` from it.
    fn needed_order(reach: f64, radius: f64, digits: f64) -> f64 {
        digits / (reach / radius).ln_1p()
    }

    /// The order that it gets. The hole's own shape asks for more, the less round it is.
    pub fn centre_order(reach: f64, radius: f64, clearance: f64, digits: f64) -> usize {
        let own = digits * (0.7 + (radius / clearance).ln().min(1.0));
        needed_order(reach, radius, digits).max(own).min(HIGHEST_CENTRE_ORDER * digits).ceil() as usize
    }

    /// The row in a hole, which has what the hole point lacks. Its depth comes from inversion in the circle.
    pub fn inner_row(reach: f64, radius: f64, digits: f64) -> [f64; 2] {
        let lacking = needed_order(reach, radius, digits) - HIGHEST_CENTRE_ORDER * digits;
        [reach * radius / (reach + radius), 1.3 * lacking / (TAU * radius)]
    }
}

/// The pole outside the middle of a side.
pub(super) mod side {
    /// Over the side's length.
    pub const DISTANCE: f64 = 0.55;

    /// For traces that span this many dimensions on an edge, of which the side is the part `share`.
    pub fn order_for_traces(dimension: usize, degree: usize, share: f64, digits: f64) -> f64 {
        let oscillations = dimension.min(3 * degree + 1) as f64 * share;
        0.23 * digits * (oscillations - 3.9).max(0.0)
    }

    /// For a general curve; `bend` sums |z″|/length over its ends.
    pub fn order_for_curve(bend: f64, digits: f64) -> f64 {
        0.27 * digits * bend.powf(0.3).min(1.3)
    }
}

/// The poles of a concave arc that is `share` of a circle, and `excess` of the way from a half to a whole one.
pub(super) mod concave_arc {
    /// A flatter arc has none.
    pub const LEAST_SWEEP: f64 = 1.0;
    /// The pole in its mouth is this many times as far from the centre as the chord is.
    pub const MOUTH_DISTANCE: f64 = 1.34;
    /// The least clearance of that pole, over the chord.
    pub const MOUTH_CLEARANCE: f64 = 0.3;

    pub fn centre_order(share: f64, excess: f64, digits: f64) -> usize {
        (digits * (0.25 * share + 0.4 * excess)).ceil() as usize
    }

    pub fn mouth_order(excess: f64, digits: f64) -> usize {
        (0.8 * digits * excess) as usize
    }
}
