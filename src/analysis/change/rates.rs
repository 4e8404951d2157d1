//! Each unit's rate in each trial, and before it. The statistics need nothing else of a recording.

use ndarray::{Array2, Axis};
use rayon::prelude::*;

use super::design::{Design, mean_of};
use super::fit::TINY;
use crate::stats::dot;
use crate::{Progress, Result};

/// Units are summed in this many groups, whatever the number of threads.
const GROUPS: usize = 8;

/// Unit × trial, with the trials in the order of the design.
pub(super) struct Rates {
    pub(super) response: Array2<f32>,
    pub(super) baseline: Option<Array2<f32>>,
}

/// A unit × trial matrix of the rates that `of_unit` gives.
pub(super) fn matrix(
    (n_units, n_trials): (usize, usize),
    progress: &dyn Progress,
    of_unit: impl Fn(usize) -> Vec<f64> + Sync,
) -> Result<Array2<f32>> {
    let mut rates = vec![0.0; n_units * n_trials];
    let rows = rates.par_chunks_mut(n_trials).enumerate();
    rows.try_for_each(|(unit, row)| {
        for (kept, rate) in row.iter_mut().zip(of_unit(unit)) {
            *kept = rate as f32;
        }
        progress.check()
    })?;
    Ok(Array2::from_shape_vec((n_units, n_trials), rates).expect("there is a row for each unit"))
}

/// Adds each unit to the sums of its group. The groups come back in the order of their units.
pub(super) fn over_units<Sums: Send>(
    n_units: usize,
    progress: &dyn Progress,
    empty: impl Fn() -> Sums + Sync,
    add: impl Fn(&mut Sums, usize) + Sync,
) -> Result<Vec<Sums>> {
    let of_group = |group: usize| {
        let mut sums = empty();
        for unit in group * n_units / GROUPS..(group + 1) * n_units / GROUPS {
            progress.check()?;
            add(&mut sums, unit);
        }
        Ok(sums)
    };
    (0..GROUPS).into_par_iter().map(of_group).collect()
}

impl Rates {
    pub(super) fn n_units(&self) -> usize {
        self.response.nrows()
    }

    pub(super) fn response(&self, unit: usize) -> Vec<f64> {
        self.response
            .row(unit)
            .iter()
            .map(|&rate| f64::from(rate))
            .collect()
    }

    pub(super) fn baseline(&self, unit: usize) -> Option<Vec<f64>> {
        let baseline = self.baseline.as_ref()?.row(unit);
        Some(baseline.iter().map(|&rate| f64::from(rate)).collect())
    }

    /// The response less the baseline, or all of it where there is no baseline.
    pub(super) fn evoked(&self, unit: usize) -> Vec<f64> {
        let mut evoked = self.response(unit);
        if let Some(baseline) = &self.baseline {
            for (rate, &before) in evoked.iter_mut().zip(baseline.row(unit)) {
                *rate -= f64::from(before);
            }
        }
        evoked
    }

    /// The units that are ever active. The mean unit is their mean, so that one which was left out counts for nothing.
    pub(super) fn n_active(&self) -> usize {
        let is_active = |&unit: &usize| {
            let mut matrices = std::iter::once(&self.response).chain(&self.baseline);
            matrices.any(|rates| rates.row(unit).iter().any(|&rate| rate != 0.0))
        };
        (0..self.n_units()).filter(is_active).count().max(1)
    }

    fn mean_unit(&self, rates: &Array2<f32>) -> Vec<f64> {
        let mut sums = vec![0.0; rates.ncols()];
        for unit in rates.axis_iter(Axis(0)) {
            for (sum, &rate) in sums.iter_mut().zip(unit) {
                *sum += f64::from(rate);
            }
        }
        let n_active = self.n_active() as f64;
        sums.iter().map(|sum| sum / n_active).collect()
    }

    /// The mean unit's rate in each trial, baseline and all.
    pub(super) fn mean_response(&self) -> Vec<f64> {
        self.mean_unit(&self.response)
    }

    /// The mean unit's evoked rate in each trial.
    pub(super) fn mean_evoked(&self) -> Vec<f64> {
        let mut evoked = self.mean_response();
        for (rate, before) in evoked.iter_mut().zip(
            self.baseline
                .iter()
                .flat_map(|baseline| self.mean_unit(baseline)),
        ) {
            *rate -= before;
        }
        evoked
    }

    /// How strongly each trial shows its stimulus's usual pattern over the units, where the mean trial has 1.
    ///
    /// A suppressed unit counts as an excited one does, so the two do not cancel. With each unit in its own standard
    /// deviations, it is the product of the trial with the mean of the stimulus's other trials. `None` if there is no
    /// such pattern.
    pub(super) fn strength(
        &self,
        design: &Design,
        progress: &dyn Progress,
    ) -> Result<Option<Vec<f64>>> {
        let n_trials = design.n_trials();
        let add = |sums: &mut Vec<f64>, unit: usize| {
            let evoked = self.evoked(unit);
            let deviations = design.session.centred(&evoked);
            let squares = dot(&deviations, &deviations);
            if squares <= TINY {
                return;
            }
            for trials in design.stimuli() {
                let total = mean_of(trials, &evoked) * trials.len() as f64;
                let scale = 1.0 / (squares * (trials.len() - 1) as f64);
                for &trial in trials {
                    sums[trial] += scale * evoked[trial] * (total - evoked[trial]);
                }
            }
        };
        let groups = over_units(self.n_units(), progress, || vec![0.0; n_trials], add)?;
        let of_trial = |trial: usize| groups.iter().map(|sums| sums[trial]).sum();
        let products: Vec<f64> = (0..n_trials).map(of_trial).collect();
        let mean = products.iter().sum::<f64>() / n_trials as f64;
        Ok((mean > 0.0).then(|| products.iter().map(|product| product / mean).collect()))
    }
}
