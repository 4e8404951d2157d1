//! An analysis either gives a result or says why it does not apply.

use serde::{Deserialize, Serialize};

/// The result of one analysis. In JSON, its `status` is `"ok"` or `"skipped"`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Outcome<T> {
    /// It ran.
    Ok(T),
    /// It does not apply to this recording.
    Skipped(Skip),
}

impl<T> Outcome<T> {
    /// The result, if there is one.
    pub fn ok(&self) -> Option<&T> {
        self.as_result().ok()
    }

    pub(crate) fn as_result(&self) -> Result<&T, &Skip> {
        match self {
            Self::Ok(result) => Ok(result),
            Self::Skipped(skip) => Err(skip),
        }
    }
}

impl<T> From<Result<T, Skip>> for Outcome<T> {
    fn from(result: Result<T, Skip>) -> Self {
        result.map_or_else(Self::Skipped, Self::Ok)
    }
}

/// Why an analysis does not apply.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Skip {
    /// What the recording lacks.
    pub reason: String,
    /// What to try.
    pub remedy: String,
}

impl Skip {
    pub(crate) fn new(reason: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            remedy: remedy.into(),
        }
    }
}

/// One analysis that needs another is skipped for the same reason.
impl From<&Skip> for Skip {
    fn from(skip: &Self) -> Self {
        skip.clone()
    }
}

/// A value for one unit, or why it has none.
pub(crate) type ForUnit<T> = Result<T, &'static str>;
