//! The results of each unit, gathered from all the analyses.

use super::evoked::Evoked;
use super::outcome::ForUnit;
use super::plasticity::Learning;
use super::prediction::Predicted;
use super::results::UnitTest;
use super::single_trial::SingleTrials;
use crate::Recording;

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
    /// Why an analysis that ran has no value for this unit.
    pub left_out: Vec<String>,
    /// The analyses that were skipped for all units.
    pub(crate) skipped: Vec<&'static str>,
}

pub(super) fn gather(
    recording: &Recording,
    evoked: Option<&Evoked>,
    [prediction, transfer]: [Option<&Predicted>; 2],
    single_trials: Option<&SingleTrials>,
    learning: &Learning,
) -> Vec<UnitResult> {
    let units = recording.units().iter().enumerate();
    units
        .map(|(index, unit)| {
            let response = evoked.map(|evoked| &evoked.units[index]);
            let mut gaps = Gaps {
                index,
                ..Gaps::default()
            };
            let mut predicted =
                |names: [&'static str; 2], predicted: Option<&Predicted>| match predicted {
                    Some(own) => (
                        gaps.take(names[0], &own.fits).map(|fit| fit.r),
                        gaps.take(names[1], &own.tests).copied(),
                    ),
                    None => (gaps.take(names[0], &[]).copied(), None),
                };
            let (prediction_r, prediction_disjoint) =
                predicted(["prediction", "disjoint prediction"], prediction);
            let (transfer_r, transfer_disjoint) =
                predicted(["transfer", "disjoint transfer"], transfer);
            let single_trial = gaps
                .take("single-trial", single_trials.map_or(&[], |own| &own.tests))
                .copied();
            let (surprise_hz, change_hz) =
                gaps.take("surprise", &learning.published).copied().unzip();
            let within_unit_r = gaps.take("within-unit", &learning.within).copied();
            let unresponsive = response.and_then(|response| response.responsive.err());
            UnitResult {
                name: unit.name().into(),
                n_spikes: unit.spikes().len(),
                responsive: response.is_some() && unresponsive.is_none(),
                baseline_hz: response.and_then(|response| response.baseline_hz),
                threshold_hz: response.and_then(|response| response.threshold_hz),
                response_hz: response.map(|response| response.response_hz),
                prediction_r,
                prediction_disjoint,
                transfer_r,
                transfer_disjoint,
                single_trial,
                surprise_hz,
                change_hz,
                within_unit_r,
                left_out: gaps.sentences(unresponsive),
                skipped: gaps.skipped,
            }
        })
        .collect()
}

/// Collects why one unit's values are missing.
#[derive(Default)]
struct Gaps {
    index: usize,
    /// Each reason, and the analyses that gave it.
    reasons: Vec<(&'static str, Vec<&'static str>)>,
    skipped: Vec<&'static str>,
}

impl Gaps {
    /// This unit's entry in `values`, which is empty if the analysis was skipped.
    fn take<'a, T>(&mut self, analysis: &'static str, values: &'a [ForUnit<T>]) -> Option<&'a T> {
        match values.get(self.index) {
            Some(Ok(value)) => return Some(value),
            Some(Err(reason)) => match self.reasons.iter_mut().find(|(known, _)| known == reason) {
                Some((_, analyses)) => analyses.push(analysis),
                None => self.reasons.push((reason, vec![analysis])),
            },
            None => self.skipped.push(analysis),
        }
        None
    }

    fn sentences(&self, unresponsive: Option<&'static str>) -> Vec<String> {
        let others = self
            .reasons
            .iter()
            .filter(|(reason, _)| Some(*reason) != unresponsive);
        let others = others.map(|(reason, analyses)| format!("{reason} ({})", analyses.join(", ")));
        unresponsive
            .map(String::from)
            .into_iter()
            .chain(others)
            .collect()
    }
}
