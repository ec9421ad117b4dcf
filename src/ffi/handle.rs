//! The life of a handle, and its last message.

use std::{
    cell::RefCell,
    ffi::{CString, c_char},
    ptr,
};

use super::status::*;
use crate::{
    cell::Cell,
    numerics::linalg::prepare_thread,
    runtime::{
        error::{Error, ErrorKind, Result},
        guard,
    },
};

/// One element at a time: its edges, its settings, and the memory that its computations reuse.
/// Keep one handle for each thread and refill it. Handles share nothing that needs locking.
#[derive(Default)]
pub struct cq_cell {
    /// Borrowed for the length of a call, so that a callback cannot enter it a second time.
    cell: RefCell<Cell>,
    message: RefCell<CString>,
}

impl cq_cell {
    /// Readies a handle that is lent again, so that it cannot quote an earlier borrower.
    pub(super) fn forget_message(&mut self) {
        let message = self.message.get_mut();
        if !message.is_empty() {
            *message = CString::default();
        }
    }
}

/// Runs `work` on the cell behind `handle`, inside the guard, and records the message of a failure.
pub(super) unsafe fn with_cell(handle: *mut cq_cell, work: impl FnOnce(&mut Cell) -> Result<()>) -> cq_status {
    // SAFETY: the contract of this module.
    let Some(handle) = (unsafe { handle.as_ref() }) else {
        return CQ_NULL_POINTER;
    };
    let outcome = match handle.cell.try_borrow_mut() {
        Ok(mut cell) => guard(|| prepare_thread().and_then(|()| work(&mut cell))).inspect_err(|error| {
            if error.kind() == ErrorKind::Internal {
                cell.recover();
            }
        }),
        Err(_) => {
            Err(Error::new(ErrorKind::InvalidArgument, "a callback used the handle that called it; use another".into()))
        }
    };
    outcome.map_or_else(
        |error| {
            handle.message.replace(CString::new(error.to_string()).unwrap_or_default());
            status_of(error.kind())
        },
        |()| CQ_OK,
    )
}

/// Makes an empty cell of degree 1 with tolerance 1e-10. Returns null on failure.
#[unsafe(no_mangle)]
pub extern "C" fn cq_cell_new() -> *mut cq_cell {
    guard(|| Ok(Box::into_raw(Box::default()))).unwrap_or(ptr::null_mut())
}

/// Frees a handle. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_cell_free(cell: *mut cq_cell) {
    // SAFETY: the contract of this module. A handle that is inside a call stays alive.
    if unsafe { cell.as_ref() }.is_some_and(|handle| handle.cell.try_borrow_mut().is_ok()) {
        drop(unsafe { Box::from_raw(cell) });
    }
}

/// Drops the edges, the frame, the edge directions, the permutation and the added functions; keeps the settings, the
/// cache and the memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_cell_clear(cell: *mut cq_cell) -> cq_status {
    let clear = |cell: &mut Cell| {
        cell.clear();
        Ok(())
    };
    unsafe { with_cell(cell, clear) }
}

/// The message of the last call that did not return `CQ_OK`, or an empty string. Never null.
/// The handle owns it, until its next such call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cq_last_error(cell: *const cq_cell) -> *const c_char {
    // SAFETY: the contract of this module.
    unsafe { cell.as_ref() }.map_or(c"the cell handle is null".as_ptr(), |handle| handle.message.borrow().as_ptr())
}
