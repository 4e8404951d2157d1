//! The files at the top of a study folder.

mod answers;
mod change;
mod figures;
mod findings;
mod forecast;
mod groups;
mod learning;
mod page;

use crate::Result;
use crate::analysis::{Caveat, Finding, Standing};
use crate::io::folder::StagedFolder;
use crate::io::saved::Versioned;
use crate::report::finding::{WithFindings, Worded};
use crate::report::words::{fixed, p_equals};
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

/// Whether `claim` holds over animals, with the doubt that most of their recordings share. `size` names its estimate.
fn over_animals(claim: &str, size: &str, finding: &Finding) -> String {
    let doubt = match finding.caveats.first() {
        Some(Caveat::Outlier) => "it rests on one unit or stimulus",

        Some(Caveat::WorseThanMean) => "the predictions err more than guessing the mean",
        Some(Caveat::Fault) => "a fault in the data puts it in doubt",
        _ => "sharpening would give the same",
    };
    let doubt = match finding.caveats.first() {
        Some(Caveat::Slight) => "the effect is slight".into(),
        _ => format!("in most recordings {doubt}"),
    };
    let size = sized(size, finding);
    let is_below = finding.ci.is_some_and(|[_, high]| high < 0.0);
    match finding.standing {
        Standing::Found => format!("Across animals, {claim}{size}."),
        Standing::Qualified => format!("Across animals, {claim}, but {doubt}{size}."),
        // The test is two-sided, so its p can be small here.
        Standing::NotFound if is_below => {
            format!("No. Across animals, the estimate is below zero, not above it{size}.")
        }
        Standing::NotFound => format!("Across animals, it is not shown that {claim}{size}."),
        Standing::NotTested => format!("Too few animals to say whether {claim}."),
    }
}

/// ": R² = 0.310 (95% CI 0.120 to 0.500); p = 0.010", as far as the finding has them.
fn sized(name: &str, finding: &Finding) -> String {
    let size = finding.estimate.zip(finding.ci).map(|(value, ci)| {
        let [value, low, high] = [value, ci[0], ci[1]].map(|value| fixed(value, 3));
        format!(": {name} {value} (95% CI {low} to {high})")
    });
    let p = finding.p.map(|p| format!("; {}", p_equals(p)));
    size.into_iter().chain(p).collect()
}

fn title(measure: Measure) -> &'static str {
    match measure {
        Measure::Prediction => "Prediction",
        Measure::SingleTrial => "Single-trial prediction",
        Measure::SinglePacket => "Single-packet prediction",
        Measure::Transfer => "Transfer",
        Measure::PlasticityAcrossUnits => "Plasticity across units",
        Measure::PlasticityWithinUnits => "Plasticity within units",
        Measure::Tuning => "Share of tuned units",
        Measure::Forecast => "Forecast R²",
        Measure::ForecastSingleTrials => "Forecast R² in single trials",
        Measure::BeyondPersistence => "R² beyond persistence",
        Measure::Population => "R² added by other units",
        Measure::Between => "R² added by the source",
        Measure::BetweenSingleTrials => "R² added by the source in single trials",
        Measure::Change | Measure::ChangeInRate => "Change",
        Measure::LearningWithinUnits => "k within units",
        Measure::LearningAcrossUnits => "k across units",
        Measure::PacketRate => "Rate of packets",
        Measure::ContrastEarly => "Contrast in the early response",
        Measure::ContrastLate => "Contrast in the late response",
        Measure::ContrastSurprise => "Contrast in surprise",
        Measure::ContrastForecast => "Contrast in R²",
        Measure::ContrastPacketRate => "Contrast in the rate of packets",
        Measure::ContrastTransfer => "Contrast in transfer",
    }
}
