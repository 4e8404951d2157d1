//! Reads back the JSON files of an earlier result.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The format of every JSON file in a result folder.
const FORMAT_VERSION: u32 = 1;

/// Content, with the versions of its format and of the program that wrote it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Versioned<T> {
    format_version: u32,
    pub(crate) version: String,
    #[serde(flatten)]
    pub(crate) content: T,
}

impl<T> Versioned<T> {
    pub(crate) fn new(content: T) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION").into(),
            content,
        }
    }
}

pub(crate) fn read_text(folder: &Path, name: &str) -> Result<String> {
    std::fs::read_to_string(folder.join(name)).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound if folder.is_dir() => {
            of_groups(folder).unwrap_or_else(|| damaged(folder, format!("it has no {name}")))
        }
        std::io::ErrorKind::NotFound => Error::io("read", folder, &error),
        _ => Error::io("read", &folder.join(name), &error),
    })
}

pub(crate) fn read_json<T: DeserializeOwned>(folder: &Path, name: &str) -> Result<Versioned<T>> {
    let text = read_text(folder, name)?;
    let unreadable =
        |cause: serde_json::Error| damaged(folder, format!("{name} is damaged: {cause}"));
    #[derive(Deserialize)]
    struct Head {
        format_version: u32,
    }
    let Head { format_version } = serde_json::from_str(&text).map_err(unreadable)?;
    if format_version > FORMAT_VERSION {
        let cause = format!(
            "{name} has format {format_version}, which is newer than this program's {FORMAT_VERSION}"
        );
        return Err(damaged(folder, cause).remedy("upgrade spikecast"));
    }
    serde_json::from_str(&text)
        .map_err(|cause| of_groups(folder).unwrap_or_else(|| unreadable(cause)))
}

/// The refusal of a result of `--split-by`, which is sound but has no one answer.
fn of_groups(folder: &Path) -> Option<Error> {
    let groups = std::fs::read_dir(folder.join("groups"))
        .ok()?
        .flatten()
        .map(|entry| entry.path());
    let first = groups
        .filter(|group| group.join("summary.json").is_file())
        .min()?;
    let error = damaged(folder, "it holds a result for each group of units");
    Some(error.remedy(format!("name one of those, such as {}", first.display())))
}

/// The version of the program that wrote a JSON file.
pub(crate) fn read_version(folder: &Path, name: &str) -> Result<String> {
    #[derive(Deserialize)]
    struct Anything {}
    Ok(read_json::<Anything>(folder, name)?.version)
}

/// How JSON spells a variant of a plain enum.
pub(crate) fn variant_name(variant: impl Serialize) -> String {
    let json = serde_json::json!(variant);
    json.as_str().unwrap_or_default().into()
}

pub(crate) fn damaged(folder: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(
        format!("cannot use the result in {}", folder.display()),
        cause,
    )
    .remedy("name a whole folder that `spikecast analyze` wrote, or run it again")
}
