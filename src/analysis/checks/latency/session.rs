//! How late the response is in each block of trials: the [`Slide`] between that block and all the others.

use std::ops::Range;

use rayon::prelude::*;

use crate::analysis::checks::trials::{Trials, Tuning};
use crate::analysis::epochs::{Bins, Epochs};
use crate::analysis::slide::{Block, MOST_BINS, Slide};
use crate::analysis::stamps;
use crate::stats::{mean, sample_sd};
use crate::{Time, Window};

const BIN: Time = Time::from_millis(2);
/// Wider bins of binned activity cannot show a clock's fault.
const WIDEST_BIN: Time = Time::from_millis(50);
/// Bins are joined up to each of these widths in turn. The first brings large lags within the reach of a slide.
const WIDTHS_MS: [i32; 4] = [20, 10, 4, 2];
/// The later ones correct the lags by at most this many of their bins.
pub(super) const REFINED_BINS: usize = 5;
/// Units are chosen at this width. A response that is timed best in such bins, or wider ones, is slow.
pub(super) const COARSE_BIN: Time = Time::from_millis(10);
const REACH: Window = Window::from_millis(-300, 400);
const MOST_UNITS: usize = 32;
const MOST_BLOCKS: usize = 12;
const FEWEST_BLOCKS: usize = 6;
pub(super) const FEWEST_IN_BLOCK: usize = 8;
/// A design is blocked if the labels explain this share of when the trials come. Stimuli differ in latency.
const BLOCKED: f64 = 0.2;
/// Changes in the shape of a response move it by less than this.
const SMALLEST_MS: f64 = 4.0;

/// The trials and the units in which a move is sought.
pub(super) struct Session<'a> {
    pub(super) rows: Vec<usize>,
    pub(super) onsets: Vec<Time>,
    pub(super) epochs: Epochs<'a>,
    pub(super) units: Vec<usize>,
    pub(super) bins: Bins,
    pub(super) bin: Time,
    pub(super) n_blocks: usize,
    pub(super) is_counted: bool,
    pub(super) smallest_ms: f64,
}

/// Blocks of trials, and how late the response is in each.
pub(super) struct Aligned {
    pub(super) blocks: Vec<Range<usize>>,
    /// Unit × block × bin.
    pub(super) histograms: Vec<Vec<Vec<f64>>>,
    pub(super) lags_ms: Vec<f64>,
    /// How many bins were joined to measure them.
    pub(super) joined: usize,
}

impl<'a> Session<'a> {
    pub(super) fn new(trials: &Trials<'a>) -> Option<Self> {
        let (bins, bin) = bins(trials)?;
        let rows = trials.observing(bins.span());
        let n_blocks = MOST_BLOCKS.min(rows.len() / FEWEST_IN_BLOCK);
        let onsets: Vec<Time> = rows.iter().map(|&row| trials.onsets[row]).collect();
        if n_blocks < FEWEST_BLOCKS || onsets[0] >= onsets[rows.len() - 1] {
            return None;
        }
        let ranks: Vec<f64> = (0..rows.len()).map(|rank| rank as f64).collect();
        let labels: Vec<usize> = rows.iter().map(|&row| trials.labels[row]).collect();
        let order = Tuning::new(&ranks, &labels, trials.n_labels());
        if order.share() > BLOCKED && order.z() > 4.0 {
            return None;
        }
        let epochs = trials.epochs(&rows);
        let units = most_responsive(&epochs, &bins, bin);
        (units.len() >= 3).then(|| Self {
            rows,
            onsets,
            epochs,
            units,
            bins,
            bin,
            n_blocks,
            is_counted: trials.is_counted(),
            smallest_ms: SMALLEST_MS.max(bin.millis() / 2.0),
        })
    }

