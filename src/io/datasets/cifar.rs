//! CIFAR-10 (Krizhevsky 2009), in its binary layout: a label, then a red, a green and a blue plane of 32 by 32.

use std::collections::BTreeMap;
use std::path::Path;

use super::download::Remote;
use super::{Dataset, Images, check_labels, damaged, find, open, read_all, read_file};
use crate::{Error, Progress, Result};

const PIXELS: usize = 3 * 32 * 32;
const ARCHIVE: &str = "cifar-10-binary.tar.gz";
/// The folder that the archive unpacks to.
const UNPACKED: &str = "cifar-10-batches-bin";
const TEST: &str = "test_batch.bin";
const BATCHES: [&str; 6] = [
    "data_batch_1.bin",
    "data_batch_2.bin",
    "data_batch_3.bin",
    "data_batch_4.bin",
    "data_batch_5.bin",
    TEST,
];

pub(super) const REMOTE: Remote = Remote {
    name: "cifar-10",
    address: "https://www.cs.toronto.edu/~kriz",
    sums_are_of_content: false,
    files: &[(
        ARCHIVE,
        "c4a38c50a1bc5f3a1c5537f2155ab9d68f9f25eb1ed8d9ddda3db29a59bca1dd",
    )],
};

/// Reads the training batches that are there, loose or in the archive.
impl Dataset {
    /// Whether the first image has the label and the first and last pixels of the original's.
    pub(crate) fn begins_as_cifar10(&self) -> bool {
        let first = self.train.image(0);
        self.train.label(0) == 6
            && first.starts_with(&[59, 43, 50])
            && first.ends_with(&[140, 84, 72])
    }
}

pub(super) fn read(folder: &Path, progress: &dyn Progress) -> Result<Dataset> {
    let mut batches = BTreeMap::new();
    for name in BATCHES {
        if let Some(path) = find(folder, &[name, &format!("{UNPACKED}/{name}")]) {
            batches.insert(name, parse(&path, &read_file(&path, progress)?)?);
        }
    }
    if let (true, Some(archive)) = (batches.is_empty(), find(folder, &["cifar-10-binary.tar"])) {
        batches = read_archive(&archive, progress)?;
    }
    let missing = |name: &str| {
        Error::new(
            format!("cannot read CIFAR-10 from {}", folder.display()),
            format!("it holds no {name}"),
        )
        .remedy(format!(
            "give --data the folder that holds {ARCHIVE} or its .bin files (not the Python version)"
        ))
    };
    let test = batches.remove(TEST).ok_or_else(|| missing(TEST))?;
    let train = batches.into_values().reduce(|mut all, batch| {
        all.pixels.extend(batch.pixels);
        all.labels.extend(batch.labels);
        all
    });
    Ok(Dataset {
        train: train.ok_or_else(|| missing(BATCHES[0]))?,
        test,
    })
}

fn read_archive(path: &Path, progress: &dyn Progress) -> Result<BTreeMap<&'static str, Images>> {
    let mut archive =
        tar::Archive::new(open(path).map_err(|error| Error::io("read", path, &error))?);
    let mut batches = BTreeMap::new();
    for entry in archive.entries().map_err(|cause| damaged(path, cause))? {
        let entry = entry.map_err(|cause| damaged(path, cause))?;
        let inner = entry
            .path()
            .map_err(|cause| damaged(path, cause))?
            .into_owned();
        if let Some(name) = BATCHES.into_iter().find(|name| inner.ends_with(name)) {
            batches.insert(
                name,
                parse(&path.join(name), &read_all(path, entry, progress)?)?,
            );
        }
    }
    Ok(batches)
}

fn parse(path: &Path, bytes: &[u8]) -> Result<Images> {
    let (records, rest) = bytes.as_chunks::<{ 1 + PIXELS }>();
    if !rest.is_empty() {
        return Err(damaged(
            path,
            format!("it ends in the middle of image {}", records.len() + 1),
        ));
    }
    let labels: Vec<u8> = records.iter().map(|record| record[0]).collect();
    check_labels(path, &labels)?;
    let pixels = records
        .iter()
        .map(|record| &record[1..])
        .collect::<Vec<_>>()
        .concat();
    Ok(Images {
        pixels_each: PIXELS,
        pixels,
        labels,
    })
}
