//! Gathers a study from its finished folders. No recording is opened.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::folder::StudyFolder;
use super::manifest::{Entry, Manifest};
use super::member::Member;
use super::pool;
use super::results::Study;
use crate::analysis::Settings;
use crate::analysis::auto::Choices;
use crate::io::config;
use crate::io::saved::{read_text, read_version};
use crate::recording::natural_order;
use crate::{Error, Progress, Result};

/// A study as its folder holds it: the statistics, and what became of each recording. These are the keys of
/// `study.json`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Merged {
    /// The statistics over the recordings that are finished.
    #[serde(flatten)]
    pub study: Study,
    /// The other recordings, in order of id.
    pub failures: Vec<Failure>,
    /// The settings that all recordings share.
    pub settings: Settings,
    /// Every row of the manifest, in order of id.
    #[serde(skip)]
    pub(crate) recordings: Vec<Listed>,
}

/// A recording that has no usable result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Its id in the manifest.
    pub id: String,
    /// Why, in one line.
    pub error: String,
}

/// A row of the manifest, with its result or the reason that it has none.
#[derive(Debug, Clone)]
pub(crate) struct Listed {
    pub(crate) entry: Entry,
    pub(crate) result: Result<Finished, String>,
}

/// What is read back from one recording's folder.
#[derive(Debug, Clone)]
pub(crate) struct Finished {
    pub(crate) member: Member,
    /// The text of its `units.csv`.
    pub(super) units_csv: String,
    /// Of the program that wrote it.
    version: String,
    settings: Settings,
}

impl Merged {
    /// `known_failures` are those of this run, which a full disk may have kept from being recorded in the folder.
    pub(crate) fn gather(
        manifest: Manifest,
        folder: &StudyFolder,
        known_failures: &[Failure],
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut recordings = Vec::new();
        for entry in manifest.entries {
            progress.check()?;
            let result = match known_failures.iter().find(|known| known.id == entry.id) {
                Some(failure) => Err(failure.error.clone()),
                None => result_of(&entry, folder),
            };
            recordings.push(Listed { entry, result });
        }
        recordings.sort_by(|a, b| natural_order(&a.entry.id, &b.entry.id));

        let finished: Vec<&Finished> = recordings.iter().flat_map(|row| &row.result).collect();
        let settings = common_settings(&finished, folder.path())?;
        let members: Vec<Member> = finished.iter().map(|done| done.member.clone()).collect();
        let mut study = pool(&members, settings.alpha)?;
        study.warnings.extend(manifest.warnings);
        study.warnings.extend(mixed_versions(&finished));
        Ok(Self {
            study,
            failures: recordings.iter().filter_map(Listed::failure).collect(),
            settings,
            recordings,
        })
    }

    /// The recordings that are finished, in order of id.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.recordings.iter().filter_map(Listed::member)
    }
}

impl Listed {
    pub(crate) fn member(&self) -> Option<&Member> {
        Some(&self.result.as_ref().ok()?.member)
    }

    pub(crate) fn status(&self) -> &'static str {
        if self.result.is_ok() { "ok" } else { "failed" }
    }

    fn failure(&self) -> Option<Failure> {
        Some(Failure {
            id: self.entry.id.clone(),
            error: self.result.as_ref().err()?.clone(),
        })
    }
}

fn result_of(entry: &Entry, folder: &StudyFolder) -> Result<Finished, String> {
    if let Some(error) = folder.failure(&entry.id) {
        return Err(error);
    }
    let result = folder.result(&entry.id);
    if !result.exists() {
        return Err("it has not been analysed, or its job was killed".into());
    }
    Finished::read(entry, &result).map_err(|error| error.sentence())
}

impl Finished {
    fn read(entry: &Entry, result: &Path) -> Result<Self> {
        let mut member = Member::read(&entry.id, &entry.animal, result)?;
        member.group.clone_from(&entry.group);
        let settings = read_settings(&result.join("config.toml"), member.summary.auto.as_ref())?;
        Ok(Self {
            member,
            units_csv: read_text(result, "units.csv")?,
            version: read_version(result, "summary.json")?,
            settings,
        })
    }
}

/// The settings as they were asked for, without what was chosen for this one recording.
fn read_settings(path: &Path, auto: Option<&Choices>) -> Result<Settings> {
    #[derive(Default, Deserialize)]
    struct Config {
        analysis: toml::Table,
    }
    let mut analysis = config::load::<Config>(Some(path))?.analysis;
    // These keys describe the one recording, and are no settings.
    analysis.remove("groups_from");
    analysis.remove("fitted");
    if let Some(choices) = auto {
        analysis.retain(|key, _| !choices.chosen.contains_key(key));
        analysis.insert("auto".into(), true.into());
    }
    config::parse(analysis.into(), path)
}

fn mixed_versions(finished: &[&Finished]) -> Option<String> {
    let versions: BTreeSet<&str> = finished.iter().map(|done| &*done.version).collect();
    if versions.len() <= 1 {
        return None;
    }
    Some(format!(
        "The recordings were analysed by different versions of spikecast: {}.",
        Vec::from_iter(versions).join(", ")
    ))
}

/// Refuses recordings that were analysed in different ways, since their effects cannot be averaged.
fn common_settings(finished: &[&Finished], folder: &Path) -> Result<Settings> {
    let Some(first) = finished.first() else {
        return Ok(Settings::default());
    };
    let Some(other) = finished.iter().find(|done| done.settings != first.settings) else {
        return Ok(first.settings.clone());
    };
    let cause = format!(
        "the recordings were analysed with different settings:\n{}",
        differences(first, other)?.join("\n")
    );
    let remedy = "run `spikecast batch` on the whole manifest with one set of settings; \
                  it redoes only those that differ";
    Err(Error::new(format!("cannot merge {}", folder.display()), cause).remedy(remedy))
}

/// A line for each setting in which two recordings differ.
fn differences(first: &Finished, second: &Finished) -> Result<Vec<String>> {
    let of_first = config::to_table(&first.settings)?;
    let of_second = config::to_table(&second.settings)?;
    let keys: BTreeSet<&String> = of_first.keys().chain(of_second.keys()).collect();
    let shown = |value: Option<&toml::Value>| value.map_or("unset".into(), ToString::to_string);
    let mut lines = Vec::new();
    for key in keys {
        if of_first.get(key) != of_second.get(key) {
            lines.push(format!(
                "{key} is {} in {}, and {} in {}",
                shown(of_first.get(key)),
                first.member.id,
                shown(of_second.get(key)),
                second.member.id
            ));
        }
    }
    Ok(lines)
}
