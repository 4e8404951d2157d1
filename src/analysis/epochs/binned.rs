//! One unit's activity in an array of bins.
//!
//! A window takes the mean level of the bins that it overlaps, times its own length. One that follows the edges of the
//! bins so gets just their counts, and a continuous signal gives its integral over seconds.

use std::sync::Arc;

use super::Bins;
use crate::{Binned, Signal, Time, Window};

/// The trials are cut into this many stretches, in each of which a unit may miss at most that share of its values.
const STRETCHES: usize = 10;
const MOST_MISSING: f64 = 0.2;

/// An array, and its trial for each anchor.
#[derive(Debug)]
pub(super) struct AnchoredTrials {
    binned: Binned,
    trials: Vec<usize>,
}

impl AnchoredTrials {
    pub(super) fn new(binned: &Binned, onsets: &[Time]) -> Self {
        let trial = |&onset| {
            binned
                .trial_at(onset)
                .expect("binned activity is aligned only to onsets")
        };
        Self {
            binned: binned.clone(),
            trials: onsets.iter().map(trial).collect(),
        }
    }
}

/// Whether the unit misses so many values in some part of the session that filling them in could pass for change.
pub(crate) fn is_mostly_missing(binned: &Binned, unit: usize) -> bool {
    if binned.n_missing(unit) == 0 {
        return false;
    }
    let (n_trials, _, n_bins) = binned.dim();
    let missing_in = |trial| {
        (0..n_bins)
            .filter(|&bin| binned.is_missing(trial, unit, bin))
            .count()
    };
    let by_trial: Vec<usize> = (0..n_trials).map(missing_in).collect();
    let mut stretches = by_trial.chunks(n_trials.div_ceil(STRETCHES));
    stretches.any(|trials| {
        trials.iter().sum::<usize>() as f64 > MOST_MISSING * (trials.len() * n_bins) as f64
    })
}

#[derive(Debug, Clone)]
pub(super) struct Series {
    array: Arc<AnchoredTrials>,
    unit: usize,
    /// For each bin, what stands in for NaN: the unit's mean over all trials, which favours no stimulus and no time.
    stand_ins: Vec<f32>,
    /// A unit that is mostly missing has no activity at all, so that no stage uses it.
    is_left_out: bool,
}

/// What each of some successive bins adds to a window.
pub(super) struct Weights {
    first_bin: usize,
    of_bins: Vec<f64>,
}

impl Series {
    pub(super) fn new(array: &Arc<AnchoredTrials>, unit: usize) -> Self {
        let binned = &array.binned;
        let (n_trials, _, n_bins) = binned.dim();
        let mean_in = |bin: usize| {
            let values = (0..n_trials).map(|trial| f64::from(binned.series(trial, unit)[bin]));
            let observed: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
            crate::stats::mean(&observed).unwrap_or(0.0) as f32
        };
        Self {
            array: Arc::clone(array),
            unit,
            stand_ins: match binned.n_missing(unit) {
                0 => Vec::new(),
                _ => (0..n_bins).map(mean_in).collect(),
            },
            is_left_out: is_mostly_missing(binned, unit),
        }
    }

    /// The series with its NaNs left as they are.
    pub(super) fn unfilled(self) -> Self {
        Self {
            stand_ins: vec![f32::NAN; self.array.binned.bins().len()],
            is_left_out: false,
            ..self
        }
    }

    pub(super) fn weights_of(&self, bins: &Bins) -> Vec<Weights> {
        bins.windows()
            .iter()
            .map(|&bin| self.weights(bin))
            .collect()
    }

    /// The bins that `window` overlaps.
    pub(super) fn bins_in(&self, window: Window) -> &[Window] {
        let bins = self.array.binned.bins();
        let later = &bins[bins.partition_point(|bin| bin.end <= window.start)..];
        &later[..later.partition_point(|bin| bin.start < window.end)]
    }

    pub(super) fn weights(&self, window: Window) -> Weights {
        let binned = &self.array.binned;
        let bins = self.bins_in(window);
        let overlap =
            |bin: &Window| (bin.end.min(window.end) - bin.start.max(window.start)).nanos() as f64;
        let for_gaps = window.duration().nanos() as f64 / bins.iter().map(overlap).sum::<f64>();
        let weight = |bin: &Window| match binned.signal() {
            Signal::Counts => for_gaps * overlap(bin) / bin.duration().nanos() as f64,
            Signal::Continuous => for_gaps * overlap(bin) / 1e9,
        };
        Weights {
            first_bin: binned.bins().partition_point(|bin| bin.end <= window.start),
            of_bins: bins.iter().map(weight).collect(),
        }
    }

    /// Calls `visit` with each anchor, the index of each of the windows, and the activity there.
    #[inline]
    pub(super) fn each(&self, windows: &[Weights], mut visit: impl FnMut(usize, usize, f64)) {
        if self.is_left_out {
            return;
        }
        for (anchor, &trial) in self.array.trials.iter().enumerate() {
            let series = self.array.binned.series(trial, self.unit);
            let value = |bin: usize| match series[bin] {
                missing if missing.is_nan() => self.stand_ins.get(bin).copied().unwrap_or(0.0),
                observed => observed,
            };
            for (index, weights) in windows.iter().enumerate() {
                let bins = weights.of_bins.iter().zip(weights.first_bin..);
                visit(
                    anchor,
                    index,
                    bins.map(|(weight, bin)| weight * f64::from(value(bin)))
                        .sum(),
                );
            }
        }
    }
}
