//! A result's tidy table. Its columns are defined once, for the CSV file and for the `DataFrame`.

use polars::prelude::{Column, DataFrame};

use crate::Time;

/// Named, typed columns of equal length. A column keeps its type even when it is empty.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Table {
    /// The file's name, without `.csv`.
    pub(crate) name: &'static str,
    pub(crate) n_rows: usize,
    pub(crate) columns: Vec<(String, Values)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Values {
    Text(Vec<Option<String>>),
    Flags(Vec<Option<bool>>),
    Counts(Vec<Option<usize>>),
    Numbers(Vec<Option<f64>>),
    Seconds(Vec<Option<Time>>),
}

/// Builds a table column by column, from one item for each row.
pub(crate) struct TableOf<'a, Row> {
    rows: &'a [Row],
    table: Table,
}

impl Table {
    pub(crate) fn of<'a, Row>(name: &'static str, rows: &'a [Row]) -> TableOf<'a, Row> {
        let table = Self {
            name,
            n_rows: rows.len(),
            columns: Vec::new(),
        };
        TableOf { rows, table }
    }

    /// Times become seconds, and a number that is not finite becomes null, as in the CSV file.
    pub(crate) fn to_frame(&self) -> DataFrame {
        let columns = self
            .columns
            .iter()
            .map(|(name, values)| values.to_column(name));
        DataFrame::new(self.n_rows, columns.collect())
            .expect("the columns are equally long and differ in name")
    }
}

impl<'a, Row> TableOf<'a, Row> {
    #[must_use]
    pub(crate) fn column<V: Value>(
        mut self,
        name: impl Into<String>,
        value: impl Fn(&'a Row) -> V,
    ) -> Self {
        let values = V::column(self.rows.iter().map(|row| Some(value(row))));
        self.table.columns.push((name.into(), values));
        self
    }

    pub(crate) fn finish(self) -> Table {
        self.table
    }
}

impl Values {
    fn to_column(&self, name: &str) -> Column {
        fn mapped<T: Copy, U>(
            values: &[Option<T>],
            map: impl Fn(T) -> Option<U>,
        ) -> Vec<Option<U>> {
            values.iter().map(|value| value.and_then(&map)).collect()
        }
        let name = name.into();
        match self {
            Self::Text(texts) => Column::new(name, texts),
            Self::Flags(flags) => Column::new(name, flags),
            Self::Counts(counts) => Column::new(name, mapped(counts, |count| Some(count as i64))),
            Self::Numbers(numbers) => {
                Column::new(name, mapped(numbers, |x| x.is_finite().then_some(x)))
            }
            Self::Seconds(times) => Column::new(name, mapped(times, |time| Some(time.seconds()))),
        }
    }
}

/// What a cell can hold.
pub(crate) trait Value: Sized {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values;
}

impl Value for String {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        Values::Text(cells.collect())
    }
}

impl Value for &str {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        Values::Text(cells.map(|cell| cell.map(String::from)).collect())
    }
}

impl Value for bool {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        Values::Flags(cells.collect())
    }
}

impl Value for usize {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        Values::Counts(cells.collect())
    }
}

impl Value for f64 {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        Values::Numbers(cells.collect())
    }
}

impl Value for Time {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        Values::Seconds(cells.collect())
    }
}

impl<V: Value> Value for Option<V> {
    fn column(cells: impl Iterator<Item = Option<Self>>) -> Values {
        V::column(cells.map(Option::flatten))
    }
}

#[cfg(test)]
mod tests {
    use polars::prelude::DataType;

    use super::*;

    #[test]
    fn a_column_without_values_keeps_its_type() {
        let table = Table::of("test", &[1.5, f64::NAN])
            .column("rate", |&rate| rate)
            .column("group", |_| None::<usize>)
            .finish();
        let frame = table.to_frame();
        assert_eq!(frame.dtypes(), [DataType::Float64, DataType::Int64]);
        assert_eq!(
            [frame["rate"].null_count(), frame["group"].null_count()],
            [1, 2]
        );
    }
}
