//! How much a file may ask for. Each limit is far above real use, and `docs/formats.md` states them.

use std::io::Read;

use super::{Fault, Parsed};

/// Of one text file, array or unpacked stream.
pub(crate) const MAX_BYTES: u64 = 16 << 30;
pub(crate) const MAX_UNITS: usize = 1_000_000;
/// Of cells, structs and groups within each other.
pub(crate) const MAX_DEPTH: usize = 32;
/// Of arrays in one MATLAB file.
pub(crate) const MAX_ARRAYS: usize = 2_000_000;
/// Of a sample rate, in Hz.
pub(crate) const RATES: std::ops::RangeInclusive<f64> = 1.0..=1e9;
/// Spike times pack 2 to 10 times; only padding and bombs pack by hundreds.
const MAX_RATIO: u64 = 200;
const ALWAYS_ALLOWED: u64 = 32 << 20;

/// The most that `packed` bytes may stand for.
pub(crate) fn unpacked_limit(packed: u64) -> u64 {
    packed
        .saturating_mul(MAX_RATIO)
        .saturating_add(ALWAYS_ALLOWED)
        .min(MAX_BYTES)
}

/// The memory that the arrays of one file may take together.
#[derive(Debug)]
pub(crate) struct Budget {
    left: u64,
}

impl Budget {
    pub(crate) fn of_file(bytes: u64) -> Self {
        Self {
            left: unpacked_limit(bytes).saturating_mul(2),
        }
    }

    /// Whether `count` more numbers may be held. One array gets at most half of what is left, so that padding which
    /// comes first in the file cannot crowd out the spikes.
    pub(crate) fn allows(&mut self, count: usize) -> bool {
        let bytes = (count as u64).saturating_mul(size_of::<f64>() as u64);
        let is_allowed = bytes <= self.left / 2;
        if is_allowed {
            self.left -= bytes;
        }
        is_allowed
    }
}

pub(crate) fn too_packed(what: &str) -> Fault {
    Fault::new(
        format!(
            "{what} unpacks to more than {MAX_RATIO} times its size, or to over {} GB",
            MAX_BYTES >> 30
        ),
        "if it is sound, save it without compression",
    )
}

/// Unpacks `stream`, or gives `None` as soon as the output outgrows the input that `consumed` reports.
pub(crate) fn unpack<R: Read>(
    mut stream: R,
    consumed: impl Fn(&R) -> u64,
) -> Parsed<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    while stream
        .by_ref()
        .take(1 << 20)
        .read_to_end(&mut bytes)
        .map_err(Fault::damaged)?
        > 0
    {
        if bytes.len() as u64 > unpacked_limit(consumed(&stream)) {
            return Ok(None);
        }
    }
    Ok(Some(bytes))
}
