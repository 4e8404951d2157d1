//! What the controlled tests share: each unit's rates in the sets of trials, and the test of a sum over units.

use rayon::prelude::*;

use super::sets::{FEWEST_TRIALS, N_SETS, SETS, Sets, Tally, cell};
use crate::Window;
use crate::analysis::evoked::{Evoked, UnitResponse};
use crate::analysis::outcome::ForUnit;
use crate::analysis::results::Controlled;
use crate::analysis::{Settings, Skip};
use crate::stats::inference::{sign_flip_p, t_interval};
use crate::stats::random::Generator;
use crate::stats::standard_error;

/// With fewer units than this, sign flips cannot reach a useful p.
const FEWEST_UNITS: usize = 8;
/// The units whose noise one task sums. It is fixed, so that the threads cannot change the order of the sum.
const UNITS_PER_TASK: usize = 32;

/// A responsive unit.
pub(super) struct Member<'a> {
    pub(super) response: &'a UnitResponse,
    pub(super) late: Tally,
    /// Its rates before the stimuli, for each set, half and condition.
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
        Self {
            unit,
            value: 0.0,
            loadings: Default::default(),
        }
    }
}

pub(super) fn sum_of(terms: &[Term]) -> f64 {
    terms.iter().map(|term| term.value).sum()
}

pub(in crate::analysis) struct Cells<'a> {
    pub(super) evoked: &'a Evoked,
    pub(super) sets: Sets,
    /// One for each unit of the recording.
    pub(super) units: Vec<ForUnit<Member<'a>>>,
}

impl<'a> Cells<'a> {
    pub(in crate::analysis) fn new(evoked: &'a Evoked, late: Window) -> Result<Self, Skip> {
        let sets = Sets::new(&evoked.trials);
        if sets.n_conditions() == 0 {
            return Err(Skip::new(
                format!("no condition has {FEWEST_TRIALS} trials"),
                "pool similar stimuli into one",
            ));
        }
        let member = |response| {
            let sums = sets.sums(evoked.resting_rates(response).into_iter());
            let resting =
                std::array::from_fn(|set| [0, 1].map(|half| sets.means(&sums, set, half)));
            Member {
                response,
                late: sets.tally(response, late),
                resting,
            }
        };
        let units = evoked
            .responsive()?
            .into_par_iter()
            .map(|unit| unit.map(member))
            .collect();
        Ok(Self {
            evoked,
            sets,
            units,
        })
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.sets.n_conditions()
    }

    pub(super) fn halves<'m>(&self, unit: &'m Member, set: usize, late: &Tally) -> Halves<'m> {
        let (spikes, resting) = (self.sets.spikes(late, set), &unit.resting[set]);
        Halves {
            late: [0, 1].map(|half| self.sets.rates(late, set, half)),
            resting,
            spikes,
        }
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
        let sem_r = (standard_error(&values).unwrap_or_default() * n_units as f64 * spread)
            .hypot(shared.sqrt());
        Ok(Controlled {
            n_units,
            n_conditions: self.n_conditions(),
            r,
            sem_r,
            ci_r: t_interval(r, sem_r, n_units - fitted - 1)
                .map(|ends| ends.map(|r| r.clamp(-1.0, 1.0))),
            p: sign_flip_p(&values, spread, shared, settings.shuffles, generator),
        })
    }

    /// The trial-to-trial variance of the terms' sum, less that of the terms one by one.
    fn shared_variance(&self, terms: &[Term], late: Window) -> f64 {
        let nothing = || (vec![0.0; self.evoked.trials.list.len()], 0.0);
        let add = |(mut together, apart): (Vec<f64>, f64), (other, squares): (Vec<f64>, f64)| {
            together
                .iter_mut()
                .zip(other)
                .for_each(|(sum, own)| *sum += own);
            (together, apart + squares)
        };
        let of_unit = |term: &Term| {
            let deviations = self.deviations(term, late);
            let squares = deviations.iter().map(|own| own * own).sum();
            (deviations, squares)
        };
        let tasks: Vec<_> = terms
            .par_chunks(UNITS_PER_TASK)
            .map(|terms| terms.iter().map(of_unit).fold(nothing(), add))
            .collect();
        let (together, apart) = tasks.into_iter().fold(nothing(), add);
        together
            .iter()
            .map(|deviation| deviation * deviation)
            .sum::<f64>()
            - apart
    }

    /// How far each trial's noise moves the term.
    fn deviations(&self, term: &Term, late: Window) -> Vec<f64> {
        let (sets, unit) = (&self.sets, &self.evoked.units[term.unit]);
        let (mut evoked, spike) = (
            self.evoked.resting_rates(unit),
            1.0 / late.duration().seconds(),
        );
        evoked.iter_mut().for_each(|rate| *rate = -*rate);
        unit.raster
            .within(late)
            .for_each(|(trial, _)| evoked[trial] += spike);
        let sums = sets.sums(evoked.iter().copied());
        // A trial's pull on the value depends on its condition, and on the sets that its place puts it in.
        let (mut pulls, mut means) = (vec![0.0; sets.n_cells()], vec![0.0; sets.n_cells()]);
        for (condition, half) in
            (0..self.n_conditions()).flat_map(|condition| [(condition, 0), (condition, 1)])
        {
            let (first, n) = (
                cell(condition, half, 0),
                sets.size(0, half, condition) + sets.size(1, half, condition),
            );
            means[first..first + 4].fill(sums[first..first + 4].iter().sum::<f64>() / n);
            for (set, places) in SETS.iter().enumerate() {
                let pull = term.loadings[set][half][condition] / sets.size(set, half, condition)
                    * (n / (n - 1.0)).sqrt();
                places.iter().for_each(|place| pulls[first + place] += pull);
            }
        }
        evoked
            .iter_mut()
            .zip(sets.cells())
            .for_each(|(rate, cell)| *rate = pulls[cell] * (*rate - means[cell]));
        evoked
    }
}

pub(super) fn require_units(found: usize) -> Result<(), Skip> {
    if found >= FEWEST_UNITS {
        return Ok(());
    }
    let reason = format!(
        "it needs {FEWEST_UNITS} units with late spikes in every set of trials, and has {found}"
    );
    Err(Skip::new(reason, "include more units, or widen --late"))
}
