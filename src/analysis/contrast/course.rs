//! The population's response on each side, bin by bin, matched as the windows are.

use rayon::prelude::*;

use super::fit::Levels;
use super::trials::TrialContrast;
use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::means::Estimate;
use crate::{Binned, Time, Window};

/// Spike times are cut into about so many bins.
const N_BINS: i64 = 40;

/// The mean unit's rate in one bin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    /// The bin's centre, from stimulus onset.
    pub(crate) time_ms: f64,
    pub(crate) rates: [f64; 2],
    pub(crate) sems: [f64; 2],
    pub(crate) difference: Option<Estimate>,
}

/// It covers the bins that were observed in nine of ten trials.
pub(super) fn of(contrast: &TrialContrast) -> Vec<Point> {
    let (recording, responses) = (contrast.recording, contrast.responses);
    let end = responses.latency + responses.windows().late.end;
    let width = Time::from_millis(((end * 2).millis() / N_BINS as f64).ceil() as i32);
    let span = Window::new(-(width * (N_BINS / 5)), width * (N_BINS * 4 / 5));
    let bins = Bins::suited(
        recording,
        recording.binned().map_or(span, Binned::span),
        width,
    );

    let onsets = Vec::from_iter(
        contrast
            .trials
            .iter()
            .map(|&trial| responses.trials.list[trial].time),
    );
    let epochs = Epochs::new(recording, onsets.clone());
    let mut sums = vec![vec![0.0; onsets.len()]; bins.len()];
    for &unit in &contrast.population {
        epochs.each(unit, &bins, |trial, bin, amount| sums[bin][trial] += amount);
    }
    let points = sums
        .into_par_iter()
        .zip(bins.windows())
        .filter_map(|(mut rates, &bin)| {
            let exposure = bin.duration().seconds() * contrast.population.len() as f64;
            for (rate, &onset) in rates.iter_mut().zip(&onsets) {
                let is_observed = recording.observed().covers(bin.shifted(onset));
                *rate = if is_observed {
                    *rate / exposure
                } else {
                    f64::NAN
                };
            }
            let n_missing = rates.iter().filter(|rate| rate.is_nan()).count();
            (10 * n_missing <= rates.len()).then(|| Point::new(bin, &contrast.fit(&rates)))
        });
    points.collect()
}

impl Point {
    fn new(bin: Window, levels: &Levels) -> Self {
        let sem_of = |side: usize| {
            Levels::combined([levels], |[own]| own[side], 0.0).map_or(0.0, |own| own.sem)
        };
        Self {
            time_ms: f64::midpoint(bin.start.millis(), bin.end.millis()),
            rates: levels.whole,
            sems: [0, 1].map(sem_of),
            difference: levels.difference(),
        }
    }
}
