//! What the controlled tests share: trials split into sets and halves, and the test of a sum over units.

use rayon::prelude::*;

use crate::Window;
use crate::analysis::evoked::{Evoked, Trials, UnitResponse};
use crate::analysis::outcome::ForUnit;
use crate::analysis::raster::Grouping;
use crate::analysis::results::Controlled;
use crate::analysis::{Settings, Skip};
use crate::stats::inference::{sign_flip_p, t_interval};
use crate::stats::random::Generator;
use crate::stats::standard_error;

/// Two sets by two halves, with two trials in each to measure their noise.
const FEWEST_TRIALS: usize = 8;
/// With fewer units than this, sign flips cannot reach a useful p.
const FEWEST_UNITS: usize = 8;

/// Every way to take two of each four successive trials, in complementary pairs. The first pair is sets A and B.
///
/// Surprise from one set goes with change from its complement. Averaging over all six uses more pairs of trials than
/// A and B alone, which matters when responses hold few spikes.
const SETS: [[usize; 2]; 6] = [[0, 2], [1, 3], [0, 1], [2, 3], [0, 3], [1, 2]];
pub(super) const N_SETS: usize = SETS.len();

pub(super) fn complement(set: usize) -> usize {
    set ^ 1
}

/// The trials of one set, by condition.
pub(super) struct Set {
    pub(super) halves: [Grouping; 2],
    /// Each first-half trial's weight in the straight line through its condition, read off at the first trial.
    start_weights: Vec<f64>,
}

impl Set {
    fn new(trials: &Trials, places: [usize; 2]) -> Self {
        let halves =
            [0, 1].map(|half| trials.by_condition(FEWEST_TRIALS, |t| t.half == half && places.contains(&(t.rank % 4))));
        let ranks: Vec<f64> = trials.list.iter().map(|trial| trial.rank as f64).collect();
        let squares: Vec<f64> = ranks.iter().map(|rank| rank * rank).collect();
        let (centres, squares) = (halves[0].means(&ranks), halves[0].means(&squares));
        let mut start_weights = vec![0.0; ranks.len()];
        for (trial, condition) in halves[0].members() {
            let (centre, n) = (centres[condition], halves[0].sizes()[condition] as f64);
            start_weights[trial] =
                (1.0 - centre * (ranks[trial] - centre) / (squares[condition] - centre * centre)) / n;
        }
        Self { halves, start_weights }
    }

    /// The unit's rate in each condition as the session began, from the trend over the first half.
    ///
    /// The first half's mean already holds part of any gradual change, so a unit that drifts upward for reasons of its
    /// own would look surprised first and strengthened after.
    pub(super) fn starting_rates(&self, unit: &UnitResponse, window: Window) -> Vec<f64> {
        let mut sums = vec![0.0; self.halves[0].len() + 1];
        unit.raster.within(window).for_each(|(trial, _)| sums[self.halves[0].slot(trial)] += self.start_weights[trial]);
        sums.pop();
        sums.into_iter().map(|sum| sum / window.duration().seconds()).collect()
    }
}

/// A responsive unit, with its rates before the stimuli.
pub(super) struct Member<'a> {
    pub(super) response: &'a UnitResponse,
    /// For each set, half and condition.
    resting: [[Vec<f64>; 2]; N_SETS],
}

/// One unit's rates in each condition of one set, in the first half and the second.
pub(super) struct Halves<'a> {
    pub(super) late: [Vec<f64>; 2],
    pub(super) resting: &'a [Vec<f64>; 2],
    /// Its late spikes in all of them.
    pub(super) spikes: f64,
}

/// One unit's part in a statistic.
pub(super) struct Term {
    pub(super) unit: usize,
    pub(super) value: f64,
    /// How the value from each set's change depends on the unit's evoked rate there: `[set][half][condition]`.
    pub(super) loadings: [[Vec<f64>; 2]; N_SETS],
}

impl Term {
    pub(super) fn new(unit: usize) -> Self {
        Self { unit, value: 0.0, loadings: Default::default() }
    }
}

pub(super) fn sum_of(terms: &[Term]) -> f64 {
    terms.iter().map(|term| term.value).sum()
}

pub(in crate::analysis) struct Cells<'a> {
    pub(super) evoked: &'a Evoked,
    pub(super) sets: [Set; N_SETS],
    /// One for each unit of the recording.
    pub(super) units: Vec<ForUnit<Member<'a>>>,
}

