//! Trials sorted by condition, half of the session, and place among four successive ones.
//!
//! Every set of trials is a union of such cells. So a unit's spikes are counted once for each window, and not again for
//! each set.

use ndarray::Array2;

use crate::Window;
use crate::analysis::Settings;
use crate::analysis::evoked::{Trials, UnitResponse};
use crate::analysis::raster::Grouping;

/// Two sets by two halves, with two trials in each to measure their noise.
pub(super) const FEWEST_TRIALS: usize = 8;

/// Every way to take two of each four successive trials, in complementary pairs. The first pair is sets A and B.
///
/// Surprise from one set goes with change from its complement. Averaging over all six uses more pairs of trials than
/// A and B alone, which matters when responses hold few spikes.
pub(super) const SETS: [[usize; 2]; 6] = [[0, 2], [1, 3], [0, 1], [2, 3], [0, 3], [1, 2]];
pub(super) const N_SETS: usize = SETS.len();

pub(super) fn complement(set: usize) -> usize {
    set ^ 1
}

pub(super) fn cell(condition: usize, half: usize, place: usize) -> usize {
    8 * condition + 4 * half + place
}

pub(super) struct Sets {
    /// The conditions with enough trials.
    pub(super) conditions: Grouping,
    /// Each trial's cell and its rank in its condition. Other conditions share spare cells past the last.
    trials: Vec<(u32, u32)>,
    /// For each cell, the sums over its trials of 1, the rank and its square.
    moments: [Vec<f64>; 3],
}

/// One unit's spikes in one window, for each cell.
pub(super) struct Tally {
    counts: Vec<f64>,
    /// The sum of the ranks of the spikes' trials.
    ranks: Vec<f64>,
    seconds: f64,
}

impl Sets {
    pub(super) fn new(trials: &Trials) -> Self {
        let conditions = trials.by_condition(FEWEST_TRIALS, |_| true);
        let list = trials.list.iter().enumerate();
        let trials = list
            .map(|(at, own)| {
                (
                    cell(conditions.slot(at), own.half, own.rank % 4) as u32,
                    own.rank as u32,
                )
            })
            .collect();
        let sets = Self {
            conditions,
            trials,
            moments: Default::default(),
        };
        let moments = [0, 1, 2]
            .map(|power| sets.sums(sets.trials.iter().map(|own| f64::from(own.1).powi(power))));
        Self { moments, ..sets }
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.conditions.len()
    }

    pub(super) fn n_cells(&self) -> usize {
        cell(self.n_conditions() + 1, 0, 0)
    }

    /// Each trial's cell.
    pub(super) fn cells(&self) -> impl Iterator<Item = usize> {
        self.trials.iter().map(|own| own.0 as usize)
    }

