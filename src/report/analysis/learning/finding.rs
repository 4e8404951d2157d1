//! The plasticity finding: one of three plain answers, and then what it rests on.

use crate::analysis::learning::{
    Answer, Basis, Change, Course, Learning, Reach, Sensitivity, Specificity,
};
use crate::analysis::{Analysis, Controlled, Outcome, Plasticity, Verdict};
use crate::report::finding::Words;
use crate::report::limits::{self, OnCourse, place, proviso};
use crate::report::words::{counted, first_that_fits, fixed, p_equals, percent, range_ms, window};

const PUBLISHED: &str = "Published, to be read against the same-trial statistic: r = 0.58 (Luczak et al. 2022, Fig. 5b).";

pub(in crate::report::analysis) fn words(analysis: &Analysis) -> Words {
    let plasticity = &analysis.summary.plasticity;
    let learning = &plasticity.learning;
    let alpha = analysis.settings.alpha;
    let is_blocked = analysis
        .summary
        .responses
        .ok()
        .is_some_and(|responses| responses.blocked);
    let latency = analysis
        .stages
        .responses
        .ok()
        .map(|responses| responses.latency);
    let late = window(analysis.settings.late.shifted(latency.unwrap_or_default()));
    let sentence = headline(
        plasticity,
        &by_window(learning, is_blocked, &late),
        is_blocked,
        alpha,
    );
    let skip = plasticity
        .overall
        .as_result()
        .err()
        .filter(|_| learning.effect.ok().is_none());
    let details = match skip {
        Some(_) => vec![published(plasticity, alpha)],
        _ => vec![
            Some(size(learning, is_blocked)),
            learning.specific.ok().map(|test| specificity(test, alpha)),
            caution(learning),
            Some(link(plasticity)),
            published(plasticity, alpha),
        ],
    };
    let mut words = Words::new("Plasticity", sentence).with_all(details.into_iter().flatten());
    words.published = Some(PUBLISHED.into());
    skip.into_iter().fold(words, Words::remedied)
}

fn main_course(learning: &Learning, is_blocked: bool) -> OnCourse<'_> {
    let course = learning
        .effect
        .ok()
        .map_or(Course::Steady, |effect| effect.course);
    OnCourse::new(&learning.limits, course, is_blocked)
}

/// The main course in each window alone, the late one first unless only the other shows the effect. A sentence has room for one.
fn by_window<'a>(learning: &'a Learning, is_blocked: bool, late: &str) -> [OnCourse<'a>; 2] {
    let main = main_course(learning, is_blocked);
    let whole = learning.whole_ms.map(range_ms);
    let mut windows = [
        main.only(Reach::Late, Some(late)),
        main.only(Reach::Whole, whole.as_deref()),
    ];
    let is_specific = learning.answer == Some(Answer::FollowsSurprise);
    let is_late_clear = learning
        .effect
        .ok()
        .and_then(|effect| effect.ci_k)
        .is_some_and(|[low, _]| low > 0.0);
    if is_specific
        && !is_late_clear
        && learning
            .specific
            .ok()
            .is_some_and(|test| test.window == Reach::Whole)
    {
        windows.reverse();
    }
    windows
}

/// What was found, how large it is and how sure.
fn headline(
    plasticity: &Plasticity,
    windows: &[OnCourse; 2],
    is_blocked: bool,
    alpha: f64,
) -> String {
    let learning = &plasticity.learning;
    let test = learning.specific.ok();
    let size = match (windows.iter().find_map(OnCourse::intervals), learning.step) {
        (Some(_), Some(_)) => {
            "the change was more like a step than steady, so k misstates its size".into()
        }
        (Some(size), None) => format!("{}, {size}", windows[0].premise()),
        (None, _) => "its size is not bounded".into(),
    };
    let with_size = |claim: &str, p: Option<f64>| {
        let p = p_equals(p.unwrap_or(1.0));
        first_that_fits([format!("{claim}: {size}; {p}."), format!("{claim}; {p}.")])
    };
    match learning.answer.unwrap_or(Answer::Untested) {
        Answer::FollowsSurprise => {
            with_size("Change follows surprise, beyond what sharper tuning or drift would give", test.map(|test| test.p))
        }
        Answer::GoesWithSurprise if test.is_some_and(|test| test.fails_by_balance_alone(alpha)) => with_size(
            "Change goes with surprise, but the late response also gained on the early one, which would explain it",
            plasticity.link_p(),
        ),
        Answer::GoesWithSurprise => with_size("Change goes with surprise, but sharpening would too", plasticity.link_p()),
        Answer::NoLink => no_link(learning, windows, is_blocked),
        Answer::Confounded => "Change goes with surprise, but the stimuli came in blocks, so slow drift could be the cause.".into(),
        Answer::Untested => {
            let reason = plasticity.overall.as_result().err().map_or("no test applies", |skip| &skip.reason);
            format!("Not tested: {reason}.")
        }
    }
}

