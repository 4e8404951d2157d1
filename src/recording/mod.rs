//! The few nouns: times, windows, sets of time, units, events, and the recording that holds them.

mod align;
mod binned;
mod blank;
mod bytes;
mod columns;
mod events;
mod filter;
pub(crate) mod history;
mod intervals;
pub(crate) mod metadata;
mod order;
mod select;
mod spikes;
pub(crate) mod template;
#[cfg(test)]
mod tests;
mod time;
mod train;
mod unit;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

pub use binned::{Binned, Signal};
pub use columns::Columns;
pub use events::Event;
pub(crate) use events::EventTable;
pub(crate) use filter::{Filter, is_same_value};
pub use intervals::Intervals;
pub(crate) use order::natural_order;
pub(crate) use spikes::Spikes;
pub use time::{Time, Window};
pub(crate) use time::{advance_to, next_zero};
pub(crate) use train::Train;
pub use unit::Unit;

use crate::{Error, Result};

const TASK: &str = "cannot put the recording together";

/// Units and events on one clock, with the time during which the units were observed.
///
/// Unobserved time is not silence: no analysis lets a window reach into it. Clones and selections share the spikes.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    units: Vec<Unit>,
    /// In order of onset.
    presented: Arc<EventTable>,
    /// Those of `presented` that are analysed.
    analysed: Arc<EventTable>,
    /// In place of the units' spikes.
    binned: Option<Binned>,
    observed: Intervals,
    states: BTreeMap<String, Intervals>,
    warnings: Vec<String>,
    assumptions: Vec<String>,
    /// Of the recording system, where the file says.
    pub(crate) sample_rate: Option<f64>,
    /// Whether this crate made it up, so that no report calls it real.
    pub(crate) is_synthetic: bool,
    /// `--event-scale` and `--event-shift`, as they were given.
    pub(crate) event_scale: f64,
    pub(crate) event_shift: f64,
    /// Whether its spikes came cut into trials, which were then laid on one timeline.
    pub(crate) is_trial_aligned: bool,
}

impl Recording {
    /// Puts a recording together. Without `observed`, it runs from its first spike to just past its last.
    ///
    /// Spikes in unobserved time stay, and are counted in a warning; no statistic uses them.
    ///
    /// # Errors
    /// If two units share a name, or an event ends before it begins.
    pub fn new(units: Vec<Unit>, events: Vec<Event>, observed: Option<Intervals>) -> Result<Self> {
        Self::of_spikes(units, EventTable::of(events), observed)
    }

    /// Like [`Recording::new`], with a row of `columns` for each event.
    ///
    /// # Errors
    /// As [`Recording::new`], and if the rows are not as many as the events.
    pub fn with_columns(
        units: Vec<Unit>,
        events: Vec<Event>,
        columns: Columns,
        observed: Option<Intervals>,
    ) -> Result<Self> {
        Self::of_spikes(units, EventTable::described(events, columns)?, observed)
    }

    /// A recording of binned activity, with a unit and a trial for each of the array's, in its order.
    ///
    /// The trials are laid on one timeline, with unobserved time between them. So only each event's stimulus and
    /// duration count, and not its onset. `columns` has a row for each trial, or no column.
    ///
    /// ```
    /// use spikecast::ndarray::Array3;
    /// use spikecast::{Binned, Columns, Event, Recording, Signal, Time, Unit, Window};
    ///
    /// let bins = vec![Window::from_millis(-100, 0), Window::from_millis(0, 250)];
    /// let binned = Binned::new(Array3::ones((2, 1, 2)), bins, None)?;
    /// let trials = ["low", "high"].map(|stimulus| Event::new(Time::ZERO, None, stimulus));
    /// let units = vec![Unit::new("a", Vec::new())];
    /// let recording = Recording::from_binned(binned, units, trials.into(), Columns::default())?;
    /// assert_eq!(recording.binned().map(Binned::signal), Some(Signal::Counts));
    /// assert_eq!(recording.observed().duration(), Time::from_millis(700));
    /// # Ok::<(), spikecast::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Recording::with_columns`], if the units or trials do not match the array, and if a unit has spikes.
    pub fn from_binned(
        binned: Binned,
        units: Vec<Unit>,
        trials: Vec<Event>,
        columns: Columns,
    ) -> Result<Self> {
        Self::of_binned(binned, units, EventTable::described(trials, columns)?)
    }

