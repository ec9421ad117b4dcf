//! One handle, the arrays lent to its current call, and the promises that each call must keep.

use std::{any::Any, ffi::CStr, fmt::Debug, ptr, sync::LazyLock};

use crate::{abi::*, geometry::Placement};

pub static TRACE: LazyLock<bool> = LazyLock::new(|| std::env::var_os("CURVQUAD_FUZZ_TRACE").is_some());

macro_rules! trace {
    ($($format:tt)*) => {
        if *$crate::caller::TRACE {
            eprintln!($($format)*);
        }
    };
}
pub(crate) use trace;

/// Calls a C function on the caller's handle, and checks what it did.
macro_rules! call {
    ($s:ident, $function:ident($($argument:expr),*)) => {{
        let line = &mut String::new();
        let status = unsafe { $function($s.handle(), $($crate::caller::noted(line, $argument)),*) };
        $crate::caller::trace!("{}(cell{line}) = {status}", stringify!($function));
        $s.judge(stringify!($function), status);
    }};
}
pub(crate) use call;

pub fn noted<T: Debug>(line: &mut String, argument: T) -> T {
    if *TRACE {
        *line += &format!(", {argument:?}");
    }
    argument
}

/// Fills outputs. As a double it is finite, and as two integers it is no index or status.
const UNWRITTEN: u64 = 0x5A5A_5A5A_5A5A_5A5A;
const GUARD_WORDS: usize = 16;

struct Output {
    /// The caller's array, then a guard.
    words: Vec<u64>,
    holds_reals: bool,
}

pub struct Caller<'a> {
    pub bytes: &'a [u8],
    pub placement: Placement,
    cell: *mut (),
    inputs: Vec<Box<dyn Any>>,
    outputs: Vec<Output>,
}

impl<'a> Caller<'a> {
    pub fn new(cell: *mut (), bytes: &'a [u8]) -> Self {
        Self { bytes, placement: Placement::default(), cell, inputs: Vec::new(), outputs: Vec::new() }
    }

    pub fn cell(&self) -> *mut () {
        self.cell
    }

    pub fn handle(&mut self) -> *mut () {
        if self.rarely(256) { ptr::null_mut() } else { self.cell }
    }

    /// The number of unknowns, or a guess if the cell is not valid.
    pub fn dofs(&mut self) -> usize {
        let mut n = 4;
        let status = unsafe { cq_num_dofs(self.cell, &mut n) };
        self.require_no_defect("cq_num_dofs", status);
        n as usize
    }

    /// An array that lives until the end of the next call, or sometimes null.
    pub fn lend<T: 'static>(&mut self, values: Vec<T>) -> *const T {
        let pointer = values.as_ptr();
        self.inputs.push(Box::new(values));
        if self.rarely(128) { ptr::null() } else { pointer }
    }

    pub fn input<T: Debug + 'static>(&mut self, values: Vec<T>) -> *const T {
        trace!("  array {values:?}");
        self.lend(values)
    }

    fn output<T>(&mut self, len: i32, holds_reals: bool) -> *mut T {
        let words = (len.max(0) as usize * size_of::<T>()).div_ceil(size_of::<u64>());
        let mut words = vec![UNWRITTEN; words + GUARD_WORDS];
        let pointer = words.as_mut_ptr().cast();
        self.outputs.push(Output { words, holds_reals });
        if self.rarely(32) { ptr::null_mut() } else { pointer }
    }

    pub fn reals(&mut self, len: i32) -> *mut f64 {
        self.output(len, true)
    }

    pub fn pairs(&mut self, len: i32) -> *mut f64 {
        self.reals(2 * len.max(0))
    }

    pub fn integers(&mut self, len: i32) -> *mut i32 {
        self.output(len, false)
    }

    /// The arguments a, lda and ncols.
    pub fn matrix(&mut self, rows: usize, cols: usize) -> (*mut f64, i32, i32) {
        let padding = self.below(2);
        let (lda, ncols) = (self.declared(rows + padding), self.declared(cols));
        (self.reals(lda.max(0) * ncols.max(0)), lda, ncols)
    }

    fn require_no_defect(&self, function: &str, status: i32) {
        let message = unsafe { CStr::from_ptr(cq_last_error(self.cell)) }.to_string_lossy();
        if status != CQ_OK {
            trace!("  {message}");
        }
        assert!(status != CQ_INTERNAL_ERROR && !message.contains("internal error"), "{function}: {message}");
        assert!((CQ_INTERNAL_ERROR..=CQ_TOLERANCE_NOT_MET).contains(&status), "{function} returned {status}");
        assert!(matches!(status, CQ_OK | CQ_NULL_POINTER) || !message.is_empty(), "{function} left no message");
    }

    pub fn judge(&mut self, function: &str, status: i32) {
        self.require_no_defect(function, status);
        // A batch writes its good cells beside its bad ones. Its last output, the statuses, shows that it started.
        let has_started = |output: &Output| output.words[0] != UNWRITTEN;
        let is_batch = matches!(function, "cq_batch_matrices" | "cq_batch_elasticity");
        let may_write = status >= 0 || is_batch && self.outputs.last().is_some_and(has_started);
        for Output { words, holds_reals } in self.outputs.drain(..) {
            let (array, guard) = words.split_at(words.len() - GUARD_WORDS);
            assert!(guard.iter().all(|&word| word == UNWRITTEN), "{function} wrote past the end of an array");
            assert!(may_write || array.iter().all(|&word| word == UNWRITTEN), "{function} failed, but wrote");
            let is_finite = !holds_reals || array.iter().all(|&word| f64::from_bits(word).is_finite());
            assert!(status != CQ_OK || is_finite, "{function} returned CQ_OK with a result that is not finite");
        }
        self.inputs.clear();
    }
}
