//! Output folders that appear whole or not at all, and that never replace someone else's files.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::{Error, Result};

/// Lists what was written, so that a later run can tell its own files from the user's.
const MANIFEST: &str = ".spikecast.json";
const FORMAT_VERSION: u32 = 1;
/// Begins the name of a folder that is being written. A kill can leave one behind.
const PARTIAL: &str = ".spikecast-partial-";
/// File browsers leave these behind unasked.
const BROWSER_LITTER: [&str; 3] = [".DS_Store", "Thumbs.db", "desktop.ini"];

#[derive(Serialize, Deserialize)]
struct Manifest {
    format_version: u32,
    /// The command that wrote the folder. Only the same command may replace it.
    command: String,
    files: BTreeSet<String>,
}

/// A folder being written beside its destination. Dropping it leaves the destination as it was.
pub(crate) struct StagedFolder {
    destination: PathBuf,
    /// Holds the new folder, and for a moment the old one.
    scratch: TempDir,
    manifest: Manifest,
    /// Goes before the name of each file that is written.
    prefix: String,
    durable: bool,
}

impl StagedFolder {
    /// Fails if `command` may not write to `destination`. Call it before long work.
    pub(crate) fn check(destination: &Path, command: &str) -> Result<()> {
        if !destination.exists() {
            return Ok(());
        }
        let ours = files_of(destination, command)?;
        match first_foreign_file(destination, "", &ours)
            .map_err(|error| Error::io("read", destination, &error))?
        {
            Some(name) => Err(refusal(
                destination,
                format!("it holds {name}, which spikecast did not write"),
            )),
            None => Ok(()),
        }
    }

    /// Fails if replacing `destination` would remove one of the `inputs`.
    pub(crate) fn check_apart(destination: &Path, inputs: &[PathBuf]) -> Result<()> {
        let Ok(folder) = fs::canonicalize(destination) else {
            return Ok(());
        };
        match inputs
            .iter()
            .find(|input| fs::canonicalize(input).is_ok_and(|input| input.starts_with(&folder)))
        {
            Some(input) => Err(Error::new(
                format!("will not replace {}", destination.display()),
                format!("it holds the input {}", input.display()),
            )
            .remedy("choose another folder with -o")),
            None => Ok(()),
        }
    }

    /// Begins a folder that will become `destination`.
    pub(crate) fn create(destination: &Path, command: &str) -> Result<Self> {
        Self::check(destination, command)?;
        let failed = |error: std::io::Error| Error::io("write", destination, &error);
        // Resolving links and dots gives a real parent, on the same file system, for the final rename.
        let destination = fs::canonicalize(destination)
            .or_else(|_| std::path::absolute(destination))
            .map_err(failed)?;
        if std::env::current_dir().is_ok_and(|current| current.starts_with(&destination)) {
            return Err(Error::new(
                format!("will not replace {}", destination.display()),
                "it is the current folder",
            )
            .remedy("name a folder inside it, such as -o results"));
        }
        let parent = destination.parent().unwrap_or(&destination);
        fs::create_dir_all(parent).map_err(failed)?;
        Self::stage(&destination, parent, command)
    }

    /// Begins files that [`Self::merge`] will put into `destination`, among whatever else it holds.
    pub(crate) fn amend(destination: &Path, command: &str) -> Result<Self> {
        files_of(destination, command)?;
        fs::create_dir_all(destination).map_err(|error| Error::io("write", destination, &error))?;
        Self::stage(destination, destination, command)
    }

