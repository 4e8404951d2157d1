//! The numbers that an analysis gives. They are the keys of `summary.json`, where `None` is `null`.

use serde::{Deserialize, Serialize};

use super::Outcome;
use super::quality::RecordingSummary;

/// Everything that was found in one recording, without the values of single units.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// Everything that calls for caution, from reading and from the analysis.
    pub warnings: Vec<String>,
    /// What was read.
    pub recording: RecordingSummary,
    /// Trials, responsive units and latency.
    pub responses: Outcome<ResponseSummary>,
    /// Late from early responses, across conditions.
    pub prediction: Outcome<Prediction>,
    /// Late from early activity, within single trials or packets.
    pub single_trial: Outcome<SingleTrial>,
    /// Spontaneous packets.
    pub packets: Outcome<PacketSummary>,
    /// Late from early responses, by the model learnt from packets.
    pub transfer: Outcome<Prediction>,
    /// Surprise against change.
    pub plasticity: Plasticity,
}

/// What a controlled test allows one to say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The effect is there.
    AboveChance,
    /// The test fired, but stimuli came in blocks, so slow drift could be the cause.
    Confounded,
    /// No effect was shown, which is not proof that there is none.
    NotAboveChance,
    /// The test could not run, or rests on packets that are themselves no more frequent than chance.
    Untested,
}

impl Verdict {
    pub(crate) fn of(p: f64, alpha: f64, confounded: bool) -> Self {
        match (p <= alpha, confounded) {
            (true, false) => Self::AboveChance,
            (true, true) => Self::Confounded,
            (false, _) => Self::NotAboveChance,
        }
    }
}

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

/// The correlation of predicted with actual late rates, averaged over units and tested by shuffling.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeanCorrelation {
    /// Units whose correlation is defined.
    pub n_units: usize,
    /// The mean over those units.
    pub mean_r: f64,
    /// Its standard error over units.
    pub sem_r: Option<f64>,
    /// Its 95% t interval over units.
    pub ci_r: Option<[f64; 2]>,
    /// The chance level, which cross-validation puts below zero.
    pub null_mean_r: Option<f64>,
    /// One-sided, against the shuffles.
    pub p: f64,
}

/// Prediction across conditions, or transfer from packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The conditions over which each unit's correlation is taken.
    pub n_conditions: usize,
    /// The trials in them.
    pub n_trials: usize,
    /// The published statistic, with early and late rates from the same trials.
    #[serde(flatten)]
    pub same_trials: MeanCorrelation,
    /// The published test: two-sided, of that mean against zero.
    pub t_test_p: Option<f64>,
    /// The controlled test, with early and late rates from different trials.
    pub disjoint: Outcome<Disjoint>,
    /// What the controlled test shows.
    pub verdict: Verdict,
}

/// Early rates from one set of trials against late rates from the other.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Disjoint {
    /// The conditions that have a trial in each set.
    pub n_conditions: usize,
    /// The correlation. Its p is the larger of `p_sets` and `p_windows`.
    #[serde(flatten)]
    pub correlation: MeanCorrelation,
    /// The p when one set's conditions are relabelled.
    pub p_sets: f64,
    /// The p when the late rates of both sets are relabelled alike.
    pub p_windows: f64,
    /// Units that are above chance on their own, with false discoveries controlled.
    pub n_units_significant: usize,
    /// Whether the median unit is predicted better than by its training mean. Above chance need not be useful.
    pub useful: bool,
    /// The model against the mean late rate of its training data.
    pub versus_mean: Versus,
    /// The model against a fixed multiple of the early rate.
    pub versus_scaled_early: Versus,
    /// How much of the tuning is signal.
    pub reliability: Reliability,
}

/// The model's error beside that of a plain baseline.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Versus {
    /// The model's root-mean-square error over the baseline's, in the median unit. Below 1, the model is better.
    pub median_error_ratio: Option<f64>,
    /// Units for which the model is better.
    pub n_units_better: usize,
}

/// Split-half reliability of the rates across conditions, stepped up to all trials: 0 is noise, 1 is exact.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reliability {
    /// Of the early rate.
    pub early: Option<f64>,
    /// Of the late rate.
    pub late: Option<f64>,
}

/// What single-trial prediction was run on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// Responses to stimuli.
    Trials,
    /// Spontaneous packets.
    Packets,
}

