//! Each unit's differences between stimuli, as presented and as shuffled, with several units side by side in vector lanes.
//!
//! With a unit's N values scaled to a mean of 0 and a variance of 1, and n trials of each of C stimuli:
//!
//! ```text
//! H = Σ stimuli (Σ values)² / n          score = (H − (C − 1)) / √variance of H over shuffles
//! variance ≈ 2 (C − 1) (N − C) / (N + 1) + excess kurtosis × (Σ 1/n − (C² + 2 C − 2) / N)
//! ```
//!
//! That is the statistic of Kruskal & Wallis (1952), on the roots of counts in place of ranks. The variance only puts
//! sparse and dense units on one scale: no p is read from it.

use multiversion::multiversion;

use crate::Signal;
use crate::analysis::epochs::{Bins, Cells, Epochs};
use crate::analysis::outcome::ForUnit;
use crate::stats::random::{shuffle, stream};
use crate::stats::{mean, sample_sd};

pub(super) const UNITS_AT_ONCE: usize = 8;
/// The two parts of the response, and their sum.
const N_WINDOWS: usize = 3;
const N_LANES: usize = UNITS_AT_ONCE * N_WINDOWS;
/// A value for each window of each of some units.
type Lanes = [f32; N_LANES];

/// One unit's differences between stimuli.
pub(super) struct UnitScore {
    /// That of its best window: as presented, and then in each shuffle.
    pub(super) scores: Vec<f32>,
    /// ω² in the best window as presented.
    pub(super) explained: f64,
    /// The stimulus with the highest mean there.
    pub(super) preferred: usize,
}

/// The stimulus of each trial that counts.
pub(super) struct Labels {
    /// Their places among all trials.
    trials: Vec<usize>,
    /// As presented, and then in each shuffle.
    orders: Vec<Vec<u32>>,
    /// One over the trials of each stimulus.
    weights: Vec<f32>,
}

impl Labels {
    pub(super) fn new(stimuli: &Cells, n_shuffles: usize, seed: u64) -> Self {
        let slots = stimuli.slots();
        let trials = Vec::from_iter(
            (0..slots.len()).filter(|&trial| (slots[trial] as usize) < stimuli.len()),
        );
        let mut order = Vec::from_iter(trials.iter().map(|&trial| slots[trial]));
        let mut orders = vec![order.clone()];
        let generator = &mut stream(seed, "tuning", 0);
        for _ in 0..n_shuffles {
            shuffle(&mut order, generator);
            orders.push(order.clone());
        }
        Self {
            trials,
            orders,
            weights: stimuli
                .sizes()
                .iter()
                .map(|size| size.recip() as f32)
                .collect(),
        }
    }

    /// `units` are at most [`UNITS_AT_ONCE`], and `parts` at most two.
    pub(super) fn score(
        &self,
        epochs: &Epochs,
        units: &[usize],
        parts: &Bins,
        min_spikes: usize,
    ) -> Vec<ForUnit<UnitScore>> {
        let mut values = vec![[0.0; N_LANES]; self.trials.len()];
        // Zero for a window that cannot be tested.
        let mut spreads = [0.0; N_LANES];
        for (place, &unit) in units.iter().enumerate() {
            let windows = self.windows(epochs, unit, parts, min_spikes);
            for (lane, window) in (place * N_WINDOWS..).zip(windows) {
                let Some(window) = window else { continue };
                spreads[lane] = self.spread(&window);
                for (lanes, value) in values.iter_mut().zip(window) {
                    lanes[lane] = value as f32;
                }
            }
        }

        let mut sums = vec![[0.0; N_LANES]; self.weights.len()];
        let mut statistic =
            |order: &Vec<u32>| between_stimuli(&values, order, &self.weights, &mut sums);
        // The order as presented comes last, so that its sums remain.
        let mut statistics = Vec::from_iter(self.orders.iter().rev().map(&mut statistic));
        statistics.reverse();
        let degrees = (self.weights.len() - 1) as f32;
        let score = |lanes: &Lanes, lane: usize| (lanes[lane] - degrees) / spreads[lane];
        let of_unit = |place: usize| {
            let lanes =
                || (place * N_WINDOWS..(place + 1) * N_WINDOWS).filter(|&lane| spreads[lane] > 0.0);
            let best = lanes()
                .max_by(|&a, &b| score(&statistics[0], a).total_cmp(&score(&statistics[0], b)));
            let best = best.ok_or("too few spikes in the response")?;
            let best_score = |statistic| {
                lanes()
                    .map(|lane| score(statistic, lane))
                    .fold(f32::MIN, f32::max)
            };
            let mean = |stimulus: usize| sums[stimulus][best] * self.weights[stimulus];
            Ok(UnitScore {
                scores: statistics.iter().map(best_score).collect(),
                explained: self.omega_squared(statistics[0][best].into()),
                preferred: (0..sums.len())
                    .max_by(|&a, &b| mean(a).total_cmp(&mean(b)))
                    .unwrap_or(0),
            })
        };
        (0..units.len()).map(of_unit).collect()
    }