    pub(crate) fn of_binned(
        mut binned: Binned,
        units: Vec<Unit>,
        mut trials: EventTable,
    ) -> Result<Self> {
        let (n_trials, n_units, _) = binned.dim();
        if (trials.events.len(), units.len()) != (n_trials, n_units) {
            let cause = format!(
                "the array has {n_trials} trials and {n_units} units, but {} and {} are listed",
                trials.events.len(),
                units.len()
            );
            return Err(Error::new(TASK, cause).remedy("give the array as trials by units by bins"));
        }
        if let Some(unit) = units.iter().find(|unit| !unit.spikes.is_empty()) {
            let cause = format!("the unit {:?} has spikes beside its bins", unit.name);
            return Err(Error::new(TASK, cause).remedy("give either spike times or bins"));
        }
        binned.lay_out(&mut trials.events)?;
        let recording = Self::of_spikes(units, trials, Some(binned.observed()))?;
        Ok(Self {
            binned: Some(binned),
            ..recording
        })
    }

    pub(crate) fn of_spikes(
        units: Vec<Unit>,
        presented: EventTable,
        observed: Option<Intervals>,
    ) -> Result<Self> {
        let events = &presented.events;
        let mut names = HashSet::new();
        if let Some(twin) = units.iter().find(|unit| !names.insert(unit.name())) {
            return Err(
                Error::new(TASK, format!("two units are both called {:?}", twin.name))
                    .remedy("give each unit a name of its own"),
            );
        }
        if let Some(event) = events.iter().find(|event| event.end() < event.onset) {
            let (onset, offset) = (event.onset.seconds(), event.end().seconds());
            return Err(Error::new(
                TASK,
                format!("the event at {onset} s ends before it begins, at {offset} s"),
            )
            .remedy("check that the offsets are times on the same clock, not durations"));
        }
        let observed = observed.unwrap_or_else(|| spike_span(&units).into_iter().collect());
        let unobserved: usize = units
            .par_iter()
            .map(|unit| unit.spikes.count_outside(&observed))
            .sum();
        let mut recording = Self {
            units,
            presented: Arc::default(),
            analysed: Arc::default(),
            binned: None,
            observed,
            warnings: Vec::new(),
            assumptions: Vec::new(),
            sample_rate: None,
            is_synthetic: false,
            states: BTreeMap::new(),
            event_scale: 1.0,
            event_shift: 0.0,
            is_trial_aligned: false,
        };
        recording.set_events(presented.in_order_of_onset());
        if unobserved > 0 {
            recording.warn(format!(
                "Spikes outside the observed intervals are not used: {unobserved}."
            ));
        }
        Ok(recording)
    }

    /// The units, in the order that result tables list them.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// The events that are analysed, in order of onset.
    pub fn events(&self) -> &[Event] {
        &self.analysed.events
    }

    /// All events, in order of onset: also those that a filter left out, or whose stimulus has no name.
    pub fn presented(&self) -> &[Event] {
        &self.presented.events
    }

    /// The other columns of the table of events, with a row for each of [`Self::events`].
    pub fn event_columns(&self) -> &Columns {
        &self.analysed.columns
    }

    /// The same, with a row for each of [`Self::presented`].
    pub fn presented_columns(&self) -> &Columns {
        &self.presented.columns
    }

    /// For each of [`Self::presented`], whether it is among [`Self::events`].
    pub fn is_analysed(&self) -> &[bool] {
        &self.presented.is_analysed
    }

