//! The findings in plain sentences. Verdicts come from the analysis; this only words them.

use crate::analysis::{
    Analysis, Disjoint, MeanCorrelation, Outcome, PacketSummary, Prediction, Settings, SingleTrial,
    Skip, Source, Verdict,
};
use crate::report::page::{Finding, Tone};
use crate::report::words::{capitalised, count, counted, fixed, p_equals};

/// Below this split-half reliability, tuning is mostly noise.
const UNRELIABLE: f64 = 0.3;
/// From this adjusted Rand index on, groups are called distinct.
const STABLE: f64 = 0.8;
const BLOCKED: &str = "but the stimuli came in blocks, so slow drift could be the cause.";

/// How the finding of prediction, or of transfer, is put.
struct Wording {
    topic: &'static str,
    claim: &'static str,
    published: &'static str,
}

const PREDICTION: Wording = Wording {
    topic: "Prediction",
    claim: "early responses predict late responses across stimuli",
    published: "r = 0.36 ± 0.05 over 55 units (Luczak et al. 2022, Fig. 4b)",
};

const TRANSFER: Wording = Wording {
    topic: "Transfer",
    claim: "a model learnt from spontaneous packets predicts late responses to stimuli",
    published: "r = 0.20 ± 0.05 over 40 units (Luczak et al. 2022, Fig. 6c)",
};

pub(super) fn all(analysis: &Analysis) -> Vec<Finding> {
    let (summary, settings) = (&analysis.summary, &analysis.settings);
    let mut findings = vec![prediction(&PREDICTION, &summary.prediction, settings)];
    findings.extend(
        summary
            .single_trial
            .ok()
            .map(|single| single_trial(single, settings)),
    );
    findings.push(packets(&summary.packets));
    findings.push(prediction(&TRANSFER, &summary.transfer, settings));
    findings.push(super::learning::finding(analysis));
    findings
}

fn finding(
    topic: &str,
    (tone, headline): (Tone, String),
    details: Vec<String>,
    published: Option<&str>,
) -> Finding {
    let published = published
        .map(|value| format!("Published, to be read against the same-trial statistic: {value}."));
    Finding {
        topic: topic.into(),
        tone,
        headline,
        details,
        published,
    }
}

fn not_tested(topic: &str, skip: &Skip, published: Option<&str>) -> Finding {
    let mut finding = finding(
        topic,
        (Tone::NotTested, format!("Not tested: {}.", skip.reason)),
        vec![advice(skip)],
        None,
    );
    finding.published = published.map(|value| format!("Published: {value}."));
    finding
}

fn advice(skip: &Skip) -> String {
    format!("What to try: {}.", skip.remedy)
}

fn headline(verdict: Verdict, claim: &str) -> (Tone, String) {
    match verdict {
        Verdict::AboveChance => (Tone::Found, format!("{}.", capitalised(claim))),
        Verdict::Confounded => (Tone::Qualified, format!("It seems that {claim}, {BLOCKED}")),
        Verdict::NotAboveChance => (Tone::NotFound, format!("No evidence that {claim}.")),
        Verdict::Untested => (
            Tone::NotTested,
            "No verdict: the controlled test could not run.".into(),
        ),
    }
}

fn with_interval(r: f64, interval: Option<[f64; 2]>) -> String {
    let interval =
        interval.map(|[low, high]| format!(" (95% CI {} to {})", fixed(low, 2), fixed(high, 2)));
    format!("r = {}{}", fixed(r, 2), interval.unwrap_or_default())
}

fn against_chance(test: &MeanCorrelation) -> String {
    format!(
        "mean {} over {}, where chance is {}; {}",
        with_interval(test.mean_r, test.ci_r),
        counted(test.n_units, "unit"),
        or_undefined(test.null_mean_r),
        p_equals(test.p)
    )
}

fn or_undefined(value: Option<f64>) -> String {
    value.map_or("undefined".into(), |value| fixed(value, 2))
}

