//! The trials and the response in a few numbers.

use serde::{Deserialize, Serialize};

use super::Responses;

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
    /// When that rate is highest.
    pub response_peak_ms: Option<f64>,
    /// Whether the windows lie where the population hardly responds.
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
}
