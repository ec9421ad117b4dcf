//! Parts of sides, each with a bound on how far it strays from its chord.

use num_complex::Complex64;

use super::{Anchored, Param, plane::magnitude};

#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub side: usize,
    pub params: [Param; 2],
    pub ends: [Anchored; 2],
    /// The junction at each end. A corner that touches nothing is the junction of its own number.
    pub junctions: [Option<usize>; 2],
    pub chord: Complex64,
    /// No point is farther than this from the chord.
    pub width: f64,
    /// Seen from either end, no point is at a greater angle than this from the chord.
    pub cone: f64,
}

impl Stretch {
    /// Whether the stretch is its chord, to rounding.
    pub fn is_flat(&self) -> bool {
        self.width <= f64::EPSILON * (magnitude(self.chord) + magnitude(self.ends[0].offset))
    }

    pub fn is_whole_side(&self) -> bool {
        self.params == [Param::START, Param::END]
    }

    /// Whether end 0 or 1 is a corner of the domain.
    pub fn ends_at_corner(&self, end: usize) -> bool {
        self.params[end].distance == 0.0
    }

    /// The chord, seen from end 0 or 1.
    pub fn chord_from(&self, end: usize) -> Complex64 {
        if end == 0 { self.chord } else { -self.chord }
    }
}
