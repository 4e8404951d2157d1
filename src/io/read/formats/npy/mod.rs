//! NumPy's `.npy` arrays: numbers, which are read in blocks, and text and records.

mod items;
mod paired;

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use npyz::{DType, NpyHeader, Order, TypeChar};

use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, damaged, faulty, file_name, unreadable};
use crate::io::read::table::{Table, Values};
use crate::parse::impostor;
use crate::parse::names::Stated;
use crate::{Error, Result};

use items::{decode, nanos_per_unit, widener};
pub(super) use paired::paired;

const BUFFERED: usize = 1 << 14;
const MAX_HEADER_BYTES: usize = 4096;

trait Input: Read + Seek + Send {}

impl<T: Read + Seek + Send> Input for T {}

pub(super) struct Npy {
    path: PathBuf,
    input: Box<dyn Input>,
    data_at: u64,
    len: usize,
    /// Without the dimensions of length one.
    shape: Vec<usize>,
    order: Order,
    dtype: DType,
    item_bytes: usize,
}

impl Npy {
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Self> {
        Self::new(path, Box::new(reader.open(path)?))
    }

    /// For a look at the ends of a huge array, which is not worth hashing as an input.
    pub(super) fn glance(path: &Path) -> Option<Self> {
        Self::new(
            path,
            Box::new(path.is_file().then(|| File::open(path).ok())??),
        )
        .ok()
    }

    pub(super) fn in_memory(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        Self::new(path, Box::new(Cursor::new(bytes)))
    }

    fn new(path: &Path, mut input: Box<dyn Input>) -> Result<Self> {
        let failed = |error| Error::io("read", path, &error);
        let mut start = Vec::new();
        input
            .by_ref()
            .take(MAX_HEADER_BYTES as u64)
            .read_to_end(&mut start)
            .map_err(failed)?;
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
        let held =
            (input.seek(SeekFrom::End(0)).map_err(failed)? - data_at as u64) / item_bytes as u64;
        if len > held {
            return Err(damaged(
                path,
                format!("its header claims {len} values, and it holds {held}"),
            ));
        }
        input
            .seek(SeekFrom::Start(data_at as u64))
            .map_err(failed)?;
        Ok(Self {
            path: path.into(),
            input,
            data_at: data_at as u64,
            len: len as usize,
            shape: header
                .shape()
                .iter()
                .map(|&length| length as usize)
                .filter(|&length| length != 1)
                .collect(),
            order: header.order(),
            dtype,
            item_bytes,
        })
    }

    /// Like `open`, for a row or a column.
    pub(super) fn vector(path: &Path, reader: &mut Reader) -> Result<Self> {
        Self::open(path, reader)?.into_vector()
    }

    pub(super) fn into_vector(self) -> Result<Self> {
        if !self.is_vector() {
            return Err(unreadable(
                &self.path,
                format!(
                    "it has the shape {:?}, not one value for each row",
                    self.shape
                ),
            )
            .remedy("check that it is the right file"));
        }
        Ok(self)
    }

