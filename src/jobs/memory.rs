//! Lets recordings run side by side only while their expected memory fits.

use std::path::Path;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::io::read::count_binned_values;

/// What any analysis takes.
const BASE_BYTES: u64 = 64 << 20;
/// The most that a byte of input has been seen to add.
const BYTES_PER_BYTE: u64 = 8;
/// Twice what a value of binned activity takes, whatever its file's type.
const BYTES_PER_VALUE: u64 = 8;
/// How far below a recording's folder its files are looked for.
const DEEPEST: usize = 3;
/// Raw signals, waveforms and features, which lie beside sorted spikes and are never read.
const UNREAD: [&str; 9] = [
    ".dat",
    ".bin",
    ".cbin",
    ".lfp",
    ".eeg",
    ".spk.",
    ".fet.",
    "_features.npy",
    "waveform",
];

pub(super) struct MemoryLimit {
    total: u64,
    in_use: Mutex<u64>,
    freed: Condvar,
}

/// Gives its bytes back when dropped.
pub(super) struct Reservation<'a> {
    limit: &'a MemoryLimit,
    bytes: u64,
}

impl MemoryLimit {
    pub(super) fn new(total: u64) -> Self {
        Self {
            total,
            in_use: Mutex::new(0),
            freed: Condvar::new(),
        }
    }

    /// Waits until `bytes` are free. A recording that exceeds the whole limit runs alone.
    pub(super) fn reserve(&self, bytes: u64) -> Reservation<'_> {
        let bytes = bytes.min(self.total);
        let is_full = |in_use: &mut u64| *in_use + bytes > self.total;
        let waited = self.freed.wait_while(self.in_use(), is_full);
        let mut in_use = waited.unwrap_or_else(PoisonError::into_inner);
        *in_use += bytes;
        Reservation { limit: self, bytes }
    }

    fn in_use(&self) -> MutexGuard<'_, u64> {
        self.in_use.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *self.limit.in_use() -= self.bytes;
        self.limit.freed.notify_all();
    }
}

/// A generous guess from the shape of binned activity, or else from the size of the files.
pub(super) fn expected_bytes(recording: &Path) -> u64 {
    if let Some(n_values) = count_binned_values(recording) {
        return BASE_BYTES.saturating_add(BYTES_PER_VALUE.saturating_mul(n_values));
    }
    let input = size(recording, DEEPEST);
    BASE_BYTES.saturating_add(BYTES_PER_BYTE.saturating_mul(input))
}

fn size(path: &Path, depth: usize) -> u64 {
    let Ok(entries) = std::fs::read_dir(path) else {
        return path.metadata().map_or(0, |file| file.len());
    };
    if depth == 0 {
        return 0;
    }
    let is_read = |name: &str| !UNREAD.iter().any(|part| name.contains(part));
    entries
        .flatten()
        .filter(|entry| is_read(&entry.file_name().to_string_lossy()))
        .map(|entry| size(&entry.path(), depth - 1))
        .sum()
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    #[test]
    fn reservations_never_add_up_to_more_than_the_limit() {
        let limit = MemoryLimit::new(10);
        let held = AtomicU64::new(0);
        let work = |bytes| {
            for _ in 0..200 {
                let reservation = limit.reserve(bytes);
                held.fetch_add(reservation.bytes, SeqCst);
                std::thread::yield_now();
                assert!(held.fetch_sub(reservation.bytes, SeqCst) <= 10);
            }
        };
        std::thread::scope(|scope| {
            for bytes in [4, 5, 6, 7, 99] {
                scope.spawn(move || work(bytes));
            }
        });
    }
}
