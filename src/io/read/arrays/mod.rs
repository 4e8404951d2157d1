//! Recordings that are already in memory. They pass through the same checks as files, and get the same messages.

mod source;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use polars::prelude::DataFrame;

use super::assemble::assemble;
use super::formats::source::Source;
use super::options::ReadOptions;
use super::reader::Reader;
use super::table::{Purpose, Table};
use crate::{Progress, Recording, Result, Silent};
use source::{Frames, InMemory};

const SPIKES: &str = "the spikes";
const NWB: &str = "the NWB object";
const EVENTS: &str = "the events";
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
    options.check()?;
    from_source(SPIKES, source, Reader::new(options, &Silent))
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

/// Which of the [`Arrays`] come from something that states its unit of time.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InSeconds {
    /// The units' spikes, and their own observed time.
    pub units: bool,
    /// The onsets and the offsets.
    pub events: bool,
    /// The observed time.
    pub observed: bool,
    /// The names of such tables.
    pub tables: Vec<String>,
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
    /// An NWB file that the caller has written from objects in memory. Its units or imaged cells take the place of
    /// `units`, and its tables come beside `tables`. Messages do not name its path.
    pub nwb: Option<PathBuf>,
    /// Another such file, whose table of trials holds the events.
    pub nwb_events: Option<PathBuf>,
    /// The time of the first sample on the clock of the spikes, if they come from a sorter. Events that count from that
    /// sample, as those of Open Ephys and CatGT do, are moved by it.
    pub first_sample_s: Option<f64>,
    /// Whether the spikes follow time stamps or several start times, so that no one shift leads there from the samples.
    pub has_time_stamps: bool,
    /// The times that are seconds whatever [`ReadOptions::time_unit`] says.
    pub in_seconds: InSeconds,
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
    options.check()?;
    let mut reader = Reader::new(&options, progress);
    let name = if arrays.nwb.is_some() { NWB } else { SPIKES };
    from_source(name, InMemory::open(arrays, &mut reader)?, reader)
}

fn from_source(name: &str, source: impl Source, reader: Reader) -> Result<Recording> {
    let loaded = assemble(Path::new(name), Box::new(source), reader)?;
    Ok(loaded.fit_for_analysis()?.recording)
}
