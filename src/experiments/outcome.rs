//! What an experiment returns.

use serde::Serialize;

use super::Table;
use crate::io::datasets::Dataset;

#[derive(Debug, Clone, Default)]
pub(crate) struct Outcome {
    pub(crate) checks: Vec<Check>,
    pub(crate) tables: Vec<Table>,
    /// How it was done, with each assumption and each departure from the paper, in whole sentences.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// A hash of the data that it ran on.
    pub(crate) data_sha256: Option<String>,
}

impl Outcome {
    pub(crate) fn table(&self, name: &str) -> &Table {
        self.tables
            .iter()
            .find(|table| table.name == name)
            .unwrap_or_else(|| panic!("no table is called {name}"))
    }

    /// Adds a measured value that the paper does not give. Chain [`Check::published`] if it does.
    pub(super) fn check(
        &mut self,
        name: impl Into<String>,
        description: impl Into<String>,
        measured: impl Into<Option<f64>>,
    ) -> &mut Check {
        let measured = measured.into().filter(|value| value.is_finite());
        self.checks.push_mut(Check {
            name: name.into(),
            description: description.into(),
            published: None,
            measured,
        })
    }

    pub(super) fn note(&mut self, sentence: impl Into<String>) {
        self.notes.push(sentence.into());
    }

    /// Says what it ran on, and warns if that is not the whole data set, which has `whole` training and test images.
    pub(super) fn describe_data(
        &mut self,
        data: &Dataset,
        name: &str,
        whole: (usize, usize),
        holdout: usize,
    ) {
        let (train, test) = (data.train.len(), data.test.len());
        self.data_sha256 = Some(data.fingerprint());
        if holdout > 0 {
            self.warnings.push(format!(
                "Every score is on {holdout} held-out training images. The test set was not used."
            ));
        } else if (train, test) != whole {
            self.warnings.push(format!(
                "The data holds {train} training and {test} test images, where {name} has {} and {}. The published \
                 values are for the whole of {name}.",
                whole.0, whole.1
            ));
        }
    }
}

/// A measured value, beside the published one if there is one.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// A key for scripts.
    pub name: String,
    /// What was measured, in words.
    pub description: String,
    /// `None` if the paper says nothing of it.
    pub published: Option<Published>,
    /// `None` where it is undefined, such as the time of a spike that never came.
    pub measured: Option<f64>,
}

/// What a paper gives for a quantity.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Published {
    /// A number.
    Number(f64),
    /// A range, or what the paper says or shows without giving a number.
    Words(&'static str),
}

impl Check {
    pub(super) fn published(&mut self, value: impl Into<Option<f64>>) {
        self.published = value.into().map(Published::Number);
    }

    pub(super) fn claimed(&mut self, words: impl Into<Option<&'static str>>) {
        self.published = words.into().map(Published::Words);
    }
}
