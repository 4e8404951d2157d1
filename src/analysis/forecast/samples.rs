//! What is forecast at one scale: the mean responses in each condition, or single trials.
//!
//! A unit's early and late counts are each divided by their standard deviation over single trials, so that noise weighs
//! alike in all units.

use ndarray::{Array1, Array2};

use super::added::{Samples, Series};
use super::linear::{Moments, Pair};
use super::model::Folds;
use super::results::Target;
use super::scales::Counts;
use super::share::Share;
use crate::analysis::epochs::{Cells, Deal};
use crate::analysis::outcome::ForUnit;
use crate::analysis::responses::Trials;

/// Two for each of sets A and B.
pub(super) const FEWEST_TRIALS: usize = 4;
/// Leaving one out of fewer conditions leaves nothing to fit, and they have too few relabellings to test.
pub(super) const FEWEST_CONDITIONS: usize = 4;
/// These make ten blocks, which have enough sign flips to test.
pub(super) const FEWEST_SINGLE_TRIALS: usize = 40;
pub(super) const FEWEST_UNITS: usize = 3;
/// Single trials are compared within runs of this many successive ones of a condition, which takes out slow drift.
const RUN: usize = 4;
/// The runs are cut into at most this many blocks of time.
const MOST_BLOCKS: usize = 20;

/// The trials that count at one scale, as places in the list of trials.
#[derive(Debug, Clone)]
pub(super) struct Design {
    /// Sets A and B of each condition that has enough trials.
    pub(super) sets: Cells,
    /// Whole runs of each condition, in the order in which they begin.
    pub(super) runs: Vec<[usize; RUN]>,
}

/// One trial's counts, in standard deviations.
#[derive(Clone, Copy, Default)]
struct Scaled {
    early: Pair,
    late: f64,
}

/// One unit's mean responses in each condition of one set, less their mean over conditions.
#[derive(Debug, Clone)]
pub(super) struct Tuning {
    pub(super) early: Vec<Pair>,
    pub(super) late: Vec<f64>,
    /// That mean of the early responses, over both bins.
    pub(super) early_mean: f64,
    /// That of the late responses.
    pub(super) late_mean: f64,
    /// The count that makes one standard deviation of them.
    pub(super) late_sd: f64,
}

impl Tuning {
    fn centred(means: &[Scaled], late_sd: f64) -> Self {
        let centre = mean(means.iter().copied());
        Self {
            early_mean: centre.early[0] + centre.early[1],
            late_mean: centre.late,
            late_sd,
            early: deviations(means).map(|condition| condition.early).collect(),
            late: deviations(means).map(|condition| condition.late).collect(),
        }
    }
}

impl Design {
    /// No condition keeps more than `most` of the trials that last.
    pub(super) fn new(trials: &Trials, lasts: &[bool], most: usize) -> Self {
        let trials = trials.list.iter().zip(lasts);
        let labels = trials.map(|(trial, lasts)| lasts.then_some(trial.condition));
        let sets = Cells::deal(
            labels,
            Deal {
                most,
                fewest: FEWEST_TRIALS,
                ..Deal::SETS
            },
        );
        let whole_runs = sets.runs(RUN).filter_map(|run| run.try_into().ok());
        let mut runs: Vec<[usize; RUN]> = whole_runs.collect();
        runs.sort_unstable();
        Self { sets, runs }
    }

    /// Whether it has enough trials to forecast `target`.
    pub(super) fn suits(&self, target: Target) -> bool {
        match target {
            Target::Conditions => self.sets.n_conditions() >= FEWEST_CONDITIONS,
            Target::SingleTrials => self.n_single_trials() >= FEWEST_SINGLE_TRIALS,
        }
    }

    /// The trials of each condition.
    pub(super) fn sizes(&self) -> Vec<usize> {
        self.sets.members().iter().map(Vec::len).collect()
    }

    pub(super) fn n_trials(&self) -> usize {
        self.sizes().iter().sum()
    }

    pub(super) fn n_single_trials(&self) -> usize {
        RUN * self.runs.len()
    }

    pub(super) fn tuning(&self, counts: &[Counts], min_spikes: f64) -> ForUnit<[Tuning; 2]> {
        let factors = self.factors(counts, min_spikes)?;
        let mut sums = vec![Counts::default(); self.sets.len() + 1];
        for (&slot, trial) in self.sets.slots().iter().zip(counts) {
            let sum = &mut sums[slot as usize];
            sum.early[0] += trial.early[0];
            sum.early[1] += trial.early[1];
            sum.late += trial.late;
        }
        Ok([0, 1].map(|set| {
            let cells = sums.iter().zip(self.sets.sizes()).skip(set).step_by(2);
            let means: Vec<Scaled> = cells.map(|(&sum, &size)| factors.mean(sum, size)).collect();
            Tuning::centred(&means, factors.late.recip())
        }))
    }

