//! Ways from one folder to a file. They go by the names alone, so that a folder that is moved with its links keeps them.

use std::path::{Component, Path, PathBuf};

/// The relative path from `folder` to `target`, both absolute. `None` if they are on different drives.
pub(crate) fn way(folder: &Path, target: &Path) -> Option<PathBuf> {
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
pub(crate) fn follow(folder: &Path, way: &Path) -> PathBuf {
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
