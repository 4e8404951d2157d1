//! One recording's way from its files to a result folder, for `analyze`, `demo` and `batch` alike.

use std::path::{Path, PathBuf};

use super::AnalysisFlags;
use crate::analysis::{Analysis, Outcome, Settings, analyze};
use crate::cli::Common;
use crate::cli::compare::AlsoCompare;
use crate::cli::recordings::RecordingConfig;
use crate::compare::{self, Comparison};
use crate::io::folder::StagedFolder;
use crate::io::read::load;
use crate::io::{config, groups, inputs};
use crate::report::{Origin, comparison, headlines, write_analysis_into};
use crate::{Error, Progress, Result};

/// The key of `[analysis]` that names a file, which the analysis itself never reads.
const GROUPS_FROM: &str = "groups_from";

#[derive(Clone)]
pub(in crate::cli) struct Job {
    /// With every setting filled in.
    pub(in crate::cli) config: RecordingConfig,
    pub(in crate::cli) settings: Settings,
    groups_file: Option<PathBuf>,
}

/// The results, before they are written.
pub(in crate::cli) struct Done {
    analysis: Analysis,
    pub(in crate::cli) origin: Origin,
    comparison: Option<(Outcome<Comparison>, compare::Settings)>,
}

impl Job {
    /// Lays the flags over the config.
    pub(in crate::cli) fn new(
        mut config: RecordingConfig,
        (flags, compare): (&AnalysisFlags, &AlsoCompare),
        common: &Common,
    ) -> Result<Self> {
        let config_path = common.config.as_deref().unwrap_or(Path::new(""));
        let in_config = config
            .analysis
            .remove(GROUPS_FROM)
            .map(|value| config::parse::<PathBuf>(value, config_path));
        let in_config = in_config
            .transpose()?
            .map(|path| config_path.parent().unwrap_or(config_path).join(path));
        let mut settings: Settings =
            config::overlay(&config::parse(config.analysis.into(), config_path)?, flags)?;
        settings.check()?;
        (config.analysis, config.compare) = (
            config::to_table(&settings)?,
            compare.resolve(config.compare)?,
        );
        let groups_file = flags.groups_from().cloned().or(in_config);
        if let Some(path) = &groups_file {
            settings.given_groups = Some(groups::read(path)?);
            let path =
                std::path::absolute(path).map_err(|error| Error::io("read", path, &error))?;
            config
                .analysis
                .insert(GROUPS_FROM.into(), path.display().to_string().into());
        }
        Ok(Self {
            config,
            settings,
            groups_file,
        })
    }

    /// Reads and analyses the recording, if its result may go to `output`.
    pub(in crate::cli) fn run(&self, output: &Path, progress: &dyn Progress) -> Result<Done> {
        let config = &self.config;
        StagedFolder::check(output, "analyze")?;
        let loaded = load(&config.recording, &config.reading, progress)?;
        StagedFolder::check_apart(output, &loaded.files)?;
        let files: Vec<PathBuf> = loaded
            .files
            .iter()
            .chain(&self.groups_file)
            .cloned()
            .collect();
        let (analysis, inputs) = rayon::join(
            || analyze(&loaded.recording, &self.settings, config.seed, progress),
            || inputs::hash_all(&files),
        );
        drop(loaded);
        let origin = Origin {
            name: name_of(&config.recording),
            synthetic: false,
            inputs: inputs?,
            config: config.to_text()?,
        };
        self.complete(analysis?, origin, progress)
    }

    /// Adds the comparison, if one was asked for.
    pub(super) fn complete(
        &self,
        analysis: Analysis,
        origin: Origin,
        progress: &dyn Progress,
    ) -> Result<Done> {
        let comparison = match self.config.compare.clone() {
            Some(settings) => Some((
                compare::compare(&analysis, &settings, self.config.seed, progress)?,
                settings,
            )),
            None => None,
        };
        Ok(Done {
            analysis,
            origin,
            comparison,
        })
    }
}

impl Done {
    pub(in crate::cli) fn write(&self, folder: &mut StagedFolder) -> Result<()> {
        write_analysis_into(folder, &self.analysis, &self.origin)?;
        let Some((outcome, settings)) = &self.comparison else {
            return Ok(());
        };
        let html = folder.read("report.html")?;
        comparison::write(folder, &html, outcome, (settings, self.analysis.seed))
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = &String> {
        let compared = self
            .comparison
            .iter()
            .filter_map(|(outcome, _)| outcome.ok());
        self.analysis
            .summary()
            .warnings
            .iter()
            .chain(compared.flat_map(|own| &own.warnings))
    }

    pub(super) fn headlines(&self) -> String {
        let compared = self
            .comparison
            .iter()
            .map(|(outcome, _)| comparison::words::finding(outcome).to_text());
        [headlines(&self.analysis)]
            .into_iter()
            .chain(compared)
            .collect()
    }
}

/// The file's name with that of its folder, since half of all spike files are called spikes.csv.
fn name_of(recording: &Path) -> String {
    let recording = std::path::absolute(recording).unwrap_or_else(|_| recording.into());
    let parts = recording
        .iter()
        .rev()
        .take(if recording.is_dir() { 1 } else { 2 })
        .collect::<Vec<_>>();
    parts
        .into_iter()
        .rev()
        .collect::<PathBuf>()
        .display()
        .to_string()
}
