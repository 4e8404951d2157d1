//! Whether the responses to some stimuli changed against those to others.
//!
//! Under the null hypothesis each unit keeps the shape of its tuning, and its gain may do anything. Two statistics look
//! for a departure: one for changes of any kind that are spread over units and stimuli, and one for a single stimulus
//! whose whole pattern grows or fades. Each takes its best course, and so does each shuffle of the stretches.

use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};

use super::design::{Design, Span};
use super::fit::{Ends, Regressor, TINY};
use super::likeness::{Orders, TIE, residuals, squared_slope, u_centred};
use super::rates::{Rates, over_units};
use super::settings::Job;
use super::shuffles::Tried;
use super::stretches::{FEWEST_STRETCHES, Lags, Stretches};
use super::tuning_sums::{Curves, Sums};
use crate::analysis::Verdict;
use crate::{Error, Result};

/// A stimulus's own noise is averaged with that of all stimuli, which counts for this many stretches.
const SHARED_NOISE_STRETCHES: f64 = 20.0;

/// The change of the responses to some stimuli against others, beyond each unit's own gain.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ByStimulus {
    /// Against shuffles of the order of the stretches.
    pub p: f64,
    /// What that shows.
    pub verdict: Verdict,
    /// Whether the stimuli never took turns, so that each met the units in another state.
    pub blocked: bool,
    /// The length of that change from start to end, as a share of the length of the tuning. `None` if none was shown.
    pub size: Option<f64>,
    /// The stimuli that have enough trials to take part.
    pub n_stimuli: usize,
    /// The successive stretches of trials that were compared.
    pub n_stretches: usize,
}

/// The units' tuning in each stretch.
pub(super) struct Tunings<'a> {
    design: &'a Design,
    rates: &'a Rates,
    pub(super) stretches: Stretches,
    pub(super) orders: Orders,
    tried: Vec<&'a Tried>,
    lags: Option<Lags>,
    /// Without a baseline, a gain of the evoked part looks like a gain plus an offset, so both are left free.
    /// Two stimuli leave no room for that.
    is_relative: bool,
}

/// A [`ByStimulus`], and what its follow-up tests and its figure need.
pub(super) struct Found {
    pub(super) summary: ByStimulus,
    /// The index of the best course.
    course: usize,
    /// Stretch × stretch.
    pub(super) likeness: Array2<f64>,
}

/// The p of each unit, and of each stimulus of the design, along the course that the test found.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) units: Vec<Option<f64>>,
    pub(super) stimuli: Vec<Option<f64>>,
}

impl<'a> Tunings<'a> {
    /// `strength` is that of [`Rates::strength`].
    ///
    /// # Errors
    /// [`NotApplicable`](crate::ErrorKind::NotApplicable) if no order of the stretches could be told from chance.
    pub(super) fn new(job: &'a Job, rates: &'a Rates, strength: Option<&[f64]>) -> Result<Self> {
        let design = job.design;
        let stretches =
            Stretches::new(design).filter(|stretches| can_be_tested(stretches, design, job.alpha));
        let Some(stretches) = stretches else {
            let needed = if design.n_phases > 1 {
                "four trials of each stimulus in each phase".into()
            } else {
                format!("{FEWEST_STRETCHES} trials of each stimulus")
            };
            return Err(Error::not_applicable(
                format!("it needs about {needed}"),
                "repeat the stimuli more often",
            ));
        };
        let span = if stretches.follow_blocks {
            Span::Blocks
        } else {
            design.session.span
        };
        let tried: Vec<&Tried> = job
            .tried
            .iter()
            .filter(|tried| tried.span == design.clock(span).span)
            .collect();
        let common_course = strength.and_then(|strength| {
            job.tried
                .iter()
                .max_by(|a, b| a.score(strength).total_cmp(&b.score(strength)))
        });
        Ok(Self {
            design,
            rates,
            orders: Orders::new(&stretches, &tried, job.shuffles, job.seed),
            lags: common_course
                .map(|tried| stretches.lags(&tried.course.values(design.clock(tried.span)))),
            is_relative: rates.baseline.is_none() && stretches.stimuli.len() > 2,
            stretches,
            tried,
        })
    }

