//! The little of HDF5 that NWB and MATLAB files need, over either of two libraries.
//!
//! The default one is pure Rust. With `--features libhdf5`, the two are tested against each other on every dataset of the
//! test files.

#[cfg(feature = "libhdf5")]
mod library;
mod links;
#[cfg(any(test, not(feature = "libhdf5")))]
mod native;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

#[cfg(feature = "libhdf5")]
use library::Library as Chosen;
#[cfg(not(feature = "libhdf5"))]
use native::Native as Chosen;

use super::activity::Take;
use super::guard::guarded;
use super::reader::{damaged, faulty, unreadable};
use crate::parse::limits::{Budget, MAX_BYTES, too_packed, unpacked_limit};
use crate::{Error, Result};

type Attempt<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Paths have no leading slash, and the root is empty.
trait Backend: Sized {
    /// Takes no lock: those fail on network disks, and on files that are open in a notebook.
    fn open(path: &Path) -> Attempt<Self>;
    fn datasets(&self) -> Attempt<Vec<String>>;
    /// The soft and external links, by their paths.
    fn links(&self) -> Attempt<Vec<(String, Link)>>;
    /// Its first value, as text. A reference gives the path that it points to.
    fn attribute(&self, path: &str, name: &str) -> Attempt<String>;
    fn describe(&self, path: &str) -> Attempt<Description>;
    /// All of it, or a part of its first dimension.
    fn numbers(&self, path: &str, part: Option<Range<usize>>) -> Attempt<Vec<f64>>;
    /// Unsigned 64-bit integers, with every bit.
    fn words(&self, path: &str) -> Attempt<Vec<u64>>;
    fn texts(&self, path: &str) -> Attempt<Vec<String>>;
    /// The paths referred to.
    fn references(&self, path: &str) -> Attempt<Vec<Option<String>>>;
}

/// Where a link says that it leads.
struct Link {
    /// `None` within the file.
    file: Option<String>,
    path: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Description {
    pub(super) shape: Vec<usize>,
    pub(super) kind: Kind,
    /// The value and the name of each member, if it is an enumeration other than FALSE and TRUE.
    pub(super) names: Vec<(i64, String)>,
    item_bytes: usize,
    is_filtered: bool,
    /// The id of a filter that this library lacks.
    missing_filter: Option<i32>,
    /// Whether its values lie in other files.
    is_external: bool,
    /// Empty if it is not stored in chunks.
    chunk_shape: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Booleans too.
    Numbers,
    Texts,
    References,
    Other,
}

impl Description {
    pub(super) fn len(&self) -> usize {
        product(&self.shape)
    }
}

fn product(lengths: &[usize]) -> usize {
    lengths
        .iter()
        .fold(1, |product, &length| product.saturating_mul(length))
}

pub(super) struct Hdf5 {
    backend: Chosen,
    path: PathBuf,
    bytes: u64,
    datasets: BTreeSet<String>,
    /// The names in each group that holds any data.
    members: BTreeMap<String, BTreeSet<String>>,
    links: links::Links,
    budget: RefCell<Budget>,
    /// The datasets that the budget has paid for. Reading one again costs nothing.
    paid: RefCell<HashSet<String>>,
}

/// Lists `path` in its group, and that in its own.
fn add_member(members: &mut BTreeMap<String, BTreeSet<String>>, mut path: &str) {
    while !path.is_empty() {
        let (group, name) = path.rsplit_once('/').unwrap_or(("", path));
        members.entry(group.into()).or_default().insert(name.into());
        path = group;
    }
}

impl Hdf5 {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let bytes = std::fs::metadata(path)
            .map_err(|error| Error::io("read", path, &error))?
            .len();
        let backend = guarded(path, || Chosen::open(path))?;
        let datasets: BTreeSet<String> =
            guarded(path, || backend.datasets())?.into_iter().collect();
        let mut members: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        datasets
            .iter()
            .for_each(|dataset| add_member(&mut members, dataset));
        Ok(Self {
            backend,
            path: path.into(),
            bytes,
            datasets,
            members,
            links: links::Links::default(),
            budget: RefCell::new(Budget::of_file(bytes)),
            paid: RefCell::default(),
        })
    }