    fn stage(destination: &Path, inside: &Path, command: &str) -> Result<Self> {
        let failed = |error: std::io::Error| Error::io("write", destination, &error);
        let scratch = tempfile::Builder::new()
            .prefix(&partial_prefix(destination))
            .tempdir_in(inside)
            .map_err(failed)?;
        fs::create_dir(scratch.path().join("new")).map_err(failed)?;
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            command: command.into(),
            files: BTreeSet::new(),
        };
        Ok(Self {
            destination: destination.into(),
            scratch,
            manifest,
            prefix: String::new(),
            durable: false,
        })
    }

    /// Waits for each file to reach the disk. Network file systems report a full disk only then.
    #[must_use]
    pub(crate) fn durable(self) -> Self {
        Self {
            durable: true,
            ..self
        }
    }

    /// The text of a file that was written earlier.
    pub(crate) fn read(&self, name: &str) -> Result<String> {
        let path = self.scratch.path().join("new").join(name);
        fs::read_to_string(&path).map_err(|error| Error::io("read", &path, &error))
    }

    /// Writes the file `name`, which may hold `/`.
    pub(crate) fn write(&mut self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(name, |file| file.write_all(contents.as_ref()))
    }

    /// Puts whatever `fill` writes into the subfolder `name`.
    pub(crate) fn write_inside(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = self.prefix.len();
        self.prefix += &format!("{name}/");
        let result = fill(self);
        self.prefix.truncate(outer);
        result
    }

    /// Writes `value` as indented JSON.
    pub(crate) fn write_json(&mut self, name: &str, value: &impl Serialize) -> Result<()> {
        self.write_with(name, |file| {
            serde_json::to_writer_pretty(&mut *file, value)?;
            writeln!(file)
        })
    }

    /// Streams a file that is too large to hold in memory.
    pub(crate) fn write_with(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> std::io::Result<()>,
    ) -> Result<()> {
        let name = format!("{}{name}", self.prefix);
        let path = self.scratch.path().join("new").join(&name);
        let write = || {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = BufWriter::new(File::create(&path)?);
            fill(&mut file)?;
            file.flush()?;
            if self.durable {
                file.get_ref().sync_data()
            } else {
                Ok(())
            }
        };
        write().map_err(|error| Error::io("write", &self.destination.join(&name), &error))?;
        self.manifest.files.insert(name);
        Ok(())
    }

    /// Puts the finished folder in place.
    pub(crate) fn commit(mut self) -> Result<()> {
        let manifest = serde_json::json!(self.manifest);
        self.write_json(MANIFEST, &manifest)?;
        // The work may have taken hours, in which the destination can have changed.
        Self::check(&self.destination, &self.manifest.command)?;
        let failed = |error: std::io::Error| Error::io("write", &self.destination, &error);
        let (new, old) = (
            self.scratch.path().join("new"),
            self.scratch.path().join("old"),
        );
        let replacing = self.destination.exists();
        if replacing {
            fs::rename(&self.destination, &old).map_err(failed)?;
        }
        let Err(error) = fs::rename(new, &self.destination).map_err(failed) else {
            return Ok(());
        };
        if replacing && fs::rename(&old, &self.destination).is_err() {
            let kept = self.scratch.keep().join("old");
            return Err(error.remedy(format!("the earlier result is safe in {}", kept.display())));
        }
        Err(error)
    }

    /// Moves each file into place, whole, and `last` after all others. Earlier files that are `outdated` go.
    pub(crate) fn merge(mut self, last: &str, outdated: impl Fn(&str) -> bool) -> Result<()> {
        let (new, earlier) = (
            self.manifest.files.clone(),
            files_of(&self.destination, &self.manifest.command)?,
        );
        if let Some(name) = new
            .iter()
            .find(|name| !earlier.contains(*name) && self.destination.join(name).exists())
        {
            return Err(refusal(
                &self.destination.join(name),
                "spikecast did not write it",
            ));
        }
        for name in earlier
            .iter()
            .filter(|name| *name == last || (outdated(name) && !new.contains(*name)))
        {
            // A name in an edited list must not reach outside the folder.
            if Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
            {
                let _ = fs::remove_file(self.destination.join(name));
            }
        }
        self.manifest
            .files
            .extend(earlier.into_iter().filter(|name| !outdated(name)));
        let manifest = serde_json::json!(self.manifest);
        self.write_json(MANIFEST, &manifest)?;
        let others = new.iter().map(String::as_str).filter(|name| *name != last);
        for name in [MANIFEST]
            .into_iter()
            .chain(others)
            .chain(new.get(last).map(String::as_str))
        {
            let path = self.destination.join(name);
            (path.parent().map_or(Ok(()), fs::create_dir_all))
                .and_then(|()| fs::rename(self.scratch.path().join("new").join(name), &path))
                .map_err(|error| Error::io("write", &path, &error))?;
        }
        Ok(())
    }
}

/// The command that wrote `folder`, if one did.
pub(crate) fn author(folder: &Path) -> Option<String> {
    read_manifest(folder).map(|manifest| manifest.command)
}

