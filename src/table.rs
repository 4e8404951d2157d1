//! A result's tidy table. Its columns are defined once, for the CSV file and for the `DataFrame`.

use polars::prelude::{Column, DataFrame};

use crate::parse::number::label_of;
use crate::{Columns, Time};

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

    /// With the user's `columns` added, which have a row for each of its own.
    ///
    /// One whose name is taken gets `_2` after it, or the next number that is free.
    #[must_use]
    pub(crate) fn beside(mut self, columns: &Columns) -> Self {
        for (name, cells) in columns.iter() {
            assert_eq!(cells.len(), self.n_rows);
            let is_taken = |name: &str| self.columns.iter().any(|(own, _)| own == name);
            let mut free = name.to_string();
            let mut number = 1;
            while is_taken(&free) || (number > 1 && columns.names().any(|other| other == free)) {
                number += 1;
                free = format!("{name}_{number}");
            }
            self.columns.push((free, Values::of_cells(&cells)));
        }
        self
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

impl Columns {
    /// As a `DataFrame`. A column is of booleans or numbers if all its cells are spelt as such, and else of text.
    pub fn to_frame(&self) -> DataFrame {
        let rows = vec![(); self.n_rows()];
        Table::of("", &rows).finish().beside(self).to_frame()
    }
}

impl Values {
    /// The narrowest type that keeps the meaning of every cell: `007` and `1.10` may be names, and stay text.
    fn of_cells(cells: &[&str]) -> Self {
        fn all<T>(cells: &[&str], parse: impl Fn(&str) -> Option<T>) -> Option<Vec<Option<T>>> {
            let of_cell = |cell: &&str| match *cell {
                "" => Some(None),
                cell => parse(cell).map(Some),
            };
            cells.iter().map(of_cell).collect()
        }
        let count = |cell: &str| {
            let count: u32 = cell.parse().ok()?;
            (count.to_string() == cell).then_some(count as usize)
        };
        let number = |cell: &str| {
            let number = cell.parse().ok().filter(|x: &f64| x.abs() < 1e15)?;
            (label_of(number) == cell || number.to_string() == cell).then_some(number)
        };
        (all(cells, count).map(Self::Counts))
            .or_else(|| all(cells, number).map(Self::Numbers))
            .or_else(|| all(cells, |cell| cell.to_lowercase().parse().ok()).map(Self::Flags))
            .unwrap_or_else(|| Self::Text(all(cells, |cell| Some(cell.into())).unwrap_or_default()))
    }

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
    fn a_users_columns_get_free_names_and_the_type_of_their_cells() -> crate::Result<()> {
        let columns = Columns::new(2)
            .with("trial", ["007", "8"])?
            .with("trial_2", ["-0.5", ""])?
            .with("opto", ["True", "FALSE"])?;
        let own = Table::of("test", &[0, 1]).column("trial", |&trial: &usize| trial);
        let frame = own.finish().beside(&columns).to_frame();
        assert_eq!(
            frame.get_column_names(),
            ["trial", "trial_3", "trial_2", "opto"]
        );
        assert_eq!(
            frame.dtypes()[1..],
            [DataType::String, DataType::Float64, DataType::Boolean]
        );
        Ok(())
    }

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
