//! Writes a first manifest.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::io::csv_out::{Cell, write_rows};
use crate::study::draft::{Row, draft};
use crate::{Error, Result};

const COLUMNS: [&str; 6] = ["id", "animal", "group", "recording", "events", "observed"];

/// Writes a manifest of everything under `folder` that is named like a recording, and returns its number of rows.
///
/// The animals are guessed from the paths. The study's statistics rest on them, so check each one.
///
/// # Errors
/// If nothing is named like a recording, or the file `manifest` exists already.
pub fn draft_manifest(folder: impl AsRef<Path>, manifest: impl AsRef<Path>) -> Result<usize> {
    let manifest = manifest.as_ref();
    let rows = draft(&absolute(folder.as_ref())?)?;
    write(&rows, &absolute(manifest)?).map_err(|error| {
        Error::io("write", manifest, &error).remedy("name a new file in an existing folder with -o")
    })?;
    Ok(rows.len())
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Error::io("read", path, &error))
}

fn write(rows: &[Row], manifest: &Path) -> std::io::Result<()> {
    let home = manifest.parent().unwrap_or(manifest);
    let relative = |path: &Path| {
        path.strip_prefix(home)
            .unwrap_or(path)
            .display()
            .to_string()
    };
    let cells = rows.iter().map(|row| {
        [
            row.id.as_str().into(),
            row.animal.as_str().into(),
            Cell::Empty,
            relative(&row.files.recording).into(),
            row.files.events.as_deref().map(relative).into(),
            row.files.observed.as_deref().map(relative).into(),
        ]
    });
    let mut text = Vec::new();
    write_rows(&mut text, &COLUMNS, cells)?;
    File::create_new(manifest)?.write_all(&text)
}