    pub(super) fn align(&self, blocks: Vec<Range<usize>>) -> Aligned {
        let block_of: Vec<usize> = (blocks.iter().enumerate())
            .flat_map(|(block, trials)| trials.clone().map(move |_| block))
            .collect();
        let of_unit = |&unit: &usize| {
            let mut histograms = vec![vec![0.0; self.bins.len()]; blocks.len()];
            self.epochs.each(unit, &self.bins, |trial, bin, value| {
                histograms[block_of[trial]][bin] += value;
            });
            histograms
        };
        let mut aligned = Aligned {
            histograms: self.units.par_iter().map(of_unit).collect(),
            lags_ms: vec![0.0; blocks.len()],
            joined: 1,
            blocks,
        };
        // Finer bins time a brisk response better, and a slow one worse. So they narrow for as long as that helps.
        let mut best: Option<(f64, usize, Vec<f64>)> = None;
        for joined in self.widths() {
            let most_bins = if best.is_none() {
                MOST_BINS
            } else {
                REFINED_BINS
            };
            // The others are a blur at first, so each width is repeated until no block moves by much.
            for _ in 0..4 {
                if self.sweep(&mut aligned, joined, most_bins) < self.bin.millis() * joined as f64 {
                    break;
                }
            }
            let roughness = roughness(&aligned.lags_ms);
            if best
                .as_ref()
                .is_some_and(|(least, ..)| roughness > 1.5 * least)
            {
                break;
            }
            if best.as_ref().is_none_or(|(least, ..)| roughness < *least) {
                best = Some((roughness, joined, aligned.lags_ms.clone()));
            }
        }
        if let Some((_, joined, lags_ms)) = best {
            (aligned.joined, aligned.lags_ms) = (joined, lags_ms);
        }
        aligned
    }

    /// How many bins are joined, from the most to the fewest.
    fn widths(&self) -> Vec<usize> {
        let in_bins = |ms: i32| (Time::from_millis(ms).nanos() / self.bin.nanos()).max(1) as usize;
        let mut widths = WIDTHS_MS.map(in_bins).to_vec();
        widths.retain(|&joined| joined == 1 || self.bins.len() / joined >= 12);
        widths.dedup();
        widths
    }

    /// Slides each block against the others, and returns the largest correction in ms.
    fn sweep(&self, aligned: &mut Aligned, joined: usize, most_bins: usize) -> f64 {
        let all = Vec::from_iter(0..aligned.blocks.len());
        let undone = self.undone(aligned, joined);
        let lag_of = |&block: &usize| {
            let others: Vec<usize> = all
                .iter()
                .copied()
                .filter(|&other| other != block)
                .collect();
            let rest = self.between(aligned, &undone, [&others, &[block]], joined, most_bins);
            self.whole_bins(aligned.lags_ms[block]) as f64 * self.bin.millis() + rest.ms
        };
        let lags: Vec<f64> = all.par_iter().map(lag_of).collect();
        let centre = mean(&lags).unwrap_or_default();
        let mut largest = 0.0;
        for (old, new) in aligned.lags_ms.iter_mut().zip(lags) {
            largest = (new - centre - *old).abs().max(largest);
            *old = new - centre;
        }
        largest
    }

    pub(super) fn whole_bins(&self, ms: f64) -> isize {
        (ms / self.bin.millis()).round() as isize
    }

    /// The histograms with each block's lag undone, to a whole bin, and every `joined` bins summed.
    pub(super) fn undone(&self, aligned: &Aligned, joined: usize) -> Vec<Vec<Vec<f64>>> {
        let of_block = |(histogram, &lag): (&Vec<f64>, &f64)| {
            let moved = moved(histogram, self.whole_bins(lag));
            moved
                .chunks_exact(joined)
                .map(|bins| bins.iter().sum())
                .collect()
        };
        let of_unit =
            |blocks: &Vec<Vec<f64>>| blocks.iter().zip(&aligned.lags_ms).map(of_block).collect();
        aligned.histograms.iter().map(of_unit).collect()
    }

    /// How much later the response is in the second of two groups of blocks.
    pub(super) fn between(
        &self,
        aligned: &Aligned,
        histograms: &[Vec<Vec<f64>>],
        groups: [&[usize]; 2],
        joined: usize,
        most_bins: usize,
    ) -> Slide {
        let blocks = [0, 1].map(|side| Block {
            n_trials: groups[side]
                .iter()
                .map(|&block| aligned.blocks[block].len() as f64)
                .sum(),
            place: side as f64,
        });
        let of_unit = |own: &Vec<Vec<f64>>| groups.map(|group| summed(own, group)).to_vec();
        let units: Vec<_> = histograms.iter().map(of_unit).collect();
        Slide::of_histograms(
            &units,
            &blocks,
            self.bin * joined as i64,
            most_bins,
            self.is_counted,
        )
    }
}

