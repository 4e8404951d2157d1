//! A response that moves in time over the session: steadily where a clock drifts, or in one step where samples are lost.
//!
//! Each block of trials is slid against the others, and a line and a step are fitted to the blocks' lags.

mod session;

use std::ops::Range;

use super::Evidence;
use super::trials::Trials;
use crate::stats::{mean, sample_sd};
use crate::{Time, Window};
use session::{Aligned, COARSE_BIN, FEWEST_IN_BLOCK, REFINED_BINS, Session, moved, summed};

/// In standard errors: from the scatter of the blocks, and from that of the units.
const CLEAR_OVER_BLOCKS: f64 = 6.0;
/// The latency of a slow response wanders for minutes on end, so its blocks are not independent.
const CLEAR_IF_SLOW: f64 = 8.0;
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
    let is_slow = session.bin * aligned.joined as i64 >= COARSE_BIN;
    let clear = if is_slow {
        CLEAR_IF_SLOW
    } else {
        CLEAR_OVER_BLOCKS
    };
    let is_clear = fit.ms.abs() >= session.smallest_ms.max(clear * fit.sem_ms);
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

impl Session<'_> {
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
            let template = template(&summed(&histograms, &all), aligned.joined, self.is_counted);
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
        let rest = self.between(
            aligned,
            &self.undone(aligned, aligned.joined),
            [&early, &late],
            aligned.joined,
            REFINED_BINS,
        );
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

/// What activity in each bin says for a response of this shape: the log of a rate, or a signal over its variance.
fn template(histogram: &[f64], smoothing: usize, is_counted: bool) -> Vec<f64> {
    let variance = sample_sd(histogram)
        .unwrap_or_default()
        .powi(2)
        .max(f64::MIN_POSITIVE);
    let weight = |bin: usize| {
        let level = mean(
            &histogram[bin.saturating_sub(smoothing)..histogram.len().min(bin + smoothing + 1)],
        )
        .unwrap_or_default();
        if is_counted {
            (level + 1.0).ln()
        } else {
            level / variance
        }
    };
    (0..histogram.len()).map(weight).collect()
}
