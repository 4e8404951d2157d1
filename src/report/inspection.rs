//! What `spikecast inspect` prints.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::words::{capitalised, count, counted};
use crate::analysis::checks::quoted;
use crate::analysis::{BinnedSummary, RecordingSummary};
use crate::io::config;
use crate::io::read::{Candidate, Loaded, ReadOptions, listed};
use crate::{Result, Signal};

pub(crate) struct Inspection<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: &'a ReadOptions,
    pub(crate) loaded: &'a Loaded,
    pub(crate) summary: RecordingSummary,
}

impl Inspection<'_> {
    /// With what would stop an analysis first among the warnings.
    pub(crate) fn json(&self) -> String {
        let warnings = self
            .problems()
            .chain(self.summary.warnings.iter().cloned())
            .collect();
        format!(
            "{:#}",
            serde_json::json!(RecordingSummary {
                warnings,
                ..self.summary.clone()
            })
        )
    }

    pub(crate) fn text(&self) -> Result<String> {
        let summary = &self.summary;
        let range = |first: Option<f64>, last: Option<f64>| {
            first.zip(last).map_or(String::new(), |(first, last)| {
                format!(", from {first:.3} to {last:.3} s")
            })
        };
        let intervals = counted(self.loaded.recording.observed().windows().len(), "interval");
        let stimuli = if summary.n_stimuli == 1 {
            "stimulus"
        } else {
            "stimuli"
        };
        let counts = [
            format!(
                "units     {}{}",
                count(summary.n_units),
                self.silent_units()
            ),
            match &summary.binned {
                Some(binned) => describe_bins(binned, summary.n_spikes),
                None => format!(
                    "spikes    {}{}",
                    count(summary.n_spikes),
                    range(summary.first_spike_s, summary.last_spike_s)
                ),
            },
            format!(
                "events    {} of {} {stimuli}{}{}",
                count(summary.n_events),
                count(summary.n_stimuli),
                range(
                    summary.first_event_s.filter(|_| summary.binned.is_none()),
                    summary.last_event_s
                ),
                match summary.n_events_left_out {
                    0 => String::new(),
                    left_out => format!("; {} more presented, but left out", count(left_out)),
                }
            ),
            format!("observed  {:.3} s in {intervals}", summary.observed_s),
        ];
        let is_fault =
            |warning: &String| summary.checks.iter().any(|fault| fault.message == *warning);
        let (faults, warnings) = summary.warnings.iter().cloned().partition(is_fault);
        let sections = [
            (
                format!("{} ({})", self.path.display(), self.loaded.format),
                counts.to_vec(),
            ),
            (
                "Columns of the units, for --unit-filter".into(),
                self.unit_columns(),
            ),
            (
                "Columns of the trials, for --event-filter".into(),
                self.trial_columns(),
            ),
            (
                "Tables of events, for --event-table".into(),
                self.loaded
                    .candidates
                    .iter()
                    .take(40)
                    .flat_map(describe)
                    .collect(),
            ),
            ("Assumed".into(), summary.assumptions.clone()),
            ("Faults in the data".into(), faults),
            ("Warnings".into(), warnings),
            (
                "To settle before an analysis".into(),
                self.problems().collect(),
            ),
            ("Try".into(), vec![self.command()?]),
        ];
        let filled = sections.into_iter().filter(|(_, lines)| !lines.is_empty());
        Ok(filled
            .map(|(heading, lines)| format!("{heading}\n  {}", lines.join("\n  ")))
            .collect::<Vec<_>>()
            .join("\n\n"))
    }

    fn problems(&self) -> impl Iterator<Item = String> {
        self.loaded
            .problems
            .iter()
            .map(|problem| format!("{}.", capitalised(&problem.error.sentence())))
    }

    fn unit_columns(&self) -> Vec<String> {
        let mut columns: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (name, value) in self
            .loaded
            .recording
            .units()
            .iter()
            .flat_map(|unit| &unit.metadata)
        {
            columns.entry(name).or_default().insert(value);
        }
        describe_columns(columns)
    }

    fn trial_columns(&self) -> Vec<String> {
        let columns = self.loaded.recording.presented_columns().iter();
        let distinct = |cells: Vec<_>| {
            cells
                .into_iter()
                .filter(|cell: &&str| !cell.is_empty())
                .collect()
        };
        describe_columns(
            columns
                .map(|(name, cells)| (name, distinct(cells)))
                .collect(),
        )
    }

    fn silent_units(&self) -> String {
        let recording = &self.loaded.recording;
        let silent = recording.units().iter().filter(|unit| unit.n_spikes() == 0);
        match silent.count() {
            silent if silent > 0 && recording.binned().is_none() => {
                format!(", {silent} of them silent")
            }
            _ => String::new(),
        }
    }

    /// The options as given, with the likeliest answer to each open question.
    fn command(&self) -> Result<String> {
        let mut options = config::to_table(self.options)?;
        for (flag, value) in self
            .loaded
            .problems
            .iter()
            .filter_map(|problem| problem.suggestion.clone())
        {
            options.insert(flag.replace('-', "_"), value.into());
        }
        // A leading dash would read as a flag.
        let path = if self.path.to_string_lossy().starts_with('-') {
            Path::new(".").join(self.path)
        } else {
            self.path.into()
        };
        let mut words = vec!["spikecast".to_string(), "analyze".into()];
        if self.summary.n_units == 0 {
            words.extend(["SPIKES".into(), "--events".into()]);
        }
        words.push(quoted(&path.to_string_lossy()));
        for (key, value) in options {
            let flag = format!("--{}", key.replace('_', "-"));
            for value in value
                .as_array()
                .map_or(std::slice::from_ref(&value), Vec::as_slice)
            {
                match (
                    value.as_bool(),
                    value
                        .as_str()
                        .map_or_else(|| value.to_string(), String::from),
                ) {
                    (Some(is_set), _) => words.extend(is_set.then(|| flag.clone())),
                    (None, text) => words.push(format!(
                        "{flag}{}{}",
                        if text.starts_with('-') { '=' } else { ' ' },
                        quoted(&text)
                    )),
                }
            }
        }
        Ok(words.join(" ") + " --auto -o result")
    }
}

