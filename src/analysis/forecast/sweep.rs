//! The model at every scale that the recording allows, and the test of them all.

use rayon::prelude::*;

use super::added::Arrow;
use super::chance::{self, Blocks, Chance, Conditions};
use super::held_out::{self, HeldOut, StimulusForecast};

use super::pairings::Pairings;
use super::results::{Added, MinorityForecast, ScaleResult, Target};
use super::samples::{
    Design, FEWEST_CONDITIONS, FEWEST_SINGLE_TRIALS, FEWEST_TRIALS, FEWEST_UNITS, Tuning, Tunings,
};
use super::scales::{Counts, Scale, lasting, map_counts};
use super::scores::Scores;
use super::settings::Settings;
use crate::analysis::Outcome;
use crate::analysis::epochs::Epochs;
use crate::analysis::outcome::ForUnit;
use crate::analysis::responses::Trials;
use crate::analysis::single_trial::SLOW_SIGNAL;
use crate::analysis::verdict::exchangeable;
use crate::{Error, Progress, Recording, Result, Signal, Time, Window};

/// The p of a minority is multiplied by this, so that a second try adds little to the false positives of the first.
const SECOND_TRY: f64 = 5.0;

pub(super) struct Sweep {
    pub(super) target: Target,
    /// At least one.
    pub(super) scales: Vec<Fitted>,
    pub(super) chance: Chance,
    pub(super) thinned_to: Option<usize>,
}

/// The model at one scale.
pub(super) struct Fitted {
    pub(super) scale: Scale,
    pub(super) design: Design,
    /// For each unit of the recording, its row in the scores.
    pub(super) rows: Vec<ForUnit<usize>>,
    pub(super) scores: Scores,
    /// Of the units that count. Single trials have none.
    pub(super) tunings: Vec<[Tuning; 2]>,
    /// What all those add for each of them.
    pub(super) population: Option<Added>,
}

/// A scale with enough trials.
pub(super) struct Candidate {
    scale: Scale,
    pub(super) design: Design,
}

/// Turns one unit's counts, and the spikes that it needs, into what is kept of it.
type Reduce<T> = fn(&Design, &[Counts], f64) -> ForUnit<T>;

/// A scale with enough units too, and what is kept of each of those.
struct Measured<T> {
    candidate: Candidate,
    rows: Vec<ForUnit<usize>>,
    units: Vec<T>,
}

/// What every step of a sweep works with.
pub(super) struct Inputs<'a> {
    pub(super) recording: &'a Recording,
    pub(super) trials: &'a Trials,
    pub(super) settings: &'a Settings,
    pub(super) seed: u64,
    pub(super) progress: &'a dyn Progress,
}

