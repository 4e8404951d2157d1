//! Packet onsets: a spike that ends a silence of the whole population and begins a burst (Luczak et al. 2022, Fig. 6a).
//!
//! The cost is linear in the spontaneous spikes.

use super::settings::{PacketRule, Settings, SpikeLimit};
use crate::analysis::pool::{map_windows, pieces, sorted};
use crate::{Intervals, Progress, Result, Time, Unit, Window};

/// A packet's end is looked for this long after its onset.
const LONGEST_PACKET: Time = Time::from_millis(1_000);
/// Spontaneous time is searched in pieces of this length, so that the pooled train is never held whole.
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

impl Packet {
    pub(super) fn at(onset: Time) -> Self {
        Self {
            onset,
            n_spikes: 0,
            duration: None,
            group: None,
            scores: Vec::new(),
        }
    }
}

impl Rule {
    /// The rule for a population that fires `pooled_hz` spikes a second in all.
    pub(in crate::analysis) fn new(settings: &Settings, pooled_hz: f64) -> Self {
        let mut rule = Self {
            silence: settings.silence,
            activity: settings.activity,
            spacing: settings.spacing,
        };
        if settings.rule == PacketRule::Scaled {
            let mean_count = |limit: SpikeLimit| pooled_hz * limit.span.seconds();
            let most = settings.silence_scale * mean_count(rule.silence);
            let fewest = settings.activity_scale * mean_count(rule.activity);
            rule.silence.spikes = most.floor() as usize;
            rule.activity.spikes = (fewest.ceil() as usize).max(1);
        }
        rule
    }

    pub(super) fn detect(
        self,
        units: &[Unit],
        spontaneous: &Intervals,
        progress: &dyn Progress,
    ) -> Result<Vec<Packet>> {
        // Each piece answers for the onsets in it, and sees far enough to both sides to judge them.
        let ahead = self.activity.span.max(LONGEST_PACKET + self.silence.span);
        let mut searched = Vec::new();
        let mut seen = Vec::new();
        for &stretch in spontaneous.windows() {
            for piece in pieces(stretch, PIECE.max(stretch.duration() / 100_000)) {
                let start = (piece.start - self.silence.span).max(stretch.start);
                searched.push(piece);
                seen.push(Window::new(start, (piece.end + ahead).min(stretch.end)));
            }
        }

        progress.stage("Detecting packets", searched.len() as u64);
        let found = map_windows(units, &seen, |piece, trains| {
            progress.step(1)?;
            let pooled = sorted(&trains.concat(), seen[piece]);
            let onsets = self
                .candidates(&pooled, seen[piece])
                .filter(|&index| searched[piece].contains(pooled[index]));
            Ok(onsets
                .map(|index| self.measure(&pooled[index..], seen[piece].end))
                .collect())
        });
        let found: Vec<Vec<Packet>> = found.into_iter().collect::<Result<_>>()?;
        let mut is_spaced = self.spaced();
        Ok(found
            .into_iter()
            .flatten()
            .filter(|packet| is_spaced(packet.onset))
            .collect())
    }

    /// How many packets the `spikes` of all units, in any order, make in `piece`.
    pub(super) fn count(self, spikes: &[Time], piece: Window) -> usize {
        let pooled = sorted(spikes, piece);
        let mut is_spaced = self.spaced();
        self.candidates(&pooled, piece)
            .filter(|&index| is_spaced(pooled[index]))
            .count()
    }

    /// The indices of the spikes of `pooled` that could begin a packet. It must hold every spike in `seen`.
    fn candidates(self, pooled: &[Time], seen: Window) -> impl Iterator<Item = usize> {
        (0..pooled.len()).filter(move |&index| {
            let time = pooled[index];
            let silence_start = time - self.silence.span;
            let burst_end = time + self.activity.span;
            // In a sorted train, a count in a window is a comparison with the spike that many places away.
            let one_too_many = index.checked_sub(self.silence.spikes + 1);
            let last_needed = index + self.activity.spikes - 1;
            one_too_many.is_none_or(|before| pooled[before] < silence_start)
                && pooled
                    .get(last_needed)
                    .is_some_and(|&last| last < burst_end)
                && (index == 0 || pooled[index - 1] < time)
                && seen.start <= silence_start
                && burst_end <= seen.end
        })
    }

    /// A filter that, asked in time order, takes each onset that is far enough from the last one taken.
    fn spaced(self) -> impl FnMut(Time) -> bool {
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
        let latest_end = (seen_until - self.silence.span).min(onset + LONGEST_PACKET);
        let precedes_silence = |&index: &usize| {
            let one_too_many = spikes.get(index + self.silence.spikes + 1);
            one_too_many.is_none_or(|&next| next > spikes[index] + self.silence.span)
        };
        let last = (self.activity.spikes - 1..spikes.len())
            .take_while(|&index| spikes[index] < latest_end)
            .find(precedes_silence);
        Packet {
            n_spikes: spikes.partition_point(|&spike| spike < onset + self.activity.span),
            duration: last.map(|index| spikes[index] - onset),
            ..Packet::at(onset)
        }
    }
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
            let fast: Vec<_> = rule.detect(&units, &spontaneous, &Silent).unwrap().iter().map(|p| (p.onset, p.n_spikes)).collect();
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
        let packets = Rule::new(&Settings::default(), 0.0)
            .detect(&[unit], &spontaneous, &Silent)
            .unwrap();
        assert_eq!(
            packets
                .iter()
                .map(|packet| packet.duration)
                .collect::<Vec<_>>(),
            [Some(Time::from_millis(76)), None]
        );
    }
}
