//! Seeded random cells of every kind, each checked against the fallback at a tighter tolerance.

// Each program uses its own part.
#![allow(dead_code)]

pub mod kinds;
pub mod sketch;
mod text;

use curvquad::{Cell, Fallback, Method};
use kinds::{Dice, KINDS};
use num_complex::Complex64;
use rand::SeedableRng;
use rand_pcg::Pcg64;
use sketch::Sketch;

use crate::shapes::{distance, handle, matrices};

#[derive(Debug, PartialEq)]
pub struct Case {
    pub kind: String,
    pub sketch: Sketch,
    pub degree: usize,
    pub tolerance: f64,
}

#[derive(Debug)]
pub struct Outcome {
    pub method: Method,
    pub is_certified: bool,
    /// The distance from the reference, and the reference's own estimate; both in units of the tolerance.
    pub error: f64,
    pub doubt: f64,
}

impl Case {
    /// Any hundred seeds in a row hold the kinds in their shares.
    pub fn new(seed: u64) -> Self {
        let mut slots = (0..KINDS.len()).flat_map(|kind| std::iter::repeat_n(kind, KINDS[kind].1));
        let kind = slots.nth((37 * seed % 100) as usize).expect("the shares add up to 100");
        let (mut dice, mut cell) = (Dice(Pcg64::seed_from_u64(seed)), Cell::new());
        let sketch = loop {
            let sketch = KINDS[kind].2(&mut dice);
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
        Self { kind: KINDS[kind].0.to_owned(), sketch, degree, tolerance }
    }

    pub fn cell(&self, tolerance: f64, fallback: Fallback) -> Cell {
        let mut cell = handle(self.degree, tolerance);
        cell.set_fallback(fallback);
        self.sketch.load(&mut cell).unwrap();
        cell
    }

    pub fn run(&self) -> Outcome {
        let mut cell = self.cell(self.tolerance, Fallback::Automatic);
        let mut reference = self.cell(self.tolerance / 10.0, Fallback::Always);
        Outcome {
            error: distance(&matrices(&mut cell), &matrices(&mut reference)) / self.tolerance,
            doubt: reference.error_estimate().unwrap() / self.tolerance,
            method: cell.method().unwrap(),
            is_certified: cell.stiffness().unwrap().is_certified(),
        }
    }
}

impl Outcome {
    pub fn is_wrong(&self) -> bool {
        self.is_certified && self.error > 1.0
    }
}
