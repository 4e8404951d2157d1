//! Runs a manifest's recordings side by side.

use std::collections::{BTreeSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::config::RecordingConfig;
use super::memory::{MemoryLimit, expected_bytes};
use super::merge::write_report;
use super::recording::Job;
use crate::io::folder::StagedFolder;
use crate::io::read::{ReadOptions, listed};
use crate::progress::Muted;
use crate::study::folder::StudyFolder;
use crate::study::manifest::{Entry, Inputs, Manifest};
use crate::study::provenance::Provenance;
use crate::study::{Failure, Merged};
use crate::{Error, ErrorKind, Progress, Result, analysis, compare};

/// The pause after meeting a recording that another process is working on.
const RETRY_AFTER: Duration = Duration::from_millis(20);

/// How to run a study.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BatchSettings {
    /// Each recording's seed comes from this one and its id.
    pub seed: u64,
    /// How to read every recording. A column of the manifest overrides it.
    pub reading: ReadOptions,
    /// How to analyse every recording.
    pub analysis: analysis::Settings,
    /// How to compare learning rules in every recording, if at all.
    pub compare: Option<compare::Settings>,
    /// If not empty, only these ids are analysed, and the study's report is left to [`merge`](super::merge()).
    pub only: Vec<String>,
    /// Recordings run side by side only while their expected memory fits in this many GB.
    pub memory: f64,
}

impl Default for BatchSettings {
    fn default() -> Self {
        Self {
            seed: 0,
            reading: ReadOptions::default(),
            analysis: analysis::Settings::default(),
            compare: None,
            only: Vec::new(),
            memory: 4.0,
        }
    }
}

/// What a run of [`batch()`] did.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Batch {
    /// The recordings that were analysed now.
    pub n_analysed: usize,
    /// Those whose earlier result is still current.
    pub n_unchanged: usize,
    /// Those that failed now.
    pub failures: Vec<Failure>,
    /// What calls for caution about the run. The study has warnings of its own.
    pub warnings: BTreeSet<String>,
    /// The whole study. `None` if [`BatchSettings::only`] chose some of it.
    pub merged: Option<Merged>,
}

/// Analyses every recording of `manifest` into the study's `folder`, and then writes the study's report.
///
/// A recording whose inputs and settings are unchanged is skipped. One that fails is listed in [`Batch::failures`], and
/// stops no other. Several processes may work on one study at once.
///
/// # Errors
/// If the settings or the manifest are faulty, or the folder holds something else. If cancelled, the recordings that
/// are finished stay, and a rerun does the rest.
pub fn batch(
    manifest: impl AsRef<Path>,
    folder: impl AsRef<Path>,
    settings: &BatchSettings,
    progress: &dyn Progress,
) -> Result<Batch> {
    let Checked {
        manifest,
        folder,
        job,
    } = Checked::new(manifest.as_ref(), folder.as_ref(), settings)?;
    let is_chosen = |entry: &&Entry| settings.only.is_empty() || settings.only.contains(&entry.id);
    let chosen: VecDeque<&Entry> = manifest.entries.iter().filter(is_chosen).collect();

    progress.stage("Analysing recordings", chosen.len() as u64);
    let run = Run {
        job,
        folder: &folder,
        memory: MemoryLimit::new((settings.memory * 1e9) as u64),
        pool: thread_pool()?,
        progress,
        waiting: Mutex::new(chosen),
        tally: Mutex::default(),
    };
    let mut batch = run.finish()?;
    if settings.only.is_empty() {
        batch.merged = Some(write_report(manifest, &folder, &batch.failures, progress)?);
    }
    Ok(batch)
}

/// Checks everything that [`batch()`] would, and returns the manifest's ids in its order. Nothing is analysed.
///
/// # Errors
/// If the settings or the manifest are faulty, or the folder holds something else.
pub fn list_recordings(
    manifest: impl AsRef<Path>,
    folder: impl AsRef<Path>,
    settings: &BatchSettings,
) -> Result<Vec<String>> {
    let checked = Checked::new(manifest.as_ref(), folder.as_ref(), settings)?;
    Ok(checked.manifest.ids())
}

/// A study that is fit to run.
struct Checked {
    manifest: Manifest,
    folder: StudyFolder,
    /// What all recordings share.
    job: Job,
}