/// Says what is ruled out, and claims no limit that the design cannot give.
fn no_link(learning: &Learning, windows: &[OnCourse; 2], is_blocked: bool) -> String {
    const NOT_SHOWN: &str = "No link was shown";
    let proviso = proviso(learning.order_is_assumed);
    if is_blocked && learning.specific.ok().is_none() {
        format!("{NOT_SHOWN}, but stimuli in blocks cannot rule one out.")
    } else if let Some(explanation) = windows.iter().find_map(OnCourse::away_from_zero) {
        format!("{NOT_SHOWN}: {explanation}.")
    } else if let Some(limit) = windows.iter().find_map(OnCourse::ruled_out) {
        format!("No link was shown: {limit}{proviso}.")
    } else if let Err(skip) = learning.effect.as_result() {
        format!(
            "{NOT_SHOWN}, and none is ruled out, since k was not measured: {}.",
            skip.reason
        )
    } else {
        format!("{NOT_SHOWN}, but there is too little data to rule out even a large one.")
    }
}

fn size(learning: &Learning, is_blocked: bool) -> String {
    let effect = match learning.effect.as_result() {
        Ok(effect) => effect,
        Err(skip) => return format!("The size was not measured: {}.", skip.reason),
    };
    let units = counted(effect.n_units, "unit");
    let basis = match effect.basis {
        Basis::WithinUnits => format!(
            "within {units} over {}",
            counted(effect.n_conditions, "condition")
        ),
        Basis::AcrossUnits => format!("across {units}"),
    };
    let gives_intervals = learning.answer != Some(Answer::NoLink)
        || main_course(learning, is_blocked).away_from_zero().is_some();
    let sizes = limits::sizes(&learning.limits, effect.course, is_blocked, gives_intervals);
    let across = across_units(learning)
        .filter(|_| !gives_intervals && !is_blocked)
        .unwrap_or_default();
    let whole = learning.whole_ms.map_or(String::new(), |[start, end]| {
        format!(" The whole response is {start}–{end} ms.")
    });
    let sensitivity = learning
        .sensitivity
        .ok()
        .map_or(String::new(), |found| sensitivity(found, effect.course));
    format!(
        "k is the share of the starting surprise that became change, measured {basis}. {sizes}{across}{whole}{sensitivity}"
    )
}

/// The limit across units, where there is none within them.
fn across_units(learning: &Learning) -> Option<String> {
    let effect = learning.effect_across_units.ok()?;
    let limit = OnCourse::new(&[effect.limit()], effect.course, false).ruled_out()?;
    let rules_nothing_out = main_course(learning, false).ruled_out().is_none();
    rules_nothing_out.then(|| format!(" Across units, with surprise measured against the packet model, there is a limit: {limit}."))
}

fn sensitivity(sensitivity: &Sensitivity, course: Course) -> String {
    let shown = match sensitivity.basis {
        Basis::WithinUnits => "pass the test for surprise",
        Basis::AcrossUnits => "show a k above zero",
    };
    let change = if course == Course::Named {
        "a change between phases"
    } else {
        "a steady change"
    };
    match sensitivity.detectable_k {
        Some(k) => format!(
            " With {change} of k = {}, this recording would {shown} 8 times in 10.",
            fixed(k, 2)
        ),
        None => " This recording is too small to detect learning of any size.".into(),
    }
}

fn specificity(test: &Specificity, alpha: f64) -> String {
    let p = |part: f64| p_equals(test.corrected(part));
    let parts = format!(
        "that change rises with surprise ({}), that it falls with the early response when the late one is held fixed ({}), \
         and that the late response's gain on the early one does not account for it ({})",
        p(test.p_rises),
        p(test.p_falls.max(test.p_falls_curved)),
        p(test.p_balance.unwrap_or(1.0)),
    );
    let place = place(test.window);
    if test.p <= alpha {
        format!(
            "It was shown, {place}, {parts}. An input that arrives only late, and whose tuning deepens, would move rates in \
             the same way, and no test on rates can exclude it."
        )
    } else {
        format!(
            "To tell surprise from its rivals, all of this has to be shown, here {place}: {parts}."
        )
    }
}

