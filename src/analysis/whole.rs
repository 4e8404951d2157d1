//! The whole analysis of one recording.

use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use super::excerpt::Excerpt;
use super::packets::Packet;
use super::pipeline::{self, Stages};
use super::portrait::Portrait;
use super::quality::{self, RecordingSummary};
use super::settings::Settings;
use super::summary::{PacketSummary, Summary};
use super::tables;
use super::units::{self, UnitResult};
use crate::table::Table;
use crate::{Progress, Recording, Result};

/// The whole analysis of one recording.
#[derive(Debug, Clone)]
pub struct Analysis {
    pub(crate) summary: Summary,
    pub(crate) stages: Stages,
    pub(crate) units: Vec<UnitResult>,
    pub(crate) settings: Settings,
    pub(crate) seed: u64,
    pub(crate) is_synthetic: bool,
    pub(crate) excerpt: Option<Excerpt>,
    /// `None` without trials.
    pub(crate) portrait: Option<Portrait>,
}

/// Runs every analysis that applies to the recording; the others are skipped with their reason.
///
/// The same recording, settings and seed give the same numbers on any number of threads.
///
/// # Errors
/// If the settings cannot work, the given groups are not one for each packet, or the work is cancelled.
pub fn analyze(
    recording: &Recording,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Analysis> {
    settings.check()?;
    let (stages, quality) = rayon::join(
        || pipeline::run(recording, settings, seed, progress),
        || quality::summarize(recording),
    );
    let stages = stages?;
    Ok(Analysis {
        summary: summarize(quality, &stages, settings),
        units: units::gather(recording, &stages),
        excerpt: Excerpt::new(recording, stages.packets.ok()),
        portrait: Portrait::new(recording, &stages, settings),
        is_synthetic: recording.is_synthetic,
        settings: settings.clone(),
        stages,
        seed,
    })
}

fn summarize(recording: RecordingSummary, stages: &Stages, settings: &Settings) -> Summary {
    let mut warnings = recording.warnings.clone();
    if let Some(responses) = stages.responses.ok() {
        warnings.extend(responses.warnings(settings.early.start.min(settings.packet_early.start)));
    }
    let order = stages.firing_order.map(|order| order.correlation.clone());
    Summary {
        warnings,
        recording,
        responses: stages.responses.map(|responses| responses.summary()),
        prediction: stages
            .prediction
            .map(|prediction| prediction.summary.clone()),
        single_trial: stages.single_trials.map(|single| single.summary.clone()),
        packets: stages
            .packets
            .map(|packets| PacketSummary::new(packets, &stages.groups, order, settings.late.end)),
        transfer: stages.transfer.map(|transfer| transfer.summary.clone()),
        plasticity: stages.plasticity.summary.clone(),
    }
}

impl Analysis {
    /// The findings, as in `summary.json`.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The results of each unit, in the recording's order.
    pub fn units(&self) -> &[UnitResult] {
        &self.units
    }

    /// The packets, in time order.
    pub fn packets(&self) -> &[Packet] {
        match (self.stages.groups.ok(), self.stages.packets.ok()) {
            (Some(groups), _) => &groups.packets,
            (None, Some(packets)) => &packets.list,
            (None, None) => &[],
        }
    }

    /// The result of each stage.
    pub fn stages(&self) -> &Stages {
        &self.stages
    }

    /// The settings that were used.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Every table of the result folder, by the name of its file without `.csv`.
    pub fn tables(&self) -> BTreeMap<&'static str, DataFrame> {
        self.tidy_tables()
            .iter()
            .map(|table| (table.name, table.to_frame()))
            .collect()
    }

    pub(crate) fn tidy_tables(&self) -> Vec<Table> {
        tables::all(
            &self.stages,
            &self.units,
            self.packets(),
            self.settings.components,
        )
    }
}
