//! Settings come from the defaults, then a config file, then the flags.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result};

const FORMAT_VERSION: i64 = 1;

/// Reads a config file. Without one, every setting has its default.
pub(crate) fn load<T: DeserializeOwned + Default>(path: Option<&Path>) -> Result<T> {
    let Some(path) = path else {
        return Ok(T::default());
    };
    let text = std::fs::read_to_string(path).map_err(|error| Error::io("read", path, &error))?;
    let mut table: toml::Table = text.parse().map_err(|cause| invalid(path, cause))?;
    let version = table.remove("format_version");
    match version.map(|version| whole_number(&version)) {
        None | Some(Some(1..=FORMAT_VERSION)) => {}
        Some(None) => {
            return Err(invalid(path, "its format_version is not a whole number")
                .remedy(format!("write format_version = {FORMAT_VERSION}")));
        }
        Some(_) => {
            return Err(invalid(
                path,
                format!(
                    "its format_version is not one that this program knows (1 to {FORMAT_VERSION})"
                ),
            )
            .remedy("upgrade spikecast"));
        }
    }
    parse(table.into(), path)
}

/// People also type a version as `"1"` or `1.0`.
fn whole_number(value: &toml::Value) -> Option<i64> {
    let text = value
        .as_str()
        .map_or_else(|| value.to_string(), String::from);
    text.trim().trim_end_matches(".0").parse().ok()
}

/// Reads one part of the config file at `path`.
pub(crate) fn parse<T: DeserializeOwned>(value: toml::Value, path: &Path) -> Result<T> {
    value.try_into().map_err(|cause| {
        invalid(path, cause).remedy("compare it with the config.toml of any result")
    })
}

fn invalid(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::usage(
        format!("cannot use the settings in {}", path.display()),
        cause,
    )
}

/// Lays the flags that were given over `settings`. A flag's field has the name of its config key.
pub(crate) fn overlay<T: Serialize + DeserializeOwned>(
    settings: &T,
    flags: &impl Serialize,
) -> Result<T> {
    let mut table = to_table(settings)?;
    table.extend(to_table(flags)?);
    table
        .try_into()
        .map_err(|cause| Error::usage("cannot use these settings", cause))
}

/// The text of a `config.toml`.
pub(crate) fn to_text(settings: &impl Serialize) -> Result<String> {
    Ok(format!(
        "format_version = {FORMAT_VERSION}\n{}",
        to_table(settings)?
    ))
}

pub(crate) fn to_table(value: &impl Serialize) -> Result<toml::Table> {
    toml::Table::try_from(value)
        .map_err(|cause| Error::usage("cannot write the settings as TOML", cause))
}
