//! Finds a result's inputs again after they were moved together with it.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

/// The way from a result folder to each input, by the input's absolute path. Its config file holds both.
///
/// The ways go by the names alone, so that a folder that is moved with its links keeps them.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct RelativePaths(BTreeMap<PathBuf, PathBuf>);

impl RelativePaths {
    /// Notes the way from the folder `result` to `input`, which is absolute.
    pub(crate) fn add(&mut self, input: &Path, result: &Path) {
        if let Ok(result) = std::path::absolute(result)
            && let Some(way) = way(&result, input)
        {
            self.0.insert(input.into(), way);
        }
    }

    /// Where `input` is now, if it has left its absolute path and the way from the folder `result` still leads to it.
    pub(crate) fn moved(&self, input: &Path, result: &Path) -> Option<PathBuf> {
        let moved = follow(result, self.0.get(input)?);
        (!input.exists() && moved.exists()).then_some(moved)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The relative path from `folder` to `target`, both absolute. `None` if they are on different drives.
fn way(folder: &Path, target: &Path) -> Option<PathBuf> {
    let folder = without_dots(folder);
    let target = without_dots(target);
    let shared = folder.ancestors().find(|above| target.starts_with(above))?;
    let n_up = folder.strip_prefix(shared).ok()?.iter().count();
    let down = target.strip_prefix(shared).ok()?;
    // Every system understands forward slashes.
    let mut steps = vec![".."; n_up];
    for name in down {
        steps.push(name.to_str()?);
    }
    Some(steps.join("/").into())
}

/// Where `way` leads from `folder`.
fn follow(folder: &Path, way: &Path) -> PathBuf {
    let joined = folder.join(way);
    without_dots(&std::path::absolute(&joined).unwrap_or(joined))
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            Component::CurDir => {}
            _ => plain.push(part),
        }
    }
    plain
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_way_leads_to_the_same_file_from_a_moved_folder() {
        let way = way(
            Path::new("/lab/out/rat1"),
            Path::new("/lab/code/../data/spikes.csv"),
        )
        .unwrap();
        assert_eq!(way, Path::new("../../data/spikes.csv"));
        let found = follow(Path::new("/archive/out/rat1"), &way);
        assert_eq!(found, Path::new("/archive/data/spikes.csv"));
    }
}
