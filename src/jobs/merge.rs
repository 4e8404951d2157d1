//! The report of a study, from the recordings that are finished.

use std::path::Path;

use crate::io::read::ReadOptions;
use crate::report::study as report;
use crate::study::folder::StudyFolder;
use crate::study::manifest::{Inputs, Manifest};
use crate::study::{Failure, Merged};
use crate::{Progress, Result};

/// Pools the recordings of `manifest` that are finished in the study's `folder`, and writes its report and tables.
///
/// No recording is opened. One without a usable result is listed in [`Merged::failures`], and is no error.
///
/// # Errors
/// If the manifest is faulty, the folder holds no study, or its recordings were analysed with different settings.
pub fn merge(
    manifest: impl AsRef<Path>,
    folder: impl AsRef<Path>,
    progress: &dyn Progress,
) -> Result<Merged> {
    let manifest = Manifest::read(
        manifest.as_ref(),
        &ReadOptions::default(),
        Inputs::NotNeeded,
    )?;
    let folder = StudyFolder::open_existing(folder.as_ref())?;
    write_report(manifest, &folder, &[], progress)
}

pub(super) fn write_report(
    manifest: Manifest,
    folder: &StudyFolder,
    known_failures: &[Failure],
    progress: &dyn Progress,
) -> Result<Merged> {
    progress.stage("Writing the study's report", 0);
    let merged = Merged::gather(manifest, folder, known_failures, progress)?;
    let absolute = std::path::absolute(folder.path()).unwrap_or_default();
    let name = absolute.file_name().unwrap_or_default().to_string_lossy();
    let mut staged = folder.stage_report()?;
    report::write(&mut staged, &merged, &name)?;
    progress.check()?;
    staged.merge(report::SUMMARY, |_| true)?;
    Ok(merged)
}
