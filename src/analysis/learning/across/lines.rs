//! From [`Responses`] to each unit's late response, its change and its expectation, in each fold of the trials.

use rayon::prelude::*;

use super::UnitChange;
use super::folded::{Folded, MOST_FOLDS, folds_for};
use crate::analysis::epochs::{Cells, Deal};
use crate::analysis::learning::estimate::Session;
use crate::analysis::learning::within::{FEWEST_TRIALS, Pace, fewest_trials};
use crate::analysis::predictor::{Modelled, Predictor};
use crate::analysis::responses::Responses;
use crate::stats::{LinearModel, mean};
use crate::{Error, Result};

/// A straight line along the course, through each fold of each condition, and averaged over the conditions.
pub(super) struct Folds {
    trials: Vec<Weights>,
    n_folds: usize,
    pub(super) n_conditions: usize,
}

/// What one trial's value adds to its fold's line.
struct Weights {
    trial: usize,
    fold: usize,
    /// To the level halfway through the change.
    level: f64,
    slope: f64,
}

impl Folds {
    /// `conditions` lists the trials of each, out of `n_trials`.
    pub(super) fn deal(conditions: &[&[usize]], n_trials: usize, pace: Pace) -> Result<Self> {
        let mut labels = vec![None; n_trials];
        // The share of the change that has happened by each trial.
        let mut shares = vec![0.0; n_trials];
        for (condition, trials) in conditions.iter().enumerate() {
            for (rank, &trial) in trials.iter().enumerate() {
                let share = match pace {
                    Pace::Named(shares) => shares[trial],
                    _ => Some((rank as f64 + 0.5) / trials.len() as f64),
                };
                labels[trial] = share.and(Some(condition));
                shares[trial] = share.unwrap_or(0.0);
            }
        }
        let whole = Cells::deal(labels.iter().copied(), Deal::WHOLE);
        let sizes = || whole.members().iter().map(Vec::len);
        let fewest = fewest_trials(sizes());
        let n_folds = folds_for(sizes().filter(|&size| size >= fewest).min().unwrap_or(0));
        let cells = Cells::deal(labels, Deal::new(1, n_folds, fewest));
        let weighed = least_squares(&cells, &shares, n_folds);
        if weighed.is_empty() {
            let of_phases = if matches!(pace, Pace::Named(_)) {
                ", with enough of them in each of two phases"
            } else {
                ""
            };
            let reason = format!("no condition has {FEWEST_TRIALS} trials{of_phases}");
            return Err(Error::not_applicable(
                reason,
                "pool similar stimuli into one",
            ));
        }
        Ok(Self {
            n_conditions: weighed.len(),
            trials: weighed.into_iter().flatten().collect(),
            n_folds,
        })
    }

    /// The level and the slope of `values`, which has an entry for every trial.
    fn line(&self, values: &[f64]) -> [Folded; 2] {
        let mut sums = [[0.0; MOST_FOLDS]; 2];
        for weights in &self.trials {
            sums[0][weights.fold] += weights.level * values[weights.trial];
            sums[1][weights.fold] += weights.slope * values[weights.trial];
        }
        sums.map(|sums| Folded::from_fn(self.n_folds, |fold| sums[fold] / self.n_conditions as f64))
    }

    /// One unit, from its late count and its expected one in every trial.
    pub(super) fn unit_change(
        &self,
        late: &[f64],
        expected: &[f64],
        model_noise: f64,
    ) -> Option<UnitChange> {
        let ([late, change], [expected, _]) = (self.line(late), self.line(expected));
        UnitChange::new(
            late,
            change,
            expected,
            self.trials.len() as f64,
            model_noise,
        )
    }
}

/// The weights of each condition in all of whose folds the course moves.
fn least_squares(cells: &Cells, shares: &[f64], n_folds: usize) -> Vec<Vec<Weights>> {
    let centres = cells.means(shares.iter().copied());
    let squares = cells.sums(shares.iter().map(|share| share * share));
    let spread = |cell: usize| squares[cell] - cells.sizes()[cell] * centres[cell].powi(2);
    let weigh = |&trial: &usize| {
        let cell = cells.slots()[trial] as usize;
        let slope = (shares[trial] - centres[cell]) / spread(cell);
        (spread(cell) > 1e-9).then(|| Weights {
            trial,
            fold: cell % n_folds,
            level: 1.0 / cells.sizes()[cell] + slope * (0.5 - centres[cell]),
            slope,
        })
    };
    cells
        .members()
        .iter()
        .filter_map(|trials| trials.iter().map(weigh).collect())
        .collect()
}

