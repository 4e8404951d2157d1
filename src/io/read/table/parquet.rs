//! Parquet files, decoded one block of one column at a time.

use std::fs::File;
use std::path::Path;

use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::column::reader::get_typed_column_reader;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FloatType, Int32Type, Int64Type,
};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::Type;

use super::{Columns, Labeller, Labels, Table, Values};
use crate::Result;
use crate::io::parse::limits::{too_packed, unpacked_limit};
use crate::io::parse::number;
use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, faulty, file_name};

/// Rows decoded at once.
const BLOCK: usize = 1 << 16;

struct Parquet(SerializedFileReader<File>);

/// How a column's values are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Storage {
    Bool,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    Text,
}

pub(in crate::io::read) fn open(path: &Path, reader: &mut Reader) -> Result<Table> {
    let file = reader.open(path)?;
    let limit = unpacked_limit(guarded(path, || file.metadata())?.len());
    let parquet = Parquet(guarded(path, || SerializedFileReader::new(file))?);
    if parquet.claimed_bytes() > limit {
        return Err(faulty(path)(too_packed("by its own header, it")));
    }
    let fields = parquet.fields().iter();
    let names = fields.map(|field| field.name().to_string()).collect();
    Ok(Table::new(path, &file_name(path), Ok(names), parquet))
}

impl Storage {
    /// `None` for lists, dates and whatever else is not plain numbers or text.
    fn of(field: &Type) -> Option<Self> {
        use ConvertedType::*;
        if !field.is_primitive() {
            return None;
        }
        let info = field.get_basic_info();
        if let Some(LogicalType::Time(_) | LogicalType::Timestamp(_)) = info.logical_type_ref() {
            return None;
        }
        match (field.get_physical_type(), info.converted_type()) {
            (Physical::BOOLEAN, _) => Some(Self::Bool),
            (Physical::INT32, UINT_32) => Some(Self::U32),
            (Physical::INT32, NONE | INT_8 | INT_16 | INT_32 | UINT_8 | UINT_16) => Some(Self::I32),
            (Physical::INT64, UINT_64) => Some(Self::U64),
            (Physical::INT64, NONE | INT_64) => Some(Self::I64),
            (Physical::FLOAT, _) => Some(Self::F32),
            (Physical::DOUBLE, _) => Some(Self::F64),
            (Physical::BYTE_ARRAY, UTF8 | ENUM) => Some(Self::Text),
            _ => None,
        }
    }
}

impl Parquet {
    fn fields(&self) -> &[parquet::schema::types::TypePtr] {
        self.0.metadata().file_metadata().schema().get_fields()
    }

    fn claimed_bytes(&self) -> u64 {
        let groups = self.0.metadata().row_groups().iter();
        let claims = groups.map(|group| {
            group
                .total_byte_size()
                .max(group.num_rows().saturating_mul(8))
        });
        claims.map(i64::unsigned_abs).fold(0, u64::saturating_add)
    }

    fn n_rows(&self) -> usize {
        let groups = self.0.metadata().row_groups().iter();
        groups
            .map(|group| group.num_rows().unsigned_abs() as usize)
            .sum()
    }

    fn storage(&self, table: &Table, column: usize) -> Result<Storage> {
        Storage::of(&self.fields()[column]).ok_or_else(|| {
            let name = &table.names[column];
            table
                .fail(format!("the column {name:?} holds neither plain numbers nor text"))
                .remedy("save times as numbers with one row each; in pandas, see explode() and dt.total_seconds()")
        })
    }

