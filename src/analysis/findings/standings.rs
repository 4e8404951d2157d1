//! The standing of the response, the packets and each kind of prediction.

use super::{Caveat, Finding, Standing};
use crate::analysis::forecast::{Answer, Target};
use crate::analysis::limits::FEWEST_UNITS;
use crate::analysis::{MeanCorrelation, Outcome, Prediction, Source, Summary, Verdict};

/// An R² below this is too small to be of use, however sure it is.
pub(crate) const SLIGHT_R2: f64 = 0.02;
/// Below this r, predictions are of no use, however far above chance they are.
const SLIGHT_R: f64 = 0.05;

pub(super) fn timing(summary: &Summary) -> Option<Finding> {
    Some(Finding::found_if(summary.timing.ok()?.onset_ms.is_some()))
}

pub(super) fn forecast(summary: &Summary) -> Option<Finding> {
    let Some(forecast) = summary.forecast.ok() else {
        return Some(Finding::new(Standing::NotTested));
    };
    if let Some(minority) = forecast.minority() {
        let finding = Finding::of(minority.verdict, minority.p)
            .sized(Some(minority.best.r2), minority.best.ci_r2)
            .limited(Caveat::Minority, true)
            .doubted(Caveat::Slight, minority.best.r2 < SLIGHT_R2);
        return Some(finding);
    }
    let best = &forecast.best;
    let across_stimuli = forecast.target == Target::Conditions;
    let finding = Finding::of(forecast.verdict, forecast.p)
        .sized(Some(best.r2), best.ci_r2)
        .limited(Caveat::LittleData, forecast.answer == Answer::TooLittleData)
        .limited(Caveat::Blocks, across_stimuli && summary.is_blocked())
        .doubted(Caveat::Outlier, forecast.rests_on.is_some())
        .doubted(Caveat::Slight, best.r2 < SLIGHT_R2)
        .doubted(Caveat::Unspecific, !across_stimuli);
    Some(finding)
}

/// The question arises only where there is a forecast, and shares that forecast's doubts.
pub(super) fn beyond_persistence(summary: &Summary) -> Option<Finding> {
    let whole = forecast(summary)
        .filter(|whole| whole.standing <= Standing::Qualified && !whole.has(Caveat::Minority))?;
    let test = &summary.forecast.ok()?.beyond_persistence;
    let finding = Finding::of(test.verdict, test.p)
        .sized(Some(test.gain_r2), test.ci_gain_r2)
        .limited(Caveat::Blocks, whole.has(Caveat::Blocks))
        .doubted(Caveat::Outlier, whole.has(Caveat::Outlier))
        .doubted(Caveat::Slight, test.gain_r2 < SLIGHT_R2);
    Some(finding)
}

pub(super) fn packets(summary: &Summary) -> Option<Finding> {
    let packets = summary.packets.ok();
    let Some((packets, test)) = packets.and_then(|own| Some((own, own.chance.ok()?))) else {
        return Some(Finding::new(Standing::NotTested));
    };
    let mut finding = Finding::found_if(test.above_chance);
    finding.p = Some(test.p);
    // Where chance never meets the rule either, finding next to nothing says nothing.
    let is_out_of_reach = !test.above_chance && test.null_mean_count < 1.0;
    let finding = finding
        .limited(Caveat::Untestable, is_out_of_reach)
        // Results from before the checks have only this mark.
        .doubted(
            Caveat::Artefacts,
            summary.recording.may_fake_packets && summary.checks.is_empty(),
        )
        .doubted(Caveat::FewPackets, packets.groups.ok().is_none());
    Some(finding)
}

pub(super) fn prediction(summary: &Summary) -> Option<Finding> {
    Some(across_conditions(summary, &summary.prediction, false))
}

pub(super) fn transfer(summary: &Summary) -> Option<Finding> {
    Some(across_conditions(summary, &summary.transfer, true))
}

fn across_conditions(
    summary: &Summary,
    outcome: &Outcome<Prediction>,
    from_packets: bool,
) -> Finding {
    let untested = Finding::new(Standing::NotTested);
    let Some(result) = outcome.ok() else {
        let lacks_units = (summary.responses.ok()).is_some_and(|own| own.n_responsive == 0);
        return untested.limited(Caveat::WindowsMiss, lacks_units && summary.windows_miss());
    };
    let Some(disjoint) = result.disjoint.ok() else {
        return untested.limited(Caveat::WindowsMiss, summary.windows_miss());
    };
    let test = &disjoint.correlation;
    let mut finding = over_units(summary, result.verdict, test, from_packets);
    if disjoint.within_edges_r.is_some() {
        finding = finding.sized(disjoint.within_edges_r, None);
    }
    let is_useless = finding.estimate.is_some_and(|r| r < SLIGHT_R);
    finding
        .limited(Caveat::WindowsMiss, summary.windows_miss())
        .limited(Caveat::Blocks, summary.is_blocked())
        .doubted(Caveat::Useless, is_useless)
        .doubted(Caveat::WorseThanMean, !disjoint.useful)
}

pub(super) fn single_trial(summary: &Summary) -> Option<Finding> {
    let result = summary.single_trial.ok()?;
    let test = &result.correlation;
    let in_packets = result.source == Source::Packets;
    let finding = over_units(summary, result.verdict, test, in_packets)
        .limited(Caveat::WindowsMiss, !in_packets && summary.windows_miss())
        .doubted(Caveat::Useless, test.ci_r.is_none_or(|[low, _]| low <= 0.0));
    Some(finding)
}

fn over_units(
    summary: &Summary,
    verdict: Verdict,
    test: &MeanCorrelation,
    from_packets: bool,
) -> Finding {
    let finding = if from_packets && summary.packets_are_chance() {
        Finding::new(Standing::NotTested).limited(Caveat::ChancePackets, true)
    } else {
        Finding::of(verdict, test.p)
    };
    finding
        .sized(Some(test.mean_r), test.ci_r)
        .limited(Caveat::FewUnits, test.n_units < FEWEST_UNITS)
}
