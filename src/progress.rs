//! How long work tells its caller where it stands, and is told to stop. The library itself never prints.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

/// Receives the progress of long work. Calls may come from any thread.
pub trait Progress: Sync {
    /// A new stage of `steps` steps begins, and the one before it has ended. Zero means an unknown length.
    fn stage(&self, name: &str, steps: u64);

    /// That many more steps of the current stage are done.
    fn advance(&self, steps: u64);

    /// Whether the work should stop. It is asked often, so it should be cheap, and once true it must stay true.
    ///
    /// The work then ends within a second with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl dyn Progress + '_ {
    /// Fails if the work has been cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::cancelled());
        }
        Ok(())
    }

    /// Reports `steps` more steps, and fails if the work has been cancelled.
    pub(crate) fn step(&self, steps: u64) -> Result<()> {
        self.advance(steps);
        self.check()
    }
}

/// A flag that another thread sets to cancel the work. Progress is ignored.
impl Progress for AtomicBool {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, _steps: u64) {}

    fn is_cancelled(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// For the parts of a job that reports its own progress: they stay silent, but stop when it is cancelled.
pub(crate) struct Muted<'a>(pub(crate) &'a dyn Progress);

impl Progress for Muted<'_> {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, _steps: u64) {}

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// Ignores all progress.
#[derive(Debug, Clone, Copy, Default)]
pub struct Silent;

impl Progress for Silent {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, _steps: u64) {}
}
