//! Fits the settings of the paper's analyses to a recording: its windows, its test of responsiveness and its packet rule.
//!
//! The choices rest on the response to all stimuli together, and on the population's mean rate and bursts. They see neither which
//! stimulus was which nor the order of the trials, so they cannot favour a finding.
//!
//! ```
//! use spikecast::analysis::{Settings, auto};
//! use spikecast::synth::{Design, World, synthesize};
//! use spikecast::{Silent, Time};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let mut settings = Settings::default();
//! settings.recovery = Time::from_millis(300);
//! let fitted = auto::fit(&recording, &settings, &Silent)?;
//! assert_eq!(fitted.settings.recovery, settings.recovery);
//! assert!(fitted.choices.chosen.contains_key("early"));
//! # Ok::<(), spikecast::Error>(())
//! ```

mod binned;
mod large_packets;
mod packet_rule;
mod windows;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Outcome;
use super::packets::{PacketRule, Spontaneous};
use super::responses::{Latency, Responsiveness};
use super::settings::Settings;
use super::settings::text::Spelled;
use super::timing::{self, Timing};
use crate::{Progress, Recording, Result, Time};

/// What was chosen for a recording.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choices {
    /// The config key of each setting that was chosen, with its value as a flag would take it.
    pub chosen: BTreeMap<String, String>,
    /// The keys that would have been chosen, had they not been given.
    pub kept: Vec<String>,
}

/// Settings that suit one recording.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fitted {
    /// With nothing left to choose, so `auto` is off in them.
    pub settings: Settings,
    /// What was filled in.
    pub choices: Choices,
}

/// Chooses each setting that is at its default and is not named in [`Settings::keep`].
///
/// `latency` is the response's onset less 10 ms. `align_gap` lets the windows fit between an onset, its offset and the
/// next onset. `recovery` lasts until the response is no longer strong, and at least 200 ms.
///
/// # Errors
/// If the settings that were kept cannot work together.
pub fn fit(recording: &Recording, settings: &Settings, progress: &dyn Progress) -> Result<Fitted> {
    let timing = Outcome::of(timing::measure(recording, progress))?;
    fit_to(recording, timing.ok(), settings)
}

/// The settings to analyse with, and what `auto` chose of them, now or in an earlier run.
pub(super) fn resolve(
    recording: &Recording,
    timing: Option<&Timing>,
    given: &Settings,
) -> Result<(Settings, Option<Choices>)> {
    let (mut settings, mut choices) = (given.clone(), None);
    // The default windows are for spike times, and bins seldom suit them.
    if given.auto || !binned::suit(given, recording) {
        let fitted = fit_to(recording, timing, given)?;
        settings = fitted.settings;
        (settings.fitted).extend(fitted.choices.chosen.keys().cloned());
        choices = Some(fitted.choices);
    }
    if !given.fitted.is_empty() {
        choices = recall(recording, timing, &settings).or(choices);
    }
    let chosen = choices.iter().flat_map(|choices| choices.chosen.keys());
    settings.fitted = chosen.cloned().collect();
    Ok((settings, choices))
}

/// Fits the settings in [`Settings::fitted`] again. One that comes out otherwise has been edited since, or was fitted
/// to other data, and so counts as given.
fn recall(recording: &Recording, timing: Option<&Timing>, used: &Settings) -> Option<Choices> {
    let values = serde_json::json!(used);
    let mut given = values.as_object()?.clone();
    given.retain(|key, _| !used.fitted.contains(key));
    let mut open: Settings = serde_json::from_value(given.clone().into()).ok()?;
    open.keep = Vec::from_iter(given.keys().filter(|key| *key != "packet_rule").cloned());
    let mut again = fit_to(recording, timing, &open).ok()?;
    let refitted = serde_json::json!(again.settings);
    for key in (used.fitted.iter()).filter(|&key| refitted[key] != values[key]) {
        again.choices.chosen.remove(key);
        again.choices.kept.push(key.clone());
    }
    Some(again.choices).filter(|choices| !choices.chosen.is_empty())
}

