//! faer reserves packing space for a thread at its first sizeable product, and aborts if it cannot.

use std::cell::Cell;

use super::{Matrix, add_product};
use crate::runtime::{error::Result, memory, setup};

/// What faer reserves for a thread, when it is built without `rayon`.
const PACKING_SPACE: usize = 4 << 20;
/// A product of this order is too large for faer's kernels that do not pack.
const PACKED_ORDER: usize = 24;

thread_local! {
    static PREPARED: Cell<bool> = const { Cell::new(false) };
}

/// Makes the thread's first product now, right after checking for the space. It must come before any other.
#[inline]
pub(crate) fn prepare_thread() -> Result<()> {
    // Threads tend to start together, and must not all count on the same free memory.
    if PREPARED.get() { Ok(()) } else { setup::exclusively(reserve_packing_space) }
}

fn reserve_packing_space() -> Result<()> {
    memory::probe("each calling thread", PACKING_SPACE)?;
    let [factor, mut product] = [(); 2].map(|()| Matrix::zeros(PACKED_ORDER, PACKED_ORDER));
    add_product(product.view_mut(), 1.0, factor.view(), factor.view());
    PREPARED.set(true);
    Ok(())
}
