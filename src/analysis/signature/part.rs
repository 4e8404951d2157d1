//! The names of a signature's numbers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The parts that a recording supports, and their values.
pub(crate) type Parts = BTreeMap<Part, f64>;

/// One number of a signature. A score is a t statistic over units.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Part {
    // From the two halves of the session. Results of version 0.1 hold only these.
    /// The mean r of prediction on disjoint trials.
    Predictability,
    SurpriseWithinUnits,
    SurpriseAcrossUnits,
    /// With the early rate in place of surprise. There is none across units: a virtual unit's mean rate is given, so
    /// one that grows must start low, whatever the rule.
    EarlyRateWithinUnits,
    /// Of the evoked rate, as a share of the whole rate.
    RateChange,
    SelectivityChange,
    /// Of the mean spike time, in milliseconds.
    LatencyChange,

    // From lines over the session: how much tuning changed.
    /// The slope of late change on mid-session surprise, from which the size k follows.
    SurpriseSlope,
    /// The slope of late change on mid-session late tuning.
    SharpeningSlope,
    LateTuningChange,
    EarlyTuningChange,
    /// Of the late tuning that all units share.
    SharedTuningChange,

    // Scores: what the change follows.
    ChangeWithSurprise,
    ChangeWithMidSurprise,
    ChangeWithLate,
    ChangeWithEarly,
    ChangeWithCurvature,
    /// Change falls with the early response, when the late one is held fixed.
    Specificity,
    MidSpecificity,
    /// The same, with the late response's curvature held fixed too.
    CurvedSpecificity,
    EarlyChangeWithSurprise,
    EarlyChangeWithEarly,
    EarlyChangeWithLateChange,
    /// The change in both windows together follows the response in both.
    Sharpening,
    MidSharpening,

    // The tuning as the session began, which says what each rule could have done.
    EarlyTuning,
    LateTuning,
    EarlyLateLink,

    // Change in whole units.
    EarlyGain,
    LateGain,
    /// The early gain less the late one.
    GainImbalance,
    RestingGain,
    /// The SD over units of the gain that both windows share.
    GainSpread,
    /// The SD over units of the early gain less the late one.
    BalanceSpread,
}

impl Part {
    /// Its name in results.
    pub(crate) fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().into()
    }

    /// Whether it compares the halves of the session, rather than lines through it.
    pub(crate) fn is_from_halves(self) -> bool {
        self <= Self::LatencyChange
    }

    /// Whether it says which responses changed, rather than how all did together.
    pub(crate) fn is_about_surprise(self) -> bool {
        matches!(
            self,
            Self::SurpriseWithinUnits | Self::SurpriseAcrossUnits | Self::ChangeWithSurprise
        )
    }
}
