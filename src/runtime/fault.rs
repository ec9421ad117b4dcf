//! A panic on demand, for the tests of recovery.

use std::cell::Cell;

thread_local! {
    static ARMED: Cell<bool> = const { Cell::new(false) };
}

/// Makes the next [`Fault::pass`] on this thread panic.
pub(crate) fn arm() {
    ARMED.set(true);
}

/// Stands for work that a panic leaves half done: once it has panicked, it always does.
#[derive(Default)]
pub(crate) struct Fault {
    has_panicked: bool,
}

impl Fault {
    pub fn pass(&mut self) {
        self.has_panicked |= ARMED.take();
        assert!(!self.has_panicked, "planted fault");
    }
}