    /// A unit's evoked response in each cell: stretch × stimulus.
    pub(super) fn cells(&self, unit: usize, is_relative: bool) -> Array2<f64> {
        let evoked = self.stretches.evoked(self.rates, unit, self.design);
        self.stretches
            .tuning(&evoked, self.lags.as_ref(), is_relative)
    }

    /// `None` for a unit that does not vary.
    fn curves(&self, unit: usize) -> Option<Curves> {
        Curves::new(self.cells(unit, self.is_relative))
    }

    /// The dimensions in which a unit's tuning can change its shape.
    fn n_free(&self) -> usize {
        self.stretches.stimuli.len() - 1 - usize::from(self.is_relative)
    }

    /// # Errors
    /// [`NotApplicable`](crate::ErrorKind::NotApplicable) with one stimulus.
    pub(super) fn test(&self, job: &Job) -> Result<Found> {
        let shape = (self.stretches.len(), self.stretches.stimuli.len());
        if shape.1 < 2 {
            return Err(Error::not_applicable(
                "it needs two stimuli that are repeated",
                "name the stimuli with --stimulus-column",
            ));
        }
        let add = |sums: &mut Sums, unit: usize| {
            if let Some(curves) = self.curves(unit) {
                sums.add(&curves, self.is_relative);
            }
        };
        let groups = over_units(self.rates.n_units(), job.progress, || Sums::new(shape), add)?;
        let sums = groups.into_iter().fold(Sums::new(shape), Sums::merged);

        let noise = self
            .orders
            .noise(sums.squares.view(), sums.n_units * self.n_free());
        let (by_course, spread_out) = self.orders.scores(&sums.likeness, &noise);
        let mut statistics = vec![spread_out];
        statistics.extend((!self.is_relative).then(|| self.one_stimulus(&sums, &noise)));
        let p = smallest_p(&statistics);

        let course = (0..by_course.len()).max_by(|&a, &b| by_course[a].total_cmp(&by_course[b]));
        let course = course.expect("a ramp is always tried");
        let summary = ByStimulus {
            p,
            verdict: Verdict::of(p, job.alpha, self.stretches.follow_blocks),
            blocked: self.stretches.follow_blocks,
            size: self.size(&sums, course).filter(|_| p <= job.alpha),
            n_stimuli: shape.1,
            n_stretches: shape.0,
        };
        Ok(Found {
            summary,
            course,
            likeness: u_centred(&sums.likeness) / sums.tuning.max(TINY),
        })
    }

    /// In each order, the largest standard score of any stimulus's excess along any course.
    fn one_stimulus(&self, sums: &Sums, noise: &Array1<f64>) -> Vec<f64> {
        let n_stretches = self.stretches.len() as f64;
        let mut excess = &sums.excess
            / &sums
                .excess_variance
                .mapv(|variance| variance.max(TINY).sqrt());
        excess /= &noise.view().insert_axis(Axis(1));
        excess -= &(excess.sum_axis(Axis(0)) / n_stretches);
        let squares = (&excess * &excess).sum_axis(Axis(0));
        let shared = squares.sum() / squares.len() as f64 * SHARED_NOISE_STRETCHES / n_stretches;
        excess /= &squares.mapv(|own| (own + shared).max(TINY).sqrt());

        // The error of the usual shares rides on the common gain, which widens the true order's scores and no other's.
        let leaks = self.orders.profiles.dot(&sums.gains) / sums.gains.sum().max(TINY);
        let narrowing = leaks.mapv(|leak| (1.0 + n_stretches * leak * leak).sqrt().recip());
        let true_profiles = &self.orders.profiles * &narrowing.insert_axis(Axis(1));
        let largest = |profiles: &Array2<f64>| {
            profiles
                .dot(&excess)
                .fold(0.0, |largest, score| score.abs().max(largest))
        };
        let shuffled = self.orders.orders[1..].iter().map(|order| {
            let mut profiles = self.orders.profiles.clone();
            for (from, &to) in order.iter().enumerate() {
                profiles
                    .column_mut(to)
                    .assign(&self.orders.profiles.column(from));
            }
            largest(&profiles)
        });
        std::iter::once(largest(&true_profiles))
            .chain(shuffled)
            .collect()
    }

