//! The parts of a comparison, as `comparison.json` holds them.

use serde::{Deserialize, Serialize};

use crate::synth::{Family, Rule};

/// How the candidates stand for one recording.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Weights {
    /// What the weights allow one to say.
    pub answer: Answer,
    /// Best first.
    pub rules: Vec<RuleWeight>,
    /// Best first.
    pub families: Vec<FamilyWeight>,
    /// For each family of learning, how much of it the recording implies and how much it excludes.
    pub sizes: Vec<FamilySize>,
    /// Learning of this size or more is excluded, whatever its family. "No learning" is never favoured without it.
    pub excluded_size: Option<f64>,
}

impl Weights {
    /// The size of learning if it is of this family. `None` for no learning.
    pub fn size_under(&self, family: Family) -> Option<&FamilySize> {
        self.sizes.iter().find(|size| size.family == family)
    }
}

/// How much learning there was, supposing that it was of one family.
///
/// A size is the root mean square change of a unit's tuning over the session, as a share of its mean response. With
/// fewer than five conditions it is the SD over units of the change in log response. For the anticipating family it is
/// the share by which early responses outgrew late ones. For a user's own rule it counts change in whole units too.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FamilySize {
    /// The family.
    pub family: Family,
    /// The median size among its virtual recordings that resemble the recording. They span 0.1 to 1, so this says
    /// nothing of whether there was any learning.
    pub size: f64,
    /// The middle 95% of those sizes.
    pub ci_size: [f64; 2],
    /// From this size up, at most 5% of its virtual recordings give "no learning" as high a weight as the recording does.
    pub excluded_size: Option<f64>,
}

/// A way to turn a signature into the likelihood of each rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// A multivariate t density for each rule, with a shrunk covariance.
    SyntheticLikelihood,
    /// A neural network with one hidden layer.
    Network,
}

/// How well a method names the rule of virtual recordings that it was not trained on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MethodScore {
    /// The method.
    pub name: Method,
    /// The mean of minus the log probability of the true rule. Guessing among eight gives 2.08.
    pub log_loss: f64,
}

/// The verdict of a comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// The first family has a weight of at least 0.9, and one of its rules fits. If it is "no learning", some size
    /// of learning is excluded too.
    Favoured,
    /// No family stands out: there is too little data, or the recording lies between them.
    Undecided,
    /// The recording lies outside what every rule produces, so the weights only rank misfits.
    NoneFits,
}

/// One rule's standing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleWeight {
    /// The rule.
    pub name: Rule,
    /// Its posterior probability among the candidates, if learning and no learning are equally likely beforehand.
    pub weight: f64,
    /// Its family.
    pub family: Family,
    /// The share of its virtual recordings that lie as far from their centre as the recording does.
    pub share_as_far: f64,
    /// Whether that share is above 1%.
    pub fits: bool,
}

/// One family's standing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FamilyWeight {
    /// The family.
    pub name: Family,
    /// The sum over its rules.
    pub weight: f64,
    /// The 95% interval for the error that comes from having few virtual recordings. A study's means have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ci_weight: Option<[f64; 2]>,
}

/// Counts of virtual recordings: a row for what made them, and a column for what won.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Confusion {
    /// The order of `by_rule`.
    pub rules: Vec<Rule>,
    /// By the rule with the highest weight.
    pub by_rule: Vec<Vec<usize>>,
    /// The order of `by_family`.
    pub families: Vec<Family>,
    /// By the family with the highest weight.
    pub by_family: Vec<Vec<usize>>,
}

/// How well two rules are told apart as the experiment grows.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Separation {
    /// The two rules.
    pub rules: [Rule; 2],
    /// The size of learning that was simulated: what the recording implies under the first of them that learns.
    pub learning_size: f64,
    /// The recording's own size first. They end at an accuracy of 0.9, or at the largest size that was tried.
    pub sizes: Vec<Size>,
}

/// An experiment of one size.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Its units.
    pub n_units: usize,
    /// Its trials, over all conditions.
    pub n_trials: usize,
    /// The virtual recordings that were classified.
    pub n_simulations: usize,
    /// The share that went to the right one of the two rules. Chance is 0.5.
    pub accuracy: f64,
}
