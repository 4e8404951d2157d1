//! The files at the top of a study folder.

mod change;
mod figures;
mod findings;
mod forecast;
mod learning;
mod page;

use crate::Result;
use crate::analysis::{Caveat, Finding, Standing};
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::report::finding::{WithFindings, Worded};
use crate::study::{Measure, Merged};

pub(crate) const SUMMARY: &str = "study.json";

/// `name` is what the report calls the study.
pub(crate) fn write(folder: &mut StagedFolder, merged: &Merged, name: &str) -> Result<()> {
    let content = WithFindings {
        findings: findings::all(&merged.study),
        content: merged,
    };
    folder.write_json(SUMMARY, &Versioned::new(content))?;
    for table in merged.tables() {
        folder.write_csv(&table)?;
    }
    page::build(merged, name).write(folder)
}

pub(crate) fn headlines(merged: &Merged) -> String {
    findings::all(&merged.study)
        .iter()
        .map(Worded::to_text)
        .collect()
}

/// Whether `claim` holds over animals, with the doubt that most of their recordings share.
fn over_animals(claim: &str, finding: &Finding) -> String {
    let doubt = match finding.caveats.first() {
        Some(Caveat::Outlier) => "it rests on one unit or stimulus",
        Some(Caveat::Slight) => "the effect is too slight to be of use",
        Some(Caveat::WorseThanMean) => "the predictions err more than guessing the mean",
        _ => "sharpening would give the same",
    };
    match finding.standing {
        Standing::Found => format!("Across animals, {claim}."),
        Standing::Qualified => format!("Across animals, {claim}, but in most recordings {doubt}."),
        Standing::NotFound => format!("No evidence across animals that {claim}."),
        Standing::NotTested => format!("Too few animals to say whether {claim}."),
    }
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
