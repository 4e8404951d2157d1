//! Named columns, from a text file, a Parquet file, a sheet, or any format that holds events.

mod frame;
mod grid;
mod labels;
mod lookup;
mod memory;
pub(super) mod parquet;
pub(super) mod text;
mod view;
pub(super) mod xlsx;

use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(super) use grid::{Grid, transposed};
pub(super) use labels::{Labeller, Labels};
pub(super) use lookup::{named, no_table};
pub(super) use memory::Values;

use super::choice::{Choice, Fit, Verdict};
use super::reader::{Of, Reader, Remark, listed};
use super::zero::{Link, Zero};
use crate::parse::names::{Name, Role, Stated};
use crate::parse::{number, quote};
use crate::{Error, Result, Time};

/// Columns are read only when they are asked for.
pub(super) trait Columns {
    /// NaN where a value is missing.
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>>;

    /// The same values a block at a time, for formats that need not hold them all.
    fn number_blocks(
        &self,
        table: &Table,
        column: usize,
        take: &mut dyn FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        take(&self.numbers(table, column)?)
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels>;

    /// The unit of time that the column's type states.
    fn unit(&self, _column: usize) -> Option<Stated> {
        None
    }

    /// Where a user would look for the row.
    fn place(&self, row: usize) -> String {
        format!("row {}", row + 1)
    }

    /// Every row, for a table that is one array of times.
    fn grid(&self, table: &Table) -> Result<Grid> {
        let columns = (0..table.names.len())
            .map(|column| self.numbers(table, column))
            .collect::<Result<Vec<_>>>()?;
        Ok(Grid {
            rows: transposed(&columns),
            row_names: None,
        })
    }
}

#[derive(Clone)]
pub(super) struct Table {
    pub(super) path: PathBuf,
    /// What the user calls it, to choose it among a file's tables.
    pub(super) name: String,
    /// 1, 2 and so on where there is no header.
    pub(super) names: Vec<String>,
    pub(super) has_header: bool,
    /// The unit of time that the format promises.
    pub(super) unit: Option<Stated>,
    pub(super) zero: Zero,
    pub(super) purpose: Purpose,
    /// The columns that only label the rows, as a pandas index does.
    pub(super) index: Vec<usize>,
    remarks: Vec<Remark>,
    columns: Rc<dyn Columns>,
}

/// What a table is used for without being asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Events,
    /// Named as the stimuli's own. It beats a table that only says when trials start.
    Stimuli,
    Observed,
    Unobserved,
    /// Named stretches of time.
    States,
    Units,
    /// Offered to the user.
    Candidate,
    /// Found only by its name.
    Unlikely,
}

impl Table {
    pub(super) fn new(
        path: &Path,
        name: &str,
        header: Result<Vec<String>, usize>,
        columns: impl Columns + 'static,
    ) -> Self {
        Self {
            path: path.into(),
            name: name.into(),
            has_header: header.is_ok(),
            names: header
                .unwrap_or_else(|width| (1..=width).map(|number| number.to_string()).collect()),
            unit: None,
            zero: Zero::Unstated,
            purpose: Purpose::Candidate,
            index: Vec::new(),
            remarks: Vec::new(),
            columns: Rc::new(columns),
        }
    }

    pub(super) fn with_unit(self, unit: Stated) -> Self {
        Self {
            unit: Some(unit),
            ..self
        }
    }

    pub(super) fn with_zero(self, zero: Zero) -> Self {
        Self { zero, ..self }
    }

    pub(super) fn with_purpose(self, purpose: Purpose) -> Self {
        Self { purpose, ..self }
    }

    pub(super) fn with_purpose_if(self, purpose: Option<Purpose>) -> Self {
        Self {
            purpose: purpose.unwrap_or(self.purpose),
            ..self
        }
    }

    pub(super) fn with_remark(mut self, remark: Remark) -> Self {
        self.remarks.push(remark);
        self
    }

    /// Says what has to be said now that the table is used.
    pub(super) fn report(&self, reader: &mut Reader) {
        self.remarks.iter().for_each(|remark| reader.remark(remark));
    }

    /// What has to be added to its moments to put them on the clock of the spikes. The user is told of any doubt.
    pub(super) fn shift(&self, of: Of, reader: &mut Reader) -> Time {
        let (name, is_events) = (&self.name, of == Of::Events);
        let is_shifted = is_events && reader.options.event_shift.is_some();
        match self.zero.link_to(&reader.zero) {
            Link::Same => Time::ZERO,
            Link::Moved { by, why } => {
                let mut sentence = format!(
                    "The times of {name} are moved by {} s, since {why}.",
                    by.seconds()
                );
                if is_shifted {
                    sentence += " --event-shift is added to that.";
                } else if is_events {
                    sentence += &format!(" To undo that, pass --event-shift={}.", (-by).seconds());
                }
                if is_events {
                    reader.why_moved = Some(sentence.clone());
                }
                reader.warn(sentence);
                by
            }
            Link::Open { why } => {
                if !is_shifted {
                    let remedy = if is_events {
                        " Settle it with --event-shift SECONDS, or 0."
                    } else {
                        ""
                    };
                    reader.warn(format!(
                        "The clock of {name} may have another zero than the spikes: {why}.{remedy}"
                    ));
                }
                Time::ZERO
            }
        }
    }

