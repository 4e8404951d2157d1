//! What the figures and tables show beyond the statistics, so that a report never needs the recording.

use ndarray::Array2;
use rayon::prelude::*;

use super::Settings;
use super::evoked::{Evoked, PopulationResponse, Trials};
use super::packets::Packets;
use super::raster::Grouping;
use crate::{Recording, Time, Window};

const EXCERPT: Time = Time::from_millis(3_000);
const MOST_EXCERPT_UNITS: usize = 100;
const MOST_EXCERPT_SPIKES: usize = 5_000;

/// A short stretch of the recording.
#[derive(Debug, Clone)]
pub(crate) struct Excerpt {
    pub(crate) window: Window,
    /// The spikes of units taken evenly from all.
    pub(crate) trains: Vec<Vec<Time>>,
    pub(crate) stimuli: Vec<Window>,
    pub(crate) unobserved: Vec<Window>,
}

impl Excerpt {
    /// Around the middle packet, or else the middle event or spike: a rule, so that nobody picks the best stretch.
    pub(super) fn new(recording: &Recording, packets: Option<&Packets>) -> Option<Self> {
        fn middle<T>(items: &[T]) -> Option<&T> {
            items.get(items.len() / 2)
        }
        let (observed, units) = (recording.observed(), recording.units());
        let centre = (packets
            .and_then(|packets| middle(&packets.list))
            .map(|packet| packet.onset))
        .or_else(|| {
            middle(recording.events())
                .map(|event| event.onset)
                .filter(|&t| observed.window_at(t).is_some())
        })
        .or_else(|| {
            middle(observed.windows()).map(|window| window.start + window.duration() / 2)
        })?;
        let shown = units
            .iter()
            .step_by(units.len().div_ceil(MOST_EXCERPT_UNITS).max(1));
        let span = observed.span()?;
        let around = |length: Time| {
            let start = (centre - length / 2).min(span.end - length).max(span.start);
            Window::new(start, (start + length).min(span.end))
        };
        let spikes = |window: &Window| {
            shown
                .clone()
                .map(|unit| window.slice(unit.spikes()).len())
                .sum::<usize>()
        };
        let window = (0..12)
            .map(|halvings| around(EXCERPT / (1 << halvings)))
            .find(|w| spikes(w) <= MOST_EXCERPT_SPIKES)?;
        let stimuli = recording
            .events()
            .iter()
            .map(|event| Window::new(event.onset, event.end()));
        Some(Self {
            window,
            trains: shown
                .map(|unit| window.slice(unit.spikes()).to_vec())
                .collect(),
            stimuli: stimuli
                .filter(|stimulus| stimulus.start < window.end && stimulus.end >= window.start)
                .collect(),
            unobserved: [window]
                .into_iter()
                .collect::<crate::Intervals>()
                .without(observed)
                .windows()
                .to_vec(),
        })
    }
}

/// Rates in bins from time zero, one row for each condition or group.
#[derive(Debug, Clone)]
pub(crate) struct Profiles {
    pub(crate) bin: Time,
    pub(crate) rates: Array2<f64>,
}

/// The whole bins from zero up to `end`.
fn bins_until(end: Time, settings: &Settings) -> (Window, usize) {
    let bins = settings.bins_in(Window::new(Time::ZERO, end)).max(1);
    (Window::new(Time::ZERO, settings.bin * bins as i64), bins)
}

/// The mean rate per unit in each packet group.
pub(super) fn group_profiles(packets: &Packets, settings: &Settings) -> Option<Profiles> {
    let groups = Grouping::new(
        packets
            .groups
            .as_ref()
            .ok()?
            .labels
            .iter()
            .copied()
            .map(Some),
    );
    let (window, bins) = bins_until(settings.activity.span, settings);
    let rates: Vec<_> = packets
        .rasters
        .par_iter()
        .map(|raster| raster.binned_rates(window, bins, &groups))
        .collect();
    let total = rates.into_iter().reduce(|a, b| a + b)?;
    Some(Profiles {
        bin: settings.bin,
        rates: total / packets.rasters.len() as f64,
    })
}

/// A unit that stands for a percentile of the prediction statistic.
#[derive(Debug, Clone)]
pub(crate) struct Example {
    pub(crate) unit: usize,
    pub(crate) percentile: usize,
    pub(crate) profiles: Profiles,
}

/// The trials and the responses to them.
#[derive(Debug, Clone)]
pub(crate) struct Responses {
    pub(crate) trials: Trials,
    pub(crate) latency: Time,
    pub(crate) population: Vec<PopulationResponse>,
    /// For each unit and condition, the early rate and the late one.
    pub(crate) rates: Vec<Vec<(f64, f64)>>,
    pub(crate) examples: Vec<Example>,
}

impl Responses {
    /// `ranked` holds the units that examples are taken from, each with its r.
    pub(super) fn new(evoked: Evoked, mut ranked: Vec<(usize, f64)>, settings: &Settings) -> Self {
        let conditions = evoked.trials.by_condition(1, |_| true);
        let wanted = super::robustness::reach(settings);
        let is_observed =
            (0..evoked.trials.list.len()).all(|trial| evoked.is_observed(trial, wanted));
        let (window, bins) = bins_until(
            if is_observed {
                wanted
            } else {
                settings.late.end
            },
            settings,
        );
        ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut examples: Vec<Example> = [90, 50, 10]
            .into_iter()
            .filter_map(|percentile| {
                let unit = ranked.get(ranked.len() * percentile / 100)?.0;
                let rates = evoked.units[unit]
                    .raster
                    .binned_rates(window, bins, &conditions);
                Some(Example {
                    unit,
                    percentile,
                    profiles: Profiles {
                        bin: settings.bin,
                        rates,
                    },
                })
            })
            .collect();
        examples.dedup_by_key(|example| example.unit);
        let rates = (evoked.units.par_iter())
            .map(|unit| {
                let [early, late] = [settings.early, settings.late]
                    .map(|window| unit.raster.rates(window, &conditions));
                early.into_iter().zip(late).collect()
            })
            .collect();
        Self {
            trials: evoked.trials,
            latency: evoked.latency,
            population: evoked.population,
            rates,
            examples,
        }
    }
}
