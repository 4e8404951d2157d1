//! What a study says of its groups, of the contrast within its recordings, and of animals that stand apart.

use super::title;
use crate::analysis::learning::Basis;
use crate::analysis::{Caveat, Finding, Standing};
use crate::report::finding::Words;
use crate::report::words::{counted, p_equals, significant};
use crate::study::{Apart, Conclusion, Effect, Measure, Study};

/// With more groups than this, a sentence leaves their intervals out.
const MOST_INTERVALS: usize = 2;

/// What a measure's values are, as the label of an axis.
pub(super) fn scale(measure: Measure) -> &'static str {
    match measure {
        Measure::Tuning => "Share of units that are tuned",
        Measure::Forecast | Measure::ForecastSingleTrials => "R² less its chance level",
        Measure::BeyondPersistence
        | Measure::Population
        | Measure::Between
        | Measure::BetweenSingleTrials => "Added R²",
        Measure::Change => "Change, as a share of the start",
        Measure::ChangeInRate => "Change in rate",
        Measure::LearningWithinUnits | Measure::LearningAcrossUnits => "k",
        Measure::PacketRate => "Packets a minute, less chance",
        _ if measure.quantity().is_some() => "Side A less side B",
        _ => "Controlled r less its chance level",
    }
}

fn with_interval(value: f64, ci: Option<[f64; 2]>) -> String {
    let interval = ci.map(|ends| format!(" (95% CI {})", ends.map(significant).join(" to ")));
    significant(value) + &interval.unwrap_or_default()
}

/// Puts each group's k in the headline, since one k over a treated and a control group describes neither.
pub(super) fn k_by_group(mut words: Words, study: &Study, basis: Basis) -> Words {
    let of_groups = study.groups.iter().filter_map(|own| {
        let learning = own
            .learning
            .iter()
            .find(|learning| learning.basis == basis)?;
        let size = match learning.k.zip(learning.ci_k) {
            Some((k, ci)) => {
                with_interval(k, Some(ci).filter(|_| study.groups.len() <= MOST_INTERVALS))
            }
            None => "not bounded".into(),
        };
        Some(format!("{size} in {}", own.group))
    });
    let of_groups = Vec::from_iter(of_groups);
    if of_groups.len() > 1 {
        let together = std::mem::replace(
            &mut words.sentence,
            format!("In the late window, k is {}.", of_groups.join(", and ")),
        );
        words.details.insert(
            0,
            format!("What follows takes all groups together. {together}"),
        );
    }
    words
}

/// The differences within recordings, over animals.
pub(super) fn contrast(effects: &[Effect], finding: &Finding) -> Words {
    let is_found = |effect: &&Effect| {
        matches!(
            effect.test.conclusion,
            Conclusion::Positive | Conclusion::Negative
        )
    };
    let name = |effect: &Effect| {
        effect
            .measure
            .quantity()
            .map_or("", crate::report::analysis::contrast::name)
    };
    let found = Vec::from_iter(effects.iter().filter(is_found).map(name));
    let doubt = match finding.caveats.first() {
        Some(Caveat::SeparateTimes) => {
            " They are separate stretches of time, so drift could be the cause."
        }
        Some(Caveat::OtherStimuli) => " They have different stimuli, which could be the cause.",
        Some(Caveat::OtherColumns) => " They differ in other columns of the trials too.",
        _ => "",
    };
    let sentence = match finding.standing {
        Standing::NotTested => "Too few animals to say whether the two sides differ.".into(),
        Standing::NotFound => "No evidence across animals that the two sides differ.".into(),
        _ => format!(
            "Across animals, the two sides differ in {}.{doubt}",
            found.join(", ")
        ),
    };
    let details = effects.iter().filter_map(|effect| {
        let estimate = effect.test.estimate?;
        let p = effect
            .test
            .p_adjusted
            .map(|p| format!("; corrected {}", p_equals(p)));
        Some(format!(
            "In {}, side A less side B is {} over {}{}.",
            name(effect),
            with_interval(estimate.value, Some(estimate.ci)),
            counted(effect.animals.len(), "animal"),
            p.unwrap_or_default()
        ))
    });
    Words::new("Contrast", sentence)
        .asking("Do the two sides differ?")
        .with_all(details)
}

/// A line for each animal that stands apart.
pub(super) fn apart(study: &Study) -> Vec<String> {
    let mut apart = Vec::from_iter(&study.apart);
    apart.sort_by_key(|own| (&own.group, &own.animal));
    let line = |found: &[&Apart]| {
        let measures = found.iter().map(|own| {
            let others = own.others.map(significant).join(" to ");
            format!(
                "{} ({}, against {others})",
                title(own.measure),
                significant(own.effect)
            )
        });
        let others = found[0]
            .group
            .as_ref()
            .map_or("the other animals".into(), |group| {
                format!("the others of {group}")
            });
        format!(
            "{} stands apart from {others}: {}. It still counts in every statistic.",
            found[0].animal,
            Vec::from_iter(measures).join("; ")
        )
    };
    apart
        .chunk_by(|a, b| (&a.group, &a.animal) == (&b.group, &b.animal))
        .map(line)
        .collect()
}
