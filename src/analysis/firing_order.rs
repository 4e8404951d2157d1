//! Whether units fire in the same order in packets as after stimuli.

use rayon::prelude::*;

use super::Correlation;
use super::packets::Packets;
use super::responses::{Edge, Responses};
use crate::stats::inference::{correlation_p, spearman};
use crate::{Error, Recording, Result, Time, Window};

const FEWEST_UNITS: usize = 8;

#[derive(Debug, Clone)]
pub(crate) struct FiringOrder {
    /// Spearman's, over the responsive units.
    pub(crate) correlation: Correlation,
    pub(crate) units: Vec<MeanSpikeTimes>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct MeanSpikeTimes {
    /// The unit's place in the recording.
    pub(crate) index: usize,
    pub(crate) in_packets_ms: f64,
    pub(crate) after_stimuli_ms: f64,
}

pub(super) fn compare(
    recording: &Recording,
    packets: &Packets,
    responses: &Responses,
) -> Result<FiringOrder> {
    // The spike that defines a packet's onset says nothing about order.
    let window = Window::new(Time::NANOSECOND, packets.burst().end);
    let min_spikes = responses.settings.min_spikes;
    let trials = &responses.trials;
    let is_whole_onset: Vec<bool> = (trials.list.iter().enumerate())
        .map(|(index, trial)| {
            trials.condition_of(trial).edge == Edge::Onset
                && responses.is_observed(index, window.end)
        })
        .collect();

    let epochs = packets.epochs(recording)?;
    let units = responses.responsive()?.into_par_iter().enumerate();
    let units = units.filter_map(|(index, unit)| {
        let (mut after_latency, mut in_packets) = (Lags::default(), Lags::default());
        let raster = &unit.ok()?.raster;
        raster.each_timed(window, |trial, lag, _| {
            after_latency.add(lag, is_whole_onset[trial])
        });
        epochs.each_spike(index, window, |_, lag| in_packets.add(lag, true));
        Some(MeanSpikeTimes {
            index,
            in_packets_ms: in_packets.mean_ms(min_spikes)?,
            after_stimuli_ms: after_latency.mean_ms(min_spikes)? + responses.latency.millis(),
        })
    });
    let units: Vec<MeanSpikeTimes> = units.collect();
    let correlation = rank_correlation(&units).ok_or_else(|| {
        Error::not_applicable(
            format!("fewer than {FEWEST_UNITS} responsive units fire enough both in packets and after stimuli"),
            "record more units or more packets",
        )
    })?;
    Ok(FiringOrder { correlation, units })
}

/// The lags of some spikes, summed.
#[derive(Default)]
struct Lags {
    n_spikes: usize,
    total_nanos: i128,
}

impl Lags {
    fn add(&mut self, lag: Time, counts: bool) {
        self.n_spikes += usize::from(counts);
        self.total_nanos += i128::from(i64::from(counts) * lag.nanos());
    }

    fn mean_ms(&self, min_spikes: usize) -> Option<f64> {
        (self.n_spikes >= min_spikes).then(|| self.total_nanos as f64 / 1e6 / self.n_spikes as f64)
    }
}

fn rank_correlation(units: &[MeanSpikeTimes]) -> Option<Correlation> {
    let n_units = units.len();
    if n_units < FEWEST_UNITS {
        return None;
    }
    let in_packets: Vec<f64> = units.iter().map(|unit| unit.in_packets_ms).collect();
    let after_stimuli: Vec<f64> = units.iter().map(|unit| unit.after_stimuli_ms).collect();
    let r = spearman(&in_packets, &after_stimuli)?;
    Some(Correlation {
        n_units,
        r,
        p: correlation_p(r, n_units)?,
    })
}
