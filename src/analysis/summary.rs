//! The numbers that an analysis gives. They are the keys of `summary.json`, where `None` is `null`.

use serde::{Deserialize, Serialize};

use super::auto::Choices;
use super::between::Between;
use super::change::ResponseChangeSummary;
use super::checks::Fault;
use super::contrast::ContrastSummary;
use super::forecast::ForecastSummary;
use super::groups::{GroupSummary, Groups};
use super::packets::{PacketChance, Packets};
use super::plasticity::Plasticity;
use super::prediction::Prediction;
use super::quality::RecordingSummary;
use super::responses::ResponseSummary;
use super::single_trial::SingleTrial;
use super::timing::TimingSummary;
use super::tuning::TuningSummary;
use super::{Correlation, Outcome, Skip};
use crate::Time;
use crate::stats::quantile;

/// Everything that was found in one recording, without the values of single units.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// Everything that calls for caution, from reading and from the analysis.
    pub warnings: Vec<String>,
    /// The faults that the checks found in the data. Their messages are among the warnings.
    #[serde(default)]
    pub checks: Vec<Fault>,
    /// What was read.
    pub recording: RecordingSummary,
    /// What was chosen for the recording, if the settings were fitted to it.
    #[serde(default)]
    pub auto: Option<Choices>,
    /// When the population responds.
    #[serde(default = "not_in_old_results")]
    pub timing: Outcome<TimingSummary>,
    /// Late from early responses, at the recording's own timescale.
    #[serde(default = "not_in_old_results")]
    pub forecast: Outcome<ForecastSummary>,
    /// How many units tell the stimuli apart.
    #[serde(default = "before_tuning")]
    pub tuning: Outcome<TuningSummary>,
    /// What one set of units adds to the forecast of another. `None` unless they were named.
    #[serde(default)]
    pub between: Option<Outcome<Between>>,
    /// One kind of trial, or one state, against another. `None` unless that was asked for.
    #[serde(default)]
    pub contrast: Option<Outcome<ContrastSummary>>,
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
    /// Whether, how much and how fast the responses changed.
    #[serde(default = "before_change")]
    pub change: Outcome<ResponseChangeSummary>,
    /// Surprise against change.
    pub plasticity: Plasticity,
}

impl Summary {
    pub(crate) fn windows_miss(&self) -> bool {
        (self.responses.ok()).is_some_and(|responses| responses.windows_miss_response)
    }

    pub(crate) fn is_blocked(&self) -> bool {
        (self.responses.ok()).is_some_and(|responses| responses.blocked)
    }

    pub(crate) fn packets_are_chance(&self) -> bool {
        let test = self.packets.ok().and_then(|packets| packets.chance.ok());
        test.is_some_and(|test| !test.above_chance)
    }
}

fn not_in_old_results<T>() -> Outcome<T> {
    written_before("there was a forecast")
}

fn before_change<T>() -> Outcome<T> {
    written_before("change was measured")
}

fn before_tuning<T>() -> Outcome<T> {
    written_before("tuning was tested")
}

fn written_before<T>(when: &str) -> Outcome<T> {
    Outcome::Skipped(Skip::new(
        format!("the result was written before {when}"),
        "run analyze on the recording again",
    ))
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

impl PacketSummary {
    /// `late_end` is where the late window of the packet model ends.
    pub(super) fn new(
        packets: &Packets,
        groups: &Outcome<Groups>,
        order: Outcome<Correlation>,
        late_end: Time,
    ) -> Self {
        let durations: Vec<f64> = packets
            .list
            .iter()
            .filter_map(|packet| Some(packet.duration?.millis()))
            .collect();
        let quartiles =
            [0.25, 0.5, 0.75].map(|share| quantile(&durations, share).unwrap_or_default());
        let is_used = packets.are_spontaneous_until(late_end);
        Self {
            count: packets.list.len(),
            explained_variance: groups
                .ok()
                .map(|groups| groups.explained_variance().to_vec())
                .unwrap_or_default(),
            spontaneous_s: packets.spontaneous.time.duration().seconds(),
            pooled_rate_hz: packets.spontaneous.pooled_hz(),
            silence_spikes: packets.rule.silence.spikes,
            activity_spikes: packets.rule.activity.spikes,
            n_durations: durations.len(),
            duration_quartiles_ms: (!durations.is_empty()).then_some(quartiles),
            n_cut_short: is_used.iter().filter(|&&is_used| !is_used).count(),
            chance: packets.chance(),
            groups: groups.map(|groups| groups.summary().clone()),
            order,
        }
    }
}