    /// The file under another name in messages.
    pub(super) fn called(self, name: &str) -> Self {
        Self {
            path: name.into(),
            ..self
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether there is a dataset at `path`.
    pub(super) fn has(&self, path: &str) -> bool {
        let (file, path) = self.locate(path);
        file.datasets.contains(&path)
    }

    pub(super) fn members(&self, group: &str) -> impl Iterator<Item = &str> + use<'_> {
        let (file, group) = self.locate(group);
        file.members
            .get(&group)
            .into_iter()
            .flatten()
            .map(String::as_str)
    }

    pub(super) fn attribute(&self, path: &str, name: &str) -> Option<String> {
        let (file, path) = self.locate(path);
        guarded(&file.path, || file.backend.attribute(&path, name)).ok()
    }

    pub(super) fn describe(&self, path: &str) -> Result<Description> {
        self.attempt(path, Chosen::describe)
    }

    /// Like `describe`, and refuses before any allocation what cannot or should not be read.
    pub(super) fn describe_readable(&self, path: &str) -> Result<Description> {
        let (file, path) = self.locate(path);
        file.check_readable(&path)
    }

    /// Whether the file's budget of memory has room for the dataset, which it then holds for it.
    pub(super) fn affords(&self, path: &str, found: &Description) -> bool {
        let (file, path) = self.locate(path);
        // A text takes room for its bytes and for its handle.
        let per_item = if found.kind == Kind::Numbers {
            1
        } else {
            4 + found.item_bytes / 8
        };
        let mut paid = file.paid.borrow_mut();
        paid.contains(&path)
            || (file
                .budget
                .borrow_mut()
                .allows(found.len().saturating_mul(per_item))
                && paid.insert(path))
    }

    fn check_readable(&self, path: &str) -> Result<Description> {
        let found = self.describe(path)?;
        let claimed = found.len().saturating_mul(found.item_bytes) as u64;
        if let Some(id) = found.missing_filter {
            let known = [
                (4, "szip"),
                (307, "bzip2"),
                (32000, "LZF"),
                (32001, "Blosc"),
                (32004, "LZ4"),
                (32008, "bitshuffle"),
                (32015, "zstd"),
                (32026, "Blosc2"),
            ];
            let name = known
                .iter()
                .find(|(own, _)| *own == id)
                .map_or(format!("number {id}"), |(_, name)| name.to_string());
            return Err(unreadable(&self.path, format!("{path} is packed with the {name} filter, which is not available"))
                .remedy("repack it with `h5repack -f GZIP=4`, or build spikecast with --features libhdf5 and set HDF5_PLUGIN_PATH"));
        }
        if found.is_external {
            return Err(unreadable(
                &self.path,
                format!("the values of {path} lie in other files"),
            )
            .remedy("copy them into one file with h5repack"));
        }
        if !found.is_filtered && claimed > self.bytes {
            return Err(damaged(
                &self.path,
                format!("{path} claims {claimed} bytes, more than the file holds"),
            ));
        }
        if claimed.max(product(&found.chunk_shape).saturating_mul(found.item_bytes) as u64)
            > unpacked_limit(self.bytes).min(MAX_BYTES)
        {
            return Err(faulty(&self.path)(too_packed(&format!(
                "by its own header, {path}"
            ))));
        }
        Ok(found)
    }

    pub(super) fn numbers(&self, path: &str) -> Result<Vec<f64>> {
        self.read(path, |backend, path| backend.numbers(path, None))
    }

    /// A part of a one-dimensional dataset.
    pub(super) fn slice(&self, path: &str, part: Range<usize>) -> Result<Vec<f64>> {
        match self.describe_readable(path)?.shape.len() {
            1 => self.attempt(path, |backend, path| backend.numbers(path, Some(part))),
            _ => Ok(self.numbers(path)?.drain(part).collect()),
        }
    }

    /// Passes on all values in the order of their storage, a few steps of the first dimension at a time.
    pub(super) fn pour(&self, path: &str, take: Take) -> Result<()> {
        /// About as many values are read at once, or up to eight times as many if that spares unpacking chunks twice.
        const BLOCK: usize = 1 << 20;
        let found = self.describe_readable(path)?;
        let n_rows = found.shape.first().copied().unwrap_or(0);
        let per_row = (found.len() / n_rows.max(1)).max(1);
        let per_chunk = found.chunk_shape.first().copied().unwrap_or(1).max(1);
        let step = (BLOCK / per_row).next_multiple_of(per_chunk).max(per_chunk);
        let step = step.min(8 * BLOCK / per_row).max(1);
        for first in (0..n_rows).step_by(step) {
            let rows = first..n_rows.min(first + step);
            take(&self.attempt(path, |backend, path| backend.numbers(path, Some(rows)))?)?;
        }
        Ok(())
    }

    pub(super) fn words(&self, path: &str) -> Result<Vec<u64>> {
        self.read(path, Chosen::words)
    }

    pub(super) fn texts(&self, path: &str) -> Result<Vec<String>> {
        self.read(path, Chosen::texts)
    }

    pub(super) fn references(&self, path: &str) -> Result<Vec<Option<String>>> {
        self.read(path, Chosen::references)
    }

    /// Takes the dataset from the file's budget, or refuses it.
    pub(super) fn reserve(&self, path: &str) -> Result<Description> {
        let found = self.describe_readable(path)?;
        if !self.affords(path, &found) {
            return Err(faulty(&self.path)(too_packed(&format!(
                "with {path}, what is read of it"
            ))));
        }
        Ok(found)
    }

    fn read<T>(
        &self,
        path: &str,
        read: impl FnOnce(&Chosen, &str) -> Attempt<Vec<T>>,
    ) -> Result<Vec<T>> {
        let len = self.reserve(path)?.len();
        let values = if len == 0 {
            Vec::new()
        } else {
            self.attempt(path, read)?
        };
        if values.len() == len {
            Ok(values)
        } else {
            Err(damaged(
                &self.path,
                format!("{path} claims {len} values and holds {}", values.len()),
            ))
        }
    }

    fn attempt<T>(&self, path: &str, read: impl FnOnce(&Chosen, &str) -> Attempt<T>) -> Result<T> {
        let (file, path) = self.locate(path);
        guarded(&file.path, || {
            read(&file.backend, &path).map_err(|cause| format!("{path}: {cause}"))
        })
    }
}

/// The members of an enumeration, unless it is a boolean.
fn unless_boolean(names: Vec<(i64, String)>) -> Vec<(i64, String)> {
    let is_boolean = names
        .iter()
        .all(|(_, name)| ["true", "false"].contains(&name.to_lowercase().as_str()));
    if is_boolean { Vec::new() } else { names }
}

#[cfg(all(test, feature = "libhdf5"))]
mod tests {
    use super::*;

