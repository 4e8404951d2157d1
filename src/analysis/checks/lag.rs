//! Events whose clock has another zero than that of the spikes.
//!
//! The pooled rate is searched for a step that follows the events at any lag. Regular events give such a step once in
//! each interval, and only the true one knows the labels.

use rayon::prelude::*;

use super::Evidence;
use super::trials::{Trials, Tuning, pooled_counts, ranked, spread};
use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::{mean, median, standard_error};
use crate::{Time, Window};

const BIN: Time = Time::from_millis(10);
/// A step is the mean of this many bins less that of so many before them.
const AFTER: usize = 5;
const BEFORE: usize = 15;
/// The far search is made only if nothing responds near the events.
const NEAR: Time = Time::from_millis(60_000);
const FAR: Time = Time::from_millis(1_800_000);
/// Where a step is a response to the events as they are.
const EXPECTED: Window = Window::from_millis(-40, 500);
/// Steps that lie closer together than this many bins are one response.
const RESPONSE: usize = 25;
/// The true latency cannot be known, so the repair gives the response this one.
pub(super) const ASSUMED_LATENCY: Time = Time::from_millis(10);

const FEWEST_EVENTS: usize = 20;
const MOST_EVENTS: usize = 1_000;
const MOST_PEAKS: usize = 160;
const TUNED_UNITS: usize = 24;
/// In standard deviations over the lags: a step that is named, and one that shows a response.
const CLEAR: f64 = 8.0;
const RESPONDS: f64 = 5.0;
/// In standard deviations of chance.
const TUNED: f64 = 8.0;

pub(super) struct Lag {
    /// What to add to the events.
    pub(super) shift: Time,
    /// Whether other lags fit about as well, as with regular events of one kind.
    pub(super) is_ambiguous: bool,
    pub(super) evidence: Evidence,
}

#[derive(Clone, Copy)]
struct Peak {
    lag: Time,
    z: f64,
}

/// The size of the step at each lag, in standard deviations.
struct Profile {
    reach: Time,
    z: Vec<f64>,
}

pub(super) fn find(trials: &Trials, labels: &[usize]) -> Option<Lag> {
    let rows = trials.analysed();
    if !trials.has_clock() || rows.len() < FEWEST_EVENTS {
        return None;
    }
    // Where observation starts with each event, no step can be seen there.
    let lags = trials.usual_lags();
    if !lags.is_empty() && (-BIN * BEFORE as i64..=Time::ZERO).contains(&lags.start) {
        let cut = |&&row: &&usize| {
            let onset = trials.onsets[row];
            (trials.observed.window_at(onset)).is_some_and(|own| onset - own.start < BIN)
        };
        if 2 * rows.iter().filter(cut).count() > rows.len() {
            return None;
        }
    }
    let onsets: Vec<Time> = rows.iter().map(|&row| trials.onsets[row]).collect();
    let sample = spread(&onsets, MOST_EVENTS);
    let near = Profile::new(trials, &sample, NEAR)?;
    let found = judge(trials, labels, &near, &sample);
    if found.is_some() || near.expected(None).z >= RESPONDS {
        return found;
    }
    let reach = FAR.min(BIN * (trials.observed.span()?.duration().nanos() / BIN.nanos()));
    let far = Profile::new(trials, &spread(&sample, MOST_EVENTS / 4), reach)?;
    judge(trials, labels, &far, &sample)
}

