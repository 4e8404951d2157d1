//! Spikes that the stimulus's light or current makes. They keep their time far better than neurons do.

use rayon::prelude::*;

use super::Evidence;
use super::trials::{Trials, ranked, spread};
use crate::analysis::epochs::{Bins, Epochs};
use crate::{Event, Intervals, Recording, Time, Window};

/// The finer one is used unless the spike times are too coarse for it.
const BINS: [Time; 2] = [Time::from_nanos(500_000), Time::from_millis(1)];
const AROUND_ONSET: Window = Window::from_millis(-10, 2_100);
const AROUND_OFFSET: Window = Window::from_millis(-10, 20);
/// A bin is compared with those from 2 to this many away, on its busier side.
const FLANK: usize = 8;
const FACTOR: f64 = 5.0;
/// In Poisson standard deviations.
const CLEAR: f64 = 8.0;
const FEWEST_UNITS: usize = 3;
const MOST_TRIALS: usize = 1_500;

pub(super) struct Artefact {
    /// Their places in the recording.
    pub(super) units: Vec<usize>,
    /// With a bin to spare on either side.
    pub(super) after_onset: Vec<Window>,
    pub(super) after_offset: Vec<Window>,
    pub(super) evidence: Evidence,
}

impl Artefact {
    /// All of the time that it spoils.
    pub(super) fn time(&self, recording: &Recording) -> Intervals {
        let mut windows = Vec::new();
        for event in recording.presented() {
            windows.extend(
                self.after_onset
                    .iter()
                    .map(|lags| lags.shifted(event.onset)),
            );
            let after = |offset| {
                self.after_offset
                    .iter()
                    .map(move |lags| lags.shifted(offset))
            };
            windows.extend(event.offset.into_iter().flat_map(after));
        }
        windows.into_iter().collect()
    }
}

/// The moments around one edge of the stimuli at which several units peak.
#[derive(Default)]
struct Peaks {
    units: Vec<usize>,
    moments: Vec<Window>,
    evidence: Evidence,
}

pub(super) fn find(trials: &Trials) -> Option<Artefact> {
    let recording = trials.recording;
    if recording.binned().is_some() || recording.events().is_empty() {
        return None;
    }
    let events: Vec<&Event> = spread(&Vec::from_iter(recording.events()), MOST_TRIALS);
    let onsets = events.iter().map(|event| event.onset).collect();
    // Of regular events, the next one's artefact is not to be found again.
    let end = (trials.interval + AROUND_ONSET.start).clamp(AROUND_OFFSET.end, AROUND_ONSET.end);
    let at_onset = peaks(
        &Epochs::new(recording, onsets),
        Window::new(AROUND_ONSET.start, end),
    );

    let durations = || {
        events
            .iter()
            .filter_map(|event| Some(event.offset? - event.onset))
    };
    let (shortest, longest) = (ranked(durations(), 0.05), ranked(durations(), 0.95));
    let is_covered = longest - shortest < BINS[0] / 2 && longest + AROUND_OFFSET.end <= end;
    let mut offsets: Vec<Time> = events.iter().filter_map(|event| event.offset).collect();
    offsets.sort_unstable();
    let at_offset = match is_covered {
        true => Peaks::default(),
        false => peaks(&Epochs::new(recording, offsets), AROUND_OFFSET),
    };

    let mut units = [at_onset.units, at_offset.units].concat();
    units.sort_unstable();
    units.dedup();
    (!units.is_empty()).then_some(Artefact {
        units,
        evidence: if at_onset.moments.is_empty() {
            at_offset.evidence
        } else {
            at_onset.evidence
        },
        after_onset: at_onset.moments,
        after_offset: at_offset.moments,
    })
}

fn peaks(epochs: &Epochs, span: Window) -> Peaks {
    let in_bins = |bin: Time| peaks_in(epochs, &Bins::equal(span, bin), bin);
    BINS.into_iter().find_map(in_bins).unwrap_or_default()
}

/// `None` if the spike times come in steps that are wider than the bins, each of which would pass for a peak.
fn peaks_in(epochs: &Epochs, bins: &Bins, bin: Time) -> Option<Peaks> {
    let histogram = |unit: usize| {
        let mut counts = vec![0u32; bins.len()];
        epochs.each(unit, bins, |_, bin, _| counts[bin] += 1);
        counts
    };
    let histograms: Vec<Vec<u32>> = (0..epochs.n_units())
        .into_par_iter()
        .map(histogram)
        .collect();
    let summed = |units: &mut dyn Iterator<Item = usize>| {
        let mut sums = vec![0; bins.len()];
        for unit in units {
            (sums.iter_mut().zip(&histograms[unit])).for_each(|(sum, count)| *sum += count);
        }
        sums
    };
    let pooled = summed(&mut (0..histograms.len()));
    let filled = pooled.windows(2).filter(|pair| pair[0] >= 5);
    let n_alone = filled.clone().filter(|pair| pair[1] == 0).count();
    if n_alone >= 3 && 2 * n_alone > filled.count() {
        return None;
    }

    let sharp_bins =
        |counts: &Vec<u32>| Vec::from_iter((0..counts.len()).filter(|&bin| is_sharp(counts, bin)));
    let sharp: Vec<Vec<usize>> = histograms.par_iter().map(sharp_bins).collect();
    let mut n_sharp = vec![0; bins.len()];
    sharp.iter().flatten().for_each(|&bin| n_sharp[bin] += 1);
    let shared: Vec<usize> = (0..bins.len())
        .filter(|&bin| n_sharp[bin] >= FEWEST_UNITS)
        .collect();
    let Some(&clearest) = shared.iter().max_by_key(|&&bin| pooled[bin]) else {
        return Some(Peaks::default());
    };
    let has_one = |&unit: &usize| sharp[unit].iter().any(|&bin| n_sharp[bin] >= FEWEST_UNITS);
    let (units, others): (Vec<usize>, Vec<usize>) = (0..histograms.len()).partition(has_one);
    let widened =
        |&at: &usize| Window::new(bins.windows()[at].start - bin, bins.windows()[at].end + bin);
    let moments: Intervals = shared.iter().map(widened).collect();

    let centre = |at: usize| (bins.windows()[at].start + bin / 2).millis();
    let rates = |units: &[usize]| {
        let sums = summed(&mut units.iter().copied());
        let exposure = (units.len() * epochs.len()) as f64 * bin.seconds();
        let shown = clearest.saturating_sub(20)..bins.len().min(clearest + 60);
        shown
            .map(|at| (centre(at), f64::from(sums[at]) / exposure))
            .collect()
    };
    Some(Peaks {
        evidence: Evidence {
            seen: rates(&units),
            against: rates(&others),
            ..Evidence::default()
        },
        moments: moments.windows().to_vec(),
        units,
    })
}

fn is_sharp(counts: &[u32], bin: usize) -> bool {
    let count = f64::from(counts[bin]);
    let stands_over = |flank: f64| count > FACTOR * flank && count - flank > CLEAR * flank.sqrt();
    // Half a spike keeps an empty flank from making a peak of next to nothing.
    let level = |bins: &[u32]| 0.5 + f64::from(bins.iter().sum::<u32>()) / bins.len().max(1) as f64;
    let before = bin.saturating_sub(FLANK)..bin.saturating_sub(1);
    let after = counts.len().min(bin + 2)..counts.len().min(bin + FLANK + 1);
    stands_over(0.5) && stands_over(level(&counts[after])) && stands_over(level(&counts[before]))
}
