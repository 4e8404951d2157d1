//! Each measure over animals: a t-test on one mean for each of them.

use super::findings::shared_doubts;
use super::measure::{Measure, Score};
use super::member::Member;
use super::results::{AnimalEffect, Conclusion, Effect, Exclusion, FEWEST_ANIMALS, Test};
use crate::analysis::Caveat;
use crate::analysis::findings::FEWEST_UNITS;
use crate::recording::natural_order;
use crate::stats::means::{Estimate, holm};

/// Student's t-test of each measure's mean over animals against zero, with Holm's correction over the measures.
pub(super) fn over_animals(members: &[&Member], alpha: f64) -> Vec<Effect> {
    let mut effects = Vec::new();
    for measure in Measure::ALL {
        let animals = by_animal(members, measure);
        if animals.is_empty() {
            continue;
        }
        let estimate = Estimate::of_mean(&values(&animals));
        let findings = trusted(members, measure).filter_map(|own| measure.finding(&own.summary));
        effects.push(Effect {
            measure,
            doubts: shared_doubts(&Vec::from_iter(findings)),
            test: Test::new(estimate, animals.len()),
            animals,
        });
    }
    conclude(effects.iter_mut().map(|effect| &mut effect.test), alpha);
    for effect in &mut effects {
        if effect.measure.leans_negative() && effect.test.conclusion == Conclusion::Negative {
            effect.test.conclusion = Conclusion::NotShown;
        }
    }
    effects
}

/// The same for each difference of the recordings' own contrast, with Holm's correction over those.
pub(super) fn of_contrast(members: &[&Member], alpha: f64) -> Vec<Effect> {
    let of_measure = |measure: Measure| {
        let animals = Some(by_animal(members, measure)).filter(|animals| !animals.is_empty())?;
        let quantity = measure.quantity()?;
        let doubts = trusted(members, measure)
            .filter_map(|own| Some(own.summary.contrast.as_ref()?.ok()?.doubts(quantity)));
        let doubts = Vec::from_iter(doubts);
        let is_in_most = |caveat: &Caveat| {
            2 * doubts.iter().filter(|own| own.contains(caveat)).count() > doubts.len()
        };
        Some(Effect {
            measure,
            doubts: doubts.concat().into_iter().filter(is_in_most).collect(),
            test: Test::new(Estimate::of_mean(&values(&animals)), animals.len()),
            animals,
        })
    };
    let mut effects = Vec::from_iter(Measure::OF_CONTRAST.into_iter().filter_map(of_measure));
    conclude(effects.iter_mut().map(|effect| &mut effect.test), alpha);
    effects
}

/// The results that exist but do not count.
pub(super) fn exclusions(members: &[&Member]) -> Vec<Exclusion> {
    let mut exclusions = Vec::new();
    for member in members {
        for measure in Measure::ALL {
            if member.score(measure).is_some()
                && let Some(caveat) = reason_to_exclude(member, members, measure)
            {
                exclusions.push(Exclusion {
                    id: member.id.clone(),
                    measure,
                    reason: reason(caveat).into(),
                    caveat,
                });
            }
        }
    }
    exclusions
}

fn reason(caveat: Caveat) -> &'static str {
    match caveat {
        Caveat::WindowsMiss => "its windows miss its response",
        Caveat::ChancePackets => "its packets are no more frequent than chance",
        Caveat::Blocks => "its stimuli came in blocks",
        Caveat::FewUnits => "its animal has too few units",
        _ => "its design allows no test",
    }
}

/// Recordings with too few units for a verdict of their own count if their animal has enough in all.
fn reason_to_exclude(member: &Member, members: &[&Member], measure: Measure) -> Option<Caveat> {
    member.reason_to_exclude(measure).or_else(|| {
        let n_units: usize = (members.iter())
            .filter(|other| other.animal == member.animal)
            .filter(|other| other.reason_to_exclude(measure).is_none())
            .filter_map(|other| Some(other.score(measure)?.n_units))
            .sum();
        (n_units < FEWEST_UNITS).then_some(Caveat::FewUnits)
    })
}

/// The recordings in which the measure counts.
fn trusted<'a>(members: &[&'a Member], measure: Measure) -> impl Iterator<Item = &'a Member> {
    members.iter().copied().filter(move |member| {
        member.score(measure).is_some() && reason_to_exclude(member, members, measure).is_none()
    })
}

/// The effect in each animal that has a trusted score, in order of name.
pub(super) fn by_animal(members: &[&Member], measure: Measure) -> Vec<AnimalEffect> {
    let mut trusted: Vec<&Member> = trusted(members, measure).collect();
    trusted.sort_by(|a, b| natural_order(&a.animal, &b.animal));

    let mut animals = Vec::new();
    for recordings in trusted.chunk_by(|a, b| a.animal == b.animal) {
        let scores = recordings.iter().filter_map(|member| member.score(measure));
        let scores: Vec<Score> = scores.collect();
        animals.push(weighted_mean(&recordings[0].animal, &scores));
    }
    animals
}

/// The mean over one animal's recordings, each weighted by its share of the units, `w = n / Σ n`:
///
/// `effect = Σ w · (r − chance)`, and `sem = √Σ (w · sem)²`, which takes the recordings as independent.
fn weighted_mean(animal: &str, scores: &[Score]) -> AnimalEffect {
    let n_units: usize = scores.iter().map(|score| score.n_units).sum();
    let weight = |score: &Score| score.n_units as f64 / n_units as f64;
    let terms = scores.iter().map(|score| weight(score) * score.effect());
    let variance: Option<f64> = scores
        .iter()
        .map(|score| Some((weight(score) * score.sem?).powi(2)))
        .sum();
    AnimalEffect {
        animal: animal.into(),
        n_units,
        effect: terms.sum(),
        sem: variance.map(f64::sqrt),
        recording_effects: scores.iter().map(Score::effect).collect(),
    }
}

pub(super) fn values(animals: &[AnimalEffect]) -> Vec<f64> {
    animals.iter().map(|animal| animal.effect).collect()
}

impl Test {
    /// A test that awaits [`conclude`].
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

/// Corrects the tests for each other (Holm 1979), and draws their conclusions. One with too few animals claims
/// nothing, and so costs the others nothing.
pub(super) fn conclude<'a>(tests: impl Iterator<Item = &'a mut Test>, alpha: f64) {
    let tests: Vec<&mut Test> = tests
        .filter(|test| test.conclusion != Conclusion::TooFewAnimals)
        .collect();
    let uncorrected: Vec<Option<f64>> = tests.iter().map(|test| Some(test.estimate?.p)).collect();
    for (test, p_adjusted) in tests.into_iter().zip(holm(&uncorrected)) {
        test.p_adjusted = p_adjusted;
        let is_significant = p_adjusted.is_some_and(|p| p <= alpha);
        test.conclusion = match test.estimate {
            Some(estimate) if is_significant && estimate.value > 0.0 => Conclusion::Positive,
            Some(_) if is_significant => Conclusion::Negative,
            _ => Conclusion::NotShown,
        };
    }
}
