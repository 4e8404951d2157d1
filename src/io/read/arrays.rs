//! Recordings that are already in memory. They pass through the same checks as files, and get the same messages.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use polars::prelude::DataFrame;

use super::activity::{Activity, FrameClock, Stored, Take};
use super::assemble::assemble;
use super::formats::nwb::purpose_of;
use super::formats::source::Source;
use super::options::ReadOptions;
use super::population::Population;
use super::reader::{Of, Reader, SECONDS, unreadable};
use super::table::{Purpose, Table, Values};
use super::trains::Trains;
use super::{signals, spikes};
use crate::{Intervals, Progress, Recording, Result, Silent, Window};

const SPIKES: &str = "the spikes";
const ACTIVITY: &str = "the activity";
const EVENTS: &str = "the events";
const UNITS: &str = "the units";
const OBSERVED: &str = "the observed time";

/// Makes a recording from tables with the columns that a CSV file would have.
///
/// ```
/// use spikecast::io::{ReadOptions, recording_from_frames};
/// use spikecast::polars::df;
///
/// let spikes = df!("unit" => [1, 2, 1], "time_ms" => [120.0, 135.5, 2140.0])?;
/// let events = df!("onset" => [0.1, 2.1], "stimulus" => ["low", "high"])?;
/// let recording = recording_from_frames(&spikes, Some(&events), None, &ReadOptions::default())?;
/// assert_eq!(recording.units()[0].spikes()[1].seconds(), 2.14);
/// assert_eq!(recording.events()[1].stimulus, "high");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`read_recording`](super::read_recording).
pub fn recording_from_frames(
    spikes: &DataFrame,
    events: Option<&DataFrame>,
    observed: Option<&DataFrame>,
    options: &ReadOptions,
) -> Result<Recording> {
    let events = events.map(|frame| Table::of_frame(EVENTS, frame).with_purpose(Purpose::Events));
    let observed =
        observed.map(|frame| Table::of_frame(OBSERVED, frame).with_purpose(Purpose::Observed));
    let source = Frames {
        spikes: Table::of_frame(SPIKES, spikes),
        others: events.into_iter().chain(observed).collect(),
    };
    from_source(source, options, &Silent)
}

/// One unit's spike times, borrowed from the caller.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct UnitArray<'a> {
    /// A name that no other unit has.
    pub name: String,
    /// In seconds, and in any order. A silent unit has none.
    pub times: &'a [f64],
    /// Columns such as `area` or `quality`, for filters and grouping.
    pub metadata: BTreeMap<String, String>,
    /// The start and stop of each interval in which this unit was observed, if that differs between units.
    pub observed: Option<Vec<[f64; 2]>>,
}

impl<'a> UnitArray<'a> {
    /// A unit without metadata.
    pub fn new(name: impl Into<String>, times: &'a [f64]) -> Self {
        Self {
            name: name.into(),
            times,
            ..Self::default()
        }
    }
}

/// Trials by units by bins, or units by frames, borrowed from the caller. The options give the order of its axes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ActivityArray<'a> {
    /// NaN is not observed.
    pub values: &'a [f32],
    /// The length of each axis.
    pub shape: Vec<usize>,
    /// Whether the first axis varies fastest in `values`, rather than the last.
    pub is_column_major: bool,
    /// The start and stop of each bin, in ms from the stimulus.
    pub bins_ms: Option<Vec<[f64; 2]>>,
    /// When each frame was taken, in seconds.
    pub frame_times: Option<Vec<f64>>,
}

