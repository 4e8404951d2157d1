//! What else is known of each trial, in named columns.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::parse::names::Name;
use crate::{Error, Result};

/// Named columns, with a row for each item. A cell is text as its file spells it, or missing.
///
/// ```
/// let columns = spikecast::Columns::new(3).with("phase", ["before", "", "after"])?;
/// assert_eq!(columns.get("phase"), Some(vec![Some("before"), None, Some("after")]));
/// # Ok::<(), spikecast::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Columns {
    n_rows: usize,
    columns: Vec<Column>,
}

/// Each distinct value is stored once, and selections share them.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "Spelt", into = "Spelt")]
struct Column {
    name: String,
    /// A missing value is empty.
    values: Arc<[String]>,
    /// For each row, its place in `values`.
    codes: Vec<u32>,
}

/// A column's name, and its cells.
#[derive(Serialize, Deserialize)]
struct Spelt(String, Vec<String>);

impl Columns {
    /// So many rows, and no column yet.
    pub fn new(n_rows: usize) -> Self {
        Self {
            n_rows,
            columns: Vec::new(),
        }
    }

    /// With one more column, which replaces any of that name. An empty cell is missing.
    ///
    /// # Errors
    /// Unless there is one cell for each row.
    pub fn with(
        mut self,
        name: &str,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self> {
        let column = Column::new(name, cells);
        if column.codes.len() != self.n_rows {
            let cause = format!(
                "it has {} values for {} rows",
                column.codes.len(),
                self.n_rows
            );
            return Err(Error::new(format!("cannot add the column {name:?}"), cause)
                .remedy("give one value for each row"));
        }
        match self.columns.iter_mut().find(|own| own.name == name) {
            Some(own) => *own = column,
            None => self.columns.push(column),
        }
        Ok(self)
    }

    /// How many items they describe.
    pub fn n_rows(&self) -> usize {
        self.n_rows
    }

    /// The columns' names, in the order of their file.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// The cells of the column with exactly this name.
    pub fn get(&self, name: &str) -> Option<Vec<Option<&str>>> {
        let column = self.columns.iter().find(|column| column.name == name)?;
        let cells = column.cells();
        Some(
            cells
                .map(|cell| (!cell.is_empty()).then_some(cell))
                .collect(),
        )
    }

    /// Each column's name and cells, which are empty where they are missing.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        (self.columns.iter()).map(|column| (column.name.as_str(), column.cells().collect()))
    }

    /// The name of the column that a user calls `wanted`: exactly, or else but for case, punctuation and unit.
    pub(crate) fn find(&self, wanted: &str) -> Option<&str> {
        let mut similar = self
            .names()
            .filter(|name| Name::of(name).resembles(&Name::of(wanted)));
        let exact = self.names().find(|name| *name == wanted);
        exact.or(similar.next().filter(|_| similar.next().is_none()))
    }

    /// Without the column of exactly this name.
    #[must_use]
    pub(crate) fn without(mut self, name: &str) -> Self {
        self.columns.retain(|column| column.name != name);
        self
    }

    /// These rows, in this order.
    pub(crate) fn rows(&self, rows: &[usize]) -> Self {
        let taken = |column: &Column| Column {
            name: column.name.clone(),
            values: column.values.clone(),
            codes: rows.iter().map(|&row| column.codes[row]).collect(),
        };
        Self {
            n_rows: rows.len(),
            columns: self.columns.iter().map(taken).collect(),
        }
    }

    /// The rows of all `parts`, one below the other. A column that a part lacks is missing there.
    pub(crate) fn stacked(parts: &[Self]) -> Self {
        let mut whole = Self::new(parts.iter().map(Self::n_rows).sum());
        for name in parts.iter().flat_map(Self::names) {
            if whole.names().any(|known| known == name) {
                continue;
            }
            let cells = parts
                .iter()
                .flat_map(|part| part.get(name).unwrap_or_else(|| vec![None; part.n_rows]));
            let column = Column::new(name, cells.map(Option::unwrap_or_default));
            whole.columns.push(column);
        }
        whole
    }
}

impl Column {
    fn new(name: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut values = Vec::new();
        let mut places: HashMap<String, u32> = HashMap::new();
        let mut code_of = |cell: &str| match places.get(cell) {
            Some(&code) => code,
            None => {
                let code = values.len() as u32;
                values.push(cell.to_string());
                places.insert(cell.into(), code);
                code
            }
        };
        let codes = cells.into_iter().map(|cell| code_of(cell.as_ref()));
        Self {
            name: name.into(),
            codes: codes.collect(),
            values: values.into(),
        }
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        (self.codes.iter()).map(|&code| self.values[code as usize].as_str())
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.cells().eq(other.cells())
    }
}

impl Eq for Column {}

impl From<Spelt> for Column {
    fn from(Spelt(name, cells): Spelt) -> Self {
        Self::new(&name, cells)
    }
}

impl From<Column> for Spelt {
    fn from(column: Column) -> Self {
        let cells = column.cells().map(String::from).collect();
        Self(column.name, cells)
    }
}
