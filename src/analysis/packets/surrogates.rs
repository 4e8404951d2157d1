//! How many packets independent units would make.
//!
//! Spontaneous time is cut into short pieces, and in each one every unit's spikes are rotated by an amount of their
//! own. That keeps each unit's rate, its slow changes and its bursts, and destroys only the timing between units.

use rand::Rng;

use super::detect::Rule;
use crate::analysis::pool::{map_windows, pieces, sorted};
use crate::analysis::results::PacketChance;
use crate::analysis::{Settings, Skip};
use crate::stats::inference::shuffle_p;
use crate::stats::random::stream;
use crate::{Intervals, Progress, Time, Unit, Window};

/// Changes in rate that are slower than this stay in the surrogates.
const PIECE: Time = Time::from_millis(2_000);

/// Counts the packets in the same pieces of time, as recorded and in each surrogate.
pub(super) fn against_chance(
    units: &[Unit],
    (spontaneous, n_spikes): (&Intervals, usize),
    rule: Rule,
    (settings, seed): (&Settings, u64),
    progress: &dyn Progress,
) -> Result<(PacketChance, Vec<f64>), Skip> {
    if settings.surrogates == 0 {
        return Err(Skip::new(
            "no surrogates were asked for",
            "set --surrogates 99",
        ));
    }
    let longest = PIECE.max((rule.silence.span + rule.activity.span) * 10);
    let share = (settings.surrogate_spikes as f64 / n_spikes as f64).min(1.0);
    let is_sampled =
        |index: usize| (index as f64 * share).ceil() < ((index + 1) as f64 * share).ceil();
    let all = spontaneous
        .windows()
        .iter()
        .flat_map(|&window| pieces(window, longest.max(window.duration() / 1_000_000)));
    let sample: Vec<Window> = all
        .enumerate()
        .filter(|piece| is_sampled(piece.0))
        .map(|piece| piece.1)
        .collect();

    progress.stage("Counting packets in surrogates", sample.len() as u64);
    let counts = map_windows(units, &sample, |index, trains| -> Vec<usize> {
        let piece = sample[index];
        let mut generator = stream(seed, "packet surrogates", index as u64);
        let mut times = trains.concat();
        let mut counts = vec![count_packets(&times, piece, rule)];
        for _ in 0..settings.surrogates {
            times.clear();
            for train in trains.iter().filter(|train| !train.is_empty()) {
                let forward = Time::from_nanos(generator.gen_range(0..piece.duration().nanos()));
                let wrapped = |time: Time| {
                    if time < piece.end {
                        time
                    } else {
                        time - piece.duration()
                    }
                };
                times.extend(train.iter().map(|&spike| wrapped(spike + forward)));
            }
            counts.push(count_packets(&times, piece, rule));
        }
        progress.advance(1);
        counts
    });
    let total = |run: usize| counts.iter().map(|piece| piece[run]).sum::<usize>();
    let null: Vec<f64> = (1..=settings.surrogates)
        .map(|run| total(run) as f64)
        .collect();
    let p = shuffle_p(total(0) as f64, null.iter().copied());
    let chance = PacketChance {
        tested_s: sample.iter().map(|piece| piece.duration().seconds()).sum(),
        count: total(0),
        null_mean_count: null.iter().sum::<f64>() / null.len() as f64,
        p,
        above_chance: p <= settings.alpha,
    };
    Ok((chance, null))
}

fn count_packets(times: &[Time], piece: Window, rule: Rule) -> usize {
    let pooled = sorted(times, piece);
    let mut is_spaced = rule.spaced();
    rule.candidates(&pooled, piece)
        .filter(|&index| is_spaced(pooled[index]))
        .count()
}
