//! Packet onsets: a spike that ends a silence of the whole population and begins a burst (Luczak et al. 2022, Fig. 6a).
//!
//! The cost is linear in the spontaneous spikes.

use crate::analysis::pool::{map_windows, pieces, sorted};
use crate::analysis::{PacketRule, Settings, SpikeLimit};
use crate::{Intervals, Progress, Time, Unit, Window};

/// A packet's end is looked for this long after its onset.
const LONGEST_PACKET: Time = Time::from_millis(1_000);
const PIECE: Time = Time::from_millis(10_000);

/// The thresholds in force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) silence: SpikeLimit,
    pub(crate) activity: SpikeLimit,
    pub(crate) spacing: Time,
}

/// One burst of the population.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Packet {
    /// The time of its first spike.
    pub onset: Time,
    /// The spikes of all units in the activity window.
    pub n_spikes: usize,
    /// From its onset to the first spike after which the population is silent again, once the activity rule is met.
    /// `None` if that takes over a second, or if spontaneous time ends first.
    pub duration: Option<Time>,
    /// Its group, counted from 0, if packets were grouped.
    pub group: Option<usize>,
    /// Its principal component scores, if packets were grouped.
    pub scores: Vec<f64>,
}

impl Rule {
    /// The rule for a population that fires `pooled_hz` spikes a second in all.
    pub(super) fn new(settings: &Settings, pooled_hz: f64) -> Self {
        let mut rule = Self {
            silence: settings.silence,
            activity: settings.activity,
            spacing: settings.packet_spacing,
        };
        if settings.packet_rule == PacketRule::Scaled {
            let expected = |limit: SpikeLimit| pooled_hz * limit.span.seconds();
            rule.silence.spikes =
                (settings.silence_scale * expected(rule.silence)).floor() as usize;
            rule.activity.spikes =
                ((settings.activity_scale * expected(rule.activity)).ceil() as usize).max(1);
        }
        rule
    }

    /// The indices of the spikes of `pooled` that could begin a packet. It must hold every spike in `seen`.
    pub(super) fn candidates(self, pooled: &[Time], seen: Window) -> impl Iterator<Item = usize> {
        (0..pooled.len()).filter(move |&index| {
            // In a sorted train, a count in a window is a comparison with the spike that many places away.
            let time = pooled[index];
            let (from, to) = (time - self.silence.span, time + self.activity.span);
            index
                .checked_sub(self.silence.spikes + 1)
                .is_none_or(|before| pooled[before] < from)
                && pooled
                    .get(index + self.activity.spikes - 1)
                    .is_some_and(|&last| last < to)
                && (index == 0 || pooled[index - 1] < time)
                && seen.start <= from
                && to <= seen.end
        })
    }

    /// A filter that, asked in time order, takes each onset that is far enough from the last one taken.
    pub(super) fn spaced(self) -> impl FnMut(Time) -> bool {
        let mut last: Option<Time> = None;
        move |onset| {
            let is_clear = last.is_none_or(|last| onset - last >= self.spacing);
            if is_clear {
                last = Some(onset);
            }
            is_clear
        }
    }

    /// The packet that begins with the first of `spikes`.
    fn measure(self, spikes: &[Time], seen_until: Time) -> Packet {
        let onset = spikes[0];
        let limit = (seen_until - self.silence.span).min(onset + LONGEST_PACKET);
        let falls_silent = |&index: &usize| {
            spikes
                .get(index + self.silence.spikes + 1)
                .is_none_or(|&next| next > spikes[index] + self.silence.span)
        };
        let last = (self.activity.spikes - 1..spikes.len())
            .take_while(|&index| spikes[index] < limit)
            .find(falls_silent);
        Packet {
            onset,
            n_spikes: spikes.partition_point(|&spike| spike < onset + self.activity.span),
            duration: last.map(|index| spikes[index] - onset),
            group: None,
            scores: Vec::new(),
        }
    }
}