impl Inputs<'_> {
    /// Those of `scales` for which half of the trials last long enough. No condition keeps over `most` trials.
    pub(super) fn candidates(
        &self,
        scales: impl IntoIterator<Item = Scale>,
        most: usize,
    ) -> Vec<Candidate> {
        let candidate = |scale: Scale| {
            let lasts = lasting(self.recording, self.trials, scale);
            (2 * lasts.iter().filter(|&&lasts| lasts).count() >= lasts.len()).then(|| Candidate {
                scale,
                design: Design::new(self.trials, &lasts, most),
            })
        };
        scales.into_iter().filter_map(candidate).collect()
    }

    pub(super) fn run(&self, scales: &[Scale]) -> Result<Sweep> {
        let mut candidates = self.candidates(scales.iter().copied(), usize::MAX);
        let has_conditions = |candidate: &Candidate| candidate.design.suits(Target::Conditions);
        if candidates.iter().any(has_conditions) {
            candidates.retain(has_conditions);
            let mut sweep = self.of_conditions(candidates, Design::tuning)?;
            sweep.scales.par_iter_mut().for_each(|scale| {
                scale.population = scale.all_units().map(|own| own.added(Arrow::Forwards));
            });
            return Ok(sweep);
        }

        if self.recording.signal() == Signal::Continuous {
            return Err(Error::not_applicable(
                format!(
                    "it needs {FEWEST_CONDITIONS} stimuli with {FEWEST_TRIALS} trials each. With fewer, {SLOW_SIGNAL}"
                ),
                "present more stimuli",
            ));
        }
        candidates.retain(|candidate| candidate.design.suits(Target::SingleTrials));
        if candidates.is_empty() {
            return Err(Error::not_applicable(
                format!(
                    "it needs {FEWEST_CONDITIONS} stimuli with {FEWEST_TRIALS} trials each, or {FEWEST_SINGLE_TRIALS} \
                 trials of repeated stimuli"
                ),
                "check --stimulus-column, or pool similar stimuli into one",
            ));
        }
        let measured = self.measure(candidates, Design::blocks)?;
        let folds: Vec<_> = measured
            .iter()
            .map(|scale| scale.candidate.design.folds_of_blocks(&scale.units))
            .collect();
        let blocks: Vec<Blocks> = folds.iter().map(Blocks::new).collect();
        let chance =
            chance::test_blocks(&blocks, self.settings.shuffles, self.seed, self.progress)?;
        let scales = measured
            .into_iter()
            .zip(&folds)
            .map(|(scale, folds)| scale.fitted(Scores::of_blocks(folds)));
        Ok(Sweep {
            target: Target::SingleTrials,
            scales: scales.collect(),
            chance,
            thinned_to: None,
        })
    }

    /// The sweep again for a tuned minority, at the scales of `whole` that have one.
    pub(super) fn of_minority(
        &self,
        whole: &Sweep,
        stimulus_duration: Option<Time>,
    ) -> Result<Option<MinorityForecast>> {
        let scales = whole
            .scales
            .iter()
            .filter(|scale| scale.design.has_tuned_minority(&scale.tunings));
        let candidates = self.candidates(scales.map(|scale| scale.scale), usize::MAX);
        if candidates.is_empty() {
            return Ok(None);
        }
        let sweep = Outcome::of(self.of_conditions(candidates, Design::tuning_if_chosen))?;
        Ok(sweep.ok().map(|sweep| MinorityForecast {
            verdict: sweep.verdict(self.settings.alpha / SECOND_TRY, self.trials.are_blocked()),
            p: (SECOND_TRY * sweep.chance.p).min(1.0),
            best: sweep.best().result(sweep.target, stimulus_duration),
        }))
    }

    fn of_conditions(
        &self,
        candidates: Vec<Candidate>,
        reduce: Reduce<[Tuning; 2]>,
    ) -> Result<Sweep> {
        let measured = self.measure(candidates, reduce)?;
        // The narrowest scale has the most trials, and every condition of the others.
        let design = &measured[0].candidate.design;
        let all = [Vec::from_iter(0..design.sets.n_conditions())];
        let exchangeable = exchangeable(&all, &design.sizes(), self.settings.alpha)?;
        let ids = |stratum: &Vec<usize>| {
            stratum
                .iter()
                .map(|&own| design.sets.labels()[own])
                .collect()
        };
        let classes: Vec<Vec<usize>> = exchangeable.strata.iter().map(ids).collect();
        let thinned = exchangeable.most_samples.map(|most| {
            let scales = measured.iter().map(|scale| scale.candidate.scale);
            self.measure(self.candidates(scales, most), reduce)
        });
        let thinned = thinned.transpose()?;

        let tested = thinned.as_ref().unwrap_or(&measured).par_iter();
        let tested = tested.map(|scale| {
            Conditions::new(&Tunings(&scale.units), &scale.candidate.design, &classes)
        });
        let chance = chance::test_conditions(
            &tested.collect::<Vec<_>>(),
            &classes,
            self.trials.conditions.len(),
            self.settings.shuffles,
            self.seed,
            self.progress,
        )?;
        let scales = measured.into_par_iter().map(|mut scale| {
            let scores = Scores::of_conditions(&Tunings(&scale.units), self.recording.signal());
            let tunings = std::mem::take(&mut scale.units);
            Fitted {
                tunings,
                ..scale.fitted(scores)
            }
        });
        Ok(Sweep {
            target: Target::Conditions,
            scales: scales.collect(),
            chance,
            thinned_to: exchangeable.most_samples,
        })
    }

    /// Reduces each unit's counts at each scale.
    pub(super) fn of_units<T: Send>(
        &self,
        candidates: &[Candidate],
        reduce: Reduce<T>,
    ) -> Result<Vec<Vec<ForUnit<T>>>> {
        let onsets = self.trials.list.iter().map(|trial| trial.time);
        let epochs = Epochs::new(self.recording, onsets.collect());
        let scales: Vec<Scale> = candidates.iter().map(|candidate| candidate.scale).collect();
        let fewest = self.recording.signal().fewest(self.settings.min_spikes);
        map_counts(&epochs, &scales, self.progress, |scale, counts| {
            reduce(&candidates[scale].design, counts, fewest)
        })
    }

    /// The same by scale, for the scales at which enough units fire.
    fn measure<T: Send>(
        &self,
        candidates: Vec<Candidate>,
        reduce: Reduce<T>,
    ) -> Result<Vec<Measured<T>>> {
        let by_unit = self.of_units(&candidates, reduce)?;
        let measured = candidates.into_iter().map(|candidate| Measured {
            candidate,
            rows: Vec::new(),
            units: Vec::new(),
        });
        let mut measured: Vec<Measured<T>> = measured.collect();
        for unit in by_unit {
            for (scale, value) in measured.iter_mut().zip(unit) {
                scale.rows.push(
                    value
                        .as_ref()
                        .map(|_| scale.units.len())
                        .map_err(|reason| *reason),
                );
                scale.units.extend(value.ok());
            }
        }
        measured.retain(|scale| scale.units.len() >= FEWEST_UNITS);
        if measured.is_empty() {
            return Err(Error::not_applicable(
                format!(
                    "it needs {FEWEST_UNITS} units with {} spikes in each window",
                    self.settings.min_spikes
                ),
                "include more units or more trials",
            ));
        }
        Ok(measured)
    }
}

