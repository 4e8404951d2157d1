//! Tables made of other tables' columns, which stay unread until they are asked for.

use super::{Columns, Labels, Table};
use crate::Result;
use crate::parse::names::Stated;

/// For each column, the table that has it and its place there.
struct View(Vec<(Table, usize)>);

impl Table {
    /// The table with only these columns.
    pub(in crate::io::read) fn keeping(&self, columns: impl Iterator<Item = usize>) -> Self {
        self.viewing(columns.map(|column| (self.clone(), column)).collect())
    }

    /// The table with the columns of `other` added, which must be as long. They replace any of the same name.
    pub(in crate::io::read) fn beside(&self, other: &Self) -> Self {
        let kept =
            (0..self.names.len()).filter(|&column| !other.names.contains(&self.names[column]));
        let added = (0..other.names.len()).map(|column| (other.clone(), column));
        self.viewing(
            kept.map(|column| (self.clone(), column))
                .chain(added)
                .collect(),
        )
    }

    fn viewing(&self, columns: Vec<(Self, usize)>) -> Self {
        Self {
            names: columns
                .iter()
                .map(|(table, column)| table.names[*column].clone())
                .collect(),
            index: Vec::new(),
            columns: std::rc::Rc::new(View(columns)),
            ..self.clone()
        }
    }
}

impl Columns for View {
    fn numbers(&self, _: &Table, column: usize) -> Result<Vec<f64>> {
        let (table, column) = &self.0[column];
        table.numbers(*column)
    }

    fn labels(&self, _: &Table, column: usize) -> Result<Labels> {
        let (table, column) = &self.0[column];
        table.labels(*column)
    }

    fn unit(&self, column: usize) -> Option<Stated> {
        let (table, column) = &self.0[column];
        table.columns.unit(*column)
    }

    fn place(&self, row: usize) -> String {
        self.0
            .first()
            .map_or_else(|| format!("row {}", row + 1), |(table, _)| table.place(row))
    }
}