    pub(super) fn is_integer(&self) -> bool {
        matches!(&self.dtype, DType::Plain(kind) if matches!(kind.type_char(), TypeChar::Int | TypeChar::Uint))
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn is_vector(&self) -> bool {
        self.shape.len() <= 1 || self.len == 0
    }

    /// The first value and the last.
    pub(super) fn ends(mut self) -> Option<[f64; 2]> {
        let mut ends = Vec::new();
        let last_at = self.data_at + (self.len.checked_sub(1)? * self.item_bytes) as u64;
        self.append(1, &mut ends).ok()?;
        self.input.seek(SeekFrom::Start(last_at)).ok()?;
        self.append(1, &mut ends).ok()?;
        ends.try_into().ok()
    }

    /// Adds the next `count` values to `values`.
    fn append(&mut self, count: usize, values: &mut Vec<f64>) -> Result<()> {
        let widen = widener(&self.dtype).ok_or_else(|| not_numbers(&self.path))?;
        let mut bytes = vec![0; BUFFERED.min(count) * self.item_bytes];
        for done in (0..count).step_by(BUFFERED) {
            let bytes = &mut bytes[..BUFFERED.min(count - done) * self.item_bytes];
            self.input
                .read_exact(bytes)
                .map_err(|error| Error::io("read", &self.path, &error))?;
            widen(bytes, values);
        }
        Ok(())
    }

    pub(super) fn numbers(mut self) -> Result<Vec<f64>> {
        let mut all = Vec::with_capacity(self.len);
        self.append(self.len, &mut all)?;
        Ok(all)
    }

    /// Numbers or text.
    pub(super) fn values(mut self) -> Result<Values> {
        if widener(&self.dtype).is_some() {
            return self.numbers().map(Values::Numbers);
        }
        let bytes = self.bytes()?;
        decode(&self.dtype, &bytes).ok_or_else(|| not_numbers(&self.path))
    }

    fn bytes(&mut self) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.len * self.item_bytes];
        self.input
            .read_exact(&mut bytes)
            .map_err(|error| Error::io("read", &self.path, &error))?;
        Ok(bytes)
    }

    /// Each field of an array of records.
    pub(super) fn fields(mut self) -> Result<Vec<(String, Values)>> {
        let DType::Record(fields) = self.dtype.clone() else {
            return Err(unreadable(&self.path, "it holds no records")
                .remedy("check that it is the right file"));
        };
        let records = self.bytes()?;
        let (mut columns, mut start) = (Vec::new(), 0);
        for field in fields {
            let end = start + field.dtype.num_bytes().unwrap_or(0);
            let mut bytes = Vec::with_capacity(self.len * (end - start));
            records
                .chunks(self.item_bytes)
                .for_each(|record| bytes.extend_from_slice(&record[start..end]));
            let values = decode(&field.dtype, &bytes)
                .unwrap_or_else(|| Values::Unreadable(not_numbers(&self.path)));
            // A field without a name is padding.
            columns.extend(Some((field.name, values)).filter(|(name, _)| !name.is_empty()));
            start = end;
        }
        Ok(columns)
    }

    pub(super) fn columns(self) -> Result<Vec<Vec<f64>>> {
        match (&self.shape.clone()[..], self.order) {
            _ if self.len == 0 => Ok(vec![Vec::new()]),
            ([] | [_], _) => Ok(vec![self.numbers()?]),
            (&[rows, _], Order::Fortran) => {
                Ok(self.numbers()?.chunks(rows).map(<[f64]>::to_vec).collect())
            }
            (&[_, width], Order::C) => {
                let values = self.numbers()?;
                Ok((0..width)
                    .map(|column| values.iter().copied().skip(column).step_by(width).collect())
                    .collect())
            }
            (shape, _) => Err(
                unreadable(&self.path, format!("it has the shape {shape:?}"))
                    .remedy("give an array of one or two dimensions"),
            ),
        }
    }

    /// The unit of a `timedelta64`.
    pub(super) fn unit(&self) -> Option<Stated> {
        let DType::Plain(kind) = &self.dtype else {
            return None;
        };
        nanos_per_unit(kind).map(Stated::Nanos)
    }

    pub(super) fn table(self, name: &str) -> Result<Table> {
        let (path, unit) = (self.path.clone(), self.unit());
        let mut table = match self.dtype {
            DType::Record(_) => Table::of(&path, name, self.fields()?),
            _ => Table::bare(&path, name, self.columns()?),
        };
        table.unit = unit;
        Ok(table)
    }
}

pub(super) fn table(path: &Path, reader: &mut Reader) -> Result<Table> {
    Npy::open(path, reader)?.table(&file_name(path))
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

fn not_numbers(path: &Path) -> Error {
    unreadable(
        path,
        "it holds nested records, text or pickled objects, not plain numbers",
    )
    .remedy("save the times as an array of numbers")
}