pub(super) fn detect(
    units: &[Unit],
    spontaneous: &Intervals,
    rule: Rule,
    progress: &dyn Progress,
) -> Vec<Packet> {
    // Each piece answers for the onsets in it, and sees far enough to both sides to judge them.
    let ahead = rule.activity.span.max(LONGEST_PACKET + rule.silence.span);
    let (own, seen): (Vec<Window>, Vec<Window>) = (spontaneous.windows().iter())
        .flat_map(|&whole| {
            let around = move |piece: Window| {
                Window::new(
                    (piece.start - rule.silence.span).max(whole.start),
                    (piece.end + ahead).min(whole.end),
                )
            };
            pieces(whole, PIECE.max(whole.duration() / 100_000))
                .map(move |piece| (piece, around(piece)))
        })
        .unzip();
    progress.stage("Detecting packets", own.len() as u64);
    let candidates = map_windows(units, &seen, |piece, trains| -> Vec<Packet> {
        let pooled = sorted(&trains.concat(), seen[piece]);
        let found = rule
            .candidates(&pooled, seen[piece])
            .filter(|&index| own[piece].contains(pooled[index]));
        progress.advance(1);
        found
            .map(|index| rule.measure(&pooled[index..], seen[piece].end))
            .collect()
    });
    let mut is_spaced = rule.spaced();
    candidates
        .into_iter()
        .flatten()
        .filter(|packet| is_spaced(packet.onset))
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Silent;

    fn slow(units: &[Unit], spontaneous: &Intervals, rule: Rule) -> Vec<(Time, usize)> {
        let mut all: Vec<Time> = units
            .iter()
            .flat_map(|unit| unit.spikes().to_vec())
            .collect();
        all.sort();
        let count = |from: Time, to: Time| {
            all.iter()
                .filter(|&&spike| from <= spike && spike < to)
                .count()
        };
        let mut taken: Vec<(Time, usize)> = Vec::new();
        for &time in &all {
            let (from, to) = (time - rule.silence.span, time + rule.activity.span);
            if count(from, time) <= rule.silence.spikes
                && count(time, to) >= rule.activity.spikes
                && spontaneous
                    .windows()
                    .iter()
                    .any(|window| window.start <= from && to <= window.end)
                && taken
                    .last()
                    .is_none_or(|last| time - last.0 >= rule.spacing)
            {
                taken.push((time, count(time, to)));
            }
        }
        taken
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(300))]

        /// Spikes lie on a 10 ms grid, so ties and window edges are common, and around the seam of two pieces.
        #[test]
        fn detection_agrees_with_counting_around_every_spike(
            trains in prop::collection::vec(prop::collection::vec(-100..100i32, 0..40), 1..6),
            gap in (-150..100i32, 0..10i32),
            most in 0..3usize,
            fewest in 1..8usize,
        ) {
            let at = |step: i32| Time::from_millis(10 * step);
            let units: Vec<Unit> = trains.iter().map(|t| Unit::new("", t.iter().copied().map(at).collect())).collect();
            let spontaneous = [Window::new(at(-1000), at(gap.0)), Window::new(at(gap.0 + gap.1), at(1000))].into_iter().collect();
            let limit = |steps, spikes| SpikeLimit { span: at(steps), spikes };
            let rule = Rule { silence: limit(3, most), activity: limit(6, fewest), spacing: at(6) };
            let fast: Vec<_> = detect(&units, &spontaneous, rule, &Silent).iter().map(|p| (p.onset, p.n_spikes)).collect();
            prop_assert_eq!(fast, slow(&units, &spontaneous, rule));
        }
    }

    #[test]
    fn a_packet_lasts_until_silence_and_has_no_duration_if_the_interval_ends_first() {
        let unit = Unit::new(
            "",
            (100..180)
                .step_by(2)
                .chain((900..990).step_by(2))
                .map(Time::from_millis)
                .collect(),
        );
        let spontaneous = [Window::from_millis(0, 1000)].into_iter().collect();
        let packets = detect(
            &[unit],
            &spontaneous,
            Rule::new(&Settings::default(), 0.0),
            &Silent,
        );
        assert_eq!(
            packets
                .iter()
                .map(|packet| packet.duration)
                .collect::<Vec<_>>(),
            [Some(Time::from_millis(76)), None]
        );
    }
}