    fn size(&self, sums: &Sums, course: usize) -> Option<f64> {
        let tried = self.tried[course];
        let clock = self.design.clock(tried.span);
        let rise = Regressor::new(tried.course, &Ends::new(self.design, tried.span))?.rise;
        let values = self.stretches.means(&tried.course.values(clock)) / rise;
        let squared = squared_slope(&sums.likeness, &values) / sums.tuning;
        (squared > 0.0 && sums.tuning > 0.0).then(|| squared.sqrt())
    }

    /// Tests each unit and each stimulus on what is left once the units' gains are taken out.
    pub(super) fn parts(&self, found: &Found, job: &Job) -> Result<Parts> {
        let (n_stretches, n_stimuli) = (self.stretches.len(), self.stretches.stimuli.len());
        let empty = || {
            (
                Vec::new(),
                vec![Array2::<f64>::zeros((n_stretches, n_stretches)); n_stimuli],
            )
        };
        let add = |(units, stimuli): &mut (Vec<Option<f64>>, Vec<Array2<f64>>), unit: usize| {
            units.push(self.curves(unit).map(|curves| {
                let left = residuals(&curves.values);
                for (products, column) in stimuli.iter_mut().zip(left.columns()) {
                    let column = column.to_owned();
                    for (mut row, value) in products.outer_iter_mut().zip(&column) {
                        row.scaled_add(curves.weight * value, &column);
                    }
                }
                self.orders
                    .p(found.course, &left.dot(&left.t()), self.n_free())
            }));
        };
        let groups = over_units(self.rates.n_units(), job.progress, empty, add)?;
        let units: Vec<Option<f64>> = groups
            .iter()
            .flat_map(|(units, _)| units)
            .copied()
            .collect();
        let n_units = units.iter().flatten().count();
        let mut stimuli = vec![None; self.design.stimuli().len()];
        for (column, &stimulus) in self.stretches.stimuli.iter().enumerate() {
            let zeros = Array2::zeros((n_stretches, n_stretches));
            let products = groups
                .iter()
                .fold(zeros, |sum, (_, stimuli)| sum + &stimuli[column]);
            stimuli[stimulus] = Some(self.orders.p(found.course, &products, n_units));
        }
        Ok(Parts { units, stimuli })
    }
}

/// Whether the stretches have enough distinct orders for p to reach `alpha`. An order and its reverse score alike.
fn can_be_tested(stretches: &Stretches, design: &Design, alpha: f64) -> bool {
    let log_factorial = |n: usize| statrs::function::factorial::ln_factorial(n as u64);
    let mut log_orders = log_factorial(stretches.len());
    if design.n_phases > 1 {
        let phase = |trials: &Vec<usize>| design.labels[trials[0]].phase;
        let phases = stretches.trials.chunk_by(|a, b| phase(a) == phase(b));
        log_orders -= phases.map(|phase| log_factorial(phase.len())).sum::<f64>();
    }
    stretches.len() >= FEWEST_STRETCHES && 2.0 * (-log_orders).exp() <= alpha
}

/// The p of the smallest of several p, from each statistic's score in each order (Tippett's method, by permutation).
fn smallest_p(statistics: &[Vec<f64>]) -> f64 {
    let mut fewest_as_high = vec![usize::MAX; statistics[0].len()];
    for scores in statistics {
        let mut sorted = scores.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        for (fewest, score) in fewest_as_high.iter_mut().zip(scores) {
            let n_as_high = sorted.len() - sorted.partition_point(|other| *other < score - TIE);
            *fewest = n_as_high.min(*fewest);
        }
    }
    let as_rare = fewest_as_high
        .iter()
        .filter(|&&fewest| fewest <= fewest_as_high[0]);
    as_rare.count() as f64 / fewest_as_high.len() as f64
}
