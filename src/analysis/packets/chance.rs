//! How many packets independent units would make.
//!
//! Spontaneous time is cut into short pieces, and in each one every unit's spikes are rotated by an amount of their
//! own. That keeps each unit's rate, its slow changes and its bursts, and destroys only the timing between units.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::rule::Rule;
use super::settings::Settings;
use crate::analysis::pool::{map_windows, pieces};
use crate::analysis::quality::binning;
use crate::stats::inference::shuffle_p;
use crate::stats::random::{Generator, stream};
use crate::{Error, Intervals, Progress, Recording, Result, Time, Window};

/// Changes in rate that are slower than this stay in the surrogates.
const PIECE: Time = Time::from_millis(2_000);

/// Packets against surrogates that keep each unit's rate and break synchrony.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PacketChance {
    /// The spontaneous time that was tested, spread evenly over the recording.
    pub tested_s: f64,
    /// The packets in that time.
    pub count: usize,
    /// The mean count of the surrogates in that time.
    pub null_mean_count: f64,
    /// One-sided.
    pub p: f64,
    /// If not, the recording has no packets, only chance crossings of the thresholds.
    pub above_chance: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct SurrogateTest {
    pub(crate) summary: PacketChance,
    /// The packet count of each surrogate.
    pub(crate) null: Vec<f64>,
}

/// Counts the packets in the same pieces of time, as recorded and in each surrogate.
pub(super) fn test(
    recording: &Recording,
    spontaneous: &Intervals,
    n_spikes: usize,
    rule: Rule,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<SurrogateTest> {
    if recording.units().len() < 2 {
        return Err(Error::not_applicable(
            "surrogates move units against each other, and there is only one",
            "include more units",
        ));
    }
    if settings.surrogates == 0 {
        return Err(Error::not_applicable(
            "no surrogates were asked for",
            "set --surrogates 99",
        ));
    }
    let share = (settings.surrogate_spikes as f64 / n_spikes as f64).min(1.0);
    let mut sample = even_sample(spontaneous, rule, share);
    // Binned spikes coincide for no other reason than their grid, so the surrogates have to stay on it.
    let step = binning(recording).unwrap_or(Time::NANOSECOND);
    for piece in &mut sample {
        piece.end = piece.start + step * (piece.duration().nanos() / step.nanos());
    }
    sample.retain(|piece| !piece.is_empty());

    progress.stage("Counting packets in surrogates", sample.len() as u64);
    let null = Vec::from_iter((0..settings.surrogates).map(|_| AtomicUsize::new(0)));
    let counts = map_windows(recording.units(), &sample, |index, trains| {
        let piece = sample[index];
        let mut generator = stream(seed, "packet surrogates", index as u64);
        // In an order of their own, so that the units' order cannot change which shift each gets.
        let mut trains = trains.to_vec();
        trains.sort_unstable();
        let mut spikes = trains.concat();
        let recorded = rule.count(&spikes, piece);
        for count in &null {
            progress.check()?;
            rotate(&trains, piece, step, &mut generator, &mut spikes);
            count.fetch_add(rule.count(&spikes, piece), Ordering::Relaxed);
        }
        progress.advance(1);
        Ok(recorded)
    });
    let count: usize = counts.into_iter().sum::<Result<_>>()?;
    let null = Vec::from_iter(null.into_iter().map(|count| count.into_inner() as f64));
    let p = shuffle_p(count as f64, null.iter().copied());
    let summary = PacketChance {
        tested_s: sample.iter().map(|piece| piece.duration().seconds()).sum(),
        count,
        null_mean_count: null.iter().sum::<f64>() / null.len() as f64,
        p,
        above_chance: p <= settings.alpha,
    };
    Ok(SurrogateTest { summary, null })
}

/// That `share` of the pieces of spontaneous time, spread evenly over it.
fn even_sample(spontaneous: &Intervals, rule: Rule, share: f64) -> Vec<Window> {
    let longest = PIECE.max((rule.silence.span + rule.activity.span) * 10);
    let all = (spontaneous.windows().iter())
        .flat_map(|&stretch| pieces(stretch, longest.max(stretch.duration() / 1_000_000)));
    let n_sampled = |n_pieces: usize| (n_pieces as f64 * share).ceil();
    let sampled = all
        .enumerate()
        .filter(|&(index, _)| n_sampled(index) < n_sampled(index + 1));
    sampled.map(|(_, piece)| piece).collect()
}

/// Fills `rotated` with the spikes of all `trains`, each moved on by a random number of steps and wrapped around in `piece`.
fn rotate(
    trains: &[&[Time]],
    piece: Window,
    step: Time,
    generator: &mut Generator,
    rotated: &mut Vec<Time>,
) {
    let wrapped = |time: Time| {
        if time < piece.end {
            time
        } else {
            time - piece.duration()
        }
    };
    rotated.clear();
    for train in trains.iter().filter(|train| !train.is_empty()) {
        let shift = step * generator.gen_range(0..piece.duration().nanos() / step.nanos());
        rotated.extend(train.iter().map(|&spike| wrapped(spike + shift)));
    }
}
