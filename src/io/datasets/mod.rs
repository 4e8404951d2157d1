//! MNIST and CIFAR-10: from a folder of the standard files, or downloaded once into the user's cache.

mod cifar;
mod download;
mod mnist;
mod web;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::{Error, Progress, Result};

/// Both data sets have this many classes.
pub(crate) const CLASSES: usize = 10;

/// The bytes that are read between two looks at whether the work is cancelled.
const BLOCK: u64 = 1 << 22;

/// Where the files are.
#[derive(Debug, Clone)]
pub(crate) enum Source {
    Folder(PathBuf),
    /// The user's cache, filled from this address in place of the usual one if it is given.
    Cache {
        mirror: Option<String>,
    },
}

/// Labelled images of one size, a byte for each pixel of each colour.
#[derive(Debug, Clone, Default)]
pub(crate) struct Images {
    pub(crate) pixels_each: usize,
    pub(crate) pixels: Vec<u8>,
    pub(crate) labels: Vec<u8>,
}

impl Images {
    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn image(&self, index: usize) -> &[u8] {
        &self.pixels[index * self.pixels_each..][..self.pixels_each]
    }

    pub(crate) fn label(&self, index: usize) -> usize {
        self.labels[index].into()
    }

    pub(crate) fn select(&self, chosen: &[usize]) -> Self {
        let pixels = chosen
            .iter()
            .map(|&index| self.image(index))
            .collect::<Vec<_>>()
            .concat();
        Self {
            pixels_each: self.pixels_each,
            pixels,
            labels: chosen.iter().map(|&index| self.labels[index]).collect(),
        }
    }

    fn split_off(&mut self, at: usize) -> Self {
        let (pixels, labels) = (
            self.pixels.split_off(at * self.pixels_each),
            self.labels.split_off(at),
        );
        Self {
            pixels_each: self.pixels_each,
            pixels,
            labels,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Dataset {
    pub(crate) train: Images,
    pub(crate) test: Images,
}

impl Dataset {
    pub(crate) fn mnist(source: &Source, progress: &dyn Progress) -> Result<Self> {
        mnist::read(&folder(source, &mnist::REMOTE, progress)?, progress)
    }

    pub(crate) fn cifar10(source: &Source, progress: &dyn Progress) -> Result<Self> {
        cifar::read(&folder(source, &cifar::REMOTE, progress)?, progress)
    }

    /// Puts the last `count` training images in place of the test set, so that tuning never sees that. Zero does
    /// nothing.
    pub(crate) fn holding_out(mut self, count: usize) -> Result<Self> {
        if count >= self.train.len() {
            let cause = format!("the training set has only {}", self.train.len());
            return Err(
                Error::usage(format!("cannot hold out {count} images"), cause)
                    .remedy("lower --holdout"),
            );
        }
        if count > 0 {
            self.test = self.train.split_off(self.train.len() - count);
        }
        Ok(self)
    }

    /// The SHA-256 of the images and labels, however they were stored.
    pub(crate) fn fingerprint(&self) -> String {
        let parts = [
            &self.train.pixels,
            &self.train.labels,
            &self.test.pixels,
            &self.test.labels,
        ];
        format!(
            "{:x}",
            parts
                .into_iter()
                .fold(Sha256::new(), Digest::chain_update)
                .finalize()
        )
    }
}

fn folder(source: &Source, remote: &download::Remote, progress: &dyn Progress) -> Result<PathBuf> {
    match source {
        Source::Folder(folder) => {
            std::fs::metadata(folder).map_err(|error| Error::io("read", folder, &error))?;
            Ok(folder.clone())
        }
        Source::Cache { mirror } => {
            remote.fetch(&download::cache_folder()?, mirror.as_deref(), progress)
        }
    }
}

/// The first of `names` that is a file in `folder`, as it is or with `.gz` added.
fn find(folder: &Path, names: &[&str]) -> Option<PathBuf> {
    let candidates = names
        .iter()
        .flat_map(|name| [folder.join(name), folder.join(format!("{name}.gz"))]);
    candidates.into_iter().find(|path| path.is_file())
}

/// Opens a file, and unzips it if it is zipped. Browsers often unzip a file and keep its name, so the content decides.
fn open(path: &Path) -> std::io::Result<Box<dyn Read>> {
    let mut file = BufReader::new(File::open(path)?);
    let zipped = file.fill_buf()?.starts_with(&[0x1f, 0x8b]);
    Ok(if zipped {
        Box::new(flate2::bufread::MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}

/// Reads all of a data file. None is near the limit, which stops a damaged archive from filling the memory.
fn read_all(path: &Path, mut reader: impl Read, progress: &dyn Progress) -> Result<Vec<u8>> {
    const LIMIT: usize = 1 << 29;
    let mut bytes = Vec::new();
    while bytes.len() < LIMIT {
        progress.check()?;
        let read = reader.by_ref().take(BLOCK).read_to_end(&mut bytes);
        if read.map_err(|cause| damaged(path, cause))? == 0 {
            return Ok(bytes);
        }
    }
    Err(damaged(path, "it holds more than 512 MB"))
}

fn read_file(path: &Path, progress: &dyn Progress) -> Result<Vec<u8>> {
    let file = open(path).map_err(|error| Error::io("read", path, &error))?;
    read_all(path, file, progress)
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read {}", path.display()), cause)
        .remedy("replace the file with a fresh copy")
}

fn check_labels(path: &Path, labels: &[u8]) -> Result<()> {
    match labels
        .iter()
        .position(|&label| usize::from(label) >= CLASSES)
    {
        Some(at) => Err(damaged(
            path,
            format!(
                "image {} has the label {}, and labels run from 0 to 9",
                at + 1,
                labels[at]
            ),
        )),
        None if labels.is_empty() => Err(damaged(path, "it holds no images")),
        None => Ok(()),
    }
}
