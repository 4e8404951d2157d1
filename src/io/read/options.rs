//! What the user can say about a recording's files.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::parse::limits::RATES;
use crate::recording::Filter;
use crate::{Error, Result, Signal, Time, Window};

/// How to read a recording. Each field is the flag of the same name, and a key of `[reading]` in a config file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Where the spikes are, in a recording that offers a choice: a units table, a MATLAB path, a subfolder or a sheet.
    /// Several units tables or sortings, separated by commas, or `all`, are read as one recording.
    pub spikes: Option<String>,
    /// How a table of spikes is laid out, where its content leaves doubt.
    pub layout: Option<Layout>,
    /// The column of units, or several with commas that name them together. Without a header, columns are called 1, 2 and so on.
    pub unit_column: Option<String>,
    /// The column of spike times.
    pub time_column: Option<String>,
    /// The column of trials in trial-aligned tables, or `none` to take the times as continuous.
    pub trial_column: Option<String>,
    /// Whether `1,234` means 1.234.
    pub decimal_comma: bool,
    /// The unit of time wherever neither the format nor a header names one.
    pub time_unit: Option<TimeUnit>,
    /// The unit of the spike times alone. It overrides a format that promises seconds.
    pub spike_time_unit: Option<TimeUnit>,
    /// The unit of the event times alone. It overrides a format that promises seconds.
    pub event_time_unit: Option<TimeUnit>,
    /// Samples per second. It overrides the recording's own.
    pub sample_rate: Option<f64>,
    /// Whether to go on when spike times jump back as if the clock had been reset.
    pub allow_resets: bool,
    /// Whether to keep only one of a unit's spikes at the same instant.
    pub drop_repeats: bool,
    /// Moments of every event whose spikes are dropped: `START:END` in ms from the onset, or `offset:START:END`.
    pub blank: Vec<String>,

    /// `all`, or the labels to keep, such as `good,mua`. By default, what the sorter calls noise is left out.
    pub units: Option<String>,
    /// Conditions that a unit must meet, such as `area=CA1,CA3` or `depth>=200`.
    pub unit_filter: Vec<String>,
    /// A table with a row for each unit, whose columns the filters can use.
    pub unit_table: Option<PathBuf>,
    /// Columns that every unit's [metadata](crate::Unit::metadata) must offer, under just these names. `area` also
    /// finds `location`, `region` and the like. It is no flag and no config key: other settings fill it in.
    #[serde(skip)]
    pub unit_columns: Vec<String>,

    /// The file of stimulus times, or of trials for trial-aligned spikes.
    pub events: Option<PathBuf>,
    /// The tables to take events from, separated by commas, or `all` or `none`.
    pub event_table: Option<String>,
    /// The column of onsets.
    pub onset_column: Option<String>,
    /// The column of offsets, or `none`.
    pub offset_column: Option<String>,
    /// The columns that together name the stimulus, separated by commas, or `none`.
    pub stimulus_column: Option<String>,
    /// How long every stimulus lasts, in ms. It overrides the offsets.
    pub stimulus_duration: Option<f64>,
    /// Conditions that an event must meet, such as `level=70`.
    pub event_filter: Vec<String>,
    /// Seconds to add to every event time.
    pub event_shift: Option<f64>,
    /// A factor on every event time, applied before the shift, for clocks that drift apart.
    pub event_scale: Option<f64>,
    /// In ms. An event that follows one of the same stimulus this soon is a part of it, as a pulse is of a train.
    pub join_pulses: Option<f64>,

    /// The file of intervals in which spikes were recorded.
    pub observed: Option<PathBuf>,
    /// The time to keep, as `START:END` in seconds. Either may be left out.
    pub time_range: Option<String>,
    /// The states to keep, separated by commas: names of interval tables, or labels within one.
    pub state: Option<String>,
    /// The file that holds the states, if the recording does not. They become its [states](crate::Recording::states).
    pub state_file: Option<PathBuf>,

    /// The array of binned activity or of frames, in a file that offers a choice or also holds spike times.
    pub array: Option<String>,
    /// What its values are. By default whole numbers of zero or more are counts, and anything else is continuous.
    pub signal: Option<Signal>,
    /// The order of its axes, such as `trials,units,bins` or `frames,units`.
    pub axes: Option<String>,
    /// The file of its bins, with the columns `start_ms` and `stop_ms`.
    pub bins: Option<PathBuf>,
    /// The width of all bins, in ms, in place of that file.
    pub bin_width: Option<f64>,
    /// Where the first of them begins, in ms from the stimulus.
    pub first_bin: Option<f64>,
    /// Frames per second. It overrides the recording's own.
    pub frame_rate: Option<f64>,
    /// The file with each frame's time, on the clock of the events.
    pub frame_times: Option<PathBuf>,
    /// The frames to cut around each event, as `START:END` in ms.
    pub around: Option<String>,
}

/// What runs along an axis of an array of activity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Axis {
    Trials,
    Units,
    /// Bins, or frames.
    Time,
}

/// A unit of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `s`
    #[serde(rename = "s")]
    Seconds,
    /// `ms`
    #[serde(rename = "ms")]
    Milliseconds,
    /// `us`
    #[serde(rename = "us")]
    Microseconds,
    /// `samples`, which need a sample rate.
    #[serde(rename = "samples")]
    Samples,
}

