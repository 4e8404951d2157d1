//! Parquet files, decoded one block of one column at a time.

mod schema;

use std::fs::File;
use std::path::Path;

use half::f16;
use parquet::basic::Type as Physical;
use parquet::column::reader::get_typed_column_reader;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type,
};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::{Columns, Labeller, Labels, Table};
use crate::Result;
use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, damaged, faulty, file_name};
use crate::parse::limits::{too_packed, unpacked_limit};
use crate::parse::names::Stated;
use crate::parse::number;
use schema::{Column, Storage};

/// Rows decoded at once.
const BLOCK: usize = 1 << 16;

struct Parquet {
    file: SerializedFileReader<File>,
    columns: Vec<Column>,
}

/// One column of the table.
#[derive(Clone, Copy)]
struct Decoder<'a> {
    file: &'a SerializedFileReader<File>,
    path: &'a Path,
    column: usize,
}

/// Some rows of a column.
struct Block<'a, T> {
    /// Without the missing ones.
    values: &'a [T],
    /// Above zero for each row that has a value. Empty if all have.
    levels: &'a [i16],
}

pub(in crate::io::read) fn open(path: &Path, reader: &mut Reader) -> Result<Table> {
    let file = reader.open(path)?;
    let limit = unpacked_limit(guarded(path, || file.metadata())?.len());
    let file = guarded(path, || SerializedFileReader::new(file))?;
    if claimed_bytes(&file) > limit {
        return Err(faulty(path)(too_packed("by its own header, it")));
    }
    let describe =
        || schema::columns(file.metadata().file_metadata()).ok_or("its Arrow schema is not whole");
    let columns = guarded(path, describe)?;
    let names = columns.iter().map(|column| column.name.clone()).collect();
    let index = (0..columns.len())
        .filter(|&at| columns[at].is_index)
        .collect();
    let table = Table::new(path, &file_name(path), Ok(names), Parquet { file, columns });
    Ok(Table { index, ..table })
}

fn claimed_bytes(file: &SerializedFileReader<File>) -> u64 {
    let groups = file.metadata().row_groups().iter();
    let claims = groups.map(|group| {
        group
            .total_byte_size()
            .unsigned_abs()
            .max(group.num_rows().unsigned_abs().saturating_mul(8))
    });
    claims.fold(0, u64::saturating_add)
}

impl<T> Block<'_, T> {
    fn for_each(&self, mut take: impl FnMut(Option<&T>)) {
        let mut values = self.values.iter();
        if self.levels.is_empty() {
            return values.for_each(|value| take(Some(value)));
        }
        for &level in self.levels {
            take(if level > 0 { values.next() } else { None });
        }
    }
}

impl Decoder<'_> {
    fn blocks<T: DataType>(self, mut take: impl FnMut(Block<T::T>) -> Result<()>) -> Result<()> {
        let schema = self.file.metadata().file_metadata().schema_descr();
        let leaf =
            (0..schema.num_columns()).find(|&leaf| schema.get_column_root_idx(leaf) == self.column);
        let leaf = leaf.ok_or_else(|| damaged(self.path, "a column has no data"))?;
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        for group in 0..self.file.num_row_groups() {
            let mut reader = guarded(self.path, || {
                let reader = self.file.get_row_group(group)?.get_column_reader(leaf)?;
                Ok::<_, ParquetError>(get_typed_column_reader::<T>(reader))
            })?;
            let mut left = self
                .file
                .metadata()
                .row_group(group)
                .num_rows()
                .unsigned_abs() as usize;
            while left > 0 {
                levels.clear();
                values.clear();
                let read =
                    || reader.read_records(left.min(BLOCK), Some(&mut levels), None, &mut values);
                let (n_rows, ..) = guarded(self.path, read)?;
                if n_rows == 0 || (values.len() != n_rows && levels.len() != n_rows) {
                    return Err(damaged(self.path, "a column is cut short"));
                }
                let levels = if values.len() == n_rows {
                    &[]
                } else {
                    &levels[..]
                };
                take(Block {
                    values: &values,
                    levels,
                })?;
                left = left.saturating_sub(n_rows);
            }
        }
        Ok(())
    }

    fn numbers<T: DataType>(
        self,
        convert: impl Fn(&T::T) -> f64,
        take: &mut dyn FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let mut rows = Vec::new();
        self.blocks::<T>(|block| {
            rows.clear();
            if block.levels.is_empty() {
                rows.extend(block.values.iter().map(&convert));
            } else {
                block.for_each(|value| rows.push(value.map_or(f64::NAN, &convert)));
            }
            take(&rows)
        })
    }

    fn labels<T: DataType>(
        self,
        n_rows: usize,
        push: impl Fn(&mut Labeller, &T::T),
    ) -> Result<Labels> {
        let mut labeller = Labeller::with_capacity(n_rows);
        self.blocks::<T>(|block| {
            block.for_each(|value| match value {
                Some(value) => push(&mut labeller, value),
                None => labeller.push(""),
            });
            Ok(())
        })?;
        Ok(labeller.finish())
    }
}

impl Parquet {
    fn n_rows(&self) -> usize {
        let groups = self.file.metadata().row_groups().iter();
        groups
            .map(|group| group.num_rows().unsigned_abs() as usize)
            .sum()
    }

