//! One side against another: its words and methods.

mod figures;

pub(super) use figures::{picture, section};

use crate::Signal;
use crate::analysis::contrast::{ContrastSummary, Difference, Quantity, TrialDesign};
use crate::analysis::{Analysis, Caveat, Finding, Standing};
use crate::report::finding::Words;
use crate::report::words::{capitalised, count, counted, p_equals, percent, range_ms, significant};

const TOPIC: &str = "Contrast";
/// Of the differences that were found, the sentence gives the first two in this order.
const BY_INTEREST: [Quantity; 6] = [
    Quantity::Transfer,
    Quantity::PacketRate,
    Quantity::Late,
    Quantity::Early,
    Quantity::Surprise,
    Quantity::Forecast,
];

pub(in crate::report) fn name(quantity: Quantity) -> &'static str {
    match quantity {
        Quantity::Early => "the early response",
        Quantity::Late => "the late response",
        Quantity::Surprise => "surprise",
        Quantity::Forecast => "the forecast's R²",
        Quantity::PacketRate => "the rate of packets",
        Quantity::Transfer => "transfer",
    }
}

fn unit(quantity: Quantity, signal: Signal) -> &'static str {
    match (quantity, signal) {
        (Quantity::PacketRate, _) => "\u{a0}a minute",
        (Quantity::Forecast | Quantity::Transfer, _) | (_, Signal::Continuous) => "",
        (_, Signal::Counts) => "\u{a0}spikes/s",
    }
}

/// "deviant", or "previous_reward=2" where the value alone says nothing.
fn side(contrast: &ContrastSummary, side: usize) -> String {
    let value = &contrast.sides[side];
    let is_flag = ["true", "false"].contains(&value.to_lowercase().as_str());
    match !is_flag && value.chars().any(char::is_alphabetic) {
        true => value.clone(),
        false => format!("{}={value}", contrast.column),
    }
}

fn interval(difference: &Difference) -> String {
    difference.ci.map(significant).join(" to ")
}

pub(super) fn words(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    let contrast = match analysis.summary.contrast.as_ref()?.as_result() {
        Ok(contrast) => contrast,
        Err(skip) => return Some(Words::skipped(TOPIC, skip).asking("Do the two sides differ?")),
    };
    let p = p_equals(contrast.p);
    let sentence = match finding.standing {
        Standing::Found => format!("Yes. {}; {p}.", found(contrast, analysis.signal)),
        Standing::Qualified => format!(
            "Perhaps. {}; {p}.{}",
            found(contrast, analysis.signal),
            doubt(contrast, finding)
        ),
        _ => not_found(contrast, analysis.signal),
    };
    let mut words = Words::new(TOPIC, sentence)
        .asking(format!(
            "Does {} differ from {}?",
            side(contrast, 0),
            side(contrast, 1)
        ))
        .with_all(
            contrast
                .trials
                .iter()
                .flat_map(|trials| design(contrast, trials)),
        )
        .with_all(contrast.surprise.ok().map(|_| surprise(contrast)))
        .with_all(contrast.states_alternate.map(states));
    if let Some(column) = contrast
        .trials
        .as_ref()
        .and_then(|trials| trials.other_columns.first())
    {
        words = words.then(format!(
            "Hold {column} fixed with --event-filter, and run it again."
        ));
    }
    Some(words)
}

/// "The late response is 3.1 spikes/s higher (95% CI 2.0 to 4.2)".
fn sized(quantity: Quantity, own: &Difference, signal: Signal) -> String {
    let (direction, ci) = match own.difference > 0.0 {
        true => ("higher", own.ci),
        false => ("lower", [-own.ci[1], -own.ci[0]]),
    };
    let (size, ci) = (
        significant(own.difference.abs()),
        ci.map(significant).join(" to "),
    );
    format!(
        "{} is {size}{} {direction} (95% CI {ci})",
        capitalised(name(quantity)),
        unit(quantity, signal)
    )
}

fn found(contrast: &ContrastSummary, signal: Signal) -> String {
    let mut found = Vec::from_iter(contrast.found());
    found.sort_by_key(|(quantity, _)| BY_INTEREST.iter().position(|own| own == quantity));
    let Some(&(first, own)) = found.first() else {
        let units = contrast
            .trials
            .as_ref()
            .map(units_differing)
            .unwrap_or_default();
        return format!("{units}, though the mean unit shows no difference");
    };
    let surprise = found
        .iter()
        .find(|(quantity, _)| *quantity == Quantity::Surprise);
    let more = match (first, surprise, found.get(1)) {
        (Quantity::Late, Some((_, surprise)), _) if surprise.difference * own.difference > 0.0 => {
            ", beyond what the early one predicts".into()
        }
        (.., Some((second, own))) => format!(
            ", and {} is {}",
            name(*second),
            if own.difference > 0.0 {
                "higher"
            } else {
                "lower"
            }
        ),
        _ => String::new(),
    };
    sized(first, own, signal) + &more
}

fn units_differing(trials: &TrialDesign) -> String {
    format!(
        "Of {}, {} respond more and {} less",
        counted(trials.n_units, "unit"),
        count(trials.n_units_higher),
        count(trials.n_units_lower)
    )
}

