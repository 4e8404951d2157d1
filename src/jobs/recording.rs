//! One recording's way from its files to a result folder, for `analyze`, `demo` and `batch` alike.

use std::path::{Path, PathBuf};

use super::config::{GROUPS_FROM, RecordingConfig};
use crate::analysis::split::{self, UnitGroup};
use crate::analysis::{Analysis, Outcome, Settings, analyze};
use crate::compare::{self, Comparison};
use crate::io::folder::StagedFolder;
use crate::io::inputs::InputFile;
use crate::io::read::{Loaded, load};
use crate::io::{config, groups, inputs};
use crate::report::{Origin, comparison, headlines, write_analysis_into};
use crate::{Error, Progress, Recording, Result};

#[derive(Clone)]
pub(crate) struct Job {
    /// With every setting filled in.
    pub(crate) config: RecordingConfig,
    pub(crate) settings: Settings,
    groups_file: Option<PathBuf>,
}

/// The results, before they are written.
pub(crate) struct Done {
    pub(super) analysis: Analysis,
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
        settings.check_given()?;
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
        let mut loaded = self.load(output, progress)?;
        let mut name = name_of(&self.config.recording);
        if let Some(column) = &self.config.split_by {
            let group = self.chosen_group(&loaded.recording, column)?;
            loaded.recording = group.recording(&loaded.recording);
            name += &format!(", {column} {}", group.name.unwrap_or_default());
        }
        let (analysis, inputs) = rayon::join(
            || self.analyze(&loaded.recording, progress),
            || inputs::hash_all(&loaded.files, progress),
        );
        drop(loaded);
        let analysis = analysis?;
        let origin = self.origin(name, inputs?, &analysis, output)?;
        self.complete(analysis, origin, progress)
    }

    /// The recording and all input files, if a result may go to `output`.
    pub(super) fn load(&self, output: &Path, progress: &dyn Progress) -> Result<Loaded> {
        StagedFolder::check(output, "analyze")?;
        let mut reading = self.config.reading.clone();
        reading.unit_columns.extend(self.config.split_by.clone());
        let mut loaded = load(&self.config.recording, &reading, progress)?;
        StagedFolder::check_apart(output, &loaded.files)?;
        loaded.files.extend(self.groups_file.clone());
        Ok(loaded)
    }

    fn chosen_group(&self, recording: &Recording, column: &str) -> Result<UnitGroup> {
        let Some(wanted) = &self.config.split_group else {
            return Err(
                Error::usage("cannot use split_by", "only analyze can split a recording")
                    .remedy("choose the units of one group with --unit-filter"),
            );
        };
        let mut groups = split::by(recording, column)?.into_iter();
        groups
            .find(|group| group.name.as_deref().unwrap_or_default() == wanted)
            .ok_or_else(|| {
                Error::new(
                    "cannot use split_group",
                    format!("no unit has {wanted:?} in the column {column:?}"),
                )
                .remedy("remove it from the config, to analyse every group")
            })
    }

    pub(crate) fn analyze(
        &self,
        recording: &Recording,
        progress: &dyn Progress,
    ) -> Result<Analysis> {
        analyze(recording, &self.settings, self.config.seed, progress)
    }

    /// The config with the settings that `analysis` really used, so that a rerun has nothing left to choose.
    pub(crate) fn config_of(&self, analysis: &Analysis) -> Result<RecordingConfig> {
        let mut config = self.config.clone();
        config.analysis = config::to_table(analysis.settings())?;
        if let Some(path) = self.config.analysis.get(GROUPS_FROM) {
            config.analysis.insert(GROUPS_FROM.into(), path.clone());
        }
        Ok(config)
    }

    pub(super) fn origin(
        &self,
        name: String,
        inputs: Vec<InputFile>,
        analysis: &Analysis,
        output: &Path,
    ) -> Result<Origin> {
        Ok(Origin {
            name,
            inputs,
            config: self.config_of(analysis)?.to_text_in(output)?,
        })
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
    pub(crate) fn write(&self, folder: &mut StagedFolder, progress: &dyn Progress) -> Result<()> {
        write_analysis_into(folder, &self.analysis, &self.origin, progress)?;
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
pub(super) fn name_of(recording: &Path) -> String {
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
