//! The finding on change: what changed, by how much and how fast, and then what that rests on.

use super::kinds;
use super::phrases::{directions, half_repeat, interval, moved, over, range, unit};
use crate::analysis::change::{ResponseChangeSummary, Span, Trend, WindowChange, WindowSource};
use crate::analysis::{Analysis, Caveat, Finding, Outcome, Standing, Verdict};
use crate::report::finding::Words;
use crate::report::words::{
    count, counted, first_that_fits, listed, p_equals, percent, significant,
};

const TOPIC: &str = "Change";
const CAUSES: &str = "This does not show learning: fatigue, arousal, satiety and a moving electrode change responses too.";

pub(in crate::report::analysis) fn words(analysis: &Analysis, finding: &Finding) -> Words {
    let change = match &analysis.summary.change {
        Outcome::Ok(change) => change,
        Outcome::Skipped(skip) => {
            return Words::skipped(TOPIC, skip);
        }
    };
    let is_found = finding.standing <= Standing::Qualified;
    let sentence = if is_found {
        first_that_fits(
            [Length::Whole, Length::Unnamed, Length::Brief]
                .map(|length| found(change, finding, length)),
        )
    } else {
        not_found(change)
    };
    let details = [
        Some(overall(change)),
        Some(by_stimulus(change)),
        Some(named(change)),
        early_and_late(change).filter(|_| !analysis.summary.windows_miss()),
        analysis
            .summary
            .plasticity
            .learning
            .changes
            .ok()
            .and_then(kinds::sentence),
        is_found.then(|| CAUSES.into()),
    ];
    Words::new(TOPIC, sentence).with_all(details.into_iter().flatten())
}

/// How much of the finding a sentence has room for. The details have the rest.
#[derive(Clone, Copy, PartialEq)]
enum Length {
    Whole,
    /// Without the names of the stimuli.
    Unnamed,
    /// Without the pace too.
    Brief,
}

fn found(change: &ResponseChangeSummary, finding: &Finding, length: Length) -> String {
    let whole = &change.whole;
    let is_shown = |trend: &&Trend| trend.p <= change.alpha;
    let of_all = |subject: &str, trend: &Trend| {
        let pace = trend
            .half_repeats
            .filter(|_| length != Length::Brief)
            .map_or(String::new(), |half| {
                format!(", half of it by repeat {}", count(half_repeat(half)))
            });
        format!(
            "{subject} {}{}{pace}",
            moved(trend, unit(change)),
            over(trend, &change.phases)
        )
    };
    let by_stimulus = whole.by_stimulus.ok().filter(|test| test.p <= change.alpha);
    let doubt = if finding.has(Caveat::UnitsDisagree) {
        ", but a few drifting units could be the cause"
    } else {
        ""
    };
    let mut sentences = Vec::new();
    if is_shown(&&whole.overall) {
        sentences.push(format!(
            "{}{doubt}; {}.",
            of_all(subject(whole), &whole.overall),
            p_equals(whole.overall.p)
        ));
    } else if let Some(strength) = change
        .strength
        .as_ref()
        .filter(is_shown)
        .filter(|_| by_stimulus.is_none())
    {
        sentences.push(format!(
            "{}{doubt}; {}.",
            of_all("The strength of the units' responses", strength),
            p_equals(strength.p)
        ));
    }
    let which = directions(change).filter(|_| length == Length::Whole && stimuli_differ(change));
    match (
        by_stimulus.filter(|test| test.verdict != Verdict::Confounded || sentences.is_empty()),
        which,
    ) {
        (Some(test), which) => {
            let doubt = match test.verdict {
                Verdict::Confounded => ", but they came in blocks, so drift could be the cause",
                _ if finding.has(Caveat::Unspecific) => {
                    ", but without a baseline a gain could be the cause"
                }
                _ => "",
            };
            let which = which.map_or(String::new(), |which| format!(": the mean {which}"));
            sentences.push(format!(
                "Responses to some stimuli changed against others ({}){which}{doubt}.",
                p_equals(test.p)
            ));
        }
        (None, Some(which)) => sentences.push(format!("Stimulus by stimulus, the mean {which}.")),
        (None, None) if sentences.is_empty() => sentences.push(format!(
            "Responses to some stimuli changed; {}.",
            p_equals(change.p_any)
        )),
        (None, None) => {}
    }
    sentences.join(" ")
}

/// Whether naming the stimuli says more than the overall change does.
fn stimuli_differ(change: &ResponseChangeSummary) -> bool {
    let overall = &change.whole.overall;
    let changed = change
        .stimuli
        .iter()
        .filter(|own| own.q.is_some_and(|q| q <= change.alpha));
    let trends: Vec<&Trend> = changed.filter_map(|own| own.trend.as_ref()).collect();
    let goes_against = trends
        .iter()
        .any(|trend| trend.difference * overall.difference < 0.0);
    let are_few = 2 * trends.len() <= change.n_stimuli;
    change.n_stimuli > 1 && (overall.p > change.alpha || goes_against || are_few)
}

fn subject(window: &WindowChange) -> &'static str {
    match window.baseline_ms {
        Some(_) => "The mean evoked response",
        None => "The mean response",
    }
}

