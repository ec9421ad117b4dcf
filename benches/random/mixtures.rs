//! Cells with the difficulties of several kinds at once.

use num_complex::Complex64;

use super::{
    dice::Dice,
    kinds::HARD_KINDS,
    sketch::{Curve, Loop, Sketch},
};

/// A cell of another hard kind, in which some edges are bent and some vertices are split by a tiny edge.
pub fn mixture(dice: &mut Dice) -> Sketch {
    let others: Vec<_> = HARD_KINDS.iter().filter(|kind| !["mixtures", "many edges"].contains(&kind.0)).collect();
    let Sketch(mut loops) = others[dice.count(0, others.len() - 1)].2(dice);
    for _ in 0..dice.count(1, 3) {
        let which = dice.count(0, loops.len() - 1);
        let edges = &mut loops[which];
        if edges.len() > 2 {
            let first = dice.count(0, edges.len() - 1);
            edges.rotate_left(first);
            change_first_edge(dice, edges);
        }
    }
    Sketch(loops)
}

fn change_first_edge(dice: &mut Dice, edges: &mut Loop) {
    if edges[0].1 == Curve::Arc(0.0) && dice.chance(0.7) {
        edges[0].1 =
            Curve::Arc(dice.sign() * if dice.chance(0.7) { dice.between(0.0, 1.5) } else { dice.scale(1e-6, 0.1) });
    }
    if dice.chance(0.6) {
        let at = dice.count(0, 1);
        let [before, here, after] = [edges.len() - 1, 0, 1].map(|step| edges[(at + step) % edges.len()].0);
        let size = (here - before).norm().min((after - here).norm()) * dice.scale(1e-11, 0.1);
        let along = Complex64::cis((here - before).arg()) + Complex64::cis((after - here).arg());
        edges.insert(at, (here - Complex64::from_polar(size, along.arg() + dice.between(-1.0, 1.0)), Curve::Arc(0.0)));
    }
}