/// A recording as arrays of seconds, for [`recording_from_arrays`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Arrays<'a> {
    /// The units. The recording lists them in the natural order of their names, as it does those of a file.
    pub units: Vec<UnitArray<'a>>,
    /// When each stimulus began.
    pub onsets: Option<Vec<f64>>,
    /// When each ended, with NaN where that is unknown.
    pub offsets: Option<Vec<f64>>,
    /// Which stimulus each was. Without them, all count as one.
    pub stimuli: Option<Vec<String>>,
    /// The start and stop of each interval in which spikes were recorded.
    pub observed: Option<Vec<[f64; 2]>>,
    /// Of the recording system, in Hz, if it is known.
    pub sample_rate: Option<f64>,
    /// A table of spikes with the columns that a CSV file would have, in place of `units`.
    pub spike_table: Option<DataFrame>,
    /// Binned activity or frames, in place of `units`. Binned trials need `stimuli` or a table `trials`, but no `onsets`.
    pub activity: Option<ActivityArray<'a>>,
    /// A row for each unit of `spike_table`, the silent ones too, with its name in the column `unit`. Or one for each
    /// unit of `activity`, in its order.
    pub unit_table: Option<DataFrame>,
    /// Tables of intervals by name, in seconds, used as those of an NWB file are: `trials` are events unless `onsets`
    /// are given, `invalid_times` are unobserved, `states` are states,
    /// and the options can name any of them.
    pub tables: Vec<(String, DataFrame)>,
    /// What the caller found suspect in making the arrays, in whole sentences, for the recording's warnings.
    pub warnings: Vec<String>,
    /// The same for its assumptions.
    pub assumptions: Vec<String>,
}

/// Makes a recording from each unit's spike times, copying them once.
///
/// Missing times are dropped and counted, units labelled `noise` are left out, and `options` choose units, events and
/// time, all as for a file.
///
/// ```
/// use spikecast::Silent;
/// use spikecast::io::{Arrays, ReadOptions, UnitArray, recording_from_arrays};
///
/// let mut arrays = Arrays::default();
/// arrays.units = vec![UnitArray::new("a", &[0.12, f64::NAN, 2.14]), UnitArray::new("silent", &[])];
/// arrays.onsets = Some(vec![0.1, 2.1]);
/// let recording = recording_from_arrays(&arrays, &ReadOptions::default(), &Silent)?;
/// assert_eq!((recording.units().len(), recording.n_spikes()), (2, 2));
/// assert!(recording.warnings()[0].contains("NaN"));
/// # Ok::<(), spikecast::Error>(())
/// ```
///
/// # Errors
/// As [`read_recording`](super::read_recording), and if the onsets, offsets and stimuli differ in length.
pub fn recording_from_arrays(
    arrays: &Arrays,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Recording> {
    let options = ReadOptions {
        sample_rate: options.sample_rate.or(arrays.sample_rate),
        ..options.clone()
    };
    from_source(arrays, &options, progress)
}

fn from_source(
    source: impl Source,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Recording> {
    options.check()?;
    let loaded = assemble(
        Path::new(SPIKES),
        Box::new(source),
        Reader::new(options, progress),
    )?;
    Ok(loaded.fit_for_analysis()?.recording)
}

struct Frames {
    spikes: Table,
    others: Vec<Table>,
}

impl Source for Frames {
    fn format(&self) -> &'static str {
        "data frames"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        spikes::read(&self.spikes, reader)
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        Ok(std::mem::take(&mut self.others))
    }
}

impl Source for &Arrays<'_> {
    fn format(&self) -> &'static str {
        "arrays"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        if self.activity.is_some() {
            return Ok(None);
        }
        self.pass_on_remarks(reader);
        if let Some(frame) = &self.spike_table {
            return spikes::read(&Table::of_frame(SPIKES, frame), reader);
        }
        let path = Path::new(SPIKES);
        let rows: Vec<&[f64]> = self.units.iter().map(|unit| unit.times).collect();
        if signals::are_signals(&rows) && !signals::are_shuffled_times(&rows) {
            signals::refuse(path, &rows)?;
        }
        let clock = reader.clock(path, Of::Spikes, None, promised(reader))?;
        let mut trains = Trains::new(path, clock);
        let mut observed = HashMap::new();
        for unit in &self.units {
            reader.progress.check()?;
            trains.add_whole(&unit.name, unit.times)?.metadata = unit.metadata.clone();
            let Some(intervals) = &unit.observed else {
                continue;
            };
            let window = |&[start, stop]: &[f64; 2]| match (
                clock.time(start, path)?,
                clock.time(stop, path)?,
            ) {
                (Some(start), Some(stop)) if start <= stop => Ok(Window::new(start, stop)),
                _ => Err(unreadable(
                    path,
                    format!(
                        "unit {} has the observed interval {start} to {stop}",
                        unit.name
                    ),
                )
                .remedy("give each interval a start and a later stop")),
            };
            observed.insert(
                unit.name.clone(),
                intervals
                    .iter()
                    .map(window)
                    .collect::<Result<Intervals>>()?,
            );
        }
        Ok(Some(Population {
            observed,
            unwanted: &["noise"],
            ..trains.finish(reader)
        }))
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        let Some(array) = &self.activity else {
            return Ok(None);
        };
        self.pass_on_remarks(reader);
        Ok(Some(Activity {
            path: ACTIVITY.into(),
            array: Stored {
                name: ACTIVITY.into(),
                shape: array.shape.clone(),
                is_column_major: array.is_column_major,
            },
            unwanted: &["noise"],
            counts_from_zero: true,
            frames: array.frame_times.clone().map(FrameClock::Stamped),
            ..Activity::default()
        }))
    }

    fn pour(&mut self, _: &Stored, take: Take) -> Result<()> {
        let values = self.activity.as_ref().map_or(&[][..], |array| array.values);
        let widened = |block: &[f32]| Vec::from_iter(block.iter().copied().map(f64::from));
        values
            .chunks(1 << 14)
            .try_for_each(|block| take(&widened(block)))
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = Vec::from_iter(self.events()?);
        if let Some(bins) = self
            .activity
            .as_ref()
            .and_then(|array| array.bins_ms.as_ref())
        {
            let side = |side: usize| Values::Numbers(bins.iter().map(|bin| bin[side]).collect());
            let columns = vec![("start_ms", side(0)), ("stop_ms", side(1))];
            tables.push(
                Table::of(Path::new("bins"), "bins", columns).with_purpose(Purpose::Unlikely),
            );
        }
        if let Some(intervals) = &self.observed {
            let side = |side: usize| {
                Values::Numbers(intervals.iter().map(|interval| interval[side]).collect())
            };
            let table = Table::of(
                Path::new(OBSERVED),
                OBSERVED,
                vec![("start", side(0)), ("stop", side(1))],
            );
            tables.push(table.with_purpose(Purpose::Observed));
        }
        for (name, frame) in &self.tables {
            let purpose = match purpose_of(name) {
                Purpose::Events | Purpose::Stimuli if self.onsets.is_some() => Purpose::Unlikely,
                _ if name == "states" => Purpose::States,
                purpose => purpose,
            };
            tables.push(Table::of_frame(name, frame).with_purpose(purpose));
        }
        if let Some(frame) = &self.unit_table {
            tables.push(Table::of_frame(UNITS, frame).with_purpose(Purpose::Units));
        }
        tables
            .iter_mut()
            .for_each(|table| table.unit = promised(reader));
        Ok(tables)
    }
}

