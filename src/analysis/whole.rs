//! The whole analysis of one recording.

use std::collections::BTreeMap;

use polars::prelude::DataFrame;

use super::auto::{self, Choices};
use super::excerpt::Excerpt;
use super::explorer::Explorer;
use super::packets::Packet;
use super::pipeline::{self, Stages};
use super::portrait::Portrait;
use super::quality::{self, RecordingSummary};
use super::responses::{ResponseSummary, Responses};
use super::settings::Settings;
use super::summary::{PacketSummary, Summary};
use super::timing::{self, Timing};
use super::units::{self, UnitResult};
use super::{Outcome, checks, tables, warnings};
use crate::table::Table;
use crate::{Progress, Recording, Result, Signal};

/// The whole analysis of one recording.
#[derive(Debug, Clone)]
pub struct Analysis {
    pub(crate) summary: Summary,
    pub(crate) stages: Stages,
    pub(crate) units: Vec<UnitResult>,
    pub(crate) settings: Settings,
    pub(crate) seed: u64,
    pub(crate) is_synthetic: bool,
    pub(crate) is_binned: bool,
    pub(crate) signal: Signal,
    pub(crate) excerpt: Option<Excerpt>,
    pub(crate) explorer: Explorer,
    pub(crate) portrait: Outcome<Portrait>,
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
    settings.check_given()?;
    let timing = Outcome::of(timing::measure(recording, progress))?;
    let given = settings;
    let (settings, choices) = &auto::resolve(recording, timing.ok(), given)?;
    settings.check()?;
    // The checks come first, so that their memory is free again before the stages take theirs.
    let quality = quality::summarize_with(
        recording,
        checks::run_unless_cancelled(recording, progress)?,
    );
    let stages = pipeline::run(recording, timing, settings, seed, progress)?;
    let mut summary = summarize(recording, quality, &stages, settings, choices.clone());
    summary
        .warnings
        .extend(warnings::about_bins(recording, given, settings));
    progress.check()?;
    let (explorer, portrait) = rayon::join(
        || Explorer::new(recording, &stages, settings, progress),
        || Outcome::of(Portrait::new(recording, &stages, settings)),
    );
    Ok(Analysis {
        summary,
        units: units::gather(recording, &stages),
        excerpt: Excerpt::new(recording, stages.packets.ok()),
        explorer: explorer?,
        portrait: portrait?,
        is_synthetic: recording.is_synthetic,
        is_binned: recording.binned().is_some(),
        signal: recording.signal(),
        settings: settings.clone(),
        stages,
        seed,
    })
}

fn summarize(
    recording: &Recording,
    quality: RecordingSummary,
    stages: &Stages,
    settings: &Settings,
    auto: Option<Choices>,
) -> Summary {
    let mut warnings = quality.warnings.clone();
    warnings.extend(warnings::all(recording, stages, settings, auto.is_some()));
    let order = stages.firing_order.map(|order| order.correlation.clone());
    Summary {
        warnings,
        checks: quality.checks.clone(),
        recording: quality,
        auto,
        timing: stages.timing.map(Timing::summary),
        forecast: stages.forecast.map(|forecast| forecast.summary.clone()),
        tuning: stages.tuning.map(|tuning| tuning.summary().clone()),
        between: stages.between.clone(),
        contrast: stages
            .contrast
            .as_ref()
            .map(|own| own.map(|contrast| contrast.summary().clone())),
        responses: stages
            .responses
            .map(|responses| summarize_responses(responses, stages.timing.ok())),
        prediction: stages
            .prediction
            .map(|prediction| prediction.summary.clone()),
        single_trial: stages.single_trials.map(|single| single.summary.clone()),
        packets: stages
            .packets
            .map(|packets| PacketSummary::new(packets, &stages.groups, order, settings.late.end)),
        transfer: stages.transfer.map(|transfer| transfer.summary.clone()),
        change: stages.change.map(|change| change.summary().clone()),
        plasticity: stages.plasticity.summary.clone(),
    }
}

/// The timing follows the response for longer than the responses do, and sees suppression too.
fn summarize_responses(responses: &Responses, timing: Option<&Timing>) -> ResponseSummary {
    let mut summary = responses.summary();
    summary.windows_miss_response = warnings::windows_miss_response(responses, timing);
    let later_peak =
        timing.and_then(|timing| timing.later_rate_peak(responses.population[0].span().end));
    if let (Some(peak), Some(_)) = (later_peak, summary.response_peak_ms) {
        summary.response_peak_ms = Some(peak.millis());
    }
    summary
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

    /// The settings that were used, with whatever `auto` chose filled in.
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
