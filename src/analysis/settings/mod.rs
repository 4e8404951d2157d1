//! Every parameter of the analysis. Each is also a flag, and a key of `[analysis]` in a config file.

pub(crate) mod text;

use serde::{Deserialize, Serialize};

use super::limits::{SHORTEST_MS, check_time, refusal};
use super::packets::{PacketRule, SpikeLimit};
use super::responses::{Align, Latency, Responsiveness};
use super::windows::check_order;
use super::{
    TestSettings, Windows, between, change, contrast, forecast, groups, learning, packets,
    predictor, responses, robustness, single_trial, tuning,
};
use crate::{Result, Time, Window};

/// How to analyse a recording. The defaults follow Luczak, McNaughton & Kubo (2022) wherever the paper gives a value.
///
/// It holds the settings of all stages side by side, and its methods give those of each.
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
    /// Whether to fit the settings below to the recording, as far as they are at their defaults: see
    /// [`auto`](super::auto).
    pub auto: bool,
    /// The config keys of settings that `auto` leaves alone although they are at their defaults.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub keep: Vec<String>,
    /// The config keys of settings that `auto` chose in an earlier run. It changes no number: it lets a rerun say so.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fitted: Vec<String>,
    /// Where the forecast's windows start. [`Latency::Auto`] is the onset of the response.
    #[serde(with = "text")]
    pub forecast_onset: Latency,

    /// The whole response, in which change is measured. `None` is from the start of `early` to the end of `late` if
    /// either was given, and otherwise from the onset of the population's response to its end.
    #[serde(with = "text")]
    pub response: Option<Window>,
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

    /// The phases over which change and k are measured: `COLUMN=A:B`, or `COLUMN` for all the values of that column of
    /// the trials, in the order in which they came.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phases: Option<String>,
    /// Two kinds of trial, or two states, to set against each other: `COLUMN=A:B`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contrast: Option<String>,
    /// The units whose early responses are to forecast those of `target`, as a condition such as `area=V1`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// The units whose late responses are forecast from `source`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,

    /// The time before each onset that gives the baseline.
    #[serde(with = "text")]
    pub baseline: Time,
    /// What makes a unit responsive.
    pub responsiveness: Responsiveness,
    /// How many standard deviations from its baseline a responsive unit is.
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
    /// Whether to plant effects in the recording, to measure the smallest that it would show.
    pub sensitivity: bool,
    /// Whether to run the forecast.
    pub forecast: bool,
    /// Whether to test each unit's tuning.
    pub tuning: bool,
    /// Whether to measure change.
    pub change: bool,
    /// Whether to test the packet model on responses.
    pub transfer: bool,
    /// Whether to test plasticity and measure learning. `compare` and `plan` need that.
    pub plasticity: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let responses = responses::Settings::default();
        let packets = packets::Settings::default();
        let groups = groups::Settings::default();
        let single_trials = single_trial::Settings::default();
        let tests = TestSettings::default();
        Self {
            auto: false,
            keep: Vec::new(),
            fitted: Vec::new(),
            forecast_onset: forecast::Settings::default().onset,
            response: None,
            early: responses.windows.early,
            late: responses.windows.late,
            packet_early: Windows::for_packets().early,
            bin: responses.windows.bin,
            latency: responses.latency,
            align: responses.align,
            align_gap: responses.align_gap,
            phases: None,
            contrast: None,
            source: None,
            target: None,
            baseline: responses.baseline,
            responsiveness: responses.responsiveness,
            threshold_sd: responses.threshold_sd,
            min_spikes: responses.min_spikes,
            recovery: packets.recovery,
            silence: packets.silence,
            activity: packets.activity,
            packet_rule: packets.rule,
            silence_scale: packets.silence_scale,
            activity_scale: packets.activity_scale,
            packet_spacing: packets.spacing,
            min_packets: groups.min_packets,
            components: groups.components,
            groups: groups.groups,
            restarts: groups.restarts,
            given_groups: None,
            alpha: tests.alpha,
            shuffles: tests.shuffles,
            surrogates: packets.surrogates,
            surrogate_spikes: packets.surrogate_spikes,
            stability_splits: groups.stability_splits,
            single_trial: SingleTrialUse::Auto,
            folds: single_trials.folds,
            neighbours: single_trials.neighbours,
            trial_shuffles: single_trials.shuffles,
            robustness: true,
            sensitivity: true,
            forecast: true,
            tuning: true,
            change: true,
            transfer: true,
            plasticity: true,
        }
    }
}