fn read_manifest(folder: &Path) -> Option<Manifest> {
    serde_json::from_slice(&fs::read(folder.join(MANIFEST)).ok()?).ok()
}

/// The first file that `command` wrote to `folder` and that is gone. A folder that it did not write lacks its list.
pub(crate) fn first_missing(
    folder: &Path,
    command: &str,
    is_optional: fn(&str) -> bool,
) -> Option<String> {
    let files = files_of(folder, command).unwrap_or_default();
    if files.is_empty() {
        Some(MANIFEST.into())
    } else {
        files
            .into_iter()
            .find(|name| !is_optional(name) && !folder.join(name).is_file())
    }
}

/// Removes what killed runs left of `destination`. No other process may be writing it.
pub(crate) fn sweep_partial(destination: &Path) {
    let (prefix, siblings) = (
        partial_prefix(destination),
        destination
            .parent()
            .and_then(|parent| fs::read_dir(parent).ok()),
    );
    for entry in siblings.into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(&prefix) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn partial_prefix(destination: &Path) -> String {
    let name = destination
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    format!("{PARTIAL}{}~", &name[..name.floor_char_boundary(120)])
}

fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("will not replace {}", path.display()), cause)
        .remedy("choose a new folder with -o, or move that one away")
}

/// What `command` has written to `folder`.
fn files_of(folder: &Path, command: &str) -> Result<BTreeSet<String>> {
    if folder.exists() && !folder.is_dir() {
        return Err(refusal(folder, "it is a file, not a folder"));
    }
    match read_manifest(folder) {
        Some(manifest) if manifest.format_version > FORMAT_VERSION => {
            Err(refusal(folder, "a newer version of spikecast wrote it"))
        }
        Some(manifest) if manifest.command != command => Err(refusal(
            folder,
            format!("it holds the output of `spikecast {}`", manifest.command),
        )),
        manifest => Ok(manifest.map(|manifest| manifest.files).unwrap_or_default()),
    }
}

fn first_foreign_file(
    folder: &Path,
    prefix: &str,
    ours: &BTreeSet<String>,
) -> std::io::Result<Option<String>> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let file_name = entry.file_name().to_string_lossy().into_owned();
        let name = format!("{prefix}{file_name}");
        if file_name.starts_with(PARTIAL) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            if let Some(foreign) = first_foreign_file(&entry.path(), &format!("{name}/"), ours)? {
                return Ok(Some(foreign));
            }
        } else if !(name == MANIFEST
            || ours.contains(&name)
            || BROWSER_LITTER.contains(&file_name.as_str()))
        {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(destination: &Path, command: &str, contents: &str) -> Result<()> {
        let mut folder = StagedFolder::create(destination, command)?;
        folder.write("figures/a.svg", contents)?;
        folder.commit()
    }

    #[test]
    fn an_unfinished_folder_leaves_the_earlier_one_and_no_trace() {
        let root = tempfile::tempdir().unwrap();
        let out = root.path().join("out");
        write(&out, "analyze", "first").unwrap();
        StagedFolder::create(&out, "analyze")
            .unwrap()
            .write("figures/a.svg", "abandoned")
            .unwrap();
        assert_eq!(
            fs::read_to_string(out.join("figures/a.svg")).unwrap(),
            "first"
        );
        write(&out, "analyze", "second").unwrap();
        assert_eq!(
            fs::read_to_string(out.join("figures/a.svg")).unwrap(),
            "second"
        );
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
    }

    #[test]
    fn files_of_the_user_or_of_another_command_are_never_replaced() {
        let root = tempfile::tempdir().unwrap();
        let out = root.path().join("out");
        write(&out, "synth", "data").unwrap();
        assert!(
            write(&out, "analyze", "x")
                .unwrap_err()
                .to_string()
                .contains("spikecast synth")
        );
        fs::write(out.join("figures/mine.svg"), "mine").unwrap();
        assert!(
            write(&out, "synth", "x")
                .unwrap_err()
                .to_string()
                .contains("figures/mine.svg")
        );
        assert!(write(root.path(), "synth", "x").is_err());
        assert_eq!(
            fs::read_to_string(out.join("figures/a.svg")).unwrap(),
            "data"
        );
    }
}
