//! A polars `DataFrame` as a table.

use std::path::Path;

use polars::prelude::{DataFrame, DataType, PolarsError, Series, TimeUnit};

use super::{Columns, Labeller, Labels, Table};
use crate::Result;
use crate::parse::names::Stated;
use crate::parse::number;

impl Table {
    /// `name` stands where a file's name would in messages.
    pub(in crate::io::read) fn of_frame(name: &str, frame: &DataFrame) -> Self {
        let names = frame
            .columns()
            .iter()
            .map(|column| column.name().to_string())
            .collect();
        Self::new(Path::new(name), name, Ok(names), frame.clone())
    }
}

fn cast(frame: &DataFrame, table: &Table, column: usize, to: &DataType) -> Result<Series> {
    let series = frame.columns()[column].as_materialized_series();
    let kind = series.dtype();
    let is_plain =
        kind.is_primitive_numeric() || kind.is_string() || kind.is_bool() || kind.is_null();
    let converted = match kind {
        DataType::Duration(_) => series.to_physical_repr().cast(to),
        _ if is_plain || kind.is_decimal() || kind.is_categorical() || kind.is_enum() => {
            series.cast(to)
        }
        _ => Err(PolarsError::InvalidOperation(
            "it is neither numbers nor text".into(),
        )),
    };
    converted.map_err(|cause| {
        table
            .fail(format!(
                "the column {:?} has the type {kind}: {cause}",
                table.names[column]
            ))
            .remedy("give times as numbers or durations, with one row each")
    })
}

impl Columns for DataFrame {
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>> {
        let mut numbers = Vec::with_capacity(self.height());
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
        if !holds_numbers(self, column) {
            return take(&table.parsed(column, &self.labels(table, column)?)?);
        }
        let series = cast(self, table, column, &DataType::Float64)?;
        let numbers = series.f64().map_err(|cause| table.fail(cause))?;
        match numbers.cont_slice() {
            Ok(whole) => take(whole),
            Err(_) => take(
                &numbers
                    .iter()
                    .map(|value| value.unwrap_or(f64::NAN))
                    .collect::<Vec<_>>(),
            ),
        }
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels> {
        if holds_numbers(self, column) {
            let numbers = self.numbers(table, column)?;
            // Only text keeps every digit of a large id.
            if !numbers.iter().any(|value| value.abs() > 1e15) {
                return Ok(numbers.into_iter().collect());
            }
        }
        let series = cast(self, table, column, &DataType::String)?;
        let mut labeller = Labeller::with_capacity(self.height());
        for text in series.str().map_err(|cause| table.fail(cause))?.iter() {
            labeller.push(text.unwrap_or_default());
        }
        Ok(Labels::joined(vec![labeller.finish()], |text| {
            number::label(text.trim(), false)
        }))
    }

    fn unit(&self, column: usize) -> Option<Stated> {
        let DataType::Duration(unit) = self.columns()[column].dtype() else {
            return None;
        };
        Some(Stated::Nanos(match unit {
            TimeUnit::Nanoseconds => 1.0,
            TimeUnit::Microseconds => 1e3,
            TimeUnit::Milliseconds => 1e6,
        }))
    }
}

fn holds_numbers(frame: &DataFrame, column: usize) -> bool {
    let kind = frame.columns()[column].dtype();
    kind.is_primitive_numeric() || kind.is_decimal() || matches!(kind, DataType::Duration(_))
}
