//! Whether units fire in the same order in packets as after stimuli.

use super::Packets;
use crate::analysis::evoked::{Edge, Evoked};
use crate::analysis::results::Correlation;
use crate::analysis::{Settings, Skip};
use crate::stats::inference::{correlation_p, spearman};
use crate::stats::mean;
use crate::{Time, Window};

/// The rank correlation of the responsive units' mean spike times, and those times in ms: in packets, then evoked.
pub(in crate::analysis) fn firing_order(
    packets: &Packets,
    evoked: &Evoked,
    settings: &Settings,
) -> Result<(Correlation, Vec<(f64, f64)>), Skip> {
    // The spike that defines a packet's onset says nothing about order.
    let window = Window::new(Time::NANOSECOND, settings.activity.span);
    let centre = |lags: Vec<f64>| mean(&lags).filter(|_| lags.len() >= settings.min_spikes);
    let counts = |trial: usize| {
        evoked.trials.conditions[evoked.trials.list[trial].condition].edge == Edge::Onset
            && evoked.is_observed(trial, window.end)
    };
    let times: Vec<(f64, f64)> = (evoked.responsive()?.into_iter().zip(&packets.rasters))
        .filter_map(|(unit, in_packets)| {
            let after_stimuli = unit.ok()?.raster.within(window).filter(|spike| counts(spike.0));
            let after_stimuli = centre(after_stimuli.map(|spike| (spike.1 + evoked.latency).millis()).collect())?;
            Some((centre(in_packets.within(window).map(|spike| spike.1.millis()).collect())?, after_stimuli))
        })
        .collect();
    let (spontaneous, driven): (Vec<f64>, Vec<f64>) = times.iter().copied().unzip();
    let correlation = spearman(&spontaneous, &driven)
        .filter(|_| times.len() >= 8)
        .and_then(|r| Some(Correlation { n_units: times.len(), r, p: correlation_p(r, times.len())? }));
    let reason = "fewer than 8 responsive units fire enough both in packets and after stimuli";
    Ok((correlation.ok_or_else(|| Skip::new(reason, "record more units or more packets"))?, times))
}
