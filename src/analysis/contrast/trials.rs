//! The responses in the trials of one side against those of the other.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::fit::Levels;
use super::matching::{FEWEST, Matching, Sample};
use super::results::{Difference, TrialDesign};
use super::sides::Sides;
use super::surprise;
use crate::analysis::limits::FEWEST_UNITS;
use crate::analysis::responses::{Edge, Responses, UnitResponse};
use crate::stats::inference::false_discovery_q;
use crate::{Error, Progress, Recording, Result, Window};

const WINDOWS: [&str; 2] = ["early", "late"];

/// One unit's rate in one window.
#[derive(Debug, Clone)]
pub(crate) struct UnitContrast {
    pub(crate) unit: String,
    /// Among the recording's units.
    pub(crate) place: usize,
    pub(crate) window: &'static str,
    pub(crate) rates: Difference,
    /// Over all units and both windows.
    pub(crate) q: f64,
}

pub(super) struct TrialContrast<'a> {
    pub(super) recording: &'a Recording,
    pub(super) responses: &'a Responses,
    /// The places, among the trials of the responses, of those that are contrasted.
    pub(super) trials: Vec<usize>,
    pub(super) matching: Matching,
    /// The places of the units whose mean is the population's response.
    pub(super) population: Vec<usize>,
    n_trials: [usize; 2],
    n_unmatched: usize,
    matched_by_stimulus: bool,
}

impl<'a> TrialContrast<'a> {
    pub(super) fn new(
        recording: &'a Recording,
        responses: &'a Responses,
        sides: &Sides,
    ) -> Result<Self> {
        let all = &responses.trials;
        let on_a_side = all.list.iter().enumerate().filter_map(|(place, trial)| {
            let side = sides.of_events[trial.event]
                .filter(|_| all.condition_of(trial).edge == Edge::Onset)?;
            Some((
                place,
                Sample {
                    side,
                    stimulus: trial.condition,
                },
            ))
        });
        let on_a_side = Vec::from_iter(on_a_side);
        let n_all = sizes(&on_a_side);
        if n_all[0].min(n_all[1]) < FEWEST {
            return Err(Error::not_applicable(
                format!(
                    "it needs {FEWEST} trials on each side, and has {} and {}",
                    n_all[0], n_all[1]
                ),
                "pool several values into a side, as COLUMN=A1,A2:B",
            ));
        }

        let matched = of_shared_stimuli(&on_a_side);
        let n_matched = sizes(&matched);
        let rarer = usize::from(n_all[1] < n_all[0]);
        let matched_by_stimulus =
            n_matched[0].min(n_matched[1]) >= FEWEST && 2 * n_matched[rarer] >= n_all[rarer];
        let as_one_stimulus = |&(place, sample): &(usize, Sample)| {
            (
                place,
                Sample {
                    stimulus: 0,
                    ..sample
                },
            )
        };
        let used = if matched_by_stimulus {
            matched
        } else {
            on_a_side.iter().map(as_one_stimulus).collect()
        };

        let units = 0..responses.units.len();
        let responsive = Vec::from_iter(
            units
                .clone()
                .filter(|&unit| responses.units[unit].responsive.is_ok()),
        );
        let n_trials = sizes(&used);
        let (trials, samples): (Vec<usize>, Vec<Sample>) = used.into_iter().unzip();
        Ok(Self {
            recording,
            responses,
            n_unmatched: on_a_side.len() - trials.len(),
            trials,
            matching: Matching::new(&samples),
            population: if responsive.len() >= FEWEST_UNITS {
                responsive
            } else {
                units.collect()
            },
            n_trials,
            matched_by_stimulus,
        })
    }

    pub(super) fn early(&self) -> Result<Difference> {
        let levels = self.in_window(self.responses.windows().early);
        Difference::new(levels.whole, levels.difference())
    }

    pub(super) fn late(&self) -> Result<Difference> {
        let levels = self.in_window(self.responses.windows().late);
        Difference::new(levels.whole, levels.difference())
    }

    pub(super) fn surprise(&self) -> Result<Difference> {
        let windows = self.responses.windows();
        let [early, late] = [windows.early, windows.late].map(|window| self.in_window(window));
        surprise::of(
            &early,
            &late,
            self.at_rest().as_ref(),
            self.responses.signal,
        )
    }

