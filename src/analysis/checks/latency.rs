//! A response that moves in time over the session: steadily where a clock drifts, or in one step where samples are lost.
//!
//! Each block of trials is slid against the others by [`Slide`], and a line and a step are fitted to the blocks' lags.

use std::ops::Range;

use rayon::prelude::*;

use super::Evidence;
use super::trials::{Trials, Tuning};
use crate::analysis::epochs::{Bins, Epochs};
use crate::analysis::slide::{Block, Slide};
use crate::analysis::stamps;
use crate::stats::{mean, sample_sd};
use crate::{Time, Window};

const BIN: Time = Time::from_millis(2);
/// Wider bins of binned activity cannot show a clock's fault.
const WIDEST_BIN: Time = Time::from_millis(50);
/// Bins are first joined up to this width, so that large lags are within the reach of a slide.
const COARSE_BIN: Time = Time::from_millis(10);
const REACH: Window = Window::from_millis(-300, 400);
const MOST_UNITS: usize = 32;
const MOST_BLOCKS: usize = 12;
const FEWEST_BLOCKS: usize = 6;
const FEWEST_IN_BLOCK: usize = 8;
/// A design is blocked if the labels explain this share of when the trials come. Stimuli differ in latency.
const BLOCKED: f64 = 0.2;
/// Changes in the shape of a response move it by less than this.
const SMALLEST_MS: f64 = 4.0;
/// In standard errors: from the scatter of the blocks, and from that of the units.
const CLEAR_OVER_BLOCKS: f64 = 6.0;
const CLEAR_OVER_UNITS: f64 = 4.0;

pub(super) struct Moved {
    /// How much later the response comes at the end.
    pub(super) ms: f64,
    pub(super) course: Course,
    pub(super) evidence: Evidence,
}

#[derive(Clone, Copy)]
pub(super) enum Course {
    /// Between the first onset and the last.
    Steady(Window),
    /// Just before the event in this row, with this onset.
    Step { row: usize, onset: Time },
}

impl Course {
    /// The share of the move that has happened by `time`.
    fn at(self, time: Time) -> f64 {
        match self {
            Self::Steady(span) => (time - span.start).seconds() / span.duration().seconds(),
            Self::Step { onset, .. } => f64::from(u8::from(time >= onset)),
        }
    }
}

impl Moved {
    /// How much later the response comes than at the start.
    pub(super) fn delay_at(&self, onset: Time) -> Time {
        Time::from_scaled(self.ms * self.course.at(onset), 1e6).unwrap_or_default()
    }
}

pub(super) fn find(trials: &Trials) -> Option<Moved> {
    let session = Session::new(trials)?;
    let n_trials = session.rows.len();
    let even = session.align(cut(0..n_trials, session.n_blocks));
    let steady = Course::Steady(Window::new(session.onsets[0], session.onsets[n_trials - 1]));
    let step_before = |trial: usize| Course::Step {
        row: session.rows[trial],
        onset: session.onsets[trial],
    };
    let steps = (1..session.n_blocks).map(|block| {
        let fit = session.fit(&even, step_before(even.blocks[block].start));
        (block, fit)
    });
    let (block, rough) = steps.min_by(|a, b| a.1.misfit.total_cmp(&b.1.misfit))?;
    if rough.ms.abs().max(session.fit(&even, steady).ms.abs()) < session.smallest_ms / 2.0 {
        return None;
    }

    // The blocks are cut again at the step, with two or more on each side.
    let trial = session.step_near(&even, block, rough.ms);
    let n_before = (session.n_blocks * trial / n_trials).clamp(2, session.n_blocks - 2);
    let blocks = [
        cut(0..trial, n_before),
        cut(trial..n_trials, session.n_blocks - n_before),
    ];
    let aligned = session.align(blocks.concat());
    let [line, step] = [steady, step_before(trial)].map(|course| session.fit(&aligned, course));
    let fit = if step.misfit < line.misfit {
        step
    } else {
        line
    };
    let is_clear = fit.ms.abs() >= session.smallest_ms.max(CLEAR_OVER_BLOCKS * fit.sem_ms);
    (is_clear && session.units_agree(&aligned, &fit)).then(|| Moved {
        ms: fit.ms,
        course: fit.course,
        evidence: session.evidence(&aligned, &fit),
    })
}

