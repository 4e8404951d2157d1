//! What is to be joined, and what says which units are the same neuron.

use crate::{Error, Recording};

pub(super) const TASK: &str = "cannot join the sessions";

/// One session.
#[derive(Debug, Clone)]
pub struct Day<'a> {
    pub(super) name: String,
    pub(super) recording: &'a Recording,
}

impl<'a> Day<'a> {
    /// Its trials will have `name` in their column `session`.
    pub fn new(name: impl Into<String>, recording: &'a Recording) -> Self {
        let name = name.into();
        Self { name, recording }
    }
}

/// Which units of different sessions are the same neuron. [`read_tracking`](crate::io::read_tracking) takes it from
/// a file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tracking {
    pub(crate) cells: Cells,
    pub(crate) header: Option<Vec<String>>,
    /// A row for each neuron. A cell is empty where it was not found.
    pub(crate) rows: Vec<Vec<String>>,
    /// The file, for messages.
    pub(crate) source: Option<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) assumptions: Vec<String>,
}

/// What the cells of a tracking table hold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Cells {
    #[default]
    Names,
    /// A unit's place in its session, counted from 1. 0 is a neuron that was not found.
    Positions,
    /// There is no table: units of the same name are the same neuron.
    SameNames,
}

impl Tracking {
    /// A row for each neuron, with the name of its unit in each session in which it was found.
    pub fn of_names(rows: impl IntoIterator<Item = Vec<Option<String>>>) -> Self {
        let cells = |row: Vec<Option<String>>| row.into_iter().map(Option::unwrap_or_default);
        Self {
            rows: rows.into_iter().map(|row| cells(row).collect()).collect(),
            ..Self::default()
        }
    }

    /// Units of the same name are the same neuron. That holds for sessions that were sorted together, and not for two
    /// sortings that both count from 0.
    pub fn same_names() -> Self {
        Self {
            cells: Cells::SameNames,
            ..Self::default()
        }
    }

    /// Takes the cells as CellReg means them: each unit's place in its session from 1, and 0 where it was not found.
    #[must_use]
    pub fn by_position(self) -> Self {
        Self {
            cells: Cells::Positions,
            ..self
        }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        let source = self.source.as_deref().unwrap_or("the tracking table");
        Error::new(format!("cannot use {source}"), cause)
    }
}
