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

use crate::analysis::raster::align;
use crate::stats::mean;
use crate::{Progress, Result, Time, Unit, Window};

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
        units: &[Unit],
        onsets: &[Time],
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
        let courses = units.par_iter().map(|unit| {
            progress.check()?;
            Ok(Sums::new(unit.spikes(), onsets, span, bin, n_resting).course(onsets.len() as f64))
        });
        let courses: Vec<UnitCourse> = courses.collect::<Result<_>>()?;

        let exposure = (units.len().max(1) * onsets.len()) as f64 * bin.seconds();
        let bins = (0..(span.duration().nanos() / bin.nanos()) as usize).map(|index| Bin {
            centre: span.start + bin * index as i64 + bin / 2,
            rate_hz: courses.iter().map(|unit| unit.counts[index]).sum::<f64>() / exposure,
            energy: courses.iter().map(|unit| unit.energies[index]).sum(),
        });
        let counting_noise = courses.iter().map(|unit| unit.variance).sum::<f64>().sqrt();
        Ok(Self {
            span,
            bin,
            bins: bins.collect(),
            n_trials: onsets.len(),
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
    fn new(spikes: &[Time], onsets: &[Time], span: Window, bin: Time, n_resting: usize) -> Self {
        let n_bins = (span.duration().nanos() / bin.nanos()) as usize;
        let mut spikes_in_bin = vec![0u64; n_bins];
        let mut squares = vec![0u64; n_bins];
        let mut with_resting = vec![0u64; n_bins];
        let mut resting = vec![0u64; onsets.len()];
        let resting_span = Window::new(span.start, span.start + bin * n_resting as i64);
        align(spikes, onsets, resting_span, |spike| {
            resting[spike.anchor] += 1
        });

        // Spikes come in order, so those of one trial and bin are neighbours. The kth of them adds 2k - 1 to c².
        let mut previous = usize::MAX;
        let mut run = 0;
        align(spikes, onsets, span, |spike| {
            let index = ((spike.lag - span.start).nanos() as u32 / bin.nanos() as u32) as usize;
            let place = spike.anchor * n_bins + index;
            run = 1 + run * u64::from(place == previous);
            previous = place;
            spikes_in_bin[index] += 1;
            squares[index] += 2 * run - 1;
            with_resting[index] += resting[spike.anchor];
        });

        // The sums are whole numbers up to here, so the order of the trials cannot change them.
        let per_bin = 1.0 / n_resting as f64;
        let scaled =
            |sums: Vec<u64>, factor: f64| sums.into_iter().map(|sum| sum as f64 * factor).collect();
        Self {
            c: scaled(spikes_in_bin, 1.0),
            cc: scaled(squares, 1.0),
            cr: scaled(with_resting, per_bin),
            r: resting.iter().sum::<u64>() as f64 * per_bin,
            rr: resting.iter().map(|count| count * count).sum::<u64>() as f64 * per_bin * per_bin,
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

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(100))]

        #[test]
        fn the_energy_is_the_mean_product_over_pairs_of_trials(millis in prop::collection::vec(0..300i32, 0..150)) {
            let unit = Unit::new("1", millis.into_iter().map(Time::from_millis).collect());
            let onsets = [20, 70, 95, 200].map(Time::from_millis);
            let span = Window::from_millis(-20, 40);
            let units = std::slice::from_ref(&unit);
            let course = TimeCourse::new(units, &onsets, span, Time::from_millis(5), &crate::Silent).unwrap();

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
