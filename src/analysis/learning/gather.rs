//! From [`Responses`] to trial counts. The estimators know nothing of spikes.

use rayon::prelude::*;

use super::counts::{Tallies, Tally, TrialCounts};
use crate::analysis::epochs::{Cells, Deal};
use crate::analysis::predictor::{Modelled, Predictor};
use crate::analysis::responses::{Edge, Responses, UnitResponse};
use crate::stats::{LinearModel, mean};
use crate::{Error, Result, Window};

pub(super) fn responsive(responses: &Responses) -> Result<Vec<&UnitResponse>> {
    Ok(responses.responsive()?.into_iter().flatten().collect())
}

/// The spike counts of the responsive units.
pub(super) fn spike_counts(responses: &Responses) -> Result<TrialCounts<'_>> {
    let windows = responses.windows();
    let units = responsive(responses)?;
    Ok(counts_of(responses, units, move |unit, tallies| {
        add_spikes(unit, windows.early, &mut tallies.early);
        add_spikes(unit, windows.late, &mut tallies.late);
    }))
}

/// For each responsive unit with a model: in place of the early count, the late count that the model expects.
///
/// The late counts keep their mean, and lose the changes of the resting rate around its own.
pub(super) fn expected_counts<'a>(
    predictor: &'a Predictor,
    responses: &'a Responses,
) -> Result<TrialCounts<'a>> {
    if predictor.rests_on_chance {
        return Err(Error::not_applicable(
            "the packets are no more frequent than chance",
            "choose the units of one area, or fit the packet rule with --auto",
        ));
    }
    let windows = predictor.windows;
    let late_seconds = windows.late.duration().seconds();
    let units = predictor
        .for_responsive(responses)?
        .into_iter()
        .flatten()
        .collect();
    Ok(counts_of(
        responses,
        units,
        move |Modelled { unit, model }, tallies| {
            let without_spikes = model.line.intercept() * late_seconds;
            tallies
                .early
                .add_counts(responses.trials.list.iter().map(|_| without_spikes));
            for (bin, slope) in windows.early_bins().zip(model.line.slopes()) {
                let per_spike = slope / windows.bin.seconds() * late_seconds;
                unit.raster.each(bin, |trial, count| {
                    tallies.early.add(trial, per_spike * count)
                });
            }
            let mut resting = responses.resting_rates(unit);
            let typical = mean(&resting).unwrap_or(0.0);
            resting.iter_mut().for_each(|rate| *rate -= typical);
            add_spikes_less(unit, windows.late, &resting, &mut tallies.late);
        },
    ))
}

/// For each unit of [`expected_counts`], the variance of its mean expected count that comes from fitting the model.
///
/// A prediction is a weighted sum of the training targets, so its variance is theirs times the summed squared weights.
pub(super) fn model_noise(predictor: &Predictor, responses: &Responses) -> Result<Vec<f64>> {
    let all_trials = Cells::deal(responses.trials.list.iter().map(|_| Some(0)), Deal::WHOLE);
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

fn add_spikes(unit: &UnitResponse, window: Window, tally: &mut Tally) {
    unit.raster
        .each(window, |trial, count| tally.add(trial, count));
}

/// Adds the unit's count in `window` of each trial, less what that trial's entry of `rates` would give.
fn add_spikes_less(unit: &UnitResponse, window: Window, rates: &[f64], tally: &mut Tally) {
    let seconds = window.duration().seconds();
    add_spikes(unit, window, tally);
    tally.add_counts(rates.iter().map(|rate| -rate * seconds));
}

/// The counts that `add_unit` gives for each of `units`.
fn counts_of<'a, U: Copy + Sync + 'a>(
    responses: &Responses,
    units: Vec<U>,
    add_unit: impl Fn(U, &mut Tallies) + Sync + 'a,
) -> TrialCounts<'a> {
    let conditions = &responses.trials.conditions;
    let mut members = vec![Vec::new(); conditions.len()];
    for (index, trial) in responses.trials.list.iter().enumerate() {
        members[trial.condition].push(index);
    }
    let mut edges = vec![Vec::new(); 2];
    for (trials, condition) in members.into_iter().zip(conditions) {
        edges[usize::from(condition.edge == Edge::Offset)].push(trials);
    }
    TrialCounts {
        edges,
        n_units: units.len(),
        add_unit: Box::new(move |unit, tallies| add_unit(units[unit], tallies)),
    }
}