fn judge(trials: &Trials, labels: &[usize], profile: &Profile, onsets: &[Time]) -> Option<Lag> {
    let mut peaks = profile.peaks();
    let mut is_of_another_trial = false;
    let mut names_one_trial = false;
    if peaks.len() > 1 && trials.n_labels() > 1 {
        let tuner = Tuner::new(trials, labels);
        let here = profile.expected(None);
        let tuning_here = tuner.at(here.lag);
        if tuning_here >= TUNED {
            peaks.retain(|peak| distance(peak.lag, here.lag) < trials.interval * 3 / 2);
        }
        let tunings: Vec<f64> = peaks.par_iter().map(|peak| tuner.at(peak.lag)).collect();
        let most = tunings.iter().copied().fold(0.0, f64::max);
        if most >= TUNED {
            let tuned = peaks
                .iter()
                .zip(tunings)
                .filter(|(_, own)| *own >= most / 3.0);
            peaks = tuned.map(|(peak, _)| *peak).collect();
            let is_twin = |peak: &Peak| is_about(distance(peak.lag, here.lag), trials.interval);
            let is_far = distance(peaks[0].lag, Time::ZERO) >= trials.interval;
            is_of_another_trial = tuning_here < most / 4.0 && (is_far || peaks.iter().any(is_twin));
            let is_close =
                |peak: &Peak| distance(peak.lag, peaks[0].lag) < trials.interval * 9 / 10;
            names_one_trial = peaks.iter().all(is_close);
        }
    }

    let strongest = *peaks.first()?;
    let events = trials.recording.events().iter();
    let duration = ranked(
        events.filter_map(|event| Some(event.offset? - event.onset)),
        0.5,
    );
    let is_offset_of = |late: Peak, early: Peak| {
        duration > BIN * RESPONSE as i64 && is_about(late.lag - early.lag, duration)
    };
    let onset = peaks
        .iter()
        .find(|&&peak| names_one_trial && is_offset_of(strongest, peak));
    let best = onset.copied().unwrap_or(strongest);
    if EXPECTED.contains(best.lag) {
        return None;
    }
    let here = profile.expected(Some(best.lag));
    // After a first response, a stronger one may well follow: to the offset, or to a reward.
    let is_later_response =
        here.z >= RESPONDS && best.lag > Time::ZERO && best.lag < trials.interval;
    let is_wrong = is_of_another_trial
        || (names_one_trial && is_offset_of(here, best))
        || (best.z >= 3.0 * here.z && !is_later_response);
    if !is_wrong {
        return None;
    }
    let shift = response_onset(trials, onsets, best.lag)? - ASSUMED_LATENCY;
    Some(Lag {
        shift,
        is_ambiguous: peaks.iter().filter(|peak| peak.z > 0.9 * best.z).count() > 2,
        evidence: evidence(trials, onsets, shift),
    })
}

fn distance(a: Time, b: Time) -> Time {
    (a - b).max(b - a)
}

fn is_about(a: Time, b: Time) -> bool {
    distance(a, b) <= BIN * 6
}

impl Profile {
    /// `None` if too little was observed around the `onsets`.
    fn new(trials: &Trials, onsets: &[Time], reach: Time) -> Option<Self> {
        let n_lags = (2 * reach.nanos() / BIN.nanos()) as usize;
        let first = *onsets.first()?;
        let part_of = |onset: Time| (onset - first).nanos() / (16 * reach.nanos().max(1));
        let parts: Vec<&[Time]> = onsets.chunk_by(|&a, &b| part_of(a) == part_of(b)).collect();
        let (mut sums, mut counts) = (vec![0f32; n_lags], vec![0f32; n_lags]);
        for onsets in parts {
            let start = *onsets.iter().min()? - reach;
            let bin_of = |onset: Time| ((onset - reach - start).nanos() / BIN.nanos()) as usize;
            let (steps, are_seen) = steps(trials, start, bin_of(*onsets.iter().max()?) + n_lags);
            for &onset in onsets {
                add(&mut sums, &steps[bin_of(onset)..]);
                add(&mut counts, &are_seen[bin_of(onset)..]);
            }
        }
        let fewest = (onsets.len() / 4).max(FEWEST_EVENTS / 2) as f32;
        let size = |(sum, &count): (&f32, &f32)| {
            (count >= fewest).then(|| f64::from(sum.abs() / count.sqrt()))
        };
        let sizes = sums.iter().zip(&counts).map(size);
        let seen: Vec<f64> = sizes.clone().flatten().collect();
        let sd = 1.48 * median(&spread(&seen, 4_001)).filter(|&size| size > 0.0)?;
        let z = sizes.map(|size| size.unwrap_or_default() / sd).collect();
        Some(Self { reach, z })
    }