fn not_found(contrast: &ContrastSummary, signal: Signal) -> String {
    let in_order = BY_INTEREST
        .into_iter()
        .filter_map(|quantity| Some((quantity, contrast.of(quantity).ok()?)));
    let range = in_order.map(|(quantity, own)| {
        format!(
            " The difference in {} lies between {}{} (95% CI).",
            name(quantity),
            own.ci.map(significant).join(" and "),
            unit(quantity, signal)
        )
    });
    format!(
        "Not shown; {}, corrected for all its tests.{}",
        p_equals(contrast.p),
        range.take(1).collect::<String>()
    )
}

fn doubt(contrast: &ContrastSummary, finding: &Finding) -> String {
    let columns = contrast
        .trials
        .iter()
        .flat_map(|trials| trials.other_columns.iter().take(2).map(String::as_str));
    let mut others = Vec::new();
    others.extend(finding.has(Caveat::SeparateTimes).then_some("time"));
    others.extend(finding.has(Caveat::OtherStimuli).then_some("stimulus"));
    others.extend(columns.filter(|_| finding.has(Caveat::OtherColumns)));
    match others[..] {
        [] => String::new(),
        ["time"] => " They came at separate times, so drift could be the cause.".into(),
        _ => format!(
            " They also differ in {}, which could be the cause.",
            others.join(" and ")
        ),
    }
}

fn design(contrast: &ContrastSummary, trials: &TrialDesign) -> [String; 2] {
    let stimuli = match (trials.matched_by_stimulus, trials.n_unmatched) {
        (true, 0) => "They are matched by stimulus.".into(),
        (true, n) => format!("They are matched by stimulus, which leaves out {} of stimuli that are on one side only.", counted(n, "trial")),
        (false, _) => "They have different stimuli, so plain tuning would give a difference too. Let the stimuli swap roles to rule that out.".to_string(),
    };
    let time = match trials.matched_in_time {
        true => "They are interleaved and matched in time, so slow drift cannot make a difference.",
        false => {
            "They are separate stretches of time, so drift, habituation or a change of state would give a difference too."
        }
    };
    let others = match trials.other_columns.is_empty() {
        true => String::new(),
        false => format!(
            " They also differ in these columns of the trials: {}.",
            trials.other_columns.join(", ")
        ),
    };
    let [a, b] = trials.n_trials.map(count);
    [
        format!(
            "There are {a} trials of {} and {b} of {}. {stimuli} {time}{others}",
            side(contrast, 0),
            side(contrast, 1)
        ),
        format!(
            "The early window is {}, and the late one {}. Rates are the mean of {}. {} on their own, at a false discovery rate of {}.",
            range_ms(trials.early_ms),
            range_ms(trials.late_ms),
            counted(trials.n_units_in_mean, "unit"),
            units_differing(trials),
            percent(contrast.alpha)
        ),
    ]
}

fn surprise(contrast: &ContrastSummary) -> String {
    format!(
        "Surprise is the late response to {} beyond what its early response predicts, going by the trials of {}. A gain that \
         scales both windows alike gives none.",
        side(contrast, 0),
        side(contrast, 1)
    )
}

fn states(alternate: bool) -> String {
    let time = match alternate {
        true => "The states take turns, and are matched in time.",
        false => {
            "The states are separate stretches of time, so drift or a change in depth of sleep would give a difference too."
        }
    };
    format!(
        "Packets are found by one rule in both states, so a higher firing rate alone can change their rate. {time}"
    )
}

pub(super) fn methods(analysis: &Analysis) -> Option<String> {
    let contrast = analysis.summary.contrast.as_ref()?.ok()?;
    let mut text = format!(
        "We contrasted {} with {}.",
        side(contrast, 0),
        side(contrast, 1)
    );
    if let Some(trials) = &contrast.trials {
        let factors = [
            (trials.matched_by_stimulus, "the stimulus"),
            (trials.matched_in_time, "sets of neighbouring trials"),
            (true, "the side"),
        ];
        let factors = Vec::from_iter(
            factors
                .into_iter()
                .filter_map(|(is_used, name)| is_used.then_some(name)),
        );
        let model = if analysis.signal == Signal::Counts {
            "log-linear"
        } else {
            "linear"
        };
        text += &format!(
            " Rates were fitted by a {model} model of {}, with jackknife errors over stretches of time.",
            factors.join(", ")
        );
    }
    let parts = [
        (
            Quantity::Surprise,
            " Surprise was the late rate less that of the second side, scaled by the ratio of their early responses.",
        ),
        (
            Quantity::Forecast,
            " The forecast's R² was compared on equally many trials of each stimulus.",
        ),
        (
            Quantity::PacketRate,
            " Packets were counted in equal parcels of spontaneous time.",
        ),
        (
            Quantity::Transfer,
            " Transfer was fitted to equally many packets of each state, with an error from mixtures of the two.",
        ),
    ];
    text.extend(
        parts
            .into_iter()
            .filter_map(|(quantity, part)| contrast.of(quantity).ok().map(|_| part)),
    );
    Some(text + " These tests were two-sided, with Holm's correction.")
}
