//! Soft and external links. Once they are followed, a link's path stands for its target everywhere.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Backend, Hdf5, Link, add_member};
use crate::Result;
use crate::io::read::files::parent;
use crate::io::read::guard::guarded;
use crate::io::read::reader::Reader;

/// Of links in a row, within a file.
const MAX_HOPS: usize = 16;
/// Of other files that one file leads to.
const MAX_FILES: usize = 64;

#[derive(Default)]
pub(super) struct Links {
    targets: BTreeMap<String, Target>,
    files: Vec<Hdf5>,
}

struct Target {
    /// A place in [`Links::files`], or `None` within the file.
    file: Option<usize>,
    path: String,
}

/// A link that leads nowhere.
pub(in crate::io::read) struct Broken {
    pub(in crate::io::read) path: String,
    pub(in crate::io::read) target: String,
}

impl Hdf5 {
    /// Follows links from now on, and returns those that cannot be followed.
    pub(in crate::io::read) fn follow_links(&mut self) -> Result<Vec<Broken>> {
        self.follow(true)
    }

    /// A file that a link has led to is not left again, so no chain of files is endless.
    fn follow(&mut self, may_leave: bool) -> Result<Vec<Broken>> {
        let mut described = Vec::new();
        for (here, link) in guarded(&self.path, || self.backend.links())? {
            let target = link.file.clone().unwrap_or(link.path.clone());
            described.push(Broken {
                path: here.clone(),
                target,
            });
            if let Some(target) = self.target(&here, link, may_leave) {
                add_member(&mut self.members, &here);
                self.links.targets.insert(here, target);
            }
        }
        for file in 0..self.links.files.len() {
            self.links.targets.insert(
                mount(file),
                Target {
                    file: Some(file),
                    path: String::new(),
                },
            );
        }
        described.retain(|link| !self.has(&link.path) && self.members(&link.path).next().is_none());
        // A link to a group without data, such as a device, is sound.
        described.retain(|link| self.attribute(&link.path, "neurodata_type").is_none());
        Ok(described)
    }

    fn target(&mut self, here: &str, link: Link, may_leave: bool) -> Option<Target> {
        let Some(name) = link.file else {
            let group = here
                .rsplit_once('/')
                .filter(|_| !link.path.starts_with('/'))
                .map_or("", |(group, _)| group);
            return Some(Target {
                file: None,
                path: joined(group, &link.path),
            });
        };
        // Files are usually moved together, and the link keeps the folder of the day it was written.
        let folder = parent(&self.path);
        let places = [
            folder.join(&name),
            folder.join(name.rsplit(['/', '\\']).next()?),
        ];
        let path = places
            .into_iter()
            .find(|path| path.is_file())
            .filter(|_| may_leave)?;
        Some(Target {
            file: Some(self.open_linked(path)?),
            path: joined("", &link.path),
        })
    }

    fn open_linked(&mut self, path: PathBuf) -> Option<usize> {
        let files = &mut self.links.files;
        if let Some(known) = files.iter().position(|file| file.path == path) {
            return Some(known);
        }
        let mut file = (files.len() < MAX_FILES).then(|| Self::open(&path).ok())??;
        file.follow(false).ok()?;
        files.push(file);
        Some(files.len() - 1)
    }

    /// The file that really holds `path`, and the path there.
    pub(super) fn locate(&self, path: &str) -> (&Self, String) {
        let mut path = path.to_string();
        for _ in 0..MAX_HOPS {
            let mut ends = path
                .match_indices('/')
                .map(|(at, _)| at)
                .chain([path.len()]);
            let Some((end, target)) =
                ends.find_map(|end| Some((end, self.links.targets.get(&path[..end])?)))
            else {
                break;
            };
            path = joined(&target.path, &path[end..]);
            if let Some(file) = target.file {
                return self.links.files[file].locate(&path);
            }
        }
        (self, path)
    }

    /// The file that holds `path`.
    pub(in crate::io::read) fn file_of(&self, path: &str) -> &Path {
        &self.locate(path).0.path
    }

    /// Counts the file that holds `path` among the inputs, if a link has led to it.
    pub(in crate::io::read) fn count_as_input(
        &self,
        path: &str,
        reader: &mut Reader,
    ) -> Result<()> {
        match self.file_of(path) {
            file if file == self.path => Ok(()),
            file => reader.open(file).map(drop),
        }
    }

    /// Whether two paths are names of one thing.
    pub(in crate::io::read) fn is_same(&self, one: &str, other: &str) -> bool {
        self.file_of(one) == self.file_of(other) && self.locate(one).1 == self.locate(other).1
    }

    /// Where the reference in an attribute points, as a path that this file understands.
    pub(in crate::io::read) fn referred(&self, path: &str, attribute: &str) -> Option<String> {
        let target = self.attribute(path, attribute)?;
        let file = self
            .links
            .files
            .iter()
            .position(|file| file.path == self.file_of(path));
        Some(file.map_or(target.clone(), |file| joined(&mount(file), &target)))
    }

    /// The groups that hold a dataset called `name`. One with several names comes once.
    pub(in crate::io::read) fn groups_with(&self, name: &str) -> Vec<String> {
        let paths = self
            .datasets
            .iter()
            .chain(self.links.targets.keys().filter(|path| self.has(path)));
        let groups = paths.filter_map(|path| path.strip_suffix(name)?.strip_suffix('/'));
        let mut groups: Vec<String> = groups.map(String::from).collect();
        for (here, target) in self
            .links
            .targets
            .iter()
            .filter(|(here, _)| !here.starts_with('\0'))
        {
            let Some(file) = target.file else { continue };
            for group in self.links.files[file].groups_with(name) {
                let rest = group.strip_prefix(&target.path);
                let rest = rest.filter(|rest| {
                    rest.is_empty() || rest.starts_with('/') || target.path.is_empty()
                });
                groups.extend(rest.map(|rest| joined(here, rest)));
            }
        }
        groups.sort_by_key(|group| format!("{group}/"));
        groups
    }
}

/// The path that stands for the root of a linked file. No real name holds a zero.
fn mount(file: usize) -> String {
    format!("\0{file}")
}

fn joined(group: &str, rest: &str) -> String {
    let parts = group.split('/').chain(rest.split('/'));
    parts
        .filter(|part| !["", "."].contains(part))
        .collect::<Vec<_>>()
        .join("/")
}
