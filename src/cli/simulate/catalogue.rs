//! Every experiment, with the function that draws it.

use toml::Table;

use crate::experiments::{
    About, Context, Experiment, Field, Needs, Outcome, luczak, saponati, whittington,
};
use crate::report::figure::Figure;
use crate::report::simulation as draw;
use crate::{Error, Result};

pub(super) fn all() -> Vec<Entry> {
    vec![
        Entry::of::<luczak::Mnist>(draw::luczak::mnist),
        Entry::of::<luczak::Cifar>(draw::luczak::cifar),
        Entry::of::<luczak::SurpriseChange>(draw::luczak::surprise_change),
        Entry::of::<luczak::Energy>(draw::luczak::energy),
        Entry::of::<luczak::Adaptation>(draw::luczak::adaptation),
        Entry::of::<whittington::CodingAngle>(draw::whittington::angle),
        Entry::of::<whittington::CodingMnist>(draw::whittington::mnist),
        Entry::of::<whittington::CodingDirections>(draw::whittington::directions),
        Entry::of::<saponati::Anticipation>(draw::saponati::anticipation),
        Entry::of::<saponati::Sequence>(draw::saponati::sequence),
        Entry::of::<saponati::SequenceAdam>(draw::saponati::sequence_adam),
        Entry::of::<saponati::Recall>(draw::saponati::recall),
        Entry::of::<saponati::Asymmetry>(draw::saponati::asymmetry),
        Entry::of::<saponati::StdpWindow>(draw::saponati::window),
        Entry::of::<saponati::StdpProtocols>(draw::saponati::protocols),
        Entry::of::<saponati::InitialWeight>(draw::saponati::initial_weight),
        Entry::of::<saponati::FavouredUnits>(draw::saponati::favoured_units),
    ]
}

/// The settings, and those of them that differ from the defaults.
type Resolved = (Table, Vec<String>);

/// An experiment with its type left behind.
pub(super) struct Entry {
    pub(super) about: About,
    pub(super) fields: &'static [Field],
    pub(super) defaults: Table,
    pub(super) presets: Vec<&'static str>,
    /// Takes the preset, the config file's settings, whether to be quick, and the flags. Each overrides the last.
    pub(super) resolve: fn(Option<&str>, Table, bool, Table) -> Result<Resolved>,
    pub(super) run: fn(Table, &Context) -> Result<Outcome>,
    pub(super) draw: fn(&Outcome) -> Vec<Figure>,
}

impl Entry {
    fn of<E: Experiment>(draw: fn(&Outcome) -> Vec<Figure>) -> Self {
        Self {
            about: E::ABOUT,
            fields: E::FIELDS,
            defaults: to_table(&E::default()),
            presets: E::presets().into_iter().map(|(name, _)| name).collect(),
            resolve: resolve::<E>,
            run: |settings, context| from_table::<E>(settings)?.run(context),
            draw,
        }
    }
}

fn resolve<E: Experiment>(
    preset: Option<&str>,
    saved: Table,
    quick: bool,
    flags: Table,
) -> Result<Resolved> {
    let base = match preset {
        None => E::default(),
        Some(wanted) => E::presets()
            .into_iter()
            .find(|(name, _)| *name == wanted)
            .map(|(_, settings)| settings)
            .ok_or_else(|| {
                Error::usage(
                    format!("cannot run {}", E::ABOUT.name),
                    format!("it has no preset called {wanted}"),
                )
                .remedy("its --help lists the presets")
            })?,
    };
    let overlaid = |settings: &E, changes: Table| {
        from_table::<E>(to_table(settings).into_iter().chain(changes).collect())
    };
    let settings = overlaid(&base, saved)?;
    let settings = overlaid(&if quick { settings.quick() } else { settings }, flags)?;
    settings.check_ranges()?;
    let (base, settings) = (to_table(&base), to_table(&settings));
    let changed = settings
        .iter()
        .filter(|(key, value)| base[*key] != **value && !E::CHOICES.contains(&key.as_str()));
    let changes = changed
        .map(|(key, value)| format!("{key} = {value}"))
        .collect();
    Ok((settings, changes))
}

fn to_table(settings: &impl Experiment) -> Table {
    Table::try_from(settings).expect("settings are numbers, names and lists of them")
}

fn from_table<E: Experiment>(table: Table) -> Result<E> {
    table.try_into().map_err(|cause: toml::de::Error| {
        Error::usage(
            format!("cannot run {} with these settings", E::ABOUT.name),
            cause.to_string().trim(),
        )
        .remedy(format!(
            "`spikecast simulate {} --help` lists them",
            E::ABOUT.name
        ))
    })
}

pub(super) fn listing() -> String {
    let line = |entry: Entry| {
        let About {
            name,
            title,
            source,
            needs,
            ..
        } = entry.about;
        let needs = match needs {
            Needs::Nothing => "needs no data",
            Needs::Mnist => "needs MNIST",
            Needs::Cifar10 => "needs CIFAR-10",
            Needs::Recording => "needs a recording",
        };
        format!("{name:24} {title}\n{:24}   {source}; {needs}\n", "")
    };
    let lines: String = all().into_iter().map(line).collect();
    format!(
        "{lines}\nRun one with `spikecast simulate NAME -o DIR`. Add --quick for a short run, or --help for its settings."
    )
}