impl Arrays<'_> {
    fn pass_on_remarks(&self, reader: &mut Reader) {
        reader.warnings.extend(self.warnings.iter().cloned());
        reader.assumptions.extend(self.assumptions.iter().cloned());
    }

    fn events(&self) -> Result<Option<Table>> {
        let path = Path::new(EVENTS);
        let columns = [
            ("onset", self.onsets.clone().map(Values::Numbers)),
            ("offset", self.offsets.clone().map(Values::Numbers)),
            ("stimulus", self.stimuli.clone().map(Values::Texts)),
        ];
        let columns: Vec<(&str, Values)> = columns
            .into_iter()
            .filter_map(|(name, values)| Some((name, values?)))
            .collect();
        let is_cut = self
            .activity
            .as_ref()
            .is_some_and(|array| array.shape.len() == 3);
        let n_trials = self.stimuli.as_ref().filter(|_| is_cut).map(Vec::len);
        let n_onsets = self.onsets.as_ref().map(Vec::len).or(n_trials).unwrap_or(0);
        if let Some((name, values)) = columns
            .iter()
            .find(|(_, values)| values.len() != Some(n_onsets))
        {
            let cause = format!(
                "there are {n_onsets} onsets and {} values of {name}",
                values.len().unwrap_or(0)
            );
            return Err(unreadable(path, cause).remedy(format!("give one {name} for each onset")));
        }
        Ok((n_onsets > 0).then(|| Table::of(path, EVENTS, columns).with_purpose(Purpose::Events)))
    }
}

/// Arrays are seconds, unless the caller says otherwise.
fn promised(reader: &Reader) -> Option<crate::parse::names::Stated> {
    reader.options.time_unit.is_none().then_some(SECONDS)
}