/// The responsive units that have a model, and the number of conditions that they are averaged over.
pub(in crate::analysis::learning) fn unit_changes(
    responses: &Responses,
    predictor: &Predictor,
) -> Result<(Vec<UnitChange>, usize)> {
    if predictor.rests_on_chance {
        return Err(Error::not_applicable(
            "the packets are no more frequent than chance",
            "choose the units of one area, or fit the packet rule with --auto",
        ));
    }
    let modelled = predictor.for_responsive(responses)?;
    let session = Session::of(responses);
    let conditions: Vec<&[usize]> = session.edges.iter().flatten().map(Vec::as_slice).collect();
    let folds = Folds::deal(&conditions, responses.trials.list.len(), session.pace())?;
    let all_trials = Cells::deal(responses.trials.list.iter().map(|_| Some(0)), Deal::WHOLE);
    let of_unit = |unit: Modelled| {
        let expected = expected_counts(unit, predictor, responses.trials.list.len());
        folds.unit_change(
            &late_counts(unit, predictor, responses),
            &expected,
            model_noise(unit, predictor, &all_trials),
        )
    };
    let units: Vec<UnitChange> = modelled
        .into_par_iter()
        .flatten()
        .filter_map(of_unit)
        .collect();
    crate::analysis::learning::require_units(units.len())?;
    Ok((units, folds.n_conditions))
}

/// They keep their mean, and lose the changes of the resting rate around its own.
fn late_counts(
    Modelled { unit, .. }: Modelled,
    predictor: &Predictor,
    responses: &Responses,
) -> Vec<f64> {
    let late = predictor.windows.late;
    let resting = responses.resting_rates(unit);
    let typical = mean(&resting).unwrap_or(0.0);
    let counts = unit.raster.per_anchor(late).into_iter().zip(resting);
    counts
        .map(|(count, rate)| count - (rate - typical) * late.duration().seconds())
        .collect()
}

/// The late count that the unit's model expects in each trial.
fn expected_counts(
    Modelled { unit, model }: Modelled,
    predictor: &Predictor,
    n_trials: usize,
) -> Vec<f64> {
    let windows = predictor.windows;
    let late_seconds = windows.late.duration().seconds();
    let mut expected = vec![model.line.intercept() * late_seconds; n_trials];
    for (bin, slope) in windows.early_bins().zip(model.line.slopes()) {
        let per_spike = slope / windows.bin.seconds() * late_seconds;
        unit.raster
            .each(bin, |trial, count| expected[trial] += per_spike * count);
    }
    expected
}

/// The variance of the unit's mean expected count that comes from fitting its model.
///
/// A prediction is a weighted sum of the training targets, so its variance is theirs times the summed squared weights.
fn model_noise(
    Modelled { unit, model }: Modelled,
    predictor: &Predictor,
    all_trials: &Cells,
) -> f64 {
    let (features, targets) = (model.training.early.view(), &model.training.late);
    let fitted = model.line.predict(features);
    let squares: f64 = fitted
        .iter()
        .zip(targets)
        .map(|(fitted, target)| (fitted - target).powi(2))
        .sum();
    let degrees = targets.len().saturating_sub(features.ncols() + 1).max(1);
    let response = unit.raster.early_rates(predictor.windows, all_trials);
    let weight = |group: usize| {
        let only_this: Vec<f64> = (0..targets.len())
            .map(|other| f64::from(other == group))
            .collect();
        LinearModel::fit(features, &only_this).predict(response.view())[0]
    };
    let leverage: f64 = (0..targets.len()).map(|group| weight(group).powi(2)).sum();
    squares / degrees as f64 * leverage * predictor.windows.late.duration().seconds().powi(2)
}
