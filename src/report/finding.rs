//! A finding in words. Its standing comes from the library, so no wording can change it.

use serde::Serialize;

use crate::analysis::{Finding, Skip, Standing};
use crate::report::words::{LONGEST_ANSWER, capitalised, n_words};

/// What a report says of one finding.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Words {
    pub(crate) topic: String,
    /// What the topic asks, in words that a newcomer knows.
    pub(crate) question: Option<String>,
    /// One line: what was found, how large it is and how sure.
    pub(crate) sentence: String,
    /// What to do about it, in a dozen words.
    pub(crate) next_step: Option<String>,
    pub(crate) details: Vec<String>,
    /// The published value that it is to be read against.
    pub(crate) published: Option<String>,
}

/// A finding with its words, as pages show it and as `findings` in the JSON files holds it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Worded {
    #[serde(flatten)]
    pub(crate) finding: Finding,
    #[serde(flatten)]
    pub(crate) words: Words,
}

/// The content of a JSON file, and its findings.
#[derive(Serialize)]
pub(crate) struct WithFindings<'a, T> {
    pub(crate) findings: Vec<Worded>,
    #[serde(flatten)]
    pub(crate) content: &'a T,
}

impl Words {
    pub(crate) fn new(topic: impl Into<String>, sentence: impl Into<String>) -> Self {
        Self {
            topic: topic.into(),
            sentence: sentence.into(),
            question: None,
            next_step: None,
            details: Vec::new(),
            published: None,
        }
    }

    /// Those for an analysis that did not apply.
    pub(crate) fn skipped(topic: &str, skip: &Skip) -> Self {
        Self::new(topic, format!("Not tested: {}.", skip.reason)).remedied(skip)
    }

    /// With the remedy of `skip` as the next step.
    #[must_use]
    pub(crate) fn remedied(self, skip: &Skip) -> Self {
        self.then(format!("{}.", capitalised(&skip.remedy)))
    }

    #[must_use]
    pub(crate) fn asking(self, question: impl Into<String>) -> Self {
        Self {
            question: Some(question.into()),
            ..self
        }
    }

    /// Follows the sentence with `doubt`, or with a pointer to it if that would be too long.
    #[must_use]
    pub(crate) fn doubted(mut self, doubt: &str) -> Self {
        if n_words(&self.sentence) + n_words(doubt) <= LONGEST_ANSWER {
            self.sentence += &format!(" {doubt}");
        } else {
            self.sentence += " In doubt: see the faults.";
            self.details.insert(0, doubt.into());
        }
        self
    }

    /// Sets the next step.
    #[must_use]
    pub(crate) fn then(self, next_step: impl Into<String>) -> Self {
        Self {
            next_step: Some(next_step.into()),
            ..self
        }
    }

    /// Adds a paragraph of detail.
    #[must_use]
    pub(crate) fn with(self, detail: impl Into<String>) -> Self {
        self.with_all([detail.into()])
    }

    #[must_use]
    pub(crate) fn with_all(mut self, details: impl IntoIterator<Item = String>) -> Self {
        self.details.extend(details);
        self
    }

    pub(crate) fn of(self, finding: Finding) -> Worded {
        Worded {
            finding,
            words: self,
        }
    }
}

impl Worded {
    /// Its topic and sentence, for a terminal.
    pub(crate) fn to_line(&self) -> String {
        format!("{}: {}\n", self.words.topic, self.words.sentence).replace('\u{a0}', " ")
    }

    /// The same with its first detail.
    pub(crate) fn to_text(&self) -> String {
        let detail = self.words.details.first().or(self.words.next_step.as_ref());
        let detail = detail.map_or("", String::as_str);
        format!("{}  {}\n", self.to_line(), detail.replace('\u{a0}', " "))
    }
}

/// A standing, for a cell of a table.
pub(crate) fn in_short(standing: Standing) -> &'static str {
    match standing {
        Standing::Found => "found",
        Standing::Qualified => "qualified",
        Standing::NotFound => "not found",
        Standing::NotTested => "not tested",
    }
}
