//! The plasticity finding: one of three plain answers, and then what it rests on.

use crate::analysis::learning::{
    Answer, Basis, Change, Effect, Learning, Sensitivity, Specificity,
};
use crate::analysis::{Analysis, Controlled, Outcome, Plasticity, Verdict};
use crate::report::finding::Words;
use crate::report::words::{counted, fixed, p_equals, percent};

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
    let sentence = headline(plasticity, is_blocked);
    let details = match &plasticity.overall {
        Outcome::Skipped(skip) if learning.effect.ok().is_none() => {
            vec![
                Some(format!("What to try: {}.", skip.remedy)),
                published(plasticity, alpha),
            ]
        }
        _ => vec![
            Some(size(learning)),
            learning.specific.ok().map(|test| specificity(test, alpha)),
            caution(learning, is_blocked),
            Some(link(plasticity)),
            published(plasticity, alpha),
        ],
    };
    Words {
        topic: "Plasticity".into(),
        sentence,
        details: details.into_iter().flatten().collect(),
        published: Some(PUBLISHED.into()),
    }
}

/// What was found, how large it is and how sure.
fn headline(plasticity: &Plasticity, is_blocked: bool) -> String {
    let learning = &plasticity.learning;
    let effect = learning.effect.ok();
    let size = effect.and_then(share_with_interval);
    match learning.answer.unwrap_or(Answer::Untested) {
        Answer::FollowsSurprise => {
            let size = size.map_or("its size is not bounded".into(), |size| format!("{size} of it became change"));
            let p = learning.specific.ok().map_or(1.0, |test| test.p);
            format!("Change follows surprise, and sharpening, BCM or drift do not explain it: {size}; {}.", p_equals(p))
        }
        Answer::GoesWithSurprise => {
            let rises = learning.specific.ok().map(|test| test.p_rises);
            let p = plasticity.overall.ok().map(|overall| overall.p).or(rises).unwrap_or(1.0);
            let size = size.map_or(String::new(), |size| format!("k = {size}; "));
            format!("Change goes with surprise, but sharpening would too: {size}{}.", p_equals(p))
        }
        Answer::NoLink => no_link(effect.and_then(firm_limit), learning.order_is_assumed, is_blocked),
        Answer::Confounded => "Change goes with surprise, but the stimuli came in blocks, so slow drift could be the cause.".into(),
        Answer::Untested => {
            let reason = plasticity.overall.as_result().err().map_or("no test applies", |skip| &skip.reason);
            format!("Not tested: {reason}.")
        }
    }
}

/// The upper limit, unless the surprise that it is a share of is barely told from noise.
fn firm_limit(effect: &Effect) -> Option<f64> {
    effect.sem_k.and(effect.upper_k)
}

/// Says what is ruled out, and claims no limit that the design cannot give.
fn no_link(upper_k: Option<f64>, order_is_assumed: bool, is_blocked: bool) -> String {
    let limit = match upper_k {
        _ if is_blocked => return "No link between surprise and change was shown, but stimuli in blocks cannot rule one out.".into(),
        Some(upper) if upper < 0.005 => "on balance, none of the surprise became change".into(),
        Some(upper) if upper < 0.995 => format!("on balance, no more than {} of surprise became change", percent(upper)),
        _ => return "No link between surprise and change was shown, but there is too little data to rule out even a large one.".into(),
    };
    let proviso = if order_is_assumed {
        ", if the trials are listed in time order"
    } else {
        ""
    };
    format!("No link between surprise and change: {limit} (95% limit){proviso}.")
}

/// "52% (95% CI 31% to 75%)", if the interval is bounded.
fn share_with_interval(effect: &Effect) -> Option<String> {
    let [low, high] = effect.ci_k?.map(percent);
    Some(format!("{} (95% CI {low} to {high})", percent(effect.k?)))
}

fn size(learning: &Learning) -> String {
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
    let value = match (effect.k, effect.ci_k) {
        (Some(k), Some([low, high])) => format!(
            "{} (95% CI {} to {})",
            fixed(k, 2),
            fixed(low, 2),
            fixed(high, 2)
        ),
        _ => "unbounded, since the surprise or its change is mostly noise,".into(),
    };
    let sensitivity = learning.sensitivity.ok().map_or(String::new(), sensitivity);
    format!(
        "The share k of the starting surprise that became change is {value} {basis}.{sensitivity}"
    )
}

fn sensitivity(sensitivity: &Sensitivity) -> String {
    let shown = match sensitivity.basis {
        Basis::WithinUnits => "as specific",
        Basis::AcrossUnits => "as above zero",
    };
    match sensitivity.detectable_k {
        Some(k) => format!(
            " This recording would show k = {} {shown} 8 times in 10.",
            fixed(k, 2)
        ),
        None => {
            format!(" This recording would show no effect, however large, {shown} 8 times in 10.")
        }
    }
}

fn specificity(test: &Specificity, alpha: f64) -> String {
    let falls = test.p_falls.max(test.p_falls_curved);
    let parts = format!(
        "that early tuning predicts late tuning ({}), that change rises with surprise ({}), and that it falls with the \
         early response when the late one is held fixed ({})",
        p_equals(test.p_linked),
        p_equals(test.p_rises),
        p_equals(falls)
    );
    if test.p <= alpha {
        format!(
            "It was shown {parts}. Growth of an input that arrives only late would move rates in the same way, and no \
             test on rates can exclude it."
        )
    } else {
        format!("To tell surprise from sharpening, all of this has to be shown: {parts}.")
    }
}

/// What limits the reading of k.
fn caution(learning: &Learning, is_blocked: bool) -> Option<String> {
    let interval = learning.effect.ok().and_then(|effect| effect.ci_k);
    let is_positive = interval.is_some_and(|[low, _]| low > 0.0);
    let is_negative = interval.is_some_and(|[_, high]| high < 0.0);
    let has_seen = |kind: Change| {
        learning
            .changes
            .ok()
            .is_some_and(|changes| changes.seen.contains(&kind))
    };
    let was_shuffled = learning.sensitivity.ok().is_some_and(|sensitivity| {
        sensitivity.basis == Basis::WithinUnits && sensitivity.detectable_k.is_some()
    });
    let cautions = [
        (
            is_positive && learning.answer != Some(Answer::FollowsSurprise),
            "A positive k is no evidence of surprise by itself: sharpening and random drift give one too.",
        ),
        (
            is_negative || has_seen(Change::Adaptation) || has_seen(Change::Flattening),
            "k is a net effect, and adaptation can lower it and so hide some learning.",
        ),
        (
            was_shuffled && has_seen(Change::TuningDrift),
            "The sensitivity is measured without the drift of tuning, and so is too good.",
        ),
        (
            is_blocked,
            "The stimuli came in blocks, so each change is that within a block, not over the session.",
        ),
        (
            learning.order_is_assumed,
            "The trials are cut out of the session, so their order is taken as their order in time. If they were sorted, \
             shuffled or joined from several sessions, none of this says anything about learning.",
        ),
    ];
    let applying: Vec<&str> = cautions
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, text)| text)
        .collect();
    (!applying.is_empty()).then(|| applying.join(" "))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_claimed_only_where_the_design_gives_one() {
        assert!(
            no_link(Some(0.28), false, false)
                .ends_with("no more than 28% of surprise became change (95% limit).")
        );
        assert!(
            no_link(Some(0.28), true, false).ends_with("if the trials are listed in time order.")
        );
        assert!(no_link(Some(0.28), false, true).contains("cannot rule one out"));
        for too_wide in [None, Some(2.2)] {
            assert!(no_link(too_wide, false, false).contains("too little data"));
        }
    }
}