impl Settings {
    /// The settings of the stages in [`learning`].
    pub fn learning(&self) -> learning::Settings {
        learning::Settings {
            alpha: self.alpha,
            ..Default::default()
        }
    }

    /// The settings of [`forecast::sweep`].
    ///
    /// Each of its shuffles refits every scale, so it draws no more than it takes to resolve a fiftieth of `alpha`.
    pub fn forecast(&self) -> forecast::Settings {
        let enough = ((50.0 / self.alpha).round() as usize).saturating_sub(1);
        forecast::Settings {
            onset: self.forecast_onset,
            min_spikes: self.min_spikes,
            shuffles: self.shuffles.min(enough),
            alpha: self.alpha,
        }
    }

    /// The settings of [`tuning::test`], for responses with this latency.
    pub fn tuning(&self, latency: Time) -> tuning::Settings {
        tuning::Settings {
            response: self.change(latency).response,
            min_spikes: self.min_spikes,
            shuffles: self.forecast().shuffles,
            alpha: self.alpha,
        }
    }

    /// The settings of [`contrast::measure`], if a contrast is asked for.
    pub fn contrast(&self) -> Option<contrast::Settings> {
        Some(contrast::Settings {
            contrast: self.contrast.clone()?,
            predictor: self.predictor(),
            alpha: self.alpha,
        })
    }

    /// The settings of [`between::test`], if a source and a target are named.
    pub fn between(&self) -> Option<between::Settings> {
        Some(between::Settings {
            source: self.source.clone()?,
            target: self.target.clone()?,
            forecast: self.forecast(),
        })
    }

    /// The settings of [`change::measure`], for responses with this latency.
    ///
    /// It draws no more shuffles than the forecast does, and no fewer than its finding, and the kinds of change, need to reach
    /// `alpha`.
    pub fn change(&self, latency: Time) -> change::Settings {
        let default = Self::default();
        let is_given = |key: &str, window: Window, default: Window| {
            window != default && !self.fitted.iter().any(|fitted| fitted == key)
        };
        let has_windows = is_given("early", self.early, default.early)
            || is_given("late", self.late, default.late);
        let both = Window::new(self.early.start, self.late.end).shifted(latency);
        let n_tests = change::N_TESTS.max(learning::N_KINDS);
        let fewest = (n_tests as f64 / self.alpha).ceil() as usize;
        change::Settings {
            response: self.response.or(has_windows.then_some(both)),
            phases: self.phases.clone(),
            alpha: self.alpha,
            shuffles: self.forecast().shuffles.max(fewest),
        }
    }

    /// The settings of [`responses::measure`].
    pub fn responses(&self) -> responses::Settings {
        let grid_end = if self.robustness {
            robustness::reach(self.late)
        } else {
            self.late.end
        };
        responses::Settings {
            windows: Windows::new(self.early, self.late, self.bin),
            latency: self.latency,
            align: self.align,
            align_gap: self.align_gap,
            phases: self.phases.clone(),
            baseline: self.baseline,
            responsiveness: self.responsiveness,
            threshold_sd: self.threshold_sd,
            min_spikes: self.min_spikes,
            // The firing order is compared over the span of a packet.
            reach: grid_end.max(self.activity.span),
        }
    }

