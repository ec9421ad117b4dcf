//! Lack of memory as an error. A failed allocation aborts a Rust program, so large work asks first.
//!
//! The sizes here are chosen; `tests/c/address_limit.c` checks that they leave no abort.

use super::error::{Result, fail};

/// Requests below this size are not worth a system call.
pub(crate) const SMALL: usize = 1 << 20;
/// Room for the small allocations that come between two requests.
const HEADROOM: usize = 16 << 20;
/// A round of this many bytes may need new memory even if a larger one came before, since its shape differs.
const ALWAYS_CHECKED: usize = 12 << 20;

/// Fails unless `bytes` more can be allocated now.
pub(crate) fn ensure(bytes: usize) -> Result<()> {
    if bytes < SMALL { Ok(()) } else { probe("this cell", bytes) }
}

/// The size that some memory which is kept from cell to cell has reached.
#[derive(Default)]
pub(crate) struct Workspace {
    most_bytes: usize,
}

impl Workspace {
    /// Fails unless it can have `bytes` in all.
    pub fn ensure(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.most_bytes.min(ALWAYS_CHECKED) {
            ensure(bytes)?;
            self.most_bytes = self.most_bytes.max(bytes);
        }
        Ok(())
    }
}

/// Fails unless the allocator gives `bytes` and the headroom. Asking it covers every limit that it is under.
pub(crate) fn probe(user: &str, bytes: usize) -> Result<()> {
    let bytes = bytes.saturating_add(HEADROOM);
    let mut space = Vec::<u8>::new();
    if space.try_reserve_exact(bytes).is_err() {
        fail!(OutOfMemory, "{user} needs {} MB of memory, which is not available; raise the limit", bytes >> 20);
    }
    std::hint::black_box(space);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::error::ErrorKind;

    #[test]
    fn an_impossible_request_is_an_error() {
        assert!(ensure(2 * SMALL).is_ok());
        assert_eq!(ensure(usize::MAX).unwrap_err().kind(), ErrorKind::OutOfMemory);
    }
}
