//! The phases of an experiment, such as before and after, from a column of its trials.

use crate::analysis::limits::refusal;
use crate::recording::is_same_value;
use crate::{Recording, Result};

/// More values than this come from a column such as a trial's number, which names no phases.
const MOST_PHASES: usize = 100;
/// An error lists this many of a column's values.
const MOST_LISTED: usize = 12;

/// Two phases or more, in the order over which change is measured.
pub(super) struct Phases {
    pub(super) names: Vec<String>,
    /// `None` for an event that is in none of them.
    pub(super) of_events: Vec<Option<usize>>,
}

impl Phases {
    /// `text` is `COLUMN=A:B`, or `COLUMN` for all its values in the order in which they first came.
    pub(super) fn read(text: &str, recording: &Recording) -> Result<Self> {
        let (column, wanted) = match text.split_once('=') {
            Some((column, wanted)) => (column.trim(), Some(wanted)),
            None => (text.trim(), None),
        };
        let cells = recording.event_column(column)?;
        let mut values: Vec<&str> = Vec::new();
        for cell in cells.iter().flatten() {
            if values.len() <= MOST_PHASES && !values.contains(&cell.as_str()) {
                values.push(cell);
            }
        }
        let refuse = |cause: String| {
            let listed = &values[..values.len().min(MOST_LISTED)];
            let remedy = format!(
                "name two of its values, as --phases {column}=BEFORE:AFTER; they begin {listed:?}"
            );
            refusal("phases", cause, remedy)
        };
        let names = match wanted {
            Some(wanted) => wanted.split(':').map(str::trim).collect(),
            None if values.len() > MOST_PHASES => {
                return Err(refuse(format!(
                    "the column {column:?} has over {MOST_PHASES} values"
                )));
            }
            None => values.clone(),
        };
        if names.len() < 2 {
            return Err(refuse(format!(
                "it takes two phases, and {text:?} gives {}",
                names.len()
            )));
        }

        // Names that differ only in case are the same to a user, unless the column has both.
        let phase_of = |cell: &str| {
            let exact = names.iter().position(|name| *name == cell);
            let is_like = |name: &&str| is_same_value(cell, name) && !values.contains(name);
            exact.or_else(|| names.iter().position(is_like))
        };
        let of_events: Vec<_> = cells.iter().map(|cell| phase_of(cell.as_ref()?)).collect();
        if let Some(empty) = (0..names.len()).find(|&phase| !of_events.contains(&Some(phase))) {
            let name = names[empty];
            return Err(refuse(
                match names[..empty]
                    .iter()
                    .any(|other| is_same_value(other, name))
                {
                    true => format!("{name:?} is named twice"),
                    false => {
                        format!("no trial that is analysed has {name:?} in the column {column:?}")
                    }
                },
            ));
        }
        Ok(Self {
            names: names.into_iter().map(String::from).collect(),
            of_events,
        })
    }
}
