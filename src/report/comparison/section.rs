//! The comparison's section of the report.

use super::words::{self, weight};
use super::{agreement, figures};
use crate::compare::{Comparison, FamilyWeight, PRESENCE, RANGES, RuleWeight, Settings};
use crate::report::page::Page;
use crate::report::words::{count, fixed, percent};
use crate::synth::Family;

pub(super) fn fill(page: &mut Page, comparison: &Comparison, settings: &Settings, seed: u64) {
    page.warnings(comparison.warnings.clone());
    page.figure(figures::maps(comparison));
    families(page, comparison);
    // A conflict is among the details of the finding already.
    if let Some(note) = agreement::note(comparison).filter(|note| !note.conflicts) {
        page.paragraph(note.text);
    }
    page.paragraph(words::separation(comparison));
    rules(page, comparison);
    if !comparison.recorded.points.is_empty() {
        page.figure(figures::side_by_side(comparison));
    }
    page.figure(figures::distributions(comparison));
    confusion(page, comparison);
    unknowns(page);
    page.heading("Methods");
    page.methods(words::methods(comparison, settings, seed));
}

fn families(page: &mut Page, comparison: &Comparison) {
    // What is excluded rests on how much the recording looks like no learning, so it says little where it does not.
    let n_columns = if comparison.families[0].name == Family::NoLearning {
        4
    } else {
        3
    };
    let row = |family: &FamilyWeight| {
        let size = comparison.size_under(family.name);
        let excluded = size.map(|size| match size.excluded_size {
            Some(excluded) => format!("{} or more", percent(excluded)),
            None => "none".into(),
        });
        let cells = [
            family.name.name().into(),
            words::weight_with_interval(family),
            size.map(words::size_with_interval).unwrap_or_default(),
            excluded.unwrap_or_default(),
        ];
        cells[..n_columns].to_vec()
    };
    let header = [
        "Family",
        "Weight (simulation error)",
        "Size, if it is this family (95% interval)",
        "Sizes excluded",
    ];
    page.table(
        &header[..n_columns],
        comparison.families.iter().map(row).collect(),
    );
    page.paragraph(words::size_definition(comparison));
}

fn rules(page: &mut Page, comparison: &Comparison) {
    let row = |rule: &RuleWeight| {
        vec![
            rule.name.name().into(),
            rule.family.name().into(),
            weight(rule.weight),
            percent(rule.share_as_far),
            if rule.fits { "yes" } else { "no" }.into(),
        ]
    };
    let header = [
        "Rule",
        "Family",
        "Weight",
        "Its recordings that lie as far out",
        "Fits",
    ];
    page.table(&header, comparison.rules.iter().map(row).collect());
    page.paragraph("Rules of one family are near twins. Quote the family, not the rule.");
}

fn confusion(page: &mut Page, comparison: &Comparison) {
    page.paragraph(format!(
        "How often each candidate wins in virtual recordings of this size ({} units, {} trials), over all sizes of \
         learning. A row is what made them. Each was judged by classifiers that were not trained on it.",
        count(comparison.n_units),
        count(comparison.n_trials)
    ));
    let confusion = &comparison.confusion;
    let families = confusion.families.iter().map(|family| family.name());
    confusion_table(page, families.collect(), &confusion.by_family);
    let rules = confusion.rules.iter().map(|rule| rule.name());
    confusion_table(page, rules.collect(), &confusion.by_rule);
}

fn confusion_table(page: &mut Page, names: Vec<&str>, counts: &[Vec<usize>]) {
    let row = |(name, counts): (&&str, &Vec<usize>)| {
        let total = counts.iter().sum::<usize>() as f64;
        let shares = counts.iter().map(|&n| percent(n as f64 / total));
        [name.to_string()].into_iter().chain(shares).collect()
    };
    let header = [&["Made by"], &names[..]].concat();
    page.table(&header, names.iter().zip(counts).map(row).collect());
}

fn unknowns(page: &mut Page) {
    page.paragraph(format!(
        "Each virtual recording draws what nobody knows of the tissue. These are the main ranges. Each kind of drift, \
         adaptation or change of state is present in {} to 50% of them.",
        percent(PRESENCE.into())
    ));
    let entries = RANGES.iter().map(|range| {
        let [low, high] = [range.low, range.high].map(|end| fixed(end.into(), 2));
        format!("{}: {low} to {high}", range.meaning)
    });
    page.list(entries.collect());
}
