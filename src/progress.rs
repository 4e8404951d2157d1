//! How long work tells its caller where it stands. The library itself never prints.

/// Receives the progress of long work. Calls may come from any thread.
pub trait Progress: Sync {
    /// A new stage of `steps` steps begins, and the one before it has ended. Zero means an unknown length.
    fn stage(&self, name: &str, steps: u64);

    /// That many more steps of the current stage are done.
    fn advance(&self, steps: u64);
}

/// Ignores all progress.
#[derive(Debug, Clone, Copy, Default)]
pub struct Silent;

impl Progress for Silent {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, _steps: u64) {}
}
