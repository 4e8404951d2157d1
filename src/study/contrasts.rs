//! Differences between groups, with the animal as the unit.

use std::collections::BTreeSet;

use super::effects::{by_animal, conclude, values};
use super::groups::members_by_group;
use super::measure::Measure;
use super::member::Member;
use super::results::{AnimalEffect, Contrast, Test};
use crate::stats::means::Estimate;

/// One side of a contrast.
#[derive(Clone)]
struct Group {
    name: String,
    animals: Vec<AnimalEffect>,
}

/// Every pair of groups in every measure, with Holm's correction over all of them.
pub(super) fn between_groups(
    members: &[&Member],
    measures: &[Measure],
    alpha: f64,
) -> Vec<Contrast> {
    let by_group = members_by_group(members);
    let mut contrasts = Vec::new();
    for &measure in measures {
        let groups = by_group.iter().filter_map(|(name, members)| {
            Some(Group {
                name: (*name)?.into(),
                animals: by_animal(members, measure),
            })
        });
        let groups: Vec<Group> = groups.filter(|group| !group.animals.is_empty()).collect();
        // The later name goes first, which makes it "drug less control".
        for (at, earlier) in groups.iter().enumerate() {
            for later in &groups[at + 1..] {
                contrasts.push(contrast(measure, later.clone(), earlier.clone()));
            }
        }
    }
    let tests = contrasts.iter_mut().map(|contrast| &mut contrast.test);
    conclude(tests, alpha);
    contrasts
}

impl Group {
    fn animal_names(&self) -> BTreeSet<String> {
        let names = self.animals.iter().map(|effect| effect.animal.clone());
        names.collect()
    }
}

/// `first` less `second`, by a paired t-test or by Welch's, whichever leaves more animals on its smaller side.
///
/// No animal ever counts as two: the paired test keeps only the animals in both groups, and Welch's only the others.
fn contrast(measure: Measure, mut first: Group, mut second: Group) -> Contrast {
    let in_first = first.animal_names();
    let in_second = second.animal_names();
    let in_both = &in_first & &in_second;
    let in_either = &in_first | &in_second;
    let paired = 2 * in_both.len() >= in_first.len().min(in_second.len());

    let fits_the_test = |effect: &AnimalEffect| in_both.contains(&effect.animal) == paired;
    first.animals.retain(fits_the_test);
    second.animals.retain(fits_the_test);
    let a = values(&first.animals);
    let b = values(&second.animals);

    let estimate = if paired {
        // Both groups list the same animals, in the same order.
        let differences: Vec<f64> = a.iter().zip(&b).map(|(a, b)| a - b).collect();
        Estimate::of_mean(&differences)
    } else {
        Estimate::of_difference(&a, &b)
    };
    let n_used = if paired { a.len() } else { a.len() + b.len() };
    Contrast {
        measure,
        groups: [first.name, second.name],
        paired,
        animals: [first.animals, second.animals],
        n_animals_left_out: in_either.len() - n_used,
        test: Test::new(estimate, a.len().min(b.len())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn group(effects: &[(&str, f64)]) -> Group {
        let animals = effects.iter().map(|&(name, effect)| AnimalEffect {
            animal: name.into(),
            n_units: 1,
            effect,
            sem: None,
            recording_effects: vec![effect],
        });
        Group {
            name: String::new(),
            animals: animals.collect(),
        }
    }

    #[test]
    fn a_paired_test_leaves_out_the_animals_of_one_group_only() {
        let first = group(&[("a", 1.0), ("b", 5.0), ("c", 9.0), ("x", 50.0)]);
        let second = group(&[("a", 0.5), ("b", 4.0), ("c", 7.5)]);
        let contrast = contrast(Measure::Prediction, first, second);
        let estimate = contrast.test.estimate.unwrap();
        assert!(contrast.paired);
        assert_eq!(contrast.n_animals_left_out, 1);
        assert_eq!([estimate.value, estimate.df], [1.0, 2.0]);
    }

    #[test]
    fn an_unpaired_test_leaves_out_the_animals_of_both_groups() {
        let first = group(&[("a", 1.0), ("b", 3.0), ("x", 50.0)]);
        let second = group(&[("c", 0.0), ("d", 1.0), ("x", 9.0)]);
        let contrast = contrast(Measure::Prediction, first, second);
        assert!(!contrast.paired);
        assert_eq!(contrast.n_animals_left_out, 1);
        assert_eq!(contrast.test.estimate.unwrap().value, 1.5);
    }
}
