//! The paper's predictor, which is fitted to each unit alone: across conditions, in single trials, and from packets.

use super::{and_p, not_tested, or_undefined, with_interval};
use crate::analysis::{
    Analysis, Caveat, Disjoint, Finding, MeanCorrelation, Outcome, Prediction, Reliability, Source,
    Standing, Verdict,
};
use crate::report::finding::Words;
use crate::report::words::{counted, fixed, p_equals, window};

/// Below this split-half reliability, tuning is mostly noise.
const UNRELIABLE: f64 = 0.3;

/// A sentence gives r without the difference between onsets and offsets if that moves it by more than this.
const NOTABLE_R: f64 = 0.05;

/// How the finding of prediction, or of transfer, is put.
struct Wording {
    topic: &'static str,
    /// What does the predicting.
    model: String,
    published: &'static str,
}

pub(super) fn across_conditions(analysis: &Analysis, finding: &Finding) -> Words {
    let latency = analysis
        .stages
        .responses
        .ok()
        .map(|responses| responses.latency)
        .unwrap_or_default();
    let [early, late] =
        [analysis.settings.early, analysis.settings.late].map(|span| window(span.shifted(latency)));
    let wording = Wording {
        topic: "Paper's predictor",
        model: format!("Each unit's own fit, from {early} to {late},"),
        published: "r = 0.36 ± 0.05 over 55 units (Luczak et al. 2022, Fig. 4b)",
    };
    words(&wording, &analysis.summary.prediction, analysis, finding)
}

pub(super) fn transfer(analysis: &Analysis, finding: &Finding) -> Words {
    let wording = Wording {
        topic: "Transfer",
        model: "A model learnt from spontaneous packets".into(),
        published: "r = 0.20 ± 0.05 over 40 units (Luczak et al. 2022, Fig. 6c)",
    };
    words(&wording, &analysis.summary.transfer, analysis, finding)
}

fn words(
    wording: &Wording,
    outcome: &Outcome<Prediction>,
    analysis: &Analysis,
    finding: &Finding,
) -> Words {
    let mut words = match outcome.as_result() {
        Ok(result) => measured(wording, result, analysis.settings.alpha, finding),
        Err(skip) => not_tested(wording.topic, skip),
    };
    words.published = Some(format!(
        "Published, to be read against the same-trial statistic: {}.",
        wording.published
    ));
    words
}

fn measured(wording: &Wording, result: &Prediction, alpha: f64, finding: &Finding) -> Words {
    let disjoint = match result.disjoint.as_result() {
        Ok(disjoint) => disjoint,
        Err(skip) => {
            let sentence = format!(
                "No verdict: the controlled test was skipped, since {}.",
                skip.reason
            );
            return Words::new(wording.topic, sentence)
                .remedied(skip)
                .with(as_published(result, alpha));
        }
    };
    let test = &disjoint.correlation;
    let controlled = format!(
        "This r is controlled: early and late come from different trials of {}. {}",
        counted(disjoint.n_conditions, "condition"),
        over_units(test, finding, disjoint.n_units_significant, alpha)
    );
    let edges = disjoint.within_edges_r.map(|r| format!("Telling onsets from offsets adds to that r and to its chance level. Without it, r = {}.", fixed(r, 2)));
    Words::new(
        wording.topic,
        sentence(&wording.model, "responses", test, finding),
    )
    .with(controlled)
    .with_all(edges)
    .with(usefulness(disjoint))
    .with(as_published(result, alpha))
}

