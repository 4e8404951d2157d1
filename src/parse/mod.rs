//! Bytes to values, for the formats that no crate reads well enough.
//!
//! Nothing here opens a file or uses the rest of the crate, so `fuzz/` builds this module alone.

pub(crate) mod acquisition;
pub(crate) mod arrow;
pub(crate) mod date;
pub(crate) mod decode;
pub(crate) mod impostor;
pub(crate) mod klusters;
pub(crate) mod limits;
pub(crate) mod mat;
pub(crate) mod mat5;
pub(crate) mod mat5_arrays;
pub(crate) mod mcos;
pub(crate) mod names;
pub(crate) mod nex;
pub(crate) mod number;
pub(crate) mod params;
pub(crate) mod pickle;
pub(crate) mod rows;
pub(crate) mod sniff;

pub(crate) type Parsed<T> = Result<T, Fault>;

/// What is wrong with some bytes. The caller knows which file they came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) cause: String,
    pub(crate) remedy: String,
}

impl Fault {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            remedy: remedy.into(),
        }
    }

    pub(crate) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::new(
            format!("it is truncated or corrupt: {cause}"),
            "copy or export it again",
        )
    }
}

/// Text from a file, in quotes and short enough for a message.
pub(crate) fn quote(text: &str) -> String {
    let kept: String = text.chars().take(60).collect();
    format!(
        "\"{kept}{}\"",
        if kept.len() < text.len() { "…" } else { "" }
    )
}

/// Names in quotes, with the tail of a long list counted.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 30;
    let mut names = names.into_iter();
    let shown: Vec<String> = names
        .by_ref()
        .take(SHOWN)
        .map(|name| quote(name.as_ref()))
        .collect();
    match (shown.is_empty(), names.count()) {
        (true, _) => "none".into(),
        (_, 0) => shown.join(", "),
        (_, more) => format!("{} and {more} more", shown.join(", ")),
    }
}
