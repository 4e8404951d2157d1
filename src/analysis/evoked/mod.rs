//! Everything that the analyses need to know about the responses to stimuli.

mod population;
mod responsive;
mod trials;

use rayon::prelude::*;

pub(crate) use population::PopulationResponse;
pub(super) use responsive::UnitResponse;
pub(crate) use trials::{Edge, Trials};

use super::outcome::ForUnit;
use super::results::ResponseSummary;
use super::settings::text::Spelled;
use super::{Align, Latency, Settings, Skip, robustness};
use crate::stats::mean;
use crate::{Recording, Time, Window};
use population::Rise;
use responsive::Baselines;

pub(super) struct Evoked {
    pub(super) trials: Trials,
    /// One for each unit of the recording.
    pub(super) units: Vec<UnitResponse>,
    /// Onsets first, then offsets if they are used.
    pub(super) population: Vec<PopulationResponse>,
    pub(super) latency: Time,
    /// How long each trial stays observed after its anchor, latency included.
    observed_for: Vec<Time>,
    baselines: Baselines,
    rise: Option<Rise>,
}

impl Evoked {
    pub(super) fn new(recording: &Recording, settings: &Settings) -> Result<Self, Skip> {
        if recording.events().is_empty() {
            return Err(Skip::new(
                "the recording has no stimulus events",
                "give their times with --events",
            ));
        }
        let mut population = vec![PopulationResponse::new(recording, settings, Edge::Onset)];
        let rise = population[0].rise();
        let latency = match settings.latency {
            Latency::Fixed(delay) => delay,
            Latency::Auto => rise.map_or(Time::ZERO, |rise| rise.delay_for(settings.early)),
        };
        let trials = Trials::new(recording, settings, latency);
        if trials.list.is_empty() {
            let remedy =
                "check that the events and the observed intervals are on the clock of the spikes";
            return Err(Skip::new(
                "no event is observed to the end of its late window",
                remedy,
            ));
        }
        if trials
            .conditions
            .iter()
            .any(|condition| condition.edge == Edge::Offset)
        {
            population.push(PopulationResponse::new(recording, settings, Edge::Offset));
        }
        let anchors: Vec<Time> = trials
            .list
            .iter()
            .map(|trial| trial.time + latency)
            .collect();
        let observed_for = |&anchor: &Time| {
            recording
                .observed()
                .window_at(anchor)
                .map_or(Time::ZERO, |w| w.end - anchor)
        };
        let baselines = Baselines::new(recording, settings);
        let reach = robustness::reach(settings).max(settings.activity.span);
        let units = (recording.units().par_iter())
            .map(|unit| UnitResponse::new(unit.spikes(), &anchors, reach, &baselines, settings))
            .collect();
        let observed_for = anchors.iter().map(observed_for).collect();
        Ok(Self {
            trials,
            units,
            population,
            latency,
            observed_for,
            baselines,
            rise,
        })
    }

    /// For each unit, its responses if it is responsive.
    pub(super) fn responsive(&self) -> Result<Vec<ForUnit<&UnitResponse>>, Skip> {
        if self.units.iter().all(|unit| unit.responsive.is_err()) {
            let remedy =
                "look at the population response, and move the windows onto it with --latency auto";
            return Err(Skip::new("no unit is responsive in these windows", remedy));
        }
        Ok(self
            .units
            .iter()
            .map(|unit| unit.responsive.map(|()| unit))
            .collect())
    }

    /// Whether `trial` is observed until `lag`. Every trial is, to the end of the late window.
    pub(super) fn is_observed(&self, trial: usize, lag: Time) -> bool {
        lag <= self.observed_for[trial]
    }

    pub(super) fn has_baseline(&self, event: usize) -> bool {
        self.baselines.covers(event)
    }

    /// The unit's rate before each trial's stimulus.
    ///
    /// Where that time was not observed, the mean of its half of the session stands in, or zero if there is none.
    pub(super) fn resting_rates(&self, unit: &UnitResponse) -> Vec<f64> {
        if self.baselines.len() == self.baselines.n_events() {
            let (counts, seconds) = self.baselines.counts(unit);
            return self
                .trials
                .list
                .iter()
                .map(|trial| f64::from(counts[trial.event]) * (1.0 / seconds))
                .collect();
        }
        let trials = || {
            self.trials
                .list
                .iter()
                .map(|trial| (trial.half, self.baselines.rate_before(trial.event, unit)))
        };
        let typical = [0, 1].map(|half| {
            mean(
                &trials()
                    .filter(|t| t.0 == half)
                    .filter_map(|t| t.1)
                    .collect::<Vec<_>>(),
            )
        });
        trials()
            .map(|(half, rate)| rate.or(typical[half]).or(typical[1 - half]).unwrap_or(0.0))
            .collect()
    }

    pub(super) fn summary(&self, settings: &Settings) -> ResponseSummary {
        let early = settings.early.shifted(self.latency);
        ResponseSummary {
            n_conditions: self.trials.conditions.len(),
            n_trials: self.trials.list.len(),
            n_trials_unobserved: self.trials.unobserved,
            n_trials_repeated: self.trials.repeated,
            n_baselines: self.baselines.len(),
            n_responsive: self
                .units
                .iter()
                .filter(|unit| unit.responsive.is_ok())
                .count(),
            uses_offsets: self.population.len() > 1,
            blocked: self.trials.are_blocked(),
            latency_ms: self.latency.millis(),
            response_start_ms: self.rise.map(|rise| rise.start.millis()),
            response_peak_ms: self.rise.map(|rise| rise.peak.millis()),
            windows_miss_response: self
                .rise
                .is_some_and(|rise| self.population[0].is_missed_by(early, rise)),
        }
    }

    pub(super) fn warnings(&self, settings: &Settings) -> Vec<String> {
        let summary = self.summary(settings);
        let mut warnings = Vec::new();
        let mut warn = |applies: bool, text: String| warnings.extend(applies.then_some(text));
        if let Some(rise) = self.rise {
            let (start, peak, early) = (
                rise.start.spell(),
                rise.peak.spell(),
                settings.early.shifted(self.latency).spell(),
            );
            let remedy = if rise.delay_for(settings.early) > self.latency {
                "--latency auto"
            } else {
                "earlier windows"
            };
            warn(
                summary.windows_miss_response,
                format!(
                    "The early window ({early} ms) misses the population's response, which begins at {start} ms and \
                     peaks at {peak} ms. Try {remedy}."
                ),
            );
        }
        warn(
            self.rise.is_none(),
            "The population shows no clear rise in rate after the stimuli, so no latency can be measured. Check that \
             the events are on the clock of the spikes."
                .into(),
        );
        warn(
            summary.n_baselines == 0,
            format!(
                "No time before the stimuli was observed, so there is no baseline: every unit with {} spikes in the \
                 windows counts as responsive, and changes in resting rate cannot be taken out.",
                settings.min_spikes
            ),
        );
        warn(
            summary.blocked,
            "The stimuli come in blocks rather than interleaved, so slow drift can pass for tuning in the prediction, \
             transfer and within-unit tests."
                .into(),
        );
        warn(
            settings.align == Align::Both && !summary.uses_offsets,
            "No offsets are known, so only onsets are used. Give them with --offset-column or --stimulus-duration."
                .into(),
        );
        let windows = Window::new(
            settings.early.start.min(settings.packet_early.start),
            settings.late.end,
        );
        let crowded = self.trials.crowded(windows.duration());
        warn(
            crowded > 0,
            format!(
                "Trials whose windows overlap those of the trial before: {crowded}. They share spikes, which makes \
                 every p-value too small."
            ),
        );
        warnings
    }
}