    fn peak(&self, bin: usize) -> Peak {
        Peak {
            lag: BIN * bin as i64 - self.reach,
            z: self.z[bin],
        }
    }

    /// The largest step where a response is expected. One that lies just before the events reaches into there, and is
    /// left out if it is given as `apart_from`.
    fn expected(&self, apart_from: Option<Time>) -> Peak {
        let is_tail = |peak: &Peak| {
            let tail = Window::new(Time::ZERO, BIN * RESPONSE as i64);
            apart_from.is_some_and(|lag| tail.contains(peak.lag - lag))
        };
        let none = Peak {
            lag: Time::ZERO,
            z: 0.0,
        };
        let peaks = (0..self.z.len()).map(|bin| self.peak(bin));
        let expected = peaks.filter(|peak| EXPECTED.contains(peak.lag) && !is_tail(peak));
        expected.fold(none, |top, peak| if peak.z > top.z { peak } else { top })
    }

    /// The clear steps that are at least half of the largest, from the largest down.
    fn peaks(&self) -> Vec<Peak> {
        let least = self.z.iter().fold(CLEAR, |least, z| least.max(z / 2.0));
        let is_top = |&bin: &usize| {
            let around = bin.saturating_sub(RESPONSE)..self.z.len().min(bin + RESPONSE);
            self.z[bin] >= least && self.z[around].iter().all(|&z| z <= self.z[bin])
        };
        let tops = (0..self.z.len()).filter(is_top);
        let mut peaks: Vec<Peak> = tops.map(|bin| self.peak(bin)).collect();
        peaks.sort_by(|a, b| b.z.total_cmp(&a.z));
        peaks.truncate(MOST_PEAKS);
        peaks
    }
}

fn add(sums: &mut [f32], values: &[f32]) {
    sums.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += value);
}

/// The step of the pooled rate at each of `n_bins` bins from `start`, and 1 where it was observed. Elsewhere both are 0.
fn steps(trials: &Trials, start: Time, n_bins: usize) -> (Vec<f32>, Vec<f32>) {
    let span = Window::new(
        start - BIN * BEFORE as i64,
        start + BIN * (n_bins + AFTER) as i64,
    );
    let mut sums = vec![0.0];
    for count in pooled_counts(trials.recording, span, BIN) {
        // The root keeps a few bursts from passing for a response.
        sums.push(sums[sums.len() - 1] + f64::from(count).sqrt());
    }
    let level = |from: usize, length: usize| (sums[from + length] - sums[from]) / length as f64;
    let (mut steps, mut are_seen) = (vec![0.0; n_bins], vec![0.0; n_bins]);
    let observed = trials.observed.intersect(&[span].into_iter().collect());
    let bin_of = |time: Time| ((time - span.start).nanos() / BIN.nanos()) as usize;
    for window in observed.windows() {
        for bin in bin_of(window.start) + 1..bin_of(window.end).saturating_sub(BEFORE + AFTER) {
            steps[bin] = (level(bin + BEFORE, AFTER) - level(bin, BEFORE)) as f32;
            are_seen[bin] = 1.0;
        }
    }
    (steps, are_seen)
}

/// Says how well the busiest units tell the labels apart at some lag.
struct Tuner<'a> {
    epochs: Epochs<'a>,
    labels: Vec<usize>,
    n_labels: usize,
    units: Vec<usize>,
    /// Of the window in which they are counted.
    length: Time,
}

impl<'a> Tuner<'a> {
    fn new(trials: &Trials<'a>, labels: &[usize]) -> Self {
        let mut rows = trials.analysed();
        rows.truncate(MOST_EVENTS.max(2 * trials.n_labels()));
        let all = trials.recording.units();
        let mut units = Vec::from_iter(0..all.len());
        units.sort_by_key(|&unit| (std::cmp::Reverse(all[unit].n_spikes()), all[unit].name()));
        units.truncate(TUNED_UNITS);
        Self {
            epochs: trials.epochs(&rows),
            labels: rows.iter().map(|&row| labels[row]).collect(),
            n_labels: trials.n_labels(),
            units,
            length: (trials.interval / 10).clamp(BIN * 15, BIN * 40),
        }
    }