impl Checked {
    fn new(manifest: &Path, folder: &Path, settings: &BatchSettings) -> Result<Self> {
        Error::unless_in_range([("memory", settings.memory, 0.001, 1e6)])?;
        if settings.analysis.given_groups.is_some() {
            let task = "cannot use --groups-from in a batch";
            return Err(Error::usage(task, "groups belong to one recording").remedy("leave it out"));
        }
        let config = RecordingConfig {
            seed: settings.seed,
            compare: settings.compare.clone(),
            ..RecordingConfig::default()
        };
        let job = Job::new(config, settings.analysis.clone(), None)?;
        settings.reading.check()?;

        let manifest = Manifest::read(manifest, &settings.reading, Inputs::Needed)?;
        let ids = manifest.ids();
        if let Some(id) = settings.only.iter().find(|id| !ids.contains(id)) {
            let cause = format!("the manifest's ids are {}", listed(&ids));
            return Err(Error::usage(format!("cannot analyse {id:?}"), cause)
                .remedy("give --only one of those"));
        }
        Ok(Self {
            manifest,
            folder: StudyFolder::open(folder)?,
            job,
        })
    }
}

/// As many threads as the caller's pool has. The workers are not in that pool, and would fall back on the global one.
fn thread_pool() -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    builder.build().map_err(|cause| {
        Error::new("cannot start the threads", cause)
            .remedy("lower --threads")
            .of_kind(ErrorKind::Io)
    })
}

struct Run<'a> {
    job: Job,
    folder: &'a StudyFolder,
    memory: MemoryLimit,
    /// Does the computing for all workers.
    pool: rayon::ThreadPool,
    progress: &'a dyn Progress,
    waiting: Mutex<VecDeque<&'a Entry>>,
    tally: Mutex<Batch>,
}

enum Attempt {
    Analysed,
    Unchanged,
    /// Another process is working on the recording.
    Busy,
}

impl<'a> Run<'a> {
    fn finish(self) -> Result<Batch> {
        let n_workers = self
            .pool
            .current_num_threads()
            .min(locked(&self.waiting).len());
        // The workers wait for locks and for memory, which a thread of the pool must never do.
        std::thread::scope(|scope| {
            for _ in 0..n_workers {
                scope.spawn(|| self.work());
            }
        });
        self.progress.check()?;
        let mut batch = std::mem::take(&mut *locked(&self.tally));
        batch.failures.sort_by(|a, b| a.id.cmp(&b.id));
        Ok(batch)
    }

    fn work(&self) {
        while let Some(entry) = self.next_entry() {
            match self.attempt(entry) {
                Ok(Attempt::Busy) => {
                    std::thread::sleep(RETRY_AFTER);
                    locked(&self.waiting).push_back(entry);
                    continue;
                }
                Ok(Attempt::Analysed) => locked(&self.tally).n_analysed += 1,
                Ok(Attempt::Unchanged) => locked(&self.tally).n_unchanged += 1,
                Err(error) => locked(&self.tally).failures.push(Failure {
                    id: entry.id.clone(),
                    error: error.sentence(),
                }),
            }
            self.progress.advance(1);
        }
    }

    fn next_entry(&self) -> Option<&'a Entry> {
        if self.progress.is_cancelled() {
            return None;
        }
        locked(&self.waiting).pop_front()
    }

    /// Brings the recording up to date under its lock, and records in the folder how that went.
    fn attempt(&self, entry: &Entry) -> Result<Attempt> {
        let Some(lock) = self.folder.try_lock(&entry.id)? else {
            return Ok(Attempt::Busy);
        };
        locked(&self.tally)
            .warnings
            .extend(lock.warning().map(String::from));

        let caught = catch_unwind(AssertUnwindSafe(|| self.update(entry)));
        let result = caught.unwrap_or_else(|_| Err(crash()));
        match &result {
            Ok(_) => self.folder.record_success(&entry.id)?,
            Err(error) if error.kind() == ErrorKind::Cancelled => {}
            // If this cannot be written either, the first error is still the one to show.
            Err(error) => drop(self.folder.record_failure(&entry.id, error)),
        }
        result
    }

    fn update(&self, entry: &Entry) -> Result<Attempt> {
        let mut job = self.job.clone();
        job.config.recording.clone_from(&entry.recording);
        job.config.reading.clone_from(&entry.reading);
        job.config.seed = entry.seed(self.job.config.seed);
        let config = job.config.to_text()?;
        let output = self.folder.result(&entry.id);
        let progress: &dyn Progress = &Muted(self.progress);
        if self
            .pool
            .install(|| Provenance::is_current(&output, &config, progress))?
        {
            return Ok(Attempt::Unchanged);
        }

        self.folder.record_start(&entry.id)?;
        let _reservation = self.memory.reserve(expected_bytes(&entry.recording));
        progress.check()?;
        self.pool.install(|| {
            let mut done = job.run(&output, progress)?;
            done.origin.name.clone_from(&entry.id);
            let mut result = StagedFolder::create(&output, "analyze")?.durable();
            done.write(&mut result, progress)?;
            Provenance::new(config, done.origin.inputs, &entry.paths()).write(&mut result)?;
            result.commit()
        })?;
        Ok(Attempt::Analysed)
    }
}

fn crash() -> Error {
    Error::new("cannot analyse it", "spikecast crashed").remedy("please report this as a bug")
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