impl<'a> Cells<'a> {
    pub(in crate::analysis) fn new(evoked: &'a Evoked) -> Result<Self, Skip> {
        let sets = SETS.map(|places| Set::new(&evoked.trials, places));
        if sets[0].halves[0].len() == 0 {
            return Err(Skip::new(format!("no condition has {FEWEST_TRIALS} trials"), "pool similar stimuli into one"));
        }
        let member = |response| {
            let rates = evoked.resting_rates(response);
            Member {
                response,
                resting: sets.each_ref().map(|set| set.halves.each_ref().map(|half| half.means(&rates))),
            }
        };
        let units = evoked.responsive()?.into_par_iter().map(|unit| unit.map(member)).collect();
        Ok(Self { evoked, sets, units })
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.sets[0].halves[0].len()
    }

    pub(super) fn halves<'m>(&self, unit: &'m Member, set: usize, window: Window) -> Halves<'m> {
        let cells = &self.sets[set].halves;
        let late = cells.each_ref().map(|cell| unit.response.raster.rates(window, cell));
        let trials = cells.iter().flat_map(Grouping::sizes);
        let spikes =
            late.iter().flatten().zip(trials).map(|(rate, &n)| rate * n as f64 * window.duration().seconds()).sum();
        Halves { late, resting: &unit.resting[set], spikes }
    }

    /// Tests whether the terms' sum, which is a correlation, is above zero. `fitted` parameters were taken out first.
    ///
    /// Flipping signs treats units as independent. Units that fluctuate together from trial to trial are not, so the
    /// variance that this adds is measured, and added to the null.
    pub(super) fn test(
        &self,
        terms: &[Term],
        fitted: usize,
        settings: &Settings,
        generator: &mut Generator,
    ) -> Result<Controlled, Skip> {
        let n_units = terms.len();
        require_units(n_units)?;
        let values: Vec<f64> = terms.iter().map(|term| term.value).collect();
        let r: f64 = values.iter().sum();
        let shared = self.shared_variance(terms, settings.late).max(0.0);
        let spread = (n_units as f64 / (n_units - fitted) as f64).sqrt();
        let sem_r = (standard_error(&values).unwrap_or_default() * n_units as f64 * spread).hypot(shared.sqrt());
        Ok(Controlled {
            n_units,
            n_conditions: self.n_conditions(),
            r,
            sem_r,
            ci_r: t_interval(r, sem_r, n_units - fitted - 1).map(|ends| ends.map(|r| r.clamp(-1.0, 1.0))),
            p: sign_flip_p(&values, spread, shared, settings.shuffles, generator),
        })
    }

    /// The trial-to-trial variance of the terms' sum, less that of the terms one by one.
    fn shared_variance(&self, terms: &[Term], late: Window) -> f64 {
        let trials = &self.evoked.trials;
        let halves = [0, 1].map(|half| trials.by_condition(FEWEST_TRIALS, |trial| trial.half == half));
        let (mut together, mut apart) = (vec![0.0; trials.list.len()], 0.0);
        for (term, unit) in terms.iter().filter_map(|term| Some((term, self.units[term.unit].as_ref().ok()?.response)))
        {
            let mut evoked: Vec<f64> = self.evoked.resting_rates(unit).iter().map(|rate| -rate).collect();
            unit.raster.within(late).for_each(|(trial, _)| evoked[trial] += 1.0 / late.duration().seconds());
            for (half, cell) in halves.iter().enumerate() {
                // A trial's pull on the value depends on its condition, and on the sets that its place puts it in.
                let mut pulls = vec![[0.0; 4]; cell.len()];
                for ((set, places), loadings) in self.sets.iter().zip(SETS).zip(&term.loadings) {
                    for ((pull, loading), &n) in pulls.iter_mut().zip(&loadings[half]).zip(set.halves[half].sizes()) {
                        places.iter().for_each(|&place| pull[place] += loading / n as f64);
                    }
                }
                let means = cell.means(&evoked);
                for (trial, condition) in cell.members() {
                    let n = cell.sizes()[condition] as f64;
                    let pull = pulls[condition][trials.list[trial].rank % 4] * (n / (n - 1.0)).sqrt();
                    let deviation = pull * (evoked[trial] - means[condition]);
                    together[trial] += deviation;
                    apart += deviation * deviation;
                }
            }
        }
        together.iter().map(|deviation| deviation * deviation).sum::<f64>() - apart
    }
}

pub(super) fn require_units(found: usize) -> Result<(), Skip> {
    if found >= FEWEST_UNITS {
        return Ok(());
    }
    let reason = format!("it needs {FEWEST_UNITS} units with late spikes in every set of trials, and has {found}");
    Err(Skip::new(reason, "include more units, or widen --late"))
}
