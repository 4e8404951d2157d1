//! What the controlled tests share: each unit's rates in the sets of trials, and the test of a sum over units.

use rayon::prelude::*;

use super::splits::{
    ByHalf, FEWEST_TRIALS, HALVES, N_SETS, PLACES, SETS, SplitUnit, Strata, StratumSums, stratum,
};
use super::summary::Controlled;
use crate::analysis::TestSettings;
use crate::analysis::outcome::ForUnit;
use crate::analysis::responses::{Responses, UnitResponse};
use crate::stats::inference::{sign_flip_p, t_interval};
use crate::stats::random::Generator;
use crate::stats::{dot, standard_error};
use crate::{Error, Result};

/// With fewer units than this, sign flips cannot reach a useful p.
const FEWEST_UNITS: usize = 8;
/// The units whose noise one task sums. It is fixed, so that the threads cannot change the order of the sum.
const UNITS_PER_TASK: usize = 32;

/// The responses, counted in each set of trials.
pub(crate) struct SplitResponses<'a> {
    pub(super) responses: &'a Responses,
    pub(crate) strata: Strata,
    /// One for each unit of the recording. Only responsive ones are counted.
    pub(crate) units: Vec<ForUnit<SplitUnit>>,
}

/// One unit's part in a statistic that is a sum over units.
pub(super) struct Term {
    pub(super) unit: usize,
    pub(super) value: f64,
    /// For each set, how much the value moves with the unit's evoked rate in each half and condition.
    pub(super) gradients: [ByHalf; N_SETS],
}

impl Term {
    pub(super) fn new(unit: usize) -> Self {
        Self {
            unit,
            value: 0.0,
            gradients: Default::default(),
        }
    }
}

/// How trial-to-trial noise moves the terms of some units.
struct Noise {
    /// For each trial, how far it moves their sum.
    of_sum: Vec<f64>,
    /// The variance that the sum would have if the units were independent.
    independent_variance: f64,
}

impl Noise {
    fn none(n_trials: usize) -> Self {
        Self {
            of_sum: vec![0.0; n_trials],
            independent_variance: 0.0,
        }
    }

    fn of_unit(deviations: Vec<f64>) -> Self {
        Self {
            independent_variance: dot(&deviations, &deviations),
            of_sum: deviations,
        }
    }

    fn plus(mut self, other: Self) -> Self {
        for (sum, deviation) in self.of_sum.iter_mut().zip(other.of_sum) {
            *sum += deviation;
        }
        self.independent_variance += other.independent_variance;
        self
    }
}

impl<'a> SplitResponses<'a> {
    pub(crate) fn new(responses: &'a Responses) -> Result<Self> {
        let strata = Strata::new(responses);
        if strata.splits.n_conditions() == 0 {
            return Err(Error::not_applicable(
                match responses.trials.phases.is_empty() {
                    true => format!("no condition has {FEWEST_TRIALS} trials"),
                    false => format!(
                        "no condition has {} trials both in the earlier phases and in the later ones",
                        FEWEST_TRIALS / 2
                    ),
                },
                "pool similar stimuli into one",
            ));
        }
        let windows = responses.windows();
        let split = |unit: &UnitResponse| SplitUnit {
            early: strata.count_each(&unit.raster, windows.early_bins()),
            late: strata.count(&unit.raster, windows.late),
            resting: StratumSums(strata.cells.sums(responses.resting_rates(unit))),
        };
        let units = responses
            .responsive()?
            .into_par_iter()
            .map(|unit| unit.map(split))
            .collect();
        Ok(Self {
            responses,
            strata,
            units,
        })
    }

    pub(super) fn n_conditions(&self) -> usize {
        self.strata.splits.n_conditions()
    }

