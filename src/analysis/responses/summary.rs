//! The trials and the response in a few numbers, and what about them calls for caution.

use serde::{Deserialize, Serialize};

use super::{Align, Responses};
use crate::Time;
use crate::analysis::windows::spell;

/// The trials, and the population's response to them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResponseSummary {
    /// Stimuli, counted twice where offsets are used.
    pub n_conditions: usize,
    /// Onsets and offsets that count.
    pub n_trials: usize,
    /// Those left out because their windows were not wholly observed.
    pub n_trials_unobserved: usize,
    /// Those left out because they repeat the time and condition of another.
    pub n_trials_repeated: usize,
    /// Onsets whose baseline was observed.
    pub n_baselines: usize,
    /// Units above threshold.
    pub n_responsive: usize,
    /// Whether offsets make conditions of their own.
    pub uses_offsets: bool,
    /// Whether stimuli came in blocks rather than interleaved.
    pub blocked: bool,
    /// The delay of the windows that was used.
    pub latency_ms: f64,
    /// When the population's rate first rises clearly, if it does.
    pub response_start_ms: Option<f64>,
    /// When that rise peaks.
    pub response_peak_ms: Option<f64>,
    /// Whether the population is hardly above rest in the early window.
    pub windows_miss_response: bool,
}

impl Responses {
    /// The trials, and the population's response to them.
    pub fn summary(&self) -> ResponseSummary {
        ResponseSummary {
            n_conditions: self.trials.conditions.len(),
            n_trials: self.trials.list.len(),
            n_trials_unobserved: self.trials.n_unobserved,
            n_trials_repeated: self.trials.n_repeated,
            n_baselines: self.baselines.len(),
            n_responsive: self
                .units
                .iter()
                .filter(|unit| unit.responsive.is_ok())
                .count(),
            uses_offsets: self.trials.has_offsets(),
            blocked: self.trials.are_blocked(),
            latency_ms: self.latency.millis(),
            response_start_ms: self.rise.map(|rise| rise.start.millis()),
            response_peak_ms: self.rise.map(|rise| rise.peak.millis()),
            windows_miss_response: self.windows_miss_response(),
        }
    }

    fn windows_miss_response(&self) -> bool {
        let early = self.windows().early.shifted(self.latency);
        self.rise
            .is_some_and(|rise| self.population[0].is_missed_by(early, rise))
    }

    /// What calls for caution, in whole sentences. `earliest` is the start of the first window that any stage uses.
    pub(in crate::analysis) fn warnings(&self, earliest: Time) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.timing_warning());
        if self.baselines.len() == 0 {
            warnings.push(format!(
                "No time before the stimuli was observed, so there is no baseline: every unit with {} spikes in the \
                 windows counts as responsive, and changes in resting rate cannot be taken out.",
                self.settings.min_spikes
            ));
        }
        if self.trials.are_blocked() {
            warnings.push(
                "The stimuli come in blocks rather than interleaved, so slow drift can pass for tuning in the \
                 prediction, transfer and within-unit tests."
                    .into(),
            );
        }
        if self.settings.align == Align::Both && !self.trials.has_offsets() {
            warnings.push(
                "No offsets are known, so only onsets are used. Give them with --offset-column or \
                 --stimulus-duration."
                    .into(),
            );
        }
        let n_crowded = self
            .trials
            .count_crowded(self.windows().late.end - earliest);
        if n_crowded > 0 {
            warnings.push(format!(
                "Trials whose windows overlap those of the trial before: {n_crowded}. They share spikes, which makes \
                 every p-value too small."
            ));
        }
        warnings
    }

    fn timing_warning(&self) -> Option<String> {
        let Some(rise) = self.rise else {
            return Some(
                "The population shows no clear rise in rate after the stimuli, so no latency can be measured. Check \
                 that the events are on the clock of the spikes."
                    .into(),
            );
        };
        if !self.windows_miss_response() {
            return None;
        }
        let early = self.windows().early;
        let remedy = if rise.delay_for(early) > self.latency {
            "--latency auto"
        } else {
            "earlier windows"
        };
        Some(format!(
            "The early window ({} ms) misses the population's response, which begins at {} ms and peaks at {} ms. \
             Try {remedy}.",
            spell(early.shifted(self.latency)),
            rise.start.millis(),
            rise.peak.millis()
        ))
    }
}
