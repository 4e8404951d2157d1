//! From the files of several sessions to the folder of one recording.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::days::{self, Day, Joined, Tracking};
use crate::io::folder::StagedFolder;
use crate::io::read::{ReadOptions, load, read_tracking};
use crate::io::{config, tidy};
use crate::{Error, Progress, Result};

const TASK: &str = "cannot join the sessions";

/// What [`join`] joins, and how. These are the keys of its `config.toml`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct JoinSettings {
    /// The file or folder of each session, in time order.
    pub recordings: Vec<PathBuf>,
    /// A name for each. Without them, they are called after their files or folders.
    pub sessions: Vec<String>,
    /// The tracking table: see [`read_tracking`].
    pub tracking: Option<PathBuf>,
    /// Whether its cells are places: see [`Tracking::by_position`].
    pub by_position: bool,
    /// In place of a table, whether units of the same name are the same neuron.
    pub same_names: bool,
    /// For every session. A path in them is taken from each session's own folder.
    pub reading: ReadOptions,
}

/// Joins the sessions, and writes the recording to `folder` as `spikecast join` does.
///
/// # Errors
/// As [`days::join`], if a file cannot be read, and if `folder` holds anything but an earlier join.
pub fn join(
    settings: &JoinSettings,
    folder: impl AsRef<Path>,
    progress: &dyn Progress,
) -> Result<Joined> {
    let folder = folder.as_ref();
    StagedFolder::check(folder, "join")?;
    let settings = settings.resolved()?;
    let tracking = settings.tracking()?;
    let mut inputs = Vec::from_iter(settings.tracking.clone());
    let mut recordings = Vec::new();
    for path in &settings.recordings {
        let loaded = load(path, &settings.reading_of(path)?, progress)?;
        inputs.extend(loaded.files);
        recordings.push(loaded.recording);
    }
    StagedFolder::check_apart(folder, &inputs)?;
    let days = settings.sessions.iter().zip(&recordings);
    let days: Vec<Day> = days
        .map(|(name, recording)| Day::new(name, recording))
        .collect();
    let joined = days::join(&days, &tracking)?;

    progress.stage("Writing tables", 0);
    let mut staged = StagedFolder::create(folder, "join")?;
    tidy::write(&mut staged, &joined.recording)?;
    staged.write_csv(&joined.neurons_table())?;
    staged.write("config.toml", config::to_text(&settings)?)?;
    progress.check()?;
    staged.commit()?;
    Ok(joined)
}

impl JoinSettings {
    /// The tracking that these settings ask for.
    ///
    /// # Errors
    /// Unless they ask for exactly one, and as [`read_tracking`].
    pub fn tracking(&self) -> Result<Tracking> {
        match (&self.tracking, self.same_names) {
            (Some(path), false) if self.by_position => Ok(read_tracking(path)?.by_position()),
            (Some(path), false) => read_tracking(path),
            (None, true) => Ok(Tracking::same_names()),
            (Some(_), true) => Err(Error::usage(TASK, "both --tracking and --same-names are given")
                .remedy("give one of them")),
            (None, false) => Err(Error::usage(TASK, "nothing says which units are the same neuron").remedy(
                "give a table with --tracking, or pass --same-names if the sessions were sorted together\n\
                 two sortings that both count from 0 are not the same neurons",
            )),
        }
    }

    /// With absolute paths, and a name for each session.
    fn resolved(&self) -> Result<Self> {
        let mut settings = self.clone();
        for path in settings.recordings.iter_mut().chain(&mut settings.tracking) {
            *path = std::path::absolute(&path).map_err(|error| Error::io("read", path, &error))?;
        }
        let mut seen = BTreeSet::new();
        let real = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(twin) = (settings.recordings.iter()).find(|path| !seen.insert(real(path))) {
            let cause = format!("{} is given twice", twin.display());
            return Err(Error::usage(TASK, cause).remedy("give each session once"));
        }
        if settings.sessions.is_empty() {
            settings.sessions = names_of(&settings.recordings);
        }
        let (n_names, n_recordings) = (settings.sessions.len(), settings.recordings.len());
        if n_names != n_recordings {
            let cause = format!("there are {n_recordings} of them, and --sessions names {n_names}");
            return Err(Error::usage(TASK, cause).remedy("give one name for each"));
        }
        Ok(settings)
    }

    /// One file of events for all sessions would be right for one at most.
    fn reading_of(&self, recording: &Path) -> Result<ReadOptions> {
        let home = match recording.parent() {
            Some(parent) if !recording.is_dir() => parent,
            _ => recording,
        };
        let has_neighbour = (self.recordings.iter())
            .any(|other| other != recording && !other.is_dir() && other.parent() == Some(home));
        let mut reading = self.reading.clone();
        for path in reading.paths_mut() {
            if path.is_absolute() || has_neighbour {
                let cause = format!(
                    "{} would be the same file for several of them",
                    path.display()
                );
                return Err(Error::usage(TASK, cause).remedy(
                    "name it as seen from each session's own folder, or run `spikecast convert` on each session first",
                ));
            }
            *path = home.join(&path);
        }
        Ok(reading)
    }
}

/// The last part of their paths that tells them all apart, or else their numbers.
fn names_of(paths: &[PathBuf]) -> Vec<String> {
    let part = |path: &PathBuf, depth: usize| {
        let part = path.ancestors().nth(depth)?;
        let name = if part.is_dir() {
            part.file_name()
        } else {
            part.file_stem()
        };
        Some(name?.to_string_lossy().into_owned())
    };
    let at_depth = |depth| {
        paths
            .iter()
            .map(|path| part(path, depth))
            .collect::<Option<Vec<_>>>()
    };
    let mut candidates = (0..).map_while(at_depth);
    let distinct = candidates.find(|names| BTreeSet::from_iter(names).len() == paths.len());
    distinct.unwrap_or_else(|| (1..=paths.len()).map(|n| format!("session{n}")).collect())
}
