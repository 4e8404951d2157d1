//! The energy of the response: how far the units are from rest, in either direction.
//!
//! For one unit and one bin, let d be a trial's count less that trial's resting count, and n the number of trials.
//! The mean product of d over pairs of different trials estimates the squared mean of d, and noise does not inflate it:
//!
//! ```text
//! energy = ((Σd)² - Σd²) / (n (n - 1)) / the unit's mean count
//! ```
//!
//! Dividing by the mean count makes counting noise weigh alike in all units. The energies of all units are summed.

use rayon::prelude::*;

use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::{dot, mean};
use crate::{Progress, Result, Time, Window};

/// Without a baseline, this much of the start of a trial stands for rest.
const FIRST_MOMENTS: Time = Time::from_millis(10);
/// The energy in this window is what the population has without a response.
const AROUND_ONSET: Window = Window::from_millis(-20, 5);
/// Added to each bin of a unit's summed counts, so that two spikes of an all but silent unit cannot make a response.
const PRIOR_SPIKES: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bin {
    pub(crate) centre: Time,
    /// The mean over units.
    pub(crate) rate_hz: f64,
    pub(crate) energy: f64,
}

#[derive(Debug, Clone)]
pub(super) struct TimeCourse {
    pub(super) span: Window,
    pub(super) bin: Time,
    pub(super) bins: Vec<Bin>,
    pub(super) n_trials: usize,
    /// The bins, from the first, that give the resting count.
    pub(super) n_resting: usize,
    /// The standard deviation that one bin's energy would have if units were independent and did not respond.
    counting_noise: f64,
}

/// One unit's sums over trials. c is a trial's count in a bin, and r is its resting count.
struct Sums {
    c: Vec<f64>,
    cc: Vec<f64>,
    cr: Vec<f64>,
    r: f64,
    rr: f64,
}

struct UnitCourse {
    counts: Vec<f64>,
    energies: Vec<f64>,
    /// Of one bin's energy, without a response.
    variance: f64,
}

impl TimeCourse {
    /// The part of `span` before zero is the baseline.
    pub(super) fn new(
        epochs: &Epochs,
        span: Window,
        bin: Time,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let resting = if span.start < Time::ZERO {
            -span.start
        } else {
            FIRST_MOMENTS
        };
        let n_resting = (resting.nanos() / bin.nanos()).max(1) as usize;
        let bins = Bins::equal(span, bin);
        let courses = (0..epochs.n_units()).into_par_iter().map(|unit| {
            progress.check()?;
            Ok(Sums::new(epochs, unit, &bins, n_resting).course(epochs.len() as f64))
        });
        let courses: Vec<UnitCourse> = courses.collect::<Result<_>>()?;

        let exposure = (epochs.n_units().max(1) * epochs.len()) as f64 * bin.seconds();
        let bins = (0..bins.len()).map(|index| Bin {
            centre: span.start + bin * index as i64 + bin / 2,
            rate_hz: courses.iter().map(|unit| unit.counts[index]).sum::<f64>() / exposure,
            energy: courses.iter().map(|unit| unit.energies[index]).sum(),
        });
        let counting_noise = courses.iter().map(|unit| unit.variance).sum::<f64>().sqrt();
        Ok(Self {
            span,
            bin,
            bins: bins.collect(),
            n_trials: epochs.len(),
            n_resting,
            counting_noise,
        })
    }

    pub(super) fn has_baseline(&self) -> bool {
        self.span.start < Time::ZERO
    }

    /// The energy just as the stimulus comes. It is above zero where the baseline ramps, as it does with breathing.
    pub(super) fn floor(&self) -> f64 {
        if !self.has_baseline() {
            return 0.0;
        }
        let around = self
            .bins
            .iter()
            .filter(|bin| AROUND_ONSET.contains(bin.centre));
        mean(&around.map(|bin| bin.energy).collect::<Vec<_>>())
            .unwrap_or(0.0)
            .max(0.0)
    }

