//! One recording's way from its files to a result folder, for `analyze`, `demo` and `batch` alike.

use std::path::{Path, PathBuf};

use super::config::{GROUPS_FROM, RecordingConfig};
use crate::analysis::{Analysis, Outcome, Settings, analyze};
use crate::compare::{self, Comparison};
use crate::io::folder::StagedFolder;
use crate::io::read::load;
use crate::io::{config, groups, inputs};
use crate::report::{Origin, comparison, headlines, write_analysis_into};
use crate::{Progress, Result};

#[derive(Clone)]
pub(crate) struct Job {
    /// With every setting filled in.
    pub(crate) config: RecordingConfig,
    pub(crate) settings: Settings,
    groups_file: Option<PathBuf>,
}

/// The results, before they are written.
pub(crate) struct Done {
    analysis: Analysis,
    pub(crate) origin: Origin,
    comparison: Option<(Outcome<Comparison>, compare::Settings)>,
}

impl Job {
    /// Checks the settings, and writes them into the config. `groups_file` holds packet groups that the user brings.
    pub(crate) fn new(
        mut config: RecordingConfig,
        mut settings: Settings,
        groups_file: Option<PathBuf>,
    ) -> Result<Self> {
        settings.check()?;
        if let Some(compare) = &config.compare {
            compare.check()?;
        }
        config.analysis = config::to_table(&settings)?;
        if let Some(path) = &groups_file {
            settings.given_groups = Some(groups::read(path)?);
            let absolute = std::path::absolute(path).unwrap_or_else(|_| path.clone());
            let value = absolute.display().to_string().into();
            config.analysis.insert(GROUPS_FROM.into(), value);
        }
        Ok(Self {
            config,
            settings,
            groups_file,
        })
    }

    /// Reads and analyses the recording, if its result may go to `output`.
    pub(crate) fn run(&self, output: &Path, progress: &dyn Progress) -> Result<Done> {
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
            || inputs::hash_all(&files, progress),
        );
        drop(loaded);
        let origin = Origin {
            name: name_of(&config.recording),

            inputs: inputs?,
            config: config.to_text_in(output)?,
        };
        self.complete(analysis?, origin, progress)
    }

    /// Adds the comparison, if one was asked for.
    pub(crate) fn complete(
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
    pub(crate) fn write(&self, folder: &mut StagedFolder) -> Result<()> {
        write_analysis_into(folder, &self.analysis, &self.origin)?;
        let Some((outcome, settings)) = &self.comparison else {
            return Ok(());
        };
        let html = folder.read("report.html")?;
        comparison::write(folder, &html, outcome, (settings, self.analysis.seed))
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = &String> {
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

    pub(crate) fn headlines(&self) -> String {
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
