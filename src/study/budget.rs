//! Lets recordings run side by side only while their expected memory fits.

use std::path::Path;
use std::sync::{Condvar, Mutex, PoisonError};

/// What any analysis takes, and the most that a byte of input has been seen to add.
const BASE_BYTES: u64 = 64 << 20;
const BYTES_PER_BYTE: u64 = 8;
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

pub(crate) struct Budget {
    total: u64,
    in_use: Mutex<u64>,
    freed: Condvar,
}

/// Gives its share back when dropped.
pub(crate) struct Share<'a>(&'a Budget, u64);

impl Budget {
    pub(crate) fn new(total: u64) -> Self {
        Self {
            total,
            in_use: Mutex::new(0),
            freed: Condvar::new(),
        }
    }

    /// Waits until `bytes` are free. A recording that exceeds the whole budget runs alone.
    pub(crate) fn take(&self, bytes: u64) -> Share<'_> {
        let (bytes, in_use) = (
            bytes.min(self.total),
            self.in_use.lock().unwrap_or_else(PoisonError::into_inner),
        );
        *self
            .freed
            .wait_while(in_use, |in_use| *in_use + bytes > self.total)
            .unwrap_or_else(PoisonError::into_inner) += bytes;
        Share(self, bytes)
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        *self.0.in_use.lock().unwrap_or_else(PoisonError::into_inner) -= self.1;
        self.0.freed.notify_all();
    }
}

/// A generous guess from the size of the files.
pub(crate) fn expected_bytes(recording: &Path) -> u64 {
    BASE_BYTES.saturating_add(BYTES_PER_BYTE.saturating_mul(size(recording, 3)))
}

fn size(path: &Path, depth: usize) -> u64 {
    let Ok(entries) = std::fs::read_dir(path) else {
        return path.metadata().map_or(0, |file| file.len());
    };
    let is_read = |name: &str| depth > 0 && !UNREAD.iter().any(|part| name.contains(part));
    entries
        .flatten()
        .filter(|entry| is_read(&entry.file_name().to_string_lossy()))
        .map(|entry| size(&entry.path(), depth - 1))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_never_add_up_to_more_than_the_budget() {
        let (budget, held) = (Budget::new(10), Mutex::new(0));
        std::thread::scope(|scope| {
            for bytes in [4, 5, 6, 7, 99] {
                let (budget, held) = (&budget, &held);
                scope.spawn(move || {
                    for _ in 0..200 {
                        let share = budget.take(bytes);
                        *held.lock().unwrap() += share.1;
                        std::thread::yield_now();
                        assert!(*held.lock().unwrap() <= 10);
                        *held.lock().unwrap() -= share.1;
                    }
                });
            }
        });
    }
}
