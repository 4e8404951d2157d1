//! A comparison in sentences.

use super::agreement;
use crate::analysis::{Caveat, Finding, Outcome, Standing};
use crate::compare::{
    Answer, Comparison, DECISIVE, FIT_SHARE, FamilySize, FamilyWeight, Method, SHOWN, SIZES,
    Settings, Size,
};
use crate::report::finding::{Worded, Words};
use crate::report::words::{count, fixed, percent};
use crate::synth::Family;

const QUESTION: &str = "Which kind of learning does it resemble?";
const LIMIT: &str = "The weights compare a few simple models with each other. A resemblance does not show that the \
                     tissue uses the rule.";

pub(crate) fn finding(outcome: &Outcome<Comparison>) -> Worded {
    const TOPIC: &str = "Learning rules";
    let comparison = match outcome.as_result() {
        Ok(comparison) => comparison,
        Err(skip) => {
            return Words::new(TOPIC, format!("Not compared: {}.", skip.reason))
                .asking(QUESTION)
                .remedied(skip)
                .of(Finding::new(Standing::NotTested).keyed("rules"));
        }
    };
    // The terminal shows only the first detail, so a conflict is explained there.
    let mut first = weights(comparison);
    if let Some(own) = own_rule_detail(comparison) {
        first = format!("{own} {first}");
    }
    if let Some(note) = agreement::note(comparison).filter(|note| note.conflicts) {
        first = format!("{first} {}", note.text);
    }
    let next_step = match comparison.answer {
        Answer::Favoured => "Quote the family as a resemblance, and check it in other animals.",
        Answer::Undecided => "Open this for the size of experiment that would decide.",
        Answer::NoneFits => "Look for drift or a change of state that the models lack.",
    };
    Words::new(TOPIC, headline(comparison))
        .asking(QUESTION)
        .then(next_step)
        .with(first)
        .with(LIMIT)
        .of(comparison.finding())
}

fn headline(comparison: &Comparison) -> String {
    let answer = answer(comparison);
    match own_rule_verdict(comparison) {
        Some(verdict) if !comparison.finding().has(Caveat::WindowsMiss) => {
            format!("{answer} {verdict}")
        }
        _ => answer,
    }
}

/// What the headline has to add of the user's own rule. Nothing if it is favoured, or nothing fits.
fn own_rule_verdict(comparison: &Comparison) -> Option<String> {
    let own = comparison.own_rule.as_ref()?;
    let rivals: Vec<String> = own
        .indistinguishable_from
        .iter()
        .map(|&family| learning(comparison, family))
        .collect();
    if let Some(twin) = own.twin {
        Some(format!(
            "Your rule \"{}\" is indistinguishable from the built-in rule {}.",
            own.name,
            twin.name()
        ))
    } else if comparison.answer == Answer::NoneFits {
        None
    } else if !rivals.is_empty() {
        Some(format!(
            "This recording cannot tell your rule from {}.",
            rivals.join(" or ")
        ))
    } else if comparison.families[0].name != Family::Own {
        Some(format!("Your rule \"{}\" is far behind.", own.name))
    } else {
        None
    }
}

fn own_rule_detail(comparison: &Comparison) -> Option<String> {
    let own = comparison.own_rule.as_ref()?;
    Some(match own.twin {
        Some(twin) => format!(
            "Your rule, listed as own, changes responses as {} does, so it counts in the {} family.",
            twin.name(),
            twin.family().name()
        ),
        None => format!(
            "Your rule \"{}\" is listed as own. If you chose it after seeing this recording, test it on another.",
            own.name
        ),
    })
}

fn answer(comparison: &Comparison) -> String {
    if comparison.finding().has(Caveat::WindowsMiss) {
        return "No answer: the windows miss this recording's response. Analyse it with --auto, and compare again.".into();
    }
    let leader = comparison.families[0].name;
    let size = match (comparison.size_under(leader), comparison.excluded_size) {
        (Some(size), _) => change(comparison, size),
        (None, Some(size)) => format!("learning of size {} or more is excluded", percent(size)),
        (None, None) => "learning is not excluded at any size".into(),
    };
    match comparison.answer {
        Answer::NoneFits => "None of these rules fits the recording.".into(),
        Answer::Favoured => format!(
            "Of the rules tried, the recording looks most like {}: {size}.",
            learning(comparison, leader)
        ),
        Answer::Undecided if leader == Family::NoLearning => format!(
            "Undecided: the recording leans to no learning over {}, and {size}.",
            learning(comparison, comparison.families[1].name)
        ),
        Answer::Undecided => format!(
            "Undecided: the recording leans to {} over {}. If so, {size}.",
            learning(comparison, leader),
            learning(comparison, comparison.families[1].name)
        ),
    }
}

