//! What the forecast reports.

use serde::{Deserialize, Serialize};

use crate::analysis::Verdict;

/// What is forecast.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Target {
    /// The mean late response to each stimulus, from the early response in other trials.
    Conditions,
    /// How a trial's late response departs from its neighbours', from how its early response does. It is the weaker
    /// claim: bursts and changes in excitability are enough to meet it.
    SingleTrials,
}

/// The forecast's answer. Where it is no, it says which no.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// Early activity forecasts late activity.
    Forecast,
    /// The population does not respond to the stimuli.
    NoResponse,
    /// It responds, but its late response does not differ reliably between them.
    NoTuning,
    /// There is something to forecast, and early activity does not forecast it.
    NotPredicted,
    /// The recording can neither show a forecast nor rule one out.
    TooLittleData,
}

/// The forecast at one timescale. Each R² is held out, and 0 is as good as guessing the mean.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScaleResult {
    /// The width of each window.
    pub width_ms: f64,
    /// The window that predicts, from stimulus onset.
    pub early_ms: [f64; 2],
    /// The window that is predicted.
    pub late_ms: [f64; 2],
    /// Of the model.
    pub r2: f64,
    /// Its 95% interval, over units and conditions.
    pub ci_r2: Option<[f64; 2]>,
    /// The R² that the true late tuning would score against these noisy trials. Single trials have none.
    pub ceiling: Option<f64>,
    /// Its 95% interval.
    pub ci_ceiling: Option<[f64; 2]>,
    /// Of slopes that all units share: a response that simply lasts.
    pub persistence_r2: f64,
    /// Of a model that sees the early activity of all units. Single trials have none.
    pub population_r2: Option<f64>,
    /// Units with enough spikes in both windows.
    pub n_units: usize,
    /// Stimuli with enough trials that last to the end of the late window.
    pub n_conditions: usize,
    /// Those trials.
    pub n_trials: usize,
    /// Whether the windows take in the response to the stimulus's end.
    pub spans_offset: bool,
}

/// Whether the model does better than a response that simply lasts, at any scale.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BeyondPersistence {
    /// The width at which that is surest if any shows it, and else the best one. The values below are at this width.
    pub width_ms: f64,
    /// The R² of the shared slopes.
    pub persistence_r2: f64,
    /// The R² of persistence that trusts noisy units less. Single trials have none.
    pub weighted_persistence_r2: Option<f64>,
    /// The model's R² less that of the better form of persistence.
    pub gain_r2: f64,
    /// Its 95% interval.
    pub ci_gain_r2: Option<[f64; 2]>,
    /// One-sided, times the number of scales. The model must beat both forms.
    pub p: f64,
    /// What that shows. It is never above chance unless the forecast is.
    pub verdict: Verdict,
}

/// What the early activity of all units adds to each unit's own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PopulationForecast {
    /// Above chance if `p` is at most alpha.
    pub verdict: Verdict,
    /// All units are both the source and the target.
    #[serde(flatten)]
    pub forecast: SourceForecast,
}

/// A unit or a stimulus on which a result rests.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outlier {
    /// The unit of this name.
    Unit(String),
    /// The stimulus of this name.
    Stimulus(String),
}

