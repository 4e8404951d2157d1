//! The last word on each of a study's questions.

use super::measure::Measure;
use super::results::{
    Conclusion, Effect, FEWEST_ANIMALS, PooledChange, PooledForecast, PooledLearning, PooledRules,
    Study, Test,
};
use crate::analysis::findings::SLIGHT_R2;
use crate::analysis::forecast::Target;
use crate::analysis::{Caveat, Finding, Standing};
use crate::io::saved::variant_name;

/// What one finding of a study is about.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Subject<'a> {
    Forecast(&'a PooledForecast),
    Change(&'a PooledChange),
    Effect(&'a Effect),
    /// A measure that counts in none of the recordings that have it.
    LeftOut(Measure),
    Learning(&'a PooledLearning),
    /// The contrast within the recordings.
    Sides(&'a [Effect]),
    Contrasts,
    Rules(&'a PooledRules),
}

impl Study {
    /// The answer over animals to each question that arises.
    pub fn findings(&self) -> Vec<Finding> {
        let subjects = self.subjects().into_iter();
        subjects.map(|subject| self.finding_on(subject)).collect()
    }

    /// In the order of the report.
    pub(crate) fn subjects(&self) -> Vec<Subject<'_>> {
        let sides = Some(&self.within_recordings[..]).filter(|effects| !effects.is_empty());
        let mut subjects = Vec::from_iter(sides.map(Subject::Sides));
        subjects.extend(self.forecast.iter().map(Subject::Forecast));
        subjects.extend(self.change.as_ref().map(Subject::Change));
        for measure in Measure::ALL {
            if let Some(effect) = self.effect(measure) {
                subjects.push(Subject::Effect(effect));
            } else if self.exclusions.iter().any(|own| own.measure == measure) {
                subjects.push(Subject::LeftOut(measure));
            }
        }
        subjects.extend(self.learning.iter().map(Subject::Learning));
        subjects.extend((!self.contrasts.is_empty()).then_some(Subject::Contrasts));
        subjects.extend(self.rules.as_ref().map(Subject::Rules));
        subjects
    }

    pub(crate) fn finding_on(&self, subject: Subject) -> Finding {
        match subject {
            Subject::Forecast(pooled) => forecast(pooled),
            Subject::Change(pooled) => pooled.finding().keyed("change"),
            Subject::Effect(effect) => {
                over_animals(&effect.test, &effect.doubts).keyed(effect.measure.key())
            }
            Subject::LeftOut(measure) => {
                let mut finding = Finding::new(Standing::NotTested).keyed(measure.key());
                for exclusion in &self.exclusions {
                    finding = finding.limited(exclusion.caveat, exclusion.measure == measure);
                }
                finding
            }
            Subject::Learning(pooled) => {
                learning(pooled).keyed(format!("learning_{}", variant_name(pooled.basis)))
            }
            Subject::Sides(effects) => sides(effects).keyed("contrast"),
            Subject::Contrasts => self.contrasts_finding().keyed("contrasts"),
            // Weights are a description, and no test.
            Subject::Rules(_) => Finding::new(Standing::NotFound).keyed("rules"),
        }
    }

    fn contrasts_finding(&self) -> Finding {
        let standings = self.contrasts.iter().map(|own| match own.test.conclusion {
            Conclusion::Positive | Conclusion::Negative => Standing::Found,
            Conclusion::NotShown => Standing::NotFound,
            Conclusion::TooFewAnimals => Standing::NotTested,
        });
        let best = standings.min().unwrap_or(Standing::NotTested);
        Finding::new(best).limited(Caveat::FewAnimals, best == Standing::NotTested)
    }
}

/// The caveats that qualify more than half of these findings of single recordings, and so the study's too.
pub(super) fn shared_doubts(findings: &[Finding]) -> Vec<Caveat> {
    let is_slight = |own: &Finding| own.has(Caveat::Slight) || own.has(Caveat::Useless);
    let in_most = |caveat: &Caveat| {
        let has = |own: &&Finding| match caveat {
            // A study claims only that an effect is above chance, which a useless one still is.
            Caveat::Slight => is_slight(own),
            _ => own.has(*caveat),
        };
        2 * findings.iter().filter(has).count() > findings.len()
    };
    let doubts = [
        Caveat::Outlier,
        Caveat::Slight,
        Caveat::WorseThanMean,
        Caveat::Unspecific,
        Caveat::Fault,
    ];
    doubts.into_iter().filter(in_most).collect()
}

fn over_animals(test: &Test, doubts: &[Caveat]) -> Finding {
    let estimate = test.estimate;
    let mut finding = Finding::found_if(test.conclusion == Conclusion::Positive)
        .sized(estimate.map(|own| own.value), estimate.map(|own| own.ci));
    finding.p = test.p_adjusted;
    for &caveat in doubts {
        finding = finding.doubted(caveat, true);
    }
    let has_few = test.conclusion == Conclusion::TooFewAnimals;
    finding.limited(Caveat::FewAnimals, has_few)
}

fn forecast(pooled: &PooledForecast) -> Finding {
    let across_stimuli = pooled.target == Target::Conditions;
    let key = if across_stimuli {
        "forecast"
    } else {
        "forecast_single_trials"
    };
    over_animals(&pooled.test, &pooled.doubts)
        .sized(pooled.r2.map(|r2| r2.value), pooled.r2.map(|r2| r2.ci))
        .doubted(
            Caveat::Slight,
            pooled.r2.is_some_and(|r2| r2.value < SLIGHT_R2),
        )
        .doubted(Caveat::Unspecific, !across_stimuli)
        .keyed(key)
}

fn sides(effects: &[Effect]) -> Finding {
    let differs = |effect: &&Effect| {
        matches!(
            effect.test.conclusion,
            Conclusion::Positive | Conclusion::Negative
        )
    };
    let found = Vec::from_iter(effects.iter().filter(differs));
    let mut finding = Finding::found_if(!found.is_empty());
    finding.p = effects
        .iter()
        .filter_map(|effect| effect.test.p_adjusted)
        .reduce(f64::min);
    for &caveat in found.iter().flat_map(|effect| &effect.doubts) {
        finding = finding.doubted(caveat, true);
    }
    let has_few = effects
        .iter()
        .all(|effect| effect.test.conclusion == Conclusion::TooFewAnimals);
    finding.limited(Caveat::FewAnimals, has_few)
}

fn learning(pooled: &PooledLearning) -> Finding {
    let specific = pooled.specific.as_ref();
    let specific = specific.filter(|test| test.conclusion == Conclusion::Positive);
    let is_positive = pooled
        .limits
        .iter()
        .any(|limit| limit.course == pooled.course && limit.ci_k.is_some_and(|[low, _]| low > 0.0));
    let has_few = pooled.animals.len() < FEWEST_ANIMALS;
    let mut finding = Finding::found_if(specific.is_some() || is_positive);
    finding.p = specific.and_then(|test| test.p);
    finding
        .sized(pooled.k, pooled.ci_k)
        .limited(Caveat::FewAnimals, specific.is_none() && has_few)
        .limited(Caveat::OrderAssumed, pooled.order_is_assumed)
        .doubted(Caveat::Unsteady, pooled.n_steps > 0)
        .doubted(Caveat::Unspecific, specific.is_none())
}
