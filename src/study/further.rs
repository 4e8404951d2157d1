//! The value in one recording of each measure that is no controlled correlation. Groups are contrasted in all of them.

use super::measure::{Measure, Score};
use crate::analysis::contrast::Quantity;
use crate::analysis::forecast::{SourceForecast, Target};
use crate::analysis::learning::{Basis, Effect};
use crate::analysis::{Outcome, Summary};

impl Measure {
    pub(crate) const FURTHER: [Self; 12] = [
        Self::Tuning,
        Self::Forecast,
        Self::ForecastSingleTrials,
        Self::BeyondPersistence,
        Self::Population,
        Self::Between,
        Self::BetweenSingleTrials,
        Self::Change,
        Self::ChangeInRate,
        Self::LearningWithinUnits,
        Self::LearningAcrossUnits,
        Self::PacketRate,
    ];

    /// The differences within a recording, in the order of [`Quantity::ALL`].
    pub(crate) const OF_CONTRAST: [Self; 6] = [
        Self::ContrastEarly,
        Self::ContrastLate,
        Self::ContrastSurprise,
        Self::ContrastForecast,
        Self::ContrastPacketRate,
        Self::ContrastTransfer,
    ];

    /// What it is the difference in, if it is one of [`Self::OF_CONTRAST`].
    pub(crate) fn quantity(self) -> Option<Quantity> {
        let place = Self::OF_CONTRAST.iter().position(|&own| own == self)?;
        Some(Quantity::ALL[place])
    }

    /// Every measure that suits these recordings. Change is a share of the start only if each of them has one.
    pub(super) fn every(summaries: &[&Summary]) -> Vec<Self> {
        let mut changes = summaries.iter().filter_map(|summary| summary.change.ok());
        let has_shares = changes.all(|change| change.whole.overall.size.is_some());
        let unsuited = if has_shares {
            Self::ChangeInRate
        } else {
            Self::Change
        };
        let all = Self::ALL
            .into_iter()
            .chain(Self::FURTHER)
            .chain(Self::OF_CONTRAST);
        all.filter(|&measure| measure != unsuited).collect()
    }

    /// `None` also for a controlled correlation.
    pub(super) fn further_score(self, summary: &Summary) -> Option<Score> {
        let plain =
            |value: f64, ci: Option<[f64; 2]>| Score::plain(value, ci, summary.recording.n_units);
        let forecast = |target| {
            summary
                .forecast
                .ok()
                .filter(|forecast| forecast.target == target)
        };
        let above_chance = |target| {
            let forecast = forecast(target)?;
            Some(Score {
                chance: forecast.null_mean_r2,
                ..plain(forecast.best.r2, forecast.best.ci_r2)
            })
        };
        let added = |own: &SourceForecast| plain(own.added.r2, own.added.ci_r2);
        let between = || summary.between.as_ref()?.ok();
        let overall = || Some(&summary.change.ok()?.whole.overall);
        let learning = &summary.plasticity.learning;
        // A k without bounds is noise divided by noise.
        let k = |effect: &Outcome<Effect>, basis| {
            let effect = effect.ok().filter(|effect| effect.basis == basis)?;
            Some(plain(effect.k?, Some(effect.ci_k?)))
        };
        match self {
            Self::Tuning => summary
                .tuning
                .ok()
                .map(|own| plain(own.n_tuned as f64 / own.n_units as f64, None)),
            Self::Forecast => above_chance(Target::Conditions),
            Self::ForecastSingleTrials => above_chance(Target::SingleTrials),
            Self::BeyondPersistence => {
                let test = &forecast(Target::Conditions)?.beyond_persistence;
                Some(plain(test.gain_r2, test.ci_gain_r2))
            }
            Self::Population => Some(added(&summary.forecast.ok()?.population.as_ref()?.forecast)),
            Self::Between => between()?.across_stimuli.as_ref().map(added),
            Self::BetweenSingleTrials => between()?.single_trials.as_ref().map(added),
            Self::Change => Some(plain(overall()?.size?, overall()?.ci)),
            Self::ChangeInRate => Some(plain(overall()?.difference, None)),
            Self::LearningWithinUnits => k(&learning.effect, Basis::WithinUnits),
            Self::LearningAcrossUnits => k(&learning.effect_across_units, Basis::AcrossUnits),
            Self::PacketRate => {
                let test = summary
                    .packets
                    .ok()?
                    .chance
                    .ok()
                    .filter(|test| test.tested_s > 0.0)?;
                Some(plain(
                    60.0 * (test.count as f64 - test.null_mean_count) / test.tested_s,
                    None,
                ))
            }
            _ => {
                let difference = summary.contrast.as_ref()?.ok()?.of(self.quantity()?).ok()?;
                Some(plain(difference.difference, Some(difference.ci)))
            }
        }
    }
}

impl Score {
    /// A value whose chance level is zero. Its error is a quarter of the width of its 95% interval.
    fn plain(value: f64, ci: Option<[f64; 2]>, n_units: usize) -> Self {
        Self {
            r: value,
            chance: 0.0,
            sem: ci.map(|[low, high]| (high - low) / 4.0),
            p: None,
            n_units,
        }
    }
}