/// The forecast at its best timescale, and one test for the whole sweep.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ForecastSummary {
    /// Above chance if `p` is at most alpha and the best R² is above zero.
    pub verdict: Verdict,
    /// The same in more detail.
    pub answer: Answer,
    /// One-sided, corrected for the sweep.
    pub p: f64,
    /// The chance level of the best R²: its mean over the shuffles.
    pub null_mean_r2: f64,
    /// What was forecast.
    pub target: Target,
    /// Where the early windows start: at the response's onset, or at 0 if there is no clear response.
    pub onset_ms: f64,
    /// The scale with the highest R². Being the best of several, that R² is a little optimistic.
    #[serde(flatten)]
    pub best: ScaleResult,
    /// The scales that the recording allowed.
    pub n_scales: usize,
    /// The shuffles of the test. Few stimuli allow fewer than were asked for, and each is then taken once.
    pub n_shuffles: usize,
    /// If the stimuli were too unequal to be relabelled, the trials to which the test thinned the commoner ones.
    #[serde(default)]
    pub thinned_to: Option<usize>,
    /// The model against persistence.
    pub beyond_persistence: BeyondPersistence,
    /// The one unit or stimulus without which less than a quarter is left of the forecast, or else of the tuning.
    pub rests_on: Option<Outlier>,
    /// How evenly units and stimuli carry it. `None` in results of earlier versions.
    #[serde(default)]
    pub carriers: Option<Carriers>,
    /// The test of the population model. Single trials have none.
    #[serde(default)]
    pub population: Option<PopulationForecast>,
    /// The forecast of a tuned minority. It is tried where there is one, unless all units together show a forecast.
    #[serde(default)]
    pub tuned_units: Option<MinorityForecast>,
}

impl ForecastSummary {
    /// The forecast of the tuned minority, if that is above chance.
    pub(crate) fn minority(&self) -> Option<&MinorityForecast> {
        self.tuned_units
            .as_ref()
            .filter(|minority| minority.verdict != Verdict::NotAboveChance)
    }
}

/// What a source adds to the target's own early activity. Each R² is held out, and of the target's late activity.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Added {
    /// What the pattern of the source's activity adds. Below zero, it only adds noise.
    pub r2: f64,
    /// Its 95% interval, over the folds. It speaks of these units, and not of others that might have been recorded.
    pub ci_r2: Option<[f64; 2]>,
    /// One-sided.
    pub p: f64,
    /// The R² of each unit's own early activity alone.
    pub own_r2: f64,
    /// What the source's overall gain adds to that. Shared excitability is enough for it, so it is not part of `r2`.
    pub gain_r2: f64,
    /// The sum of the three.
    pub total_r2: f64,
}

/// What a source adds, at the scale where that is surest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SourceForecast {
    /// Its p is corrected for the scales that were tried.
    #[serde(flatten)]
    pub added: Added,
    /// What was forecast.
    pub target: Target,
    /// The window that predicts, from stimulus onset.
    pub early_ms: [f64; 2],
    /// The window that is predicted.
    pub late_ms: [f64; 2],
    /// The trials, or the stimuli. Of those, only the most that are within a factor of 2 in their trials count.
    pub n_samples: usize,
    /// The units of the source that have enough spikes in both.
    pub n_source_units: usize,
    /// The same of the target.
    pub n_target_units: usize,
    /// The control: the same with time reversed, from the late window to the early one. Shared tuning and shared
    /// fluctuations add as much backwards as forwards.
    pub reversed: Added,
}

/// The forecast for only those units whose early responses are tuned.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MinorityForecast {
    /// Above chance if `p` is at most alpha and the best R² is above zero.
    pub verdict: Verdict,
    /// One-sided, corrected for the sweep, and times 5 since all units were tried first.
    pub p: f64,
    /// The scale with the highest R².
    #[serde(flatten)]
    pub best: ScaleResult,
}

/// How evenly units and stimuli carry the R² of the best scale.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Carriers {
    /// The R² of the median unit. The whole R² weighs units by how strongly they are tuned.
    pub median_unit_r2: f64,
    /// The fewest units whose shares make half of the R². `None` unless that is above zero.
    pub n_units_for_half: Option<usize>,
    /// The same of the stimuli. Single trials have none.
    pub n_stimuli_for_half: Option<usize>,
}

/// One unit at the best scale.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct UnitForecast {
    /// Of the model.
    pub r2: f64,
    /// Of the shared slopes.
    pub persistence_r2: f64,
    /// The R² that its true tuning would score.
    pub ceiling: Option<f64>,
    /// What it adds to the R² of all units.
    pub share_r2: f64,
}
