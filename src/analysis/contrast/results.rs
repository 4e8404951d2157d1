//! What a contrast reports.

use serde::{Deserialize, Serialize};

use crate::analysis::Outcome;
use crate::stats::means::{Estimate, holm};
use crate::{Error, Result};

/// What can be contrasted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// [`ContrastSummary::early`].
    Early,
    /// [`ContrastSummary::late`].
    Late,
    /// [`ContrastSummary::surprise`].
    Surprise,
    /// [`ContrastSummary::forecast`].
    Forecast,
    /// [`ContrastSummary::packet_rate`].
    PacketRate,
    /// [`ContrastSummary::transfer`].
    Transfer,
}

impl Quantity {
    pub(crate) const ALL: [Self; 6] = [
        Self::Early,
        Self::Late,
        Self::Surprise,
        Self::Forecast,
        Self::PacketRate,
        Self::Transfer,
    ];

    pub(crate) fn is_of_packets(self) -> bool {
        matches!(self, Self::PacketRate | Self::Transfer)
    }
}

/// One quantity on side A against side B.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    /// On side A.
    pub a: f64,
    /// On side B.
    pub b: f64,
    /// A less B.
    pub difference: f64,
    /// Its 95% interval.
    pub ci: [f64; 2],
    /// Two-sided.
    pub p: f64,
    /// The same after Holm's correction over all tests of the contrast.
    pub p_adjusted: f64,
}

impl Difference {
    pub(super) fn new([a, b]: [f64; 2], estimate: Option<Estimate>) -> Result<Self> {
        let estimate = estimate.ok_or_else(|| {
            Error::not_applicable(
                "it does not vary, so its error is unknown",
                "include more of the recording",
            )
        })?;
        Ok(Self {
            a,
            b,
            difference: estimate.value,
            ci: estimate.ci,
            p: estimate.p,
            p_adjusted: estimate.p,
        })
    }
}

/// The trials that were contrasted, and how alike the sides are otherwise.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrialDesign {
    /// Of side A and of side B.
    pub n_trials: [usize; 2],
    /// Trials that are left out because their stimulus is on one side only.
    pub n_unmatched: usize,
    /// If not, the sides have different stimuli, and those could make the difference.
    pub matched_by_stimulus: bool,
    /// If not, the sides are separate stretches of time, and drift could make it.
    pub matched_in_time: bool,
    /// The other columns of the trials in which the sides differ.
    pub other_columns: Vec<String>,
    /// The early window, from stimulus onset.
    pub early_ms: [f64; 2],
    /// The late window.
    pub late_ms: [f64; 2],
    /// The units whose mean makes the population's response: the responsive ones, or all if those are fewer than three.
    pub n_units_in_mean: usize,
    /// The units that fire enough to be tested on their own.
    pub n_units: usize,
    /// Those that respond more on side A in either window, at a false discovery rate of alpha.
    pub n_units_higher: usize,
    /// Those that respond less.
    pub n_units_lower: usize,
    /// That any unit differs (Simes' test), after Holm's correction over all tests of the contrast.
    pub p_units: Option<f64>,
}

/// Side A against side B. Rates are of the mean unit, in spikes per second or in the signal's own units.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContrastSummary {
    /// The column of the trials, or `state`.
    pub column: String,
    /// Its values on side A and on side B.
    pub sides: [String; 2],
    /// The level of the finding.
    pub alpha: f64,
    /// That the sides differ in anything: the smallest corrected p.
    pub p: f64,
    /// The rate in the early window.
    pub early: Outcome<Difference>,
    /// The rate in the late window.
    pub late: Outcome<Difference>,
    /// The late rate on side A (`a`) against what its early rate predicts by the trials of side B (`b`).
    pub surprise: Outcome<Difference>,
    /// The forecast's R², from equally many trials of each stimulus.
    pub forecast: Outcome<Difference>,
    /// For states: packets per minute of spontaneous time.
    pub packet_rate: Outcome<Difference>,
    /// For states: the mean r with which equally many packets of each state predict the responses of all trials.
    pub transfer: Outcome<Difference>,
    /// `None` unless trials were contrasted.
    pub trials: Option<TrialDesign>,
    /// Whether the states take turns often enough for drift to cancel. `None` unless packets were contrasted.
    pub states_alternate: Option<bool>,
}

impl ContrastSummary {
    /// The difference in one quantity, or why there is none.
    pub(crate) fn of(&self, quantity: Quantity) -> &Outcome<Difference> {
        match quantity {
            Quantity::Early => &self.early,
            Quantity::Late => &self.late,
            Quantity::Surprise => &self.surprise,
            Quantity::Forecast => &self.forecast,
            Quantity::PacketRate => &self.packet_rate,
            Quantity::Transfer => &self.transfer,
        }
    }

    /// Those that were measured.
    pub(crate) fn differences(&self) -> impl Iterator<Item = (Quantity, &Difference)> {
        Quantity::ALL
            .into_iter()
            .filter_map(|quantity| Some((quantity, self.of(quantity).ok()?)))
    }

    /// Those that are significant after the correction.
    pub(crate) fn found(&self) -> impl Iterator<Item = (Quantity, &Difference)> {
        self.differences()
            .filter(|(_, own)| own.p_adjusted <= self.alpha)
    }

    /// The design of the trials, if single units differ after the correction.
    pub(crate) fn found_in_units(&self) -> Option<&TrialDesign> {
        self.trials
            .as_ref()
            .filter(|trials| trials.p_units.is_some_and(|p| p <= self.alpha))
    }

    pub(super) fn correct_for_each_other(&mut self) {
        let outcomes = [
            &mut self.early,
            &mut self.late,
            &mut self.surprise,
            &mut self.forecast,
            &mut self.packet_rate,
            &mut self.transfer,
        ];
        let measured = outcomes.into_iter().filter_map(|outcome| match outcome {
            Outcome::Ok(difference) => Some(&mut difference.p_adjusted),
            Outcome::Skipped(_) => None,
        });
        let of_units = self
            .trials
            .as_mut()
            .and_then(|trials| trials.p_units.as_mut());
        let tests = Vec::from_iter(measured.chain(of_units));
        let adjusted = holm(&Vec::from_iter(tests.iter().map(|p| Some(**p))));
        for (p, adjusted) in tests.into_iter().zip(adjusted.into_iter().flatten()) {
            *p = adjusted;
            self.p = self.p.min(adjusted);
        }
    }
}