fn cut(trials: Range<usize>, n_blocks: usize) -> Vec<Range<usize>> {
    let edge = |block: usize| trials.start + trials.len() * block / n_blocks;
    (0..n_blocks)
        .map(|block| edge(block)..edge(block + 1))
        .collect()
}

/// The trials and the units in which a move is sought.
struct Session<'a> {
    rows: Vec<usize>,
    onsets: Vec<Time>,
    epochs: Epochs<'a>,
    units: Vec<usize>,
    bins: Bins,
    bin: Time,
    n_blocks: usize,
    is_counted: bool,
    smallest_ms: f64,
}

/// Blocks of trials, and how late the response is in each.
struct Aligned {
    blocks: Vec<Range<usize>>,
    /// Unit × block × bin.
    histograms: Vec<Vec<Vec<f64>>>,
    lags_ms: Vec<f64>,
}

/// A course that was fitted to the lags of the blocks.
struct Fit {
    course: Course,
    /// How far each block is along it.
    places: Vec<f64>,
    start_ms: f64,
    ms: f64,
    sem_ms: f64,
    misfit: f64,
}

impl<'a> Session<'a> {
    fn new(trials: &Trials<'a>) -> Option<Self> {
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

    fn align(&self, blocks: Vec<Range<usize>>) -> Aligned {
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
            blocks,
        };
        // The others are a blur at first, so each width is repeated until no block moves by a bin.
        let coarse = (COARSE_BIN.nanos() / self.bin.nanos()).max(1) as usize;
        for joined in [coarse, 1] {
            for _ in 0..4 {
                if self.sweep(&mut aligned, joined) < self.bin.millis() * joined as f64 {
                    break;
                }
            }
        }
        aligned
    }

