//! What all formats share while one recording is read: the options, the files touched, and what the user must be told.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::options::{ReadOptions, TimeUnit};
use super::zero::Zero;
use crate::parse::decode::decode;
use crate::parse::limits::MAX_BYTES;
pub(crate) use crate::parse::listed;
use crate::parse::names::Stated;
use crate::parse::{Fault, impostor};
use crate::{Error, Progress, Result, Time};

pub(super) struct Reader<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) progress: &'a dyn Progress,
    /// What `--spikes` names, until a choice has used it up.
    pub(super) wanted_spikes: Option<&'a str>,
    pub(super) files: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
    pub(super) assumptions: Vec<String>,
    pub(super) problems: Vec<Problem>,
    /// The user's, or else the recording's.
    pub(super) sample_rate: Option<f64>,
    pub(super) used_time_unit: bool,
    /// The rows of the user's table of trials, for a format that cannot tell its units from its trials.
    pub(super) listed_trials: Option<usize>,
    /// The event filters on a column that no table has, and that the order of the events gives.
    pub(super) history_filters: Vec<String>,
    /// What the spikes, or the frames, count from.
    pub(super) zero: Zero,
    /// The last spike, which shows how much was sorted.
    pub(super) last_spike: Option<Time>,
    /// Where the sorting and its data lie, with forward slashes. They may name the stream and the recording.
    pub(super) sorted_paths: Vec<String>,
    /// Why the events were moved, for the refusal if they then miss the spikes.
    pub(super) why_moved: Option<String>,
}

/// What stops an analysis, but not `inspect`.
#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub(crate) error: Error,
    /// The option that most likely solves it, and its value.
    pub(crate) suggestion: Option<(&'static str, String)>,
}

/// What the user must be told if a table is used, and need not be otherwise.
#[derive(Debug, Clone)]
pub(super) enum Remark {
    Assumption(String),
    Warning(String),
    Problem(Error),
}

/// Whose times are being read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Of {
    Spikes,
    Events,
    Intervals,
}

/// Turns a file's numbers into times.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Clock {
    pub(super) nanos_per_unit: f64,
    /// If only custom says that the unit is seconds, the option that would say otherwise.
    pub(super) doubt: Option<&'static str>,
}

pub(super) const SECONDS: Stated = Stated::Nanos(1e9);

impl Clock {
    pub(super) fn ticking(per_second: f64) -> Self {
        Self {
            nanos_per_unit: 1e9 / per_second,
            doubt: None,
        }
    }

    /// `None` for a value that is missing or infinite.
    #[inline]
    pub(super) fn time(self, value: f64, path: &Path) -> Result<Option<Time>> {
        match Time::from_scaled(value, self.nanos_per_unit) {
            None if value.is_finite() => Err(self.beyond_range(value, path)),
            time => Ok(time),
        }
    }

    #[cold]
    fn beyond_range(self, value: f64, path: &Path) -> Error {
        let remedy = self.doubt.map_or(
            "check the file, and the unit or sample rate".into(),
            |option| format!("if the times are not seconds, pass --{option} ms, us or samples"),
        );
        unreadable(
            path,
            format!("the time {value:e} is more than 73 years from zero"),
        )
        .remedy(remedy)
    }
}

impl<'a> Reader<'a> {
    pub(super) fn new(options: &'a ReadOptions, progress: &'a dyn Progress) -> Self {
        let (files, warnings, assumptions, problems) = Default::default();
        Self {
            options,
            progress,
            wanted_spikes: options.spikes.as_deref(),
            files,
            warnings,
            assumptions,
            problems,
            sample_rate: options.sample_rate,
            used_time_unit: false,
            listed_trials: None,
            history_filters: Vec::new(),
            zero: Zero::Unstated,
            last_spike: None,
            sorted_paths: Vec::new(),
            why_moved: None,
        }
    }

    /// A reader for trying something out. What it is told reaches nobody.
    pub(super) fn aside(&self) -> Self {
        Self {
            sample_rate: self.sample_rate,
            zero: self.zero.clone(),
            ..Self::new(self.options, self.progress)
        }
    }

    pub(super) fn note_sorted(&mut self, sorting: &Path) {
        let whole = std::path::absolute(sorting).unwrap_or(sorting.into());
        self.sorted_paths
            .push(whole.to_string_lossy().replace('\\', "/"));
    }

    pub(super) fn warn(&mut self, sentence: impl Into<String>) {
        push_once(&mut self.warnings, sentence.into());
    }

    pub(super) fn assume(&mut self, sentence: impl Into<String>) {
        push_once(&mut self.assumptions, sentence.into());
    }

    /// Passes on what a format has to say.
    pub(super) fn remark(&mut self, remark: &Remark) {
        match remark {
            Remark::Assumption(sentence) => self.assume(sentence),
            Remark::Warning(sentence) => self.warn(sentence),
            Remark::Problem(error) if self.problems.iter().any(|known| known.error == *error) => {}
            Remark::Problem(error) => self.problem(error.clone(), None),
        }
    }

