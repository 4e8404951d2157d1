//! A recording that stays in memory, for a caller that analyses it more than once.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::config::RecordingConfig;
use super::recording::{Job, name_of};
use super::split;
use crate::analysis::quality::summarize;
use crate::analysis::{self, RecordingSummary};
use crate::io::folder::StagedFolder;
use crate::io::inputs::{InputFile, hash_all};
use crate::io::read::{ReadOptions, column_called, load};
use crate::io::tidy;
use crate::{Error, Progress, Recording, Result};

/// A recording, and where it came from. Its results name their inputs just as those of the command do.
///
/// ```
/// use spikecast::io::ReadOptions;
/// use spikecast::jobs::Session;
/// use spikecast::{Silent, analysis};
///
/// let session = Session::read("fixtures/synthetic", &ReadOptions::default(), &Silent)?;
/// let mut settings = analysis::Settings::default();
/// settings.shuffles = 99;
///
/// let scratch = tempfile::tempdir().unwrap();
/// session.analyze(&settings, 0, scratch.path().join("result"), &Silent)?;
/// assert!(scratch.path().join("result/report.html").exists());
/// assert_eq!(Session::from_bytes(&session.to_bytes()?)?, session);
/// # Ok::<(), spikecast::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Session {
    recording: Recording,
    source: Source,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Source {
    /// What reports call the recording.
    name: String,
    /// Absolute, as are the paths in `reading`. It is empty for a recording that came from no file.
    path: PathBuf,
    reading: ReadOptions,
    inputs: Vec<InputFile>,
}

impl Session {
    /// A recording that came from no file. Reports call it `name`.
    pub fn new(name: impl Into<String>, recording: Recording) -> Self {
        let source = Source {
            name: name.into(),
            ..Source::default()
        };
        Self { recording, source }
    }

    /// Reads the file or folder at `path`, and hashes what was read.
    ///
    /// # Errors
    /// As [`read_recording`](crate::io::read_recording).
    pub fn read(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let path = path.as_ref();
        let loaded = load(path, options, progress)?;
        let config = RecordingConfig {
            recording: path.into(),
            reading: options.clone(),
            ..RecordingConfig::default()
        }
        .with_absolute_paths()?;
        let source = Source {
            name: name_of(path),
            path: config.recording,
            reading: config.reading,
            inputs: hash_all(&loaded.files, progress)?,
        };
        Ok(Self {
            recording: loaded.recording,
            source,
        })
    }

    /// The recording.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// What reports call it.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// Its counts and time ranges, and what is suspect in it.
    pub fn summary(&self) -> RecordingSummary {
        summarize(&self.recording)
    }

    /// Analyses the recording, and writes the folder that `spikecast analyze` would.
    ///
    /// # Errors
    /// As [`analysis::analyze`], and if `folder` holds anything but an earlier analysis.
    pub fn analyze(
        &self,
        settings: &analysis::Settings,
        seed: u64,
        folder: impl AsRef<Path>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let folder = folder.as_ref();
        let config = RecordingConfig {
            seed,
            ..self.config()
        };
        let job = Job::new(config, settings.clone(), None)?;
        let mut staged = self.stage(folder, "analyze")?;
        let analysis = job.analyze(&self.recording, progress)?;
        let source = self.source.clone();
        let origin = job.origin(source.name, source.inputs, &analysis, folder)?;
        let done = job.complete(analysis, origin, progress)?;
        progress.stage("Writing the report", 0);
        done.write(&mut staged, progress)?;
        progress.check()?;
        staged.commit()
    }

    /// The same for each group of the units that share a value in `column`, as with `--split-by`.
    ///
    /// # Errors
    /// As [`Self::analyze`] and [`analysis::split::by`].
    pub fn analyze_split(
        &self,
        column: &str,
        settings: &analysis::Settings,
        seed: u64,
        folder: impl AsRef<Path>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let folder = folder.as_ref();
        let column = self.unit_column(column);
        let config = RecordingConfig {
            seed,
            split_by: Some(column.into()),
            ..self.config()
        };
        let job = Job::new(config, settings.clone(), None)?;
        let mut staged = self.stage(folder, "analyze")?;
        let Source { name, inputs, .. } = self.source.clone();
        let done = split::analyze(
            &job,
            &self.recording,
            name,
            &inputs,
            column,
            folder,
            progress,
        )?;
        progress.stage("Writing the report", 0);
        done.write(&mut staged, progress)?;
        progress.check()?;
        staged.commit()
    }

    /// The name of the units' column that `wanted` stands for: `area` also finds `location`, `region` and the like.
    pub fn unit_column<'a>(&'a self, wanted: &'a str) -> &'a str {
        column_called(self.recording.units(), wanted).unwrap_or(wanted)
    }

    /// Writes the tidy tables that `spikecast convert` would.
    ///
    /// # Errors
    /// If `folder` holds anything but earlier tables.
    pub fn convert(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        let mut staged = self.stage(folder, "convert")?;
        tidy::write(&mut staged, &self.recording)?;
        staged.write("config.toml", self.config().to_text_in(folder)?)?;
        staged.commit()
    }

    /// All of it, to hand to another process. Only the same version is sure to read it.
    ///
    /// # Errors
    /// If a path is not Unicode.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = serde_json::to_vec(&self.source)
            .map_err(|cause| Error::new("cannot pack the recording", cause))?;
        bytes.push(b'\n');
        self.recording.append_to(&mut bytes);
        Ok(bytes)
    }

    /// Undoes [`Self::to_bytes`].
    ///
    /// # Errors
    /// If the bytes are anything else.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::unpack(bytes).ok_or_else(|| {
            let cause = "it is damaged, or another version of spikecast packed it";
            Error::new("cannot unpack the recording", cause).remedy("read it again")
        })
    }

    fn unpack(bytes: &[u8]) -> Option<Self> {
        let (line, rest) = bytes.split_at(memchr::memchr(b'\n', bytes)? + 1);
        Some(Self {
            source: serde_json::from_slice(line).ok()?,
            recording: Recording::from_bytes(rest)?,
        })
    }

    fn config(&self) -> RecordingConfig {
        RecordingConfig {
            recording: self.source.path.clone(),
            reading: self.source.reading.clone(),
            ..RecordingConfig::default()
        }
    }

    /// Begins a folder, unless it would replace one of the inputs.
    fn stage(&self, folder: &Path, command: &str) -> Result<StagedFolder> {
        let inputs = self.source.inputs.iter().map(|input| input.path().into());
        StagedFolder::check_apart(folder, &Vec::from_iter(inputs))?;
        StagedFolder::create(folder, command)
    }
}
