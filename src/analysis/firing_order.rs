//! Whether units fire in the same order in packets as after stimuli.

use rayon::prelude::*;

use super::Correlation;
use super::epochs::Raster;
use super::packets::Packets;
use super::responses::{Edge, Responses};
use crate::stats::inference::{correlation_p, spearman};
use crate::{Error, Result, Time, Window};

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

pub(super) fn compare(packets: &Packets, responses: &Responses) -> Result<FiringOrder> {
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

    let units = responses
        .responsive()?
        .into_par_iter()
        .zip(&packets.rasters);
    let units = units.enumerate().filter_map(|(index, (unit, in_packets))| {
        let after_latency = mean_lag_ms(&unit.ok()?.raster, window, min_spikes, |trial| {
            is_whole_onset[trial]
        })?;
        Some(MeanSpikeTimes {
            index,
            in_packets_ms: mean_lag_ms(in_packets, window, min_spikes, |_| true)?,
            after_stimuli_ms: after_latency + responses.latency.millis(),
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

/// The mean lag of the spikes in `window` after the anchors that count, if there are `min_spikes` of them.
fn mean_lag_ms(
    raster: &Raster,
    window: Window,
    min_spikes: usize,
    counts: impl Fn(usize) -> bool,
) -> Option<f64> {
    let mut n_spikes = 0.0;
    let mut total_nanos = 0.0;
    raster.each_timed(window, |anchor, lag, _| {
        let weight = f64::from(counts(anchor));
        n_spikes += weight;
        total_nanos += weight * lag.nanos() as f64;
    });
    (n_spikes >= min_spikes as f64).then(|| total_nanos / 1e6 / n_spikes)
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
