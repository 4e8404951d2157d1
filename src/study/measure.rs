//! The results of single recordings that a study tests over animals. A new one is added here, and given a title in
//! the report.

use serde::Serialize;

use crate::analysis::contrast::Quantity;
use crate::analysis::{
    Caveat, Controlled, Finding, MeanCorrelation, Outcome, Prediction, Source, Summary,
};
use crate::io::saved::variant_name;

/// A result of single recordings. The first six are controlled tests, whose effect is their r less its chance level.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// Across conditions, on disjoint trials.
    Prediction,
    /// Within single trials.
    SingleTrial,
    /// Within single packets.
    SinglePacket,
    /// From packets to responses, on disjoint trials.
    Transfer,
    /// Surprise against change, over units.
    PlasticityAcrossUnits,
    /// Surprise against change, over each unit's conditions.
    PlasticityWithinUnits,
    /// The share of the units that are tuned.
    Tuning,
    /// The forecast's R² across stimuli, less its chance level.
    Forecast,
    /// The same within single trials.
    ForecastSingleTrials,
    /// The R² that the forecast adds to persistence.
    BeyondPersistence,
    /// The R² that other units add to each unit's own.
    Population,
    /// The R² that the source adds for the target, across stimuli.
    Between,
    /// The same within single trials.
    BetweenSingleTrials,
    /// The overall change, as a share of the start.
    Change,
    /// The same in spikes per second, where some recording has no share.
    ChangeInRate,
    /// k within units, where it is bounded.
    LearningWithinUnits,
    /// k across units, where it is bounded.
    LearningAcrossUnits,
    /// Packets per minute, less those of the surrogates.
    PacketRate,
    /// A recording's contrast in the early response.
    ContrastEarly,
    /// In the late response.
    ContrastLate,
    /// In surprise.
    ContrastSurprise,
    /// In the forecast's R².
    ContrastForecast,
    /// In the rate of packets.
    ContrastPacketRate,
    /// In transfer.
    ContrastTransfer,
}

/// One measure in one recording.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Score {
    pub(crate) r: f64,
    /// The r to expect if there were no effect.
    pub(crate) chance: f64,
    pub(crate) sem: Option<f64>,
    /// Of a controlled test.
    pub(crate) p: Option<f64>,
    pub(crate) n_units: usize,
}

impl Measure {
    /// The controlled tests.
    pub(crate) const ALL: [Self; 6] = [
        Self::Prediction,
        Self::SingleTrial,
        Self::SinglePacket,
        Self::Transfer,
        Self::PlasticityAcrossUnits,
        Self::PlasticityWithinUnits,
    ];

    /// Its name in tables and in JSON.
    pub(crate) fn key(self) -> String {
        variant_name(self)
    }

    /// Whether its controls err on the safe side, so that a mean below chance is no finding.
    pub(crate) fn leans_negative(self) -> bool {
        matches!(
            self,
            Self::PlasticityAcrossUnits | Self::PlasticityWithinUnits
        )
    }

    /// `None` if the measure does not apply to the recording.
    pub(crate) fn score(self, summary: &Summary) -> Option<Score> {
        match self {
            Self::Prediction => Score::on_disjoint_trials(&summary.prediction),
            Self::SingleTrial => Score::within(Source::Trials, summary),
            Self::SinglePacket => Score::within(Source::Packets, summary),
            Self::Transfer => Score::on_disjoint_trials(&summary.transfer),
            Self::PlasticityAcrossUnits => Score::of_plasticity(&summary.plasticity.across_units),
            Self::PlasticityWithinUnits => Score::of_plasticity(&summary.plasticity.within_units),
            _ => self.further_score(summary),
        }
    }

    /// The recording's own finding, of which the measure is the statistic or a part.
    pub(crate) fn finding(self, summary: &Summary) -> Option<Finding> {
        summary.finding(match self {
            Self::Prediction => "prediction",
            Self::SingleTrial | Self::SinglePacket => "single_trial",
            Self::Transfer => "transfer",
            Self::PlasticityAcrossUnits | Self::PlasticityWithinUnits => "plasticity",
            Self::LearningAcrossUnits | Self::LearningWithinUnits => "plasticity",
            Self::Tuning => "tuning",
            Self::Forecast | Self::ForecastSingleTrials | Self::BeyondPersistence => "forecast",
            Self::Population => "forecast",
            // Their caveats about the design come only with an effect.
            _ => return None,
        })
    }

    /// Why the measure cannot be trusted in this recording. To leave a recording out for its result would bias the
    /// study, so only the caveats of its windows, packets and design count.
    pub(crate) fn reason_to_exclude(self, summary: &Summary) -> Option<Caveat> {
        if self
            .quantity()
            .is_some_and(|own| own != Quantity::PacketRate)
            && summary.windows_miss()
        {
            return Some(Caveat::WindowsMiss);
        }
        let mut caveats = self.finding(summary)?.caveats;
        // Of the two tests of plasticity, this one needs packets and is not fooled by blocks.
        if matches!(
            self,
            Self::PlasticityAcrossUnits | Self::LearningAcrossUnits
        ) {
            caveats.retain(|&caveat| caveat != Caveat::Blocks);
            caveats.extend(
                summary
                    .packets_are_chance()
                    .then_some(Caveat::ChancePackets),
            );
        }
        let reasons = [
            Caveat::WindowsMiss,
            Caveat::ChancePackets,
            Caveat::Untestable,
            Caveat::Blocks,
        ];
        reasons.into_iter().find(|reason| caveats.contains(reason))
    }
}

impl Score {
    /// `effect = r − chance`
    pub(crate) fn effect(&self) -> f64 {
        self.r - self.chance
    }

    fn on_disjoint_trials(prediction: &Outcome<Prediction>) -> Option<Self> {
        let disjoint = prediction.ok()?.disjoint.ok()?;
        Self::of_mean(&disjoint.correlation)
    }

    /// The prediction within single trials or packets, if the recording's was made from that `source`.
    fn within(source: Source, summary: &Summary) -> Option<Self> {
        let single = summary.single_trial.ok()?;
        if single.source != source {
            return None;
        }
        Self::of_mean(&single.correlation)
    }

    fn of_mean(correlation: &MeanCorrelation) -> Option<Self> {
        Some(Self {
            r: correlation.mean_r,
            chance: correlation.null_mean_r?,
            sem: correlation.sem_r,
            p: Some(correlation.p),
            n_units: correlation.n_units,
        })
    }

    fn of_plasticity(outcome: &Outcome<Controlled>) -> Option<Self> {
        let controlled = outcome.ok()?;
        Some(Self {
            r: controlled.r,
            chance: 0.0,
            sem: Some(controlled.sem_r),
            p: Some(controlled.p),
            n_units: controlled.n_units,
        })
    }
}
