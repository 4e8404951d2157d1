//! Parquet files, through polars.

use std::fs::File;
use std::path::Path;

use polars::prelude::{Column, DataType, ParquetReader, PolarsError, PolarsResult, SerReader};

use super::{Columns, Labeller, Labels, Table, Values};
use crate::Result;
use crate::io::parse::limits::{too_packed, unpacked_limit};
use crate::io::parse::number;
use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, faulty, file_name};

struct Parquet;

pub(in crate::io::read) fn open(path: &Path, reader: &mut Reader) -> Result<Table> {
    let file = reader.open(path)?;
    let (names, fits) = guarded(path, || {
        let limit = unpacked_limit(file.metadata()?.len());
        let mut parquet = ParquetReader::new(file);
        let names = parquet
            .schema()?
            .iter_names()
            .map(ToString::to_string)
            .collect();
        let metadata = parquet.get_metadata()?;
        let claims = metadata.row_groups.iter().map(|group| {
            group
                .total_byte_size()
                .max(group.num_rows().saturating_mul(8))
        });
        let claimed = claims
            .fold(0, usize::saturating_add)
            .max(metadata.num_rows.saturating_mul(8));
        Ok::<_, PolarsError>((names, claimed as u64 <= limit))
    })?;
    if !fits {
        return Err(faulty(path)(too_packed("by its own header, it")));
    }
    Ok(Table::new(path, &file_name(path), Ok(names), Parquet))
}

impl Parquet {
    fn read<T>(
        table: &Table,
        column: usize,
        convert: impl FnOnce(&Column) -> PolarsResult<T>,
    ) -> Result<Result<T, DataType>> {
        guarded(&table.path, || {
            let frame = ParquetReader::new(File::open(&table.path)?)
                .with_projection(Some(vec![column]))
                .finish()?;
            let values = frame.column(&table.names[column])?;
            let kind = values.dtype();
            if kind.is_primitive_numeric()
                || kind.is_bool()
                || kind.is_string()
                || kind.is_categorical()
                || kind.is_enum()
                || kind.is_null()
            {
                convert(values).map(Ok)
            } else {
                Ok(Err(kind.clone()))
            }
        })
    }

    fn unusable(table: &Table, column: usize, kind: &DataType) -> crate::Error {
        (table.fail(format!("the column {:?} has the type {kind}, not plain numbers or text", table.names[column])))
            .remedy("save times as numbers with one row each; in pandas, see explode() and dt.total_seconds()")
    }
}

impl Columns for Parquet {
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>> {
        let values = Self::read(table, column, |values| {
            Ok(if values.dtype().is_primitive_numeric() {
                Values::Numbers(
                    values
                        .cast(&DataType::Float64)?
                        .f64()?
                        .iter()
                        .map(|value| value.unwrap_or(f64::NAN))
                        .collect(),
                )
            } else {
                Values::Texts(
                    values
                        .cast(&DataType::String)?
                        .str()?
                        .iter()
                        .map(|text| text.unwrap_or_default().into())
                        .collect(),
                )
            })
        })?;
        match values.map_err(|kind| Self::unusable(table, column, &kind))? {
            Values::Numbers(values) => Ok(values),
            texts => Table::of(
                &table.path,
                &table.name,
                vec![(table.names[column].clone(), texts)],
            )
            .numbers(0),
        }
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels> {
        let labels = Self::read(table, column, |values| {
            let mut labeller = Labeller::with_capacity(values.len());
            // Numbers are quicker than text, but only small whole ones survive as floats.
            let small = if values.dtype().is_integer() {
                values.strict_cast(&DataType::Int32).ok()
            } else {
                None
            };
            if let Some(small) = small {
                small
                    .i32()?
                    .iter()
                    .for_each(|value| labeller.push_number(value.map_or(f64::NAN, f64::from)));
                return Ok(labeller.finish());
            }
            values
                .cast(&DataType::String)?
                .str()?
                .iter()
                .for_each(|text| labeller.push(text.unwrap_or_default().trim()));
            Ok(Labels::joined(vec![labeller.finish()], |text| {
                number::label(text, false)
            }))
        })?;
        labels.map_err(|kind| Self::unusable(table, column, &kind))
    }
}
