//! Whole meshes: a strip of squares with a few flaws, and tasks that play calls of their own.

use std::ptr;

use crate::{
    abi::*,
    callbacks::{PROGRESS, Script, or_null},
    caller::{Caller, call},
    geometry, queries,
};

/// More than one block of the scheduler, so that threads start.
const MANY_CELLS: usize = 40;

fn strip(s: &mut Caller, base: i32) {
    let cells = if s.rarely(16) { MANY_CELLS } else { s.below(4) };
    let mut xy: Vec<_> = (0..=cells).flat_map(|k| [k as f64, 0.0, k as f64, 1.0]).collect();
    let corners = |k: i32| [0, 2, 3, 1].map(|corner| base.wrapping_add(2 * k + corner));
    let mut indices: Vec<_> = (0..cells as i32).flat_map(corners).collect();
    let mut starts: Vec<_> = (0..=cells as i32).map(|k| base.wrapping_add(4 * k)).collect();
    let mut sweeps = vec![0.0; indices.len()];
    for _ in 0..s.below(3).min(cells) {
        let place = s.below(indices.len());
        match s.below(5) {
            0 => xy[place] += s.real(-0.4, 0.4),
            1 => sweeps[place] = s.real(-1.0, 1.0),
            2 => indices[place] = s.integer(CQ_HOLE..=7),
            3 => indices[place] = indices[place / 4 * 4 + s.below(4)],
            _ => starts[place / 4] = s.integer(0..=12),
        }
    }
    let (nvertices, ncells, nindices) = (s.declared(xy.len() / 2), s.declared(cells), s.declared(indices.len()));
    let (xy, starts, indices, sweeps) = (s.input(xy), s.input(starts), s.input(indices), s.input(sweeps));
    match s.below(5) {
        0 => {
            let (ndofs, offsets) = (s.integers(ncells), s.integers(ncells + 1));
            call!(s, cq_batch_offsets(base, ncells, starts, nindices, indices, sweeps, ndofs, offsets));
        }
        1 => {
            call!(s, cq_set_mesh_cell(base, nvertices, xy, ncells, starts, nindices, indices, sweeps, s.integer(0..=3)))
        }
        2 => {
            let (size, script, progress) = (s.declared(4000 * cells), Script::new(s), or_null(s, PROGRESS));
            let (materials, material) =
                (s.one_of(&[1, cells]), [3.0, s.real(0.0, 2.0), 0.0, 3.0, s.real(-1.0, 1.0), 1.0]);
            let (nmaterials, d) = (s.declared(materials), s.input(material.repeat(materials)));
            let (a, status, context) = (s.reals(size), s.integers(ncells), script.context());
            call!(
                s,
                cq_batch_elasticity(
                    base, nvertices, xy, ncells, starts, nindices, indices, sweeps, nmaterials, d, a, size, status,
                    progress, context
                )
            );
        }
        _ => {
            let (size, script, progress) = (s.declared(1000 * cells), Script::new(s), or_null(s, PROGRESS));
            let (a, m, status, context) = (s.reals(size), s.reals(size), s.integers(ncells), script.context());
            call!(
                s,
                cq_batch_matrices(
                    base, nvertices, xy, ncells, starts, nindices, indices, sweeps, a, m, size, status, progress,
                    context
                )
            );
        }
    }
}

/// The context is the rest of the input. Only the first tasks work, to keep the batch short.
unsafe extern "C" fn task(context: *mut (), k: i32, cell: *mut ()) -> i32 {
    if k > 2 {
        return 0;
    }
    let s = &mut Caller::new(cell, unsafe { *context.cast::<&[u8]>() });
    geometry::describe(s);
    queries::matrices(s);
    i32::from(s.rarely(8))
}

pub fn step(s: &mut Caller) {
    let base = s.integer(0..=1);
    if s.rarely(4) {
        let (ncells, mut bytes) = (s.declared(MANY_CELLS), s.bytes);
        let task: cq_task = or_null(s, Some(task));
        call!(s, cq_batch_each(base, ncells, task, None, ptr::from_mut(&mut bytes).cast()));
    } else {
        strip(s, base);
    }
}