fn learning(comparison: &Comparison, family: Family) -> String {
    match (family, &comparison.own_rule) {
        (Family::NoLearning, _) => "no learning".into(),
        (Family::Own, Some(own)) => format!("your rule \"{}\"", own.name),
        _ => format!("{} learning", family.name()),
    }
}

fn change(comparison: &Comparison, size: &FamilySize) -> String {
    let [low, middle, high] = [size.ci_size[0], size.size, size.ci_size[1]].map(percent);
    let interval = format!("(95% interval {low} to {high})");
    match (size.family, comparison.shows_tuning) {
        (Family::Anticipating, _) => {
            format!("early responses outgrew late ones by about {middle} {interval}")
        }
        (Family::Own, _) => format!("responses changed by about {middle} of their mean {interval}"),
        (_, true) => format!("tuning changed by about {middle} of the mean response {interval}"),
        (_, false) => format!("units changed by about {middle} against each other {interval}"),
    }
}

pub(super) fn size_with_interval(size: &FamilySize) -> String {
    let [low, high] = size.ci_size.map(percent);
    format!("{} ({low} to {high})", percent(size.size))
}

pub(super) fn size_definition(comparison: &Comparison) -> String {
    let size = if comparison.shows_tuning {
        "the root mean square change in a unit's tuning over the session, as a share of its mean response"
    } else {
        "the SD over units of their change in log response over the session"
    };
    let own = comparison.size_under(Family::Own).map_or(
        "",
        |_| " For your rule it counts change in whole units too.",
    );
    format!(
        "The size of learning is {size}. For the anticipating family it is the share by which early responses outgrew \
         late ones.{own} Sizes from {} to {} were simulated. A size is excluded if at most 5% of the virtual recordings with \
         that much learning look as much like no learning as this one does.",
        percent(SIZES.low.into()),
        percent(SIZES.high.into())
    )
}

fn weights(comparison: &Comparison) -> String {
    let families: Vec<String> = comparison.families.iter().map(family_weight).collect();
    let leader = &comparison.families[0];
    let reservation = match comparison.answer {
        Answer::NoneFits => {
            " The recording lies outside the range of every rule, so these only rank misfits."
        }
        Answer::Undecided
            if !comparison
                .rules
                .iter()
                .any(|r| r.fits && r.family == leader.name) =>
        {
            " The recording lies outside the range of the leading family's rules."
        }
        _ if is_borderline(leader) => {
            " Another seed could change the answer; a higher --simulations narrows the intervals."
        }
        _ => "",
    };
    let size = if leader.name == Family::NoLearning && comparison.excluded_size.is_some() {
        " Size is the change over the session, as a share of the mean response."
    } else {
        ""
    };
    format!(
        "Weights, with 95% intervals for simulation error: {}.{reservation}{size}",
        families.join(", ")
    )
}

fn family_weight(family: &FamilyWeight) -> String {
    format!("{} {}", family.name.name(), weight_with_interval(family))
}

pub(super) fn weight_with_interval(family: &FamilyWeight) -> String {
    match family.ci_weight.map(|ends| ends.map(weight)) {
        Some([low, high]) if low != high => format!("{} ({low} to {high})", weight(family.weight)),
        _ => weight(family.weight),
    }
}

fn is_borderline(family: &FamilyWeight) -> bool {
    family
        .ci_weight
        .is_some_and(|[low, high]| (low..=high).contains(&DECISIVE))
}

