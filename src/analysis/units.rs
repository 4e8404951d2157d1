//! The results of each unit, gathered from all the stages.

use super::UnitTest;
use super::forecast::UnitForecast;
use super::outcome::ForUnit;
use super::pipeline::Stages;
use super::prediction::Predictions;
use super::tuning::UnitTuning;
use crate::{Recording, Unit};

/// One row of `units.csv`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UnitResult {
    /// The unit's name in its file.
    pub name: String,
    /// Its spikes in the whole recording.
    pub n_spikes: usize,
    /// Whether it answers the stimuli.
    pub responsive: bool,
    /// Its mean rate before the stimuli.
    pub baseline_hz: Option<f64>,
    /// The rate that its response has to exceed.
    pub threshold_hz: Option<f64>,
    /// Its mean rate from the start of the early window to the end of the late one.
    pub response_hz: Option<f64>,
    /// The published prediction statistic.
    pub prediction_r: Option<f64>,
    /// Prediction on disjoint trials.
    pub prediction_disjoint: Option<UnitTest>,
    /// The published transfer statistic.
    pub transfer_r: Option<f64>,
    /// Transfer on disjoint trials.
    pub transfer_disjoint: Option<UnitTest>,
    /// Prediction within single trials or packets.
    pub single_trial: Option<UnitTest>,
    /// Its late rate in the first half, less the packet model's prediction.
    pub surprise_hz: Option<f64>,
    /// Its late rate in the second half, less that in the first.
    pub change_hz: Option<f64>,
    /// Controlled surprise against change, over its conditions.
    pub within_unit_r: Option<f64>,
    /// The forecast at its best scale.
    pub forecast: Option<UnitForecast>,
    /// How it tells the stimuli apart.
    pub tuning: Option<UnitTuning>,
    pub(crate) why_no_forecast: Option<&'static str>,
    /// Why an analysis that ran has no value for this unit.
    pub left_out: Vec<String>,
    /// The analyses that were skipped for all units.
    pub(crate) skipped: Vec<&'static str>,
}

impl UnitResult {
    fn new(index: usize, unit: &Unit, stages: &Stages) -> Self {
        let mut gaps = Gaps {
            unit: index,
            ..Gaps::default()
        };
        let prediction = gaps.scores(
            ["prediction", "disjoint prediction"],
            stages.prediction.ok(),
        );
        let transfer = gaps.scores(["transfer", "disjoint transfer"], stages.transfer.ok());
        let single_trial = gaps.take(
            "single-trial",
            stages
                .single_trials
                .ok()
                .map_or(&[], |single| &single.units),
        );
        let published = gaps.take("surprise", &stages.plasticity.published);
        let within_unit_r = gaps.take("within-unit", &stages.plasticity.within);

        let forecast = stages
            .forecast
            .ok()
            .map_or(Err("not run"), |forecast| forecast.units[index]);
        let response = stages
            .responses
            .ok()
            .map(|responses| &responses.units[index]);
        let why_unresponsive = response.and_then(|response| response.responsive.err());
        Self {
            name: unit.name().into(),
            n_spikes: unit.n_spikes(),
            responsive: response.is_some() && why_unresponsive.is_none(),
            baseline_hz: response.and_then(|response| response.baseline_hz),
            threshold_hz: response.and_then(|response| response.threshold_hz),
            response_hz: response.map(|response| response.response_hz),
            prediction_r: prediction.same_trials_r,
            prediction_disjoint: prediction.disjoint,
            transfer_r: transfer.same_trials_r,
            transfer_disjoint: transfer.disjoint,
            single_trial: single_trial.copied(),
            surprise_hz: published.map(|point| point.surprise),
            change_hz: published.map(|point| point.change),
            within_unit_r: within_unit_r.copied(),
            forecast: forecast.ok(),
            tuning: stages
                .tuning
                .ok()
                .and_then(|tuning| tuning.units[index].clone().ok()),
            why_no_forecast: forecast.err(),
            left_out: gaps.sentences(why_unresponsive),
            skipped: gaps.skipped,
        }
    }

    /// Why values are missing, in one line.
    pub(super) fn why_empty(&self) -> String {
        let mut reasons = self.left_out.clone();
        if !self.skipped.is_empty() {
            reasons.push(format!("not run ({})", self.skipped.join(", ")));
        }
        reasons.join("; ")
    }
}

pub(super) fn gather(recording: &Recording, stages: &Stages) -> Vec<UnitResult> {
    let units = recording.units().iter().enumerate();
    units
        .map(|(index, unit)| UnitResult::new(index, unit, stages))
        .collect()
}

#[derive(Default)]
struct Scores {
    same_trials_r: Option<f64>,
    disjoint: Option<UnitTest>,
}

/// A reason for which a unit has no value, and the analyses that gave it.
struct Gap {
    reason: &'static str,
    analyses: Vec<&'static str>,
}

/// Collects why one unit's values are missing.
#[derive(Default)]
struct Gaps {
    unit: usize,
    gaps: Vec<Gap>,
    skipped: Vec<&'static str>,
}

impl Gaps {
    /// This unit's entry in `values`, which is empty if the analysis was skipped.
    fn take<'a, T>(&mut self, analysis: &'static str, values: &'a [ForUnit<T>]) -> Option<&'a T> {
        match values.get(self.unit) {
            Some(Ok(value)) => return Some(value),
            Some(&Err(reason)) => match self.gaps.iter_mut().find(|gap| gap.reason == reason) {
                Some(gap) => gap.analyses.push(analysis),
                None => self.gaps.push(Gap {
                    reason,
                    analyses: vec![analysis],
                }),
            },
            None => self.skipped.push(analysis),
        }
        None
    }

    fn scores(
        &mut self,
        [same_trials, disjoint]: [&'static str; 2],
        predictions: Option<&Predictions>,
    ) -> Scores {
        let Some(predictions) = predictions else {
            self.skipped.push(same_trials);
            return Scores::default();
        };
        Scores {
            same_trials_r: self.take(same_trials, &predictions.fits).map(|fit| fit.r),
            disjoint: self.take(disjoint, predictions.unit_tests()).copied(),
        }
    }

    fn sentences(&self, why_unresponsive: Option<&'static str>) -> Vec<String> {
        let mut sentences = Vec::from_iter(why_unresponsive.map(String::from));
        for gap in self
            .gaps
            .iter()
            .filter(|gap| Some(gap.reason) != why_unresponsive)
        {
            sentences.push(format!("{} ({})", gap.reason, gap.analyses.join(", ")));
        }
        sentences
    }
}
