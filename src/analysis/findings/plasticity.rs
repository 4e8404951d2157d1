//! The standing of learning from surprise.

use super::{Caveat, Finding, Standing};
use crate::analysis::Summary;
use crate::analysis::learning::Answer;

pub(super) fn finding(summary: &Summary) -> Option<Finding> {
    let link = summary.plasticity.overall.ok();
    let learning = &summary.plasticity.learning;
    let specific = learning.specific.ok();
    let mut finding = match (learning.answer, link) {
        (Some(Answer::Untested), _) | (None, None) => Finding::new(Standing::NotTested),
        (Some(answer), _) => Finding::found_if(answer != Answer::NoLink),
        // Version 0.1.0 tested only the link.
        (None, Some(link)) => Finding::of(link.verdict, link.p),
    };
    let is_specific = learning.answer == Some(Answer::FollowsSurprise);
    finding.p = match specific {
        _ if finding.standing == Standing::NotTested => None,
        Some(test) if is_specific => Some(test.p),
        _ => summary.plasticity.link_p(),
    };
    if let Some(effect) = learning.effect.ok().filter(|effect| effect.ci_k.is_some()) {
        finding = finding.sized(effect.k, effect.ci_k);
    }
    let finding = finding
        .limited(Caveat::WindowsMiss, summary.windows_miss())
        .limited(Caveat::Blocks, summary.is_blocked())
        .limited(Caveat::OrderAssumed, learning.order_is_assumed)
        .doubted(Caveat::Unsteady, learning.step.is_some())
        .doubted(Caveat::Unspecific, !is_specific);
    Some(finding)
}