/// Whether `model` predicts late `what`.
fn sentence(model: &str, what: &str, test: &MeanCorrelation, finding: &Finding) -> String {
    let within_edges = finding
        .estimate
        .filter(|&r| (r - test.mean_r).abs() > NOTABLE_R);
    let within_edges = within_edges.map(|r| format!(" ({} within onsets or offsets)", fixed(r, 2)));
    let size = format!(
        "r\u{a0}=\u{a0}{}{} over {}, where chance is {}{}",
        fixed(test.mean_r, 2),
        within_edges.unwrap_or_default(),
        counted(test.n_units, "unit"),
        or_undefined(test.null_mean_r),
        and_p(finding)
    );
    match (finding.standing, finding.caveats.first()) {
        (_, Some(Caveat::ChancePackets)) => {
            "No verdict: the model was learnt from chance bursts, not from real packets.".into()
        }
        (_, Some(Caveat::FewUnits)) => format!("Too few units for a verdict: {size}."),
        (Standing::NotTested, _) => {
            "Not tested: with these stimuli and trials, no result could be told from chance.".into()
        }
        (_, Some(Caveat::Useless)) => {
            format!("{model} beats chance, but fails to predict late {what}: {size}.")
        }
        (Standing::NotFound, _) => format!("{model} is not shown to predict late {what}: {size}."),
        (Standing::Qualified, Some(Caveat::Blocks)) => {
            format!("{model} seems to predict late {what}, but the stimuli came in blocks: {size}.")
        }
        (Standing::Qualified, _) => {
            format!("{model} follows late {what}, but errs more than guessing their mean: {size}.")
        }
        (Standing::Found, _) => format!("{model} predicts late {what}: {size}."),
    }
}

fn mean_r(test: &MeanCorrelation) -> String {
    format!(
        "mean r = {} over {}",
        with_interval(test.mean_r, test.ci_r),
        counted(test.n_units, "unit")
    )
}

fn against_chance(test: &MeanCorrelation) -> String {
    format!(
        "{}, where chance is {}; {}",
        mean_r(test),
        or_undefined(test.null_mean_r),
        p_equals(test.p)
    )
}

/// What the finding's sentence leaves out: the interval, and how many units stand alone.
fn over_units(
    test: &MeanCorrelation,
    finding: &Finding,
    n_significant: usize,
    alpha: f64,
) -> String {
    if finding.standing == Standing::NotTested {
        return format!("It carries no verdict: {}.", mean_r(test));
    }
    let interval = test.ci_r.map(|ends| {
        format!(
            "Its 95% CI is {}. ",
            ends.map(|end| fixed(end, 2)).join(" to ")
        )
    });
    format!(
        "{}Units above chance on their own: {n_significant} (false discovery rate {alpha}).",
        interval.unwrap_or_default()
    )
}

fn usefulness(disjoint: &Disjoint) -> String {
    format!(
        "In the median unit, the error is {} times that of guessing the training mean, and {} times that of scaling the \
         early rate. {}",
        or_undefined(disjoint.versus_mean.median_error_ratio),
        or_undefined(disjoint.versus_scaled_early.median_error_ratio),
        reliability(&disjoint.reliability)
    )
}

fn reliability(reliability: &Reliability) -> String {
    let is_low = |value: Option<f64>| value.is_none_or(|value| value < UNRELIABLE);
    let reading = if is_low(reliability.early) || is_low(reliability.late) {
        " That is low: there are too few trials, or too little tuning, to show how predictable these units are.".into()
    } else if is_low(reliability.late_without_outlier) {
        format!(
            " But without the most extreme condition, and any difference between onsets and offsets, the late one is only {}.",
            or_undefined(reliability.late_without_outlier)
        )
    } else {
        String::new()
    };
    format!(
        "Split-half reliability is {} for early tuning and {} for late.{reading}",
        or_undefined(reliability.early),
        or_undefined(reliability.late)
    )
}

fn as_published(result: &Prediction, alpha: f64) -> String {
    let same = &result.same_trials;
    if result.verdict == Verdict::Untested {
        return format!("As published, from the same trials: {}.", mean_r(same));
    }
    let published_finds = same.mean_r > 0.0 && result.t_test_p.is_some_and(|p| p <= alpha);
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

pub(super) fn single_trial(analysis: &Analysis, finding: &Finding) -> Option<Words> {
    let result = analysis.summary.single_trial.ok()?;
    let test = &result.correlation;
    let noun = if result.source == Source::Trials {
        "trial"
    } else {
        "packet"
    };
    let model = format!("Within single {noun}s, each unit's own fit");
    let alpha = analysis.settings.alpha;
    let words = Words::new(format!("Single {noun}s"), sentence(&model, "activity", test, finding))
        .with(format!(
            "This r is over {}. {}",
            counted(result.n_samples, noun),
            over_units(test, finding, result.n_units_significant, alpha)
        ))
        .with(
            "Chance includes slow drift. Bursts, and excitability that varies from moment to moment, are enough to exceed \
             it, so this is a weaker claim than the paper's and has no published value.",
        );
    Some(words)
}
