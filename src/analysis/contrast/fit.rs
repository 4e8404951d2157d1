//! The level of each side, with the stimuli and the time taken out.
//!
//! ```text
//! counts                value ≈ set × stimulus × side       (a Poisson fit, by iterative scaling)
//! a continuous signal   value ≈ set + stimulus + side       (least squares)
//! ```
//!
//! A side's level is the mean of the fit, had every sample been on that side. The factor for the stimulus is common to all
//! sets, so two stimuli that swap roles halfway are matched too. Errors come from leaving out each stretch of time.

use super::matching::{Cell, Matching};
use crate::Signal;
use crate::stats::inference::jackknife_covariance;
use crate::stats::means::Estimate;

const MOST_ROUNDS: usize = 200;
/// A fit has settled when a round moves it by less than this share of the summed magnitudes.
const SETTLED: f64 = 1e-5;
/// The set, the stimulus and the side.
const N_FACTORS: usize = 3;
const SIDE: usize = 2;

/// The levels of sides A and B.
#[derive(Debug, Clone)]
pub(super) struct Levels {
    pub(super) whole: [f64; 2],
    /// Without each stretch in turn.
    pub(super) partial: Vec<[f64; 2]>,
    if_alike: IfAlike,
    degrees_of_freedom: usize,
}

/// The difference as seen from a fit in which the sides are alike.
#[derive(Debug, Clone, Copy)]
struct IfAlike {
    /// To first order.
    difference: f64,
    variance: f64,
}

/// The values in one cell.
#[derive(Clone, Copy)]
struct Total {
    /// Its place in each factor.
    places: [usize; N_FACTORS],
    stretch: usize,
    sum: f64,
    count: f64,
}

#[derive(Clone)]
struct Model {
    signal: Signal,
    factors: [Vec<f64>; N_FACTORS],
}

impl Levels {
    /// `values` has one for each sample, or NaN where that was not observed.
    pub(super) fn fit(matching: &Matching, values: &[f64], signal: Signal) -> Self {
        let empty = |cell: &Cell| Total {
            places: [cell.set, cell.stimulus, cell.side],
            stretch: cell.stretch,
            sum: 0.0,
            count: 0.0,
        };
        let mut totals = Vec::from_iter(matching.cells.iter().map(empty));
        let observed = || {
            matching
                .cell_of
                .iter()
                .zip(values)
                .filter(|(_, value)| !value.is_nan())
        };
        for (&cell, value) in observed() {
            totals[cell].sum += value;
            totals[cell].count += 1.0;
        }

        let mut model = Model::new(&totals, signal);
        let whole = model.settle(&totals);
        let squares: f64 = observed()
            .map(|(&cell, value)| (value - model.at(totals[cell].places)).powi(2))
            .sum();
        let n_used = |factor: usize| {
            totals
                .iter()
                .map(|total| total.places[factor])
                .max()
                .unwrap_or(0)
        };
        let n_fitted = 1 + (0..N_FACTORS).map(n_used).sum::<usize>();
        let n_free = observed().count().saturating_sub(n_fitted).max(1);
        let without = |stretch: usize| {
            let others = totals.iter().filter(|total| total.stretch != stretch);
            model.clone().settle(&Vec::from_iter(others.copied()))
        };
        Self {
            whole,
            partial: (0..matching.n_stretches).map(without).collect(),
            if_alike: if_alike(&totals, squares / n_free as f64, signal),
            degrees_of_freedom: matching.degrees_of_freedom,
        }
    }

    /// A less B. A rare side that happens to be silent seems to have no noise, so the error is never below the pooled one.
    pub(super) fn difference(&self) -> Option<Estimate> {
        Self::combined([self], |[[a, b]]| a - b, self.if_alike.variance)
    }

    /// The p of the score test. A few spikes that happen to be missing can make a fitted ratio extreme, but not this.
    pub(super) fn p_if_alike(&self) -> f64 {
        let IfAlike {
            difference,
            variance,
        } = self.if_alike;
        Estimate::new(difference, variance.sqrt(), self.degrees_of_freedom as f64)
            .map_or(1.0, |test| test.p)
    }

    /// Any function of several levels of the same matching.
    pub(super) fn combined<const N: usize>(
        levels: [&Self; N],
        function: impl Fn([[f64; 2]; N]) -> f64,
        least_variance: f64,
    ) -> Option<Estimate> {
        let without = |stretch: usize| function(levels.map(|own| own.partial[stretch]));
        let partial = Vec::from_iter((0..levels[0].partial.len()).map(without));
        let variance = Some(jackknife_covariance(&partial, &partial))
            .filter(|variance| variance.is_finite())?;
        let value = function(levels.map(|own| own.whole));
        Estimate::new(
            value,
            variance.max(least_variance).sqrt(),
            levels[0].degrees_of_freedom as f64,
        )
    }
}

