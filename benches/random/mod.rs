//! Seeded random cells of every kind, with their degrees and tolerances.

// Each program uses its own part.
#![allow(dead_code)]

pub mod dice;
pub mod families;
pub mod kinds;
pub mod queries;
pub mod sketch;
mod text;
pub mod verdict;

use curvquad::{Cell, Fallback};
use dice::Dice;
use kinds::{Draw, KINDS};
use num_complex::Complex64;
use sketch::Sketch;

use crate::shapes::handle;

#[derive(Debug, PartialEq)]
pub struct Case {
    pub kind: String,
    pub sketch: Sketch,
    pub degree: usize,
    pub tolerance: f64,
}

/// Any hundred seeds in a row hold the kinds in their shares.
pub fn kind_of(seed: u64) -> (&'static str, Draw) {
    let mut slots = KINDS.into_iter().flat_map(|(name, share, draw)| std::iter::repeat_n((name, draw), share));
    slots.nth((37 * (seed % 100) % 100) as usize).expect("the shares add up to 100")
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let ((kind, draw), mut dice, mut cell) = (kind_of(seed), Dice::new(seed), Cell::new());
        let sketch = loop {
            let sketch = draw(&mut dice);
            let factor = dice.direction() * if dice.chance(0.3) { dice.scale(1e-12, 1e12) } else { 1.0 };
            let shift = if dice.chance(0.15) { dice.direction() * dice.scale(1.0, 2e9) } else { Complex64::ZERO };
            let sketch = sketch.moved(factor, shift);
            if sketch.load(&mut cell).is_ok() {
                break sketch;
            }
        };
        let highest = match sketch.0[0].len() {
            ..=30 => 4,
            31..=60 => 2,
            _ => 1,
        };
        let degree = [1, 1, 1, 1, 2, 2, 3, 4][dice.count(0, 7)].min(highest);
        let tolerance = if dice.chance(0.5) { 1e-10 } else { dice.scale(1e-10, 1e-3) };
        Self { kind: kind.to_owned(), sketch, degree, tolerance }
    }

    /// The tolerance and the point accuracy are the case's own, divided by `tightening`.
    pub fn cell(&self, tightening: f64, fallback: Fallback) -> Cell {
        let mut cell = handle(self.degree, self.tolerance / tightening);
        cell.set_point_accuracy(queries::point_accuracy(self.tolerance) / tightening).unwrap();
        cell.set_fallback(fallback);
        self.sketch.load(&mut cell).unwrap();
        cell
    }
}
