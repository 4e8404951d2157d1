//! ALF's files, named `[_namespace_]object.attribute[.extra].extension`, and their revisions and parts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::io::read::files::{entries, files_in, split_name};
use crate::io::read::formats::npy::Npy;
use crate::io::read::reader::{Reader, file_name, unreadable};
use crate::io::read::table::{Table, Values, parquet, text};

struct Name<'a> {
    namespace: &'a str,
    object: &'a str,
    attribute: &'a str,
    /// What tells the parts of a dataset apart. The UUID that a download keeps does not.
    part: Vec<&'a str>,
    extension: &'a str,
}

impl<'a> Name<'a> {
    fn of(name: &'a str) -> Option<Self> {
        let (namespace, rest) = name
            .strip_prefix('_')
            .and_then(|rest| rest.split_once('_'))
            .unwrap_or(("", name));
        let (rest, extension) = rest
            .rsplit_once('.')
            .filter(|(_, end)| ["npy", "pqt", "csv", "tsv", "ssv"].contains(end))?;
        let mut parts = rest.split('.');
        let (object, attribute) = parts.next().zip(parts.next())?;
        let is_uuid = |part: &str| part.len() == 36 && part.matches('-').count() == 4;
        Some(Self {
            namespace,
            object,
            attribute,
            part: parts.filter(|part| !is_uuid(part)).collect(),
            extension,
        })
    }
}

pub(in crate::io::read) fn is_spike_file(name: &str) -> bool {
    Name::of(name).is_some_and(|name| {
        name.object == "spikes"
            && ["times", "clusters"].contains(&name.attribute)
            && name.extension == "npy"
    })
}

pub(super) fn is_revision(folder: &Path) -> bool {
    file_name(folder).starts_with('#')
}

/// A folder of datasets, with its revisions.
#[derive(Clone)]
pub(super) struct Collection {
    pub(super) folder: PathBuf,
    /// The last revision that counts, if the user has named one.
    pub(super) until: Option<String>,
}

/// One attribute of an object.
pub(super) struct Dataset {
    /// Its parts, in order.
    pub(super) files: Vec<PathBuf>,
    /// Empty where it has never been revised.
    pub(super) revision: String,
}

impl Collection {
    /// `folder` may be a revision within the collection.
    pub(super) fn at(folder: &Path) -> Self {
        match is_revision(folder) {
            true => Self {
                folder: crate::io::read::files::parent(folder).into(),
                until: Some(file_name(folder)),
            },
            false => Self {
                folder: folder.into(),
                until: None,
            },
        }
    }

    /// The datasets of the trials. A text file called like one is more likely a lab's own `trials.old.csv`.
    pub(super) fn trials(&self) -> BTreeMap<String, Dataset> {
        let mut datasets = self.object("trials");
        datasets.retain(|_, dataset| !split_name(&dataset.files[0]).1.ends_with("sv"));
        datasets
    }

    /// Each attribute of `object`, in its own last revision.
    pub(super) fn object(&self, object: &str) -> BTreeMap<String, Dataset> {
        let mut revisions: Vec<String> = entries(&self.folder)
            .unwrap_or_default()
            .iter()
            .filter(|path| is_revision(path))
            .map(|path| file_name(path))
            .collect();
        revisions.retain(|revision| {
            self.until
                .as_ref()
                .is_none_or(|until| revision.trim_matches('#') <= until.trim_matches('#'))
        });
        revisions.push(String::new());
        revisions.sort_by(|a, b| a.trim_matches('#').cmp(b.trim_matches('#')));
        let mut datasets = BTreeMap::new();
        for revision in revisions {
            let folder = if revision.is_empty() {
                self.folder.clone()
            } else {
                self.folder.join(&revision)
            };
            for (attribute, files) in attributes(&folder, object) {
                datasets.insert(
                    attribute,
                    Dataset {
                        files,
                        revision: revision.clone(),
                    },
                );
            }
        }
        datasets
    }
}

/// The parts of each attribute in one folder. The standard's own namespace and a binary file come before others.
fn attributes(folder: &Path, object: &str) -> BTreeMap<String, Vec<PathBuf>> {
    let names: Vec<String> = files_in(folder, |_| true)
        .iter()
        .map(|path| file_name(path))
        .collect();
    let mut files: Vec<(Name, &String)> = names
        .iter()
        .filter_map(|name| Some((Name::of(name)?, name)))
        .collect();
    files.retain(|(name, _)| name.object == object);
    fn kind<'a>(name: &Name<'a>) -> (&'a str, bool, &'a str, bool, &'a str, bool) {
        let (is_foreign, is_text) = (
            !["", "ibl"].contains(&name.namespace),
            name.extension.ends_with("sv"),
        );
        (
            name.attribute,
            is_foreign,
            name.namespace,
            is_text,
            name.extension,
            !name.part.is_empty(),
        )
    }
    // The sort is stable, so parts keep their natural order.
    files.sort_by_key(|(name, _)| kind(name));
    files.dedup_by(|(a, _), (b, _)| kind(a) == kind(b) && a.part == b.part);
    let mut attributes = BTreeMap::new();
    for parts in files.chunk_by(|(a, _), (b, _)| kind(a) == kind(b)) {
        let paths = parts.iter().map(|(_, name)| folder.join(name)).collect();
        attributes
            .entry(parts[0].0.attribute.into())
            .or_insert(paths);
    }
    attributes
}

impl Dataset {
    pub(super) fn is_array(&self) -> bool {
        split_name(&self.files[0]).1 == "npy"
    }

    /// An array's column is called `attribute`, and those of a wide one `attribute_0` and so on.
    pub(super) fn table(&self, attribute: &str, reader: &mut Reader) -> Result<Table> {
        let mut parts = self
            .files
            .iter()
            .map(|path| part(path, attribute, reader))
            .collect::<Result<Vec<_>>>()?;
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        if parts.iter().any(|part| part.names != parts[0].names) {
            return Err(
                unreadable(&self.files[0], "its parts have different columns")
                    .remedy("take all parts from the same revision"),
            );
        }
        let column = |(at, name): (usize, &String)| {
            let numbers: Result<Vec<Vec<f64>>> =
                parts.iter().map(|part| part.numbers(at)).collect();
            let texts = || {
                parts
                    .iter()
                    .map(|part| Ok(part.labels(at)?.iter().map(String::from).collect()))
                    .collect::<Result<Vec<Vec<_>>>>()
            };
            let values = numbers
                .map(|numbers| Values::Numbers(numbers.concat()))
                .or_else(|_| texts().map(|texts| Values::Texts(texts.concat())));
            (name.clone(), values.unwrap_or_else(Values::Unreadable))
        };
        Ok(Table::of(
            &parts[0].path,
            &parts[0].name,
            parts[0].names.iter().enumerate().map(column).collect(),
        ))
    }
}

fn part(path: &Path, attribute: &str, reader: &mut Reader) -> Result<Table> {
    match split_name(path).1.as_str() {
        "pqt" => parquet::open(path, reader),
        "npy" => {
            let array = Npy::open(path, reader)?;
            let columns = if array.is_vector() {
                vec![(attribute.to_string(), array.values()?)]
            } else {
                let columns = array.columns()?.into_iter().enumerate();
                columns
                    .map(|(at, values)| (format!("{attribute}_{at}"), Values::Numbers(values)))
                    .collect()
            };
            Ok(Table::of(path, &file_name(path), columns))
        }
        _ => text::open(path, reader),
    }
}