/// Prediction within single trials or packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SingleTrial {
    /// Which of the two.
    pub source: Source,
    /// How many were used.
    pub n_samples: usize,
    /// How many there were. Very many are thinned evenly.
    pub n_available: usize,
    /// The correlation, tested by shuffling among neighbours in time.
    #[serde(flatten)]
    pub correlation: MeanCorrelation,
    /// Units that are above chance on their own, with false discoveries controlled.
    pub n_units_significant: usize,
    /// What the test shows.
    pub verdict: Verdict,
}

/// One unit's correlation and its shuffle test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct UnitTest {
    /// Predicted against actual late rates.
    pub r: f64,
    /// One-sided, uncorrected.
    pub p: f64,
    /// The lowest false discovery rate at which the unit is above chance.
    pub q: f64,
}

/// Spontaneous packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PacketSummary {
    /// How often the rule was met. See `chance` before calling these packets.
    pub count: usize,
    /// Each principal component's share of the total variance. Empty if packets were not grouped.
    pub explained_variance: Vec<f64>,
    /// The time that was searched.
    pub spontaneous_s: f64,
    /// The spikes per second of all units together in that time.
    pub pooled_rate_hz: f64,
    /// The most spikes allowed in the silence.
    pub silence_spikes: usize,
    /// The fewest spikes required in the burst.
    pub activity_spikes: usize,
    /// Packets whose end was seen.
    pub n_durations: usize,
    /// The lower quartile, median and upper quartile of their durations.
    pub duration_quartiles_ms: Option<[f64; 3]>,
    /// Packets that the models leave out, because spontaneous time ends before their late window does.
    pub n_cut_short: usize,
    /// The count against that of independent units.
    pub chance: Outcome<PacketChance>,
    /// The groups.
    pub groups: Outcome<GroupSummary>,
    /// The rank correlation over units of mean spike time in packets and after stimuli.
    pub order: Outcome<Correlation>,
}

/// Packets against surrogates that keep each unit's rate and break synchrony.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PacketChance {
    /// The spontaneous time that was tested, spread evenly over the recording.
    pub tested_s: f64,
    /// The packets in that time.
    pub count: usize,
    /// The mean count of the surrogates in that time.
    pub null_mean_count: f64,
    /// One-sided.
    pub p: f64,
    /// If not, the recording has no packets, only chance crossings of the thresholds.
    pub above_chance: bool,
}

/// Groups of similar packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GroupSummary {
    /// The packets in each group.
    pub sizes: Vec<usize>,
    /// The summed squared distance of packets from their group's mean, in component space.
    pub inertia: f64,
    /// The adjusted Rand index between groups found in separate halves of the packets.
    pub stability: Option<f64>,
}

/// A correlation over units.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Correlation {
    /// The units that it is taken over.
    pub n_units: usize,
    /// The correlation.
    pub r: f64,
    /// Two-sided, taking units as independent.
    pub p: f64,
}

/// Surprise in the first half of the session against the change by the second.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plasticity {
    /// What the controlled tests show together.
    #[serde(flatten)]
    pub overall: Outcome<PlasticityVerdict>,
    /// The published statistic, which noise and a common gain both move.
    pub published: Outcome<Correlation>,
    /// Controlled, over units.
    pub across_units: Outcome<Controlled>,
    /// Controlled, over each unit's conditions.
    pub within_units: Outcome<Controlled>,
}

/// The controlled plasticity tests taken together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlasticityVerdict {
    /// How many of them count. The one across units does not if packets are no more frequent than chance.
    pub n_tests: usize,
    /// The smallest of their p, times their number.
    pub p: f64,
    /// What that shows.
    pub verdict: Verdict,
}

/// Surprise against change from different trials, with common gain taken out. Its chance level is zero.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Controlled {
    /// Units with late spikes in both sets of trials.
    pub n_units: usize,
    /// Conditions with at least eight trials.
    pub n_conditions: usize,
    /// The correlation.
    pub r: f64,
    /// Its standard error, from the scatter of units and the noise that they share.
    pub sem_r: f64,
    /// Its 95% interval.
    pub ci_r: Option<[f64; 2]>,
    /// One-sided, for a positive correlation.
    pub p: f64,
}
