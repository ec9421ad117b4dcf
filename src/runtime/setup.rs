//! The lock for what a process or a thread does once. `fork` waits for it.
//!
//! A child of `fork` has one thread, and inherits every lock as it stood. Our lazy tables never block, but the panic
//! hook, the environment and faer's sizes of the caches sit behind locks that we cannot replace. So they are first
//! touched in [`exclusively`], where no fork can fall.

use std::{
    cell::Cell,
    sync::{Mutex, MutexGuard, PoisonError},
};

thread_local! {
    static IS_HOLDER: Cell<bool> = const { Cell::new(false) };
}

struct Held {
    _guard: MutexGuard<'static, ()>,
}

impl Drop for Held {
    fn drop(&mut self) {
        IS_HOLDER.set(false);
    }
}

/// Gives none if this thread has the lock already, as when faer forks to run `lscpu`.
fn lock() -> Option<Held> {
    static SETUP: Mutex<()> = Mutex::new(());
    (!IS_HOLDER.replace(true)).then(|| Held { _guard: SETUP.lock().unwrap_or_else(PoisonError::into_inner) })
}

/// Runs `work` while no other thread is in here, or forks. It must be short.
#[cold]
pub(crate) fn exclusively<T>(work: impl FnOnce() -> T) -> T {
    // Without a reference, a static link could leave the registration out.
    #[cfg(unix)]
    std::hint::black_box(&fork::AT_LOAD);
    let _held = lock();
    work()
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod fork {
    use std::{cell::Cell, mem::ManuallyDrop};

    use super::Held;

    thread_local! {
        /// Has no destructor, so it needs no registration in the middle of a fork.
        static HELD: Cell<Option<ManuallyDrop<Held>>> = const { Cell::new(None) };
    }

    /// At the first call it would be too late for a fork that has already begun.
    #[used]
    #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
    #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
    pub(super) static AT_LOAD: extern "C" fn() = register;

    extern "C" fn register() {
        // The thread that we wait for may allocate. An allocator that registers first takes its locks after ours.
        std::hint::black_box(Vec::<u8>::with_capacity(1));
        // SAFETY: the handlers take no arguments, and libc drops them when the library is unloaded.
        unsafe { libc::pthread_atfork(Some(hold), Some(release), Some(release)) };
    }

    extern "C" fn hold() {
        HELD.set(super::lock().map(ManuallyDrop::new));
    }

    extern "C" fn release() {
        drop(HELD.take().map(ManuallyDrop::into_inner));
    }
}