/// `variance` is the mean one of a value about the whole fit.
///
/// With r what the set and the stimulus leave of a sample's side, and w its fitted value over the mean one (1 for a
/// continuous signal), the difference is Σ r (value − fitted) / Σ w r², and its variance is `variance` / Σ w r².
fn if_alike(totals: &[Total], variance: f64, signal: Signal) -> IfAlike {
    let on_one_side = |total: &Total| Total {
        places: [total.places[0], total.places[1], 0],
        ..*total
    };
    let mut alike = Vec::from_iter(totals.iter().map(on_one_side));
    let mut model = Model::new(&alike, signal);
    let mean = model.settle(&alike)[0];
    for (own, total) in alike.iter_mut().zip(totals) {
        if signal == Signal::Counts && mean > 0.0 {
            own.count *= model.at(own.places) / mean;
        }
        own.sum = own.count * total.places[SIDE] as f64;
    }
    let mut of_side = Model::new(&alike, Signal::Continuous);
    of_side.settle(&alike);
    let (mut score, mut information) = (0.0, 0.0);
    for (own, total) in alike.iter().zip(totals) {
        let left = total.places[SIDE] as f64 - of_side.at(own.places);
        // Side B is the one that counts as 1.
        score -= left * (total.sum - total.count * model.at(own.places));
        information += own.count * left * left;
    }
    IfAlike {
        difference: score / information,
        variance: variance / information,
    }
}

impl Model {
    fn new(totals: &[Total], signal: Signal) -> Self {
        let neutral = match signal {
            Signal::Counts => 1.0,
            Signal::Continuous => 0.0,
        };
        // Both sides always have a place.
        let n_places = |factor: usize| {
            totals
                .iter()
                .map(|total| total.places[factor] + 1)
                .fold(2, usize::max)
        };
        Self {
            signal,
            factors: std::array::from_fn(|factor| vec![neutral; n_places(factor)]),
        }
    }

    fn at(&self, places: [usize; N_FACTORS]) -> f64 {
        let [set, stimulus, side] = [0, 1, 2].map(|factor| self.factors[factor][places[factor]]);
        match self.signal {
            Signal::Counts => set * stimulus * side,
            Signal::Continuous => set + stimulus + side,
        }
    }

    /// Fits one factor after another until the fit stays where it is, and returns the levels.
    fn settle(&mut self, totals: &[Total]) -> [f64; 2] {
        let magnitude: f64 = totals.iter().map(|total| total.sum.abs()).sum();
        for _ in 0..MOST_ROUNDS {
            let moved: f64 = (0..N_FACTORS)
                .map(|factor| self.refit(factor, totals))
                .sum();
            if moved <= SETTLED * magnitude {
                break;
            }
        }
        let n_samples: f64 = totals.iter().map(|total| total.count).sum();
        [0, 1].map(|side| self.summed_as(side, totals) / n_samples)
    }

    fn summed_as(&self, side: usize, totals: &[Total]) -> f64 {
        let fitted = |total: &Total| {
            let mut places = total.places;
            places[SIDE] = side;
            total.count * self.at(places)
        };
        totals.iter().map(fitted).sum()
    }

    /// Makes the fit add up to the values at each place of one factor, and returns how far that moves it.
    fn refit(&mut self, factor: usize, totals: &[Total]) -> f64 {
        #[derive(Clone, Default)]
        struct Sums {
            observed: f64,
            fitted: f64,
            count: f64,
        }
        let mut sums = vec![Sums::default(); self.factors[factor].len()];
        for total in totals {
            let sums = &mut sums[total.places[factor]];
            sums.observed += total.sum;
            sums.fitted += total.count * self.at(total.places);
            sums.count += total.count;
        }
        for (value, sums) in self.factors[factor].iter_mut().zip(&sums) {
            match self.signal {
                Signal::Counts if sums.fitted > 0.0 => *value *= sums.observed / sums.fitted,
                Signal::Continuous if sums.count > 0.0 => {
                    *value += (sums.observed - sums.fitted) / sums.count
                }
                _ => {}
            }
        }
        sums.iter()
            .map(|sums| (sums.observed - sums.fitted).abs())
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::super::matching::Sample;
    use super::*;

    /// Two stimuli swap roles halfway, while the gain doubles.
    #[test]
    fn a_side_is_told_from_its_stimulus_and_from_drift() {
        let samples = Vec::from_iter((0..200).map(|at| {
            let side = usize::from(at % 10 != 5);
            Sample {
                side,
                stimulus: side ^ (at / 100),
            }
        }));
        let matching = Matching::new(&samples);
        let parts = |(at, sample): (usize, &Sample)| {
            [
                1.0 + (matching.cells[matching.cell_of[at]].set / 10) as f64,
                [2.0, 5.0][sample.stimulus],
                [1.5, 1.0][sample.side],
            ]
        };
        let parts = Vec::from_iter(samples.iter().enumerate().map(parts));
        let levels = |signal, value: fn(&[f64; 3]) -> f64| {
            Levels::fit(&matching, &Vec::from_iter(parts.iter().map(value)), signal).whole
        };

        let [a, b] = levels(Signal::Counts, |parts| parts.iter().product());
        assert!((a / b - 1.5).abs() < 1e-3, "{a} {b}");
        let [a, b] = levels(Signal::Continuous, |parts| parts.iter().sum());
        assert!((a - b - 0.5).abs() < 1e-3, "{a} {b}");
    }
}