    fn files_under(folder: &Path) -> Vec<PathBuf> {
        let entries = crate::io::read::files::entries(folder).unwrap();
        entries
            .into_iter()
            .flat_map(|path| {
                if path.is_dir() {
                    files_under(&path)
                } else {
                    vec![path]
                }
            })
            .collect()
    }

    #[test]
    #[ignore = "needs SPIKECAST_TEST_DATA"]
    fn both_libraries_agree_on_every_dataset() {
        let root = PathBuf::from(
            std::env::var_os("SPIKECAST_TEST_DATA").expect("set SPIKECAST_TEST_DATA"),
        );
        let mut files = [
            root.join("formats"),
            root.join("recordings"),
            "fixtures".into(),
        ]
        .map(|folder| files_under(&folder))
        .concat();
        files.retain(|path| {
            std::fs::read(path)
                .unwrap()
                .windows(4)
                .take(513)
                .any(|magic| magic == b"\x89HDF")
        });
        assert!(files.len() >= 6, "{files:?}");
        for file in files {
            let (native, library) = (
                native::Native::open(&file).unwrap(),
                library::Library::open(&file).unwrap(),
            );
            let datasets: BTreeSet<String> = native.datasets().unwrap().into_iter().collect();
            assert_eq!(
                datasets,
                library.datasets().unwrap().into_iter().collect(),
                "{file:?}"
            );
            for path in datasets.iter().map(String::as_str).chain([""]) {
                for name in ["MATLAB_class", "MATLAB_empty", "nwb_version"] {
                    assert_eq!(
                        native.attribute(path, name).ok(),
                        library.attribute(path, name).ok(),
                        "{file:?} {path} {name}"
                    );
                }
            }
            for path in &datasets {
                let (ours, theirs) = (
                    native.describe(path).unwrap(),
                    library.describe(path).unwrap(),
                );
                assert_eq!(
                    (&ours.shape, ours.kind),
                    (&theirs.shape, theirs.kind),
                    "{file:?} {path}"
                );
                let bits = |values: Attempt<Vec<f64>>| {
                    values
                        .unwrap()
                        .into_iter()
                        .map(f64::to_bits)
                        .collect::<Vec<_>>()
                };
                let agree = match ours.kind {
                    _ if ours.len() == 0 || ours.missing_filter.is_some() => true,
                    Kind::Numbers => {
                        bits(native.numbers(path, None)) == bits(library.numbers(path, None))
                    }
                    Kind::Texts if path.starts_with("specifications") => true,
                    Kind::Texts => native.texts(path).unwrap() == library.texts(path).unwrap(),
                    Kind::References => {
                        native.references(path).unwrap() == library.references(path).unwrap()
                    }
                    Kind::Other => true,
                };
                assert!(agree, "{file:?} {path}");
            }
        }
    }
}
