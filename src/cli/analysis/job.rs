//! Turns the flags and the config file into a job.

use std::path::{Path, PathBuf};

use super::AnalysisFlags;
use crate::Result;
use crate::analysis::Settings;
use crate::cli::Common;
use crate::cli::compare::AlsoCompare;
use crate::io::config;
use crate::jobs::config::{GROUPS_FROM, RecordingConfig};
use crate::jobs::recording::Job;

impl Job {
    /// Lays the flags over the config.
    pub(in crate::cli) fn from_flags(
        mut config: RecordingConfig,
        flags: &AnalysisFlags,
        compare: &AlsoCompare,
        common: &Common,
    ) -> Result<Self> {
        let config_path = common.config.as_deref().unwrap_or(Path::new(""));
        let mut analysis = std::mem::take(&mut config.analysis);
        let saved_groups: Option<PathBuf> = match analysis.remove(GROUPS_FROM) {
            Some(value) => Some(config::parse(value, config_path)?),
            None => None,
        };
        let groups_file = flags.groups_from().cloned().or(saved_groups);
        let saved_keys: Vec<String> = analysis.keys().cloned().collect();
        let saved_settings: Settings = config::parse(analysis.into(), config_path)?;
        let mut settings = config::overlay(&saved_settings, flags)?;
        if settings.auto {
            settings
                .keep
                .extend(config::to_table(flags)?.keys().cloned());
            // A result's config lists every key, so only one that asks for auto itself is taken at its word.
            if saved_settings.auto && saved_settings.keep.is_empty() {
                settings.keep.extend(saved_keys);
            }
        }
        config.compare = compare.resolve(config.compare)?;
        Self::new(config, settings, groups_file)
    }
}
