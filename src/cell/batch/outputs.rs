//! The caller's arrays: their checks, and the share of each cell.

use std::mem;

use crate::runtime::error::{ErrorKind, Result, fail};

pub(super) fn require_room(name: &str, out: &[f64], entries: usize) -> Result<()> {
    if out.len() < entries {
        fail!(ArrayTooSmall, "{name} has room for {} numbers; the mesh needs {entries}", out.len());
    }
    Ok(())
}

/// Marks `count` cells as not reached. It writes, so it comes after every other check.
pub(super) fn start_statuses<S>(
    status: &mut [S],
    count: usize,
    status_of: fn(Option<ErrorKind>) -> S,
) -> Result<&mut [S]> {
    if status.len() < count {
        fail!(ArrayTooSmall, "status has room for {} cells; the mesh has {count}", status.len());
    }
    status[..count].fill_with(|| status_of(Some(ErrorKind::Cancelled)));
    Ok(&mut status[..count])
}

/// Takes the first `count` numbers off an output.
pub(super) fn split_off<'a>(out: &mut Option<&'a mut [f64]>, count: usize) -> Option<&'a mut [f64]> {
    let rest = out.as_mut()?;
    let first;
    (first, *rest) = mem::take(rest).split_at_mut(count);
    Some(first)
}
