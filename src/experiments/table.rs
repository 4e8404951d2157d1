//! Tidy tables. Figures are drawn from these, so every plotted number is also in a file.

use polars::prelude::{Column, DataFrame};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Value {
    Empty,
    Number(f64),
    Text(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Table {
    /// The file's name, without `.csv`.
    pub(crate) name: String,
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<Value>>,
}

/// A row from values of any types.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::experiments::Value::from($value)),*] };
}
pub(super) use row;

impl Table {
    pub(super) fn new(name: &str, columns: &[&str]) -> Self {
        Self {
            name: name.into(),
            columns: columns.iter().map(ToString::to_string).collect(),
            rows: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, row: Vec<Value>) {
        assert_eq!(row.len(), self.columns.len(), "a row of {}", self.name);
        self.rows.push(row);
    }

    #[must_use]
    pub(super) fn with(mut self, rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        rows.into_iter().for_each(|row| self.push(row));
        self
    }

    /// The rows in which `column` holds `value`.
    #[must_use]
    pub(crate) fn filter(&self, column: &str, value: impl Into<Value>) -> Self {
        let (at, value) = (self.position(column), value.into());
        let rows = self
            .rows
            .iter()
            .filter(|row| row[at] == value)
            .cloned()
            .collect();
        Self {
            name: self.name.clone(),
            columns: self.columns.clone(),
            rows,
        }
    }

    /// Each value of `column`, in order of appearance, with its rows.
    pub(crate) fn groups(&self, column: &str) -> Vec<(Value, Self)> {
        let (at, mut values) = (self.position(column), Vec::new());
        for row in &self.rows {
            if !values.contains(&&row[at]) {
                values.push(&row[at]);
            }
        }
        values
            .into_iter()
            .map(|value| (value.clone(), self.filter(column, value.clone())))
            .collect()
    }

    /// The numbers in a column, without its empty cells.
    pub(crate) fn numbers(&self, column: &str) -> Vec<f64> {
        let at = self.position(column);
        self.rows
            .iter()
            .filter_map(|row| row[at].number())
            .collect()
    }

    /// A column's number in the last row.
    pub(crate) fn last(&self, column: &str) -> Option<f64> {
        self.rows.last()?[self.position(column)].number()
    }

    /// Two columns side by side, for the rows that have both.
    pub(crate) fn points(&self, x: &str, y: &str) -> Vec<(f64, f64)> {
        let (x, y) = (self.position(x), self.position(y));
        self.rows
            .iter()
            .filter_map(|row| row[x].number().zip(row[y].number()))
            .collect()
    }

    pub(crate) fn to_frame(&self) -> DataFrame {
        let columns = (0..self.columns.len()).map(|at| self.to_column(at));
        DataFrame::new(self.rows.len(), columns.collect())
            .expect("the columns are equally long and differ in name")
    }

    /// Numbers, unless the column holds any text. Then flags, if all of it is `true` or `false`.
    fn to_column(&self, at: usize) -> Column {
        let name = self.columns[at].as_str().into();
        let cells = self.rows.iter().map(|row| &row[at]);
        if !cells.clone().any(|cell| matches!(cell, Value::Text(_))) {
            return Column::new(name, Vec::from_iter(cells.map(Value::number)));
        }
        let texts: Vec<Option<String>> = cells
            .map(|cell| (*cell != Value::Empty).then(|| cell.to_string()))
            .collect();
        let flags: Result<Vec<Option<bool>>, _> = texts
            .iter()
            .map(|text| text.as_deref().map(str::parse).transpose())
            .collect();
        match flags {
            Ok(flags) => Column::new(name, flags),
            Err(_) => Column::new(name, texts),
        }
    }

    fn position(&self, column: &str) -> usize {
        self.columns
            .iter()
            .position(|name| name == column)
            .unwrap_or_else(|| panic!("{} has no {column}", self.name))
    }
}

impl Value {
    pub(crate) fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() {
            Self::Number(number)
        } else {
            Self::Empty
        }
    }
}

impl From<f32> for Value {
    /// By way of its shortest decimal form, so that a table shows no digits that were never computed.
    fn from(number: f32) -> Self {
        format!("{number:e}").parse::<f64>().ok().into()
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Text(flag.to_string())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}