/// A line for each column, given its distinct values.
fn describe_columns(columns: BTreeMap<&str, BTreeSet<&str>>) -> Vec<String> {
    let line = |(name, values): (&&str, &BTreeSet<&str>)| match values
        .iter()
        .map(|value| value.parse().ok())
        .collect::<Option<Vec<f64>>>()
    {
        Some(numbers) if numbers.len() > 4 => {
            format!(
                "{name}: {} to {}",
                numbers.iter().copied().fold(f64::NAN, f64::min),
                numbers.iter().copied().fold(f64::NAN, f64::max)
            )
        }
        _ if values.len() > 8 => format!("{name}: {} values", values.len()),
        _ => format!("{name}: {}", listed(values)),
    };
    if columns.len() > 20 {
        vec![columns.into_keys().collect::<Vec<_>>().join(", ")]
    } else {
        columns.iter().map(line).collect()
    }
}

fn describe_bins(binned: &BinnedSummary, n_spikes: usize) -> String {
    let (narrowest, widest) = (short(binned.narrowest_ms), short(binned.widest_ms));
    let width = if narrowest == widest {
        widest.to_string()
    } else {
        format!("{narrowest} to {widest}")
    };
    let signal = match binned.signal {
        Signal::Counts => format!("counts of {}", counted(n_spikes, "spike")),
        Signal::Continuous => "a continuous signal".into(),
    };
    let missing = match binned.n_missing {
        0 => String::new(),
        missing => format!("; {} not observed", counted(missing, "value")),
    };
    let (n_bins, start, stop) = (
        count(binned.n_bins),
        short(binned.start_ms),
        short(binned.stop_ms),
    );
    format!(
        "bins      {n_bins} of {width} ms, from {start} to {stop} ms around each onset\n  values    {signal}{missing}"
    )
}

fn describe(candidate: &Candidate) -> Vec<String> {
    let times = candidate
        .times
        .iter()
        .map(|(name, low, high)| format!("{name} ({} to {})", short(*low), short(*high)));
    let labels = candidate
        .labels
        .iter()
        .map(|(name, levels)| format!("{name} ({})", counted(*levels, "value")));
    let parts = [
        ("times", times.collect::<Vec<_>>()),
        ("labels", labels.collect()),
    ]
    .into_iter()
    .filter(|(_, columns)| !columns.is_empty());
    let title = format!(
        "{}: {}{}",
        candidate.table,
        counted(candidate.rows, "row"),
        if candidate.is_used { ", in use" } else { "" }
    );
    std::iter::once(title)
        .chain(parts.map(|(what, columns)| format!("  {what}: {}", columns.join(", "))))
        .collect()
}

fn short(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