pub(super) fn separation(comparison: &Comparison) -> String {
    let separation = &comparison.separation;
    let [first, second] = separation.rules.map(|rule| rule.name());
    let Some(last) = separation.sizes.last() else {
        return format!(
            "Too few virtual recordings had a signature to set {first} against {second}."
        );
    };
    let describe = |size: &Size| {
        format!(
            "{} of {} with {} units and {} trials",
            percent(size.accuracy),
            size.n_simulations,
            count(size.n_units),
            count(size.n_trials)
        )
    };
    let accuracies: Vec<String> = separation.sizes.iter().map(describe).collect();
    let conclusion = match (last.separates(), separation.sizes.len()) {
        (true, 1) if comparison.answer == Answer::Undecided => {
            "So this experiment is usually enough to separate them, but this recording is not typical of just one family."
        }
        (true, 1) => "So this experiment is enough to separate them.",
        (true, _) => {
            "So it takes about the last of these experiments to separate them 9 times in 10."
        }
        (false, 1) => "Larger experiments were not simulated.",
        (false, _) => {
            "So separating them 9 times in 10 takes a larger one still, if more data alone can do it."
        }
    };
    format!(
        "With learning of size {}, the best rule, {first}, and the best of another family, {second}, are told apart in \
         {} (chance is 50%). {conclusion}",
        percent(separation.learning_size),
        accuracies.join("; in ")
    )
}

pub(super) fn methods(comparison: &Comparison, settings: &Settings, seed: u64) -> Vec<String> {
    let classifier = match comparison.classifiers[0].name {
        Method::Network => "neural networks with one hidden layer",
        Method::SyntheticLikelihood => "synthetic likelihoods (Wood 2010) with shrunk covariances",
    };
    let candidates = match &comparison.own_rule {
        Some(own) => format!("Eight built-in rules and the rule \"{}\"", own.name),
        None => "Eight candidate rules".into(),
    };
    let prior = match comparison.size_under(Family::Own) {
        Some(_) => "1/8 for each of four",
        None => "1/6 for each of three",
    };
    let text = format!(
        "{candidates} were compared with spikecast {version} (seed {seed}, instruction set {instructions}). For \
         each, {simulations} virtual recordings were drawn as spike counts, with the recorded sequence of stimuli and \
         the mean rates of {units} responsive units. Each rule was applied to firing rates, with a size between {low} \
         and {high}, together with random amounts of gain change, drift, adaptation, change of state and \
         overdispersion.\nReal and virtual recordings were reduced to {parts} statistics of the responses and their \
         change. Five {classifier} were trained on separate fifths of the virtual recordings; this method had the lower \
         held-out log loss of two. Their mean log likelihoods, calibrated on held-out recordings, were combined with a \
         prior weight of 1/2 for no learning and {prior} families of rules.\nThe simulation error of a \
         family's weight was estimated from the spread of the five. Sizes were estimated by approximate Bayesian \
         computation. A rule was taken not to fit if at most {fit} of its first {shown} virtual recordings had as large \
         a Mahalanobis distance as the real one.",
        version = env!("CARGO_PKG_VERSION"),
        instructions = comparison.instruction_set,
        simulations = count(settings.simulations),
        units = count(comparison.n_units),
        low = percent(SIZES.low.into()),
        high = percent(SIZES.high.into()),
        parts = comparison.reference.weighed.len(),
        fit = percent(FIT_SHARE),
        shown = settings.simulations.min(SHOWN),
    );
    text.lines().map(String::from).collect()
}

/// A weight rests on simple models, so it is never shown as certain.
pub(crate) fn weight(value: f64) -> String {
    match value {
        _ if value < 0.01 => "<\u{a0}0.01".into(),
        _ if value > 0.99 => ">\u{a0}0.99".into(),
        _ => fixed(value, 2),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_shows_its_interval_and_is_borderline_if_that_spans_the_threshold() {
        let family = |weight, ends| FamilyWeight {
            name: Family::ErrorDriven,
            weight,
            ci_weight: Some(ends),
        };
        let cases = [
            (
                family(0.31, [0.12, 0.6]),
                "error-driven 0.31 (0.12 to 0.60)",
                false,
            ),
            (
                family(0.8, [0.55, 0.93]),
                "error-driven 0.80 (0.55 to 0.93)",
                true,
            ),
            (
                family(0.95, [0.8, 0.995]),
                "error-driven 0.95 (0.80 to >\u{a0}0.99)",
                true,
            ),
            (
                family(0.999, [0.995, 1.0]),
                "error-driven >\u{a0}0.99",
                false,
            ),
        ];
        for (family, text, borderline) in cases {
            assert_eq!(
                (family_weight(&family).as_str(), is_borderline(&family)),
                (text, borderline)
            );
        }
    }
}
