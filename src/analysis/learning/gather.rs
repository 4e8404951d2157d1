//! From [`Responses`] to trial counts. The estimators know nothing of spikes.

use ndarray::Array2;
use rayon::prelude::*;

use super::counts::{ConditionCounts, TrialCounts};
use crate::analysis::predictor::{Modelled, Predictor};
use crate::analysis::raster::Grouping;
use crate::analysis::responses::{Edge, Responses, UnitResponse};
use crate::stats::{LinearModel, mean};
use crate::{Error, Result, Window};

/// One unit's two values in each trial of the recording.
struct UnitCounts {
    early: Vec<f32>,
    late: Vec<f32>,
}

pub(super) fn responsive(responses: &Responses) -> Result<Vec<&UnitResponse>> {
    Ok(responses.responsive()?.into_iter().flatten().collect())
}

/// The spike counts of the responsive units.
pub(super) fn spike_counts(responses: &Responses) -> Result<TrialCounts> {
    less_rest(responses, |_| vec![0.0; responses.trials.list.len()])
}

/// Those counts, less what each unit's rate before the stimulus would give.
pub(super) fn evoked_counts(responses: &Responses) -> Result<TrialCounts> {
    less_rest(responses, |unit| responses.resting_rates(unit))
}

fn less_rest(
    responses: &Responses,
    resting_rates: impl Fn(&UnitResponse) -> Vec<f64> + Sync,
) -> Result<TrialCounts> {
    let windows = responses.windows();
    let of_unit = |unit: &UnitResponse| {
        let resting = resting_rates(unit);
        UnitCounts {
            early: counts_less(unit, windows.early, &resting),
            late: counts_less(unit, windows.late, &resting),
        }
    };
    let units: Vec<UnitCounts> = responsive(responses)?
        .into_par_iter()
        .map(of_unit)
        .collect();
    Ok(by_condition(responses, &units))
}

/// For each responsive unit with a model: in place of the early count, the late count that the model expects.
///
/// The late counts keep their mean, and lose the changes of the resting rate around its own.
pub(super) fn expected_counts(predictor: &Predictor, responses: &Responses) -> Result<TrialCounts> {
    if predictor.rests_on_chance {
        return Err(Error::not_applicable(
            "the packets are no more frequent than chance",
            "choose the units of one area, or fit the packet rule with --auto",
        ));
    }
    let n_trials = responses.trials.list.len();
    let windows = predictor.windows;
    let of_unit = |Modelled { unit, model }: Modelled| {
        let bins: Vec<Vec<u32>> = windows
            .early_bins()
            .map(|bin| unit.raster.counts(bin, n_trials))
            .collect();
        let early_rates = Array2::from_shape_fn((n_trials, bins.len()), |(trial, bin)| {
            f64::from(bins[bin][trial]) / windows.bin.seconds()
        });
        let expected_rates = model.line.predict(early_rates.view());
        let mut resting = responses.resting_rates(unit);
        let typical = mean(&resting).unwrap_or(0.0);
        resting.iter_mut().for_each(|rate| *rate -= typical);
        let seconds = windows.late.duration().seconds();
        UnitCounts {
            early: expected_rates
                .iter()
                .map(|rate| (rate * seconds) as f32)
                .collect(),
            late: counts_less(unit, windows.late, &resting),
        }
    };
    let modelled = predictor
        .for_responsive(responses)?
        .into_par_iter()
        .flatten();
    Ok(by_condition(
        responses,
        &modelled.map(of_unit).collect::<Vec<_>>(),
    ))
}

/// For each unit of [`expected_counts`], the variance of its mean expected count that comes from fitting the model.
///
/// A prediction is a weighted sum of the training targets, so its variance is theirs times the summed squared weights.
pub(super) fn model_noise(predictor: &Predictor, responses: &Responses) -> Result<Vec<f64>> {
    let all_trials = Grouping::new(responses.trials.list.iter().map(|_| Some(0)));
    let of_unit = |Modelled { unit, model }: Modelled| {
        let (features, targets) = (model.training.early.view(), &model.training.late);
        let fitted = model.line.predict(features);
        let squares: f64 = fitted
            .iter()
            .zip(targets)
            .map(|(fitted, target)| (fitted - target).powi(2))
            .sum();
        let degrees = targets.len().saturating_sub(features.ncols() + 1).max(1);
        let response = unit.raster.early_rates(predictor.windows, &all_trials);
        let weight = |group: usize| {
            let only_this: Vec<f64> = (0..targets.len())
                .map(|other| f64::from(other == group))
                .collect();
            LinearModel::fit(features, &only_this).predict(response.view())[0]
        };
        let leverage: f64 = (0..targets.len()).map(|group| weight(group).powi(2)).sum();
        squares / degrees as f64 * leverage * predictor.windows.late.duration().seconds().powi(2)
    };
    Ok(predictor
        .for_responsive(responses)?
        .into_par_iter()
        .flatten()
        .map(of_unit)
        .collect())
}

/// The unit's count in `window` of each trial, less what that trial's entry of `rates` would give.
fn counts_less(unit: &UnitResponse, window: Window, rates: &[f64]) -> Vec<f32> {
    let seconds = window.duration().seconds();
    let counts = unit.raster.counts(window, rates.len());
    counts
        .into_iter()
        .zip(rates)
        .map(|(count, rate)| (f64::from(count) - rate * seconds) as f32)
        .collect()
}

fn by_condition(responses: &Responses, units: &[UnitCounts]) -> TrialCounts {
    let conditions = &responses.trials.conditions;
    let mut members = vec![Vec::new(); conditions.len()];
    for (index, trial) in responses.trials.list.iter().enumerate() {
        members[trial.condition].push(index);
    }
    let counts_of = |trials: &Vec<usize>| {
        let shape = (units.len(), trials.len());
        ConditionCounts {
            early: Array2::from_shape_fn(shape, |(unit, rank)| units[unit].early[trials[rank]]),
            late: Array2::from_shape_fn(shape, |(unit, rank)| units[unit].late[trials[rank]]),
        }
    };
    let of_edge = |edge: Edge| {
        let of_edge = members
            .iter()
            .zip(conditions)
            .filter(|(_, condition)| condition.edge == edge);
        of_edge.map(|(trials, _)| counts_of(trials)).collect()
    };
    TrialCounts {
        edges: vec![of_edge(Edge::Onset), of_edge(Edge::Offset)],
    }
}
