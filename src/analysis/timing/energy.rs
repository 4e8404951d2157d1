//! The energy of the response: how far the units are from rest, in either direction.
//!
//! For one unit and one bin, let d be a trial's count less that trial's resting count, and n the number of trials.
//! The mean product of d over pairs of different trials estimates the squared mean of d, and noise does not inflate it:
//!
//! ```text
//! energy = ((Σd)² - Σd²) / (n (n - 1)) / the unit's mean count
//! ```
//!
//! Dividing by the mean count makes counting noise weigh alike in all units. A continuous signal is divided by its
//! variance over trials instead. The energies of all units are summed.

use rayon::prelude::*;

use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::{dot, mean};
use crate::{Progress, Result, Signal, Time, Window};

/// Without a baseline, this much of the start of a trial stands for rest.
const FIRST_MOMENTS: Time = Time::from_millis(10);
/// The energy in this window is what the population has without a response.
const AROUND_ONSET: Window = Window::from_millis(-20, 5);
/// Added to each bin of a unit's summed counts, so that two spikes of an all but silent unit cannot make a response.
const PRIOR_SPIKES: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bin {
    pub(crate) window: Window,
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
    pub(super) is_binned: bool,
    pub(super) signal: Signal,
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
    /// The bins before zero are the baseline. Those of another width than `bin` are scaled to it.
    pub(super) fn new(
        epochs: &Epochs,
        bins: &Bins,
        bin: Time,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let signal = epochs.recording().signal();
        let rest_ends = if bins.span().start < Time::ZERO {
            Time::ZERO
        } else {
            FIRST_MOMENTS
        };
        let n_resting = bins
            .windows()
            .partition_point(|bin| bin.end <= rest_ends)
            .max(1);
        let scale = |own: &Window| bin.nanos() as f64 / own.duration().nanos() as f64;
        let scales: Vec<f64> = bins.windows().iter().map(scale).collect();
        let courses = (0..epochs.n_units()).into_par_iter().map(|unit| {
            progress.check()?;
            Ok(Sums::new(epochs, unit, bins, &scales, n_resting)
                .course(epochs.len() as f64, signal))
        });
        let courses: Vec<UnitCourse> = courses.collect::<Result<_>>()?;

        let exposure = (epochs.n_units().max(1) * epochs.len()) as f64 * bin.seconds();
        let measured = bins
            .windows()
            .iter()
            .enumerate()
            .map(|(index, &window)| Bin {
                window,
                centre: window.start + window.duration() / 2,
                rate_hz: courses.iter().map(|unit| unit.counts[index]).sum::<f64>() / exposure,
                energy: courses.iter().map(|unit| unit.energies[index]).sum(),
            });
        Ok(Self {
            span: bins.span(),
            bin,
            bins: measured.collect(),
            n_trials: epochs.len(),
            is_binned: epochs.recording().binned().is_some(),
            signal,
            n_resting,
            counting_noise: courses.iter().map(|unit| unit.variance).sum::<f64>().sqrt(),
        })
    }

    pub(super) fn after_onset(&self) -> &[Bin] {
        &self.bins[self
            .bins
            .partition_point(|bin| bin.window.start < Time::ZERO)..]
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
    fn new(epochs: &Epochs, unit: usize, bins: &Bins, scales: &[f64], n_resting: usize) -> Self {
        let mut resting = vec![0.0; epochs.len()];
        let [mut c, mut cc, mut cr] = [(); 3].map(|()| vec![0.0; bins.len()]);
        // The amounts of one trial and bin come together, and each adds its part of their squared sum. A trial's
        // resting count is complete only once its resting bins have passed, so those wait for it.
        let mut at_rest: Vec<(usize, usize, f64)> = Vec::new();
        let mut previous = usize::MAX;
        let mut before = 0.0;
        epochs.each(unit, bins, |trial, bin, value| {
            let value = value * scales[bin];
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

    fn course(self, n_trials: f64, signal: Signal) -> UnitCourse {
        let n_bins = self.c.len();
        let n_pairs = n_trials * (n_trials - 1.0);
        let mut products = Vec::with_capacity(n_bins);
        let mut trial_variance = 0.0;
        for bin in 0..n_bins {
            let sum = self.c[bin] - self.r;
            let squares = self.cc[bin] - 2.0 * self.cr[bin] + self.rr;
            products.push((sum * sum - squares) / n_pairs);
            trial_variance += (squares - sum * sum / n_trials) / (n_trials - 1.0) / n_bins as f64;
        }
        let noise = match signal {
            Signal::Counts => {
                (self.c.iter().sum::<f64>() / n_bins as f64 + PRIOR_SPIKES) / n_trials
            }
            // Below this, a variance is only the rounding of the sums.
            Signal::Continuous
                if trial_variance <= 1e-12 * self.cc.iter().sum::<f64>() / n_trials =>
            {
                f64::INFINITY
            }
            Signal::Continuous => trial_variance,
        };
        let energies = products
            .into_iter()
            .map(|product| product / noise)
            .collect();
        let variance = 2.0 * (trial_variance / noise).powi(2) / n_pairs;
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
            let course = TimeCourse::new(&Epochs::new(&recording, onsets.to_vec()), &Bins::equal(span, Time::from_millis(5)), Time::from_millis(5), &crate::Silent).unwrap();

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
