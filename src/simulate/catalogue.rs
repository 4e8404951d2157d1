//! Every experiment, with the function that draws it.

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::experiments::{self, About, Context, Heading, Needs, Outcome};
use crate::report::figure::Figure;
use crate::report::simulation as draw;
use crate::{Error, Result};

/// The settings of one of the [`experiments()`].
pub trait Experiment: Serialize + DeserializeOwned + Default + Clone + sealed::Sealed {
    /// Its name on the command line, and in a [`Request`](super::Request).
    const NAME: &str;

    /// Other published settings of the same experiment. [`Description::presets`] lists their names.
    ///
    /// # Errors
    /// If it has no preset of that name.
    fn preset(name: &str) -> Result<Self>;

    /// The same, cut down to about a minute or less.
    #[must_use]
    fn quick(self) -> Self;
}

mod sealed {
    pub trait Sealed {}
}

/// Makes each experiment public, and lists it in `entries`.
macro_rules! catalogue {
    ($($paper:ident::$settings:ident => $figures:ident,)*) => {
        $(
            pub use crate::experiments::$paper::$settings;

            impl sealed::Sealed for $settings {}

            impl Experiment for $settings {
                const NAME: &str = <Self as experiments::Experiment>::ABOUT.name;

                fn preset(name: &str) -> Result<Self> {
                    find_preset(name)
                }

                fn quick(self) -> Self {
                    experiments::Experiment::quick(self)
                }
            }
        )*

        fn entries() -> Vec<Entry> {
            vec![$(Entry::of::<$settings>(draw::$paper::$figures),)*]
        }
    };
}

catalogue! {
    luczak::Mnist => mnist,
    luczak::MnistSeeds => mnist_seeds,
    luczak::MnistLayers => mnist_layers,
    luczak::Cifar => cifar,
    luczak::SurpriseChange => surprise_change,
    luczak::Energy => energy,
    luczak::Adaptation => adaptation,
    whittington::CodingAngle => angle,
    whittington::CodingMnist => mnist,
    whittington::CodingDirections => directions,
    saponati::Anticipation => anticipation,
    saponati::Sequence => sequence,
    saponati::SequenceAdam => sequence_adam,
    saponati::SequenceSweep => sequence_sweep,
    saponati::Recall => recall,
    saponati::RecallGroups => recall_groups,
    saponati::Asymmetry => asymmetry,
    saponati::StdpWindow => window,
    saponati::StdpProtocols => protocols,
    saponati::InitialWeight => initial_weight,
    saponati::FavouredUnits => favoured_units,
}

/// What an experiment is, and what can be set in it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// Its name on the command line, and in a [`Request`](super::Request).
    pub name: &'static str,
    /// What it shows.
    pub title: &'static str,
    /// The paper and the figure.
    pub source: &'static str,
    /// The data that it runs on.
    pub needs: Needs,
    /// The names of other published settings.
    pub presets: Vec<&'static str>,
    /// Everything that can be set.
    pub settings: Vec<Setting>,
    /// Flags for an example of its use.
    #[serde(skip)]
    pub(crate) example: &'static str,
}

/// One setting of an experiment. When serialized, it also gives its `default`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// Its field, and its key in a config file.
    pub key: &'static str,
    /// What it does.
    pub help: &'static str,
    /// The lowest and the highest legal value, if it is a number or a list of them.
    pub range: Option<(f64, f64)>,
    pub(crate) default: Value,
}

/// Every experiment, paper by paper.
pub fn experiments() -> Vec<Description> {
    entries()
        .into_iter()
        .map(|entry| entry.description)
        .collect()
}

/// An experiment with its type left behind. Its settings travel as tables.
pub(super) struct Entry {
    pub(super) about: About,
    pub(super) description: Description,
    pub(super) defaults: Table,
    pub(super) headings: Vec<Heading>,
    /// The settings that choose among published results, rather than depart from them.
    pub(super) choices: &'static [&'static str],
    pub(super) preset: fn(&str) -> Result<Table>,
    pub(super) quick: fn(Table) -> Result<Table>,
    /// Refuses unknown keys and illegal values, and gives each value its setting's type.
    pub(super) checked: fn(Table) -> Result<Table>,
    pub(super) run: fn(Table, &Context) -> Result<Outcome>,
    pub(super) draw: fn(&Outcome) -> Vec<Figure>,
}

impl Entry {
    pub(super) fn named(name: &str) -> Result<Self> {
        let found = entries().into_iter().find(|entry| entry.about.name == name);
        found.ok_or_else(|| {
            Error::usage(format!("cannot run {name}"), "no experiment has that name")
                .remedy("`spikecast simulate` lists them")
        })
    }

    fn of<E: experiments::Experiment>(draw: fn(&Outcome) -> Vec<Figure>) -> Self {
        let defaults =
            to_table(&E::default()).expect("defaults are small numbers, names and lists");
        Self {
            about: E::ABOUT,
            description: describe::<E>(&defaults),
            defaults,
            headings: E::presets().iter().map(|preset| preset.heading).collect(),
            choices: E::CHOICES,
            preset: |name| to_table(&find_preset::<E>(name)?),
            quick: |settings| to_table(&from_table::<E>(settings)?.quick()),
            checked: |settings| {
                let settings: E = from_table(settings)?;
                settings.check_ranges()?;
                to_table(&settings)
            },
            run: |settings, context| from_table::<E>(settings)?.run(context),
            draw,
        }
    }
}

fn describe<E: experiments::Experiment>(defaults: &Table) -> Description {
    let settings = E::FIELDS.iter().map(|field| Setting {
        key: field.key,
        help: field.help.trim(),
        range: field.range,
        default: defaults[field.key].clone(),
    });
    Description {
        name: E::ABOUT.name,
        title: E::ABOUT.title,
        source: E::ABOUT.source,
        needs: E::ABOUT.needs,
        presets: E::presets()
            .iter()
            .map(|preset| preset.heading.name)
            .collect(),
        settings: settings.collect(),
        example: E::ABOUT.example,
    }
}

fn find_preset<E: experiments::Experiment>(wanted: &str) -> Result<E> {
    let mut names = Vec::new();
    for preset in E::presets() {
        if preset.heading.name == wanted {
            return Ok(preset.settings);
        }
        names.push(preset.heading.name);
    }
    let remedy = if names.is_empty() {
        "leave the preset out, since it has none".into()
    } else {
        format!("choose one of {}", names.join(", "))
    };
    let task = format!("cannot run {}", E::ABOUT.name);
    Err(Error::usage(task, format!("it has no preset called {wanted}")).remedy(remedy))
}

pub(super) fn to_table(settings: &impl Serialize) -> Result<Table> {
    Table::try_from(settings).map_err(|cause| Error::usage("cannot use these settings", cause))
}

fn from_table<E: experiments::Experiment>(table: Table) -> Result<E> {
    let name = E::ABOUT.name;
    table.try_into().map_err(|cause: toml::de::Error| {
        let task = format!("cannot run {name} with these settings");
        Error::usage(task, cause.to_string().trim())
            .remedy(format!("`spikecast simulate {name} --help` lists them"))
    })
}
