//! A subcommand for each experiment, with a flag for each of its settings.

use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command, FromArgMatches, Subcommand};
use toml::Value;

use crate::simulate::{Description, Setting, experiments};

/// The experiment named on the command line, and the flags given to it.
pub(super) struct Chosen {
    pub(super) name: String,
    pub(super) preset: Option<String>,
    pub(super) settings: toml::Table,
}

impl Subcommand for Chosen {
    fn augment_subcommands(command: Command) -> Command {
        command.subcommands(experiments().iter().map(subcommand))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        experiments()
            .iter()
            .any(|experiment| experiment.name == name)
    }
}

impl FromArgMatches for Chosen {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (name, matches) = matches
            .subcommand()
            .ok_or(clap::Error::new(ErrorKind::MissingSubcommand))?;
        // Only the settings' flags parse to TOML values.
        let given = |id: &clap::Id| {
            Some((
                id.to_string(),
                matches.try_get_one::<Value>(id.as_str()).ok()??.clone(),
            ))
        };
        let preset = matches
            .try_get_one::<String>("preset")
            .ok()
            .flatten()
            .cloned();
        Ok(Self {
            name: name.into(),
            preset,
            settings: matches.ids().filter_map(given).collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|chosen| *self = chosen)
    }
}

fn subcommand(experiment: &Description) -> Command {
    let Description {
        name,
        title,
        source,
        example,
        ..
    } = experiment;
    let mut command = Command::new(name)
        .about(format!("{title} ({source})"))
        .after_help(format!(
            "Example:\n  spikecast simulate {name} {example} -o {name}"
        ))
        .next_help_heading("Settings");
    if !experiment.presets.is_empty() {
        let preset = Arg::new("preset")
            .long("preset")
            .value_name("NAME")
            .help("Start from other published settings")
            .value_parser(experiment.presets.clone());
        command = command.arg(preset);
    }
    command.args(experiment.settings.iter().cloned().map(flag))
}

fn flag(setting: Setting) -> Arg {
    let Setting {
        key,
        help,
        range,
        default,
    } = setting;
    // Clap wants a name that lives for ever, and these few are made once.
    let flag = Arg::new(key).long(&*key.replace('_', "-").leak());
    let flag = match &default {
        Value::Boolean(_) => flag
            .value_name("BOOL")
            .num_args(0..=1)
            .default_missing_value("true"),
        Value::Integer(_) => flag.value_name("N").allow_negative_numbers(true),
        Value::Float(_) => flag.value_name("X").allow_hyphen_values(true),
        Value::Array(_) => flag.value_name("A,B,...").allow_hyphen_values(true),
        _ => flag.value_name("NAME"),
    };
    flag.help(format!("{help} [default: {}]", show(&default)))
        .value_parser(move |text: &str| parse(text, &default, range))
}

fn show(value: &Value) -> String {
    match value {
        Value::Array(values) => values.iter().map(show).collect::<Vec<_>>().join(","),
        Value::Float(number) => number.to_string(),
        Value::String(name) => name.clone(),
        other => other.to_string(),
    }
}

/// Reads `text` as a value of the same type as `like`.
fn parse(text: &str, like: &Value, range: Option<(f64, f64)>) -> Result<Value, String> {
    let expected = |kind: &str| {
        format!(
            "it must be {kind}{}",
            range.map_or(String::new(), |(low, high)| format!(
                " from {low} to {high}"
            ))
        )
    };
    match like {
        Value::Boolean(_) => text
            .parse()
            .map(Value::Boolean)
            .map_err(|_| expected("true or false")),
        Value::Integer(_) => text
            .parse::<u32>()
            .map(Value::from)
            .map_err(|_| expected("a whole number")),
        Value::Float(_) => text
            .parse()
            .map(Value::Float)
            .map_err(|_| expected("a number")),
        Value::Array(like) => text
            .split(',')
            .map(|text| parse(text.trim(), &like[0], range))
            .collect::<Result<_, _>>()
            .map(Value::Array),
        _ => Ok(Value::String(text.into())),
    }
}
