//! One recording analysed group by group: a whole result for each group of units, and a report that sets them side by side.

use std::collections::HashSet;
use std::path::Path;

use super::recording::{Done, Job, name_of};
use crate::analysis::split::{self, UnitGroup};
use crate::io::folder::StagedFolder;
use crate::io::inputs::{self, InputFile};
use crate::report::split::{Group, to_text, write};
use crate::{Progress, Recording, Result};

const NO_VALUE: &str = "(none)";
const LONGEST_FOLDER_NAME: usize = 60;

/// The results of all groups, before they are written.
pub(crate) struct SplitDone {
    recording: String,
    column: String,
    config: String,
    groups: Vec<GroupDone>,
}

struct GroupDone {
    name: String,
    folder: String,
    done: Done,
}

/// Reads the recording once, and analyses each group of the units that share a value in `column`.
pub(crate) fn run(
    job: &Job,
    column: &str,
    output: &Path,
    progress: &dyn Progress,
) -> Result<SplitDone> {
    let loaded = job.load(output, progress)?;
    let inputs = inputs::hash_all(&loaded.files, progress)?;
    let name = name_of(&job.config.recording);
    analyze(
        job,
        &loaded.recording,
        name,
        &inputs,
        column,
        output,
        progress,
    )
}

/// The same for the recording `whole`, which was read from `inputs` and is called `recording`.
pub(super) fn analyze(
    job: &Job,
    whole: &Recording,
    recording: String,
    inputs: &[InputFile],
    column: &str,
    output: &Path,
    progress: &dyn Progress,
) -> Result<SplitDone> {
    let mut taken = HashSet::new();
    let mut groups = Vec::new();
    for group in split::by(whole, column)? {
        let name = group.name.clone().unwrap_or_else(|| NO_VALUE.into());
        let folder = format!("groups/{}", folder_name(&group, &mut taken));
        let mut job = job.clone();
        job.config.split_group = Some(group.name.clone().unwrap_or_default());
        let analysis = job.analyze(&group.recording(whole), progress)?;
        let title = format!("{recording}, {column} {name}");
        let origin = job.origin(title, inputs.to_vec(), &analysis, &output.join(&folder))?;
        groups.push(GroupDone {
            name,
            folder,
            done: job.complete(analysis, origin, progress)?,
        });
    }
    Ok(SplitDone {
        recording,
        column: column.into(),
        config: job.config.to_text_in(output)?,
        groups,
    })
}

/// The group's name in characters that are safe in any file system and link, and unlike any that is `taken`.
fn folder_name(group: &UnitGroup, taken: &mut HashSet<String>) -> String {
    let letters = group
        .name
        .as_deref()
        .unwrap_or("none")
        .chars()
        .take(LONGEST_FOLDER_NAME);
    let stem: String = letters
        .map(|letter| {
            if letter.is_ascii_alphanumeric() || letter == '-' {
                letter
            } else {
                '_'
            }
        })
        .collect();
    let mut name = stem.clone();
    let mut number = 1;
    // Some file systems do not tell upper case from lower.
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{stem}-{number}");
    }
    name
}

impl SplitDone {
    pub(crate) fn write(&self, folder: &mut StagedFolder, progress: &dyn Progress) -> Result<()> {
        for group in &self.groups {
            folder.write_inside(&group.folder, |folder| group.done.write(folder, progress))?;
        }
        folder.write("config.toml", &self.config)?;
        write(folder, &self.recording, &self.column, &self.for_report())
    }

    /// Those that all groups share come once, and each other one names its group.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let is_shared = |warning: &String| {
            self.groups
                .iter()
                .all(|group| group.done.warnings().any(|other| other == warning))
        };
        let mut warnings = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            for warning in group.done.warnings() {
                if !is_shared(warning) {
                    warnings.push(format!("{}: {warning}", group.name));
                } else if index == 0 {
                    warnings.push(warning.clone());
                }
            }
        }
        warnings
    }

    pub(crate) fn headlines(&self) -> String {
        to_text(&self.column, &self.for_report())
    }

    fn for_report(&self) -> Vec<Group<'_>> {
        let groups = self.groups.iter();
        groups
            .map(|group| Group {
                name: &group.name,
                folder: &group.folder,
                analysis: &group.done.analysis,
            })
            .collect()
    }
}