fn not_found(change: &ResponseChangeSummary) -> String {
    let overall = &change.whole.overall;
    format!(
        "No change was shown{}: the change of {} lies within {} (95% CI); {}.",
        over(overall, &change.phases),
        subject(&change.whole).to_lowercase(),
        interval(overall, unit(change)),
        p_equals(change.p_any)
    )
}

fn overall(change: &ResponseChangeSummary) -> String {
    let (whole, overall) = (&change.whole, &change.whole.overall);
    let window = match change.window_source {
        WindowSource::Assumed => format!(
            "{}, a guess since no clear response was found (set it with --response)",
            range(whole.window_ms)
        ),
        _ => range(whole.window_ms),
    };
    let trials = match change.stimuli_are_pooled {
        true => format!(
            "{}, taken as one stimulus since few are repeated",
            counted(whole.n_trials, "trial")
        ),
        false => counted(whole.n_trials, "trial"),
    };
    let baseline = if whole.baseline_ms.is_some() {
        "above its baseline"
    } else {
        "with no baseline to subtract"
    };
    let mut sentences = vec![format!(
        "At {window}, over {trials}, the mean unit goes from {} to {} {} {baseline}{}. The 95% CI of the difference is {}; {}.",
        significant(overall.start),
        significant(overall.end),
        unit(change),
        over(overall, &change.phases),
        overall.difference_ci.map(significant).join(" to "),
        p_equals(overall.p)
    )];
    sentences.extend(overall.half_repeats_ci.map(|ci| {
        let [soonest, latest] = ci.map(|half| count(half_repeat(half)));
        format!("It was half over by repeat {soonest} at the soonest and {latest} at the latest, of {}.", count(overall.n_repeats))
    }));
    let within_blocks = whole
        .within_blocks
        .as_ref()
        .filter(|trend| overall.span != Span::Blocks && trend.p <= change.alpha);
    sentences.extend(within_blocks.map(|trend| {
        format!(
            "Within blocks it {}; {}.",
            moved(trend, unit(change)),
            p_equals(trend.p)
        )
    }));
    sentences.extend(whole.over_session.as_ref().map(|trend| {
        format!(
            "From block to block it {}; {}.",
            moved(trend, unit(change)),
            p_equals(trend.p)
        )
    }));
    sentences.extend(change.strength.as_ref().map(|trend| {
        let outcome = match trend.p <= change.alpha {
            true => moved(trend, "times its mean") + &over(trend, &change.phases),
            false => "shows no change".into(),
        };
        format!("The strength of the responses, in which excited and suppressed units do not cancel, {outcome}; {}.", p_equals(trend.p))
    }));
    sentences.join(" ")
}

fn by_stimulus(change: &ResponseChangeSummary) -> String {
    let test = match &change.whole.by_stimulus {
        Outcome::Ok(test) => test,
        Outcome::Skipped(skip) => {
            return format!("Change by stimulus was not tested: {}.", skip.reason);
        }
    };
    let size = test.size.map_or(String::new(), |size| {
        format!(", by {} of the responses' mean size", percent(size))
    });
    let outcome = match test.verdict {
        Verdict::AboveChance => format!("changed{size}"),
        Verdict::Confounded => {
            "differs between the start of a block and its end, which drift can also cause".into()
        }
        _ => "shows no change".into(),
    };
    format!(
        "With each unit's gain left free, its tuning to the {} stimuli {outcome}; {}. For a change of any kind, and allowing for all of these tests, {}.",
        count(test.n_stimuli),
        p_equals(test.p),
        p_equals(change.p_any)
    )
}

fn named(change: &ResponseChangeSummary) -> String {
    let units = &change.units;
    let tuning = units.n_by_stimulus.map_or(String::new(), |n| {
        format!(", and {} changed their tuning", count(n))
    });
    let names: Vec<&str> = change
        .stimuli
        .iter()
        .map(|own| own.stimulus.as_str())
        .collect();
    let stimuli = match names.len() {
        _ if change.n_stimuli == 1 => String::new(),
        0 => " No single stimulus can be named.".into(),
        _ => format!(
            " The responses to {} changed, alone or against the others.",
            listed(&names)
        ),
    };
    format!(
        "At a false discovery rate of {}, the response rose in {} and fell in {} of {}{tuning} (change_units.csv).{stimuli}",
        change.alpha,
        count(units.n_rose),
        count(units.n_fell),
        counted(units.n_tested, "unit")
    )
}

fn early_and_late(change: &ResponseChangeSummary) -> Option<String> {
    let sentence = |(name, window): (&str, &Outcome<WindowChange>)| {
        let window = window.ok()?;
        let trend = &window.overall;
        let outcome = match trend.p <= change.alpha {
            true => moved(trend, unit(change)) + &over(trend, &change.phases),
            false => "shows no change".into(),
        };
        let by_stimulus = window.by_stimulus.ok().map_or(String::new(), |test| {
            format!("; by stimulus, {}", p_equals(test.p))
        });
        Some(format!(
            "The {name} response ({}) {outcome}; {}{by_stimulus}.",
            range(window.window_ms),
            p_equals(trend.p)
        ))
    };
    let sentences: Vec<String> = [("early", &change.early), ("late", &change.late)]
        .into_iter()
        .filter_map(sentence)
        .collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