/// Equal bins around the onset that stay clear of the neighbouring trials, and their width.
fn bins(trials: &Trials) -> Option<(Bins, Time)> {
    let lags = trials.usual_lags();
    let reach = trials.interval * 9 / 20;
    let span = Window::new(
        REACH.start.max(-reach).max(lags.start),
        REACH.end.min(reach + Time::from_millis(100)).min(lags.end),
    );
    let recording = trials.recording;
    let bin = match recording.binned() {
        Some(binned) => binned.bins_after_onset().first()?.duration(),
        None => stamps::binning(recording).unwrap_or(BIN),
    };
    let whole_bins = |time: Time| bin * (time.nanos() / bin.nanos());
    if bin > WIDEST_BIN || span.duration() < (bin * 10).max(COARSE_BIN * 6) {
        return None;
    }
    let bins = match recording.binned() {
        Some(_) => Bins::suited(recording, span, bin),
        None => Bins::equal(
            Window::new(whole_bins(span.start), whole_bins(span.end)),
            bin,
        ),
    };
    let is_alike = |own: &Window| (own.duration() - bin).nanos().abs() <= bin.nanos() / 100;
    (bins.windows().iter().all(is_alike) && bins.span().duration() >= COARSE_BIN * 4)
        .then_some((bins, bin))
}

/// The units whose response has the clearest time course: the same in odd trials as in even ones.
fn most_responsive(epochs: &Epochs, bins: &Bins, bin: Time) -> Vec<usize> {
    let joined = (COARSE_BIN.nanos() / bin.nanos()).max(1) as usize;
    let clarity = |unit: usize| {
        let mut halves = [vec![0.0; bins.len()], vec![0.0; bins.len()]];
        epochs.each(unit, bins, |trial, bin, value| {
            halves[trial % 2][bin] += value
        });
        let [odd, even] = halves.map(|half| {
            Vec::from_iter(
                half.chunks_exact(joined)
                    .map(|bins| bins.iter().sum::<f64>()),
            )
        });
        let spread = |sign: f64| {
            sample_sd(&Vec::from_iter(
                odd.iter().zip(&even).map(|(odd, even)| odd + sign * even),
            ))
        };
        let (signal, noise) = (spread(1.0)?, spread(-1.0)?);
        (noise > 0.0 && signal > 1.3 * noise).then(|| (unit, signal / noise))
    };
    let mut units: Vec<(usize, f64)> = (0..epochs.n_units())
        .into_par_iter()
        .filter_map(clarity)
        .collect();
    units.sort_by(|a, b| b.1.total_cmp(&a.1));
    units
        .iter()
        .take(MOST_UNITS)
        .map(|(unit, _)| *unit)
        .collect()
}

/// The mean size of the lags' second differences, without the two largest, which a step makes.
fn roughness(lags: &[f64]) -> f64 {
    let mut bends = Vec::from_iter(
        lags.windows(3)
            .map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()),
    );
    bends.sort_by(f64::total_cmp);
    mean(&bends[..bends.len() - 2]).unwrap_or_default()
}

pub(super) fn summed(histograms: &[Vec<f64>], blocks: &[usize]) -> Vec<f64> {
    let mut sums = vec![0.0; histograms[0].len()];
    for &block in blocks {
        (sums.iter_mut().zip(&histograms[block])).for_each(|(sum, value)| *sum += value);
    }
    sums
}

/// The histogram `by` bins earlier. What comes in at either end is the mean of the last bins there.
pub(super) fn moved(histogram: &[f64], by: isize) -> Vec<f64> {
    let n_ends = histogram.len().div_ceil(16);
    let end = if by < 0 {
        &histogram[..n_ends]
    } else {
        &histogram[histogram.len() - n_ends..]
    };
    let beyond = mean(end).unwrap_or_default();
    let value = |bin: usize| histogram.get(bin.checked_add_signed(by)?).copied();
    (0..histogram.len())
        .map(|bin| value(bin).unwrap_or(beyond))
        .collect()
}
