//! Each measure over animals: a t-test on one mean for each of them.

use super::member::Reading;
use super::{
    AnimalEffect, Conclusion, Effect, Estimate, Exclusion, FEWEST_ANIMALS, Measure, Member, Test,
};
use crate::recording::natural_order;
use crate::stats::means::holm;

pub(super) fn all(members: &[&Member], alpha: f64) -> (Vec<Effect>, Vec<Exclusion>) {
    let effect = |measure| {
        let animals = by_animal(members.iter().copied(), measure);
        let test = Test::new(Estimate::of_mean(&values(&animals)), animals.len());
        (!animals.is_empty()).then_some(Effect {
            measure,
            animals,
            test,
        })
    };
    let mut effects: Vec<Effect> = Measure::ALL.into_iter().filter_map(effect).collect();
    correct(
        effects.iter_mut().map(|effect| &mut effect.test).collect(),
        alpha,
    );
    for effect in effects
        .iter_mut()
        .filter(|own| own.measure.leans_negative() && own.test.conclusion == Conclusion::Negative)
    {
        effect.test.conclusion = Conclusion::NotShown;
    }
    let exclusions = members.iter().flat_map(|member| {
        Measure::ALL.into_iter().filter_map(|measure| {
            let reason = member
                .reading(measure)
                .and(member.objection(measure))?
                .into();
            Some(Exclusion {
                id: member.id.clone(),
                measure,
                reason,
            })
        })
    });
    (effects, exclusions.collect())
}

pub(super) fn by_animal<'a>(
    members: impl Iterator<Item = &'a Member>,
    measure: Measure,
) -> Vec<AnimalEffect> {
    let trusted = members.filter(|member| member.objection(measure).is_none());
    let mut readings: Vec<(&str, Reading)> = trusted
        .filter_map(|own| Some((&*own.animal, own.reading(measure)?)))
        .collect();
    readings.sort_by(|a, b| natural_order(a.0, b.0).then(a.0.cmp(b.0)));
    let animal = |own: &[(&str, Reading)]| {
        let n_units: usize = own.iter().map(|own| own.1.n_units).sum();
        let weighted = || {
            own.iter()
                .map(|(_, reading)| (reading.n_units as f64 / n_units as f64, reading))
        };
        AnimalEffect {
            animal: own[0].0.into(),
            n_units,
            effect: weighted()
                .map(|(weight, own)| weight * (own.r - own.chance))
                .sum(),
            sem: weighted()
                .map(|(weight, own)| Some((weight * own.sem?).powi(2)))
                .sum::<Option<f64>>()
                .map(f64::sqrt),
            recording_effects: own.iter().map(|(_, own)| own.r - own.chance).collect(),
        }
    };
    readings.chunk_by(|a, b| a.0 == b.0).map(animal).collect()
}

pub(super) fn values(animals: &[AnimalEffect]) -> Vec<f64> {
    animals.iter().map(|animal| animal.effect).collect()
}

impl Test {
    /// A test that awaits [`correct`].
    pub(super) fn new(estimate: Option<Estimate>, n_animals: usize) -> Self {
        let conclusion = if n_animals < FEWEST_ANIMALS {
            Conclusion::TooFewAnimals
        } else {
            Conclusion::NotShown
        };
        Self {
            estimate,
            p_adjusted: None,
            conclusion,
        }
    }
}

/// Corrects the tests for each other, and draws their conclusions. One with too few animals claims nothing, and so
/// costs the others nothing.
pub(super) fn correct(mut tests: Vec<&mut Test>, alpha: f64) {
    tests.retain(|test| test.conclusion != Conclusion::TooFewAnimals);
    let adjusted = holm(
        &tests
            .iter()
            .map(|test| Some(test.estimate?.p))
            .collect::<Vec<_>>(),
    );
    for (test, p) in tests.into_iter().zip(adjusted) {
        test.p_adjusted = p;
        if let Some(estimate) = test.estimate.filter(|_| p.is_some_and(|p| p <= alpha)) {
            test.conclusion = if estimate.value > 0.0 {
                Conclusion::Positive
            } else {
                Conclusion::Negative
            };
        }
    }
}
