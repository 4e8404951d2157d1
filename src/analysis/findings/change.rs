//! The standing of change. It says that responses changed, and never why.

use super::{Caveat, Finding, Standing};
use crate::analysis::{Summary, Verdict};

pub(super) fn finding(summary: &Summary) -> Option<Finding> {
    let Some(change) = summary.change.ok() else {
        return Some(Finding::new(Standing::NotTested));
    };
    let (whole, alpha) = (&change.whole, change.alpha);
    let by_stimulus = whole.by_stimulus.ok().filter(|test| test.p <= alpha);
    let has_overall = whole.overall.p <= alpha;
    // A caveat of one test limits the finding only where that test is all that it has.
    let only_by_stimulus = by_stimulus.filter(|_| !has_overall);
    let is_confounded = only_by_stimulus.is_some_and(|test| test.verdict == Verdict::Confounded);
    let may_be_gain =
        only_by_stimulus.is_some_and(|test| test.n_stimuli == 2) && whole.baseline_ms.is_none();
    // Units whose gains drift apart move their mean too.
    let over_units = [
        whole.p_over_units.filter(|_| has_overall),
        change.p_strength_over_units,
    ];
    let units_disagree = over_units
        .into_iter()
        .flatten()
        .reduce(f64::min)
        .is_some_and(|p| p > alpha);

    let mut finding = Finding::found_if(change.p_any <= alpha);
    finding.p = Some(change.p_any);
    let finding = finding
        .sized(whole.overall.size, whole.overall.ci)
        .doubted(Caveat::Blocks, is_confounded)
        .doubted(Caveat::Unspecific, may_be_gain)
        .doubted(
            Caveat::UnitsDisagree,
            by_stimulus.is_none() && units_disagree,
        );
    Some(finding)
}