    /// The sum in each cell of a value for each trial.
    pub(super) fn sums(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.n_cells()];
        self.cells()
            .zip(values)
            .for_each(|(cell, value)| sums[cell] += value);
        sums
    }

    pub(super) fn tally(&self, unit: &UnitResponse, window: Window) -> Tally {
        let mut sums = vec![[0u64; 2]; self.n_cells()];
        unit.raster
            .within(window)
            .map(|(trial, _)| self.trials[trial])
            .for_each(|(cell, rank)| {
                let [count, ranks] = &mut sums[cell as usize];
                (*count, *ranks) = (*count + 1, *ranks + u64::from(rank));
            });
        let [counts, ranks] = [0, 1].map(|part| sums.iter().map(|own| own[part] as f64).collect());
        Tally {
            counts,
            ranks,
            seconds: window.duration().seconds(),
        }
    }

    /// The unit's rates in the first half of each set: a row for each condition, and a column for each bin of `window`.
    pub(super) fn early_rates(
        &self,
        unit: &UnitResponse,
        window: Window,
        settings: &Settings,
    ) -> [Array2<f64>; N_SETS] {
        let starts =
            (0..settings.bins_in(window) as i64).map(|bin| window.start + settings.bin * bin);
        let bins: Vec<Tally> = starts
            .map(|start| self.tally(unit, Window::new(start, start + settings.bin)))
            .collect();
        std::array::from_fn(|set| {
            Array2::from_shape_fn((self.n_conditions(), bins.len()), |(condition, bin)| {
                self.rate(&bins[bin], set, 0, condition)
            })
        })
    }

    pub(super) fn size(&self, set: usize, half: usize, condition: usize) -> f64 {
        total(&self.moments[0], set, half, condition)
    }

    /// The mean in each condition, from [`Self::sums`].
    pub(super) fn means(&self, sums: &[f64], set: usize, half: usize) -> Vec<f64> {
        (0..self.n_conditions())
            .map(|own| total(sums, set, half, own) / self.size(set, half, own))
            .collect()
    }

    fn rate(&self, tally: &Tally, set: usize, half: usize, condition: usize) -> f64 {
        total(&tally.counts, set, half, condition)
            / (self.size(set, half, condition) * tally.seconds)
    }

    pub(super) fn rates(&self, tally: &Tally, set: usize, half: usize) -> Vec<f64> {
        (0..self.n_conditions())
            .map(|condition| self.rate(tally, set, half, condition))
            .collect()
    }

    /// The spikes in all conditions and both halves.
    pub(super) fn spikes(&self, tally: &Tally, set: usize) -> f64 {
        (0..self.n_conditions())
            .map(|own| total(&tally.counts, set, 0, own) + total(&tally.counts, set, 1, own))
            .sum()
    }

    /// The rate in each condition as the session began, from the straight line through the first half.
    ///
    /// The first half's mean already holds part of any gradual change, so a unit that drifts upward for reasons of its
    /// own would look surprised first and strengthened after.
    pub(super) fn starting_rates(&self, tally: &Tally, set: usize) -> Vec<f64> {
        let start = |condition| {
            let [n, x, xx, y, xy] = [
                &self.moments[0],
                &self.moments[1],
                &self.moments[2],
                &tally.counts,
                &tally.ranks,
            ]
            .map(|sums| total(sums, set, 0, condition));
            (y * xx - x * xy) / (n * xx - x * x) / tally.seconds
        };
        (0..self.n_conditions()).map(start).collect()
    }
}

fn total(sums: &[f64], set: usize, half: usize, condition: usize) -> f64 {
    SETS[set]
        .iter()
        .map(|&place| sums[cell(condition, half, place)])
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::evoked::Evoked;
    use crate::stats::LinearModel;
    use crate::synth::{Design, synthesize};

    #[test]
    fn cells_give_the_rates_and_the_trend_of_single_trials() {
        let recording = synthesize(
            &Design {
                n_units: 3,
                n_stimuli: 2,
                n_trials: 23,
                ..Design::default()
            },
            0,
        )
        .unwrap()
        .recording;
        let (settings, late) = (Settings::default(), Settings::default().late);
        let evoked = Evoked::new(&recording, &settings).unwrap();
        let sets = Sets::new(&evoked.trials);
        for (unit, own) in recording.units().iter().zip(&evoked.units) {
            let tally = sets.tally(own, late);
            for (set, condition) in
                (0..N_SETS).flat_map(|set| (0..4).map(move |condition| (set, condition)))
            {
                let chosen = evoked.trials.list.iter().filter(|t| {
                    t.condition == condition && t.half == 0 && SETS[set].contains(&(t.rank % 4))
                });
                let (ranks, rates): (Vec<f64>, Vec<f64>) = chosen
                    .map(|t| {
                        (
                            t.rank as f64,
                            100.0 * late.shifted(t.time).slice(unit.spikes()).len() as f64,
                        )
                    })
                    .unzip();
                let line = LinearModel::fit(
                    Array2::from_shape_vec((ranks.len(), 1), ranks)
                        .unwrap()
                        .view(),
                    &rates,
                );
                assert!(
                    (sets.starting_rates(&tally, set)[condition]
                        - line.predict(Array2::zeros((1, 1)).view())[0])
                        .abs()
                        < 1e-9
                );
                assert!(
                    (sets.rates(&tally, set, 0)[condition] - crate::stats::mean(&rates).unwrap())
                        .abs()
                        < 1e-9
                );
            }
        }
    }
}
