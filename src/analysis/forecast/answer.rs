//! From the sweep's numbers to what may be said.

use super::results::{Answer, BeyondPersistence, Outlier, PopulationForecast, Target};
use super::share::Share;
use super::sweep::{Fitted, Sweep};
use crate::Recording;
use crate::analysis::Verdict;
use crate::analysis::responses::Trials;

/// A result rests on one unit or stimulus if less than this share of it is left without that one.
const LEFT_WITHOUT_OUTLIER: f64 = 0.25;
/// Tuning is absent, and not just unproven, if its ceiling is surely below this at most scales.
const NEGLIGIBLE_CEILING: f64 = 0.25;
/// Early activity fails to predict if R² is surely below this share of the ceiling.
const NEGLIGIBLE_SHARE_OF_CEILING: f64 = 0.5;
/// Single trials have no ceiling, and are not predicted if R² is surely below this.
const NEGLIGIBLE_SINGLE_TRIAL_R2: f64 = 0.02;

impl Sweep {
    pub(super) fn best(&self) -> &Fitted {
        let best = self
            .scales
            .iter()
            .max_by(|a, b| a.scores.r2.value().total_cmp(&b.scores.r2.value()));
        best.expect("a sweep has a scale")
    }

    /// A model that is above chance and still worse than guessing the mean forecasts nothing.
    pub(super) fn verdict(&self, alpha: f64, blocked: bool) -> Verdict {
        if self.best().scores.r2.value() <= 0.0 {
            return Verdict::NotAboveChance;
        }
        Verdict::of(
            self.chance.p,
            alpha,
            blocked && self.target == Target::Conditions,
        )
    }

    /// Bonferroni's correction for having looked at every scale.
    fn corrected(&self, p: f64) -> f64 {
        (p * self.scales.len() as f64).min(1.0)
    }

    /// At the scale where it is surest if any shows it, and else at the best scale.
    pub(super) fn beyond_persistence(&self, forecast: Verdict, alpha: f64) -> BeyondPersistence {
        let p_of = |scale: &Fitted| self.corrected(scale.scores.p_beyond_persistence());
        let shown = self
            .scales
            .iter()
            .filter(|scale| scale.scores.r2.value() > 0.0 && p_of(scale) <= alpha);
        let surest = shown.min_by(|a, b| p_of(a).total_cmp(&p_of(b)));
        let scale = surest.unwrap_or(self.best());
        let gain = scale.scores.gain();
        BeyondPersistence {
            width_ms: scale.scale.width().millis(),
            persistence_r2: scale.scores.persistence.value(),
            weighted_persistence_r2: scale.scores.weighted_persistence.as_ref().map(Share::value),
            gain_r2: gain.value(),
            ci_gain_r2: gain.interval(),
            p: p_of(scale),
            verdict: if surest.is_some() {
                forecast
            } else {
                Verdict::NotAboveChance
            },
        }
    }

    /// At the scale where it is surest, or at the best one if none shows a trace of it. Single trials have none.
    pub(super) fn population(&self, alpha: f64, blocked: bool) -> Option<PopulationForecast> {
        let scales = self
            .scales
            .iter()
            .filter_map(|scale| Some((scale, scale.population.clone()?.among(self.scales.len()))));
        let by_r2 = |a: &Fitted, b: &Fitted| b.scores.r2.value().total_cmp(&a.scores.r2.value());
        let (scale, added) = scales.min_by(|a, b| a.1.p.total_cmp(&b.1.p).then(by_r2(a.0, b.0)))?;
        Some(PopulationForecast {
            verdict: Verdict::of(added.p, alpha, blocked),
            forecast: scale.all_units()?.result(added),
        })
    }

    pub(super) fn answer(&self, verdict: Verdict, responds: bool, alpha: f64) -> Answer {
        if verdict != Verdict::NotAboveChance {
            return Answer::Forecast;
        }
        let is_below =
            |share: &Share, limit: f64| share.interval().is_some_and(|[_, high]| high < limit);
        let tuned: Vec<&Fitted> = self.tuned_scales(alpha).collect();
        if !tuned.is_empty() {
            let falls_short = |scale: &&Fitted| {
                let ceiling = scale.scores.ceiling.as_ref().map_or(0.0, Share::value);
                is_below(&scale.scores.r2, NEGLIGIBLE_SHARE_OF_CEILING * ceiling)
            };
            let n_short = tuned.iter().copied().filter(falls_short).count();
            return if 2 * n_short > tuned.len() {
                Answer::NotPredicted
            } else {
                Answer::TooLittleData
            };
        }
        if !responds {
            return Answer::NoResponse;
        }
        let ceilings = self
            .scales
            .iter()
            .filter_map(|scale| scale.scores.ceiling.as_ref());
        let n_untuned = ceilings
            .filter(|ceiling| is_below(ceiling, NEGLIGIBLE_CEILING))
            .count();
        match self.target {
            Target::Conditions if 2 * n_untuned > self.scales.len() => Answer::NoTuning,
            Target::SingleTrials
                if is_below(&self.best().scores.r2, NEGLIGIBLE_SINGLE_TRIAL_R2) =>
            {
                Answer::NotPredicted
            }
            _ => Answer::TooLittleData,
        }
    }

    /// Those at which the late responses differ reliably between stimuli, and not just for one of them.
    fn tuned_scales(&self, alpha: f64) -> impl Iterator<Item = &Fitted> {
        self.scales.iter().filter(move |scale| {
            let (Some(ceiling), Some(without)) =
                (&scale.scores.ceiling, &scale.scores.without_outlier)
            else {
                return false;
            };
            self.corrected(ceiling.p()) <= alpha
                && without.ceiling >= LEFT_WITHOUT_OUTLIER * ceiling.value()
        })
    }

    /// What the forecast rests on if there is one, and else what a high ceiling does.
    pub(super) fn outlier(
        &self,
        answer: Answer,
        recording: &Recording,
        trials: &Trials,
    ) -> Option<Outlier> {
        let best = self.best();
        let is_forecast = answer == Answer::Forecast;
        let high_ceiling = best
            .scores
            .ceiling
            .as_ref()
            .filter(|ceiling| ceiling.value() >= NEGLIGIBLE_CEILING);
        let share = if is_forecast {
            &best.scores.r2
        } else {
            high_ceiling?
        };
        let little = LEFT_WITHOUT_OUTLIER * share.value();
        if let Some(unit) = share.mainstay().filter(|unit| unit.share_without < little) {
            let index = best.rows.iter().position(|&row| row == Ok(unit.index))?;
            return Some(Outlier::Unit(recording.units()[index].name().into()));
        }
        let without = best.scores.without_outlier.as_ref()?;
        let left = if is_forecast {
            without.r2
        } else {
            without.ceiling
        };
        let stimulus = &trials.conditions[best.design.sets.labels()[without.condition]].stimulus;
        (left < little).then(|| Outlier::Stimulus(stimulus.clone()))
    }
}
