//! The forecast over animals.
//!
//! Each recording has its own timescale, and its R² is the best of a sweep, which lifts it a little even without any
//! effect. So an animal's value is the mean over its recordings of R² less that chance level. Student's t-test takes
//! one such value from each animal.

use super::effects::conclude;
use super::findings::shared_doubts;
use super::member::Member;
use super::results::{AnimalForecast, Conclusion, PooledForecast, Test};
use crate::analysis::Caveat;
use crate::analysis::forecast::{ForecastSummary, Target};
use crate::recording::natural_order;
use crate::stats::mean;
use crate::stats::means::Estimate;

pub(super) fn over_animals(members: &[&Member], alpha: f64) -> Vec<PooledForecast> {
    let targets = [Target::Conditions, Target::SingleTrials];
    let mut pooled: Vec<_> = targets
        .into_iter()
        .filter_map(|target| of_target(members, target))
        .collect();
    conclude(pooled.iter_mut().map(|forecast| &mut forecast.test), alpha);
    for forecast in &mut pooled {
        let beats_the_mean = forecast.r2.is_some_and(|r2| r2.value > 0.0);
        let is_empty_claim = forecast.test.conclusion == Conclusion::Positive && !beats_the_mean;
        if is_empty_claim || forecast.test.conclusion == Conclusion::Negative {
            forecast.test.conclusion = Conclusion::NotShown;
        }
    }
    pooled
}

fn of_target(members: &[&Member], target: Target) -> Option<PooledForecast> {
    let mut members = members.to_vec();
    members.retain(|member| {
        member
            .summary
            .forecast
            .ok()
            .is_some_and(|forecast| forecast.target == target)
    });
    let n_recordings = members.len();
    if n_recordings == 0 {
        return None;
    }
    let finding = |member: &Member| member.summary.finding("forecast");
    members.retain(|member| finding(member).is_some_and(|own| !own.has(Caveat::Blocks)));
    let findings = Vec::from_iter(members.iter().filter_map(|member| finding(member)));
    members.sort_by(|a, b| natural_order(&a.animal, &b.animal));
    let animals: Vec<_> = members
        .chunk_by(|a, b| a.animal == b.animal)
        .map(AnimalForecast::of)
        .collect();

    let r2: Vec<f64> = animals.iter().map(|animal| animal.r2).collect();
    let excess: Vec<f64> = animals
        .iter()
        .map(|animal| animal.r2 - animal.null_mean_r2)
        .collect();
    Some(PooledForecast {
        target,
        n_blocked: n_recordings - members.len(),
        r2: Estimate::of_mean(&r2),
        doubts: shared_doubts(&findings),
        test: Test::new(Estimate::of_mean(&excess), animals.len()),
        animals,
    })
}

impl AnimalForecast {
    fn of(recordings: &[&Member]) -> Self {
        let values = |value: fn(&ForecastSummary) -> f64| -> Vec<f64> {
            recordings
                .iter()
                .filter_map(|member| member.summary.forecast.ok())
                .map(value)
                .collect()
        };
        let average = |value| mean(&values(value)).unwrap_or_default();
        Self {
            animal: recordings[0].animal.clone(),
            widths_ms: values(|forecast| forecast.best.width_ms),
            r2: average(|forecast| forecast.best.r2),
            null_mean_r2: average(|forecast| forecast.null_mean_r2),
            persistence_r2: average(|forecast| forecast.best.persistence_r2),
        }
    }
}
