//! Every parameter of the analysis. Each is also a flag, and a key of `[analysis]` in a config file.

mod check;
pub(crate) mod text;

use serde::{Deserialize, Serialize};

use crate::{Time, Window};

/// How to analyse a recording. The defaults follow Luczak, McNaughton & Kubo (2022) wherever the paper gives a value.
///
/// ```
/// use spikecast::{Window, analysis::Settings};
///
/// let mut settings = Settings::default();
/// settings.late = Window::from_millis(30, 60);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The part of a response that predicts.
    #[serde(with = "text")]
    pub early: Window,
    /// The part that is predicted, in responses and in packets.
    #[serde(with = "text")]
    pub late: Window,
    /// The part that predicts in the packet model, wherever that model is applied.
    #[serde(with = "text")]
    pub packet_early: Window,
    /// The width of the bins into which early windows are cut.
    #[serde(with = "text")]
    pub bin: Time,
    /// Delays every window after a stimulus, and none in a packet.
    #[serde(with = "text")]
    pub latency: Latency,
    /// Whether offsets make conditions of their own.
    pub align: Align,
    /// The median duration, and the median gap, from which [`Align::Auto`] uses offsets.
    #[serde(with = "text")]
    pub align_gap: Time,

    /// The time before each onset that gives the baseline.
    #[serde(with = "text")]
    pub baseline: Time,
    /// How many standard deviations above its baseline a responsive unit is.
    pub threshold_sd: f64,
    /// The spikes that a unit needs in responses to be responsive, and in packets to have a model.
    pub min_spikes: usize,

    /// The time after each offset that is not yet spontaneous.
    #[serde(with = "text")]
    pub recovery: Time,
    /// The most spikes before a packet.
    #[serde(with = "text")]
    pub silence: SpikeLimit,
    /// The fewest spikes in a packet. Its span is also the one over which packets are compared.
    #[serde(with = "text")]
    pub activity: SpikeLimit,
    /// Whether the two spike counts are taken as given, or scaled to the population's rate.
    pub packet_rule: PacketRule,
    /// Under the scaled rule, the most spikes before a packet as a share of the mean count.
    pub silence_scale: f64,
    /// Under the scaled rule, the fewest spikes in a packet as a share of the mean count.
    pub activity_scale: f64,
    /// The shortest time from one packet's onset to the next.
    #[serde(with = "text")]
    pub packet_spacing: Time,
    /// The packets that grouping needs.
    pub min_packets: usize,
    /// The principal components on which packets are grouped.
    pub components: usize,
    /// The number of packet groups.
    pub groups: usize,
    /// The restarts of k-means.
    pub restarts: usize,
    /// A group for each packet in time order, to use in place of k-means.
    #[serde(skip)]
    pub given_groups: Option<Vec<usize>>,

    /// The level at which a verdict calls a result above chance, and the false discovery rate among units.
    pub alpha: f64,
    /// The shuffles, or sign flips, of each test over conditions or units.
    pub shuffles: usize,
    /// The surrogates against which packets are counted; 0 leaves that test out.
    pub surrogates: usize,
    /// About how many spikes of spontaneous time that test uses, to bound its cost.
    pub surrogate_spikes: usize,
    /// The random halvings by which the groups' stability is measured; 0 leaves it out.
    pub stability_splits: usize,
    /// When to predict single trials or packets.
    pub single_trial: SingleTrialUse,
    /// The contiguous blocks over which single-trial prediction is cross-validated.
    pub folds: usize,
    /// How many successive trials of a condition are shuffled among themselves in its null.
    pub neighbours: usize,
    /// The shuffles of that null.
    pub trial_shuffles: usize,
    /// Whether to repeat the analysis over a grid of windows.
    pub robustness: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            early: Window::from_millis(15, 25),
            late: Window::from_millis(30, 40),
            packet_early: Window::from_millis(5, 25),
            bin: Time::from_millis(5),
            latency: Latency::Fixed(Time::ZERO),
            align: Align::Auto,
            align_gap: Time::from_millis(100),
            baseline: Time::from_millis(200),
            threshold_sd: 3.0,
            min_spikes: 20,
            recovery: Time::from_millis(200),
            silence: SpikeLimit {
                span: Time::from_millis(30),
                spikes: 1,
            },
            activity: SpikeLimit {
                span: Time::from_millis(60),
                spikes: 15,
            },
            packet_rule: PacketRule::Fixed,
            silence_scale: 0.2,
            activity_scale: 1.1,
            packet_spacing: Time::from_millis(60),
            min_packets: 100,
            components: 3,
            groups: 10,
            restarts: 10,
            given_groups: None,
            alpha: 0.05,
            shuffles: 9_999,
            surrogates: 99,
            surrogate_spikes: 100_000,
            stability_splits: 3,
            single_trial: SingleTrialUse::Auto,
            folds: 10,
            neighbours: 4,
            trial_shuffles: 999,
            robustness: true,
        }
    }
}

impl Settings {
    /// How many bins `window` has.
    pub(crate) fn bins_in(&self, window: Window) -> usize {
        (window.duration().nanos() / self.bin.nanos()) as usize
    }
}

/// A number of spikes of the whole population, in a span of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpikeLimit {
    /// How long spikes are counted.
    pub span: Time,
    /// The limit on that count.
    pub spikes: usize,
}

/// How far the windows after a stimulus are delayed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Latency {
    /// By this much.
    Fixed(Time),
    /// Until the early window meets the population's response, pooled over conditions.
    Auto,
}

/// Which moments of a stimulus make conditions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Align {
    /// Both, if the stimuli and the gaps between them are long enough.
    Auto,
    /// Onsets only.
    Onset,
    /// Onsets, and offsets where they are known.
    Both,
}

/// Where the spike counts of the packet rule come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PacketRule {
    /// From the settings.
    Fixed,
    /// From the population's mean spontaneous rate.
    Scaled,
}

/// When single trials, or single packets, are predicted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SingleTrialUse {
    /// When prediction across conditions does not apply.
    Auto,
    /// Beside prediction across conditions too.
    Always,
}