/// What limits the reading of k.
fn caution(learning: &Learning) -> Option<String> {
    let effect = learning.effect.ok();
    let interval = effect.and_then(|effect| effect.ci_k);
    let is_positive = interval.is_some_and(|[low, _]| low > 0.0);
    let is_negative = interval.is_some_and(|[_, high]| high < 0.0);
    let is_steady = effect.is_some_and(|effect| effect.course == Course::Steady);
    let has_seen = |kind: Change| {
        learning
            .changes
            .ok()
            .is_some_and(|changes| changes.seen.contains(&kind))
    };
    let mut cautions = Vec::new();
    if let Some(step) = learning.step {
        cautions.push(format!(
            "The change was not steady: a step after about {} of the trials fits better ({}). k then reads up to twice \
             too high, or too low if the step came early. If the experiment had phases, name them with --phases.",
            percent(step.at),
            p_equals(step.p)
        ));
    } else if is_positive && is_steady {
        cautions.push("If the change came as a step between phases, k reads up to twice too high: name them with --phases.".into());
    }
    if let Some(slide) = learning.latency_slide.filter(|slide| slide.is_followed) {
        cautions.push(format!(
            "By the end, responses came {} ms {} (standard error {} ms), so for k and its test the windows moved with them.",
            fixed(slide.ms.abs(), 1),
            if slide.ms > 0.0 { "later" } else { "earlier" },
            fixed(slide.sem_ms, 1)
        ));
    }
    let general = [
        (
            is_positive && learning.answer != Some(Answer::FollowsSurprise),
            "A positive k is no evidence of surprise by itself: sharpening and random drift give one too.",
        ),
        (
            is_negative || has_seen(Change::Adaptation) || has_seen(Change::Flattening),
            "k is a net effect, and adaptation can lower it and so hide some learning.",
        ),
        (
            learning.order_is_assumed,
            "The trials are cut out of the session, so their order is taken as their order in time. If they were sorted, \
             shuffled or joined from several sessions, none of this says anything about learning.",
        ),
    ];
    cautions.extend(
        general
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, text)| text.to_string()),
    );
    (!cautions.is_empty()).then(|| cautions.join(" "))
}

/// The controlled correlations of surprise with change.
fn link(plasticity: &Plasticity) -> String {
    let controlled = |name: &str, outcome: &Outcome<Controlled>| match outcome.as_result() {
        Ok(test) => {
            let interval = test.ci_r.map_or(String::new(), |[low, high]| {
                format!(" (95% CI {} to {})", fixed(low, 2), fixed(high, 2))
            });
            format!(
                "{name} units, r = {}{interval} over {}; {}.",
                fixed(test.r, 2),
                counted(test.n_units, "unit"),
                p_equals(test.p)
            )
        }
        Err(skip) => format!("{name} units, not tested: {}.", skip.reason),
    };
    let mut text = format!(
        "The controlled correlation of surprise with change, where chance is 0: {} {}",
        controlled("across", &plasticity.across_units),
        controlled("Within", &plasticity.within_units)
    );
    let overall = plasticity.overall.ok();
    let n_counted = overall.map_or(0, |overall| overall.n_tests);
    let n_run = plasticity
        .across_units
        .ok()
        .iter()
        .chain(&plasticity.within_units.ok())
        .count();
    if n_counted < n_run {
        text += " The test across units does not count, since it rests on packets that are only chance.";
    }
    if let Some(overall) = overall.filter(|overall| overall.n_tests > 1) {
        text += &format!(" Corrected for making two tests, {}.", p_equals(overall.p));
    }
    let intervals = [&plasticity.across_units, &plasticity.within_units]
        .map(|test| test.ok().and_then(|test| test.ci_r));
    if plasticity.learning.answer == Some(Answer::NoLink) {
        if intervals.iter().flatten().any(|[_, high]| *high < 0.0) {
            text += " An r below zero is no link: it is the opposite of what the rule predicts, and adaptation gives it.";
        }
        if intervals.iter().flatten().any(|[low, _]| *low > 0.0) {
            text += " An interval above zero does not decide: the answer rests on the one-sided tests that can be trusted in \
                     this design, corrected for their number.";
        }
    }
    let misses_it = overall.is_some_and(|overall| overall.verdict == Verdict::NotAboveChance);
    if misses_it && plasticity.learning.answer == Some(Answer::FollowsSurprise) {
        text += " This comparison of the session's halves misses the effect, so the answer rests on the test of specificity alone.";
    }
    text
}

fn published(plasticity: &Plasticity, alpha: f64) -> Option<String> {
    let test = plasticity.published.ok()?;
    let is_significant = test.p <= alpha;
    let disagrees = match plasticity.learning.answer? {
        Answer::FollowsSurprise | Answer::GoesWithSurprise => !is_significant || test.r < 0.0,
        Answer::NoLink => is_significant,
        _ => false,
    };
    Some(format!(
        "As published, from the same trials: r = {} over {}; {}. It has no fixed chance level: noise pulls it below zero, \
         and a gain common to all units moves it either way.{}",
        fixed(test.r, 2),
        counted(test.n_units, "unit"),
        p_equals(test.p),
        if disagrees {
            " It disagrees with the answer, which rests on the controlled tests."
        } else {
            ""
        }
    ))
}
