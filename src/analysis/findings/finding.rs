//! A finding, its standing and its caveats.

use serde::Serialize;

use crate::analysis::Verdict;

/// What may be said, from the most to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// The effect is there.
    Found,
    /// It is there, with a caveat that has to be quoted beside it.
    Qualified,
    /// It was not shown, which is no proof that there is none.
    NotFound,
    /// These data give no answer either way.
    NotTested,
}

/// What limits a finding.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Caveat {
    /// The windows lie where the population hardly responds.
    WindowsMiss,
    /// It rests on bursts that are no more frequent than chance.
    ChancePackets,
    /// No data could have passed the test, given the design or the rule.
    Untestable,
    /// There are too few units to speak of a population.
    FewUnits,
    /// There are too few animals for a study to conclude anything.
    FewAnimals,
    /// The data can neither show the effect nor rule it out.
    LittleData,
    /// It is above chance, but the predictions are of no use.
    Useless,
    /// The stimuli came in blocks, so slow drift could be the cause.
    Blocks,
    /// The two sides are separate stretches of time, so slow drift could be the cause.
    SeparateTimes,
    /// The two sides have different stimuli, so those could be the cause.
    OtherStimuli,
    /// The two sides differ in another column of the trials too.
    OtherColumns,
    /// It holds with time reversed too, so it shows shared activity and not prediction.
    Backwards,
    /// It holds for a tuned minority, and not for all units together.
    Minority,
    /// It rests on one unit or one stimulus.
    Outlier,
    /// The units do not share it, so a few that drift could be the cause.
    UnitsDisagree,
    /// It is sure, but very small.
    Slight,
    /// The predictions err more than guessing the mean does.
    WorseThanMean,
    /// Something else would give the same: excitability, sharpening, or a rule that was not tried.
    Unspecific,
    /// Artefacts may be the cause.
    Artefacts,
    /// The packets are too few to group.
    FewPackets,
    /// The trials have no clock, so their order was taken as their order in time.
    OrderAssumed,
    /// A change that was taken as steady came more like a step, so k misstates its size.
    Unsteady,
    /// A fault that the checks found could have made it or, if nothing was found, have hidden it.
    Fault,
}

impl Caveat {
    /// The most that a finding with this caveat can be.
    pub fn allows(self) -> Standing {
        match self {
            Self::WindowsMiss | Self::ChancePackets | Self::Untestable => Standing::NotTested,
            Self::FewUnits | Self::FewAnimals | Self::LittleData => Standing::NotTested,
            Self::Useless => Standing::NotFound,
            Self::OrderAssumed | Self::Unsteady => Standing::Found,
            _ => Standing::Qualified,
        }
    }
}

/// The answer to one question.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The name of the entry that holds its numbers, such as `forecast`.
    pub key: String,
    /// What may be said.
    pub standing: Standing,
    /// What limits it, the gravest first.
    pub caveats: Vec<Caveat>,
    /// Its size, such as an R², an r or k.
    pub estimate: Option<f64>,
    /// The 95% interval of that size.
    pub ci: Option<[f64; 2]>,
    /// The p on which it rests. `None` also where it was not tested.
    pub p: Option<f64>,
}

impl Finding {
    /// Whether it has this caveat.
    pub fn has(&self, caveat: Caveat) -> bool {
        self.caveats.contains(&caveat)
    }

    pub(crate) fn new(standing: Standing) -> Self {
        Self {
            key: String::new(),
            standing,
            caveats: Vec::new(),
            estimate: None,
            ci: None,
            p: None,
        }
    }

    /// That of a test with this verdict and this p.
    pub(crate) fn of(verdict: Verdict, p: f64) -> Self {
        Self {
            p: Some(p),
            ..Self::found_if(verdict != Verdict::NotAboveChance)
        }
        .limited(Caveat::Blocks, verdict == Verdict::Confounded)
        .limited(Caveat::Untestable, verdict == Verdict::Untested)
    }

    pub(crate) fn found_if(is_found: bool) -> Self {
        Self::new(if is_found {
            Standing::Found
        } else {
            Standing::NotFound
        })
    }

    pub(crate) fn keyed(self, key: impl Into<String>) -> Self {
        let key = key.into();
        Self { key, ..self }
    }

    pub(crate) fn sized(self, estimate: Option<f64>, ci: Option<[f64; 2]>) -> Self {
        Self {
            estimate,
            ci,
            ..self
        }
    }

    /// Adds a caveat if it applies, whatever was found.
    pub(crate) fn limited(mut self, caveat: Caveat, applies: bool) -> Self {
        if applies && !self.has(caveat) {
            self.caveats.push(caveat);
            self.caveats.sort();
            self.standing = self.standing.max(caveat.allows());
            self.p = self.p.filter(|_| self.standing != Standing::NotTested);
        }
        self
    }

    /// Adds a caveat that makes sense only of an effect that was found.
    pub(crate) fn doubted(self, caveat: Caveat, applies: bool) -> Self {
        let is_found = self.standing <= Standing::Qualified;
        self.limited(caveat, applies && is_found)
    }
}
