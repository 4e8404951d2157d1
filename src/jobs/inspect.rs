//! What a recording holds, even if it is not yet fit for analysis.

use std::path::Path;

use crate::analysis::quality::summarize;
use crate::io::read::{ReadOptions, survey};
use crate::report::inspection::Inspection;
use crate::{Progress, Result};

/// What `spikecast inspect` prints.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inspected {
    /// For a reader: what was found, assumed and doubted, and the command to try.
    pub text: String,
    /// Counts, time ranges, warnings and assumptions, as with `--json`.
    pub json: String,
}

/// Reads as much of the file or folder at `path` as can be read, and says what stands in the way of an analysis.
///
/// ```
/// use spikecast::{Silent, io::ReadOptions, jobs::inspect};
///
/// let inspected = inspect("fixtures/synthetic", &ReadOptions::default(), &Silent)?;
/// assert!(inspected.text.contains("spikecast analyze"));
/// # Ok::<(), spikecast::Error>(())
/// ```
///
/// # Errors
/// If nothing can be read.
pub fn inspect(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Inspected> {
    let path = path.as_ref();
    let loaded = survey(path, options, progress)?;
    let inspection = Inspection {
        path,
        options,
        summary: summarize(&loaded.recording),
        loaded: &loaded,
    };
    Ok(Inspected {
        text: inspection.text()?,
        json: inspection.json(),
    })
}
