//! Change over animals: its finding, each recording's change, and its methods.

use crate::analysis::change::ResponseChangeSummary;
use crate::analysis::{Finding, Standing};
use crate::report::analysis::change::phrases::directions;
use crate::report::figure::{Axis, Colour, Figure, Layer, Panel};
use crate::report::finding::Words;
use crate::report::page::Page;
use crate::report::words::{count, counted, p_equals, p_value, percent, significant};
use crate::study::{Conclusion, Member, PooledChange, Prevalence};

pub(super) const METHODS: &str = " The overall change of the evoked response was averaged within each animal, and the \
    animals' means were tested by a two-sided t-test. The number of animals with a change by stimulus, after Bonferroni's \
    correction for their recordings, was tested against a binomial distribution. Holm's correction was applied to the two.";

pub(super) fn words(change: &PooledChange, finding: &Finding) -> Words {
    let by_stimulus = change.by_stimulus.as_ref();
    let sentence = match finding.standing {
        Standing::NotTested => "Too few animals to say whether responses change.".into(),
        Standing::NotFound => format!(
            "Across animals, it is not shown that responses change{}.",
            finding
                .p
                .map_or(String::new(), |p| format!("; {}", p_equals(p)))
        ),
        Standing::Found | Standing::Qualified => {
            let direction = if change.overall.conclusion == Conclusion::Negative {
                "falls"
            } else {
                "rises"
            };
            let overall = change
                .has_overall()
                .then(|| format!("Across animals, the mean evoked response {direction}."));
            let shown = by_stimulus
                .filter(|test| test.conclusion == Conclusion::Positive)
                .map(prevalence);
            Vec::from_iter(shown.into_iter().chain(overall)).join(" ")
        }
    };
    let animals = counted(change.animals.len(), "animal");
    let overall = match (change.overall.estimate, change.overall.p_adjusted) {
        (Some(estimate), Some(p)) => {
            let spell = if change.is_share {
                percent
            } else {
                significant
            };
            let of = if change.is_share {
                "of its start"
            } else {
                "in its own units"
            };
            let (value, ci) = (spell(estimate.value), estimate.ci.map(spell).join(" to "));
            format!(
                "Over {animals}, the mean evoked response changes by {value} {of} (95% CI {ci}); {}.",
                p_equals(p)
            )
        }
        _ => format!("Over {animals}, the overall change has no interval."),
    };
    let counts = by_stimulus.map_or(String::new(), |test| {
        let (shown, tested) = (count(test.n_shown), count(test.n_animals));
        format!(
            " Some stimuli change against others in {shown} of {tested}; {}.",
            p_equals(test.p)
        )
    });
    let causes = (finding.standing == Standing::Found)
        .then(|| "A change of state, such as satiety, would do that as well as learning.".into());
    Words::new("Change", sentence)
        .with(overall + &counts)
        .with_all(causes)
}

fn prevalence(test: &Prevalence) -> String {
    let animals = counted(test.n_animals, "animal");
    let who = match test.n_shown == test.n_animals {
        true => format!("All {animals}"),
        false => format!(
            "{} of {animals}, more than chance gives,",
            count(test.n_shown)
        ),
    };
    format!(
        "{who} have a change by stimulus: their responses to some stimuli changed against those to others."
    )
}

/// Each recording's change, as a figure and a table.
pub(super) fn section(page: &mut Page, members: &[&Member]) {
    let members: Vec<&Member> = members
        .iter()
        .copied()
        .filter(|member| change(member).is_some())
        .collect();
    if members.is_empty() {
        return;
    }

    page.figure(figure(&members));
    page.table_of(
        &members,
        &[
            ("Id", |member| Some(member.id.clone())),
            ("Overall change", |member| {
                Some(percent(change(member)?.whole.overall.size?))
            }),
            ("p", |member| Some(p_value(change(member)?.whole.overall.p))),
            ("p by stimulus", |member| {
                Some(p_value(change(member)?.whole.by_stimulus.ok()?.p))
            }),
            ("The mean response", |member| directions(change(member)?)),
            ("Units that changed", |member| {
                let units = &change(member)?.units;
                Some(format!(
                    "{} of {}",
                    count(units.n_rose + units.n_fell),
                    count(units.n_tested)
                ))
            }),
        ],
    );
}

fn change(member: &Member) -> Option<&ResponseChangeSummary> {
    member.summary.change.ok()
}

fn figure(members: &[&Member]) -> Figure {
    let names = || {
        Axis::categories(
            "",
            members
                .iter()
                .rev()
                .map(|member| member.id.clone())
                .collect(),
        )
    };
    let rows =
        || (members.iter().rev().filter_map(|member| change(member))).zip((0..).map(f64::from));
    let is_share = rows().all(|(change, _)| change.whole.overall.size.is_some());
    let estimates = || {
        rows().map(move |(change, row)| {
            let trend = &change.whole.overall;
            match trend.size.zip(trend.ci).filter(|_| is_share) {
                Some((size, ci)) => (100.0 * size, ci.map(|end| 100.0 * end), row),
                None => (trend.difference, trend.difference_ci, row),
            }
        })
    };
    let axis = Axis::new(if is_share {
        "End less start (% of the start)"
    } else {
        "End less start (spikes/s, or signal units)"
    });
    let overall = Panel::new("Overall", axis, names())
        .with(Layer::vertical(0.0, Colour::GREY).dashed())
        .with(
            Layer::segments(
                estimates().map(|(_, ci, row)| ci.map(|end| (end, row))),
                Colour::BLUE,
            )
            .size(1.3)
            .label("95% CI"),
        )
        .with(
            Layer::points(
                estimates().map(|(value, _, row)| (value, row)),
                Colour::BLUE,
            )
            .size(3.4),
        );
    let sizes = rows()
        .filter_map(|(change, row)| Some((100.0 * change.whole.by_stimulus.ok()?.size?, row)));
    let by_stimulus = Panel::new(
        "By stimulus",
        Axis::new("Change of tuning (% of the responses' mean size)").including(0.0),
        names(),
    )
    .with(Layer::points(sizes, Colour::BLUE).size(3.4));
    let caption = "(a) The change of the mean unit's evoked response in each recording, with its 95% interval. (b) The size of \
                   the change by stimulus, in the recordings that show one.";
    Figure::new("change", caption, vec![overall, by_stimulus])
        .row_height(super::figures::height(members.len()))
}
