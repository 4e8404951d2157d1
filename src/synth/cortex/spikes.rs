//! Turns a circuit's activity into Poisson spikes at the recording's rates.
//!
//! In each segment of a response, whatever a unit fired above rest is scaled by its model's activity over that
//! activity's mean for the session. Mean rates and time courses are therefore the recording's, and all tuning and all
//! change are the model's.

use rand::Rng;
use rand_distr::Exp1;
use rayon::prelude::*;

use super::Unknowns;
use super::circuits::{Activity, KINDS, STAGES};
use super::timeline::{Stretch, Timeline};
use crate::recording::template::{Template, UnitRates};
use crate::stats::random::{Generator, stream};
use crate::synth::session::{log_normal, normal};
use crate::synth::train;
use crate::{Time, Unit};

/// What all units share.
struct Session<'a> {
    template: &'a Template,
    timeline: &'a Timeline,
    activity: &'a Activity,
    unknowns: &'a Unknowns,
    /// For each trial, its condition and the gain on its early and late activity.
    trials: Vec<(usize, [f64; 2])>,
    kinds: Vec<usize>,
}

pub(super) fn fire(
    template: &Template,
    timeline: &Timeline,
    activity: &Activity,
    unknowns: &Unknowns,
    seed: u64,
) -> Vec<Unit> {
    let generator = &mut stream(seed, "shared gain", 0);
    let trial = |(index, condition): (usize, usize)| {
        let (noise, progress) = (
            log_normal(generator, unknowns.shared_noise),
            index as f64 / activity.trials.len() as f64,
        );
        (
            condition,
            unknowns.drift.map(|drift| noise * (drift * progress).exp()),
        )
    };
    let trials = template.conditions().enumerate().map(trial).collect();
    let kinds = (0..timeline.n_packets)
        .map(|_| generator.gen_range(0..KINDS))
        .collect();
    let session = Session {
        template,
        timeline,
        activity,
        unknowns,
        trials,
        kinds,
    };
    let unit = |(index, rates): (usize, &UnitRates)| {
        Unit::new(
            &rates.name,
            session.spikes(
                index,
                rates,
                &mut stream(seed, "virtual unit", index as u64),
            ),
        )
    };
    template.units.par_iter().enumerate().map(unit).collect()
}

impl Session<'_> {
    fn spikes(&self, unit: usize, rates: &UnitRates, generator: &mut Generator) -> Vec<Time> {
        let drift = self.unknowns.unit_drift * normal(generator);
        let drifts: Vec<f64> = (0..2 * self.template.stimuli.len())
            .map(|_| drift + self.unknowns.tuning_drift * normal(generator))
            .collect();
        let (levels, means) = self.levels(unit, &drifts);
        let mismatch = log_normal(generator, self.unknowns.mismatch);
        let timing = &self.template.timing;
        let edges: Vec<f64> = timing.edges.iter().map(|edge| edge / 1e3).collect();
        let (response, main_edge) = (edges[edges.len() - 1], self.trials[0].0 % 2);
        // A packet has the time course of a response, at the strength of the unit's real packets.
        let evoked: f64 = rates.evoked_hz[main_edge]
            .iter()
            .zip(edges.array_windows())
            .map(|(rate, [a, b])| rate * (b - a))
            .sum();
        let packet_gain = if evoked > 0.0 {
            rates.packet_hz[0] * response / evoked
        } else {
            0.0
        };

        let mut process = Poisson {
            left: generator.sample(Exp1),
            seconds: Vec::new(),
            generator,
        };
        let respond =
            |process: &mut Poisson, start: f64, edge: usize, gain: f64, level: [f64; 2]| {
                for (segment, (&rate, [from, to])) in rates.evoked_hz[edge]
                    .iter()
                    .zip(edges.array_windows())
                    .enumerate()
                {
                    let (floor, level) = (
                        rate.min(rates.resting_hz),
                        level[usize::from(segment >= timing.n_early)],
                    );
                    process.run(
                        start + from,
                        start + to,
                        gain * (floor + (rate - floor) * level),
                    );
                }
            };
        for &stretch in &self.timeline.stretches {
            match stretch {
                Stretch::Rest(window) => process.run(
                    window.start.seconds(),
                    window.end.seconds(),
                    rates.resting_hz,
                ),
                Stretch::Response { start, index, edge } => {
                    respond(&mut process, start.seconds(), edge, 1.0, levels[index])
                }
                Stretch::Packet { start, index } => {
                    let stage =
                        (STAGES as f64 * start.seconds() / self.timeline.end.seconds()) as usize;
                    let ([early, late], start) = (
                        self.activity.packets[stage][self.kinds[index]][unit],
                        start.seconds(),
                    );
                    // The units take turns to open a packet, so that time runs from its first spike.
                    process
                        .seconds
                        .extend((index % self.template.units.len() == unit).then_some(start));
                    let [of_early, of_late] = means[main_edge];
                    let level = [
                        relative(early.into(), of_early),
                        mismatch * relative(late.into(), of_late),
                    ];
                    respond(&mut process, start, main_edge, packet_gain, level);
                    process.run(
                        start + response,
                        start + (timing.packet / 1e3).max(response),
                        rates.packet_hz[1],
                    );
                }
            }
        }
        let mut spikes = train(process.seconds.into_iter());
        self.timeline.observed.retain_inside(&mut spikes);
        spikes
    }

    /// The unit's early and late activity in each trial over their means, and those means for onsets and offsets.
    fn levels(&self, unit: usize, drifts: &[f64]) -> (Vec<[f64; 2]>, [[f64; 2]; 2]) {
        let (mut sums, mut counts, mut levels) = (
            [[0.0; 2]; 2],
            [0.0; 2],
            Vec::with_capacity(self.trials.len()),
        );
        for (frame, &(condition, gains)) in self.activity.trials.iter().zip(&self.trials) {
            let (edge, progress) = (
                condition % 2,
                levels.len() as f64 / self.trials.len() as f64,
            );
            let own_gain = (drifts[condition] * progress).exp();
            let level =
                [0, 1].map(|window| own_gain * gains[window] * f64::from(frame[unit][window]));
            sums[edge] = [sums[edge][0] + level[0], sums[edge][1] + level[1]];
            counts[edge] += 1.0;
            levels.push(level);
        }
        let means = [0, 1].map(|edge| sums[edge].map(|sum| sum / counts[edge]));
        for (level, &(condition, _)) in levels.iter_mut().zip(&self.trials) {
            *level = [0, 1].map(|window| relative(level[window], means[condition % 2][window]));
        }
        (levels, means)
    }
}

/// A unit whose model fell silent or blew up fires at its resting rate.
fn relative(activity: f64, mean: f64) -> f64 {
    const MOST: f64 = 100.0;
    let ratio = activity / mean;
    if ratio.is_finite() {
        ratio.clamp(0.0, MOST)
    } else {
        0.0
    }
}

/// A Poisson process whose rate changes in steps. A step without a spike costs no random number.
struct Poisson<'a> {
    /// The expected spikes that have to pass before the next one.
    left: f64,
    seconds: Vec<f64>,
    generator: &'a mut Generator,
}

impl Poisson<'_> {
    fn run(&mut self, from: f64, to: f64, rate: f64) {
        let expected = rate * (to - from);
        while self.left < expected {
            self.seconds.push(from + self.left / rate);
            self.left += self.generator.sample::<f64, _>(Exp1);
        }
        self.left -= expected;
    }
}
