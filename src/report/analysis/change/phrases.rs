//! A change in words, for a recording's report and for a study's.

use crate::analysis::change::{ResponseChangeSummary, Span, Trend};
use crate::report::words::{fixed, listed, percent, significant};

pub(in crate::report) fn unit(change: &ResponseChangeSummary) -> &'static str {
    if change.is_continuous {
        "signal units"
    } else {
        "spikes/s"
    }
}

/// "−200 to 0 ms"
pub(super) fn range(ms: [f64; 2]) -> String {
    let ends = ms.map(|end| fixed(end, usize::from(end.fract() != 0.0)));
    format!("{} ms", ends.join(" to "))
}

/// The first repeat, counted from 1, that comes `half_repeats` or more after the first.
pub(super) fn half_repeat(half_repeats: f64) -> usize {
    half_repeats.ceil().max(1.0) as usize + 1
}

/// " within blocks", " from before to after", or nothing over a session.
pub(super) fn over(trend: &Trend, phases: &[String]) -> String {
    match (trend.span, phases) {
        (Span::Blocks, _) => " within blocks".into(),
        (Span::Phases, [first, .., last]) => format!(" from {first} to {last}"),
        _ => String::new(),
    }
}

/// "fell by 62% (95% CI 55% to 68%)". Where a share would mislead, "went from 0.1 to −1.2 spikes/s".
pub(super) fn moved(trend: &Trend, unit: &str) -> String {
    match trend.size.zip(trend.ci) {
        Some((size, ci)) if trend.start > 0.0 && size >= -1.0 => {
            let (verb, [low, high]) = if size < 0.0 {
                ("fell", [-ci[1], -ci[0]])
            } else {
                ("rose", ci)
            };
            format!(
                "{verb} by {} (95% CI {} to {})",
                percent(size.abs()),
                percent(low),
                percent(high)
            )
        }
        _ => format!(
            "went from {} to {} {unit}",
            significant(trend.start),
            significant(trend.end)
        ),
    }
}

/// "−8% to 6%", or the same in `unit` where there is no share.
pub(super) fn interval(trend: &Trend, unit: &str) -> String {
    match trend.ci {
        Some(ci) => ci.map(percent).join(" to "),
        None => format!(
            "{} {unit}",
            trend.difference_ci.map(significant).join(" to ")
        ),
    }
}

/// "rose for a, and fell for b and c", of the stimuli whose mean response changed.
pub(in crate::report) fn directions(change: &ResponseChangeSummary) -> Option<String> {
    let changed = change
        .stimuli
        .iter()
        .filter(|own| own.q.is_some_and(|q| q <= change.alpha));
    let clause = |(verb, sign): (&str, f64)| {
        let mut groups = Vec::new();
        for in_blocks in [false, true] {
            let goes = |trend: &Trend| {
                trend.difference * sign > 0.0 && (trend.span == Span::Blocks) == in_blocks
            };
            let names = changed
                .clone()
                .filter(|own| own.trend.as_ref().is_some_and(goes));
            let names: Vec<&str> = names.map(|own| own.stimulus.as_str()).collect();
            let span = if in_blocks { " within blocks" } else { "" };
            groups.extend(
                (!names.is_empty()).then(|| format!("{verb}{span} for {}", listed(&names))),
            );
        }
        groups
    };
    let clauses: Vec<String> = [("fell", -1.0), ("rose", 1.0)]
        .into_iter()
        .flat_map(clause)
        .collect();
    (!clauses.is_empty()).then(|| clauses.join(", and "))
}
