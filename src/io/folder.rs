//! Output folders that appear whole or not at all, and that never replace someone else's files.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::{Error, Result};

/// Lists what was written, so that a later run can tell its own files from the user's.
const MANIFEST: &str = ".spikecast.json";
const FORMAT_VERSION: u32 = 1;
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
}

impl StagedFolder {
    /// Fails if `command` may not write to `destination`. Call it before long work.
    pub(crate) fn check(destination: &Path, command: &str) -> Result<()> {
        let refuse = |cause: String| {
            Err(Error::new(format!("will not replace {}", destination.display()), cause)
                .remedy("choose a new folder with -o, or move that one away"))
        };
        if !destination.exists() {
            return Ok(());
        }
        if !destination.is_dir() {
            return refuse("it is a file, not a folder".into());
        }
        let manifest = fs::read(destination.join(MANIFEST)).ok();
        let ours = match manifest.and_then(|bytes| serde_json::from_slice::<Manifest>(&bytes).ok()) {
            Some(manifest) if manifest.format_version > FORMAT_VERSION => {
                return refuse("a newer version of spikecast wrote it".into());
            }
            Some(manifest) if manifest.command != command => {
                return refuse(format!("it holds the output of `spikecast {}`", manifest.command));
            }
            Some(manifest) => manifest.files,
            None => BTreeSet::new(),
        };
        match first_foreign_file(destination, "", &ours).map_err(|error| Error::io("read", destination, &error))? {
            Some(name) => refuse(format!("it holds {name}, which spikecast did not write")),
            None => Ok(()),
        }
    }

    /// Fails if replacing `destination` would remove one of the `inputs`.
    pub(crate) fn check_apart(destination: &Path, inputs: &[PathBuf]) -> Result<()> {
        let Ok(folder) = fs::canonicalize(destination) else { return Ok(()) };
        match inputs.iter().find(|input| fs::canonicalize(input).is_ok_and(|input| input.starts_with(&folder))) {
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
        let destination =
            fs::canonicalize(destination).or_else(|_| std::path::absolute(destination)).map_err(failed)?;
        if std::env::current_dir().is_ok_and(|current| current.starts_with(&destination)) {
            return Err(Error::new(format!("will not replace {}", destination.display()), "it is the current folder")
                .remedy("name a folder inside it, such as -o results"));
        }
        let parent = destination.parent().unwrap_or(&destination);
        fs::create_dir_all(parent).map_err(failed)?;
        let scratch = tempfile::Builder::new().prefix(".spikecast-partial-").tempdir_in(parent).map_err(failed)?;
        fs::create_dir(scratch.path().join("new")).map_err(failed)?;
        let manifest = Manifest { format_version: FORMAT_VERSION, command: command.into(), files: BTreeSet::new() };
        Ok(Self { destination, scratch, manifest, prefix: String::new() })
    }

    /// Writes the file `name`, which may hold `/`.
    pub(crate) fn write(&mut self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(name, |file| file.write_all(contents.as_ref()))
    }

    /// Puts whatever `fill` writes into the subfolder `name`.
    pub(crate) fn write_inside(&mut self, name: &str, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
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
            file.flush()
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
        let (new, old) = (self.scratch.path().join("new"), self.scratch.path().join("old"));
        let replacing = self.destination.exists();
        if replacing {
            fs::rename(&self.destination, &old).map_err(failed)?;
        }
        let Err(error) = fs::rename(new, &self.destination).map_err(failed) else { return Ok(()) };
        if replacing && fs::rename(&old, &self.destination).is_err() {
            let kept = self.scratch.keep().join("old");
            return Err(error.remedy(format!("the earlier result is safe in {}", kept.display())));
        }
        Err(error)
    }
}

fn first_foreign_file(folder: &Path, prefix: &str, ours: &BTreeSet<String>) -> std::io::Result<Option<String>> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let file_name = entry.file_name().to_string_lossy().into_owned();
        let name = format!("{prefix}{file_name}");
        if entry.file_type()?.is_dir() {
            if let Some(foreign) = first_foreign_file(&entry.path(), &format!("{name}/"), ours)? {
                return Ok(Some(foreign));
            }
        } else if !(name == MANIFEST || ours.contains(&name) || BROWSER_LITTER.contains(&file_name.as_str())) {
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
        StagedFolder::create(&out, "analyze").unwrap().write("figures/a.svg", "abandoned").unwrap();
        assert_eq!(fs::read_to_string(out.join("figures/a.svg")).unwrap(), "first");
        write(&out, "analyze", "second").unwrap();
        assert_eq!(fs::read_to_string(out.join("figures/a.svg")).unwrap(), "second");
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
    }

    #[test]
    fn files_of_the_user_or_of_another_command_are_never_replaced() {
        let root = tempfile::tempdir().unwrap();
        let out = root.path().join("out");
        write(&out, "synth", "data").unwrap();
        assert!(write(&out, "analyze", "x").unwrap_err().to_string().contains("spikecast synth"));
        fs::write(out.join("figures/mine.svg"), "mine").unwrap();
        assert!(write(&out, "synth", "x").unwrap_err().to_string().contains("figures/mine.svg"));
        assert!(write(root.path(), "synth", "x").is_err());
        assert_eq!(fs::read_to_string(out.join("figures/a.svg")).unwrap(), "data");
    }
}
