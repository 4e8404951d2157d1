//! What a comparison gives. These are the keys of `comparison.json`.

use std::sync::Arc;

use serde::Serialize;

use super::own::OwnStanding;
use super::reference::Reference;
use super::results::{
    Answer, Confusion, FamilySize, FamilyWeight, MethodScore, RuleWeight, Separation, Weights,
};
use crate::analysis::signature::Signature;
use crate::analysis::{Analysis, Caveat, Finding};
use crate::synth::Family;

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
    /// For each family of learning, how much of it the recording implies and how much it excludes.
    pub sizes: Vec<FamilySize>,
    /// Learning of this size or more is excluded, whatever its family. "No learning" is never favoured without it.
    pub excluded_size: Option<f64>,
    /// The units of each virtual recording: the responsive ones.
    pub n_units: usize,
    /// Its trials, over all conditions.
    pub n_trials: usize,
    /// How the virtual recordings themselves are classified, each by classifiers that were not trained on it.
    pub confusion: Confusion,
    /// What it takes to tell the best rule from the best of another family.
    pub separation: Separation,
    /// The classifiers that were tried, best first. The weights are the first one's.
    pub classifiers: Vec<MethodScore>,
    /// How the user's own rule stands, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_rule: Option<OwnStanding>,
    /// What calls for caution.
    pub warnings: Vec<String>,
    /// The weights repeat exactly only with the same one.
    pub(crate) instruction_set: &'static str,
    /// Whether sizes are of change in tuning, rather than in whole units.
    #[serde(skip)]
    pub(crate) shows_tuning: bool,
    #[serde(skip)]
    pub(crate) plasticity: Finding,
    #[serde(skip)]
    pub(crate) recorded: Signature,
    #[serde(skip)]
    pub(crate) reference: Arc<Reference>,
}

impl Comparison {
    /// Whether the recording looks like a rule that learns. The caveats of its windows and its design carry over.
    pub fn finding(&self) -> Finding {
        let learns = self.answer == Answer::Favoured && self.families[0].name != Family::NoLearning;
        let mut finding = Finding::found_if(learns).keyed("rules");
        for caveat in [Caveat::WindowsMiss, Caveat::Blocks, Caveat::OrderAssumed] {
            finding = finding.limited(caveat, self.plasticity.has(caveat));
        }
        finding.doubted(Caveat::Unspecific, true)
    }

    /// Weighs the rules and families for another recording of the same design and size.
    ///
    /// `None` if that recording lacks a part of the signature.
    pub fn weigh(&self, other: &Analysis) -> Option<Weights> {
        self.reference.weigh(&other.portrait.ok()?.signature.parts)
    }

    /// The size of learning if it is of this family. `None` for no learning.
    pub fn size_under(&self, family: Family) -> Option<&FamilySize> {
        self.sizes.iter().find(|size| size.family == family)
    }
}
