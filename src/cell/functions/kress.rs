//! Selecting the method of Ovall and Reynolds.

use crate::{
    cell::Cell,
    runtime::error::{Result, fail},
    solver::Choice,
};

/// The largest n of the Kress engine.
pub const MAX_KRESS_N: usize = 2048;
/// The largest σ of the Kress engine.
pub const MAX_KRESS_SIGMA: u32 = 16;

impl Cell {
    /// Selects the Nyström method of Ovall and Reynolds, with 2n nodes on each edge that approach the corners with
    /// the power `sigma`; they use 7. The tolerance then plays no part. n = 0 selects the default engine again.
    pub fn use_kress(&mut self, n: usize, sigma: u32) -> Result<()> {
        if n == 0 {
            self.choose(Choice::Automatic);
            return Ok(());
        }
        if !(2..=MAX_KRESS_N).contains(&n) {
            fail!(LimitExceeded, "n is {n}; it must be from 2 to {MAX_KRESS_N}, or 0 for the default engine");
        }
        if !(2..=MAX_KRESS_SIGMA).contains(&sigma) {
            fail!(LimitExceeded, "sigma is {sigma}; it must be from 2 to {MAX_KRESS_SIGMA}, and 7 is usual");
        }
        self.choose(Choice::Kress { n, sigma });
        Ok(())
    }
}
