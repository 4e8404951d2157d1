//! The paper's statistics over all units, and the weights of learning rules over all animals.

use std::collections::BTreeMap;

use super::member::UnitValues;
use super::{AnimalRules, Estimate, Member, Pooled, PooledMean, PooledRules};
use crate::analysis::{Correlation, Outcome, Prediction, Summary};
use crate::compare::{Answer, FamilyWeight};
use crate::stats::inference::correlation_p;
use crate::stats::pearson;
use crate::synth::Family;

pub(super) fn units(members: &[&Member]) -> Pooled {
    let units = || members.iter().flat_map(|member| &member.units);
    let mean = |of: fn(&UnitValues) -> Option<f64>, test: fn(&Summary) -> &Outcome<Prediction>| {
        let r: Vec<f64> = units().filter_map(of).collect();
        let tests = members
            .iter()
            .filter_map(|member| test(&member.summary).ok())
            .map(|own| &own.same_trials);
        let null_mean_r = tests
            .map(|own| Some(own.null_mean_r? * own.n_units as f64 / r.len() as f64))
            .sum();
        Some(PooledMean {
            n_units: r.len(),
            mean_r: Estimate::of_mean(&r)?,
            null_mean_r,
        })
    };
    let (surprise, change): (Vec<f64>, Vec<f64>) = units()
        .filter_map(|unit| unit.surprise_hz.zip(unit.change_hz))
        .unzip();
    let n_units = surprise.len();
    Pooled {
        prediction: mean(|unit| unit.prediction_r, |summary| &summary.prediction),
        transfer: mean(|unit| unit.transfer_r, |summary| &summary.transfer),
        plasticity: pearson(&surprise, &change).and_then(|r| {
            Some(Correlation {
                n_units,
                r,
                p: correlation_p(r, n_units)?,
            })
        }),
    }
}

/// Weights are averaged and not multiplied, which would take recordings as independent and the models as exact.
pub(super) fn rules(members: &[&Member]) -> Option<PooledRules> {
    let compared: Vec<_> = members
        .iter()
        .filter_map(|member| Some((&member.animal, member.comparison.as_ref()?)))
        .collect();
    let mut by_animal: BTreeMap<&String, Vec<&[FamilyWeight]>> = BTreeMap::new();
    for (animal, own) in compared
        .iter()
        .filter(|own| own.1.answer != Answer::NoneFits)
    {
        by_animal.entry(animal).or_default().push(&own.families);
    }
    let n_none_fits = compared.len() - by_animal.values().map(Vec::len).sum::<usize>();
    let animals: Vec<AnimalRules> = by_animal
        .into_iter()
        .map(|(animal, own)| AnimalRules {
            animal: animal.clone(),
            families: mean_weights(&own),
        })
        .collect();
    let families = mean_weights(
        &animals
            .iter()
            .map(|own| &own.families[..])
            .collect::<Vec<_>>(),
    );
    (!compared.is_empty()).then_some(PooledRules {
        n_recordings: compared.len(),
        n_none_fits,
        animals,
        families,
    })
}

fn mean_weights(lists: &[&[FamilyWeight]]) -> Vec<FamilyWeight> {
    let mean = |&name: &Family| {
        let sum: f64 = lists
            .iter()
            .copied()
            .flatten()
            .filter(|own| own.name == name)
            .map(|own| own.weight)
            .sum();
        FamilyWeight {
            name,
            weight: sum / lists.len() as f64,
            ci_weight: None,
        }
    };
    let mut families: Vec<FamilyWeight> = Family::ALL
        .iter()
        .filter(|_| !lists.is_empty())
        .map(mean)
        .collect();
    families.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    families
}
