//! The one error type. It reads from the task to the cause to the remedy.

use std::fmt;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The sort of failure, for a caller that handles some and passes on the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting can never work, whatever the data.
    Settings,
    /// The data are malformed, damaged or ambiguous.
    Input,
    /// A file or folder does not exist.
    NotFound,
    /// The machine failed to read, write or download.
    Io,
    /// The recording lacks what this stage needs, such as events or enough conditions.
    NotApplicable,
    /// [`Progress::is_cancelled`](crate::Progress::is_cancelled) asked the work to stop.
    Cancelled,
}

/// What could not be done, why, and what to try.
///
/// It prints as up to three lines:
///
/// ```text
/// cannot read spikes from rat3/spikes.csv
///   no column holds the spike times; the columns are "unit" and "depth"
///   rename the column to "time"
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    task: String,
    cause: String,
    remedy: Option<String>,
    kind: ErrorKind,
}

impl Error {
    /// A failure of `task` (such as "cannot read x.csv") because of the data, for the reason `cause`.
    pub(crate) fn new(task: impl Into<String>, cause: impl fmt::Display) -> Self {
        Self {
            task: task.into(),
            cause: cause.to_string(),
            remedy: None,
            kind: ErrorKind::Input,
        }
    }

    /// A setting that can never work, whatever the data.
    pub(crate) fn usage(task: impl Into<String>, cause: impl fmt::Display) -> Self {
        Self::new(task, cause).of_kind(ErrorKind::Settings)
    }

    /// A stage does not apply. `reason` says what the recording lacks, and `remedy` what to try.
    pub(crate) fn not_applicable(reason: impl fmt::Display, remedy: impl Into<String>) -> Self {
        Self::new("the analysis does not apply to this recording", reason)
            .remedy(remedy)
            .of_kind(ErrorKind::NotApplicable)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new("the work was cancelled", "earlier results are untouched")
            .of_kind(ErrorKind::Cancelled)
    }

    /// A failure of the operating system to `verb` ("read", "write") `path`.
    pub(crate) fn io(verb: &str, path: &Path, source: &std::io::Error) -> Self {
        use std::io::ErrorKind as Cause;
        let error =
            Self::new(format!("cannot {verb} {}", path.display()), source).of_kind(ErrorKind::Io);
        match source.kind() {
            Cause::NotFound => error.remedy("check the path").of_kind(ErrorKind::NotFound),
            Cause::PermissionDenied | Cause::ReadOnlyFilesystem => {
                error.remedy("check its permissions, or choose another place")
            }
            Cause::StorageFull | Cause::QuotaExceeded => {
                error.remedy("free some disk space and run again")
            }
            _ => error,
        }
    }

    /// Refuses the first setting that is out of range. Each is given as its flag, its value and its two limits.
    pub(crate) fn unless_in_range<'a>(
        settings: impl IntoIterator<Item = (&'a str, f64, f64, f64)>,
    ) -> Result<()> {
        match settings
            .into_iter()
            .find(|(_, value, low, high)| !(low..=high).contains(&value))
        {
            None => Ok(()),
            Some((flag, value, low, high)) => Err(Self::usage(
                format!("cannot use --{flag}"),
                format!("{value} is out of range"),
            )
            .remedy(format!("give a value from {low} to {high}"))),
        }
    }

    /// Adds what the user can do about it.
    #[must_use]
    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.remedy = Some(remedy.into());
        self
    }

    #[must_use]
    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same failure, as part of another task.
    #[must_use]
    pub(crate) fn during(self, task: impl Into<String>) -> Self {
        Self {
            task: task.into(),
            ..self
        }
    }

    /// The cause and the remedy as one line.
    pub(crate) fn sentence(&self) -> String {
        let remedy = self
            .remedy
            .as_ref()
            .map_or(String::new(), |remedy| format!(" ({remedy})"));
        format!("{}: {}{remedy}", self.task, self.cause).replace('\n', "; ")
    }

    /// Whether the settings were at fault, rather than the data or the machine.
    pub fn is_usage(&self) -> bool {
        self.kind == ErrorKind::Settings
    }

    /// The sort of failure.
    ///
    /// ```
    /// use spikecast::ErrorKind;
    /// use spikecast::io::{ReadOptions, read_recording};
    ///
    /// let error = read_recording("no-such-file.csv", &ReadOptions::default()).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::NotFound);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Why it failed.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to try, if anything is known to help.
    pub fn advice(&self) -> Option<&str> {
        self.remedy.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.task)?;
        for line in self
            .cause
            .lines()
            .chain(self.remedy.iter().flat_map(|remedy| remedy.lines()))
        {
            write!(f, "\n  {line}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
