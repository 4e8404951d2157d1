//! A learning rule of the user's, and how it stands among the built-in ones.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::DECISIVE;
use super::results::FamilyWeight;
use crate::synth::{Family, Rule};
use crate::{Error, Result};

/// A learning rule to weigh beside the built-in ones, with [`compare_with`](super::compare_with).
///
/// It is called thousands of times, from several threads, and must give the same change for the same responses.
///
/// ```
/// use spikecast::compare::{OwnRule, Rates, RuleError};
/// use spikecast::ndarray::{Array2, Axis};
///
/// /// Each unit's early response moves toward its late one, as under temporal-difference learning.
/// struct Backward;
///
/// impl OwnRule for Backward {
///     fn name(&self) -> &str {
///         "backward"
///     }
///
///     fn change(&self, Rates { early, late, .. }: &Rates) -> Result<Rates, RuleError> {
///         let scale = (early.sum_axis(Axis(1)) / late.sum_axis(Axis(1))).insert_axis(Axis(1));
///         Ok(Rates::new(late * &scale - early, Array2::zeros(late.dim())))
///     }
/// }
/// ```
pub trait OwnRule: Sync {
    /// What the report calls it.
    fn name(&self) -> &str;

    /// How a population's `responses` change, in spikes/s.
    ///
    /// Only the pattern matters: each virtual recording scales it to a size of learning, as it does the built-in rules.
    ///
    /// # Errors
    /// Any error ends the comparison, and is quoted in its message.
    fn change(&self, responses: &Rates) -> Result<Rates, RuleError>;
}

/// Why an [`OwnRule`] failed.
pub type RuleError = Box<dyn std::error::Error + Send + Sync>;

/// Evoked rates in spikes/s, or their change, with a row for each unit and a column for each stimulus.
///
/// The rates that a rule is given are those at the start of a virtual session, less rest, and are all above zero.
/// Responses to onsets and to offsets come in separate calls.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// In the early window.
    pub early: Array2<f64>,
    /// In the late window.
    pub late: Array2<f64>,
}

impl Rates {
    /// The rates, or their change, in both windows.
    pub fn new(early: Array2<f64>, late: Array2<f64>) -> Self {
        Self { early, late }
    }
}

/// How the user's own rule stands. In the lists of a comparison it is called `own`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OwnStanding {
    /// The name that the user gave it.
    pub name: String,
    /// The built-in rule that changes responses in the same way, if one does. It then joins that rule's family.
    pub twin: Option<Rule>,
    /// The families that this recording cannot tell it from: its twin's, or else those that are within a factor of 9
    /// of its weight. It is empty too if the leading family has 9 times its weight.
    pub indistinguishable_from: Vec<Family>,
}

impl OwnStanding {
    /// `families` are best first.
    pub(super) fn new(name: &str, twin: Option<Rule>, families: &[FamilyWeight]) -> Self {
        let odds = DECISIVE / (1.0 - DECISIVE);
        let mut rivals = Vec::from_iter(twin.map(Rule::family));
        if let Some(own) = families.iter().find(|family| family.name == Family::Own)
            && own.weight * odds > families[0].weight
        {
            let is_close = |other: &&FamilyWeight| {
                other.name != Family::Own && other.weight * odds > own.weight
            };
            rivals.extend(families.iter().filter(is_close).map(|family| family.name));
        }
        Self {
            name: name.into(),
            twin,
            indistinguishable_from: rivals,
        }
    }
}

/// The rule's change, once it is known to be usable.
pub(super) fn checked_change(rule: &dyn OwnRule, responses: &Rates) -> Result<Rates> {
    let refuse = |cause: String, remedy: &str| {
        Error::usage(format!("cannot use the rule {:?}", rule.name()), cause).remedy(remedy)
    };
    let (n_units, n_stimuli) = responses.late.dim();
    let change = rule.change(responses).map_err(|cause| {
        let cause = format!("given {n_units} units and {n_stimuli} stimuli, it failed: {cause}");
        refuse(
            cause,
            "try it on two arrays of positive rates, with a row for each unit",
        )
    })?;
    for (window, values) in [("late", &change.late), ("early", &change.early)] {
        if values.dim() != responses.late.dim() {
            let (rows, columns) = values.dim();
            let cause = format!(
                "its change of the {window} responses has the shape ({rows}, {columns}), where they have ({n_units}, {n_stimuli})"
            );
            return Err(refuse(
                cause,
                "return a row for each unit and a column for each stimulus",
            ));
        }
        if let Some(((unit, stimulus), value)) =
            values.indexed_iter().find(|(_, value)| !value.is_finite())
        {
            let cause = format!(
                "its change of the {window} responses is {value} at [{unit}, {stimulus}], where the rates are {:.3} early and {:.3} late",
                responses.early[[unit, stimulus]],
                responses.late[[unit, stimulus]]
            );
            return Err(refuse(
                cause,
                "return finite numbers, also for a unit that responds alike to all stimuli",
            ));
        }
    }
    Ok(change)
}