    /// Hands `take` the column's rows in blocks, with `missing` for nulls.
    fn blocks<T: DataType, V: Clone>(
        &self,
        table: &Table,
        column: usize,
        missing: V,
        convert: impl Fn(&T::T) -> V,
        take: &mut dyn FnMut(&[V]) -> Result<()>,
    ) -> Result<()> {
        let schema = self.0.metadata().file_metadata().schema_descr();
        let leaf =
            (0..schema.num_columns()).find(|&leaf| schema.get_column_root_idx(leaf) == column);
        let (mut levels, mut values, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for group in 0..self.0.num_row_groups() {
            let mut reader = guarded(&table.path, || {
                let leaf =
                    leaf.ok_or_else(|| ParquetError::General("a column has no data".into()))?;
                let reader = self.0.get_row_group(group)?.get_column_reader(leaf)?;
                Ok::<_, ParquetError>(get_typed_column_reader::<T>(reader))
            })?;
            let mut left = self.0.metadata().row_group(group).num_rows().unsigned_abs() as usize;
            while left > 0 {
                levels.clear();
                values.clear();
                rows.clear();
                let read = || match reader.read_records(
                    left.min(BLOCK),
                    Some(&mut levels),
                    None,
                    &mut values,
                )? {
                    (0, ..) => Err(ParquetError::EOF("a column is cut short".into())),
                    (n_rows, ..) => Ok(n_rows),
                };
                let n_rows = guarded(&table.path, read)?;
                let mut present = values.iter().map(&convert);
                if values.len() == n_rows {
                    rows.extend(present);
                } else {
                    let cells = levels
                        .iter()
                        .map(|&level| if level > 0 { present.next() } else { None });
                    rows.extend(cells.map(|cell| cell.unwrap_or_else(|| missing.clone())));
                }
                take(&rows)?;
                left -= n_rows;
            }
        }
        Ok(())
    }

    /// Any column as text, which keeps every digit of a large whole number.
    fn text_blocks(
        &self,
        table: &Table,
        column: usize,
        take: &mut dyn FnMut(&[String]) -> Result<()>,
    ) -> Result<()> {
        let none = String::new();
        match self.storage(table, column)? {
            Storage::Bool => self.blocks::<BoolType, _>(table, column, none, bool::to_string, take),
            Storage::I32 => self.blocks::<Int32Type, _>(table, column, none, i32::to_string, take),
            Storage::U32 => self.blocks::<Int32Type, _>(
                table,
                column,
                none,
                |v| v.cast_unsigned().to_string(),
                take,
            ),
            Storage::I64 => self.blocks::<Int64Type, _>(table, column, none, i64::to_string, take),
            Storage::U64 => self.blocks::<Int64Type, _>(
                table,
                column,
                none,
                |v| v.cast_unsigned().to_string(),
                take,
            ),
            Storage::F32 => self.blocks::<FloatType, _>(table, column, none, f32::to_string, take),
            Storage::F64 => self.blocks::<DoubleType, _>(table, column, none, f64::to_string, take),
            Storage::Text => {
                let text = |bytes: &parquet::data_type::ByteArray| {
                    String::from_utf8_lossy(bytes.data()).into_owned()
                };
                self.blocks::<ByteArrayType, _>(table, column, none, text, take)
            }
        }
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
        let nan = f64::NAN;
        match self.storage(table, column)? {
            Storage::I32 => self.blocks::<Int32Type, _>(table, column, nan, |&v| v.into(), take),
            Storage::U32 => {
                self.blocks::<Int32Type, _>(table, column, nan, |v| v.cast_unsigned().into(), take)
            }
            Storage::I64 => self.blocks::<Int64Type, _>(table, column, nan, |&v| v as f64, take),
            Storage::U64 => {
                self.blocks::<Int64Type, _>(table, column, nan, |v| v.cast_unsigned() as f64, take)
            }
            Storage::F32 => self.blocks::<FloatType, _>(table, column, nan, |&v| v.into(), take),
            Storage::F64 => self.blocks::<DoubleType, _>(table, column, nan, |&v| v, take),
            Storage::Bool | Storage::Text => {
                let mut texts = Vec::new();
                self.text_blocks(table, column, &mut |block| {
                    texts.extend_from_slice(block);
                    Ok(())
                })?;
                let only = vec![(table.names[column].clone(), Values::Texts(texts))];
                take(&Table::of(&table.path, &table.name, only).numbers(0)?)
            }
        }
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels> {
        // Numbers are quicker than text, but only small whole ones survive as floats.
        if !matches!(
            self.storage(table, column)?,
            Storage::Bool | Storage::F32 | Storage::F64 | Storage::Text
        ) {
            let mut labeller = Labeller::with_capacity(self.n_rows());
            let mut are_small = true;
            self.number_blocks(table, column, &mut |block| {
                are_small &= !block.iter().any(|value| value.abs() > 1e15);
                block.iter().for_each(|&value| labeller.push_number(value));
                Ok(())
            })?;
            if are_small {
                return Ok(labeller.finish());
            }
        }
        let mut labeller = Labeller::with_capacity(self.n_rows());
        self.text_blocks(table, column, &mut |block| {
            block.iter().for_each(|text| labeller.push(text.trim()));
            Ok(())
        })?;
        Ok(Labels::joined(vec![labeller.finish()], |text| {
            number::label(text, false)
        }))
    }
}
