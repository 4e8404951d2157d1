//! An analysis either gives a result or says why it does not apply.

use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind, Result};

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

    /// A stage that does not apply is skipped. Any other failure stays one.
    pub(crate) fn of(result: Result<T>) -> Result<Self> {
        match result {
            Ok(value) => Ok(Self::Ok(value)),
            Err(error) if error.kind() == ErrorKind::NotApplicable => {
                let remedy = error.advice().unwrap_or_default();
                Ok(Self::Skipped(Skip::new(error.cause(), remedy)))
            }
            Err(error) => Err(error),
        }
    }

    /// Runs a stage on this result. If this one was skipped, that one is too, for the same reason.
    pub(crate) fn then<'a, U>(
        &'a self,
        stage: impl FnOnce(&'a T) -> Result<U>,
    ) -> Result<Outcome<U>> {
        Outcome::of(self.needed().and_then(stage))
    }

    /// The result, for a stage that cannot do without it.
    pub(crate) fn needed(&self) -> Result<&T> {
        self.as_result()
            .map_err(|skip| Error::not_applicable(&skip.reason, &skip.remedy))
    }

    pub(crate) fn map<'a, U>(&'a self, convert: impl FnOnce(&'a T) -> U) -> Outcome<U> {
        self.as_result().map(convert).map_err(Skip::from).into()
    }

    pub(crate) fn as_ref(&self) -> Outcome<&T> {
        self.map(|value| value)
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

/// Why the analysis that `flag` switches is skipped.
pub(super) fn turned_off(flag: &str) -> Error {
    Error::not_applicable(
        format!("{flag} was turned off"),
        format!("set --{flag} true"),
    )
}

/// A value for one unit, or why it has none.
pub(crate) type ForUnit<T> = Result<T, &'static str>;

/// Borrows one unit's value, or passes on why it has none.
pub(super) fn for_unit<T>(value: &ForUnit<T>) -> ForUnit<&T> {
    value.as_ref().map_err(|reason| *reason)
}