    /// The sums over each block of time, of how each trial departs from the mean of its run.
    pub(super) fn blocks(&self, counts: &[Counts], min_spikes: f64) -> ForUnit<Vec<Moments>> {
        let factors = self.factors(counts, min_spikes)?;
        let mut blocks = vec![Moments::default(); self.n_blocks()];
        for (index, run) in self.runs.iter().enumerate() {
            let block = self.block_of(index);
            for trial in deviations(&run.map(|trial| factors.mean(counts[trial], 1.0))) {
                blocks[block] = blocks[block] + Moments::of(trial.early, trial.late);
            }
        }
        Ok(blocks)
    }

    /// How each trial departs from the mean of its run, run after run.
    pub(super) fn single_trials(&self, counts: &[Counts], min_spikes: f64) -> ForUnit<Samples> {
        let factors = self.factors(counts, min_spikes)?;
        let scaled = |trial: usize| factors.mean(counts[trial], 1.0);
        let mut usual = vec![Scaled::default(); counts.len()];
        for trials in self.sets.members() {
            let of_condition = mean(trials.iter().map(|&trial| scaled(trial)));
            trials.iter().for_each(|&trial| usual[trial] = of_condition);
        }
        let mut departures = Vec::new();
        for run in &self.runs {
            departures.extend(deviations(&run.map(scaled)));
        }
        let series = |value: fn(&Scaled) -> f64| Series {
            deviations: departures.iter().map(value).collect(),
            usual: self
                .runs
                .iter()
                .flatten()
                .map(|&trial| value(&usual[trial]))
                .collect(),
        };
        Ok(Samples {
            early: series(|trial| trial.early[0] + trial.early[1]),
            late: series(|trial| trial.late),
        })
    }

    /// The places among [`Self::single_trials`] of the trials in each block of time.
    pub(super) fn blocks_of_single_trials(&self) -> Vec<Vec<usize>> {
        let mut blocks = vec![Vec::new(); self.n_blocks()];
        for place in 0..self.n_single_trials() {
            blocks[self.block_of(place / RUN)].push(place);
        }
        blocks
    }

    fn n_blocks(&self) -> usize {
        self.runs.len().min(MOST_BLOCKS)
    }

    fn block_of(&self, run: usize) -> usize {
        run * self.n_blocks() / self.runs.len()
    }

    /// `units` are the results of [`Self::blocks`].
    pub(super) fn folds_of_blocks(&self, units: &[Vec<Moments>]) -> Folds {
        let n_blocks = units[0].len();
        let degrees_of_freedom = (RUN - 1) * self.runs.len();
        Folds {
            moments: Array2::from_shape_fn((units.len(), n_blocks), |(unit, block)| {
                units[unit][block]
            }),
            recentring: 1.0,
            n_training: (degrees_of_freedom * (n_blocks - 1)) as f64 / n_blocks as f64,
        }
    }

    fn factors(&self, counts: &[Counts], min_spikes: f64) -> ForUnit<Factors> {
        let mut early = Spread::default();
        let mut late = Spread::default();
        for trials in self.sets.members() {
            for &trial in trials {
                early.add(counts[trial].early[0] + counts[trial].early[1]);
                late.add(counts[trial].late);
            }
        }
        Ok(Factors {
            early: 1.0 / early.sd(self.n_trials(), min_spikes)?,
            late: 1.0 / late.sd(self.n_trials(), min_spikes)?,
        })
    }
}

/// What turns one unit's counts into standard deviations.
struct Factors {
    early: f64,
    late: f64,
}

impl Factors {
    /// The mean of the trials whose counts add up to `sum`.
    fn mean(&self, sum: Counts, n_trials: f64) -> Scaled {
        let mean = |count: f32| f64::from(count) / n_trials;
        Scaled {
            early: sum.early.map(|count| mean(count) * self.early),
            late: mean(sum.late) * self.late,
        }
    }
}

/// The sums behind the standard deviation of some counts.
#[derive(Default)]
struct Spread {
    sum: f64,
    squares: f64,
}

impl Spread {
    #[inline]
    fn add(&mut self, count: f32) {
        self.sum += f64::from(count);
        self.squares += f64::from(count).powi(2);
    }

    /// It is defined if the counts hold enough spikes, and vary.
    fn sd(&self, n_counts: usize, min_spikes: f64) -> ForUnit<f64> {
        if self.sum < min_spikes {
            return Err("too few spikes in the windows");
        }
        let n = n_counts as f64;
        let variance = self.squares / n - (self.sum / n).powi(2);
        if variance <= 1e-12 * self.squares / n {
            Err("the same count in every trial")
        } else {
            Ok(variance.sqrt())
        }
    }
}

