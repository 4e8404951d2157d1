//! Gathers a study from its finished folders. No recording is opened.

use std::collections::BTreeSet;
use std::path::Path;

use super::ledger::Ledger;
use super::manifest::{Entry, Manifest};
use super::member::RuleWeights;
use super::{Member, Study, pool};
use crate::analysis::{Outcome, Settings, Summary};
use crate::io::saved::{Versioned, damaged, read_json, read_text};
use crate::io::{config, folder};
use crate::recording::natural_order;
use crate::{Error, Result};

/// A study, and what became of each recording, in order of id.
pub(crate) struct Merged {
    pub(crate) study: Study,
    pub(crate) recordings: Vec<(Entry, Result<Finished, String>)>,
    /// Those that all recordings share.
    pub(crate) settings: Settings,
}

pub(crate) struct Finished {
    pub(crate) member: Member,
    /// The text of its `units.csv`.
    pub(crate) units: String,
    version: String,
    settings: Settings,
}

/// `failures` are those of this run, which a full disk may have kept out of the ledger.
pub(crate) fn merge(
    manifest: Manifest,
    folder: &Path,
    failures: &[(String, Error)],
) -> Result<Merged> {
    let (ledger, mut entries) = (Ledger::new(folder), manifest.entries);
    entries.sort_by(|a, b| natural_order(&a.id, &b.id).then(a.id.cmp(&b.id)));
    let gather = |entry: Entry| {
        let known = failures
            .iter()
            .find(|own| own.0 == entry.id)
            .map(|own| own.1.sentence());
        let result = match known.or_else(|| ledger.failure(&entry.id)) {
            Some(error) => Err(error),
            None if !ledger.folder(&entry.id).exists() => {
                Err("it has not been analysed, or its job was killed".into())
            }
            None => read(&entry, &ledger.folder(&entry.id)).map_err(|error| error.sentence()),
        };
        (entry, result)
    };
    let recordings: Vec<_> = entries.into_iter().map(gather).collect();
    let finished: Vec<&Finished> = recordings.iter().flat_map(|own| &own.1).collect();
    let settings = common_settings(&finished, folder)?;
    let mut study = pool(
        &finished
            .iter()
            .map(|own| own.member.clone())
            .collect::<Vec<_>>(),
        settings.alpha,
    )?;
    study.warnings.extend(manifest.warnings);
    let versions: Vec<&str> = finished
        .iter()
        .map(|own| &*own.version)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    if versions.len() > 1 {
        study.warnings.push(format!(
            "The recordings were analysed by different versions of spikecast: {}.",
            versions.join(", ")
        ));
    }
    Ok(Merged {
        study,
        recordings,
        settings,
    })
}

fn read(entry: &Entry, result: &Path) -> Result<Finished> {
    const COMPARISON: &str = "comparison.json";
    let Versioned {
        version,
        content: summary,
        ..
    } = read_json::<Summary>(result, "summary.json")?;
    if let Some(name) = folder::first_missing(
        result,
        &folder::author(result).unwrap_or_default(),
        |name| name == COMPARISON,
    ) {
        return Err(damaged(result, format!("it has no {name}")));
    }
    let text = read_text(result, "units.csv")?;
    let units: Vec<_> = (csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .collect::<Result<_, _>>())
    .map_err(|cause| damaged(result, format!("units.csv is damaged: {cause}")))?;
    if units.len() != summary.recording.n_units {
        return Err(damaged(
            result,
            format!(
                "units.csv has {} of its {} units",
                units.len(),
                summary.recording.n_units
            ),
        ));
    }
    let comparison = match result.join(COMPARISON).exists() {
        true => read_json::<Outcome<RuleWeights>>(result, COMPARISON)?
            .content
            .ok()
            .cloned(),
        false => None,
    };
    #[derive(Default, serde::Deserialize)]
    struct Config {
        analysis: toml::Table,
    }
    let path = result.join("config.toml");
    let mut analysis = config::load::<Config>(Some(&path))?.analysis;
    analysis.remove("groups_from");
    let member = Member {
        id: entry.id.clone(),
        animal: entry.animal.clone(),
        group: entry.group.clone(),
        summary,
        units,
        comparison,
    };
    Ok(Finished {
        member,
        units: text,
        version,
        settings: config::parse(analysis.into(), &path)?,
    })
}

fn common_settings(finished: &[&Finished], folder: &Path) -> Result<Settings> {
    let Some(first) = finished.first() else {
        return Ok(Settings::default());
    };
    let Some(other) = finished.iter().find(|own| own.settings != first.settings) else {
        return Ok(first.settings.clone());
    };
    let (ours, theirs) = (
        config::to_table(&first.settings)?,
        config::to_table(&other.settings)?,
    );
    let differences =
        (ours.iter().filter(|(key, value)| theirs[*key] != **value)).map(|(key, value)| {
            format!(
                "{key} is {value} in {}, and {} in {}",
                first.member.id, theirs[key], other.member.id
            )
        });
    let cause = format!(
        "the recordings were analysed with different settings:\n{}",
        differences.collect::<Vec<_>>().join("\n")
    );
    Err(Error::new(format!("cannot merge {}", folder.display()), cause).remedy(
        "run `spikecast batch` on the whole manifest with one set of settings; it redoes only those that differ",
    ))
}
