//! The files at the top of a study folder.

mod figures;
mod findings;
mod page;
mod tables;

use crate::Result;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::report::page::Finding;
use crate::study::Measure;
use crate::study::merge::Merged;

pub(crate) const SUMMARY: &str = "study.json";

/// `name` is what the report calls the study.
pub(crate) fn write(folder: &mut StagedFolder, merged: &Merged, name: &str) -> Result<()> {
    let failures = merged.recordings.iter().filter_map(|(entry, result)| {
        Some(serde_json::json!({ "id": entry.id, "error": result.as_ref().err()? }))
    });
    let mut json = serde_json::json!(Versioned::new(&merged.study));
    (json["failures"], json["settings"]) = (failures.collect(), serde_json::json!(merged.settings));
    folder.write_json(SUMMARY, &json)?;
    tables::write(folder, merged)?;
    page::build(merged, name).write(folder)
}

pub(crate) fn headlines(merged: &Merged) -> String {
    findings::all(&merged.study)
        .iter()
        .map(Finding::to_text)
        .collect()
}

/// The measure's name in files.
fn key(measure: Measure) -> String {
    serde_json::json!(measure)
        .as_str()
        .unwrap_or_default()
        .into()
}

fn title(measure: Measure) -> &'static str {
    match measure {
        Measure::Prediction => "Prediction",
        Measure::SingleTrial => "Single-trial prediction",
        Measure::SinglePacket => "Single-packet prediction",
        Measure::Transfer => "Transfer",
        Measure::PlasticityAcrossUnits => "Plasticity across units",
        Measure::PlasticityWithinUnits => "Plasticity within units",
    }
}