fn mean(samples: impl ExactSizeIterator<Item = Scaled>) -> Scaled {
    let n = samples.len() as f64;
    let sum = samples.fold(Scaled::default(), |sum, sample| Scaled {
        early: [0, 1].map(|bin| sum.early[bin] + sample.early[bin]),
        late: sum.late + sample.late,
    });
    Scaled {
        early: sum.early.map(|sum| sum / n),
        late: sum.late / n,
    }
}

fn deviations(samples: &[Scaled]) -> impl Iterator<Item = Scaled> {
    let centre = mean(samples.iter().copied());
    samples.iter().map(move |sample| Scaled {
        early: [0, 1].map(|bin| sample.early[bin] - centre.early[bin]),
        late: sample.late - centre.late,
    })
}

/// The tuning of all units that count, in sets A and B.
#[derive(Debug, Clone)]
pub(super) struct Tunings<'a>(pub(super) &'a [[Tuning; 2]]);

impl Tunings<'_> {
    fn dim(&self) -> (usize, usize) {
        (self.0.len(), self.0[0][0].late.len())
    }

    /// Leaving out one of n centred values takes n / (n - 1) times its square away from their sum of squares, and puts
    /// it n / (n - 1) times as far from the mean of the others.
    pub(super) fn recentring(&self) -> f64 {
        let n_conditions = self.dim().1 as f64;
        n_conditions / (n_conditions - 1.0)
    }

    /// Early responses of `set` with late responses of the other set, a fold for each condition.
    pub(super) fn crossed(&self, set: usize) -> Folds {
        let recentring = self.recentring();
        let moments = Array2::from_shape_fn(self.dim(), |(unit, condition)| {
            let sets = &self.0[unit];
            Moments::of(sets[set].early[condition], sets[1 - set].late[condition]) * recentring
        });
        Folds {
            moments,
            recentring,
            n_training: self.dim().1 as f64 - 1.0,
        }
    }

    /// The R² that the true late tuning would score: 2 Σab / Σ(a² + b²), with a and b the late means of the two sets.
    ///
    /// Compare Pospisil & Bair (2021), PLoS Computational Biology 17, e1009212.
    pub(super) fn ceiling(&self) -> Share {
        let [a, b] = [0, 1].map(|set| self.late(set));
        Share {
            part: 2.0 * &a * &b,
            whole: &a * &a + &b * &b,
        }
    }

    /// For each unit, the share of its early tuning that is signal, by the same formula.
    pub(super) fn early_reliabilities(&self) -> Vec<f64> {
        let of_unit = |sets: &[Tuning; 2]| {
            let [a, b] = sets
                .each_ref()
                .map(|set| Array1::from_iter(set.early.iter().map(|bins| bins[0] + bins[1])));
            (2.0 * a.dot(&b) / (a.dot(&a) + b.dot(&b))).max(0.0)
        };
        self.0.iter().map(of_unit).collect()
    }

    /// The tunings as they would be had `condition` never been presented.
    pub(super) fn without(&self, condition: usize) -> Vec<[Tuning; 2]> {
        let of_set = |tuning: &Tuning| {
            let others = (0..tuning.late.len()).filter(|&other| other != condition);
            let means = others.map(|other| Scaled {
                early: tuning.early[other],
                late: tuning.late[other],
            });
            Tuning::centred(&means.collect::<Vec<_>>(), tuning.late_sd)
        };
        self.0
            .iter()
            .map(|sets| sets.each_ref().map(of_set))
            .collect()
    }

    /// unit × condition.
    pub(super) fn late(&self, set: usize) -> Array2<f64> {
        Array2::from_shape_fn(self.dim(), |(unit, condition)| {
            self.0[unit][set].late[condition]
        })
    }

    /// Each unit's early responses of `set` to these `conditions`, over both bins, with its late responses of the other set.
    pub(super) fn samples(&self, set: usize, conditions: &[usize]) -> Vec<Samples> {
        let series = |deviation: &dyn Fn(usize) -> f64, usual: f64| Series {
            deviations: conditions.iter().copied().map(deviation).collect(),
            usual: vec![usual; conditions.len()],
        };
        let of_unit = |sets: &[Tuning; 2]| Samples {
            early: series(
                &|condition| sets[set].early[condition].iter().sum(),
                sets[set].early_mean,
            ),
            late: series(
                &|condition| sets[1 - set].late[condition],
                sets[1 - set].late_mean,
            ),
        };
        self.0.iter().map(of_unit).collect()
    }
}