    /// The settings of [`packets::detect`], for responses with this latency.
    pub fn packets(&self, latency: Time) -> packets::Settings {
        packets::Settings {
            recovery: self.recovery,
            latency,
            silence: self.silence,
            activity: self.activity,
            rule: self.packet_rule,
            silence_scale: self.silence_scale,
            activity_scale: self.activity_scale,
            spacing: self.packet_spacing,
            surrogates: self.surrogates,
            surrogate_spikes: self.surrogate_spikes,
            alpha: self.alpha,
        }
    }

    /// The settings of [`groups::cluster`].
    pub fn groups(&self) -> groups::Settings {
        groups::Settings {
            min_packets: self.min_packets,
            components: self.components,
            groups: self.groups,
            restarts: self.restarts,
            stability_splits: self.stability_splits,
        }
    }

    /// The settings of [`Predictor::fit_to_packets`](predictor::Predictor::fit_to_packets).
    pub fn predictor(&self) -> predictor::Settings {
        predictor::Settings {
            windows: Windows::new(self.packet_early, self.late, self.bin),
            min_spikes: self.min_spikes,
        }
    }

    /// The settings of [`single_trial::in_trials`].
    pub fn single_trials(&self) -> single_trial::Settings {
        single_trial::Settings {
            folds: self.folds,
            neighbours: self.neighbours,
            shuffles: self.trial_shuffles,
            alpha: self.alpha,
        }
    }

    /// The settings of the tests of prediction, transfer and plasticity.
    pub fn tests(&self) -> TestSettings {
        TestSettings {
            alpha: self.alpha,
            shuffles: self.shuffles,
        }
    }

    /// Refuses settings that cannot work, before any data is read.
    ///
    /// Binned activity brings bins of its own, so an early window that was given need not suit the default `bin`.
    pub(crate) fn check_given(&self) -> Result<()> {
        let default = Self::default();
        let is_ordered = !self.early.is_empty() && self.packet_early.end <= self.late.start;
        if self.bin != default.bin || self.early == default.early || !is_ordered {
            return self.check();
        }
        let in_one_bin = Self {
            bin: self.early.duration(),
            packet_early: self.early,
            responsiveness: Responsiveness::Modulation,
            ..self.clone()
        };
        in_one_bin.check()
    }

    /// Refuses settings that cannot work.
    pub(crate) fn check(&self) -> Result<()> {
        if self.auto {
            // Whether the windows fit together is known only once the rest of them are chosen.
            check_time("bin", self.bin, SHORTEST_MS)?;
            check_order("early", self.early)?;
            check_order("late", self.late)?;
            check_order("packet-early", self.packet_early)?;
            let responsiveness = Responsiveness::Modulation;
            let Self {
                early,
                late,
                packet_early,
                bin,
                ..
            } = Self::default();
            return Self {
                auto: false,
                early,
                late,
                packet_early,
                bin,
                responsiveness,
                ..self.clone()
            }
            .check();
        }
        // The windows come first, since the grid around them is only defined once they are in range.
        Windows::new(self.early, self.late, self.bin).check("early")?;
        self.responses().check()?;
        self.predictor().check()?;
        self.tests().check()?;
        self.forecast().check()?;
        self.change(Time::ZERO).check()?;
        self.packets(Time::ZERO).check()?;
        self.groups().check()?;
        self.contrast()
            .as_ref()
            .map_or(Ok(()), contrast::Settings::check)?;
        self.between()
            .as_ref()
            .map_or(Ok(()), between::Settings::check)?;
        if self.source.is_some() != self.target.is_some() {
            let flag = if self.source.is_some() {
                "source"
            } else {
                "target"
            };
            let remedy = "give both, as --source area=V1 --target area=LM";
            return Err(refusal(
                flag,
                "a source needs a target, and a target a source".into(),
                remedy,
            ));
        }
        self.single_trials().check()
    }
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
