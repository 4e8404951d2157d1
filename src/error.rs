//! The one error type. It reads from the task to the cause to the remedy.

use std::fmt;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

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
    usage: bool,
}

impl Error {
    /// A failure of `task` (such as "cannot read x.csv") for the reason `cause`.
    pub(crate) fn new(task: impl Into<String>, cause: impl fmt::Display) -> Self {
        Self {
            task: task.into(),
            cause: cause.to_string(),
            remedy: None,
            usage: false,
        }
    }

    /// A setting that can never work, whatever the data.
    pub(crate) fn usage(task: impl Into<String>, cause: impl fmt::Display) -> Self {
        Self {
            usage: true,
            ..Self::new(task, cause)
        }
    }

    /// A failure of the operating system to `verb` ("read", "write") `path`.
    pub(crate) fn io(verb: &str, path: &Path, source: &std::io::Error) -> Self {
        use std::io::ErrorKind;
        let error = Self::new(format!("cannot {verb} {}", path.display()), source);
        match source.kind() {
            ErrorKind::NotFound => error.remedy("check the path"),
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                error.remedy("check its permissions, or choose another place")
            }
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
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
        self.usage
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
