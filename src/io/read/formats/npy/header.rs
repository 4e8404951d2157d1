//! What a `.npy` array says of itself, before its values.

use std::io::Read;
use std::path::Path;

use npyz::{DType, NpyHeader, Order};

use super::items::widener;
use crate::io::read::activity::{Stored, Take};
use crate::io::read::guard::guarded;
use crate::io::read::reader::{damaged, faulty, unreadable};
use crate::parse::impostor;
use crate::{Error, Result};

const MAX_HEADER_BYTES: u64 = 4096;
/// The values that are widened at once.
pub(super) const BUFFERED: usize = 1 << 14;

pub(in crate::io::read::formats) struct Header {
    pub(super) data_at: u64,
    pub(super) len: usize,
    pub(super) shape: Vec<usize>,
    pub(super) order: Order,
    pub(super) dtype: DType,
    pub(super) item_bytes: usize,
}

impl Header {
    /// Reads the start of `input`, which has `n_bytes` in all. It may read past the header.
    pub(in crate::io::read::formats) fn read(
        path: &Path,
        input: impl Read,
        n_bytes: u64,
    ) -> Result<Self> {
        let mut start = Vec::new();
        input
            .take(MAX_HEADER_BYTES)
            .read_to_end(&mut start)
            .map_err(|error| Error::io("read", path, &error))?;
        impostor::refuse(&start).map_err(faulty(path))?;
        let (length_at, stated) = match start[..] {
            [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _, a, b, ..] => {
                (10, u32::from_le_bytes([a, b, 0, 0]))
            }
            [0x93, b'N', b'U', b'M', b'P', b'Y', _, _, a, b, c, d, ..] => {
                (12, u32::from_le_bytes([a, b, c, d]))
            }
            _ => return Err(damaged(path, "it does not begin like a .npy file")),
        };
        let data_at = length_at + stated as usize;
        let text = start
            .get(length_at..data_at)
            .ok_or_else(|| damaged(path, "its header is not whole, or is far too long"))?;
        // The header's parser backtracks through nested brackets.
        if nesting(text) > 3 {
            return Err(not_numbers(path));
        }
        let header = guarded(path, || NpyHeader::from_reader(start.as_slice()))?;
        let dtype = header.dtype();
        let item_bytes = dtype
            .num_bytes()
            .filter(|&bytes| bytes > 0 && !dtype.uses_pickled_array());
        let item_bytes = item_bytes.ok_or_else(|| not_numbers(path))?;
        let len = header
            .shape()
            .iter()
            .fold(1u64, |len, &length| len.saturating_mul(length));
        let held = n_bytes.saturating_sub(data_at as u64) / item_bytes as u64;
        if len > held {
            let cause = format!("its header claims {len} values, and it holds {held}");
            return Err(damaged(path, cause));
        }
        Ok(Self {
            data_at: data_at as u64,
            len: len as usize,
            shape: header
                .shape()
                .iter()
                .map(|&length| length as usize)
                .collect(),
            order: header.order(),
            dtype,
            item_bytes,
        })
    }

    pub(in crate::io::read::formats) fn stored(&self, name: &str) -> Stored {
        Stored {
            name: name.into(),
            shape: self.shape.clone(),
            is_column_major: self.order == Order::Fortran,
        }
    }

    /// Passes on all values, from an `input` that stands at the start of the header.
    pub(in crate::io::read::formats) fn pour(
        &self,
        path: &Path,
        mut input: impl Read,
        take: Take,
    ) -> Result<()> {
        let widen = widener(&self.dtype).ok_or_else(|| {
            let cause = format!(
                "its values are of the type {}, and no real numbers",
                self.dtype.descr()
            );
            unreadable(path, cause).remedy("save the array as integers or floats")
        })?;
        let failed = |error| damaged(path, error);
        input
            .read_exact(&mut vec![0; self.data_at as usize])
            .map_err(failed)?;
        let (mut bytes, mut values) = (vec![0; BUFFERED * self.item_bytes], Vec::new());
        for done in (0..self.len).step_by(BUFFERED) {
            let bytes = &mut bytes[..BUFFERED.min(self.len - done) * self.item_bytes];
            input.read_exact(bytes).map_err(failed)?;
            values.clear();
            widen(bytes, &mut values);
            take(&values)?;
        }
        // An archive tests its checksum at the end.
        input.read(&mut [0]).map(drop).map_err(failed)
    }
}

fn nesting(header: &[u8]) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    let mut quote = None;
    for &byte in header {
        match (quote, byte) {
            // An escape could hide a quote, and with it any depth.
            (_, b'\\') => return usize::MAX,
            (None, b'\'' | b'"') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

pub(super) fn not_numbers(path: &Path) -> Error {
    unreadable(
        path,
        "it holds nested records, text or pickled objects, not plain numbers",
    )
    .remedy("save it as an array of numbers")
}
