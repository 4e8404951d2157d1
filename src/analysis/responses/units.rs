//! Which units respond: those that depart clearly from their own rate before the stimuli.

use super::settings::{Responsiveness, Settings};
use super::trials::{Edge, Trials};
use crate::analysis::outcome::ForUnit;
use crate::analysis::raster::{Raster, align};
use crate::stats::{mean, sample_sd, standard_error};
use crate::{Recording, Time, Unit, Window};

/// The events whose baseline was wholly observed.
#[derive(Debug, Clone)]
pub(super) struct Baselines {
    onsets: Vec<Time>,
    /// For each event, its place among `onsets`.
    places: Vec<Option<usize>>,
    span: Window,
}

impl Baselines {
    pub(super) fn new(recording: &Recording, duration: Time) -> Self {
        let span = Window::new(-duration, Time::ZERO);
        let mut onsets = Vec::new();
        let mut places = Vec::new();
        for event in recording.events() {
            let is_observed = recording.observed().covers(span.shifted(event.onset));
            places.push(is_observed.then_some(onsets.len()));
            if is_observed {
                onsets.push(event.onset);
            }
        }
        Self {
            onsets,
            places,
            span,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.onsets.len()
    }

    pub(super) fn covers(&self, event: usize) -> bool {
        self.places[event].is_some()
    }

    pub(super) fn covers_all(&self) -> bool {
        self.onsets.len() == self.places.len()
    }

    /// The unit's rate before `event`, if that time was observed.
    pub(super) fn rate_before(&self, event: usize, unit: &UnitResponse) -> Option<f64> {
        let count = unit.baseline_counts[self.places[event]?];
        Some(f64::from(count) / self.span.duration().seconds())
    }

    fn mean_rate(&self, counts: &[u32]) -> Option<f64> {
        let exposure = counts.len() as f64 * self.span.duration().seconds();
        (exposure > 0.0).then(|| counts.iter().copied().map(f64::from).sum::<f64>() / exposure)
    }

    fn count(&self, spikes: &[Time], bin: Time) -> BaselineSpikes {
        let bin_of = |lag: Time| ((lag - self.span.start).nanos() / bin.nanos()) as usize;
        let mut in_bins = vec![0.0; bin_of(self.span.end - Time::NANOSECOND) + 1];
        let mut in_baselines = vec![0; self.len()];
        align(spikes, &self.onsets, self.span, |spike| {
            in_bins[bin_of(spike.lag)] += 1.0;
            in_baselines[spike.anchor] += 1;
        });
        let exposure = self.len() as f64 * bin.seconds();
        let bin_rates = if exposure > 0.0 {
            in_bins.iter().map(|count| count / exposure).collect()
        } else {
            Vec::new()
        };
        BaselineSpikes {
            bin_rates,
            counts: in_baselines,
        }
    }
}

/// One unit's firing before the stimuli.
struct BaselineSpikes {
    /// Its rate in each bin, averaged over the onsets. Empty if no baseline was observed.
    bin_rates: Vec<f64>,
    /// Its spikes before each onset.
    counts: Vec<u32>,
}

/// How one unit answers the stimuli.
#[derive(Debug, Clone)]
pub(crate) struct UnitResponse {
    pub(crate) name: String,
    /// Its spikes after each trial's anchor, latency included.
    pub(crate) raster: Raster,
    pub(crate) baseline_hz: Option<f64>,
    pub(crate) threshold_hz: Option<f64>,
    /// Its mean rate from the start of the early window to the end of the late one.
    pub(crate) response_hz: f64,
    pub(crate) responsive: ForUnit<()>,
    pub(super) baseline_counts: Vec<u32>,
}

impl UnitResponse {
    /// A responsive unit has enough spikes. Under the paper's rule its response also exceeds (Luczak et al. 2022, Methods)
    ///
    /// ```text
    /// threshold = mean + threshold_sd × SD, both over the bins of the trial-averaged baseline
    /// ```
    pub(super) fn new(
        unit: &Unit,
        trials: &Trials,
        anchors: &[Time],
        baselines: &Baselines,
        settings: &Settings,
    ) -> Self {
        let baseline = baselines.count(unit.spikes(), settings.windows.bin);
        let baseline_hz = match settings.responsiveness {
            Responsiveness::Threshold => mean(&baseline.bin_rates),
            Responsiveness::Modulation => baselines.mean_rate(&baseline.counts),
        };
        let baseline_sd = sample_sd(&baseline.bin_rates);
        let threshold_hz = baseline_hz
            .zip(baseline_sd)
            .map(|(mean, sd)| mean + settings.threshold_sd * sd);

        let raster = Raster::new(
            unit.spikes(),
            anchors,
            Window::new(Time::ZERO, settings.kept_until()),
        );
        let window = settings.windows.span();
        let n_spikes = raster.count(window);
        let response_hz = n_spikes as f64 / (anchors.len() as f64 * window.duration().seconds());
        let mut response = Self {
            name: unit.name().into(),
            raster,
            baseline_hz,
            threshold_hz: threshold_hz
                .filter(|_| settings.responsiveness == Responsiveness::Threshold),
            response_hz,
            responsive: Ok(()),
            baseline_counts: baseline.counts,
        };
        if n_spikes < settings.min_spikes {
            response.responsive = Err("too few spikes after the stimuli");
        } else if response
            .threshold_hz
            .is_some_and(|threshold| response_hz <= threshold)
        {
            response.responsive = Err("response not above threshold");
        } else if settings.responsiveness == Responsiveness::Modulation {
            let modulation = response.modulation(trials, baselines, settings);
            if modulation.is_some_and(|t| t <= settings.threshold_sd) {
                response.responsive = Err("rate no different from baseline");
            }
        }
        response
    }

    /// The largest |t| over the early window, the late one and their whole span, after onsets and after offsets:
    ///
    /// ```text
    /// t = mean / standard error, over trials, of (rate in the window - rate before that trial's stimulus)
    /// ```
    ///
    /// `None` without baselines.
    fn modulation(
        &self,
        trials: &Trials,
        baselines: &Baselines,
        settings: &Settings,
    ) -> Option<f64> {
        let windows = settings.windows;
        let mut largest = None;
        for window in [windows.early, windows.late, windows.span()] {
            let counts = self.raster.counts(window, trials.list.len());
            for edge in [Edge::Onset, Edge::Offset] {
                let at_edge = trials
                    .list
                    .iter()
                    .zip(&counts)
                    .filter(|(trial, _)| trials.condition_of(trial).edge == edge);
                let differences = at_edge.filter_map(|(trial, &count)| {
                    Some(
                        f64::from(count) / window.duration().seconds()
                            - baselines.rate_before(trial.event, self)?,
                    )
                });
                let differences: Vec<f64> = differences.collect();
                if let (Some(mean), Some(error)) =
                    (mean(&differences), standard_error(&differences))
                {
                    largest = Some((mean / error).abs().max(largest.unwrap_or(0.0)));
                }
            }
        }
        largest
    }
}
