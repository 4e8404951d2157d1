//! The flags that say what to read and how.

use std::path::PathBuf;

use serde::Serialize;

use crate::cli::Common;
use crate::io::config;
use crate::io::read::ReadOptions;
use crate::jobs::config::{RecordingConfig, is_unset};
use crate::{Error, Result};

const ARRAYS: &str = "Binned activity and imaging";
const TIME_UNITS: [&str; 4] = ["s", "ms", "us", "samples"];

#[derive(clap::Args)]
pub(in crate::cli) struct RecordingArgs {
    /// The file or folder of sorted spikes, binned activity or imaged cells; may be left out with --config
    #[arg(value_name = "RECORDING", required_unless_present = "config")]
    recording: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl RecordingConfig {
    /// The file that `--config` names, with the `--seed` over it.
    pub(in crate::cli) fn load(common: &Common) -> Result<Self> {
        let mut config = Self::read(common.config.as_deref())?;
        config.seed = common.seed.unwrap_or(config.seed);
        Ok(config)
    }
}

impl RecordingArgs {
    pub(in crate::cli) fn resolve(&self, common: &Common) -> Result<RecordingConfig> {
        let config = RecordingConfig::load(common)?;
        let recording = self.recording.clone().unwrap_or(config.recording);
        if recording.as_os_str().is_empty() {
            return Err(Error::usage(
                "there is nothing to read",
                "neither the command nor its config names a recording",
            )
            .remedy("name the file or folder of spikes"));
        }
        let reading: ReadOptions = config::overlay(&config.reading, &self.reading)?;
        reading.check()?;
        Ok(RecordingConfig {
            recording,
            reading,
            ..config
        })
    }
}

#[derive(clap::Args, Serialize)]
pub(in crate::cli) struct ReadingFlags {
    /// Stimulus times, or the trials of trial-aligned spikes or of an array, in any format
    #[arg(long, value_name = "FILE", help_heading = "Events")]
    events: Option<PathBuf>,
    /// The tables to take events from, where a file has several; or all, or none
    #[arg(long, value_name = "NAME,...", help_heading = "Events")]
    event_table: Option<String>,
    /// The column that names the stimulus; several to combine them, or none
    #[arg(long, value_name = "NAME,...", help_heading = "Events")]
    stimulus_column: Option<String>,
    /// The column of stimulus onsets
    #[arg(long, value_name = "NAME", help_heading = "Events")]
    onset_column: Option<String>,
    /// The column of stimulus offsets, or none
    #[arg(long, value_name = "NAME", help_heading = "Events")]
    offset_column: Option<String>,
    /// How long every stimulus lasts; overrides the offsets
    #[arg(long, value_name = "MS", help_heading = "Events")]
    stimulus_duration: Option<f64>,
    /// Analyse only the events that meet this, such as level=70 or repeat=1..5; may be repeated
    #[arg(long, value_name = "CONDITION", help_heading = "Events")]
    #[serde(skip_serializing_if = "is_unset")]
    event_filter: Vec<String>,
    /// Add this to every event time
    #[arg(
        long,
        value_name = "SECONDS",
        allow_negative_numbers = true,
        help_heading = "Events"
    )]
    event_shift: Option<f64>,
    /// Multiply event times by this before the shift, for clocks that drift apart
    #[arg(long, value_name = "FACTOR", help_heading = "Events")]
    event_scale: Option<f64>,
    /// Take pulses of one stimulus that begin at most this far apart as one event
    #[arg(long, value_name = "MS", help_heading = "Events")]
    join_pulses: Option<f64>,
    /// Drop the spikes from START to END ms after every onset, or with offset:START:END after every offset; may be repeated
    #[arg(
        long,
        value_name = "START:END",
        allow_hyphen_values = true,
        help_heading = "Events"
    )]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    blank: Vec<String>,

    /// all, or the labels to keep, such as good,mua [default: all but noise; in Klusters, all but clusters 0 and 1]
    #[arg(long, value_name = "LABEL,...", help_heading = "Units")]
    units: Option<String>,
    /// Keep the units that meet this, such as area=CA1,CA3 or 'depth>=200'; may be repeated
    #[arg(long, value_name = "CONDITION", help_heading = "Units")]
    #[serde(skip_serializing_if = "is_unset")]
    unit_filter: Vec<String>,
    /// A table with a unit column, whose other columns --unit-filter can use
    #[arg(long, value_name = "FILE", help_heading = "Units")]
    unit_table: Option<PathBuf>,
    /// Keep only one of a unit's spikes at the same instant
    #[arg(long, help_heading = "Units")]
    #[serde(skip_serializing_if = "is_unset")]
    drop_repeats: bool,

    /// The intervals in which spikes were recorded [default: from the first spike to the last]
    #[arg(long, value_name = "FILE", help_heading = "Time")]
    observed: Option<PathBuf>,
    /// Keep only this time, in seconds; either end may be left out
    #[arg(
        long,
        value_name = "START:END",
        allow_hyphen_values = true,
        help_heading = "Time"
    )]
    time_range: Option<String>,
    /// Keep only these states, such as NREMstate: tables of intervals, or labels within one
    #[arg(long, value_name = "NAME,...", help_heading = "Time")]
    state: Option<String>,
    /// The file that holds the states [default: the recording]
    #[arg(long, value_name = "FILE", help_heading = "Time")]
    state_file: Option<PathBuf>,
    /// The unit of time wherever neither the format nor a header names one [default: s]
    #[arg(long, value_name = "UNIT", value_parser = TIME_UNITS, help_heading = "Time")]
    time_unit: Option<String>,
    /// The same for the spikes alone; overrides a format that promises seconds
    #[arg(long, value_name = "UNIT", value_parser = TIME_UNITS, hide_possible_values = true, help_heading = "Time")]
    spike_time_unit: Option<String>,
    /// The same for the events alone
    #[arg(long, value_name = "UNIT", value_parser = TIME_UNITS, hide_possible_values = true, help_heading = "Time")]
    event_time_unit: Option<String>,
    /// Samples per second, where the recording does not say or is wrong
    #[arg(long, value_name = "HZ", help_heading = "Time")]
    sample_rate: Option<f64>,
    /// Go on even if spike times jump back as after a clock reset
    #[arg(long, help_heading = "Time")]
    #[serde(skip_serializing_if = "is_unset")]
    allow_resets: bool,

    /// The array to read, given a choice: a variable, an NWB series, or suite2p's F or spks
    #[arg(long, value_name = "NAME", help_heading = ARRAYS)]
    array: Option<String>,
    /// What its values are [default: counts if all are whole numbers of zero or more]
    #[arg(long, value_parser = ["counts", "continuous"], help_heading = ARRAYS)]
    signal: Option<String>,
    /// The order of its axes, such as units,bins,trials or frames,units [default: the only one that fits]
    #[arg(long, value_name = "NAME,...", help_heading = ARRAYS)]
    axes: Option<String>,
    /// A table with the start_ms and stop_ms of each bin, from the stimulus [default: bins.csv beside the array]
    #[arg(long, value_name = "FILE", help_heading = ARRAYS)]
    bins: Option<PathBuf>,
    /// The width of all bins, in place of that table
    #[arg(long, value_name = "MS", help_heading = ARRAYS)]
    bin_width: Option<f64>,
    /// Where the first of them begins, from the stimulus
    #[arg(long, value_name = "MS", allow_negative_numbers = true, help_heading = ARRAYS)]
    first_bin: Option<f64>,
    /// Frames per second, where the recording does not say or is wrong
    #[arg(long, value_name = "HZ", help_heading = ARRAYS)]
    frame_rate: Option<f64>,
    /// Each frame's time, on the clock of the events
    #[arg(long, value_name = "FILE", help_heading = ARRAYS)]
    frame_times: Option<PathBuf>,
    /// The frames to cut around each event, in ms [default: as many as fit between events]
    #[arg(long, value_name = "START:END", allow_hyphen_values = true, help_heading = ARRAYS)]
    around: Option<String>,

    /// Where the spikes are, given a choice: an NWB table, a MATLAB path, a probe, a sorter's folder or a sheet; several with commas, or all
    #[arg(long, value_name = "NAME", help_heading = "Unusual files")]
    spikes: Option<String>,
    /// A row for each spike, a row for each unit, or a column for each unit
    #[arg(long, value_parser = ["long", "rows", "columns"], help_heading = "Unusual files")]
    layout: Option<String>,
    /// The column of units, or several that name them together; without a header, its number
    #[arg(long, value_name = "NAME", help_heading = "Unusual files")]
    unit_column: Option<String>,
    /// The column of spike times
    #[arg(long, value_name = "NAME", help_heading = "Unusual files")]
    time_column: Option<String>,
    /// The column of trials, or none if spike times are on one clock
    #[arg(long, value_name = "NAME", help_heading = "Unusual files")]
    trial_column: Option<String>,
    /// Read 1,234 as 1.234
    #[arg(long, help_heading = "Unusual files")]
    #[serde(skip_serializing_if = "is_unset")]
    decimal_comma: bool,
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use clap::Args;

    use super::*;

    #[test]
    fn every_option_has_a_flag() {
        let command = ReadingFlags::augment_args(clap::Command::new("test"));
        let flags: BTreeSet<String> = command
            .get_arguments()
            .map(|flag| flag.get_id().to_string())
            .collect();
        assert_eq!(
            flags,
            serde_json::json!(ReadOptions::default())
                .as_object()
                .unwrap()
                .keys()
                .cloned()
                .collect()
        );
    }
}
