//! The first screen of a recording that was split: for each question, what each group of units answers.

use super::figure::{Axis, Colour, Layer, Panel};
use super::finding::{Worded, Words, in_short};
use super::page::{Opening, Page};
use super::words::{capitalised, count, listed};
use crate::analysis::Standing;
use crate::analysis::findings::keys;

/// More groups than this do not fit the small picture.
const MOST_ROWS: usize = 8;
/// An interval is cut off here.
const WIDEST: f64 = 3.0;

/// `groups` are the names of the groups, each with its findings.
pub(super) fn add(page: &mut Page, groups: &[(&str, Vec<Worded>)]) {
    for key in keys() {
        let answers = groups.iter().filter_map(|(name, findings)| {
            Some((*name, findings.iter().find(|own| own.finding.key == key)?))
        });
        let answers: Vec<(&str, &Worded)> = answers.collect();
        let Some(standing) = answers.iter().map(|(_, own)| own.finding.standing).min() else {
            continue;
        };
        let n_best = answers
            .iter()
            .filter(|(_, own)| own.finding.standing == standing)
            .count();
        let mut words = Words::new(&answers[0].1.words.topic, sentence(&answers));
        words.question = answers[0].1.words.question.clone();
        let best = answers
            .iter()
            .find(|(_, own)| own.finding.standing == standing);
        words.next_step = match standing {
            Standing::NotTested => best.and_then(|(_, own)| own.words.next_step.clone()),
            _ if n_best < answers.len() && standing < Standing::NotFound => {
                Some("Compare the intervals before saying that the groups differ.".into())
            }
            _ => None,
        };
        let opening = Opening {
            id: key.into(),
            standing,
            badge: format!(
                "{} in {} of {}",
                in_short(standing),
                count(n_best),
                count(groups.len())
            ),
            words,
            picture: picture(key, &answers),
            is_open: false,
        };
        let by_group = answers.iter().map(|&(name, own)| {
            let mut own = own.clone();
            own.words.topic = name.into();
            own
        });
        page.open(opening, |page| page.answers(by_group.collect()));
    }
}

fn sentence(answers: &[(&str, &Worded)]) -> String {
    let first = answers[0].1;
    if answers
        .iter()
        .all(|(_, own)| own.words.sentence == first.words.sentence)
    {
        return first.words.sentence.clone();
    }
    let clause = |standing: Standing| {
        let groups = answers
            .iter()
            .filter(|(_, own)| own.finding.standing == standing);
        let names: Vec<&str> = groups.map(|(name, _)| *name).collect();
        let verb = if standing == Standing::Qualified {
            "found with a caveat"
        } else {
            in_short(standing)
        };
        let place = if names.len() == answers.len() && names.len() > 2 {
            format!("all {} groups", names.len())
        } else {
            listed(&names)
        };
        (!names.is_empty()).then(|| format!("{verb} in {place}"))
    };
    let standings = [
        Standing::Found,
        Standing::Qualified,
        Standing::NotFound,
        Standing::NotTested,
    ];
    capitalised(&Vec::from_iter(standings.into_iter().filter_map(clause)).join("; ")) + "."
}

/// Each group's estimate with its interval.
fn picture(key: &str, answers: &[(&str, &Worded)]) -> Option<Panel> {
    let label = match key {
        "forecast" => "Held-out R²",
        "beyond_persistence" => "R² gained on persistence",
        "change" => "Relative change",
        "plasticity" => "Share of surprise (k)",
        "prediction" | "single_trial" | "transfer" => "Controlled r",
        _ => "Estimate",
    };
    let rows = || {
        let findings = answers
            .iter()
            .rev()
            .map(|(_, own)| &own.finding)
            .zip((0..).map(f64::from));
        findings.filter(|(finding, _)| finding.standing != Standing::NotTested)
    };
    let estimates: Vec<(f64, f64)> = rows()
        .filter_map(|(finding, row)| Some((finding.estimate?, row)))
        .collect();
    let intervals = rows().filter_map(|(finding, row)| {
        Some(finding.ci?.map(|end| (end.clamp(-WIDEST, WIDEST), row)))
    });
    let names = answers.iter().rev().map(|(name, _)| name.to_string());
    (!estimates.is_empty() && answers.len() <= MOST_ROWS).then(|| {
        Panel::new(
            "",
            Axis::new(format!("{label}, with 95% CI")),
            Axis::categories("", names.collect()),
        )
        .with(Layer::vertical(0.0, Colour::GREY).dashed())
        .with(Layer::segments(intervals, Colour::BLUE).size(2.0))
        .with(Layer::points(estimates, Colour::BLUE).size(3.5))
    })
}