    /// Slides each block against the others, and returns the largest correction in ms.
    fn sweep(&self, aligned: &mut Aligned, joined: usize) -> f64 {
        let all = Vec::from_iter(0..aligned.blocks.len());
        let undone = self.undone(aligned, joined);
        let lag_of = |&block: &usize| {
            let others: Vec<usize> = all
                .iter()
                .copied()
                .filter(|&other| other != block)
                .collect();
            let rest = self.between(aligned, &undone, [&others, &[block]], joined);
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

    fn whole_bins(&self, ms: f64) -> isize {
        (ms / self.bin.millis()).round() as isize
    }

    /// The histograms with each block's lag undone, to a whole bin, and every `joined` bins summed.
    fn undone(&self, aligned: &Aligned, joined: usize) -> Vec<Vec<Vec<f64>>> {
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
    fn between(
        &self,
        aligned: &Aligned,
        histograms: &[Vec<Vec<f64>>],
        groups: [&[usize]; 2],
        joined: usize,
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
        Slide::of_histograms(&units, &blocks, self.bin * joined as i64, self.is_counted)
    }

    /// Least squares, in which a block counts by its trials.
    fn fit(&self, aligned: &Aligned, course: Course) -> Fit {
        let place = |trials: &Range<usize>| {
            let places = self.onsets[trials.clone()]
                .iter()
                .map(|&onset| course.at(onset));
            places.sum::<f64>() / trials.len() as f64
        };
        let (places, lags) = (
            Vec::from_iter(aligned.blocks.iter().map(place)),
            &aligned.lags_ms,
        );
        let average = |term: &dyn Fn(usize) -> f64| {
            let terms = aligned.blocks.iter().enumerate();
            let sum: f64 = terms
                .map(|(block, trials)| trials.len() as f64 * term(block))
                .sum();
            sum / self.rows.len() as f64
        };
        let (mean_place, mean_lag) = (average(&|at| places[at]), average(&|at| lags[at]));
        let spread = average(&|at| (places[at] - mean_place).powi(2)).max(1e-12);
        let ms = average(&|at| (places[at] - mean_place) * lags[at]) / spread;
        let start_ms = mean_lag - ms * mean_place;
        let misfit = average(&|at| (lags[at] - start_ms - ms * places[at]).powi(2));
        Fit {
            course,
            start_ms,
            ms,
            sem_ms: (misfit / spread / (places.len() - 2) as f64).sqrt(),
            misfit,
            places,
        }
    }

    /// The first trial after a step of `ms` that lies near the start of `block`.
    fn step_near(&self, aligned: &Aligned, block: usize, ms: f64) -> usize {
        let all = Vec::from_iter(0..aligned.blocks.len());
        let before = mean(&aligned.lags_ms[..block]).unwrap_or_default();
        let [early, late] = [before, before + ms].map(|lag| -self.whole_bins(lag));
        // How much better each trial fits the late response than the early one.
        let mut gains = vec![0.0; self.rows.len()];
        for (&unit, histograms) in self.units.iter().zip(self.undone(aligned, 1)) {
            let template = template(&summed(&histograms, &all), self.is_counted);
            let (early, late) = (moved(&template, early), moved(&template, late));
            self.epochs.each(unit, &self.bins, |trial, bin, value| {
                gains[trial] += value * (late[bin] - early[bin]);
            });
        }
        let start = aligned.blocks[block].start;
        let [low, high] =
            [&gains[..start], &gains[start..]].map(|side| mean(side).unwrap_or_default());
        let first = aligned.blocks[block - 1].start.max(FEWEST_IN_BLOCK);
        let last = aligned.blocks[block].end.min(gains.len() - FEWEST_IN_BLOCK);
        let (mut best, mut least, mut sum) = (first, 0.0, 0.0);
        for (trial, gain) in gains.iter().enumerate().take(last).skip(first) {
            sum += gain - (low + high) / 2.0;
            if sum < least {
                (best, least) = (trial + 1, sum);
            }
        }
        best
    }

    /// A clock moves all units alike, so the move between the two sides must not rest on a few of them.
    fn units_agree(&self, aligned: &Aligned, fit: &Fit) -> bool {
        let (early, late): (Vec<usize>, Vec<usize>) =
            (0..fit.places.len()).partition(|&block| fit.places[block] < 0.5);
        let lag = |blocks: &[usize]| {
            mean(&Vec::from_iter(
                blocks.iter().map(|&block| aligned.lags_ms[block]),
            ))
        };
        let (Some(from), Some(to)) = (lag(&early), lag(&late)) else {
            return false;
        };
        let rest = self.between(aligned, &self.undone(aligned, 1), [&early, &late], 1);
        (to - from).abs() >= CLEAR_OVER_UNITS * rest.sem_ms
    }

    fn evidence(&self, aligned: &Aligned, fit: &Fit) -> Evidence {
        let middle = |trials: &Range<usize>| self.rows[(trials.start + trials.end) / 2] as f64;
        let lags = aligned.blocks.iter().zip(&aligned.lags_ms);
        let fitted = (self.rows.iter().zip(&self.onsets))
            .map(|(&row, &onset)| (row as f64, fit.ms * fit.course.at(onset)));
        Evidence {
            seen: lags
                .map(|(trials, lag)| (middle(trials), lag - fit.start_ms))
                .collect(),
            against: fitted.step_by(self.rows.len().div_ceil(300)).collect(),
            ..Evidence::default()
        }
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

fn summed(histograms: &[Vec<f64>], blocks: &[usize]) -> Vec<f64> {
    let mut sums = vec![0.0; histograms[0].len()];
    for &block in blocks {
        (sums.iter_mut().zip(&histograms[block])).for_each(|(sum, value)| *sum += value);
    }
    sums
}

/// The histogram `by` bins earlier. What comes in at either end is the mean of the last bins there.
fn moved(histogram: &[f64], by: isize) -> Vec<f64> {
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

/// What activity in each bin says for a response of this shape: the log of a rate, or a signal over its variance.
fn template(histogram: &[f64], is_counted: bool) -> Vec<f64> {
    let variance = sample_sd(histogram)
        .unwrap_or_default()
        .powi(2)
        .max(f64::MIN_POSITIVE);
    let weight = |bin: usize| {
        let level = mean(&histogram[bin.saturating_sub(1)..histogram.len().min(bin + 2)])
            .unwrap_or_default();
        if is_counted {
            (level + 1.0).ln()
        } else {
            level / variance
        }
    };
    (0..histogram.len()).map(weight).collect()
}
