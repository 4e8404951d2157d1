//! Learning from surprise: how large it is, and whether its rivals would explain it.
#![allow(dead_code, unused_imports)]

mod counts;
mod effect;
mod folded;
mod jackknife;
mod moments;
mod specific;
mod trends;
mod tuning;

pub(crate) use counts::{ConditionCounts, TrialCounts};
pub use effect::{Basis, Effect};
pub(crate) use jackknife::Score;
pub(crate) use moments::Moments;
pub(crate) use specific::Scores;
pub use specific::Specificity;