    /// The unit of time that the column's type or its name states.
    pub(super) fn stated_unit(&self, column: usize) -> Option<Stated> {
        self.columns
            .unit(column)
            .or(Name::of(&self.names[column]).unit)
    }

    pub(super) fn n_rows(&self) -> usize {
        let mut lengths = (0..self.names.len()).filter_map(|column| self.labels(column).ok());
        lengths.next().map_or(0, |labels| labels.codes.len())
    }

    pub(super) fn grid(&self) -> Result<Grid> {
        self.columns.grid(self)
    }

    pub(super) fn number_blocks(
        &self,
        column: usize,
        take: &mut dyn FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        self.columns.number_blocks(self, column, take)
    }

    /// The numbers in a column of text.
    pub(super) fn parsed(&self, column: usize, labels: &Labels) -> Result<Vec<f64>> {
        let numbers: Vec<Option<f64>> = labels
            .names
            .iter()
            .map(|text| number::parse(text, false))
            .collect();
        let of_row = |(row, &code): (usize, &u32)| {
            numbers[code as usize]
                .ok_or_else(|| self.not_a_number(&self.place(row), column, labels.get(row)))
        };
        labels.codes.iter().enumerate().map(of_row).collect()
    }

    pub(super) fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        self.columns.numbers(self, column)
    }

    pub(super) fn labels(&self, column: usize) -> Result<Labels> {
        self.columns.labels(self, column)
    }

    pub(super) fn place(&self, row: usize) -> String {
        self.columns.place(row)
    }

    /// `None` where a value is missing.
    pub(super) fn times(
        &self,
        column: usize,
        of: Of,
        reader: &mut Reader,
    ) -> Result<Vec<Option<Time>>> {
        let clock = reader.clock(&self.path, of, self.stated_unit(column), self.unit)?;
        self.numbers(column)?
            .into_iter()
            .map(|value| clock.time(value, &self.path))
            .collect()
    }

    pub(super) fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(move |&column| self.role(column) == Some(role))
    }

    pub(super) fn role(&self, column: usize) -> Option<Role> {
        Name::of(&self.names[column]).role()
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.with_role(role).next().is_some()
    }

    pub(super) fn time_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&column| Name::of(&self.names[column]).is_time())
    }

    /// The column called `wanted`: exactly, or else but for case, punctuation and unit.
    pub(super) fn find(&self, wanted: &str) -> Option<usize> {
        let only = |matches: &dyn Fn(&String) -> bool| {
            let mut found = self
                .names
                .iter()
                .enumerate()
                .filter(|(_, name)| matches(name))
                .map(|(column, _)| column);
            found.next().filter(|_| found.next().is_none())
        };
        only(&|name| name == wanted)
            .or_else(|| only(&|name| Name::of(name).resembles(&Name::of(wanted))))
    }

    pub(super) fn named(&self, wanted: &str, flag: &str) -> Result<usize> {
        self.find(wanted).ok_or_else(|| {
            self.lacks(
                &format!("no single column is called {}", quote(wanted)),
                flag,
            )
        })
    }

    /// The column that the user gave with `flag`, or else the one with the first of up to three `roles` that any has.
    pub(super) fn choose(
        &self,
        given: Option<&str>,
        roles: &[Role],
        flag: &str,
    ) -> Result<Option<usize>> {
        match given {
            Some("none") if self.find("none").is_none() => return Ok(None),
            Some(wanted) => return self.named(wanted, flag).map(Some),
            None => {}
        }
        let mut choice = Choice::new("columns", "");
        for (&role, fit) in roles.iter().zip([Fit::Stated, Fit::Likely, Fit::Fallback]) {
            self.with_role(role)
                .for_each(|column| choice.offer(&self.names[column], fit, column));
        }
        match choice.verdict() {
            Verdict::Nothing => Ok(None),
            Verdict::Clear(&column) => Ok(Some(column)),
            Verdict::Tied(several) => {
                let names = listed(several.iter().map(|&&column| &self.names[column]));
                Err(self.lacks(&format!("it is ambiguous which of {names} to use"), flag))
            }
        }
    }

    pub(super) fn lacks(&self, cause: &str, flag: &str) -> Error {
        let columns = if self.has_header {
            "the columns are"
        } else {
            "there is no header, so the columns are called"
        };
        let remedy = if flag.is_empty() {
            "rename the columns".into()
        } else {
            format!("choose with {flag} NAME")
        };
        self.fail(format!("{cause}; {columns} {}", listed(&self.names)))
            .remedy(remedy)
    }

    pub(super) fn fail(&self, cause: impl std::fmt::Display) -> Error {
        let is_whole_file = self.path.ends_with(&self.name);
        let part = if is_whole_file {
            String::new()
        } else {
            format!("{} in ", quote(&self.name))
        };
        Error::new(format!("cannot read {part}{}", self.path.display()), cause)
    }

    fn not_a_number(&self, place: &str, column: usize, text: &str) -> Error {
        let remedy = match number::parse(text, true) {
            Some(_) if text.contains(',') => {
                "if the comma is a decimal mark, pass --decimal-comma; if it marks thousands, save without it"
            }
            _ => {
                "correct or remove it; times must be plain numbers with one decimal mark throughout"
            }
        };
        let name = self
            .names
            .get(column)
            .map_or_else(|| (column + 1).to_string(), |name| quote(name));
        self.fail(format!(
            "{place} has {} in column {name}, which is not a number",
            quote(text)
        ))
        .remedy(remedy)
    }
}
