//! Output folders that appear whole or not at all, and that never replace someone else's files.

mod contents;
mod scratch;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

pub(crate) use contents::{author, files_of, first_missing};
pub(crate) use scratch::{companion, hold, sweep_partial};

use crate::{Error, Result};
use contents::{Contents, MANIFEST, Manifest, Owner, refusal};
use scratch::{Scratch, is_fixed_in_place, probe, sweep_abandoned};

/// A folder being written beside its destination, or inside it. Dropping it leaves the destination as it was.
pub(crate) struct StagedFolder {
    destination: PathBuf,
    /// Holds the new folder, and for a moment the old one.
    scratch: Scratch,
    manifest: Manifest,
    /// Goes before the name of each file that is written.
    prefix: String,
    durable: bool,
}

impl StagedFolder {
    /// Fails if `command` may not write to `destination`. Call it before long work.
    pub(crate) fn check(destination: &Path, command: &str) -> Result<()> {
        Self::resolve(destination, command)?;
        probe(destination).map_err(|error| Error::io("write", destination, &error))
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

    /// The real path of `destination`, if `command` may replace what is there.
    fn resolve(destination: &Path, command: &str) -> Result<PathBuf> {
        Contents::of(destination, command)?;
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
        Ok(destination)
    }

    /// Begins a folder that will become `destination`.
    pub(crate) fn create(destination: &Path, command: &str) -> Result<Self> {
        let failed = |error: std::io::Error| Error::io("write", destination, &error);
        let destination = Self::resolve(destination, command)?;
        if is_fixed_in_place(&destination) {
            return Self::stage(&destination, &destination, command);
        }
        let parent = destination.parent().unwrap_or(&destination);
        fs::create_dir_all(parent).map_err(failed)?;
        Self::stage(&destination, parent, command)
    }

    /// Begins files that [`Self::merge`] will put into `destination`, among whatever else it holds.
    pub(crate) fn amend(destination: &Path, command: &str) -> Result<Self> {
        files_of(destination, command)?;
        fs::create_dir_all(destination).map_err(|error| Error::io("write", destination, &error))?;
        let Owner { folder, prefix } = Owner::of(destination);
        Ok(Self {
            prefix,
            ..Self::stage(&folder, &folder, command)?
        })
    }

    fn stage(destination: &Path, inside: &Path, command: &str) -> Result<Self> {
        let scratch = Scratch::new(destination, inside)
            .map_err(|error| Error::io("write", destination, &error))?;
        Ok(Self {
            destination: destination.into(),
            scratch,
            manifest: Manifest::new(command),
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
        let path = self.new_folder().join(&self.prefix).join(name);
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
        let path = self.new_folder().join(&name);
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
        let new_files = self.manifest.files.clone();
        self.write_manifest()?;
        let _held = hold(&self.destination);
        // The work may have taken hours, in which the destination can have changed.
        let contents = Contents::of(&self.destination, &self.manifest.command)?;
        let is_staged_inside = self.scratch.path().starts_with(&self.destination);
        let moves = if is_staged_inside || contents.has_litter {
            self.moves_of_files(&contents.earlier, &new_files)
        } else {
            self.moves_of_folders()
        };
        let destination = self.destination.clone();
        self.make_all_or_none(&moves)?;
        sweep_abandoned(&destination);
        Ok(())
    }

    /// The old folder out, and the new one in.
    fn moves_of_folders(&self) -> Vec<Move> {
        let mut moves = Vec::new();
        if self.destination.exists() {
            moves.push(Move::new(&self.destination, &self.old_folder()));
        }
        moves.push(Move::new(&self.new_folder(), &self.destination));
        moves
    }

    /// The same file by file, for a folder that has to stay. No new file comes before every earlier one has gone, and
    /// the folder's list always covers its files, so even after a kill it is never taken for whole.
    fn moves_of_files(&self, earlier: &BTreeSet<String>, new: &BTreeSet<String>) -> Vec<Move> {
        let out =
            |name: &str| Move::new(&self.destination.join(name), &self.old_folder().join(name));
        let into =
            |name: &str| Move::new(&self.new_folder().join(name), &self.destination.join(name));
        let mut moves: Vec<Move> = earlier.iter().map(|name| out(name)).collect();
        if self.destination.join(MANIFEST).exists() {
            moves.push(out(MANIFEST));
        }
        moves.push(into(MANIFEST));
        moves.extend(new.iter().map(|name| into(name)));
        moves
    }

    fn make_all_or_none(self, moves: &[Move]) -> Result<()> {
        for (n_made, next) in moves.iter().enumerate() {
            let Err(cause) = next.make() else {
                continue;
            };
            let error = Error::io("write", &self.destination, &cause);
            if moves[..n_made]
                .iter()
                .rev()
                .try_for_each(Move::undo)
                .is_ok()
            {
                return Err(error);
            }
            let kept = self.scratch.keep().join("old");
            return Err(error.remedy(format!("the earlier result is safe in {}", kept.display())));
        }
        Ok(())
    }

    /// Moves each file into place, whole, and `last` after all others. Earlier files that are `outdated` go.
    pub(crate) fn merge(mut self, last: &str, outdated: impl Fn(&str) -> bool) -> Result<()> {
        // In a group of a split result, the names are within the group's folder.
        let prefix = std::mem::take(&mut self.prefix);
        let last = &format!("{prefix}{last}");
        let outdated = |name: &str| name.strip_prefix(&prefix).is_some_and(&outdated);
        let new = self.manifest.files.clone();
        let earlier = files_of(&self.destination, &self.manifest.command)?;
        for name in new.difference(&earlier) {
            let path = self.destination.join(name);
            if path.exists() {
                return Err(refusal(&path, "spikecast did not write it"));
            }
        }
        let still_valid = earlier.iter().filter(|name| !outdated(name));
        self.manifest.files.extend(still_valid.cloned());
        self.write_manifest()?;

        for name in &earlier {
            if name == last || (outdated(name) && !new.contains(name)) {
                let _ = fs::remove_file(self.destination.join(name));
            }
        }
        let mut names = vec![MANIFEST];
        names.extend(new.iter().map(String::as_str));
        names.sort_by_key(|name| *name == last);
        for name in names {
            let path = self.destination.join(name);
            let moved = Move::new(&self.new_folder().join(name), &path).make();
            moved.map_err(|error| Error::io("write", &path, &error))?;
        }
        sweep_abandoned(&self.destination);
        Ok(())
    }

    fn write_manifest(&mut self) -> Result<()> {
        let manifest = serde_json::json!(self.manifest);
        self.write_json(MANIFEST, &manifest)
    }

    fn new_folder(&self) -> PathBuf {
        self.scratch.path().join("new")
    }

    fn old_folder(&self) -> PathBuf {
        self.scratch.path().join("old")
    }
}

/// The renaming of a file or a folder.
struct Move {
    from: PathBuf,
    to: PathBuf,
}

impl Move {
    fn new(from: &Path, to: &Path) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
        }
    }

    fn make(&self) -> std::io::Result<()> {
        if let Some(folder) = self.to.parent() {
            fs::create_dir_all(folder)?;
        }
        fs::rename(&self.from, &self.to)
    }

    fn undo(&self) -> std::io::Result<()> {
        fs::rename(&self.to, &self.from)
    }
}

#[cfg(test)]
mod tests;
