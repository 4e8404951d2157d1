//! One analysed recording, as a study sees it.

use std::path::Path;

use serde::Deserialize;

use super::measure::{Measure, Score};
use crate::Result;
use crate::analysis::{Analysis, Caveat, Finding, Outcome, Summary};
use crate::compare::{Answer, Comparison, FamilyWeight, OwnStanding};
use crate::io::folder;
use crate::io::saved::{damaged, read_json, read_text};

const COMPARISON: &str = "comparison.json";

/// An analysed recording, and where it belongs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Member {
    /// The recording's name.
    pub id: String,
    /// Its animal.
    pub animal: String,
    /// Its group, such as a treatment.
    pub group: Option<String>,
    pub(crate) summary: Summary,
    pub(crate) units: Vec<UnitValues>,
    pub(crate) comparison: Option<RuleWeights>,
}

/// A unit's published statistics.
#[derive(Debug, Clone, Copy, Deserialize)]
pub(crate) struct UnitValues {
    pub(crate) prediction_r: Option<f64>,
    pub(crate) transfer_r: Option<f64>,
    pub(crate) surprise_hz: Option<f64>,
    pub(crate) change_hz: Option<f64>,
}

/// What a study needs of a comparison of learning rules.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct RuleWeights {
    pub(crate) answer: Answer,
    pub(crate) families: Vec<FamilyWeight>,
    pub(crate) own_rule: Option<OwnStanding>,
}

impl Member {
    /// A recording of `animal`, in no group.
    pub fn new(id: impl Into<String>, animal: impl Into<String>, analysis: &Analysis) -> Self {
        let units = analysis.units().iter().map(|unit| UnitValues {
            prediction_r: unit.prediction_r,
            transfer_r: unit.transfer_r,
            surprise_hz: unit.surprise_hz,
            change_hz: unit.change_hz,
        });
        Self {
            id: id.into(),
            animal: animal.into(),
            group: None,
            summary: analysis.summary().clone(),
            units: units.collect(),
            comparison: None,
        }
    }

    /// The same from a result folder, with its comparison of learning rules if it has one.
    ///
    /// # Errors
    /// If `result` is not a whole folder of an analysis.
    pub fn read(
        id: impl Into<String>,
        animal: impl Into<String>,
        result: impl AsRef<Path>,
    ) -> Result<Self> {
        let result = result.as_ref();
        let summary: Summary = read_json(result, "summary.json")?.content;
        let author = folder::author(result).unwrap_or_default();
        if let Some(name) = folder::first_missing(result, &author, |name| name == COMPARISON) {
            return Err(damaged(result, format!("it has no {name}")));
        }
        Ok(Self {
            id: id.into(),
            animal: animal.into(),
            group: None,
            units: read_units(result, summary.recording.n_units)?,
            comparison: read_comparison(result)?,
            summary,
        })
    }

    /// Adds the recording's comparison of learning rules, whose weights the study then averages.
    #[must_use]
    pub fn with_comparison(mut self, comparison: &Comparison) -> Self {
        self.comparison = Some(RuleWeights {
            answer: comparison.answer,
            families: comparison.families.clone(),
            own_rule: comparison.own_rule.clone(),
        });
        self
    }

    /// The recording's own findings, whichever version analysed it.
    pub fn findings(&self) -> Vec<Finding> {
        self.summary.findings()
    }

    /// Its comparison of learning rules, unless that was made in windows that miss the response.
    pub(crate) fn trusted_comparison(&self) -> Option<&RuleWeights> {
        (self.comparison.as_ref()).filter(|_| !self.summary.windows_miss())
    }

    /// `None` if the measure does not apply to this recording.
    pub(crate) fn score(&self, measure: Measure) -> Option<Score> {
        measure.score(&self.summary)
    }

    pub(crate) fn reason_to_exclude(&self, measure: Measure) -> Option<Caveat> {
        measure.reason_to_exclude(&self.summary)
    }
}

fn read_units(result: &Path, n_units: usize) -> Result<Vec<UnitValues>> {
    let text = read_text(result, "units.csv")?;
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
    let units: Vec<UnitValues> = rows
        .collect::<Result<_, _>>()
        .map_err(|cause| damaged(result, format!("units.csv is damaged: {cause}")))?;
    if units.len() != n_units {
        let cause = format!("units.csv has {} of its {n_units} units", units.len());
        return Err(damaged(result, cause));
    }
    Ok(units)
}

fn read_comparison(result: &Path) -> Result<Option<RuleWeights>> {
    if !result.join(COMPARISON).exists() {
        return Ok(None);
    }
    let outcome: Outcome<RuleWeights> = read_json(result, COMPARISON)?.content;
    Ok(outcome.ok().cloned())
}
