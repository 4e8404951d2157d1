//! Presentations of stimuli, with their columns, and which of them are analysed.

use super::{Columns, Intervals, Time, Window};
use crate::parse::listed;
use crate::parse::names::{Name, Role};
use crate::{Error, Result};

/// An event that ends this long before the chosen time stays, since what follows it is not spontaneous.
const AFTERMATH: Time = Time::from_millis(1000);

/// One presentation of a stimulus.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When it began.
    pub onset: Time,
    /// When it ended, if that is known.
    pub offset: Option<Time>,
    /// Which stimulus it was.
    pub stimulus: String,
}

impl Event {
    /// A presentation of `stimulus`.
    pub fn new(onset: Time, offset: Option<Time>, stimulus: impl Into<String>) -> Self {
        Self {
            onset,
            offset,
            stimulus: stimulus.into(),
        }
    }

    /// The offset where it is known, else the onset.
    pub(crate) fn end(&self) -> Time {
        self.offset.unwrap_or(self.onset)
    }

    /// Whether the stimulus, or the response to it, reaches into `time`.
    pub(crate) fn bears_on(&self, time: &Intervals) -> bool {
        time.overlaps(Window::new(self.onset, self.end() + AFTERMATH))
    }

    /// The same presentation, beginning at `onset`.
    pub(crate) fn moved_to(&self, onset: Time) -> Self {
        let offset = self.offset.map(|offset| onset + (offset - self.onset));
        Self::new(onset, offset, &self.stimulus)
    }
}

/// Everything that was presented. Its three fields are equally long.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct EventTable {
    pub(crate) events: Vec<Event>,
    pub(crate) columns: Columns,
    pub(crate) is_analysed: Vec<bool>,
}

impl EventTable {
    /// Events that are all analysed, and have no columns.
    pub(crate) fn of(events: Vec<Event>) -> Self {
        Self {
            columns: Columns::new(events.len()),
            is_analysed: vec![true; events.len()],
            events,
        }
    }

    /// Events that are all analysed, with a row of `columns` each.
    pub(super) fn described(events: Vec<Event>, columns: Columns) -> Result<Self> {
        if columns.names().len() == 0 {
            return Ok(Self::of(events));
        }
        if columns.n_rows() != events.len() {
            let (n_rows, n_events) = (columns.n_rows(), events.len());
            let cause = format!("they have {n_rows} rows for {n_events} events");
            return Err(Error::new("cannot use the events' columns", cause)
                .remedy("give one row for each event"));
        }
        Ok(Self {
            columns,
            ..Self::of(events)
        })
    }

    /// The rows of all `parts`, one below the other.
    pub(crate) fn stacked(parts: Vec<Self>) -> Self {
        let mut whole = Self::default();
        let mut columns = Vec::new();
        for part in parts {
            whole.events.extend(part.events);
            whole.is_analysed.extend(part.is_analysed);
            columns.push(part.columns);
        }
        whole.columns = Columns::stacked(&columns);
        whole
    }

    /// These rows, in this order.
    pub(crate) fn rows(&self, rows: &[usize]) -> Self {
        Self {
            events: rows.iter().map(|&row| self.events[row].clone()).collect(),
            columns: self.columns.rows(rows),
            is_analysed: rows.iter().map(|&row| self.is_analysed[row]).collect(),
        }
    }

    /// The places of the events that are analysed.
    pub(crate) fn analysed_rows(&self) -> Vec<usize> {
        let rows = 0..self.events.len();
        rows.filter(|&row| self.is_analysed[row]).collect()
    }

    /// Only the events that are analysed.
    pub(crate) fn analysed(&self) -> Self {
        self.rows(&self.analysed_rows())
    }

    /// Only the events that bear on `time`.
    pub(crate) fn within(&self, time: &Intervals) -> Self {
        let rows = (0..self.events.len()).filter(|&row| self.events[row].bears_on(time));
        self.rows(&Vec::from_iter(rows))
    }

    pub(crate) fn in_order_of_onset(&self) -> Self {
        let mut rows = Vec::from_iter(0..self.events.len());
        rows.sort_by_key(|&row| self.events[row].onset);
        self.rows(&rows)
    }

    /// Each event's value in the column that a user calls `wanted`. `stimulus`, `onset` and `offset` are columns too.
    pub(crate) fn column(&self, wanted: &str) -> Result<Vec<Option<String>>> {
        let own = self.columns.find(wanted);
        if let Some(cells) = own.and_then(|name| self.columns.get(name)) {
            let owned = cells.into_iter().map(|cell| cell.map(String::from));
            return Ok(owned.collect());
        }
        let name = Name::of(wanted);
        let value: fn(&Event) -> Option<String> = match name.role() {
            Some(Role::Stimulus) => |event| Some(event.stimulus.clone()),
            _ if wanted == "onset" => |event| Some(event.onset.seconds().to_string()),
            _ if wanted == "offset" => |event| Some(event.offset?.seconds().to_string()),
            _ => {
                let names = listed(std::iter::once("stimulus").chain(self.columns.names()));
                let cause = format!("the trials have no such column; they have {names}");
                return Err(
                    Error::new(format!("cannot use the column {wanted:?}"), cause)
                        .remedy("check the spelling, or add the column to the table of events"),
                );
            }
        };
        let cells = self.events.iter().map(value);
        Ok(cells
            .map(|cell| cell.filter(|cell| !cell.is_empty()))
            .collect())
    }
}
