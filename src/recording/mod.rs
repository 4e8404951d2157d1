//! The few nouns: times, windows, sets of time, units, events, and the recording that holds them.

mod bytes;
mod intervals;
mod order;
pub(crate) mod template;
mod time;

use std::collections::{BTreeMap, HashSet};

use rayon::prelude::*;

pub use intervals::Intervals;
pub(crate) use order::natural_order;
pub(crate) use time::advance_to;
pub use time::{Time, Window};

use crate::{Error, Result};

/// One sorted neuron or multi-unit cluster.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unit {
    pub(crate) name: String,
    /// In time order.
    pub(crate) spikes: Vec<Time>,
    /// Whatever else the file says of the unit, such as its label, area or depth.
    pub(crate) metadata: BTreeMap<String, String>,
}

impl Unit {
    /// A unit with these spikes, in any order.
    pub fn new(name: impl Into<String>, mut spikes: Vec<Time>) -> Self {
        if !spikes.is_sorted() {
            spikes.sort_unstable();
        }
        Self {
            name: name.into(),
            spikes,
            metadata: BTreeMap::new(),
        }
    }

    /// The name or number that the unit has in its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The spike times, in order.
    pub fn spikes(&self) -> &[Time] {
        &self.spikes
    }

    /// Whatever else is known of the unit, such as its label, area or depth, by the name of its column.
    pub fn metadata(&self) -> &BTreeMap<String, String> {
        &self.metadata
    }

    /// The unit with these columns added to its metadata.
    ///
    /// ```
    /// let unit = spikecast::Unit::new("7", Vec::new()).with_metadata([("area", "CA1")]);
    /// assert_eq!(unit.metadata()["area"], "CA1");
    /// ```
    #[must_use]
    pub fn with_metadata(
        mut self,
        columns: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let columns = columns
            .into_iter()
            .map(|(name, value)| (name.into(), value.into()));
        self.metadata.extend(columns);
        self
    }
}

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
}

/// Units and events on one clock, with the time during which the units were observed.
///
/// Unobserved time is not silence: no analysis lets a window reach into it.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    units: Vec<Unit>,
    events: Vec<Event>,
    observed: Intervals,
    warnings: Vec<String>,
    assumptions: Vec<String>,
    /// Of the recording system, where the file says.
    pub(crate) sample_rate: Option<f64>,
    /// Whether this crate made it up, so that no report calls it real.
    pub(crate) is_synthetic: bool,
}

impl Recording {
    /// Puts a recording together. Without `observed`, it runs from its first spike to just past its last.
    ///
    /// Spikes in unobserved time stay, and are counted in a warning; no statistic uses them.
    ///
    /// # Errors
    /// If two units share a name, or an event ends before it begins.
    pub fn new(
        units: Vec<Unit>,
        mut events: Vec<Event>,
        observed: Option<Intervals>,
    ) -> Result<Self> {
        const TASK: &str = "cannot put the recording together";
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
        events.sort_by_key(|event| event.onset);
        let observed = observed.unwrap_or_else(|| spike_span(&units).into_iter().collect());
        let unobserved: usize = units
            .par_iter()
            .map(|unit| observed.count_outside(&unit.spikes))
            .sum();
        let mut recording = Self {
            units,
            events,
            observed,
            warnings: Vec::new(),
            assumptions: Vec::new(),
            sample_rate: None,
            is_synthetic: false,
        };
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

    /// The events, in order of onset.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The time during which all units were observed.
    pub fn observed(&self) -> &Intervals {
        &self.observed
    }

    /// The number of spikes of all units.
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

    /// The same recording with only the units at these places.
    pub(crate) fn with_only(&self, places: &[usize]) -> Self {
        Self {
            units: places
                .iter()
                .map(|&place| self.units[place].clone())
                .collect(),
            events: self.events.clone(),
            observed: self.observed.clone(),
            warnings: self.warnings.clone(),
            assumptions: self.assumptions.clone(),
            ..*self
        }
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
    Some(Window::new(*first, *last + Time::NANOSECOND))
}
