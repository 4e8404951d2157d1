//! The part of a result folder from which a comparison starts.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Comparison, OwnRule, Settings};
use crate::analysis::portrait::Portrait;
use crate::analysis::{Analysis, Finding, Outcome, Skip, Summary};
use crate::io::saved::{damaged, read_json};
use crate::{Error, Progress, Result};

/// The content of `portrait.json`, and the finding on plasticity that a comparison is set beside.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedPortrait {
    /// That of the analysis.
    pub(crate) seed: u64,
    portrait: Outcome<Portrait>,
    /// Kept in `summary.json`.
    #[serde(skip)]
    plasticity: Option<Finding>,
}

impl SavedPortrait {
    pub(crate) const FILE: &str = "portrait.json";

    pub(crate) fn new(analysis: &Analysis) -> Self {
        Self {
            seed: analysis.seed,
            portrait: analysis.portrait.clone(),
            plasticity: analysis.summary.finding("plasticity"),
        }
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let mut saved: Self = read_json(folder, Self::FILE)?.content;
        if saved
            .portrait
            .ok()
            .is_some_and(|portrait| !portrait.is_sound())
        {
            let cause = format!("{} holds impossible values", Self::FILE);
            return Err(damaged(folder, cause));
        }
        let summary: Summary = read_json(folder, "summary.json")?.content;
        saved.plasticity = summary.finding("plasticity");
        Ok(saved)
    }

    pub(crate) fn require(&self) -> Result<&Portrait> {
        let refusal = |skip: &Skip| {
            Error::new(
                "cannot make a virtual recording like this one",
                &skip.reason,
            )
            .remedy(&skip.remedy)
        };
        self.portrait.as_result().map_err(refusal)
    }

    pub(crate) fn compare(
        &self,
        own_rule: Option<&dyn OwnRule>,
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Outcome<Comparison>> {
        settings.check()?;
        let plasticity = self.plasticity.as_ref().expect("both constructors set it");
        match &self.portrait {
            Outcome::Ok(portrait) => {
                super::run(portrait, plasticity, own_rule, settings, seed, progress)
            }
            Outcome::Skipped(skip) => Ok(Outcome::Skipped(skip.clone())),
        }
    }
}
