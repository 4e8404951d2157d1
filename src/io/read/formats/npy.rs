//! NumPy's `.npy` arrays of numbers, read in blocks.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use crate::io::read::detect::refuse_impostor;
use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, damaged, file_name, unreadable};
use crate::io::read::table::{Labeller, Labels, Table};
use crate::io::read::trains::ROUND;
use crate::{Error, Result};

const BUFFERED: usize = 1 << 14;
const MAX_HEADER_BYTES: usize = 4096;

pub(super) struct Npy {
    path: PathBuf,
    file: File,
    len: usize,
    /// Without the dimensions of length one.
    shape: Vec<usize>,
    order: Order,
    item_bytes: usize,
    widen: fn(&[u8], &mut Vec<f64>),
}

impl Npy {
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Self> {
        let failed = |error| Error::io("read", path, &error);
        let (mut file, mut start) = (reader.open(path)?, Vec::new());
        (&mut file)
            .take(MAX_HEADER_BYTES as u64)
            .read_to_end(&mut start)
            .map_err(failed)?;
        refuse_impostor(path, &start)?;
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
        // The header's parser backtracks through brackets.
        if text.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
            return Err(not_numbers(path));
        }
        let header = guarded(path, || NpyHeader::from_reader(start.as_slice()))?;
        let (item_bytes, widen) = widener(&header.dtype()).ok_or_else(|| not_numbers(path))?;
        let len = header
            .shape()
            .iter()
            .fold(1u64, |len, &length| len.saturating_mul(length));
        let held = (file.metadata().map_err(failed)?.len() - data_at as u64) / item_bytes as u64;
        if len > held {
            return Err(damaged(
                path,
                format!("its header claims {len} values, and it holds {held}"),
            ));
        }
        file.seek(std::io::SeekFrom::Start(data_at as u64))
            .map_err(failed)?;
        let shape = header
            .shape()
            .iter()
            .map(|&length| length as usize)
            .filter(|&length| length != 1)
            .collect();
        Ok(Self {
            path: path.into(),
            file,
            len: len as usize,
            shape,
            order: header.order(),
            item_bytes,
            widen,
        })
    }

    /// Like `open`, for a row or a column.
    pub(super) fn vector(path: &Path, reader: &mut Reader) -> Result<Self> {
        let array = Self::open(path, reader)?;
        match array.shape.len() > 1 && array.len > 0 {
            true => Err(unreadable(
                path,
                format!(
                    "it has the shape {:?}, not one value for each row",
                    array.shape
                ),
            )
            .remedy("check that it is the right file")),
            false => Ok(array),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Each block is read while `take` has the one before it.
    pub(super) fn for_each_block(
        mut self,
        mut take: impl FnMut(&[f64]) -> Result<()> + Send,
    ) -> Result<()> {
        let (mut block, mut next) = (Vec::new(), Vec::new());
        for start in (0..self.len).step_by(ROUND) {
            let (taken, read) = rayon::join(
                || take(&block),
                || self.read(ROUND.min(self.len - start), &mut next),
            );
            taken.and(read)?;
            std::mem::swap(&mut block, &mut next);
        }
        take(&block)
    }

    /// Puts the next `count` values in place of `values`.
    fn read(&mut self, count: usize, values: &mut Vec<f64>) -> Result<()> {
        let mut bytes = vec![0; BUFFERED.min(count) * self.item_bytes];
        values.clear();
        while values.len() < count {
            let bytes = &mut bytes[..BUFFERED.min(count - values.len()) * self.item_bytes];
            self.file
                .read_exact(bytes)
                .map_err(|error| Error::io("read", &self.path, &error))?;
            (self.widen)(bytes, values);
        }
        Ok(())
    }

    pub(super) fn values(mut self) -> Result<Vec<f64>> {
        let mut all = Vec::with_capacity(self.len);
        self.read(self.len, &mut all)?;
        Ok(all)
    }

    pub(super) fn labels(self) -> Result<Labels> {
        let mut labeller = Labeller::with_capacity(self.len);
        self.for_each_block(|block| {
            block.iter().for_each(|&value| labeller.push_number(value));
            Ok(())
        })?;
        Ok(labeller.finish())
    }

    pub(super) fn columns(self) -> Result<Vec<Vec<f64>>> {
        match (&self.shape.clone()[..], self.order) {
            _ if self.len == 0 => Ok(vec![Vec::new()]),
            ([] | [_], _) => Ok(vec![self.values()?]),
            (&[rows, _], Order::Fortran) => {
                Ok(self.values()?.chunks(rows).map(<[f64]>::to_vec).collect())
            }
            (&[_, width], Order::C) => {
                let values = self.values()?;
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
}

pub(in crate::io::read) fn table(path: &Path, reader: &mut Reader) -> Result<Table> {
    Ok(Table::bare(
        path,
        &file_name(path),
        Npy::open(path, reader)?.columns()?,
    ))
}

fn not_numbers(path: &Path) -> Error {
    unreadable(
        path,
        "it holds records, text or pickled objects, not plain numbers",
    )
    .remedy("save the times as an array of numbers")
}

type Widener = (usize, fn(&[u8], &mut Vec<f64>));

fn widener(dtype: &DType) -> Option<Widener> {
    let DType::Plain(kind) = dtype else {
        return None;
    };
    macro_rules! of {
        ($type:ty) => {
            match kind.endianness() {
                Endianness::Big => |bytes, out| {
                    out.extend(
                        bytes
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&item| <$type>::from_be_bytes(item) as f64),
                    )
                },
                _ => |bytes, out| {
                    out.extend(
                        bytes
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&item| <$type>::from_le_bytes(item) as f64),
                    )
                },
            }
        };
    }
    let widen: fn(&[u8], &mut Vec<f64>) = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => of!(f64),
        (TypeChar::Float, 4) => of!(f32),
        // Sorters have written slightly negative times as unsigned.
        (TypeChar::Int | TypeChar::Uint, 8) => of!(i64),
        (TypeChar::Int, 4) => of!(i32),
        (TypeChar::Int, 2) => of!(i16),
        (TypeChar::Int, 1) => of!(i8),
        (TypeChar::Uint, 4) => of!(u32),
        (TypeChar::Uint, 2) => of!(u16),
        (TypeChar::Uint | TypeChar::Bool, 1) => of!(u8),
        _ => return None,
    };
    Some((kind.size_field() as usize, widen))
}