    /// The standard deviation of one bin's energy without a response.
    ///
    /// Units that fluctuate together add to the counting noise, which shows in the steps between bins of the baseline.
    pub(super) fn noise(&self) -> f64 {
        let baseline = &self.bins[..if self.has_baseline() {
            self.n_resting
        } else {
            0
        }];
        let halved_squares = baseline
            .windows(2)
            .map(|pair| (pair[1].energy - pair[0].energy).powi(2) / 2.0);
        let seen = mean(&halved_squares.collect::<Vec<_>>())
            .unwrap_or(0.0)
            .sqrt();
        seen.max(self.counting_noise)
    }
}

impl Sums {
    fn new(epochs: &Epochs, unit: usize, bins: &Bins, n_resting: usize) -> Self {
        let mut resting = vec![0.0; epochs.len()];
        let [mut c, mut cc, mut cr] = [(); 3].map(|()| vec![0.0; bins.len()]);
        // The amounts of one trial and bin come together, and each adds its part of their squared sum. A trial's
        // resting count is complete only once its resting bins have passed, so those wait for it.
        let mut at_rest: Vec<(usize, usize, f64)> = Vec::new();
        let mut previous = usize::MAX;
        let mut before = 0.0;
        epochs.each(unit, bins, |trial, bin, value| {
            let place = trial * bins.len() + bin;
            before = if place == previous { before } else { 0.0 };
            previous = place;
            c[bin] += value;
            cc[bin] += (2.0 * before + value) * value;
            before += value;
            if bin < n_resting {
                resting[trial] += value;
                at_rest.push((trial, bin, value));
            } else {
                cr[bin] += resting[trial] * value;
            }
        });
        for (trial, bin, value) in at_rest {
            cr[bin] += resting[trial] * value;
        }

        // Sums of counts are whole numbers up to here, so the order of the trials cannot change them.
        let per_bin = 1.0 / n_resting as f64;
        Self {
            c,
            cc,
            cr: cr.into_iter().map(|sum| sum * per_bin).collect(),
            r: resting.iter().sum::<f64>() * per_bin,
            rr: dot(&resting, &resting) * per_bin * per_bin,
        }
    }

    fn course(self, n_trials: f64) -> UnitCourse {
        let n_bins = self.c.len();
        let n_pairs = n_trials * (n_trials - 1.0);
        let mean_count = (self.c.iter().sum::<f64>() / n_bins as f64 + PRIOR_SPIKES) / n_trials;
        let mut energies = Vec::with_capacity(n_bins);
        let mut trial_variance = 0.0;
        for bin in 0..n_bins {
            let sum = self.c[bin] - self.r;
            let squares = self.cc[bin] - 2.0 * self.cr[bin] + self.rr;
            energies.push((sum * sum - squares) / n_pairs / mean_count);
            trial_variance += (squares - sum * sum / n_trials) / (n_trials - 1.0) / n_bins as f64;
        }
        let variance = 2.0 * (trial_variance / mean_count).powi(2) / n_pairs;
        UnitCourse {
            counts: self.c,
            energies,
            variance,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{Recording, Unit};

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(100))]

        #[test]
        fn the_energy_is_the_mean_product_over_pairs_of_trials(millis in prop::collection::vec(0..300i32, 0..150)) {
            let unit = Unit::new("1", millis.into_iter().map(Time::from_millis).collect());
            let onsets = [20, 70, 95, 200].map(Time::from_millis);
            let span = Window::from_millis(-20, 40);
            let recording = Recording::new(vec![unit.clone()], Vec::new(), None).unwrap();
            let course = TimeCourse::new(&Epochs::new(&recording, onsets.to_vec()), span, Time::from_millis(5), &crate::Silent).unwrap();

            let count = |onset: Time, window: Window| window.shifted(onset).slice(unit.spikes()).len() as f64;
            let total: f64 = onsets.iter().map(|&onset| count(onset, span)).sum();
            let mean_count = (total / 12.0 + PRIOR_SPIKES) / 4.0;
            for (start, bin) in (-20..).step_by(5).zip(&course.bins) {
                let window = Window::from_millis(start, start + 5);
                let d = onsets.map(|onset| count(onset, window) - count(onset, Window::from_millis(-20, 0)) / 4.0);
                let products: f64 = (0..4).flat_map(|a| (0..a).map(move |b| d[a] * d[b])).sum();
                prop_assert!((bin.energy - products / 6.0 / mean_count).abs() < 1e-9);
            }
        }
    }
}
