//! The tidy tables of a study folder.

use super::key;
use crate::Result;
use crate::io::csv_out::{Cell, looks_like_formula};
use crate::io::folder::StagedFolder;
use crate::study::Measure;
use crate::study::manifest::Entry;
use crate::study::merge::Merged;

pub(super) fn write(folder: &mut StagedFolder, merged: &Merged) -> Result<()> {
    recordings(folder, merged)?;
    units(folder, merged)?;
    let rows = merged.study.effects.iter().flat_map(|effect| {
        effect.animals.iter().map(|own| {
            [
                key(effect.measure).into(),
                Cell::from(&*own.animal),
                own.recording_effects.len().into(),
                own.n_units.into(),
                own.effect.into(),
                own.sem.into(),
            ]
        })
    });
    folder.write_table(
        "animals.csv",
        &[
            "measure",
            "animal",
            "n_recordings",
            "n_units",
            "effect",
            "sem",
        ],
        rows,
    )
}

fn names(entry: &Entry) -> [Cell<'_>; 3] {
    [
        entry.id.as_str().into(),
        entry.animal.as_str().into(),
        entry.group.as_deref().into(),
    ]
}

fn recordings(folder: &mut StagedFolder, merged: &Merged) -> Result<()> {
    let plain = "id animal group status n_units n_responsive n_trials n_packets prediction_r transfer_r plasticity_r";
    let controlled = Measure::ALL
        .into_iter()
        .flat_map(|own| ["r", "null_r", "p"].map(|part| format!("{}_controlled_{part}", key(own))));
    let header: Vec<String> = plain
        .split(' ')
        .map(String::from)
        .chain(controlled)
        .chain(["error".into()])
        .collect();
    let rows = merged.recordings.iter().map(|(entry, result)| {
        let member = result.as_ref().ok().map(|own| &own.member);
        let summary = member.map(|own| &own.summary);
        let responses = summary.and_then(|own| own.responses.ok());
        let counts = [
            summary.map(|own| own.recording.n_units),
            responses.map(|own| own.n_responsive),
            responses.map(|own| own.n_trials),
            summary.and_then(|own| Some(own.packets.ok()?.count)),
        ];
        let published = [
            summary.and_then(|own| Some(own.prediction.ok()?.same_trials.mean_r)),
            summary.and_then(|own| Some(own.transfer.ok()?.same_trials.mean_r)),
            summary.and_then(|own| Some(own.plasticity.published.ok()?.r)),
        ];
        let readings = Measure::ALL.map(|measure| member.and_then(|own| own.reading(measure)));
        let controlled = readings.into_iter().flat_map(|own| {
            [
                own.map(|own| own.r),
                own.map(|own| own.chance),
                own.map(|own| own.p),
            ]
        });
        (names(entry).into_iter())
            .chain([if result.is_ok() { "ok" } else { "failed" }.into()])
            .chain(counts.map(Cell::from))
            .chain(published.into_iter().chain(controlled).map(Cell::from))
            .chain([result.as_ref().err().map(String::as_str).into()])
    });
    folder.write_table("recordings.csv", &header, rows)
}

/// Every recording's `units.csv`, one below the other. Columns are matched by name, since a later version may add some.
fn units(folder: &mut StagedFolder, merged: &Merged) -> Result<()> {
    let tables = || {
        (merged.recordings.iter()).filter_map(|(entry, result)| {
            Some((
                entry,
                csv::Reader::from_reader(result.as_ref().ok()?.units.as_bytes()),
            ))
        })
    };
    let mut columns: Vec<String> = vec!["unit".into()];
    for (_, mut table) in tables() {
        for name in table.headers().into_iter().flatten() {
            if !columns.iter().any(|known| known == name) {
                columns.push(name.into());
            }
        }
    }
    let rows = tables().flat_map(|(entry, mut table)| {
        let own = table.headers().cloned().unwrap_or_default();
        let places: Vec<Option<usize>> = columns
            .iter()
            .map(|name| own.iter().position(|own| own == name))
            .collect();
        table.into_records().flatten().map(move |row| {
            // The writer puts back the apostrophe that guards a formula.
            let bare = |text: &str| {
                if looks_like_formula(text) {
                    text.strip_prefix('\'').unwrap_or(text)
                } else {
                    text
                }
                .to_string()
            };
            names(entry)
                .into_iter()
                .chain(
                    places
                        .iter()
                        .map(|&place| row.get(place?).map(bare))
                        .map(Cell::from),
                )
                .collect::<Vec<_>>()
        })
    });
    let header: Vec<&str> = ["id", "animal", "group"]
        .into_iter()
        .chain(columns.iter().map(String::as_str))
        .collect();
    folder.write_table("units.csv", &header, rows)
}
