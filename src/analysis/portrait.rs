//! A recording as `compare` needs it, so that it never has to be opened again.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::packets::Packets;
use super::pipeline::Stages;
use super::raster::Raster;
use super::responses::{Edge, Responses};
use super::signature::{Part, Signature};
use super::{Align, Latency, PacketRule, Settings};
use crate::recording::template::{Presentation, Template, Timing, UnitRates};
use crate::{Recording, Time, Window};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Portrait {
    pub(crate) template: Template,
    /// The recording's settings, with whatever they took from the data filled in.
    pub(crate) settings: Settings,
    pub(crate) signature: Signature,
    /// Whether stimuli came in blocks.
    pub(crate) blocked: bool,
}

impl Portrait {
    /// `None` without trials.
    pub(super) fn new(recording: &Recording, stages: &Stages, settings: &Settings) -> Option<Self> {
        let evoked = stages.responses.ok()?;
        let trusts_packets = !stages.packets.ok().is_some_and(Packets::are_chance);
        let signature = Signature::new(evoked, &stages.plasticity, trusts_packets, settings);
        // The packets matter only if models were learnt from them.
        let packets = stages
            .packets
            .ok()
            .filter(|_| signature.parts.contains_key(&Part::SurpriseAcrossUnits));
        let mut settings = Settings {
            latency: Latency::Fixed(evoked.latency),
            align: if evoked.population.len() > 1 {
                Align::Both
            } else {
                Align::Onset
            },
            given_groups: None,
            ..settings.clone()
        };
        if let Some(Packets { rule, .. }) = packets {
            (settings.packet_rule, settings.silence, settings.activity) =
                (PacketRule::Fixed, rule.silence, rule.activity);
        }
        let (stimuli, presentations) = presentations(recording, evoked);
        let edges = segment_edges(&settings);
        let timing = Timing {
            n_early: edges
                .partition_point(|&edge| edge < settings.early.end.max(settings.packet_early.end)),
            edges: edges.iter().map(|edge| edge.millis()).collect(),
            latency: evoked.latency.millis(),
            baseline: settings.baseline.millis(),
            recovery: settings.recovery.millis(),
            silence: settings.silence.span.millis(),
            packet: settings.activity.span.millis(),
        };
        let units = unit_rates(recording, evoked, packets, &edges, &settings);
        let n_packets = packets.map_or(0, |packets| packets.list.len());
        let template = Template {
            timing,
            stimuli,
            presentations,
            units,
            n_packets,
        };
        Some(Self {
            template,
            settings,
            signature,
            blocked: evoked.trials.are_blocked(),
        })
    }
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

fn presentations(recording: &Recording, evoked: &Responses) -> (Vec<String>, Vec<Presentation>) {
    let (mut stimuli, mut by_event) = (Vec::<String>::new(), vec![None; recording.events().len()]);
    let stimulus_of: Vec<usize> = (evoked.trials.conditions.iter())
        .map(|condition| {
            if stimuli.last() != Some(&condition.stimulus) {
                stimuli.push(condition.stimulus.clone());
            }
            stimuli.len() - 1
        })
        .collect();
    for trial in &evoked.trials.list {
        let (stimulus, has_baseline) = (
            stimulus_of[trial.condition],
            evoked.has_baseline(trial.event),
        );
        let own = by_event[trial.event].get_or_insert(Presentation {
            stimulus,
            trials: [false; 2],
            has_baseline,
        });
        own.trials[usize::from(evoked.trials.conditions[trial.condition].edge == Edge::Offset)] =
            true;
    }
    (stimuli, by_event.into_iter().flatten().collect())
}

fn unit_rates(
    recording: &Recording,
    evoked: &Responses,
    packets: Option<&Packets>,
    edges: &[Time],
    settings: &Settings,
) -> Vec<UnitRates> {
    let trials = &evoked.trials;
    let edge_of: Vec<usize> = trials
        .list
        .iter()
        .map(|trial| usize::from(trials.conditions[trial.condition].edge == Edge::Offset))
        .collect();
    let n_trials =
        [0, 1].map(|edge| edge_of.iter().filter(|&&own| own == edge).count().max(1) as f64);
    let response = Window::new(Time::ZERO, settings.late.end);
    let evoked_hz = |raster: &Raster| {
        let counts = edges.windows(2).map(|ends| {
            let offsets = raster
                .within(Window::new(ends[0], ends[1]))
                .map(|spike| edge_of[spike.anchor]);
            let (all, offsets) =
                offsets.fold((0, 0), |(all, offsets), edge| (all + 1, offsets + edge));
            [all - offsets, offsets].map(|count| count as f64 / (ends[1] - ends[0]).seconds())
        });
        let counts: Vec<[f64; 2]> = counts.collect();
        [0, 1].map(|edge| {
            counts
                .iter()
                .map(|per_second| per_second[edge] / n_trials[edge])
                .collect()
        })
    };
    let rasters = packets.and_then(|packets| packets.rasters_until(recording, response.end).ok());
    let in_packets = |unit: usize, window: Window| match packets.zip(rasters.as_ref()) {
        Some((packets, rasters)) if !window.is_empty() => {
            rasters[unit].count(window) as f64
                / (packets.list.len() as f64 * window.duration().seconds())
        }
        _ => 0.0,
    };
    (recording.units().par_iter().zip(&evoked.units).enumerate())
        .map(|(index, (unit, own))| UnitRates {
            name: unit.name().into(),
            resting_hz: own.baseline_hz.unwrap_or(0.0),
            evoked_hz: evoked_hz(&own.raster),
            packet_hz: [response, Window::new(response.end, settings.activity.span)]
                .map(|span| in_packets(index, span)),
        })
        .collect()
}