fn on_their_own(n: usize, settings: &Settings) -> String {
    format!(
        "Units above chance on their own: {n} (false discovery rate {}).",
        settings.alpha
    )
}

fn prediction(wording: &Wording, outcome: &Outcome<Prediction>, settings: &Settings) -> Finding {
    let result = match outcome.as_result() {
        Ok(result) => result,
        Err(skip) => return not_tested(wording.topic, skip, Some(wording.published)),
    };
    let mut headline = headline(result.verdict, wording.claim);
    let mut details = Vec::new();
    match result.disjoint.as_result() {
        Ok(disjoint) => {
            details.push(format!(
                "Controlled, with early and late from different trials of {}: {}. {}",
                counted(disjoint.n_conditions, "condition"),
                against_chance(&disjoint.correlation),
                on_their_own(disjoint.n_units_significant, settings)
            ));
            details.push(usefulness(disjoint, result.verdict));
            if result.verdict == Verdict::AboveChance && !disjoint.useful {
                headline = (
                    Tone::Qualified,
                    format!(
                        "{} better than chance, but poorly.",
                        capitalised(wording.claim)
                    ),
                );
            } else if result.verdict == Verdict::Untested {
                headline.1 =
                    "No verdict: the model was learnt from chance bursts, not from real packets."
                        .into();
            }
        }
        Err(skip) => details.push(format!(
            "The test on disjoint trials was skipped: {}. {}",
            skip.reason,
            advice(skip)
        )),
    }
    details.push(as_published(result, settings));
    finding(wording.topic, headline, details, Some(wording.published))
}

fn usefulness(disjoint: &Disjoint, verdict: Verdict) -> String {
    let reliability = &disjoint.reliability;
    let is_noisy = [reliability.early, reliability.late]
        .iter()
        .any(|value| value.is_none_or(|value| value < UNRELIABLE));
    let reading = match (is_noisy, verdict) {
        (true, _) => {
            " That is low: there are too few trials, or too little tuning, to show how predictable these units are."
        }
        (false, Verdict::NotAboveChance) => {
            " So the tuning is measurable, and noise alone does not explain the result."
        }
        _ => "",
    };
    format!(
        "In the median unit, the error is {} times that of guessing the training mean{}, and {} times that of scaling \
         the early rate. Split-half reliability is {} for early tuning and {} for late.{reading}",
        or_undefined(disjoint.versus_mean.median_error_ratio),
        if disjoint.useful {
            ""
        } else {
            " (so the model is no better)"
        },
        or_undefined(disjoint.versus_scaled_early.median_error_ratio),
        or_undefined(reliability.early),
        or_undefined(reliability.late),
    )
}

fn as_published(result: &Prediction, settings: &Settings) -> String {
    let same = &result.same_trials;
    let published_finds = same.mean_r > 0.0 && result.t_test_p.is_some_and(|p| p <= settings.alpha);
    let disagreement = match (result.verdict, published_finds) {
        (Verdict::AboveChance, false) if same.null_mean_r.is_some_and(|chance| chance < -0.05) => {
            " The t-test disagrees with the verdict, because it takes chance to be zero."
        }
        (Verdict::AboveChance, false) => {
            " The t-test disagrees with the verdict, which rests on the controlled test."
        }
        (Verdict::NotAboveChance, true) => {
            " The t-test disagrees with the verdict; noise that is shared within a trial is enough to move it."
        }
        _ => "",
    };
    let t_test = result
        .t_test_p
        .map_or("is undefined".into(), |p| format!("gives {}", p_equals(p)));
    format!(
        "As published, from the same trials: {}. The paper's t-test against zero {t_test}.{disagreement}",
        against_chance(same)
    )
}

