//! `spikecast analyze`, `demo` and `synth`.

mod flags;
mod synth;

use std::path::{Path, PathBuf};

use super::recordings::{RecordingArgs, RecordingConfig};
use super::{Common, Console};
use crate::analysis::{Analysis, Settings, analyze};
use crate::io::folder::StagedFolder;
use crate::io::read::{ReadOptions, load};
use crate::io::{config, groups, inputs, tidy};
use crate::report::synthetic::write_truth;
use crate::report::{Origin, headlines, write_analysis_into};
use crate::synth::{Design, synthesize};
use crate::{Error, Progress, Result};
use flags::AnalysisFlags;

/// The key of `[analysis]` that names a file, which the analysis itself never reads.
const GROUPS_FROM: &str = "groups_from";

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Make a synthetic recording and analyse it; needs no file and no network
    #[command(after_help = "Example:\n  spikecast demo -o demo")]
    Demo(Box<Demo>),
    /// Analyse one recording, and write a report, figures and tables
    #[command(after_help = "Examples:
  spikecast analyze spikes.csv --events events.csv -o result
  spikecast analyze session.nwb --stimulus-column frequency --latency auto -o result
  spikecast analyze --config result/config.toml --late 30:60 -o wider")]
    Analyze(Box<Analyze>),
    /// Write a synthetic recording and its planted truth
    #[command(after_help = synth::HELP)]
    Synth(Box<synth::Synth>),
}

impl Command {
    pub(super) fn run(self, common: &Common, console: &Console) -> Result<()> {
        match self {
            Self::Demo(command) => command.run(common, console),
            Self::Analyze(command) => command.run(common, console),
            Self::Synth(command) => command.run(common, console),
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Analyze {
    /// The result folder; an earlier result there is replaced
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    recording: RecordingArgs,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

impl Analyze {
    fn run(self, common: &Common, console: &Console) -> Result<()> {
        let mut config = self.recording.resolve(common)?;
        let (settings, groups_file) = resolve_settings(&mut config.analysis, &self.analysis, common)?;
        StagedFolder::check(&self.output, "analyze")?;
        let loaded = load(&config.recording, &config.reading, console)?;
        let files: Vec<PathBuf> = loaded.files.iter().cloned().chain(groups_file).collect();
        StagedFolder::check_apart(&self.output, &loaded.files)?;
        let (analysis, inputs) =
            rayon::join(|| analyze(&loaded.recording, &settings, config.seed, console), || inputs::hash_all(&files));
        let origin =
            Origin { name: name_of(&config.recording), synthetic: false, inputs: inputs?, config: config.to_text()? };
        finish(StagedFolder::create(&self.output, "analyze")?, &self.output, &analysis?, &origin, console)
    }
}

#[derive(clap::Args)]
pub(super) struct Demo {
    /// The result folder, which also gets the recording's tables
    #[arg(long, short, value_name = "DIR", default_value = "spikecast-demo")]
    output: PathBuf,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

impl Demo {
    fn run(self, common: &Common, console: &Console) -> Result<()> {
        let RecordingConfig { seed, mut analysis, .. } = RecordingConfig::load(common)?;
        let (settings, _) = resolve_settings(&mut analysis, &self.analysis, common)?;
        // The tables go beside the config, so that `analyze --config` reruns the demo from them.
        let config = RecordingConfig { recording: "recording".into(), seed, reading: ReadOptions::default(), analysis };
        let mut folder = StagedFolder::create(&self.output, "demo")?;
        let design = Design::default();
        let synthetic = synthesize(&design, config.seed)?;
        let analysis = analyze(&synthetic.recording, &settings, config.seed, console)?;
        folder.write_inside("recording", |folder| {
            tidy::write(folder, &synthetic.recording)?;
            write_truth(folder, &synthetic, &design, config.seed)
        })?;
        let config = config::to_text(&config)?;
        let origin = Origin { name: "a synthetic recording".into(), synthetic: true, inputs: Vec::new(), config };
        finish(folder, &self.output, &analysis, &origin, console)
    }
}

/// Lays the flags over the `[analysis]` table and fills it with every setting. Also returns the file of given groups.
fn resolve_settings(
    table: &mut toml::Table,
    flags: &AnalysisFlags,
    common: &Common,
) -> Result<(Settings, Option<PathBuf>)> {
    let config_path = common.config.as_deref().unwrap_or(Path::new(""));
    let in_config = table.remove(GROUPS_FROM).map(|value| config::parse::<PathBuf>(value, config_path)).transpose()?;
    let in_config = in_config.map(|path| config_path.parent().unwrap_or(config_path).join(path));
    let mut settings: Settings =
        config::overlay(&config::parse::<Settings>(table.clone().into(), config_path)?, flags)?;
    settings.check()?;
    *table = config::to_table(&settings)?;
    let Some(path) = flags.groups_from().or(in_config.as_ref()) else { return Ok((settings, None)) };
    settings.given_groups = Some(groups::read(path)?);
    let path = std::path::absolute(path).map_err(|error| Error::io("read", path, &error))?;
    table.insert(GROUPS_FROM.into(), path.display().to_string().into());
    Ok((settings, Some(path)))
}

/// The file's name with that of its folder, since half of all spike files are called spikes.csv.
fn name_of(recording: &Path) -> String {
    let recording = std::path::absolute(recording).unwrap_or_else(|_| recording.into());
    let parts = recording.iter().rev().take(if recording.is_dir() { 1 } else { 2 }).collect::<Vec<_>>();
    parts.into_iter().rev().collect::<PathBuf>().display().to_string()
}

fn finish(
    mut folder: StagedFolder,
    output: &Path,
    analysis: &Analysis,
    origin: &Origin,
    console: &Console,
) -> Result<()> {
    console.stage("Writing the report", 0);
    write_analysis_into(&mut folder, analysis, origin)?;
    folder.commit()?;
    analysis.summary().warnings.iter().for_each(|warning| console.warn(warning));
    console.print(format_args!("{}\nReport: {}", headlines(analysis), output.join("report.html").display()));
    Ok(())
}
