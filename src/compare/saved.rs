//! The part of a result folder from which a comparison starts.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Comparison, Settings};
use crate::analysis::portrait::Portrait;
use crate::analysis::{Analysis, Outcome, Skip};
use crate::io::saved::{damaged, read_json};
use crate::{Error, Progress, Result};

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedPortrait {
    /// That of the analysis.
    pub(crate) seed: u64,
    portrait: Outcome<Portrait>,
}

impl SavedPortrait {
    pub(crate) const FILE: &str = "portrait.json";

    pub(crate) fn new(analysis: &Analysis) -> Self {
        let no_trials = || {
            analysis
                .summary
                .responses
                .as_result()
                .expect_err("trials give a portrait")
                .clone()
        };
        Self {
            seed: analysis.seed,
            portrait: analysis.portrait.clone().ok_or_else(no_trials).into(),
        }
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let saved: Self = read_json(folder, Self::FILE)?.content;
        match saved.portrait.ok() {
            Some(own) if !own.template.is_sound() || own.settings.check().is_err() => Err(damaged(
                folder,
                format!("{} holds impossible values", Self::FILE),
            )),
            _ => Ok(saved),
        }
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
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Outcome<Comparison>> {
        settings.check()?;
        Ok((|| super::run(self.portrait.as_result()?, settings, seed, progress))().into())
    }
}
