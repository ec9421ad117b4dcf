//! The refusals of two sides that meet as they must not.

use num_complex::Complex64;

use super::Domain;
use crate::runtime::error::{Result, fail};

#[derive(Clone, Copy)]
pub(super) enum Fault {
    Crossing,
    /// They run together, and the cell would lie between them.
    NoWidth,
    /// They meet across the cell, and one has no vertex there.
    Jump,
    /// They meet across the cell, and its boundary cannot be one loop there.
    FallsApart,
    /// They form a cusp, and have the same curvature.
    FlatCusp,
}

impl Domain {
    pub(super) fn refuse<T>(&self, fault: Fault, sides: [usize; 2], place: Complex64) -> Result<T> {
        let [a, b] = sides.map(|side| self.sides[side].edge);
        let edges = if a == b { format!("edge {a}") } else { format!("edges {} and {}", a.min(b), a.max(b)) };
        let Complex64 { re: x, im: y } = self.placement.global(place);
        let place = format!("at ({x:.6e}, {y:.6e}), on {edges}");
        let [first, second] = sides.map(|side| self.loops.partition_point(|sides| sides.end <= side));
        let hole = (first != second).then(|| {
            let other = if first.min(second) == 0 { "the outer loop" } else { "another hole" };
            (first.max(second) - 1, other)
        });
        const JUMP: &str = "where a function would jump, so the matrices are infinite";
        match (fault, hole) {
            (Fault::Crossing, None) => {
                fail!(CrossingEdges, "the boundary crosses itself {place}; check the order of the points")
            }
            (Fault::Crossing, Some((hole, other))) => {
                fail!(MisplacedHole, "hole {hole} crosses {other}, or lies beyond it, {place}; move it clear")
            }
            (Fault::NoWidth, None) => {
                fail!(Cusp, "the cell has no width {place}, so the matrices are infinite; cut off that spike")
            }
            (Fault::NoWidth, Some((hole, other))) => {
                fail!(MisplacedHole, "hole {hole} runs along {other} {place}; join the two into one loop")
            }
            (Fault::Jump, None) => {
                fail!(
                    CrossingEdges,
                    "the boundary touches itself across the cell {place}, {JUMP}; split the cell there"
                )
            }
            (Fault::Jump, Some((hole, other))) => fail!(
                MisplacedHole,
                "hole {hole} touches {other} {place}, {JUMP}; let two edges of each loop meet at that point"
            ),
            (Fault::FallsApart, None) => {
                fail!(RepeatedVertex, "the cell falls apart {place}, {JUMP}; split the cell there")
            }
            (Fault::FallsApart, Some((hole, other))) => {
                fail!(MisplacedHole, "the cell falls apart where hole {hole} touches {other} {place}; split it there")
            }
            (Fault::FlatCusp, _) => fail!(
                Cusp,
                "the cusp {place} lies between equal curvatures, so the matrices are infinite; cut off its tip"
            ),
        }
    }
}
