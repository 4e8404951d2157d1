//! Each group on its own, and the animals that stand apart from theirs.

use std::collections::BTreeSet;

use super::effects::{by_animal, values};
use super::measure::Measure;
use super::member::Member;
use super::results::{AnimalEffect, Apart, FEWEST_ANIMALS, GroupResults};
use super::{change, forecast, learning};
use crate::stats::means::Estimate;
use crate::stats::{mean, sample_sd};

/// An animal stands apart only if it also lies so many of its own standard errors from the others.
const OWN_ERRORS: f64 = 3.0;

/// Each group with its members, in order of name. Members without a group come first.
pub(super) fn members_by_group<'a>(
    members: &[&'a Member],
) -> Vec<(Option<&'a str>, Vec<&'a Member>)> {
    let names = BTreeSet::from_iter(members.iter().map(|member| member.group.as_deref()));
    let of_group = |name| {
        members
            .iter()
            .copied()
            .filter(|member| member.group.as_deref() == name)
            .collect()
    };
    names
        .into_iter()
        .map(|name| (name, of_group(name)))
        .collect()
}

/// Empty unless there are two groups or more.
pub(super) fn each_alone(members: &[&Member], alpha: f64) -> Vec<GroupResults> {
    let groups = members_by_group(members)
        .into_iter()
        .filter_map(|(name, members)| {
            Some(GroupResults {
                group: name?.into(),
                forecast: forecast::over_animals(&members, alpha),
                change: change::over_animals(&members, alpha),
                learning: learning::over_animals(&members, alpha),
            })
        });
    Some(Vec::from_iter(groups))
        .filter(|groups| groups.len() > 1)
        .unwrap_or_default()
}

/// Grubbs's (1950) test in each measure and group, with Bonferroni's correction over all of them.
pub(super) fn standing_apart(members: &[&Member], measures: &[Measure], alpha: f64) -> Vec<Apart> {
    let mut candidates = Vec::new();
    let mut n_values = 0;
    for (group, members) in members_by_group(members) {
        for &measure in measures {
            let animals = by_animal(&members, measure);
            if animals.len() >= FEWEST_ANIMALS {
                n_values += animals.len();
                candidates.extend(
                    (0..animals.len())
                        .filter_map(|place| against_others(&animals, place, group, measure)),
                );
            }
        }
    }
    for candidate in &mut candidates {
        candidate.p *= n_values as f64;
    }
    candidates.retain(|candidate| candidate.p <= alpha);
    candidates
}

/// t = (value − the others' mean) / (their SD × √(1 + 1 / n)), with n − 1 degrees of freedom for n others.
fn against_others(
    animals: &[AnimalEffect],
    place: usize,
    group: Option<&str>,
    measure: Measure,
) -> Option<Apart> {
    let mut others = values(animals);
    let effect = others.remove(place);
    let n_others = others.len() as f64;
    let distance = effect - mean(&others)?;
    let test = Estimate::new(
        distance,
        sample_sd(&others)? * (1.0 + n_others.recip()).sqrt(),
        n_others - 1.0,
    )?;
    let is_beyond_own_error = animals[place]
        .sem
        .is_none_or(|sem| distance.abs() > OWN_ERRORS * sem);
    is_beyond_own_error.then(|| Apart {
        animal: animals[place].animal.clone(),
        group: group.map(String::from),
        measure,
        effect,
        others: [f64::min, f64::max].map(|pick| others.iter().copied().fold(others[0], pick)),
        p: test.p,
    })
}
