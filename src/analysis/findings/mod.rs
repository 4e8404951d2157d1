//! The last word on each question. Reports, studies and comparisons read it, and decide nothing for themselves.
//!
//! A test's verdict says whether it fired. Each [`Caveat`] then sets a limit to what that may be called.

mod change;
mod comparisons;
mod finding;
mod plasticity;
mod standings;

pub use finding::{Caveat, Finding, Standing};
pub(crate) use standings::SLIGHT_R2;

pub(crate) use super::limits::FEWEST_UNITS;

use super::Summary;

type Decide = fn(&Summary) -> Option<Finding>;

/// Each question's key, in the order of the report. Its function gives `None` where the question does not arise.
const QUESTIONS: &[(&str, Decide)] = &[
    ("timing", standings::timing),
    ("contrast", comparisons::contrast),
    ("tuning", comparisons::tuning),
    ("forecast", standings::forecast),
    ("beyond_persistence", standings::beyond_persistence),
    ("population", comparisons::population),
    ("between", comparisons::between),
    ("change", change::finding),
    ("plasticity", plasticity::finding),
    ("packets", standings::packets),
    ("prediction", standings::prediction),
    ("single_trial", standings::single_trial),
    ("transfer", standings::transfer),
];

impl Summary {
    /// The answer to each question that arises. They follow from the fields, so results of every version have them.
    pub fn findings(&self) -> Vec<Finding> {
        keys().filter_map(|key| self.finding(key)).collect()
    }

    /// The one of them with this key.
    pub fn finding(&self, key: &str) -> Option<Finding> {
        let (_, decide) = QUESTIONS.iter().find(|(name, _)| *name == key)?;
        let finding = decide(self)?.keyed(key);
        let is_found = finding.standing <= Standing::Qualified;
        let is_in_doubt = finding.standing != Standing::NotTested
            && (self.checks.iter()).any(|fault| fault.kind.bears_on(key, is_found));
        Some(finding.limited(Caveat::Fault, is_in_doubt))
    }
}

/// The key of every finding that a recording can have.
pub(crate) fn keys() -> impl Iterator<Item = &'static str> {
    QUESTIONS.iter().map(|(key, _)| *key)
}
