//! Whether units fire in the same order in packets as after stimuli.

use rayon::prelude::*;

use super::Packets;
use crate::analysis::evoked::{Edge, Evoked};
use crate::analysis::raster::Raster;
use crate::analysis::results::Correlation;
use crate::analysis::{Settings, Skip};
use crate::stats::inference::{correlation_p, spearman};
use crate::{Time, Window};

/// The rank correlation of the responsive units' mean spike times, and those times in ms: in packets, then evoked.
pub(in crate::analysis) fn firing_order(
    packets: &Packets,
    evoked: &Evoked,
    settings: &Settings,
) -> Result<(Correlation, Vec<(f64, f64)>), Skip> {
    // The spike that defines a packet's onset says nothing about order.
    let window = Window::new(Time::NANOSECOND, settings.activity.span);
    let centre = |raster: &Raster, counts: &dyn Fn(usize) -> bool| {
        let spikes = raster
            .within(window)
            .map(|(anchor, lag)| (i64::from(counts(anchor)), lag.nanos()));
        let (n, sum) = spikes.fold((0, 0), |(n, sum), (counted, lag)| {
            (n + counted, sum + counted * lag)
        });
        (n >= settings.min_spikes as i64).then(|| sum as f64 / 1e6 / n as f64)
    };
    let is_whole_onset: Vec<bool> = (evoked.trials.list.iter().enumerate())
        .map(|(at, trial)| {
            evoked.trials.conditions[trial.condition].edge == Edge::Onset
                && evoked.is_observed(at, window.end)
        })
        .collect();
    let times: Vec<(f64, f64)> = (evoked.responsive()?.into_par_iter().zip(&packets.rasters))
        .filter_map(|(unit, in_packets)| {
            let after_stimuli = centre(&unit.ok()?.raster, &|trial| is_whole_onset[trial])?
                + evoked.latency.millis();
            Some((centre(in_packets, &|_| true)?, after_stimuli))
        })
        .collect();
    let (spontaneous, driven): (Vec<f64>, Vec<f64>) = times.iter().copied().unzip();
    let correlation = spearman(&spontaneous, &driven)
        .filter(|_| times.len() >= 8)
        .and_then(|r| {
            Some(Correlation {
                n_units: times.len(),
                r,
                p: correlation_p(r, times.len())?,
            })
        });
    let reason = "fewer than 8 responsive units fire enough both in packets and after stimuli";
    Ok((
        correlation.ok_or_else(|| Skip::new(reason, "record more units or more packets"))?,
        times,
    ))
}
