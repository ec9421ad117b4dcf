//! The one outcome of a batch, from those of its cells.

use crate::runtime::error::{Error, ErrorKind, Result};

/// How many cells met a fault, and the first of them.
#[derive(Default)]
struct Faults {
    count: usize,
    first: Option<(usize, Error)>,
}

#[derive(Default)]
pub(super) struct Tally {
    cancellations: Faults,
    failures: Faults,
    warnings: Faults,
}

impl Tally {
    pub fn add(&mut self, index: usize, error: Error) {
        let faults = match error.kind() {
            ErrorKind::Cancelled => &mut self.cancellations,
            ErrorKind::ToleranceNotMet => &mut self.warnings,
            _ => &mut self.failures,
        };
        faults.count += 1;
        if faults.first.as_ref().is_none_or(|(first, _)| index < *first) {
            faults.first = Some((index, error));
        }
    }

    /// The gravest fault. Its message counts cells from `base`.
    pub fn outcome(self, total: usize, base: usize) -> Result<()> {
        if let Some((index, error)) = self.cancellations.first {
            return Err(Error::new(error.kind(), format!("cell {}: {error}", index + base)));
        }
        for (faults, verb) in [(self.failures, "failed"), (self.warnings, "missed the tolerance")] {
            if let Faults { count, first: Some((index, error)) } = faults {
                let message =
                    format!("{count} of {total} cells {verb}, the first being cell {}: {error}", index + base);
                return Err(Error::new(error.kind(), message));
            }
        }
        Ok(())
    }
}