fn fit_to(recording: &Recording, timing: Option<&Timing>, given: &Settings) -> Result<Fitted> {
    Settings {
        auto: true,
        ..given.clone()
    }
    .check()?;
    let default = Settings::default();
    let mut chooser = Chooser {
        keep: &given.keep,
        choices: Choices::default(),
    };
    let mut settings = Settings {
        auto: false,
        keep: Vec::new(),
        ..given.clone()
    };

    if let Some(binned) = recording.binned() {
        binned::choose(&mut chooser, &mut settings, recording, binned, timing)?;
        settings.check()?;
        return Ok(Fitted {
            settings,
            choices: chooser.choices,
        });
    }
    windows::choose(&mut chooser, &mut settings, timing);
    chooser.set(
        "responsiveness",
        &mut settings.responsiveness,
        default.responsiveness,
        Responsiveness::Modulation,
    );
    let baseline = windows::baseline(recording, &settings);
    chooser.set(
        "baseline",
        &mut settings.baseline,
        default.baseline,
        baseline,
    );

    let latency = match settings.latency {
        Latency::Fixed(delay) => delay,
        Latency::Auto => Time::ZERO,
    };
    // An offset is a condition only if its windows end before the next stimulus, and those of the onset before it.
    let windows_end = latency + settings.late.end;
    chooser.set(
        "align_gap",
        &mut settings.align_gap,
        default.align_gap,
        default.align_gap.max(windows_end),
    );
    let lingering = timing
        .and_then(Timing::outlasts_stimulus_by)
        .unwrap_or_default()
        - latency;
    chooser.set(
        "recovery",
        &mut settings.recovery,
        default.recovery,
        default.recovery.max(lingering),
    );

    if settings.packet_rule == PacketRule::Fixed && !chooser.is_kept("packet_rule") {
        let spontaneous = Spontaneous::new(recording, latency + settings.recovery);
        let pooled_hz = spontaneous.pooled_hz();
        let silence = match chooser.is_given("silence", settings.silence, default.silence) {
            true => settings.silence,
            false => packet_rule::silence(pooled_hz),
        };
        let activity = packet_rule::activity(pooled_hz, silence);
        let by_rate = large_packets::Limits { silence, activity };
        let limits = large_packets::rule(recording, &spontaneous, by_rate)
            .filter(|_| !large_packets::suffice(by_rate, recording, settings.packets(latency)))
            .unwrap_or(by_rate);
        chooser.set(
            "silence",
            &mut settings.silence,
            default.silence,
            limits.silence,
        );
        chooser.set(
            "activity",
            &mut settings.activity,
            default.activity,
            limits.activity,
        );
    }
    settings.check()?;
    Ok(Fitted {
        settings,
        choices: chooser.choices,
    })
}

/// Sets what the user has left open, and keeps the record.
struct Chooser<'a> {
    keep: &'a [String],
    choices: Choices,
}

impl Chooser<'_> {
    fn is_kept(&self, key: &str) -> bool {
        self.keep.iter().any(|kept| kept == key)
    }

    fn is_given<T: PartialEq>(&self, key: &str, value: T, default: T) -> bool {
        value != default || self.is_kept(key)
    }

    /// Like [`Self::set`], where `value` has been made from the setting if that was given.
    fn put<T: Spelled + PartialEq + Copy>(
        &mut self,
        key: &str,
        setting: &mut T,
        default: T,
        value: T,
    ) {
        self.set(key, setting, default, value);
        *setting = value;
    }

    fn set<T: Spelled + PartialEq + Copy>(
        &mut self,
        key: &str,
        setting: &mut T,
        default: T,
        choice: T,
    ) {
        if self.is_given(key, *setting, default) {
            self.choices.kept.push(key.into());
        } else {
            *setting = choice;
            self.choices.chosen.insert(key.into(), choice.spell());
        }
    }
}
