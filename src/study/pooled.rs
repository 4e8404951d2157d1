//! The paper's statistics over all units, and the weights of learning rules over all animals.

use std::collections::{BTreeMap, BTreeSet};

use super::member::{Member, UnitValues};
use super::results::{AnimalRules, Pooled, PooledMean, PooledRules};
use crate::analysis::{Correlation, Outcome, Prediction};
use crate::compare::{Answer, FamilyWeight};
use crate::stats::inference::correlation_p;
use crate::stats::means::Estimate;
use crate::stats::pearson;
use crate::synth::Family;

/// Figs. 4, 6c and 5b of Luczak, McNaughton & Kubo (2022), which take all units as independent.
pub(super) fn units(members: &[&Member]) -> Pooled {
    let units: Vec<&UnitValues> = members.iter().flat_map(|member| &member.units).collect();
    let prediction_r: Vec<f64> = units.iter().filter_map(|unit| unit.prediction_r).collect();
    let transfer_r: Vec<f64> = units.iter().filter_map(|unit| unit.transfer_r).collect();
    let predictions = members.iter().map(|member| &member.summary.prediction);
    let transfers = members.iter().map(|member| &member.summary.transfer);
    Pooled {
        prediction: mean_r(&prediction_r, predictions),
        transfer: mean_r(&transfer_r, transfers),
        plasticity: surprise_against_change(&units),
    }
}

/// Student's t-test of the units' mean `r` against zero.
///
/// Its chance level is the mean of the recordings' own, weighted by their units: `Σ n · null / Σ n`.
fn mean_r<'a>(
    r: &[f64],
    recordings: impl Iterator<Item = &'a Outcome<Prediction>>,
) -> Option<PooledMean> {
    let n_units = r.len();
    let null_mean_r = recordings
        .filter_map(Outcome::ok)
        .map(|prediction| &prediction.same_trials)
        .map(|test| Some(test.null_mean_r? * test.n_units as f64 / n_units as f64))
        .sum();
    Some(PooledMean {
        n_units,
        mean_r: Estimate::of_mean(r)?,
        null_mean_r,
    })
}

/// Pearson's r over the units that have both values.
fn surprise_against_change(units: &[&UnitValues]) -> Option<Correlation> {
    let (surprise, change): (Vec<f64>, Vec<f64>) = units
        .iter()
        .filter_map(|unit| unit.surprise_hz.zip(unit.change_hz))
        .unzip();
    let n_units = surprise.len();
    let r = pearson(&surprise, &change)?;
    let p = correlation_p(r, n_units)?;
    Some(Correlation { n_units, r, p })
}

/// Whether the recordings were all weighed among the same families. Weights among different ones cannot be averaged.
fn share_candidates(members: &[&Member]) -> bool {
    let comparisons = members
        .iter()
        .filter_map(|member| member.trusted_comparison());
    let candidates: BTreeSet<_> = comparisons
        .map(|comparison| {
            (
                comparison.own_rule.as_ref().map(|own| &own.name),
                comparison.families.len(),
            )
        })
        .collect();
    candidates.len() <= 1
}

pub(super) fn mixed_rules(members: &[&Member]) -> Option<String> {
    let warning = "The recordings were not all compared with the same rule of your own, so those that had one are left \
                   out of the weights of rules. Compare each with the same rule.";
    (!share_candidates(members)).then(|| warning.into())
}

/// Each family's mean weight, first within each animal and then over animals.
///
/// Weights are averaged and not multiplied, which would take recordings as independent and the models as exact.
pub(super) fn rules(members: &[&Member]) -> Option<PooledRules> {
    let mut n_recordings = 0;
    let mut n_none_fits = 0;
    let mut by_animal: BTreeMap<&str, Vec<&[FamilyWeight]>> = BTreeMap::new();
    let takes_own = share_candidates(members);
    for member in members {
        let Some(comparison) = member.trusted_comparison() else {
            continue;
        };
        if comparison.own_rule.is_some() && !takes_own {
            continue;
        }
        n_recordings += 1;
        if comparison.answer == Answer::NoneFits {
            n_none_fits += 1;
        } else {
            let recordings = by_animal.entry(&member.animal).or_default();
            recordings.push(&comparison.families);
        }
    }
    if n_recordings == 0 {
        return None;
    }

    let mut animals = Vec::new();
    for (animal, recordings) in by_animal {
        animals.push(AnimalRules {
            animal: animal.into(),
            families: mean_weights(&recordings),
        });
    }
    let of_animals: Vec<_> = animals.iter().map(|rules| &rules.families[..]).collect();
    Some(PooledRules {
        n_recordings,
        n_none_fits,
        families: mean_weights(&of_animals),
        animals,
    })
}

/// Best first.
fn mean_weights(lists: &[&[FamilyWeight]]) -> Vec<FamilyWeight> {
    if lists.is_empty() {
        return Vec::new();
    }
    let mut means = Vec::new();
    let names: BTreeSet<Family> = lists[0].iter().map(|family| family.name).collect();
    for name in names {
        let all = lists.iter().copied().flatten();
        let of_family = all.filter(|family| family.name == name);
        let sum: f64 = of_family.map(|family| family.weight).sum();
        means.push(FamilyWeight {
            name,
            weight: sum / lists.len() as f64,
            ci_weight: None,
        });
    }
    means.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    means
}
