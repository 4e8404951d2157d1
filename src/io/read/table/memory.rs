//! Tables that a format's reader has put together.

use std::path::Path;

use super::{Columns, Labels, Table};
use crate::parse::number;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub(in crate::io::read) enum Values {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
    /// An error only for whoever needs the column.
    Unreadable(Error),
}

impl Values {
    pub(in crate::io::read) fn len(&self) -> Option<usize> {
        match self {
            Self::Numbers(values) => Some(values.len()),
            Self::Texts(texts) => Some(texts.len()),
            Self::Unreadable(_) => None,
        }
    }

    /// Each value as a label.
    pub(in crate::io::read) fn texts(self) -> Result<Vec<String>> {
        match self {
            Self::Numbers(values) => Ok(values.into_iter().map(number::label_of).collect()),
            Self::Texts(texts) => Ok(texts),
            Self::Unreadable(error) => Err(error),
        }
    }
}

impl Table {
    /// The columns must be equally long.
    pub(in crate::io::read) fn of(
        path: &Path,
        name: &str,
        columns: Vec<(impl Into<String>, Values)>,
    ) -> Self {
        let (names, values): (Vec<String>, Vec<Values>) = columns
            .into_iter()
            .map(|(name, values)| (name.into(), values))
            .unzip();
        Self::new(path, name, Ok(names), values)
    }

    /// An array without a header.
    pub(in crate::io::read) fn bare(path: &Path, name: &str, columns: Vec<Vec<f64>>) -> Self {
        Self::new(
            path,
            name,
            Err(columns.len()),
            columns.into_iter().map(Values::Numbers).collect::<Vec<_>>(),
        )
    }
}

impl Columns for Vec<Values> {
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>> {
        let parse = |(row, text): (usize, &String)| {
            number::parse(text.trim(), false)
                .ok_or_else(|| table.not_a_number(&self.place(row), column, text))
        };
        match &self[column] {
            Values::Numbers(values) => Ok(values.clone()),
            Values::Texts(texts) => texts.iter().enumerate().map(parse).collect(),
            Values::Unreadable(error) => Err(error.clone()),
        }
    }

    fn labels(&self, _: &Table, column: usize) -> Result<Labels> {
        match &self[column] {
            Values::Numbers(values) => Ok(values.iter().copied().collect()),
            Values::Texts(texts) => Ok(Labels::joined(
                vec![texts.iter().map(|text| text.trim()).collect()],
                |text| number::label(text, false),
            )),
            Values::Unreadable(error) => Err(error.clone()),
        }
    }
}
