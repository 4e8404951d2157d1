//! One analysed recording, as a study sees it.

use serde::Deserialize;

use super::Measure;
use crate::analysis::{
    Analysis, Controlled, MeanCorrelation, Outcome, Prediction, Source, Summary,
};
use crate::compare::{Answer, FamilyWeight};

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

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct RuleWeights {
    pub(crate) answer: Answer,
    pub(crate) families: Vec<FamilyWeight>,
}

/// One measure in one recording.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    pub(crate) r: f64,
    pub(crate) chance: f64,
    pub(crate) sem: Option<f64>,
    pub(crate) p: f64,
    pub(crate) n_units: usize,
}

impl Measure {
    pub(crate) const ALL: [Self; 6] = [
        Self::Prediction,
        Self::SingleTrial,
        Self::SinglePacket,
        Self::Transfer,
        Self::PlasticityAcrossUnits,
        Self::PlasticityWithinUnits,
    ];

    /// Whether its controls err on the safe side, so that a mean below chance is no finding.
    pub(crate) fn leans_negative(self) -> bool {
        matches!(
            self,
            Self::PlasticityAcrossUnits | Self::PlasticityWithinUnits
        )
    }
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
        let summary = analysis.summary().clone();
        Self {
            id: id.into(),
            animal: animal.into(),
            group: None,
            summary,
            units: units.collect(),
            comparison: None,
        }
    }

    /// `None` if the measure does not apply to this recording.
    pub(crate) fn reading(&self, measure: Measure) -> Option<Reading> {
        let of_mean = |own: &MeanCorrelation| {
            Some(Reading {
                r: own.mean_r,
                chance: own.null_mean_r?,
                sem: own.sem_r,
                p: own.p,
                n_units: own.n_units,
            })
        };
        let disjoint = |own: &Outcome<Prediction>| of_mean(&own.ok()?.disjoint.ok()?.correlation);
        let single = |source| {
            of_mean(
                &self
                    .summary
                    .single_trial
                    .ok()
                    .filter(|own| own.source == source)?
                    .correlation,
            )
        };
        let controlled = |own: &Outcome<Controlled>| {
            own.ok().map(|own| Reading {
                r: own.r,
                chance: 0.0,
                sem: Some(own.sem_r),
                p: own.p,
                n_units: own.n_units,
            })
        };
        match measure {
            Measure::Prediction => disjoint(&self.summary.prediction),
            Measure::SingleTrial => single(Source::Trials),
            Measure::SinglePacket => single(Source::Packets),
            Measure::Transfer => disjoint(&self.summary.transfer),
            Measure::PlasticityAcrossUnits => controlled(&self.summary.plasticity.across_units),
            Measure::PlasticityWithinUnits => controlled(&self.summary.plasticity.within_units),
        }
    }

    /// Why the measure could not be trusted here. It never depends on the result.
    pub(crate) fn objection(&self, measure: Measure) -> Option<&'static str> {
        let blocked = self
            .summary
            .responses
            .ok()
            .is_some_and(|responses| responses.blocked);
        let by_chance = self
            .summary
            .packets
            .ok()
            .and_then(|own| own.chance.ok())
            .is_some_and(|own| !own.above_chance);
        match measure {
            Measure::Transfer | Measure::PlasticityAcrossUnits | Measure::SinglePacket
                if by_chance =>
            {
                Some("its packets are no more frequent than chance")
            }
            Measure::Prediction | Measure::Transfer | Measure::PlasticityWithinUnits if blocked => {
                Some("its stimuli came in blocks")
            }
            _ => None,
        }
    }
}
