//! A comparison in sentences.

use crate::analysis::Outcome;
use crate::compare::{Answer, Comparison, DECISIVE, FIT_SHARE, FamilyWeight, Settings, Size};
use crate::report::page::{Finding, Tone};
use crate::report::words::{count, fixed};
use crate::synth::Family;

pub(crate) fn finding(outcome: &Outcome<Comparison>) -> Finding {
    let (tone, headline, details) = match outcome {
        Outcome::Skipped(skip) => (
            Tone::NotTested,
            format!("Not compared: {}.", skip.reason),
            vec![format!("What to try: {}.", skip.remedy)],
        ),
        Outcome::Ok(comparison) => {
            let is_learning = comparison.answer == Answer::Favoured
                && comparison.families[0].name != Family::NoLearning;
            let limit = "The weights compare eight simple models with each other. A resemblance does not show that the \
                         tissue uses the rule.";
            let tone = if is_learning {
                Tone::Qualified
            } else {
                Tone::NotFound
            };
            (
                tone,
                headline(comparison),
                vec![weights(comparison), limit.into()],
            )
        }
    };
    Finding {
        topic: "Learning rules".into(),
        tone,
        headline,
        details,
        published: None,
    }
}

pub(super) fn headline(comparison: &Comparison) -> String {
    match (comparison.answer, comparison.families[0].name) {
        (Answer::NoneFits, _) => "None of these rules fits the recording.".into(),
        (Answer::Favoured, Family::NoLearning) => {
            "Of the rules tried, the recording looks most like no learning.".into()
        }
        (Answer::Favoured, family) => {
            format!(
                "Of the rules tried, the recording looks most like {} learning.",
                family.name()
            )
        }
        (Answer::Undecided, _) => {
            let (mut names, mut total) = (Vec::new(), 0.0);
            for family in &comparison.families {
                if total < DECISIVE || names.len() < 2 {
                    names.push(family.name.name());
                    total += family.weight;
                }
            }
            let last = names.pop().unwrap_or_default();
            let families = format!("{} and {last} families", names.join(", "));
            match comparison
                .separation
                .sizes
                .first()
                .is_some_and(Size::separates)
            {
                true => format!("This recording does not decide between the {families}."),
                false => format!("The {families} cannot be told apart with this much data."),
            }
        }
    }
}

fn weights(comparison: &Comparison) -> String {
    let families: Vec<String> = comparison.families.iter().map(family_weight).collect();
    let (best, confusion) = (&comparison.rules[0], &comparison.confusion.by_family);
    let recovered = confusion
        .iter()
        .enumerate()
        .map(|(own, row)| row[own] as f64 / row.iter().sum::<usize>() as f64);
    let reservation = match comparison.answer {
        Answer::NoneFits => {
            " The recording lies outside the range of every rule, so these only rank misfits."
        }
        _ if comparison.families.iter().any(is_borderline) => {
            " Another seed could change the answer; a higher --simulations narrows the intervals."
        }
        _ => "",
    };
    format!(
        "Weights, with 95% intervals for simulation error: {}.{reservation} The best single rule is {} ({}). At this size the right family wins in {} of virtual \
         recordings, where chance is 25%.",
        families.join(", "),
        best.name.name(),
        weight(best.weight),
        percent(recovered.sum::<f64>() / confusion.len() as f64)
    )
}

fn family_weight(family: &FamilyWeight) -> String {
    let named = format!("{} {}", family.name.name(), weight(family.weight));
    match family.ci_weight.map(|ends| ends.map(weight)) {
        Some([low, high]) if low != high => format!("{named} ({low} to {high})"),
        _ => named,
    }
}

fn is_borderline(family: &FamilyWeight) -> bool {
    family
        .ci_weight
        .is_some_and(|[low, high]| (low..=high).contains(&DECISIVE))
}

pub(super) fn separation(comparison: &Comparison) -> String {
    let ([first, second], sizes) = (
        comparison.separation.rules.map(|rule| rule.name()),
        &comparison.separation.sizes,
    );
    let describe = |size: &Size| {
        let (units, trials) = (count(size.n_units), count(size.n_trials));
        format!(
            "{} of {} with {units} units and {trials} trials",
            percent(size.accuracy),
            size.n_simulations
        )
    };
    let conclusion = match (sizes.last().is_some_and(Size::separates), sizes.len()) {
        (true, 1) if comparison.answer == Answer::Undecided => {
            "So this size is usually enough to separate them, but this recording is not typical of just one family."
        }
        (true, 1) => "So this size is enough to separate them.",
        (true, _) => "So it takes about the last size to separate them 9 times in 10.",
        (false, 1) => "Larger experiments were not simulated.",
        (false, _) => {
            "So separating them 9 times in 10 takes more than the last size, if size alone can do it."
        }
    };
    format!(
        "The best rule, {first}, and the best of another family, {second}, are told apart in {} (chance is 50%). {conclusion} \
         Rules of one family are near twins, and more data may never separate them.",
        sizes.iter().map(describe).collect::<Vec<_>>().join("; in ")
    )
}

pub(super) fn methods(comparison: &Comparison, (settings, seed): (&Settings, u64)) -> String {
    format!(
        "Eight candidate rules were compared with spikecast {} (seed {seed}, instruction set {}). For each, {} virtual recordings were made by \
         giving a small circuit the recorded sequence of stimuli, and turning its activity into Poisson spikes with the \
         recorded units' mean rates and time courses. Unknown parameters were drawn from fixed ranges. Real and virtual \
         recordings were reduced by the same code to {} statistics of how responses changed, each compressed by asinh beyond its median size. Each rule was weighed by its \
         synthetic likelihood (Wood 2010), as a multivariate t density, with a prior weight of 1/2 for no learning and 1/6 for each of three families of rules. \
         The simulation error of a family's weight was estimated by a jackknife of its log odds over the virtual recordings. \
         A rule was taken not to fit if at most {} of its virtual recordings had as large a Mahalanobis distance as the real one, \
         taking the larger of the distances with and without compression.",
        env!("CARGO_PKG_VERSION"),
        comparison.instruction_set,
        count(settings.simulations),
        comparison.reference.parts.len(),
        percent(FIT_SHARE)
    )
}

/// A weight rests on a few simulations, so it is never shown as certain.
pub(crate) fn weight(value: f64) -> String {
    match value {
        _ if value < 0.01 => "<\u{a0}0.01".into(),
        _ if value > 0.99 => ">\u{a0}0.99".into(),
        _ => fixed(value, 2),
    }
}

pub(super) fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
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
