//! MNIST (LeCun, Cortes & Burges), in its four IDX files.

use std::path::{Path, PathBuf};

use super::download::Remote;
use super::{Dataset, Images, check_labels, damaged, find, read_file};
use crate::{Error, Progress, Result};

const SIDE: usize = 28;

pub(super) const REMOTE: Remote = Remote {
    name: "mnist",
    address: "https://ossci-datasets.s3.amazonaws.com/mnist",
    // Mirrors zip the same files in different ways.
    sums_are_of_content: true,
    files: &[
        (
            "train-images-idx3-ubyte.gz",
            "ba891046e6505d7aadcbbe25680a0738ad16aec93bde7f9b65e87a2fc25776db",
        ),
        (
            "train-labels-idx1-ubyte.gz",
            "65a50cbbf4e906d70832878ad85ccda5333a97f0f4c3dd2ef09a8a9eef7101c5",
        ),
        (
            "t10k-images-idx3-ubyte.gz",
            "0fa7898d509279e482958e8ce81c8e77db3f2f8254e26661ceb7762c4d494ce7",
        ),
        (
            "t10k-labels-idx1-ubyte.gz",
            "ff7bcfd416de33731a308c3f266cc351222c34898ecbeaf847f06e48f7ec33f2",
        ),
    ],
};

pub(super) fn read(folder: &Path, progress: &dyn Progress) -> Result<Dataset> {
    Ok(Dataset {
        train: read_part(folder, "train", progress)?,
        test: read_part(folder, "t10k", progress)?,
    })
}

fn read_part(folder: &Path, part: &str, progress: &dyn Progress) -> Result<Images> {
    let (images, labels) = (
        locate(folder, part, "images", "idx3")?,
        locate(folder, part, "labels", "idx1")?,
    );
    let read = Images {
        pixels_each: SIDE * SIDE,
        pixels: read_idx(&images, &[SIDE, SIDE], progress)?,
        labels: read_idx(&labels, &[], progress)?,
    };
    check_labels(&labels, &read.labels)?;
    let count = read.pixels.len() / read.pixels_each;
    if count != read.len() {
        return Err(damaged(
            &labels,
            format!(
                "it holds {} labels for the {count} images in {}",
                read.len(),
                images.display()
            ),
        ));
    }
    Ok(read)
}

fn locate(folder: &Path, part: &str, content: &str, layout: &str) -> Result<PathBuf> {
    let name = format!("{part}-{content}-{layout}-ubyte");
    find(folder, &[&name, &format!("{part}-{content}.{layout}-ubyte")]).ok_or_else(|| {
        Error::new(format!("cannot read MNIST from {}", folder.display()), format!("it holds no {name} or {name}.gz"))
            .remedy("give --data the folder that holds the four MNIST files, or leave it out to download them")
    })
}

/// The bytes of an IDX file whose items have the shape `item`.
fn read_idx(path: &Path, item: &[usize], progress: &dyn Progress) -> Result<Vec<u8>> {
    let mut bytes = read_file(path, progress)?;
    let header = 4 * (2 + item.len());
    if bytes.len() < header || bytes[..4] != [0, 0, 8, 1 + item.len() as u8] {
        let expected = if item.is_empty() { "labels" } else { "images" };
        return Err(damaged(
            path,
            format!("it does not begin like an IDX file of {expected}"),
        ));
    }
    let sizes: Vec<usize> = bytes[4..header]
        .as_chunks()
        .0
        .iter()
        .map(|&size| u32::from_be_bytes(size) as usize)
        .collect();
    if sizes[1..] != *item {
        return Err(damaged(
            path,
            format!(
                "its images are {} by {} pixels, not {SIDE} by {SIDE}",
                sizes[1], sizes[2]
            ),
        ));
    }
    let (promised, held) = (
        sizes[0] as u64 * item.iter().product::<usize>() as u64,
        bytes.len() - header,
    );
    if promised != held as u64 {
        return Err(damaged(
            path,
            format!("its header promises {promised} bytes of data, and it holds {held}"),
        ));
    }
    bytes.drain(..header);
    Ok(bytes)
}
