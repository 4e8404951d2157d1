//! The controlled statistics over a grid of windows. It is exploratory, so it gives no p-values.
//!
//! Units, trials and the widths of the windows stay as in the main analysis; only the windows' places move.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Settings;
use super::evoked::Evoked;
use super::plasticity::{Cells, within_units_grid};
use super::prediction::{mean_correlation, sets};
use super::raster::Raster;
use super::results::Source;
use super::single_trial::Samples;
use crate::stats::Predictor;
use crate::stats::random::stream;
use crate::stats::shuffle::{Pairing, Series, Shuffles, shuffle_test};
use crate::{Progress, Silent, Time, Window};

/// The shifts of the windows, in half their own widths.
const EARLY_STEPS: [i64; 5] = [-2, -1, 0, 1, 2];
const LATE_STEPS: [i64; 5] = [-1, 0, 2, 4, 6];
/// Enough for the chance level's mean, which is all that is needed.
const SHUFFLES: usize = 100;

#[derive(Debug, Clone)]
pub(crate) struct Robustness {
    pub(crate) early: Vec<Window>,
    pub(crate) late: Vec<Window>,
    /// One for each pair of windows that do not overlap and were observed in every trial.
    pub(crate) cells: Vec<WindowResult>,
    /// Whether prediction is of single trials rather than of conditions.
    pub(crate) single_trial: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct WindowResult {
    pub(crate) early: Window,
    pub(crate) late: Window,
    /// The mean r, and its chance level.
    pub(crate) prediction: Option<(f64, f64)>,
    pub(crate) within_units_r: Option<f64>,
}

fn shifted(window: Window, steps: [i64; 5]) -> Vec<Window> {
    steps
        .map(|step| window.shifted(window.duration() * step / 2))
        .into_iter()
        .filter(|w| w.start >= Time::ZERO)
        .collect()
}

/// How far after an anchor any window of the analysis reaches.
pub(super) fn reach(settings: &Settings) -> Time {
    let latest = shifted(settings.late, LATE_STEPS)
        .pop()
        .filter(|_| settings.robustness);
    latest.unwrap_or(settings.late).end
}

/// `single_trials` stands in for prediction across conditions where that does not apply.
pub(super) fn explore(
    evoked: &Evoked,
    cells: Option<&Cells>,
    single_trials: Option<&Samples>,
    (settings, seed): (&Settings, u64),
    progress: &dyn Progress,
) -> Option<Robustness> {
    if !settings.robustness
        || single_trials.is_some_and(|samples| samples.source == Source::Packets)
    {
        return None;
    }
    let units = evoked.responsive().ok()?;
    let (early, late) = (
        shifted(settings.early, EARLY_STEPS),
        shifted(settings.late, LATE_STEPS),
    );
    let is_observed = |late: &&Window| {
        (0..evoked.trials.list.len()).all(|trial| evoked.is_observed(trial, late.end))
    };
    let pairs = late
        .iter()
        .filter(is_observed)
        .flat_map(|&late| early.iter().map(move |&early| (early, late)));
    let pairs: Vec<_> = pairs
        .filter(|(early, late)| early.end <= late.start)
        .collect();
    progress.stage("Trying other windows", pairs.len() as u64);

    let generator = &mut stream(seed, "robustness", 0);
    let sets = sets(&evoked.trials);
    let singles = single_trials.map(|samples| (samples, samples.runs(settings)));
    let shuffles = match &singles {
        Some((_, (singles, runs))) => Shuffles::within(runs, singles.len(), SHUFFLES, generator),
        None => Shuffles::within(
            &evoked.trials.by_edge(&sets[0]),
            sets[0].len(),
            SHUFFLES,
            generator,
        ),
    };
    let inverse = shuffles.inverted();
    let within = cells.and_then(|cells| within_units_grid(cells, &pairs, settings));
    // Each window is measured and fitted once, for all the pairs that it is in.
    let units: Vec<_> = units
        .iter()
        .flatten()
        .filter(|_| singles.is_none())
        .map(|unit| &unit.raster)
        .collect();
    let fit = |early: Window, raster: &Raster, set| {
        Predictor::leave_one_out(
            raster
                .binned_rates(early, settings.bins_in(early), set)
                .view(),
        )
    };
    let predictors: BTreeMap<Window, Vec<_>> = (early.iter())
        .map(|&early| {
            (
                early,
                units
                    .par_iter()
                    .map(|raster| sets.each_ref().map(|set| fit(early, raster, set)))
                    .collect(),
            )
        })
        .collect();
    let targets: BTreeMap<Window, Vec<_>> = (late.iter())
        .map(|&late| {
            (
                late,
                units
                    .par_iter()
                    .map(|raster| sets.each_ref().map(|set| raster.rates(late, set)))
                    .collect(),
            )
        })
        .collect();
    let cells = pairs.par_iter().enumerate().map(|(pair, &(early, late))| {
        let prediction = if let Some((samples, (singles, _))) = &singles {
            let settings = &Settings {
                early,
                late,
                given_groups: None,
                ..*settings
            };
            with_chance(
                &samples
                    .series(singles, settings)
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>(),
                [&shuffles],
            )
        } else {
            let series = predictors[&early].iter().zip(&targets[&late]).filter_map(
                |(predictors, targets)| {
                    Series::new([0, 1].map(|set| Pairing {
                        predictor: predictors[set].clone(),
                        target: targets[1 - set].clone(),
                    }))
                },
            );
            with_chance(&series.collect::<Vec<_>>(), [&shuffles, &inverse])
        };
        progress.advance(1);
        WindowResult {
            early,
            late,
            prediction,
            within_units_r: within.as_ref().and_then(|grid| grid[pair]),
        }
    });
    Some(Robustness {
        cells: cells.collect(),
        early,
        late,
        single_trial: singles.is_some(),
    })
}

fn with_chance<const N: usize>(
    series: &[Series<N>],
    shuffles: [&Shuffles; N],
) -> Option<(f64, f64)> {
    let correlation = mean_correlation(
        Some(series).filter(|series| !series.is_empty())?,
        &shuffle_test(series, shuffles, &Silent),
    );
    Some((correlation.mean_r, correlation.null_mean_r?))
}
