//! Seeded random cells of every kind, with their settings and their queries.

// Each program uses its own part.
#![allow(dead_code)]

mod bounds;
pub mod dice;
pub mod families;
mod identities;
pub mod kinds;
mod meshers;
mod mixtures;
mod polynomial;
pub mod queries;
pub mod sketch;
mod text;
pub mod verdict;

use curvquad::{Cell, EdgeDofs, Fallback, InteriorDofs};
use dice::Dice;
use kinds::{Kind, MESHER_KINDS, kinds};
use num_complex::Complex64;
use queries::{QUERIES, Query};
use sketch::Sketch;

use crate::shapes::handle;

/// Seeds below this are for tuning and for the tests. The others are for the counts that the manual reports.
pub const FIRST_REPORTING_SEED: u64 = 1_000_000_000;
/// A prime that does not divide the sum of the shares, so that neighbouring seeds have different kinds.
const STRIDE: u64 = 37;
/// Each degree from 1 with its share of the cells. The references of high degrees take most of the time.
const DEGREE_SHARES: [usize; 8] = [16, 9, 5, 2, 1, 1, 1, 1];
const OTHER_TOLERANCES: [f64; 8] = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-11, 1e-12];

#[derive(Debug, PartialEq)]
pub struct Case {
    pub kind: String,
    pub sketch: Sketch,
    pub degree: usize,
    pub tolerance: f64,
    /// In the order in which they are asked, since they share their work.
    pub queries: Vec<Query>,
    /// Whether the unknowns inside the edges and the cell are moments.
    pub has_moments: bool,
    /// Whether the cache is on, and has met the same shape in another place.
    pub is_copy: bool,
}

/// As many seeds in a row as the shares add up to hold the kinds in those shares.
pub fn kind_of(seed: u64) -> Kind {
    let slots: Vec<_> = kinds().flat_map(|kind| std::iter::repeat_n(kind, kind.1)).collect();
    slots[(STRIDE * (seed % slots.len() as u64)) as usize % slots.len()]
}

fn choose_degree(dice: &mut Dice, edges: usize) -> usize {
    let highest = match edges {
        ..=12 => 8,
        13..=30 => 4,
        31..=60 => 2,
        _ => 1,
    };
    let slots: Vec<_> = (1..=highest).flat_map(|degree| vec![degree; DEGREE_SHARES[degree - 1]]).collect();
    slots[dice.count(0, slots.len() - 1)]
}

/// The matrices and a few others: fewer where their references take long.
fn choose_queries(dice: &mut Dice, edges: usize, degree: usize) -> Vec<Query> {
    let mut others =
        if edges <= 60 { QUERIES[1..Query::Sums as usize].to_vec() } else { vec![Query::Load, Query::Points] };
    let count = match edges * degree {
        ..=12 => 3,
        13..=24 => 2,
        _ => 1,
    };
    let mut queries: Vec<_> = (0..count).map(|_| others.swap_remove(dice.count(0, others.len() - 1))).collect();
    queries.insert(dice.count(0, count), Query::Matrices);
    queries
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let ((kind, _, draw), mut dice, mut cell) = (kind_of(seed), Dice::new(seed), Cell::new());
        let is_always_valid = MESHER_KINDS.iter().any(|other| other.0 == kind);
        let farthest = if is_always_valid { 1e4 } else { 2e9 };
        let sketch = loop {
            let sketch = draw(&mut dice);
            let factor = dice.direction() * if dice.chance(0.3) { dice.scale(1e-12, 1e12) } else { 1.0 };
            let shift = if dice.chance(0.15) { dice.direction() * dice.scale(1.0, farthest) } else { Complex64::ZERO };
            let sketch = sketch.moved(factor, shift);
            if is_always_valid || sketch.load(&mut cell).is_ok() {
                break sketch;
            }
        };
        // A closed edge costs about as much as four lines.
        let edges = sketch.0.iter().map(|edges| edges.len().max(4)).sum();
        let degree = choose_degree(&mut dice, edges);
        let mut case = Self {
            kind: kind.to_owned(),
            sketch,
            degree,
            tolerance: if dice.chance(0.5) { 1e-10 } else { OTHER_TOLERANCES[dice.count(0, 7)] },
            queries: choose_queries(&mut dice, edges, degree),
            has_moments: dice.chance(0.1),
            is_copy: dice.chance(0.15),
        };
        if edges <= 60 && dice.chance(0.3) {
            case.queries.insert(dice.count(0, case.queries.len()), Query::Sums);
        }
        case
    }

    /// With the settings of the case, but no edges.
    pub fn handle(&self, tolerance: f64, fallback: Fallback) -> Cell {
        let mut cell = handle(self.degree, tolerance);
        // Point values follow the tolerance in proportion, so that a reference is as much tighter in them.
        cell.set_point_accuracy(bounds::point_accuracy(self.tolerance) * (tolerance / self.tolerance).min(1.0))
            .unwrap();
        cell.set_fallback(fallback);
        cell.set_repair(self.sketch.repair()).unwrap();
        if self.has_moments {
            cell.set_edge_dofs(EdgeDofs::Moments);
            cell.set_interior_dofs(InteriorDofs::Moments);
        }
        cell
    }

    /// The shape that a copy's cache has met, for a cell of this radius. Rounding makes it a near miss.
    fn original(&self, radius: f64) -> Sketch {
        let mut dice = Dice::new(radius.to_bits());
        let factor = dice.direction() * dice.between(0.5, 1.0);
        self.sketch.clone().moved(factor, radius * dice.scale(0.1, 1e3) * dice.direction())
    }
}