    /// Tests whether the terms' sum, which is a correlation, is above zero. `n_fitted` parameters were taken out first.
    ///
    /// Flipping signs treats units as independent. Units that fluctuate together from trial to trial are not, so the
    /// variance that this adds is measured, and added to the null.
    pub(super) fn test(
        &self,
        terms: &[Term],
        n_fitted: usize,
        settings: &TestSettings,
        generator: &mut Generator,
    ) -> Result<Controlled> {
        let n_units = terms.len();
        require_units(n_units)?;
        let values: Vec<f64> = terms.iter().map(|term| term.value).collect();
        let r: f64 = values.iter().sum();

        let shared_variance = self.shared_variance(terms).max(0.0);
        // Residuals scatter less than the truth, by the degrees of freedom that were fitted.
        let widening = (n_units as f64 / (n_units - n_fitted) as f64).sqrt();
        let error_over_units =
            standard_error(&values).unwrap_or_default() * n_units as f64 * widening;
        let sem_r = error_over_units.hypot(shared_variance.sqrt());
        let interval = t_interval(r, sem_r, n_units - n_fitted - 1);
        Ok(Controlled {
            n_units,
            n_conditions: self.n_conditions(),
            r,
            sem_r,
            ci_r: interval.map(|ends| ends.map(|r| r.clamp(-1.0, 1.0))),
            p: sign_flip_p(
                &values,
                widening,
                shared_variance,
                settings.shuffles,
                generator,
            ),
        })
    }

    /// The trial-to-trial variance of the terms' sum, less that of the terms one by one.
    fn shared_variance(&self, terms: &[Term]) -> f64 {
        let none = || Noise::none(self.responses.trials.list.len());
        let of_task = |terms: &[Term]| {
            let units = terms
                .iter()
                .map(|term| Noise::of_unit(self.deviations(term)));
            units.fold(none(), Noise::plus)
        };
        let tasks: Vec<Noise> = terms.par_chunks(UNITS_PER_TASK).map(of_task).collect();
        let noise = tasks.into_iter().fold(none(), Noise::plus);
        dot(&noise.of_sum, &noise.of_sum) - noise.independent_variance
    }

    /// How far each trial's noise moves the term: its weight in the term, times how far its evoked rate lies from the
    /// mean of its condition and half.
    fn deviations(&self, term: &Term) -> Vec<f64> {
        let Strata { cells, splits, .. } = &self.strata;
        let evoked = self.evoked_rates(&self.responses.units[term.unit]);
        let sums = cells.sums(evoked.iter().copied());
        let mut weights = vec![0.0; cells.len() + 1];
        let mut means = weights.clone();
        for condition in 0..self.n_conditions() {
            for half in HALVES {
                let first = stratum(condition, half, 0);
                let strata = first..first + PLACES;
                let n_trials: f64 = splits.sizes.0[strata.clone()].iter().sum();
                means[strata.clone()].fill(sums[strata].iter().sum::<f64>() / n_trials);
                // Bessel's correction, since that mean comes from the same trials.
                let correction = (n_trials / (n_trials - 1.0)).sqrt();
                for (set, places) in SETS.iter().enumerate() {
                    let of_mean = term.gradients[set][half][condition];
                    let of_trial = of_mean / splits.sizes.over(set, half, condition) * correction;
                    for place in places {
                        weights[first + place] += of_trial;
                    }
                }
            }
        }
        let trials = evoked.into_iter().zip(cells.slots());
        trials
            .map(|(rate, &stratum)| weights[stratum as usize] * (rate - means[stratum as usize]))
            .collect()
    }

    /// The late rate less the resting rate, in each trial.
    fn evoked_rates(&self, unit: &UnitResponse) -> Vec<f64> {
        let late = self.responses.windows().late;
        let rate_of_one_spike = 1.0 / late.duration().seconds();
        let mut rates: Vec<f64> = self
            .responses
            .resting_rates(unit)
            .into_iter()
            .map(|rate| -rate)
            .collect();
        unit.raster.each(late, |trial, count| {
            rates[trial] += count * rate_of_one_spike
        });
        rates
    }
}

pub(super) fn require_units(found: usize) -> Result<()> {
    if found >= FEWEST_UNITS {
        return Ok(());
    }
    Err(Error::not_applicable(
        format!(
            "it needs {FEWEST_UNITS} units with late spikes in every set of trials, and has {found}"
        ),
        "include more units, or widen --late",
    ))
}