/// The shape of a table of spikes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Layout {
    /// A row for each spike.
    Long,
    /// A row for each unit.
    Rows,
    /// A column for each unit.
    Columns,
}

impl ReadOptions {
    /// Refuses what cannot work with any file.
    pub(crate) fn check(&self) -> Result<()> {
        let numbers = [
            (
                "sample-rate",
                self.sample_rate,
                *RATES.start(),
                *RATES.end(),
            ),
            ("stimulus-duration", self.stimulus_duration, 0.0, 1e8),
            ("event-shift", self.event_shift, -2e9, 2e9),
            ("bin-width", self.bin_width, 0.001, 1e7),
            ("first-bin", self.first_bin, -1e8, 1e8),
            ("frame-rate", self.frame_rate, 0.001, 1e5),
            ("event-scale", self.event_scale, 0.5, 2.0),
            ("join-pulses", self.join_pulses, 0.0, 1e8),
        ];
        Error::unless_in_range(
            numbers
                .into_iter()
                .filter_map(|(flag, value, low, high)| Some((flag, value?, low, high))),
        )?;
        Filter::all(&self.unit_filter, "--unit-filter")?;
        Filter::all(&self.event_filter, "--event-filter")?;
        self.check_arrays()?;
        self.range().map(drop)
    }

    fn check_arrays(&self) -> Result<()> {
        let refusal = |flag: &str, cause: &str, remedy: &str| {
            Err(Error::usage(format!("cannot use {flag}"), cause).remedy(remedy))
        };
        if self.bin_width.is_some() != self.first_bin.is_some() {
            let remedy = "give both: --bin-width 50 --first-bin=-500 has bins of 50 ms from 500 ms before the stimulus";
            return refusal("--bin-width or --first-bin", "each needs the other", remedy);
        }
        if self.bins.is_some() && self.bin_width.is_some() {
            return refusal(
                "--bins",
                "--bin-width is given too",
                "give one or the other",
            );
        }
        if self.frame_times.is_some() && self.frame_rate.is_some() {
            return refusal(
                "--frame-times",
                "--frame-rate is given too",
                "give one or the other",
            );
        }
        self.stated_axes()?;
        self.around_events().map(drop)
    }

    /// Whether any option is set that only an array of activity can use.
    pub(super) fn asks_for_activity(&self) -> bool {
        let texts = [&self.array, &self.axes, &self.around];
        texts.iter().any(|text| text.is_some())
            || self.bins.is_some()
            || self.frame_times.is_some()
            || self.bin_width.or(self.frame_rate).is_some()
            || self.signal.is_some()
    }

    pub(super) fn stated_axes(&self) -> Result<Option<Vec<Axis>>> {
        let Some(text) = &self.axes else {
            return Ok(None);
        };
        let axis = |word: &str| match word.trim().to_lowercase().trim_end_matches('s') {
            "trial" => Some(Axis::Trials),
            "unit" | "neuron" | "cell" | "roi" => Some(Axis::Units),
            "bin" | "frame" | "time" => Some(Axis::Time),
            _ => None,
        };
        let axes: Vec<Axis> = text
            .split(',')
            .map(axis)
            .collect::<Option<_>>()
            .unwrap_or_default();
        let mut sorted = axes.clone();
        sorted.sort();
        match sorted[..] {
            [Axis::Trials, Axis::Units, Axis::Time] | [Axis::Units, Axis::Time] => Ok(Some(axes)),
            _ => Err(Error::usage(
                "cannot use --axes",
                format!("{text:?} does not name each axis once"),
            )
            .remedy("give trials,units,bins or units,frames, in the order that the array has")),
        }
    }

    pub(super) fn around_events(&self) -> Result<Option<Window>> {
        let Some(text) = &self.around else {
            return Ok(None);
        };
        let end = |text: &str| Time::from_scaled(text.trim().parse().ok()?, 1e6);
        let span = text
            .split_once(':')
            .and_then(|(from, to)| Some(Window::new(end(from)?, end(to)?)));
        span.filter(|span| !span.is_empty())
            .map(Some)
            .ok_or_else(|| {
                Error::usage(
                    "cannot use --around",
                    format!("{text:?} is not a start and a later end"),
                )
                .remedy("give START:END in ms from the onset, such as -1000:4000")
            })
    }

    /// Every option that names a file.
    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [
            &mut self.events,
            &mut self.observed,
            &mut self.unit_table,
            &mut self.state_file,
            &mut self.bins,
            &mut self.frame_times,
        ]
        .into_iter()
        .flatten()
    }

    pub(super) fn range(&self) -> Result<Option<Window>> {
        let Some(text) = &self.time_range else {
            return Ok(None);
        };
        let end = |text: &str, open: Time| {
            if text.trim().is_empty() {
                Some(open)
            } else {
                Time::from_seconds(text.trim().parse().ok()?)
            }
        };
        let range = text.split_once(':').and_then(|(from, to)| {
            Some(Window::new(end(from, -Time::LIMIT)?, end(to, Time::LIMIT)?))
        });
        range
            .filter(|range| !range.is_empty())
            .map(Some)
            .ok_or_else(|| {
                Error::usage(
                    "cannot use --time-range",
                    format!("{text:?} is not a start and a later end"),
                )
                .remedy("give START:END in seconds, such as 0:600 or 600:")
            })
    }
}