    /// Each window in which a unit has `min_spikes` over these trials, and varies.
    pub(super) fn units(
        &self,
        min_spikes: usize,
        progress: &dyn Progress,
    ) -> Result<Vec<UnitContrast>> {
        let windows = self.responses.windows();
        let fewest = self.responses.signal.fewest(min_spikes);
        let of_unit = |(place, unit): (usize, &UnitResponse)| {
            progress.check()?;
            let tests = WINDOWS
                .into_iter()
                .zip([windows.early, windows.late])
                .filter_map(|(name, window)| {
                    let rates = self.rates(unit, window);
                    (rates.iter().sum::<f64>() * window.duration().seconds() >= fewest)
                        .then_some(())?;
                    let levels = self.fit(&rates);
                    let mut rates = Difference::new(levels.whole, levels.difference()).ok()?;
                    rates.p = rates.p.max(levels.p_if_alike());
                    Some(UnitContrast {
                        unit: unit.name.clone(),
                        place,
                        window: name,
                        rates,
                        q: 1.0,
                    })
                });
            Ok(tests.collect())
        };
        let tests: Vec<Vec<UnitContrast>> = self
            .responses
            .units
            .par_iter()
            .enumerate()
            .map(of_unit)
            .collect::<Result<_>>()?;
        let mut tests = tests.concat();
        let q = false_discovery_q(&Vec::from_iter(tests.iter().map(|test| test.rates.p)));
        for (test, q) in tests.iter_mut().zip(q) {
            test.q = q;
        }
        Ok(tests)
    }

    pub(super) fn design(
        &self,
        other_columns: Vec<String>,
        units: &[UnitContrast],
        alpha: f64,
    ) -> TrialDesign {
        let millis = |window: Window| {
            let window = window.shifted(self.responses.latency);
            [window.start.millis(), window.end.millis()]
        };
        // A unit counts once, by its surer window.
        let by_unit = units.chunk_by(|a, b| a.place == b.place);
        let surest = Vec::from_iter(
            by_unit.filter_map(|tests| tests.iter().min_by(|a, b| a.rates.p.total_cmp(&b.rates.p))),
        );
        let n_with_sign = |sign: f64| {
            surest
                .iter()
                .filter(|test| test.q <= alpha && sign * test.rates.difference > 0.0)
                .count()
        };
        TrialDesign {
            n_trials: self.n_trials,
            n_unmatched: self.n_unmatched,
            matched_by_stimulus: self.matched_by_stimulus,
            matched_in_time: self.matching.is_interleaved,
            other_columns,
            early_ms: millis(self.responses.windows().early),
            late_ms: millis(self.responses.windows().late),
            n_units_in_mean: self.population.len(),
            n_units: surest.len(),
            n_units_higher: n_with_sign(1.0),
            n_units_lower: n_with_sign(-1.0),
            p_units: units.iter().map(|test| test.q).reduce(f64::min),
        }
    }

    /// The event of each trial that is contrasted.
    pub(super) fn events(&self) -> impl Iterator<Item = usize> {
        self.trials
            .iter()
            .map(|&trial| self.responses.trials.list[trial].event)
    }

    pub(super) fn fit(&self, values: &[f64]) -> Levels {
        Levels::fit(&self.matching, values, self.responses.signal)
    }

    fn rates(&self, unit: &UnitResponse, window: Window) -> Vec<f64> {
        let counts = unit.raster.per_anchor(window);
        let seconds = window.duration().seconds();
        self.trials
            .iter()
            .map(|&trial| counts[trial] / seconds)
            .collect()
    }

    fn in_window(&self, window: Window) -> Levels {
        self.fit(&self.mean_over_units(|unit| self.rates(unit, window)))
    }

    /// `None` unless the time before most of the trials was observed.
    fn at_rest(&self) -> Option<Levels> {
        let is_observed = Vec::from_iter(
            self.events()
                .map(|event| self.responses.has_baseline(event)),
        );
        let n_observed = is_observed
            .iter()
            .filter(|&&is_observed| is_observed)
            .count();
        (2 * n_observed > is_observed.len()).then(|| {
            self.fit(&self.mean_over_units(|unit| {
                let rates = self.responses.resting_rates(unit);
                let trials = self.trials.iter().zip(&is_observed);
                trials
                    .map(|(&trial, &is_observed)| if is_observed { rates[trial] } else { f64::NAN })
                    .collect()
            }))
        })
    }

    fn mean_over_units(&self, values: impl Fn(&UnitResponse) -> Vec<f64>) -> Vec<f64> {
        let mut means = vec![0.0; self.trials.len()];
        for &unit in &self.population {
            for (mean, value) in means.iter_mut().zip(values(&self.responses.units[unit])) {
                *mean += value / self.population.len() as f64;
            }
        }
        means
    }
}

fn sizes(trials: &[(usize, Sample)]) -> [usize; 2] {
    [0, 1].map(|side| {
        trials
            .iter()
            .filter(|(_, sample)| sample.side == side)
            .count()
    })
}

/// The trials of the stimuli that are on both sides, with those numbered from 0.
fn of_shared_stimuli(trials: &[(usize, Sample)]) -> Vec<(usize, Sample)> {
    let [first, second] = [0, 1].map(|side| {
        let own = trials.iter().filter(|(_, sample)| sample.side == side);
        BTreeSet::from_iter(own.map(|(_, sample)| sample.stimulus))
    });
    let shared = Vec::from_iter(&first & &second);
    let renumbered = trials.iter().filter_map(|&(place, sample)| {
        let stimulus = shared.binary_search(&sample.stimulus).ok()?;
        Some((place, Sample { stimulus, ..sample }))
    });
    renumbered.collect()
}
