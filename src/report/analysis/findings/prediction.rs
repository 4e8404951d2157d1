//! The paper's predictor, which is fitted to each unit alone: across conditions, in single trials, and from packets.

use super::{advice, missed, not_tested, or_undefined, windows_miss, with_interval};
use crate::analysis::{
    Analysis, Disjoint, MeanCorrelation, Outcome, Prediction, Reliability, Source, Verdict,
};
use crate::report::page::{Finding, Tone};
use crate::report::words::{counted, fixed, p_equals, window};

/// Below this split-half reliability, tuning is mostly noise.
const UNRELIABLE: f64 = 0.3;
/// Below this r, predictions are of no use, however far above chance they are.
const SLIGHT_R: f64 = 0.05;
/// A mean over fewer units than this says nothing about a population.
const FEWEST_UNITS: usize = 3;

/// How the finding of prediction, or of transfer, is put.
struct Wording {
    topic: &'static str,
    /// What does the predicting.
    model: String,
    published: &'static str,
}

pub(super) fn across_conditions(analysis: &Analysis) -> Finding {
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
        model: format!("One fit for each unit, from {early} to {late},"),
        published: "r = 0.36 ± 0.05 over 55 units (Luczak et al. 2022, Fig. 4b)",
    };
    finding(&wording, &analysis.summary.prediction, analysis)
}

pub(super) fn transfer(analysis: &Analysis) -> Finding {
    let wording = Wording {
        topic: "Transfer",
        model: "A model learnt from spontaneous packets".into(),
        published: "r = 0.20 ± 0.05 over 40 units (Luczak et al. 2022, Fig. 6c)",
    };
    finding(&wording, &analysis.summary.transfer, analysis)
}

fn finding(wording: &Wording, outcome: &Outcome<Prediction>, analysis: &Analysis) -> Finding {
    let mut finding = match outcome.as_result() {
        Ok(result) => tested(wording, result, analysis),
        Err(skip) => not_tested(wording.topic, skip),
    };
    let lacks_only_units = outcome.ok().is_some()
        || analysis
            .summary
            .responses
            .ok()
            .is_some_and(|responses| responses.n_responsive == 0);
    if windows_miss(analysis) && lacks_only_units {
        finding = missed(finding, analysis);
    }
    finding.published = Some(format!(
        "Published, to be read against the same-trial statistic: {}.",
        wording.published
    ));
    finding
}

fn tested(wording: &Wording, result: &Prediction, analysis: &Analysis) -> Finding {
    let alpha = analysis.settings.alpha;
    let finding = match result.disjoint.as_result() {
        Ok(disjoint) => {
            let controlled = format!(
                "Controlled, with early and late from different trials of {}: {}. {}",
                counted(disjoint.n_conditions, "condition"),
                against_chance(&disjoint.correlation),
                on_their_own(disjoint.n_units_significant, alpha)
            );
            let edges = disjoint.within_edges_r.map(|r| {
                format!("Telling onsets from offsets adds to that r and to its chance level. Without it, r = {}.", fixed(r, 2))
            });
            headline(wording, result.verdict, disjoint)
                .with(controlled)
                .with_all(edges)
                .with(usefulness(disjoint))
        }
        Err(skip) => {
            let headline = format!(
                "No verdict: the controlled test was skipped, since {}.",
                skip.reason
            );
            Finding::new(wording.topic, Tone::NotTested, headline).with(advice(skip))
        }
    };
    finding.with(as_published(result, alpha))
}

fn headline(wording: &Wording, verdict: Verdict, disjoint: &Disjoint) -> Finding {
    let Wording { topic, model, .. } = wording;
    let test = &disjoint.correlation;
    let r = disjoint.within_edges_r.unwrap_or(test.mean_r);
    let size = format!(
        "r\u{a0}=\u{a0}{} over {}; {}",
        fixed(r, 2),
        counted(test.n_units, "unit"),
        p_equals(test.p)
    );
    let (tone, text) = match verdict {
        Verdict::Untested => (
            Tone::NotTested,
            "No verdict: the model was learnt from chance bursts, not from real packets.".into(),
        ),
        _ if test.n_units < FEWEST_UNITS => (
            Tone::NotTested,
            format!("Too few units for a verdict: {size}."),
        ),
        Verdict::NotAboveChance => (
            Tone::NotFound,
            format!("{model} is not shown to predict late responses: {size}."),
        ),
        _ if r < SLIGHT_R => (
            Tone::NotFound,
            format!(
                "{model} fails to predict late responses, though they are related to early ones: {size}."
            ),
        ),
        Verdict::Confounded => (
            Tone::Qualified,
            format!(
                "{model} seems to predict late responses, but the stimuli came in blocks: {size}."
            ),
        ),
        Verdict::AboveChance if disjoint.useful => (
            Tone::Found,
            format!("{model} predicts late responses: {size}."),
        ),
        Verdict::AboveChance => (
            Tone::Qualified,
            format!(
                "{model} follows late responses, but errs more than guessing their mean: {size}."
            ),
        ),
    };
    Finding::new(*topic, tone, text)
}

fn against_chance(test: &MeanCorrelation) -> String {
    format!(
        "mean r = {} over {}, where chance is {}; {}",
        with_interval(test.mean_r, test.ci_r),
        counted(test.n_units, "unit"),
        or_undefined(test.null_mean_r),
        p_equals(test.p)
    )
}

fn on_their_own(n_units: usize, alpha: f64) -> String {
    format!("Units above chance on their own: {n_units} (false discovery rate {alpha}).")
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

pub(super) fn single_trial(analysis: &Analysis) -> Option<Finding> {
    let result = analysis.summary.single_trial.ok()?;
    let test = &result.correlation;
    let noun = if result.source == Source::Trials {
        "trial"
    } else {
        "packet"
    };
    let model = format!("Within single {noun}s, one fit for each unit");
    let size = format!(
        "r\u{a0}=\u{a0}{} over {}; {}",
        fixed(test.mean_r, 2),
        counted(test.n_units, "unit"),
        p_equals(test.p)
    );
    let (tone, headline) = match result.verdict {
        _ if test.n_units < FEWEST_UNITS => (
            Tone::NotTested,
            format!("Too few units for a verdict: {size}."),
        ),
        Verdict::AboveChance if test.ci_r.is_some_and(|[low, _]| low > 0.0) => (
            Tone::Found,
            format!("{model} predicts late activity: {size}."),
        ),
        Verdict::AboveChance => (
            Tone::NotFound,
            format!("{model} is of no use, though early and late activity are related: {size}."),
        ),
        _ => (
            Tone::NotFound,
            format!("{model} is not shown to predict late activity: {size}."),
        ),
    };
    let finding = Finding::new(format!("Single {noun}s"), tone, headline)
        .with(format!(
            "Over {}: {}. {}",
            counted(result.n_samples, noun),
            against_chance(test),
            on_their_own(result.n_units_significant, analysis.settings.alpha)
        ))
        .with(
            "Chance includes slow drift. Bursts, and excitability that varies from moment to moment, are enough to exceed \
             it, so this is a weaker claim than the paper's and has no published value.",
        );
    Some(
        if result.source == Source::Trials && windows_miss(analysis) {
            missed(finding, analysis)
        } else {
            finding
        },
    )
}
