//! Long training that can be stopped at any moment, and resumed to the same result.
//!
//! Random numbers come from a stream for each epoch, so the weights, the optimisers and the log are the whole state.
//! The file holds a line that names the format, a line of JSON, the matrices as little-endian `f32` without padding,
//! and the SHA-256 of all that.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Context, Experiment, Table};
use crate::io::datasets::Dataset;
use crate::models::Matrix;
use crate::{Error, Result};

const SIGNATURE: &str = "spikecast checkpoint ";
const FORMAT_VERSION: u32 = 1;
/// No healthy weight comes near this.
const DIVERGED: f64 = 1e6;

/// Work that proceeds in epochs.
pub(super) trait Training {
    /// How many times an epoch advances the progress bar.
    fn steps_per_epoch(&self) -> usize;

    /// Runs an epoch, counted from 1, and adds to the log. If it fails or is cancelled, its state is never saved.
    fn run_epoch(&mut self, epoch: usize, log: &mut [Table]) -> Result<()>;

    /// Everything that an epoch changes.
    fn state(&mut self) -> Vec<&mut Matrix<f32>>;
}

/// Where and how often training is saved. A run with the same settings, seed and data resumes from the file, and ends
/// as if it had never stopped.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The file. It is always replaced whole.
    pub path: PathBuf,
    /// An epoch is saved if it ends at least this long after the last save.
    pub interval: Duration,
    /// Whether to save the last epoch too, so that a later run can go on from it.
    pub keep: bool,
}

#[derive(Serialize, Deserialize)]
struct Header {
    /// What the state depends on.
    identity: serde_json::Map<String, serde_json::Value>,
    epoch: usize,
    log: Vec<Table>,
}

impl Context<'_> {
    /// Trains up to `epochs`, from a checkpoint if there is one, and returns the log. A checkpoint is taken up only if
    /// it came from the same `settings`, seed and data.
    pub(super) fn train<E: Experiment>(
        &self,
        (settings, data): (&E, &Dataset),
        epochs: usize,
        training: &mut impl Training,
        log: Vec<Table>,
    ) -> Result<Vec<Table>> {
        let mut identity = serde_json::Map::new();
        identity.insert("experiment".into(), E::ABOUT.name.into());
        identity.insert("seed".into(), self.seed.into());
        identity.insert("data".into(), data.fingerprint().into());
        identity.extend(
            serde_json::json!(settings)
                .as_object()
                .cloned()
                .unwrap_or_default(),
        );
        let mut header = Header {
            identity,
            epoch: 0,
            log,
        };
        if let Some(checkpoint) = self.checkpoint {
            let defaults = serde_json::json!(E::default());
            checkpoint.resume(&mut header, &defaults, epochs, training.state())?;
        }
        self.started_after.get_or_init(|| header.epoch);

        let stage = if header.epoch == 0 {
            "Training".into()
        } else {
            format!("Resuming after epoch {}", header.epoch)
        };
        self.progress.stage(
            &stage,
            ((epochs - header.epoch) * training.steps_per_epoch()) as u64,
        );
        let mut last_saved = Instant::now();
        for epoch in header.epoch + 1..=epochs {
            training.run_epoch(epoch, &mut header.log)?;
            header.epoch = epoch;
            let Some(checkpoint) = self.checkpoint else {
                continue;
            };
            if last_saved.elapsed() >= checkpoint.interval || (epoch == epochs && checkpoint.keep) {
                checkpoint
                    .save(&header, training.state())
                    .map_err(|error| Error::io("write", &checkpoint.path, &error))?;
                last_saved = Instant::now();
            }
        }
        Ok(header.log)
    }
}

/// Whether any of these weights has run away.
pub(super) fn has_diverged(weights: Vec<&mut Matrix<f32>>) -> bool {
    !weights.iter().all(|matrix| matrix.is_within(DIVERGED))
}

pub(super) fn diverged(when: impl std::fmt::Display) -> Error {
    Error::new(
        format!("training diverged in {when}"),
        "the weights grew without bound",
    )
    .remedy("lower the learning rate")
}

impl Checkpoint {
    /// Saves to `path` about every 30 seconds.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            interval: Duration::from_secs(30),
            keep: false,
        }
    }

    fn save(&self, header: &Header, state: Vec<&mut Matrix<f32>>) -> std::io::Result<()> {
        let mut bytes = format!(
            "{SIGNATURE}{FORMAT_VERSION}\n{}\n",
            serde_json::json!(header)
        )
        .into_bytes();
        for matrix in state {
            (0..matrix.rows()).for_each(|row| {
                bytes.extend(matrix.row(row).iter().flat_map(|value| value.to_le_bytes()))
            });
        }
        bytes.extend(Sha256::digest(&bytes));
        let folder = self.path.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new()
            .prefix(".spikecast-partial-")
            .tempfile_in(folder)?;
        file.write_all(&bytes)?;
        file.as_file().sync_all()?;
        Ok(file.persist(&self.path).map(drop)?)
    }

    /// Loads the saved state and log into `state` and `header`, if there is a checkpoint.
    fn resume(
        &self,
        header: &mut Header,
        defaults: &serde_json::Value,
        epochs: usize,
        state: Vec<&mut Matrix<f32>>,
    ) -> Result<()> {
        let refuse = |cause: &str| {
            Error::new(format!("cannot resume from {}", self.path.display()), cause)
                .remedy("delete that file to start afresh, or choose another folder with -o")
        };
        let bytes = match std::fs::read(&self.path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(()),
            read => read.map_err(|error| Error::io("read", &self.path, &error))?,
        };
        let (content, sum) = bytes.split_at(bytes.len().saturating_sub(Sha256::output_size()));
        let mut parts = content.splitn(3, |&byte| byte == b'\n');
        match parts
            .next()
            .and_then(|line| line.strip_prefix(SIGNATURE.as_bytes()))
        {
            None => return Err(refuse("it is not a spikecast checkpoint")),
            Some(version) if version != FORMAT_VERSION.to_string().as_bytes() => {
                return Err(refuse("a newer version of spikecast wrote it"));
            }
            Some(_) if Sha256::digest(content)[..] != *sum => {
                return Err(refuse("it is damaged or cut short"));
            }
            Some(_) => {}
        }
        let saved: Header = serde_json::from_slice(parts.next().unwrap_or_default())
            .map_err(|cause| refuse(&cause.to_string()))?;
        for (key, is) in &header.identity {
            // A setting that the file does not know was added since, and had its default then.
            let was = saved.identity.get(key).unwrap_or(&defaults[key]);
            if was != is {
                return Err(refuse(&format!(
                    "it is from a run with {key} = {was}, and this one has {is}"
                )));
            }
        }
        if saved.epoch > epochs {
            return Err(refuse(&format!(
                "it is at epoch {}, past the {epochs} asked for",
                saved.epoch
            )));
        }
        let numbers = parts.next().unwrap_or_default();
        if numbers.len()
            != state
                .iter()
                .map(|matrix| 4 * matrix.rows() * matrix.columns())
                .sum::<usize>()
        {
            return Err(refuse("it holds a network of another size"));
        }
        let mut numbers = numbers.as_chunks().0.iter();
        for matrix in state {
            for row in 0..matrix.rows() {
                matrix
                    .row_mut(row)
                    .iter_mut()
                    .zip(&mut numbers)
                    .for_each(|(slot, &bytes)| *slot = f32::from_le_bytes(bytes));
            }
        }
        (header.epoch, header.log) = (saved.epoch, saved.log);
        Ok(())
    }
}