    fn at(&self, lag: Time) -> f64 {
        let window = Window::new(lag, lag + self.length);
        let counts_of = |&unit: &usize| {
            let mut counts = vec![0.0; self.epochs.len()];
            self.epochs
                .each_spike(unit, window, |trial, _| counts[trial] += 1.0);
            Vec::from_iter(counts.into_iter().map(f64::sqrt))
        };
        let units: Vec<Vec<f64>> = self.units.iter().map(counts_of).collect();
        let of_trial = |trial: usize| units.iter().map(|counts| counts[trial]).sum();
        let pooled: Vec<f64> = (0..self.epochs.len()).map(of_trial).collect();
        let total = pooled.iter().sum::<f64>().max(1.0);
        // A gain that the units share would make their chance tuning add up, so it is taken out.
        let z_of = |counts: &Vec<f64>| {
            let share = counts.iter().sum::<f64>() / total;
            let own = counts
                .iter()
                .zip(&pooled)
                .map(|(count, all)| count - share * all);
            Tuning::new(&Vec::from_iter(own), &self.labels, self.n_labels).z()
        };
        units.iter().map(z_of).sum::<f64>() / (units.len() as f64).sqrt()
    }
}

/// When the response that steps near `lag` has made a quarter of its way. `None` unless it recurs from event to event.
fn response_onset(trials: &Trials, onsets: &[Time], lag: Time) -> Option<Time> {
    const REST: usize = 100;
    let millisecond = Time::from_millis(1);
    let span = Window::from_millis(-160, 60).shifted(lag);
    let seen = (onsets.iter()).filter(|&&onset| trials.observed.covers(span.shifted(onset)));
    let (mut sums, mut steps) = (vec![0.0; 220], Vec::new());
    for &onset in seen {
        let counts = pooled_counts(trials.recording, span.shifted(onset), millisecond);
        let counts: Vec<f64> = counts.into_iter().map(f64::from).collect();
        steps.push(mean(&counts[160..])? - mean(&counts[..160])?);
        sums.iter_mut()
            .zip(counts)
            .for_each(|(sum, count)| *sum += count);
    }
    let step = mean(&steps)?;
    if step.abs() < RESPONDS * standard_error(&steps)? {
        return None;
    }
    let rest = mean(&sums[..REST])?;
    let departure =
        |bin: usize| step.signum() * (sums[bin - 2..=bin + 2].iter().sum::<f64>() / 5.0 - rest);
    let top = (REST..sums.len() - 2).max_by(|&a, &b| departure(a).total_cmp(&departure(b)))?;
    let last_below = (REST..top).rfind(|&bin| departure(bin) < departure(top) / 4.0);
    Some(span.start + millisecond * (last_below.unwrap_or(REST) + 1) as i64)
}

/// The rate of a unit around the events, as they are and once they are shifted.
fn evidence(trials: &Trials, onsets: &[Time], shift: Time) -> Evidence {
    let bins = Bins::equal(Window::from_millis(-300, 700), BIN);
    let rates = |shift: Time| {
        let epochs = Epochs::new(
            trials.recording,
            onsets.iter().map(|&onset| onset + shift).collect(),
        );
        let exposure = (epochs.len() * epochs.n_units()) as f64 * BIN.seconds();
        let sums = bins.windows().iter().zip(epochs.summed(&bins, |_, _| true));
        sums.map(|(bin, sum)| ((bin.start + BIN / 2).millis(), sum / exposure))
            .collect()
    };
    Evidence {
        seen: rates(Time::ZERO),
        against: rates(shift),
        marks: vec![0.0],
        ..Evidence::default()
    }
}
