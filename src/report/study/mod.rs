//! The files at the top of a study folder.

mod figures;
mod findings;
mod forecast;
mod learning;
mod page;

use crate::Result;
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::report::page::Finding;
use crate::study::{Measure, Merged};

pub(crate) const SUMMARY: &str = "study.json";

/// `name` is what the report calls the study.
pub(crate) fn write(folder: &mut StagedFolder, merged: &Merged, name: &str) -> Result<()> {
    folder.write_json(SUMMARY, &Versioned::new(merged))?;
    for table in merged.tables() {
        folder.write_csv(&table)?;
    }
    page::build(merged, name).write(folder)
}

pub(crate) fn headlines(merged: &Merged) -> String {
    findings::all(&merged.study)
        .iter()
        .map(Finding::to_text)
        .collect()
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
