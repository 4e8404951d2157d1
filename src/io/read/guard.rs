//! Other crates' parsers may panic on a corrupt file. That is the file's fault, and is reported as such.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::reader::damaged;
use crate::Result;

/// Not local to a thread, since the parsers have threads of their own.
static GUARDED: AtomicUsize = AtomicUsize::new(0);

/// Whether a panic now would become an error, so that printing it would only alarm.
pub(crate) fn is_guarding() -> bool {
    GUARDED.load(Ordering::Relaxed) > 0
}

/// Runs a foreign parser on `path`. Whichever way it fails, the file is called damaged.
pub(super) fn guarded<T, E: std::fmt::Display>(
    path: &Path,
    parse: impl FnOnce() -> Result<T, E>,
) -> Result<T> {
    GUARDED.fetch_add(1, Ordering::Relaxed);
    let outcome = catch_unwind(AssertUnwindSafe(parse));
    GUARDED.fetch_sub(1, Ordering::Relaxed);
    outcome
        .map_err(|_| damaged(path, "its structure makes no sense"))?
        .map_err(|cause| damaged(path, cause))
}
