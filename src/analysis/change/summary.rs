//! The keys of `change` in `summary.json`.

use serde::{Deserialize, Serialize};

use super::by_stimulus::ByStimulus;
use super::estimate::Trend;
use super::whole_response::WindowSource;
use crate::analysis::Outcome;

/// Whether the responses changed, by how much, how fast, for which stimuli and in how many units.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResponseChangeSummary {
    /// The change of the whole response. In JSON its keys stand here.
    #[serde(flatten)]
    pub whole: WindowChange,
    /// Where its window comes from.
    pub window_source: WindowSource,
    /// The same for the early window.
    pub early: Outcome<WindowChange>,
    /// The same for the late window.
    pub late: Outcome<WindowChange>,
    /// The change in how strongly the trials show their stimulus's usual pattern over the units, where the mean trial
    /// has 1. Excited and suppressed units do not cancel in it. `None` if there is no such pattern.
    pub strength: Option<Trend>,
    /// Whether the units share a change of strength: Student's test on how far each moved away from zero. `None` if no
    /// such change was shown.
    pub p_strength_over_units: Option<f64>,
    /// The smallest p of `overall`, `by_stimulus` and `strength`, times the number of them (Bonferroni).
    pub p_any: f64,
    /// The significance level, and the false discovery rate at which stimuli and units are named.
    pub alpha: f64,
    /// The stimuli whose mean evoked response changed, or that changed against the others. The surest come first.
    pub stimuli: Vec<StimulusChange>,
    /// The units that changed. The table `change_units` names them.
    pub units: UnitCounts,
    /// The stimuli that are repeated.
    pub n_stimuli: usize,
    /// Whether so few are that all count as one stimulus.
    pub stimuli_are_pooled: bool,
    /// The phases, from the first to the last. Empty without.
    pub phases: Vec<String>,
    /// Whether responses are in a continuous signal's own units. If not, they are in spikes per second.
    pub is_continuous: bool,
    /// The shuffles of each test.
    pub n_shuffles: usize,
}

/// The change in one window.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowChange {
    /// The window, timed from the stimulus.
    pub window_ms: [f64; 2],
    /// The time whose rate is subtracted. `None` if there is none, and then the whole rate counts as evoked.
    pub baseline_ms: Option<[f64; 2]>,
    /// The trials that count.
    pub n_trials: usize,
    /// The change of the mean unit's evoked response. It never shows learning: a change of state gives one too.
    pub overall: Trend,
    /// Whether the units share that change: Student's test on their own changes. `None` with one unit.
    pub p_over_units: Option<f64>,
    /// The change from the start of each block to its end. `None` unless a stimulus has several blocks.
    pub within_blocks: Option<Trend>,
    /// The change from block to block, where it goes against that within them. `overall` is then the latter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_session: Option<Trend>,
    /// The change of some stimuli against others.
    pub by_stimulus: Outcome<ByStimulus>,
}

/// The change of the response to one stimulus.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StimulusChange {
    /// Its name.
    pub stimulus: String,
    /// Its trials that count.
    pub n_trials: usize,
    /// The change of the mean unit's evoked response to it. `None` if it has too few trials.
    pub trend: Option<Trend>,
    /// The lowest false discovery rate at which that is a change.
    pub q: Option<f64>,
    /// The same for its change against the other stimuli. `None` unless `by_stimulus` showed one.
    pub q_by_stimulus: Option<f64>,
}

/// How many units changed, at the false discovery rate.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnitCounts {
    /// The units whose response varies from trial to trial.
    pub n_tested: usize,
    /// Those whose evoked response rose.
    pub n_rose: usize,
    /// Those whose evoked response fell.
    pub n_fell: usize,
    /// Those whose tuning changed. `None` unless `by_stimulus` showed a change.
    pub n_by_stimulus: Option<usize>,
}
