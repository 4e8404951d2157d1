//! Learning within units, over animals: each recording's sums are added over an animal's recordings, and then over animals.

use statrs::distribution::{ContinuousCDF, Normal};

use super::across::Slope;
use super::{by_animal, unpooled};
use crate::analysis::learning::evidence::{Evidence, Over, Parts, Score};
use crate::analysis::learning::{Basis, Course, Learning, Reach, Sums, better_window};
use crate::study::member::Member;
use crate::study::results::{
    AnimalLearning, Conclusion, FEWEST_ANIMALS, PooledLearning, PooledSpecificity,
};

pub(super) fn pooled(members: &[&Member], alpha: f64) -> PooledLearning {
    let mut pooled = unpooled(members, Basis::WithinUnits);
    let learnings = || {
        members
            .iter()
            .map(|member| &member.summary.plasticity.learning)
    };
    let has_whole = learnings()
        .flat_map(|learning| &learning.sums)
        .any(|sums| sums.window == Reach::Whole);
    let animals = |window: Reach, course: Course| {
        by_animal(members, |member| {
            evidence(
                &member.summary.plasticity.learning,
                window,
                course == Course::Fast,
            )
        })
    };
    let over_animals = |window: Reach, course: Course| {
        let of_animal = |(_, recordings): &(&str, Vec<Evidence>)| {
            Evidence::pooled(recordings, Over::Recordings)
        };
        let animals: Vec<Evidence> = animals(window, course).iter().map(of_animal).collect();
        let applies = animals.len() > 1 && (window == Reach::Late || has_whole);
        applies.then(|| Sums {
            window,
            course,
            evidence: Evidence::pooled(&animals, Over::Animals),
        })
    };
    let [[late, whole], fast] = [pooled.course, Course::Fast]
        .map(|course| [Reach::Late, Reach::Whole].map(|window| over_animals(window, course)));
    let parts = |sums: Option<Sums>| sums.map(|sums| sums.evidence.parts);
    let p = parts(late).map(|late| better_window(&late, parts(whole).as_ref()).1);

    pooled.animals = animals(Reach::Late, pooled.course)
        .into_iter()
        .map(animal)
        .collect();
    pooled.limits = [late, whole]
        .iter()
        .chain(&fast)
        .flatten()
        .map(Sums::limit)
        .collect();
    pooled.n_unbounded = members.len()
        - pooled
            .animals
            .iter()
            .map(|animal| animal.n_recordings)
            .sum::<usize>();
    pooled.n_earlier = learnings()
        .filter(|learning| learning.sums.is_empty())
        .count();
    pooled.n_steps = learnings()
        .filter(|learning| learning.step.is_some())
        .count();
    pooled.specific = Some(specificity(pooled.animals.len(), p, alpha));
    pooled
}

fn animal((name, recordings): (&str, Vec<Evidence>)) -> AnimalLearning {
    let together = Evidence::pooled(&recordings, Over::Recordings);
    AnimalLearning {
        animal: name.into(),
        n_recordings: recordings.len(),
        k: together.k(),
        ci_k: together.ci_k(),
    }
}

fn specificity(n_animals: usize, p: Option<f64>, alpha: f64) -> PooledSpecificity {
    let conclusion = if n_animals < FEWEST_ANIMALS {
        Conclusion::TooFewAnimals
    } else if p.is_some_and(|p| p <= alpha) {
        Conclusion::Positive
    } else {
        Conclusion::NotShown
    };
    PooledSpecificity {
        n_animals,
        p,
        conclusion,
    }
}

/// On the fast course, or on the recording's main one. Where only the late window was measured, it is the whole response.
fn evidence(learning: &Learning, window: Reach, is_fast: bool) -> Option<Evidence> {
    if learning.sums.is_empty() {
        return of_earlier_version(learning).filter(|_| !is_fast);
    }
    let on_course = || {
        learning
            .sums
            .iter()
            .filter(|sums| (sums.course == Course::Fast) == is_fast)
    };
    let sums = on_course()
        .find(|sums| sums.window == window)
        .or(on_course().next())?;
    Some(sums.evidence)
}

/// Version 0.2.0 kept no sums. These are the ones that would give its k, its error and its p-values.
fn of_earlier_version(learning: &Learning) -> Option<Evidence> {
    let effect = learning.effect.ok()?;
    let slope = Slope::of(effect)?;
    let test = learning.specific.ok()?;
    // Its error had few degrees of freedom, which only its limit shows.
    let upper_kappa = effect.upper_k.map_or(slope.kappa, |k| k / (1.0 + k / 2.0));
    let error = (upper_kappa - slope.kappa) / Normal::standard().inverse_cdf(0.95);
    let information = 1.0 / slope.variance.max(error * error);
    let [rises, falls, curved] = [test.p_rises, test.p_falls, test.p_falls_curved].map(|p| {
        let z = -Normal::standard().inverse_cdf(p.clamp(1e-6, 1.0 - 1e-6));
        Score::new(z * information.sqrt(), information)
    });
    Some(Evidence {
        top: Score::new(slope.kappa * information, information),
        bottom: Score::new(information, 0.0),
        information,
        mean_course: 0.5,
        parts: Parts::from([rises, falls, curved, rises, rises, falls, curved]),
    })
}