    /// The activity, if it is binned. The units then have no spikes.
    pub fn binned(&self) -> Option<&Binned> {
        self.binned.as_ref()
    }

    /// For each bin of the binned trial at `onset`, whether it lies in the observed time. Spike times have no bins.
    pub fn observed_bins(&self, onset: Time) -> Vec<bool> {
        let bins = self.binned.iter().flat_map(Binned::bins);
        bins.map(|bin| self.observed.covers(bin.shifted(onset)))
            .collect()
    }

    /// Spike times are counts too.
    pub(crate) fn signal(&self) -> Signal {
        self.binned().map_or(Signal::Counts, Binned::signal)
    }

    pub(crate) fn event_table(&self) -> &EventTable {
        &self.presented
    }

    /// The value of each of [`Self::events`] in the column that a user calls `wanted`, which may be `stimulus`
    /// or come from its history.
    pub(crate) fn event_column(&self, wanted: &str) -> Result<Vec<Option<String>>> {
        self.analysed.column(wanted).or_else(|unknown| {
            let cells = self.history_column(wanted).ok_or(unknown)?.into_iter();
            Ok(cells
                .map(|cell| Some(cell).filter(|cell| !cell.is_empty()))
                .collect())
        })
    }

    /// [`Self::event_columns`], and those from each trial's history whose names are free.
    pub(crate) fn event_columns_with_history(&self) -> Columns {
        let mut columns = self.event_columns().clone();
        for name in history::NAMES {
            if let (None, Some(cells)) = (columns.find(name), self.history_column(name)) {
                columns = columns
                    .with(name, cells)
                    .expect("there is a cell for each event");
            }
        }
        columns
    }

    fn history_column(&self, name: &str) -> Option<Vec<String>> {
        let cells = history::column(name, self.presented())?.into_iter();
        let marked = cells.zip(self.is_analysed());
        Some(
            marked
                .filter_map(|(cell, is_analysed)| is_analysed.then_some(cell))
                .collect(),
        )
    }

    /// The time during which all units were observed.
    pub fn observed(&self) -> &Intervals {
        &self.observed
    }

    /// Named stretches of time, such as sleep or the rest before a task. They may reach beyond the observed time.
    pub fn states(&self) -> &BTreeMap<String, Intervals> {
        &self.states
    }

    /// The recording with the state `name`, in place of any that had that name.
    #[must_use]
    pub fn with_state(mut self, name: &str, time: Intervals) -> Self {
        self.states.insert(name.into(), time);
        self
    }

    /// The number of spike times of all units. Binned activity has none.
    pub fn n_spikes(&self) -> usize {
        self.units.iter().map(|unit| unit.spikes.len()).sum()
    }

    /// What was dropped while reading, or looks wrong, in whole sentences.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What was taken for granted while reading, such as a column's meaning, in whole sentences.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// From the first spike to 1 ns past the last.
    pub(crate) fn spike_span(&self) -> Option<Window> {
        spike_span(&self.units)
    }

    #[must_use]
    pub(crate) fn marked_synthetic(self) -> Self {
        Self {
            is_synthetic: true,
            ..self
        }
    }

    fn set_events(&mut self, presented: EventTable) {
        self.presented = Arc::new(presented);
        self.analysed = if self.presented.is_analysed.contains(&false) {
            Arc::new(self.presented.analysed())
        } else {
            self.presented.clone()
        };
    }

    pub(crate) fn warn(&mut self, sentence: impl Into<String>) {
        self.warnings.push(sentence.into());
    }

    pub(crate) fn assume(&mut self, sentence: impl Into<String>) {
        self.assumptions.push(sentence.into());
    }
}

pub(crate) fn spike_span(units: &[Unit]) -> Option<Window> {
    let first = units.iter().filter_map(|unit| unit.spikes.first()).min()?;
    let last = units.iter().filter_map(|unit| unit.spikes.last()).max()?;
    Some(Window::new(first, last + Time::NANOSECOND))
}
