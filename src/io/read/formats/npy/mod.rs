//! NumPy's `.npy` arrays: numbers, which are read in blocks, and text and records.

mod file;
mod header;
mod items;
mod paired;

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use npyz::{DType, Order, TypeChar};

use crate::io::read::reader::{Reader, file_name, unreadable};
use crate::io::read::table::{Table, Values};
use crate::parse::names::Stated;
use crate::parse::pickle;
use crate::{Error, Result};

pub(super) use file::NpyFile;
pub(super) use header::Header;
use header::{BUFFERED, not_numbers};
use items::{decode, nanos_per_unit, widener};
pub(super) use paired::paired;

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
        let n_bytes = input.seek(SeekFrom::End(0)).map_err(failed)?;
        input.rewind().map_err(failed)?;
        let mut header = Header::read(path, &mut input, n_bytes)?;
        input
            .seek(SeekFrom::Start(header.data_at))
            .map_err(failed)?;
        header.shape.retain(|&length| length != 1);
        Ok(Self {
            path: path.into(),
            input,
            data_at: header.data_at,
            len: header.len,
            shape: header.shape,
            order: header.order,
            dtype: header.dtype,
            item_bytes: header.item_bytes,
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
        Some([self.at(0)?, self.at(self.len.checked_sub(1)?)?])
    }

    /// One value. What is read next follows it.
    pub(super) fn at(&mut self, index: usize) -> Option<f64> {
        let place = self.data_at + (index * self.item_bytes) as u64;
        self.input.seek(SeekFrom::Start(place)).ok()?;
        let mut values = Vec::new();
        self.append(1, &mut values).ok()?;
        values.pop().filter(|_| index < self.len)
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

/// The labels in an array of Python objects. `None` if it is none, or holds more than plain texts and numbers.
pub(super) fn pickled_labels(path: &Path, reader: &mut Reader) -> Option<Values> {
    pickle::labels(&reader.bytes(path).ok()?).map(Values::Texts)
}
