//! The standing of tuning, of what other units add to a forecast, and of a contrast.

use super::{Caveat, Finding, SLIGHT_R2, Standing};
use crate::analysis::contrast::{ContrastSummary, Quantity};
use crate::analysis::forecast::{SourceForecast, Target};
use crate::analysis::{Summary, Verdict};

/// A forecast runs backwards too if that adds at least this share of what it adds forwards.
const AS_MUCH_BACKWARDS: f64 = 0.5;

/// The question does not arise with one stimulus.
pub(super) fn tuning(summary: &Summary) -> Option<Finding> {
    let tuning = summary.tuning.ok()?;
    let share = tuning.n_tuned as f64 / tuning.n_units as f64;
    Some(Finding::of(tuning.verdict, tuning.p).sized(Some(share), None))
}

pub(super) fn population(summary: &Summary) -> Option<Finding> {
    let population = summary.forecast.ok()?.population.as_ref()?;
    Some(of_source(population.verdict, &population.forecast))
}

pub(super) fn between(summary: &Summary) -> Option<Finding> {
    Some(match summary.between.as_ref()?.ok() {
        Some(between) => of_source(between.verdict, &between.forecast),
        None => Finding::new(Standing::NotTested),
    })
}

fn of_source(verdict: Verdict, forecast: &SourceForecast) -> Finding {
    let added = &forecast.added;
    Finding::of(verdict, added.p)
        .sized(Some(added.r2), added.ci_r2)
        .doubted(
            Caveat::Backwards,
            forecast.reversed.r2 >= AS_MUCH_BACKWARDS * added.r2,
        )
        // The noise of single trials leaves any R² small.
        .doubted(
            Caveat::Slight,
            forecast.target == Target::Conditions && added.r2 < SLIGHT_R2,
        )
}

pub(super) fn contrast(summary: &Summary) -> Option<Finding> {
    let Some(contrast) = summary.contrast.as_ref()?.ok() else {
        return Some(Finding::new(Standing::NotTested));
    };
    let mut found = Vec::from_iter(contrast.found().map(|(quantity, _)| quantity));
    // Single units share the design of the late response.
    found.extend(contrast.found_in_units().map(|_| Quantity::Late));
    let size = contrast.late.ok().or(contrast.packet_rate.ok());

    let mut finding = Finding::found_if(!found.is_empty());
    finding.p = Some(contrast.p);
    // A design's faults count only against what was found with it.
    for caveat in found
        .into_iter()
        .flat_map(|quantity| contrast.doubts(quantity))
    {
        finding = finding.doubted(caveat, true);
    }
    let finding = finding
        .sized(size.map(|own| own.difference), size.map(|own| own.ci))
        .limited(
            Caveat::WindowsMiss,
            summary.windows_miss() && contrast.packet_rate.ok().is_none(),
        );
    Some(finding)
}

impl ContrastSummary {
    /// What else, by its design, could make a difference in `quantity`.
    pub(crate) fn doubts(&self, quantity: Quantity) -> Vec<Caveat> {
        let doubts = match &self.trials {
            Some(trials) if !quantity.is_of_packets() => vec![
                (Caveat::SeparateTimes, !trials.matched_in_time),
                (Caveat::OtherStimuli, !trials.matched_by_stimulus),
                (Caveat::OtherColumns, !trials.other_columns.is_empty()),
            ],
            _ => vec![(Caveat::SeparateTimes, self.states_alternate == Some(false))],
        };
        doubts
            .into_iter()
            .filter_map(|(caveat, applies)| applies.then_some(caveat))
            .collect()
    }
}