impl<T> Measured<T> {
    fn fitted(self, scores: Scores) -> Fitted {
        Fitted {
            scale: self.candidate.scale,
            design: self.candidate.design,
            rows: self.rows,
            scores,
            tunings: Vec::new(),
            population: None,
        }
    }
}

impl Fitted {
    /// All units as the source for each of them.
    pub(super) fn all_units(&self) -> Option<Pairings> {
        Pairings::of_conditions(self.scale, [&self.tunings; 2], &self.design)
    }

    pub(super) fn held_out(&self) -> Vec<HeldOut> {
        if self.tunings.is_empty() {
            return Vec::new();
        }
        let units = Vec::from_iter((0..self.rows.len()).filter(|&unit| self.rows[unit].is_ok()));
        let seconds = self.scale.late().duration().seconds();
        held_out::predictions(&Tunings(&self.tunings), &units, seconds)
    }

    pub(super) fn stimuli(&self, trials: &Trials) -> Vec<StimulusForecast> {
        if self.tunings.is_empty() {
            return Vec::new();
        }
        let of_stimuli = self.scores.r2.transposed();
        let parts = of_stimuli.parts();
        let conditions = self.design.sets.labels().iter().zip(self.design.sizes());
        let stimuli =
            conditions
                .enumerate()
                .map(|(row, (&condition, n_trials))| StimulusForecast {
                    name: trials.conditions[condition].stimulus.clone(),
                    n_trials,
                    r2: of_stimuli.of_unit(row),
                    share_r2: parts[row],
                });
        stimuli.collect()
    }

    pub(super) fn result(&self, target: Target, stimulus_duration: Option<Time>) -> ScaleResult {
        let millis = |window: Window| [window.start.millis(), window.end.millis()];
        let ceiling = self.scores.ceiling.as_ref();
        ScaleResult {
            width_ms: self.scale.width().millis(),
            early_ms: millis(self.scale.early()),
            late_ms: millis(self.scale.late()),
            r2: self.scores.r2.value(),
            ci_r2: self.scores.r2.interval(),
            ceiling: ceiling.map(|ceiling| ceiling.value()),
            ci_ceiling: ceiling.and_then(|ceiling| ceiling.interval()),
            persistence_r2: self.scores.persistence.value(),
            population_r2: self.population.as_ref().map(|added| added.total_r2),
            n_units: self.rows.iter().flatten().count(),
            n_conditions: self.design.sets.n_conditions(),
            n_trials: match target {
                Target::Conditions => self.design.n_trials(),
                Target::SingleTrials => self.design.n_single_trials(),
            },
            spans_offset: stimulus_duration
                .is_some_and(|duration| self.scale.spans_offset(duration)),
        }
    }
}
