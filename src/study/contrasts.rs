//! Differences between groups, with the animal as the unit.

use std::collections::BTreeSet;

use super::effects::{by_animal, correct, values};
use super::{AnimalEffect, Contrast, Estimate, Measure, Member, Test};

pub(super) fn all(members: &[&Member], alpha: f64) -> Vec<Contrast> {
    let groups: Vec<&String> = members
        .iter()
        .filter_map(|own| own.group.as_ref())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let mut contrasts = Vec::new();
    for measure in Measure::ALL {
        let animals = |group: &String| {
            by_animal(
                members
                    .iter()
                    .copied()
                    .filter(|own| own.group.as_ref() == Some(group)),
                measure,
            )
        };
        for (at, &second) in groups.iter().enumerate() {
            for &first in &groups[at + 1..] {
                contrasts.extend(contrast(
                    measure,
                    [first.clone(), second.clone()],
                    [animals(first), animals(second)],
                ));
            }
        }
    }
    correct(
        contrasts
            .iter_mut()
            .map(|contrast| &mut contrast.test)
            .collect(),
        alpha,
    );
    contrasts
}

/// Paired or not, whichever leaves more animals on its smaller side. No animal ever counts as two.
fn contrast(
    measure: Measure,
    groups: [String; 2],
    mut animals: [Vec<AnimalEffect>; 2],
) -> Option<Contrast> {
    let [first, second] = animals.each_ref().map(|own| {
        own.iter()
            .map(|own| own.animal.clone())
            .collect::<BTreeSet<_>>()
    });
    let (shared, smaller) = (&first & &second, first.len().min(second.len()));
    let paired = 2 * shared.len() >= smaller;
    animals
        .iter_mut()
        .for_each(|own| own.retain(|own| shared.contains(&own.animal) == paired));
    let [a, b] = animals.each_ref().map(|own| values(own));
    let (estimate, n_used) = match paired {
        true => (
            Estimate::of_mean(&a.iter().zip(&b).map(|(a, b)| a - b).collect::<Vec<_>>()),
            a.len(),
        ),
        false => (Estimate::of_difference(&a, &b), a.len() + b.len()),
    };
    let (n_animals_left_out, test) = (
        (&first | &second).len() - n_used,
        Test::new(estimate, a.len().min(b.len())),
    );
    (smaller > 0).then_some(Contrast {
        measure,
        groups,
        paired,
        animals,
        n_animals_left_out,
        test,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(first: &[(&str, f64)], second: &[(&str, f64)]) -> Contrast {
        let animal = |&(name, effect): &(&str, f64)| AnimalEffect {
            animal: name.into(),
            n_units: 1,
            effect,
            sem: None,
            recording_effects: vec![effect],
        };
        contrast(
            Measure::Prediction,
            Default::default(),
            [first, second].map(|own| own.iter().map(animal).collect()),
        )
        .unwrap()
    }

    #[test]
    fn an_animal_in_both_groups_is_paired_with_itself_or_left_out() {
        let paired = between(
            &[("a", 1.0), ("b", 5.0), ("c", 9.0), ("x", 50.0)],
            &[("a", 0.5), ("b", 4.0), ("c", 7.5)],
        );
        let estimate = paired.test.estimate.unwrap();
        assert_eq!(
            (
                paired.paired,
                paired.n_animals_left_out,
                estimate.value,
                estimate.df
            ),
            (true, 1, 1.0, 2.0)
        );
        let apart = between(
            &[("a", 1.0), ("b", 3.0), ("x", 50.0)],
            &[("c", 0.0), ("d", 1.0), ("x", 9.0)],
        );
        assert_eq!(
            (
                apart.paired,
                apart.n_animals_left_out,
                apart.test.estimate.unwrap().value
            ),
            (false, 1, 1.5)
        );
    }
}
