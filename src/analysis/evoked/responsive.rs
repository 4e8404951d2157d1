//! Which units respond: those well above their own rate before the stimuli.

use crate::analysis::Settings;
use crate::analysis::outcome::ForUnit;
use crate::analysis::raster::{Raster, for_each_lag};
use crate::stats::{mean, sample_sd};
use crate::{Recording, Time, Window};

/// The events whose baseline was wholly observed.
pub(super) struct Baselines {
    onsets: Vec<Time>,
    /// For each event, its place among `onsets`.
    places: Vec<Option<usize>>,
    span: Window,
}

impl Baselines {
    pub(super) fn new(recording: &Recording, settings: &Settings) -> Self {
        let span = Window::new(-settings.baseline, Time::ZERO);
        let mut onsets = Vec::new();
        let places = (recording.events().iter())
            .map(|event| {
                recording
                    .observed()
                    .covers(span.shifted(event.onset))
                    .then(|| {
                        onsets.push(event.onset);
                        onsets.len() - 1
                    })
            })
            .collect();
        Self {
            onsets,
            places,
            span,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.onsets.len()
    }

    pub(super) fn n_events(&self) -> usize {
        self.places.len()
    }

    /// The unit's spikes in each baseline, and the seconds that one lasts.
    pub(super) fn counts<'a>(&self, unit: &'a UnitResponse) -> (&'a [u32], f64) {
        (&unit.baseline_counts, self.span.duration().seconds())
    }

    pub(super) fn covers(&self, event: usize) -> bool {
        self.places[event].is_some()
    }

    /// The unit's rate before `event`, if that time was observed.
    pub(super) fn rate_before(&self, event: usize, unit: &UnitResponse) -> Option<f64> {
        Some(f64::from(unit.baseline_counts[self.places[event]?]) / self.span.duration().seconds())
    }
}

/// How one unit answers the stimuli.
pub(in crate::analysis) struct UnitResponse {
    /// Its spikes after each trial's anchor, latency included.
    pub(in crate::analysis) raster: Raster,
    pub(in crate::analysis) baseline_hz: Option<f64>,
    pub(in crate::analysis) threshold_hz: Option<f64>,
    /// Its mean rate from the start of the early window to the end of the late one.
    pub(in crate::analysis) response_hz: f64,
    pub(in crate::analysis) responsive: ForUnit<()>,
    baseline_counts: Vec<u32>,
}

impl UnitResponse {
    pub(super) fn new(
        spikes: &[Time],
        anchors: &[Time],
        reach: Time,
        baselines: &Baselines,
        settings: &Settings,
    ) -> Self {
        let mut bins = vec![0.0; settings.bins_in(baselines.span)];
        let mut baseline_counts = vec![0; baselines.len()];
        for_each_lag(spikes, &baselines.onsets, baselines.span, |onset, lag| {
            bins[((lag - baselines.span.start).nanos() / settings.bin.nanos()) as usize] += 1.0;
            baseline_counts[onset] += 1;
        });
        let exposure = baselines.len() as f64 * settings.bin.seconds();
        let rates: Vec<f64> = bins
            .iter()
            .filter(|_| exposure > 0.0)
            .map(|count| count / exposure)
            .collect();
        let baseline_hz = mean(&rates);
        let threshold_hz = baseline_hz
            .zip(sample_sd(&rates))
            .map(|(mean, sd)| mean + settings.threshold_sd * sd);

        let raster = Raster::new(spikes, anchors, Window::new(Time::ZERO, reach));
        let window = Window::new(settings.early.start, settings.late.end);
        let count = raster.count(window);
        let response_hz = count as f64 / (anchors.len() as f64 * window.duration().seconds());
        let responsive = if count < settings.min_spikes {
            Err("too few spikes after the stimuli")
        } else if threshold_hz.is_some_and(|threshold| response_hz <= threshold) {
            Err("response not above threshold")
        } else {
            Ok(())
        };
        Self {
            raster,
            baseline_hz,
            threshold_hz,
            response_hz,
            responsive,
            baseline_counts,
        }
    }
}