    /// Runs `read` on something that the recording can do without. Its failure becomes a warning that names `what`.
    pub(super) fn optional<T>(
        &mut self,
        what: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Option<T> {
        let outcome = read(self);
        if let Err(error) = &outcome {
            self.warn(format!(
                "{what} is not used, since spikecast {}.",
                error.sentence()
            ));
        }
        outcome.ok()
    }

    /// Warns of `count` things that were dropped, if there are any.
    pub(super) fn dropped(&mut self, what: impl Display, count: usize) {
        if count > 0 {
            self.warnings.push(format!("{what} were dropped: {count}."));
        }
    }

    pub(super) fn problem(&mut self, error: Error, suggestion: Option<(&'static str, String)>) {
        self.problems.push(Problem { error, suggestion });
    }

    /// Opens a file, and counts it among the inputs.
    pub(super) fn open(&mut self, path: &Path) -> Result<std::fs::File> {
        let failed = |error| Error::io("read", path, &error);
        self.progress.check()?;
        // Opening a pipe could wait for ever, and its content could be neither sniffed nor hashed.
        if !std::fs::metadata(path).map_err(failed)?.is_file() {
            return Err(unreadable(path, "it is not an ordinary file")
                .remedy("save the data to a file, and give that"));
        }
        push_once(&mut self.files, path.into());
        std::fs::File::open(path).map_err(failed)
    }

    pub(super) fn bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
        let failed = |error| Error::io("read", path, &error);
        if self.open(path)?.metadata().map_err(failed)?.len() > MAX_BYTES {
            return Err(too_large(path));
        }
        std::fs::read(path).map_err(failed)
    }

    pub(super) fn text(&mut self, path: &Path) -> Result<String> {
        let decoded = decode(self.bytes(path)?).map_err(faulty(path))?;
        impostor::refuse(decoded.text.as_bytes()).map_err(faulty(path))?;
        if decoded.is_windows_1252 {
            self.assume(format!(
                "{} is not UTF-8, and is read as Windows-1252.",
                file_name(path)
            ));
        }
        Ok(decoded.text)
    }

    /// The sample rate: the user's, or else the one that `stated` finds in the recording.
    pub(super) fn rate(
        &mut self,
        path: &Path,
        stated: impl FnOnce(&mut Self) -> Result<Option<f64>>,
    ) -> Result<f64> {
        let rate = match (self.sample_rate, stated(self)) {
            (Some(given), Ok(Some(own))) if given != own => {
                self.warn(format!(
                    "The sample rate is taken as {given} Hz, although {} says {own} Hz.",
                    file_name(path)
                ));
                Some(given)
            }
            (Some(given), _) => Some(given),
            (None, own) => own?,
        };
        self.sample_rate = rate;
        rate.ok_or_else(|| {
            unreadable(
                path,
                "its times are in samples, and nothing states the sample rate",
            )
            .remedy("pass --sample-rate HZ, with the rate of the recording system")
        })
    }

    /// The clock of times whose header names the unit `header`, in a format that promises the unit `format`.
    pub(super) fn clock(
        &mut self,
        path: &Path,
        of: Of,
        header: Option<Stated>,
        format: Option<Stated>,
    ) -> Result<Clock> {
        let (own, own_option) = match of {
            Of::Spikes => (self.options.spike_time_unit, "spike-time-unit"),
            Of::Events => (self.options.event_time_unit, "event-time-unit"),
            Of::Intervals => (None, "time-unit"),
        };
        let stated = |unit| match unit {
            TimeUnit::Seconds => SECONDS,
            TimeUnit::Milliseconds => Stated::Nanos(1e6),
            TimeUnit::Microseconds => Stated::Nanos(1e3),
            TimeUnit::Samples => Stated::Samples,
        };
        let (unit, doubt) = match (header.or(own.map(stated)), format, self.options.time_unit) {
            (Some(unit), ..) => (unit, None),
            (None, Some(unit), _) => (unit, (unit == SECONDS).then_some(own_option)),
            (None, None, Some(unit)) => {
                self.used_time_unit = true;
                (stated(unit), None)
            }
            (None, None, None) => {
                self.assume(format!(
                    "{} names no unit of time, so seconds are assumed.",
                    file_name(path)
                ));
                (SECONDS, Some("time-unit"))
            }
        };
        match unit {
            Stated::Nanos(nanos_per_unit) => Ok(Clock {
                nanos_per_unit,
                doubt,
            }),
            Stated::Samples => Ok(Clock::ticking(self.rate(path, |_| Ok(None))?)),
        }
    }
}

fn push_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

pub(super) fn unreadable(path: &Path, cause: impl Display) -> Error {
    Error::new(format!("cannot read {}", path.display()), cause)
}

pub(super) fn too_large(path: &Path) -> Error {
    let cause = format!(
        "it is over the limit of {} GB for this format",
        MAX_BYTES >> 30
    );
    unreadable(path, cause).remedy("save it as Parquet, NWB or MATLAB v7.3")
}

pub(super) fn faulty(path: &Path) -> impl Fn(Fault) -> Error {
    move |fault| unreadable(path, fault.cause).remedy(fault.remedy)
}

pub(super) fn damaged(path: &Path, cause: impl Display) -> Error {
    faulty(path)(Fault::damaged(cause))
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into()
}