    /// The unit's scaled values in each window that has enough spikes, and varies.
    fn windows(
        &self,
        epochs: &Epochs,
        unit: usize,
        parts: &Bins,
        min_spikes: usize,
    ) -> [Option<Vec<f64>>; N_WINDOWS] {
        let mut amounts = vec![[0.0; N_WINDOWS]; epochs.len()];
        epochs.each(unit, parts, |trial, part, amount| {
            amounts[trial][part] += amount;
            amounts[trial][N_WINDOWS - 1] += amount;
        });
        let signal = epochs.recording().signal();
        std::array::from_fn(|window| {
            let mut values =
                Vec::from_iter(self.trials.iter().map(|&trial| amounts[trial][window]));
            if signal == Signal::Counts {
                (values.iter().sum::<f64>() >= min_spikes as f64).then_some(())?;
                values
                    .iter_mut()
                    .for_each(|count| *count = count.max(0.0).sqrt());
            }
            let centre = mean(&values)?;
            let sd = sample_sd(&values).filter(|&sd| sd > 1e-9 * centre.abs())?;
            values
                .iter_mut()
                .for_each(|value| *value = (*value - centre) / sd);
            Some(values)
        })
    }

    /// The standard deviation of H over shuffles.
    fn spread(&self, values: &[f64]) -> f32 {
        let (n_trials, n_stimuli) = (values.len() as f64, self.weights.len() as f64);
        let kurtosis = values.iter().map(|value| value.powi(4)).sum::<f64>() / n_trials - 3.0;
        let inverse_sizes = f64::from(self.weights.iter().sum::<f32>());
        let if_normal = 2.0 * (n_stimuli - 1.0) * (n_trials - n_stimuli) / (n_trials + 1.0);
        let imbalance = inverse_sizes - (n_stimuli.powi(2) + 2.0 * n_stimuli - 2.0) / n_trials;
        (if_normal + kurtosis * imbalance)
            .max(if_normal / 4.0)
            .sqrt() as f32
    }

    /// ω² = (H − (C − 1) × error) / (N − 1 + error), where error = (N − 1 − H) / (N − C).
    fn omega_squared(&self, between: f64) -> f64 {
        let (n_trials, n_stimuli) = (self.trials.len() as f64, self.weights.len() as f64);
        let error = (n_trials - 1.0 - between) / (n_trials - n_stimuli);
        (between - (n_stimuli - 1.0) * error) / (n_trials - 1.0 + error)
    }
}

/// H in each lane. It leaves each stimulus's summed values in `sums`.
#[multiversion(targets("x86_64+avx2"))]
fn between_stimuli(values: &[Lanes], order: &[u32], weights: &[f32], sums: &mut [Lanes]) -> Lanes {
    sums.fill([0.0; N_LANES]);
    for (values, &stimulus) in values.iter().zip(order) {
        let sum = &mut sums[stimulus as usize];
        for lane in 0..N_LANES {
            sum[lane] += values[lane];
        }
    }
    let mut between = [0.0; N_LANES];
    for (sum, weight) in sums.iter().zip(weights) {
        for lane in 0..N_LANES {
            between[lane] += weight * sum[lane] * sum[lane];
        }
    }
    between
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::analysis::epochs::Deal;
    use crate::stats::inference::between_groups;
    use crate::{Recording, Time, Unit, Window};

    #[test]
    fn the_lanes_agree_with_an_analysis_of_variance_and_shuffled_scores_are_standard() {
        let generator = &mut stream(0, "test", 0);
        let stimulus_of = |trial: usize| (trial % 7).min(3);
        let counts =
            Vec::from_iter((0..70).map(|trial| generator.gen_range(0..2 + stimulus_of(trial) % 3)));
        let onset = |trial: usize| Time::from_millis(100 * trial as i32);
        let spikes = (0..70).flat_map(|trial| vec![onset(trial); counts[trial]]);
        let recording =
            Recording::new(vec![Unit::new("1", spikes.collect())], Vec::new(), None).unwrap();
        let epochs = Epochs::new(&recording, (0..70).map(onset).collect());
        let stimuli = Cells::deal((0..70).map(|trial| Some(stimulus_of(trial))), Deal::WHOLE);
        let labels = Labels::new(&stimuli, 4_000, 0);
        let fast = labels
            .score(
                &epochs,
                &[0],
                &Bins::of(vec![Window::from_millis(0, 50)]),
                1,
            )
            .remove(0)
            .unwrap();

        let roots = |trials: &Vec<usize>| {
            Vec::from_iter(trials.iter().map(|&trial| (counts[trial] as f64).sqrt()))
        };
        let (share, _) =
            between_groups(&Vec::from_iter(stimuli.members().iter().map(roots))).unwrap();
        assert!((fast.explained - labels.omega_squared(69.0 * share)).abs() < 1e-5);
        let null = Vec::from_iter(fast.scores[1..].iter().map(|&score| f64::from(score)));
        assert!(
            mean(&null).unwrap().abs() < 0.05 && (sample_sd(&null).unwrap() - 1.0).abs() < 0.08
        );
    }
}