    fn decoder<'a>(&'a self, table: &'a Table, column: usize) -> Result<(Decoder<'a>, Storage)> {
        let storage = self.columns[column].storage.ok_or_else(|| {
            let name = &table.names[column];
            table
                .fail(format!("the column {name:?} holds neither plain numbers nor text"))
                .remedy("save times as numbers or durations with one row each; in pandas, see explode(), and subtract the start from dates")
        })?;
        Ok((
            Decoder {
                file: &self.file,
                path: &table.path,
                column,
            },
            storage,
        ))
    }
}

impl Columns for Parquet {
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>> {
        let mut numbers = Vec::with_capacity(self.n_rows());
        self.number_blocks(table, column, &mut |block| {
            numbers.extend_from_slice(block);
            Ok(())
        })?;
        Ok(numbers)
    }

    fn number_blocks(
        &self,
        table: &Table,
        column: usize,
        take: &mut dyn FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let (decoder, storage) = self.decoder(table, column)?;
        match storage {
            Storage::Null => take(&vec![f64::NAN; self.n_rows()]),
            Storage::I32 => decoder.numbers::<Int32Type>(|&value| value.into(), take),
            Storage::U32 => {
                decoder.numbers::<Int32Type>(|value| value.cast_unsigned().into(), take)
            }
            Storage::I64 => decoder.numbers::<Int64Type>(|&value| value as f64, take),
            Storage::U64 => {
                decoder.numbers::<Int64Type>(|value| value.cast_unsigned() as f64, take)
            }
            Storage::F16 => decoder
                .numbers::<FixedLenByteArrayType>(|bytes| half_float(bytes.data()).to_f64(), take),
            Storage::F32 => decoder.numbers::<FloatType>(|&value| value.into(), take),
            Storage::F64 => decoder.numbers::<DoubleType>(|&value| value, take),
            Storage::Decimal { physical, scale } => {
                let divisor = 10f64.powi(scale);
                match physical {
                    Physical::INT32 => {
                        decoder.numbers::<Int32Type>(|&value| f64::from(value) / divisor, take)
                    }
                    Physical::INT64 => {
                        decoder.numbers::<Int64Type>(|&value| value as f64 / divisor, take)
                    }
                    Physical::BYTE_ARRAY => decoder
                        .numbers::<ByteArrayType>(|bytes| signed(bytes.data()) / divisor, take),
                    _ => decoder.numbers::<FixedLenByteArrayType>(
                        |bytes| signed(bytes.data()) / divisor,
                        take,
                    ),
                }
            }
            Storage::Bool | Storage::Text => {
                take(&table.parsed(column, &self.labels(table, column)?)?)
            }
        }
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels> {
        let (decoder, storage) = self.decoder(table, column)?;
        let n_rows = self.n_rows();
        match storage {
            Storage::Bool => decoder.labels::<BoolType>(n_rows, |labeller, &value| {
                labeller.push(if value { "true" } else { "false" })
            }),
            Storage::I64 => decoder.labels::<Int64Type>(n_rows, |labeller, &value| {
                labeller.push_integer(value.into())
            }),
            Storage::U64 => decoder.labels::<Int64Type>(n_rows, |labeller, value| {
                labeller.push_integer(value.cast_unsigned().into())
            }),
            Storage::F16 => decoder.labels::<FixedLenByteArrayType>(n_rows, |labeller, bytes| {
                labeller.push_number(shortest(half_float(bytes.data())))
            }),
            Storage::Text => {
                let labels = decoder.labels::<ByteArrayType>(n_rows, |labeller, bytes| {
                    labeller.push(&String::from_utf8_lossy(bytes.data()))
                })?;
                Ok(Labels::joined(vec![labels], |text| {
                    number::label(text.trim(), false)
                }))
            }
            _ => {
                let mut labeller = Labeller::with_capacity(n_rows);
                self.number_blocks(table, column, &mut |block| {
                    block.iter().for_each(|&value| labeller.push_number(value));
                    Ok(())
                })?;
                Ok(labeller.finish())
            }
        }
    }

    fn unit(&self, column: usize) -> Option<Stated> {
        self.columns[column].unit
    }
}

fn half_float(bytes: &[u8]) -> f16 {
    bytes.try_into().map_or(f16::NAN, f16::from_le_bytes)
}

/// The number with the fewest digits that rounds to `value`, which is what its writer saw.
fn shortest(value: f16) -> f64 {
    let mut roundings =
        (0..5).filter_map(|digits| format!("{:.digits$e}", value.to_f64()).parse().ok());
    roundings
        .find(|&rounded| f16::from_f64(rounded) == value)
        .unwrap_or(value.to_f64())
}

/// A big-endian two's complement number of any length.
fn signed(bytes: &[u8]) -> f64 {
    let is_negative = bytes.first().is_some_and(|&first| first >= 0x80);
    let (high, low) = bytes.split_at(bytes.len().saturating_sub(15));
    let fold = |start: i128, bytes: &[u8]| {
        bytes
            .iter()
            .fold(start, |value, &byte| value << 8 | i128::from(byte))
    };
    let high = high.iter().fold(-f64::from(is_negative), |value, &byte| {
        value * 256.0 + f64::from(byte)
    });
    // Whole-number arithmetic keeps a small negative value exact.
    if high == 0.0 || high == -1.0 {
        fold(high as i128, low) as f64
    } else {
        high * 2f64.powi(120) + fold(0, low) as f64
    }
}
