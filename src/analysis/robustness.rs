//! The controlled statistics over a grid of windows. It is exploratory, so it gives no p-values.
//!
//! Units, trials and the widths of the windows stay as in the main analysis; only the windows' places move.

use std::collections::BTreeMap;

use ndarray::s;
use rayon::prelude::*;

use super::epochs::{Deal, Raster};
use super::responses::{Responses, snapped};
use super::single_trial::{self, Samples};
use super::{MeanCorrelation, Windows, plasticity};
use crate::progress::Muted;
use crate::stats::Predictor as HeldOutFit;
use crate::stats::permutations::Shuffles;
use crate::stats::random::{Generator, stream};
use crate::stats::shuffle::{Pairing, Series, Way, shuffle_test};
use crate::{Progress, Result, Time, Window};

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
    pub(crate) results: Vec<WindowResult>,
    /// Whether prediction is of single trials rather than of conditions.
    pub(crate) single_trial: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct WindowResult {
    pub(crate) windows: Windows,
    pub(crate) prediction: Option<Score>,
    pub(crate) within_units_r: Option<f64>,
}

/// A mean r, and its chance level.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Score {
    pub(crate) mean_r: f64,
    pub(crate) null_mean_r: f64,
}

fn shifted(window: Window, steps: [i64; 5]) -> Vec<Window> {
    let moved = steps.map(|step| window.shifted(window.duration() * step / 2));
    moved
        .into_iter()
        .filter(|window| window.start >= Time::ZERO)
        .collect()
}

/// Where the last window of the grid around `late` ends. Responses must be kept that long.
pub(super) fn reach(late: Window) -> Time {
    shifted(late, LATE_STEPS).pop().unwrap_or(late).end
}

/// With `single_trials`, those are predicted in place of conditions.
pub(super) fn explore(
    responses: &Responses,
    single_trials: Option<&single_trial::Settings>,
    with_plasticity: bool,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Robustness> {
    let main = responses.windows();
    let mut early = shifted(main.early, EARLY_STEPS);
    let mut late = shifted(main.late, LATE_STEPS);
    if let Some(bins) = &responses.given_bins {
        for windows in [&mut early, &mut late] {
            windows.retain(|&window| snapped(window, bins) == Some(window));
        }
    }
    let mut grid = Vec::new();
    for &late in late
        .iter()
        .filter(|late| responses.are_all_observed(late.end))
    {
        let before = early.iter().filter(|early| early.end <= late.start);
        grid.extend(before.map(|&early| Windows {
            early,
            late,
            ..main
        }));
    }

    progress.stage("Trying other windows", grid.len() as u64);
    let generator = &stream(seed, "robustness", 0);
    let scores = match single_trials {
        Some(settings) => score_single_trials(responses, &grid, settings, generator, progress)?,
        None => score_conditions(responses, &grid, generator, progress)?,
    };
    let within_units = if with_plasticity {
        plasticity::within_units_grid(responses, &grid, progress)?
    } else {
        vec![None; grid.len()]
    };
    let results = (0..grid.len()).map(|index| WindowResult {
        windows: grid[index],
        prediction: scores[index],
        within_units_r: within_units[index],
    });
    Ok(Robustness {
        results: results.collect(),
        early,
        late,
        single_trial: single_trials.is_some(),
    })
}

fn score_single_trials(
    responses: &Responses,
    grid: &[Windows],
    settings: &single_trial::Settings,
    generator: &Generator,
    progress: &dyn Progress,
) -> Result<Vec<Option<Score>>> {
    let samples = Samples::of_trials(responses, settings)?;
    let shuffles = samples.runs.shuffles(SHUFFLES);
    let scores = grid.par_iter().map(|&windows| {
        progress.step(1)?;
        let series: Vec<_> = samples.series(windows).into_iter().flatten().collect();
        score(&series, &shuffles, [Way::Forwards], generator, progress)
    });
    scores.collect()
}

/// On disjoint trials. Each window is measured and fitted once, for all the pairs that it is in.
fn score_conditions(
    responses: &Responses,
    grid: &[Windows],
    generator: &Generator,
    progress: &dyn Progress,
) -> Result<Vec<Option<Score>>> {
    let rasters: Vec<_> = responses
        .responsive()?
        .into_iter()
        .flatten()
        .map(|unit| &unit.raster)
        .collect();
    let sets = responses.trials.deal(Deal::SETS);
    let shuffles = Shuffles::within(
        &responses.trials.by_edge(&sets),
        sets.n_conditions(),
        SHUFFLES,
    );

    let mut fits: BTreeMap<Window, Vec<[HeldOutFit; 2]>> = BTreeMap::new();
    let mut targets: BTreeMap<Window, Vec<[Vec<f64>; 2]>> = BTreeMap::new();
    for &windows in grid {
        progress.check()?;
        fits.entry(windows.early).or_insert_with(|| {
            let fit = |raster: &&Raster| {
                let rates = raster.early_rates(windows, &sets);
                [0, 1].map(|set| HeldOutFit::leave_one_out(rates.slice(s![set..;2, ..])))
            };
            rasters.par_iter().map(fit).collect()
        });
        targets.entry(windows.late).or_insert_with(|| {
            let rates = rasters
                .par_iter()
                .map(|raster| raster.rates(windows.late, &sets));
            rates
                .map(|rates| [0, 1].map(|set| sets.part(&rates, set)))
                .collect()
        });
    }

    let scores = grid.par_iter().map(|windows| {
        progress.step(1)?;
        let units = fits[&windows.early].iter().zip(&targets[&windows.late]);
        let series = units.filter_map(|(fits, targets)| {
            let crossed = [0, 1].map(|set| Pairing {
                predictor: fits[set].clone(),
                target: targets[1 - set].clone(),
            });
            Series::new(crossed)
        });
        score(
            &series.collect::<Vec<_>>(),
            &shuffles,
            [Way::Forwards, Way::Inverse],
            generator,
            progress,
        )
    });
    scores.collect()
}

/// Every pair of windows gets the same shuffles.
fn score<const N: usize>(
    series: &[Series<N>],
    shuffles: &Shuffles,
    ways: [Way; N],
    generator: &Generator,
    progress: &dyn Progress,
) -> Result<Option<Score>> {
    if series.is_empty() {
        return Ok(None);
    }
    let test = shuffle_test(
        series,
        shuffles,
        ways,
        &mut generator.clone(),
        &Muted(progress),
    )?;
    let MeanCorrelation {
        mean_r,
        null_mean_r,
        ..
    } = MeanCorrelation::of(series, &test);
    Ok(null_mean_r.map(|null_mean_r| Score {
        mean_r,
        null_mean_r,
    }))
}
