//! A recording's sequence of stimuli and its units' mean rates.

use rayon::prelude::*;

use crate::analysis::Settings;
use crate::analysis::epochs::Raster;
use crate::analysis::packets::Packets;
use crate::analysis::responses::Responses;
use crate::recording::template::{Presentation, Template, Timing, UnitRates};
use crate::{Recording, Time, Window};

/// `packets` are those from which models were learnt, if any were.
pub(super) fn template(
    recording: &Recording,
    responses: &Responses,
    packets: Option<&Packets>,
    settings: &Settings,
) -> Template {
    let edges = segment_edges(settings);
    let early_end = settings.early.end.max(settings.packet_early.end);
    let mut template = Template {
        timing: Timing {
            edges: edges.iter().map(|edge| edge.millis()).collect(),
            n_early: edges.partition_point(|&edge| edge < early_end),
            latency: responses.latency.millis(),
            baseline: settings.baseline.millis(),
            recovery: settings.recovery.millis(),
            silence: settings.silence.span.millis(),
            packet: settings.activity.span.millis(),
        },
        stimuli: Vec::new(),
        presentations: Vec::new(),
        units: unit_rates(recording, responses, packets, &edges, settings),
        n_packets: packets.map_or(0, |packets| packets.list.len()),
    };
    add_presentations(&mut template, responses, recording.events().len());
    template
}

/// The edges of every window and of the early bins, so that each of them gets its own rate.
fn segment_edges(settings: &Settings) -> Vec<Time> {
    let bins = |window: Window| {
        (0..=window.duration().nanos() / settings.bin.nanos())
            .map(move |bin| window.start + settings.bin * bin)
    };
    let ends = [Time::ZERO, settings.late.start, settings.late.end];
    let mut edges: Vec<Time> = bins(settings.early)
        .chain(bins(settings.packet_early))
        .chain(ends)
        .collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

fn add_presentations(template: &mut Template, responses: &Responses, n_events: usize) {
    let mut stimulus_of = Vec::new();
    for condition in &responses.trials.conditions {
        if template.stimuli.last() != Some(&condition.stimulus) {
            template.stimuli.push(condition.stimulus.clone());
        }
        stimulus_of.push(template.stimuli.len() - 1);
    }
    let mut by_event = vec![None; n_events];
    for trial in &responses.trials.list {
        let presentation = by_event[trial.event].get_or_insert(Presentation {
            stimulus: stimulus_of[trial.condition],
            trials: [false; 2],
            has_baseline: responses.has_baseline(trial.event),
        });
        presentation.trials[responses.trials.condition_of(trial).edge as usize] = true;
    }
    template.presentations = by_event.into_iter().flatten().collect();
}

fn unit_rates(
    recording: &Recording,
    responses: &Responses,
    packets: Option<&Packets>,
    edges: &[Time],
    settings: &Settings,
) -> Vec<UnitRates> {
    let by_edge = responses.trials.pooled_by_edge();
    let evoked_hz = |raster: &Raster| {
        let segments = edges
            .array_windows()
            .map(|&[start, end]| Window::new(start, end));
        let found = raster.binned_rates(segments, &by_edge);
        let mut rates = [(); 2].map(|()| vec![0.0; edges.len() - 1]);
        for (&edge, found) in by_edge.labels().iter().zip(found.rows()) {
            rates[edge] = found.to_vec();
        }
        rates
    };

    let response = Window::new(Time::ZERO, settings.late.end);
    let tail = Window::new(response.end, settings.activity.span);
    let epochs = packets.and_then(|packets| packets.epochs(recording).ok());
    let packet_hz = |unit: usize| {
        let Some(epochs) = &epochs else {
            return [0.0; 2];
        };
        let mut counts = [0usize; 2];
        let span = Window::new(Time::ZERO, response.end.max(tail.end));
        epochs.each_spike(unit, span, |_, lag| {
            counts[usize::from(lag >= response.end)] += 1
        });
        let rate = |count: usize, window: Window| match window.is_empty() {
            true => 0.0,
            false => count as f64 / (epochs.len() as f64 * window.duration().seconds()),
        };
        [rate(counts[0], response), rate(counts[1], tail)]
    };
    (responses.units.par_iter().enumerate())
        .map(|(index, unit)| UnitRates {
            name: unit.name.clone(),
            resting_hz: unit.baseline_hz.unwrap_or(0.0),
            evoked_hz: evoked_hz(&unit.raster),
            packet_hz: packet_hz(index),
        })
        .collect()
}
