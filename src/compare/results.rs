//! What a comparison gives. These are the keys of `comparison.json`.

use serde::{Deserialize, Serialize};

use super::Reference;
use crate::analysis::Analysis;
use crate::analysis::signature::Signature;
use crate::synth::{Family, Rule};

/// The rules, weighed for one recording.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What the weights allow one to say.
    pub answer: Answer,
    /// Best first.
    pub rules: Vec<RuleWeight>,
    /// Best first.
    pub families: Vec<FamilyWeight>,
    /// The units of each virtual recording.
    pub n_units: usize,
    /// Its trials, over all conditions.
    pub n_trials: usize,
    /// How the virtual recordings themselves are classified, each with the others as its reference.
    pub confusion: Confusion,
    /// What it takes to tell the best rule from the best of another family.
    pub separation: Separation,
    /// What calls for caution.
    pub warnings: Vec<String>,
    /// The weights repeat exactly only with the same one.
    pub(crate) instruction_set: &'static str,
    #[serde(skip)]
    pub(crate) recorded: Signature,
    #[serde(skip)]
    pub(crate) reference: Reference,
}

impl Comparison {
    /// Weighs the rules and families for another recording of the same design and size.
    ///
    /// `None` if that recording lacks a part of the signature.
    pub fn weigh(&self, other: &Analysis) -> Option<Weights> {
        let (rules, families) = self
            .reference
            .weigh(&self.reference.point(&other.portrait.as_ref()?.signature)?);
        Some(Weights { rules, families })
    }
}

/// How the candidates stand for one recording.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// Best first.
    pub rules: Vec<RuleWeight>,
    /// Best first.
    pub families: Vec<FamilyWeight>,
}

/// The verdict of a comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// The first family has a weight of at least 0.9, and one of its rules fits.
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