fn single_trial(result: &SingleTrial, settings: &Settings) -> Finding {
    let noun = if result.source == Source::Trials {
        "trial"
    } else {
        "packet"
    };
    let claim = format!("within a single {noun}, early activity predicts late activity");
    let mut headline = headline(result.verdict, &claim);
    if result.verdict == Verdict::AboveChance
        && result.correlation.ci_r.is_none_or(|[low, _]| low <= 0.0)
    {
        headline = (
            Tone::Qualified,
            format!("{} better than chance, but poorly.", capitalised(&claim)),
        );
    }
    let caveat = match result.verdict == Verdict::AboveChance && result.correlation.mean_r <= 0.0 {
        true => {
            " With r not above zero, the model is of no use: it only does less badly than after shuffling."
        }
        false => "",
    };
    let details = vec![
        format!(
            "Over {}: {}.{caveat} {}",
            counted(result.n_samples, noun),
            against_chance(&result.correlation),
            on_their_own(result.n_units_significant, settings)
        ),
        "Chance includes slow drift. Bursts, and excitability that varies from moment to moment, are enough to exceed it, \
         so this is a weaker claim than the paper's and has no published value."
            .into(),
    ];
    finding(
        &format!("Single-{noun} prediction"),
        headline,
        details,
        None,
    )
}

fn packets(outcome: &Outcome<PacketSummary>) -> Finding {
    let result = match outcome.as_result() {
        Ok(result) => result,
        Err(skip) => return not_tested("Packets", skip, None),
    };
    let met = format!(
        "The rule is met {} in {} s of spontaneous activity.",
        counted(result.count, "time"),
        seconds(result.spontaneous_s)
    );
    let (headline, chance) = match result.chance.as_result() {
        Ok(test) => {
            let headline = match (test.above_chance, result.groups.ok()) {
                (true, Some(_)) => (
                    Tone::Found,
                    format!(
                        "Spontaneous activity holds {}.",
                        counted(result.count, "packet")
                    ),
                ),
                (true, None) => (
                    Tone::Qualified,
                    format!("Packets occur, but {} are too few to group.", result.count),
                ),
                (false, _) => (
                    Tone::NotFound,
                    "No packets were found: bursts are no more frequent than chance.".into(),
                ),
            };
            let tested = if test.tested_s < 0.999 * result.spontaneous_s {
                "An even sample of"
            } else {
                "Cut into pieces, those"
            };
            let chance = format!(
                "{tested} {} s {} {}, where independent units give {}; {}.",
                seconds(test.tested_s),
                if tested.starts_with('A') {
                    "holds"
                } else {
                    "hold"
                },
                count(test.count),
                fixed(test.null_mean_count, 1),
                p_equals(test.p)
            );
            (headline, chance)
        }
        Err(skip) => (
            (
                Tone::NotTested,
                "Bursts were counted, but not tested against chance.".into(),
            ),
            advice(skip),
        ),
    };
    let mut character = Vec::new();
    if headline.0 != Tone::NotFound {
        character.extend(result.duration_quartiles_ms.map(|[low, median, high]| {
            format!("The median packet lasts {median:.0} ms (quartiles {low:.0} to {high:.0} ms, of {} whose end was seen).", count(result.n_durations))
        }));
        character.extend(result.order.ok().map(|order| {
            format!(
                "Firing order in packets against that after stimuli: Spearman's ρ = {} over {}, where chance is 0; {}.",
                fixed(order.r, 2),
                counted(order.n_units, "unit"),
                p_equals(order.p)
            )
        }));
        character.extend(result.groups.ok().and_then(|groups| groups.stability).map(|index| {
            let reading =
                if index >= STABLE { "are reproducible" } else { "should not be read as distinct kinds of packet" };
            format!(
                "Groups found in separate halves agree with an adjusted Rand index of {}, so they {reading}.",
                fixed(index, 2)
            )
        }));
    }
    character.extend(result.groups.as_result().err().map(advice));
    let details = [format!("{met} {chance}"), character.join(" ")]
        .into_iter()
        .filter(|text| !text.is_empty());
    finding("Packets", headline, details.collect(), None)
}

fn seconds(value: f64) -> String {
    if value < 10.0 {
        fixed(value, 1)
    } else {
        count(value.round() as usize)
    }
}
