//! Points that keep their digits near a corner.

use num_complex::Complex64;

/// A point stored as a corner plus an offset, so that nearby points differ by accurate amounts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Anchored {
    pub corner: usize,
    pub offset: Complex64,
}

impl Anchored {
    pub fn corner(corner: usize) -> Self {
        Self { corner, offset: Complex64::ZERO }
    }

    pub fn shifted(self, by: Complex64) -> Self {
        Self { offset: self.offset + by, ..self }
    }
}
